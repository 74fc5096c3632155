"""Account for everything: name each column, table and sheet that nothing in the plan uses."""

from __future__ import annotations

import datetime as dt
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from gp_xl.cells.grid import Grid, Position
from gp_xl.cells.table import Table, TypedColumn
from gp_xl.model.basics.address import Box, Cell
from gp_xl.model.basics.errors import Guess, Notes, Problem
from gp_xl.model.basics.words import closest, key, listing, quote
from gp_xl.model.format.columns import PRODUCTS
from gp_xl.reading.lists.answers import Answers
from gp_xl.reading.lists.vocabulary import IGNORE
from gp_xl.reading.precedents import FormulaTexts, Precedents
from gp_xl.reading.tables import numbers
from gp_xl.reading.tables.finder import Found
from gp_xl.reading.tables.vocabulary import YES_NO, word

_MOST_NAMED = 40
_NOUNS = {"column": "column", "table": "table", "figures": "table", "sheet": "sheet"}


def input_formulas(tables: Iterable[Table], but: Collection[tuple[Table, TypedColumn]] = ()) -> Iterator[Cell]:
    """The formula cells among the tables' inputs, leaving out some columns."""
    for table in tables:
        columns = set(table.input_columns) - {column.number for owner, column in but if owner is table}
        rows = set(table.rows or table.filled_rows()) if table.grid.formulas else set()
        yield from (table.grid.cell(r, c) for r, c in table.grid.formulas if c in columns and r in rows)


def column_box(table: Table, column: TypedColumn) -> Box:
    """The cells under a header, down to the table's last row."""
    first = table.frame.box.top + 1
    last = max(table.rows or table.filled_rows(), default=first)
    return Box(first, column.number, last, column.number)


def note_columns(
    idle: Iterable[tuple[Table, TypedColumn]],
    drawn: Precedents,
    formulas: FormulaTexts,
    places: Iterable[str],
    notes: Notes,
) -> None:
    """`places` are the facilities and stages, of whose names a Products header may be a slip."""
    for table, column in idle:
        if drawn.reach(table.grid.name, column_box(table, column)):
            continue
        kind, cell = table.kind, table.header_cell(column)
        # A result header would be a harmful suggestion: the figures under it would be overwritten.
        known = {text: h for text, h in kind.headers.items() if h not in table.columns and h not in kind.result_headers}
        # A column that has such a header is idle for a reason, and one that needs another table has its own notice.
        if word(column.name) in known:
            known = {}
        waiting = {each.header for each in kind.by_header.values() if each.needs}
        known = {text: header for text, header in known.items() if header not in waiting}
        headed = {key(other.name) for other in table.others}
        known |= {key(name): name for name in places if kind is PRODUCTS and key(name) not in headed}
        if near := closest(column.name, known):
            notes.warn(cell, f"Nothing uses the column {quote(column.name)}; did you mean {known[near]}?", True)
        elif _holds_input(table, column, formulas):
            notes.unused.append(("column", column.name, cell))


def _holds_input(table: Table, column: TypedColumn, formulas: FormulaTexts) -> bool:
    """Whether anything in it could be meant to steer the plan: not labels, nor workings on the table's own cells."""
    grid, box = table.grid, table.frame.box
    for row in table.rows:
        value, formula = table.at(row, column.number), grid.formulas.get((row, column.number))
        areas = formulas.areas(grid.name, formula) if formula else []
        if value is None or (areas and all(sheet == grid.name and area.overlaps(box) for sheet, area in areas)):
            continue
        if not isinstance(value, str) or numbers.is_number(value) or key(value) in YES_NO or not table.kind.open_ended:
            return True
    return False


def note_strays(grid: Grid, found: Found, drawn: Precedents, answers: Answers, notes: Notes) -> None:
    """Name the tables of no known kind, and the other typed figures that lie outside every table."""
    frames = [*found.frames.values(), *found.twins, *found.untitled]
    boxes = [frame.box._replace(top=frame.title.row) for frame in frames]
    loose: set[Position] = set()
    for row, cells in grid.rows.items():
        tables = (range(box.left, box.right + 1) for box in boxes if box.top <= row <= box.bottom)
        loose.update((row, column) for column in set(cells).difference(*tables))
    titles = {(cell.row, cell.column) for cell in found.unknown}
    while loose:
        block = _take_block(loose)
        box, first = Box.around(block), min(block)
        label = grid.text(*first) if isinstance(grid.at(*first), str) else box.a1
        is_table = bool(titles & block) or _is_titled_table(grid, box, block)
        figures = [place for place in block if isinstance(grid.at(*place), float) and place not in grid.formulas]
        if not (is_table or len(figures) > 1) or drawn.reach(grid.name, box) or answers.ignores(grid.name, title=label):
            continue
        notes.unused.append(("table" if is_table else "figures", label, grid.cell(*first)))
        if is_table:
            notes.guesses.append(Guess(grid.name, "", label, IGNORE, (IGNORE,), "Nothing uses this table."))


def _is_titled_table(grid: Grid, box: Box, block: set[Position]) -> bool:
    """A title by itself, a row of headers, and at least one row that is typed."""
    title = [(row, column) for row, column in block if row == box.top]
    headers = [(row, column) for row, column in block if row == box.top + 1]
    typed = [(row, column) for row, column in block if row > box.top + 1 and (row, column) not in grid.formulas]
    are_words = all(isinstance(grid.at(*place), str | dt.datetime) for place in (*title, *headers))
    values = (grid.at(*place) for place in typed)
    has_figures = any(not isinstance(value, str) or numbers.is_number(value) for value in values)
    return len(title) == 1 and len(headers) > 1 and are_words and has_figures


def _take_block(places: set[Position]) -> set[Position]:
    """Take one of the cells out, with all that touch it."""
    block = set()
    waiting = [places.pop()]
    while waiting:
        row, column = waiting.pop()
        block.add((row, column))
        near = {(row + down, column + across) for down in (-1, 0, 1) for across in (-1, 0, 1)} & places
        places -= near
        waiting += near
    return block


class _Unused(NamedTuple):
    #: `column`, `table`, `figures` or `sheet`.
    kind: str
    name: str
    cell: Cell


def unused_notice(unused: Sequence[tuple[str, str, Cell]]) -> list[Problem]:
    """All of it in one line."""
    if not unused:
        return []
    things = sorted(map(_Unused._make, unused), key=lambda each: each.cell)
    parts = []
    for noun in ("column", "table", "sheet"):
        found = {quote(each.name): each.cell for each in things if _NOUNS[each.kind] == noun}
        placed = len(things) > 1 and len(found) <= 4 and noun != "sheet"
        names = [f"{name} ({cell.a1})" if placed else name for name, cell in found.items()]
        if names:
            parts.append(f"the {noun}{'s' if len(names) > 1 else ''} {listing(names, _MOST_NAMED)}")
    them = "them" if len(things) > 1 else "it"
    message = f"Nothing uses {listing(parts, joiner='or')}, so the plan takes no account of {them}."
    first, *others = (each.cell for each in sorted(things, key=lambda each: each.kind == "sheet"))
    caveat = "a table is passed over" if any(each.kind == "table" for each in things) else ""
    return [Problem(message, first, True, tuple(others), caveat)]
