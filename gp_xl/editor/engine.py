"""The library's calculation engine, made to calculate only some formulas, and to try numbers in cells."""

from __future__ import annotations

import bisect
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple, Protocol

from pyofficeeditor import OpcPackage
from pyofficeeditor.excel import Workbook
from pyofficeeditor.excel._calc import engine
from pyofficeeditor.excel._calc.evaluator import PendingCellsError

from gp_xl.editor.formulas import EMPTY, CellKey, Context, EngineArea, Scalar, UnsupportedFormulaError, nodes, parsed


class Formula(Protocol):
    """What may be read of one of the engine's formulas."""

    text: str
    #: None for a data table, and for text that does not parse.
    node: nodes.Node | None
    #: The block that an array formula or a data table fills.
    area: EngineArea | None

    @property
    def table(self) -> object:
        """None unless it is a data table."""


class Trial(NamedTuple):
    """What one formula gives, cell by cell, and the areas that it read on the way."""

    values: list[Scalar]
    reads: list[EngineArea]


class Engine(engine.Engine):
    """A formula is calculated when it is first asked for, unless it has been told to keep its saved value."""

    def __init__(self, package: OpcPackage) -> None:
        """The package's sheets must give an address for every row and cell."""
        super().__init__(Workbook(package))
        #: While a trial runs, the areas that it has read.
        self._trace: list[EngineArea] | None = None

    @property
    def formulas(self) -> Mapping[CellKey, Formula]:
        """Every formula, by its first cell."""
        return self._formulas

    # Names

    @cached_property
    def _definitions(self) -> dict[tuple[str, str | None], str]:
        """By folded name and scope. Of two alike, the first counts."""
        return {(name.name.casefold(), name.scope): name.refers_to for name in reversed(self._workbook.defined_names)}

    def definition(self, name: str, sheet: str | None) -> str | None:
        """The text of a sheet's own defined name; or with no sheet, of the workbook's."""
        return self._definitions.get((name.casefold(), sheet))

    def defined_name(self, name: str, sheet: str | None) -> nodes.Node | None:
        """A defined name's tree. The library would read every name of the workbook again for each one.

        A table's name by itself stands for its rows. Excel saves that as `Sales[]`, but other programs do not.
        """
        key = (name.casefold(), sheet)
        if key not in self._names:
            text = self._definitions.get(key)
            if text is None and sheet is None and self.table(name) is not None:
                text = f"{name}[]"
            self._names[key] = None if text is None else parsed(text)
        return self._names[key]

    # Saved values

    def saved_values(self, key: CellKey) -> list[Scalar]:
        """What the file holds for each cell of a formula, row by row."""
        formula = self._formulas[key]
        if formula.area is None:
            return [formula.cached]
        return list(chain(*self._cached_block(formula).rows))

    def keep_saved(self, key: CellKey) -> None:
        """Take a formula's saved value for its result."""
        formula = self._formulas[key]
        self._results[key] = formula.cached if formula.area is None else self._cached_block(formula)

    def give_up(self, key: CellKey, reason: str) -> None:
        """Keep a formula's saved value as a failure, which `trouble` tells of for it and for those that use it."""
        self._give_up(key, reason)

    def forget(self, keys: Iterable[CellKey]) -> None:
        """Have these formulas calculated afresh when they are next asked for."""
        for key in keys:
            self._results.pop(key, None)
            self._failed.pop(key, None)
            self._tainted.discard(key)

    # Calculating

    def value(self, key: CellKey) -> Scalar:
        """A cell's value, after calculating whatever it waits for."""
        while True:
            try:
                return self.cell(*key)
            except PendingCellsError as need:
                self.calculate(need.cells)

    def trouble(self, key: CellKey) -> str | None:
        """Why a formula that has been asked for could not be calculated."""
        formula = self._formula_at(*key)
        if formula is None:
            return None
        if formula.key in self._failed:
            return self._failed[formula.key]
        return "it uses one that cannot be" if formula.key in self._tainted else None

    def array(self, tree: nodes.Node, at: CellKey) -> list[list[Scalar]] | None:
        """What a formula would give as an array in this cell; None if the library cannot calculate it."""
        while True:
            context = Context(self, *at, array=True, today=self.today, now=self.now)
            try:
                return context.array_of(context.formula(tree)).rows
            except PendingCellsError as need:
                self.calculate(need.cells)
            except UnsupportedFormulaError:
                return None

    def trial(self, key: CellKey) -> Trial | None:
        """Calculate one formula without keeping its result; None if the library cannot."""
        formula = self._formulas[key]
        while True:
            reads: list[EngineArea] = []
            try:
                with self._tracing(reads):
                    result = self._evaluate(formula)
            except PendingCellsError as need:
                self.calculate(need.cells)
            except UnsupportedFormulaError:
                return None
            else:
                return Trial([result] if formula.area is None else list(chain(*result.rows)), reads)

    @contextmanager
    def _tracing(self, reads: list[EngineArea]) -> Iterator[None]:
        """Add to a list each area that is read meanwhile."""
        self._trace = reads
        try:
            yield
        finally:
            self._trace = None

    def cell(self, sheet: str, row: int, column: int) -> Scalar:
        """The evaluator reads single cells through this."""
        if self._trace is not None:
            self._trace.append(EngineArea(sheet, row, column, row, column))
        return super().cell(sheet, row, column)

    def cells(self, area: EngineArea) -> Iterator[tuple[int, int, Scalar]]:
        """The evaluator reads ranges through this."""
        if self._trace is not None:
            self._trace.append(area)
        return super().cells(area)

    def _evaluate(self, formula: Any) -> Any:
        """One formula that trips the engine must not stop a solve that may not even need it."""
        try:
            return super()._evaluate(formula)
        except (PendingCellsError, UnsupportedFormulaError):
            raise
        except Exception as error:
            raise UnsupportedFormulaError(type(error).__name__) from error

    # Trying numbers

    def put(self, key: CellKey, content: Any) -> None:
        """Set a cell. The formulas that read it keep their results until they are forgotten."""
        sheet, row, column = key
        if row not in self._grid[sheet]:
            bisect.insort(self._rows[sheet], row)
        self._grid[sheet].setdefault(row, {})[column] = content
        last_row, last_column = self._used[sheet]
        self._used[sheet] = (max(last_row, row), max(last_column, column))

    @contextmanager
    def restoring(self, keys: Iterable[CellKey]) -> Iterator[None]:
        """On leaving, these cells and every formula's result are as they were."""
        contents = {
            (sheet, row, column): self._grid[sheet].get(row, {}).get(column, EMPTY) for sheet, row, column in keys
        }
        results = dict(self._results)
        failed = dict(self._failed)
        tainted = set(self._tainted)
        try:
            yield
        finally:
            for key, content in contents.items():
                self.put(key, content)
            self._results = results
            self._failed = failed
            self._tainted = tainted
