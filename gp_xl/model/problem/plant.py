"""Facilities, products, materials and the recipes that join them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.series import BLANK, Series
from gp_xl.model.basics.words import key
from gp_xl.model.problem.geography import Geography
from gp_xl.model.problem.orders import Agreed, OrderBook, Sale
from gp_xl.model.problem.shop import Family, Route
from gp_xl.model.problem.shop import Place as Place
from gp_xl.model.problem.supply_chain import Holding, Lane, Offer, Site, Supplier


@dataclass(frozen=True)
class Facility:
    """A machine, a line or a crew: a row of Facilities."""

    name: str
    cell: Cell | None = None
    stage: str | None = None
    capacity: Series = BLANK
    cost: Series = BLANK
    fixed_cost: Series = BLANK
    count: Series = BLANK
    capacity_each: Series = BLANK
    efficiency: Series = BLANK
    overtime: Series = BLANK
    overtime_cost: Series = BLANK
    wage: Series = BLANK
    hire_cost: Series = BLANK
    layoff_cost: Series = BLANK
    max_count: Series = BLANK
    services_due: Series = BLANK
    columns: Mapping[str, Series] = field(default_factory=dict)
    #: Empty unless the plant has Lanes.
    site: str = ""

    def each(self, period: int) -> float | None:
        """The net capacity of one; None where there is none, or Capacity gives the total."""
        gross = self.capacity_each.at(period)
        if gross is None or self.capacity.at(period) is not None:
            return None
        return gross * self.efficiency.get(period, 1.0)

    def room(self, period: int, working: float | None = None) -> float | None:
        """The capacity with so many at work, or else with the Count as typed. None is no limit."""
        each = self.each(period)
        if each is None:
            return self.capacity.at(period)
        if working is None:
            working = self.count.get(period, 1.0)
        return each * working

    @cached_property
    def limited(self) -> bool:
        """Whether it has a capacity in some period."""
        return self.capacity.given or self.capacity_each.given

    @cached_property
    def flexible(self) -> bool:
        """Whether the plan may change its count."""
        return self.hire_cost.given or self.layoff_cost.given

    def has_overtime(self, period: int) -> bool:
        """Whether it has a capacity, and may be loaded beyond it."""
        allowed = self.overtime.at(period) is not None or self.overtime_cost.at(period) is not None
        return allowed and self.room(period) is not None

    def services(self) -> dict[Cell | None, list[int]]:
        """Each Services due cell, and the periods among which its stops must fall."""
        windows: dict[Cell | None, list[int]] = {}
        for period, (due, cell) in enumerate(zip(*self.services_due, strict=True)):
            if due is not None:
                windows.setdefault(cell, []).append(period)
        return windows


@dataclass(frozen=True)
class Item:
    """What products and materials have alike."""

    name: str
    cell: Cell | None = None
    cost: Series = BLANK
    opening_stock: Series = BLANK
    max_stock: Series = BLANK
    holding_cost: Series = BLANK
    min_stock: Series = BLANK
    final_stock: Series = BLANK
    batch_size: Series = BLANK
    lead_time: Series = BLANK
    arriving: Series = BLANK
    shelf_life: Series = BLANK
    low_stock_cost: Series = BLANK
    disposal_cost: Series = BLANK
    #: Whether it is in Suppliers; and whether the Stock list gives it a bound at some site.
    is_supplied: bool = False
    is_bounded_at_a_site: bool = False
    columns: Mapping[str, Series] = field(default_factory=dict)

    @cached_property
    def stocked(self) -> bool:
        """Whether any may be carried from one period to the next. Any column about stock allows that."""
        if self.is_supplied or self.is_bounded_at_a_site:
            return True
        bounds = (self.opening_stock, self.max_stock, self.min_stock, self.final_stock)
        return any(series.given for series in (*bounds, self.holding_cost, self.arriving, self.shelf_life))

    def arrival(self, start: int) -> int:
        """The period in which what is started or ordered in another is there."""
        return start + int(self.lead_time.get(start))

    def given(self, period: int) -> float:
        """What comes in whatever the plan."""
        opening = self.opening_stock.get(0) if period == 0 else 0.0
        return opening + self.arriving.get(period)


@dataclass(frozen=True)
class Product(Item):
    """A row of Products. On a Solver sheet, a variable cell."""

    min: Series = BLANK
    max: Series = BLANK
    whole: bool = False
    whole_cell: Cell | None = None
    price: Series = BLANK
    demand: Series = BLANK
    setup_cost: Series = BLANK
    min_run: Series = BLANK
    yield_: Series = BLANK
    scrap: Series = BLANK
    setup_time: Series = BLANK
    late_cost: Series = BLANK
    #: The Setup times of a routing's lines. At its place, each stands in for the product's own.
    routing_setups: Mapping[Place, Series] = field(default_factory=dict)
    #: The columns that are named after a facility or a stage; and those named after a material or a product.
    places: Mapping[str, Place] = field(default_factory=dict)
    components: tuple[str, ...] = ()
    family: str = ""
    #: False for one that is only bought in.
    is_made: bool = True

    def good(self, period: int) -> float:
        """The share of what is started that is made."""
        return self.yield_.get(period, 1.0 - self.scrap.get(period))

    def setup_time_at(self, place: Place) -> Series:
        """The capacity that one setup takes there."""
        return self.routing_setups.get(place, self.setup_time)

    @cached_property
    def loses(self) -> bool:
        """Whether less is made than is started."""
        return self.yield_.given or self.scrap.given

    @cached_property
    def may_be_late(self) -> bool:
        """Whether unmet demand is owed, and not lost."""
        return self.late_cost.given and self.demand.given


@dataclass(frozen=True)
class Material(Item):
    """A row of Materials."""

    available: Series = BLANK
    min_order: Series = BLANK
    min_use: Series = BLANK

    @cached_property
    def stocked(self) -> bool:
        """What must be bought in lots may be kept as well."""
        return super().stocked or self.batch_size.given or self.min_order.given

    @property
    def bought_ahead(self) -> bool:
        """Whether what is bought in a period can differ from what is used in it."""
        return self.stocked or self.lead_time.given


class OlderLot(NamedTuple):
    """A part of an opening stock that expires before the rest: at the end of the period `life`."""

    life: float
    amount: float


class Line(NamedTuple):
    """What one run of a recipe needs or makes."""

    item: str
    amount: float
    cell: Cell | None = None


class Work(NamedTuple):
    """The capacity that one run of a recipe takes."""

    place: Place
    amount: float
    cell: Cell | None = None


@dataclass(frozen=True)
class Recipe:
    """One way to make some products, by the run."""

    name: str
    cell: Cell | None = None
    needs: tuple[Line, ...] = ()
    makes: tuple[Line, ...] = ()
    runs_on: tuple[Work, ...] = ()
    cost: Series = BLANK

    @property
    def output(self) -> float:
        """All that one run makes."""
        return sum(line.amount for line in self.makes)


@dataclass(frozen=True)
class Option:
    """A May use line: an ingredient of which a blend picks the amount."""

    name: str
    recipe: str
    item: str
    cell: Cell | None = None
    min_share: Series = BLANK
    max_share: Series = BLANK


@dataclass(frozen=True)
class Plant:
    """The tables about the plant, each by name. `network_of` turns them into stock points and flows."""

    periods: tuple[str, ...] = ("",)
    facilities: Mapping[str, Facility] = field(default_factory=dict)
    products: Mapping[str, Product] = field(default_factory=dict)
    materials: Mapping[str, Material] = field(default_factory=dict)
    recipes: Mapping[str, Recipe] = field(default_factory=dict)
    options: Mapping[str, Option] = field(default_factory=dict)
    #: By item and site.
    older_lots: Mapping[tuple[str, str], tuple[OlderLot, ...]] = field(default_factory=dict)
    orders: OrderBook = field(default_factory=OrderBook)
    sales: Mapping[str, Sale] = field(default_factory=dict)
    agreed: Mapping[str, Agreed] = field(default_factory=dict)
    #: How many periods, from the first, in which the agreed amounts cannot change.
    frozen: int = 0
    routes: Mapping[str, Route] = field(default_factory=dict)
    families: Mapping[str, Family] = field(default_factory=dict)
    suppliers: Mapping[str, Supplier] = field(default_factory=dict)
    offers: Mapping[str, Offer] = field(default_factory=dict)
    #: With no lanes there is one site, and no `sites` or `holdings`.
    lanes: Mapping[str, Lane] = field(default_factory=dict)
    sites: Mapping[str, Site] = field(default_factory=dict)
    holdings: Mapping[str, Holding] = field(default_factory=dict)
    frozen_cell: Cell | None = field(default=None, compare=False)

    @property
    def horizon(self) -> range:
        """The periods' numbers."""
        return range(len(self.periods))

    @cached_property
    def stages(self) -> dict[str, list[str]]:
        """The facilities of each stage."""
        stages: dict[str, list[str]] = {}
        for facility in self.facilities.values():
            if facility.stage is not None:
                stages.setdefault(facility.stage, []).append(facility.name)
        return stages

    @cached_property
    def shared_places(self) -> list[Place]:
        """Each stage at each of its sites, whose facilities share their work."""
        staged = (each for each in self.facilities.values() if each.stage is not None)
        return list(dict.fromkeys(Place(each.stage or "", True, each.site) for each in staged))

    @cached_property
    def steps(self) -> dict[str, list[list[Route]]]:
        """By product, the routes of each of its steps."""
        steps: dict[str, dict[str, list[Route]]] = {}
        for route in sorted(self.routes.values(), key=lambda route: key(route.name)):
            steps.setdefault(route.product, {}).setdefault(route.step, []).append(route)
        return {product: list(own.values()) for product, own in steps.items()}

    @cached_property
    def price_lists(self) -> dict[str, list[list[Offer]]]:
        """By item: each supplier's prices for it, with the row that has the terms first."""
        lists: dict[str, dict[str, list[Offer]]] = {}
        for offer in sorted(self.offers.values(), key=lambda offer: (key(offer.terms), offer.name != offer.terms)):
            lists.setdefault(offer.item, {}).setdefault(offer.terms, []).append(offer)
        return {item: list(own.values()) for item, own in lists.items()}

    @cached_property
    def holdings_at(self) -> dict[tuple[str, str], Holding]:
        """By item and site."""
        return {(holding.item, holding.site): holding for holding in self.holdings.values()}

    @cached_property
    def geography(self) -> Geography:
        """Where each thing can be done."""
        return Geography(self)

    @cached_property
    def needed(self) -> frozenset[str]:
        """The products and materials that go into something."""
        lines = [line.item for recipe in self.recipes.values() for line in recipe.needs]
        lines += [item for product in self.products.values() for item in product.components]
        return frozenset([*lines, *(option.item for option in self.options.values())])

    @cached_property
    def items(self) -> dict[str, Product | Material]:
        """The products and then the materials."""
        return {**self.products, **self.materials}

    @cached_property
    def blends(self) -> dict[str, list[Option]]:
        """By recipe."""
        blends: dict[str, list[Option]] = {}
        for option in self.options.values():
            blends.setdefault(option.recipe, []).append(option)
        return blends

    @cached_property
    def makers(self) -> dict[str, list[Recipe]]:
        """The recipes that make each product."""
        makers: dict[str, list[Recipe]] = {name: [] for name in self.products}
        for recipe in self.recipes.values():
            for item in dict.fromkeys(line.item for line in recipe.makes):
                makers[item].append(recipe)
        return makers

    def blended(self, product: str) -> list[Option]:
        """The May use lines of the blends that make a product."""
        return [option for recipe in self.makers[product] for option in self.blends.get(recipe.name, ())]

    def setup_places(self, product: Product, period: int) -> dict[Place, list[str]]:
        """Where a product's Setup time falls: each place, and the recipes that take it there; none if all do."""
        recipes = self.makers[product.name]
        places: dict[Place, list[str]] = {}
        for recipe in recipes:
            for place in dict.fromkeys(line.place for line in recipe.runs_on):
                places.setdefault(place, []).append(recipe.name)
        for place, users in places.items():
            if len(users) == len(recipes):
                places[place] = []
        for header, place in product.places.items():
            if product.columns[header].get(period):
                places[place] = []
        routed = [route.place for step in self.steps.get(product.name, ()) for route in step]
        for place in (*product.routing_setups, *routed):
            places.setdefault(place, [])
        return places

    @cached_property
    def sellable(self) -> frozenset[str]:
        """What has a Price or a Demand; and with neither, what goes into nothing and costs nothing to be rid of."""
        return frozenset(
            name
            for name, each in self.products.items()
            if each.price.given or each.demand.given or not (name in self.needed or each.disposal_cost.given)
        )

    @cached_property
    def sales_of(self) -> dict[str, list[Sale]]:
        """For each product whose demand is not all one pool."""
        sales: dict[str, list[Sale]] = {}
        for sale in self.sales.values():
            sales.setdefault(sale.product, []).append(sale)
        return sales

    def may_be_late(self, product: str) -> bool:
        """Whether any of a product's unmet demand is owed, and not lost."""
        of_lines = any(sale.late_cost.given for sale in self.sales_of.get(product, ()))
        return of_lines or self.products[product].may_be_late

    @property
    def has_prices(self) -> bool:
        """Whether any product or order line has a Price."""
        return any(row.price.given for rows in (self.products, self.sales) for row in rows.values())

    def members(self, place: Place | None) -> list[str]:
        """The facilities that a place stands for; None is the whole plant."""
        if place is None:
            return list(self.facilities)
        if not place.is_stage:
            return [place.name]
        members = self.stages[place.name]
        return [name for name in members if self.facilities[name].site == place.site] if place.site else members
