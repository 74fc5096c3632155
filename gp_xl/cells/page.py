"""A sheet that we write, laid out once for both a file and live Excel.

Looks belong to whole rectangles, never to single rows of a table, so that calls into Excel do not grow with rows.
"""

from __future__ import annotations

import datetime as dt
import math
import textwrap
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import Literal, NamedTuple

from gp_xl.cells.chart import Chart
from gp_xl.model.basics.address import Box, Cell, quoted
from gp_xl.model.results.standing import BEST_FOUND, BEST_POSSIBLE, DEMAND_UNMET

NAVY, GREY, PALE, WHITE = "1F3864", "595959", "EDF1F7", "FFFFFF"
LINK = "0563C1"
#: A fill and the text colour on it.
GOOD, FAIR, BAD = ("E2F0D9", "256029"), ("FFF2CC", "7F6000"), ("FCE4E4", "A61C1C")
STATUS_COLOURS = (
    ("Met", GOOD),
    ("Missed", BAD),
    ("Within tolerance", FAIR),
    (BEST_POSSIBLE, GOOD),
    (BEST_FOUND, FAIR),
    (DEMAND_UNMET, FAIR),
)
PERCENT = "0.00%"
ROW_HEIGHT = 15.0
#: How many columns a page has at least.
COLUMNS = 9
_CHART_ROWS = 15
#: A table whose rows change their number format more often than this gets one format for each column.
_MOST_RUNS = 24
_MOST_LINKS = 5_000
_NUMBER = (float, int)
#: In a list, a column of text is at most this wide, and then wraps.
_WIDEST = 70


class Formula(NamedTuple):
    text: str
    #: What it gives now, for readers that do not calculate.
    value: str | float


Content = str | float | int | bool | dt.datetime | Formula | None


@dataclass(frozen=True)
class Look:
    bold: bool = False
    size: float = 10
    colour: str | None = None
    fill: str | None = None
    number: str = "General"
    align: Literal["left", "center", "right"] | None = None
    wrap: bool = False
    ruled: bool = False
    underline: bool = False


HEADER = Look(bold=True, colour=WHITE, fill=NAVY, wrap=True, align="right")
LINKED = Look(colour=LINK, underline=True, align="right")
#: A table's column of text. Its number format sets it off from a figure to its left.
_TEXT = Look(ruled=True, align="left", number="_W@")


class Linked(NamedTuple):
    """A line of text, and the cell that it is about."""

    text: str
    cell: Cell | None


class Part(NamedTuple):
    """Rows that are best printed on one page. A table has its header row, under which it can be split."""

    top: int
    bottom: int
    header: Box | None = None


class Highlight(NamedTuple):
    """Colours the cells that equal a text, or reach a number of thousandths. The first that fits a cell wins."""

    box: Box
    test: str | int
    colours: tuple[str, str]

    def fits(self, value: Content) -> bool:
        """Whether a cell with this value is coloured."""
        if isinstance(self.test, str):
            return value == self.test
        return isinstance(value, float) and value >= self.test / 1000


def number_format(values: Iterable[Content], exact: bool = False) -> str:
    """As few decimals as show these numbers fairly; with `exact`, enough to tell near ones apart."""
    sizes = [abs(value) for value in values if isinstance(value, float | int) and value and math.isfinite(value)]
    if (
        all(size == round(size) for size in sizes)
        or min(sizes) >= 1e6
        or (not exact and max(sizes) >= 1e4 and min(sizes) >= 10)
    ):
        return "#,##0"
    if exact and len({round(size, 2) for size in sizes}) < len(set(sizes)):
        return "General"
    if max(sizes) < 1:
        return "#,##0." + "0" * min(10, 3 - math.floor(math.log10(max(sizes))))
    return "#,##0." + "0" * (4 if 1e-4 <= min(sizes) < 0.05 and max(sizes) < 1000 else 2)


