"""The report's tables that have periods across the columns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from gp_xl.cells.page import NAVY, Chart, Content, Highlight, Page, number_format
from gp_xl.model.address import Box
from gp_xl.model.figures import Figures
from gp_xl.model.words import rounded

#: Thousandths of capacity, and the fill and text from there up.
_HEAT = ((995, ("F4B183", NAVY)), (850, ("F8CBAD", NAVY)), (600, ("FDEEE3", NAVY)), (250, ("F2F7FC", NAVY)))


def _across(
    page: Page, title: str, first: str, periods: Sequence[str], rows: Mapping[str, Sequence[float]], summed: bool = True
) -> Box:
    table = [[*map(rounded, values), *([rounded(sum(values))] if summed else [])] for values in rows.values()]
    headers = [first, *periods, *(["Total"] if summed else [])]
    flat = [value for row in table for value in row]
    # Across a year of columns, decimals on hundreds are clutter.
    large = sorted(map(abs, filter(None, flat)))
    number = "#,##0" if large and large[len(large) // 2] >= 50 else number_format(flat)
    lines: list[list[Content]] = [[name, *row] for name, row in zip(rows, table, strict=True)]
    return page.table(title, headers, lines, dict.fromkeys(range(2, len(headers) + 1), f'{number};-{number};"–"'))


def overview(page: Page, figures: Figures) -> None:
    plant, amounts = figures.plant, figures.quantities
    sellable = [product for product in plant.products.values() if product.name in plant.sellable]
    rows = (
        {"Demand": [sum(p.demand.get(t) for p in sellable) for t in plant.horizon]}
        if any(p.demand.given for p in sellable)
        else {}
    )
    for label, totals in (("Made", amounts.made), ("Sold", amounts.sold), ("Closing stock", amounts.stock)):
        if label != "Closing stock" or any(product.stocked for product in sellable):
            rows[label] = [sum(totals[p.name][t] for p in sellable) for t in plant.horizon]
    body = _across(page, "Demand and output", "All products for sale", plant.periods, rows, summed=False)
    data = body._replace(bottom=body.top + list(rows).index("Sold"))
    title = "Demand against output" if "Demand" in rows else "Output"
    page.chart_row(Chart("column", title, data, Box(body.top - 1, 2, body.top - 1, body.right)))


def heat_map(page: Page, figures: Figures) -> None:
    plant = figures.plant
    rows: list[list[Content]] = [
        [name, *(figures.utilisation(name, [t]) for t in plant.horizon)]
        for name, facility in plant.facilities.items()
        if facility.limited
    ]
    if rows:
        formats = dict.fromkeys(range(2, len(plant.periods) + 2), "0%")
        body = page.table("Utilisation by period (blank: no capacity)", ["Facility", *plant.periods], rows, formats)
        page.highlights += [Highlight(body._replace(left=2), least, colours) for least, colours in _HEAT]


def crew(page: Page, figures: Figures) -> None:
    plant = figures.plant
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
    if rows:
        _across(
            page, "Crew, services and overtime", "Facility", [p or "Plan" for p in plant.periods], rows, summed=False
        )


def schedules(page: Page, figures: Figures) -> None:
    plant, amounts = figures.plant, figures.quantities
    products = plant.products.values()
    sellable = [name for name in plant.products if name in plant.sellable]
    short = {p.name: [figures.shortfall(p.name, t) for t in plant.horizon] for p in products if p.demand.given}
    for title, first, rows in (
        ("Make", "Product", {name: amounts.made[name] for name in sellable}),
        ("Sell", "Product", {name: amounts.sold[name] for name in sellable}),
        ("Demand not met", "Product", {name: values for name, values in short.items() if any(values)}),
        ("Owed to customers", "Product", {name: owed for name, owed in figures.backlog.items() if any(owed)}),
        ("Closing stock", "Item", {name: amounts.stock[name] for name, item in plant.items.items() if item.stocked}),
        ("Thrown away", "Item", {name: waste for name, waste in amounts.waste.items() if any(waste)}),
        ("Purchases", "Material", dict(figures.bought)),
        ("Intermediates to make", "Product", {n: amounts.made[n] for n in plant.products if n not in plant.sellable}),
    ):
        if rows:
            _across(
                page,
                f"{title}, by period",
                first,
                plant.periods,
                rows,
                summed=title not in ("Closing stock", "Owed to customers"),
            )
