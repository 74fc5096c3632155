"""Gather the user's units and currency from headers, Unit columns and cell formats."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from gp_xl.cells.grid import Grid
from gp_xl.cells.table import Table, Tables, TypedColumn
from gp_xl.model.address import Box, Cell
from gp_xl.model.columns import FACILITIES, GOALS, LIMITS, MATERIALS, PRODUCTS
from gp_xl.model.labels import Label, Labels
from gp_xl.model.plant import Place, Plant
from gp_xl.model.words import key
from gp_xl.reading.conversions import load_of
from gp_xl.reading.tables.unit_words import currency, is_scaled, wording
from gp_xl.reading.tables.units import Thing, Units


def format_label(grid: Grid, box: Box) -> Label:
    """What these cells' number format, if they share one, puts beside the number."""
    code = (grid.format_of(box) or "").partition(";")[0]
    money = currency(re.sub(r"\[\$([^-\]]*)[^\]]*\]", r" \1 ", code).replace('"', " ").replace("\\", ""))
    words = "".join(quoted or escaped for quoted, escaped in re.findall(r'"([^"]*)"|\\(.)', code.rpartition("0")[2]))
    return Label(money) if money else Label(unit=_bare(words))


def cell_label(grid: Grid, cell: Cell) -> Label:
    return format_label(grid, Box(cell.row, cell.column, cell.row, cell.column))


def _bare(text: str) -> str:
    """`hours` of `hours per month`."""
    first = re.split(r"/|\b(?:per|an?|each)\b", text)[0].strip()
    return first if re.fullmatch(r"[^\W\d_][\w .-]{0,19}", first) and not (currency(first) or is_scaled(first)) else ""


def _column_label(table: Table, column: TypedColumn) -> Label:
    if column.unit:
        return Label(currency(column.unit), _bare(column.unit))
    rows = [row for row in table.rows if isinstance(table.at(row, column.number), float)]
    return format_label(table.grid, Box(rows[0], column.number, rows[-1], column.number)) if rows else Label()


def _unit(units: Units, thing: Thing, candidates: Iterable[str]) -> str:
    """As it was typed, if that is the unit to which the thing's figures were brought."""
    own = units.own[thing][0] if thing in units.own else None
    typed = (text for text in map(_bare, candidates) if text)
    return next(
        (t for t in typed if own is None or ((top := wording(t).top) and top.name == own.name)),
        own.typed if own else "",
    )


def _amount_units(table: Table | None, headers: Sequence[str]) -> list[str]:
    return [_column_label(table, table.columns[h]).unit for h in headers if h in table.columns] if table else []


def labels_of(tables: Tables, plant: Plant, units: Units, period: str) -> Labels:
    items: dict[str, str] = {}
    loads: dict[str, str] = {}
    for kind, members, headers, found in (
        (PRODUCTS, plant.products, ("Demand", "Max", "Min", "Opening stock"), items),
        (MATERIALS, plant.materials, ("Available", "Opening stock"), items),
        (FACILITIES, plant.facilities, ("Capacity", "Capacity each"), loads),
    ):
        table = tables.get(kind)
        common = _amount_units(table, headers)
        typed = {table.text(row, kind.name): [table.text(row, "Unit"), *common] for row in table.rows} if table else {}
        for name in members:
            thing = load_of(plant, Place(name)) if kind is FACILITIES else Thing("item", name)
            found[name] = _unit(units, thing, typed.get(name, ()))
    plant_tables = [table for table in tables.values() if table.kind.open_ended]
    columns = {c.name: _column_label(table, c) for table in plant_tables for c in table.others}
    monies = (
        _column_label(table, column).money
        for table in plant_tables
        for header, column in table.columns.items()
        if header == "Price" or (header in table.kind.by_header and table.kind.by_header[header].is_cost)
    )
    money = units.currency or next(filter(None, monies), "")
    columns |= {name: Label(money) for name, label in columns.items() if key(name) == "profit" and not label.money}
    rules: dict[object, Label] = {
        table.cell(row, "Measure"): Label(unit=_bare(table.text(row, "Unit")), money=currency(table.text(row, "Unit")))
        for table in (tables[kind] for kind in (GOALS, LIMITS) if kind in tables)
        for row in table.rows
    }
    return Labels(money, period, items, loads, columns, rules)
