"""Write a page into live Excel: its values in blocks, then its looks by the rectangle, then its charts."""

from __future__ import annotations

from typing import Any

from gp_xl.books.live.helpers import Helpers, excel_colour
from gp_xl.cells.chart import Chart
from gp_xl.cells.page import NAVY, ROW_HEIGHT, Content, Formula, Look, Page
from gp_xl.model.address import Box, Cell

#: Excel's numbers for the kinds of chart, and for their axes.
_CHART_TYPES = {"bar": 57, "column": 51, "line": 65, "scatter": 74}
_CATEGORIES, _VALUES = 1, 2


def as_typed(value: Content) -> object:
    """Excel reads what it is given as if it were typed. An apostrophe keeps `=x`, `007` and `1-2` as text."""
    if isinstance(value, Formula):
        return None
    return f"'{value}" if isinstance(value, str) and value else value


def write_page(sheet: Any, page: Page, helpers: Helpers, used: Box | None) -> None:
    """`used` is what the sheet held before, if it is not new."""
    helpers.blank_page(page.name, NAVY)
    if used is not None:
        for chart in reversed(list(sheet.charts)):
            chart.delete()
        sheet.clear()
        old = sheet.range(used.a1)
        old.columns.hidden, old.row_height = False, ROW_HEIGHT
    for box in (page.box, *([page.hidden] if page.hidden else [])):
        columns = range(box.left, box.right + 1)
        sheet.range(box.a1).value = [[as_typed(page.at(r, c)) for c in columns] for r in range(box.top, box.bottom + 1)]
    for row, cells in page.cells.items():
        for column, value in cells.items():
            if isinstance(value, Formula):
                helpers.set_formula(Cell(page.name, row, column), f"={value.text}")
    add_links(helpers, page)

    whole = sheet.range(page.box.a1)
    whole.font.size, whole.vertical_alignment, whole.column_width = Look().size, "center", page.widths[-1]
    sheet.range("A1").column_width = page.widths[0]
    for box, look in page.looks:
        _apply(sheet.range(box.a1), look, box)
        if look.number != Look().number:
            helpers.set_format(page.name, box, look.number)
    for box in page.texts:
        sheet.range(box.a1).merge(across=True)
    for box, height in page.heights():
        sheet.range(box.a1).row_height = height
    # Each new rule goes to the top of Excel's list. A fraction has no decimal mark for the locale to misread.
    for rule in reversed(page.highlights):
        test = (
            ("equal_to", f'="{rule.test}"')
            if isinstance(rule.test, str)
            else ("greater_than_or_equal", f"={rule.test}/1000")
        )
        colours = {"fill_color": f"#{rule.colours[0]}", "font_color": f"#{rule.colours[1]}"}
        sheet.range(rule.box.a1).conditional_formats.add_cell_value(*test, **colours)
    if page.hidden is not None:
        sheet.range(page.hidden.a1).columns.hidden = True
    for chart, box in page.charts:
        draw_chart(helpers, page, chart, box)
    if used is None:
        sheet.show_gridlines = False
    helpers.fit_to_page(page.name, page.box.absolute, page.landscape)
    finish(helpers, page)


def finish(helpers: Helpers, page: Page) -> None:
    """What there may be any number of goes to Excel as one list."""
    helpers.draw("BreakPages", page.name, " ".join(map(str, page.breaks)), " ".join(row.a1 for row in page.repeats))
    if page.listing is not None:
        helpers.draw("MakeList", page.name, page.listing.a1)


def add_links(helpers: Helpers, page: Page) -> None:
    # A slash can stand in no sheet's name. Excel restyles a cell as it links it, so the looks come afterwards.
    links = (f"{Cell('', *place).a1}/{page.address(cell)}" for place, cell in page.links.items())
    helpers.draw("AddLinks", page.name, "/".join(links))


def _apply(area: Any, look: Look, box: Box) -> None:
    """Only what differs from a blank sheet is sent."""
    plain = Look()
    if look.bold:
        area.font.bold = True
    if look.size != plain.size:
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
        area.borders.set(
            ["edge_bottom", "inside_horizontal"][: min(box.height, 2)], line_style="continuous", color="#D9D9D9"
        )


def draw_chart(helpers: Helpers, page: Page, chart: Chart, place: Box) -> None:
    """Each series is named cell by cell: given a block, Excel would guess which cells are labels."""
    draw, joined, series = helpers.draw, chart.joined, chart.series()
    draw("AddChart", page.name, place.a1, _CHART_TYPES[chart.kind])
    for number, (name, values) in enumerate(series):
        colour = excel_colour(chart.colours[number % len(chart.colours)])
        draw(
            "AddSeries",
            page.name,
            name.absolute.partition(":")[0],
            chart.labels.absolute,
            values.absolute,
            colour,
            joined,
        )
    # A title that starts with = would be taken for a link to a cell.
    draw("DressChart", page.name, chart.title.lstrip("="), len(series) > 1, not joined, chart.kind == "bar")
    for axis, title, code, *ends in (
        (_CATEGORIES, chart.x_title, chart.x_number, None, None),
        (
            _VALUES,
            chart.y_title,
            chart.number,
            chart.least(page.at(*place) for place in chart.data.places()),
            chart.most,
        ),
    ):
        bounds = ("" if end is None else end for end in ends)
        draw("DressAxis", page.name, axis, title.lstrip("="), code, *bounds, chart.kind == "bar")
