"""What is fed into each facility: the materials of the tasks that the work list gives it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from gp_xl.model.basics.words import rounded
from gp_xl.model.flows.keys import FlowKind, Key
from gp_xl.model.flows.network import Flow
from gp_xl.model.results.activity import Activity
from gp_xl.model.results.work import work_list


class Feed:
    """Shares out what each flow takes among the facilities that it runs on."""

    def __init__(self, activity: Activity) -> None:
        self._activity = activity
        self._fed: dict[str, dict[str, float]] = {name: {} for name in activity.plant.facilities}
        #: By flow and facility: the periods in which it does any, and its share in each.
        self._shares: dict[tuple[Key, str], list[tuple[int, float]]] = defaultdict(list)
        for facility, periods in work_list(activity).items():
            for period, tasks in enumerate(periods):
                for key, task in tasks.items():
                    self._shares[key, facility].append((period, task.share))

    def totals(self) -> dict[str, dict[str, float]]:
        """By facility and item, over the horizon, in the order of the sheet. What could be fed and is not is 0."""
        plant = self._activity.plant
        for flow in self._in_order_of_the_sheet():
            places = [burden.place for burden in flow.burdens if flow.outputs or any(burden.rates)]
            facilities = dict.fromkeys(name for place in places for name in plant.members(place))
            for item, taken in self._taken(flow) if facilities else ():
                for facility in facilities:
                    through = sum(taken[period] * share for period, share in self._shares.get((flow.key, facility), ()))
                    self._fed[facility][item] = self._fed[facility].get(item, 0.0) + through
        return {name: {item: rounded(total) for item, total in fed.items()} for name, fed in self._fed.items()}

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
