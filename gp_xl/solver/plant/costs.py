"""The measure Cost, as a sum of columns. model/results/costs.py works out the same from a plan."""

from __future__ import annotations

from collections.abc import Iterator

from gp_xl.model.basics.series import Series
from gp_xl.model.flows.keys import Key, State
from gp_xl.solver.lp.linear import Linear
from gp_xl.solver.plant.rows import PlantRows


def period_costs(rows: PlantRows) -> list[Linear]:
    """Each period's Cost: every amount that has a price, and every setup."""
    totals = rows.empty()
    for key, prices in _prices(rows):
        if any(prices.values):
            rows.registry.add_each(totals, key, [price or 0.0 for price in prices.values])
    for flow in rows.network.flows.values():
        if flow.prices is not None:
            rows.registry.add_each(totals, flow.key.with_kind(State.SPEND), [1.0] * len(totals))
    for setup in rows.setups:
        totals[setup.period].put(setup.flag, setup.cost)
    return totals


def _prices(rows: PlantRows) -> Iterator[tuple[Key, Series]]:
    """Each amount that can have a cost for each unit, and that cost."""
    for flow in rows.network.flows.values():
        yield flow.key, flow.cost
        if flow.may_be_late:
            yield flow.key.with_kind(State.UNMET), flow.late_cost
    for point in rows.network.points.values():
        yield point.key, point.holding_cost
    for point in rows.network.with_low_stock():
        yield point.key.with_kind(State.LOW), point.low_stock_cost
    for facility in rows.facilities:
        yield Key(State.LOAD, facility.name), facility.cost
        yield Key(State.COUNT, facility.name), facility.wage
        yield Key(State.OVERTIME, facility.name), facility.overtime_cost
        yield Key(State.HIRES, facility.name), facility.hire_cost
        yield Key(State.LAYOFFS, facility.name), facility.layoff_cost
