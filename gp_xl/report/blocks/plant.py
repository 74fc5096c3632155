"""The report's tables on products, facilities, materials and money, totalled over the horizon."""

from __future__ import annotations

from collections.abc import Sequence

from gp_xl.cells.page import FAIR, PERCENT, Chart, Content, Highlight, Page, column_of, number_format
from gp_xl.model.address import Box
from gp_xl.model.figures import Figures
from gp_xl.model.measures import Kind, Measure, Term
from gp_xl.model.words import rounded

_CHARTED = 60
#: Up to this many stages, each gets a table of its own with its facilities across.
_STAGE_TABLES = 4


def _columns(
    page: Page, title: str, columns: dict[str, list[Content]], formats: dict[str, str] | None = None
) -> tuple[Box, list[str]]:
    """A table of those columns that have something in them."""
    kept = {header: values for header, values in columns.items() if any(value is not None for value in values)}
    numbers = {number: (formats or {})[header] for number, header in enumerate(kept, 1) if header in (formats or {})}
    return page.table(title, list(kept), list(zip(*kept.values(), strict=True)), numbers), list(kept)


def products(page: Page, figures: Figures) -> None:
    plant, amounts = figures.plant, figures.quantities
    if figures.model.formula_sheet is not None:
        rows = [
            [name, product.cell.a1 if product.cell else None, amounts.made[name][0]]
            for name, product in plant.products.items()
        ]
        page.table("Variable cells", ["Name", "Cell", "Value"], rows)
        return
    each = sorted(plant.products.values(), key=lambda product: product.name not in plant.sellable)

    def total(values: Sequence[float], applies: bool = True) -> float | None:
        return rounded(sum(values)) if applies else None

    columns: dict[str, list[Content]] = {
        "Product": [p.name for p in each],
        "Make": [total(amounts.made[p.name]) for p in each],
        "Sell": [total(amounts.sold[p.name], p.name in plant.sellable) for p in each],
        "Use in others": [total(figures.used[p.name], p.name in plant.needed) for p in each],
        "Closing stock": [amounts.stock[p.name][-1] if p.stocked else None for p in each],
        "Demand": [total([p.demand.get(t) for t in plant.horizon], p.demand.given) for p in each],
        "Shortfall": [total([figures.shortfall(p.name, t) for t in plant.horizon], p.demand.given) for p in each],
        "Thrown away": [total(amounts.waste.get(p.name, ()), p.name in amounts.waste) for p in each],
    }
    number = number_format(value for values in columns.values() for value in values)
    _columns(page, "What to make", columns, dict.fromkeys(columns, number))
    if len({line.item for recipe in plant.recipes.values() for line in recipe.makes[:1]}) < len(plant.recipes) or any(
        len(recipe.makes) > 1 for recipe in plant.recipes.values()
    ):
        page.table("Recipes to run", ["Recipe", "Runs"], [[name, total(amounts.runs[name])] for name in plant.recipes])


def facilities(page: Page, figures: Figures, remarks: Sequence[str]) -> list[Chart]:
    plant = figures.plant
    each = list(plant.facilities.values())
    if not each:
        page.text(remarks)
        return []
    loads = [rounded(sum(figures.quantities.load[f.name])) for f in each]
    by_period = [[figures.capacity(f.name, t) for t in plant.horizon] for f in each]
    rooms = [None if None in room else rounded(sum(filter(None, room))) for room in by_period]
    extra = [rounded(sum(figures.overtime[f.name])) if any(map(f.has_overtime, plant.horizon)) else None for f in each]
    columns: dict[str, list[Content]] = {
        "Facility": [f.name for f in each],
        "Stage": [f.stage for f in each],
        "Capacity": list(rooms),
        "Load": list(loads),
        "Overtime": list(extra),
        "Spare": [
            None if room is None else rounded(room + (over or 0.0) - load, 100 * room)
            for room, over, load in zip(rooms, extra, loads, strict=True)
        ],
        "Utilisation": [figures.utilisation(f.name) for f in each],
    }
    number = number_format([*loads, *rooms])
    page.heading("Facilities")
    page.text(remarks)
    body, headers = _columns(page, "", columns, dict.fromkeys(columns, number) | {"Utilisation": PERCENT})
    if "Utilisation" not in headers:
        return []
    page.highlights.append(Highlight(column_of(body, body.right), 1000, FAIR))
    title = "Utilisation" + (f" (first {_CHARTED})" if body.height > _CHARTED else "")
    return [
        Chart("column", title, column_of(body, body.right, _CHARTED, True), column_of(body, 1, _CHARTED), "0%", 1.0)
    ]


def materials(page: Page, figures: Figures) -> None:
    horizon, each = figures.plant.horizon, list(figures.plant.materials.values())
    if each:
        bought, amounts = figures.bought, figures.quantities
        columns: dict[str, list[Content]] = {
            "Material": [m.name for m in each],
            "Buy": [rounded(sum(bought[m.name])) for m in each],
            "Use": [rounded(sum(figures.used[m.name])) if m.bought_ahead else None for m in each],
            "Closing stock": [amounts.stock[m.name][-1] if m.stocked else None for m in each],
            "Thrown away": [rounded(sum(amounts.waste[m.name])) if m.name in amounts.waste else None for m in each],
            "Available": [
                rounded(sum(map(m.available.get, horizon)))
                if m.available.given and None not in m.available.values
                else None
                for m in each
            ],
            "Cost": [
                rounded(sum(m.cost.get(t) * bought[m.name][t] for t in horizon)) if m.cost.given else None for m in each
            ],
        }
        _columns(page, "Materials to buy", columns)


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
        page.table("Money", ["Item", "Amount"], rows, {2: "#,##0.00"}, total=True)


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
