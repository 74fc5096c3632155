"""Values that follow the variable cells: straight lines, the pieces that bend them, and ratios."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from gp_xl.model.address import Cell
from gp_xl.model.words import common_step

#: A variable cell, or the number of a bend.
Atom = Cell | int
#: A strict comparison is taken to need a margin of this share of its threshold.
STRICT = 1e-6


class Unreadable(Exception):
    """A formula that has no exact model. `curved` if it is known not to be linear, and not merely unknown."""

    def __init__(self, what: str, curved: bool = False) -> None:
        super().__init__(what)
        self.curved = curved
        self.cell: Cell | None = None


@dataclass
class Straight:
    constant: float = 0.0
    slopes: dict[Atom, float] = field(default_factory=dict)
    #: Whether Excel holds it as TRUE or FALSE.
    logical: bool = False

    def times(self, by: float) -> Straight:
        return Straight(self.constant * by, {atom: slope * by for atom, slope in self.slopes.items()} if by else {})

    def less(self, other: Straight) -> Straight:
        return total([(self, 1.0), (other, -1.0)])

    def multiple_of(self, other: Straight) -> float | None:
        if not self.slopes or self.slopes.keys() != other.slopes.keys():
            return None
        atom = next(iter(self.slopes))
        by = self.slopes[atom] / other.slopes[atom]
        pairs = [(self.constant, other.constant), *((slope, other.slopes[each]) for each, slope in self.slopes.items())]
        return by if all(math.isclose(mine, by * theirs, rel_tol=1e-12) for mine, theirs in pairs) else None

    def parts(self, point: Mapping[Atom, float]) -> list[float]:
        return [self.constant, *(slope * point[atom] for atom, slope in self.slopes.items())]


class Ratio(NamedTuple):
    top: Straight
    bottom: Straight


class Bend(NamedTuple):
    kind: Literal["max", "test", "times"]
    parts: tuple[Straight, ...]
    cell: Cell
    step: float = 0.0
    exact: bool = False


def total(parts: Iterable[tuple[Straight, float]]) -> Straight:
    constant, slopes = 0.0, dict[Atom, float]()
    for line, by in parts:
        constant += by * line.constant
        for atom, slope in line.slopes.items():
            before = slopes.get(atom, 0.0)
            slopes[atom] = 0.0 if abs(before + by * slope) <= 1e-14 * abs(before) else before + by * slope
    return Straight(constant, {atom: slope for atom, slope in slopes.items() if slope})


def negated(flag: Straight) -> Straight:
    return replace(Straight(1.0).less(flag), logical=True)


class Algebra:
    """Makes the bends. `cell` is the formula that is being read."""

    def __init__(self, whole: Collection[Cell], binary: Collection[Cell], cell: Cell) -> None:
        self.bends: list[Bend] = []
        self.cell = cell
        self._yes_no: set[Atom] = set(binary)
        self._whole: set[Atom] = {*whole, *binary}
        self._known: dict[object, int] = {}

    def _bend(self, bend: Bend, yes_no: bool) -> Straight:
        key = (bend.kind, bend.exact, *((part.constant, *part.slopes.items()) for part in bend.parts))
        if key not in self._known:
            self._known[key] = number = len(self.bends)
            self.bends.append(bend)
            self._yes_no |= {number} if yes_no else set()
            self._whole |= {number} if yes_no else set()
        return Straight(0.0, {self._known[key]: 1.0})

    def _is_yes_no(self, line: Straight) -> bool:
        ends = {line.constant, line.constant + sum(line.slopes.values())}
        return len(line.slopes) <= 1 and line.slopes.keys() <= self._yes_no and ends <= {0.0, 1.0}

    def largest(self, lines: Sequence[Straight]) -> Straight:
        fixed = [line.constant for line in lines if not line.slopes]
        parts = [line for line in lines if line.slopes] + ([Straight(max(fixed))] if fixed else [])
        if len(parts) < 2:
            return parts[0].times(1.0) if parts else Straight()
        return self._bend(Bend("max", tuple(parts), self.cell), all(map(self._is_yes_no, parts)))

    def smallest(self, lines: Sequence[Straight]) -> Straight:
        if lines and all(map(self._is_yes_no, lines)):
            return Straight(1.0).less(self.largest(list(map(negated, lines))))
        return self.largest([line.times(-1.0) for line in lines]).times(-1.0)

    def _passes(self, line: Straight, exact: bool = False) -> Straight:
        """1 if it is at least 0."""
        if len(line.slopes) <= 1 and line.slopes.keys() <= self._yes_no:
            off, on = (float(line.constant + way * sum(line.slopes.values()) >= 0) for way in (0, 1))
            return total([(Straight(off), 1.0), (Straight(0.0, dict.fromkeys(line.slopes, 1.0)), on - off)])
        step = common_step([line.constant, *line.slopes.values()]) if line.slopes.keys() <= self._whole else 0.0
        margin = step or STRICT * max(abs(line.constant), *map(abs, line.slopes.values()))
        return self._bend(Bend("test", (line,), self.cell, margin, exact or bool(step)), True)

    def compared(self, sign: str, line: Straight) -> Straight:
        """`line` is the left side less the right."""
        if sign in ("=", "<>"):
            equal = self.smallest([self._passes(line, True), self._passes(line.times(-1.0), True)])
            return replace(equal, logical=True) if sign == "=" else negated(equal)
        flag = self._passes(line if sign in (">=", "<") else line.times(-1.0))
        return replace(flag, logical=True) if sign in (">=", "<=") else negated(flag)

    def truth(self, line: Straight) -> Straight:
        return replace(line, logical=True) if self._is_yes_no(line) else self.compared("<>", line)

    def product(self, one: Straight, other: Straight) -> Straight:
        flags, amount = sorted(
            (one, other), key=lambda line: (not line.slopes.keys() <= self._yes_no, len(line.slopes))
        )
        if not flags.slopes.keys() <= self._yes_no:
            raise Unreadable("multiplies two amounts that both vary", curved=True)
        parts = [(amount, flags.constant)]
        for atom, by in flags.slopes.items():
            flag = Straight(0.0, {atom: 1.0})
            rest = Straight(0.0, {each: slope for each, slope in amount.slopes.items() if each != atom})
            parts.append((flag, by * (amount.constant + amount.slopes.get(atom, 0.0))))
            if rest.slopes:
                parts.append((self._bend(Bend("times", (flag, rest), self.cell), self._is_yes_no(rest)), by))
        return total(parts)

    def values(self, point: Mapping[Cell, float]) -> dict[Atom, float]:
        """The point, with what each bend comes to there."""
        found: dict[Atom, float] = dict(point.items())
        for number, bend in enumerate(self.bends):
            parts = [part.parts(found) for part in bend.parts]
            sums = list(map(sum, parts))
            passes = float(sums[0] >= -1e-11 * sum(map(abs, parts[0])))
            found[number] = max(sums) if bend.kind == "max" else passes if bend.kind == "test" else math.prod(sums)
        return found
