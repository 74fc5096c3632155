"""Build a plan from the first period on: a window of whole numbers is searched, with the later ones as fractions, and
its earlier part is then fixed."""

from __future__ import annotations

import math
import statistics
import time
from collections.abc import Generator

import numpy as np

from gp_xl.solver.clock import Clock
from gp_xl.solver.lp.linear import Indices, Vector
from gp_xl.solver.lp.outcome import Outcome, Stop
from gp_xl.solver.whole.core import Core
from gp_xl.solver.whole.small_search import fractional, search_part

#: The shares of the time left that building a plan should take, and that one window may.
_BUILDING_SHARE = 0.65
_WINDOW_SHARE = 0.2
#: The windows that are reckoned with before one has been timed.
_WINDOWS = 60
#: An answer that may be this far from its window's best is not worth keeping.
_SLOPPY = 0.003

Building = Generator[None, None, Outcome]


def build(core: Core, flags: Indices, relaxed: Outcome, size: int, hasty: bool, clock: Clock) -> Building:
    """Pauses after each search. `flags` are in order of time. If `hasty`, a window starts at the first fraction."""
    budget = Clock(_BUILDING_SHARE * clock.left)
    step = size // 2
    found = relaxed
    fixed = 0
    #: The seconds that each window has taken.
    paces: list[float] = []
    while found.found:
        loose = np.flatnonzero(fractional(found.point[flags]))
        if not len(loose) and paces:
            break
        first = int(loose[0]) if len(loose) else len(flags)
        fitting = len(flags) / _WINDOWS
        if paces:
            # Windows get quicker as fewer flags are left. If they would still outlast the budget, they widen.
            seconds = max(budget.left, clock.left / 2, 1e-3)
            fitting = (len(flags) - first) * 0.6 * statistics.median_low(paces[-5:]) / seconds
        if hasty or fitting > step:
            keep = first + max(step, math.ceil(fitting))
            end = keep + step // 2
        else:
            fixed = max(fixed, first - first % step - step)
            keep = fixed + step
            end = keep + step
        began = time.monotonic()
        before = found.point
        found = yield from _window(core, flags, before, fixed, end, clock)
        paces.append(time.monotonic() - began)
        # What is fixed is never undone, so a search that was cut short is done again with fewer flags.
        while found.stop is Stop.TIME and end > first + step // 2 and clock.left and _is_sloppy(found):
            keep = end = (first + end + 1) // 2
            found = yield from _window(core, flags, before, fixed, end, clock)
        fixed = keep
    return found


def _is_sloppy(found: Outcome) -> bool:
    """Whether a search that was cut short has nothing worth fixing."""
    return not found.found or found.value - found.bound > _SLOPPY * abs(found.value)


def _window(core: Core, flags: Indices, before: Vector, fixed: int, end: int, clock: Clock) -> Building:
    """At a dead end, it reaches back over what was last fixed."""
    for kept in dict.fromkeys(max(fixed - back * (end - fixed), 0) for back in (0, 1, 3)):
        free = np.setdiff1d(np.arange(len(before)), flags[:kept])
        like = np.where(core.whole, np.round(before), before)
        found = search_part(core, free, flags[kept:end], like, clock.within(_WINDOW_SHARE * clock.left))
        yield
        if found.stop is not Stop.INFEASIBLE:
            break
    return found
