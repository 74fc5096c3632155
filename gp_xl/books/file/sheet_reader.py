"""A worksheet's XML as values, formulas and merges."""

from __future__ import annotations

import datetime as dt
import io
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any
from xml.etree.ElementTree import Element, iterparse

from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, to_excel
from openpyxl.worksheet._reader import WorkSheetParser

from gp_xl.books.file.package import MAIN
from gp_xl.books.file.styles import CellStyles
from gp_xl.cells.grid import MOST_CELLS, ErrorValue, Grid, Position, Value
from gp_xl.editor.text import decode
from gp_xl.model.basics.address import LAST_COLUMN, LAST_ROW, Box, column_number, letters

_ROW = f"{{{MAIN}}}row"
_FORMULA = f"{{{MAIN}}}f"
_VALUE = f"{{{MAIN}}}v"
_INLINE = f"{{{MAIN}}}is"
_SHARED = f"{{{MAIN}}}si"
_RUN = f"{{{MAIN}}}r"
_TEXT = f"{{{MAIN}}}t"
#: A sheet of fewer bytes is quicker to parse than to slim.
_WORTH_SLIMMING = 200_000
_DATA = re.compile(rb"<((?:\w+:)?)sheetData(?:\s[^>]*)?(?<!/)>")
_EMPTY_CELLS = re.compile(rb'(?:<c r="[^>]*(?:/>|></c>))+')
_EMPTY_ROWS = re.compile(rb'(?:<row r="[^>]*(?:/>|></row>))+')
_ADDRESS = re.compile(r"([A-Z]{1,2})([1-9][0-9]{0,5})")
_MERGE = re.compile(rb"""<(?:\w+:)?mergeCell\s[^>]*?ref=["']([^"']+)""")


@dataclass
class SheetData:
    """A sheet as it was saved."""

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

    def at(self, row: int, column: int) -> Value:
        """A cell's saved value."""
        return self.rows.get(row, {}).get(column)

    def without_values(self) -> set[Position]:
        """The formula cells that have no saved value, with the rest of each array among them."""
        places = set(self.unsaved)
        for first in self.unsaved & self.arrays.keys():
            places.update(self.arrays[first].places())
        return places

    def as_grid(self, name: str) -> Grid:
        """The sheet in the form that the readers take."""
        return Grid(
            name, self.rows, self.formulas, self._percent_rows, self._merges_in, self._label, self.origins, self.arrays
        )

    def _percent_rows(self, box: Box) -> list[int]:
        """The rows of the cells that are formatted as percentages."""
        return [row for row, column in box.places() if (row, column) in self.percents]

    def _merges_in(self, box: Box) -> list[Box]:
        """The merges that touch these cells."""
        return [merge for merge in self.merges if merge.overlaps(box)]

    def _label(self, box: Box) -> str | None:
        """The number format that all these cells share, if it has a currency or a unit."""
        codes = {self.labelled.get(place) for place in box.places()}
        return codes.pop() if len(codes) == 1 else None


def slim(xml: bytes) -> bytes:
    """The sheet without the rows under its last value: one formatted to row 1,048,576 is mostly those."""
    data = _DATA.search(xml)
    if data is None or len(xml) < _WORTH_SLIMMING:
        return xml
    prefix = data[1]
    end = xml.rfind(b"</%bsheetData>" % prefix)
    last_value = max(xml.rfind(b"</%b%b>" % (prefix, tag), 0, end) for tag in (b"v", b"is", b"f"))
    row_end = b"</%brow>" % prefix
    cut = xml.find(row_end, last_value) + len(row_end) if last_value > 0 else data.end()
    xml = xml[:cut] + xml[end:]
    # Empty cells between the values can go too, unless other cells find their places by counting them.
    mostly_empty = xml.count(b"<") > 20 * (xml.count(b"</v>") + xml.count(b"</is>")) + 100_000
    if mostly_empty and b"<c>" not in xml:
        return _EMPTY_ROWS.sub(b"", _EMPTY_CELLS.sub(b"", xml))
    return xml


