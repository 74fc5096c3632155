"""Take a model from its formulas: walk the parse trees of the cells that follow the variables.

All that is constant is left to the values that the workbook holds, or to the formula library.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from pyofficeeditor.excel._calc import nodes
from pyofficeeditor.excel._calc.evaluator import UnsupportedFormulaError
from pyofficeeditor.excel._calc.values import Empty, ExcelError

from gp_xl.cells import references
from gp_xl.cells.grid import Source
from gp_xl.model.address import Box, Cell
from gp_xl.reading.solver_sheet.algebra import Algebra, Straight, Unreadable
from gp_xl.reading.solver_sheet.formula import FormulaReader
from gp_xl.reading.solver_sheet.functions import Block, Item
from gp_xl.reading.solver_sheet.settings import Output, SolverSettings, TypedLimit
from gp_xl.reading.solver_sheet.sheets import Sheets


class _Formula(NamedTuple):
    node: nodes.Node
    block: Box | None
    reads: list[Cell]


class Walk:
    """`fixed` overrides some cells. `read` is every cell that the outputs' formulas draw on."""

    def __init__(self, source: Source, sheet: str, settings: SolverSettings, fixed: Mapping[Cell, float]) -> None:
        self._source, self._home, self._fixed = source, Cell(sheet, 1, 1), fixed
        self._sheets = Sheets(source, sheet, settings.decisions)
        self._sheets.overrides |= fixed
        self.algebra = Algebra(settings.whole, settings.binary & settings.whole, self._home)
        self._items: dict[Cell, Item] = {cell: Straight(0.0, {cell: 1.0}) for cell in settings.decisions}
        self._formulas: dict[Cell, _Formula] = {}
        self._arrays: dict[tuple[str, Box], Block] = {}
        self.read: set[Cell] = set()

    def reads(self, cell: Cell) -> Sequence[Cell]:
        return self._formulas[cell].reads if cell in self._formulas else ()

    def follows(self, cell: Cell) -> bool:
        return cell in self._sheets.following

    def values(self, outputs: Iterable[Output]) -> dict[Output, Item]:
        """An output that has no exact model is an Unreadable."""
        outputs, starts, typed = list(outputs), list[Cell](), dict[str, nodes.Node | None]()
        for output in outputs:
            if isinstance(output, Cell):
                starts.append(output)
            elif output.formula not in typed:
                node = typed[output.formula] = references.parsed(output.formula)
                self.read.update(found := self._reader(self._home).cells(node) if node else [])
                starts += found
        order = self._order(starts)
        constant = [cell for cell in order if not self.follows(cell)]
        if self._fixed and constant:
            with self._source.calculator(list(self._fixed), constant) as calculate:
                self._sheets.overrides |= calculate(self._fixed)
        for cell in filter(self.follows, order):
            if cell not in self._items:
                self._items[cell] = self._guarded(cell, self._formulas[cell].node, self._formulas[cell].block)[0]
        lists = {text: self._guarded(self._home, node, None, whole=True) for text, node in typed.items() if node}

        def value(output: Output) -> Item:
            if isinstance(output, TypedLimit):
                items = lists.get(output.formula) or [Unreadable("cannot be parsed")]
                return items[min(output.number, len(items) - 1)]
            return self._item(self._sheets.cell(*output[:3]))

        return {output: value(output) for output in outputs}

    def _reader(self, cell: Cell, array: bool = True) -> FormulaReader:
        return FormulaReader(self._sheets, self.algebra, self._item, cell, array)

    def _order(self, starts: Sequence[Cell]) -> list[Cell]:
        """The formula cells that these draw on, each after those that it reads. Chains may be very long."""
        order, done, waiting = [], set(self._items), [(cell, False) for cell in reversed(starts)]
        while waiting:
            cell, ready = waiting.pop()
            if ready:
                done.add(cell)
                order.append(cell)
                if any(map(self.follows, self._formulas[cell].reads)):
                    self._sheets.following.add(cell)
            elif cell in self._formulas and cell not in done:
                self._unreadable(cell, "is part of a circle")
            elif cell not in done and (found := self._sheets.formula(cell)) is not None:
                if (node := references.parsed(found[0])) is None:
                    self._unreadable(cell, "cannot be parsed")
                    continue
                corner = Cell(cell.sheet, *found[1][:2]) if found[1] else cell
                reads = self._reader(corner).cells(node)
                self._formulas[cell] = _Formula(node, found[1], reads)
                self.read.update(reads)
                waiting += [(cell, True), *((each, False) for each in reads if each not in done)]
        return order

    def _unreadable(self, cell: Cell, why: str) -> None:
        self._items[cell] = fault = Unreadable(why)
        fault.cell = cell
        self._sheets.following.add(cell)

    def _item(self, value: Item) -> Item:
        if (cell := Sheets.marked(value)) is None:
            return value
        return self._items.get(cell) or Unreadable("is part of a circle")

    def _guarded(self, cell: Cell, node: nodes.Node, block: Box | None, whole: bool = False) -> list[Item]:
        """A cell's value; with `whole`, all that its formula gives."""
        self.algebra.cell = cell
        try:
            if block is not None and (cell.sheet, block) not in self._arrays:
                self._arrays[cell.sheet, block] = self._reader(Cell(cell.sheet, *block[:2])).read(node)
            found = self._arrays[cell.sheet, block] if block else self._reader(cell).read(node)
            if whole or found.shape == (1, 1):
                return [Straight() if isinstance(item, Empty) else item for item in found.items()]
            block = block or self._sheets.run_of(cell)
            if (block.height, block.width) != found.shape:
                return [self._reader(cell, array=False).read(node).rows[0][0]]
            return [found.rows[cell.row - block.top][cell.column - block.left]]
        except Unreadable as fault:
            fault.cell = fault.cell or cell
            return [fault]
        except (UnsupportedFormulaError, RecursionError, LookupError, ArithmeticError, ValueError, ExcelError):
            unknown = Unreadable("is more than can be read")
            unknown.cell = cell
            return [unknown]
