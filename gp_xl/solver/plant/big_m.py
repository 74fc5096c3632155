"""Tie binaries to the amounts that they switch, with bounds derived from the plant."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from gp_xl.model.basics.errors import Notes
from gp_xl.model.flows.keys import FlowKind
from gp_xl.model.problem.measures import Kind
from gp_xl.model.problem.scenario import Model
from gp_xl.solver.clock import Clock
from gp_xl.solver.engines.propagation import Extremes
from gp_xl.solver.lp.arrays import Bounds
from gp_xl.solver.lp.programme import CLEAR, Name, Pair, Side
from gp_xl.solver.plant.inflation import Fiction
from gp_xl.solver.plant.lots import describe_setups
from gp_xl.solver.plant.reach import Reach
from gp_xl.solver.plant.rows import PlantRows, Setup
from gp_xl.solver.plant.useful import UsefulLots, understands

#: The terms of a limit that more sales could help to keep.
_SELLING = (Kind.SOLD, Kind.REVENUE, Kind.BALANCE, Kind.UNDER, Kind.OVER)
#: The share of the time left that may go on LPs for the bounds of pairs, of which there can be hundreds.
_PAIRS_SHARE = 0.1


class BigM:
    """With `loose`, bounds are set far out, so that they still hold when the search for a clash drops an input."""

    def __init__(self, model: Model, rows: PlantRows, clock: Clock, loose: bool) -> None:
        self._model = model
        self._rows = rows
        self._programme = rows.programme
        self._clock = clock
        self._loose = loose
        #: The deviations that had to be capped, and the caps. A plan that reaches one has no end.
        self.caps: dict[int, float] = {}
        #: Whether plans that make a useless surplus may have been ruled out.
        self.trimmed = False
        if rows.setups or self._programme.pairs:
            self._arrays = self._programme.arrays()
            self._all_plans = Extremes(self._arrays, clock)
            self._useful_plans = self._without_surplus()
            self._tie_all()

    def _tie_all(self) -> None:
        """Raises InputError for the setups whose amount nothing bounds."""
        notes = Notes()
        for setup in self._rows.setups:
            most = self._most(setup)
            if math.isinf(most):
                asked, bound = setup.need
                problem = f"Nothing limits {setup.owner.subject}, and its {asked} needs a limit. Give it {bound}."
                notes.error(setup.cell, problem)
                continue
            self.setup_link(setup, most)
            if setup.is_total and not self._loose:
                self.part_link(setup, most)
            if setup.least.get(setup.period):
                self.minimum_lot(setup)
            elif self._could_pay_for_nothing(setup):
                self.token_lot(setup, most)
        notes.raise_errors()
        seeking = self._clock.within(_PAIRS_SHARE * self._clock.left)
        for pair in self._programme.pairs:
            self.one_side(pair, seeking)
        if not self._loose:
            describe_setups(self._rows, Bounds(self._all_plans.lower, self._all_plans.upper))

    # The bounds

    @cached_property
    def _useful_lots(self) -> UsefulLots | None:
        """None if a surplus could pay. In a clash that includes a limit which more sales could keep."""
        if Fiction.SURPLUS in self._rows.tempting or not understands(self._rows.network):
            return None
        if self._loose and any(limit.measure.names(*_SELLING) for limit in self._model.limits.values()):
            return None
        return UsefulLots(self._rows.network)

    def _without_surplus(self) -> Extremes:
        """How far each column can go in the plans that make no more than is of use."""
        if self._loose or self._useful_lots is None:
            return self._all_plans
        upper = self._arrays.upper.copy()
        for flow in self._rows.network.matching(FlowKind.MAKE):
            columns, multiplier = self._rows.registry.shared(flow.key)
            if not multiplier:
                continue
            for period, column in enumerate(columns):
                upper[column] = min(upper[column], self._useful_lots.largest(flow, period) / multiplier)
        self.trimmed = bool(np.any(upper[: self._arrays.width] < self._all_plans.upper))
        if not self.trimmed:
            return self._all_plans
        return Extremes(replace(self._arrays, upper=upper), self._clock)

    def _extreme(self, column: int, side: Side, seeking: Clock | None = None) -> float:
        """The most or the least that a column need be allowed."""
        if self._loose:
            return side * self._all_plans.far
        if self._model.roomy:
            bound = self._all_plans.of(column, side, seeking)
            if math.isfinite(bound):
                return bound
        return self._useful_plans.of(column, side, seeking)

    def _most(self, setup: Setup) -> float:
        """The M of a setup; infinite if nothing bounds its amount."""
        flow = setup.flow
        if setup.within and not self._loose:
            in_all = sum(self._reach.most(part, setup.period) for part in setup.within)
            if math.isfinite(in_all):
                return min(in_all, float(self._all_plans.upper[setup.amount]))
        if flow is None:
            return self._extreme(setup.amount, Side.UPPER)
        if self._loose and flow.key.kind is FlowKind.MAKE and self._useful_lots is not None:
            # What is of use holds whichever inputs are dropped.
            return min(self._useful_lots.largest(flow, setup.period), self._all_plans.far)
        return self._extreme(setup.amount, Side.UPPER) if self._loose else self._reach.most(flow, setup.period)

    @cached_property
    def _reach(self) -> Reach:
        """For the flows that the rows alone do not bound."""
        return Reach(self._rows, lambda column: self._extreme(column, Side.UPPER), self._all_plans.upper)

    def _could_pay_for_nothing(self, setup: Setup) -> bool:
        """Whether some goal or limit gains by this binary's being 1 while its amount is 0."""
        tempting = self._rows.tempting
        return (
            (setup.cost != 0 and Fiction.COST in tempting)
            or (setup.takes_time and Fiction.SETUP_TIME in tempting)
            or (setup.flag in self._rows.counted and Fiction.KINDS in tempting)
        )

    # The rows

    def setup_link(self, setup: Setup, most: float) -> None:
        """amount <= M * y"""
        name = self._programme.column_names[setup.amount].within("setup_link")
        self._programme.row(name, {setup.amount: 1.0, setup.flag: -max(most, 0.0) * CLEAR}, upper=0)

    def part_link(self, setup: Setup, in_all: float) -> None:
        """x[f,t] <= M[f,t] * y, for each flow f of a total that y switches

        The total's own link would let a small part pay for a sliver of the setup.
        """
        for part in setup.within:
            most = self._reach.most(part, setup.period)
            if most < in_all:
                terms = {
                    **self._rows.registry.amount(part.key, setup.period).terms,
                    setup.flag: -max(most, 0.0) * CLEAR,
                }
                self._programme.row(Name("part_link", part.key.subject, setup.period), terms, upper=0)

    def minimum_lot(self, setup: Setup) -> None:
        """amount >= minimum * y"""
        name = self._programme.column_names[setup.amount].within("minimum_lot")
        row = self._programme.row(name, {setup.amount: 1.0, setup.flag: -setup.least.get(setup.period)}, lower=0)
        self._programme.tag_row(row, Side.LOWER, setup.least.cell(setup.period))

    def token_lot(self, setup: Setup, most: float) -> None:
        """amount >= epsilon * y

        Epsilon is the smallest amount that the solver can tell from none.
        """
        epsilon = max(min(1e-5 * most, 1e-3), 1e-8 * most) or 1.0
        name = self._programme.column_names[setup.amount].within("token_lot")
        self._programme.row(name, {setup.amount: 1.0, setup.flag: -epsilon}, lower=0)

    def one_side(self, pair: Pair, seeking: Clock) -> None:
        """down <= M_down * z, and up <= M_up * (1 - z)

        A side whose bound is not found before `seeking` runs out is capped, as if nothing bounded it.
        """
        programme = self._programme
        name = programme.column_names[pair.value]
        is_down = programme.binary(name.within("is_down"))
        down = self._room(pair.down, pair.mark - self._extreme(pair.value, Side.LOWER, seeking))
        up = self._room(pair.up, self._extreme(pair.value, Side.UPPER, seeking) - pair.mark)
        programme.row(name.within("down").within("one_side"), {pair.down: 1.0, is_down: -down}, upper=0)
        programme.row(name.within("up").within("one_side"), {pair.up: 1.0, is_down: up}, upper=up)

    def _room(self, column: int, most: float) -> float:
        """The M of one side of a pair. If nothing bounds it, it is capped far out."""
        if math.isinf(most):
            most = self.caps[column] = self._all_plans.far
        return max(most, 0.0) * CLEAR
