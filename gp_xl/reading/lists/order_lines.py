"""The open lines of Orders, each with its own number, customer, price, late cost and Priority."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from gp_xl.cells.grid import ErrorValue, Value, as_text
from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.words import key, rounded
from gp_xl.model.format.declarations import Column
from gp_xl.model.problem.orders import Order
from gp_xl.reading.lists.amounts import figure_in
from gp_xl.reading.lists.answers import OR_MATCH
from gp_xl.reading.lists.layout import Layout
from gp_xl.reading.lists.placing import Placed, Placing
from gp_xl.reading.lists.site_finder import SiteFinder
from gp_xl.reading.lists.tally import Addend
from gp_xl.reading.lists.vocabulary import CUSTOMER, IGNORE, LATE_COST, ORDER, PRICE, PRIORITY, SITE
from gp_xl.reading.residues import is_residue
from gp_xl.reading.tables.fields import Fields

_RULES = {PRICE: Column(PRICE, signed=True), LATE_COST: Column(LATE_COST), PRIORITY: Column(PRIORITY)}
_URGENCY = {"urgent": 1.0, "critical": 1.0, "rush": 1.0, "high": 2.0, "normal": 3.0, "medium": 3.0, "low": 4.0}


class OrderLine(NamedTuple):
    """An order, and how the number in its cell bears on it."""

    order: Order
    addend: Addend


def read_order_lines(lists: Sequence[Placing], sites: SiteFinder, fields: Fields) -> list[OrderLine]:
    """Those of the lists of orders. With none, those of a forecast that is firm, or says whom or where it is for."""
    chosen = [each for each in lists if each.lines.layout.role == "orders"]
    chosen = chosen or [each for each in lists if each.is_firm or each.lines.layout.all(CUSTOMER, SITE)]
    if len(chosen) < len(lists) and chosen and chosen[0].lines.layout.role != "orders":
        chosen = list(lists)  # Forecasts add up, so the lines of one would pass for the rest of another.
    lines: list[OrderLine] = []
    for placing in chosen:
        reader = _LineReader(placing, sites, fields)
        lines += map(reader.line, placing.placed)
    return _without_dust(_net_of_returns(lines))


def parties_in(lists: Iterable[Placing]) -> frozenset[str]:
    """Every customer and order number, on open lines or not, so that a goal outlives its customer's last order."""
    columns = (profile for placing in lists for profile in placing.lines.layout.all(CUSTOMER, ORDER))
    return frozenset(as_text(value) for profile in columns for value in profile.values)


class _LineReader:
    """Reads the columns beside a line's product, period and quantity."""

    def __init__(self, placing: Placing, sites: SiteFinder, fields: Fields) -> None:
        layout = self._layout = placing.lines.layout
        self._sites = sites
        self._fields = fields
        self._is_firm = placing.is_firm
        self._labels = {meaning: layout.number(meaning) for meaning in (ORDER, CUSTOMER)}
        self._figures = {meaning: layout.number(meaning) for meaning in _RULES if meaning not in layout.not_applied}
        self._columns = (self._figures.get(PRICE, 0), self._figures.get(LATE_COST, 0), self._figures.get(PRIORITY, 0))
        self._texts: dict[Value, str] = {}
        if PRICE in self._figures:
            ask_about_prices(layout, PRICE)

    def line(self, placed: Placed) -> OrderLine:
        """A price and a late cost are for one of the line's own unit, such as a dozen."""
        line, cells = placed.line, placed.line.row.cells
        price = self._figure(PRICE, cells, line.cell)
        late_cost = self._figure(LATE_COST, cells, line.cell)
        order = Order(
            line.item,
            placed.period,
            placed.amount,
            line.cell,
            number=self._label(ORDER, cells),
            customer=self._label(CUSTOMER, cells),
            site=self._sites.site(self._layout, line.row),
            price=price and rounded(price / placed.addend.scale),
            late_cost=late_cost and rounded(late_cost / placed.addend.scale),
            priority=self._figure(PRIORITY, cells, line.cell),
            day=placed.day,
            overdue=placed.overdue,
            is_firm=self._is_firm,
            columns=self._columns,
        )
        return OrderLine(order, placed.addend)

    def _label(self, meaning: str, cells: dict[int, Value]) -> str:
        """A lookup that has failed names nobody."""
        value = cells.get(self._labels[meaning])
        if value not in self._texts:
            self._texts[value] = "" if isinstance(value, ErrorValue) else as_text(value)
        return self._texts[value]

    def _figure(self, meaning: str, cells: dict[int, Value], beside: Cell) -> float | None:
        """None for a blank, and for a cell that has been reported."""
        column = self._figures.get(meaning, 0)
        value = cells.get(column)
        if value is None:
            return None
        if meaning == PRIORITY and isinstance(value, str) and key(value) in _URGENCY:
            return _URGENCY[key(value)]
        figure = figure_in(value, beside._replace(column=column), _RULES[meaning], self._fields)
        return figure.value if figure else None


def ask_about_prices(layout: Layout, meaning: str) -> None:
    """A price is not what is paid if it is in another currency, before a discount, or for many units."""
    price = layout.one(meaning)
    if price is None:
        return
    fix = f"Add a column of net prices for one unit, in one currency. {OR_MATCH} that this one is to be ignored."
    for profile in layout.free():
        words = set(profile.header.words)
        is_mixed = "currency" in words and len(profile.values) > 1 and not profile.is_numeric
        is_discounted = "discount" in words and profile.is_numeric and any(profile.values)
        is_for_many = profile.header.words == ("price", "unit") and not set(profile.values) <= {0.0, 1.0}
        if price.values and (is_mixed or is_discounted or is_for_many):
            layout.ask(profile, f"{profile.quoted} may change what {price.quoted} means.", IGNORE, fix)


def _net_of_returns(lines: list[OrderLine]) -> list[OrderLine]:
    """A return comes off the lines of its product and period: its own customer's first, and the last first."""
    returns = [line.order for line in lines if line.order.quantity < 0]
    if not returns:
        return lines
    kept = [line for line in lines if line.order.quantity > 0]
    places: dict[tuple[str, int], list[int]] = defaultdict(list)
    for number, line in reversed(list(enumerate(kept))):
        places[line.order.product, line.order.period].append(number)
    for back in returns:
        left = -back.quantity
        numbers = places[back.product, back.period]
        for number in sorted(numbers, key=lambda each: kept[each].order.customer != back.customer):
            order = kept[number].order
            taken = min(left, order.quantity)
            kept[number] = kept[number]._replace(order=order._replace(quantity=order.quantity - taken))
            left -= taken
    return kept


def _without_dust(lines: list[OrderLine]) -> list[OrderLine]:
    """A line of which nothing is left, or only what rounding leaves, is not open."""
    largest: dict[str, float] = defaultdict(float)
    for order, _ in lines:
        if order.quantity > largest[order.product]:
            largest[order.product] = order.quantity
    return [
        line
        for line in lines
        if line.order.quantity > 0 and not is_residue(line.order.quantity, largest[line.order.product])
    ]
