"""Names for a formula sheet's cells, from the text beside them."""

from __future__ import annotations

import datetime as dt
import re
from collections import Counter
from collections.abc import Callable, Sequence

from gp_xl.cells.grid import Grid, as_text
from gp_xl.cells.references import Area
from gp_xl.model.address import Box, Cell
from gp_xl.model.words import key

#: How many empty cells may lie between a cell and its label: to its left, and above it.
_GAPS = (4, 2)
_SIGNS = ("<=", ">=", "=", "≤", "≥", "=<", "=>")


class Captions:
    """`reads` gives the cells that a formula reads, and `follows` whether a cell follows the variables."""

    def __init__(
        self, grid: Callable[[str], Grid], reads: Callable[[Cell], Sequence[Cell]], follows: Callable[[Cell], bool]
    ) -> None:
        self._grid, self._reads, self._follows = grid, reads, follows
        self._found: dict[tuple[Cell, bool], str] = {}

    def _words(self, cell: Cell) -> str:
        """A formula's TRUE or #NUM! is no name, nor is text that changes with the plan."""
        grid = self._grid(cell.sheet)
        value = grid.at(cell.row, cell.column)
        if not isinstance(value, str | dt.datetime) or not any(map(str.isalnum, text := as_text(value))):
            return ""
        judges = re.match(r"IF\(", grid.formulas.get(cell[1:3], ""), re.IGNORECASE)
        return "" if judges or self._follows(cell) else text.rstrip(":= ")[:60]

    def _look(self, start: Cell, up: bool) -> str:
        """The nearest words to the left or above, unless they are another table's."""
        if (start, up) not in self._found:
            self._found[start, up] = self._scan(start, up)
        return self._found[start, up]

    def _scan(self, start: Cell, up: bool) -> str:
        grid, gap = self._grid(start.sheet), 0
        own = {cell.column if up else cell.row for cell in self._reads(start) if cell.sheet == start.sheet}

        def before(cell: Cell) -> Cell:
            return Cell(cell.sheet, cell.row - up, cell.column - (not up))

        cell = before(start)
        while cell.row > 0 and cell.column > 0 and gap <= _GAPS[up]:
            value = grid.at(cell.row, cell.column)
            if words := self._words(cell):
                # Words that end a row of figures, across a gap, are that row's unit or note.
                return "" if gap and not up and isinstance(grid.at(*before(cell)[1:3]), float) else words
            if value is None and not self._follows(cell):
                gap += 1
            elif gap and as_text(value) not in _SIGNS and (start.column if up else start.row) not in own:
                return ""
            else:
                gap = 0
            cell = before(cell)
        return ""

    def _beside(self, cell: Cell, area: Area | None) -> tuple[str, str]:
        grid, (row, column) = self._grid(cell.sheet), cell[1:3]
        box = area[1] if area else Box(row, column, row, column)
        heading = self._words(Cell(cell.sheet, row - 1, column))
        alone = box.height == box.width == 1 and not isinstance(grid.at(row + 1, column), float)
        if alone and heading and (row, column) in grid.formulas and not self._words(Cell(cell.sheet, row, column - 1)):
            return "", heading
        return self._look(cell._replace(column=box.left), False), self._look(cell._replace(row=box.top), True)

    def distinct(self, cells: Sequence[tuple[Cell, Area | None]], endings: Sequence[str] = ()) -> list[str]:
        """A different name for each cell: the shortest that tells it apart. `endings` is the last resort."""
        choices = []
        for number, (cell, area) in enumerate(cells):
            left, above = self._beside(cell, area)
            wide, tall = (area[1].width > 1, area[1].height > 1) if area else (False, False)
            both = f"{left} / {above}" if left and above else left or above
            near = bool(self._words(Cell(cell.sheet, cell.row - 1, cell.column)))
            short = both if wide and tall else (above or left) if wide else left or above * (near and not tall)
            placed = f"{short} ({cell.a1})" if short else cell.a1
            ended = f"{placed} {endings[number]}" if endings else placed
            choices.append([short or placed, both or placed, placed, ended, f"{ended} [{number + 1}]"])
        depths = [0] * len(choices)
        for _ in range(4):
            counts = Counter(key(each[depth]) for each, depth in zip(choices, depths, strict=True))
            depths = [depth + (counts[key(each[depth])] > 1) for each, depth in zip(choices, depths, strict=True)]
        return [each[depth] for each, depth in zip(choices, depths, strict=True)]
