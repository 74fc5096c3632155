"""A sheet that we write, laid out once for both a file and live Excel.

Looks belong to whole rectangles, never to single rows of a table, so that calls into Excel do not grow with rows.
"""

from __future__ import annotations

import datetime as dt
import math
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import Literal, NamedTuple

from gp_xl.model.address import Box

NAVY, GREY, PALE, WHITE = "1F3864", "595959", "EDF1F7", "FFFFFF"
BLUE, ORANGE, GREEN = "2F5597", "ED7D31", "70AD47"
#: A fill and the text colour on it.
GOOD, FAIR, BAD = ("E2F0D9", "256029"), ("FFF2CC", "7F6000"), ("FCE4E4", "A61C1C")
STATUS_COLOURS = (("Met", GOOD), ("Missed", BAD), ("Within tolerance", FAIR))
SERIES = (BLUE, ORANGE, GREEN, "7F7F7F", "FFC000", "5B9BD5")
PERCENT = "0.00%"
ROW_HEIGHT = 15.0
_COLUMNS, _CHART_ROWS, _MOST_RUNS = 9, 16, 24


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


class Highlight(NamedTuple):
    """Colours the cells that equal a text, or reach a number of thousandths. The first that fits a cell wins."""

    box: Box
    test: str | int
    colours: tuple[str, str]

    def fits(self, value: Content) -> bool:
        return (
            value == self.test if isinstance(self.test, str) else isinstance(value, float) and value >= self.test / 1000
        )


@dataclass(frozen=True)
class Chart:
    kind: Literal["bar", "column", "scatter"]
    title: str
    #: The series, each with its name first: down the columns, or along the rows if the labels run across.
    data: Box
    labels: Box
    number: str = "#,##0"
    most: float | None = None
    x_title: str = ""
    y_title: str = ""
    x_number: str = "General"

    @property
    def across(self) -> bool:
        return self.labels.left == self.data.left + 1 and self.labels.bottom < self.data.top

    def least(self, page: Page) -> float | None:
        """Bars start at zero, or their lengths mislead; Excel would not always choose that."""
        values = (page.at(*place) for place in self.data.places())
        return None if self.kind == "scatter" or any(isinstance(v, float) and v < 0 for v in values) else 0.0

    def series(self) -> list[tuple[Box, Box]]:
        """Each series' name and its values."""
        top, left, bottom, right = self.data
        if self.across:
            return [(Box(row, left, row, left), Box(row, left + 1, row, right)) for row in range(top, bottom + 1)]
        return [(Box(top, c, top, c), Box(top + 1, c, bottom, c)) for c in range(left, right + 1)]


