"""Which of a file's formulas follow from a cell, as far as their text tells."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

import numpy as np

from gp_xl.cells.formula_walk import Function, Name, Range, Reference, Roving, TableColumns, references_in
from gp_xl.editor.engine import Engine
from gp_xl.editor.formulas import CellKey, EngineArea, nodes

#: The areas that each of some formulas reads.
Reads = Mapping[CellKey, Sequence[EngineArea]]
#: What a prefix may give for its workbook, if it means this one.
_THIS_BOOK = (None, "0")


class WrittenAreas:
    """The areas that one formula's text names, through defined names and tables."""

    def __init__(self, engine: Engine, key: CellKey) -> None:
        """The formula is the one in this cell."""
        self._engine = engine
        self._key = key
        self._sheet = key[0]
        self.areas: list[EngineArea] = []
        #: Whether it may read others too.
        self.roves = False
        tree = engine.formulas[key].node
        if tree is None:
            self.roves = True
        else:
            self._follow(references_in(tree), frozenset())

    def _follow(self, references: Iterable[Reference], open_names: frozenset[str]) -> None:
        """Add what these stand for. `open_names` are those whose definitions we are already inside."""
        for reference in references:
            match reference:
                case Range(box, prefix) if prefix.book in _THIS_BOOK:
                    self.areas += [EngineArea(sheet, *box) for sheet in self._sheets_of(prefix)]
                case Name(name, prefix) if prefix.book in _THIS_BOOK:
                    self._follow_name(name, self._first_sheet(prefix), open_names)
                case Function(name):
                    self._follow_name(name, self._sheet, open_names)
                case TableColumns():
                    self._add_columns(reference)
                case Roving():
                    self.roves = True

    def _first_sheet(self, prefix: nodes.Prefix) -> str | None:
        """None if the workbook has no such sheet."""
        return self._engine.sheet_key(prefix.sheet) if prefix.sheet else self._sheet

    def _sheets_of(self, prefix: nodes.Prefix) -> list[str]:
        """The sheet of `Jan!`, or all those of `Jan:Mar!`."""
        first = self._first_sheet(prefix)
        if not prefix.last_sheet:
            return [] if first is None else [first]
        order = self._engine.sheet_order()
        last = self._engine.sheet_key(prefix.last_sheet)
        ends = [index for index, name in enumerate(order) if name in (first, last)]
        return order[ends[0] : ends[-1] + 1] if ends else []

    def _follow_name(self, name: str, sheet: str | None, open_names: frozenset[str]) -> None:
        """A sheet's own name comes before the workbook's, and both before a table's."""
        if name.casefold() in open_names:
            return
        tree = self._engine.defined_name(name, sheet) or self._engine.defined_name(name, None)
        if tree is None:
            return
        references = list(references_in(tree))
        if any(isinstance(each, Range) and each.relative for each in references):
            self.roves = True
        else:
            self._follow(references, open_names | {name.casefold()})

    def _add_columns(self, columns: TableColumns) -> None:
        """Add a table's columns from header to foot; all of them, if it has none of these names."""
        table = self._engine.table(columns.table) if columns.table else self._engine.table_at(*self._key)
        if table is None:
            return
        ends = [
            number for number, name in enumerate(table.columns, table.left) if name in (columns.first, columns.last)
        ]
        left = min(ends, default=table.left)
        right = max(ends, default=table.right)
        self.areas.append(EngineArea(table.sheet, table.top, left, table.bottom, right))


def _margins(block: EngineArea) -> list[EngineArea]:
    """A data table reads the row above it and the column to its left."""
    top = max(block.top - 1, 1)
    left = max(block.left - 1, 1)
    return [
        EngineArea(block.sheet, top, left, top, block.right),
        EngineArea(block.sheet, top, left, block.bottom, left),
    ]


class _RangeReaders:
    """The formulas that read ranges of one sheet. The ranges are arrays, as every changed cell is tested on all."""

    def __init__(self, reads: Sequence[tuple[EngineArea, CellKey]]) -> None:
        """Each read is a range, and the formula that reads it."""
        self.keys = [key for _, key in reads]
        edges = np.array([(area.top, area.left, area.bottom, area.right) for area, _ in reads])
        self._top, self._left, self._bottom, self._right = edges.T

    def of(self, row: int, column: int) -> list[CellKey]:
        """The formulas whose range holds this cell."""
        holds = (self._top <= row) & (row <= self._bottom) & (self._left <= column) & (column <= self._right)
        return [self.keys[index] for index in np.flatnonzero(holds)]