def numbered(xml: bytes) -> bytes:
    """The sheet with an address on every row and cell. They are optional, but the engine skips any without."""
    if not re.search(rb"<(?:\w+:)?(?:c|row)(?=[\s>/])(?![^>]*\sr=)", xml):
        return xml
    row = 0
    column = 0

    def with_address(tag: re.Match[bytes]) -> bytes:
        """One that has no address comes straight after the one before."""
        nonlocal row, column
        given = re.search(rb"""\sr=["'](?P<letters>[A-Z]*)(?P<digits>\d+)""", tag[0])
        if tag["name"] == b"row":
            row = int(given["digits"]) if given else row + 1
            column = 0
            address = str(row)
        else:
            column = column_number(given["letters"].decode()) if given else column + 1
            address = f"{letters(column)}{row}"
        return tag[0] if given else b'%b r="%b"%b' % (tag["start"], address.encode(), tag["rest"])

    return re.sub(rb"(?P<start><(?:\w+:)?(?P<name>c|row))(?=[\s>/])(?P<rest>[^>]*>)", with_address, xml)


def _text(item: Element) -> str:
    """A string's text, in one run or several, without any phonetic guide."""
    pieces = []
    for child in item:
        if child.tag == _TEXT:
            pieces.append(child.text or "")
        elif child.tag == _RUN:
            pieces.append(child.findtext(_TEXT, ""))
    return decode("".join(pieces))


def shared_strings(xml: bytes) -> list[str]:
    """The workbook's table of texts, to which cells refer by number."""
    strings = []
    for _, element in iterparse(io.BytesIO(xml)):
        if element.tag == _SHARED:
            strings.append(_text(element))
            element.clear()
    return strings


def as_date(serial: float, from_1904: bool) -> Value:
    """The date that a cell's number stands for; or the number, if it is out of range. A time alone is on day 0."""
    try:
        moment = from_excel(serial, MAC_EPOCH if from_1904 else WINDOWS_EPOCH)
    except (OverflowError, ValueError):
        return serial
    return dt.datetime.combine(dt.date(1899, 12, 30), moment) if isinstance(moment, dt.time) else moment


def as_serial(moment: dt.datetime, from_1904: bool) -> float:
    """The number that a cell holds for a date."""
    return float(to_excel(moment, MAC_EPOCH if from_1904 else WINDOWS_EPOCH))  # type: ignore[no-untyped-call]


