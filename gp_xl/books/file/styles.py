"""A workbook's cell formats: which are dates and percentages, and adding ours after the user's."""

from __future__ import annotations

import re
from collections import defaultdict
from functools import cached_property

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from pyofficeeditor import Element, XmlDocument

from gp_xl.books.file.package import MAIN, OFFICE_TYPE, RELATION, Package, editable
from gp_xl.cells.grid import is_percent_format
from gp_xl.cells.page import Look
from gp_xl.editor.styles import Border, Color, Dxf, Fill, Font, Side, Styles

#: Built-in date formats that differ by country, and so have no code in the standard.
_LOCAL_DATES = {*range(27, 37), *range(50, 59)}
#: A quoted or escaped word, or a currency sign, in a number format.
_LABEL = re.compile(r'["$€£¥₹\\]')
#: The id of the built-in format `0.00%`.
_PERCENT = "10"
_APPLY_ALL = dict.fromkeys(("applyNumberFormat", "applyFont", "applyFill", "applyBorder", "applyAlignment"), "1")
_RULE = Side("thin", Color.from_rgb("D9D9D9"))
_BARE = (
    f'<styleSheet xmlns="{MAIN}"><fonts count="1"><font><sz val="11"/><name val="Calibri"/></font></fonts>'
    '<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>'
    '</fills><borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>'
    '<cellXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/></cellXfs></styleSheet>'
)


class CellStyles:
    """A style is a cell format's place in the workbook's table of them."""

    def __init__(self, package: Package) -> None:
        """A workbook that has no styles is given the least that Excel accepts."""
        if not package.related("styles"):
            part = package.free_part("xl/styles{}.xml")
            package.parts.write(part, _BARE.encode(), content_type=f"{OFFICE_TYPE}.spreadsheetml.styles+xml")
            package.relations.add_part(f"{RELATION}/styles", part)
        document = package.parts.xml(package.related("styles")[0])
        self._root = document.root
        self._styles = Styles(document)
        self._table = self._styles.cell_formats()
        self._formats = list(self._table.children_named("xf"))
        self._looks: dict[Look, int] = {}
        self._reformatted: dict[tuple[int, str], int] = {}
        self.dates: set[int] = set()
        self.percents: set[int] = set()
        #: The number format of each style that shows a currency or a unit.
        self.labelled: dict[int, str] = {}
        self._general: set[int] = set()
        self._classify()

    def _classify(self) -> None:
        """Sort the styles by what their number formats mean. Thousands of styles may share a few formats."""
        codes = BUILTIN_FORMATS | self._styles.custom_formats
        by_format: dict[int, list[int]] = defaultdict(list)
        for style, entry in enumerate(self._formats):
            by_format[int(entry.get("numFmtId") or 0)].append(style)
        for format_id, styles in by_format.items():
            code = codes.get(format_id, "")
            if is_date_format(code) or (format_id in _LOCAL_DATES and format_id not in codes):
                self.dates.update(styles)
            elif _LABEL.search(code):
                self.labelled |= dict.fromkeys(styles, code)
            if is_percent_format(code):
                self.percents.update(styles)
            if code.lower() == "general":
                self._general.update(styles)

    @cached_property
    def _known(self) -> dict[tuple[object, ...], int]:
        """Each style by its signature, so that solving again adds none."""
        return {_signature(entry): style for style, entry in enumerate(self._formats)}

    def _ensure(self, entry: Element) -> int:
        """The style of a cell format, which is added unless its like is there."""
        if _signature(entry) not in self._known:
            editable(self._root)
            self._known[_signature(entry)] = len(self._formats)
            self._formats.append(entry)
            self._table.append(entry)
            self._table.set("count", str(len(self._formats)))
        return self._known[_signature(entry)]

    def of(self, look: Look) -> int:
        """The style that gives a look, added if need be."""
        if look not in self._looks:
            self._looks[look] = self._ensure(self._format_of(look))
            if is_date_format(look.number):
                self.dates.add(self._looks[look])
        return self._looks[look]

    def _format_of(self, look: Look) -> Element:
        """A look as a cell format, in the workbook's own typeface."""
        styles = self._styles
        font = Font(
            styles.font(0).name or "Calibri",
            look.size,
            look.bold,
            color=Color.from_rgb(look.colour or "000000"),
            underline="single" if look.underline else None,
        )
        ids = {
            "numFmtId": styles.id_of_number_format(look.number),
            "fontId": styles.ensure_font(font),
            "fillId": styles.ensure_fill(Fill.solid(look.fill)) if look.fill else 0,
            "borderId": styles.ensure_border(Border(bottom=_RULE)) if look.ruled else 0,
            "xfId": 0,
        }
        entry = Element.create("xf", {name: str(number) for name, number in ids.items()} | _APPLY_ALL)
        alignment = {"horizontal": look.align or "general", "vertical": "center", "wrapText": str(int(look.wrap))}
        entry.append(Element.create("alignment", alignment))
        return entry

    def as_percent(self, style: int) -> int:
        """The same style showing a percentage, unless its owner has chosen a number format."""
        if style not in self._general:
            return style
        return self._with_format_id(style, _PERCENT)

    def with_format(self, style: int, code: str) -> int:
        """The same style with another number format."""
        if (style, code) not in self._reformatted:
            self._reformatted[style, code] = self._with_format_id(style, str(self._styles.id_of_number_format(code)))
            if is_date_format(code):
                self.dates.add(self._reformatted[style, code])
        return self._reformatted[style, code]

    def _with_format_id(self, style: int, format_id: str) -> int:
        """The same style with the number format of this id."""
        entry = XmlDocument.parse(self._formats[style].to_xml().encode()).root
        entry.set("numFmtId", format_id)
        entry.set("applyNumberFormat", "1")
        return self._ensure(entry)

    def highlight(self, colours: tuple[str, str]) -> int:
        """The id of the format with which a conditional rule gives a cell a fill and a text colour."""
        fill, text = colours
        return self._styles.ensure_dxf(Dxf.of(fill=fill, color=text, bold=True))


def _signature(entry: Element) -> tuple[object, ...]:
    """What two elements have in common if they mean the same."""
    return (*sorted(entry.attributes.items()), *map(_signature, entry.elements()))
