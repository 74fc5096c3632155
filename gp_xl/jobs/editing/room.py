"""Where a table can grow without touching anything else."""

from __future__ import annotations

from gp_xl.cells.grid import Grid
from gp_xl.cells.table import Frame
from gp_xl.model.basics.address import LAST_ROW, Box


def last_row(frame: Frame) -> int:
    """The last row of a table that holds anything; or its header row."""
    box, grid = frame.box, frame.grid
    filled = (row for row, cells in grid.rows.items() if any(box.holds(row, column) for column in cells))
    return max([box.top, *filled, *(row for row, column in grid.formulas if box.holds(row, column))])


def is_empty(grid: Grid, box: Box) -> bool:
    """Whether some cells hold nothing, and are in no merge."""
    return not (grid.filled(box) or any(box.holds(*place) for place in grid.formulas) or list(grid.merges(box)))


def spare_rows(frame: Frame) -> int:
    """How many rows can be added under a table's last, and still leave an empty one above the next title."""
    return frame.box.bottom - last_row(frame) - (frame.box.bottom < LAST_ROW)


def has_spare_columns(frame: Frame, count: int) -> bool:
    """Whether so many columns can be added at a table's right, and still leave an empty one after them."""
    box = frame.box
    return is_empty(frame.grid, Box(box.top, box.right + 1, last_row(frame), box.right + count + 1))
