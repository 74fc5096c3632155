"""The flows that make things at each site: recipes, blends, products, their routes and their families."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from gp_xl.model.basics.series import BLANK, Series
from gp_xl.model.flows.keys import FlowKind, Key
from gp_xl.model.flows.network import Blend, Burden, Changeover, Flow, Ingredient, LotRule, Output, Take
from gp_xl.model.flows.series_sums import by_name, constant, largest, point_of, rates
from gp_xl.model.problem.plant import Option, Plant, Product, Recipe
from gp_xl.model.problem.shop import Family, Place, Route


def _at(place: Place, site: str) -> Place:
    """Work that is sent to a stage stays at its site."""
    return place._replace(site=site) if place.is_stage else place


def _options(plant: Plant, recipe: Recipe) -> list[Option]:
    """A recipe's May use lines."""
    return by_name({option.item: option for option in plant.blends.get(recipe.name, ())})


def running(plant: Plant, recipe: Recipe) -> Iterator[Flow]:
    """At each site: a recipe's runs, with its Needs, Runs on and Makes lines; and what each May use line takes."""
    for site in plant.geography.recipe_sites[recipe.name]:
        yield Flow(
            key=Key(FlowKind.RECIPE, recipe.name, site),
            cell=recipe.cell,
            takes=tuple(Take(point_of(line.item, site), constant(plant, line.amount)) for line in recipe.needs),
            burdens=tuple(Burden(_at(line.place, site), constant(plant, line.amount)) for line in recipe.runs_on),
            outputs=tuple(Output(Key(FlowKind.MAKE, line.item, site), line.amount) for line in recipe.makes),
            cost=recipe.cost,
        )
        for option in _options(plant, recipe):
            take = Take(point_of(option.item, site), constant(plant, 1.0))
            yield Flow(key=Key(FlowKind.BLEND, option.name, site), cell=option.cell, takes=(take,))


def blends_of(plant: Plant, recipe: Recipe) -> Iterator[Blend]:
    """At each site, a recipe's May use lines together."""
    options = _options(plant, recipe)
    for site in plant.geography.recipe_sites[recipe.name] if options else ():
        ingredients = [
            Ingredient(Key(FlowKind.BLEND, each.name, site), each.min_share, each.max_share) for each in options
        ]
        yield Blend(Key(FlowKind.RECIPE, recipe.name, site), recipe.output, tuple(ingredients))


def making(plant: Plant, product: Product) -> Iterator[Flow]:
    """At each site, what is made of a product and by which routes. Its Min and Max are for all sites together."""
    sites = plant.geography.product_sites[product.name]
    for site in sites:
        flow = _made_at(plant, product, site)
        if len(sites) == 1:
            yield replace(flow, least=product.min, most=product.max) if product.min.given or product.max.given else flow
        else:
            yield replace(flow, threshold=largest(flow.threshold, product.min))
        for step in _steps(plant, product, site):
            yield from (_routed(plant, route, flow) for route in step)
    if len(sites) > 1 and (product.min.given or product.max.given):
        yield Flow(
            key=Key(FlowKind.ALL_MADE, product.name),
            cell=product.cell,
            total_of=tuple(Key(FlowKind.MAKE, product.name, site) for site in sites),
            lead_time=product.lead_time,
            least=product.min,
            most=product.max,
        )


def _steps(plant: Plant, product: Product, site: str) -> list[list[Route]]:
    """Each step's routes at a site."""
    return [plant.geography.routes_at(step, site) for step in plant.steps.get(product.name, ())]


def _route_key(route: Route, site: str) -> Key:
    """That of the flow which stands for it."""
    return Key(FlowKind.ROUTE, route.product, site, route.name)


