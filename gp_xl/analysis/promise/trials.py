"""What Promise would answer with some change typed in.

The changed model is planned again first, because the plan itself may spend what is gained, on an order that is late
now and must then be kept too.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gp_xl.analysis.promise.capable import Capable
from gp_xl.analysis.promise.commitments import Commitments, commitments
from gp_xl.analysis.promise.request import Request
from gp_xl.model.basics.errors import InputError
from gp_xl.model.problem.inputs import Input, edited
from gp_xl.model.problem.scenario import Model
from gp_xl.model.results.plan import Solution, Status
from gp_xl.solver.clock import Clock
from gp_xl.solver.levels.run import Run
from gp_xl.solver.verdict.judge import checked_solution

#: The trials times the programme's entries; and the fewest and the most trials, whatever its size.
_BUDGET = 300_000
_FEWEST_TRIALS, _MOST_TRIALS = 6, 80
#: The most trials, where each needs a real search for whole numbers.
_SEARCHES = 16
#: Up to this many nodes times columns, a plan is cheap enough to make again for each trial.
_CHEAP = 100_000
#: What one search with whole numbers may take: pivots, and a share of the time left.
_PIVOTS = 30_000
_TIME_SHARE = 0.25


class Change(NamedTuple):
    """Numbers for some cells, and how many periods are then frozen."""

    values: Mapping[Input, float]
    frozen: int


class Trials:
    """For one period. How many there may be depends on the model's size, so that a workbook always gets the same."""

    def __init__(
        self, base: Solution, run: Run, kept: Commitments, request: Request, period: int, clock: Clock
    ) -> None:
        self._base = base
        self._model = base.model
        self._kept = kept
        self._request = request
        self._period = period
        self._clock = clock
        arrays = run.formulation.arrays
        nodes = sum(outcome.nodes for outcome in (*run.optima.values(), *run.descent.outcomes.values()))
        #: Whether each trial has a plan of its own. After a slow one, orders are kept as this plan has them.
        self.plans_again = base.status is Status.OPTIMAL and nodes * arrays.width <= _CHEAP
        self._left = int(np.clip(_BUDGET // max(len(arrays.values), 1), _FEWEST_TRIALS, _MOST_TRIALS))
        if run.formulation.whole and self.plans_again and not run.is_quick:
            self._left = min(self._left, _SEARCHES)
        #: Whether something was left untried, for want of time or trials.
        self.cut_short = False

    def grant(self, trials: int) -> None:
        """Leave at least so many for what is tried next."""
        self._left = max(self._left, trials)

    def may_try(self) -> bool:
        """Whether there is time, and a trial left."""
        self._clock.insist()
        if self._left <= 0 or not self._clock.left:
            self.cut_short = True
            return False
        return True

    def most(self, change: Change, as_planned: bool = False) -> float:
        """What Promise would answer with this typed in; 0 if that is not found."""
        if not self.may_try():
            return 0.0
        self._left -= 1
        try:
            if self.plans_again and not as_planned:
                model = with_frozen(edited(self._model, change.values), change.frozen)
                plan, _ = checked_solution(model, self._clock.rationed(_PIVOTS, _TIME_SHARE))
                if plan.quantities is not None and plan.status is Status.OPTIMAL:
                    return self._by(commitments(model, plan.quantities, self._request.product), plan)
                if plan.status in (Status.INFEASIBLE, Status.UNBOUNDED):
                    return 0.0
                self.plans_again = False
            model = with_frozen(edited(self._kept.model, change.values), change.frozen)
            return self._by(replace(self._kept, model=model), self._base)
        except InputError:
            return 0.0

    def _by(self, kept: Commitments, plan: Solution) -> float:
        """The most by the period, with a plan's orders kept."""
        clock = self._clock.rationed(_PIVOTS, _TIME_SHARE)
        return Capable(kept, self._request, kept.orders, plan.targets, clock).by(self._period).amount


def with_frozen(model: Model, periods: int) -> Model:
    """The model with so many periods frozen."""
    return replace(model, plant=replace(model.plant, frozen=periods))
