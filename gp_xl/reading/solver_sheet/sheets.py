"""A workbook's values as the formula library wants to read them, from a file and from live Excel alike."""

from __future__ import annotations

import datetime as dt
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NoReturn

from openpyxl.formula.translate import Translator
from pyofficeeditor.excel import CellError
from pyofficeeditor.excel._calc import nodes
from pyofficeeditor.excel._calc.evaluator import TableShape, UnsupportedFormulaError
from pyofficeeditor.excel._calc.values import EMPTY, Area, Scalar

from gp_xl.cells import references
from gp_xl.cells.grid import ErrorValue, Position, Source, Value
from gp_xl.model.address import Box, Cell

_DAY_0 = dt.datetime(1899, 12, 30)


class Places:
    """Cells by sheet, to be found by area."""

    def __init__(self, places: Iterable[Position]) -> None:
        self._columns: dict[int, list[int]] = {}
        for row, column in sorted(set(places)):
            self._columns.setdefault(row, []).append(column)
        self._rows = list(self._columns)

    def within(self, area: Area) -> Iterator[Position]:
        for row in self._rows[bisect_left(self._rows, area.top) : bisect_right(self._rows, area.bottom)]:
            columns = self._columns[row]
            yield from ((row, c) for c in columns[bisect_left(columns, area.left) : bisect_right(columns, area.right)])


class Sheets:
    """A cell that follows the variables reads as a mark, by which a look-up's answer is known again."""

    epoch_1904, name, folder = False, "Book", None

    def __init__(self, source: Source, home: str, variables: Iterable[Cell]) -> None:
        self._source, self._home, self._variables = source, home, list(variables)
        self.overrides: dict[Cell, Value] = {}
        self.following: set[Cell] = set(self._variables)
        self._keys = {name.casefold(): name for name in source.sheet_names}
        self._filled: dict[str, Places] = {}
        self._names: dict[str, dict[str, str]] = {}

    def filled(self, area: Area) -> list[Cell]:
        if area.is_cell:
            return [Cell(area.sheet, area.top, area.left)]
        if area.sheet not in self._filled:
            grid = self._source.grid(area.sheet)
            typed = [(row, column) for row, cells in grid.rows.items() for column in cells]
            self._filled[area.sheet] = Places(
                [*typed, *grid.formulas, *(c[1:3] for c in self._variables if c.sheet == area.sheet)]
            )
        return [Cell(area.sheet, *place) for place in self._filled[area.sheet].within(area)]

    def formula(self, cell: Cell) -> tuple[str, Box | None] | None:
        """A cell's own formula, and the block that it fills if it is an array's."""
        grid, place = self._source.grid(cell.sheet), cell[1:3]
        first = grid.origins.get(place, place)
        if not (text := grid.formulas.get(first)) or cell in self.overrides:
            return None
        if first != place and first not in grid.arrays:
            text = Translator(f"={text}", grid.cell(*first).a1).translate_formula(cell.a1)[1:]
        return text, grid.arrays.get(first)

    def run_of(self, cell: Cell) -> Box:
        """The block of cells around one whose formulas read the same. Live Excel tells no more of an array."""
        formulas = self._source.grid(cell.sheet).formulas
        edges, text = [cell.row, cell.column] * 2, formulas[cell.row, cell.column]
        for side, (down, across) in enumerate(((-1, 0), (0, -1), (1, 0), (0, 1))):
            while formulas.get((edges[side] + down, cell.column) if down else (cell.row, edges[side] + across)) == text:
                edges[side] += down + across
        return Box(*edges)

    @staticmethod
    def marked(value: object) -> Cell | None:
        if not (isinstance(value, str) and value.startswith("\0")):
            return None
        _, sheet, row, column = value.split("\0")
        return Cell(sheet, int(row), int(column))

    def cell(self, sheet: str, row: int, column: int) -> Scalar:
        if (cell := Cell(sheet, row, column)) in self.following:
            return f"\0{sheet}\0{row}\0{column}"
        value = self.overrides[cell] if cell in self.overrides else self._source.grid(sheet).at(row, column)
        if isinstance(value, dt.datetime):
            return (value - _DAY_0) / dt.timedelta(days=1)
        if isinstance(value, ErrorValue):
            return CellError(value.code if value.code.startswith("#") else "#N/A")
        return value if value is not None else "" if (row, column) in self._source.grid(sheet).formulas else EMPTY

    def cells(self, area: Area) -> Iterator[tuple[int, int, Scalar]]:
        values = ((cell.row, cell.column, self.cell(*cell[:3])) for cell in self.filled(area))
        return (each for each in values if each[2] is not EMPTY)

    def sheet_key(self, name: str) -> str | None:
        return self._keys.get(name.casefold())

    def sheet_order(self) -> list[str]:
        return list(self._keys.values())

    def used(self, sheet: str) -> tuple[int, int]:
        box = Box.around([(1, 1), *(cell[1:3] for cell in self.filled(Area(sheet, 1, 1, 2**20, 2**14)))])
        return box.bottom, box.right

    def defined_name(self, name: str, sheet: str | None) -> nodes.Node | None:
        sheet = sheet or self._home
        if sheet not in self._names:
            self._names[sheet] = dict(self._source.names(sheet))
        text = self._names[sheet].get(name.lower()) or (f"{name}[]" if self.table(name) else "")
        return references.parsed(text) if text else None

    @cached_property
    def _tables(self) -> dict[str, TableShape]:
        tables, source = {}, self._source
        for name, text in source.names(self._home).items():
            for sheet, box in (
                (references.areas(text, self._home, source.sheet_names, {}) or ()) if name.endswith("[]") else ()
            ):
                grid, columns = source.grid(sheet), range(box.left, box.right + 1)
                totals = any(grid.formulas.get((box.bottom, c), "").upper().startswith("SUBTOTAL(") for c in columns)
                tables[name[:-2]] = TableShape(
                    name[:-2], sheet, *box, 1, int(totals), tuple(grid.text(box.top, c) for c in columns)
                )
        return tables

    def table(self, name: str) -> TableShape | None:
        return self._tables.get(name.lower())

    def table_at(self, sheet: str, row: int, column: int) -> TableShape | None:
        tables = (table for table in self._tables.values() if table.sheet == sheet)
        return next((t for t in tables if Box(t.top, t.left, t.bottom, t.right).holds(row, column)), None)

    def _unknown(self, *_: object) -> NoReturn:
        raise UnsupportedFormulaError("more of the workbook than its values")

    formula_text = row_hidden = row_filtered = subtotal = spill = pivot_reports = _unknown
    external_sheets = external_name = _unknown
