"""The schedule site by site: what comes and goes at each place that may keep stock."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from gp_xl.cells.page import number_format
from gp_xl.model.basics.words import rounded
from gp_xl.model.flows.keys import FlowKind, Key, State
from gp_xl.model.flows.network import PRODUCTION, StockPoint
from gp_xl.model.flows.series_sums import constant
from gp_xl.model.results.activity import accrue, zeros
from gp_xl.model.results.figures import Figures
from gp_xl.report.actions.sheet import Columns, Listing

_HEADERS = ("Make", "Buy", "Shipped in", "Use", "Ship out", "Sell", "Thrown away", "Closing stock")


class SiteRow(NamedTuple):
    """Its fields are the keys of the JSON. As on the schedule, what is made or bought counts when it is started."""

    site: str
    period: str
    item: str
    made: float
    bought: float
    shipped_in: float
    used: float
    shipped_out: float
    #: What is delivered here, with no shipment.
    sold: float
    waste: float
    stock: float


def site_rows(figures: Figures) -> list[SiteRow]:
    """By site, period and item, wherever anything happens or is kept. A plant with no lanes has none."""
    plant = figures.plant
    rows = []
    for site in plant.geography.stores if plant.lanes else ():
        points = [figures.network.points[Key(State.STOCK, item, site)] for item in plant.items]
        amounts = {point.key.name: _by_period(figures, point) for point in points}
        for period, name in enumerate(plant.periods):
            rows += [SiteRow(site, name, item, *each[period]) for item, each in amounts.items() if any(each[period])]
    return rows


def _by_period(figures: Figures, point: StockPoint) -> list[tuple[float, ...]]:
    """The amounts of a row, for each period."""
    horizon = figures.plant.horizon
    coming = {kind: zeros(len(horizon)) for kind in (FlowKind.MAKE, FlowKind.BUY, FlowKind.SHIP)}
    for flow in figures.network.inflows[point.key]:
        amounts = figures.arrived(flow) if flow.key.kind is FlowKind.SHIP else figures.amounts[flow.key]
        accrue(coming[FlowKind(flow.key.kind)], constant(figures.plant, 1.0), amounts)
    kinds = (PRODUCTION, [FlowKind.SHIP], [FlowKind.SELL, FlowKind.SERVE], [FlowKind.WASTE])
    going = [figures.taken(point.key, each) for each in kinds]
    columns = (*coming.values(), *going, figures.amounts[point.key])
    return [tuple(map(rounded, row)) for row in zip(*columns, strict=True)]


def sites_listing(figures: Figures, rows: Sequence[SiteRow]) -> Listing:
    """Nothing is shown as blank."""
    units = figures.model.labels.items
    amounts = {header: [row[place] or None for row in rows] for place, header in enumerate(_HEADERS, 3)}
    columns: Columns = {
        "Site": [row.site for row in rows],
        "Period": [row.period or None for row in rows],
        "Item": [row.item for row in rows],
        "Unit": [units.get(row.item) or None for row in rows],
        **amounts,
    }
    number = number_format(set(chain(*amounts.values())))
    return Listing(f"{figures.model.name}: what comes and goes at each site", columns, dict.fromkeys(amounts, number))
