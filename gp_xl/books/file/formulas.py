"""A file's formulas: which depend on what, and what they come to. The arithmetic is pyOfficeEditor's.

Only formulas that must be are calculated. The rest keep the values that Excel saved.
"""

from __future__ import annotations

import bisect
import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
from pyofficeeditor import OpcPackage
from pyofficeeditor.excel import CellError, FormulaSyntaxError, Workbook
from pyofficeeditor.excel._calc import nodes
from pyofficeeditor.excel._calc.engine import Engine
from pyofficeeditor.excel._calc.evaluator import CellKey, Context, PendingCellsError, UnsupportedFormulaError
from pyofficeeditor.excel._calc.parser import parse
from pyofficeeditor.excel._calc.values import EMPTY, Area, Empty, Scalar

from gp_xl.cells.grid import Calculator, ErrorValue, Value
from gp_xl.cells.references import corners_of, parsed
from gp_xl.model.address import LAST_COLUMN, LAST_ROW, Cell

#: Functions that reach cells which the formula's text does not name.
_ROVING = ("INDIRECT", "OFFSET")
Reads = Mapping[CellKey, Sequence[Area]]


def key_of(cell: Cell) -> CellKey:
    return cell.sheet, cell.row, cell.column


def plain_value(scalar: Scalar) -> Value:
    if isinstance(scalar, Empty) or scalar == "":
        return None
    return ErrorValue(scalar.code) if isinstance(scalar, CellError) else scalar


def _agree(fresh: Scalar, saved: Scalar) -> bool:
    if isinstance(fresh, float) and isinstance(saved, float):
        return math.isclose(fresh, saved, rel_tol=1e-7, abs_tol=1e-9)
    return plain_value(fresh) == plain_value(saved)


def _margins(block: Area | None) -> list[Area]:
    """A data table reads the row above it and the column to its left."""
    assert block is not None
    top, left = max(block.top - 1, 1), max(block.left - 1, 1)
    return [Area(block.sheet, top, left, top, block.right), Area(block.sheet, top, left, block.bottom, left)]


