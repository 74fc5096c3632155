"""Lay out a planning sheet with openpyxl: inputs in yellow, results in grey, with drop-downs and hints."""

from __future__ import annotations

import datetime as dt
import io
from collections.abc import Callable, Mapping, Sequence

from openpyxl import Workbook
from openpyxl.formatting.rule import CellIsRule
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.properties import PageSetupProperties
from pyofficeeditor import Element, OpcPackage

from gp_xl.cells.page import GREY, NAVY, PALE, PERCENT, STATUS_COLOURS, WHITE
from gp_xl.model.basics.address import letters
from gp_xl.model.format.columns import SETTING_ROWS, SETTINGS, TITLES
from gp_xl.model.format.declarations import Column, TableKind
from gp_xl.reading.tables.vocabulary import word

Typed = str | float | dt.datetime | None
#: Proving the last tenth of a percent takes most of a search with lots, and no plant's figures are that exact.
GOOD_ENOUGH: list[Typed] = ["Good enough", 0.001]
SETTING_FORMATS = {"Good enough": "0.0%", "Frozen until": "d mmm yyyy"}
#: The fill and the text colour of each role that a cell can have.
_COLOURS = {
    "header": (NAVY, WHITE),
    "result header": ("7F7F7F", WHITE),
    "input": ("FFFBE6", "0000C0"),
    "result": (PALE, "000000"),
}
#: Columns that hold words even while they are empty; and those whose figures are in the unit of their row.
_WORDY = ("Status", "Period", "Stage")
_IN_ROWS_UNIT = ("Target", "Value", "Actual", "Under", "Over", "Slack")
#: A header of more characters takes two lines.
_ONE_LINE = 14
_LINE = Side("thin", color="D9D9D9")
_FONT_ORDER = ("b", "i", "strike", "u", "sz", "color", "name", "family", "charset", "scheme")


def _fill(colour: str) -> PatternFill:
    """A plain fill. A cell shows the first of its colours, and a conditional format the second."""
    return PatternFill("solid", start_color=colour, end_color=colour)


def _number(values: Sequence[Typed]) -> str:
    """A number format for a column of inputs, which hides no decimals of small figures."""
    numbers = [value for value in values if isinstance(value, int | float)]
    has_decimals = any(number % 1 for number in numbers)
    if max(map(abs, numbers), default=0) >= 1000:
        return "#,##0.00" if has_decimals else "#,##0"
    if has_decimals and all(round(number, 2) == number for number in numbers):
        return "0.00"
    return "General"


def _column_format(proper: str, is_result: bool, values: Sequence[Typed]) -> str:
    """The number format of a column that is given none. `proper` is its standard header, if it has one."""
    if proper == "Utilisation":
        return PERCENT
    return "#,##0.00" if is_result else _number(values)


