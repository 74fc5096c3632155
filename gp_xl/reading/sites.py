"""A plant that has Lanes: where its stock is, and what cannot be made, reached or followed."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from typing import Any

from gp_xl.model.basics.errors import Notes
from gp_xl.model.basics.series import Series
from gp_xl.model.basics.words import listing, plural
from gp_xl.model.problem.geography import ANYWHERE
from gp_xl.model.problem.orders import Order
from gp_xl.model.problem.plant import Material, Plant, Product
from gp_xl.model.problem.supply_chain import Holding
from gp_xl.reading.notices.lanes import doubt_lanes

_GIVEN = {"opening_stock": "Opening stock", "arriving": "Arriving"}


def with_sites(plant: Plant, notes: Notes) -> Plant:
    """With no lanes it has one site. Otherwise all stock is at some site, and each item keeps only the totals."""
    if not plant.lanes:
        if plant.sites:
            message = "Sites has no effect until there is a Lanes table, with From, To and Cost."
            notes.caution(next(iter(plant.sites.values())).cell, message, "Sites is passed over")
        if not (plant.sites or any(facility.site for facility in plant.facilities.values())):
            return plant
        return replace(plant, sites={}, facilities={n: replace(each, site="") for n, each in plant.facilities.items()})
    homeless = [facility for facility in plant.facilities.values() if not facility.site]
    for facility in homeless:
        notes.error(
            facility.cell, f"With Lanes, {facility.name} needs a Site. Type one in a Site column of Facilities."
        )
    if homeless or notes.errors:
        return plant
    plant = _with_stock_located(plant, notes)
    _refuse_what_cannot_be_made(plant, notes)
    doubt_lanes(plant, notes)
    _name_unreached_orders(plant, notes)
    _doubt_shelf_lives(plant, notes)
    return plant


def _with_stock_located(plant: Plant, notes: Notes) -> Plant:
    """Stock that names no site is at the only one where it could have come into being."""
    holdings = dict(plant.holdings)
    for item in plant.items.values():
        for field, header in _GIVEN.items():
            series: Series = getattr(item, field)
            if not any(series.values):
                continue
            sites = plant.geography.product_sites.get(item.name) or plant.geography.works
            name = f"{item.name} at {sites[0]}" if sites else ""
            holding = holdings.get(name) or Holding(name, item.name, sites[0] if sites else "", series.first_cell)
            if len(sites) == 1 and not getattr(holding, field).given:
                placed: dict[str, Any] = {field: series}
                holdings[name] = replace(holding, **placed)
            else:
                table = "Stock" if field == "opening_stock" else "Receipts"
                fix = f"Put it in a {table} list, with a Site."
                notes.error(series.first_cell, f"This {header} of {item.name} does not say at which site. {fix}")
    by_item: dict[str, list[Holding]] = defaultdict(list)
    for holding in holdings.values():
        by_item[holding.item].append(holding)
    products = {name: replace(each, **_totals(plant, each, by_item[name])) for name, each in plant.products.items()}
    materials = {name: replace(each, **_totals(plant, each, by_item[name])) for name, each in plant.materials.items()}
    return replace(plant, holdings=holdings, products=products, materials=materials)


def _totals(plant: Plant, item: Product | Material, holdings: list[Holding]) -> dict[str, Any]:
    """An item's fields, as the sums over its sites. Their cells are the holdings' own."""
    changes: dict[str, Any] = {"is_bounded_at_a_site": any(h.min_stock.given or h.max_stock.given for h in holdings)}
    for field in _GIVEN:
        parts = [getattr(holding, field) for holding in holdings]
        if getattr(item, field).given or any(part.given for part in parts):
            totals = tuple(sum(part.get(period) for part in parts) + 0.0 for period in plant.horizon)
            changes[field] = Series(totals, (None,) * len(totals))
    return changes


def _refuse_what_cannot_be_made(plant: Plant, notes: Notes) -> None:
    """Work in progress is not shipped, so all of a product's steps must be at one site."""
    for product in plant.products.values():
        if product.is_made and not plant.geography.product_sites[product.name]:
            fix = (
                "If its machines are alternatives, give them one Stage, and its Routing lines one Step. If it moves "
                "between sites part-made, make that part a product of its own."
            )
            notes.error(product.cell, f"No one site has all the facilities that {product.name} needs. {fix}")


def _reached(plant: Plant, item: str) -> set[str]:
    """The sites to which any of an item can come."""
    geography = plant.geography
    reached = {*geography.product_sites[item], *(each.site for each in plant.holdings.values() if each.item == item)}
    for offers in plant.price_lists.get(item, ()):
        reached.update([offers[0].site] if offers[0].site else geography.works)
    ways = [way for way, rows in geography.lanes.items() if item in rows or "" in rows]
    while further := {to for source, to in ways if source in reached} - reached:
        reached |= further
    return reached


def _name_unreached_orders(plant: Plant, notes: Notes) -> None:
    """Those to which no lanes bring their product."""
    reached: dict[str, set[str]] = {}
    stranded: list[Order] = []
    for order in plant.orders.lines:
        site = plant.geography.destination(order)
        if order.product not in reached:
            reached[order.product] = _reached(plant, order.product)
        if site != ANYWHERE and site not in reached[order.product]:
            stranded.append(order)
    if stranded:
        what = list(dict.fromkeys(f"{each.product} to {plant.geography.destination(each)}" for each in stranded))
        numbers = list(dict.fromkeys(order.number for order in stranded if order.number))
        orders = f" ({listing(numbers, 4)})" if numbers else ""
        message = (
            f"No lane brings {listing(what, 4, 'or')}, so {plural(len(stranded), 'line')}{orders} cannot be served."
        )
        notes.caution(stranded[0].cell, f"{message} Add a lane.", "no lane reaches some orders")


def _doubt_shelf_lives(plant: Plant, notes: Notes) -> None:
    """Stock's age is kept by site, so it starts again at the next."""
    stores = plant.geography.stores
    ways = [rows for (_, to), rows in plant.geography.lanes.items() if to in stores]
    moved = [
        item for item in plant.items.values() if item.shelf_life.given and any(item.name in w or "" in w for w in ways)
    ]
    if moved:
        names = listing([item.name for item in moved], 4)
        message = f"The Shelf life of {names} starts again at each site that it is shipped to. Allow for that in it."
        notes.caution(moved[0].shelf_life.first_cell, message, "a Shelf life starts again at each site")
