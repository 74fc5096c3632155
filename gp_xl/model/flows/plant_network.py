"""The stock points and flows that a plant's tables stand for. Only this folder knows which column means what."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import fields, replace

from gp_xl.model.basics.series import BLANK, Series
from gp_xl.model.basics.words import key
from gp_xl.model.flows.buying import buying, ordering
from gp_xl.model.flows.keys import FlowKind, Key, State
from gp_xl.model.flows.making import blends_of, family_runs, making, running
from gp_xl.model.flows.network import Flow, Network, StockPoint, Take
from gp_xl.model.flows.series_sums import by_name as by_name
from gp_xl.model.flows.series_sums import constant, point_of
from gp_xl.model.flows.shipping import shipping
from gp_xl.model.problem.geography import ANYWHERE
from gp_xl.model.problem.plant import Material, Plant, Product


def network_of(plant: Plant) -> Network:
    """A stock point for each item at each site, and a flow for each way in which it comes or goes."""
    products = by_name(plant.products)
    items: list[Product | Material] = [*products, *by_name(plant.materials)]
    recipes = by_name(plant.recipes)
    flows = [flow for recipe in recipes for flow in running(plant, recipe)]
    for product in products:
        flows += making(plant, product)
        flows += _selling(plant, product)
    flows += [flow for family in by_name(plant.families) for flow in family_runs(plant, family)]
    flows += [flow for item in items for flow in buying(plant, item)]
    flows += list(ordering(plant, flows))
    if plant.lanes:
        wanted = {flow.takes[0].point for flow in flows if flow.key.kind is FlowKind.SELL}
        flows += shipping(plant, wanted)
        flows += [flow for item in items if point_of(item.name, ANYWHERE) in wanted for flow in _serving(plant, item)]
    flows += [flow for item in items for flow in _throwing_away(plant, item)]
    points = _stock_points(plant, items, flows)
    totals = [total for item in items for total in _stock_in_all(plant, item)]
    return Network(plant, points, flows, [blend for recipe in recipes for blend in blends_of(plant, recipe)], totals)


def network_after(network: Network, plant: Plant) -> Network:
    """For the network's plant with some numbers changed. No record reads a facility's, so they may all still serve."""
    old = network.plant
    if all(getattr(plant, each.name) is getattr(old, each.name) for each in fields(plant) if each.name != "facilities"):
        same = copy(network)
        same.plant = plant
        return same
    return network_of(plant)


def _selling(plant: Plant, product: Product) -> Iterator[Flow]:
    """A sale for each pool of a product's demand; none if it is only an intermediate."""
    if product.name not in plant.sellable:
        return
    whole = Flow(
        key=Key(FlowKind.SELL, product.name),
        cell=product.cell,
        takes=(Take(point_of(product.name, ANYWHERE), constant(plant, 1.0)),),
        most=product.demand,
        price=product.price,
        late_cost=product.late_cost,
    )
    if product.name not in plant.sales_of:
        yield whole
    for sale in sorted(plant.sales_of.get(product.name, ()), key=lambda sale: key(sale.name)):
        yield replace(
            whole,
            key=Key(FlowKind.SELL, product.name, sale.site, sale.name),
            takes=(Take(point_of(product.name, sale.site), constant(plant, 1.0)),),
            most=sale.demand,
            price=sale.price if sale.price.given else product.price,
            late_cost=sale.late_cost if sale.late_cost.given else product.late_cost,
            parties=sale.parties,
            priority=sale.priority,
        )


def _serving(plant: Plant, item: Product | Material) -> Iterator[Flow]:
    """Demand that names no site is served from any, at no cost."""
    for site in plant.geography.stores:
        take = Take(point_of(item.name, site), constant(plant, 1.0))
        yield Flow(key=Key(FlowKind.SERVE, item.name, site), takes=(take,), gives=point_of(item.name, ANYWHERE))


def _throwing_away(plant: Plant, item: Product | Material) -> Iterator[Flow]:
    """Wherever an item with a Shelf life or a Disposal cost may be kept."""
    if item.shelf_life.given or item.disposal_cost.given:
        barred = tuple(0.0 if cost is None else None for cost in item.disposal_cost.values)
        most = BLANK if item.shelf_life.given else Series(barred)
        for site in plant.geography.stores:
            take = Take(point_of(item.name, site), constant(plant, 1.0))
            flow = Flow(
                key=Key(FlowKind.WASTE, item.name, site), cell=item.cell, takes=(take,), cost=item.disposal_cost
            )
            yield replace(flow, most=most)


def _stock_points(plant: Plant, items: Sequence[Product | Material], flows: Sequence[Flow]) -> list[StockPoint]:
    """One for each item at each site that may keep it, and wherever else a flow passes."""
    periods = len(plant.periods)
    first_supply = {point_of(item.name, site): periods for item in items for site in plant.geography.stores}
    for flow in flows:
        for take in flow.takes:
            first_supply.setdefault(take.point, periods)
        if flow.gives is not None:
            soonest = min(map(flow.arrival, plant.horizon)) if flow.lead_time.given else 0
            first_supply[flow.gives] = min(first_supply.get(flow.gives, periods), soonest)
    by_item: dict[str, list[Key]] = defaultdict(list)
    for point in first_supply:
        by_item[point.name].append(point)
    return [_stock_point(plant, item, point, first_supply[point]) for item in items for point in by_item[item.name]]


def _stock_point(plant: Plant, item: Product | Material, point: Key, first_supply: int) -> StockPoint:
    """With one site it has all the item's stock columns. With several, the amounts are what the lists say of it."""
    if point.site not in plant.geography.stores:
        sent = plant.holdings_at.get((item.name, point.site))
        return StockPoint(key=point, cell=item.cell, arriving=sent.arriving if sent else BLANK)
    kept = StockPoint(
        key=point,
        cell=item.cell,
        stocked=item.stocked,
        holding_cost=item.holding_cost,
        shelf_life=item.shelf_life,
        older_lots=plant.older_lots.get((item.name, point.site), ()),
        low_stock_cost=item.low_stock_cost,
        min_use=item.min_use if isinstance(item, Material) else BLANK,
        first_supply=first_supply,
    )
    row = plant.holdings_at.get((item.name, point.site)) if plant.lanes else item
    if row is None:
        return kept
    return replace(
        kept,
        opening_stock=row.opening_stock,
        arriving=row.arriving,
        min_stock=row.min_stock,
        max_stock=row.max_stock,
        final_stock=BLANK if plant.lanes else item.final_stock,
    )


def _stock_in_all(plant: Plant, item: Product | Material) -> Iterator[StockPoint]:
    """In a plant that has sites, an item's own bounds are on its stock at all of them together."""
    if plant.lanes and any(bound.given for bound in (item.min_stock, item.final_stock, item.max_stock)):
        yield StockPoint(
            key=Key(State.ALL_STOCK, item.name),
            cell=item.cell,
            stocked=True,
            total_of=tuple(point_of(item.name, site) for site in plant.geography.stores),
            min_stock=item.min_stock,
            final_stock=item.final_stock,
            max_stock=item.max_stock,
            low_stock_cost=item.low_stock_cost,
        )
