"""Facilities, Products, Materials and Recipes, as a plant."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

from gp_xl.cells.table import Table, Tables, TypedColumn
from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.series import Series
from gp_xl.model.basics.words import closest, key, quote
from gp_xl.model.format.columns import FACILITIES, FAMILIES, MATERIALS, PRODUCTS, RECIPES, SITES
from gp_xl.model.format.declarations import TableKind
from gp_xl.model.problem.plant import Facility, Material, Place, Plant, Product
from gp_xl.model.problem.shop import Family
from gp_xl.model.problem.supply_chain import Site
from gp_xl.reading.conversions import (
    convert_records,
    load_of,
    with_lone_setups_as_own,
    with_setup_times_converted,
    with_totals_converted,
)
from gp_xl.reading.lists.overlap import ItemNames, stores_in
from gp_xl.reading.lists.reader import Lists
from gp_xl.reading.measure_names import find_place, two_places
from gp_xl.reading.mentions import Mentions
from gp_xl.reading.notices.doubts import warn_of_loose_ends
from gp_xl.reading.notices.format_1 import OldMeanings
from gp_xl.reading.periods import Periods
from gp_xl.reading.recipes import RecipeMaker, read_drafts
from gp_xl.reading.residues import plant_without_residues
from gp_xl.reading.sites import with_sites
from gp_xl.reading.spans import convert_spans
from gp_xl.reading.tables.fields import Fields
from gp_xl.reading.tables.records import Record, holds_numbers, read_records
from gp_xl.reading.tables.units import Thing
from gp_xl.reading.tables.vocabulary import YES_NO


class PlantReader:
    """First gathers records, so that Periods can be laid over them; `plant` then freezes them."""

    def __init__(self, tables: Tables, fields: Fields, periods: Periods, mentions: Mentions, old: OldMeanings) -> None:
        self._tables, self._fields, self._notes, self._periods = tables, fields, fields.notes, periods
        self._in_measures, self._old = mentions.in_measures, old
        #: The user's own columns: each key that one goes by, and its name.
        self.columns: dict[str, str] = {}
        self._own: dict[TableKind, list[tuple[TypedColumn, str]]] = {}
        #: The columns that are neither a measure's, a facility's nor a component's.
        self.idle: list[tuple[Table, TypedColumn]] = []
        self._places: dict[str, list[Place]] = {}
        self.records: dict[TableKind, dict[str, Record]] = {}
        self._read(FACILITIES)
        for kind in (FAMILIES, SITES):
            self.records[kind] = read_records(tables.get(kind), fields, len(periods))
        #: Each site and family, as it was first spelt.
        self._sites = {key(site): site for site in stores_in(tables)}
        self._families = {name: record.name for name, record in self.records[FAMILIES].items()}
        self._stages: dict[str, str] = {}
        self._layout = Plant(facilities=self._facilities())
        self._drafts = read_drafts(tables.get(RECIPES), fields, len(periods))
        self._names = ItemNames(tables, self._drafts.values())
        #: The Products columns that have an item's name, but do not say what is needed of it.
        self._not_needs: set[str] = set()
        self._read(PRODUCTS)
        self._read(MATERIALS)
        self._listed = set(self.records[PRODUCTS])
        for draft in self._drafts.values():
            for item, _, cell, _ in draft.lines["Makes"]:
                self.records[PRODUCTS].setdefault(key(item), Record(item, cell))
        self.recipe_records = {
            key(record.name): record for d in self._drafts.values() for record in (d.record, *d.options.values())
        }

    def _read(self, kind: TableKind) -> None:
        """Gather one table's rows as records."""
        table = self._tables.get(kind)
        own = self._own[kind] = self._own_columns(table) if table else []
        self.records[kind] = read_records(table, self._fields, len(self._periods), own)

    def _place(self, name: str) -> list[Place]:
        """The facility or the stage of this name: none, one, or both."""
        if key(name) not in self._places:
            self._places[key(name)] = find_place(self._layout, name)
        return self._places[key(name)]

    def _own_columns(self, table: Table) -> list[tuple[TypedColumn, str]]:
        """The columns of a table that the format does not declare but that hold figures, each with its name."""
        own: list[tuple[TypedColumn, str]] = []
        for column in table.others:
            cell = table.header_cell(column)
            typed = table.grid.text(cell.row, cell.column)
            name = typed if self._is_place(table, typed) else column.name
            item = None if self._is_place(table, name) else self._component(table, column, typed)
            if item:
                if any(item == other for _, other in own):
                    self._notes.error(cell, f"Products has two {quote(item)} columns. Remove or rename one.")
                # Brackets that are part of the item's name are no unit.
                own.append((column._replace(unit="") if key(item) == key(typed) else column, item))
            else:
                self._add_own_column(own, table, column, name, typed)
        return own

    def _add_own_column(
        self, own: list[tuple[TypedColumn, str]], table: Table, column: TypedColumn, name: str, typed: str
    ) -> None:
        """Keep a column that is no component's, if something uses it or it holds numbers."""
        used = self._in_measures(name) or self._in_measures(typed) or self._is_place(table, name)
        if not used:
            self.idle.append((table, column))
        if any(key(name) == key(other) for _, other in own):
            message = f"{table.kind.title} has two {quote(name)} columns. Remove or rename one."
            self._notes.error(table.header_cell(column), message)
        elif used or holds_numbers(table, column):
            first_spelling = self.columns.setdefault(key(name), name)
            self.columns.setdefault(key(typed), first_spelling)
            own.append((column, first_spelling))

    def _is_place(self, table: Table, header: str) -> bool:
        """Whether a column says how much of a facility or a stage one unit takes."""
        return table.kind is PRODUCTS and bool(self._place(header))

    def _component(self, table: Table, column: TypedColumn, typed: str) -> str | None:
        """The material or product of which this column says what one unit needs."""
        if table.kind is not PRODUCTS:
            return None
        item = self._names.find(typed) or self._names.find(column.name)
        if item is None:
            return None
        why_not = self._old.counted(table, column, as_measure=key(item) in self._names.materials)
        why_not = why_not or self._needed_by_a_recipe(table, column, item)
        if self._old.only:
            self._not_needs.add(key(item))
        elif why_not:
            self._old.keep(table, column, why_not, "what each unit needs")
            self._not_needs.add(key(item))
        return None if key(item) in self._not_needs else item

    def _needed_by_a_recipe(self, table: Table, column: TypedColumn, item: str) -> str:
        """Why a column would count an item twice; empty if it would not."""
        for row in table.rows:
            product = table.text(row, "Product")
            if table.at(row, column.number) is not None and self._names.takes(product, item):
                return f"the recipe for {product} already needs it"
        return ""

    def plant(self, lists: Lists) -> Plant:
        """The records in their units, with what the lists add."""
        products, materials = self.records[PRODUCTS], self.records[MATERIALS]
        for name in products.keys() & materials.keys():
            message = (
                f"{quote(materials[name].name)} is a product too (see {products[name].cell.a1}). Rename one of them."
            )
            self._notes.error(materials[name].cell, message)
        self._convert()
        places = (*self._layout.facilities, *self._layout.stages)
        loads = {name: load_of(self._layout, self._place(name)[0]) for name in places}
        lists.apply(products, materials, loads, self._periods.calendar, self._fields)
        self._periods.overlay(lists.records, {}, self._fields)
        self._periods.refuse_the_rest()
        maker = RecipeMaker(materials | products, self._layout, self._place, self._fields)
        plant = Plant(
            self._periods.names,
            self._facilities(),
            {record.name: self._product(record) for record in products.values()},
            {r.name: Material(r.name, r.cell, columns=r.columns, **r.attributes()) for r in materials.values()},
            {draft.name: maker.recipe(draft) for draft in self._drafts.values()},
            {option.name: option for draft in self._drafts.values() for option in maker.options(draft)},
            families={r.name: Family(r.name, r.cell, **r.attributes()) for r in self.records[FAMILIES].values()},
            sites={
                self._sites[n]: Site(self._sites[n], r.cell, **r.attributes()) for n, r in self.records[SITES].items()
            },
        )
        plant = with_sites(lists.completed(plant), self._notes)
        if not self._notes.errors:
            plant = with_setup_times_converted(plant, self._fields.units)
            plant = with_totals_converted(plant, self._fields.units, self._notes)
            plant = with_lone_setups_as_own(plant_without_residues(plant, self._notes))
            warn_of_loose_ends(plant, self._listed, self._in_measures, self._notes)
        return plant

    def _is_component(self, column: str) -> bool:
        """Whether a Products column says how much of an item one unit needs."""
        known = key(column) in self.records[PRODUCTS] or key(column) in self.records[MATERIALS]
        return known and key(column) not in self._not_needs and not self._place(column)

    def _facilities(self) -> dict[str, Facility]:
        """Each with its stage as that was first spelt."""
        facilities = {}
        for record in self.records[FACILITIES].values():
            typed = self._tables[FACILITIES].text(record.row, "Stage")
            stage = self._stages.setdefault(key(typed), typed) or None
            site = self._sites.get(key(self._tables[FACILITIES].text(record.row, "Site")), "")
            facilities[record.name] = Facility(
                record.name, record.cell, stage, columns=record.columns, site=site, **record.attributes()
            )
        return facilities

    def _product(self, record: Record) -> Product:
        """A row of Products, with its own columns sorted into places and components."""
        extras: dict[str, Any] = record.attributes()
        if key(record.name) in self._listed:
            table = self._tables[PRODUCTS]
            whole = self._fields.keyword(table, record.row, "Whole", YES_NO, needed=False)
            extras |= {"whole": bool(whole), "whole_cell": table.cell(record.row, "Whole")}
            extras["family"] = self._family(table, record.row)
        extras["places"] = self._places_of(record)
        for name in (*extras["places"], *filter(self._is_component, record.columns)):
            record.columns[name] = self._rates(name, record.columns[name])
        components = [name for name in record.columns if self._is_component(name) and any(record.columns[name].values)]
        extras["components"] = tuple(sorted(components, key=key))
        extras["routing_setups"] = {self._place(name)[0]: time for name, time in record.setups.items()}
        return Product(record.name, record.cell, columns=record.columns, **extras)

    def _family(self, table: Table, row: int) -> str:
        """One that Families does not list has no setup, unless it looks like a slip for one that it does."""
        typed = table.text(row, "Family")
        listed = [record.name for record in self.records[FAMILIES].values()]
        near = closest(typed, listed) if typed and key(typed) not in self._families else None
        if near and not any(map(str.isdigit, typed)):
            self._notes.error(table.cell(row, "Family"), f"{quote(typed)} is not in Families; did you mean {near}?")
        return self._families.setdefault(key(typed), typed)

    def _rates(self, name: str, series: Series) -> Series:
        """What one unit takes of a place or a component. That can be below zero only by rounding."""
        if min(filter(None, series.values), default=0.0) >= 0:
            return series
        rates = []
        for value, cell in zip(*series, strict=True):
            rate = value and self._fields.without_residue(value, cell, signed=False)
            if rate is not None and rate < 0:
                self._notes.error(cell, f"The {name} that one unit takes cannot be below zero. Type 0 or more.")
            rates.append(rate)
        return Series(tuple(rates), series.cells)

    def _places_of(self, record: Record) -> dict[str, Place]:
        """A product's columns that are named after a facility or a stage, and that place."""
        places = {}
        for name in record.columns:
            found = self._place(name)
            if len(found) > 1:
                self._notes.error(self._header_cell(name) or record.cell, two_places(name))
            if found:
                places[name] = found[0]
        return places

    def _header_cell(self, name: str) -> Cell | None:
        """The header of one of the user's own Products columns; None if a list brought the column."""
        for column, own_name in self._own[PRODUCTS]:
            if own_name == name:
                return self._tables[PRODUCTS].header_cell(column)
        return None

    def _thing(self, kind: TableKind, record: Record) -> Thing:
        """What a row's amounts are amounts of."""
        return load_of(self._layout, Place(record.name)) if kind is FACILITIES else Thing("item", record.name)

    def _convert(self) -> None:
        """Bring every number to its thing's unit. The declared columns come first, as they settle those units."""
        plant_records = {kind: records for kind, records in self.records.items() if kind.open_ended}
        for kind, records in plant_records.items():
            table = self._tables.get(kind)
            convert_records(self._fields.units, table, records.values(), partial(self._thing, kind))
            convert_spans(table, records.values(), self._periods.calendar.length, self._fields)
        for kind, records in plant_records.items():
            self._convert_own_columns(kind, records.values())

    def _convert_own_columns(self, kind: TableKind, records: Iterable[Record]) -> None:
        """Each is so much of what it counts, for one unit of its row."""
        header_units = {name: column.unit for column, name in self._own[kind]}
        for record in records:
            for name, series in record.columns.items():
                counted = self._counted_by(kind, name)
                if counted is not None:
                    per = self._thing(kind, record)
                    record.columns[name] = self._fields.units.convert(series, counted, per, header_units.get(name, ""))

    def _counted_by(self, kind: TableKind, column: str) -> Thing | None:
        """What one of the user's own columns counts; None if nothing uses it."""
        if kind is PRODUCTS and self._place(column):
            return load_of(self._layout, self._place(column)[0])
        if kind is PRODUCTS and self._is_component(column):
            return Thing("item", column)
        return Thing("column", column) if self._in_measures(column) else None
