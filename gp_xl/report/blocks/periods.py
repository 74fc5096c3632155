"""The report's tables that have periods across the columns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain

from gp_xl.cells.chart import BLUE, SLATE
from gp_xl.cells.page import Page
from gp_xl.model.flows.keys import FlowKind
from gp_xl.model.problem.goals import Goal, Limit
from gp_xl.model.problem.measures import Kind, Term
from gp_xl.model.problem.plant import Facility, Item, Product
from gp_xl.model.results.figures import Figures
from gp_xl.report.blocks.layout import FEW, Lines, across, largest
from gp_xl.report.blocks.line_charts import charted_table, line_chart
from gp_xl.report.totals import lost_at_once, low_stock

#: How many charts stand side by side.
_CHARTS = 2
#: The terms of the measure `Stock`.
_ALL_STOCK = ((Term(Kind.STOCK), 1.0),)


def _items(
    page: Page, figures: Figures, title: str, first: str, amounts: Mapping[str, Sequence[float]], summed: bool = True
) -> None:
    """A table of the items that have any such amount, or of the largest; nothing, if none has."""
    filled = {name: values for name, values in amounts.items() if any(values)}
    if filled:
        title, shown = largest(title, filled)
        across(page, title, first, figures.plant.periods, shown, summed, figures.model.labels.items)


def to_make(page: Page, figures: Figures) -> None:
    """What is for sale; and after that the intermediates, in a plant of few products."""
    plant = figures.plant
    names = [name for name in plant.products if name in plant.sellable]
    if len(plant.products) <= FEW:
        names += [name for name in plant.products if name not in plant.sellable]
    _items(page, figures, "What to make", "Product", {name: figures.quantities.made[name] for name in names})


def to_buy(page: Page, figures: Figures) -> None:
    """With a lead time, a purchase is shown when it is ordered, and the title says so."""
    title = "What to buy"
    if any(flow.lead_time.given for flow in figures.network.matching(FlowKind.BUY)):
        title += ", by the period of ordering"
    first = "Material" if figures.bought.keys() <= figures.plant.materials.keys() else "Item"
    _items(page, figures, title, first, figures.bought)


def crew(page: Page, figures: Figures) -> None:
    """What the plan decides of the facilities themselves, if anything."""
    lines: dict[str, Sequence[float | None]] = {}
    units = {}
    for name, facility in figures.plant.facilities.items():
        lines |= {f"{name}: {what}": values for what, values in _crew_lines(figures, facility).items()}
        units[f"{name}: overtime"] = figures.model.labels.loads.get(name, "")
    if lines:
        periods = [period or "Plan" for period in figures.plant.periods]
        across(page, "Crew, services and overtime", "Facility", periods, lines, summed=False, units=units)


def _crew_lines(figures: Figures, facility: Facility) -> Lines:
    """Its count, if the plan can change that, and whatever else happens to it in any period."""
    name = facility.name
    hired = [figures.hired(name, t) for t in figures.plant.horizon]
    events = {
        "hire": [max(number, 0.0) for number in hired],
        "lay off": [max(-number, 0.0) for number in hired],
        "stop for service": figures.quantities.stops.get(name, []),
        "overtime": figures.overtime[name],
    }
    lines = {"count": figures.count[name]} if facility.flexible else {}
    return lines | {what: values for what, values in events.items() if any(values)}


def service(page: Page, figures: Figures) -> None:
    """Demand against output, and the demand that is lost or late."""
    plant = figures.plant
    wanted = [product for product in plant.products.values() if product.demand.given]
    _demand_and_output(page, figures, wanted)
    lost = {each.name: [lost_at_once(figures, each.name, t) or 0.0 for t in plant.horizon] for each in wanted}
    _items(page, figures, "Demand not met", "Product", lost)
    _items(page, figures, "Late deliveries: owed at the period's end", "Product", figures.backlog, summed=False)


def _summed(lines: Iterable[Sequence[float]]) -> list[float]:
    """The total of several lines in each period."""
    return list(map(sum, zip(*lines, strict=True)))


def _demand_and_output(page: Page, figures: Figures, products: Sequence[Product]) -> None:
    """Totals over these products, if they are in one unit and each has a demand in every period."""
    plant = figures.plant
    units = {figures.model.labels.items.get(product.name, "") for product in products}
    if len(units) != 1 or any(None in product.demand.values for product in products):
        return
    lines = {
        "Demand": _summed(list(map(product.demand.get, plant.horizon)) for product in products),
        "Made": _summed(figures.quantities.made[product.name] for product in products),
        "Sold": _summed(figures.quantities.sold[product.name] for product in products),
    }
    line_units = dict.fromkeys(lines, units.pop())
    body = across(page, "Demand and output", "All with a demand", plant.periods, lines, summed=False, units=line_units)
    is_flat = len({round(value, 6) for value in chain(*lines.values())}) == 1
    if not is_flat:
        page.chart_row(line_chart("Demand against what is made", body, range(2), (SLATE, BLUE)))


def below_min_stock(page: Page, figures: Figures) -> None:
    """What is missing at each period's end, where a Low stock cost allows that."""
    missing = {name: amounts for name, amounts in low_stock(figures).items() if any(amounts)}
    if missing:
        title, shown = largest("Low stock: missing from Min stock", missing)
        periods = [period or "Missing" for period in figures.plant.periods]
        across(page, title, "Item", periods, shown, summed=False, units=figures.model.labels.items)


def stock(page: Page, figures: Figures) -> None:
    """Closing stock and waste, with charts of the stocks that are most often at a bound."""
    plant = figures.plant
    levels = figures.quantities.stock
    stocked = {name: levels[name] for name, item in plant.items.items() if item.stocked}
    _items(page, figures, "Closing stock", "Item", stocked, summed=False)
    _items(page, figures, "Thrown away", "Item", figures.quantities.waste)
    groups = _total_stock(figures)
    bounded = [item for item in plant.items.values() if _stock_bounds(item) and any(levels[item.name])]
    bounded.sort(key=lambda item: -_periods_at_bound(item, levels[item.name]))
    for item in bounded[: _CHARTS - len(groups)]:
        groups[item.name] = {"stock": levels[item.name], **_stock_bounds(item)}
    if groups:
        units = figures.model.labels.items
        page.chart_row(*charted_table(page, "Stock against its bounds", "stock", plant.periods, groups, units))


def _stock_bounds(item: Item) -> Lines:
    """An item's Max stock and Min stock, if it has them, as lines for its chart."""
    bounds = {"most": item.max_stock, "least": item.min_stock}
    return {word: series.values for word, series in bounds.items() if series.given}


def _periods_at_bound(item: Item, levels: Sequence[float]) -> int:
    """How often its stock is at its most, or at a least that is above 0."""
    return sum(level in (item.max_stock.at(t), item.min_stock.at(t) or None) for t, level in enumerate(levels))


def _total_stock(figures: Figures) -> dict[str, Lines]:
    """All products' stock, where a goal or a limit bounds it in each period."""
    model = figures.model
    rules: list[Goal | Limit] = [*model.goals.values(), *model.limits.values()]
    for rule in rules:
        bound = rule.target if isinstance(rule, Goal) else rule.value
        is_on_all_stock = rule.measure.terms == _ALL_STOCK and not rule.measure.bottom
        if is_on_all_stock and rule.when == "each" and bound.given:
            total = _summed(figures.quantities.stock[name] for name in figures.plant.products)
            return {"All products": {"stock": total, rule.name: bound.values}}
    return {}