class _RovingReaders:
    """The roving formulas, by the areas that they were seen to read. Each area gives up its readers only once."""

    def __init__(self, reads: Reads) -> None:
        """`reads` gives those areas for each formula."""
        self._readers: dict[EngineArea, list[CellKey]] = defaultdict(list)
        for key, areas in reads.items():
            for area in areas:
                self._readers[area].append(key)
        self._ranges = [area for area in self._readers if not area.is_cell]

    def of_sheets(self, sheets: Collection[str]) -> list[CellKey]:
        """The formulas that read anything on these sheets."""
        return [key for area, keys in self._readers.items() if area.sheet in sheets for key in keys]

    def take(self, sheet: str, row: int, column: int) -> list[CellKey]:
        """The formulas that read this cell, through an area that has not been taken before."""
        if not self._readers:
            return []
        taken = self._readers.pop(EngineArea(sheet, row, column, row, column), [])
        for area in self._ranges:
            if area.sheet == sheet and area.contains(row, column):
                taken += self._readers.pop(area, [])
        return taken


class Dependents:
    """An index from cells to the formulas that read them."""

    def __init__(self, engine: Engine, keys: Iterable[CellKey]) -> None:
        """Only these formulas are indexed."""
        self._engine = engine
        #: The formulas whose text does not tell all that they read.
        self.roving: set[CellKey] = set()
        self._cell_readers: dict[CellKey, list[CellKey]] = defaultdict(list)
        ranges: dict[str, list[tuple[EngineArea, CellKey]]] = defaultdict(list)
        for key in keys:
            for area in self._areas_read(key):
                if area.is_cell:
                    self._cell_readers[area.sheet, area.top, area.left].append(key)
                else:
                    ranges[area.sheet].append((area, key))
        self._range_readers = {sheet: _RangeReaders(reads) for sheet, reads in ranges.items()}

    def _areas_read(self, key: CellKey) -> list[EngineArea]:
        """What a formula is known to read. If that may not be all, it is noted as roving."""
        formula = self._engine.formulas[key]
        if formula.table and formula.area:
            return _margins(formula.area)
        written = WrittenAreas(self._engine, key)
        if written.roves:
            self.roving.add(key)
        return written.areas

    def block(self, key: CellKey) -> list[CellKey]:
        """The cells that a formula fills."""
        area = self._engine.formulas[key].area
        if area is None:
            return [key]
        return [(area.sheet, row, column) for row, column in area.cells()]

    def of(
        self, cells: Iterable[CellKey], sheets: Collection[str] = (), roving_reads: Reads | None = None
    ) -> set[CellKey]:
        """The formulas that follow from these cells, or from any cell of these sheets, however indirectly.

        `roving_reads` says what the roving ones read. Without it, they all count.
        """
        roving = _RovingReaders(roving_reads or {})
        found = set(self.roving) if roving_reads is None else set()
        found.update(roving.of_sheets(sheets))
        for sheet in sheets:
            found.update(self._sheet_readers(sheet))
        waiting = list(cells)
        for key in found:
            waiting += self.block(key)
        while waiting:
            cell = waiting.pop()
            for key in (*self._readers(cell), *roving.take(*cell)):
                if key not in found:
                    found.add(key)
                    waiting += self.block(key)
        return found

    def _readers(self, cell: CellKey) -> Sequence[CellKey]:
        """The formulas that name a cell, by itself or in a range."""
        sheet, row, column = cell
        readers = self._cell_readers.get(cell, [])
        if sheet in self._range_readers:
            return readers + self._range_readers[sheet].of(row, column)
        return readers

    def _sheet_readers(self, sheet: str) -> Iterator[CellKey]:
        """The formulas that name any cell of a sheet."""
        if sheet in self._range_readers:
            yield from self._range_readers[sheet].keys
        for (home, _, _), keys in self._cell_readers.items():
            if home == sheet:
                yield from keys
