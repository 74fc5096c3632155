"""An ordinary formula that says when the inputs are no longer those that were solved.

It rests on checksums in the page's hidden columns, so a report that is sent on alone gives no input away.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import count

from gp_xl.cells.book import Results
from gp_xl.cells.grid import ErrorValue, Grid, Position, Source
from gp_xl.cells.ledger import as_cells
from gp_xl.cells.page import BAD, Formula, Highlight, Page
from gp_xl.cells.table import Reading, Table
from gp_xl.model.basics.address import LAST_COLUMN, LAST_ROW, Box, boxes_of, letters, quoted
from gp_xl.model.format.columns import KINDS, PERIODS
from gp_xl.report.checksums import Block, Sum

CURRENT = "Up to date: the inputs have not changed since this was solved."
STALE = "OUT OF DATE: the inputs have changed since this was solved. Solve again."
#: How far below a sheet's last table a new row is noticed.
_BELOW = 200
_MOST_BLOCKS = 400
_MOST_COLUMNS = 30
#: Excel allows a formula 8,192 characters.
_LONGEST = 7_500


def _watched(table: Table, grid: Grid) -> list[Box]:
    """A table's header row, with the places for a new header; and its inputs, down to the next title.

    `grid` is its sheet with the results in it.
    """
    frame, box = table.frame, table.frame.box
    last = max(table.filled_rows(), default=box.top)
    bottom = min(box.bottom + 1, last + _BELOW, LAST_ROW)
    right = min(box.right + (4 if table.kind is PERIODS else 1), LAST_COLUMN)
    columns = table.input_columns + [column.number for header, column in table.columns.items() if header == "Unit"]
    # Each column by itself, as its numbers are of one size; but not a hundred periods.
    inputs = [Box(box.top + 1, column, bottom, column) for column in columns]
    if len(columns) > _MOST_COLUMNS:
        inputs = [run._replace(bottom=bottom) for run in boxes_of({(box.top + 1, column) for column in columns})]
    heads = [Box(box.top, max(box.left - 1, 1), box.top, right)]
    if frame.title.row < box.top:
        heads.append(Box(frame.title.row, frame.title.column, frame.title.row, frame.title.column))
    # A formula outside the data, such as a total, may well follow the results.
    data = set(table.rows)
    errors = _errors(grid)
    aside = {(row, column) for row, column in grid.formulas if row not in data}
    boxes = [part for each in heads for part in _without(each, errors)]
    return boxes + [part for each in inputs for part in _without(each, errors | aside)]


def _errors(grid: Grid) -> set[Position]:
    """An error in a range would make its checksum one too."""
    rows = ((row, cells) for row, cells in grid.rows.items() if ErrorValue in map(type, cells.values()))
    return {(row, column) for row, cells in rows for column, value in cells.items() if isinstance(value, ErrorValue)}


def _without(box: Box, holes: Collection[Position]) -> list[Box]:
    """Boxes that cover a box, but for some of its cells."""
    inside = {place for place in holes if box.holds(*place)}
    return boxes_of(set(box.places()) - inside) if inside else [box]


def _area(block: tuple[Grid, Box]) -> int:
    """How many cells a range has."""
    _, box = block
    return box.height * box.width


def _blocks(reading: Reading, results: Results) -> list[tuple[Grid, Box]]:
    """The ranges that have checksums, the largest first."""
    model = reading.model
    grids = {grid.name: grid for grid in (reading.grid, *(table.grid for table in reading.tables.values()))}
    grids = {name: grid.with_values(results.values) for name, grid in grids.items()}
    blocks = [
        (grids[table.grid.name], box)
        for table in reading.tables.values()
        for box in _watched(table, grids[table.grid.name])
    ]
    if model.formula_sheet is not None:
        blocks = [(grid, part) for grid, box in blocks for part in _without(box, grid.formulas)]
        blocks += [(grids[model.name], box) for box in boxes_of(_solver_inputs(reading.grid, results))]
    return sorted(blocks, key=_area, reverse=True)[:_MOST_BLOCKS]


def _solver_inputs(grid: Grid, results: Results) -> set[Position]:
    """A Solver sheet's typed numbers, and its variable cells."""
    numbers = {(r, c) for r, cells in grid.rows.items() for c, value in cells.items() if isinstance(value, float)}
    return (numbers - set(grid.formulas)) | {(c.row, c.column) for c in results.values if c.sheet == grid.name}


