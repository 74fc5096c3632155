"""The stock points and flows that a plant's tables stand for. Only here is it known which column means what."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from copy import copy
from dataclasses import fields, replace
from typing import TypeVar

from gp_xl.model.basics.series import BLANK, Series
from gp_xl.model.basics.words import key
from gp_xl.model.flows.keys import FlowKind, Key, State
from gp_xl.model.flows.network import (
    Blend,
    Burden,
    Changeover,
    Flow,
    Ingredient,
    LotRule,
    Network,
    Output,
    Rates,
    StockPoint,
    Take,
)
from gp_xl.model.problem.plant import Material, Option, Plant, Product, Recipe

T = TypeVar("T")


def by_name(rows: Mapping[str, T]) -> list[T]:
    """In order of name, so that the order of a sheet's rows cannot change which of several equal plans comes out."""
    return [rows[name] for name in sorted(rows, key=key)]


def network_of(plant: Plant) -> Network:
    """One stock point for each item, and a flow for each way in which it comes or goes."""
    products = by_name(plant.products)
    materials = by_name(plant.materials)
    items: list[Product | Material] = [*products, *materials]
    points = [_stock_point(plant, item) for item in items]
    flows: list[Flow] = []
    blends = []
    for recipe in by_name(plant.recipes):
        flows.append(_running(plant, recipe))
        options = by_name({option.item: option for option in plant.blends.get(recipe.name, ())})
        if options:
            flows += [_blending(plant, option) for option in options]
            blends.append(_blend(recipe, options))
    for product in products:
        flows.append(_making(plant, product))
        flows += _selling(plant, product)
    flows += [_buying(plant, material) for material in materials]
    flows += [_expiring(plant, point) for point in points if point.shelf_life.given]
    return Network(plant, points, flows, blends)


def network_after(network: Network, plant: Plant) -> Network:
    """For the network's plant with some numbers changed. No record reads a facility, so they may all still serve."""
    old = network.plant
    if all(getattr(plant, each.name) is getattr(old, each.name) for each in fields(plant) if each.name != "facilities"):
        same = copy(network)
        same.plant = plant
        return same
    return network_of(plant)


def _point_of(item: str) -> Key:
    """The key of an item's one stock point."""
    return Key(State.STOCK, item)


def _constant(plant: Plant, rate: float) -> Rates:
    """The same rate in every period."""
    return (rate,) * len(plant.periods)


def _rates(plant: Plant, series: Series) -> Rates:
    """A column's figure in each period, with a blank as 0."""
    return tuple(map(series.get, plant.horizon))


def _stock_point(plant: Plant, item: Product | Material) -> StockPoint:
    """Where an item is kept, with its stock columns."""
    return StockPoint(
        key=_point_of(item.name),
        cell=item.cell,
        stocked=item.stocked,
        opening_stock=item.opening_stock,
        arriving=item.arriving,
        min_stock=item.min_stock,
        final_stock=item.final_stock,
        max_stock=item.max_stock,
        holding_cost=item.holding_cost,
        shelf_life=item.shelf_life,
        min_use=item.min_use if isinstance(item, Material) else BLANK,
        low_stock_cost=item.low_stock_cost,
        first_supply=min(len(plant.periods), *map(item.arrival, plant.horizon)),
    )


def _running(plant: Plant, recipe: Recipe) -> Flow:
    """A recipe's runs, with its Needs, Runs on and Makes lines."""
    return Flow(
        key=Key(FlowKind.RECIPE, recipe.name),
        cell=recipe.cell,
        takes=tuple(Take(_point_of(line.item), _constant(plant, line.amount)) for line in recipe.needs),
        burdens=tuple(Burden(line.place, _constant(plant, line.amount)) for line in recipe.runs_on),
        outputs=tuple(Output(Key(FlowKind.MAKE, line.item), line.amount) for line in recipe.makes),
        cost=recipe.cost,
    )


def _blending(plant: Plant, option: Option) -> Flow:
    """What a May use line takes."""
    take = Take(_point_of(option.item), _constant(plant, 1.0))
    return Flow(key=Key(FlowKind.BLEND, option.name), cell=option.cell, takes=(take,))


