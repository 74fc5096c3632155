"""The order book: what each open line gets, the worst first."""

from __future__ import annotations

import heapq
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from gp_xl.cells.page import BAD, FAIR, GOOD, number_format
from gp_xl.model.basics.words import amount, plural, rounded
from gp_xl.model.problem.labels import Label
from gp_xl.model.results.deliveries import Delivery
from gp_xl.model.results.figures import Figures
from gp_xl.model.results.plan import Solution
from gp_xl.model.results.punctuality import Punctuality
from gp_xl.report.actions.sheet import Columns, Listing
from gp_xl.report.waiting import Waiting

SHORT, LATE, ON_TIME = "short", "late", "on time"


class OrderRow(NamedTuple):
    """Its fields are the keys of the JSON."""

    order: str | None
    customer: str | None
    product: str
    due: str
    quantity: float
    on_time: float
    complete_in: str | None
    short: float
    status: str
    waits_for: str | None
    site: str | None


def order_rows(solution: Solution, figures: Figures, deliveries: Sequence[Delivery]) -> list[OrderRow]:
    """One for each of these lines."""
    if not deliveries:
        return []
    periods = figures.plant.periods
    waiting = Waiting(solution, figures)
    sites = {(sale.product, sale.name): sale.site or None for sale in figures.plant.sales.values()}
    rows = []
    for delivery in deliveries:
        order = delivery.order
        complete = delivery.complete_in
        status = SHORT if complete is None else LATE if order.overdue or complete > order.period else ON_TIME
        quantity = rounded(order.quantity)
        rows.append(
            OrderRow(
                order.number or None,
                order.customer or None,
                order.product,
                periods[order.period],
                quantity,
                quantity if status is ON_TIME else rounded(delivery.on_time),
                None if complete is None else periods[complete],
                rounded(delivery.short) if status is SHORT else 0.0,
                status,
                None if status is ON_TIME else waiting.of(delivery),
                sites.get((order.product, order.sale)),
            )
        )
    return rows


def lateness(count: Punctuality) -> str:
    """Such as `Of 12 orders, 2 are late and 1 is short.`; or nothing, if all are on time."""
    parts = [(number, word) for number, word in ((count.late, LATE), (count.short, SHORT)) if number]
    if not parts:
        return ""
    if count.orders == 1:
        return f"The order is {parts[0][1]}."
    told = [f"{number:,} {'is' if number == 1 else 'are'} {word}" for number, word in parts]
    return f"Of {count.orders:,} orders, {' and '.join(told)}."


def _badness(delivery: Delivery) -> tuple[int, float, float]:
    """Lower is worse: the short by how much, then the late by how long and how much, then the rest as they fall due."""
    order = delivery.order
    if delivery.short:
        return 0, -delivery.short, order.period
    if delivery.is_late:
        return 1, order.period - order.overdue - (delivery.complete_in or 0), delivery.on_time - order.quantity
    return 2, order.period, order.day


def _worst_first(figures: Figures) -> list[int]:
    """The lines' places in the list."""
    badness = list(map(_badness, figures.deliveries))
    return sorted(range(len(badness)), key=badness.__getitem__)


def worst_orders(solution: Solution, figures: Figures, most: int) -> list[str]:
    """A line of text for each of the worst few that are late or short, and one for how many more there are."""
    bad = [delivery for delivery in figures.deliveries if delivery.short or delivery.is_late]
    worst = heapq.nsmallest(most, bad, key=_badness)
    rows = order_rows(solution, figures, worst)
    lines = [_told(figures, row, delivery.order.overdue) for row, delivery in zip(rows, worst, strict=True)]
    return lines + ([f"And {plural(len(bad) - most, 'more line')}."] if len(bad) > most else [])


def _told(figures: Figures, row: OrderRow, overdue: bool) -> str:
    """Such as `A4 for School: 25 of Chair, due in W2, is complete in W3. Bench is full in W1 and W2.`"""
    unit = Label(unit=figures.model.labels.items.get(row.product, ""))
    who = " for ".join(filter(None, (row.order, row.customer)))
    due = ", overdue," if overdue else f", due in {row.due}," if row.due else ""
    fate = f"is short by {amount(row.short)}" if row.short else f"is complete in {row.complete_in or 'this plan'}"
    return f"{who}{': ' if who else ''}{unit.of(row.quantity)} of {row.product}{due} {fate}. {row.waits_for}"


def orders_listing(figures: Figures, rows: Sequence[OrderRow], count: Punctuality) -> Listing:
    """Nothing is shown as blank, so that the eye finds what is late or short."""
    lines = [delivery.order for delivery in figures.deliveries]
    units = figures.model.labels.items
    has_periods = figures.plant.periods != ("",)
    amounts: Columns = {
        "Quantity": [row.quantity for row in rows],
        "On time": [row.on_time for row in rows],
        "Late": [_late(row) for row in rows],
        "Short": [row.short or None for row in rows],
    }
    shows_sites = bool(figures.plant.lanes) and any(row.site not in (None, row.customer) for row in rows)
    words = {status: status.capitalize() for status in (SHORT, LATE, ON_TIME)}
    columns: Columns = {
        "Order": [row.order for row in rows],
        "Customer": [row.customer for row in rows],
        "Site": [row.site if shows_sites else None for row in rows],
        "Product": [row.product for row in rows],
        "Status": [words[row.status] for row in rows],
        "Due": [("Overdue" if line.overdue else row.due or None) for row, line in zip(rows, lines, strict=True)],
        "Complete in": [row.complete_in if has_periods else None for row in rows],
        "Priority": [line.priority for line in lines],
        "Unit": [units.get(row.product) or None for row in rows],
        **amounts,
        "Waits for": [row.waits_for for row in rows],
    }
    # Each column is built in the list's order and then sorted, which is twice as fast as reading the rows out of order.
    places = _worst_first(figures)
    columns = {name: list(map(cells.__getitem__, places)) for name, cells in Listing("", columns).filled.items()}
    all_well = "The order is on time." if count.orders == 1 else f"All {plural(count.orders, 'order')} are on time."
    return Listing(
        f"{figures.model.name}: {_lower(lateness(count) or all_well)}",
        columns,
        dict.fromkeys(amounts, number_format(set(chain(*amounts.values())))),
        banner=FAIR if count.on_time < count.orders else GOOD,
        coloured=("Status", {words[SHORT]: BAD, words[LATE]: FAIR}),
    )


def _late(row: OrderRow) -> float | None:
    """What is delivered, but after it was due."""
    if row.status is ON_TIME:
        return None
    return rounded(row.quantity - row.on_time - row.short, 100 * row.quantity) or None


def _lower(sentence: str) -> str:
    """To follow a colon."""
    return sentence[0].lower() + sentence[1:]
