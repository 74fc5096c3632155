"""Finish a page: links to its sections, and page breaks that part no table from its header."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace

from gp_xl.cells.page import COLUMNS, GREY, ROW_HEIGHT, Look, Page, Part
from gp_xl.model.address import Box, Cell

#: From this many rows, a page has links to its sections.
_LONG = 45
#: The printable width in points, and the height as a share of that: the lesser of A4's and Letter's, and a little less.
_PORTRAIT, _LANDSCAPE = (540, 1.24), (770, 0.62)


def _insert_rows(page: Page, before: Sequence[int]) -> None:
    """Open an empty row before each of these. A box that spans one grows."""

    def row(old: int) -> int:
        return old + bisect_right(before, old)

    def box(old: Box) -> Box:
        return old._replace(top=row(old.top), bottom=row(old.bottom))

    page.cells = {row(number): cells for number, cells in page.cells.items()}
    page.looks = [(box(where), look) for where, look in page.looks]
    page.highlights = [rule._replace(box=box(rule.box)) for rule in page.highlights]
    page.charts = [(replace(c, data=box(c.data), labels=box(c.labels)), box(where)) for c, where in page.charts]
    page.texts, page.headers = list(map(box, page.texts)), list(map(box, page.headers))
    page.links = {(row(r), c): to if to.sheet else to._replace(row=row(to.row)) for (r, c), to in page.links.items()}
    page.sections = {word: row(number) for word, number in page.sections.items()}
    page.parts = [Part(row(top), row(bottom), header and box(header)) for top, bottom, header in page.parts]
    page.last_row = row(page.last_row)


def add_contents(page: Page, at: int, others: dict[str, Cell]) -> None:
    """Before the row `at`. `others` are places on other sheets."""
    used = sorted({word for word, row in page.sections.items() if row in page.cells} if page.last_row >= _LONG else ())
    # A section with nothing in it has the row of the next.
    words = {row: word for word, row in page.sections.items() if word in used}.values()
    _insert_rows(page, [at] * (count := -(-(len(words) + len(others)) // (COLUMNS - 1))))
    places = list(({word: Cell("", page.sections[word], 1) for word in words} | others).items())
    for number in range(count):
        row, line = at + number, places[number * (COLUMNS - 1) : (number + 1) * (COLUMNS - 1)]
        page.cells[row] = dict(enumerate([None if number else "Go to", *(word for word, _ in line)], 1))
        page.looks.append((Box(row, 1, row, 1), Look(colour=GREY)))
        page.link(Box(row, 2, row, 1 + len(line)), [cell for _, cell in line])


def paginate(page: Page) -> None:
    width, shape = _LANDSCAPE if page.landscape else _PORTRAIT
    room = shape * max(width, 0.75 * sum(7 * each + 5 for each in page.widths))
    tall = {row: height for box, height in page.heights() for row in range(box.top, box.bottom + 1)}
    charted = {chart.data.bottom for chart, _ in page.charts}
    #: Each row that starts a page, and the header to repeat above it.
    starts: list[tuple[int, Box | None]] = []
    used, done = 0.0, 0
    for top, bottom, header in page.parts:
        # A heading goes with what follows it.
        heights = {row: tall.get(row, ROW_HEIGHT) for row in range(done + 1, bottom + 1)}
        splits = header is not None and sum(heights.values()) > 0.6 * room and not charted & heights.keys()
        first = sum(height for row, height in heights.items() if row <= top + 3 or not splits)
        if used + first > room and used:
            starts.append((done + 1, None))
            used = 0.0
        for row, height in heights.items():
            if splits and used + height > room and row > top:
                starts.append((row, header))
                used = tall.get(top, ROW_HEIGHT)
            used += height
        done = bottom
    repeated = [row for row, header in starts if header]
    _insert_rows(page, repeated)
    for row, header in starts:
        page.breaks.append(at := row + bisect_right(repeated, row) - bool(header))
        if header is not None:
            page.cells[at] = dict(page.cells[header.top + bisect_right(repeated, header.top)])
            page.repeats.append(header._replace(top=at, bottom=at))
