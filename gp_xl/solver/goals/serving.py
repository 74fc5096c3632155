"""The tie-breaks that share out what the goals leave open: by Priority, and then by due date and the list's order."""

from __future__ import annotations

from collections.abc import Sequence

from gp_xl.model.flows.keys import FlowKind
from gp_xl.model.flows.network import Flow
from gp_xl.model.flows.queues import Waiting, lines_due
from gp_xl.solver.lp.linear import Linear, Terms
from gp_xl.solver.lp.programme import INF, Name
from gp_xl.solver.plant.rows import PlantRows

#: How much more the first line in the queue weighs than the last.
_STEEPNESS = 1e3
#: Lines times periods, up to which each line is weighed by itself. Beyond it, a pool weighs as its first line does.
_FEW = 2_000


def unmet_by_priority(rows: PlantRows) -> dict[float, Terms]:
    """For each Priority that tells sales apart, the first first: all that they lose, or owe at each period's end."""
    totals: dict[float, Linear] = {}
    for sale in rows.network.matching(FlowKind.SELL):
        if sale.priority is not None:
            for period in rows.horizon:
                totals.setdefault(sale.priority, Linear()).include(rows.unmet(sale, period))
    return {priority: totals[priority].terms for priority in sorted(totals)}


def unmet_by_seniority(rows: PlantRows) -> Terms:
    """All that is lost or owed, with each line weighing more than any behind it in the queue."""
    book = rows.network.plant.orders
    if not book.has_firm_lines:
        return {}
    sales = [sale for sale in rows.network.matching(FlowKind.SELL) if (sale.key.name, sale.key.party) in book.pools]
    by_line = len(sales) > 1 and len(book.lines) * len(rows.horizon) <= _FEW
    if not by_line and unmet_by_seniority in rows.totals:
        return rows.totals[unmet_by_seniority].terms
    total = Linear()
    for sale in sales:
        if by_line:
            _weigh_lines(rows, sale, total)
        else:
            _weigh_pool(rows, sale, total)
    if not by_line:
        rows.totals[unmet_by_seniority] = total  # It has added no row, so it serves for every programme of the plant.
    return total.terms


def _weight(rows: PlantRows, rank: float) -> float:
    """From 1 for the first line down to 1 / _STEEPNESS."""
    return float(_STEEPNESS ** (-rank / len(rows.network.plant.orders.lines)))


def _weigh_pool(rows: PlantRows, sale: Flow, total: Linear) -> None:
    """In each period, by the first of the lines that last fell due."""
    book = rows.network.plant.orders
    pool = book.pools[sale.key.name, sale.key.party]
    weight = 0.0
    for period in rows.horizon:
        if period in pool:
            weight = _weight(rows, book.ranks[pool[period][0]])
        elif not sale.may_be_late:
            continue
        total.include(rows.unmet(sale, period), weight)


def _weigh_lines(rows: PlantRows, sale: Flow, total: Linear) -> None:
    """In each period, by all the lines that may be waiting then."""
    waiting: list[Waiting] = []
    for period in rows.horizon:
        due = lines_due(rows.network.plant.orders, sale, period)
        waiting = sorted(waiting + due) if sale.may_be_late else due
        if len(waiting) == 1:
            total.include(rows.unmet(sale, period), _weight(rows, waiting[0].rank))
        elif waiting:
            total.add(unmet_lines(rows, sale, period, waiting))


def unmet_lines(rows: PlantRows, sale: Flow, period: int, waiting: Sequence[Waiting]) -> Terms:
    """unmet[f,t] <= sum of lacking[l,t] over its lines l, each at most that line's quantity

    Returns their weights. The first line has no bound, so that this row can never rule a plan out.
    """
    name = Name("unmet_lines", sale.key.subject, period)
    unmet = rows.unmet(sale, period)
    weights = {}
    for line in waiting:
        lacking = rows.programme.column(name.within("lacking"), upper=INF if line is waiting[0] else line.quantity)
        weights[lacking] = _weight(rows, line.rank)
        unmet.put(lacking, -1.0)
    rows.programme.row(name, unmet.terms, upper=-unmet.constant)
    return weights