@dataclass
class Page:
    """Built from the top down. `name` is set when the sheet's place in the workbook is known."""

    suffix: str
    name: str = ""
    cells: dict[int, dict[int, Content]] = field(default_factory=dict)
    looks: list[tuple[Box, Look]] = field(default_factory=list)
    highlights: list[Highlight] = field(default_factory=list)
    #: Charts, and the rows that each stands over.
    charts: list[tuple[Chart, Box]] = field(default_factory=list)
    #: The rows of running text, each merged across the page.
    texts: list[Box] = field(default_factory=list)
    #: Working cells to the right of the page, in hidden columns.
    hidden: Box | None = None
    last_row: int = 0
    headers: list[Box] = field(default_factory=list)
    #: Where each linked cell leads. A cell with no sheet is on this page.
    links: dict[tuple[int, int], Cell] = field(default_factory=dict)
    #: The rows at which the page's sections start, by a word for each.
    sections: dict[str, int] = field(default_factory=dict)
    parts: list[Part] = field(default_factory=list)
    #: The rows that start a printed page; and the copies of a header row there.
    breaks: list[int] = field(default_factory=list)
    repeats: list[Box] = field(default_factory=list)
    #: The one table, with its header row, that is frozen, filtered and headed on every printed page.
    listing: Box | None = None
    #: The rows of a list whose text wraps, and how many lines they have.
    _wrapped: list[tuple[Box, int]] = field(default_factory=list)
    _widths: dict[int, float] = field(default_factory=lambda: {1: 22.0})

    @property
    def width(self) -> int:
        """How many columns are shown."""
        return max([COLUMNS, *self._widths])

    @property
    def box(self) -> Box:
        """All that is shown, and printed."""
        return Box(1, 1, self.last_row, self.width)

    @property
    def landscape(self) -> bool:
        """Whether it is too wide to print upright."""
        return sum(self.widths) > 150

    @property
    def widths(self) -> list[float]:
        """In characters. A list's columns each have their own; tables share one for all but their names."""
        if self.listing is not None:
            return [max(self._widths.get(column, 0), 9.0) for column in range(1, self.width + 1)]
        others = max([11.0, *(width for column, width in self._widths.items() if column > 1)])
        return [self._widths[1], *[others] * (self.width - 1)]

    def at(self, row: int, column: int) -> Content:
        return self.cells.get(row, {}).get(column)

    def address(self, cell: Cell) -> str:
        """Where a link leads, with its sheet."""
        return f"{quoted(cell.sheet or self.name)}!{cell.a1}"

    def heights(self) -> list[tuple[Box, float]]:
        """Excel does not fit merged text by itself, so its lines are counted here."""
        found = []
        sizes = {box.top: look.size for box, look in self.looks}
        for box in self.texts:
            per_line = 1.05 * sum(self.widths[: box.right]) * 10 / sizes[box.top] / (1.1 if sizes[box.top] > 10 else 1)
            lengths = [
                len(str(text)) for row in range(box.top, box.bottom + 1) if isinstance(text := self.at(row, 1), str)
            ]
            lines = math.ceil(max(lengths, default=1) / per_line)
            found.append((box, min(400.0, lines * 1.35 * sizes[box.top] + (10 if sizes[box.top] > 10 else 2))))
        wrapped = [*self._wrapped, *((box, self._header_lines(box)) for box in self.headers)]
        return found + [(box, 13.5 * lines + 2) for box, lines in wrapped if lines > 1]

    def _header_lines(self, box: Box) -> int:
        """How many lines the longest header of a row wraps to."""
        widths = self.widths
        return max(len(textwrap.wrap(str(self.at(box.top, c)), int(widths[c - 1]))) for c in range(1, box.right + 1))

    def _add(self, values: Sequence[Content]) -> int:
        """Add a row at the foot, and return its number."""
        self.last_row += 1
        self.cells[self.last_row] = {column: value for column, value in enumerate(values, 1) if value is not None}
        return self.last_row

    def text(self, lines: Sequence[str | Linked], look: Look | None = None) -> Box:
        """A line that is about a cell has a link to it at its right."""
        linked = [line if isinstance(line, Linked) else Linked(line, None) for line in lines]
        rows = [self._add([line.text]) for line in linked]
        right = COLUMNS - 1 if any(line.cell for line in linked) else COLUMNS
        box = Box(self.last_row - len(rows) + 1, 1, self.last_row, right)
        if rows:
            self.texts.append(box)
            self.looks.append((box, replace(look or Look(), wrap=True, align="left")))
            self.parts += [Part(row, row) for row in rows]
        if box.right < COLUMNS:
            self.link(box._replace(left=COLUMNS, right=COLUMNS), [line.cell for line in linked], (look or Look()).fill)
        return box

    def link(self, box: Box, cells: Sequence[Cell | None], fill: str | None = None, ruled: bool = False) -> None:
        """Make these cells lead to those. One that is empty shows the address."""
        self.looks.append((box, replace(LINKED, fill=fill, ruled=ruled)))
        for (row, column), cell in zip(box.places(), cells, strict=False):
            if cell is not None:
                self.cells.setdefault(row, {}).setdefault(column, f"Go to {cell.a1}")
                if len(self.links) < _MOST_LINKS:
                    self.links[row, column] = cell

    def link_row(self, label: str, cells: Sequence[Cell], fill: str | None = None) -> None:
        """A row of further links."""
        if cells:
            row = self._add([label])
            self.looks.append((Box(row, 1, row, 1), Look(colour=GREY, fill=fill)))
            self.link(Box(row, 2, row, COLUMNS), cells, fill)
            self.parts.append(Part(row, row))

    def section(self, word: str) -> None:
        """The next heading is the place for a link of this name."""
        self.sections[word] = self.last_row + 2

    def banner(self, line: str, colours: tuple[str, str] = (PALE, NAVY)) -> None:
        """A line of large text on a fill."""
        self.text([line], Look(bold=True, size=13, fill=colours[0], colour=colours[1]))

    def heading(self, title: str) -> None:
        """A title, after an empty row."""
        self.last_row += 1
        row = self._add([title])
        self.looks.append((Box(row, 1, row, 1), Look(bold=True, size=12, colour=NAVY)))

    def table(
        self,
        title: str,
        headers: Sequence[str],
        rows: Sequence[Sequence[Content]],
        formats: dict[int, str] | None = None,
        row_formats: tuple[range, Sequence[str]] | None = None,
        total: bool = False,
        runs_on: bool = False,
    ) -> Box:
        """Returns the box of its rows. Columns count from 1; `row_formats` gives some of them a format for each row.

        With `runs_on`, the last column is not widened for its text if there is an empty one beside it.
        """
        if title:
            self.heading(title)
        elif self.parts and self.parts[-1].header and self.parts[-1].bottom == self.last_row:
            self.last_row += 1
        top = self._add(headers) + 1
        for row in rows:
            self._add(row)
        body = Box(top, 1, self.last_row, len(headers))
        self.headers.append(Box(top - 1, 1, top - 1, body.right))
        self.looks += header_looks(self.headers[-1])
        self.parts.append(Part(top - 1, body.bottom, self.headers[-1]))
        numbers = {}
        for column in range(1, body.right + 1):
            values = {row[column - 1] for row in rows if column <= len(row)}
            numbers[column] = (formats or {}).get(column) or number_format(values)
            has_room = runs_on and column == body.right < COLUMNS
            self._fit(column, headers[column - 1], () if has_room else values, numbers[column])
        if rows and total:
            self._dress(body._replace(bottom=body.bottom - 1), Look(ruled=True), numbers, row_formats)
            self._dress(body._replace(top=body.bottom), Look(ruled=True, bold=True, fill=PALE), numbers, row_formats)
        elif rows:
            self._dress(body, Look(ruled=True), numbers, row_formats)
        return body

    def to_the_left(self, body: Box, columns: Iterable[int]) -> None:
        """Set these columns of a table as text, which may then run on into empty cells."""
        for column in columns:
            self._dress_columns(column_of(body, column), _TEXT)

    def list_of(self, columns: Mapping[str, Sequence[Content]], formats: Mapping[str, str]) -> Box:
        """The page's one table, to filter and print, from columns by header. Returns the box of its rows."""
        self.last_row += 1
        top = self._add(list(columns)) + 1
        numbers = range(1, len(columns) + 1)
        # A blank is kept as None, since a long list has too many cells to test each.
        rows = (dict(zip(numbers, row, strict=True)) for row in zip(*columns.values(), strict=True))
        self.cells.update(enumerate(rows, top))
        self.last_row = max(self.cells)
        body = Box(top, 1, self.last_row, len(columns))
        self.listing = body._replace(top=top - 1)
        self.headers.append(Box(top - 1, 1, top - 1, body.right))
        self.looks += header_looks(self.headers[-1])
        self._widths.clear()
        looks = []
        for column, (header, cells) in enumerate(columns.items(), 1):
            values = set(cells)
            number = formats.get(header) or number_format(values)
            # The filter's button takes some of the header's room.
            self._widths[column] = max(len(header) + 5, _width(values, number, _WIDEST) + 2)
            is_text = column > 1 and str in map(type, values)
            if is_text and self._widths[column] > _WIDEST:
                looks.append(replace(_TEXT, wrap=True))
                self._make_room(column_of(body, column), cells)
                continue
            looks.append(_TEXT if is_text else Look(ruled=True, number=number, align="right" if column > 1 else "left"))
        for look, run in groupby(numbers, lambda column: looks[column - 1]):
            alike = list(run)
            self._dress_columns(body._replace(left=alike[0], right=alike[-1]), look)
        return body

    def _make_room(self, column: Box, cells: Sequence[Content]) -> None:
        """One height for all the rows from the first text that wraps to the last, so that it takes one call."""
        lines = {text: len(textwrap.wrap(text, _WIDEST + 8)) for text in set(cells) if isinstance(text, str)}
        rows = [row for row, text in enumerate(cells, column.top) if isinstance(text, str) and lines[text] > 1]
        if rows:
            self._wrapped.append((column._replace(top=rows[0], bottom=rows[-1]), min(max(lines.values()), 8)))

    def _dress_columns(self, cells: Box, look: Look) -> None:
        """Some whole columns of a table's rows. Over text, their headers stand to the left too."""
        if look.number == _TEXT.number:
            header = cells._replace(top=cells.top - 1, bottom=cells.top - 1)
            self.looks.append((header, replace(HEADER, align="left", number=_TEXT.number)))
        self.looks.append((cells, look))

    def paint(self, cells: Box, colours: tuple[str, str]) -> None:
        """Colour some cells of a list's column of text. Unlike a highlight, it costs nothing for each row."""
        self.looks.append((cells, replace(_TEXT, fill=colours[0], colour=colours[1])))

    def _dress(
        self, rows: Box, look: Look, numbers: dict[int, str], row_formats: tuple[range, Sequence[str]] | None
    ) -> None:
        """Give a table's rows a look, in as few boxes as their number formats allow. `numbers` are by column."""
        by_row, formats = row_formats or (range(0), ())
        runs = [(number, len(list(run))) for number, run in groupby(formats)]
        if len(runs) > _MOST_RUNS:
            by_row = range(0)
        self.looks.append((rows._replace(right=1), replace(look, align="left", number=numbers[1])))
        for number, group in groupby(range(2, rows.right + 1), lambda c: None if c in by_row else numbers[c]):
            columns = list(group)
            top = rows.top
            for each, height in runs if number is None else [(number, rows.height)]:
                box = Box(top, columns[0], top + height - 1, columns[-1])
                self.looks.append((box, replace(look, number=each, align="right")))
                top += height

    def _fit(self, column: int, header: str, values: Collection[Content], number: str) -> None:
        """Widen a column for its header and its values, as they show in the format `number`."""
        most = 40 if column == 1 else 22
        words = max((len(piece) + 3 for piece in header.split()), default=0)
        wanted = max(_width(values, number, most), min(words, most))
        self._widths[column] = max(self._widths.get(column, 0), wanted)

    def chart_row(self, *charts: Chart) -> None:
        """One chart across the page, or two side by side."""
        if charts:
            top = self.last_row + 2
            self.last_row += 1 + _CHART_ROWS
            self.parts.append(Part(top, self.last_row))
            edges = [(1, COLUMNS)] if len(charts) == 1 else [(1, 4), (5, COLUMNS)]
            self.charts += [
                (c, Box(top, left, self.last_row, right)) for c, (left, right) in zip(charts, edges, strict=True)
            ]


def _width(values: Collection[Content], number: str, most: float) -> float:
    """How many characters these need, in the format `number`. Only text may be cut off, at `most`."""
    largest = max([abs(value) for value in values if isinstance(value, _NUMBER)], default=0)
    decimals = len(number.partition(";")[0].partition(".")[2])
    digits = len(f"{largest * (100 if '%' in number else 1):,.0f}") + decimals + 3
    words = [len(value) * (0.9 if value.isascii() else 1.6) + 2 for value in values if isinstance(value, str)]
    return max(digits, min(max(words, default=0), most))


def header_looks(row: Box) -> list[tuple[Box, Look]]:
    """The first header stands to the left, over names, and the others to the right, over numbers."""
    looks = [(row._replace(right=1), replace(HEADER, align="left"))]
    if row.right > 1:
        looks.append((row._replace(left=2), HEADER))
    return looks


def column_of(body: Box, column: int, most: int | None = None, header: bool = False) -> Box:
    """One column of a table's rows, or of its first `most` rows."""
    top = body.top - 1 if header else body.top
    return Box(top, column, min(body.bottom, body.top + (most or body.height) - 1), column)
