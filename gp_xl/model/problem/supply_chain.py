"""What lies beyond one plant's walls: suppliers and their prices, and the sites and the lanes between them."""

from __future__ import annotations

from dataclasses import dataclass

from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.series import BLANK, Series


@dataclass(frozen=True)
class Supplier:
    """What holds for all of a supplier's items."""

    name: str
    cell: Cell | None = None
    order_cost: Series = BLANK


@dataclass(frozen=True)
class Offer:
    """A row of Suppliers: one price for one item. The first of an item's prices also has the terms of them all."""

    name: str
    supplier: str
    item: str
    #: The name of that first row.
    terms: str
    cell: Cell | None = None
    #: Where it delivers; empty for any site that has a facility.
    site: str = ""
    #: In a period in which it is blank, this price does not hold.
    cost: Series = BLANK
    from_quantity: Series = BLANK
    #: Whether a price is only for the units beyond its From quantity, and not for all.
    is_extra: bool = False
    available: Series = BLANK
    min_order: Series = BLANK
    batch_size: Series = BLANK
    lead_time: Series = BLANK


@dataclass(frozen=True)
class Site:
    """A row of Sites. Its figures are for all that leaves it."""

    name: str
    cell: Cell | None = None
    capacity: Series = BLANK
    fixed_cost: Series = BLANK


@dataclass(frozen=True)
class Lane:
    """A row of Lanes. With no item it is the lane as a whole."""

    name: str
    source: str
    destination: str
    item: str = ""
    cell: Cell | None = None
    cost: Series = BLANK
    lead_time: Series = BLANK
    capacity: Series = BLANK
    fixed_cost: Series = BLANK


@dataclass(frozen=True)
class Holding:
    """What the Stock and Receipts lists say of one item at one site."""

    name: str
    item: str
    site: str
    cell: Cell | None = None
    opening_stock: Series = BLANK
    arriving: Series = BLANK
    min_stock: Series = BLANK
    max_stock: Series = BLANK
