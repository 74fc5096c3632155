"""What is fed into each facility: the materials of the tasks that the work list gives it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping

from gp_xl.model.basics.words import rounded
from gp_xl.model.flows.keys import FlowKind, Key
from gp_xl.model.flows.network import Flow
from gp_xl.model.results.activity import Activity
from gp_xl.model.results.work import Tasks


class Feed:
    """Shares out what each flow takes among the facilities that it runs on."""

    def __init__(self, activity: Activity, work: Mapping[str, list[Tasks]]) -> None:
        self._activity = activity
        self._fed: dict[str, dict[str, float]] = {name: {} for name in activity.plant.facilities}
        #: By flow and facility: its share of the flow, in each period in which it does any.
        self._shares: dict[tuple[Key, str], dict[int, float]] = defaultdict(dict)
        for facility, periods in work.items():
            for period, tasks in enumerate(periods):
                for key, task in tasks.items():
                    self._enter(facility, period, key, task.share)

    def _enter(self, facility: str, period: int, key: Key, share: float) -> None:
        """A route is fed its part of what the product takes. What passes a facility twice counts once."""
        if key.kind is FlowKind.ROUTE:
            amounts = self._activity.quantities.amounts
            made = Key(FlowKind.MAKE, key.name, key.site)
            share = amounts[key][period] / amounts[made][period] if amounts[made][period] else 0.0
            key = made
        shares = self._shares[key, facility]
        shares[period] = max(share, shares.get(period, 0.0))

    def totals(self) -> dict[str, dict[str, float]]:
        """By facility and item, over the horizon, in the order of the sheet. What could be fed and is not is 0."""
        for flow in self._in_order_of_the_sheet():
            facilities = self._facilities(flow)
            for item, taken in self._taken(flow) if facilities else ():
                for facility in facilities:
                    shares = self._shares[flow.key, facility]
                    through = sum(taken[period] * share for period, share in shares.items())
                    self._fed[facility][item] = self._fed[facility].get(item, 0.0) + through
        return {name: {item: rounded(total) for item, total in fed.items()} for name, fed in self._fed.items()}

    def _facilities(self, flow: Flow) -> list[str]:
        """All that a flow could run on."""
        network = self._activity.network
        burdens = [*flow.burdens, *(each for step in flow.steps for key in step for each in network.flows[key].burdens)]
        places = [burden.place for burden in burdens if flow.outputs or any(burden.rates)]
        return list(dict.fromkeys(name for place in places for name in network.plant.members(place)))

    def _in_order_of_the_sheet(self) -> Iterator[Flow]:
        """The network has its flows in order of name."""
        network = self._activity.network
        for name in network.plant.recipes:
            yield from network.matching(FlowKind.RECIPE, name)
        for name in network.plant.products:
            yield from network.matching(FlowKind.MAKE, name)

    def _taken(self, flow: Flow) -> Iterator[tuple[str, list[float]]]:
        """Each item that goes into a flow, or into its blend, and how much in each period."""
        network = self._activity.network
        sources = [flow]
        if flow.key in network.blends:
            picks = {each.flow.name: each.flow for each in network.blends[flow.key].ingredients}
            lines = network.plant.blends[flow.key.name]
            sources += [network.flows[picks[line.name]] for line in lines if line.name in picks]
        for source in sources:
            amounts = self._activity.quantities.amounts[source.key]
            for take in source.takes:
                rates = source.per_unit(take.rates)
                yield take.point.name, [rate * amount for rate, amount in zip(rates, amounts, strict=True)]
