"""A workbook file. It is edited in memory, part by part, so that all that is not ours keeps its bytes."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING
from xml.etree.ElementTree import ParseError

from pyofficeeditor import OpcPackage, PyOfficeEditorError

from gp_xl.books.file.archive import MOST_BYTES, damaged, open_package, too_large
from gp_xl.books.file.choices import with_choices
from gp_xl.books.file.package import MAIN, Package
from gp_xl.books.file.page_xml import write_page
from gp_xl.books.file.recalculation import Stale, recalculate, revived
from gp_xl.books.file.sheet_reader import SheetData, as_date, as_serial, numbered, read_sheet, shared_strings, slim
from gp_xl.books.file.splice import Edit, Saved, splice
from gp_xl.books.file.styles import CellStyles
from gp_xl.cells.book import Results
from gp_xl.cells.entries import Entries
from gp_xl.cells.grid import GLIMPSE, STAMP_ROWS, Calculator, ErrorValue, Grid, Position, Value
from gp_xl.cells.page import Page
from gp_xl.cells.stamp import made_from
from gp_xl.editor.formulas import CellKey, parsed
from gp_xl.editor.parts import replace_unpacked
from gp_xl.model.basics.address import LAST_ROW, Box, Cell
from gp_xl.model.basics.errors import FileError, Problem

if TYPE_CHECKING:
    from gp_xl.books.file.formulas import Formulas

_HAS_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_EMPTY_SHEET = f'<worksheet xmlns="{MAIN}"><sheetData/></worksheet>'.encode()


class FileBook:
    """A `Book` over the bytes of a file. Sheets are parsed when they are first asked for."""

    def __init__(self, data: bytes, name: str) -> None:
        """`name` is for messages. Raises FileError unless the data is a workbook."""
        self.name = name
        self._xml: dict[str, bytes] = {}
        self._data: dict[str, SheetData] = {}
        self._grids: dict[str, Grid] = {}
        self._top_left: dict[str, list[str]] = {}
        self._glimpses: dict[str, Grid] = {}
        with self._damage():
            self.package = Package(open_package(data, name), name)
            self.styles = CellStyles(self.package)
            tables = self.package.related("sharedStrings")
            self._strings = shared_strings(self.package.parts.read(tables[0])) if tables else []

    @classmethod
    def open(cls, path: Path) -> FileBook:
        """Read a file, or raise FileError to say why it cannot be."""
        try:
            if path.is_dir():
                raise FileError(f"{path} is a folder. Name the workbook in it.")
            if path.stat().st_size > MOST_BYTES:
                raise too_large(path.name, f"{MOST_BYTES // 2**20} MB")
            return cls(path.read_bytes(), path.name)
        except FileNotFoundError:
            raise FileError(f"There is no file {path}. Check its name and its folder.") from None
        except OSError as error:
            raise FileError(
                f"{path} cannot be read ({error.strerror}). Close it in other programs, or copy it."
            ) from None

    @contextmanager
    def _damage(self) -> Iterator[None]:
        """Whatever a parser makes of a broken part, the user hears that the file is damaged."""
        try:
            yield
        except (PyOfficeEditorError, ParseError, ValueError, LookupError, TypeError, OverflowError) as error:
            raise damaged(self.name) from error

    # Reading

    @property
    def sheet_names(self) -> list[str]:
        """The sheets that have cells."""
        return [name for name, part in self.package.tabs.items() if part is not None]

    @property
    def tab_names(self) -> list[str]:
        """Every sheet, chart sheets included."""
        return list(self.package.tabs)

    def _slim(self, sheet: str) -> bytes:
        """A sheet's XML without its empty rows."""
        if sheet not in self._xml:
            self._xml[sheet] = slim(self.package.xml_of(sheet))
        return self._xml[sheet]

    def _read(self, sheet: str, rows: int = LAST_ROW) -> SheetData:
        """Parse a sheet's first rows."""
        with self._damage():
            return read_sheet(self._slim(sheet), self._strings, self.styles, self.package.dates_from_1904, rows)

    def saved(self, sheet: str) -> SheetData:
        """A sheet as it was saved, with nothing calculated."""
        if sheet not in self._data:
            self._data[sheet] = self._read(sheet)
        return self._data[sheet]

    def top_left(self, sheet: str) -> Sequence[str]:
        """The text in the first rows of the first column, where a page has its stamp."""
        if sheet not in self._top_left:
            firsts = (cells.get(1) for cells in self._read(sheet, STAMP_ROWS).rows.values())
            self._top_left[sheet] = [value for value in firsts if isinstance(value, str)]
        return self._top_left[sheet]

    def glimpse(self, sheet: str) -> Grid:
        """A sheet's first rows and columns as they were saved, without parsing the rest."""
        if sheet not in self._glimpses:
            data = self._read(sheet, GLIMPSE)
            self._glimpses[sheet] = Grid(sheet, data.rows, data.formulas).within(Box(1, 1, GLIMPSE, GLIMPSE))
        return self._glimpses[sheet]

    def top_row(self, sheet: str) -> Sequence[str]:
        """The text in the first row, where a report has its ledger."""
        cells = self._read(sheet, 1).rows.get(1, {})
        return [text for text in cells.values() if isinstance(text, str)]

    def grid(self, sheet: str) -> Grid:
        """A sheet's values, with each formula calculated whose saved value is missing or may be out of date."""
        if sheet not in self._grids:
            data = self.saved(sheet)
            doubtful = data.without_values()
            if not self.package.saved_values_hold:
                doubtful.update(data.formulas)
            fresh = {Cell(sheet, *place): self._calculated(sheet, place) for place in doubtful}
            self._grids[sheet] = data.as_grid(sheet).with_values(fresh)
        return self._grids[sheet]

    def _calculated(self, sheet: str, place: Position) -> Value:
        """A formula's value. Where calculating it here fails, a saved value is better than none."""
        data = self.saved(sheet)
        key = (sheet, *place)
        value = self.formulas.fresh_value(key)
        saved = data.at(*place)
        if saved is not None and self.formulas.engine.trouble(key):
            return saved
        if saved and isinstance(value, ErrorValue):
            return saved
        if isinstance(value, float) and place in data.dates:
            return as_date(value, self.package.dates_from_1904)
        return value

    def names(self, sheet: str) -> Mapping[str, str]:
        """The defined names and tables that a sheet can use."""
        with self._damage():
            return self.package.names(sheet)

    def _with_formulas(self) -> list[str]:
        """The users' sheets that have any."""
        return [s for s in self.sheet_names if made_from(self, s) is None and _HAS_FORMULA.search(self._slim(s))]

    def _quoted(self, pages: Sequence[str]) -> list[str]:
        """Those of our pages that a user's formula may read."""
        texts = [name.text for name in self.package.defined() if "_xlnm" not in (name.get("name") or "")]
        for sheet in self._with_formulas():
            texts += self.saved(sheet).formulas.values()
        quoting = "\n".join(texts).lower()
        if "indirect" in quoting:
            return list(pages)
        return [page for page in pages if page.replace("'", "''").lower() in quoting]

    def _unsaved(self) -> list[CellKey]:
        """The users' formulas that have no saved value."""
        return [(sheet, *place) for sheet in self._with_formulas() for place in self.saved(sheet).unsaved]

    @cached_property
    def formulas(self) -> Formulas:
        """The formula engine, on a copy of the workbook without its empty rows and our unquoted pages."""
        from gp_xl.books.file.formulas import Formulas

        pages = [sheet for sheet in self.sheet_names if made_from(self, sheet) is not None]
        unquoted = set(pages) - set(self._quoted(pages))
        with self._damage():
            copy = OpcPackage.from_bytes(self.package.parts.to_bytes())
            for sheet in self.sheet_names:
                xml = _EMPTY_SHEET if sheet in unquoted else numbered(self._slim(sheet))
                replace_unpacked(copy, self.package.part_of(sheet), xml)
            return Formulas(copy, set(self._unsaved()), not self.package.saved_values_hold, pages)

    def calculator(self, changing: Sequence[Cell], watched: Sequence[Cell]) -> AbstractContextManager[Calculator]:
        """Try numbers in the formula engine. The file itself does not change."""
        return self.formulas.calculator(changing, watched)

    def evaluate(self, sheet: str, formula: str) -> list[Value]:
        """The values that a formula gives on a sheet, row by row."""
        return [value for row in self.formulas.array(parsed(formula), (sheet, 1, 1)) for value in row]

    # Writing

    def edit(self, edits: Mapping[Cell, Edit]) -> None:
        """Change these cells, and no formula that follows from them."""
        by_sheet: dict[str, dict[Position, Edit]] = {}
        for cell, edit in edits.items():
            by_sheet.setdefault(cell.sheet, {})[cell.row, cell.column] = edit
        for sheet, changes in by_sheet.items():
            with self._damage():
                self.package.write_sheet(self.package.part_of(sheet), splice(self.package.xml_of(sheet), changes))
            self.forget(sheet)

    def storable(self, value: Value) -> Saved:
        """A value as a cell holds it: a date is a number in the workbook's own date system."""
        return as_serial(value, self.package.dates_from_1904) if isinstance(value, dt.datetime) else value

    def forget(self, *sheets: str) -> None:
        """Drop what was read of sheets that have changed."""
        for sheet in sheets:
            self._xml.pop(sheet, None)
            self._data.pop(sheet, None)
            self._top_left.pop(sheet, None)
            self._glimpses.pop(sheet, None)
        self._grids.clear()
        vars(self).pop("formulas", None)

    def require_writable(self, sheets: Iterable[str]) -> None:
        """Protection only binds those who work in Excel."""

    def write_results(self, results: Results) -> list[Problem]:
        """Fill the result cells, and bring formulas up to date. Returns warnings."""
        edits = {}
        for cell, value in results.values.items():
            edits[cell] = Edit(value, restyle=self.styles.as_percent if cell in results.percents else None)
        return self.apply(edits)

    def type_in(self, entries: Entries) -> list[Problem]:
        """Change inputs, formulas or not, and bring other formulas up to date. Returns warnings."""
        from gp_xl.books.file.entries import type_in

        return type_in(self, entries)

    def apply(self, edits: Mapping[Cell, Edit], unsaved: bool = False) -> list[Problem]:
        """Make edits, and save new values for the formulas that follow from them; if asked, for any with none too."""
        stale: dict[CellKey, bool] = {}
        if (edits or unsaved) and self._with_formulas():
            stale = self.formulas.reached_by(edits, ())
        if any((cell.row, cell.column) in self.saved(cell.sheet).formulas for cell in edits):
            self.package.drop_calculation_order()
        self.edit(edits)
        if unsaved:
            stale |= dict.fromkeys(self._unsaved(), True)
        return self._refresh({key: trusted for key, trusted in stale.items() if Cell(*key) not in edits})

    def write_pages(self, pages: Sequence[Page]) -> list[Problem]:
        """Add or replace the pages, and bring the formulas that read them up to date. Returns warnings."""
        quoted = self._quoted([page.name for page in pages])
        stale = self.formulas.reached_by((), quoted) if quoted else {}
        for page in pages:
            with self._damage():
                write_page(self.package, self.styles, page)
            self.forget(page.name)
        if not quoted:
            return []
        return self._refresh({**revived(self.formulas, self.saved, quoted), **stale})

    def _refresh(self, stale: Stale) -> list[Problem]:
        """Save these formulas' new values. If one cannot be calculated, Excel is told to do it on opening."""
        if not stale:
            return []
        values, warnings = recalculate(self.formulas, self.saved, stale)
        edits = {}
        for cell, value in values.items():
            edits[cell] = Edit("" if value is None else self.storable(value), keeps_formula=True)
        self.edit(edits)
        if warnings:
            self.package.recalculate_on_opening()
        return warnings

    def to_bytes(self) -> bytes:
        """The whole file, with every edit so far."""
        return self.package.parts.to_bytes()

    def offer_choices(self, choices: Mapping[tuple[str, Box], Sequence[str]]) -> None:
        for sheet in dict.fromkeys(sheet for sheet, _ in choices):
            boxes = {box: words for (home, box), words in choices.items() if home == sheet}
            self.package.write_sheet(self.package.part_of(sheet), with_choices(self.package.xml_of(sheet), boxes))
            self.forget(sheet)
