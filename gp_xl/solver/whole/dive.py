"""A plan from the LP alone: round the whole numbers of the earliest period, solve again, and go on to the next.

Setups that have a price go first, since they shape the plan; batches, minimum orders and crews then follow it. Rounding
up is the rule, as a setup or a batch too many seldom rules a plan out. It is netting lot for lot, for any programme.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from gp_xl.solver.clock import Clock
from gp_xl.solver.lp.arrays import Bounds
from gp_xl.solver.lp.linear import Indices, Mask, Vector
from gp_xl.solver.lp.outcome import Outcome, Stop
from gp_xl.solver.whole.layout import Layout
from gp_xl.solver.whole.relaxation import Relaxation
from gp_xl.solver.whole.small_search import fractional, search_part

#: With cuts, a setup below this fraction is rounded down, once the larger ones of its period have been rounded up.
_FAINT = 0.3
#: A longer horizon is rounded several periods at a time.
_STAGES = 26
#: The share of its time after which a dive rounds every setup up, and so needs few more solves.
_PATIENT_SHARE = 0.7
#: At a dead end: how many of the nearest whole numbers are searched, in turn; and how often that may happen.
_REPAIR_SIZES = (40, 160, 640)
_REPAIRS = 40
#: With so many whole numbers a solve that fails is dear, and a repair more so. An LP then picks the columns that can be
#: rounded up, and so many times a period is rounded again with a column that got stuck going first.
_CROWD = 1_000
_RETRIES = 40
#: A column that has been rounded so often is then fixed.
_ROUNDINGS = 2
#: A dive that has solved so many LPs for each whole number is going in circles.
_SOLVES = 4


class _DeadEnd(Exception):
    """The dive cannot go on."""


class _Stuck(Exception):
    """A column can be rounded neither way."""

    def __init__(self, column: int) -> None:
        super().__init__()
        self.column = column


class _Beginning(NamedTuple):
    """The bounds before any of a period's columns were rounded."""

    stage: int
    bounds: Bounds


