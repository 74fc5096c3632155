"""Each stock point from period to period: its balance, its bounds and its shelf life."""

from __future__ import annotations

from collections.abc import Sequence

from gp_xl.model.flows.keys import FlowKind, State
from gp_xl.model.flows.network import StockPoint
from gp_xl.solver.lp.linear import Linear
from gp_xl.solver.lp.programme import INF, Name, Pair, Side
from gp_xl.solver.plant.inflation import Fiction
from gp_xl.solver.plant.registry import Columns
from gp_xl.solver.plant.rows import PlantRows, name_of
from gp_xl.solver.plant.setups import use_setup


def add_stock_points(rows: PlantRows) -> None:
    """Balance every point, but those that balance by themselves."""
    self_balancing = rows.sharing.folded | set(rows.network.bought_as_needed.values())
    for point in rows.network.points.values():
        is_bought = any(flow.key.kind is FlowKind.BUY for flow in rows.network.inflows[point.key])
        if point.min_use.given or (is_bought and point.key not in self_balancing):
            _add_use(rows, point)
        if point.stocked:
            _add_closing_stock(rows, point)
        if point.key not in self_balancing:
            _add_balances(rows, point)
    for total in rows.network.totals.values():
        _add_closing_stock(rows, total)
        stock_in_all(rows, total)


def stock_in_all(rows: PlantRows, total: StockPoint) -> None:
    """sum of stock[p,t] over an item's sites = all_stock[i,t], which has the item's own bounds"""
    for period, column in enumerate(rows.registry.columns(total.key)):
        terms = {**rows.total(total.total_of, period).terms, column: -1.0}
        rows.programme.equation(Name("stock_in_all", total.key.subject, period), terms)


def _add_use(rows: PlantRows, point: StockPoint) -> None:
    """Columns for what production takes, which a Min use switches and from which a Min order's bound is found."""
    key = point.key.with_kind(State.USE)
    columns = []
    for period, total in enumerate(rows.use(point.key)):
        columns.append(rows.programme.definition(name_of(key, period), total, lower=0.0))
        use_setup(rows, point, period, columns[-1])
    rows.registry.enter(key, Columns(columns))


def _add_closing_stock(rows: PlantRows, point: StockPoint) -> None:
    """0 <= stock[p,t] <= max_stock[p,t]"""
    columns = []
    lows = rows.empty()
    for period in rows.horizon:
        name = name_of(point.key, period)
        columns.append(rows.programme.capped(name, point.max_stock.at(period), point.max_stock.cell(period)))
        least_stock(rows, point, period, columns[-1])
        if point.may_be_low(period):
            lows[period].put(low_stock(rows, point, period, columns[-1]), 1.0)
    rows.registry.enter(point.key, Columns(columns))
    if point.low_stock_cost.given and point.min_stock.given:
        rows.registry.enter(point.key.with_kind(State.LOW), lows)


def _add_balances(rows: PlantRows, point: StockPoint) -> None:
    """The rows of one point, in every period."""
    arrivals = _arrivals(rows, point)
    departures = rows.issues(point.key)
    for flow, rates in rows.network.outflows[point.key]:
        if flow.key.kind is FlowKind.WASTE:
            rows.registry.add_each(departures, flow.key, rates)
    if not point.shelf_life.given:
        for period in rows.horizon:
            row = stock_balance(rows, point, period, arrivals[period], departures[period], point.given(period))
            _tag_given(rows, point, period, row)
        return
    fresh = [fresh_arrivals(rows, point, period, arrivals[period]) for period in rows.horizon]
    for period in rows.horizon:
        stock_balance(rows, point, period, Linear({fresh[period]: 1.0}), departures[period], given=0.0)
        shelf_life(rows, point, period, fresh)
        if Fiction.WASTE in rows.tempting and not _may_be_disposed_of(rows, point, period):
            _waste_only_what_expires(rows, point, period, fresh)


def _may_be_disposed_of(rows: PlantRows, point: StockPoint, period: int) -> bool:
    """Whether any amount may be thrown away, as it has a Disposal cost."""
    return rows.network.flows[point.key.with_kind(FlowKind.WASTE)].cost.at(period) is not None


def _arrivals(rows: PlantRows, point: StockPoint) -> list[Linear]:
    """What flows bring to a point in each period, after their lead times."""
    arrivals = rows.empty()
    ones = [1.0] * len(arrivals)
    for flow in rows.network.inflows[point.key]:
        if not flow.lead_time.given:
            rows.registry.add_each(arrivals, flow.key, ones)
            continue
        for start in rows.horizon:
            arrival = flow.arrival(start)
            if arrival in rows.horizon:
                rows.registry.add(arrivals[arrival], flow.key, start)
    return arrivals


def _tag_given(rows: PlantRows, point: StockPoint, period: int, row: int) -> None:
    """Record the cells that make up a row's `given`."""
    if period < point.settled:
        return
    is_settled_here = period == point.settled
    for arrival in range(0 if is_settled_here else period, period + 1):
        if point.arriving.get(arrival):
            rows.programme.tag_row(row, Side.BOTH, point.arriving.cell(arrival))
    if is_settled_here and point.opening_stock.get(0):
        rows.programme.tag_row(row, Side.BOTH, point.opening_stock.cell(0))


