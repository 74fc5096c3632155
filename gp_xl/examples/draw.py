"""Lay out a planning sheet with openpyxl: inputs in yellow, results in grey, with drop-downs and hints."""

from __future__ import annotations

import io
from collections.abc import Callable, Mapping, Sequence

from openpyxl import Workbook
from openpyxl.formatting.rule import CellIsRule
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.properties import PageSetupProperties
from pyofficeeditor import Element, OpcPackage

from gp_xl.model.cells import letters
from gp_xl.sheets.page import GREY, NAVY, PALE, PERCENT, STATUS_COLOURS, WHITE
from gp_xl.sheets.vocabulary import TITLES, word

Typed = str | float | None
_LINE = Side("thin", color="D9D9D9")
_FONT_ORDER = ("b", "i", "strike", "u", "sz", "color", "name", "family", "charset", "scheme")
_CHOICES = {
    "Aim": "at least,at most,exactly,minimise,maximise",
    "Rule": "at least,at most,exactly",
    "Role": "Needs,Makes,Runs on",
    "Whole": "yes,no",
    "Type": "Asset,Liability,Equity",
    "Method": "weighted,balanced",
    "Deviations": "percent,units",
    "Improve": "yes,no",
}
_HINTS = {
    "Stage": "Facilities of one stage are alternatives: its work is split among them.",
    "Capacity": "The most load it can take in a period.",
    "Cost": "Per unit: of load for a facility, made for a product, used for a material.",
    "Price": "Per unit sold.",
    "Min": "The least to make in a period. Blank is 0.",
    "Max": "The most to make in a period. Blank is no limit.",
    "Demand": "The most that can be sold in a period. Blank is no limit.",
    "Available": "The most that can be bought in a period. Blank is no limit.",
    "Whole": "Yes if it can be made only in whole units.",
    "Recipe": "Name it on its first line; a blank continues the recipe above.",
    "Role": "Needs a material or product, Makes a product, or Runs on a facility or stage.",
    "Measure": "Profit, Cost, Production, Shortfall, Utilisation, a product, Load(facility), Used(material), or sums.",
    "Aim": "Minimise and maximise take no target.",
    "Rule": "A limit is never broken.",
    "Priority": "1 is served first, and gives up nothing for 2.",
    "Weight": "Among goals of one priority, how much a miss matters. Blank is 1.",
    "Tolerance": "A miss this small costs nothing: an amount, or a percentage such as 5%.",
    "Period": "Blank for the whole horizon, a period's name, or each.",
    "Method": "Weighted adds up a priority's misses; balanced makes the worst as small as it can.",
    "Deviations": "Percent compares misses as shares of their targets; units compares them as they are.",
    "Improve": "Yes goes on to beat the targets where that costs no goal anything.",
    "Time limit": "Seconds for the whole solve.",
}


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
        cell.border, cell.number_format = Border(_LINE, _LINE, _LINE, _LINE), number
        cell.alignment = Alignment(
            "left" if left else "right", "center", wrap_text="header" in role, indent=int(left and column > 1)
        )

    def _guide(self, header: str, where: str) -> None:
        if header in _CHOICES or header in _HINTS:
            guide = DataValidation(
                promptTitle=header, prompt=_HINTS.get(header), showInputMessage=True, allow_blank=True
            )
            if header in _CHOICES:
                guide.type, guide.formula1 = "list", f'"{_CHOICES[header]}"'
            guide.add(where)
            self.cells.add_data_validation(guide)

    def table(
        self,
        title: str,
        headers: str,
        rows: Sequence[Sequence[Typed]],
        spare: int = 0,
        formats: Mapping[str, str] | None = None,
    ) -> None:
        """`headers` are parted by `|`. `formats` gives a number format to a column's header or a row's name."""
        kind, formats = TITLES[word(title)], formats or {}
        self.title(title)
        top, bottom = self.row + 1, self.row + len(rows) + spare
        for column, header in enumerate(headers.split("|"), 1):
            values = [row[column - 1] if column <= len(row) else None for row in rows] + [None] * spare
            proper = kind.headers.get(word(header), "")
            is_result = proper in kind.result_headers
            wordy = any(isinstance(v, str) and not v.startswith("=") for v in values) or proper in (
                "Status",
                "Period",
                "Stage",
            )
            self.put(self.row, column, header, "result header" if is_result else "header", left=wordy)
            number = formats.get(header) or (
                PERCENT if proper == "Utilisation" else "#,##0.00" if is_result else _number(values)
            )
            for row, value in enumerate(values, top):
                name = str(self.cells.cell(row, 1).value)
                own = formats.get(name) if proper in ("Target", "Value", "Actual", "Under", "Over", "Slack") else None
                self.put(row, column, value, "result" if is_result else "input", own or number, wordy)
                if title == "Settings" and column == 2:
                    self._guide(name, f"B{row}")
            where = f"{letters(column)}{top}:{letters(column)}{bottom}"
            self._guide(proper, where)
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
