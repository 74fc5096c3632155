"""The top of every page: its headline, the line that says whether it is up to date, and its stamp."""

from __future__ import annotations

from gp_xl.cells.page import (
    GREY,
    Look,
    Page,
)
from gp_xl.cells.stamp import stamp

#: The row of every page that says whether it is up to date.
FRESHNESS_ROW = 2
SMALL = Look(colour=GREY, size=9)


def new_page(
    suffix: str,
    sheet: str,
    headline: str,
    colours: tuple[str, str] | None = None,
    verb: str = "Solved",
    layout: int | None = None,
) -> Page:
    page = Page(suffix)
    page.banner(headline, *([colours] if colours else []))
    page.text([""], Look(colour=GREY))
    page.text([stamp(sheet, verb, layout)], SMALL)
    return page
