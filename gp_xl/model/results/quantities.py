"""A plan's decisions."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from gp_xl.model.flows.keys import FlowKind, Key, State
from gp_xl.model.flows.network import Network
from gp_xl.model.results.deliveries import Delivery, deliveries

#: An amount for each period, by name.
ByPeriod = Mapping[str, list[float]]


def totals_by_name(amounts: Mapping[Key, list[float]], kind: FlowKind | State) -> dict[str, list[float]]:
    """The amounts of one kind, added up over sites and parties."""
    totals: dict[str, list[float]] = {}
    for key, series in amounts.items():
        if key.kind is not kind:
            continue
        if key.name in totals:
            totals[key.name] = list(map(operator.add, totals[key.name], series))
        else:
            totals[key.name] = series
    return totals


@dataclass(frozen=True)
class Quantities:
    """Each flow, stock, load, count and number of stops, by key and period. The properties add them up by name."""

    network: Network = field(compare=False, repr=False)
    amounts: Mapping[Key, list[float]]

    @cached_property
    def worked_out(self) -> dict[type, Any]:
        """What has been derived from them elsewhere, by its class, to be found again by all who hold them."""
        return {}

    def _for_each(self, names: Iterable[str], kind: FlowKind | State) -> ByPeriod:
        """Totals for all these names, in their order. One that has no such amount has zeros."""
        totals = totals_by_name(self.amounts, kind)
        periods = len(self.network.horizon)
        return {name: totals.get(name) or [0.0] * periods for name in names}

    @cached_property
    def made(self) -> ByPeriod:
        """By product."""
        return self._for_each(self.network.plant.products, FlowKind.MAKE)

    @cached_property
    def sold(self) -> ByPeriod:
        """By product."""
        return self._for_each(self.network.plant.products, FlowKind.SELL)

    @cached_property
    def runs(self) -> ByPeriod:
        """By recipe."""
        return self._for_each(self.network.plant.recipes, FlowKind.RECIPE)

    @cached_property
    def blended(self) -> ByPeriod:
        """By May use line."""
        return self._for_each(self.network.plant.options, FlowKind.BLEND)

    @cached_property
    def stock(self) -> ByPeriod:
        """By product and material, at each period's end."""
        return self._for_each(self.network.plant.items, State.STOCK)

    @cached_property
    def load(self) -> ByPeriod:
        """By facility."""
        return self._for_each(self.network.plant.facilities, State.LOAD)

    @cached_property
    def deliveries(self) -> list[Delivery]:
        """By open order line. It is kept here, as a long list takes a while and many readers ask for it."""
        return deliveries(self)

    @cached_property
    def waste(self) -> ByPeriod:
        """Only of the items that can be thrown away."""
        return totals_by_name(self.amounts, FlowKind.WASTE)

    @cached_property
    def count(self) -> ByPeriod:
        """Only of the facilities that hire or lay off."""
        return totals_by_name(self.amounts, State.COUNT)

    @cached_property
    def stops(self) -> ByPeriod:
        """Only of the facilities that have services due."""
        return totals_by_name(self.amounts, State.STOPS)
