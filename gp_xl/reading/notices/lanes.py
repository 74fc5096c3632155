"""Lanes, sites and customers that do not meet. Any name makes a site, so a misspelt one is a place of its own."""

from __future__ import annotations

from collections.abc import Collection

from gp_xl.model.basics.errors import Notes
from gp_xl.model.basics.words import closest, key, listing, quote
from gp_xl.model.problem.geography import ANYWHERE
from gp_xl.model.problem.orders import Order
from gp_xl.model.problem.plant import Plant

_UNMET = "a site's name may be misspelt"


def doubt_lanes(plant: Plant, notes: Notes) -> None:
    """`ends` are the places to which lanes only deliver."""
    geography = plant.geography
    served: set[str] = set()
    laneless: dict[str, Order] = {}
    for order in plant.orders.lines:
        served.add(site := geography.destination(order))
        if site == ANYWHERE and order.customer:
            laneless.setdefault(order.customer, order)
    ends = {lane.destination for lane in plant.lanes.values()} - set(geography.stores)
    idle = ends - served - geography.sources
    _refuse_dead_starts(plant, notes)
    _doubt_customers(laneless, ends, idle, notes)
    _doubt_dead_ends(plant, idle, bool(ends & served or laneless), notes)
    _doubt_lone_sites(plant, notes)
    _doubt_free_lanes(plant, notes)


def _slip_for(name: str, others: Collection[str]) -> str | None:
    """Names with digits differ little by nature."""
    return None if any(map(str.isdigit, name)) else closest(name, others)


def _refuse_dead_starts(plant: Plant, notes: Notes) -> None:
    """A lane from a place where nothing can be is likely to be misspelt."""
    supplied = {*plant.geography.stores, *(lane.destination for lane in plant.lanes.values())}
    for lane in {lane.source: lane for lane in reversed(list(plant.lanes.values()))}.values():
        if lane.source in supplied:
            continue
        near = closest(lane.source, supplied)
        fix = f"; did you mean {near}?" if near else ". Give it a facility, or add it to Sites."
        if not near and lane.source in plant.facilities:
            fix = f", which is a facility. Type its Site, {plant.facilities[lane.source].site}."
        elif not near and lane.source in plant.suppliers:
            fix = ", which is a supplier. In Suppliers, give it a row for each Site, with the delivered Cost."
        notes.error(lane.cell, f"Nothing is made, kept or received at {quote(lane.source)}{fix}")


def _doubt_customers(laneless: dict[str, Order], ends: set[str], idle: set[str], notes: Notes) -> None:
    """Where lanes lead to other customers, one that has none is more likely a slip than a collection."""
    for customer, order in laneless.items():
        if near := _slip_for(customer, idle):
            notes.error(order.cell, f"No lane leads to {quote(customer)}; did you mean {near}?")
        elif near := _slip_for(customer, ends):
            notes.caution(order.cell, f"No lane leads to {quote(customer)}; did you mean {near}?", _UNMET)
    if not (laneless and ends):
        return
    cell = next(iter(laneless.values())).cell
    message = f"No lane leads to {listing(list(laneless), 4, 'or')}, so any site may serve them, with no freight."
    if idle:  # The two lists may well have two names for one customer, such as Acme and Acme Ltd.
        other_names = f"Nothing is wanted at {listing(sorted(idle), 4, 'or')}. If that is the same place, name it alike"
        notes.caution(cell, f"{message} {other_names}; otherwise give those orders a Site.", _UNMET)
    else:
        notes.warn(cell, message, prominent=True)


def _doubt_dead_ends(plant: Plant, idle: set[str], has_customers: bool, notes: Notes) -> None:
    """A customer may well have no order this week. But then it is not spelt almost as a place that is in use."""
    lanes = {lane.destination: lane for lane in reversed(list(plant.lanes.values())) if lane.destination in idle}
    if lanes and not has_customers:
        message = f"No demand is wanted at {listing(sorted(lanes), 4, 'or')}, so nothing is shipped there."
        fix = "List the demand in Orders or Forecast, with a Customer or a Site."
        notes.caution(lanes[min(lanes)].cell, f"{message} {fix}", "no demand says where it is wanted")
    in_use, parties = set(plant.geography.by_key.values()) - idle, set(map(key, plant.orders.parties))
    for end, lane in lanes.items():
        if key(end) not in parties and (near := _slip_for(end, in_use)):
            notes.caution(lane.cell, f"Nothing is wanted or kept at {quote(end)}; did you mean {near}?", _UNMET)


def _doubt_lone_sites(plant: Plant, notes: Notes) -> None:
    """A works may have no lanes, and serve those who collect. A row of Sites with none has no use."""
    joined = {site for lane in plant.lanes.values() for site in (lane.source, lane.destination)}
    cells = {each.site: each.cell for each in plant.facilities.values()}
    for site, cell in (cells | {name: each.cell for name, each in plant.sites.items()}).items():
        near = None if site in joined else _slip_for(site, joined)
        if near or not (site in joined or site in cells):
            fix = f"; did you mean {near}?" if near else ". Add one to Lanes."
            notes.caution(cell, f"No lane leads to or from {quote(site)}{fix}", _UNMET)


def _doubt_free_lanes(plant: Plant, notes: Notes) -> None:
    """In a grid a blank is no lane, so in a list it may be meant as none too."""
    free = [
        lane
        for rows in plant.geography.lanes.values()
        for lane in rows.values()
        if not (lane.cost.given or lane.fixed_cost.given or rows.get("", lane).cost.given)
        and (lane.item or len(rows) == 1)
    ]
    if free and any(lane.cost.given for lane in plant.lanes.values()):
        message = f"There is no Cost for {listing([lane.name for lane in free], 4, 'or')}, so shipping there is free."
        notes.warn(free[0].cell, f"{message} If so, type 0. If there is no such lane, remove its row.", prominent=True)
