"""Each flow's columns, and the rows that concern one flow alone: its lots, its supply and its demand."""

from __future__ import annotations

from collections.abc import Sequence

from gp_xl.model.flows.keys import FlowKind, Key, State
from gp_xl.model.flows.network import Flow
from gp_xl.solver.lp.linear import Linear
from gp_xl.solver.lp.programme import INF, Name, Position, Side
from gp_xl.solver.plant.breaks import add_price_breaks
from gp_xl.solver.plant.registry import Columns
from gp_xl.solver.plant.rows import PlantRows, name_of
from gp_xl.solver.plant.setups import lot_setup


def add_flows(rows: PlantRows, spell_out: bool) -> None:
    """Enter every flow. With `spell_out`, all unmet demand has columns, so each Demand cell stands in one row alone."""
    network = rows.network
    for key, flow in network.flows.items():
        if key in rows.sharing.multiples or key in network.bought_as_needed or flow.total_of:
            continue
        if flow.may_be_late or (spell_out and key.kind is FlowKind.SELL):
            _add_columns(rows, flow, capped=False)
            demand_balance(rows, flow)
        else:
            _add_columns(rows, flow, capped=True)
    for key, multiple in rows.sharing.multiples.items():
        rows.registry.enter(key, Columns(rows.registry.columns(multiple.of), multiple.times))
    for key, point in network.bought_as_needed.items():
        rows.registry.enter(key, rows.taken(point))
        supply_limit(rows, network.flows[key])
    _add_sums(rows)
    _note_alternatives(rows)


def _note_alternatives(rows: PlantRows) -> None:
    """The lanes into each point from which nothing is sent on, for sifting."""
    network = rows.network
    for point, inflows in network.inflows.items():
        lanes = [flow for flow in inflows if flow.key.kind is FlowKind.SHIP]
        if len(lanes) > 1 and not any(flow.key.kind is FlowKind.SHIP for flow, _ in network.outflows[point]):
            lanes.sort(key=lambda lane: sum(filter(None, lane.cost.values)))
            rows.programme.alternatives.append([rows.registry.shared(lane.key).columns for lane in lanes])


def _add_sums(rows: PlantRows) -> None:
    """The totals of flows, and the flows that are split into price bands or among machines."""
    for flow in rows.network.flows.values():
        if flow.total_of:
            _add_total(rows, flow)
        if flow.prices is not None:
            add_price_breaks(rows, flow)
        for step in flow.steps:
            if len(step) > 1:
                step_routes(rows, flow, step)


def _add_total(rows: PlantRows, flow: Flow) -> None:
    """A column for each period that is the sum of other flows, held to this one's bounds and lot rule."""
    columns = []
    for period, total in enumerate(rows.totals_of(flow.total_of)):
        column = rows.programme.definition(name_of(flow.key, period), total, lower=0.0)
        _bound(rows, flow, period, column, capped=True)
        lot_setup(rows, flow, period, column)
        columns.append(column)
    rows.registry.enter(flow.key, Columns(columns))


def step_routes(rows: PlantRows, making: Flow, routes: Sequence[Key]) -> None:
    """sum of x[j,t] over the routes j of one step = x[f,t]"""
    for period in rows.horizon:
        total = rows.total(routes, period)
        rows.registry.add(total, making.key, period, -1.0)
        rows.programme.equation(Name("step_routes", routes[0].subject, period), total.terms)


def _add_columns(rows: PlantRows, flow: Flow, capped: bool) -> None:
    """A column for each period, held to the flow's lot rule and lead time."""
    columns = rows.new_columns(flow.key, flow.lot.whole)
    if flow.least.given or (capped and flow.most.given):
        for period, column in enumerate(columns):
            _bound(rows, flow, period, column, capped)
    rows.registry.enter(flow.key, Columns(columns))
    if flow.lot.given or flow.lead_time.given:
        so_far = None
        for period, column in enumerate(columns):
            so_far = whole_batches(rows, flow, period, column, so_far)
            arrive_in_time(rows, flow, period, column)
            lot_setup(rows, flow, period, column)


def _bound(rows: PlantRows, flow: Flow, period: int, column: int, capped: bool) -> None:
    """least <= amount <= most. A least is waived where nothing could arrive in time."""
    programme = rows.programme
    least = flow.least.get(period)
    if least and flow.arrival(period) not in rows.horizon:
        least = 0.0
    most = flow.most.get(period, INF) if capped else INF
    programme.lower[column] = least
    programme.upper[column] = most
    if least > 0:
        programme.tag_column(column, Side.LOWER, flow.least.cell(period))
    if most < INF:
        programme.tag_column(column, Side.UPPER, flow.most.cell(period))
        if flow.key.kind in (FlowKind.BUY, FlowKind.ALL_BOUGHT):
            rows.supplies[flow.key, period] = Position(False, column)


def whole_batches(rows: PlantRows, flow: Flow, period: int, amount: int, before: int | None) -> int | None:
    """x[f,t] = batch[f,t] * (batches[f,t] - batches[f,t-1]), with batches whole

    Returns the column that counts the batches so far. A branch on one period's own would only move a batch to the next.
    """
    size = flow.lot.batch.get(period)
    if not size:
        return before
    name = name_of(flow.key, period)
    batches = rows.programme.column(name.within("batches"), whole=True)
    terms = {amount: 1.0, batches: -size}
    if before is not None:
        terms[before] = size
    rows.programme.equation(name.within("whole_batches"), terms)
    return batches


def arrive_in_time(rows: PlantRows, flow: Flow, period: int, amount: int) -> None:
    """x[f,t] <= 0, where t + lead[f,t] is past the last period"""
    if flow.arrival(period) not in rows.horizon:
        rows.programme.row(name_of(flow.key, period).within("arrive_in_time"), {amount: 1.0}, upper=0)


def supply_limit(rows: PlantRows, purchase: Flow) -> None:
    """issues[p,t] <= most[f,t]

    For a purchase that is just what leaves its point, and so has no column to bound.
    """
    for period, most in enumerate(purchase.most.values):
        if most is not None:
            bought = rows.registry.amount(purchase.key, period)
            row = rows.programme.row(Name("supply_limit", purchase.key.subject, period), bought.terms, upper=most)
            rows.programme.tag_row(row, Side.UPPER, purchase.most.cell(period))
            rows.supplies[purchase.key, period] = Position(True, row)


def demand_balance(rows: PlantRows, sale: Flow) -> None:
    """x[f,t] + unmet[f,t] = most[f,t] + unmet[f,t-1]

    The last term is there only if the sale may be late.
    """
    programme = rows.programme
    key = sale.key.with_kind(State.UNMET)
    unmet: list[Linear] = rows.empty()
    for period, sold in enumerate(rows.registry.columns(sale.key)):
        if sale.most.at(period) is None and not sale.may_be_late:
            continue
        unmet[period].put(programme.column(name_of(key, period)), 1.0)
        total = Linear({sold: 1.0})
        total.include(unmet[period])
        if sale.may_be_late and period > 0:
            total.include(unmet[period - 1], -1.0)
        row = programme.equation(Name("demand_balance", sale.key.subject, period), total.terms, sale.most.get(period))
        programme.tag_row(row, Side.BOTH, sale.most.cell(period))
    rows.registry.enter(key, unmet)
