"""What a plan comes to in the plant: what is used, loaded and owed, from its quantities alone."""

from __future__ import annotations

import operator
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property, partial

from gp_xl.model.basics.words import rounded
from gp_xl.model.flows.keys import FlowKind, Key, State
from gp_xl.model.flows.network import NOT_PRODUCTION, PRODUCTION, Flow, Rates, StockPoint
from gp_xl.model.problem.plant import Place
from gp_xl.model.results.deliveries import Delivery
from gp_xl.model.results.punctuality import Punctuality
from gp_xl.model.results.quantities import ByPeriod, Quantities, totals_by_name


def zeros(periods: int) -> list[float]:
    """Nothing in each period."""
    return [0.0] * periods


def accrue(totals: list[float], rates: Rates, amounts: Sequence[float]) -> None:
    """Add rate times amount to each period's total."""
    if any(amounts):
        for period, amount in enumerate(amounts):
            totals[period] += rates[period] * amount


def _added_up(amounts: Mapping[Key, list[float]], keys: Sequence[Key]) -> list[float]:
    """The sum of some amounts in each period."""
    return [sum(parts) for parts in zip(*(amounts[key] for key in keys), strict=True)]


class Activity:
    """Nothing here knows of goals, or of money."""

    def __init__(self, quantities: Quantities) -> None:
        self.quantities = quantities
        self.network = quantities.network
        self.plant = quantities.network.plant

    # Flows and stock points

    def taken(self, point: Key, kinds: Collection[FlowKind] = tuple(FlowKind)) -> list[float]:
        """What flows of these kinds take from a stock point."""
        totals = zeros(len(self.plant.periods))
        for flow, rates in self.network.outflows[point]:
            if flow.key.kind in kinds:
                accrue(totals, flow.per_unit(rates), self.quantities.amounts[flow.key])
        return totals

    def arrived(self, flow: Flow) -> list[float]:
        """What a flow brings in each period, after its lead time."""
        amounts = self.amounts[flow.key]
        if not flow.lead_time.values:
            return amounts
        arrived = zeros(len(amounts))
        for start, amount in enumerate(amounts):
            if (arrival := flow.arrival(start)) < len(arrived):
                arrived[arrival] += amount
        return arrived

    @cached_property
    def amounts(self) -> Mapping[Key, list[float]]:
        """The plan's own amounts, and those that follow: each point's use, what is bought as needed, and totals."""
        amounts = dict(self.quantities.amounts)
        for point in self.network.points:
            amounts[point.with_kind(State.USE)] = self.taken(point, PRODUCTION)
        for purchase, point in self.network.bought_as_needed.items():
            use = amounts[point.with_kind(State.USE)]
            amounts[purchase] = list(map(operator.add, use, self.taken(point, NOT_PRODUCTION)))
        for flow in self.network.flows.values():
            if flow.total_of:
                amounts[flow.key] = _added_up(amounts, flow.total_of)
        for total in self.network.totals.values():
            amounts[total.key] = _added_up(amounts, total.total_of)
        return amounts

    @cached_property
    def used(self) -> ByPeriod:
        """What production takes of each material and product."""
        return totals_by_name(self.amounts, State.USE)

    @cached_property
    def bought(self) -> ByPeriod:
        """By material, in the sheet's order, and by the period of ordering."""
        totals = totals_by_name(self.amounts, FlowKind.BUY)
        return {name: totals[name] for name in self.plant.items if name in totals}

    def spend(self, flow: Flow) -> list[float]:
        """What a flow's units cost in each period. A purchase whose breaks are for several sites has its share."""
        amounts = self.amounts[flow.key]
        priced = flow
        if flow.key.kind is FlowKind.BUY and flow.prices is None:
            priced = self.network.flows.get(Key(FlowKind.ALL_BOUGHT, flow.key.name, party=flow.key.party), flow)
        if priced.prices is None:
            return [flow.cost.get(period) * amount for period, amount in enumerate(amounts)]
        totals = self.amounts[priced.key]
        return [
            priced.prices.spend(t, totals[t]) * amounts[t] / totals[t] if totals[t] else 0.0 for t in self.plant.horizon
        ]

    def missing(self, point: StockPoint) -> list[float]:
        """What a point's closing stock lacks of its Min stock, in the periods in which it may."""
        missing = zeros(len(self.plant.periods))
        for period, stock in enumerate(self.amounts[point.key]):
            if point.may_be_low(period):
                least = point.min_stock.get(period)
                missing[period] = max(0.0, rounded(least - stock, 100 * least))
        return missing

    def against_agreed(self, key: Key) -> list[float]:
        """What the plan has where the Agreed plan has `network.agreed[key]`."""
        totals = zeros(len(self.plant.periods))
        for flow in self.network.agreed_flows(key):
            totals = list(map(operator.add, totals, self.amounts[flow.key]))
        return totals

    # Sales

    @property
    def deliveries(self) -> list[Delivery]:
        """What each open order line gets, in the list's order."""
        return self.quantities.deliveries

    @cached_property
    def punctuality(self) -> Punctuality:
        """Of all the open orders."""
        return Punctuality.of(self.deliveries)

    @cached_property
    def owed(self) -> Mapping[Key, list[float]]:
        """For each sale that may be late, what is owed at each period's end."""
        return {sale.key: self._owed(sale) for sale in self.network.matching(FlowKind.SELL) if sale.may_be_late}

    def _owed(self, sale: Flow) -> list[float]:
        """All that has been due, less all that has been sold."""
        owed = []
        due = 0.0
        sold = 0.0
        for period, amount in enumerate(self.quantities.amounts[sale.key]):
            due += sale.most.get(period)
            sold += amount
            owed.append(rounded(due - sold, 100 * due))
        return owed

    @cached_property
    def backlog(self) -> ByPeriod:
        """What is owed of each product at each period's end."""
        totals = totals_by_name(self.owed, FlowKind.SELL)
        return {name: totals.get(name) or zeros(len(self.plant.periods)) for name in self.plant.products}

    def lost(self, sale: Flow, period: int) -> float:
        """A sale's demand that is never met. What may be late is lost only if it is still owed at the end."""
        if sale.may_be_late:
            return self.owed[sale.key][period] if period == self.plant.horizon[-1] else 0.0
        demand = sale.most.at(period)
        if demand is None:
            return 0.0
        return rounded(demand - self.quantities.amounts[sale.key][period], demand)

    def shortfall(self, product: str, period: int) -> float:
        """What is lost of all a product's sales."""
        return sum((self.lost(sale, period) for sale in self.network.matching(FlowKind.SELL, product)), 0.0)

    # Facilities

    @cached_property
    def count(self) -> ByPeriod:
        """How many each facility has: as planned if it hires or lays off, and otherwise as typed."""
        typed = {
            name: [facility.count.get(period, 1.0) for period in self.plant.horizon]
            for name, facility in self.plant.facilities.items()
        }
        return {**typed, **self.quantities.count}

    def hired(self, facility: str, period: int) -> float:
        """Below zero for layoffs. A change that is typed in Periods is neither."""
        typed = self.plant.facilities[facility].count
        count = self.count[facility]
        extra = count[period] - typed.get(period, 1.0)
        if period == 0:
            return extra
        return extra - (count[period - 1] - typed.get(period - 1, 1.0))

    def working(self, facility: str, period: int) -> float:
        """The count, less those that stop for a service."""
        stops = self.quantities.stops.get(facility)
        return self.count[facility][period] - (stops[period] if stops else 0.0)

    def capacity(self, facility: str, period: int) -> float | None:
        """As the plan has it, after hiring and services and before overtime."""
        return self.plant.facilities[facility].room(period, self.working(facility, period))

    @cached_property
    def overtime(self) -> ByPeriod:
        """By facility, its load beyond its capacity."""
        return {name: [self._overtime(name, t) for t in self.plant.horizon] for name in self.plant.facilities}

    def _overtime(self, facility: str, period: int) -> float:
        """Where no overtime is allowed there is none: such a load is a fault, for the check to find."""
        if not self.plant.facilities[facility].has_overtime(period):
            return 0.0
        load = self.quantities.load[facility][period]
        capacity = self.capacity(facility, period) or 0.0
        return max(0.0, rounded(load - capacity, 100 * load))

    @cached_property
    def work(self) -> Mapping[Place, list[float]]:
        """The work sent to each stage, and to each facility by name."""
        # A lambda that held self would be a cycle, and keep Excel's cells alive.
        work: dict[Place, list[float]] = defaultdict(partial(zeros, len(self.plant.periods)))
        amounts = self.amounts
        for flow in self.network.flows.values():
            for burden in flow.burdens:
                accrue(work[burden.place], flow.per_unit(burden.rates), amounts[flow.key])
            for period, changeovers in enumerate(flow.changeovers):
                for place, time, users in changeovers:
                    if any(amounts[user][period] > 0 for user in users):
                        work[place][period] += time
        return work

    def utilisation(self, facility: str, periods: Sequence[int] | None = None) -> float | None:
        """Load over the capacity of the Count as typed; None where there is no capacity to measure it against."""
        load = 0.0
        capacity = 0.0
        for period in self.plant.horizon if periods is None else periods:
            room = self.plant.facilities[facility].room(period)
            if room is not None:
                load += self.quantities.load[facility][period]
                capacity += room
        return rounded(load / capacity) if capacity > 0 else None
