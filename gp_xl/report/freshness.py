"""An ordinary formula that says when the inputs are no longer those that were solved.

The page keeps a copy of the inputs in hidden columns, and compares the two as text, so that a blank differs from 0
and no pair of edits can cancel out as they could in a checksum.
"""

from __future__ import annotations

from gp_xl.cells.book import Results
from gp_xl.cells.grid import ErrorValue, Grid, Position
from gp_xl.cells.page import BAD, Formula, Highlight, Page
from gp_xl.cells.table import Reading, Table
from gp_xl.model.address import LAST_COLUMN, LAST_ROW, Box, boxes_of, letters, quoted
from gp_xl.model.columns import KINDS

CURRENT = "Up to date: the inputs have not changed since this was solved."
STALE = "OUT OF DATE: the inputs have changed since this was solved. Solve again."
#: How far below a sheet's last table a new row is noticed.
_BELOW = 200
_MOST_BLOCKS = 60


def _watched(table: Table) -> set[Position]:
    """A table's input columns, down to the next title so that an inserted row shows, and the place for a new header."""
    grid, box, data = table.grid, table.frame.box, set(table.rows)
    last = max(table.filled_rows(), default=box.top)
    rows = range(box.top, min(box.bottom + 1, last + _BELOW, LAST_ROW) + 1)
    places = {(row, column) for row in rows for column in table.input_columns}
    places.add((box.top, min(box.right + 1, LAST_COLUMN)))
    # A formula outside the data, such as a total, may well follow the results.
    return places - {place for place in grid.formulas if place[0] not in data and place[0] != box.top}


def _typed_numbers(grid: Grid) -> set[Position]:
    numbers = {(r, c) for r, cells in grid.rows.items() for c, value in cells.items() if isinstance(value, float)}
    return numbers - set(grid.formulas)


def watch(page: Page, row: int, reading: Reading, results: Results, objective: float | None) -> None:
    """Put the formula in a row of the page. Call this last: the hidden columns go to the right of everything."""
    model, grid = reading.model, reading.grid
    grids = {table.grid.name: table.grid for table in reading.tables.values()} | {grid.name: grid}
    places: dict[str, set[Position]] = {}
    for table in reading.tables.values():
        places.setdefault(table.grid.name, set()).update(_watched(table))
    if model.formula_sheet is not None:
        places[model.name] = (places.get(model.name, set()) - set(grid.formulas)) | _typed_numbers(grid)
        places[model.name] |= {(cell.row, cell.column) for cell in results.values if cell.sheet == model.name}

    left = page.width + 2
    checks, top, right = [], 2, left
    for sheet, wanted in places.items():
        now = grids[sheet].with_values(results.values)
        blocks = boxes_of({place for place in wanted if not isinstance(now.at(*place), ErrorValue)})
        for block in sorted(blocks, key=lambda box: -box.height * box.width)[:_MOST_BLOCKS]:
            copy = Box(top, left + 1, top + block.height - 1, left + block.width)
            for r, c in block.places():
                if (value := now.at(r, c)) is not None and not isinstance(value, ErrorValue):
                    page.cells.setdefault(r - block.top + top, {})[c - block.left + copy.left] = value
            checks.append(f'SUMPRODUCT(--({quoted(sheet)}!{block.absolute}&""<>{copy.absolute}&""))')
            top, right = copy.bottom + 1, max(right, copy.right)
    checks += _new_tables(reading, grid)
    cell = next(iter(model.goals.values())).cell
    if objective is not None and cell is not None and not reading.tables:
        # This also notices a changed formula, or a changed number on another sheet, if it moves the objective.
        checks.append(f"--(ABS({quoted(cell.sheet)}!{cell.a1}-({objective:.12E}))>{1e-7 * abs(objective) + 1e-6:.3E})")

    page.cells.setdefault(1, {})[left] = "A copy of the inputs, for the up-to-date check."
    for number, check in enumerate(checks, 2):
        page.cells.setdefault(number, {})[left] = Formula(f"IFERROR({check},1)", 0.0)
    page.hidden = Box(1, left, max(top, len(checks) + 1), right)
    total = f"SUM({letters(left)}2:{letters(left)}{len(checks) + 2})"
    page.cells[row][1] = Formula(f'IF({total}=0,"{CURRENT}","{STALE}")', CURRENT)
    page.highlights.append(Highlight(Box(row, 1, row, 1), STALE, BAD))


def _new_tables(reading: Reading, grid: Grid) -> list[str]:
    """A check that no table has been added."""
    titles = [k.title for k in KINDS if k not in reading.tables or reading.tables[k].grid.name != grid.name]
    if not titles:
        return []
    lower = {title.lower() for title in titles}
    count = sum(isinstance(v, str) and v.lower() in lower for cells in grid.rows.values() for v in cells.values())
    bottom = min(LAST_ROW, max(grid.rows, default=1) + _BELOW)
    right = min(LAST_COLUMN, max((max(cells) for cells in grid.rows.values()), default=1) + 30)
    constant = ",".join(f'"{title}"' for title in titles)
    return [f"--(SUMPRODUCT(COUNTIF({quoted(grid.name)}!{Box(1, 1, bottom, right).absolute},{{{constant}}}))<>{count})"]
