"""The first period's demand is delivered, lost or still owed."""

from __future__ import annotations

from collections import defaultdict

from gp_xl.cells.entries import Entry
from gp_xl.jobs.editing.sheet import takes_lines
from gp_xl.jobs.rolling.by_period import set_in_period
from gp_xl.jobs.rolling.carried import Carried, Served
from gp_xl.jobs.rolling.draft import Draft
from gp_xl.jobs.rolling.lines import add_line, keep_meaning_of_blanks, settle
from gp_xl.model.basics.words import amount, listing, rounded
from gp_xl.model.flows.keys import FlowKind
from gp_xl.model.format.columns import ORDERS
from gp_xl.reading.lists.placing import Placed, Placing, names_a_period
from gp_xl.reading.lists.vocabulary import PERIOD


def carry_orders(draft: Draft, carried: Carried, as_past_due: bool) -> None:
    """A line that is still owed keeps its date, and so is overdue. With `as_past_due`, it says that instead."""
    plan = draft.plan
    for placing in plan.lists("orders", "forecast"):
        layout = placing.lines.layout
        for placed in (each for each in placing.placed if each.period == 0):
            line, scale = placed.line, placed.addend.scale
            if placing.is_firm:
                got, owed = carried.served.get(line.cell, Served())
                settle(draft, layout, line, got / scale, owed / scale, f"{line.item} order")
                if as_past_due and owed and takes_lines(layout):
                    draft.put(line.cell._replace(column=layout.number(PERIOD)), "Past due", f"{line.item} order, due")
            elif not names_a_period(placing.mentions[line.when]):
                draft.put_number(line.cell, 0.0, f"{line.item} forecast that was past due")
        keep_meaning_of_blanks(draft, placing.lines)
    _carry_the_rest(draft, carried)
    _tell_of_lost_orders(draft, carried)


def _carry_the_rest(draft: Draft, carried: Carried) -> None:
    """What is owed comes on top of the next period's forecast, of which an overdue order would else be a part."""
    plan = draft.plan
    totals: dict[tuple[str, str], float] = defaultdict(float)
    forecasts: dict[str, list[tuple[Placing, Placed]]] = defaultdict(list)
    for placing in plan.lists("orders", "forecast"):
        role = placing.lines.layout.role
        for placed in (each for each in placing.placed if each.period <= 1):
            if placed.period == 1:
                totals[role, placed.line.item] += placed.amount
            elif placing.is_firm:
                totals[role, placed.line.item] += carried.served.get(placed.line.cell, Served()).owed
            if role == "forecast":
                forecasts[placed.line.item].append((placing, placed))
    listed = {name for placing in plan.lists("orders", "forecast") for name in placing.lines.named}
    for name, owed in carried.owed.items():
        wanted = plan.model.plant.products[name].demand.get(1) + owed
        if max(totals["orders", name], totals["forecast", name]) >= wanted * (1 - 1e-9):
            continue
        if name not in listed:
            set_in_period(draft, name, "Demand", 1, wanted)
        elif not _raise_forecast(draft, carried, name, wanted - totals["forecast", name], forecasts[name]):
            add_line(draft, (ORDERS,), name, 1, rounded(wanted - totals["orders", name]), "", f"{name} owed")
            draft.notes.append(f"The forecast cannot hold what is owed of {name}, so that is now a line of Orders.")


def _raise_forecast(
    draft: Draft, carried: Carried, name: str, more: float, lines: list[tuple[Placing, Placed]]
) -> bool:
    """Returns whether it could. A forecast by customer or site is raised for whoever is owed."""
    orders = carried.model.plant.orders.lines
    sales = {order.cell: order.sale for order in orders if order.product == name and not order.is_firm}
    if not sales:
        return _raise_by(draft, name, more, lines)
    owing = (sale for sale in carried.network.matching(FlowKind.SELL, name) if sale.may_be_late)
    return all(
        _raise_by(draft, name, owed, [each for each in lines if sales.get(each[1].line.cell) == sale.key.party])
        for sale in owing
        if (owed := carried.figures.owed[sale.key][0]) > 0
    )


def _raise_by(draft: Draft, name: str, more: float, lines: list[tuple[Placing, Placed]]) -> bool:
    """In the next period's figure; else in its empty cell of a grid; else on a copy of a line, dated then."""
    what = f"{name} forecast, with what is owed"
    plan = draft.plan
    for _, placed in lines:
        if placed.period == 1 and placed.addend.cell is not None:
            draft.put_number(placed.line.cell, placed.line.typed + more / placed.addend.scale, what)
            return True
    for placing, placed in lines:
        layout, line = placing.lines.layout, placed.line
        if placing.lines.heads_periods and (column := plan.period_columns(placing).get(1)):
            draft.put_number(line.cell._replace(column=column), more / placed.addend.scale, what)
            return True
        if takes_lines(layout) and placed.addend.cell is not None and not placing.is_firm:
            words = (each.number for each in layout.profiles if each in layout.meanings)
            cells: dict[int, Entry] = {n: v for n in words if isinstance(v := line.row.cells.get(n), str | float)}
            cells[layout.number(PERIOD)] = plan.when(1, layout.one(PERIOD))
            draft.append(layout.frame, {**cells, line.cell.column: rounded(more / placed.addend.scale)}, what)
            return True
    return False


def _tell_of_lost_orders(draft: Draft, carried: Carried) -> None:
    """With no Late cost a line cannot wait, and it must not leave the list unremarked."""
    lost = []
    for order in (each for each in carried.model.plant.orders.lines if each.cell in carried.served):
        short = rounded(order.quantity - sum(carried.served[order.cell]), 100 * order.quantity)
        if short > 0:
            lost.append(f"{amount(short)} {order.product} of {order.number or order.customer or order.cell}")
    if lost:
        draft.notes.append(f"With no Late cost, what was not delivered is lost, and is struck off: {listing(lost)}.")