class Formulas(Engine):
    """`unsaved` are the formulas whose saved value is missing; with `distrust`, no saved value is taken as read."""

    def __init__(
        self, parts: OpcPackage, unsaved: Collection[CellKey], distrust: bool, frozen: Collection[str]
    ) -> None:
        super().__init__(Workbook(parts))
        self._readers: dict[CellKey, list[CellKey]] = defaultdict(list)
        #: The formulas whose text does not tell all that they read.
        self.roving: set[CellKey] = set()
        self._unsaved, self._distrust = unsaved, distrust
        self._trace: list[Area] | None = None
        spans: dict[str, list[tuple[Area, CellKey]]] = defaultdict(list)
        for key, formula in self._formulas.items():
            ours = key[0] in frozen or "GP_" in formula.text.upper()
            if key not in unsaved and (ours or not distrust):
                self._results[key] = formula.cached if formula.area is None else self._cached_block(formula)
            if ours:
                continue  # Our worksheet functions follow the inputs alone, and our pages are rewritten whole.
            for area in _margins(formula.area) if formula.table else self._reads(formula.node, key, set()):
                if area is None:
                    self.roving.add(key)
                elif area.is_cell:
                    self._readers[area.sheet, area.top, area.left].append(key)
                else:
                    spans[area.sheet].append((area, key))
        self._spans = {
            sheet: (np.array([(a.top, a.left, a.bottom, a.right) for a, _ in each]).T, [key for _, key in each])
            for sheet, each in spans.items()
        }

    def _reads(self, node: nodes.Node | None, key: CellKey, names: set[str]) -> Iterator[Area | None]:
        """The areas that a formula reads, with None for any that cannot be told from its text."""
        if node is None:
            yield None
        for each in nodes.walk(node) if node is not None else ():
            prefix = getattr(each, "prefix", None)
            if prefix is not None and prefix.book not in (None, "0"):
                continue
            sheet = self.sheet_key(prefix.sheet) if prefix and prefix.sheet else key[0]
            if prefix and prefix.last_sheet and (corners := corners_of(each)):
                ends = [n for n, name in enumerate(self._order) if name in (sheet, self.sheet_key(prefix.last_sheet))]
                yield from (Area(name, *corners) for name in (self._order[ends[0] : ends[-1] + 1] if ends else ()))
            elif (isinstance(each, nodes.Binary) and each.op == ":") or (
                isinstance(each, nodes.Call) and each.function in _ROVING
            ):
                yield None
            elif isinstance(each, nodes.NameReference | nodes.Call) and each.name.casefold() not in names:
                found = self.defined_name(each.name, sheet) or self.defined_name(each.name, None)
                if found is not None:
                    relative = any(
                        isinstance(n, nodes.CellReference) and n.ref.a1.count("$") < 2 for n in nodes.walk(found)
                    )
                    yield from [None] if relative else self._reads(found, key, names | {each.name.casefold()})
                elif table := self.table(each.name):
                    yield Area(table.sheet, table.top, table.left, table.bottom, table.right)
            elif isinstance(each, nodes.StructuredReference):
                if table := self.table(each.table) if each.table else self.table_at(*key):
                    wanted = [n for n, name in enumerate(table.columns) if name in (each.first, each.last)]
                    left, right = (
                        (table.left + wanted[0], table.left + wanted[-1]) if wanted else (table.left, table.right)
                    )
                    yield Area(table.sheet, table.top, left, table.bottom, right)
            elif sheet is not None and (corners := corners_of(each)):
                yield Area(sheet, *corners)

    @cached_property
    def _defined(self) -> dict[tuple[str, str | None], str]:
        return {(name.name.casefold(), name.scope): name.refers_to for name in reversed(self._workbook.defined_names)}

    def defined_name(self, name: str, sheet: str | None) -> nodes.Node | None:
        """The library reads every name of the workbook again for each one that it is asked about."""
        key = (name.casefold(), sheet)
        if key not in self._names:
            self._names[key] = parsed(self._defined[key]) if key in self._defined else None
        return self._names[key]

    def cell(self, sheet: str, row: int, column: int) -> Scalar:
        if self._trace is not None:
            self._trace.append(Area(sheet, row, column, row, column))
        return super().cell(sheet, row, column)

    def cells(self, area: Area) -> Iterator[tuple[int, int, Scalar]]:
        if self._trace is not None:
            self._trace.append(area)
        return super().cells(area)

    def reproduces(self, key: CellKey) -> list[Area] | None:
        """What a formula reads, if it gives here the value that Excel saved; None if it does not."""
        formula = self._formulas[key]
        saved = [formula.cached] if formula.area is None else list(chain(*self._cached_block(formula).rows))
        # Some programs save 0 for every formula, and leave the rest to Excel.
        unknown = key in self._unsaved or (self._distrust and all(value in (0.0, "") for value in saved))
        while True:
            trace: list[Area] = []
            self._trace = trace
            try:
                result = self._evaluate(formula)
                break
            except PendingCellsError as need:
                self._trace = None
                self.calculate(need.cells)
            except UnsupportedFormulaError:
                return None
            finally:
                self._trace = None
        fresh = [result] if formula.area is None else list(chain(*result.rows))
        if formula.table and not unknown and len(set(map(plain_value, saved))) < min(2, len(saved)):
            return None  # A data table that was flat shows nothing of how it is worked out.
        return trace if unknown or all(map(_agree, fresh, saved)) else None

    def range_of(self, key: CellKey) -> list[Area]:
        """All that a roving formula reads; or, if it cannot be trusted, every sheet that it could."""
        if (trace := self.reproduces(key)) is not None:
            return trace
        node = self._formulas[key].node
        sheets = {key[0], *(area.sheet for area in self._reads(node, key, set()) if area is not None)}
        for each in nodes.walk(node) if node is not None else ():
            if isinstance(each, nodes.Call) and each.function == "INDIRECT" and each.args:
                sheets |= self._named_by(list(chain(*self.array(each.args[0], key))), key)
            elif isinstance(each, nodes.NameReference):
                sheets |= self._named_by([each.name], key)
        return [Area(sheet, 1, 1, LAST_ROW, LAST_COLUMN) for sheet in (sheets if node is not None else self._order)]

    def _named_by(self, texts: Sequence[Value], key: CellKey) -> set[str]:
        """The sheets that these references, names or tables may be on."""
        found = set()
        for text in texts:
            name = str(text).casefold().partition("[")[0]
            meaning = (self._defined.get((name, key[0])) or self._defined.get((name, None)) or str(text)).casefold()
            if isinstance(text, ErrorValue) or "indirect" in meaning:
                return set(self._order)
            found |= {sheet for sheet in self._order if sheet.casefold() in meaning.replace("''", "'")}
            found |= {table.sheet} if (table := self.table(name)) else set()
        return found

    def doubt(self, keys: Iterable[CellKey]) -> None:
        """Let these formulas keep their saved values."""
        for key in keys:
            self._give_up(key, "it does not give the value that Excel saved")

    def dependents(
        self, cells: Iterable[CellKey], sheets: Collection[str] = (), ranges: Reads | None = None
    ) -> set[CellKey]:
        """The formulas that follow from these cells, or from any cell of these sheets.

        `ranges` says what the roving ones read. Without it, they all count.
        """
        found = set(self.roving) if ranges is None else set()
        extra: dict[Area, list[CellKey]] = defaultdict(list)
        for key, areas in (ranges or {}).items():
            for area in areas:
                extra[area].append(key)
        found.update(key for area, keys in extra.items() if area.sheet in sheets for key in keys)
        blocks = [area for area in extra if not area.is_cell]
        for sheet in sheets:
            found.update(self._spans.get(sheet, (None, []))[1])
            found.update(key for place, keys in self._readers.items() if place[0] == sheet for key in keys)
        waiting = [*cells, *(cell for key in found for cell in self.block(key))]
        while waiting:
            sheet, row, column = cell = waiting.pop()
            readers = list(self._readers.get(cell, ()))
            if extra:
                held = (
                    a for a in blocks if a.sheet == sheet and a.top <= row <= a.bottom and a.left <= column <= a.right
                )
                readers += [key for area in (Area(*cell, row, column), *held) for key in extra.pop(area, ())]
            if sheet in self._spans:
                (top, left, bottom, right), keys = self._spans[sheet]
                readers += [
                    keys[n]
                    for n in np.flatnonzero((top <= row) & (row <= bottom) & (left <= column) & (column <= right))
                ]
            for key in readers:
                if key not in found:
                    found.add(key)
                    waiting += self.block(key)
        return found

    def block(self, key: CellKey) -> list[CellKey]:
        """The cells that a formula fills."""
        area = self._formulas[key].area
        return [key] if area is None else [(key[0], row, column) for row, column in area.cells()]

    def _evaluate(self, formula: Any) -> Any:
        try:
            return super()._evaluate(formula)
        except (PendingCellsError, UnsupportedFormulaError):
            raise
        except Exception as error:
            # One formula that trips the engine must not stop a solve that may not even need it.
            raise UnsupportedFormulaError(type(error).__name__) from error

    def forget(self, keys: Iterable[CellKey]) -> None:
        for key in keys:
            self._results.pop(key, None)
            self._failed.pop(key, None)
            self._tainted.discard(key)

    def value(self, key: CellKey) -> Value:
        while True:
            try:
                return plain_value(self.cell(*key))
            except PendingCellsError as need:
                self.calculate(need.cells)

    def trouble(self, key: CellKey) -> str | None:
        """Why a formula that has been asked for could not be calculated."""
        formula = self._formula_at(*key)
        if formula is None:
            return None
        return self._failed.get(formula.key) or ("it uses one that cannot be" if formula.key in self._tainted else None)

    def fresh_value(self, key: CellKey) -> Value:
        """A cell's value, or an error in place of a saved value that could not be confirmed."""
        value = self.value(key)
        if (reason := self.trouble(key)) is None:
            return value
        return ErrorValue(f"a formula that cannot be calculated outside Excel ({reason})")

    def array(self, formula: str | nodes.Node, at: CellKey) -> list[list[Value]]:
        while True:
            context = Context(self, *at, array=True, today=self.today, now=self.now)
            try:
                node = parse(formula) if isinstance(formula, str) else formula
                return [[plain_value(item) for item in row] for row in context.array_of(context.formula(node)).rows]
            except PendingCellsError as need:
                self.calculate(need.cells)
            except (FormulaSyntaxError, UnsupportedFormulaError):
                return [[ErrorValue("#NAME?")]]

    def _put(self, key: CellKey, content: object) -> None:
        sheet, row, column = key
        if row not in self._grid[sheet]:
            bisect.insort(self._rows[sheet], row)
        self._grid[sheet].setdefault(row, {})[column] = content  # type: ignore[assignment]
        self._used[sheet] = (max(self._used[sheet][0], row), max(self._used[sheet][1], column))

    @contextmanager
    def calculator(self, changing: Sequence[Cell], watched: Sequence[Cell]) -> Iterator[Calculator]:
        before = {key: self._grid[key[0]].get(key[1], {}).get(key[2], EMPTY) for key in map(key_of, changing)}
        state = dict(self._results), dict(self._failed), set(self._tainted)
        cells = {key_of(cell): cell for cell in watched}
        now: dict[Cell, float] = {}

        def calculate(values: Mapping[Cell, float]) -> Mapping[Cell, Value]:
            first = not now
            changed = {key_of(cell): value for cell, value in values.items() if now.get(cell) != value}
            now.update(values)
            for key, value in changed.items():
                self._put(key, value)
            dirty = self.dependents(changed)
            self.forget(dirty)
            moved = cells if first else [*changed, *(cell for key in dirty for cell in self.block(key))]
            return {cells[key]: self.fresh_value(key) for key in moved if key in cells}

        try:
            yield calculate
        finally:
            for key, content in before.items():
                self._put(key, content)
            self._results, self._failed, self._tainted = state