class Sheet:
    """A planning sheet, written from the top down."""

    def __init__(self, book: Workbook, name: str, title: str, *notes: str, widths: Sequence[float] = (24, 20)) -> None:
        """Add a sheet with its title and notes. `widths` are those of its first columns."""
        self.cells = sheet = book.create_sheet(name)
        sheet.sheet_view.showGridLines = False
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        sheet.page_setup.fitToHeight = 0
        sheet.page_margins.left = sheet.page_margins.right = 0.5
        for column in range(1, 16):
            sheet.column_dimensions[letters(column)].width = widths[column - 1] if column <= len(widths) else 13
        sheet.cell(1, 1, title).font = Font("Calibri", 16, bold=True, color=NAVY)
        sheet.row_dimensions[1].height = 26
        for row, note in enumerate(notes, 2):
            sheet.cell(row, 1, note).font = Font("Calibri", 10, color=GREY)
        #: The next row to write in.
        self.row = len(notes) + 3

    def title(self, text: str) -> None:
        """The line above a table."""
        self.cells.cell(self.row, 1, text).font = Font("Calibri", 12, bold=True, color=NAVY)
        self.row += 1

    def put(self, row: int, column: int, value: Typed, role: str, number: str = "General", left: bool = False) -> None:
        """`role` is `header`, `input`, `result` or `result header`."""
        cell = self.cells.cell(row, column, value)
        fill, colour = _COLOURS[role]
        is_header = role.endswith("header")
        cell.fill = _fill(fill)
        cell.font = Font("Calibri", 10, bold=is_header, color=colour)
        cell.border = Border(_LINE, _LINE, _LINE, _LINE)
        cell.number_format = "d mmm yyyy" if isinstance(value, dt.datetime) else number
        # Words after a column of figures are set in, so as not to touch them.
        indent = 1 if left and column > 1 else 0
        cell.alignment = Alignment("left" if left else "right", "center", wrap_text=is_header, indent=indent)

    def _guide(self, column: Column | None, where: str) -> None:
        """Give some cells their column's hint and drop-down, if it has either."""
        if column is not None and (column.choices or column.hint):
            guide = DataValidation(
                promptTitle=column.header, prompt=column.hint or None, showInputMessage=True, allow_blank=True
            )
            if column.choices:
                guide.type = "list"
                guide.formula1 = f'"{column.choices}"'
            guide.add(where)
            self.cells.add_data_validation(guide)

    def table(
        self,
        title: str,
        headers: str | Sequence[Typed],
        rows: Sequence[Sequence[Typed]],
        spare: int = 0,
        formats: Mapping[str, str] | None = None,
    ) -> None:
        """`headers` are parted by `|`. `formats` gives a number format to a column's header or a row's name."""
        self.title(title)
        if isinstance(headers, str):
            names = headers.split("|")
            # The first two columns are wider.
            if max(map(len, names[2:]), default=0) > _ONE_LINE:
                self.cells.row_dimensions[self.row].height = 28
            headers = names
        for column, header in enumerate(headers, 1):
            values = [row[column - 1] if column <= len(row) else None for row in rows] + [None] * spare
            self._column(TITLES[word(title)], column, header, values, formats or {})
        self.row += len(rows) + spare + 2

    def _column(
        self, kind: TableKind, column: int, header: Typed, values: Sequence[Typed], formats: Mapping[str, str]
    ) -> None:
        """One column of a table, with its header in the current row."""
        proper = kind.headers.get(word(str(header)), "")
        is_result = proper in kind.result_headers
        header_role, role = ("result header", "result") if is_result else ("header", "input")
        wordy = proper in _WORDY or any(isinstance(value, str) and not value.startswith("=") for value in values)
        self.put(self.row, column, header, header_role, left=wordy)
        number = formats.get(str(header)) or _column_format(proper, is_result, [] if kind is SETTINGS else values)
        letter = letters(column)
        for row, value in enumerate(values, self.row + 1):
            name = str(self.cells.cell(row, 1).value)
            self.put(row, column, value, role, formats.get(name, number) if proper in _IN_ROWS_UNIT else number, wordy)
            if kind is SETTINGS and column == 2:
                self._guide(next(each for each in SETTING_ROWS if each.header == name), f"{letter}{row}")
        where = f"{letter}{self.row + 1}:{letter}{self.row + len(values)}"
        self._guide(kind.by_header.get(proper), where)
        if proper == "Status":
            self._colour_statuses(where)

    def _colour_statuses(self, where: str) -> None:
        """By rules, so that the colours follow each solve."""
        for text, (fill, colour) in STATUS_COLOURS:
            rule = CellIsRule("equal", [f'"{text}"'], font=Font(color=colour), fill=_fill(fill))  # type: ignore[no-untyped-call]
            self.cells.conditional_formatting.add(where, rule)


def workbook_bytes(build: Callable[[Workbook], None]) -> bytes:
    """The file of a new workbook, to which `build` adds the sheets."""
    book = Workbook()
    book.remove(book.worksheets[0])
    build(book)
    book.properties.creator = "gp_xl"
    book.calculation.fullCalcOnLoad = False
    stream = io.BytesIO()
    book.save(stream)
    return _with_fonts_in_order(stream.getvalue())


def _with_fonts_in_order(data: bytes) -> bytes:
    """openpyxl writes a font's properties in an order that Microsoft's validator rejects."""
    package = OpcPackage.from_bytes(data)
    _arrange_fonts(package.xml("xl/styles.xml").root)
    return package.to_bytes()


def _arrange_fonts(element: Element) -> None:
    """Put the properties of every font at or under an element in order."""
    children = list(element.elements())
    if element.name != "font":
        for child in children:
            _arrange_fonts(child)
        return
    for child in sorted(children, key=lambda child: _FONT_ORDER.index(child.name)):
        element.remove(child)
        element.append(child)
