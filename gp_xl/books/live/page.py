"""Write a page into live Excel: its values in blocks, then its looks by the rectangle, then its charts."""

from __future__ import annotations

from typing import Any

from gp_xl.books.live.chart import draw_chart
from gp_xl.books.live.helpers import Helpers
from gp_xl.books.live.values import as_typed
from gp_xl.cells.page import NAVY, ROW_HEIGHT, Formula, Highlight, Look, Page
from gp_xl.model.basics.address import Box, Cell

_PLAIN = Look()


def write_page(sheet: Any, page: Page, helpers: Helpers, used: Box | None) -> None:
    """`used` is what the sheet held before, if it is not new."""
    helpers.blank_page(page.name, NAVY)
    if used is not None:
        _clear(sheet, used)
    _write_cells(sheet, page, helpers)
    # Excel restyles a cell as it links it, so the looks come afterwards.
    add_links(helpers, page)
    _lay_out(sheet, page, helpers)
    # Each new rule goes to the top of Excel's list.
    for highlight in reversed(page.highlights):
        _add_highlight(sheet, highlight)
    if page.hidden is not None:
        sheet.range(page.hidden.a1).columns.hidden = True
    for chart, box in page.charts:
        draw_chart(helpers, page, chart, box)
    if used is None:
        sheet.show_gridlines = False
    finish(helpers, page)


def add_links(helpers: Helpers, page: Page) -> None:
    """They go to Excel as one list, parted by slashes, which no sheet's name can hold."""
    links = [f"{Cell(page.name, row, column).a1}/{page.address(to)}" for (row, column), to in page.links.items()]
    helpers.draw("AddLinks", page.name, "/".join(links))


def finish(helpers: Helpers, page: Page) -> None:
    """Set the page up for printing, and freeze and filter its list if it is one."""
    title_rows = "" if page.listing is None else f"${page.listing.top}:${page.listing.top}"
    helpers.fit_to_page(page.name, page.box.absolute, page.landscape, title_rows)
    starts = " ".join(str(row) for row in page.breaks)
    repeated_headers = " ".join(header.a1 for header in page.repeats)
    helpers.draw("BreakPages", page.name, starts, repeated_headers)
    if page.listing is not None:
        helpers.draw("MakeList", page.name, page.listing.a1)


def _clear(sheet: Any, used: Box) -> None:
    """Excel's own Clear leaves charts, hidden columns and the heights of rows."""
    for chart in reversed(list(sheet.charts)):
        chart.delete()
    sheet.clear()
    area = sheet.range(used.a1)
    area.columns.hidden = False
    area.row_height = ROW_HEIGHT


def _write_cells(sheet: Any, page: Page, helpers: Helpers) -> None:
    """Values go in blocks. Formulas go one by one through VBA, which reads them in English."""
    _write_block(sheet, page, page.box)
    if page.hidden is not None:
        _write_block(sheet, page, page.hidden)
    for row, cells in page.cells.items():
        for column, content in cells.items():
            if isinstance(content, Formula):
                helpers.set_formula(Cell(page.name, row, column), f"={content.text}")


def _write_block(sheet: Any, page: Page, box: Box) -> None:
    rows = range(box.top, box.bottom + 1)
    columns = range(box.left, box.right + 1)
    sheet.range(box.a1).value = [[as_typed(page.at(row, column)) for column in columns] for row in rows]


def _lay_out(sheet: Any, page: Page, helpers: Helpers) -> None:
    """Widths, looks, merges and heights. What most cells share is set once, for the whole page."""
    whole = sheet.range(page.box.a1)
    whole.font.size = _PLAIN.size
    whole.vertical_alignment = "center"
    widths = page.widths
    whole.column_width = widths[-1]
    for column, width in enumerate(widths, 1):
        if width != widths[-1]:
            sheet.range(Cell(page.name, 1, column).a1).column_width = width
    for box, look in page.looks:
        dress(sheet, helpers, box, look, page.name)
    for box in page.texts:
        sheet.range(box.a1).merge(across=True)
    for box, height in page.heights():
        sheet.range(box.a1).row_height = height


def dress(sheet: Any, helpers: Helpers, box: Box, look: Look, name: str) -> None:
    """Give some cells a look. The sheet's `name` is passed, since asking for it is a call into Excel."""
    _apply_look(sheet.range(box.a1), look, box)
    if look.number != _PLAIN.number:
        helpers.set_format(name, box, look.number)


def _apply_look(area: Any, look: Look, box: Box) -> None:
    """Only what differs from a blank sheet is sent."""
    if look.bold:
        area.font.bold = True
    if look.size != _PLAIN.size:
        area.font.size = look.size
    if look.colour:
        area.font.color = f"#{look.colour}"
    if look.fill:
        area.color = f"#{look.fill}"
    if look.align:
        area.horizontal_alignment = look.align
    if look.wrap:
        area.wrap_text = True
    if look.ruled:
        sides = ["edge_bottom", "inside_horizontal"] if box.height > 1 else ["edge_bottom"]
        area.borders.set(sides, line_style="continuous", color="#D9D9D9")


def _add_highlight(sheet: Any, highlight: Highlight) -> None:
    if isinstance(highlight.test, str):
        comparison = "equal_to"
        formula = f'="{highlight.test}"'
    else:
        comparison = "greater_than_or_equal"
        formula = f"={highlight.test}/1000"  # A fraction has no decimal mark for the locale to misread.
    fill, font = highlight.colours
    rules = sheet.range(highlight.box.a1).conditional_formats
    rules.add_cell_value(comparison, formula, fill_color=f"#{fill}", font_color=f"#{font}")
