"""What stands in the way of more of an item, read off the plan without solving again.

The search goes up the bill from a stock point. Either every way to bring more is closed, and it gives what closes each;
or one is open, and it gives what that one would take. Both are facts about the plan. Neither is a promise that easing
them would bring more, since the goals might put the gain to another use.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from enum import Enum, auto
from typing import NamedTuple

from gp_xl.model.flows.keys import FlowKind, Key
from gp_xl.model.flows.network import Flow, StockPoint
from gp_xl.model.problem.plant import Place
from gp_xl.model.results.activity import Activity
from gp_xl.model.results.headroom import Headroom, headroom

#: Less than this share of an amount is the solver's rounding.
_DUST = 1e-7
#: How many levels of a bill are searched. What lies deeper is taken to be open.
_DEEPEST = 40


class Bar(Enum):
    """The kinds of obstacle, the most telling first."""

    FULL = auto()
    #: It has some room, but not for the least that can be made.
    TOO_FULL = auto()
    #: A purchase at its Available; and any other flow at its Max.
    SUPPLY = auto()
    MOST = auto()
    FROZEN = auto()
    LEAD_TIME = auto()
    NO_SOURCE = auto()
    STORE = auto()
    #: There is stock, but it is kept for a Min stock, or for what comes later.
    RESERVE = auto()
    KEPT = auto()
    #: These close no way, but are the price of taking it.
    OVERTIME = auto()
    HIRING = auto()
    SETUP = auto()
    LOT = auto()
    AGREED = auto()
    LOW_STOCK = auto()
    AHEAD = auto()


class Obstacle(NamedTuple):
    """`subject` is a place, or the key of a flow or of a stock point."""

    bar: Bar
    subject: Place | Key


class Finding(NamedTuple):
    """The obstacles, each with its periods as the bits of a number. It is never changed once it is made."""

    is_open: bool
    obstacles: Mapping[Obstacle, int]


OPEN = Finding(True, {})
CLOSED = Finding(False, {})


def _one(is_open: bool, bar: Bar, subject: Place | Key, period: int) -> Finding:
    """A finding of one obstacle in one period."""
    return Finding(is_open, {Obstacle(bar, subject): 1 << period})


def merged(is_open: bool, findings: Iterable[Finding]) -> Finding:
    """All their obstacles."""
    obstacles: dict[Obstacle, int] = {}
    for finding in findings:
        for obstacle, periods in finding.obstacles.items():
            obstacles[obstacle] = obstacles.get(obstacle, 0) | periods
    return Finding(is_open, obstacles)


def _any_of(ways: Iterable[Finding]) -> Finding:
    """The first way that is open; or else what closes them all."""
    closed = []
    for way in ways:
        if way.is_open:
            return way
        closed.append(way)
    return merged(False, closed)


def _all_of(needs: Iterable[Finding]) -> Finding:
    """The first need that cannot be met; or else what they all take."""
    met = []
    for need in needs:
        if not need.is_open:
            return need
        met.append(need)
    return merged(True, met)


class Obstacles:
    """Each answer is remembered, so the cost grows with products and periods, and not with order lines."""

    def __init__(self, activity: Activity) -> None:
        self._activity = activity
        self._network = activity.network
        self._rooms: dict[tuple[Place, int], Headroom] = {}
        self._agreed: dict[Key, list[float]] = {}
        self._starts: dict[tuple[Key, int, float], Finding] = {}
        #: The stock points that are being searched. What rests on a circle back to one holds only for that search.
        self._path: list[Key] = []
        self._circles = 0
        self._provisional: dict[tuple[Key, int, float], Finding] = {}

    def to_more(self, point: Key, period: int) -> Finding:
        """Of having any more at a stock point in a period."""
        self._provisional.clear()
        return self._at_point(self._network.points[point], period, 0.0)

    def _at_point(self, point: StockPoint, period: int, need: float) -> Finding:
        """`need` is the least that is of use; 0 is any amount."""
        if point.key in self._path:
            self._circles += 1
            return CLOSED
        if len(self._path) >= _DEEPEST:
            return OPEN
        self._path.append(point.key)
        found = _any_of(self._ways(point, period, need))
        self._path.pop()
        return found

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
            later = self._bringing(point, last, need)
            yield later if later.is_open else merged(False, [later, _one(False, Bar.KEPT, point.key, period)])
        elif point.may_be_low(period):
            yield _one(True, Bar.LOW_STOCK, point.key, period)
        elif stock[period] >= need:
            yield _one(False, Bar.RESERVE, point.key, period)

    def _is_wasted(self, point: StockPoint, period: int, need: float) -> bool:
        """Whether so much is thrown away."""
        waste = self._activity.amounts.get(point.key.with_kind(FlowKind.WASTE))
        return waste is not None and waste[period] > need * (1 - _DUST)

    def _spare(self, point: StockPoint, period: int) -> float:
        """The closing stock beyond what must be kept."""
        least = point.min_stock.get(period)
        if period == self._network.horizon[-1]:
            least = max(least, point.final_stock.get(period))
        spare = self._activity.amounts[point.key][period] - least
        return spare if spare > _DUST * least else 0.0

    def _bringing(self, point: StockPoint, period: int, need: float) -> Finding:
        """By any flow, started in any period from which it would be there, the latest first."""
        flows = self._network.inflows[point.key]
        if not flows:
            return _one(False, Bar.NO_SOURCE, point.key, period)
        first, full = self._earliest(point, period)
        closed = []
        for flow in flows:
            starts = [start for start in range(period, -1, -1) if first <= flow.arrival(start) <= period]
            if not starts:
                closed.append(_one(False, Bar.LEAD_TIME, flow.key, period))
            for start in starts:
                found = self._starting(flow, start, need)
                if not found.is_open:
                    closed.append(found)
                elif flow.arrival(start) < period:
                    return merged(True, [found, _one(True, Bar.AHEAD, point.key, flow.arrival(start))])
                else:
                    return found
        return merged(False, [*closed, full])

    def _earliest(self, point: StockPoint, period: int) -> tuple[int, Finding]:
        """The first period from which more could be kept until this one; and the full store, if that sets it."""
        first = period
        while point.stocked and first > 0 and point.expiry(first - 1) >= period:
            most = point.max_stock.get(first - 1, math.inf)
            if self._activity.amounts[point.key][first - 1] >= most * (1 - _DUST):
                return first, _one(False, Bar.STORE, point.key, first - 1)
            first -= 1
        return first, CLOSED

    def _starting(self, flow: Flow, period: int, need: float) -> Finding:
        """Of more of one flow in one period."""
        asked = (flow.key, period, need)
        if asked in self._starts:
            return self._starts[asked]
        if asked in self._provisional:
            self._circles += 1
            return self._provisional[asked]
        circles = self._circles
        found = _all_of(self._needs(flow, period, self._least_more(flow, period, need)))
        (self._starts if found.is_open or circles == self._circles else self._provisional)[asked] = found
        return found

    def _least_more(self, flow: Flow, period: int, need: float) -> float:
        """The least by which a flow can grow and cover a need."""
        need = max(need, flow.lot.minimum.get(period) - self._activity.amounts[flow.key][period])
        step = flow.lot.batch.get(period) or float(flow.lot.whole)
        return step * max(1, math.ceil(need / step - _DUST)) if step else need

    def _needs(self, flow: Flow, period: int, more: float) -> Iterator[Finding]:
        """Leave to grow, room to run in, and all that goes into it."""
        amount = self._activity.amounts[flow.key][period]
        yield self._as_agreed(flow, period)
        most = flow.most.get(period, math.inf)
        if amount >= most * (1 - _DUST) or amount + more > most * (1 + _DUST):
            yield _one(False, Bar.SUPPLY if flow.key.kind is FlowKind.BUY else Bar.MOST, flow.key, period)
        started = more / flow.good.get(period, 1.0)
        for place, load in self._loads(flow, period, started).items():
            yield self._room(place, period, load)
        yield from self._inputs(flow, period, started)
        if amount <= 0 and (flow.lot.fixed_charge.get(period) or flow.lot.setup_time.get(period)):
            yield _one(True, Bar.SETUP, flow.key, period)
        elif flow.lot.batch.get(period) or (amount <= 0 and flow.lot.minimum.get(period)):
            yield _one(True, Bar.LOT, flow.key, period)

    def _inputs(self, flow: Flow, period: int, started: float) -> Iterator[Finding]:
        """One of its recipes, each of its components, and for a blend some ingredient and each that it must have."""
        if makers := self._network.makers.get(flow.key):
            yield _any_of(self._starting(maker, period, started / each) for maker, each in makers if each > 0)
        for take in flow.takes:
            if take.rates[period] > 0:
                yield self._at_point(self._network.points[take.point], period, take.rates[period] * started)
        if blend := self._network.blends.get(flow.key):
            picks = [each.flow for each in blend.ingredients if each.max_share.get(period, 1.0) > 0]
            yield _any_of(self._starting(self._network.flows[pick], period, 0.0) for pick in picks)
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
            return _one(False, Bar.FROZEN, key, period)
        if key not in self._agreed:
            self._agreed[key] = self._activity.against_agreed(key)
        return _one(True, Bar.AGREED, key, period) if self._agreed[key][period] >= agreed * (1 - _DUST) else OPEN

    def _loads(self, flow: Flow, period: int, started: float) -> dict[Place, float]:
        """What so much more would put on each place, with any setup that is not yet made."""
        loads: dict[Place, float] = {}
        for place, rates in flow.burdens:
            if rates[period] > 0:
                loads[place] = loads.get(place, 0.0) + rates[period] * started
        amounts = self._activity.amounts
        for changeover in flow.changeovers[period] if flow.changeovers else ():
            if flow.key in changeover.users and not any(amounts[user][period] > 0 for user in changeover.users):
                loads[changeover.place] = loads.get(changeover.place, 0.0) + changeover.time
        return loads

    def _room(self, place: Place, period: int, load: float) -> Finding:
        """Of so much more load on a place."""
        if (place, period) not in self._rooms:
            self._rooms[place, period] = headroom(self._activity, place, period)
        room = self._rooms[place, period]
        for spare, bar in zip(room, (None, Bar.OVERTIME, Bar.HIRING), strict=True):
            if spare > load * (1 - _DUST):
                return OPEN if bar is None else _one(True, bar, place, period)
        return _one(False, Bar.TOO_FULL if room.with_hiring else Bar.FULL, place, period)
