"""Facilities, Products, Materials and Recipes, as a plant."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from gp_xl.cells.grid import ErrorValue
from gp_xl.cells.table import Table, TypedColumn
from gp_xl.model.address import Cell
from gp_xl.model.columns import FACILITIES, MATERIALS, PRODUCTS, RECIPES, TableKind
from gp_xl.model.plant import Facility, Line, Material, Place, Plant, Product, Recipe, Work
from gp_xl.model.words import amount, closest, hint, key, quote
from gp_xl.reading.measure_names import find_place, two_places
from gp_xl.reading.periods import Periods
from gp_xl.reading.tables.fields import Fields
from gp_xl.reading.tables.records import Record, holds_numbers, read_records
from gp_xl.reading.tables.vocabulary import ROLES, YES_NO


@dataclass
class _Draft:
    """A recipe as typed: for each role, its lines' item, amount, item cell and amount cell."""

    name: str
    cell: Cell
    lines: dict[str, list[tuple[str, float | None, Cell, Cell]]] = field(
        default_factory=lambda: {role: [] for role in ROLES.values()}
    )
    flawed: bool = False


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
        self._places: dict[str, list[Place]] = {}
        self.records: dict[TableKind, dict[str, Record]] = {}
        self._read(FACILITIES)
        self._stages: dict[str, str] = {}
        self._layout = Plant(facilities=self._facilities())
        self._read(PRODUCTS)
        self._read(MATERIALS)
        self._listed = set(self.records[PRODUCTS])
        self._drafts = self._read_recipes()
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
            used = self._in_measures(name) or (table.kind is PRODUCTS and bool(self._place(name)))
            if not used:
                self._warn_if_slip(table, column)
            if any(key(name) == key(other) for _, other in own):
                self._notes.error(cell, f"{table.kind.title} has two {quote(name)} columns. Remove or rename one.")
            elif used or holds_numbers(table, column, self._fields.mark):
                own.append((column, self.columns.setdefault(key(name), name)))
                self.columns.setdefault(key(typed), own[-1][1])
        return own

    def _warn_if_slip(self, table: Table, column: TypedColumn) -> None:
        known = {spelling: header for spelling, header in table.kind.headers.items() if header not in table.columns}
        if table.kind is PRODUCTS:
            headed = {key(other.name) for other in table.others}
            known |= {
                key(name): name for name in (*self._layout.facilities, *self._layout.stages) if key(name) not in headed
            }
        near = closest(column.name, known, 0.72) or next(
            (each for each in known if len(each) > 3 and f" {each} " in f" {key(column.name)} "), None
        )
        if near is not None:
            message = f"Nothing uses the column {quote(column.name)}; did you mean {known[near]}?"
            self._notes.warn(table.header_cell(column), message)

    def _read_recipes(self) -> dict[str, _Draft]:
        drafts: dict[str, _Draft] = {}
        table, draft = self._tables.get(RECIPES), None
        for row in table.rows if table else ():
            assert table is not None
            if name := table.text(row, "Recipe"):
                draft = drafts.setdefault(key(name), _Draft(name, table.cell(row, "Recipe")))
            if draft is None:
                self._notes.error(table.cell(row, "Recipe"), "This line belongs to no recipe. Type the recipe's name.")
                draft = _Draft("", table.cell(row, "Recipe"))
            if name and all(table.value(row, header) is None for header in ("Role", "Item", "Amount")):
                continue
            role, item = self._fields.keyword(table, row, "Role", ROLES), table.text(row, "Item")
            cell = table.cell(row, "Amount")
            unit = table.columns["Amount"].unit if "Amount" in table.columns else ""
            number = self._fields.number(
                table.value(row, "Amount"), cell, RECIPES.by_header["Amount"], unit if role != "Runs on" else ""
            )
            if not item:
                self._notes.error(table.cell(row, "Item"), "Item is blank. Type what is needed, made or run on.")
            if role == "Needs" and table.value(row, "Amount") is None:
                self._notes.error(cell, "A Needs line must have an Amount. Type how much one run takes.")
            if role is None or not item or isinstance(table.value(row, "Item"), ErrorValue):
                draft.flawed = True
            else:
                draft.lines[role].append(
                    (item, None if number is None else number.value, table.cell(row, "Item"), cell)
                )
        return drafts

    def plant(self) -> Plant:
        products, materials = self.records[PRODUCTS], self.records[MATERIALS]
        for name in products.keys() & materials.keys():
            message = (
                f"{quote(materials[name].name)} is a product too (see {products[name].cell.a1}). Rename one of them."
            )
            self._notes.error(materials[name].cell, message)
        items = materials | products
        plant = Plant(
            self._periods.names,
            self._facilities(),
            {record.name: self._product(record) for record in products.values()},
            {r.name: Material(r.name, r.cell, columns=r.columns, **r.attributes()) for r in materials.values()},
            {draft.name: self._recipe(draft, items) for draft in self._drafts.values()},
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

    def _recipe(self, draft: _Draft, items: Mapping[str, Record]) -> Recipe:
        needs = []
        for item, quantity, cell, amount_cell in draft.lines["Needs"]:
            if key(item) in items:
                needs.append(Line(items[key(item)].name, quantity or 0.0, amount_cell))
            else:
                advice = hint(item, (record.name for record in items.values()), "Add it to Materials.")
                self._notes.error(cell, f"{quote(item)} is neither a listed material nor a product{advice}")
        needed = sum(quantity or 0.0 for _, quantity, _, _ in draft.lines["Needs"]) if draft.lines["Needs"] else 1.0
        makes = [
            Line(items[key(item)].name, needed if quantity is None else quantity, cell)
            for item, quantity, _, cell in draft.lines["Makes"]
        ]
        output = sum(line.amount for line in makes)
        if not draft.flawed and not makes:
            self._notes.error(draft.cell, f"{quote(draft.name)} makes nothing. Add a Makes line.")
        elif makes and not output and not self._notes.errors:
            self._notes.error(makes[0].cell, f"{quote(draft.name)} makes an amount of 0. Type what one run makes.")
        runs_on = []
        for item, quantity, cell, amount_cell in draft.lines["Runs on"]:
            places = self._place(item)
            if len(places) == 1:
                runs_on.append(Work(places[0], output if quantity is None else quantity, amount_cell))
            elif places:
                self._notes.error(cell, two_places(item))
            else:
                advice = hint(item, [*self._layout.facilities, *self._layout.stages], "Add it to Facilities.")
                self._notes.error(cell, f"{quote(item)} is neither a facility nor a stage{advice}")
        return Recipe(draft.name, draft.cell, tuple(needs), tuple(makes), tuple(runs_on))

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
            if near := closest(product.name, unlisted, 0.8):
                message = f"No recipe makes {product.name}, but one makes {quote(near)}; did you mean {product.name}?"
                notes.warn(plant.products[near].cell, message)
            elif not any(series.given for series in (*record.numbers.values(), *record.columns.values())) and (
                not self._in_measures(product.name)
            ):
                notes.warn(product.cell, f"{quote(product.name)} is read as a product that costs and needs nothing.")
