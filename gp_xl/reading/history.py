"""A table of monthly figures per product: months down and products across, the other way round, or as a long list."""

from __future__ import annotations

import datetime as dt
import re
from dataclasses import dataclass

from gp_xl.cells.grid import ErrorValue, Grid, Value, as_text
from gp_xl.cells.table import is_blank
from gp_xl.model.address import Cell
from gp_xl.model.errors import InputError, Notes
from gp_xl.model.words import key, quote
from gp_xl.reading.tables import numbers
from gp_xl.reading.tables.fields import Fields, any_number

_SUMMARY = re.compile(
    r"(grand )?totals?|sum|means?|averages?|avg|median|min(imum)?|max(imum)?|count|sd|std.*|st\.? ?dev.*|notes?|units?"
)
_MONTH = re.compile(
    r"((jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*|m|month|period|week|q|)[-/. ]*[0-9/ .-]*"
)
_TIME = ("month", "months", "period", "date", "week", "year", "quarter")


@dataclass
class History:
    figures: dict[str, list[float]]
    notices: list[str]


def _is_time(value: Value) -> bool:
    return isinstance(value, dt.datetime | float) or bool(value and _MONTH.fullmatch(key(as_text(value))))


def read_history(grid: Grid) -> History:
    rows = sorted(row for row, cells in grid.rows.items() if len(cells) > 1)
    if len(rows) < 2:
        raise InputError(
            f"{quote(grid.name)} has no table of history. It needs headers, and a row for each month or product."
        )
    top, left = rows[0], min(min(grid.row(rows[0])), min(grid.row(rows[1])))
    right = left + 1
    while grid.text(top, right + 1):
        right += 1
    notes = Notes()

    def kept(labels: list[Cell]) -> list[Cell]:
        for cell in labels:
            if _SUMMARY.fullmatch(key(grid.text(cell.row, cell.column)).rstrip(":")):
                notes.warn(cell, f"{grid.text(cell.row, cell.column)} is not history, and is skipped.")
        skipped = {warning.cell for warning in notes.warnings}
        return [cell for cell in labels if cell not in skipped]

    across = kept([grid.cell(top, column) for column in range(left + 1, right + 1)])
    down = kept(
        [
            grid.cell(row, left)
            for row in sorted(grid.rows)
            if row > top and any(left < c <= right for c in grid.row(row))
        ]
    )

    def label(cell: Cell) -> Value:
        return grid.at(cell.row, cell.column)

    def timely(labels: list[Cell]) -> float:
        return sum(_is_time(label(cell)) for cell in labels) / max(len(labels), 1)

    #: For each product, its figures' months and cells.
    places: dict[str, list[tuple[Value, Cell]]] = {}
    corner = key(grid.text(top, left))
    headers = [corner, *(key(as_text(label(cell))) for cell in across)]
    if len(across) == 2 and "product" in headers[:2] and set(headers[:2]) & set(_TIME):
        name_column, time_column = (left, across[0].column) if corner == "product" else (across[0].column, left)
        for row in (cell.row for cell in down):
            places.setdefault(grid.text(row, name_column), []).append(
                (grid.at(row, time_column), grid.cell(row, across[1].column))
            )
    else:
        months_down = corner in _TIME or (
            corner != "product" and (timely(down), len(down)) >= (timely(across), len(across))
        )
        products, months = (across, down) if months_down else (down, across)
        for product in products:
            name = as_text(label(product))
            if not name or name in places:
                notes.error(product, "Each product needs a name of its own. Type one here.")
            cells = [
                grid.cell(m.row, product.column) if months_down else grid.cell(product.row, m.column) for m in months
            ]
            places[name] = list(zip(map(label, months), cells, strict=True))
    return History(_figures(grid, places, notes), [str(warning) for warning in notes.warnings])


def _figures(grid: Grid, places: dict[str, list[tuple[Value, Cell]]], notes: Notes) -> dict[str, list[float]]:
    fields = Fields((), notes)
    values = {cell: grid.at(cell.row, cell.column) for each in places.values() for _, cell in each}
    fields.mark = numbers.decimal_mark(value for value in values.values() if isinstance(value, str))
    figures: dict[str, list[float]] = {}
    for name, each in places.items():
        if all(isinstance(month, dt.datetime) for month, _ in each):
            each.sort(key=lambda pair: as_text(pair[0]))
        figures[name] = []
        for _, cell in each:
            if isinstance(value := values[cell], ErrorValue):
                notes.error(cell, f"This cell shows {value}. Mend its formula, or clear it.")
            elif not is_blank(value) and (number := fields.number(value, cell, any_number("A monthly figure"))):
                figures[name].append(number.value)
    if not any(figures.values()) and not notes.errors:
        notes.error(
            grid.cell(min(grid.rows), 1), "There are no figures under the headers. Type a number for each month."
        )
    notes.raise_errors()
    return figures
