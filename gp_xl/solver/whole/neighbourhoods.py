"""Good plans with many setups, from small searches that each decide a few of them.

Relax-and-fix builds a plan from the first period on, with the later setups as fractions. Fix-and-optimise then keeps
most setups as that plan has them and solves for the rest, a few products over a few periods at a time. When that brings
no more, both start again on a larger scale.
"""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterator, Mapping

import numpy as np

from gp_xl.solver.clock import Clock
from gp_xl.solver.engine import Engine, Outcome, Stop
from gp_xl.solver.programme import Indices, Terms, Vector

#: The setups that one search decides at first, and its nodes. Many quick searches beat a few thorough ones.
_FREED, _NODES = 20, 200
#: The most searches in which a plan is built.
_WINDOWS = 24


class Neighbourhoods:
    """`best` is the plan to start from, if there is one."""

    def __init__(
        self, engine: Engine, objective: Mapping[int, float], deadline: Clock, cuts: list[Terms], best: Outcome
    ) -> None:
        self._parent, self._objective, self._deadline, self._cuts = engine, objective, deadline, cuts
        in_order = sorted(engine.arrays.setups, key=lambda setup: setup[::-1])
        self._flags, self._owners, self._periods = np.array(in_order).T
        self._chance = random.Random(0)
        #: Whether the plans are still of use.
        self.wanted: Callable[[], bool] = lambda: True
        self.best = best

    def offer(self, plan: Outcome) -> None:
        if plan.found and plan.value <= self.best.value:
            self.best = plan

    def searches(self, relaxed: Outcome, rebuild: bool) -> Iterator[None]:
        """Pauses after each small search. With `rebuild`, the plan in hand is too poor to start from."""
        engine, freed = self._twin([]), float(_FREED)
        if relaxed.found and not self.best.found:
            # At the LP's optimum most flags are whole already, which gives a first plan at once.
            around = relaxed.point[self._flags]
            self._solve(engine, around, np.abs(around - np.round(around)) > 1e-6, self._deadline.left / 8)
            yield
        while freed < 0.6 * len(self._flags):
            if rebuild:
                yield from self._build(round(freed))
            for size in (freed, freed * 1.3):
                fruitless = 0
                while self.best.found and fruitless * size < 3 * len(self._flags):
                    before = self.best.value
                    self._solve(engine, self.best.point[self._flags], self._pick(size), self._deadline.left)
                    fruitless = 0 if self.best.value < before - 1e-6 * abs(before) else fruitless + 1
                    yield
            freed, rebuild = freed * 1.6, True

    def _twin(self, cuts: list[Terms]) -> Engine:
        engine = self._parent.twin(self._parent.clock, cuts)
        engine.be_brief(_NODES)
        return engine

    def _search(self, engine: Engine, seconds: float, start: Vector | None = None) -> Outcome:
        engine.clock = self._parent.clock.within(min(seconds, self._deadline.left), self.wanted)
        return engine.search(self._objective, engine.clock.left, start)

    def _build(self, freed: int) -> Iterator[None]:
        """Each window of flags is searched, and its earlier half is then fixed."""
        engine, flags = self._twin(self._cuts), self._flags
        step = max(freed // 2, math.ceil(len(flags) / _WINDOWS))
        budget, fixed, point = Clock(0.75 * self._deadline.left), 0, np.zeros(0)
        own, found = engine.bounds, Outcome(Stop.TIME)
        while fixed < len(flags):
            end = fixed + 2 * step
            whole = self._parent.arrays.whole.copy()
            whole[flags[end:]] = False
            engine.keep_whole(whole)
            # At a dead end, the window reaches back over what was last fixed.
            for kept in (fixed, max(fixed - 2 * step, 0)):
                _fix(engine, own, flags[:kept], point[flags[:kept]])
                found = self._search(engine, budget.left * min(1.0, 3 * step / (len(flags) - fixed)))
                yield
                if found.found:
                    break
            if not found.found:
                return
            point, fixed = found.point, fixed + step if end < len(flags) else end
        self.offer(found)

    def _pick(self, size: float) -> np.typing.NDArray[np.bool_]:
        """Some owners' setups, over a run of periods."""
        owners, periods = int(self._owners.max()) + 1, int(self._periods.max()) + 1
        cells = size * owners * periods / len(self._flags)
        shortest = min(periods, max(3, round(cells / owners)))
        length = self._chance.randint(shortest, max(shortest, min(periods, int(cells / 3))))
        first = min(max(self._chance.randint(-length // 2, periods - length // 2), 0), periods - length)
        chosen = self._chance.sample(range(owners), min(owners, max(1, round(cells / length))))
        return np.isin(self._owners, chosen) & np.isin(self._periods, range(first, first + length))

    def _solve(self, engine: Engine, flags: Vector, free: np.typing.NDArray[np.bool_], seconds: float) -> None:
        _fix(engine, self._parent.bounds, self._flags[~free], flags[~free])
        self.offer(self._search(engine, seconds, self.best.point if self.best.found else None))


def _fix(engine: Engine, bounds: tuple[Vector, Vector], columns: Indices, values: Vector) -> None:
    lower, upper = bounds[0].copy(), bounds[1].copy()
    lower[columns] = upper[columns] = np.round(values)
    engine.restrict((lower, upper))
