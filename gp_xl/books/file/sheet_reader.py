"""A worksheet's XML as values, formulas and merges."""

from __future__ import annotations

import datetime as dt
import io
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any
from xml.etree.ElementTree import Element, iterparse

from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, to_excel
from openpyxl.worksheet._reader import WorkSheetParser
from pyofficeeditor.excel._xstring import decode

from gp_xl.books.file.package import MAIN
from gp_xl.books.file.styles import CellStyles
from gp_xl.cells.grid import MOST_CELLS, ErrorValue, Position, Value
from gp_xl.model.address import LAST_COLUMN, LAST_ROW, Box, column_number, letters

_FORMULA, _VALUE, _ROW, _TEXT, _RUN, _INLINE = (f"{{{MAIN}}}{tag}" for tag in ("f", "v", "row", "t", "r", "is"))
_DATA = re.compile(rb"<((?:\w+:)?)sheetData(?:\s[^>]*)?(?<!/)>")
_EMPTY_CELLS = re.compile(rb'(?:<c r="[^>]*(?:/>|></c>))+')
_EMPTY_ROWS = re.compile(rb'(?:<row r="[^>]*(?:/>|></row>))+')
_ADDRESS = re.compile(r"([A-Z]{1,2})([1-9][0-9]{0,5})")
_MERGE = re.compile(rb"""<(?:\w+:)?mergeCell\s[^>]*?ref=["']([^"']+)""")


@dataclass
class SheetData:
    rows: dict[int, dict[int, Value]] = field(default_factory=dict)
    formulas: dict[Position, str] = field(default_factory=dict)
    #: The formula cells that have no saved value.
    unsaved: set[Position] = field(default_factory=set)
    #: The block that each array formula fills, by its first cell.
    arrays: dict[Position, Box] = field(default_factory=dict)
    #: For a cell whose formula is saved in another, that other.
    origins: dict[Position, Position] = field(default_factory=dict)
    #: The number formats that put a currency or a unit beside the number.
    labelled: dict[Position, str] = field(default_factory=dict)
    percents: set[Position] = field(default_factory=set)
    dates: set[Position] = field(default_factory=set)
    merges: list[Box] = field(default_factory=list)


def slim(xml: bytes) -> bytes:
    """The sheet without the rows under its last value: one formatted to row 1,048,576 is mostly those."""
    data = _DATA.search(xml)
    if data is None or len(xml) < 200_000:
        return xml
    prefix = data[1]
    end = xml.rfind(b"</%bsheetData>" % prefix)
    last = max(xml.rfind(b"</%b%b>" % (prefix, tag), 0, end) for tag in (b"v", b"is", b"f"))
    cut = xml.find(b"</%brow>" % prefix, last) + len(prefix) + 6 if last > 0 else data.end()
    xml = xml[:cut] + xml[end:]
    if xml.count(b"<") > 20 * (xml.count(b"</v>") + xml.count(b"</is>")) + 100_000 and b"<c>" not in xml:
        return _EMPTY_ROWS.sub(b"", _EMPTY_CELLS.sub(b"", xml))
    return xml


def numbered(xml: bytes) -> bytes:
    """The sheet with an address on every row and cell. They are optional, but the engine skips any without."""
    if not re.search(rb"<(?:\w+:)?(?:c|row)(?=[\s>/])(?![^>]*\sr=)", xml):
        return xml
    place = [0, 0]

    def number(tag: re.Match[bytes]) -> bytes:
        given = re.search(rb"""\sr=["']([A-Z]*)(\d+)""", tag[0])
        if tag[2] == b"row":
            place[:] = int(given[2]) if given else place[0] + 1, 0
        else:
            place[1] = column_number(given[1].decode()) if given else place[1] + 1
        address = str(place[0]) if tag[2] == b"row" else f"{letters(place[1])}{place[0]}"
        return tag[0] if given else b'%b r="%b"%b' % (tag[1], address.encode(), tag[3])

    return re.sub(rb"(<(?:\w+:)?(c|row))(?=[\s>/])([^>]*>)", number, xml)


def _text(item: Element) -> str:
    """A string's text, in one run or several, without any phonetic guide."""
    runs = (child if child.tag == _TEXT else child.find(_TEXT) for child in item if child.tag in (_TEXT, _RUN))
    return decode("".join(run.text or "" for run in runs if run is not None))


def shared_strings(xml: bytes) -> list[str]:
    strings = []
    for _, element in iterparse(io.BytesIO(xml)):
        if element.tag == f"{{{MAIN}}}si":
            strings.append(_text(element))
            element.clear()
    return strings


def as_date(serial: float, from_1904: bool) -> Value:
    try:
        moment = from_excel(serial, MAC_EPOCH if from_1904 else WINDOWS_EPOCH)
    except (OverflowError, ValueError):
        return serial
    return dt.datetime.combine(dt.date(1899, 12, 30), moment) if isinstance(moment, dt.time) else moment


