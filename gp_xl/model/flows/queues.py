"""The order lines that wait behind each sale. A programme sees only their totals."""

from __future__ import annotations

from typing import NamedTuple

from gp_xl.model.flows.network import Flow
from gp_xl.model.problem.orders import OrderBook


class Waiting(NamedTuple):
    """A line in a queue. What is left of a period's forecast is a line too, with no number."""

    #: Lower is served first.
    rank: float
    number: int | None
    period: int
    quantity: float


def lines_due(book: OrderBook, sale: Flow, period: int) -> list[Waiting]:
    """Those of one sale and period, the first served first. They add up to its demand, even if that was edited."""
    left = sale.most.get(period)
    waiting = []
    for number in book.pools.get((sale.key.name, sale.key.party), {}).get(period, ()):
        quantity = min(book.lines[number].quantity, max(left, 0.0))
        waiting.append(Waiting(book.ranks[number], number, period, quantity))
        left -= quantity
    if left > 1e-9 * sale.most.get(period):
        waiting.append(Waiting(book.rank_of_forecast(period), None, period, left))
    return waiting
