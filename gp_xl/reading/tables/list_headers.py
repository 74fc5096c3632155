"""Find a pasted list's row of headers, whatever system's words it has."""

from __future__ import annotations

from gp_xl.cells.grid import Grid
from gp_xl.model.basics.address import LAST_ROW, Box
from gp_xl.model.format.columns import LANES, RECIPES, TITLES
from gp_xl.model.format.declarations import TableKind
from gp_xl.reading.calendar.labels import COUNT, label_of
from gp_xl.reading.lists.vocabulary import COMPONENT, DATED_ROLES, FROM, MONEY, NAME, PRODUCT, UNUSED, read_header
from gp_xl.reading.tables.vocabulary import word

#: A report may have this many rows of titles and filters above its headers.
_PREAMBLE = 30
#: How many empty columns may stand between two headers.
SPACERS = 3


def _meanings(kind: TableKind, grid: Grid, box: Box) -> list[str]:
    """What each header is known to mean in such a list. One that names a period counts as known."""
    if kind.role is None:
        raise ValueError(f"{kind.title} is no kind of list.")
    found = []
    for column in range(box.left, box.right + 1):
        value, text = grid.at(box.top, column), grid.text(box.top, column)
        meaning = read_header(text, kind.role).known.meaning if text and isinstance(value, str) else ""
        label = None if meaning else label_of(value)
        found.append(meaning or ("a period" if label and (label.kind != COUNT or isinstance(value, str)) else ""))
    return found


def heads_a_list(kind: TableKind, grid: Grid, box: Box, under_lone_title: bool = False) -> bool:
    """A list's title is an everyday word, so it counts only over a header for items; or, alone, over any headers."""
    values = [grid.at(box.top, column) for column in range(box.left, box.right + 1)]
    may_have_numbers = kind.role in DATED_ROLES or (kind is LANES and _is_a_corner(grid, box))
    if values[0] is None and not isinstance(grid.at(box.top + 1, box.left + 1), float):
        return False  # Years, above a row of headers.
    if box.width < 2 or (not may_have_numbers and any(isinstance(value, float) for value in values)):
        return False
    meanings = _meanings(kind, grid, box)
    if {NAME, PRODUCT, COMPONENT, FROM} & set(meanings) or word(grid.text(box.top, box.left)) == "row labels":
        return True
    has_rows = any(isinstance(grid.at(box.top + n, c), float) for n in (1, 2) for c in range(box.left, box.right + 1))
    are_headers = all(
        isinstance(value, str) or meaning or value is None for value, meaning in zip(values, meanings, strict=True)
    )
    return under_lone_title and has_rows and are_headers


def _is_a_corner(grid: Grid, box: Box) -> bool:
    """Whether a row begins as a grid of lanes does, whose customers may then be numbers."""
    return read_header(grid.text(box.top, box.left), "lanes").known.meaning == FROM


def has_recipes_headers(grid: Grid, box: Box) -> bool:
    """A bill of materials is Recipes if it has their headers, and else a list or a grid."""
    words = [word(grid.text(box.top, column)) for column in range(box.left, box.right + 1)]
    return {"Recipe", "Role"} <= {RECIPES.headers.get(each) for each in words} or (
        "role" in words and not {"product", "parent"} & set(words)
    )


def whole_row(grid: Grid, row: int) -> Box:
    """A row's first run of filled cells, over narrow gaps, up to what seems to be another table."""
    columns = sorted(column for column in grid.row(row) if grid.text(row, column))
    right = columns[0]
    seen = {word(grid.text(row, columns[0]))}
    for column in columns[1:]:
        text = word(grid.text(row, column))
        if column > right + 1 and (column > right + 1 + SPACERS or text in seen or _starts_a_table(grid, row, column)):
            break
        right = column
        seen.add(text)
    # A grid's names may have no header.
    has_blank_corner = isinstance(grid.at(row + 1, columns[0] - 1), str) and label_of(grid.at(row, columns[0]))
    return Box(row, columns[0] - 1 if has_blank_corner else columns[0], LAST_ROW, right)


def _starts_a_table(grid: Grid, row: int, column: int) -> bool:
    """Whether a header after a gap is a pivot table's, has a title over it, or has nothing under it."""
    is_pivot = word(grid.text(row, column)) == "row labels"
    return is_pivot or word(grid.text(row - 1, column)) in TITLES or not grid.row(row + 1).keys() - range(column)


def list_header(kind: TableKind, grid: Grid) -> Box | None:
    """The row of headers of a sheet that holds a list: the first with the most that are known, or else the widest."""
    scores: dict[Box, tuple[int, int]] = {}
    for row in sorted(grid.rows)[:_PREAMBLE]:
        if not any(grid.text(row, column) for column in grid.row(row)):
            continue
        box = whole_row(grid, row)
        if kind is LANES and isinstance(grid.at(row + 1, box.left - 1), str):
            box = box._replace(left=box.left - 1)  # A grid with a blank corner.
        above = TITLES.get(word(grid.text(row - 1, box.left)))
        if above is not None and not (above.pasted or above is RECIPES) and len(grid.row(row - 1)) < box.width:
            continue
        meanings = [each for each in _meanings(kind, grid, box) if each]
        if heads_a_list(kind, grid, box, under_lone_title=True) and not _is_data(grid, box, meanings):
            scores[box] = (sum(each not in (MONEY, UNUSED) for each in meanings), box.width)
    return max(scores, key=scores.__getitem__, default=None)


def _is_data(grid: Grid, box: Box, meanings: list[str]) -> bool:
    """A line may well have a Type of `Item` and a date. Headers have numbers only as the names of periods."""
    numbers = sum(isinstance(grid.at(box.top, column), float) for column in range(box.left, box.right + 1))
    return numbers > 0 and (len(meanings) + numbers < box.width - 1 or not {NAME, PRODUCT, FROM} & set(meanings))
