"""Test a plan against the model's own data.

No row, column or value of the solver's is used: every balance, load and limit is worked out again from the plan's
quantities. Two things are shared with it. Both start from the same stock points and flows. And where all the amounts in
a rule are next to nothing, its tolerance has a floor, which comes from the sizes that scaling found.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from gp_xl.model.basics.exhaustive import exhaustive
from gp_xl.model.flows.keys import FlowKind, Key, State
from gp_xl.model.flows.network import Blend, Flow, StockPoint
from gp_xl.model.flows.series_sums import constant
from gp_xl.model.problem.goals import Limit, Slot
from gp_xl.model.problem.plant import Facility, Place
from gp_xl.model.results.activity import accrue, zeros
from gp_xl.model.results.figures import Figures, Sized

#: A rule is kept if it is missed by less than this share of the amounts in it.
TOLERANCE = 1e-7
#: Where those amounts are all next to nothing, this share of a typical amount stands in for them.
_FLOOR = 0.01
#: What is said of a flow that is outside its bounds.
_OUT_OF_BOUNDS: Mapping[FlowKind | State, str] = exhaustive(
    FlowKind,
    {
        FlowKind.MAKE: "{} is outside its Min and Max",
        FlowKind.RECIPE: "{} runs backwards",
        FlowKind.BLEND: "{} is outside its shares",
        FlowKind.BUY: "more {} is bought than is available",
        FlowKind.SELL: "the amount of {} sold is not allowed",
        FlowKind.WASTE: "the amount of {} thrown away is not allowed",
        FlowKind.ROUTE: "less than none is made of {}",
        FlowKind.SHIP: "the shipment of {} is outside its Capacity",
        FlowKind.SERVE: "less than none is served of {}",
        FlowKind.ALL_MADE: "{} is outside its Min and Max",
        FlowKind.ALL_BOUGHT: "more {} is bought than is available",
        FlowKind.FAMILY: "less than none is made of {}",
        FlowKind.ORDER: "less than none is ordered from {}",
        FlowKind.LANE: "the lane {} is loaded past its Capacity",
        FlowKind.DISPATCH: "more leaves {} than its Capacity",
    },
)


class Sizes(NamedTuple):
    """A typical amount of each flow, stock point and load; and of each limit."""

    amounts: Mapping[Key, float]
    limits: Mapping[Slot, float]

    def floor(self, key: Key) -> float:
        """The least against which a difference in this amount is judged."""
        return _FLOOR * self.amounts[key]


def _above(value: float, most: float | None, size: float) -> bool:
    """Whether a value is beyond a bound by more than the tolerance. None is no bound."""
    return most is not None and value > most and value - most > TOLERANCE * max(abs(value), abs(most), size)


def _differ(one: float, other: float, size: float) -> bool:
    """Whether two values are further apart than the tolerance."""
    return one != other and (_above(one, other, size) or _above(other, one, size))


def faults(figures: Figures, sizes: Sizes) -> list[str]:
    """Every rule that the plan breaks, in words."""
    model = figures.model
    found = [*_goods_faults(figures, sizes)]
    for facility in figures.plant.facilities.values():
        found += _crew_faults(figures, facility)
        found += _load_faults(figures, facility, sizes.floor(Key(State.LOAD, facility.name)))
    for stage in figures.plant.shared_places:
        found += _stage_faults(figures, stage, sizes)
    for limit in model.limits.values():
        for slot in model.slots(limit):
            if _breaks(figures, limit, slot, _FLOOR * sizes.limits[slot]):
                found.append(f"the limit {model.label(slot)} is broken")
    return list(dict.fromkeys(found))


def _goods_faults(figures: Figures, sizes: Sizes) -> Iterator[str]:
    """Of the flows and the stock."""
    network = figures.network
    for flow in network.flows.values():
        yield from _flow_faults(figures, flow, sizes.floor(flow.key))
    for point in network.points.values():
        yield from _point_faults(figures, point, sizes.floor(point.key))
    for total in network.totals.values():
        yield from _total_stock_faults(figures, total, sizes)
    for blend in network.blends.values():
        yield from _blend_faults(figures, blend, sizes)
    for key in network.agreed:
        yield from _frozen_faults(figures, key, sizes)


# Flows


def _flow_faults(figures: Figures, flow: Flow, floor: float) -> Iterator[str]:
    """Of one flow by itself, and against the recipes that make it."""
    name = flow.key.subject
    amounts = figures.amounts[flow.key]
    size = max(floor, max(amounts), -min(amounts))
    if not _keeps_bounds(figures, flow, floor, size):
        yield _OUT_OF_BOUNDS[flow.key.kind].format(name)
    if flow.lot.given or flow.lead_time.given:
        yield from _lot_faults(figures, flow, floor, size)
    for step in flow.steps:
        routed = map(sum, zip(*(figures.amounts[route] for route in step), strict=True))
        if any(_differ(made, by_routes, size) for made, by_routes in zip(amounts, routed, strict=True)):
            yield f"{name} is not what its machines make"
    if flow.key in figures.network.makers:
        started = zeros(len(amounts))
        for recipe, amount in figures.network.makers[flow.key]:
            accrue(started, [amount] * len(amounts), figures.amounts[recipe.key])
        if any(_differ(made, started[t] * flow.good.get(t, 1.0), size) for t, made in enumerate(amounts)):
            yield f"{name} is not what its recipes make"


def _keeps_bounds(figures: Figures, flow: Flow, floor: float, size: float) -> bool:
    """What may be late is held to all that is due so far. A bound that is a column's own is kept exactly."""
    amounts = figures.amounts[flow.key]
    if not (flow.least.given or flow.most.given) and min(amounts) >= 0:
        return True
    slack = floor if flow.total_of or flow.key in figures.network.bought_as_needed else 0.0
    still_due = 0.0
    for period, amount in enumerate(amounts):
        if _above(_least(figures, flow, period), amount, slack):
            return False
        if flow.may_be_late:
            still_due += flow.most.get(period)
            if _above(amount, still_due, size):
                return False
            still_due -= amount
        elif _above(amount, flow.most.at(period), slack):
            return False
    return True


