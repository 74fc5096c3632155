"""A sheet that is one list, with its header frozen, filtered and repeated on each printed page."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from gp_xl.cells.page import BAD, NAVY, PALE, Content, Formula, Highlight, Page, column_of
from gp_xl.model.basics.address import Box, quoted
from gp_xl.report.blocks.top import FRESHNESS_ROW, SMALL, new_page
from gp_xl.report.freshness import CURRENT, STALE

Colours = tuple[str, str]
Columns = dict[str, Sequence[Content]]
#: Excel allows a sheet 1,026 page breaks, and each is slow to set.
_MOST_BREAKS = 200
#: A sheet has 1,048,576 rows.
_MOST_ROWS = 1_000_000


@dataclass(frozen=True)
class Listing:
    """What a list shows. Its columns are by header, and one with nothing in it is left out."""

    headline: str
    columns: Mapping[str, Sequence[Content]]
    formats: Mapping[str, str] = field(default_factory=dict)
    banner: Colours = (PALE, NAVY)
    note: str = ""
    #: A column by which the rows are sorted, and the colours of its words.
    coloured: tuple[str, Mapping[str, Colours]] | None = None
    #: A column by which the rows are sorted, and each of whose values starts a printed page.
    paged_by: str = ""

    @property
    def filled(self) -> Columns:
        """The columns that hold anything."""
        return {name: cells for name, cells in self.columns.items() if any(cell is not None for cell in cells)}

    @property
    def length(self) -> int:
        """How many rows it has."""
        return len(next(iter(self.columns.values())))


def list_page(suffix: str, sheet: str, listing: Listing, report: str) -> Page:
    """`sheet` is the model's, and `report` the plan's, whose stale line this repeats."""
    page = new_page(suffix, sheet, listing.headline, listing.banner)
    page.cells[FRESHNESS_ROW][1] = Formula(f"{quoted(report)}!A{FRESHNESS_ROW}", CURRENT)
    page.highlights.append(Highlight(Box(FRESHNESS_ROW, 1, FRESHNESS_ROW, 1), STALE, BAD))
    page.text([listing.note] if listing.note else [], SMALL)
    columns = listing.filled
    if listing.length > _MOST_ROWS:
        page.text([f"Only the first {_MOST_ROWS:,} rows of {listing.length:,} fit on a sheet."])
        columns = {header: cells[:_MOST_ROWS] for header, cells in columns.items()}
    body = page.list_of(columns, listing.formats)
    if listing.coloured is not None:
        header, colours = listing.coloured
        for word, rows in _runs(body, columns[header]):
            if isinstance(word, str) and word in colours:
                page.paint(column_of(rows, list(columns).index(header) + 1), colours[word])
    starts = [rows.top for _, rows in _runs(body, columns.get(listing.paged_by, ()))]
    if len(starts) <= _MOST_BREAKS:
        page.breaks += starts[1:]
    return page


def _runs(body: Box, cells: Sequence[Content]) -> list[tuple[Content, Box]]:
    """The rows of each run of like values in a column."""
    runs = []
    top = body.top
    for value, run in groupby(cells):
        height = len(list(run))
        runs.append((value, body._replace(top=top, bottom=top + height - 1)))
        top += height
    return runs


def list_table(page: Page, title: str, listing: Listing, most: int | None = None) -> Box:
    """The same list, or its first rows, as one of a report's tables."""
    columns = {header: cells[:most] for header, cells in listing.columns.items()}
    columns = Listing("", columns).filled
    formats = {number: listing.formats[name] for number, name in enumerate(columns, 1) if name in listing.formats}
    is_text = [any(isinstance(cell, str) for cell in cells) for cells in columns.values()]
    body = page.table(title, list(columns), list(zip(*columns.values(), strict=True)), formats, runs_on=is_text[-1])
    page.to_the_left(body, [number for number, text in enumerate(is_text, 1) if text and number > 1])
    return body
