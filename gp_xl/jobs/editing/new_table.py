"""A table that a plan lacks: on a sheet of its name, or under the plan's own where other plans would read that."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace

from gp_xl.cells.book import Book
from gp_xl.cells.entries import DATE, Dressed, Entries, Entry
from gp_xl.cells.grid import Source, as_text
from gp_xl.cells.page import NAVY, Look, Page, header_looks
from gp_xl.model.basics.address import Box, Cell
from gp_xl.model.basics.words import key
from gp_xl.report.blocks.top import SMALL


@dataclass(frozen=True)
class NewTable:
    title: str
    headers: Sequence[Entry]
    rows: Sequence[Sequence[Entry]]
    #: The first two lines of a sheet of its own. With none, it always goes on the plan's.
    banner: str = ""
    advice: str = ""

    def may_have_a_sheet(self, source: Source) -> bool:
        """Whether no sheet has its name yet."""
        return bool(self.banner) and key(self.title) not in map(key, source.tab_names)

    def _formats(self) -> dict[int, str]:
        """By column, from 1. Amounts are General, since later ones may have decimals that these lack."""
        columns = enumerate(zip(*self.rows, strict=True), 1)
        return {
            number: DATE if any(isinstance(value, dt.datetime) for value in values) else "General"
            for number, values in columns
        }

    def add_as_sheet(self, book: Book) -> Cell:
        """It has no stamp, because it is the user's own from then on. Returns its title's cell."""
        page = Page("", name=self.title)
        page.banner(self.banner)
        page.text([self.advice], SMALL)
        body = page.table(self.title, list(map(str, self.headers)), self.rows, self._formats())
        page.listing = body._replace(top=body.top - 1)
        book.require_writable([self.title])
        book.write_pages([page])
        return Cell(self.title, body.top - 2, 1)

    def place_under(self, source: Source, sheet: str) -> Cell:
        """Where its title would stand: two rows under all that is on a sheet."""
        grid = source.grid(sheet)
        last = max([0, *grid.rows, *(row for row, _ in grid.formulas)])
        return Cell(sheet, last + 3 if last else 1, 1)

    def entries(self, title: Cell) -> Entries:
        """Its cells, with its title in this one. Dates are text, as a narrow column would show a real one as ###."""
        entries = Entries({title: self.title})
        for row, values in enumerate([self.headers, *self.rows], title.row + 1):
            cells = enumerate((as_text(v) if isinstance(v, dt.datetime) else v for v in values), title.column)
            entries.values |= {Cell(title.sheet, row, column): value for column, value in cells if value is not None}
        header = Box(title.row + 1, title.column, title.row + 1, title.column + len(self.headers) - 1)
        looks = [(Box(title.row, title.column, title.row, title.column), Look(bold=True, size=12, colour=NAVY))]
        looks += [(box, replace(look, wrap=False)) for box, look in header_looks(header)]
        for number in range(1, len(self.headers) + 1):
            column = Box(
                header.top + 1, header.left + number - 1, header.top + len(self.rows), header.left + number - 1
            )
            looks.append((column, Look(ruled=True, align="left" if number == 1 else "right")))
        entries.looks = [Dressed(title.sheet, box, look) for box, look in looks]
        return entries