def _least(figures: Figures, flow: Flow, period: int) -> float:
    """A least is waived where nothing could arrive in time. A Solver sheet's cell is "sold" whatever its sign."""
    if flow.key.kind is FlowKind.SELL and figures.model.formula_sheet is not None:
        return -math.inf
    least = flow.least.get(period)
    return least if least and flow.arrival(period) in figures.plant.horizon else 0.0


def _lot_faults(figures: Figures, flow: Flow, floor: float, size: float) -> Iterator[str]:
    """Against a flow's lot rule and its lead time."""
    name = flow.key.subject
    for period, amount in enumerate(figures.amounts[flow.key]):
        batch = flow.lot.batch.get(period)
        if flow.lot.whole and amount != round(amount):
            yield f"{name} is not whole"
        if amount > 0 and _above(flow.lot.minimum.get(period), amount, floor):
            yield f"{name} is below its Min run or Min order"
        if batch and _differ(amount, batch * round(amount / batch), size):
            yield f"{name} is not in whole batches"
        if flow.arrival(period) not in figures.plant.horizon and _above(amount, 0.0, size):
            yield f"{name} is started too late to arrive"


def _blend_faults(figures: Figures, blend: Blend, sizes: Sizes) -> Iterator[str]:
    """Against its weight, and its ingredients' shares."""
    floor = max(sizes.floor(ingredient.flow) for ingredient in blend.ingredients)
    for period, runs in enumerate(figures.amounts[blend.recipe]):
        total = runs * blend.amount
        amounts = [figures.amounts[ingredient.flow][period] for ingredient in blend.ingredients]
        if _differ(total, sum(amounts), floor):
            yield f"{blend.recipe.subject} is not the sum of its ingredients"
        size = max(floor, total)
        for ingredient, amount in zip(blend.ingredients, amounts, strict=True):
            least = ingredient.min_share.get(period) * total
            most = ingredient.max_share.get(period, 1.0) * total
            if _above(least, amount, size) or _above(amount, most, size):
                yield f"{ingredient.flow.subject} is outside its shares"


def _frozen_faults(figures: Figures, key: Key, sizes: Sizes) -> Iterator[str]:
    """Against the Agreed plan, in the periods that are frozen."""
    agreed = figures.network.agreed[key]
    floor = sum(sizes.floor(flow.key) for flow in figures.network.agreed_flows(key))
    for period, planned in enumerate(figures.against_agreed(key)[: figures.plant.frozen]):
        if agreed.at(period) is not None and _differ(planned, agreed.get(period), floor):
            yield f"{key.name} changes in a frozen period"


# Stock points


def _point_faults(figures: Figures, point: StockPoint, floor: float) -> Iterator[str]:
    """Against its balance, its bounds, its Min use and its shelf life."""
    name = point.key.subject
    stock = figures.amounts[point.key]
    arrived = _arrived(figures, point)
    taken = figures.taken(point.key)
    size = max(floor, abs(point.given(0)), *map(abs, (*arrived, *taken, *stock)))
    opening = 0.0
    for period, closing in enumerate(stock):
        if _differ(opening + arrived[period], taken[period] + closing, size):
            yield f"{name} does not balance"
        opening = closing
    if not _stock_is_allowed(point, stock, size):
        yield f"the stock of {name} is not allowed"
    if point.min_use.given:
        used = figures.amounts[point.key.with_kind(State.USE)]
        if any(amount > 0 and _above(point.min_use.get(t), amount, floor) for t, amount in enumerate(used)):
            yield f"{name} is below its Min use"
    if point.shelf_life.given and _above(_kept_too_long(point, arrived, taken), 0.0, size * len(stock)):
        yield f"{name} is kept past its Shelf life"


