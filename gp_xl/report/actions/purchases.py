"""Purchase orders: what to order, when, and for how much."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from gp_xl.cells.page import number_format
from gp_xl.model.basics.words import amount, plural, rounded
from gp_xl.model.flows.keys import FlowKind, Key, State
from gp_xl.model.flows.network import Flow
from gp_xl.model.flows.prices import REACHED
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
    supplier: str | None
    site: str | None
    #: What a price break has to do with it.
    note: str | None


def purchase_rows(figures: Figures) -> list[PurchaseRow]:
    """By supplier, so that each one's can be sent; and then the first to be ordered first."""
    plant = figures.plant
    rows = []
    for flow in (flow for name in plant.items for flow in figures.network.matching(FlowKind.BUY, name)):
        spent = figures.spend(flow)
        periods = [t for t in plant.horizon if figures.amounts[flow.key][t] > 0 and flow.arrival(t) in plant.horizon]
        rows += [(period, _row(figures, flow, period, spent[period])) for period in periods]
    suppliers = {
        name: number for number, name in enumerate(dict.fromkeys(each.supplier for each in plant.offers.values()))
    }
    rows.sort(key=lambda each: (suppliers.get(each[1].supplier or "", len(suppliers)), each[0]))
    return [row for _, row in rows]


def _row(figures: Figures, flow: Flow, period: int, spent: float) -> PurchaseRow:
    """With breaks, the price is what is paid for a unit on average."""
    plant = figures.plant
    bought = figures.amounts[flow.key][period]
    offer = plant.offers.get(flow.key.party)
    is_priced = offer is not None or flow.cost.at(period) is not None
    return PurchaseRow(
        flow.key.name,
        plant.periods[period],
        plant.periods[flow.arrival(period)],
        rounded(bought),
        rounded(spent / bought) if is_priced else None,
        rounded(spent) if is_priced else None,
        offer.supplier if offer else None,
        flow.key.site or None,
        _break_note(figures, flow, period) if offer else None,
    )


def _break_note(figures: Figures, flow: Flow, period: int) -> str | None:
    """It bought more to reach a break if it stops just there, pays less for that, and has some left over."""
    priced = figures.network.flows.get(Key(FlowKind.ALL_BOUGHT, flow.key.name, party=flow.key.party), flow)
    if priced.prices is None:
        return None
    total = figures.amounts[priced.key][period]
    bands = priced.prices.bands(period)
    band = priced.prices.band_of(period, total)
    if not band.start:
        return None
    start = amount(band.start)
    together = "" if total == figures.amounts[flow.key][period] else ", with the other sites"
    if priced.prices.is_extra:
        return f"The average: units beyond {start} cost {figures.model.labels.money.of(band.price)}{together}."
    is_cheaper = band.price < bands[bands.index(band) - 1].price
    if not is_cheaper or total > band.start * (1 + REACHED):
        return f"The price from {start}{together}."
    if _is_left_over(figures, priced, flow.arrival(period)):
        return f"More than is needed yet, to reach the break at {start}{together}."
    return f"Just reaches the break at {start}{together}."


def _is_left_over(figures: Figures, purchase: Flow, period: int) -> bool:
    """Whether any of the item is thrown away, or kept beyond its Min stock and Final stock, where it is delivered."""
    plant = figures.plant
    item = plant.items[purchase.key.name]
    sites = [part.site for part in purchase.total_of or [purchase.key]]
    keys = [Key(kind, item.name, site) for kind in (State.STOCK, FlowKind.WASTE) for site in sites]
    left = sum(figures.amounts[key][period] for key in keys if key in figures.amounts)
    least = max(item.min_stock.get(period), item.final_stock.get(period) if period == plant.horizon[-1] else 0.0)
    return left - least > REACHED * figures.amounts[purchase.key][period] + REACHED


def order_costs(figures: Figures) -> dict[str, list[float]]:
    """By supplier that has an Order cost, what is paid of it in each period."""
    return {
        flow.key.name: [flow.lot.fixed_charge.get(t) * (total > 0) for t, total in enumerate(figures.amounts[flow.key])]
        for flow in figures.network.matching(FlowKind.ORDER)
    }


def _money(money: Label, value: float) -> str:
    """With two decimals or none, even if no currency is known."""
    text = money.of(value)
    return f"{text}0" if text[-2:-1] == "." else text


def purchases_listing(figures: Figures, rows: Sequence[PurchaseRow]) -> Listing:
    """What is already on order is not among them."""
    labels = figures.model.labels
    columns: Columns = {
        "Supplier": [row.supplier for row in rows],
        "Order in": [row.order_in or None for row in rows],
        "Item": [row.item for row in rows],
        "Deliver to": [row.site for row in rows],
        "Arrives in": [row.arrives_in or None for row in rows],
        "Unit": [labels.items.get(row.item) or None for row in rows],
        "Amount": [row.amount for row in rows],
        "Price": [row.price for row in rows],
        "Value": [row.value for row in rows],
        "Note": [row.note for row in rows],
    }
    # The headline prints on the first supplier's page, which must not tell what the others get.
    total = 0.0 if figures.plant.offers else sum(row.value or 0.0 for row in rows)
    worth = f", for {_money(labels.money, total)} in all" if total else ""
    price = number_format({row.price for row in rows})
    formats = {
        "Price": labels.money.number("#,##0.00" if price == "#,##0" else price),
        "Value": labels.money.number("#,##0.00"),
    }
    charges = sum(map(sum, order_costs(figures).values()))
    return Listing(
        f"{figures.model.name}: {plural(len(rows), 'purchase')} to order{worth}",
        columns,
        formats,
        note="Order costs are not in these figures. The report has them." if charges else "",
        paged_by="Supplier",
    )
