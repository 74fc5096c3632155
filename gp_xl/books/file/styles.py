"""A workbook's cell formats: which are dates and percentages, and adding ours after the user's."""

from __future__ import annotations

import re
from functools import cached_property

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from pyofficeeditor import Element, XmlDocument
from pyofficeeditor.excel import Border, Color, Dxf, Fill, Font, Side, Styles

from gp_xl.books.file.package import MAIN, OFFICE_TYPE, RELATION, Package, editable
from gp_xl.cells.grid import is_percent_format
from gp_xl.cells.page import Look

#: Built-in date formats that differ by country, and so have no code in the standard.
_LOCAL_DATES = {*range(27, 37), *range(50, 59)}
_RULE = Side("thin", Color.from_rgb("D9D9D9"))
_BARE = (
    f'<styleSheet xmlns="{MAIN}"><fonts count="1"><font><sz val="11"/><name val="Calibri"/></font></fonts>'
    '<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>'
    '</fills><borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>'
    '<cellXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/></cellXfs></styleSheet>'
)


class CellStyles:
    def __init__(self, package: Package) -> None:
        if not package.related("styles"):
            part = package.free_part("xl/styles{}.xml")
            package.parts.write(part, _BARE.encode(), content_type=f"{OFFICE_TYPE}.spreadsheetml.styles+xml")
            package.relations.add_part(f"{RELATION}/styles", part)
        document = package.parts.xml(package.related("styles")[0])
        self._root, self._styles = document.root, Styles(document)
        self._table = self._styles._ensure_table("cellXfs")
        self._formats = list(self._table.children_named("xf"))
        codes = BUILTIN_FORMATS | self._styles.custom_formats
        numbers = [int(entry.get("numFmtId") or 0) for entry in self._formats]
        dates = {n for n in set(numbers) if is_date_format(codes.get(n)) or (n in _LOCAL_DATES and n not in codes)}
        percents = {n for n in set(numbers) if is_percent_format(codes.get(n, ""))}
        self.dates = {style for style, number in enumerate(numbers) if number in dates}
        self.percents = {style for style, number in enumerate(numbers) if number in percents}
        labelled = {n for n in set(numbers) - dates if re.search(r'["$€£¥₹\\]', codes.get(n, ""))}
        self.labelled = {style: codes[number] for style, number in enumerate(numbers) if number in labelled}
        self._general = {style for style, number in enumerate(numbers) if codes.get(number, "").lower() == "general"}
        self._looks: dict[Look, int] = {}

    @cached_property
    def _known(self) -> dict[tuple[object, ...], int]:
        return {_signature(entry): style for style, entry in enumerate(self._formats)}

    def _ensure(self, entry: Element) -> int:
        if _signature(entry) not in self._known:
            editable(self._root)
            self._known[_signature(entry)] = len(self._formats)
            self._formats.append(entry)
            self._table.append(entry)
            self._table.set("count", str(len(self._formats)))
        return self._known[_signature(entry)]

    def of(self, look: Look) -> int:
        if look not in self._looks:
            styles, colour = self._styles, Color.from_rgb(look.colour or "000000")
            font = Font(
                styles.font(0).name or "Calibri",
                look.size,
                look.bold,
                color=colour,
                underline="single" if look.underline else None,
            )
            parts = {
                "numFmtId": styles._ensure_format_id(look.number),
                "fontId": styles.ensure_font(font),
                "fillId": styles.ensure_fill(Fill.solid(look.fill)) if look.fill else 0,
                "borderId": styles.ensure_border(Border(bottom=_RULE)) if look.ruled else 0,
                "xfId": 0,
            }
            applied = {f"apply{part}": "1" for part in ("NumberFormat", "Font", "Fill", "Border", "Alignment")}
            entry = Element.create("xf", {name: str(number) for name, number in parts.items()} | applied)
            alignment = {"horizontal": look.align or "general", "vertical": "center", "wrapText": str(int(look.wrap))}
            entry.append(Element.create("alignment", alignment))
            self._looks[look] = self._ensure(entry)
        return self._looks[look]

    def as_percent(self, style: int) -> int:
        """The same style showing a percentage, unless its owner has chosen a number format."""
        if style not in self._general:
            return style
        entry = XmlDocument.parse(self._formats[style].to_xml().encode()).root
        entry.set("numFmtId", "10")
        entry.set("applyNumberFormat", "1")
        return self._ensure(entry)

    def highlight(self, colours: tuple[str, str]) -> int:
        return self._styles.ensure_dxf(Dxf.of(fill=colours[0], color=colours[1], bold=True))


def _signature(entry: Element) -> tuple[object, ...]:
    return (*sorted(entry.attributes.items()), *map(_signature, entry.elements()))
