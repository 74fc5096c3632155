"""Excel's operators and functions on values that follow the variable cells."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from typing import NamedTuple

from pyofficeeditor.excel import CellError
from pyofficeeditor.excel._calc.evaluator import Context
from pyofficeeditor.excel._calc.functions.common import criterion
from pyofficeeditor.excel._calc.values import Empty, Scalar

from gp_xl.reading.solver_sheet.algebra import Algebra, Ratio, Straight, Unreadable, negated, total

Item = Scalar | Straight | Ratio | Unreadable
COMPARISONS = ("=", "<>", "<", ">", "<=", ">=")
_CURVES = {"SQRT", "EXP", "LN", "LOG", "LOG10", "SUMSQ", "SUMXMY2", "STDEV", "STDEV.S", "VAR", "VAR.S", "SIN", "COS"}


class Block(NamedTuple):
    rows: list[list[Item]]
    #: Whether it is cells or an array, in which text and TRUE count for nothing, and not one value.
    listed: bool = True

    @classmethod
    def of(cls, item: Item) -> Block:
        return cls([[item]], False)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.rows[0])

    def items(self) -> Iterator[Item]:
        return (item for row in self.rows for item in row)


def varies(item: Item) -> bool:
    return isinstance(item, Straight | Ratio | Unreadable)


def each(function: Callable[..., Item], *blocks: Block) -> Block:
    """Item by item, with a single row or column stretched to fit the others."""
    height, width = (max(sizes) for sizes in zip(*(block.shape for block in blocks), strict=True))
    if any(block.shape[0] not in (1, height) or block.shape[1] not in (1, width) for block in blocks):
        raise Unreadable("joins ranges of different sizes")
    rows = [
        [function(*(line[column % len(line)] for line in lines)) for column in range(width)]
        for lines in ([block.rows[row % len(block.rows)] for block in blocks] for row in range(height))
    ]
    return Block(rows, height * width > 1)


class Functions:
    def __init__(self, algebra: Algebra, context: Context) -> None:
        self._algebra, self._context = algebra, context

    def line(self, item: Item) -> Straight:
        if isinstance(item, Straight):
            return item
        if isinstance(item, Unreadable):
            raise item
        if isinstance(item, Ratio):
            raise Unreadable("does more with a ratio than set it against a number", curved=True)
        if isinstance(number := self._context.coerce_number(item), CellError):
            raise Unreadable(f"gives {number.code}")
        return Straight(number)

    def operate(self, sign: str, left: Item, right: Item) -> Item:
        if not (varies(left) or varies(right)):
            return self._context.first(self._context.operate(sign, left, right))  # type: ignore[arg-type]
        if isinstance(left, Ratio) or isinstance(right, Ratio):
            return self._with_ratio(sign, left, right)
        if sign == "&" or (sign in COMPARISONS and (isinstance(left, str) or isinstance(right, str))):
            raise Unreadable("works with text")
        one, other = self.line(left), self.line(right)
        if sign in COMPARISONS:
            return self._algebra.compared(sign, one.less(other))
        if sign in "+-":
            return total([(one, 1.0), (other, 1.0 if sign == "+" else -1.0)])
        if sign == "*":
            return self._algebra.product(one, other)
        if sign == "/" and (other.slopes or other.constant):
            return Ratio(one, other) if other.slopes else one.times(1 / other.constant)
        if sign == "^" and other == Straight(1.0):
            return one
        raise Unreadable("divides by 0" if sign == "/" else "raises to a power", curved=sign == "^")

    def _with_ratio(self, sign: str, left: Item, right: Item) -> Item:
        ratio = left if isinstance(left, Ratio) else right
        assert isinstance(ratio, Ratio)
        other = right if ratio is left else left
        if isinstance(other, Ratio) and sign in "+-" and (by := ratio.bottom.multiple_of(other.bottom)):
            return Ratio(total([(ratio.top, 1.0), (other.top, by if sign == "+" else -by)]), ratio.bottom)
        number = self.line(other)
        if sign == "*" and (by := number.multiple_of(ratio.bottom)):
            return ratio.top.times(by)
        if not number.slopes and sign in ("+", "-"):
            pair = (ratio.top, ratio.bottom.times(number.constant))
            return Ratio(self.line(self.operate(sign, *(pair if ratio is left else pair[::-1]))), ratio.bottom)
        if not number.slopes and (sign == "*" or (sign == "/" and ratio is left)):
            return Ratio(self.line(self.operate(sign, ratio.top, number)), ratio.bottom)
        return self.line(ratio)

    def choose(self, test: Item, yes: Item, no: Item) -> Item:
        flag = self._algebra.truth(self.line(test))
        if not flag.slopes:
            return yes if flag.constant else no
        one, other = (Straight() if item == "" else self.line(item) for item in (yes, no))
        return total([(other, 1.0), (self._gated(flag, one.less(other)), 1.0)])

    def _gated(self, flag: Straight, gain: Straight) -> Straight:
        """IF(x>cap, x-cap, 0) is MAX(x-cap, 0), which may need no binary."""
        ((atom, way),) = flag.slopes.items()
        bend = self._algebra.bends[atom] if isinstance(atom, int) else None
        if bend is not None and bend.kind == "test" and (by := gain.multiple_of(bend.parts[0])):
            return self._algebra.largest([bend.parts[0].times(way), Straight()]).times(by * way)
        return self._algebra.product(flag, gain)

    def _numbers(self, blocks: Sequence[Block], logical: bool = False) -> list[Straight]:
        def counts(item: Item) -> bool:
            is_logical = isinstance(item, bool) or (isinstance(item, Straight) and item.logical)
            return logical if is_logical else not isinstance(item, str | Empty)

        return [self.line(item) for block in blocks for item in block.items() if not block.listed or counts(item)]

    def _sum(self, blocks: Sequence[Block]) -> Item:
        return total((line, 1.0) for line in self._numbers(blocks))

    def _mean(self, blocks: Sequence[Block]) -> Item:
        return self.operate("/", self._sum(blocks), float(len(self._numbers(blocks))))

    def _dot(self, blocks: Sequence[Block]) -> Straight:
        if len({block.shape for block in blocks}) > 1:
            raise Unreadable("joins ranges of different sizes")
        parts = []
        for items in zip(*(block.items() for block in blocks), strict=True):
            if all(
                isinstance(item, float | CellError) or (varies(item) and not getattr(item, "logical", False))
                for item in items
            ):
                by = math.prod(item for item in items if isinstance(item, float))
                rest = [self.line(item) for item in items if not isinstance(item, float)] if by else []
                parts.append((reduce(self._algebra.product, rest) if rest else Straight(1.0), by))
        return total(parts)

    def _matches(self, item: Item, wanted: Item) -> Item:
        if varies(wanted):
            raise Unreadable("has a criterion that varies", curved=True)
        test = criterion(self._context, wanted)  # type: ignore[arg-type]
        return self.operate(test.op, item, test.value) if varies(item) else test.matches(item, self._context)  # type: ignore[arg-type]

    def _chosen(self, values: Block, tests: Sequence[Block]) -> tuple[list[Item], list[Item]]:
        """For SUMIFS and its kind: each value that meets the criteria, and 1 for each."""
        if any(block.shape != values.shape for block in tests[::2]) or any(
            block.listed and block.shape != (1, 1) for block in tests[1::2]
        ):
            raise Unreadable("joins ranges of different sizes")
        wanted, amounts, ones = [block.rows[0][0] for block in tests[1::2]], list[Item](), list[Item]()
        for value, *items in zip(values.items(), *(block.items() for block in tests[::2]), strict=True):
            flags = list(map(self._matches, items, wanted))
            if False not in flags and not isinstance(value, str | Empty | bool):
                ones.append(self._algebra.smallest(list(map(self.line, flags))))
                amounts.append(self.operate("*", ones[-1], value))
        return amounts, ones

    def call(self, name: str, blocks: list[Block]) -> Block:
        algebra, line = self._algebra, self.line
        if name in ("SUMIF", "AVERAGEIF"):
            name, blocks = f"{name}S", [blocks[2 if len(blocks) > 2 else 0], *blocks[:2]]
        match name:
            case "SUM":
                return Block.of(self._sum(blocks))
            case "AVERAGE":
                return Block.of(self._mean(blocks))
            case "SUMPRODUCT":
                return Block.of(self._dot(blocks))
            case "PRODUCT":
                return Block.of(reduce(algebra.product, self._numbers(blocks), Straight(1.0)))
            case "MAX" | "MIN":
                return Block.of((algebra.largest if name == "MAX" else algebra.smallest)(self._numbers(blocks)))
            case "ABS":
                return each(lambda item: algebra.largest([line(item), line(item).times(-1.0)]), blocks[0])
            case "N":
                return each(lambda item: 0.0 if isinstance(item, str) else line(item).times(1.0), blocks[0])
            case "NOT":
                return each(lambda item: negated(algebra.truth(line(item))), blocks[0])
            case "AND" | "OR":
                flags = list(map(algebra.truth, self._numbers(blocks, logical=True)))
                return Block.of(algebra.truth((algebra.smallest if name == "AND" else algebra.largest)(flags)))
            case "SUMIFS" | "AVERAGEIFS":
                amounts, ones = (self._sum([Block([part])]) for part in self._chosen(blocks[0], blocks[1:]))
                return Block.of(amounts if name == "SUMIFS" else self.operate("/", amounts, ones))
            case "COUNTIF" | "COUNTIFS":
                return Block.of(self._sum([Block([self._chosen(each(lambda _: 1.0, blocks[0]), blocks)[1]])]))
            case "TRANSPOSE":
                return Block([list(column) for column in zip(*blocks[0].rows, strict=True)])
            case "MMULT":
                columns = [Block([list(column)]) for column in zip(*blocks[1].rows, strict=True)]
                return Block([[self._dot([Block([row]), column]) for column in columns] for row in blocks[0].rows])
            case "POWER":
                return each(lambda base, power: self.operate("^", base, power), *blocks)
            case "NPV" if not (rate := line(blocks[0].rows[0][0])).slopes:
                flows = enumerate(self._numbers(blocks[1:]), 1)
                return Block.of(total((flow, (1 + rate.constant) ** -year) for year, flow in flows))
        raise Unreadable(f"uses {name}", curved=name in _CURVES)
