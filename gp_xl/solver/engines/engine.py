"""What every engine has: a programme, the bounds now in force, and the units in which its solver sees them.

Callers see only the model's own units.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping

import numpy as np

from gp_xl.solver.clock import Clock
from gp_xl.solver.engines.scaling import TYPICAL, units
from gp_xl.solver.lp.arrays import Arrays, Bounds
from gp_xl.solver.lp.linear import Indices, Mask, Vector
from gp_xl.solver.lp.outcome import Basis, Outcome

Objective = Mapping[int, float]
#: From this many entries, a fresh interior-point solve beats walking the simplex from the last level's corner.
LARGE = 12_000
#: An amount below this, in the solver's units, is within its tolerance of nothing.
NOTHING = 1e-7
#: The gap at which a search with whole numbers counts as proven.
PROVEN_GAP = 1e-7
#: With fewer free choices than this share of its columns, presolve leaves next to nothing of a programme.
_NARROW = 0.02


class Engine(ABC):
    """Minimises one objective after another over one programme.

    A solve ends at the clock's time limit, or when the clock is stopped. One that is given `grace` has those seconds
    of its own whatever the clock says, as when it must make exact a plan that the time limit has left.
    """

    def __init__(self, arrays: Arrays, clock: Clock, scaled: bool = True) -> None:
        self.arrays = arrays
        self.clock = clock
        #: For each column and row, the amount that the solver sees as 1.
        self.unit: Vector = units(arrays) if scaled else np.ones(len(arrays.lower))
        self.bounds = arrays.bounds
        #: A point that keeps the bounds, from an LP that time cut short. Few methods have one before their end.
        self.unfinished: Vector | None = None

    # Solving

    @abstractmethod
    def minimise(self, objective: Objective, grace: float | None = None) -> Outcome:
        """Solve with every column continuous."""

    def resume(self, objective: Objective, grace: float | None = None) -> Outcome:
        """The same where the optimum should be near the last one, for an engine that can start from there."""
        return self.minimise(objective, grace)

    def minimise_from(self, basis: Basis | None, objective: Objective, grace: float | None = None) -> Outcome:
        """The same from an earlier outcome's corner, for an engine that can."""
        return self.minimise(objective, grace)

    @abstractmethod
    def search(
        self, objective: Objective, seconds: float, start: Vector | None = None, careful: bool = False
    ) -> Outcome:
        """Solve with numbers that are whole to the solver's tolerance. `careful` is without presolve."""

    @abstractmethod
    def hold(self, outcome: Outcome, row: int | None = None) -> None:
        """Keep to the points that are as good as this optimum. `row` is a free row that has its objective."""

    # Bounds

    def restrict(self, bounds: Bounds) -> None:
        """Keep to these bounds from now on. They must not be changed afterwards."""
        self.bounds = bounds

    def release(self) -> None:
        """Go back to the programme's own bounds."""
        self.restrict(self.arrays.bounds)

    def fix(self, bounds: Bounds, columns: Indices, values: Vector) -> None:
        """Keep to these bounds, with some columns at the nearest whole numbers that they allow."""
        fixed = bounds.copy()
        nearest = np.clip(np.round(values), bounds.lower[columns], bounds.upper[columns])
        fixed.lower[columns] = nearest
        fixed.upper[columns] = nearest
        self.restrict(fixed)

    def fix_whole(self, bounds: Bounds, point: Vector) -> None:
        """Keep to these bounds, with every whole number as a point has it."""
        columns = np.flatnonzero(self.arrays.whole)
        self.fix(bounds, columns, point[columns])

    # Sizes

    @property
    def large(self) -> bool:
        """Whether each solve counts."""
        return len(self.arrays.values) >= LARGE

    @property
    def narrow(self) -> bool:
        """Whether the present bounds leave few choices."""
        choices = np.count_nonzero(self.bounds.lower < self.bounds.upper) - self.arrays.height
        return bool(choices < _NARROW * self.arrays.width)

    def rests_on(self, point: Vector, bound: Vector) -> Mask:
        """Where a point is at its lower, or its upper, bounds."""
        return np.abs(point - bound) <= 1e-6 * self.unit + 1e-10 * np.abs(point)

    def noise(self, objective: Objective, point: Vector) -> float:
        """The difference in an objective that is too small to tell two plans apart."""
        columns = list(objective)
        typical = np.where(self.arrays.whole[columns], 0.0, TYPICAL * self.unit[columns])
        sizes = np.maximum(np.abs(point[columns]), typical)
        return 1e-9 * float((np.abs(np.fromiter(objective.values(), np.float64)) * sizes).sum())

    def cost_scale(self, objective: Objective) -> float:
        """A typical cost of this objective, for a column in the solver's units. The solver sees that cost as 1."""
        costs = np.abs(np.fromiter(objective.values(), np.float64)) * self.unit[list(objective)]
        costs = costs[costs != 0]
        if not len(costs):
            return 1.0
        middle = max(math.sqrt(costs.min() * costs.max()), costs.max() / 1e4)
        return 2.0 ** round(math.log2(middle))

    def scaled_entries(self, arrays: Arrays) -> Vector:
        """The entries of a programme of this shape, in the solver's units."""
        return arrays.values * self.unit[arrays.columns] / self.unit[arrays.width + arrays.rows]

    def costs(self, objective: Objective) -> Vector:
        """An objective as a cost for every column."""
        costs = np.zeros(self.arrays.width)
        costs[list(objective)] = list(objective.values())
        return costs

    def unscaled(self, seen: Vector) -> Vector:
        """A point that the solver gave, in the model's units."""
        return np.where(np.abs(seen) < NOTHING, 0.0, seen) * self.unit
