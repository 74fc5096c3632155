"""Find the tables on a sheet: a title, a header row under it, then rows down to the next title."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace

from gp_xl.cells.grid import Grid
from gp_xl.cells.table import Frame
from gp_xl.model.basics.address import LAST_ROW, Box, Cell
from gp_xl.model.basics.errors import Notes
from gp_xl.model.basics.words import closest, quote
from gp_xl.model.format.columns import BILL, COLUMNS, GOALS, KINDS, LANES, PERIODS, RECIPES, TITLES
from gp_xl.model.format.declarations import TableKind
from gp_xl.reading.lists.vocabulary import DATED_ROLES
from gp_xl.reading.tables import numbers
from gp_xl.reading.tables.list_headers import SPACERS, has_recipes_headers, heads_a_list, list_header
from gp_xl.reading.tables.strangers import first_stranger
from gp_xl.reading.tables.summaries import shape
from gp_xl.reading.tables.vocabulary import word

#: How many rows of notes or blanks may stand between a title and its headers.
_GAP = 2
#: The header by which each kind of table is known when it has no title.
_NAME_HEADERS = {
    word(kind.name): kind for kind in KINDS if kind not in (PERIODS, COLUMNS) and not kind.pasted and kind.since < 3
}
_NAME_HEADERS["field"] = PERIODS


@dataclass
class Found:
    """All the tables of one sheet."""

    frames: dict[TableKind, Frame] = field(default_factory=dict)
    #: Second tables of a kind, and header rows that have no title.
    twins: list[Frame] = field(default_factory=list)
    untitled: list[Frame] = field(default_factory=list)
    #: The tables of no known kind that stand under a known one: their titles, or first headers.
    unknown: list[Cell] = field(default_factory=list)


def _known(kind: TableKind, grid: Grid, box: Box) -> list[str]:
    """The proper names of those headers in a row that this kind of table has."""
    headers = (kind.headers.get(word(grid.text(box.top, column))) for column in range(box.left, box.right + 1))
    return [header for header in headers if header is not None]


def _run(grid: Grid, row: int, column: int, stops: set[int]) -> Box:
    """The unbroken run of filled cells around one. A column in `stops` starts another table."""
    left = right = column
    while grid.text(row, right + 1) and right + 1 not in stops:
        right += 1
    while grid.text(row, left - 1) and not any(stop < left and _joined(grid, row, stop, left) for stop in stops):
        left -= 1
    return Box(row, left, LAST_ROW, right)


def _over_spacers(grid: Grid, box: Box) -> Box:
    """Periods go on past a few empty columns, if what follows is named as they are."""
    shapes = {shape(grid.at(box.top, column)) for column in range(box.left + 1, box.right + 1)}
    ahead = next((c for c in range(box.right + 2, box.right + 2 + SPACERS) if grid.text(box.top, c)), None)
    if ahead is None:
        return box
    text = word(grid.text(box.top, ahead))
    own_table = text in TITLES or any(text in kind.headers for kind in KINDS)
    run = _run(grid, box.top, ahead, set())
    # Among plain words, only figures under it tell a period from a remark.
    like = {shape(grid.at(box.top, c)) for c in range(ahead, run.right + 1)} & (shapes - {"word"})
    figures = isinstance(grid.at(box.top + 1, ahead), float)
    first = isinstance(grid.at(box.top + 1, ahead), str) and not numbers.is_number(grid.text(box.top + 1, ahead))
    if own_table or first or not (like or figures or shape(grid.at(box.top, ahead)) == "month"):
        return box
    return _over_spacers(grid, box._replace(right=run.right))


def _joined(grid: Grid, row: int, first: int, last: int) -> bool:
    """Whether a row has no empty cell from `first` up to `last`."""
    return all(grid.text(row, column) for column in range(first, last))


def _alone(grid: Grid, row: int, column: int, stops: Collection[int] = ()) -> bool:
    """Whether a cell has no neighbour in its row, other than the titles in `stops`."""
    return not any(grid.text(row, beside) for beside in (column - 1, column + 1) if beside not in stops)


def _wordy(kind: TableKind, grid: Grid, box: Box) -> bool:
    """Whether a row could be headers. Only periods are commonly named by numbers."""
    return kind is PERIODS or not any(isinstance(grid.at(box.top, c), float) for c in range(box.left, box.right + 1))


def _headers_under(kind: TableKind, grid: Grid, row: int, column: int, stops: set[int]) -> Box | None:
    """The header row that makes this cell a title, and not just a name such as an account called Materials."""
    alone = _alone(grid, row, column, stops)
    set_apart = not grid.text(row - 1, column)
    for below in range(row + 1, row + 2 + _GAP):
        if not (text := grid.text(below, column)):
            if kind is LANES and alone and grid.text(below, column + 1) and grid.text(below + 1, column):
                return _run(grid, below, column + 1, stops)._replace(left=column)  # A grid with a blank corner.
            continue
        box = _run(grid, below, column, stops)
        meant = _meant(kind, grid.text(row, column), grid, box)
        if meant.pasted and box.width > 1:
            return box if (alone or set_apart) and heads_a_list(meant, grid, box, alone and set_apart) else None
        known = _known(kind, grid, box)
        if box.width == 1 and word(text) in TITLES and (below > row + 1 or _known_below(TITLES[word(text)], grid, box)):
            return None  # This cell was a heading, and that one is the title.
        if not alone:
            return box if kind.name in known and len(known) >= min(2, box.width) and _wordy(kind, grid, box) else None
        if not kind.pasted and (kind.name in known or len(known) >= 2):
            return box
        if box.width > 1:
            # Headers that are all misspelt must be reported, not passed over.
            proper = word(grid.text(row, column)) == word(kind.title) and set_apart
            return box if proper and _wordy(kind, grid, box) and (known or kind not in (GOALS, COLUMNS)) else None
    return None


def _meant(kind: TableKind, title: str, grid: Grid, box: Box) -> TableKind:
    """Recipes and a bill of materials share some titles."""
    if kind is RECIPES and word(title) in map(word, BILL.titles.split("|")) and not has_recipes_headers(grid, box):
        return BILL
    return kind


def _known_below(kind: TableKind, grid: Grid, box: Box) -> bool:
    """Whether the row under a cell has the first header of this kind of table."""
    return kind.name in _known(kind, grid, _run(grid, box.top + 1, box.left, set()))


def find_tables(grid: Grid, named: TableKind | None = None) -> Found:
    """`named` is the kind of table that the sheet is named after, or is said to hold, which then needs no title."""
    own = _own_list(grid, named)
    frames, untitled = _headed(grid, named, own)
    spills = [Box(r, c, r, c + 5) for (r, c), text in grid.formulas.items() if "GP_PLAN(" in text.upper()]
    fences = [Box(frame.title.row, frame.box.left, frame.box.top, frame.box.right) for frame in (*frames, *untitled)]
    fences = sorted(fences + spills)
    found = Found(
        untitled=[f for f in untitled if not any(spill.holds(f.title.row, f.title.column) for spill in spills)]
    )
    for frame in frames:
        later = fences[bisect_right(fences, frame.box.top, key=lambda box: box.top) :]
        end = next((box.top for box in later if box.left <= frame.box.right and box.right >= frame.box.left), None)
        frame = replace(frame, box=frame.box._replace(bottom=end - 1 if end else LAST_ROW))
        if frame.kind is not COLUMNS and (stranger := first_stranger(frame)) is not None:
            found.unknown.append(stranger)
            frame = replace(frame, box=frame.box._replace(bottom=stranger.row - 1))
        if found.frames.setdefault(frame.kind, frame) is not frame:
            found.twins.append(frame)
    return found


def _own_list(grid: Grid, named: TableKind | None) -> Frame | None:
    """The list that a sheet is named after. A title above it has the last word on its kind."""
    kind = BILL if named is RECIPES and word(grid.name) in map(word, BILL.sheet_names) else named
    box = list_header(kind, grid) if kind is not None and kind.pasted else None
    if kind is None or box is None or (kind is BILL and has_recipes_headers(grid, box)):
        return None
    for row in range(box.top - 1, 0, -1):
        for column in (column for column in grid.row(row) if box.left <= column <= box.right):
            titled = TITLES.get(word(grid.text(row, column)))
            if titled is not None and _alone(grid, row, column):
                meant = _meant(titled, grid.text(row, column), grid, box)
                return Frame(meant, grid, grid.cell(row, column), box) if meant.pasted else None
    return Frame(kind, grid, grid.cell(box.top, box.left), box)


def _headed(grid: Grid, named: TableKind | None, own: Frame | None) -> tuple[list[Frame], list[Frame]]:
    """Each row of headers: those that have a title or need none, and those that lack one."""
    frames = [own] if own else []
    untitled: list[Frame] = []
    taken: dict[int, list[Box]] = {own.box.top: [own.box], own.title.row: [own.box._replace(top=1)]} if own else {}
    for row in sorted(grid.rows):
        words = _words(grid, row, own)
        titles = {column: TITLES[text] for column, text in words.items() if text in TITLES}
        for column in sorted(words):
            if any(box.holds(row, column) for box in taken.get(row, ())):
                continue
            if column in titles and (box := _headers_under(titles[column], grid, row, column, set(titles) - {column})):
                frame = _frame(_meant(titles[column], words[column], grid, box), grid, grid.cell(row, column), box)
                frames.append(frame)
            elif kind := _untitled_kind(grid, row, column, words[column], named):
                box = _run(grid, row, column, set())
                frame = _frame(kind, grid, grid.cell(row, box.left), box)
                if kind is named and not any(other.kind is kind for other in frames):
                    frames.append(frame)
                elif not _repeats(frame, frames):
                    untitled.append(frame)
            else:
                continue
            for number in _rows_of_columns(frame) if frame.kind is COLUMNS else [frame.box.top]:
                taken.setdefault(number, []).append(frame.box)
    return frames, untitled


def _rows_of_columns(frame: Frame) -> Iterator[int]:
    """The Columns table is full of titles and headers that are none. It ends only at a title that stands alone."""
    grid, box = frame.grid, frame.box
    for row in sorted(row for row in grid.rows if row >= box.top):
        texts = [grid.text(row, column) for column in grid.row(row) if box.left <= column <= box.right]
        if len(texts) == 1 and word(texts[0]) in TITLES:
            return
        yield row


def _words(grid: Grid, row: int, own: Frame | None) -> dict[int, str]:
    """A row's cells that might be titles or headers. A list's own lines have none, and may be many."""
    cells = grid.rows[row]
    columns: Collection[int] = cells
    if own is not None and row > own.box.top and len(cells) > 2:
        inside = [column for column in cells if own.box.left <= column <= own.box.right]
        if any(isinstance(cells[column], float) for column in inside):
            columns = cells.keys() - inside
    return {column: word(text) for column in columns if isinstance(text := cells[column], str) and len(text) < 60}


def _frame(kind: TableKind, grid: Grid, title: Cell, box: Box) -> Frame:
    """A table's frame. One with a column for each period may run on over spacers."""
    return Frame(kind, grid, title, _over_spacers(grid, box) if kind is PERIODS or kind.role in DATED_ROLES else box)


