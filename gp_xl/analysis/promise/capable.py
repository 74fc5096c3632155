"""Capable to promise: a programme in which the new order takes whatever can be delivered, up to its quantity."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from gp_xl.analysis.promise.as_planned import Dives
from gp_xl.analysis.promise.commitments import Commitments, numbers, with_margin
from gp_xl.analysis.promise.new_order import NEW, own_forecasts, with_order
from gp_xl.analysis.promise.request import Request
from gp_xl.model.basics.series import BLANK
from gp_xl.model.basics.words import rounded
from gp_xl.model.flows.keys import FlowKind, State
from gp_xl.model.flows.network import Flow
from gp_xl.model.flows.plant_network import network_of
from gp_xl.model.problem.goals import Aim, Goal, Limit, Slot
from gp_xl.model.problem.inputs import with_row
from gp_xl.model.problem.orders import Sale
from gp_xl.model.problem.scenario import Model
from gp_xl.solver.clock import Clock
from gp_xl.solver.engines.engine import Engine
from gp_xl.solver.engines.highs import HighsEngine
from gp_xl.solver.goals.formulation import Formulation
from gp_xl.solver.levels.mip import search_once
from gp_xl.solver.lp.linear import Linear, Terms, Vector
from gp_xl.solver.lp.outcome import Outcome, Stop
from gp_xl.solver.lp.programme import Name
from gp_xl.solver.plant.build import build_plant
from gp_xl.solver.plant.flows import demand_balance
from gp_xl.solver.plant.inflation import tempting
from gp_xl.solver.plant.rows import PlantRows
from gp_xl.solver.whole.step import is_hard

#: Within this share of the quantity, the solver cannot tell an amount from all of it, or from none.
_DUST = 1e-9
#: In a hard search, the share of the time left for the period that is asked about.
_ASKED_SHARE = 0.3


class Most(NamedTuple):
    """What can be delivered by a period's end. If it is not `proven`, more may be possible."""

    amount: float
    proven: bool = True
    #: If it is not proven: no more than this can be.
    bound: float = math.inf

    @property
    def out_of_reach(self) -> float:
        """Only a change that brings more than this has been shown to be needed."""
        return self.amount if self.proven else self.bound


class Enquiry(NamedTuple):
    """A formulation with the new order, and for each period the column of all that it has had by then."""

    formulation: Formulation
    delivered: list[int]


def enquiry(
    kept: Commitments,
    request: Request,
    limits: Mapping[str, Limit],
    targets: Mapping[Slot, float],
    clock: Clock,
    loose: bool = False,
    margin: bool = False,
) -> Enquiry:
    """Each part is due when it is delivered, and the part that is not taken is no order. So none is late or short."""
    periods = len(kept.model.plant.periods)
    model = with_order(kept.model, request, [request.quantity] * periods, limits)
    if margin:
        model = with_margin(model)
    model = replace(model, goals=_goals_that_bind(model, targets), settings=replace(model.settings, improve=False))
    model = _never_late(model, request.product)
    network = network_of(model.plant)
    rows = build_plant(network, tempting(model, network))
    sold = rows.empty()
    for flow in filter(_is_new, network.matching(FlowKind.SELL, request.product)):
        rows.registry.enter(flow.key.with_kind(State.UNMET), rows.empty())
        rows.registry.add_each(sold, flow.key, [1.0] * periods)
    delivered = delivered_by(rows, sold, request.quantity, model.plant.products[request.product].whole)
    forecast_consumed(rows, sold, own_forecasts(kept, request))
    return Enquiry(Formulation(model, {}, clock, loose, rows=rows), delivered)


def _goals_that_bind(model: Model, targets: Mapping[Slot, float]) -> dict[str, Goal]:
    """Only those whose miss a measure quotes. One that finds its own target keeps the plan's, which it may now beat."""
    goals = {name: model.goals[name] for name in sorted(model.quoted_goals)}
    for name, goal in goals.items():
        if goal.aim.own_target:
            found = [targets[slot] for slot in model.slots(goal)]
            target = numbers(found if goal.when == "each" else found * len(model.plant.periods))
            goals[name] = replace(goal, aim=Aim.AT_LEAST if goal.aim.shuns_under else Aim.AT_MOST, target=target)
    return goals


def _is_new(flow: Flow) -> bool:
    """Whether it is a delivery to the new order."""
    return flow.key.kind is FlowKind.SELL and NEW in flow.parties


def _never_late(model: Model, product: str) -> Model:
    """The product's Late cost is handed down to its other pools, so that the new order has none and is owed nothing."""
    late_cost = model.plant.products[product].late_cost
    sales = dict(model.plant.sales)
    for sale in model.plant.sales_of[product]:
        if sale.name != NEW and not sale.late_cost.given:
            sales[sale.name] = replace(sale, late_cost=late_cost)
    return with_row(replace(model, plant=replace(model.plant, sales=sales)), "products", product, late_cost=BLANK)


def delivered_by(rows: PlantRows, sold: list[Linear], quantity: float, whole: bool) -> list[int]:
    """delivered[t] = delivered[t-1] + sold[t] <= quantity, in whole units if the product has them"""
    columns: list[int] = []
    for period, amount in enumerate(sold):
        total = amount.copy()
        if columns:
            total.put(columns[-1], 1.0)
        columns.append(rows.programme.definition(Name("delivered_by", NEW, period), total, lower=0.0))
        rows.programme.upper[columns[-1]] = quantity
        rows.programme.whole[columns[-1]] = whole
    return columns


