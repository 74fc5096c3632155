"""The workbook that is open in Excel, unsaved edits included, through xlwings."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from gp_xl.books.live.blocks import box_of, filled_blocks
from gp_xl.books.live.grid import read_grid
from gp_xl.books.live.helpers import Helpers, Hidden
from gp_xl.books.live.page import dress, write_page
from gp_xl.books.live.values import SOME_ERROR, as_block, as_typed, as_value, read_values
from gp_xl.cells.book import Results
from gp_xl.cells.entries import DATE, Entries
from gp_xl.cells.grid import GLIMPSE, STAMP_ROWS, Calculator, ErrorValue, Grid, Position, Value
from gp_xl.cells.page import PERCENT, Page
from gp_xl.model.basics.address import Box, Cell, boxes_of, unquoted
from gp_xl.model.basics.errors import InputError, Problem
from gp_xl.model.basics.words import quote


def _by_sheet(cells: Iterable[Cell]) -> dict[str, set[Position]]:
    places: dict[str, set[Position]] = {}
    for cell in cells:
        places.setdefault(cell.sheet, set()).add((cell.row, cell.column))
    return places


class LiveBook:
    """Each call into Excel is slow, so cells go in blocks, and what is read is kept until something is written."""

    def __init__(self, book: Any) -> None:
        self.book = book
        self.helpers = Helpers(book)
        self._sheets = {sheet.name: sheet for sheet in book.sheets}
        self._grids: dict[str, Grid] = {}
        self._glimpses: dict[str, Grid] = {}
        self._top_left: dict[str, list[str]] = {}
        self._filtered: dict[tuple[str, Box], Hidden] = {}

    @property
    def sheet_names(self) -> list[str]:
        return list(self._sheets)

    @cached_property
    def tab_names(self) -> list[str]:
        return [*self._sheets, *self.helpers.chart_sheets()]

    def area(self, sheet: str, box: Box) -> Any:
        return self._sheets[sheet].range(box.a1)

    def _used(self, sheet: str) -> Box:
        """Excel's used range, which takes in cells that are merely formatted."""
        return box_of(self._sheets[sheet].used_range)

    def grid(self, sheet: str) -> Grid:
        if sheet not in self._grids:
            blocks = filled_blocks(self.helpers, sheet, self._used(sheet))
            grid = read_grid(self.helpers, self._sheets[sheet], blocks)
            self._grids[sheet] = self._with_errors_counted(grid, blocks)
        return self._grids[sheet]

    def _with_errors_counted(self, grid: Grid, blocks: Sequence[Box]) -> Grid:
        """If an error cell has come as a blank, as it might on macOS, no blank formula is trusted."""
        blank = [grid.cell(row, column) for row, column in grid.formulas if grid.at(row, column) is None]
        if not blank:
            return grid
        seen = sum(isinstance(value, ErrorValue) for cells in grid.rows.values() for value in cells.values())
        counted = sum(self.helpers.count_errors(grid.name, block) for block in blocks)
        if counted == seen:
            return grid
        return grid.with_values(dict.fromkeys(blank, SOME_ERROR))

    def glimpse(self, sheet: str) -> Grid:
        if sheet not in self._glimpses:
            used = self._used(sheet)
            corner = Box(1, 1, min(used.bottom, GLIMPSE), min(used.right, GLIMPSE))
            self._glimpses[sheet] = read_grid(self.helpers, self._sheets[sheet], [corner])
        return self._glimpses[sheet]

    def top_left(self, sheet: str) -> Sequence[str]:
        if sheet not in self._top_left:
            rows = read_values(self.area(sheet, Box(1, 1, STAMP_ROWS, 1)), 1)
            self._top_left[sheet] = [text for (text,) in rows if isinstance(text, str)]
        return self._top_left[sheet]

    def top_row(self, sheet: str) -> Sequence[str]:
        box = Box(1, 1, 1, self._used(sheet).right)
        (row,) = read_values(self.area(sheet, box), box.width)
        return [text for text in row if isinstance(text, str)]

    @cached_property
    def _names(self) -> dict[str, dict[str, str]]:
        """The defined names of each sheet, and under an empty name the workbook's."""
        scopes: dict[str, dict[str, str]] = {}
        for name, formula in self.helpers.names():
            scope, _, text = name.rpartition("!")
            scopes.setdefault(unquoted(scope), {})[text.lower()] = formula.removeprefix("=")
        return scopes

    def names(self, sheet: str) -> Mapping[str, str]:
        return self._names.get("", {}) | self._names.get(sheet, {})

    def evaluate(self, sheet: str, formula: str) -> list[Value]:
        block = as_block(self.helpers.evaluate(sheet, formula), 1)
        return [as_value(raw) for row in block for raw in row]

    def require_writable(self, sheets: Iterable[str]) -> None:
        for sheet in dict.fromkeys(sheets):
            if sheet in self._sheets and self.helpers.is_protected(sheet):
                raise InputError(
                    f"The sheet {quote(sheet)} is protected. Choose Review > Unprotect Sheet on it, and try again."
                )
            if sheet not in self._sheets and self.helpers.is_protected():
                raise InputError(
                    "The workbook is protected, so no sheet can be added. Turn off Review > Protect Workbook."
                )

    def _put(self, values: Mapping[Cell, object]) -> None:
        """Write scattered cells, in as few blocks as cover just them."""
        for sheet, places in _by_sheet(values).items():
            for box in self._writable_blocks(sheet, places):
                rows = range(box.top, box.bottom + 1)
                columns = range(box.left, box.right + 1)
                self.area(sheet, box).value = [[values[Cell(sheet, row, column)] for column in columns] for row in rows]

    def _writable_blocks(self, sheet: str, places: set[Position]) -> list[Box]:
        """Over a filtered-out row, Excel puts a block's first value in every visible cell. So those go one by one."""
        blocks = boxes_of(places)
        if len(blocks) == len(places):
            return blocks
        frame = Box.around(places)
        if (sheet, frame) not in self._filtered:
            self._filtered[sheet, frame] = self.helpers.filtered_out(sheet, frame)
        hidden = self._filtered[sheet, frame]
        unseen = {(row, column) for row, column in places if row in hidden.rows or column in hidden.columns}
        return boxes_of(places - unseen) + [Box(row, column, row, column) for row, column in sorted(unseen)]

    @contextmanager
    def calculator(self, changing: Sequence[Cell], watched: Sequence[Cell]) -> Iterator[Calculator]:
        """Numbers are tried in the user's own cells, since only Excel can calculate all its formulas."""
        self.require_writable(cell.sheet for cell in changing)
        frames = {sheet: Box.around(places) for sheet, places in _by_sheet(watched).items()}

        def calculate(values: Mapping[Cell, float]) -> Mapping[Cell, Value]:
            self._put(values)
            self.book.app.calculate()
            return self._read_cells(watched, frames)

        with self._put_back(changing):
            yield calculate

    def _read_cells(self, cells: Iterable[Cell], frames: Mapping[str, Box]) -> dict[Cell, Value]:
        """One read for each sheet, of the frame around its cells."""
        blocks = {sheet: read_values(self.area(sheet, frame), frame.width) for sheet, frame in frames.items()}
        values = {}
        for cell in cells:
            frame = frames[cell.sheet]
            values[cell] = blocks[cell.sheet][cell.row - frame.top][cell.column - frame.left]
        return values

    @contextmanager
    def _put_back(self, cells: Iterable[Cell]) -> Iterator[None]:
        """On leaving, these cells hold what they did. An error can only be written back as a formula."""
        values: dict[Cell, object] = {}
        formulas: dict[Cell, str] = {}
        for cell in cells:
            grid = self.grid(cell.sheet)
            value = grid.at(cell.row, cell.column)
            if isinstance(value, ErrorValue) or (cell.row, cell.column) in grid.formulas:
                formulas[cell] = self.helpers.formula_of(cell)
            else:
                values[cell] = as_typed(value)
        try:
            yield
        finally:
            self._put(values)
            for cell, formula in formulas.items():
                self.helpers.set_formula(cell, formula)
            self.book.app.calculate()

    def write_results(self, results: Results) -> list[Problem]:
        self._put({cell: as_typed(value) for cell, value in results.values.items()})
        for sheet, places in _by_sheet(results.percents).items():
            for box in boxes_of(places):
                self.helpers.offer_format(sheet, box, PERCENT)
        return self._settle()

    def type_in(self, entries: Entries) -> list[Problem]:
        """A date is given its format first, so that a cell that was formatted as text or a number shows it as one."""
        for sheet, box, look in entries.looks:
            dress(self._sheets[sheet], self.helpers, box, look, sheet)
        dates = (cell for cell, value in entries.values.items() if isinstance(value, dt.datetime))
        were_not = [
            cell for cell in dates if not isinstance(self.grid(cell.sheet).at(cell.row, cell.column), dt.datetime)
        ]
        for sheet, places in _by_sheet(were_not).items():
            for box in boxes_of(places):
                self.helpers.set_format(sheet, box, DATE)
        self._put({cell: as_typed(value) for cell, value in entries.values.items()})
        return self._settle()

    def offer_choices(self, choices: Mapping[tuple[str, Box], Sequence[str]]) -> None:
        for (sheet, box), words in choices.items():
            self.helpers.offer_choices(sheet, box, ",".join(words))

    def write_pages(self, pages: Sequence[Page]) -> list[Problem]:
        for page in pages:
            if page.name in self._sheets:
                used = self._used(page.name)
            else:
                used = None
                self.helpers.add_sheet(page.name)
                self._sheets[page.name] = self.book.sheets[page.name]
            write_page(self._sheets[page.name], page, self.helpers, used)
        return self._settle()

    def _settle(self) -> list[Problem]:
        """Excel calculates every formula, so there is never one to warn of."""
        self._grids.clear()
        self._glimpses.clear()
        self._top_left.clear()
        self.book.app.calculate()
        return []

    def show(self, cell: Cell) -> None:
        """Select a cell, unless its sheet is hidden."""
        self.helpers.go_to(cell.sheet, cell.a1)