class _Parser(WorkSheetParser):
    """openpyxl's cell parser, made to keep both the formula and its saved value."""

    def __init__(self, strings: Sequence[str], styles: CellStyles, from_1904: bool) -> None:
        """`strings` is the workbook's table of shared ones."""
        super().__init__(io.BytesIO(), strings, data_only=True)
        self.sheet = SheetData()
        self._strings = strings
        self._styles = styles
        self._formatted = styles.labelled.keys() | styles.percents
        # A long list has few different dates.
        self._as_date = cache(partial(as_date, from_1904=from_1904))
        #: The first cell and the text of each shared formula, by its id.
        self._shared: dict[str | None, tuple[Position, str]] = {}

    def parse_cell(self, element: Any) -> Any:
        """Put a cell in `sheet`. Nothing is returned to openpyxl, which would only keep it."""
        if self._take_plain(element):
            return
        inline = element.find(_INLINE)
        if inline is not None:
            element.remove(inline)  # openpyxl's own way with these is ten times slower.
        cell: Any = super().parse_cell(element)
        row, column = cell["row"], cell["column"]
        place = (row, column)
        if not (0 < row <= LAST_ROW and 0 < column <= LAST_COLUMN):
            raise ValueError("a cell lies outside the sheet")
        formula = element.find(_FORMULA)
        if formula is not None:
            self._note_formula(place, formula)
            gives_empty_text = element.get("t") == "str" and element.find(_VALUE) is not None
            if cell["value"] is None and not gives_empty_text:
                self.sheet.unsaved.add(place)
        self._note_style(place, cell["style_id"])
        value = self._value(element, cell, place) if inline is None else _text(inline)
        if value is not None and value != "":
            self.sheet.rows.setdefault(row, {})[column] = value

    def _note_style(self, place: Position, style: int) -> None:
        """Keep what a cell's number format says of its meaning."""
        if style in self._styles.labelled:
            self.sheet.labelled[place] = self._styles.labelled[style]
        if style in self._styles.percents:
            self.sheet.percents.add(place)
        elif style in self._styles.dates:
            self.sheet.dates.add(place)

    def _value(self, element: Element, cell: dict[str, Any], place: Position) -> Value:
        """What openpyxl made of a cell, as one of our values."""
        value: Value | int | dt.date | dt.time | dt.timedelta = cell["value"]
        if cell["data_type"] == "e":
            return ErrorValue(cell["value"] or "#N/A")
        match value:
            case bool() | dt.datetime():
                return value
            case int() | float():
                if not math.isfinite(value):
                    return ErrorValue("#NUM!")
                return self._as_date(float(value)) if place in self.sheet.dates else float(value)
            case str() if element.get("t") == "str":
                return decode(value)
            case dt.date():
                return dt.datetime.combine(value, dt.time())
            case dt.time() | dt.timedelta():
                return str(value)
        return value

    def _take_plain(self, element: Any) -> bool:
        """Takes a cell that is a plain number, a date or a text, as most of a long list are, at twice the speed."""
        address = _ADDRESS.fullmatch(element.get("r", ""))
        style = int(element.get("s") or 0)
        if not address or len(element) != 1 or style in self._formatted:
            return False
        child = element[0]
        kind = element.get("t", "n")
        value: Value
        if child.tag == _VALUE and kind == "n" and child.text:
            value = float(child.text)
            if not math.isfinite(value):
                return False
        elif child.tag == _VALUE and kind == "s" and child.text:
            value = self._strings[int(child.text)]
        elif child.tag == _INLINE and len(child) == 1 and child[0].tag == _TEXT:
            value = decode(child[0].text or "")
        else:
            return False
        self.col_counter = column_number(address[1])
        row = int(address[2])
        if style in self._styles.dates:
            self.sheet.dates.add((row, self.col_counter))
            value = self._as_date(value) if isinstance(value, float) else value
        if value != "":
            self.sheet.rows.setdefault(row, {})[self.col_counter] = value
        return True

    def _note_formula(self, place: Position, formula: Element) -> None:
        """The followers of a shared formula have no text of their own; the first one's is near enough to recognise."""
        kind = formula.get("t")
        text = formula.text or ""
        if kind == "shared":
            first, first_text = self._shared.setdefault(formula.get("si"), (place, text))
            if first != place and not text:
                self.sheet.origins[place] = first
                text = first_text
        self.sheet.formulas[place] = text
        if kind in ("array", "dataTable"):
            self._note_array(place, Box.parse(formula.get("ref") or ""))

    def _note_array(self, first: Position, box: Box | None) -> None:
        """Every cell of an array counts as a formula, unless the file claims an impossible number of them."""
        if box is None or box.height * box.width + len(self.sheet.formulas) > MOST_CELLS:
            return
        others = [place for place in box.places() if place != first]
        self.sheet.arrays[first] = box
        self.sheet.formulas |= dict.fromkeys(others, "")
        self.sheet.origins |= dict.fromkeys(others, first)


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
    after_cells = max(0, xml.rfind(b"sheetData"))
    boxes = (Box.parse(found.decode()) for found in _MERGE.findall(xml, after_cells))
    parser.sheet.merges = list(filter(None, boxes))
    return parser.sheet