def stock_balance(
    rows: PlantRows, point: StockPoint, period: int, arrivals: Linear, departures: Linear, given: float
) -> int:
    """stock[p,t-1] + given[p,t] + arrivals[p,t] = issues[p,t] + waste[p,t] + stock[p,t]"""
    total = departures.copy()
    total.include(arrivals, -1.0)
    if point.stocked:
        stock = rows.registry.columns(point.key)
        total.put(stock[period], 1.0)
        if period > 0:
            total.put(stock[period - 1], -1.0)
    return rows.programme.equation(Name("stock_balance", point.key.subject, period), total.terms, given)


def least_stock(rows: PlantRows, point: StockPoint, period: int, stock: int) -> None:
    """stock[p,t] >= min_stock[p,t], and in the last period stock[p,t] >= final_stock[p]"""
    floors = {} if point.may_be_low(period) else {"min": point.min_stock}
    if period == rows.horizon[-1]:
        floors["final"] = point.final_stock
    for word, floor in floors.items():
        if floor.get(period):
            name = Name("least_stock", f"{word} {point.key.subject}", period)
            row = rows.programme.row(name, {stock: 1.0}, lower=floor.get(period))
            rows.programme.tag_row(row, Side.LOWER, floor.cell(period))


def low_stock(rows: PlantRows, point: StockPoint, period: int, stock: int) -> int:
    """stock[p,t] + low[p,t] >= min_stock[p,t], in place of least_stock

    Returns the column of what is missing. Where more of that could pay, it is held to exactly what is.
    """
    programme = rows.programme
    name = Name("low_stock", point.key.subject, period)
    least = point.min_stock.get(period)
    low = programme.column(name_of(point.key.with_kind(State.LOW), period))
    if Fiction.LOW_STOCK in rows.tempting:
        above = programme.column(name.within("above"))
        row = programme.equation(name, {stock: 1.0, low: 1.0, above: -1.0}, least)
        programme.pairs.append(Pair(stock, up=above, down=low, mark=least))
    else:
        row = programme.row(name, {stock: 1.0, low: 1.0}, lower=least)
    programme.tag_row(row, Side.LOWER, point.min_stock.cell(period))
    return low


def fresh_arrivals(rows: PlantRows, point: StockPoint, period: int, arrivals: Linear) -> int:
    """fresh[p,t] = given[p,t] + arrivals[p,t]

    At a point with a shelf life, this column stands for the two in the balance. So `given` is in one row alone.
    """
    fresh = rows.programme.column(Name("fresh", point.key.subject, period))
    total = Linear({fresh: 1.0})
    total.include(arrivals, -1.0)
    row = rows.programme.equation(Name("fresh_arrivals", point.key.subject, period), total.terms, point.given(period))
    _tag_given(rows, point, period, row)
    return fresh


def _unexpired(point: StockPoint, first: int, period: int, fresh: Sequence[int]) -> dict[int, float]:
    """Less what has arrived from the period `first` on, and is still good after this period."""
    return {fresh[arrival]: -1.0 for arrival in range(first, period + 1) if point.expiry(arrival) > period}


def shelf_life(rows: PlantRows, point: StockPoint, period: int, fresh: Sequence[int]) -> None:
    """stock[p,t] <= stock[p,s-1] + sum of fresh[p,a] over a = s..t that have not expired by t

    It holds for s = 0, as the oldest goes first. Where shelf lives vary, it also holds for each s that has expired
    before s - 1 has: a later arrival that expires sooner cannot stand in for an earlier one that has been used.
    Opening stock whose Life left has run out is taken off fresh[p,0].
    """
    stock = rows.registry.columns(point.key)
    expired = [arrival for arrival in range(period + 1) if point.expiry(arrival) <= period]
    overtaking = [arrival for arrival in expired if arrival > 0 and point.expiry(arrival - 1) > period]
    for first in (0, *overtaking):
        terms = {stock[period]: 1.0, **_unexpired(point, first, period, fresh)}
        if first > 0:
            terms[stock[first - 1]] = -1.0
        # Before anything has expired the row is free. It is there so that a longer life changes no row's number.
        name = Name("shelf_life", point.key.subject, period)
        lapsed = 0.0 if first else point.lapsed(period)
        row = rows.programme.row(name, terms, upper=0.0 - lapsed if expired or lapsed else INF)
        rows.programme.tag_row(row, Side.UPPER, point.shelf_life.cell(expired[-1] if expired else period))


def _waste_only_what_expires(rows: PlantRows, point: StockPoint, period: int, fresh: Sequence[int]) -> None:
    """waste[p,t] = max(0, stock[p,t] + waste[p,t] - what has not expired)"""
    programme = rows.programme
    waste = rows.registry.columns(point.key.with_kind(FlowKind.WASTE))[period]
    lapses = any(lot.life == period for lot in point.older_lots)
    if not lapses and not any(point.expiry(arrival) == period for arrival in range(period + 1)):
        programme.upper[waste] = 0.0
        return
    stock = rows.registry.columns(point.key)[period]
    name = Name("expired", point.key.subject, period)
    terms = {stock: 1.0, waste: 1.0, **_unexpired(point, 0, period, fresh)}
    expired = programme.definition(name, Linear(terms, point.lapsed(period)))
    programme.pairs.append(programme.split(expired, up=waste, down=programme.column(name.within("below"))))