def forecast_consumed(rows: PlantRows, sold: list[Linear], forecasts: list[Sale]) -> None:
    """sum over the product's forecasts f of consumed[f,t] <= sold[t], where consumed[f,t] comes off most[f,t]"""
    programme = rows.programme
    names = {sale.name for sale in forecasts}
    flows = [flow for flow in rows.network.matching(FlowKind.SELL) if names & flow.parties]
    for flow in flows:
        if flow.key.with_kind(State.UNMET) not in rows.registry:
            demand_balance(rows, flow)
    balances = {name: row for row, name in enumerate(programme.row_names) if name.family == "demand_balance"}
    for period in rows.horizon:
        total = Linear()
        for flow in flows:
            if flow.most.get(period):
                name = Name("demand_balance", flow.key.subject, period)
                consumed = programme.column(name.within("consumed"), upper=flow.most.get(period))
                programme.rows.put(balances[name], consumed, 1.0)
                total.put(consumed, 1.0)
        if total.terms:
            total.include(sold[period], -1.0)
            programme.row(Name("forecast_consumed", NEW, period), total.terms, upper=0)


def best(engine: Engine, objective: Terms, start: Vector | None = None, share: float = 1.0) -> Outcome:
    """Minimise within the engine's present bounds, with whole numbers if it has any."""
    if engine.arrays.whole.any():
        return search_once(engine, "Finding what can be promised", objective, start, share)
    return engine.minimise(objective)


def tidy_amount(value: float, quantity: float) -> float:
    """An amount of the order, without the solver's dust."""
    if value >= quantity * (1 - _DUST):
        return quantity
    return max(rounded(value, 100 * value), 0.0) if value > _DUST * min(quantity, 1.0) else 0.0


class Capable:
    """Answers one question after another about an enquiry."""

    def __init__(
        self,
        kept: Commitments,
        request: Request,
        limits: Mapping[str, Limit],
        targets: Mapping[Slot, float],
        clock: Clock,
    ) -> None:
        self._enquiry = partial(enquiry, kept, request, limits, targets, clock)
        asked = self._enquiry()
        self._has_margin = False
        self._delivered = asked.delivered
        self._quantity = request.quantity
        self._engine = HighsEngine(asked.formulation.arrays, clock)
        #: By period, the plan that delivers the most by its end.
        self._points: dict[int, Vector] = {}
        self._asked = request.by
        self._dives = Dives(asked.formulation.rows, kept.plan, request.product)

    def each_period(self) -> list[Most]:
        """What can be done by one period can be done by the next, so that is where its search starts.

        Where time may run out, the period that is asked about goes first.
        """
        periods = len(self._delivered)
        early = {}
        if self._asked is not None and is_hard(self._engine):
            early[self._asked] = self.by(self._asked, _ASKED_SHARE)
        found: list[Most] = []
        for period in range(periods):
            before = found[-1].amount if found else 0.0
            most = early.get(period)
            if period - 1 in self._points and (most is None or most.amount < before):
                self._points[period] = self._points[period - 1]
            if before == self._quantity:
                most = Most(before)
            elif most is None:
                most = self.by(period, share=0.8 / (periods - period))
            found.append(most._replace(amount=max(most.amount, before)))
        return found

    def by(self, period: int, share: float = 1.0) -> Most:
        """The most by a period's end, searched for within a share of the time left."""
        if not self._engine.clock.left:
            self._engine.clock.insist()
            return Most(0.0, proven=False)
        outcome = self._best({self._delivered[period]: -1.0}, {}, self._points.get(period), share)
        if outcome.stop is Stop.INFEASIBLE and not self._has_margin:
            # The plan itself should do, with nothing delivered.
            self._has_margin = True
            self._engine = HighsEngine(self._enquiry(margin=True).formulation.arrays, self._engine.clock)
            return self.by(period, share)
        if not outcome.found:
            return Most(0.0, proven=outcome.stop is Stop.INFEASIBLE)
        self._points[period] = outcome.point
        amount = tidy_amount(self._by_then(outcome.point, period), self._quantity)
        return Most(amount, outcome.stop is Stop.OPTIMAL or amount == self._quantity, -outcome.bound)

    def deliveries(self, first: int, most: list[Most]) -> list[float]:
        """The most by the period `first`, and as much of the rest as soon as can be; in as few parts as will do."""
        point = self._points.get(first)
        if point is None or not most[-1].amount:
            return [0.0] * len(most)
        floors = {first: self._by_then(point, first)}
        finish, total = first, floors[first]
        for period in range(first + 1, len(most)):
            if most[period].amount > total:
                outcome = self._best({self._delivered[period]: -1.0}, floors, point, 1 / (len(most) - period + 1))
                if outcome.found and self._by_then(outcome.point, period) > total * (1 + 100 * _DUST):
                    point, finish, total = outcome.point, period, self._by_then(outcome.point, period)
        latest = self._best(dict.fromkeys(self._delivered, 1.0), {**floors, finish: total}, point, 1.0)
        if latest.found:
            point = latest.point
        totals = [0.0, *(self._by_then(point, period) for period in range(len(most)))]
        steps = [after - before for before, after in pairwise(totals)]
        return [rounded(step, total) if step > 100 * _DUST * total else 0.0 for step in steps]

    def _by_then(self, point: Vector, period: int) -> float:
        """What a plan has delivered by a period's end."""
        return min(max(float(point[self._delivered[period]]), 0.0), self._quantity)

    def _best(self, objective: Terms, floors: Mapping[int, float], start: Vector | None, share: float) -> Outcome:
        """With at least so much delivered by some periods."""
        bounds = self._engine.arrays.bounds.copy()
        for period, floor in floors.items():
            bounds.lower[self._delivered[period]] = floor
        self._engine.restrict(bounds)
        if is_hard(self._engine):
            start = self._dives.best_start(self._engine, objective, start, share)
        outcome = best(self._engine, objective, start, share)
        self._engine.clock.insist()
        return outcome
