"""The report's tables on products, materials and money, totalled over the horizon."""

from __future__ import annotations

from collections.abc import Sequence

from gp_xl.cells.page import Content, Page, number_format
from gp_xl.model.figures import Figures
from gp_xl.model.measures import Kind, Measure, Term
from gp_xl.model.words import rounded
from gp_xl.report.blocks.layout import GLANCE, across, filled_columns, largest, titled

#: Up to this many stages, each gets a table of its own with its facilities across.
_STAGE_TABLES = 4


def _total(values: Sequence[float], applies: bool = True) -> float | None:
    return rounded(sum(values)) if applies else None


def _money(figures: Figures, amounts: Sequence[float | None]) -> str:
    return figures.model.labels.money.number("#,##0" if max(abs(each or 0) for each in amounts) >= 1e4 else "#,##0.00")


def headline(page: Page, figures: Figures) -> None:
    """The few figures that a manager asks for first."""
    model, plant = figures.model, figures.plant
    revenue, cost, made, short = (
        figures.value(Measure(((Term(kind), 1.0),)))
        for kind in (Kind.REVENUE, Kind.COST, Kind.PRODUCTION, Kind.SHORTFALL)
    )
    demand = sum(sum(filter(None, product.demand.values)) for product in plant.products.values())
    units = {model.labels.items.get(name, "") for name in plant.sellable}
    profit = figures.value(model.profit) if revenue or model.profit.names(Kind.COLUMN) else None
    sums = {"Revenue": revenue or None, "Cost": cost or None, "Profit": profit}
    output = f"Made ({unit})" if (unit := min(units, default="")) else "Made"
    shown = sums | {
        output: made if len(units) == 1 else None,
        "Demand met": rounded(1 - short / demand, 1) if demand else None,
    }
    number = _money(figures, list(sums.values()))
    if any(value is not None for value in shown.values()):
        page.last_row += 1
        columns: dict[str, Sequence[Content]] = {"Headline": ["In all"]} | {
            name: [value] for name, value in shown.items()
        }
        formats = dict.fromkeys(sums, number) | {"Demand met": "0.0%"} | ({output: "#,##0"} if made >= 1000 else {})
        filled_columns(page, "", columns, formats)


def products(page: Page, figures: Figures, title: str, few: bool = False) -> None:
    plant, amounts = figures.plant, figures.quantities
    names = sorted(plant.products, key=lambda name: name not in plant.sellable)
    if few and len(names) > GLANCE:
        title, rows = largest(title, {name: amounts.made[name] for name in names if name in plant.sellable})
        names = list(rows)
    each, (title, labels) = [plant.products[name] for name in names], titled(title, figures.model.labels.items, names)
    columns: dict[str, Sequence[Content]] = {
        "Product": labels,
        "Make": [_total(amounts.made[p.name]) for p in each],
        "Sell": [_total(amounts.sold[p.name], p.name in plant.sellable) for p in each],
        "Use in others": [_total(figures.used[p.name], p.name in plant.needed) for p in each],
        "Closing stock": [amounts.stock[p.name][-1] if p.stocked else None for p in each],
        "Demand": [_total([p.demand.get(t) for t in plant.horizon], p.demand.given) for p in each],
        "Shortfall": [_total([figures.shortfall(p.name, t) for t in plant.horizon], p.demand.given) for p in each],
        "Thrown away": [_total(amounts.waste.get(p.name, ()), p.name in amounts.waste) for p in each],
    }
    number = number_format(value for values in columns.values() for value in values)
    filled_columns(page, title, columns, dict.fromkeys(columns, number))


def recipes(page: Page, figures: Figures) -> None:
    """Only where the amounts to make do not tell which to run."""
    plant = figures.plant
    if any(len(each) > 1 for each in plant.makers.values()) or any(len(r.makes) > 1 for r in plant.recipes.values()):
        title, runs = (
            largest("Recipes to run", figures.quantities.runs)
            if len(plant.periods) > 1
            else ("Recipes to run", figures.quantities.runs)
        )
        across(page, title, "Recipe", [period or "Runs" for period in plant.periods], runs, len(plant.periods) > 1)


def materials(page: Page, figures: Figures, title: str, few: bool = False) -> None:
    plant, bought, amounts = figures.plant, figures.bought, figures.quantities
    title, rows = largest(title, bought) if few else (title, dict(bought))
    if not (each := [plant.materials[name] for name in rows]):
        return
    title, names = titled(title, figures.model.labels.items, list(rows))
    costs = [_total([m.cost.get(t) * bought[m.name][t] for t in plant.horizon], m.cost.given) for m in each]
    columns: dict[str, Sequence[Content]] = {
        "Material": names,
        "Buy": [_total(bought[m.name]) for m in each],
        "Use": [_total(figures.used[m.name], m.bought_ahead) for m in each],
        "Closing stock": [amounts.stock[m.name][-1] if m.stocked else None for m in each],
        "Thrown away": [_total(amounts.waste.get(m.name, ()), m.name in amounts.waste) for m in each],
        "Available": [
            _total([m.available.get(t) for t in plant.horizon], m.available.given and None not in m.available.values)
            for m in each
        ],
        "Cost": costs,
    }
    filled_columns(page, title, columns, {"Cost": _money(figures, costs)})


def money(page: Page, figures: Figures) -> None:
    by_period = [figures.costs(t) for t in figures.plant.horizon]
    costs = {kind: rounded(sum(period[kind] for period in by_period)) for kind in by_period[0]}
    revenue, cost = (figures.value(Measure(((Term(kind), 1.0),))) for kind in (Kind.REVENUE, Kind.COST))
    rows: list[list[Content]] = [[kind, -value if revenue else value] for kind, value in costs.items() if value]
    if revenue:
        rows = [["Revenue", revenue], *rows, ["Revenue less cost", rounded(revenue - cost, revenue)]]
    elif rows:
        rows.append(["Total cost", cost])
    if rows:
        page.table("Money", ["Item", "Amount"], rows, {2: _money(figures, [revenue, cost])}, total=True)


def feed(page: Page, figures: Figures) -> None:
    plant, fed = figures.plant, figures.fed
    stages: dict[str, list[str]] = {}
    for facility in plant.facilities.values():
        if fed[facility.name]:
            stages.setdefault(facility.stage or "", []).append(facility.name)
    if len(stages) <= _STAGE_TABLES and all(len(names) <= 7 for names in stages.values()):
        for stage, names in stages.items():
            items = dict.fromkeys(item for name in names for item in fed[name])
            table = [[fed[name].get(item, 0.0) for name in names] for item in items]
            table = [[*row, rounded(sum(row))] for row in table]
            table.append([rounded(sum(column)) for column in zip(*table, strict=True)])
            rows: list[list[Content]] = [[item, *row] for item, row in zip([*items, "Total"], table, strict=True)]
            formats = dict.fromkeys(range(2, len(names) + 3), number_format(value for row in table for value in row))
            title = f"Material fed to {stage or 'each facility'}"
            page.table(title, ["Material", *names, "Total"], rows, formats, total=True)
    else:
        rows = [
            [stage or None, name, item, amount]
            for stage, names in stages.items()
            for name in names
            for item, amount in fed[name].items()
            if amount
        ]
        page.table("Material fed to each facility", ["Stage", "Facility", "Material", "Amount"], rows)
