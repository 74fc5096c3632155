"""What a plan makes that nothing needs, and all that goes into it, through recipes and every level of components."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from gp_xl.model.flows.keys import FlowKind, Key
from gp_xl.model.flows.network import Flow
from gp_xl.model.results.quantities import Quantities

#: A surplus below this share of what is made is not worth a word.
NOTICEABLE = 1e-3
#: Each pass goes one level of components down. Only recipes in a circle would need more.
_MOST_LEVELS = 30


@dataclass
class Needless:
    """What would change if some surpluses were not made."""

    #: By make flow, how much less there would be of it.
    unmade: dict[Key, float] = field(default_factory=lambda: defaultdict(float))
    #: By stock point: how much less would be taken from it, and for which products' surpluses that is taken.
    untaken: dict[Key, float] = field(default_factory=lambda: defaultdict(float))
    takers: dict[Key, set[str]] = field(default_factory=lambda: defaultdict(set))
    #: By product, its own surplus as far as that could be left unmade. A by-product's may have to stay.
    surpluses: dict[str, float] = field(default_factory=dict)


def waste_at(quantities: Quantities, point: Key) -> float:
    """All that is thrown away at a stock point."""
    return sum(quantities.amounts.get(point.with_kind(FlowKind.WASTE), ()))


def needless_in(quantities: Quantities) -> Needless:
    """But for a surplus that is the only way out for some product that has to be made."""
    makes = quantities.network.matching(FlowKind.MAKE)
    spare = {flow.key: surplus for flow in makes if (surplus := _surplus(quantities, flow))}
    found = _traced(quantities, spare)
    forced = set().union(*(found.takers[point] for point in _overflowing(quantities, found)))
    if not forced:
        return found
    return _traced(quantities, {key: surplus for key, surplus in spare.items() if key.name not in forced})


def _surplus(quantities: Quantities, flow: Flow) -> float:
    """What is made and then thrown away or left over, beyond what stock floors, a Min and lot sizes could explain."""
    assert flow.gives is not None
    network = quantities.network
    point, last = network.points[flow.gives], network.horizon[-1]
    left = quantities.amounts[point.key][last] - max(point.final_stock.get(last), point.min_stock.get(last))
    there_anyway = 0.0
    if point.shelf_life.given:
        left -= sum(map(point.min_stock.get, network.horizon[:-1]))
        # That may have gone off, while the plan had to make more.
        there_anyway = sum(max(point.given(period), 0.0) for period in network.horizon)
    return _beyond_rules(quantities, flow, left + waste_at(quantities, point.key), there_anyway)


def _beyond_rules(quantities: Quantities, flow: Flow, spare: float, explained: float = 0.0) -> float:
    """As much of this as the flow's Min would let go; or 0, if its lot sizes and so much more could explain it."""
    made, lot = quantities.amounts[flow.key], flow.lot
    spare = min(spare, sum(made) - sum(map(flow.least.get, quantities.network.horizon)))
    rounding = sum(
        lot.minimum.get(period) + lot.batch.get(period) + lot.whole for period, some in enumerate(made) if some
    )
    return spare if spare - rounding - explained > NOTICEABLE * sum(made) else 0.0


def _traced(quantities: Quantities, spare: Mapping[Key, float]) -> Needless:
    """Less of a product takes less of its components, so that less of those need be made, and so on."""
    found = Needless()
    for _ in range(_MOST_LEVELS if spare else 0):
        before, found = found, _one_level_further(quantities, spare, found)
        if (found.untaken, found.takers) == (before.untaken, before.takers):
            break
    found.surpluses = {key.name: min(own, found.unmade[key]) for key, own in spare.items() if found.unmade.get(key)}
    return found


def _one_level_further(quantities: Quantities, spare: Mapping[Key, float], before: Needless) -> Needless:
    """A recipe runs less only as far as all its products can be spared."""
    network = quantities.network
    unwanted: dict[Key, float] = {}
    causes: dict[Key, set[str]] = {}
    for flow in network.matching(FlowKind.MAKE):
        assert flow.gives is not None
        own, passed_down = spare.get(flow.key, 0.0), before.untaken.get(flow.gives, 0.0)
        unwanted[flow.key] = _beyond_rules(quantities, flow, own + passed_down) if passed_down else own
        causes[flow.key] = before.takers.get(flow.gives, set()) | ({flow.key.name} if own else set())
    found = Needless()
    for key, less in unwanted.items():
        if less and key not in network.makers:
            found.unmade[key] = less
    for recipe in network.matching(FlowKind.RECIPE):
        outputs = _outputs(quantities, recipe)
        share = min((unwanted[key] / made for key, made in outputs.items()), default=0.0)
        if (share := min(share, 1.0)) <= 0:
            continue
        for key, made in outputs.items():
            unwanted[key] -= share * made
            found.unmade[key] += share * made
        blend = network.blends.get(recipe.key)
        blended = [network.flows[ingredient.flow] for ingredient in blend.ingredients] if blend else []
        for flow in (recipe, *blended):
            _take_less(quantities, flow, share, set().union(*(causes[key] for key in outputs)), found)
    for key, less in found.unmade.items():
        _take_less(quantities, network.flows[key], less / sum(quantities.amounts[key]), causes[key], found)
    return found


def _outputs(quantities: Quantities, recipe: Flow) -> dict[Key, float]:
    """By make flow, all the good units that a recipe's runs give."""
    made: dict[Key, float] = defaultdict(float)
    for output in recipe.outputs:
        good = quantities.network.flows[output.flow].good
        runs = enumerate(quantities.amounts[recipe.key])
        made[output.flow] += output.amount * sum(some * good.get(period, 1.0) for period, some in runs)
    return {key: total for key, total in made.items() if total > 0 and any(quantities.amounts[key])}


def _take_less(quantities: Quantities, flow: Flow, share: float, causes: set[str], found: Needless) -> None:
    """Enter that a flow goes without this share of all that it takes."""
    for take in flow.takes:
        rates = zip(flow.per_unit(take.rates), quantities.amounts[flow.key], strict=True)
        taken = sum(rate * some for rate, some in rates)
        if taken > 0:
            found.untaken[take.point] += share * taken
            found.takers[take.point] |= causes


def _overflowing(quantities: Quantities, found: Needless) -> Iterator[Key]:
    """The points of products that would be made all the same, and could then be neither kept nor thrown away."""
    network = quantities.network
    for flow in network.matching(FlowKind.MAKE):
        if flow.gives is None or flow.gives not in found.untaken or not any(quantities.amounts[flow.key]):
            continue
        point = network.points[flow.gives]
        left = found.untaken[point.key] - found.unmade.get(flow.key, 0.0)
        room = point.max_stock.get(network.horizon[-1], float("inf")) if point.stocked else 0.0
        room -= quantities.amounts[point.key][-1]
        if left - room > NOTICEABLE * found.untaken[point.key] and not point.shelf_life.given:
            yield point.key
