"""From a sheet's tables to a model, with every problem listed at once."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace

from gp_xl.cells.table import Frame, Table, Tables
from gp_xl.model.columns import (
    ACCOUNTS,
    FACILITIES,
    GOALS,
    LIMITS,
    MATERIALS,
    PERIODS,
    PRODUCTS,
    RECIPES,
    SETTINGS,
    TRANSACTIONS,
    TableKind,
)
from gp_xl.model.errors import Notes, in_sheet_order
from gp_xl.model.measures import BUILT_IN_PROFIT, Kind, Measure, Term
from gp_xl.model.scenario import Model
from gp_xl.model.words import closest, key, quote
from gp_xl.reading.accounts import read_accounts, read_transactions
from gp_xl.reading.goals import check_circles, measure_reader, read_goals, read_limits, read_settings
from gp_xl.reading.measure_names import PlantNames
from gp_xl.reading.periods import Periods
from gp_xl.reading.plant import PlantReader
from gp_xl.reading.tables.fields import Fields
from gp_xl.reading.tables.records import Record, read_records
from gp_xl.reading.tables.rows import read_headers, read_rows


class Mentions:
    """The words that a sheet's rows and measures use, which tell a real name from a note or a synonym."""

    def __init__(self) -> None:
        self._names: set[str] = set()
        self._measures = ""
        self._pieces: set[str] = set()

    def gather(self, table: Table) -> None:
        rows = table.filled_rows()
        for header in ("Item", "Debit", "Credit", *(("Name", "Field") if table.kind is PERIODS else ())):
            self._names.update(key(table.text(row, header)) for row in rows if header in table.columns)
        header = "Amount" if table.kind is TRANSACTIONS else "Measure"
        for text in (key(table.text(row, header)) for row in rows if header in table.columns):
            self._measures += f"\n{text}"
            self._pieces.update(piece.strip() for piece in re.split(r"[-+*/()\[\]]", text))
        if table.kind is PRODUCTS:
            self._names.update(key(column.name) for column in table.others)

    def in_measures(self, name: str) -> bool:
        return key(name) in self._pieces or (bool(re.search(r"[-+*/()\[\]]", name)) and key(name) in self._measures)

    def anywhere(self, name: str) -> bool:
        return key(name) in self._names or self.in_measures(name)


def read_tables(frames: Mapping[TableKind, Frame], notes: Notes) -> tuple[Tables, Mentions]:
    mentions, tables = Mentions(), {}
    facilities: set[str] = set()

    def own_word(header: str) -> bool:
        return mentions.in_measures(header) or key(header) in facilities

    # The tables with measures come first, and Facilities before Products, so that `own_word` knows of them.
    for kind in sorted(frames, key=lambda kind: (kind.open_ended, kind is not FACILITIES)):
        if (table := read_headers(frames[kind], notes, own_word)) is not None:
            tables[kind] = table
            mentions.gather(table)
            if kind is FACILITIES:
                facilities = {key(table.text(row, h)) for row in table.filled_rows() for h in ("Facility", "Stage")}
    for table in tables.values():
        read_rows(table, mentions.anywhere, notes)
        for column in table.others if not (table.kind.open_ended or table.kind is PERIODS) else ():
            unused = {
                spelling: header for spelling, header in table.kind.headers.items() if header not in table.columns
            }
            near = closest(column.name, unused, 0.7)
            advice = f"; did you mean {unused[near]}?" if near else "."
            notes.warn(table.header_cell(column), f"Nothing uses the column {quote(column.name)}{advice}")
    return tables, mentions


def read_model(name: str, frames: Mapping[TableKind, Frame], notes: Notes) -> tuple[Model, Tables]:
    """Raises InputError with everything that `notes` has gathered."""
    tables, mentions = read_tables(frames, notes)
    if PRODUCTS not in frames and RECIPES not in frames:
        notes.error(frames[GOALS].title, "This sheet has goals but no Products or Recipes table. Add one.")
    if any(kind not in tables for kind in frames if kind.open_ended or kind in (RECIPES, ACCOUNTS, PERIODS, GOALS)) or (
        PRODUCTS not in tables and RECIPES not in tables
    ):
        notes.raise_errors()  # Without these, every name that they define would be reported too.

    fields = Fields(tables.values(), notes)
    periods = Periods(tables.get(PERIODS), notes)
    plant_reader = PlantReader(tables, fields, periods, mentions.in_measures)
    records = plant_reader.records | {
        kind: read_records(tables.get(kind), fields, len(periods)) for kind in (GOALS, LIMITS)
    }
    facility_columns = {key(record.name): record.name for record in records[FACILITIES].values()}
    periods.overlay(records, facility_columns | plant_reader.columns, fields)
    plant = plant_reader.plant()
    if not plant.products and not notes.errors:
        notes.error((frames.get(PRODUCTS) or frames[RECIPES]).title, "There are no products. Add a row for each.")

    accounts = read_accounts(tables.get(ACCOUNTS), fields)
    names = PlantNames(plant, plant_reader.columns, (record.name for record in records[GOALS].values()), accounts)
    measure = measure_reader(names, fields)
    profit = plant_reader.columns.get("profit")
    model = Model(
        name,
        plant,
        read_goals(tables[GOALS], records[GOALS], fields, periods, measure),
        read_limits(tables[LIMITS], records[LIMITS], fields, periods, measure) if LIMITS in tables else {},
        accounts,
        read_transactions(tables.get(TRANSACTIONS), accounts, fields, measure, names.knows),
        read_settings(tables.get(SETTINGS), fields),
        Measure(((Term(Kind.COLUMN, profit), 1.0),), text=profit) if profit else BUILT_IN_PROFIT,
        _units(tables, records),
    )
    check_circles(model, notes)
    notes.raise_errors()
    _warn_of_empty_measures(model, notes)
    return replace(model, warnings=in_sheet_order(notes.warnings)), tables


def _units(tables: Tables, records: Mapping[TableKind, Mapping[str, Record]]) -> dict[tuple[str, str, str], str]:
    units = {}
    for kind, header in ((FACILITIES, "Capacity"), (MATERIALS, "Available")):
        for record in records[kind].values():
            table = tables[kind]
            unit = table.text(record.row, "Unit") or (table.columns[header].unit if header in table.columns else "")
            if unit:
                units[kind.title.lower(), record.name, header.lower()] = unit
    return units


def _warn_of_empty_measures(model: Model, notes: Notes) -> None:
    """A measure that is zero whatever the plan usually means a column that is missing or misspelt."""
    products, plant = model.plant.products.values(), model.plant
    costs = [series for p in products for series in (p.cost, p.setup_cost, p.holding_cost)]
    costs += [series for f in plant.facilities.values() for series in (f.cost, f.fixed_cost)]
    needs = {
        Kind.REVENUE: ("a Price", any(p.price.given for p in products)),
        Kind.SHORTFALL: ("a Demand", any(p.demand.given for p in products)),
        Kind.STOCK: ("an Opening stock, a Max stock or a Holding cost", any(p.stocked for p in products)),
        Kind.COST: ("a Cost", any(series.given for series in costs + [m.cost for m in plant.materials.values()])),
    }
    for measure in model.measures:
        empty = [term.kind for term, _ in measure.terms if term.kind in needs and not needs[term.kind][1]]
        if empty and (len(empty) == len(measure.terms) or empty != [Kind.COST]):
            notes.warn(measure.cell, f"Nothing has {needs[empty[0]][0]}, so {empty[0]} is always 0.")
