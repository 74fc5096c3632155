"""How many orders are on time, late or short. An order is as bad as its worst line."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from gp_xl.model.results.deliveries import Delivery


class Punctuality(NamedTuple):
    """A line with no order number is an order by itself."""

    orders: int
    late: int
    short: int

    @property
    def on_time(self) -> int:
        """Those that get all of every line in its due period."""
        return self.orders - self.late - self.short

    @classmethod
    def of(cls, deliveries: Sequence[Delivery]) -> Punctuality:
        """Two customers may use one number."""
        orders: set[object] = set()
        late = set()
        short = set()
        for place, delivery in enumerate(deliveries):
            line = delivery.order
            order = (line.number, line.customer) if line.number else place
            orders.add(order)
            if delivery.short:
                short.add(order)
            elif delivery.is_late:
                late.add(order)
        return cls(len(orders), len(late - short), len(short))
