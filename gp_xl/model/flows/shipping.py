"""The flows between sites, and their totals by lane and by the site that they leave."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping

from gp_xl.model.basics.series import BLANK, Series
from gp_xl.model.flows.keys import FlowKind, Key
from gp_xl.model.flows.network import ANY_LOT, Flow, LotRule, Take
from gp_xl.model.flows.series_sums import by_name, constant, or_else, point_of
from gp_xl.model.problem.plant import Plant
from gp_xl.model.problem.supply_chain import Lane, Site


def shipping(plant: Plant, wanted: Collection[Key]) -> Iterator[Flow]:
    """`wanted` are the points that sales take from. A lane to a customer carries only what is wanted there."""
    geography = plant.geography
    items = [item.name for item in by_name(plant.items)]
    leaving: dict[str, list[Key]] = defaultdict(list)
    for (source, destination), rows in geography.lanes.items():
        takes_all = destination in geography.stores or destination in geography.sources
        carried = [name for name in items if name in rows or "" in rows]
        flows = [_shipment(plant, name, rows) for name in carried if takes_all or point_of(name, destination) in wanted]
        yield from flows
        leaving[source] += [flow.key for flow in flows]
        if "" in rows:
            yield from _lane_totals(rows, flows)
    for site in by_name(plant.sites):
        yield from _total(Key(FlowKind.DISPATCH, site.name), site, leaving[site.name], site.capacity, site.fixed_cost)


def _shipment(plant: Plant, item: str, rows: Mapping[str, Lane]) -> Flow:
    """An item's own row outranks the lane's, figure by figure."""
    own, whole = rows.get(item), rows.get("")
    row = own or rows[""]
    return Flow(
        key=Key(FlowKind.SHIP, item, row.source, f"{item} to {row.destination}"),
        cell=row.cell,
        takes=(Take(point_of(item, row.source), constant(plant, 1.0)),),
        gives=point_of(item, row.destination),
        cost=or_else(own.cost, whole.cost) if own and whole else row.cost,
        lead_time=or_else(own.lead_time, whole.lead_time) if own and whole else row.lead_time,
        most=own.capacity if own else BLANK,
        lot=LotRule(fixed_charge=own.fixed_cost) if own and own.fixed_cost.given else ANY_LOT,
    )


def _lane_totals(rows: Mapping[str, Lane], flows: Collection[Flow]) -> Iterator[Flow]:
    """The lane's Capacity and Fixed cost are for all the items that have none of their own."""
    lane = rows[""]
    if not (lane.capacity.given or lane.fixed_cost.given):
        return
    key = Key(FlowKind.LANE, lane.name)
    sharing_room = [flow.key for flow in flows if not flow.most.given]
    sharing_cost = [flow.key for flow in flows if not flow.lot.fixed_charge.given]
    if sharing_room == sharing_cost:
        yield from _total(key, lane, sharing_room, lane.capacity, lane.fixed_cost)
    else:
        yield from _total(key, lane, sharing_room, lane.capacity, BLANK)
        yield from _total(key._replace(party=f"{lane.name} charged"), lane, sharing_cost, BLANK, lane.fixed_cost)


def _total(key: Key, row: Lane | Site, parts: list[Key], capacity: Series, fixed_cost: Series) -> Iterator[Flow]:
    """The sum of some shipments, if anything hangs on it."""
    if parts and (capacity.given or fixed_cost.given):
        yield Flow(key=key, cell=row.cell, total_of=tuple(parts), most=capacity, lot=LotRule(fixed_charge=fixed_cost))
