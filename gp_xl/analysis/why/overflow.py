"""Where work goes to a slower or a dearer machine because the better one is full."""

from __future__ import annotations

from collections.abc import Collection

from gp_xl.model.basics.words import listing
from gp_xl.model.flows.keys import FlowKind, Key
from gp_xl.model.problem.shop import Route
from gp_xl.model.results.quantities import Quantities


def overflow(quantities: Quantities, machine: str, full: Collection[int]) -> str:
    """Such as `Line 2, the faster machine for Mint, is full, so some is made on Line 1`; or nothing."""
    plant = quantities.network.plant
    site = plant.facilities[machine].site
    spilt: dict[str, dict[str, list[str]]] = {}
    for product, steps in plant.steps.items():
        for step in steps:
            routes = plant.geography.routes_at(step, site)
            pairs = [(own, other) for own in routes if own.place.name == machine for other in routes]
            for own, other in pairs:
                amounts = quantities.amounts.get(Key(FlowKind.ROUTE, product, site, other.name))
                merits = {_merit(own, other, period) for period in full if amounts and amounts[period]}
                for merit in merits - {""}:
                    spilt.setdefault(merit, {}).setdefault(product, []).append(other.place.name)
    if not spilt:
        return ""
    merit = max(spilt)  # Faster, if it is for any.
    others = list(dict.fromkeys(name for names in spilt[merit].values() for name in names))
    better = f"the {merit} machine for {listing(list(spilt[merit]), 3)}"
    return f"{machine}, {better}, is full, so some is made on {listing(others, 3)}"


def _merit(own: Route, other: Route, period: int) -> str:
    """The way in which one route is better than another, if it is."""
    if own.time.get(period) < other.time.get(period):
        return "faster"
    return "cheaper" if own.cost.get(period) < other.cost.get(period) else ""
