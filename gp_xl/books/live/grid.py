"""A range of live Excel as a grid, in two block reads."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Any

from gp_xl.cells.grid import ErrorValue, Grid, Value, is_percent_format
from gp_xl.model.address import Box

#: On Windows an error comes as this plus Excel's number for it. xlwings would read it as a blank.
_ERROR_BASE = -2146828288
_ERRORS = {
    2000: "#NULL!",
    2007: "#DIV/0!",
    2015: "#VALUE!",
    2023: "#REF!",
    2029: "#NAME?",
    2036: "#NUM!",
    2042: "#N/A",
    2045: "#SPILL!",
    2050: "#CALC!",
}


def as_value(raw: object) -> Value:
    if raw is None or raw == "":
        return None
    if isinstance(raw, dt.datetime):
        return dt.datetime(raw.year, raw.month, raw.day, raw.hour, raw.minute, raw.second)
    if isinstance(raw, str | bool | float):
        return raw
    if isinstance(raw, int) and 2000 <= raw - _ERROR_BASE < 2100:
        return ErrorValue(_ERRORS.get(raw - _ERROR_BASE, "an error"))
    # On macOS an error comes as AppleScript's "missing value".
    return float(raw) if isinstance(raw, int | Decimal) else ErrorValue("an error")


def as_block(raw: Any, width: int) -> list[list[Any]]:
    """One cell comes bare, and on macOS one row comes flat."""
    if not isinstance(raw, list | tuple):
        return [[raw]]
    if raw and isinstance(raw[0], list | tuple):
        return [list(row) for row in raw]
    return [list(raw)] if width > 1 else [[item] for item in raw]


def read_values(area: Any, width: int) -> list[list[Value]]:
    block = as_block(area.raw_value, width)
    if any(isinstance(raw, Decimal) for row in block for raw in row):
        # Windows rounds cells formatted as currency to four places, unless asked for Value2.
        exact = as_block(area.api.Value2, width)
        block = [
            [e if isinstance(r, Decimal) else r for r, e in zip(*rows, strict=True)]
            for rows in zip(block, exact, strict=True)
        ]
    return [list(map(as_value, row)) for row in block]


def box_of(area: Any) -> Box:
    top, left, (height, width) = area.row, area.column, area.shape
    return Box(top, left, top + height - 1, left + width - 1)


def read_grid(sheet: Any, box: Box) -> Grid:
    area = sheet.range(box.a1)
    grid = Grid.of(sheet.name, read_values(area, box.width), box.top, box.left)
    formulas = {
        (row, column): text[1:]
        for row, line in enumerate(as_block(area.formula, box.width), box.top)
        for column, text in enumerate(line, box.left)
        if isinstance(text, str) and text.startswith("=") and text != grid.at(row, column)
    }
    return replace(
        grid,
        formulas=formulas,
        percent_rows=lambda b: _percent_rows(sheet, b),
        merges=lambda b: _merges(sheet, b),
        format_of=lambda b: sheet.range(b.a1).number_format,
    )


def _halves(box: Box) -> tuple[Box, Box]:
    if box.height > 1:
        middle = box.top + box.height // 2
        return box._replace(bottom=middle - 1), box._replace(top=middle)
    middle = box.left + box.width // 2
    return box._replace(right=middle - 1), box._replace(left=middle)


def _percent_rows(sheet: Any, box: Box) -> Iterator[int]:
    """Excel gives a range's format only if it is the same throughout, so mixed ranges are halved."""
    code = sheet.range(box.a1).number_format
    if code is None and box.height > 1:
        for half in _halves(box):
            yield from _percent_rows(sheet, half)
    elif is_percent_format(code or ""):
        yield from range(box.top, box.bottom + 1)


def _merges(sheet: Any, box: Box) -> set[Box]:
    merged = sheet.range(box.a1).merge_cells
    if merged is False:
        return set()
    if merged is True:
        first = box_of(sheet.range(Box(box.top, box.left, box.top, box.left).a1).merge_area)
        if first.holds(box.bottom, box.right):
            return {first}
    return set() if box.height * box.width == 1 else {merge for half in _halves(box) for merge in _merges(sheet, half)}
