"""The Settings that say how to solve. Those about the calendar are read with it."""

from __future__ import annotations

import math
import re
from dataclasses import replace

from gp_xl.cells.grid import Value, as_text
from gp_xl.cells.table import Table
from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.words import key
from gp_xl.model.format.columns import SETTING_ROWS
from gp_xl.model.format.solvers import solver_named
from gp_xl.model.problem.goals import Settings
from gp_xl.reading.tables.fields import Fields
from gp_xl.reading.tables.unit_words import wording
from gp_xl.reading.tables.vocabulary import DEVIATIONS, METHODS, SETTING_NAMES, YES_NO, split_unit, word

_ROWS = {row.header: row for row in SETTING_ROWS}
#: A Good enough of 1 would take any plan at all, so it was meant as 1%.
_LOOSEST = 0.5
_PART = re.compile(r"(?P<percent>\d+(?:[.,]\d+)?) ?% ?(?P<method>.+)")


def read_settings(table: Table | None, fields: Fields) -> Settings:
    """The defaults, changed by each row that has a value."""
    settings = Settings()
    if table is None:
        return settings
    seen: dict[str, Cell] = {}
    for row in table.rows:
        typed = table.text(row, "Setting")
        cell = table.cell(row, "Setting")
        name = SETTING_NAMES.get(word(typed)) or fields.choose(typed, cell, "Setting", SETTING_NAMES)
        if name is None or table.value(row, "Value") is None:
            continue
        if seen.setdefault(name, cell) != cell:
            fields.notes.error(cell, f"{name} is already set in {seen[name].a1}. Remove one.")
        settings = _with_setting(settings, name, table, row, fields)
    return settings


def _with_setting(settings: Settings, name: str, table: Table, row: int, fields: Fields) -> Settings:
    """The settings with one row's value."""
    value = table.value(row, "Value")
    cell = table.cell(row, "Value")
    match name:
        case "Method":
            balance = _balance(value, cell, fields)
            return replace(settings, balanced=balance > 0, balance=balance or 1.0)
        case "Deviations":
            return replace(settings, percent=fields.choose(value, cell, name, DEVIATIONS) == "percent")
        case "Improve":
            return replace(settings, improve=bool(fields.choose(value, cell, name, YES_NO)))
        case "Solver":
            return replace(settings, solver=solver_named(as_text(value), cell, fields.notes), solver_cell=cell)
        case "Time limit":
            return replace(settings, time_limit=_seconds(table, row, fields) or settings.time_limit)
        case "Good enough":
            return replace(settings, good_enough=_good_enough(table, row, fields))
    return settings


def _balance(value: Value, cell: Cell, fields: Fields) -> float:
    """The share of a level's achievement that is its largest miss: 0 for `weighted`, and 0.3 for `30% balanced`."""
    part = _PART.fullmatch(key(as_text(value)))
    if part is None:
        return float(fields.choose(value, cell, "Method", METHODS) == "balanced")
    share = float(part["percent"].replace(",", ".")) / 100
    if share > 1:
        fields.notes.error(cell, "A method is at most 100% balanced. Type a share such as 30% balanced.")
    return (
        min(share, 1.0) if fields.choose(part["method"], cell, "Method", METHODS) == "balanced" else max(1 - share, 0.0)
    )


def _good_enough(table: Table, row: int, fields: Fields) -> float:
    """A share of a goal's best possible; 0 if it cannot be used."""
    cell = table.cell(row, "Value")
    number = fields.number(table.value(row, "Value"), cell, replace(_ROWS["Good enough"], most=math.inf))
    if number is None:
        return 0.0
    if number.value > _LOOSEST:
        fix = f"Did you mean {number.value:g}%?" if number.value >= 1 else "Type a small one, such as 1%."
        fields.notes.error(cell, f"Good enough is how far from its best a goal may be, as a share up to 50%. {fix}")
        return 0.0
    return number.value


def _seconds(table: Table, row: int, fields: Fields) -> float | None:
    """A Time limit, whose unit may stand after its number or after its name. None if it cannot be used."""
    cell = table.cell(row, "Value")
    number = fields.number(table.value(row, "Value"), cell, _ROWS["Time limit"])
    if number is None:
        return None
    _, after_name = split_unit(table.text(row, "Setting"))
    unit = wording(number.unit or after_name or "s").top
    if number.value <= 0 or unit is None or unit.quantity != "time" or not unit.size:
        fields.notes.error(cell, "Time limit must be a number of seconds above zero, such as 300.")
        return None
    return number.value * unit.size
