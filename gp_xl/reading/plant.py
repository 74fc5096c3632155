"""Facilities, Products, Materials and Recipes, as a plant."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from gp_xl.cells.table import Table, TypedColumn
from gp_xl.model.columns import FACILITIES, MATERIALS, PRODUCTS, RECIPES, TableKind
from gp_xl.model.plant import Facility, Material, Place, Plant, Product
from gp_xl.model.words import amount, closest, key, quote
from gp_xl.reading.conversions import convert_records, load_of
from gp_xl.reading.measure_names import find_place, two_places
from gp_xl.reading.periods import Periods
from gp_xl.reading.recipes import RecipeMaker, read_drafts
from gp_xl.reading.tables.fields import Fields
from gp_xl.reading.tables.records import Record, holds_numbers, read_records
from gp_xl.reading.tables.units import Thing
from gp_xl.reading.tables.vocabulary import YES_NO


class PlantReader:
    """First gathers records, so that Periods can be laid over them; `plant` then freezes them."""

    def __init__(
        self, tables: Mapping[TableKind, Table], fields: Fields, periods: Periods, in_measures: Callable[[str], bool]
    ) -> None:
        self._tables, self._fields, self._notes, self._periods = tables, fields, fields.notes, periods
        self._in_measures = in_measures
        #: The user's own columns: each key that one goes by, and its name.
        self.columns: dict[str, str] = {}
        self._own: dict[TableKind, list[tuple[TypedColumn, str]]] = {}
        #: The columns that are neither a measure's nor a facility's.
        self.idle: list[tuple[Table, TypedColumn]] = []
        self._places: dict[str, list[Place]] = {}
        self.records: dict[TableKind, dict[str, Record]] = {}
        self._read(FACILITIES)
        self._stages: dict[str, str] = {}
        self._layout = Plant(facilities=self._facilities())
        self._read(PRODUCTS)
        self._read(MATERIALS)
        self._listed = set(self.records[PRODUCTS])
        self._drafts = read_drafts(tables.get(RECIPES), fields)
        for draft in self._drafts.values():
            for item, _, cell, _ in draft.lines["Makes"]:
                self.records[PRODUCTS].setdefault(key(item), Record(item, cell))

    def _read(self, kind: TableKind) -> None:
        table = self._tables.get(kind)
        own = self._own[kind] = self._own_columns(table) if table else []
        self.records[kind] = read_records(table, self._fields, len(self._periods), own)

    def _place(self, name: str) -> list[Place]:
        if key(name) not in self._places:
            self._places[key(name)] = find_place(self._layout, name)
        return self._places[key(name)]

    def _own_columns(self, table: Table) -> list[tuple[TypedColumn, str]]:
        own: list[tuple[TypedColumn, str]] = []
        for column in table.others:
            cell = table.header_cell(column)
            typed = table.grid.text(cell.row, cell.column)
            name = typed if table.kind is PRODUCTS and self._place(typed) else column.name
            used = (
                self._in_measures(name)
                or self._in_measures(typed)
                or (table.kind is PRODUCTS and bool(self._place(name)))
            )
            if not used:
                self.idle.append((table, column))
            if any(key(name) == key(other) for _, other in own):
                self._notes.error(cell, f"{table.kind.title} has two {quote(name)} columns. Remove or rename one.")
            elif used or holds_numbers(table, column):
                own.append((column, self.columns.setdefault(key(name), name)))
                self.columns.setdefault(key(typed), own[-1][1])
        return own

    def plant(self) -> Plant:
        products, materials = self.records[PRODUCTS], self.records[MATERIALS]
        for name in products.keys() & materials.keys():
            message = (
                f"{quote(materials[name].name)} is a product too (see {products[name].cell.a1}). Rename one of them."
            )
            self._notes.error(materials[name].cell, message)
        self._convert()
        maker = RecipeMaker(materials | products, self._layout, self._place, self._fields)
        plant = Plant(
            self._periods.names,
            self._facilities(),
            {record.name: self._product(record) for record in products.values()},
            {r.name: Material(r.name, r.cell, columns=r.columns, **r.attributes()) for r in materials.values()},
            {draft.name: maker.recipe(draft) for draft in self._drafts.values()},
        )
        if not self._notes.errors:
            self._warn_of_loose_ends(plant)
        return plant

    def _facilities(self) -> dict[str, Facility]:
        facilities = {}
        for record in self.records[FACILITIES].values():
            typed = self._tables[FACILITIES].text(record.row, "Stage")
            stage = self._stages.setdefault(key(typed), typed) or None
            facilities[record.name] = Facility(
                record.name, record.cell, stage, columns=record.columns, **record.attributes()
            )
        return facilities

    def _product(self, record: Record) -> Product:
        extras: dict[str, Any] = record.attributes()
        if key(record.name) in self._listed:
            table = self._tables[PRODUCTS]
            whole = self._fields.keyword(table, record.row, "Whole", YES_NO, needed=False)
            extras |= {"whole": bool(whole), "whole_cell": table.cell(record.row, "Whole")}
        for t in range(len(self._periods)):
            least, most = record["Min"].get(t), record["Max"].at(t)
            if most is not None and least > most:
                message = (
                    f"Min ({amount(least)}) is above Max ({amount(most)}, in {record['Max'].cell(t)}). Change one."
                )
                self._notes.error(record["Min"].cell(t), message)
        places = {name: found for name in record.columns if (found := self._place(name))}
        for name, found in places.items():
            header = next((self._tables[PRODUCTS].header_cell(c) for c, n in self._own[PRODUCTS] if n == name), None)
            if len(found) > 1:
                self._notes.error(header or record.cell, two_places(name))
            for value, cell in zip(*record.columns[name], strict=True):
                if value is not None and value < 0:
                    self._notes.error(cell, f"The {name} that one unit takes cannot be below zero. Type 0 or more.")
        extras["places"] = {name: found[0] for name, found in places.items()}
        return Product(record.name, record.cell, columns=record.columns, **extras)

    def _convert(self) -> None:
        units, layout = self._fields.units, self._layout

        def thing(kind: TableKind, record: Record) -> Thing:
            return load_of(layout, Place(record.name)) if kind is FACILITIES else Thing("item", record.name)

        for kind, records in self.records.items():
            convert_records(units, self._tables.get(kind), records.values(), partial(thing, kind))
        for kind, records in self.records.items():
            headers = {name: column.unit for column, name in self._own[kind]}
            for record in records.values():
                for name, series in record.columns.items():
                    places = self._place(name) if kind is PRODUCTS else []
                    if places or self._in_measures(name):
                        top = load_of(layout, places[0]) if places else Thing("column", name)
                        record.columns[name] = units.convert(series, top, thing(kind, record), headers.get(name, ""))

    def _warn_of_loose_ends(self, plant: Plant) -> None:
        """What is allowed, but more often a slip than meant."""
        notes = self._notes
        places = {line.place for recipe in plant.recipes.values() for line in recipe.runs_on}
        places |= {place for product in plant.products.values() for place in product.places.values()}
        working = {name for place in places for name in plant.members(place)}
        for facility in plant.facilities.values():
            if facility.name not in working:
                notes.warn(facility.cell, f"No recipe or product uses {facility.name}. Check its name and its Stage.")
            elif not facility.capacity.given:
                notes.warn(facility.cell, f"{facility.name} has no Capacity, so it is taken to have no limit.")
        made = {line.item for recipe in plant.recipes.values() for line in recipe.makes}
        unlisted = [name for name in plant.products if key(name) not in self._listed and name not in plant.needed]
        for product in plant.products.values():
            if product.name in made:
                continue
            record = self.records[PRODUCTS][key(product.name)]
            if near := closest(product.name, unlisted):
                message = f"No recipe makes {product.name}, but one makes {quote(near)}; did you mean {product.name}?"
                notes.warn(plant.products[near].cell, message)
            elif not any(series.given for series in (*record.numbers.values(), *record.columns.values())) and (
                not self._in_measures(product.name)
            ):
                notes.warn(product.cell, f"{quote(product.name)} is read as a product that costs and needs nothing.")