def _total_stock_faults(figures: Figures, total: StockPoint, sizes: Sizes) -> Iterator[str]:
    """Against an item's bounds for all its sites together."""
    stock = figures.amounts[total.key]
    if not _stock_is_allowed(total, stock, max(*stock, *map(sizes.floor, total.total_of))):
        yield f"the stock of {total.key.name} is not allowed"


def _arrived(figures: Figures, point: StockPoint) -> list[float]:
    """All that comes in, in each period."""
    horizon = figures.plant.horizon
    arrived = [point.given(period) for period in horizon]
    for flow in figures.network.inflows[point.key]:
        accrue(arrived, constant(figures.plant, 1.0), figures.arrived(flow))
    return arrived


def _stock_is_allowed(point: StockPoint, stock: list[float], size: float) -> bool:
    """Whether each closing stock is within its bounds."""
    if not point.stocked:
        return not any(stock)
    for period, closing in enumerate(stock):
        least = 0.0 if point.may_be_low(period) else point.min_stock.get(period)
        if period == len(stock) - 1:
            least = max(least, point.final_stock.get(period))
        is_too_high = _above(closing, point.max_stock.at(period), size if point.total_of else 0.0)
        if is_too_high or _above(least, closing, size if least else 0.0):
            return False
    return True


def _kept_too_long(point: StockPoint, arrived: list[float], taken: list[float]) -> float:
    """Follows the stock lot by lot, with the first to expire taken first. Returns the most that is ever left over."""
    lots: dict[float, float] = defaultdict(float)
    for life in sorted({lot.life for lot in point.older_lots if lot.life < point.expiry(0)}):
        lots[life] = point.lapsed(int(life)) - point.lapsed(int(life) - 1)
    lots[point.expiry(0)] = -sum(lots.values())
    worst = 0.0
    for period, gone in enumerate(taken):
        lots[point.expiry(period)] += arrived[period]
        for expiry in sorted(lots):
            part = min(gone, lots[expiry])
            lots[expiry] -= part
            gone -= part
        worst = max(worst, lots.pop(period, 0.0))
    return worst


# Facilities and limits


def _crew_faults(figures: Figures, facility: Facility) -> Iterator[str]:
    """Against the changes of Count that are allowed, and the services that are due."""
    name = facility.name
    stops = figures.quantities.stops.get(name)
    for periods in facility.services().values():
        if not stops or sum(stops[period] for period in periods) != facility.services_due.get(periods[0]):
            yield f"{name} does not get the services that are due"
    if not (facility.flexible or stops):
        return
    for period, count in enumerate(figures.count[name]):
        hired = figures.hired(name, period)
        cost = facility.hire_cost if hired > 0 else facility.layoff_cost
        if hired and cost.at(period) is None:
            yield f"the Count of {name} changes when it may not"
        if figures.working(name, period) < 0 or _above(count, facility.max_count.at(period), 0.0):
            yield f"the Count of {name} is not allowed"


def _load_faults(figures: Figures, facility: Facility, floor: float) -> Iterator[str]:
    """Against its capacity with overtime, and the work that is sent to it by name."""
    name = facility.name
    for period, load in enumerate(figures.quantities.load[name]):
        most = figures.capacity(name, period)
        working = figures.working(name, period)
        if most is not None and working and facility.has_overtime(period):
            most += working * facility.overtime.get(period, math.inf)
        if _above(load, most, floor):
            yield f"{name} is loaded past its capacity"
        own = figures.work[Place(name)][period]
        if _above(own, load, floor) or (facility.stage is None and _differ(own, load, floor)):
            yield f"the load on {name} is not the work sent to it"


def _stage_faults(figures: Figures, stage: Place, sizes: Sizes) -> Iterator[str]:
    """Its facilities together bear its work and their own."""
    members = figures.plant.members(stage)
    places = [stage, *map(Place, members)]
    floor = sum(sizes.floor(Key(State.LOAD, name)) for name in members)
    for period in figures.plant.horizon:
        work = sum(figures.work[place][period] for place in places)
        load = sum(figures.quantities.load[name][period] for name in members)
        if _differ(work, load, floor):
            yield f"the load on {stage.name} is not the work sent to it"


def _breaks(figures: Figures, limit: Limit, slot: Slot, floor: float) -> bool:
    """A ratio is multiplied out, so that a bottom of 0 is no fault."""
    top = figures.sized(limit.measure, slot.period)
    bottom = figures.sized(limit.measure.bottom, slot.period) if limit.measure.bottom else Sized(1.0, 1.0)
    value = limit.value.get(slot.at)
    size = max(top.size, abs(value) * bottom.size, floor)
    if limit.rule.shuns_over and _above(top.value, value * bottom.value, size):
        return True
    return limit.rule.shuns_under and _above(value * bottom.value, top.value, size)