def _untitled_kind(grid: Grid, row: int, column: int, text: str, named: TableKind | None) -> TableKind | None:
    """The kind of table whose header row this cell seems to be part of."""
    on_its_sheet = named is not None and not named.pasted and named.headers.get(text) == named.name
    kind = named if on_its_sheet else _NAME_HEADERS.get(text)
    if kind is None:
        return None
    box = _run(grid, row, column, set())
    known = set(_known(kind, grid, box))
    if on_its_sheet and (len(known) >= 2 or text == word(kind.name) != "name"):
        return kind
    if kind.name not in known or not _wordy(kind, grid, box):
        return None
    misspelt_title = _alone(grid, row - 1, column) and closest(grid.text(row - 1, column), [kind.title])
    return kind if misspelt_title or (len(known) >= 2 and known >= set(kind.required)) else None


def _repeats(header: Frame, frames: list[Frame]) -> bool:
    """Whether it is just a table's own header row again, as at the top of a new page."""
    above = [frame for frame in frames if frame.box.left <= header.box.left <= frame.box.right]
    grid, box = header.grid, header.box
    return bool(above) and all(
        word(grid.text(box.top, column)) in ("", word(grid.text(above[-1].box.top, column)))
        for column in range(above[-1].box.left, above[-1].box.right + 1)
    )


def report_strays(found: Found, have: set[TableKind], notes: Notes) -> None:
    """Speak up about anything that looks like a table and was not read."""
    for frame in found.twins:
        first = found.frames[frame.kind].title.a1
        notes.error(frame.title, f"This is a second {frame.kind.title} table. Move its rows to the one at {first}.")
    for frame in found.untitled:
        cell, problem = untitled_problem(frame)
        inputs = set(_known(frame.kind, frame.grid, frame.box)) & set(frame.kind.input_headers[1:])
        if frame.kind in have or not (inputs or cell != frame.title):
            notes.warn(
                frame.title, "These headers have no table title above them, so the rows under them are left out."
            )
        else:
            notes.error(cell, problem)


def untitled_problem(frame: Frame) -> tuple[Cell, str]:
    """What to say of headers with no title, and where: at a misspelt title if there is one."""
    row, column, title = frame.title.row - 1, frame.title.column, frame.kind.title
    if closest(typed := frame.grid.text(row, column), [title]):
        return frame.grid.cell(row, column), f"{quote(typed)} is not a table's title; did you mean {title}?"
    return frame.title, f"These look like the headers of a {title} table. Type {title} in the cell above them."
