"""The keys by which the programme's columns and a plan's quantities are both found."""

from __future__ import annotations

from enum import StrEnum
from typing import NamedTuple


class FlowKind(StrEnum):
    """The ways in which goods move."""

    MAKE = "make"
    #: The runs of a recipe.
    RECIPE = "run"
    #: What a blend takes of one ingredient.
    BLEND = "blend"
    BUY = "buy"
    SELL = "sell"
    WASTE = "waste"
    #: The part of what is made that takes one machine for one step.
    ROUTE = "route"
    #: From one site to another; and from a site to demand that names none.
    SHIP = "ship"
    SERVE = "serve"
    #: Totals of other flows: an item's over its sites or suppliers, a family's, a supplier's, a lane's and a site's.
    ALL_MADE = "all_made"
    ALL_BOUGHT = "all_bought"
    FAMILY = "family"
    ORDER = "order"
    LANE = "lane"
    DISPATCH = "dispatch"


class State(StrEnum):
    """The other things that have a figure for each period."""

    #: Of a stock point: its closing stock, and what production takes from it.
    STOCK = "stock"
    USE = "use"
    #: What is missing from its Min stock.
    LOW = "low"
    #: Of an item: its stock at all sites together.
    ALL_STOCK = "all_stock"
    #: Of a purchase with price breaks: what it costs.
    SPEND = "spend"
    #: Of a sale: the demand that is not met, whether it is owed or lost.
    UNMET = "unmet"
    #: Of a facility.
    LOAD = "load"
    COUNT = "count"
    HIRES = "hires"
    LAYOFFS = "layoffs"
    STOPS = "stops"
    OVERTIME = "overtime"


class Key(NamedTuple):
    """One series of amounts, such as what is made of a product, or the stock of a material."""

    kind: FlowKind | State
    #: The item, recipe, May use line or facility.
    name: str
    #: These tell apart the keys of one kind and name: where it is, and its own row, such as `Oak from Acme`.
    site: str = ""
    party: str = ""

    @property
    def subject(self) -> str:
        """All that the user calls it."""
        name = self.party or self.name
        if not self.site:
            return name
        return f"{name} {'from' if self.kind in (FlowKind.SHIP, FlowKind.SERVE) else 'at'} {self.site}"

    def with_kind(self, kind: FlowKind | State) -> Key:
        """The key of another figure about the same thing."""
        return Key(kind, self.name, self.site, self.party)
