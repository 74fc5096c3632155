"""Goals, limits and the settings that say how goals are traded."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Literal, NamedTuple

from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.series import BLANK, Series
from gp_xl.model.basics.words import exact
from gp_xl.model.format.solvers import DEFAULT_SOLVER
from gp_xl.model.problem.measures import Measure

#: A period's index, `each`, or None for the whole horizon.
When = int | Literal["each"] | None


class Aim(StrEnum):
    """What a goal or a limit asks of its measure."""

    AT_LEAST = "at least"
    AT_MOST = "at most"
    EXACTLY = "exactly"
    MINIMISE = "minimise"
    MAXIMISE = "maximise"

    @property
    def own_target(self) -> bool:
        """Whether the target is the best that the measure can be."""
        return self in (Aim.MINIMISE, Aim.MAXIMISE)

    @property
    def shuns_under(self) -> bool:
        """Whether less than the target is bad."""
        return self not in (Aim.AT_MOST, Aim.MINIMISE)

    @property
    def shuns_over(self) -> bool:
        """Whether more than the target is bad."""
        return self not in (Aim.AT_LEAST, Aim.MAXIMISE)


class Slot(NamedTuple):
    """One goal or limit in one period; None is the whole horizon."""

    name: str
    period: int | None

    @property
    def at(self) -> int:
        """Where its numbers stand in a series."""
        return self.period or 0


class Weights(NamedTuple):
    """The price of a unit under a goal's target, and of a unit over it."""

    under: float
    over: float


class Unwanted(NamedTuple):
    """Whether it is a miss to be under a goal's target, and to be over it."""

    under: bool
    over: bool


def periods_of(when: When, horizon: range) -> list[int | None]:
    """The period of each slot of a goal or a limit."""
    return list(horizon) if when == "each" else [when]


@dataclass(frozen=True)
class Goal:
    """A wish about a measure, which may be missed."""

    name: str
    measure: Measure
    aim: Aim
    cell: Cell | None = None
    when: When = None
    target: Series = BLANK
    priority: Series = BLANK
    weight: Series = BLANK
    under_weight: Series = BLANK
    over_weight: Series = BLANK
    tolerance: Series = BLANK
    #: A limit keeps it from being passed. Here it is what a miss is a share of the way to.
    worst_acceptable: Series = BLANK
    #: For each period, whether the tolerance is a share of the target. Empty means never.
    tolerance_is_share: tuple[bool, ...] = ()

    def level(self, at: int) -> int:
        """Its priority in a period."""
        return int(self.priority.get(at, 1))

    def weights(self, at: int) -> Weights:
        """As typed for each side; or else the Weight, on the sides that the aim shuns."""
        weight = self.weight.get(at, 1.0)
        return Weights(
            self.under_weight.get(at, weight if self.aim.shuns_under else 0.0),
            self.over_weight.get(at, weight if self.aim.shuns_over else 0.0),
        )

    def unwanted(self, at: int) -> Unwanted:
        """Whether under, and whether over, is a miss: by the aim, or because it has a price."""
        under, over = self.weights(at)
        return Unwanted(self.aim.shuns_under or under > 0, self.aim.shuns_over or over > 0)

    def miss(self, at: int, under: float, over: float) -> float:
        """The unwanted one of two deviations, of which at most one is above zero."""
        unwanted = self.unwanted(at)
        if under > 0 and unwanted.under:
            return under
        if over > 0 and unwanted.over:
            return over
        return 0.0

    def allowance(self, at: int, target: float) -> float:
        """The miss that costs nothing."""
        if self.tolerance_is_share and self.tolerance_is_share[at]:
            return self.tolerance.get(at) * abs(target)
        return self.tolerance.get(at)


@dataclass(frozen=True)
class Limit:
    """A rule about a measure, which is never broken."""

    name: str
    measure: Measure
    rule: Aim
    value: Series
    cell: Cell | None = None
    when: When = None
    #: On a Solver sheet: the part of the right side that varies. The measure is net of it, but both sides show it.
    right: Measure | None = None


@dataclass(frozen=True)
class Settings:
    """The Settings table."""

    balanced: bool = False
    #: If `balanced`: the share of an achievement that is the largest miss. The rest is the sum of the misses.
    balance: float = 1.0
    percent: bool = True
    improve: bool = True
    time_limit: float = 300.0
    #: A search with whole numbers may stop once each goal is within this share of its best possible.
    good_enough: float = 0.0
    #: Set by Agree, and not typed: the Agreed plan is this very model's plan, which a luckier search must not change.
    just_agreed: bool = False
    #: One of `solvers.NAMES`, and the cell that asks for it.
    solver: str = DEFAULT_SOLVER
    solver_cell: Cell | None = field(default=None, compare=False)

    @property
    def method(self) -> str:
        """As it is typed."""
        if not self.balanced:
            return "weighted"
        return "balanced" if self.balance == 1 else f"{exact(self.balance, percent=True)} balanced"

    def divisor(self, target: float) -> float:
        """What a deviation is divided by, for a goal that has no Worst acceptable."""
        return abs(target) if self.percent and target else 1.0

    def achievement(self, penalties: Sequence[float]) -> float:
        """What a level minimises."""
        share = self.balance if self.balanced else 0.0
        return share * max(penalties) + (1 - share) * sum(penalties)
