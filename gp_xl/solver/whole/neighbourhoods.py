"""Good plans with many setups, from small searches that each decide a few of them.

Relax-and-fix builds a plan from the first period on, with the later setups as fractions. Fix-and-optimise then keeps
most setups as that plan has them and solves for the rest, a few products over a few periods at a time. When that brings
no more, both start again on a larger scale.
"""

from __future__ import annotations

import itertools
import math
import random
import threading
from collections.abc import Callable, Generator, Iterator, Mapping

import numpy as np

from gp_xl.solver.clock import Clock
from gp_xl.solver.engine import Bounds, Engine, Outcome, Stop
from gp_xl.solver.programme import Terms, Vector

#: The setups that one search decides at first, and its nodes. Many quick searches beat a few thorough ones.
_FREED, _NODES = 20, 200
#: The most windows in which a plan is built, as far as can be told before one has been timed.
_WINDOWS = 60
#: The shares of the time that building a plan should take, and that one window may.
_BUILDING, _WINDOW = 0.65, 0.15
#: A window's answer that may be this far from the best is not worth keeping.
_SLOPPY = 0.003
#: The share of the time that a first plan may take.
_FIRST = 0.06


class Best:
    """The best plan that any thread has found."""

    def __init__(self, plan: Outcome) -> None:
        self.plan, self._lock = plan, threading.Lock()

    def offer(self, plan: Outcome) -> None:
        with self._lock:
            if plan.found and plan.value <= self.plan.value:
                self.plan = plan


class Neighbourhoods:
    """One thread's searches. Those of another `seed` build another plan, and look elsewhere."""

    def __init__(
        self, engine: Engine, objective: Mapping[int, float], clock: Clock, cuts: list[Terms], best: Best, seed: int = 0
    ) -> None:
        self._parent, self._objective, self._clock, self._cuts, self._best = engine, objective, clock, cuts, best
        self._seed, self._chance = seed, random.Random(seed)
        in_order = sorted(engine.arrays.setups, key=lambda setup: (setup[2], -setup[1] if seed % 2 else setup[1]))
        self._flags, self._owners, self._periods = np.array(in_order).T
        #: Whether the plans are still of use.
        self.wanted: Callable[[], bool] = lambda: True

    def searches(self, relaxed: Outcome, rebuild: bool, rounds: int | None = None) -> Iterator[None]:
        """Pauses after each small search. With `rebuild`, the plan in hand is too poor to start from."""
        best, freed = self._best, float(_FREED)
        plain, tight = self._twin([]), self._twin(self._cuts)
        if relaxed.found and not best.plan.found and self._seed:
            # At the LP's optimum most flags are whole already, which gives a first plan at once.
            around = relaxed.point[self._flags]
            self._solve(tight, around, _fractional(around), self._clock.left * _FIRST)
            yield
        for _ in itertools.islice(itertools.count(), rounds):
            if freed >= 0.6 * len(self._flags):
                return
            if rebuild:
                built = yield from self._build(relaxed, round(freed))
                other = best.plan
                best.offer(built)
                if built.found and other.found:
                    # Where two good plans agree, they are likely to be right.
                    flags = best.plan.point[self._flags]
                    self._solve(
                        tight,
                        flags,
                        np.abs(built.point[self._flags] - other.point[self._flags]) > 0.5,
                        self._clock.left / 4,
                    )
                    yield
            for size in (freed, freed * 1.3) if not self._seed else (freed * 1.5, freed * 2):
                fruitless = 0
                while best.plan.found and fruitless * size < 3 * len(self._flags):
                    before = best.plan.value
                    self._solve(
                        tight if self._seed else plain, best.plan.point[self._flags], self._pick(size), self._clock.left
                    )
                    fruitless = 0 if best.plan.value < before - 1e-6 * abs(before) else fruitless + 1
                    yield
            freed, rebuild = freed * 1.6, True

    def _twin(self, cuts: list[Terms]) -> Engine:
        engine = self._parent.twin(self._clock, cuts)
        engine.be_brief(_NODES)
        return engine

    def _search(self, engine: Engine, seconds: float, start: Vector | None = None) -> Outcome:
        engine.clock = self._clock.within(seconds, self.wanted)
        return engine.search(self._objective, engine.clock.left, start)

    def _build(self, relaxed: Outcome, freed: int) -> Generator[None, None, Outcome]:
        """Each window of flags is searched, and its earlier part is then fixed."""
        engine, flags, hasty = self._twin(self._cuts), self._flags, self._seed % 2 == 1
        budget, own, found = Clock(_BUILDING * self._clock.left), engine.bounds, relaxed
        fixed, pace = 0, 0.0
        while True:
            loose = np.flatnonzero(_fractional(found.point[flags])) if found.found else np.array([fixed])
            if not len(loose) and found is not relaxed:
                return found
            first = int(loose[0]) if len(loose) else len(flags)
            # Windows get quicker as fewer flags are left. If they would still outlast the budget, they widen.
            fitting = math.ceil((len(flags) - first) * 0.6 * pace / max(budget.left, self._clock.left / 2, 1e-3))
            step = max(freed // 2, fitting, math.ceil(len(flags) / _WINDOWS) * (not pace))
            if hasty or step > freed // 2:
                keep, end = first + step, first + step + freed // 4
            else:
                fixed = max(fixed, first - first % step - step)
                keep, end = fixed + step, fixed + 2 * step
            began, point = self._clock.left, found.point
            found = yield from self._window(engine, own, point, fixed, end, self._clock.left * _WINDOW)
            if not found.found:
                return found
            if found.stop is Stop.TIME and first < keep and found.value - found.bound > _SLOPPY * abs(found.value):
                # What is fixed is never undone, so a search that was cut short is done again with fewer flags.
                end = (first + keep) // 2 + 1
                if (
                    again := (yield from self._window(engine, own, point, fixed, end, self._clock.left * _WINDOW))
                ).found:
                    found, keep = again, end
            fixed, pace = keep, (began - self._clock.left + pace) / (2 if pace else 1) if math.isfinite(began) else 0.0

    def _window(
        self, engine: Engine, own: Bounds, point: Vector, fixed: int, end: int, seconds: float
    ) -> Generator[None, None, Outcome]:
        """At a dead end, it reaches back over what was last fixed."""
        flags, whole = self._flags, self._parent.arrays.whole.copy()
        whole[flags[end:]] = False
        engine.keep_whole(whole)
        for kept in dict.fromkeys(max(fixed - back * (end - fixed), 0) for back in (0, 1, 3)):
            engine.fix(own, flags[:kept], point[flags[:kept]])
            found = self._search(engine, seconds)
            yield
            if found.found:
                break
        return found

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
        plan = self._best.plan
        lower, upper = (
            np.concatenate([own, all_[len(own) :]])
            for own, all_ in zip(self._parent.bounds, engine.bounds, strict=True)
        )
        engine.fix((lower, upper), self._flags[~free], flags[~free])
        self._best.offer(self._search(engine, seconds, plan.point if plan.found else None))


def _fractional(values: Vector) -> np.typing.NDArray[np.bool_]:
    return np.abs(values - np.round(values)) > 1e-5
