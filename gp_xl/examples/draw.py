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
from gp_xl.model.address import letters
from gp_xl.model.columns import SETTING_ROWS, TITLES
from gp_xl.model.declarations import Column
from gp_xl.reading.tables.vocabulary import word

Typed = str | float | dt.datetime | None
_LINE = Side("thin", color="D9D9D9")
_FONT_ORDER = ("b", "i", "strike", "u", "sz", "color", "name", "family", "charset", "scheme")


def _fill(colour: str) -> PatternFill:
    return PatternFill("solid", start_color=colour, end_color=colour)


def _number(values: Sequence[Typed]) -> str:
    numbers = [value for value in values if isinstance(value, int | float)]
    if not numbers or max(map(abs, numbers)) < 1000:
        return "0.00" if any(n % 1 for n in numbers) and all(round(n, 2) == n for n in numbers) else "General"
    return "#,##0.00" if any(number % 1 for number in numbers) else "#,##0"


class Sheet:
    def __init__(self, book: Workbook, name: str, title: str, *notes: str, widths: Sequence[float] = (24, 20)) -> None:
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
        self.row = len(notes) + 3

    def title(self, text: str) -> None:
        self.cells.cell(self.row, 1, text).font = Font("Calibri", 12, bold=True, color=NAVY)
        self.row += 1

    def put(self, row: int, column: int, value: Typed, role: str, number: str = "General", left: bool = False) -> None:
        """`role` is `header`, `input`, `result` or `result header`."""
        cell = self.cells.cell(row, column, value)
        fill, colour = {"header": (NAVY, WHITE), "result header": ("7F7F7F", WHITE), "input": ("FFFBE6", "0000C0")}.get(
            role, (PALE, "000000")
        )
        cell.fill, cell.font = _fill(fill), Font("Calibri", 10, bold="header" in role, color=colour)
        cell.border, cell.number_format = (
            Border(_LINE, _LINE, _LINE, _LINE),
            "d mmm yyyy" if isinstance(value, dt.datetime) else number,
        )
        cell.alignment = Alignment(
            "left" if left else "right", "center", wrap_text="header" in role, indent=int(left and column > 1)
        )

    def _guide(self, column: Column | None, where: str) -> None:
        if column is not None and (column.choices or column.hint):
            guide = DataValidation(
                promptTitle=column.header, prompt=column.hint or None, showInputMessage=True, allow_blank=True
            )
            if column.choices:
                guide.type, guide.formula1 = "list", f'"{column.choices}"'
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
        kind, formats = TITLES[word(title)], formats or {}
        self.title(title)
        if isinstance(headers, str) and max(map(len, headers.split("|")[2:]), default=0) > 14:
            self.cells.row_dimensions[self.row].height = 28
        top, bottom = self.row + 1, self.row + len(rows) + spare
        for column, typed in enumerate(headers.split("|") if isinstance(headers, str) else headers, 1):
            header = str(typed)
            values = [row[column - 1] if column <= len(row) else None for row in rows] + [None] * spare
            proper = kind.headers.get(word(header), "")
            is_result = proper in kind.result_headers
            wordy = any(isinstance(v, str) and not v.startswith("=") for v in values) or proper in (
                "Status",
                "Period",
                "Stage",
            )
            self.put(self.row, column, typed, "result header" if is_result else "header", left=wordy)
            number = formats.get(header) or (
                PERCENT if proper == "Utilisation" else "#,##0.00" if is_result else _number(values)
            )
            for row, value in enumerate(values, top):
                name = str(self.cells.cell(row, 1).value)
                own = formats.get(name) if proper in ("Target", "Value", "Actual", "Under", "Over", "Slack") else None
                self.put(row, column, value, "result" if is_result else "input", own or number, wordy)
                if title == "Settings" and column == 2:
                    self._guide(next(each for each in SETTING_ROWS if each.header == name), f"B{row}")
            where = f"{letters(column)}{top}:{letters(column)}{bottom}"
            self._guide(kind.by_header.get(proper), where)
            for text, (fill, colour) in STATUS_COLOURS if proper == "Status" else ():
                rule = CellIsRule("equal", [f'"{text}"'], font=Font(color=colour), fill=_fill(fill))  # type: ignore[no-untyped-call]
                self.cells.conditional_formatting.add(where, rule)
        self.row = bottom + 2


def workbook_bytes(build: Callable[[Workbook], None]) -> bytes:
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

    def arrange(element: Element) -> None:
        children = list(element.elements())
        for child in sorted(children, key=lambda c: _FONT_ORDER.index(c.name)) if element.name == "font" else ():
            element.remove(child)
            element.append(child)
        for child in children:
            arrange(child)

    package = OpcPackage.from_bytes(data)
    arrange(package.xml("xl/styles.xml").root)
    return package.to_bytes()
