"""A file's formulas: which depend on what, and what they come to. The arithmetic is pyOfficeEditor's.

Only formulas that must be are calculated. The rest keep the values that Excel saved.
"""

from __future__ import annotations

import bisect
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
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
from gp_xl.model.address import LAST_COLUMN, LAST_ROW, Cell

#: Functions that reach cells which the formula's text does not name.
_ROVING = ("INDIRECT", "OFFSET")


def key_of(cell: Cell) -> CellKey:
    return cell.sheet, cell.row, cell.column


def plain_value(scalar: Scalar) -> Value:
    if isinstance(scalar, Empty) or scalar == "":
        return None
    return ErrorValue(scalar.code) if isinstance(scalar, CellError) else scalar


class Formulas(Engine):
    """`unsaved` are the formulas whose saved value is missing; with `distrust`, no saved value is taken as read."""

    def __init__(
        self, parts: OpcPackage, unsaved: Collection[CellKey], distrust: bool, frozen: Collection[str]
    ) -> None:
        super().__init__(Workbook(parts))
        self._readers: dict[CellKey, list[CellKey]] = defaultdict(list)
        self._roving: list[CellKey] = []
        spans: dict[str, list[tuple[Area, CellKey]]] = defaultdict(list)
        for key, formula in self._formulas.items():
            ours = key[0] in frozen or "GP_" in formula.text.upper()
            if key not in unsaved and (ours or not distrust):
                self._results[key] = formula.cached if formula.area is None else self._cached_block(formula)
            if ours:
                continue  # Our worksheet functions follow the inputs alone, and our pages are rewritten whole.
            for area in self._reads(formula.node, key, set()):
                if area is None:
                    self._roving.append(key)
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
            if (
                (prefix and prefix.last_sheet)
                or (isinstance(each, nodes.Binary) and each.op == ":")
                or (isinstance(each, nodes.Call) and each.function in _ROVING)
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

    def dependents(self, cells: Iterable[CellKey], sheets: Collection[str] = ()) -> set[CellKey]:
        """The formulas that follow from these cells, or from any cell of these sheets."""
        found = set(self._roving)
        for sheet in sheets:
            found.update(self._spans.get(sheet, (None, []))[1])
            found.update(key for place, keys in self._readers.items() if place[0] == sheet for key in keys)
        waiting = [*cells, *(cell for key in found for cell in self.block(key))]
        while waiting:
            sheet, row, column = cell = waiting.pop()
            readers = list(self._readers.get(cell, ()))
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


def corners_of(node: nodes.Node) -> tuple[int, int, int, int] | None:
    if isinstance(node, nodes.CellReference):
        return node.ref.row, node.ref.column, node.ref.row, node.ref.column
    if isinstance(node, nodes.AreaReference):
        rows, columns = sorted((node.first.row, node.last.row)), sorted((node.first.column, node.last.column))
        return rows[0], columns[0], rows[1], columns[1]
    if isinstance(node, nodes.AxisReference):
        axis = node.ref
        return (axis.low, 1, axis.high, LAST_COLUMN) if axis.is_row else (1, axis.low, LAST_ROW, axis.high)
    return None
