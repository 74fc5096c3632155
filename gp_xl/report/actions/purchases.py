"""Purchase orders: what to order, when, and for how much."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from gp_xl.cells.page import number_format
from gp_xl.model.basics.words import plural, rounded
from gp_xl.model.flows.keys import FlowKind
from gp_xl.model.problem.labels import Label
from gp_xl.model.results.figures import Figures
from gp_xl.report.actions.sheet import Columns, Listing


class PurchaseRow(NamedTuple):
    """Its fields are the keys of the JSON. With no Cost there is no price and no value."""

    item: str
    order_in: str
    arrives_in: str
    amount: float
    price: float | None
    value: float | None


def purchase_rows(figures: Figures) -> list[PurchaseRow]:
    """The first to be ordered come first."""
    plant = figures.plant
    flows = [flow for name in plant.items for flow in figures.network.matching(FlowKind.BUY, name)]
    rows = []
    for period in plant.horizon:
        for flow in flows:
            amount = rounded(figures.amounts[flow.key][period])
            if amount > 0 and flow.arrival(period) in plant.horizon:
                price = flow.cost.at(period)
                value = None if price is None else rounded(price * amount)
                arrives = plant.periods[flow.arrival(period)]
                rows.append(PurchaseRow(flow.key.name, plant.periods[period], arrives, amount, price, value))
    return rows


def _money(money: Label, value: float) -> str:
    """With two decimals or none, even if no currency is known."""
    text = money.of(value)
    return f"{text}0" if text[-2:-1] == "." else text


def purchases_listing(figures: Figures, rows: Sequence[PurchaseRow]) -> Listing:
    """What is already on order is not among them."""
    labels = figures.model.labels
    columns: Columns = {
        "Order in": [row.order_in or None for row in rows],
        "Item": [row.item for row in rows],
        "Arrives in": [row.arrives_in or None for row in rows],
        "Unit": [labels.items.get(row.item) or None for row in rows],
        "Amount": [row.amount for row in rows],
        "Price": [row.price for row in rows],
        "Value": [row.value for row in rows],
    }
    total = sum(row.value or 0.0 for row in rows)
    worth = f", for {_money(labels.money, total)} in all" if total else ""
    price = number_format({row.price for row in rows})
    formats = {
        "Price": labels.money.number("#,##0.00" if price == "#,##0" else price),
        "Value": labels.money.number("#,##0.00"),
    }
    return Listing(f"{figures.model.name}: {plural(len(rows), 'purchase')} to order{worth}", columns, formats)
