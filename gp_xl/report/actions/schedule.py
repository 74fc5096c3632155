"""The `<sheet> schedule`: one plain list, with a row for each period and item, to filter and to pivot."""

from __future__ import annotations

from typing import NamedTuple

from gp_xl.cells.page import Content, number_format
from gp_xl.model.basics.words import rounded
from gp_xl.model.results.figures import Figures
from gp_xl.report.actions.sheet import Listing
from gp_xl.report.totals import lost_at_once

#: The columns that say what a row is about; and those of amounts, in the order of `_row`.
_KEYS = ("Period", "No.", "Item", "Type", "Unit")
_AMOUNTS = ("Make", "Buy", "Demand", "Sell", "Not met", "Owed", "Use", "Thrown away", "Closing stock")


class _Sales(NamedTuple):
    """What is asked of a product in a period, and what becomes of that."""

    demand: float | None = None
    sold: float | None = None
    not_met: float | None = None
    owed: float | None = None


_NO_SALES = _Sales()


def schedule_listing(figures: Figures) -> Listing:
    """For a plan that has periods."""
    plant = figures.plant
    rows = [_row(figures, name, t) for t in plant.horizon for name in plant.items]
    columns = dict(zip((*_KEYS, *_AMOUNTS), zip(*rows, strict=True), strict=True))
    number = number_format(set().union(*(columns[header] for header in _AMOUNTS)))
    headline = f"{figures.model.name}: what to make and buy in each period"
    return Listing(headline, columns, dict.fromkeys(_AMOUNTS, number))


def _row(figures: Figures, name: str, t: int) -> list[Content]:
    """One item in one period. An amount that it could not have is blank, and not 0."""
    plant = figures.plant
    quantities = figures.quantities
    if name in plant.products:
        kind = "Product" if name in plant.sellable else "Intermediate"
        made = quantities.made[name][t] if plant.products[name].is_made else None
        bought = rounded(figures.bought[name][t]) if name in figures.bought else None
        sales = _sales(figures, name, t)
    else:
        kind = "Material"
        made = None
        bought = rounded(figures.bought[name][t])
        sales = _NO_SALES
    unit = figures.model.labels.items.get(name) or None
    used = rounded(figures.used[name][t]) if name in plant.needed else None
    waste = quantities.waste[name][t] if name in quantities.waste else None
    stock = quantities.stock[name][t] if plant.items[name].stocked else None
    return [plant.periods[t], t + 1, name, kind, unit, made, bought, *sales, used, waste, stock]


def _sales(figures: Figures, name: str, t: int) -> _Sales:
    """Demand that is not met is owed if its line may be late, and otherwise lost."""
    plant = figures.plant
    demand = plant.products[name].demand.at(t)
    sold = figures.quantities.sold[name][t] if name in plant.sellable else None
    owed = figures.backlog[name][t] if plant.may_be_late(name) else None
    return _Sales(demand, sold, None if demand is None else lost_at_once(figures, name, t), owed)
