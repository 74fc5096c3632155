"""The changes that make the next period's plan, gathered by the cell, the row and the table before any is made."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from gp_xl.cells.entries import Entry
from gp_xl.cells.grid import Value
from gp_xl.cells.table import Frame
from gp_xl.jobs.editing.room import has_spare_columns
from gp_xl.jobs.editing.sheet import PlanSheet
from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.errors import InputError
from gp_xl.model.basics.words import exact, rounded
from gp_xl.model.format.declarations import TableKind
from gp_xl.model.problem.scenario import Typed

#: The words after a number that is typed as text, such as `kg`.
_UNIT = re.compile(r"(?<=\d) ?([^\W\d_].*)")


class Change(NamedTuple):
    value: Entry
    #: What the cell is, in a few words.
    what: str


class Line(NamedTuple):
    """A new row: its values by the column's number, or in a new table by the header."""

    values: Mapping[int | str, Entry]
    what: str


@dataclass
class Growth:
    """What is added to one table."""

    frame: Frame
    lines: list[Line] = field(default_factory=list)
    columns: dict[str, int] = field(default_factory=dict)


class Draft:
    def __init__(self, plan: PlanSheet) -> None:
        self.plan = plan
        self.changes: dict[Cell, Change] = {}
        #: By the table's title.
        self.growth: dict[Cell, Growth] = {}
        self.new_tables: dict[TableKind, list[Line]] = {}
        #: All that could not be carried exactly, and whatever else the planner should look at.
        self.notes: list[str] = []

    def was(self, cell: Cell) -> Value:
        """What a cell holds in the old plan."""
        return self.plan.source.grid(cell.sheet).at(cell.row, cell.column)

    def now(self, cell: Cell) -> Value:
        """What it holds with the changes so far."""
        return self.changes[cell].value if cell in self.changes else self.was(cell)

    def formula(self, cell: Cell) -> str | None:
        """Its formula in the old plan, without the `=`."""
        return self.plan.source.grid(cell.sheet).formulas.get((cell.row, cell.column))

    def put(self, cell: Cell, value: Entry, what: str) -> None:
        """A formula that gives this already may not go on to, so `check` reads it again."""
        self.changes[cell] = Change(value, what)
        if value == self.was(cell):
            del self.changes[cell]

    def put_number(self, cell: Cell, number: float, what: str) -> None:
        """A cell that has its unit typed after the number keeps it."""
        old = self.was(cell)
        unit = _UNIT.search(old) if isinstance(old, str) else None
        if unit is None:
            self.put(cell, rounded(number), what)
            return
        digits = exact(rounded(number)).replace(",", "")
        # With just three decimals, the point could be one that parts thousands.
        self.put(cell, f"{digits}{'0' * bool(re.search(r'[.][0-9]{3}$', digits))} {unit[1]}", what)

    def put_amount(self, cell: Cell, amount: float, what: str) -> None:
        """An amount in the model's own unit, in a cell of the plan's own tables."""
        self.put_number(cell, self.plan.model.typed.get(cell, Typed()).of(amount), what)

    def _growth(self, frame: Frame) -> Growth:
        return self.growth.setdefault(frame.title, Growth(frame))

    def append(self, frame: Frame, values: Mapping[int, Entry], what: str) -> None:
        """A row under a table's last."""
        self._growth(frame).lines.append(Line(dict(values.items()), what))

    def add(self, kind: TableKind, values: Mapping[str, Entry], what: str) -> None:
        """A row of a table that the plan does not have yet."""
        if kind in self.plan.frames:
            message = f"{what} must go in this table, which is passed over. Mend it or remove it, and try again."
            raise InputError(message, self.plan.frames[kind].title)
        self.new_tables.setdefault(kind, []).append(Line(dict(values.items()), what))

    def column(self, frame: Frame, header: Entry, name: str = "") -> int:
        """The number of a new column at a table's right. Asked for again, it is the same one."""
        name = name or str(header)
        columns = self._growth(frame).columns
        if name not in columns:
            if not has_spare_columns(frame, len(columns) + 1):
                message = f"{frame.kind.title} needs a column for {name}, and has no room. Insert one, and try again."
                raise InputError(message, frame.title)
            columns[name] = frame.box.right + len(columns) + 1
            self.put(frame.grid.cell(frame.box.top, columns[name]), header, f"A new column of {frame.kind.title}")
        return columns[name]
