"""What each order line gets, and when. A pool's sales go to its lines by Priority, due date and the list's order."""

from __future__ import annotations

import heapq
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from gp_xl.model.basics.words import rounded
from gp_xl.model.flows.keys import FlowKind
from gp_xl.model.flows.network import Flow
from gp_xl.model.flows.queues import Waiting, lines_due
from gp_xl.model.problem.orders import Order, OrderBook

if TYPE_CHECKING:
    from gp_xl.model.results.quantities import Quantities

#: Less than this share of a pool's demand is what rounding leaves, and neither a delivery nor a debt.
_DUST = 1e-9


class Part(NamedTuple):
    """One delivery to a line."""

    period: int
    amount: float


class Delivery(NamedTuple):
    """All that one line gets."""

    order: Order
    parts: Sequence[Part]
    #: What it has not had by the end of the last period.
    short: float

    @property
    def on_time(self) -> float:
        """What it gets in its due period. For an overdue line that has passed."""
        if self.order.overdue or not self.parts or self.parts[0].period != self.order.period:
            return 0.0
        return self.parts[0].amount

    @property
    def complete_in(self) -> int | None:
        """The period of its last delivery; None if it is short."""
        if self.short:
            return None
        return self.parts[-1].period if self.parts else self.order.period

    @property
    def is_late(self) -> bool:
        """Whether it is completed, but after it was due."""
        order, parts, short = self
        return not short and (order.overdue or (bool(parts) and parts[-1].period != order.period))


def deliveries(quantities: Quantities) -> list[Delivery]:
    """For each firm line, in the list's order."""
    book = quantities.network.plant.orders
    if not book.has_firm_lines:
        return []
    found: dict[int, Delivery] = {}
    for sale in quantities.network.matching(FlowKind.SELL):
        if (sale.key.name, sale.key.party) in book.pools:
            found |= share_out(book, sale, quantities.amounts[sale.key])
    return [found[number] for number, line in enumerate(book.lines) if line.is_firm]


def share_out(book: OrderBook, sale: Flow, sold: Sequence[float]) -> dict[int, Delivery]:
    """By line number. Unless the sale may be late, a line waits only in its own period."""
    dust = _DUST * sum(map(sale.most.get, range(len(sold))))
    parts: dict[int, list[Part]] = {}
    owed: dict[int, float] = {}
    queue: list[Waiting] = []
    for period, amount in enumerate(sold):
        if not sale.may_be_late:
            queue = []
        for line in lines_due(book, sale, period):
            heapq.heappush(queue, line)
            if line.number is not None:
                parts[line.number] = []
                owed[line.number] = line.quantity
        for number, given, left in _serve(queue, amount, dust):
            if number is not None:
                parts[number].append(Part(period, given))
                owed[number] = left
    return {number: Delivery(book.lines[number], parts[number], owed[number]) for number in parts}


def _serve(queue: list[Waiting], amount: float, dust: float) -> list[tuple[int | None, float, float]]:
    """Take an amount's worth off the front of a queue. Returns each line's number, what it got and what it lacks."""
    served = []
    scale = amount
    while queue and (amount > dust or queue[0].quantity <= amount):
        line = heapq.heappop(queue)
        if line.quantity <= amount + dust:
            served.append((line.number, line.quantity, 0.0))
            amount = max(amount - line.quantity, 0.0)
        else:
            left = rounded(line.quantity - amount, 100 * scale)
            served.append((line.number, rounded(amount, 100 * scale), left))
            heapq.heappush(queue, line._replace(quantity=left))
            break
    return served
