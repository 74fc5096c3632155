"""What a solve gives back."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from gp_xl.model.basics.words import rounded
from gp_xl.model.format.solvers import DEFAULT_SOLVER
from gp_xl.model.problem.goals import Slot
from gp_xl.model.problem.scenario import Model
from gp_xl.model.results.findings import Clash, Explanation
from gp_xl.model.results.quantities import ByPeriod as ByPeriod
from gp_xl.model.results.quantities import Quantities

BEST_FOUND = "Best found"


class Status(StrEnum):
    """How a solve ended. Only the first two have a plan."""

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    NO_PLAN = "no plan"


@dataclass(frozen=True)
class GoalResult:
    """How one goal fares in one period, or over the horizon."""

    slot: Slot
    target: float
    actual: float
    under: float
    over: float
    #: The unwanted deviation, and what is left of it past the tolerance.
    miss: float
    excess: float
    #: What it adds to its level's achievement.
    penalty: float
    #: Whether it is a ratio with a bottom of 0, which has no value and no miss.
    blank: bool = False
    #: Whether its target is its own optimum, from a search that ended short of a proof. Reaching that meets nothing.
    unproven: bool = False

    @property
    def status(self) -> str:
        """In a word or two, for the Status cell."""
        if self.blank:
            return "No ratio"
        if self.excess:
            return "Missed"
        if self.unproven:
            return BEST_FOUND
        return "Within tolerance" if self.miss else "Met"


@dataclass(frozen=True)
class GoalTotal:
    """A goal over the horizon: its one result, or the sum of its periods'."""

    name: str
    parts: tuple[GoalResult, ...]
    is_share: bool = False
    is_ratio: bool = False

    def shown(self, figure: str) -> float | None:
        """The total; but for percentages and ratios, which add up to nothing that a reader could use, the mean."""
        values = [getattr(part, figure) for part in self.parts if not part.blank]
        if not values:
            return None
        if self.is_share or self.is_ratio:
            return rounded(sum(values) / len(values))
        return rounded(sum(values))

    def reported(self, figure: str) -> float | None:
        """For the result cells and the JSON."""
        if not self.is_ratio:
            return self.total(figure)
        shown = self.shown(figure)
        if shown is None and figure == "target":
            return self.parts[0].target
        return shown

    def total(self, figure: str) -> float:
        """The sum of one of its parts' figures."""
        return rounded(sum(getattr(part, figure) for part in self.parts))

    @property
    def missed(self) -> bool:
        """Whether any part is beyond its tolerance."""
        return any(part.excess > 0 for part in self.parts)

    @property
    def status(self) -> str:
        """That of its worst part."""
        return self.worst.status

    @property
    def worst(self) -> GoalResult:
        """The period with the largest miss; or, with no miss, the least to spare."""
        return max(self.parts, key=lambda part: (part.excess, part.miss, not part.blank, -part.under - part.over))


@dataclass(frozen=True)
class LimitResult:
    """How near one limit is in one period, or over the horizon."""

    slot: Slot
    value: float
    actual: float
    #: The room left; below zero only in a plan that breaks the limit.
    slack: float
    #: Whether it is on a ratio with a bottom of 0.
    blank: bool = False

    def reported(self, figure: str) -> float | None:
        """For the result cells and the JSON. A ratio with no bottom has only its value."""
        return None if self.blank and figure != "value" else float(getattr(self, figure))


@dataclass(frozen=True)
class Level:
    """How well one priority is served. An achievement of 0 is no miss."""

    priority: int
    achievement: float
    proven: bool = True
    #: The share of the achievement that a longer search might still remove. For a level that just minimises or
    #: maximises one measure, the share by which that measure could be better.
    gap: float = 0.0


@dataclass(frozen=True)
class Solution:
    """A checked plan, or why there is none."""

    model: Model
    status: Status
    quantities: Quantities | None = None
    levels: tuple[Level, ...] = ()
    goals: Mapping[str, GoalTotal] = field(default_factory=dict)
    limits: Mapping[str, tuple[LimitResult, ...]] = field(default_factory=dict)
    #: The largest gap left by any step that the time limit cut short; None if one has no bound yet.
    gap: float | None = 0.0
    #: What the reader should know of how it was solved; with no plan, the first note says why.
    notes: tuple[str, ...] = ()
    explanation: Explanation | None = None
    clash: Clash | None = None
    #: In an unbounded model, the products that nothing limits.
    endless: tuple[str, ...] = ()
    #: Whether any decision is a whole number or a yes-or-no choice.
    whole_numbers: bool = False
    #: For an Excel Solver sheet, the objective cell's value.
    objective: float | None = None
    #: The solver that served the priorities.
    solver: str = DEFAULT_SOLVER
    #: Whether the search ended short of a proof only because every goal was within the setting Good enough.
    good_enough: bool = False

    @property
    def targets(self) -> dict[Slot, float]:
        """Every goal's target, with those that were found by solving."""
        return {part.slot: part.target for goal in self.goals.values() for part in goal.parts}

    def tightest(self, limit: str) -> LimitResult:
        """A limit's result in the period with the least slack."""
        return min(self.limits[limit], key=lambda result: (result.blank, result.slack))
