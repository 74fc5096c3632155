"""Names for a formula sheet's cells, from the text beside them."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Sequence

from gp_xl.cells.grid import Grid, as_text
from gp_xl.cells.references import Area
from gp_xl.model.address import Cell
from gp_xl.model.words import key

#: How many rows up a column's heading may be from the top of its range.
_REACH = 4


class Labels:
    def __init__(self, grid: Callable[[str], Grid]) -> None:
        self._grid = grid
        self._texts: dict[str, tuple[dict[int, list[int]], dict[int, list[int]]]] = {}

    def _beside(self, cell: Cell, area: Area | None) -> tuple[str, str]:
        """The nearest words to the left, and above."""
        grid = self._grid(cell.sheet)
        if cell.sheet not in self._texts:
            by_row: dict[int, list[int]] = {}
            by_column: dict[int, list[int]] = {}
            for row in sorted(grid.rows):
                for column, value in sorted(grid.rows[row].items()):
                    if value is not None and not isinstance(value, float) and any(map(str.isalnum, as_text(value))):
                        by_row.setdefault(row, []).append(column)
                        by_column.setdefault(column, []).append(row)
            self._texts[cell.sheet] = by_row, by_column
        columns, rows = self._texts[cell.sheet][0].get(cell.row, []), self._texts[cell.sheet][1].get(cell.column, [])
        left, above = bisect_left(columns, cell.column), bisect_left(rows, cell.row)
        near = above and (
            (area is not None and area[1].width > 1) or rows[above - 1] >= (area[1].top if area else cell.row) - _REACH
        )
        return (
            grid.text(cell.row, columns[left - 1]).rstrip(":= ")[:60] if left else "",
            grid.text(rows[above - 1], cell.column).rstrip(":= ")[:60] if near else "",
        )

    def distinct(self, cells: Sequence[tuple[Cell, Area | None]], endings: Sequence[str] = ()) -> list[str]:
        """A different name for each cell: the shortest that tells it apart. `endings` is the last resort."""
        choices = []
        for number, (cell, area) in enumerate(cells):
            left, above = self._beside(cell, area)
            wide, tall = (area[1].width > 1, area[1].height > 1) if area else (False, False)
            both = f"{left} / {above}" if left and above else left or above
            short = both if wide and tall else (above or left) if wide else left or above
            placed = f"{short} ({cell.a1})" if short else cell.a1
            ended = f"{placed} {endings[number]}" if endings else placed
            choices.append([short or placed, both or placed, placed, ended, f"{ended} [{number + 1}]"])
        depths = [0] * len(choices)
        for _ in range(4):
            counts = Counter(key(each[depth]) for each, depth in zip(choices, depths, strict=True))
            depths = [depth + (counts[key(each[depth])] > 1) for each, depth in zip(choices, depths, strict=True)]
        return [each[depth] for each, depth in zip(choices, depths, strict=True)]
