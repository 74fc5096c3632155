"""What a plan costs, under the headings of the report."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gp_xl.model.basics.series import Series
from gp_xl.model.flows.keys import FlowKind, State
from gp_xl.model.results.activity import Activity, accrue, zeros

HEADINGS = (
    "Materials",
    "Ordering",
    "Making",
    "Running recipes",
    "Facilities",
    "Fixed costs",
    "Wages",
    "Overtime",
    "Hiring",
    "Layoffs",
    "Setups",
    "Holding stock",
    "Freight",
    "Disposal",
    "Low stock",
    "Late deliveries",
)
#: A flow of another kind that is given a cost raises KeyError, until it has a heading.
_FLOW_HEADINGS: dict[FlowKind | State, str] = {
    FlowKind.BUY: "Materials",
    FlowKind.MAKE: "Making",
    FlowKind.ROUTE: "Making",
    FlowKind.RECIPE: "Running recipes",
    FlowKind.SHIP: "Freight",
    FlowKind.WASTE: "Disposal",
}
#: The same for a charge in each period in which anything flows.
_FIXED_HEADINGS: dict[FlowKind | State, str] = {
    FlowKind.MAKE: "Setups",
    FlowKind.FAMILY: "Setups",
    FlowKind.BUY: "Ordering",
    FlowKind.ORDER: "Ordering",
    FlowKind.SHIP: "Freight",
    FlowKind.LANE: "Freight",
    FlowKind.DISPATCH: "Fixed costs",
}


class _Charge(NamedTuple):
    """A price for each unit of some amounts."""

    heading: str
    prices: Series
    amounts: Sequence[float]


def costs_by_heading(activity: Activity) -> dict[str, list[float]]:
    """Each heading's cost in each period."""
    horizon = activity.plant.horizon
    totals = {heading: zeros(len(horizon)) for heading in HEADINGS}
    for charge in (*_goods_charges(activity), *_facility_charges(activity)):
        if any(charge.prices.values):
            accrue(totals[charge.heading], list(map(charge.prices.get, horizon)), charge.amounts)
    return totals


def _ones_where_positive(amounts: Sequence[float]) -> list[float]:
    """The periods in which a fixed charge is paid."""
    return [float(amount > 0) for amount in amounts]


def _goods_charges(activity: Activity) -> Iterator[_Charge]:
    """For moving, owing and holding goods."""
    for flow in activity.network.flows.values():
        amounts = activity.amounts[flow.key]
        if any(amounts) and flow.cost.given:
            yield _Charge(_FLOW_HEADINGS[flow.key.kind], flow.cost, amounts)
        if any(amounts) and flow.lot.fixed_charge.given:
            yield _Charge(_FIXED_HEADINGS[flow.key.kind], flow.lot.fixed_charge, _ones_where_positive(amounts))
        if flow.prices is not None:
            yield _Charge("Materials", Series.constant(1.0, None, len(amounts)), activity.spend(flow))
        if flow.may_be_late:
            yield _Charge("Late deliveries", flow.late_cost, activity.owed[flow.key])
    for point in activity.network.points.values():
        yield _Charge("Holding stock", point.holding_cost, activity.amounts[point.key])
    for point in activity.network.with_low_stock():
        yield _Charge("Low stock", point.low_stock_cost, activity.missing(point))


def _facility_charges(activity: Activity) -> Iterator[_Charge]:
    """For load, and for the people or machines that bear it."""
    for name, facility in activity.plant.facilities.items():
        load = activity.quantities.load[name]
        yield _Charge("Facilities", facility.cost, load)
        yield _Charge("Fixed costs", facility.fixed_cost, _ones_where_positive(load))
        yield _Charge("Wages", facility.wage, activity.count[name])
        yield _Charge("Overtime", facility.overtime_cost, activity.overtime[name])
        if facility.flexible:
            changes = [activity.hired(name, period) for period in activity.plant.horizon]
            yield _Charge("Hiring", facility.hire_cost, [max(change, 0.0) for change in changes])
            yield _Charge("Layoffs", facility.layoff_cost, [max(-change, 0.0) for change in changes])
