"""What goes from one site to another, and when."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from gp_xl.model.basics.words import plural, rounded
from gp_xl.model.flows.keys import FlowKind
from gp_xl.model.results.figures import Figures
from gp_xl.report.actions.sheet import Columns, Listing


class ShipmentRow(NamedTuple):
    """Its fields are the keys of the JSON. The freight leaves out fixed costs, which are for a lane as a whole."""

    source: str
    destination: str
    item: str
    leaves_in: str
    arrives_in: str
    amount: float
    freight: float


def shipment_rows(figures: Figures) -> list[ShipmentRow]:
    """By the site that it leaves, and then by period."""
    periods = figures.plant.periods
    leaving: dict[str, list[list[ShipmentRow]]] = {}
    for flow in figures.network.matching(FlowKind.SHIP):
        amounts = figures.quantities.amounts[flow.key]
        if flow.gives is None or not any(amounts):
            continue
        source, destination, item = flow.key.site, flow.gives.site, flow.key.name
        if source not in leaving:
            leaving[source] = [[] for _ in periods]
        for period, amount in enumerate(amounts):
            if amount > 0 and (arrival := flow.arrival(period)) < len(periods):
                freight = rounded(flow.cost.get(period) * amount)
                row = ShipmentRow(
                    source, destination, item, periods[period], periods[arrival], rounded(amount), freight
                )
                leaving[source][period].append(row)
    return [row for by_period in leaving.values() for rows in by_period for row in rows]


def shipments_listing(figures: Figures, rows: Sequence[ShipmentRow]) -> Listing:
    """Where nothing takes a period on the way, the arrival is not shown."""
    labels = figures.model.labels
    takes_time = any(row.arrives_in != row.leaves_in for row in rows)
    costs = any(row.freight for row in rows)
    columns: Columns = {
        "From": [row.source for row in rows],
        "Leaves in": [row.leaves_in or None for row in rows],
        "To": [row.destination for row in rows],
        "Arrives in": [row.arrives_in if takes_time else None for row in rows],
        "Item": [row.item for row in rows],
        "Unit": [labels.items.get(row.item) or None for row in rows],
        "Amount": [row.amount for row in rows],
        "Freight": [row.freight if costs else None for row in rows],
    }
    has_fixed = any(lane.fixed_cost.given for lane in figures.plant.lanes.values())
    return Listing(
        f"{figures.model.name}: {plural(len(rows), 'shipment')}",
        columns,
        {"Freight": labels.money.number("#,##0.00")},
        note="The lanes' fixed costs are not in these figures." if has_fixed and costs else "",
    )
