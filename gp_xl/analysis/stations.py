"""What has a capacity, as a manager would name it: a stage at a site, one of its machines, a lane or a depot."""

from __future__ import annotations

from collections.abc import Iterator

from gp_xl.model.flows.keys import FlowKind
from gp_xl.model.flows.network import Flow, Network
from gp_xl.model.problem.plant import Place, Plant


def stage_of(plant: Plant, facility: str) -> Place:
    """Its stage at its site; or itself, if it has none."""
    own = plant.facilities[facility]
    return Place(facility) if own.stage is None else Place(own.stage, True, own.site)


def place_name(plant: Plant, place: Place) -> str:
    """A stage that stands at several sites is told by its site."""
    is_spread = place.is_stage and len(plant.members(place)) < len(plant.stages[place.name])
    return f"{place.name} at {place.site}" if is_spread else place.name


def alternatives(plant: Plant) -> set[str]:
    """The machines that have a rate or a cost of their own for some step, which another at their site can also do."""
    found: set[str] = set()
    for steps in plant.steps.values():
        for step in steps:
            machines = [route.place.name for route in step if not route.place.is_stage]
            sites = [plant.facilities[name].site for name in machines]
            found.update(name for name, site in zip(machines, sites, strict=True) if sites.count(site) > 1)
    return found


def limited_ways(network: Network) -> Iterator[tuple[str, Flow]]:
    """Each row of Lanes or Sites that has a Capacity: its name, and the flow that it bounds."""
    for kind in (FlowKind.DISPATCH, FlowKind.LANE):
        yield from ((flow.key.name, flow) for flow in network.matching(kind) if flow.most.given)
    for flow in network.matching(FlowKind.SHIP):
        if flow.most.given and flow.gives is not None:
            yield network.plant.geography.lanes[flow.key.site, flow.gives.site][flow.key.name].name, flow
