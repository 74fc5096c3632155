"""Make a draft's changes in a copy of the workbook, and keep a log of them."""

from __future__ import annotations

from typing import NamedTuple

from gp_xl.books.file.inserting import with_rows_inserted
from gp_xl.books.file.workbook import FileBook
from gp_xl.cells.entries import Entries, Entry
from gp_xl.cells.grid import Value
from gp_xl.jobs.editing.new_table import NewTable
from gp_xl.jobs.editing.room import is_empty, last_row, spare_rows
from gp_xl.jobs.rolling.draft import Draft, Growth, Line
from gp_xl.model.basics.address import Box, Cell
from gp_xl.model.basics.errors import Problem
from gp_xl.model.format.declarations import TableKind

_ADVICE = "Roll forward keeps this list. Correct it where the period did not go to plan, or paste an export over it."


class Logged(NamedTuple):
    """One change. A new row is one, whose `now` is its amount."""

    cell: Cell
    what: str
    was: Value
    now: Entry
    formula: str | None = None


class Written:
    """The old workbook is never touched."""

    def __init__(self, old: FileBook, draft: Draft) -> None:
        self.book = FileBook(old.to_bytes(), old.name)
        self.log = [
            Logged(cell, change.what, draft.was(cell), change.value, draft.formula(cell))
            for cell, change in draft.changes.items()
        ]
        #: Of the formulas that only Excel can bring up to date.
        self.warnings: list[Problem] = []
        entries = Entries({cell: change.value for cell, change in draft.changes.items()})
        for growth in draft.growth.values():
            entries.like |= _like_the_last_column(growth)
        self.warnings += self.book.type_in(entries)
        # From the bottom up, so that rows which are inserted move no table that is still to grow.
        for growth in sorted(draft.growth.values(), key=lambda each: last_row(each.frame), reverse=True):
            if growth.lines:
                self._append(growth)
        for kind, lines in draft.new_tables.items():
            self._add(draft, kind, lines)

    def _append(self, growth: Growth) -> None:
        """In the empty rows under a table if there are enough, and else in inserted ones."""
        frame, lines = growth.frame, growth.lines
        sheet, last = frame.grid.name, last_row(frame)
        box = Box(last + 1, frame.box.left, last + len(lines), frame.box.right + len(growth.columns))
        if len(lines) > spare_rows(frame) or not is_empty(self.book.grid(sheet), box):
            self.book = with_rows_inserted(self.book, Cell(sheet, box.top, box.left), len(lines))
            self.log = [
                each._replace(cell=each.cell._replace(row=each.cell.row + len(lines)))
                if each.cell.sheet == sheet and each.cell.row > last
                else each
                for each in self.log
            ]
        entries = Entries()
        for row, line in enumerate(lines, box.top):
            cells = {Cell(sheet, row, column): line.values.get(column) for column in range(box.left, box.right + 1)}
            entries.values |= cells
            entries.like |= {cell: cell._replace(row=last) for cell in cells if last > frame.box.top}
            self.log.append(Logged(min(cells), line.what, None, _gist(list(cells.values()))))
        self.warnings += self.book.type_in(entries)

    def _add(self, draft: Draft, kind: TableKind, lines: list[Line]) -> None:
        """A column that no line fills is left out."""
        headers = list(dict.fromkeys(header for line in lines for header in line.values))
        headers = [header for header in headers if any(line.values.get(header) is not None for line in lines)]
        rows = _merged([[line.values.get(header) for header in headers] for line in lines], kind)
        banner = f"{kind.title}, as the plan left them" if kind.pasted and not draft.plan.other_plans else ""
        table = NewTable(kind.title, list(map(str, headers)), rows, banner, _ADVICE)
        if table.may_have_a_sheet(self.book):
            title = table.add_as_sheet(self.book)
        else:
            title = table.place_under(self.book, draft.plan.model.name)
            self.warnings += self.book.type_in(table.entries(title))
        whats = [line.what for line in lines] if len(rows) == len(lines) else [kind.title] * len(rows)
        for number, (what, row) in enumerate(zip(whats, rows, strict=True), title.row + 2):
            self.log.append(Logged(title._replace(row=number), what, None, _gist(row)))


def _gist(row: list[Entry]) -> Entry:
    """A new row's amount; or, with none, the last thing in it."""
    filled = [value for value in row if value is not None]
    return next((value for value in filled if isinstance(value, float)), filled[-1])


def _like_the_last_column(growth: Growth) -> dict[Cell, Cell]:
    """A new column's header looks like the one before it."""
    grid, box = growth.frame.grid, growth.frame.box
    return {grid.cell(box.top, column): grid.cell(box.top, box.right) for column in growth.columns.values()}


def _merged(rows: list[list[Entry]], kind: TableKind) -> list[list[Entry]]:
    """Periods has one row for each name and field, whichever of its periods have figures."""
    if kind.pasted:
        return rows
    merged: dict[tuple[Entry, ...], list[Entry]] = {}
    for row in rows:
        first = merged.setdefault(tuple(row[:2]), row)
        first[:] = [old if new is None else new for old, new in zip(first, row, strict=True)]
    return list(merged.values())
