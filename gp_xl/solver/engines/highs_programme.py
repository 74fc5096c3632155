"""A programme in one HiGHS model, which is kept alive while objectives and bounds change."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from highspy import HighsModelStatus

from gp_xl.solver.clock import Clock
from gp_xl.solver.engines.engine import PROVEN_GAP, Engine, Objective
from gp_xl.solver.engines.highs_model import HighsModel, Option
from gp_xl.solver.engines.highs_thread import Enough, HighsThread, Incumbent, Meanwhile
from gp_xl.solver.engines.sifting import Choices
from gp_xl.solver.lp.arrays import Arrays, Bounds, Entries, entries_of
from gp_xl.solver.lp.linear import Linear, Mask, Vector
from gp_xl.solver.lp.outcome import Outcome, Stop

#: From this many entries an LP is solved in a thread, so that progress shows and Ctrl-C is heard.
_SLOW = 5_000
#: HiGHS's numbers for two ways to price edges.
_DEVEX, _ANY_PRICING = 1, -1
_STOPS = {
    HighsModelStatus.kOptimal: Stop.OPTIMAL,
    HighsModelStatus.kInfeasible: Stop.INFEASIBLE,
    HighsModelStatus.kUnbounded: Stop.UNBOUNDED,
    HighsModelStatus.kTimeLimit: Stop.TIME,
    HighsModelStatus.kInterrupt: Stop.TIME,
    HighsModelStatus.kSolutionLimit: Stop.TIME,
}


class _Ending(NamedTuple):
    """How a run ended; and if HiGHS had to be left running, the best that it had reported."""

    status: HighsModelStatus
    left_with: Incumbent | None = None

    @property
    def stop(self) -> Stop:
        """Any status that settles nothing is trouble."""
        return _STOPS.get(self.status, Stop.TROUBLE)


class HighsProgramme(Engine):
    """Loads the model, passes on each change to it, and runs it. `HighsEngine` says how."""

    def __init__(self, arrays: Arrays, clock: Clock, scaled: bool = True) -> None:
        super().__init__(arrays, clock, scaled)
        #: Whether HiGHS now has the whole columns as whole.
        self._is_whole = False
        #: Whether bounds or entries have changed since the last corner, which then suits the dual simplex.
        self._has_moved = False
        #: The cost that HiGHS sees as 1 in the objective that it now has.
        self._loaded_scale = 1.0
        # Exact steepest-edge weights cost more to set up than a warm solve takes.
        pricing = _DEVEX if self.large else _ANY_PRICING
        self._options: dict[str, Option] = {"mip_rel_gap": PROVEN_GAP, "simplex_dual_edge_weight_strategy": pricing}

    # Loading

    @cached_property
    def _model(self) -> HighsModel:
        """It is loaded when it is needed, which for a programme that is sifted may be never."""
        model = HighsModel.for_planning(**self._options)
        arrays, width = self.arrays, self.arrays.width
        lower, upper = self._scaled_bounds()
        model.add_columns(Bounds(lower[:width], upper[:width]))
        entries = Entries(arrays.rows, arrays.columns, self.scaled_entries(arrays))
        model.add_rows(Bounds(lower[width:], upper[width:]), entries)
        return model

    @cached_property
    def _choices(self) -> Choices | None:
        """If most of the columns are alternatives that a plan does without."""
        return Choices(self.arrays) if Choices.are_many(self.arrays) else None

    def _scaled_bounds(self) -> Bounds:
        """Those now in force, in the solver's units."""
        return Bounds(self.bounds.lower / self.unit, self.bounds.upper / self.unit)

    @property
    def _is_loaded(self) -> bool:
        """Whether HiGHS has the programme."""
        return "_model" in vars(self)

    def _unload(self) -> None:
        """Let go of the model and its memory."""
        if self._is_loaded:
            del self._model
        self._is_whole = False

    def _set_options(self, **options: Option) -> None:
        """For this model, and any that is loaded later."""
        self._options = self._options | options
        if self._is_loaded:
            self._model.set(**options)

    # Changing the programme

    def twin(self, clock: Clock, rows: Sequence[Linear] = ()) -> Self:
        """Another engine with the same programme, bounds and units, and these rows as well."""
        twin = copy(self)
        twin.clock = clock
        if self._choices is not None:
            twin._unload()  # It will be sifted.
        elif self._is_loaded:
            twin._model = self._model.copy()
        twin._has_moved = False
        if rows:
            twin.add_rows(rows)
        return twin

    def update(self, arrays: Arrays) -> bool:
        """Take on another programme's numbers. False, and no change, if it has another shape."""
        if not self.arrays.same_shape(arrays):
            return False
        for entry in np.flatnonzero(arrays.values != self.arrays.values) if self._is_loaded else ():
            row, column = int(arrays.rows[entry]), int(arrays.columns[entry])
            self._model.set_entry(row, column, arrays.values[entry] * self.unit[column] / self.unit[arrays.width + row])
        self.arrays = arrays
        self._has_moved = True
        self.release()
        return True

    def add_rows(self, rows: Sequence[Linear]) -> None:
        """More rows, each at most 0 and sized by its continuous entries. The last corner stays a good start."""
        numbers, columns, values = entries_of([row.terms for row in rows])
        values = values * self.unit[columns]
        sizes = np.zeros(len(rows))
        np.maximum.at(sizes, numbers, np.where(self.arrays.whole[columns], 0.0, np.abs(values)))
        sizes = np.exp2(np.round(np.log2(np.where(sizes > 0, sizes, 1.0))))
        added = Bounds(np.full(len(rows), -np.inf), np.array([-row.constant for row in rows]))
        if self._is_loaded:
            entries = Entries(numbers, columns, values / sizes[numbers])
            self._model.add_rows(Bounds(added.lower, added.upper / sizes), entries)
        self.arrays = self.arrays.with_rows(rows)
        self.unit = np.concatenate([self.unit, sizes])
        self.bounds = Bounds(np.append(self.bounds.lower, added.lower), np.append(self.bounds.upper, added.upper))
        self._has_moved = True

    def keep_whole(self, whole: Mask) -> None:
        """Search with just these columns whole."""
        self._set_whole(False)
        self.arrays = replace(self.arrays, whole=whole)

    def restrict(self, bounds: Bounds) -> None:
        """Only the bounds that differ are passed on."""
        changed = np.flatnonzero((bounds.lower != self.bounds.lower) | (bounds.upper != self.bounds.upper))
        self._has_moved |= bool(len(changed))
        if len(changed) and self._is_loaded:
            width = self.arrays.width
            lower = bounds.lower[changed] / self.unit[changed]
            upper = bounds.upper[changed] / self.unit[changed]
            is_row = changed >= width
            self._model.set_column_bounds(changed[~is_row], Bounds(lower[~is_row], upper[~is_row]))
            self._model.set_row_bounds(changed[is_row] - width, Bounds(lower[is_row], upper[is_row]))
        self.bounds = bounds

    def hold(self, outcome: Outcome, row: int | None = None) -> None:
        """The points that are as good as an optimum are exactly those that stay on every bound that has a price.

        Fixing those needs no tolerance, unlike a row on the objective, and leaves less for the next level to solve.
        """
        lower, upper = self.bounds
        at_lower = (outcome.prices > 0) & self.rests_on(outcome.point, lower)
        at_upper = (outcome.prices < 0) & self.rests_on(outcome.point, upper)
        self.restrict(Bounds(np.where(at_upper, upper, lower), np.where(at_lower, lower, upper)))
        self._has_moved = False

    # Running HiGHS

    def _set_whole(self, whole: bool) -> None:
        """Have HiGHS take the whole columns as whole, or as continuous."""
        if whole != self._is_whole:
            self._model.set_whole(np.flatnonzero(self.arrays.whole), whole)
            self._is_whole = whole

    def _set_costs(self, objective: Objective, cost_scale: float) -> None:
        """Pass on an objective, with this cost as 1."""
        self._model.set_costs(self._scaled_costs(objective, cost_scale))
        self._loaded_scale = cost_scale

    def _scaled_costs(self, objective: Objective, cost_scale: float) -> Vector:
        """For every column, in the solver's units."""
        return self.costs(objective) * self.unit[: self.arrays.width] / cost_scale

    def _run(
        self, model: HighsModel, seconds: float | None, meanwhile: Meanwhile | None = None, enough: Enough | None = None
    ) -> _Ending:
        """Run for so long, or else for the time left. An LP with seconds of its own runs on after a stop."""
        stoppable = self._is_whole or seconds is None
        self.clock.tick()
        if seconds is None:
            seconds = self.clock.left
        if seconds <= 0 or (stoppable and self.clock.stopped):
            return _Ending(HighsModelStatus.kTimeLimit)
        if self._is_whole:
            model.set(time_limit=seconds)
        else:
            # For an LP, HiGHS counts the time of all this model's runs together.
            model.set(time_limit=seconds + model.highs.getRunTime())
            if len(self.arrays.values) < _SLOW:
                return _Ending(model.run(threads=1))
        # An LP has no work for more threads, and idle ones spin.
        thread = HighsThread(model, threads=0 if self._is_whole else 1, enough=enough)
        status = thread.wait(self.clock, stoppable, meanwhile)
        if status is not None:
            return _Ending(status)
        self._unload()
        return _Ending(HighsModelStatus.kInterrupt, left_with=thread.running.best)
