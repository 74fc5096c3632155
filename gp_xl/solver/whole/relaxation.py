"""The LP in which whole numbers may be fractions, kept warm while cuts are added and bounds are drawn in."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from highspy import HighsModelStatus

from gp_xl.solver.clock import Clock
from gp_xl.solver.engines.highs_model import DUAL, PRIMAL
from gp_xl.solver.engines.highs_thread import HighsThread
from gp_xl.solver.lp.arrays import Bounds, LotSeries
from gp_xl.solver.lp.linear import Indices, Linear, Vector
from gp_xl.solver.lp.outcome import Outcome, Stop
from gp_xl.solver.whole.core import Core, entries_in
from gp_xl.solver.whole.lot_cuts import broken_cuts, span_cuts

#: The pivots between two looks at the clock.
_SLICE = 400
#: The pivots for each row after which the simplex is taken to be lost, and the interior-point method starts afresh.
_PATIENCE = 1.5
_DEVEX = 1
#: The rounds of cuts end after so many, or with one that brings less than this share of the rise in the bound.
_ROUNDS = 6
_LITTLE = 0.02
#: The spans of periods whose inequalities are added: all those of a series that first breaks one, and later the broken.
_FIRST_SPAN, _SPAN = 3, 6
#: With more lots than this each pivot is dear, so there is one round, with this span.
_MANY_LOTS = 1_500
_SHORT_SPAN = 2
#: A pull is so many times the largest cost.
_PULL = 10.0


class Relaxation:
    """Its outcomes have the core's columns as their point."""

    def __init__(self, core: Core, clock: Clock) -> None:
        self.core = core
        self.clock = clock
        self.bounds = core.columns.copy()
        self._model = core.load(simplex_dual_edge_weight_strategy=_DEVEX, solver="simplex")
        self._is_warm = False
        #: Whether HiGHS was left running, so that nothing more can be asked of it.
        self._is_lost = False

    def solve(self) -> Outcome:
        """From the last corner, if there is one."""
        if self._is_lost or not self.clock.left:
            return Outcome(Stop.TIME)
        status = self._resume() if self._is_warm else self._afresh("ipx" if self.core.has_long_rows else "simplex")
        if status == HighsModelStatus.kIterationLimit and self.clock.left:
            status = self._afresh("ipx")
        if status == HighsModelStatus.kOptimal:
            self._is_warm = True
            columns = np.array(self._model.highs.getSolution().col_value)
            value = self.core.value(columns)
            return Outcome(Stop.OPTIMAL, columns, value, value)
        if status == HighsModelStatus.kInfeasible:
            return Outcome(Stop.INFEASIBLE)
        is_late = status == HighsModelStatus.kTimeLimit or not self.clock.left
        return Outcome(Stop.TIME if is_late else Stop.TROUBLE)

    def _patience(self) -> int:
        """In pivots."""
        return _SLICE + round(_PATIENCE * self._model.highs.getNumRow())

    def _afresh(self, solver: str) -> HighsModelStatus | None:
        """With presolve, and in a thread, so that Esc is heard."""
        model = self._model
        model.forget()
        seconds = self.clock.left + model.highs.getRunTime()
        model.set(solver=solver, simplex_iteration_limit=self._patience(), time_limit=seconds)
        status = HighsThread(model, threads=1).wait(self.clock, stoppable=True)
        self._is_lost = status is None
        return status

    def _resume(self) -> HighsModelStatus:
        """A few pivots at a time. Counted in pivots, the pauses fall alike on every PC."""
        # For an LP, HiGHS counts the time of all this model's runs together.
        seconds = self.clock.left + self._model.highs.getRunTime()
        self._model.set(solver="simplex", simplex_iteration_limit=_SLICE, time_limit=seconds)
        for _ in range(self._patience() // _SLICE):
            status = self._model.run(threads=1)
            self.clock.tick()
            if status != HighsModelStatus.kIterationLimit or not self.clock.left:
                break
        return status

    def restrict(self, columns: Indices, bounds: Bounds) -> None:
        """Give some columns other bounds."""
        self.bounds.lower[columns] = bounds.lower
        self.bounds.upper[columns] = bounds.upper
        if not self._is_lost:
            self._model.set_column_bounds(columns, bounds)

    def pulled_up(self, columns: Indices, ceilings: Vector, weights: Vector) -> Outcome:
        """The point at which these columns come nearest to their ceilings. The bounds and costs are then put back."""
        own = Bounds(self.bounds.lower[columns], self.bounds.upper[columns])
        costs = self.core.costs.copy()
        costs[columns] -= _PULL * (np.abs(costs).max() or 1.0) * weights
        self.restrict(columns, Bounds(own.lower, np.minimum(ceilings, own.upper)))
        self._model.set_costs(costs)
        self._model.set(simplex_strategy=PRIMAL)  # Only the costs have moved.
        found = self.solve()
        self.restrict(columns, own)
        if not self._is_lost:
            self._model.set(simplex_strategy=DUAL)
            self._model.set_costs(self.core.costs)
        return found

    def release(self) -> None:
        """Go back to the core's own bounds."""
        self.restrict(np.arange(len(self.core.whole)), self.core.columns)

    def tighten(self, lots: Sequence[LotSeries], found: Outcome) -> tuple[list[Linear], Outcome]:
        """Add inequalities until few are broken. Returns those that bind, and the last optimum that was reached."""
        is_large = sum(len(series.lots) for series in lots) > _MANY_LOTS
        cuts: list[Linear] = []
        covered: set[int] = set()
        loosest = found.value
        for _ in range(1 if is_large else _ROUNDS):
            point = (found.point * self.core.unit).tolist()
            new: list[Linear] = []
            for number, series in enumerate(lots):
                worst = list(broken_cuts(series, point))
                if worst and number not in covered:
                    # One at a time they would take twenty rounds.
                    covered.add(number)
                    new += span_cuts(series, _SHORT_SPAN if is_large else _FIRST_SPAN)
                elif worst:
                    spans = [cut for cut in span_cuts(series, _SPAN) if cut.at(point) > worst[0].at(point) / 10]
                    new += spans or worst
            if not new or self._is_lost:
                break
            matrix, bounds = self.core.scaled(new)
            self._model.add_rows(bounds, entries_in(matrix))
            cuts += new
            tighter = self.solve()
            if not tighter.found:
                return cuts, found
            rise = tighter.value - found.value
            found = tighter
            if rise < _LITTLE * (found.value - loosest):
                break
        matrix, bounds = self.core.scaled(cuts)
        binds = matrix @ found.point > bounds.upper - 1e-3
        return [cut for cut, is_binding in zip(cuts, binds, strict=True) if is_binding], found
