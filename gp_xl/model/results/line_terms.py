"""The terms for a customer or an order that no goal or limit names, as the API and the worksheet functions may ask.

Its lines are pooled with others, so no flow is its own, and its figures come from what each line gets.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping

from gp_xl.model.basics.words import key
from gp_xl.model.flows.keys import FlowKind
from gp_xl.model.flows.network import Flow
from gp_xl.model.problem.measures import Kind, Term
from gp_xl.model.results.deliveries import Delivery, share_out
from gp_xl.model.results.quantities import Quantities


def _sold(sale: Flow, line: Delivery, period: int) -> float:
    """What a line gets in a period."""
    return sum(part.amount for part in line.parts if part.period == period)


def _lacking(line: Delivery, period: int) -> float:
    """What is due by a period's end, and has not come."""
    later = sum(part.amount for part in line.parts if part.period > period)
    return line.short + later if period >= line.order.period else 0.0


def _owed(sale: Flow, line: Delivery, period: int) -> float:
    """Demand that is lost is not owed."""
    return _lacking(line, period) if sale.may_be_late else 0.0


def _lost(sale: Flow, line: Delivery, period: int) -> float:
    """What may be late is lost only at the end of the last period."""
    return line.short if period == (len(sale.most.values) - 1 if sale.may_be_late else line.order.period) else 0.0


_FIGURES: Mapping[Kind, Callable[[Flow, Delivery, int], float]] = {
    Kind.SOLD: _sold,
    Kind.REVENUE: lambda sale, line, period: sale.price.get(period) * _sold(sale, line, period),
    Kind.SHORTFALL: _lost,
    Kind.BACKLOG: _owed,
    Kind.LATENESS: _owed,
}


def is_pooled(quantities: Quantities, term: Term) -> bool:
    """Whether a term names a customer or an order that has no sale of its own."""
    if not term.party or term.kind not in _FIGURES:
        return False
    return not any(term.party in sale.parties for sale in quantities.network.matching(FlowKind.SELL))


def pooled_parts(quantities: Quantities, term: Term, span: range) -> Iterator[float]:
    """One for each of its lines in each period; for Backlog, only in the last."""
    book = quantities.network.plant.orders
    periods = span[-1:] if term.kind is Kind.BACKLOG else span
    for sale in quantities.network.counted(FlowKind.SELL, term._replace(party="")):
        if (sale.key.name, sale.key.party) not in book.pools:
            continue
        for line in share_out(book, sale, quantities.amounts[sale.key]).values():
            if term.party in (key(line.order.customer), key(line.order.number)):
                yield from (_FIGURES[term.kind](sale, line, period) for period in periods)
