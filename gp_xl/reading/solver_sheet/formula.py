"""One formula's parse tree: the cells that it reads, and its value in terms of the variable cells."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial

from pyofficeeditor.excel import CellError
from pyofficeeditor.excel._calc import nodes
from pyofficeeditor.excel._calc.evaluator import Context, UnsupportedFormulaError
from pyofficeeditor.excel._calc.values import Area, Array, Reference
from pyofficeeditor.excel._calc.values import Value as Evaluated

from gp_xl.model.address import Cell
from gp_xl.reading.solver_sheet.algebra import Algebra, Ratio, Unreadable
from gp_xl.reading.solver_sheet.functions import COMPARISONS, Block, Functions, Item, each, varies
from gp_xl.reading.solver_sheet.sheets import Sheets

_REFERENCES = (nodes.CellReference, nodes.AreaReference, nodes.AxisReference, nodes.StructuredReference)
#: Look-ups, and which of their arguments are the values to pick from.
_LOOKUPS = {
    "INDEX": (0,),
    "OFFSET": (0,),
    "INDIRECT": (),
    "VLOOKUP": (1,),
    "HLOOKUP": (1,),
    "LOOKUP": (2,),
    "XLOOKUP": (2,),
}
_BLIND = ("ROW", "ROWS", "COLUMN", "COLUMNS")
_DEEPEST_NAME = 20


def _children(node: nodes.Node) -> Sequence[nodes.Node]:
    if isinstance(node, nodes.Binary):
        return node.left, node.right
    if isinstance(node, nodes.Call):
        return () if node.function in _BLIND else node.args
    if isinstance(node, nodes.Paren):
        return [node.inner]
    return [node.operand] if isinstance(node, nodes.Unary | nodes.Postfix) else ()


class FormulaReader:
    """Reads formulas as in one cell. `item` gives the value of a cell that follows the variables."""

    def __init__(
        self, sheets: Sheets, algebra: Algebra, item: Callable[[Item], Item], cell: Cell, array: bool = True
    ) -> None:
        self._sheets, self._item, self._context = sheets, item, Context(sheets, *cell[:3], array=array)
        self._functions = Functions(algebra, self._context)
        #: By the id of each node, which is kept beside its answer so that the id stays its own.
        self._varying: dict[int, tuple[nodes.Node, bool]] = {}

    def _areas(self, node: nodes.Node, depth: int = 0) -> Iterator[Area]:
        """Those that a node itself stands for, apart from its children."""
        roves = isinstance(node, nodes.Call) and node.function in ("INDIRECT", "OFFSET")
        if isinstance(node, _REFERENCES) or roves or (isinstance(node, nodes.Binary) and node.op == ":"):
            with suppress(UnsupportedFormulaError):
                if isinstance(found := self._context.evaluate(node), Reference):
                    yield from found.areas
        elif isinstance(node, nodes.NameReference) and depth < _DEEPEST_NAME and (meaning := self._meaning(node)):
            yield from (area for part in self._nodes(meaning) for area in self._areas(part, depth + 1))

    def _meaning(self, node: nodes.NameReference) -> nodes.Node | None:
        sheet = self._sheets.sheet_key(node.prefix.sheet) if node.prefix and node.prefix.sheet else self._context.sheet
        return self._sheets.defined_name(node.name, sheet)

    @staticmethod
    def _nodes(node: nodes.Node) -> list[nodes.Node]:
        found = [node]
        for part in found:
            found += _children(part)
        return found

    def cells(self, node: nodes.Node) -> list[Cell]:
        return [cell for part in self._nodes(node) for area in self._areas(part) for cell in self._sheets.filled(area)]

    def _varies(self, node: nodes.Node) -> bool:
        for part in reversed(self._nodes(node)) if id(node) not in self._varying else ():
            cells = (cell for area in self._areas(part) for cell in self._sheets.filled(area))
            inside = any(self._varying[id(child)][1] for child in _children(part))
            self._varying[id(part)] = (part, inside or not self._sheets.following.isdisjoint(cells))
        return self._varying[id(node)][1]

    def _block(self, value: Evaluated) -> Block:
        if isinstance(value, Reference) and len(value.areas) > 1:
            return Block([[item for area in value.areas for item in self._block(Reference.of(area)).items()]])
        found = self._context.operand(value)
        rows = found.rows if isinstance(found, Array) else [[found]]
        return Block([list(map(self._item, row)) for row in rows], isinstance(value, Reference | Array))

    def read(self, node: nodes.Node) -> Block:
        operate = self._functions.operate
        if not self._varies(node) or isinstance(node, _REFERENCES) or getattr(node, "op", "") in (":", ",", " "):
            return self._block(self._context.evaluate(node))
        if isinstance(node, nodes.NameReference) and (meaning := self._meaning(node)):
            return self.read(meaning)
        if isinstance(node, nodes.Paren):
            return self.read(node.inner)
        if isinstance(node, nodes.Unary | nodes.Postfix) and node.op in "+-%":
            by = {"+": 1.0, "-": -1.0, "%": 0.01}[node.op]
            return each(lambda item: operate("*", item, by), self.read(node.operand))
        if isinstance(node, nodes.Binary):
            chain = []
            while isinstance(node, nodes.Binary) and node.op not in ":, " and self._varies(node):
                chain.append((node.op, node.right))
                node = node.left
            block = self.read(node)
            for sign, right in reversed(chain):
                block = each(partial(operate, sign), block, self.read(right))
            return block
        if isinstance(node, nodes.Call):
            return self._call(node)
        raise Unreadable("is more than can be read")

    def _call(self, node: nodes.Call) -> Block:
        name, arguments = node.function, node.args
        if name in _LOOKUPS:
            return self._look_up(node)
        if name in ("IFERROR", "IFNA"):
            found = self.read(arguments[0])
            return each(
                lambda item, other: other if isinstance(item, CellError) else item, found, self.read(arguments[1])
            )
        if name == "CHOOSE" and not self._varies(arguments[0]):
            return self.read(arguments[int(self._functions.line(self.read(arguments[0]).rows[0][0]).constant)])
        if name == "IF":
            return self._if(*arguments, *[nodes.Logical(False)] * (len(arguments) < 3))
        return self._functions.call(
            name, [self.read(each) for each in arguments if not isinstance(each, nodes.Missing)]
        )

    def _if(self, test: nodes.Node, yes: nodes.Node, no: nodes.Node) -> Block:
        if not self._varies(test) and (fixed := self.read(test)).shape == (1, 1):
            return self.read(yes if self._functions.line(fixed.rows[0][0]).constant else no)
        branches = self.read(yes), self.read(no)
        if isinstance(test, nodes.Binary) and test.op in COMPARISONS:
            # IF(total=0, 0, part/total) only guards a ratio.
            ratio, other = (branch.rows[0][0] for branch in (branches[::-1] if test.op in ("=", "<=") else branches))
            if isinstance(ratio, Ratio) and not varies(other):
                tested = self._functions.line(self.read(nodes.Binary("-", test.left, test.right)).rows[0][0])
                if tested.multiple_of(ratio.bottom):
                    return Block.of(ratio)
        return each(self._functions.choose, self.read(test), *branches)

    def _look_up(self, node: nodes.Call) -> Block:
        name, context = node.function, self._context
        keys = [argument for number, argument in enumerate(node.args) if number not in _LOOKUPS[name]]
        varying = any(map(self._varies, keys))
        if name in ("VLOOKUP", "HLOOKUP") and not varying:
            table = self._block(context.evaluate(node.args[1]))
            varying = any(map(varies, table.rows[0] if name == "HLOOKUP" else (row[0] for row in table.rows)))
        if varying:
            raise Unreadable(f"uses {name} with a key that varies", curved=True)
        if any(
            isinstance(node.args[n], nodes.Call | nodes.Binary) for n in _LOOKUPS[name] if self._varies(node.args[n])
        ):
            raise Unreadable(f"uses {name} on the result of a calculation")
        return self._block(context.evaluate(node))
