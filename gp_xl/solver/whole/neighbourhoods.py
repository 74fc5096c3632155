"""Better plans with many whole numbers, from small searches that each decide a few of them.

Fix-and-optimise keeps most of the best plan as it is and solves for the rest: a few related items over a few periods,
with the batches and orders that serve them. While the gap is wide, other plans are built by relax-and-fix and crossed
with the best. When all that brings no more, it starts again on a larger scale.
"""

from __future__ import annotations

import random
import threading
from collections.abc import Callable, Iterator

import numpy as np

from gp_xl.solver.clock import Clock
from gp_xl.solver.lp.linear import Indices, Mask, Vector
from gp_xl.solver.lp.outcome import Outcome, Stop
from gp_xl.solver.whole.core import Core
from gp_xl.solver.whole.layout import Layout
from gp_xl.solver.whole.relax_and_fix import build
from gp_xl.solver.whole.small_search import fractional, search_part

#: The whole numbers in a window of the first build, and how that grows from round to round.
_FIRST_SIZE = 20
_GROWTH = 1.2
#: The rounds end when a window would hold this share of them all.
_LAST_SIZE = 0.6
#: How many times that size one mending search frees: a thorough one, and a hasty one.
_THOROUGH_FREES = 1.2
_HASTY_FREES = 1.8
#: A round ends when every whole number has been freed about so many times for nothing.
_FRUITLESS = 1.5
#: The shares of the time left that a first plan may take, and crossing two plans, and mending one.
_FIRST_PLAN_SHARE = 0.06
_CROSSING_SHARE = 0.2
_MENDING_SHARE = 0.5
#: With a wider gap than the first, the hasty thread begins by building a plan. Below the second, none is ever built.
_POOR_GAP = 0.03
_FAIR_GAP = 0.01
#: Each window of a build solves for every column, which takes too long with more than these.
_MOST_BUILT = 10_000


class BestPlan:
    """The best plan that any thread has found, as the core's columns."""

    def __init__(self, core: Core) -> None:
        self.plan = Outcome(Stop.TIME)
        self._core = core
        self._lock = threading.Lock()

    def offer(self, plan: Outcome, mended: Vector | None = None) -> None:
        """Keep a plan if it is no worse. An equal one gives the searches somewhere new to start.

        If the plan that was `mended` into this one is no longer the best, the same change may fit the one that is.
        """
        with self._lock:
            if not plan.found:
                return
            if mended is not None and mended is not self.plan.point:
                both = self.plan.point + plan.point - mended
                value = self._core.value(both)
                if value < min(plan.value, self.plan.value) and self._core.admits(both):
                    plan = Outcome(Stop.TIME, both, value)
            if plan.value <= self.plan.value:
                self.plan = plan


class Neighbourhoods:
    """One thread's searches. A `hasty` one builds quicker and rougher plans, and mends them in larger pieces.

    `tight` is the core with cuts, and `gap` tells how much better than the best plan one could be.
    """

    def __init__(
        self,
        core: Core,
        tight: Core,
        layout: Layout,
        best: BestPlan,
        gap: Callable[[], float],
        clock: Clock,
        hasty: bool,
    ) -> None:
        self._tight = tight
        # For a few setups, the cuts cost more than they save.
        self._mending = tight if hasty else core
        self._layout = layout
        self._best = best
        self._gap = gap
        self._clock = clock
        self._hasty = hasty
        self._chance = random.Random(int(hasty))
        self._choices = np.flatnonzero(layout.choices)
        self.rounds = 0
        #: Whether it is yet to build its first plan.
        self.building = True

    def searches(self, relaxed: Outcome) -> Iterator[None]:
        """Pauses after each small search. `relaxed` is the optimum of the LP."""
        if self._hasty and relaxed.found and not self._best.plan.found:
            # At the LP's optimum most are whole already.
            self._solve_for(fractional(relaxed.point), relaxed.point, _FIRST_PLAN_SHARE)
            yield
        size = float(_FIRST_SIZE)
        while size < _LAST_SIZE * len(self._choices):
            if self._is_worth_building():
                yield from self._build_and_cross(relaxed, round(size))
            self.building = False
            yield from self._mend(round(size * (_HASTY_FREES if self._hasty else _THOROUGH_FREES)))
            size *= _GROWTH
            self.rounds += 1

    def _is_worth_building(self) -> bool:
        """Whether to build another plan before mending the best."""
        if not self._best.plan.found:
            return True
        if len(self._tight.whole) > _MOST_BUILT:
            return False
        return self._gap() >= _FAIR_GAP if self.rounds else self._hasty and self._gap() >= _POOR_GAP

    def _build_and_cross(self, relaxed: Outcome, size: int) -> Iterator[None]:
        """Relax-and-fix. Then solve for the choices on which it and the best plan differ: the rest are likely right."""
        clock = self._clock.within(self._clock.left, lambda: self._gap() >= _FAIR_GAP)
        built = yield from build(self._tight, self._in_order(), relaxed, size, self._hasty, clock)
        other = self._best.plan
        self._best.offer(built)
        if built.found and other.found:
            self._solve_for(np.abs(built.point - other.point) > 0.5, built.point, _CROSSING_SHARE)
            yield

    def _in_order(self) -> Indices:
        """By period; and within each, in an order of the strands that differs from one build to the next."""
        layout, choices = self._layout, self._choices
        count = int(layout.strands.max()) + 1
        turns = np.array(self._chance.sample(range(count), count))
        ordered: Indices = choices[np.lexsort((turns[layout.strands[choices]], layout.periods[choices]))]
        return ordered

    def _solve_for(self, chosen: Mask, like: Vector, share: float) -> None:
        """Search these choices, with the others as in `like`, for a share of the time left."""
        plan = self._best.plan
        whole = np.flatnonzero(chosen & self._layout.choices)
        free = np.union1d(whole, np.flatnonzero(~self._tight.whole))
        clock = self._clock.within(share * self._clock.left)
        self._best.offer(search_part(self._tight, free, whole, like, clock, plan.point if plan.found else None))

    def _mend(self, size: int) -> Iterator[None]:
        """Fix-and-optimise, about so many choices at a time, until that brings no more."""
        fruitless = 0
        while self._best.plan.found and fruitless * size < _FRUITLESS * len(self._choices):
            before = self._best.plan
            whole = self._layout.pick(size, self._chance)
            free = np.union1d(whole, self._layout.around(whole, ~self._tight.whole, size))
            clock = self._clock.within(_MENDING_SHARE * self._clock.left + 0.1)
            found = search_part(self._mending, free, whole, before.point, clock, before.point)
            self._best.offer(found, mended=before.point)
            has_improved = found.value < before.value - 1e-6 * abs(before.value)
            fruitless = 0 if has_improved else fruitless + 1
            yield
