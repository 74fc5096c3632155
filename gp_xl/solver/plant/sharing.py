"""The flows that need no columns of their own, because each is a fixed multiple of another.

Every rule here asks for exactly the shape that it knows, so a point or a flow with anything more keeps its columns.
"""

from __future__ import annotations

from typing import NamedTuple

from gp_xl.model.flows.keys import FlowKind, Key
from gp_xl.model.flows.network import Flow, Network, StockPoint


class Multiple(NamedTuple):
    """So many times another flow."""

    of: Key
    times: float


class Sharing:
    """Which flows are multiples of which, and the rows that this makes needless."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._ties: dict[Key, Multiple] = {}
        #: The make flows with which their one recipe runs in step.
        self.in_step: set[Key] = set()
        #: The stock points whose one inflow and one outflow share their columns, and so balance by themselves.
        self.folded: set[Key] = set()
        for recipe in network.matching(FlowKind.RECIPE):
            self._tie_recipe(recipe)
        for making in network.matching(FlowKind.MAKE):
            self._ties |= {step[0]: Multiple(making.key, 1.0) for step in making.steps if len(step) == 1}
        for point in network.points.values():
            self._fold(point)
        #: For each flow that has no columns, the flow whose columns it uses.
        self.multiples: dict[Key, Multiple] = {}
        self._break_circles()
        for key in self._ties:
            self._resolve(key)

    def _tie_recipe(self, recipe: Flow) -> None:
        """A recipe that alone makes its one product, and loses none of it, runs in step with that product."""
        if len(recipe.outputs) != 1 or not recipe.is_free:
            return
        made, amount = recipe.outputs[0]
        if amount > 0 and len(self._network.makers[made]) == 1 and not self._network.flows[made].good.values:
            self._ties[recipe.key] = Multiple(made, 1 / amount)
            self.in_step.add(made)

    def _fold(self, point: StockPoint) -> None:
        """What cannot be kept, and has one way in and one way out, is sold as made or made as a recipe needs it."""
        inflows = self._network.inflows[point.key]
        outflows = self._network.outflows[point.key]
        if point.stocked or point.min_use.given or len(inflows) != 1 or len(outflows) != 1:
            return
        source = inflows[0]
        taker, rates = outflows[0]
        if source.key.kind is not FlowKind.MAKE or source.lead_time.given or min(rates) != max(rates):
            return
        if taker.key.kind is FlowKind.SELL and taker.is_free and rates[0] == 1:
            self._ties[taker.key] = Multiple(source.key, 1.0)
            self.folded.add(point.key)
        elif taker.key.kind is FlowKind.RECIPE and source.is_free and rates[0] > 0:
            self._ties[source.key] = Multiple(taker.key, rates[0])
            self.folded.add(point.key)

    def _break_circles(self) -> None:
        """Recipes that feed each other in a circle have no finished end. There, one product keeps its columns."""
        reached_from: dict[Key, Key] = {}
        for making in self._network.matching(FlowKind.MAKE):
            key = making.key
            while key in self._ties and key not in reached_from:
                reached_from[key] = making.key
                key = self._ties[key].of
            if reached_from.get(key) == making.key:
                kept = key if key.kind is FlowKind.MAKE else self._ties[key].of
                del self._ties[kept]
                self.folded -= {self._network.flows[kept].gives}

    def _resolve(self, key: Key) -> None:
        """Follow a flow's ties to one that has columns, and enter every flow on the way."""
        path = []
        while key in self._ties and key not in self.multiples:
            path.append(key)
            key = self._ties[key].of
        base, times = self.multiples.get(key, Multiple(key, 1.0))
        for tied in reversed(path):
            times *= self._ties[tied].times
            self.multiples[tied] = Multiple(base, times)