def as_serial(moment: dt.datetime, from_1904: bool) -> float:
    return float(to_excel(moment, MAC_EPOCH if from_1904 else WINDOWS_EPOCH))  # type: ignore[no-untyped-call]


class _Parser(WorkSheetParser):
    """openpyxl's cell parser, made to keep both the formula and its saved value."""

    def __init__(self, strings: Sequence[str], styles: CellStyles, from_1904: bool) -> None:
        super().__init__(io.BytesIO(), strings, data_only=True)
        self.sheet = SheetData()
        self._styles, self._from_1904 = styles, from_1904
        self._strings, self._formatted = strings, styles.labelled.keys() | styles.percents | styles.dates
        self._firsts: dict[str | None, Position] = {}

    def parse_cell(self, element: Any) -> Any:
        if self._plain(element):
            return
        inline = element.find(_INLINE)
        if inline is not None:
            element.remove(inline)  # openpyxl's own way with these is ten times slower.
        cell: Any = super().parse_cell(element)
        place, value = (cell["row"], cell["column"]), cell["value"]
        if not (0 < place[0] <= LAST_ROW and 0 < place[1] <= LAST_COLUMN):
            raise ValueError("a cell lies outside the sheet")
        if (formula := element.find(_FORMULA)) is not None:
            self._formula(place, formula)
            if value is None and (element.get("t") != "str" or element.find(_VALUE) is None):
                self.sheet.unsaved.add(place)
        if cell["style_id"] in self._styles.labelled:
            self.sheet.labelled[place] = self._styles.labelled[cell["style_id"]]
        if cell["style_id"] in self._styles.percents:
            self.sheet.percents.add(place)
        elif cell["style_id"] in self._styles.dates:
            self.sheet.dates.add(place)
        if inline is not None:
            value = _text(inline)
        elif cell["data_type"] == "e":
            value = ErrorValue(value or "#N/A")
        elif cell["data_type"] == "n" and value is not None:
            value = float(value) if math.isfinite(value) else ErrorValue("#NUM!")
            if place in self.sheet.dates and isinstance(value, float):
                value = as_date(value, self._from_1904)
        elif element.get("t") == "str" and value:
            value = decode(value)
        elif isinstance(value, dt.date | dt.time | dt.timedelta) and not isinstance(value, dt.datetime):
            value = dt.datetime.combine(value, dt.time()) if isinstance(value, dt.date) else str(value)
        if value is not None and value != "":
            self.sheet.rows.setdefault(place[0], {})[place[1]] = value

    def _plain(self, element: Any) -> bool:
        """Takes a cell that is an unformatted number or a text, as most of a long list are, at twice the speed."""
        found, kind = _ADDRESS.fullmatch(element.get("r", "")), element.get("t", "n")
        if not found or len(element) != 1 or int(element.get("s") or 0) in self._formatted:
            return False
        child = element[0]
        value: Value
        if child.tag == _VALUE and kind == "n" and child.text and math.isfinite(number := float(child.text)):
            value = number
        elif child.tag == _VALUE and kind == "s" and child.text:
            value = self._strings[int(child.text)]
        elif child.tag == _INLINE and len(child) == 1 and child[0].tag == _TEXT:
            value = decode(child[0].text or "")
        else:
            return False
        self.col_counter = column_number(found[1])
        if value != "":
            self.sheet.rows.setdefault(int(found[2]), {})[self.col_counter] = value
        return True

    def _formula(self, place: Position, formula: Element) -> None:
        # The followers of a shared formula have no text of their own; the first one's is near enough to recognise.
        shared: dict[str | None, str] = self.shared_formulae  # type: ignore[assignment]
        text = formula.text or shared.get(formula.get("si"), "")
        if formula.get("t") == "shared":
            shared.setdefault(formula.get("si"), text)
            if (first := self._firsts.setdefault(formula.get("si"), place)) != place and not formula.text:
                self.sheet.origins[place] = first
        self.sheet.formulas[place] = text
        box = Box.parse(formula.get("ref") or "") if formula.get("t") in ("array", "dataTable") else None
        if box is not None and box.height * box.width + len(self.sheet.formulas) <= MOST_CELLS:
            self.sheet.arrays[place] = box
            self.sheet.formulas |= {other: "" for other in box.places() if other != place}
            self.sheet.origins |= {other: place for other in box.places() if other != place}


def read_sheet(
    xml: bytes, strings: Sequence[str], styles: CellStyles, from_1904: bool, rows: int = LAST_ROW
) -> SheetData:
    """Read the first `rows` rows."""
    parser = _Parser(strings, styles, from_1904)
    for _, element in iterparse(io.BytesIO(xml)):
        if element.tag == _ROW:
            number, _ = parser.parse_row(element)  # type: ignore[arg-type]
            element.clear()
            if number >= rows:
                return parser.sheet
    boxes = (Box.parse(found.decode()) for found in _MERGE.findall(xml, max(0, xml.rfind(b"sheetData"))))
    parser.sheet.merges = [box for box in boxes if box is not None]
    return parser.sheet