def _blend(recipe: Recipe, options: list[Option]) -> Blend:
    """A recipe's May use lines together."""
    ingredients = [Ingredient(Key(FlowKind.BLEND, line.name), line.min_share, line.max_share) for line in options]
    return Blend(Key(FlowKind.RECIPE, recipe.name), recipe.output, tuple(ingredients))


def _making(plant: Plant, product: Product) -> Flow:
    """What is made of a product, with the components and the load that its own columns give."""
    columns = product.columns
    good = Series(tuple(map(product.good, plant.horizon))) if product.loses else BLANK
    setup_time = _longest_setup(plant, product)
    return Flow(
        key=Key(FlowKind.MAKE, product.name),
        cell=product.cell,
        takes=tuple(Take(_point_of(item), _rates(plant, columns[item])) for item in product.components),
        gives=_point_of(product.name),
        lead_time=product.lead_time,
        good=good,
        least=product.min,
        most=product.max,
        lot=LotRule(product.whole, product.batch_size, product.min_run, product.setup_cost, setup_time),
        cost=product.cost,
        threshold=plant.agreed[product.name].make if product.name in plant.agreed else BLANK,
        burdens=tuple(Burden(place, _rates(plant, columns[header])) for header, place in product.places.items()),
        changeovers=tuple(_changeovers(plant, product, period) for period in plant.horizon if setup_time.given),
    )


def _longest_setup(plant: Plant, product: Product) -> Series:
    """The most that a setup takes at any one place, in each period."""
    if not product.routing_setups:
        return product.setup_time
    times = (product.setup_time, *product.routing_setups.values())
    return Series(tuple(max(time.get(period) for time in times) for period in plant.horizon))


def _changeovers(plant: Plant, product: Product, period: int) -> tuple[Changeover, ...]:
    """A place that only some recipes use is set up if one of those runs; any other, if the product is made at all."""
    any_way = (Key(FlowKind.MAKE, product.name),)
    found = []
    for place, recipes in plant.setup_places(product, period).items():
        time = product.setup_time_at(place).get(period)
        if time:
            found.append(Changeover(place, time, tuple(Key(FlowKind.RECIPE, name) for name in recipes) or any_way))
    return tuple(found)


def _selling(plant: Plant, product: Product) -> Iterator[Flow]:
    """A sale for each pool of a product's demand; none if it is only an intermediate."""
    if product.name not in plant.sellable:
        return
    whole = Flow(
        key=Key(FlowKind.SELL, product.name),
        cell=product.cell,
        takes=(Take(_point_of(product.name), _constant(plant, 1.0)),),
        most=product.demand,
        price=product.price,
        late_cost=product.late_cost,
    )
    if product.name not in plant.sales_of:
        yield whole
    for sale in sorted(plant.sales_of.get(product.name, ()), key=lambda sale: key(sale.name)):
        yield replace(
            whole,
            key=whole.key._replace(party=sale.name),
            most=sale.demand,
            price=sale.price if sale.price.given else product.price,
            late_cost=sale.late_cost if sale.late_cost.given else product.late_cost,
            parties=sale.parties,
            priority=sale.priority,
        )


def _buying(plant: Plant, material: Material) -> Flow:
    """A material's one source."""
    return Flow(
        key=Key(FlowKind.BUY, material.name),
        cell=material.cell,
        gives=_point_of(material.name),
        lead_time=material.lead_time,
        most=material.available,
        lot=LotRule(batch=material.batch_size, minimum=material.min_order),
        cost=material.cost,
        threshold=plant.agreed[material.name].buy if material.name in plant.agreed else BLANK,
    )


def _expiring(plant: Plant, point: StockPoint) -> Flow:
    """What is thrown away at a point that has a Shelf life."""
    take = Take(point.key, _constant(plant, 1.0))
    return Flow(key=point.key.with_kind(FlowKind.WASTE), cell=point.cell, takes=(take,))
