"""The named rows of a table with their numbers, before they are frozen into a model."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from gp_xl.cells.table import Table, TypedColumn
from gp_xl.model.basics.address import Box, Cell
from gp_xl.model.basics.series import BLANK, Series
from gp_xl.model.basics.words import amount, key, quote
from gp_xl.model.format.declarations import field_of
from gp_xl.reading.tables import numbers
from gp_xl.reading.tables.fields import Fields, any_number


@dataclass
class Record:
    """One named row of a table."""

    name: str
    cell: Cell
    row: int = 0
    #: By proper header; and the user's own columns, by name.
    numbers: dict[str, Series] = field(default_factory=dict)
    columns: dict[str, Series] = field(default_factory=dict)
    #: A product's setup time at each facility or stage, from a routing.
    setups: dict[str, Series] = field(default_factory=dict)
    #: The Tolerance cells that hold a percentage.
    percents: set[Cell] = field(default_factory=set)

    def __getitem__(self, header: str) -> Series:
        return self.numbers.get(header, BLANK)

    def attributes(self) -> dict[str, Any]:
        """The numbers under the names that the model's classes give them."""
        return {field_of(header): series for header, series in self.numbers.items()}


def read_records(
    table: Table | None, fields: Fields, periods: int, own: Sequence[tuple[TypedColumn, str]] = ()
) -> dict[str, Record]:
    """The rows by the key of their name. `own` is the user's own numeric columns, with the name to file each under."""
    records: dict[str, Record] = {}
    if table is None:
        return records
    percent_rows = _tolerances_in_percent(table)
    standard = [
        (table.columns[c.header], c.header, c) for c in table.kind.numbers.values() if c.header in table.columns
    ]
    others = [(column, name, any_number(quote(name))) for column, name in own]
    for row in table.rows:
        name = table.text(row, table.kind.name)
        record = Record(name, table.cell(row, table.kind.name), row)
        first = records.setdefault(key(name), record)
        if first is not record:
            message = f"{quote(name)} is already in {table.kind.title}, at {first.cell.a1}. Rename or remove one."
            fields.notes.error(record.cell, message)
        for columns, into in ((standard, record.numbers), (others, record.columns)):
            for column, header, rules in columns:
                cell, value = table.grid.cell(row, column.number), table.at(row, column.number)
                number = fields.number(value, cell, rules, column.unit)
                into[header] = Series.constant(None if number is None else number.value, cell, periods)
                if number is not None and rules.is_share and "%" in column.unit and not number.percent:
                    _warn_unless_percent(table, cell, number.value, fields)
                if number is not None and header == "Tolerance":
                    is_share = number.percent or (row in percent_rows and isinstance(value, float))
                    _note_tolerance(record, cell, is_share, "%" in column.unit and bool(number.value), fields)
    return records


def _tolerances_in_percent(table: Table) -> set[int]:
    """The rows whose Tolerance is formatted as a percentage."""
    if not any(isinstance(table.value(row, "Tolerance"), float) for row in table.rows):
        return set()
    column = table.columns["Tolerance"].number
    return set(table.grid.percent_rows(Box(table.rows[0], column, table.rows[-1], column)))


def _note_tolerance(record: Record, cell: Cell, is_share: bool, is_headed_as_one: bool, fields: Fields) -> None:
    """Note a Tolerance that is a percentage. Warn of one that is not, under a header with a %."""
    if is_share:
        record.percents.add(cell)
    elif is_headed_as_one:
        fields.notes.warn(cell, "This tolerance is read as an amount. For a percentage, type the % sign.")


def _warn_unless_percent(table: Table, cell: Cell, value: float, fields: Fields) -> None:
    """Under a header with a %, a plain 0.5 may have been meant as 0.5%."""
    if value and not list(table.grid.percent_rows(Box(cell.row, cell.column, cell.row, cell.column))):
        fields.notes.warn(cell, f"This is read as {amount(value, True)}. For {amount(value)}%, type the % sign.")


def holds_numbers(table: Table, column: TypedColumn) -> bool:
    """Whether a column of the user's own is one of numbers, and not of words such as a colour or a supplier."""
    votes = 0
    for row in table.rows:
        value = table.at(row, column.number)
        if isinstance(value, float) or (isinstance(value, str) and numbers.is_number(value)):
            votes += 1
        elif value is not None:
            votes -= 1
    return votes >= 0
