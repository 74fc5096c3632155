"""Tie binaries to the amounts that they switch, with bounds derived from the plant."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np

from gp_xl.model.errors import Notes
from gp_xl.model.goals import Slot
from gp_xl.solver.clock import Clock
from gp_xl.solver.engine import Engine, Stop
from gp_xl.solver.plant.inflation import SETUPS, tempting
from gp_xl.solver.plant.measures import MeasureRows
from gp_xl.solver.plant.setups import Setup
from gp_xl.solver.programme import INF, Switch
from gp_xl.solver.propagation import implied_bounds

#: A deviation that nothing bounds is capped at this many times the largest number in the model.
_FAR = 1e4


class Switches:
    """With `loose`, bounds are set far out, so that they still hold when the search for a clash drops an input."""

    def __init__(self, measures: MeasureRows, clock: Clock, loose: bool) -> None:
        self._measures = measures
        self._programme = measures.programme
        self._clock = clock
        #: The deviations that had to be capped, and the caps. A plan that reaches one has no end.
        self.caps: dict[int, float] = {}
        setups = measures.rows.setups
        if not setups and not measures.model.quoted_goals:
            return
        fictions = tempting(measures.model)
        pairs = [
            slot
            for slot in measures.deviations
            if slot.name in fictions and not measures.model.goals[slot.name].aim.own_target
        ]
        if not setups and not pairs:
            return
        self._arrays = self._programme.arrays()
        self._lower, self._upper = implied_bounds(self._arrays)
        self._engine: Engine | None = None
        known = np.abs(np.concatenate([self._arrays.lower, self._arrays.upper, self._upper, [1.0]]))
        self._far = _FAR * float(known[np.isfinite(known)].max())
        self._loose = loose
        self._tie_setups(setups, SETUPS in fictions)
        for slot in pairs:
            self._tie_deviations(slot)

    def _extreme(self, column: int, sign: int) -> float:
        """The most (sign 1) or the least (sign -1) that a column can be."""
        if self._loose:
            return sign * self._far
        bound = float(self._upper[column] if sign > 0 else self._lower[column])
        if math.isfinite(bound):
            return bound
        self._clock.insist()
        self._engine = self._engine or Engine(self._arrays, self._clock)
        found = self._engine.minimise({column: -sign}, seconds=INF)
        if found.stop is Stop.OPTIMAL:
            return -sign * found.value
        return sign * self._far if found.stop is Stop.INFEASIBLE else bound

    def _tie(self, switch: Switch, most: float) -> None:
        # Clear of the solver's tolerance, or a plan could rest on this bound, a hair beyond the real one.
        most = max(most, 0.0) * (1 + 5e-7)
        if switch.inverted:
            self._programme.row({switch.amount: 1.0, switch.flag: most}, upper=most)
        else:
            self._programme.row({switch.amount: 1.0, switch.flag: -most}, upper=0)

    def _tie_setups(self, setups: Iterable[Setup], strict: bool) -> None:
        notes = Notes()
        for setup in setups:
            switch, most = setup.switch, self._extreme(setup.switch.amount, 1)
            if math.isinf(most):
                notes.error(setup.owner.cell, setup.complaint())
                continue
            self._tie(switch, most)
            if setup.least:
                row = self._programme.row({switch.amount: 1.0, switch.flag: -setup.least}, lower=0)
                self._programme.tag(row, -1, setup.least_cell, is_row=True)
            elif strict and setup.cost:
                # The smallest amount that the solver can tell from none.
                least = max(min(1e-5 * most, 1e-3), 1e-8 * most) or 1.0
                self._programme.row({switch.amount: 1.0, switch.flag: -least}, lower=0)
        notes.raise_errors()

    def _tie_deviations(self, slot: Slot) -> None:
        actual, target = self._measures.actual(slot), self._measures.target(slot) or 0.0
        flag = self._programme.column(0, 1, whole=True)
        for sign, column in zip((-1, 1), self._measures.deviations[slot], strict=True):
            most = sign * (self._extreme(actual, sign) - target)
            if math.isinf(most):
                most = self.caps[column] = self._far
            self._tie(Switch(flag, column, inverted=sign > 0), most)
