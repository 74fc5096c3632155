"""Facilities, products, materials and the recipes that join them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from gp_xl.model.address import Cell
from gp_xl.model.series import BLANK, Series


class Place(NamedTuple):
    """Where work is sent: to one facility, or to a stage to be split among its facilities."""

    name: str
    is_stage: bool = False


@dataclass(frozen=True)
class Facility:
    name: str
    cell: Cell | None = None
    stage: str | None = None
    capacity: Series = BLANK
    cost: Series = BLANK
    fixed_cost: Series = BLANK
    columns: Mapping[str, Series] = field(default_factory=dict)


@dataclass(frozen=True)
class Product:
    name: str
    cell: Cell | None = None
    min: Series = BLANK
    max: Series = BLANK
    whole: bool = False
    whole_cell: Cell | None = None
    price: Series = BLANK
    cost: Series = BLANK
    demand: Series = BLANK
    opening_stock: Series = BLANK
    max_stock: Series = BLANK
    holding_cost: Series = BLANK
    setup_cost: Series = BLANK
    min_run: Series = BLANK
    columns: Mapping[str, Series] = field(default_factory=dict)
    #: The columns that are named after a facility or a stage.
    places: Mapping[str, Place] = field(default_factory=dict)

    @cached_property
    def stocked(self) -> bool:
        return self.opening_stock.given or self.max_stock.given or self.holding_cost.given


@dataclass(frozen=True)
class Material:
    name: str
    cell: Cell | None = None
    cost: Series = BLANK
    available: Series = BLANK
    columns: Mapping[str, Series] = field(default_factory=dict)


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
    name: str
    cell: Cell | None = None
    needs: tuple[Line, ...] = ()
    makes: tuple[Line, ...] = ()
    runs_on: tuple[Work, ...] = ()


@dataclass(frozen=True)
class Plant:
    periods: tuple[str, ...] = ("",)
    facilities: Mapping[str, Facility] = field(default_factory=dict)
    products: Mapping[str, Product] = field(default_factory=dict)
    materials: Mapping[str, Material] = field(default_factory=dict)
    recipes: Mapping[str, Recipe] = field(default_factory=dict)

    @property
    def horizon(self) -> range:
        return range(len(self.periods))

    @cached_property
    def stages(self) -> dict[str, list[str]]:
        stages: dict[str, list[str]] = {}
        for facility in self.facilities.values():
            if facility.stage is not None:
                stages.setdefault(facility.stage, []).append(facility.name)
        return stages

    @cached_property
    def needed(self) -> frozenset[str]:
        """The products and materials that some recipe needs."""
        return frozenset(line.item for recipe in self.recipes.values() for line in recipe.needs)

    @cached_property
    def sellable(self) -> frozenset[str]:
        """Finished products, and intermediates that have a Price or a Demand."""
        return frozenset(
            p.name for p in self.products.values() if p.name not in self.needed or p.price.given or p.demand.given
        )

    def members(self, place: Place | None) -> list[str]:
        """The facilities that a place stands for; None is the whole plant."""
        if place is None:
            return list(self.facilities)
        return self.stages[place.name] if place.is_stage else [place.name]