def _made_at(plant: Plant, product: Product, site: str) -> Flow:
    """With the components and the load that its own columns give."""
    columns = product.columns
    setup_time = largest(product.setup_time, *product.routing_setups.values())
    places = {header: place for header, place in product.places.items() if plant.geography.can_do(place, site)}
    agreed = plant.agreed[product.name].make if product.name in plant.agreed else BLANK
    family_run = plant.families[product.family].min_run if product.family in plant.families else BLANK
    return Flow(
        key=Key(FlowKind.MAKE, product.name, site),
        cell=product.cell,
        takes=tuple(Take(point_of(item, site), rates(plant, columns[item])) for item in product.components),
        gives=point_of(product.name, site),
        lead_time=product.lead_time,
        good=Series(tuple(map(product.good, plant.horizon))) if product.loses else BLANK,
        lot=LotRule(product.whole, product.batch_size, product.min_run, product.setup_cost, setup_time),
        cost=product.cost,
        threshold=largest(agreed, family_run),
        burdens=tuple(Burden(_at(place, site), rates(plant, columns[header])) for header, place in places.items()),
        steps=tuple(tuple(_route_key(route, site) for route in step) for step in _steps(plant, product, site)),
        changeovers=tuple(_changeovers(plant, product, site, t) for t in plant.horizon if setup_time.given),
    )


def _routed(plant: Plant, route: Route, made: Flow) -> Flow:
    """The part of what is made that takes one route."""
    burdens = (Burden(route.place, rates(plant, route.time)),) if route.time.given else ()
    return Flow(key=_route_key(route, made.key.site), cell=route.cell, good=made.good, cost=route.cost, burdens=burdens)


def _users(plant: Plant, product: Product, site: str, period: int) -> dict[Place, tuple[Key, ...]]:
    """Where a product is set up, and the flows that take it there: some recipes or routes, or all that is made."""
    geography = plant.geography
    any_way = (Key(FlowKind.MAKE, product.name, site),)
    users: dict[Place, tuple[Key, ...]] = {}
    for place, recipes in plant.setup_places(product, period).items():
        here = [Key(FlowKind.RECIPE, name, site) for name in recipes if site in geography.recipe_sites[name]]
        if geography.can_do(place, site) and (here or not recipes):
            users[place] = tuple(here) or any_way
    steps = _steps(plant, product, site)
    always = {place for header, place in product.places.items() if product.columns[header].get(period)}
    always |= {step[0].place for step in steps if len(step) == 1}
    chosen: dict[Place, list[Key]] = defaultdict(list)
    for route in (route for step in steps for route in step if route.place not in always):
        chosen[route.place].append(_route_key(route, site))
    return users | {place: tuple(keys) for place, keys in chosen.items()}


def _changeovers(plant: Plant, product: Product, site: str, period: int) -> tuple[Changeover, ...]:
    """The time that a product's own setup takes at each place."""
    found = []
    for place, users in _users(plant, product, site, period).items():
        time = product.setup_time_at(place).get(period)
        if time:
            found.append(Changeover(_at(place, site), time, users))
    return tuple(found)


def family_runs(plant: Plant, family: Family) -> Iterator[Flow]:
    """At each site, all that is made of a family, if that has a setup."""
    lot = LotRule(minimum=family.min_run, fixed_charge=family.setup_cost, setup_time=family.setup_time)
    products = [product for product in by_name(plant.products) if product.family == family.name]
    for site in plant.geography.works if lot.given else ():
        members = [product for product in products if site in plant.geography.product_sites[product.name]]
        if not members:
            continue
        flow = Flow(
            key=Key(FlowKind.FAMILY, family.name, site),
            cell=family.cell,
            total_of=tuple(Key(FlowKind.MAKE, product.name, site) for product in members),
            lot=lot,
        )
        periods = plant.horizon if family.setup_time.given else ()
        yield replace(flow, changeovers=tuple(_family_changeovers(plant, members, flow, t) for t in periods))


def _family_changeovers(plant: Plant, members: Sequence[Product], family: Flow, period: int) -> tuple[Changeover, ...]:
    """Its time falls once on each place that makes any member."""
    time, site = family.lot.setup_time.get(period), family.key.site
    users: dict[Place, list[Key]] = defaultdict(list)
    for product in members if time else ():
        for place, own in _users(plant, product, site, period).items():
            users[_at(place, site)] += own
    return tuple(
        Changeover(place, time, (family.key,) if tuple(own) == family.total_of else tuple(dict.fromkeys(own)))
        for place, own in users.items()
    )
