"""Who wants what: the open lines of Orders, the pools in which a programme sees them, and the Agreed plan."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.series import BLANK, Series


class Order(NamedTuple):
    """An open line, in its product's own unit. One that is overdue is due in the first period."""

    product: str
    period: int
    quantity: float
    cell: Cell | None = None
    number: str = ""
    customer: str = ""
    site: str = ""
    #: Each of these outranks the product's own; None is blank.
    price: float | None = None
    late_cost: float | None = None
    priority: float | None = None
    #: Tells apart the due dates within one period: the lower, the sooner.
    day: int = 0
    overdue: bool = False
    #: False for a line of a forecast, which nobody is waiting for.
    is_firm: bool = True
    #: The `Sale` that it is pooled in; empty if its product's demand is all one pool.
    sale: str = ""
    #: The columns of its list that hold a price, a late cost and a Priority; 0 for one that the list lacks.
    columns: tuple[int, int, int] = (0, 0, 0)

    def cell_of(self, figure: str) -> Cell | None:
        """Where its `price`, `late_cost` or `priority` is typed, or would be."""
        column = self.columns[("price", "late_cost", "priority").index(figure)]
        return self.cell._replace(column=column, nth=0) if self.cell and column else None

    @property
    def seniority(self) -> tuple[float, int, bool, int]:
        """Lower is served first: by Priority, with a blank last, and then by due date."""
        return (math.inf if self.priority is None else self.priority), self.period, not self.overdue, self.day


@dataclass(frozen=True)
class OrderBook:
    """The lines in the list's order. It is shared by a model's what-if copies, so its sorting is done once."""

    lines: tuple[Order, ...] = ()
    #: The customers and order numbers that a measure may name, even those with nothing open.
    parties: frozenset[str] = field(default=frozenset(), compare=False)

    @cached_property
    def ranks(self) -> list[int]:
        """Each line's place in the queue, from 0. Among equals, the list's order decides."""
        ranks = [0] * len(self.lines)
        for rank, number in enumerate(sorted(range(len(self.lines)), key=lambda each: self.lines[each].seniority)):
            ranks[number] = rank
        return ranks

    @cached_property
    def pools(self) -> Mapping[tuple[str, str], Mapping[int, list[int]]]:
        """By product and sale, and then by due period: the lines' numbers, the first served first."""
        pools: dict[tuple[str, str], dict[int, list[int]]] = {}
        for number in sorted(range(len(self.lines)), key=self.ranks.__getitem__):
            line = self.lines[number]
            pools.setdefault((line.product, line.sale), {}).setdefault(line.period, []).append(number)
        return pools

    def rank_of_forecast(self, period: int) -> float:
        """The rest of a forecast has no Priority, and comes after the lines that are due in its period."""
        return bisect_left(self._seniorities, (math.inf, period + 1)) - 1 / (period + 2)

    @cached_property
    def _seniorities(self) -> list[tuple[float, int, bool, int]]:
        """The whole queue's."""
        return sorted(line.seniority for line in self.lines)

    @cached_property
    def has_firm_lines(self) -> bool:
        """Whether anyone is waiting for a delivery."""
        return any(line.is_firm for line in self.lines)


@dataclass(frozen=True)
class Sale:
    """The part of a product's demand that a price, a cost, a Priority, a site or a measure tells from the rest.

    A product that has any has all its demand in them. A blank price or late cost is the product's own.
    """

    name: str
    product: str
    cell: Cell | None = None
    demand: Series = BLANK
    price: Series = BLANK
    late_cost: Series = BLANK
    #: The keys of the customer and the order number, of those that a measure names.
    parties: frozenset[str] = frozenset()
    priority: float | None = None
    site: str = ""


@dataclass(frozen=True)
class Agreed:
    """What the Agreed plan says of one item. A period that it does not speak for has None."""

    name: str
    cell: Cell | None = None
    make: Series = BLANK
    buy: Series = BLANK