def _differs(sums: Sequence[Sum], exact: bool = True) -> Iterator[str]:
    """Formulas that are 0 while the sums hold. Each adds up many, so that none tells of a single cell."""
    batches: list[list[Sum]] = []
    room = 0
    for each in sums:
        if len(each.formula) >= room or (exact and sum(other.value for other in batches[-1]) + each.value > 1e14):
            batches.append([])
            room = _LONGEST
        batches[-1].append(each)
        room -= len(each.formula) + 1
    for batch in batches:
        total, value = "+".join(each.formula for each in batch), sum(each.value for each in batch)
        yield f"--({total}<>{value:.0f})" if exact else f"--(ABS({total}-({value:.14E}))>{len(batch)}E-12)"


def _checks_of_cells(reading: Reading, results: Results, at: str) -> tuple[list[str], str]:
    """Formulas on the kind, the text and the number of each cell; and the letters that they look up at `at`."""
    salts = count(1000, 7919)
    blocks = [Block(grid, box, next(salts)) for grid, box in _blocks(reading, results)]
    lines = [(block.grid, line, text) for block in blocks for line, text in block.text_lines().items()]
    used = {letter for _, _, text in lines for letter in set(text) if ord(letter) <= 0xFFFF}
    alphabet = "A " + "".join(sorted(used - set("A ")))
    whole = [block.kinds() for block in blocks] + list(_new_headers(reading))
    whole += [each for grid, line, _ in lines for each in Block(grid, line, next(salts)).text(alphabet, at)]
    numbers = [each for block in blocks for each in block.numbers()]
    return [*_differs(whole), *_differs(numbers, exact=False)], alphabet


def watch(
    page: Page,
    row: int,
    source: Source,
    reading: Reading,
    results: Results,
    objective: float | None = None,
    ledger: Mapping[str, object] | None = None,
) -> None:
    """Put the formula in a row of the page. Call this last: the hidden columns go to the right of everything."""
    left = page.width + 2
    checks, alphabet = _checks_of_cells(reading, results, f"${letters(left)}$1")
    checks += _differs([*_new_tables(reading.grid.with_values(results.values)), *_new_sheets(source, reading)])
    checks += _differs([each for table in reading.tables.values() for each in _new_rows(table)])
    checks += _differs(list(_same_sheets(reading)))
    cell = next(iter(reading.model.goals.values())).cell
    if objective is not None and cell is not None and not reading.tables:
        # This also notices a changed formula, or a changed number on another sheet, if it moves the objective.
        checks.append(f"--(ABS({quoted(cell.sheet)}!{cell.a1}-({objective:.12E}))>{1e-7 * abs(objective) + 1e-6:.3E})")
    texts = [alphabet, *(as_cells(ledger) if ledger else ())]
    page.cells.setdefault(1, {}).update(enumerate(texts, left))
    for number, check in enumerate(checks, 2):
        page.cells.setdefault(number, {})[left] = Formula(f"IFERROR({check},1)", 0.0)
    page.hidden = Box(1, left, len(checks) + 1, left + len(texts) - 1)
    total = f"SUM({letters(left)}2:{letters(left)}{len(checks) + 2})"
    page.cells[row][1] = Formula(f'IF({total}=0,"{CURRENT}","{STALE}")', CURRENT)
    page.highlights.append(Highlight(Box(row, 1, row, 1), STALE, BAD))


