"""The report's tables that have periods across the columns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from gp_xl.cells.chart import BLUE, ORANGE, RED, SLATE, Chart
from gp_xl.cells.page import Page
from gp_xl.model.address import Box
from gp_xl.model.figures import Figures
from gp_xl.model.goals import Goal, Limit
from gp_xl.model.labels import shared
from gp_xl.model.measures import Kind, Term
from gp_xl.report.blocks.layout import across, largest

_MOST_COLUMNS = 18
Rows = Mapping[str, Sequence[float | None]]


def _items(
    page: Page, figures: Figures, title: str, first: str, rows: Mapping[str, Sequence[float]], summed: bool = True
) -> None:
    if rows := {name: values for name, values in rows.items() if any(values)}:
        title, shown = largest(title, rows)
        across(page, title, first, figures.plant.periods, shown, summed, figures.model.labels.items)


def to_make(page: Page, figures: Figures) -> None:
    plant, made = figures.plant, figures.quantities.made
    names = sorted(plant.products, key=lambda name: name not in plant.sellable)
    _items(
        page, figures, "What to make", "Product", {n: made[n] for n in names if n in plant.sellable or len(names) <= 12}
    )


def to_buy(page: Page, figures: Figures) -> None:
    ahead = any(material.lead_time.given for material in figures.plant.materials.values())
    _items(page, figures, "What to buy" + ", by the period of ordering" * ahead, "Material", figures.bought)


def crew(page: Page, figures: Figures) -> None:
    plant, units = figures.plant, dict[str, str]()
    rows: dict[str, list[float]] = {}
    for name, facility in plant.facilities.items():
        hired = [figures.hired(name, t) for t in plant.horizon]
        lines = {
            "count": figures.count[name] if facility.flexible else [],
            "hire": [max(number, 0.0) for number in hired],
            "lay off": [max(-number, 0.0) for number in hired],
            "stop for service": figures.quantities.stops.get(name, []),
            "overtime": figures.overtime[name],
        }
        rows |= {
            f"{name}: {what}": values for what, values in lines.items() if any(values) or (values and what == "count")
        }
        units[f"{name}: overtime"] = figures.model.labels.loads.get(name, "")
    if rows:
        across(
            page, "Crew, services and overtime", "Facility", [p or "Plan" for p in plant.periods], rows, False, units
        )


def lines_chart(title: str, body: Box, rows: range, colours: tuple[str, ...]) -> Chart:
    data = body._replace(top=body.top + rows.start, bottom=body.top + rows.stop - 1)
    return Chart("line", title, data, Box(body.top - 1, 2, body.top - 1, body.right), colours=colours)


def service(page: Page, figures: Figures) -> None:
    plant, amounts = figures.plant, figures.quantities
    wanted = [product for product in plant.products.values() if product.demand.given]
    if (
        wanted
        and len({figures.model.labels.items.get(p.name) for p in wanted}) == 1
        and not any(None in p.demand.values for p in wanted)
    ):
        rows = {"Demand": [sum(p.demand.get(t) for p in wanted) for t in plant.horizon]}
        for label, totals in (("Made", amounts.made), ("Sold", amounts.sold)):
            rows[label] = [sum(totals[p.name][t] for p in wanted) for t in plant.horizon]
        units = dict.fromkeys(rows, figures.model.labels.items.get(wanted[0].name, ""))
        body = across(page, "Demand and output", "All with a demand", plant.periods, rows, False, units)
        if len({round(value, 6) for values in rows.values() for value in values}) > 1:
            page.chart_row(lines_chart("Demand against what is made", body, range(2), (SLATE, BLUE)))
    lost = {p.name: [figures.shortfall(p.name, t) for t in plant.horizon] for p in wanted if not p.may_be_late}
    _items(page, figures, "Demand not met", "Product", lost)
    _items(page, figures, "Late deliveries: owed at the period's end", "Product", figures.backlog, summed=False)


def _total_stock(figures: Figures) -> dict[str, Rows]:
    """All products' stock, where a goal or a limit bounds it in each period."""
    model, plant = figures.model, figures.plant
    rules: list[Goal | Limit] = [*model.goals.values(), *model.limits.values()]
    for rule in rules:
        bound = rule.target if isinstance(rule, Goal) else rule.value
        if (
            rule.when == "each"
            and bound.given
            and rule.measure.terms == ((Term(Kind.STOCK), 1.0),)
            and not rule.measure.bottom
        ):
            stock = [sum(figures.quantities.stock[name][t] for name in plant.products) for t in plant.horizon]
            return {"All products": {"stock": stock, rule.name: bound.values}}
    return {}


def stock(page: Page, figures: Figures) -> None:
    plant, amounts = figures.plant, figures.quantities
    _items(
        page,
        figures,
        "Closing stock",
        "Item",
        {n: amounts.stock[n] for n, item in plant.items.items() if item.stocked},
        False,
    )
    _items(page, figures, "Thrown away", "Item", amounts.waste)

    def pinned(name: str) -> int:
        """The periods in which its stock is at a bound."""
        item = plant.items[name]
        return sum(
            value in (item.max_stock.at(t), item.min_stock.at(t) or None) for t, value in enumerate(amounts.stock[name])
        )

    bounded = [
        n for n, item in plant.items.items() if any(amounts.stock[n]) and (item.max_stock.given or item.min_stock.given)
    ]
    charted = _total_stock(figures)
    for name in sorted(bounded, key=lambda name: -pinned(name))[: 2 - len(charted)]:
        bounds = (("most", plant.items[name].max_stock), ("least", plant.items[name].min_stock))
        charted[name] = {"stock": amounts.stock[name]} | {
            word: series.values for word, series in bounds if series.given
        }
    charts(
        page,
        figures,
        "Stock against its bounds",
        "stock",
        charted,
        {n: figures.model.labels.items.get(n, "") for n in charted},
    )


def charts(
    page: Page, figures: Figures, title: str, what: str, groups: Mapping[str, Rows], units: Mapping[str, str]
) -> None:
    """One table, and side by side a chart of each group's rows: the first against the others."""
    if not groups:
        return
    rows = {f"{name}: {word}": values for name, lines in groups.items() for word, values in lines.items()}
    body = across(
        page, title, "The tightest", figures.plant.periods, rows, False, dict.fromkeys(rows, shared(units, groups))
    )
    drawn, start = [], 0
    for name, lines in groups.items():
        unit = f" ({units[name]})" if units.get(name) else ""
        drawn.append(
            lines_chart(f"{name}: {what}{unit}", body, range(start, start := start + len(lines)), (BLUE, RED, ORANGE))
        )
    if what != "stock" and len(figures.plant.periods) <= _MOST_COLUMNS:
        # A full facility's two lines would hide each other.
        drawn = [replace(chart, kind="column", colours=(BLUE, "BFBFBF")) for chart in drawn]
    page.chart_row(*drawn)
