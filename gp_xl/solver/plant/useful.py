"""The largest lot that is of any use, where no goal or limit gains by a surplus.

A lot that covers all later sales and uses, and the stock that must be kept, can be cut to that with no goal worse off.
The argument is by item, over all its sites, so shipping has no part in it.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from gp_xl.model.flows.keys import FlowKind, Key
from gp_xl.model.flows.network import PRODUCTION, TRANSFERS, Flow, Network

#: The flows that take from stock points, for which the argument has been made.
_UNDERSTOOD = (*PRODUCTION, *TRANSFERS, FlowKind.SELL, FlowKind.WASTE)


def understands(network: Network) -> bool:
    """Whether `UsefulLots` knows every way in which goods can leave this plant's stock points."""
    return all(key.kind in _UNDERSTOOD for key, flow in network.flows.items() if flow.takes)


def covering_lot(network: Network, flow: Flow, period: int, need: float) -> float:
    """The smallest amount that a flow may have, and that covers a need and the stock that its item must keep."""
    floors = (flow.lot.minimum.get(period), flow.least.get(period), flow.threshold.get(period))
    amount = max(need + network.kept(flow.key.name), *floors)
    size = flow.lot.batch.get(period)
    if math.isinf(amount) or (flow.lot.whole and size % 1):
        return math.inf
    if flow.lot.whole and not size:
        size = 1.0
    return math.ceil(amount / size - 1e-9) * size if size else amount


class _Input(NamedTuple):
    """The most and the least that is taken of an item for each unit started of a product."""

    item: str
    most: float
    least: float


def _inputs(network: Network, making: Flow) -> Iterator[_Input]:
    """What goes into a product: by its own columns, and by each of its recipes."""
    for take in making.takes:
        rates = [rate for rate in take.rates if rate]
        if rates:
            yield _Input(take.point.name, max(rates), min(rates))
    outputs: dict[Key, float] = defaultdict(float)
    for recipe, amount in network.makers.get(making.key, ()):
        outputs[recipe.key] += amount
    for key, output in outputs.items():
        made = output or math.inf
        for take in network.flows[key].takes:
            if any(take.rates):
                yield _Input(take.point.name, max(take.rates) / made, min(take.rates) / made)
        if key in network.blends:
            blend = network.blends[key]
            for ingredient in blend.ingredients:
                yield _Input(network.flows[ingredient.flow].takes[0].point.name, blend.amount / made, 0.0)


class UsefulLots:
    """Works from the sales back through all that goes into them."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._inputs = {flow.key: list(_inputs(network, flow)) for flow in network.matching(FlowKind.MAKE)}
        #: By item: the products that it goes into, and the most that one good unit of each takes at any site.
        self._takers: dict[str, dict[str, float]] = defaultdict(dict)
        for making in network.matching(FlowKind.MAKE):
            worst_yield = min(making.good.get(period, 1.0) for period in network.horizon)
            rates: dict[str, float] = defaultdict(float)
            for taken in self._inputs[making.key]:
                rates[taken.item] += taken.most / worst_yield
            for item, rate in rates.items():
                if rate > self._takers[item].get(making.key.name, 0.0):
                    self._takers[item][making.key.name] = rate
        self._needs: dict[str, list[float]] = {}
        self._surpluses: dict[str, float] = {}
        self._roundings: dict[str, float] = {}

    def largest(self, flow: Flow, period: int) -> float:
        """The largest useful amount of a flow that makes or buys an item."""
        return covering_lot(self._network, flow, period, self._need(flow.key.name)[period])

    def _need(self, item: str) -> list[float]:
        """All that can be sold, used or made good of an item, from each period on."""
        if item not in self._needs:
            self._needs[item] = [math.inf] * len(self._network.horizon)  # In a circle, that is the answer.
            needs = [wanted + self._surplus(item) for wanted in self._wanted(item)]
            for taker, rate in self._takers[item].items():
                rounding = self._rounding(taker)
                needs = [own + rate * (need + rounding) for own, need in zip(needs, self._need(taker), strict=True)]
            self._needs[item] = needs
        return self._needs[item]

    def _wanted(self, item: str) -> list[float]:
        """The demand for an item from each period on, with all that may be owed from before, and any deficit."""
        horizon = self._network.horizon
        points = self._network.points_of(item)
        due = [sum(point.deficit(period) for point in points) for period in horizon]
        owed = 0.0
        for sale in self._network.matching(FlowKind.SELL, item):
            demands = [max(sale.takes[0].rates) * sale.most.get(period, math.inf) for period in horizon]
            if sale.may_be_late:
                owed += sum(demands)
            else:
                due = [own + demand for own, demand in zip(due, demands, strict=True)]
        return list(accumulate(reversed(due), initial=owed))[:0:-1]

    def _rounding(self, item: str) -> float:
        """The most that lot rules and stock rules can force into stock beyond what is needed, over the horizon."""
        if item not in self._roundings:
            total = 0.0
            for flow in self._network.sources(item):
                one_more = 1.0 if flow.lot.whole else 0.0
                for period in self._network.horizon:
                    total += covering_lot(self._network, flow, period, need=0.0) + flow.lot.batch.get(period) + one_more
            self._roundings[item] = total
        return self._roundings[item]

    def _surplus(self, item: str) -> float:
        """What may be made of an item though nothing needs it."""
        if item not in self._surpluses:
            self._surpluses[item] = math.inf  # In a circle, that is the answer.
            self._surpluses[item] = sum(map(self._surplus_made, self._network.matching(FlowKind.MAKE, item)))
        return self._surpluses[item]

    def _surplus_made(self, making: Flow) -> float:
        """Enough to use up inputs that are there anyway. Beside another product it has no end."""
        for recipe, _ in self._network.makers.get(making.key, ()):
            if any(output.flow != making.key for output in recipe.outputs):
                return math.inf
        total = 0.0
        for taken in self._inputs[making.key]:
            spare = self._spare(taken.item)
            if spare:
                total += spare / taken.least if taken.least else math.inf
        return total

    def _spare(self, item: str) -> float:
        """The most that there can be of an item though nothing needs it."""
        forced = sum(
            point.min_use.get(period) + max(point.given(period), 0.0)
            for point in self._network.points_of(item)
            for period in self._network.horizon
        )
        return forced + self._surplus(item) + self._rounding(item)