def _new_headers(reading: Reading) -> Iterator[Sum]:
    """A column that is inserted before column A moves every reference, and so would pass unseen."""
    for table in (table for table in reading.tables.values() if table.frame.box.left == 1):
        grid, top, sheet = table.grid, table.frame.box.top, quoted(table.grid.name)
        filled = grid.at(top, 1) is not None or (top, 1) in grid.formulas
        yield Sum(f"COUNTA(INDEX({sheet}!${top}:${top},1,1):{sheet}!$A${top})", filled)


def _new_rows(table: Table) -> Iterator[Sum]:
    """The rows that the checksums' ranges do not reach.

    A row that is inserted at the edge of a range moves the range and leaves its sum. And the ranges end not far below
    a table, though the table may run on to the sheet's end.
    """
    box, sheet = table.frame.box, quoted(table.grid.name)
    last = max(table.filled_rows(), default=box.top)
    if last < LAST_ROW:
        yield Sum(f"ROWS({sheet}!{Box(box.top, box.left, last + 1, box.left).absolute})", last + 2 - box.top)
    if last + _BELOW < box.bottom:
        # An export may leave empty text in cells, which COUNTA would count.
        below = f"{sheet}!{box._replace(top=last + _BELOW).absolute}"
        yield Sum(f'COUNT({below})+COUNTIF({below},"?*")', 0)


def _same_sheets(reading: Reading) -> Iterator[Sum]:
    """References follow a sheet that is renamed, but the next solve goes by the name. So the two must agree."""
    grids = {table.grid.name: table.grid for table in reading.tables.values() if table.grid.name != reading.model.name}
    for name, grid in grids.items():
        bottom = min(LAST_ROW, max(grid.rows) + _BELOW)
        right = min(LAST_COLUMN, max(max(cells) for cells in grid.rows.values()) + 1)
        # Whole columns, from which the corner is counted, do not move when rows are inserted.
        columns = f"{quoted(name)}!$A:${letters(right)}"
        followed = f"INDEX({columns},1,1):INDEX({columns},{bottom},{right})"
        in_text = quoted(name).replace('"', '""')
        named = f'INDIRECT("{in_text}!{Box(1, 1, bottom, right).a1}")'
        if _errors(grid):
            yield Sum(f'ABS(COUNTA({named})-COUNTA({followed}))+ABS(SUMIF({named},">0")-SUMIF({followed},">0"))', 0)
        else:
            yield Sum(f"SUMPRODUCT(--({named}<>{followed}))", 0)


def _starting(grid: Grid, box: Box, words: Sequence[str]) -> Sum:
    """How many cells start with each of these words."""
    starts = tuple(map(str.lower, words))
    texts = [
        v.lower()
        for r, cells in grid.rows.items()
        for c, v in cells.items()
        if isinstance(v, str) and v.lower().startswith(starts) and box.holds(r, c)
    ]
    patterns = ",".join(f'"{word}*"' for word in words)
    total = sum(text.startswith(word) for word in starts for text in texts)
    return Sum(f"SUMPRODUCT(COUNTIF({quoted(grid.name)}!{box.absolute},{{{patterns}}}))", total)


def _new_tables(grid: Grid) -> Iterator[Sum]:
    """A table that is added anywhere on the plan's sheet adds a cell that starts with a title."""
    bottom = min(LAST_ROW, max(grid.rows, default=1) + _BELOW)
    right = min(LAST_COLUMN, max((max(cells) for cells in grid.rows.values()), default=1) + 30)
    yield _starting(grid, Box(1, 1, bottom, right), [title for kind in KINDS for title in kind.titles.split("|")])


def _new_sheets(source: Source, reading: Reading) -> Iterator[Sum]:
    """A table that the plan lacks would be read from a sheet of its name."""
    sheets = {name.lower(): name for name in source.tab_names}
    for kind in (kind for kind in KINDS if kind not in reading.tables):
        for title in kind.sheet_names:
            if (sheet := sheets.get(title.lower())) is None:
                yield Sum(f'''ISREF(INDIRECT("{quoted(title)}!A1"))*1000''', 0)
            elif sheet in source.sheet_names and sheet != reading.model.name:
                yield _starting(source.grid(sheet), Box(1, 1, 50, 50), kind.columns[0].spellings)
