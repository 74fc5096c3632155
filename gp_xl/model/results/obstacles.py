"""What stands in the way of more of an item, read off the plan without solving again.

The search goes up the bill from a stock point. Either every way to bring more is closed, and it gives what closes each;
or one is open, and it gives what that one would take. Both are facts about the plan. Neither is a promise that easing
them would bring more, since the goals might put the gain to another use.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence

from gp_xl.model.flows.keys import FlowKind, Key
from gp_xl.model.flows.network import Changeover, Flow, StockPoint
from gp_xl.model.problem.plant import Place
from gp_xl.model.results.activity import Activity
from gp_xl.model.results.bars import CLOSED, OPEN, Bar, Finding, all_of, any_of, merged, one
from gp_xl.model.results.headroom import Headroom, headroom

#: Less than this share of an amount is the solver's rounding.
_DUST = 1e-7
#: How many levels of a bill are searched. What lies deeper is taken to be open.
_DEEPEST = 40
#: What it means that a flow of each kind is at its most, if not a Max.
_AT_MOST: Mapping[object, Bar] = {
    FlowKind.BUY: Bar.SUPPLY,
    FlowKind.ALL_BOUGHT: Bar.SUPPLY,
    FlowKind.SHIP: Bar.LANE,
    FlowKind.LANE: Bar.LANE,
    FlowKind.DISPATCH: Bar.DISPATCH,
}
#: A stock point or a flow, a period, and the least amount that is of use.
_Question = tuple[Key, int, float]


class Obstacles:
    """Each answer is remembered, so the cost grows with products and periods, and not with order lines."""

    def __init__(self, activity: Activity) -> None:
        self._activity = activity
        self._network = activity.network
        self._rooms: dict[tuple[Place, int], Headroom] = {}
        self._agreed: dict[Key, list[float]] = {}
        self._answers: dict[_Question, Finding] = {}
        #: The stock points that are being searched, and the first of them to which the search has circled back.
        self._path: dict[Key, int] = {}
        self._circled = _DEEPEST
        #: Answers that rest on such a circle, which hold only until its first point has been searched.
        self._provisional: dict[_Question, tuple[Finding, int]] = {}
        #: By flow: the totals that it counts in; and by period, the setups that it needs.
        self._totals: dict[Key, list[Flow]] = defaultdict(list)
        self._setups: dict[tuple[Key, int], list[Changeover]] = defaultdict(list)
        for flow in self._network.flows.values():
            self._index(flow)

    def _index(self, flow: Flow) -> None:
        """Enter a total under its parts, and a setup under the flows that need it."""
        for part in flow.total_of:
            self._totals[part].append(flow)
        for period, changeovers in enumerate(flow.changeovers):
            for changeover in changeovers:
                for user in changeover.users:
                    self._setups[user, period].append(changeover)

    def to_more(self, point: Key, period: int) -> Finding:
        """Of having any more at a stock point in a period."""
        return self._at_point(self._network.points[point], period, 0.0)

    def _remembered(self, asked: _Question, search: Callable[[], Finding]) -> Finding:
        """Search only once for each answer."""
        if asked in self._answers:
            return self._answers[asked]
        if asked in self._provisional:
            found, circled = self._provisional[asked]
            self._circled = min(self._circled, circled)
            return found
        before, self._circled = self._circled, _DEEPEST
        found = search()
        if found.is_open or self._circled >= len(self._path):
            self._answers[asked] = found
        else:
            self._provisional[asked] = (found, self._circled)
        if self._circled == len(self._path):
            self._provisional.clear()
            self._circled = _DEEPEST
        self._circled = min(before, self._circled)
        return found

    def _at_point(self, point: StockPoint, period: int, need: float) -> Finding:
        """`need` is the least that is of use; 0 is any amount. A way that leads back to its own start brings none."""
        if point.key in self._path:
            self._circled = min(self._circled, self._path[point.key])
            return CLOSED
        if len(self._path) >= _DEEPEST:
            return OPEN

        def search() -> Finding:
            self._path[point.key] = len(self._path)
            found = any_of(self._ways(point, period, need))
            del self._path[point.key]
            return found

        return self._remembered((point.key, period, need), search)

    def _ways(self, point: StockPoint, period: int, need: float) -> Iterator[Finding]:
        """More can be brought; or stock can be taken, if it is spare or can be made good before it is missed."""
        if self._is_wasted(point, period, need):
            yield OPEN
        yield self._bringing(point, period, need)
        stock = self._activity.amounts[point.key] if point.stocked else None
        if stock is None or stock[period] <= 0:
            return
        last = period
        while last < len(stock) and self._spare(point, last) > need * (1 - _DUST):
            last += 1
        if last == len(stock) or self._is_wasted(point, last, need):
            yield OPEN
        elif last > period:
            can_be_replaced = self._bringing(point, last, need).is_open
            yield one(can_be_replaced, Bar.BORROWED if can_be_replaced else Bar.KEPT, point.key, period)
        elif low := [each for each in self._with_total(point) if each.may_be_low(period)]:
            yield one(True, Bar.LOW_STOCK, low[0].key, period)
        elif stock[period] >= need:
            yield one(False, Bar.RESERVE, point.key, period)

    def _is_wasted(self, point: StockPoint, period: int, need: float) -> bool:
        """Whether so much is thrown away."""
        waste = self._activity.amounts.get(point.key.with_kind(FlowKind.WASTE))
        return waste is not None and waste[period] > need * (1 - _DUST)

    def _with_total(self, point: StockPoint) -> list[StockPoint]:
        """A point, and its item's stock at all sites if that has bounds of its own."""
        total = self._network.totals.get(point.key.name)
        return [point] if total is None else [point, total]

    def _spare(self, point: StockPoint, period: int) -> float:
        """The closing stock beyond what must be kept."""
        spares = []
        for each in self._with_total(point):
            least = each.min_stock.get(period)
            if period == self._network.horizon[-1]:
                least = max(least, each.final_stock.get(period))
            spare = self._activity.amounts[each.key][period] - least
            spares.append(spare if spare > _DUST * least else 0.0)
        return min(spares)

    def _bringing(self, point: StockPoint, period: int, need: float) -> Finding:
        """By any flow, started in any period from which it would be there, the latest first, and the cheapest."""
        flows = self._network.inflows[point.key]
        if not flows:
            return one(False, Bar.NO_SOURCE, point.key, period)
        first, full = self._earliest(point, period)
        closed = []
        prices = {flow.key: _lowest_price(flow, period) for flow in flows}
        cheapest = min((price for price in prices.values() if price), default=0.0)
        for flow in sorted(flows, key=lambda flow: prices[flow.key]):
            earliest = 0 if flow.lead_time.given else first
            starts = [start for start in range(period, earliest - 1, -1) if first <= flow.arrival(start) <= period]
            if not starts:
                closed.append(one(False, Bar.LEAD_TIME, flow.key, period))
            for start in starts:
                found = self._starting(flow, start, need)
                if not found.is_open:
                    closed.append(found)
                    continue
                takes = [found]
                if flow.arrival(start) < period:
                    takes.append(one(True, Bar.AHEAD, point.key, flow.arrival(start)))
                if prices[flow.key] > cheapest:
                    takes.append(one(True, Bar.DEARER_SUPPLIER, flow.key, start))
                return merged(True, takes)
        return merged(False, [*closed, full])

    def _earliest(self, point: StockPoint, period: int) -> tuple[int, Finding]:
        """The first period from which more could be kept until this one; and the full store, if that sets it."""
        first = period
        while point.stocked and first > 0 and point.expiry(first - 1) >= period:
            for each in self._with_total(point):
                if self._activity.amounts[each.key][first - 1] >= each.max_stock.get(first - 1, math.inf) * (1 - _DUST):
                    return first, one(False, Bar.STORE, each.key, first - 1)
            first -= 1
        return first, CLOSED

    def _starting(self, flow: Flow, period: int, need: float) -> Finding:
        """Of more of one flow in one period."""
        more = self._least_more(flow, period, need)
        return self._remembered((flow.key, period, more), lambda: all_of(self._needs(flow, period, more)))

    def _least_more(self, flow: Flow, period: int, need: float) -> float:
        """The least by which a flow can grow and cover a need."""
        need = max(need, flow.lot.minimum.get(period) - self._activity.amounts[flow.key][period])
        step = flow.lot.batch.get(period) or float(flow.lot.whole)
        return step * max(1, math.ceil(need / step - _DUST)) if step else need

    def _needs(self, flow: Flow, period: int, more: float) -> Iterator[Finding]:
        """Leave to grow, room to run in, and all that goes into it."""
        yield self._as_agreed(flow, period)
        counted_in = [flow, *self._totals.get(flow.key, ())]
        for each in counted_in:
            amount, most = self._activity.amounts[each.key][period], each.most.get(period, math.inf)
            if amount >= most * (1 - _DUST) or amount + more > most * (1 + _DUST):
                yield one(False, _AT_MOST.get(each.key.kind, Bar.MOST), each.key, period)
        started = more / flow.good.get(period, 1.0)
        for place, load in self._loads(counted_in, period, started).items():
            yield self._room(place, period, load)
        for step in flow.steps:
            yield self._some_route(step, period, more)
        yield from self._inputs(flow, period, started)
        for each in counted_in:
            yield self._price_of_a_lot(each, period)

    def _price_of_a_lot(self, flow: Flow, period: int) -> Finding:
        """What more of a flow takes beyond its own units."""
        lot = flow.lot
        is_idle = self._activity.amounts[flow.key][period] <= 0
        if is_idle and (lot.fixed_charge.get(period) or lot.setup_time.get(period)):
            return one(
                True, Bar.SETUP if flow.key.kind in (FlowKind.MAKE, FlowKind.FAMILY) else Bar.CHARGE, flow.key, period
            )
        if lot.batch.get(period) or (is_idle and lot.minimum.get(period)):
            return one(True, Bar.LOT, flow.key, period)
        return OPEN

    def _some_route(self, step: Sequence[Key], period: int, more: float) -> Finding:
        """One machine of a step. If another of them has no room, that is part of the story."""
        ways = [self._starting(self._network.flows[route], period, more) for route in step]
        found = any_of(ways)
        full = [each.subject for way in ways if not way.is_open for each in way.obstacles]
        if found.is_open and full:
            return merged(True, [found, one(True, Bar.OTHER_MACHINE, full[0], period)])
        return found

    def _inputs(self, flow: Flow, period: int, started: float) -> Iterator[Finding]:
        """One of its recipes, each of its components, and for a blend some ingredient and each that it must have."""
        if makers := self._network.makers.get(flow.key):
            yield any_of(self._starting(maker, period, started / each) for maker, each in makers if each > 0)
        for take in flow.takes:
            if take.rates[period] > 0:
                yield self._at_point(self._network.points[take.point], period, take.rates[period] * started)
        if blend := self._network.blends.get(flow.key):
            picks = [each.flow for each in blend.ingredients if each.max_share.get(period, 1.0) > 0]
            yield any_of(self._starting(self._network.flows[pick], period, 0.0) for pick in picks)
            for each in blend.ingredients:
                if each.min_share.get(period) > 0:
                    yield self._starting(self._network.flows[each.flow], period, 0.0)

    def _as_agreed(self, flow: Flow, period: int) -> Finding:
        """A frozen amount cannot grow, and any other at or over what was agreed only by more Change."""
        key = Key(flow.key.kind, flow.key.name)
        agreed = self._network.agreed[key].at(period) if key in self._network.agreed else None
        if agreed is None:
            return OPEN
        if period < self._network.plant.frozen:
            return one(False, Bar.FROZEN, key, period)
        if key not in self._agreed:
            self._agreed[key] = self._activity.against_agreed(key)
        return one(True, Bar.AGREED, key, period) if self._agreed[key][period] >= agreed * (1 - _DUST) else OPEN

    def _loads(self, flows: Sequence[Flow], period: int, started: float) -> dict[Place, float]:
        """What so much more of a flow and its totals would put on each place, with any setup that is not yet made."""
        loads: dict[Place, float] = defaultdict(float)
        amounts = self._activity.amounts
        for flow in flows:
            for place, rates in flow.burdens:
                if rates[period] > 0:
                    loads[place] += rates[period] * started
            for changeover in self._setups.get((flow.key, period), ()):
                if not any(amounts[user][period] > 0 for user in changeover.users):
                    loads[changeover.place] += changeover.time
        return loads

    def _room(self, place: Place, period: int, load: float) -> Finding:
        """Of so much more load on a place."""
        if (place, period) not in self._rooms:
            self._rooms[place, period] = headroom(self._activity, place, period)
        room = self._rooms[place, period]
        for spare, bar in zip(room, (None, Bar.OVERTIME, Bar.HIRING), strict=True):
            if spare > load * (1 - _DUST):
                return OPEN if bar is None else one(True, bar, place, period)
        return one(False, Bar.TOO_FULL if room.with_hiring else Bar.FULL, place, period)


def _lowest_price(flow: Flow, period: int) -> float:
    """What a supplier asks at its best break. Any other flow counts as 0."""
    if flow.key.kind is not FlowKind.BUY or not flow.parties:
        return 0.0
    if flow.prices is None:
        return flow.cost.get(period)
    return min((band.price for band in flow.prices.bands(period)), default=0.0)
