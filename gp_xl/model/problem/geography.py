"""Where in a plant each thing can be done. With no Lanes there is one site, whose name is empty."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from gp_xl.model.basics.words import key
from gp_xl.model.problem.shop import Place, Route
from gp_xl.model.problem.supply_chain import Lane

if TYPE_CHECKING:
    from gp_xl.model.problem.orders import Order
    from gp_xl.model.problem.plant import Plant, Product

#: In a plant that has sites, this stands for whichever of them serves an order.
ANYWHERE = ""


def _in_order(sites: Iterable[str]) -> list[str]:
    """Each once, by name, so that the order of a sheet's rows changes no plan."""
    return sorted(set(sites), key=key)


class Geography:
    """Read it through `Plant.geography`."""

    def __init__(self, plant: Plant) -> None:
        self._facilities = plant.facilities
        self._lanes = list(plant.lanes.values())
        self._stage_sites = {(facility.stage, facility.site) for facility in plant.facilities.values()}
        at_facilities = _in_order(facility.site for facility in plant.facilities.values())
        #: The sites that may keep stock.
        self.stores = _in_order([*at_facilities, *plant.sites]) if self._lanes else [""]
        #: Where things are made and delivered. With no facilities at all, that is wherever the lanes begin.
        self.works = at_facilities if self._lanes else [""]
        if not self.works:
            self.works = _in_order(lane.source for lane in self._lanes if lane.source not in self._destinations)
            self.stores = _in_order([*self.stores, *self.works])
        #: By recipe and by product, the sites at which all its steps can be done.
        self.recipe_sites: dict[str, list[str]] = dict.fromkeys(plant.recipes, self.works)
        self.product_sites = {name: self.works if each.is_made else [] for name, each in plant.products.items()}
        if self._lanes:
            self._confine(plant)

    def _confine(self, plant: Plant) -> None:
        """A recipe runs where its facilities are and all that it makes can be finished."""
        own = {name: self._own_sites(plant, product) for name, product in plant.products.items()}
        for recipe in plant.recipes.values():
            sites = [site for site in self.works if all(self.can_do(line.place, site) for line in recipe.runs_on)]
            self.recipe_sites[recipe.name] = [
                site for site in sites if all(site in own[line.item] for line in recipe.makes)
            ]
        for name, recipes in plant.makers.items():
            by_recipes = _in_order(site for recipe in recipes for site in self.recipe_sites[recipe.name])
            self.product_sites[name] = by_recipes if recipes else own[name]

    def _own_sites(self, plant: Plant, product: Product) -> list[str]:
        """Where a product's own columns and its routing can be done."""
        places = [place for header, place in product.places.items() if any(product.columns[header].values)]
        return [
            site
            for site in self.product_sites[product.name]
            if all(self.can_do(place, site) for place in places)
            and all(self.routes_at(step, site) for step in plant.steps.get(product.name, ()))
        ]

    def can_do(self, place: Place, site: str) -> bool:
        """Whether a facility, or any of a stage's, is at a site."""
        return (place.name, site) in self._stage_sites if place.is_stage else self._facilities[place.name].site == site

    def routes_at(self, step: Sequence[Route], site: str) -> list[Route]:
        """Those of a step's routes that a site has."""
        return [route for route in step if self.can_do(route.place, site)]

    @cached_property
    def _destinations(self) -> set[str]:
        """Wherever a lane leads."""
        return {lane.destination for lane in self._lanes}

    @cached_property
    def sources(self) -> set[str]:
        """Wherever a lane begins."""
        return {lane.source for lane in self._lanes}

    @cached_property
    def by_key(self) -> dict[str, str]:
        """Every site, with the customers that lanes lead to."""
        if not self._lanes:
            return {}
        return {key(site): site for site in _in_order([*self.stores, *self.sources, *self._destinations])}

    def destination(self, order: Order) -> str:
        """Its Site, or else its Customer if a lane leads there."""
        if order.site:
            return order.site
        customer = self.by_key.get(key(order.customer), ANYWHERE)
        return customer if customer in self._destinations else ANYWHERE

    @cached_property
    def lanes(self) -> dict[tuple[str, str], dict[str, Lane]]:
        """By source and destination, and then by item; the lane as a whole has none."""
        lanes: dict[tuple[str, str], dict[str, Lane]] = defaultdict(dict)
        for lane in sorted(self._lanes, key=lambda lane: (key(lane.source), key(lane.destination))):
            lanes[lane.source, lane.destination][lane.item] = lane
        return dict(lanes)
