"""The largest lot that is of any use, where no goal or limit gains by a surplus.

A lot that covers all later sales and uses, and the stock that must be kept, can be cut to that with no goal worse off.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from gp_xl.model.flows.keys import FlowKind, Key
from gp_xl.model.flows.network import Flow, Network, StockPoint

#: The flows for which the argument has been made. With any other in the plant, no lot is bounded this way.
_UNDERSTOOD = (FlowKind.MAKE, FlowKind.RECIPE, FlowKind.BLEND, FlowKind.BUY, FlowKind.SELL, FlowKind.WASTE)


def understands(network: Network) -> bool:
    """Whether `UsefulLots` knows every way in which goods can leave this plant's stock points."""
    return all(key.kind in _UNDERSTOOD for key in network.flows)


def covering_lot(flow: Flow, point: StockPoint, period: int, need: float) -> float:
    """The smallest amount that a flow may have, and that covers a need and the stock that its point must keep."""
    kept = max(filter(None, (*point.min_stock.values, *point.final_stock.values)), default=0.0)
    amount = max(need + kept, flow.lot.minimum.get(period), flow.least.get(period), flow.threshold.get(period))
    size = flow.lot.batch.get(period)
    if math.isinf(amount) or (flow.lot.whole and size % 1):
        return math.inf
    if flow.lot.whole and not size:
        size = 1.0
    return math.ceil(amount / size - 1e-9) * size if size else amount


class _Input(NamedTuple):
    """The most and the least that is taken from a point for each unit started of a product."""

    point: Key
    most: float
    least: float


def _inputs(network: Network, making: Flow) -> Iterator[_Input]:
    """What goes into a product: by its own columns, and by each of its recipes."""
    for take in making.takes:
        rates = [rate for rate in take.rates if rate]
        if rates:
            yield _Input(take.point, max(rates), min(rates))
    outputs: dict[Key, float] = defaultdict(float)
    for recipe, amount in network.makers.get(making.key, ()):
        outputs[recipe.key] += amount
    for key, output in outputs.items():
        made = output or math.inf
        for take in network.flows[key].takes:
            if any(take.rates):
                yield _Input(take.point, max(take.rates) / made, min(take.rates) / made)
        if key in network.blends:
            blend = network.blends[key]
            for ingredient in blend.ingredients:
                yield _Input(network.flows[ingredient.flow].takes[0].point, blend.amount / made, 0.0)


class UsefulLots:
    """Works from the sales back through all that goes into them."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._inputs = {flow.key: list(_inputs(network, flow)) for flow in network.matching(FlowKind.MAKE)}
        #: By point: the points of the products that it goes into, and the most that one good unit of each takes.
        self._takers: dict[Key, list[tuple[Key, float]]] = defaultdict(list)
        for making in network.matching(FlowKind.MAKE):
            assert making.gives is not None
            worst_yield = min(making.good.get(period, 1.0) for period in network.horizon)
            for taken in self._inputs[making.key]:
                if taken.most:
                    self._takers[taken.point].append((making.gives, taken.most / worst_yield))
        self._needs: dict[Key, list[float]] = {}
        self._surpluses: dict[Key, float] = {}

    def largest(self, flow: Flow, period: int) -> float:
        """The largest useful amount of a flow that gives to a stock point."""
        assert flow.gives is not None
        return covering_lot(flow, self._network.points[flow.gives], period, self._need(flow.gives)[period])

    def _need(self, point: Key) -> list[float]:
        """All that can be sold, used or made good at a point, from each period on."""
        if point not in self._needs:
            horizon = self._network.horizon
            self._needs[point] = [math.inf] * len(horizon)  # In a circle, that is the answer.
            needs = [self._wanted(point, period) + self._surplus(point) for period in horizon]
            for taker, rate in self._takers[point]:
                rounding = self._rounding(taker)
                needs = [own + rate * (need + rounding) for own, need in zip(needs, self._need(taker), strict=True)]
            self._needs[point] = needs
        return self._needs[point]

    def _wanted(self, point: Key, first: int) -> float:
        """The demand at a point from a period on, with all that may be owed from before, and any deficit."""
        horizon = self._network.horizon
        total = sum(map(self._network.points[point].deficit, horizon[first:]))
        for flow, rates in self._network.outflows[point]:
            if flow.key.kind is FlowKind.SELL:
                periods = horizon if flow.may_be_late else horizon[first:]
                total += max(rates) * sum(flow.most.get(period, math.inf) for period in periods)
        return total

    def _rounding(self, point: Key) -> float:
        """The most that lot rules and stock rules can force into a point beyond what is needed, over the horizon."""
        total = 0.0
        for flow in self._network.inflows[point]:
            one_more = 1.0 if flow.lot.whole else 0.0
            for period in self._network.horizon:
                forced = covering_lot(flow, self._network.points[point], period, need=0.0)
                total += forced + flow.lot.batch.get(period) + one_more
        return total

    def _surplus(self, point: Key) -> float:
        """What may be made for a point though nothing needs it."""
        if point not in self._surpluses:
            self._surpluses[point] = math.inf  # In a circle, that is the answer.
            makings = [flow for flow in self._network.inflows[point] if flow.key.kind is FlowKind.MAKE]
            self._surpluses[point] = sum(map(self._surplus_made, makings))
        return self._surpluses[point]

    def _surplus_made(self, making: Flow) -> float:
        """Enough to use up inputs that are there anyway. Beside another product it has no end."""
        for recipe, _ in self._network.makers.get(making.key, ()):
            if any(output.flow != making.key for output in recipe.outputs):
                return math.inf
        total = 0.0
        for taken in self._inputs[making.key]:
            spare = self._spare(taken.point)
            if spare:
                total += spare / taken.least if taken.least else math.inf
        return total

    def _spare(self, key: Key) -> float:
        """The most that can be at a point though nothing needs it."""
        point = self._network.points[key]
        forced = sum(point.min_use.get(period) + max(point.given(period), 0.0) for period in self._network.horizon)
        return forced + self._surplus(key) + self._rounding(key)