def number_format(values: Iterable[Content], exact: bool = False) -> str:
    """As few decimals as show these numbers fairly; with `exact`, enough to tell near ones apart."""
    sizes = [abs(value) for value in values if isinstance(value, float | int) and value and math.isfinite(value)]
    if all(size == round(size) for size in sizes) or min(sizes) >= 1e6:
        return "#,##0"
    if exact and len({round(size, 2) for size in sizes}) < len(set(sizes)):
        return "General"
    return "#,##0." + "0" * (2 if max(sizes) >= 1 else min(10, 3 - math.floor(math.log10(max(sizes)))))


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
    _headers: list[Box] = field(default_factory=list)
    _widths: dict[int, float] = field(default_factory=lambda: {1: 22.0})

    @property
    def width(self) -> int:
        return max(_COLUMNS, *self._widths)

    @property
    def box(self) -> Box:
        return Box(1, 1, self.last_row, self.width)

    @property
    def landscape(self) -> bool:
        return sum(self.widths) > 150

    @property
    def widths(self) -> list[float]:
        """In characters: the names, then one width for all the other columns."""
        others = max([11.0, *(width for column, width in self._widths.items() if column > 1)])
        return [self._widths[1], *[others] * (self.width - 1)]

    def at(self, row: int, column: int) -> Content:
        return self.cells.get(row, {}).get(column)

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
        return found + [(box, 13.5 * lines + 2) for box in self._headers if (lines := self._header_lines(box)) > 1]

    def _header_lines(self, box: Box) -> int:
        widths = self.widths
        return max(len(textwrap.wrap(str(self.at(box.top, c)), int(widths[c - 1]))) for c in range(1, box.right + 1))

    def _add(self, values: Sequence[Content]) -> int:
        self.last_row += 1
        self.cells[self.last_row] = {column: value for column, value in enumerate(values, 1) if value is not None}
        return self.last_row

    def text(self, lines: Sequence[str | Formula], look: Look | None = None) -> Box:
        rows = [self._add([line]) for line in lines]
        box = Box(self.last_row - len(rows) + 1, 1, self.last_row, _COLUMNS)
        if rows:
            self.texts.append(box)
            self.looks.append((box, replace(look or Look(), wrap=True, align="left")))
        return box

    def banner(self, line: str, colours: tuple[str, str] = (PALE, NAVY)) -> None:
        self.text([line], Look(bold=True, size=13, fill=colours[0], colour=colours[1]))

    def heading(self, title: str) -> None:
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
    ) -> Box:
        """Returns the box of its rows. Columns count from 1; `row_formats` gives some of them a format for each row."""
        if title:
            self.heading(title)
        top = self._add(headers) + 1
        for row in rows:
            self._add(row)
        body = Box(top, 1, self.last_row, len(headers))
        self._headers.append(Box(top - 1, 1, top - 1, body.right))
        header = Look(bold=True, colour=WHITE, fill=NAVY, wrap=True, align="right")
        self.looks += [(Box(top - 1, 1, top - 1, 1), replace(header, align="left"))]
        self.looks += [(Box(top - 1, 2, top - 1, body.right), header)] * (body.right > 1)
        runs = [(number, len(list(run))) for number, run in groupby(row_formats[1])] if row_formats else []
        by_row = row_formats[0] if row_formats and len(runs) <= _MOST_RUNS else range(0)
        numbers = {}
        for column in range(1, body.right + 1):
            values = [row[column - 1] for row in rows if column <= len(row)]
            numbers[column] = (formats or {}).get(column) or number_format(values)
            self._fit(column, headers[column - 1], values, numbers[column])
        parts = [(body._replace(bottom=body.bottom - total), Look(ruled=True))]
        parts += [(body._replace(top=body.bottom), Look(ruled=True, bold=True, fill=PALE))] * total
        for part, look in parts if rows else ():
            self.looks.append((part._replace(right=1), replace(look, align="left", number=numbers[1])))
            for number, group in groupby(range(2, body.right + 1), lambda c: None if c in by_row else numbers[c]):
                columns = list(group)
                box = part._replace(left=columns[0], right=columns[-1])
                for each, count in runs if number is None else [(number, box.height)]:
                    self.looks.append(
                        (box._replace(bottom=box.top + count - 1), replace(look, number=each, align="right"))
                    )
                    box = box._replace(top=box.top + count)
        return body

    def _fit(self, column: int, header: str, values: Sequence[Content], number: str) -> None:
        largest = max((abs(value) for value in values if isinstance(value, float | int)), default=0)
        digits = len(f"{largest * (100 if '%' in number else 1):,.0f}") + len(number.partition(".")[2]) + 3
        words = [len(value) * (1 if value.isascii() else 1.6) + 2 for value in values if isinstance(value, str)]
        words += [len(piece) + 3 for piece in header.split()]
        wanted = max(digits, min(max(words, default=0), 46 if column == 1 else 22))
        self._widths[column] = max(self._widths.get(column, 0), wanted)

    def chart_row(self, *charts: Chart) -> None:
        """One chart across the page, or two side by side."""
        if charts:
            top, self.last_row = self.last_row + 2, self.last_row + 1 + _CHART_ROWS
            edges = [(1, _COLUMNS)] if len(charts) == 1 else [(1, 4), (5, _COLUMNS)]
            self.charts += [
                (c, Box(top, left, self.last_row, right)) for c, (left, right) in zip(charts, edges, strict=True)
            ]


def column_of(body: Box, column: int, most: int | None = None, header: bool = False) -> Box:
    """One column of a table's rows, or of its first `most` rows."""
    return Box(body.top - header, column, min(body.bottom, body.top + (most or body.height) - 1), column)