class Dive:
    """`relaxed` is the optimum of the LP, whose bounds are not put back. With `tight`, the LP has cuts.

    Without `repairs` it gives up at the first dead end.
    """

    def __init__(
        self, lp: Relaxation, layout: Layout, relaxed: Outcome, tight: bool = False, repairs: bool = True
    ) -> None:
        self._lp = lp
        self._layout = layout
        self._found = relaxed
        self._by_column = lp.core.matrix.tocsc()
        self._patient = Clock(_PATIENT_SHARE * lp.clock.left if tight else 0.0)
        self._stages = layout.periods // -(-layout.horizon // _STAGES)
        self._roundings = np.zeros(len(layout.choices), np.intp)
        self._repairs_left = _REPAIRS if repairs else 1
        self._is_crowded = layout.choices.sum() >= _CROWD
        self._retries_left = _RETRIES if self._is_crowded else 0
        self._solves_left = 100 + _SOLVES * int(layout.choices.sum())

    def run(self, wishes: Mapping[int, float] | None = None) -> Outcome:
        """A plan, or no point. `wishes` are values for some columns, which are kept as far as they can be."""
        layout = self._layout
        try:
            if wishes:
                self._follow(np.array(list(wishes)), np.array(list(wishes.values())))
            if self._is_crowded:  # Or else the last batches would find that their materials were ordered too short.
                self._round_all(layout.last_counts)
            self._round_all(layout.dear)
            self._round_all(layout.choices & ~layout.units)
            self._round_all(layout.choices)
        except _DeadEnd:
            return Outcome(Stop.TIME)
        # What passed for whole may have been a millionth off, and is fixed now.
        exact = self._lp.solve()
        self._found = exact if exact.found else self._found
        self._drop_idle_setups()
        columns = np.where(self._lp.core.whole, np.round(self._found.point), self._found.point)
        return Outcome(Stop.TIME, columns, self._found.value)

    def _drop_idle_setups(self) -> None:
        """A setup that was rounded up may have lost its lot since."""
        while len(idle := self._layout.idle_setups(self._found.point)):
            self._lp.restrict(idle, Bounds(np.zeros(len(idle)), np.zeros(len(idle))))
            found = self._lp.solve()
            if found.value > self._found.value + 1e-9 * abs(self._found.value):
                return
            self._found = found

    def _follow(self, columns: Indices, values: Vector) -> None:
        """Fix these columns, in order of time. Where that leaves no plan, the first half is tried by itself."""
        order = np.argsort(self._stages[columns], kind="stable")
        pending = [order]
        failures_left = _REPAIRS
        while pending and failures_left:
            some = pending.pop()
            if not self._try(columns[some], Bounds(values[some], values[some])):
                failures_left -= 1
                pending += reversed(np.array_split(some, 2)) if len(some) > 1 else []

    def _round_all(self, chosen: Mask) -> None:
        """Until all of these are whole. Those of the periods that are done are fixed."""
        begun: _Beginning | None = None
        while True:
            point = self._found.point
            loose = chosen & fractional(point)
            stage = self._stages[loose].min() if loose.any() else self._layout.horizon
            done = np.flatnonzero(chosen & (self._stages < stage) & (self._lp.bounds.lower < self._lp.bounds.upper))
            self._lp.restrict(done, Bounds(np.round(point[done]), np.round(point[done])))
            if not loose.any():
                return
            if begun is None or begun.stage != stage:
                begun = _Beginning(stage, self._lp.bounds.copy())
            try:
                self._round(np.flatnonzero(loose & (self._stages == stage)))
            except _Stuck as stuck:
                if not self._begin_again(begun, stuck.column):
                    self._repair(stuck.column, chosen & (self._stages <= stage))

    def _begin_again(self, begun: _Beginning, column: int) -> bool:
        """Undo a period's roundings, and round one column before the rest. If it still cannot be, nothing is undone."""
        if not self._retries_left:
            return False
        self._retries_left -= 1
        lp, every, one = self._lp, np.arange(len(self._stages)), np.array([column])
        stuck, values = lp.bounds.copy(), self._found.point[one]
        lp.restrict(every, begun.bounds)
        for up in (True, False):
            if self._try(one, self._rounded(one, values, up)):
                begun.bounds.lower[one], begun.bounds.upper[one] = lp.bounds.lower[one], lp.bounds.upper[one]
                return True
        lp.restrict(every, stuck)
        return False

    def _round(self, columns: Indices) -> None:
        """Some or all of one period's fractions."""
        values = self._found.point[columns]
        order = np.argsort(-(values % 1), kind="stable")
        columns, values = columns[order], values[order]
        spare = self._can_fall(columns) & ~self._layout.dear[columns]
        if spare.any() and self._try(columns[spare], self._rounded(columns[spare], values[spare], up=False)):
            return
        is_faint = (values % 1 < _FAINT) & self._layout.dear[columns] & (self._patient.left > 0)
        if is_faint.all():
            self._push(columns, values, up=False)
        else:
            self._push(columns[~is_faint], values[~is_faint], up=True)

    def _can_fall(self, columns: Indices) -> Mask:
        """Which can each be rounded down with nothing else moved, as the binary of a side that is not in use can."""
        core, point = self._lp.core, self._found.point
        entries = self._by_column[:, columns].tocoo()
        after = (core.matrix @ point)[entries.row] - entries.data * (point[columns] % 1)[entries.col]
        breaks = (after < core.rows.lower[entries.row] - 1e-7) | (after > core.rows.upper[entries.row] + 1e-7)
        return ~np.isin(np.arange(len(columns)), entries.col[breaks])

    def _push(self, columns: Indices, values: Vector, up: bool) -> None:
        """Round these one way. If that leaves no plan, then the first half of them; and one alone, the other way."""
        if self._try(columns, self._rounded(columns, values, up)):
            return
        if up and self._is_crowded and len(columns) > 2 and self._round_those_that_fit(columns, values):
            return
        if len(columns) > 1 and (self._layout.dear[columns].any() or not self._push_back(columns, values, up)):
            half = len(columns) // 2
            self._push(columns[:half], values[:half], up)
        elif len(columns) == 1 and not self._push_back(columns, values, up):
            raise _Stuck(int(columns[0]))

    def _round_those_that_fit(self, columns: Indices, values: Vector) -> bool:
        """One LP shows which of many can go up together, where halving would take a solve for each that cannot."""
        ceilings = np.ceil(values)
        pulled = self._lp.pulled_up(columns, ceilings, 1 + values % 1)
        if pulled.stop is Stop.TIME:
            raise _DeadEnd
        fits = pulled.point[columns] > ceilings - 1e-6 if pulled.found else np.zeros(len(columns), np.bool_)
        return bool(fits.any()) and self._try(columns[fits], self._rounded(columns[fits], values[fits], up=True))

    def _push_back(self, columns: Indices, values: Vector, up: bool) -> bool:
        """Round the other way, as whole units on a full machine must be. Returns whether that leaves a plan."""
        return self._try(columns, self._rounded(columns, values, not up))

    def _rounded(self, columns: Indices, values: Vector, up: bool) -> Bounds:
        """Only one bound moves, so a count can still go further. But hires and layoffs could chase each other so."""
        whole = np.ceil(values) if up else np.floor(values)
        other = (self._lp.bounds.upper if up else self._lp.bounds.lower)[columns]
        other = np.where(self._roundings[columns] >= _ROUNDINGS, whole, other)
        return Bounds(whole, other) if up else Bounds(other, whole)

    def _try(self, columns: Indices, bounds: Bounds) -> bool:
        """Keep these bounds if the LP still has an answer."""
        lp = self._lp
        if np.any(bounds.lower > lp.bounds.upper[columns]) or np.any(bounds.upper < lp.bounds.lower[columns]):
            return False
        before = Bounds(lp.bounds.lower[columns], lp.bounds.upper[columns])
        lp.restrict(columns, bounds)
        self._solves_left -= 1
        found = lp.solve()
        if found.stop is Stop.TIME or not self._solves_left:
            raise _DeadEnd
        if found.found:
            self._found = found
            self._roundings[columns] += 1
        else:
            lp.restrict(columns, before)
        return found.found

    def _repair(self, column: int, decided: Mask) -> None:
        """Search again among the `decided` whole numbers that are near a column which can be rounded neither way."""
        lp, layout = self._lp, self._layout
        self._repairs_left -= 1
        candidates = np.flatnonzero(decided)
        distances = layout.distances_from(np.array([column]))
        candidates = candidates[np.lexsort((-layout.periods[candidates], distances[candidates]))]
        for size in _REPAIR_SIZES if self._repairs_left else ():
            whole = np.union1d(candidates[:size], [column])
            free = np.union1d(whole, layout.around(whole, ~decided, size))
            found = search_part(lp.core, free, whole, self._found.point, lp.clock.within(lp.clock.left / 4))
            if found.found:
                lp.restrict(free, Bounds(lp.core.columns.lower[free], lp.core.columns.upper[free]))
                values = np.round(found.point[whole])
                if self._try(whole, Bounds(values, values)):
                    return
        raise _DeadEnd
