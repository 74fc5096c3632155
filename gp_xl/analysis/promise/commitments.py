"""A plan's deliveries as limits of its model, so that no order line can be later or shorter than it is now.

Each pool of demand is split into its order lines of one Priority, and the rest, which is forecast. Such lines are
served first come, first served. So if their total owed or lost is no higher in any period, none of them is worse off.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate

from gp_xl.model.basics.series import Series
from gp_xl.model.flows.keys import FlowKind
from gp_xl.model.problem.goals import Aim, Limit
from gp_xl.model.problem.measures import Kind, Measure, Term
from gp_xl.model.problem.orders import Sale
from gp_xl.model.problem.scenario import Model
from gp_xl.model.results.deliveries import Delivery, deliveries
from gp_xl.model.results.quantities import Quantities

#: No name that is typed can have this in it, so the pools and limits made here meet none of the user's.
MARK = "\t"
#: A line's deliveries are known to about this share of its pool's.
_ROUNDING = 1e-8


@dataclass(frozen=True)
class Commitments:
    """`model` has the split pools, and none of the new limits."""

    model: Model
    #: The plan whose deliveries are kept.
    plan: Quantities
    #: The limits that keep the order lines; with no Orders, those that keep the Demand.
    orders: dict[str, Limit] = field(default_factory=dict)
    #: By pool of forecast, the limit that would keep that too.
    forecasts: dict[str, Limit] = field(default_factory=dict)


def numbers(values: Sequence[float | None]) -> Series:
    """Figures that stand in no cell."""
    return Series(tuple(values), (None,) * len(values))


def no_worse(model: Model, sale: Sale, delivered: Sequence[float]) -> Limit:
    """unmet[f,t] <= what these deliveries leave owed at the end of t, or lost in t"""
    may_be_late = sale.demand.given and (sale.late_cost.given or model.plant.products[sale.product].late_cost.given)
    unmet = [sale.demand.get(period) - amount for period, amount in enumerate(delivered)]
    if may_be_late:
        unmet = list(accumulate(unmet))
    term = Term(Kind.BACKLOG if may_be_late else Kind.SHORTFALL, sale.product, party=sale.name)
    most = numbers([max(amount, 0.0) for amount in unmet])
    return Limit(sale.name, Measure(((term, 1.0),)), Aim.AT_MOST, most, when="each")


def with_margin(model: Model) -> Model:
    """A plan that uses all there is can miss its own figures by rounding. Here each pool's limit allows for that."""
    limits = dict(model.limits)
    for name in limits.keys() & model.plant.sales.keys():
        if MARK in name:
            margin = _ROUNDING * sum(filter(None, model.plant.sales[name].demand.values))
            values = [(value or 0.0) + margin for value in limits[name].value.values]
            limits[name] = replace(limits[name], value=numbers(values))
    return replace(model, limits=limits)


def commitments(model: Model, plan: Quantities, wanted: str) -> Commitments:
    """All that has a Demand is put in pools, and so is the `wanted` product, to which one more will be added."""
    plant = model.plant
    lines = list(plant.orders.lines)
    firm = [number for number, line in enumerate(lines) if line.is_firm]
    served: dict[tuple[str, str], dict[int, Delivery]] = defaultdict(dict)
    for number, delivery in zip(firm, deliveries(plan), strict=True):
        served[delivery.order.product, delivery.order.sale][number] = delivery
    sales: dict[str, Sale] = {}
    orders: dict[str, Limit] = {}
    forecasts: dict[str, Limit] = {}
    rests: dict[tuple[str, str], str] = {}
    for pool in _pools(model, wanted):
        own = served[pool.product, pool.name]
        demand = [pool.demand.at(period) for period in plant.horizon]
        sold = _sold(plan, pool)
        for priority, group in _by_priority(own).items():
            ordered, delivered = _totals(group.values(), len(plant.periods))
            # Where these lines have all that is left, the plan's own figure has more digits.
            delivered = [part if _less(total, part) else total for total, part in zip(sold, delivered, strict=True)]
            sale = _part_of(pool, f"orders {priority}", ordered)
            sales[sale.name] = sale
            orders[sale.name] = no_worse(model, sale, delivered)
            for number in group:
                lines[number] = lines[number]._replace(sale=sale.name)
            demand = [_less(total, part) for total, part in zip(demand, ordered, strict=True)]
            sold = [total - part for total, part in zip(sold, delivered, strict=True)]
        rest = _part_of(pool, "rest", demand)
        if not own or any(amount != 0 for amount in demand):
            sales[rest.name] = rest
            rests[pool.product, pool.name] = rest.name
        if any(demand):
            (forecasts if firm else orders)[rest.name] = no_worse(model, rest, sold)
    lines = [line if line.is_firm else line._replace(sale=rests.get((line.product, line.sale), "")) for line in lines]
    plant = replace(plant, sales=sales, orders=replace(plant.orders, lines=tuple(lines)))
    return Commitments(replace(model, plant=plant, feeding=frozenset(), reread=None), plan, orders, forecasts)


def _pools(model: Model, wanted: str) -> Iterator[Sale]:
    """A product whose demand is all one pool has one with no name."""
    plant = model.plant
    for name, product in plant.products.items():
        if name in plant.sales_of:
            yield from plant.sales_of[name]
        elif product.demand.given or (name == wanted and name in plant.sellable):
            yield Sale("", name, product.cell, product.demand)


def _sold(plan: Quantities, pool: Sale) -> list[float]:
    """What a pool gets in each period."""
    flows = [flow for flow in plan.network.matching(FlowKind.SELL, pool.product) if flow.key.party == pool.name]
    return [sum(plan.amounts[flow.key][period] for flow in flows) for period in plan.network.horizon]


def _by_priority(served: dict[int, Delivery]) -> dict[float | None, dict[int, Delivery]]:
    """A pool can hold several Priorities, and a later line may then be served before an earlier one."""
    groups: dict[float | None, dict[int, Delivery]] = defaultdict(dict)
    for number, delivery in served.items():
        groups[delivery.order.priority][number] = delivery
    return groups


def _totals(served: Iterable[Delivery], periods: int) -> tuple[list[float], list[float]]:
    """What these lines want in each period, and what they get."""
    ordered = [0.0] * periods
    delivered = [0.0] * periods
    for delivery in served:
        ordered[delivery.order.period] += delivery.short
        for part in delivery.parts:
            ordered[delivery.order.period] += part.amount
            delivered[part.period] += part.amount
    return ordered, delivered


def _less(total: float | None, part: float) -> float | None:
    """What is left of a demand, without the dust of rounding. A blank is no limit, and stays one."""
    if total is None:
        return None
    return total - part if total - part > _ROUNDING * total else 0.0


def _part_of(pool: Sale, which: str, demand: Sequence[float | None]) -> Sale:
    """A pool like another, with some of its demand, which a limit can name by itself."""
    name = MARK.join((pool.product, pool.name, which))
    return replace(pool, name=name, demand=numbers(demand), parties=pool.parties | {name})
