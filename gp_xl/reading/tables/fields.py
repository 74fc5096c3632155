"""Read one cell as a number or a keyword, or say plainly why it is neither."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Mapping
from functools import cache
from typing import TypeVar

from gp_xl.cells.grid import ErrorValue, Value, as_text
from gp_xl.cells.table import Table
from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.errors import Notes
from gp_xl.model.basics.words import closest, key, listing, quote
from gp_xl.model.format.columns import SETTING_ROWS
from gp_xl.model.format.declarations import Column
from gp_xl.model.problem.scenario import Typed
from gp_xl.reading.residues import TINY, taken_as_zero
from gp_xl.reading.tables import numbers
from gp_xl.reading.tables.numbers import Number
from gp_xl.reading.tables.unit_words import currency
from gp_xl.reading.tables.units import Units
from gp_xl.reading.tables.vocabulary import NO_LIMIT

T = TypeVar("T")

#: Past this a number no longer has a reliable units digit.
LARGEST = 1e15
#: Below this a number is nothing, whatever stands beside it.
SMALLEST = 1e-15


@cache
def any_number(label: str) -> Column:
    """The rules for a number that has no declared column: none."""
    return Column(label, signed=True)


class Fields:
    """The reader of one sheet's cells. It remembers what they said beside their numbers."""

    def __init__(self, tables: Iterable[Table], notes: Notes) -> None:
        self.notes = notes
        self.mark = numbers.decimal_mark(
            value
            for table in tables
            for column in set(table.input_columns) - _wordy(table)
            for row in table.rows
            if isinstance(value := table.at(row, column), str)
        )
        self.units = Units(notes)
        #: The cells that say "no limit"; and for those that say `40% of Production`, what they are a share of.
        self.unlimited: set[Cell] = set()
        self.shares_of: dict[Cell, str] = {}
        #: The cells whose figure in the model is no multiple of theirs, so that a change must be read again.
        self.indirect: set[Cell] = set()
        self._has_met_residue = False

    def number(self, value: Value, cell: Cell, column: Column, unit: str = "") -> Number | None:
        """None for a blank, and for a cell that has been reported. `unit` is what its header or its row says."""
        if value is None or isinstance(value, ErrorValue):
            return None
        if isinstance(value, str) and column.may_be_of and (share := numbers.share_of(value)):
            value, self.shares_of[cell] = share
        try:
            number = self._parse(value, column)
        except numbers.NotANumber as reason:
            self.notes.error(cell, str(reason))
            return None
        if number is None or (number.value >= LARGEST and column.ceiling):
            self.unlimited.add(cell)
            return None
        is_whole = column.whole_from is not None
        number = number._replace(value=self.without_residue(number.value, cell, column.signed, is_whole))
        if fault := _fault(number.value, column):
            self.notes.error(cell, fault)
            return None
        if (unit or isinstance(value, str)) and column not in SETTING_ROWS:
            self.units.state(cell, number.unit, unit, currency(f"{value} {unit}"))
        if cell in self.shares_of:
            self.units.typed[cell] = Typed(unit=f"of {self.shares_of[cell]}")
        return number

    def without_residue(self, value: float, cell: Cell | None, signed: bool, whole: bool = False) -> float:
        """0 for what can be nothing else. A list may have thousands of them, so only the first is told of."""
        cannot_be_meant = whole or (value < 0 and not signed)
        if not 0 < abs(value) < (TINY if cannot_be_meant else SMALLEST):
            return value
        if not self._has_met_residue:
            self.notes.warn(cell, f"{taken_as_zero(value)} The same goes for any other like it.")
        self._has_met_residue = True
        return 0.0

    def in_row(self, table: Table, row: int, header: str) -> float | None:
        """The number under a declared header, in a table whose rows each have their own Unit."""
        if table.value(row, header) is None:
            return None
        unit = table.text(row, "Unit") or (table.columns[header].unit if header in table.columns else "")
        number = self.number(table.value(row, header), table.cell(row, header), table.kind.by_header[header], unit)
        if number is not None and table.text(row, "Unit"):
            self.units.insist(table.cell(row, header))
        return None if number is None else number.value

    def _parse(self, value: str | float | bool | dt.datetime, column: Column) -> Number | None:
        """None where the cell says that there is no limit. Raises NotANumber."""
        header = column.header
        if isinstance(value, bool):
            raise numbers.NotANumber(f"{header} needs a number, not {as_text(value)}.")
        if isinstance(value, float):
            return Number(value)
        if isinstance(value, dt.datetime):
            raise numbers.NotANumber(
                f"{header} needs a number, but this is a date or a time. Format the cell as General and retype it."
            )
        if column.ceiling and key(value) in NO_LIMIT:
            return None
        return numbers.parse(value.strip().lstrip("Pp") if header == "Priority" else value, self.mark)

    def keyword(self, table: Table, row: int, header: str, meanings: Mapping[str, T], needed: bool = True) -> T | None:
        """What the word under a header means."""
        return self.choose(table.value(row, header), table.cell(row, header), header, meanings, needed)

    def choose(self, value: Value, cell: Cell, header: str, meanings: Mapping[str, T], needed: bool = True) -> T | None:
        """What a word means; or None, with the choices reported unless it may be blank and is."""
        text = as_text(value)
        if key(text).rstrip(".") in meanings:
            return meanings[key(text).rstrip(".")]
        if isinstance(value, ErrorValue) or not (text or needed):
            return None
        proper: dict[T, str] = {}
        for spelling, meaning in meanings.items():
            proper.setdefault(meaning, meaning if isinstance(meaning, str) else spelling)
        choices = listing(list(proper.values()), joiner="or")
        if not text:
            self.notes.error(cell, f"{header} is blank. Choose {choices}.")
            return None
        near = closest(text, meanings)
        fix = f"; did you mean {proper[meanings[near]]}?" if near else f". Choose {choices}."
        self.notes.error(cell, f"{quote(text)} is not a choice for {header}{fix}")
        return None


def _fault(value: float, column: Column) -> str:
    """Why a number cannot stand in a column; empty if it can."""
    header = column.header
    if not abs(value) < LARGEST:
        return f"{header} is too large to work with. Use larger units."
    if column.whole_from is not None and not _is_whole(value, column):
        return f"{header} must be a whole number from {column.whole_from} up; {column.advice}."
    if value > column.most:
        fix = f"did you mean {value:g}%?" if 2 < value <= 100 else "type a share such as 90%."
        return f"{header} cannot be above {column.most:.0%}; {fix}"
    if value < 0 and not column.signed:
        return f"{header} cannot be below zero. Type 0 or more, or leave it blank."
    return ""


def _is_whole(value: float, column: Column) -> bool:
    """A span may be in days or weeks, and is made whole later."""
    return value >= (column.whole_from or 0) and (column.is_span or not value % 1)


def _wordy(table: Table) -> set[int]:
    """The columns in which something like `1.5` is a name or a measure, and no clue to how numbers are typed."""
    headers = (
        table.kind.name,
        "Stage",
        "Item",
        "Measure",
        "Period",
        "Component",
        "Facility",
        "Family",
        "Site",
        "Debit",
        "Credit",
    )
    return {table.columns[header].number for header in headers if header in table.columns} | table.words
