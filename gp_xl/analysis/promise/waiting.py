"""How much more could be promised if some orders gave way, and which those would be."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import accumulate

import numpy as np

from gp_xl.analysis.promise.capable import best, enquiry, tidy_amount
from gp_xl.analysis.promise.commitments import Commitments
from gp_xl.analysis.promise.options import Option, Step
from gp_xl.analysis.promise.request import Request
from gp_xl.model.basics.words import amount
from gp_xl.model.results.deliveries import Delivery, deliveries
from gp_xl.model.results.plan import Solution
from gp_xl.model.results.quantities import Quantities
from gp_xl.solver.clock import Clock
from gp_xl.solver.engines.highs import HighsEngine
from gp_xl.solver.goals.formulation import Formulation
from gp_xl.solver.lp.linear import Terms
from gp_xl.solver.lp.programme import Name
from gp_xl.solver.plant.build import read_quantities

#: How much more it counts to hold up a line of Priority 1 than one with none.
_URGENT = 100.0
#: A line that gets less than this share of itself later is no worse off.
_DUST = 1e-6


def if_orders_waited(
    base: Solution, kept: Commitments, request: Request, period: int, beyond: float, clock: Clock
) -> Option | None:
    """The most by a period with no order kept, and of such plans one that holds up the least. None if it is no more."""
    if not kept.orders or base.quantities is None:
        return None
    formulation, delivered = enquiry(kept, request, {}, base.targets, clock)
    slips = slipping(formulation, kept)
    engine = HighsEngine(formulation.programme.arrays(), clock)
    found = best(engine, {delivered[period]: -1.0}, share=0.3)
    if not found.found or found.point[delivered[period]] <= beyond + 1e-5 * request.quantity:
        return None
    bounds = engine.arrays.bounds.copy()
    bounds.lower[delivered[period]] = min(found.point[delivered[period]], request.quantity)
    engine.restrict(bounds)
    least = best(engine, slips, found.point, share=0.3)
    point = least.point if least.found else found.point
    plan = read_quantities(formulation.rows, np.maximum(point[: engine.arrays.width], 0.0))
    most = tidy_amount(float(point[delivered[period]]), request.quantity)
    if base.model.plant.orders.has_firm_lines:
        steps = list(_lines_held_up(base.quantities, plan))
        return Option("the orders already taken", steps, most) if steps else None
    steps = list(_demand_held_up(base.quantities, plan, kept))
    return Option("the Demand", steps, most) if steps else None


def slipping(formulation: Formulation, kept: Commitments) -> Terms:
    """unmet[f,t] <= what the plan leaves unmet + slip[f,t]

    Returns the slips' weights, by which the lines with a Priority give way last.
    """
    programme = formulation.programme
    weights = {}
    for name, limit in kept.orders.items():
        priority = kept.model.plant.sales[name].priority
        for period in formulation.rows.horizon:
            slip = programme.column(Name("slip", name, period))
            unmet = formulation.measures.linear(limit.measure, period)
            most = limit.value.get(period) - unmet.constant
            programme.row(Name("slipping", name, period), {**unmet.terms, slip: -1.0}, upper=most)
            weights[slip] = 1.0 if priority is None else 1.0 + _URGENT / max(priority, 1.0)
    return weights


def _lines_held_up(before: Quantities, after: Quantities) -> Iterator[Step]:
    """Each line that has had less by the end of some period."""
    periods = before.network.plant.periods
    for old, new in zip(deliveries(before), deliveries(after), strict=True):
        if old.parts == new.parts:
            continue
        pairs = zip(_by_each_period(old, len(periods)), _by_each_period(new, len(periods)), strict=True)
        if any(has < had - _DUST * old.order.quantity for had, has in pairs):
            order = old.order
            who = f" for {order.customer}" if order.customer else ""
            label = f"Order {order.number}: {order.product}{who}" if order.number else f"{order.product}{who}"
            was, now = _fate(old, periods), _fate(new, periods)
            yield Step(label, was, "part of it later" if now == was else now, order.cell)


def _by_each_period(delivery: Delivery, periods: int) -> Iterator[float]:
    """All that a line has had by each period's end."""
    amounts = [0.0] * periods
    for part in delivery.parts:
        amounts[part.period] += part.amount
    return accumulate(amounts)


def _fate(delivery: Delivery, periods: tuple[str, ...]) -> str:
    """Such as `complete in Mar`, or `2 short`."""
    if delivery.complete_in is None:
        return f"{amount(delivery.short)} short"
    return f"complete in {periods[delivery.complete_in]}" if periods[delivery.complete_in] else "complete"


def _demand_held_up(before: Quantities, after: Quantities, kept: Commitments) -> Iterator[Step]:
    """With no order lines: each product and period in which less of the Demand is delivered."""
    plant = kept.model.plant
    sold = {plant.sales[name].product: [0.0] * len(plant.periods) for name in kept.orders}
    for key, amounts in after.amounts.items():
        if key in after.network.flows and not after.network.flows[key].parties.isdisjoint(kept.orders):
            sold[key.name] = [total + part for total, part in zip(sold[key.name], amounts, strict=True)]
    for product, amounts in sold.items():
        demand = plant.products[product].demand
        for period, (was, now) in enumerate(zip(before.sold[product], amounts, strict=True)):
            if demand.at(period) is not None and now < was * (1 - _DUST):
                when = f" in {plant.periods[period]}" if plant.periods[period] else ""
                yield Step(f"{product} delivered{when}", amount(was), amount(now), demand.cell(period))
