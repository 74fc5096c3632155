"""What a plan's first period leaves to the next: from its figures alone, with no word of where that is typed."""

from __future__ import annotations

import math
from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.words import rounded
from gp_xl.model.flows.keys import FlowKind, Key
from gp_xl.model.flows.network import Flow, StockPoint
from gp_xl.model.problem.goals import Slot
from gp_xl.model.problem.measures import Kind, Measure, Term
from gp_xl.model.results.figures import Figures

#: The measures that are read at the end, so that no period uses up a part of them.
_AT_THE_END = (Kind.STOCK, Kind.BACKLOG, Kind.HEADCOUNT, Kind.BALANCE)


class Lot(NamedTuple):
    """Some stock, and for how many periods after the new first one it keeps. None is as long as any that is fresh."""

    amount: float
    life: float | None = None


class OnTheWay(NamedTuple):
    """What was started, ordered or sent in the first period, and the old plan's period in which it arrives."""

    flow: Flow
    point: Key
    period: int
    amount: float


class Served(NamedTuple):
    """What the first period does for an order line. What it neither gets nor is owed is lost."""

    got: float = 0.0
    owed: float = 0.0


class Carried:
    """Periods are counted as in the old plan."""

    def __init__(self, figures: Figures) -> None:
        self.figures = figures
        self.model = figures.model
        self.network = figures.network

    def stock(self, point: StockPoint) -> float:
        """A point's closing stock. It is below zero while an opening deficit is still to be made good."""
        if point.settled > 0:
            return rounded(point.opening_stock.get(0) + point.arriving.get(0))
        return rounded(self.figures.amounts[point.key][0]) if point.key in self.figures.amounts else 0.0

    def lots(self, point: StockPoint) -> list[Lot]:
        """The same by age. The oldest went first, so it is the youngest that is left."""
        left = self.stock(point)
        if left <= 0 or math.isinf(point.expiry(0)):
            return [Lot(left)]
        older: dict[float, float] = defaultdict(float)
        for life, amount in point.older_lots:
            older[life] += amount
        starts = (flow for flow in self.network.inflows[point.key] if flow.arrival(0) == 0)
        arrived = point.given(0) + sum(self.figures.amounts[flow.key][0] for flow in starts)
        lives = {point.expiry(0): arrived - sum(older.values()), **dict(sorted(older.items(), reverse=True))}
        lots = []
        for life, amount in lives.items():
            kept = rounded(min(left, amount), arrived)
            if kept > 0 and life > 0:
                lots.append(Lot(kept, life - 1))
                left -= kept
        return lots or [Lot(0.0)]

    @cached_property
    def on_the_way(self) -> list[OnTheWay]:
        """Purchases, work in progress and shipments alike."""
        found = []
        for flow in self.network.flows.values():
            if flow.gives is not None and flow.arrival(0) > 0 and (amount := self.figures.amounts[flow.key][0]) > 0:
                found.append(OnTheWay(flow, flow.gives, flow.arrival(0), rounded(amount)))
        return found

    @cached_property
    def served(self) -> dict[Cell | None, Served]:
        """By its cell, each firm line that is due in the first period."""
        sales = {(sale.key.name, sale.key.party): sale for sale in self.network.matching(FlowKind.SELL)}
        served = {}
        for order, parts, _ in (each for each in self.figures.deliveries if each.order.period == 0):
            got = sum(part.amount for part in parts if part.period == 0)
            owed = order.quantity - got if sales[order.product, order.sale].may_be_late else 0.0
            served[order.cell] = Served(got, rounded(owed, order.quantity))
        return served

    @cached_property
    def owed(self) -> dict[str, float]:
        """By product: all that is owed, be it to an order or of a forecast."""
        return {name: amounts[0] for name, amounts in self.figures.backlog.items() if amounts[0] > 0}

    def hired(self, facility: str) -> float:
        """Below zero for layoffs."""
        return float(round(self.figures.hired(facility, 0)))

    def stops(self, facility: str) -> float:
        """How many of its services are done."""
        return float(round(self.figures.quantities.stops.get(facility, [0.0])[0]))

    def balance(self, account: str) -> float:
        """Its closing balance."""
        return self.figures.balances(account)[0]

    def used_up(self, measure: Measure) -> float | None:
        """The first period's part of a measure over the whole horizon. None if that is no sum over the periods."""
        if measure.bottom is not None or any(term.kind is Kind.UTILISATION for term, _ in measure.terms):
            return None
        return self.figures.value(Measure(tuple((term, by) for term, by in measure.terms if self._adds_up(term))), 0)

    def _adds_up(self, term: Term) -> bool:
        """A goal's deviation does only if the goal is set for each period."""
        if term.kind in (Kind.UNDER, Kind.OVER):
            return Slot(term.name, 0) in self.model.slots(self.model.goals[term.name])
        return term.kind not in _AT_THE_END
