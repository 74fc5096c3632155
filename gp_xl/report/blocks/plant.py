"""The report's tables on products, materials and money, totalled over the horizon."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain

from gp_xl.cells.page import Content, Page, number_format
from gp_xl.model.basics.series import BLANK
from gp_xl.model.basics.words import rounded
from gp_xl.model.flows.keys import FlowKind
from gp_xl.model.problem.measures import Kind, Measure, Term
from gp_xl.model.problem.plant import Item, Material, Product
from gp_xl.model.results.figures import Figures
from gp_xl.model.results.punctuality import Punctuality
from gp_xl.report.blocks.layout import (
    GLANCE,
    across,
    as_columns,
    figure_formats,
    filled_columns,
    largest,
    titled,
    with_unit,
)

#: Up to this many stages, of up to this many facilities, each gets a table of its own with its facilities across.
_STAGE_TABLES = 4
_STAGE_COLUMNS = 7


def _total(values: Iterable[float], applies: bool = True) -> float | None:
    """A figure that does not apply is blank, so that a column of such can be left out."""
    return rounded(sum(values)) if applies else None


def _value(figures: Figures, kind: Kind) -> float:
    """A built-in measure of the whole plant, such as Revenue."""
    return figures.value(Measure(((Term(kind), 1.0),)))


def _money_format(figures: Figures, amounts: Iterable[Content]) -> str:
    """With the currency, and with cents unless the sums are large."""
    is_large = any(isinstance(amount, float) and abs(amount) >= 1e4 for amount in amounts)
    return figures.model.labels.money.number("#,##0" if is_large else "#,##0.00")


def headline(page: Page, figures: Figures, count: Punctuality) -> None:
    """The few figures that a manager asks for first."""
    model = figures.model
    revenue = _value(figures, Kind.REVENUE)
    has_profit = revenue or model.profit.names(Kind.COLUMN)
    shown: dict[str, Content] = {
        "Revenue": revenue or None,
        "Cost": _value(figures, Kind.COST) or None,
        "Profit": figures.value(model.profit) if has_profit else None,
    }
    formats = dict.fromkeys(shown, _money_format(figures, shown.values()))
    units = {model.labels.items.get(name, "") for name in model.plant.sellable}
    if len(units) == 1 and figures.network.matching(FlowKind.MAKE):
        header = with_unit("Made", units.pop())
        made = _value(figures, Kind.PRODUCTION)
        shown[header] = made
        if made >= 1000:
            formats[header] = "#,##0"
    shown["Demand met"] = _demand_met(figures)
    shown["Orders on time"] = rounded(count.on_time / count.orders) if count.orders else None
    formats |= {header: _share_format(shown[header]) for header in ("Demand met", "Orders on time")}
    if any(value is not None for value in shown.values()):
        page.last_row += 1
        filled_columns(page, "", as_columns([{"Headline": "In all"} | shown]), formats)


def _share_format(share: Content) -> str:
    """One late order in thousands must not show as 100%."""
    is_nearly_all = isinstance(share, float) and 0.9995 <= share < 1
    return "0.000%" if is_nearly_all else "0.0%"


def _demand_met(figures: Figures) -> float | None:
    """1 - shortfall / demand, over all products; None if there is no demand."""
    demand = sum(sum(filter(None, product.demand.values)) for product in figures.plant.products.values())
    return rounded(1 - _value(figures, Kind.SHORTFALL) / demand, 1) if demand else None


def _closing_stock(figures: Figures, item: Item) -> float | None:
    """At the end of the last period, if it can be stocked."""
    return figures.quantities.stock[item.name][-1] if item.stocked else None


def _thrown_away(figures: Figures, item: Item) -> float | None:
    """Over the horizon, if it can spoil."""
    waste = figures.quantities.waste.get(item.name)
    return None if waste is None else _total(waste)


def _product_row(figures: Figures, product: Product) -> dict[str, Content]:
    """A product's totals, by header."""
    plant = figures.plant
    name = product.name
    return {
        "Make": _total(figures.quantities.made[name], applies=product.is_made),
        "Buy": _total(figures.bought.get(name, ()), applies=name in figures.bought),
        "Sell": _total(figures.quantities.sold[name], applies=name in plant.sellable),
        "Use in others": _total(figures.used[name], applies=name in plant.needed),
        "Closing stock": _closing_stock(figures, product),
        "Demand": _total(map(product.demand.get, plant.horizon), applies=product.demand.given),
        "Shortfall": _total((figures.shortfall(name, t) for t in plant.horizon), applies=product.demand.given),
        "Thrown away": _thrown_away(figures, product),
    }


def products(page: Page, figures: Figures, title: str, few: bool = False) -> None:
    """Those for sale come first. With `few`, a long list is cut to the largest of them."""
    plant = figures.plant
    names = [name for name in plant.products if name in plant.sellable]
    if few and len(plant.products) > GLANCE:
        title, made = largest(title, {name: figures.quantities.made[name] for name in names})
        names = list(made)
    else:
        names += [name for name in plant.products if name not in plant.sellable]
    title, labels = titled(title, figures.model.labels.items, names)
    columns = {"Product": labels} | as_columns([_product_row(figures, plant.products[name]) for name in names])
    filled_columns(page, title, columns, dict.fromkeys(columns, number_format(chain(*columns.values()))))


def recipes(page: Page, figures: Figures) -> None:
    """Only where the amounts to make do not tell which to run."""
    plant = figures.plant
    has_choice = any(len(makers) > 1 for makers in plant.makers.values())
    has_by_products = any(len(recipe.makes) > 1 for recipe in plant.recipes.values())
    if not (has_choice or has_by_products):
        return
    if len(plant.periods) > 1:
        title, runs = largest("Recipes to run", figures.quantities.runs)
        across(page, title, "Recipe", plant.periods, runs)
    else:
        across(page, "Recipes to run", "Recipe", [plant.periods[0] or "Runs"], figures.quantities.runs, summed=False)


def _material_row(figures: Figures, item: Item) -> dict[str, Content]:
    """The totals of a material, or of a product that is bought in. Use differs from Buy only if it is bought ahead."""
    horizon = figures.plant.horizon
    purchases = figures.network.matching(FlowKind.BUY, item.name)
    is_material = isinstance(item, Material)
    available = item.available if isinstance(item, Material) else BLANK
    is_priced = item.is_supplied or item.cost.given
    return {
        "Buy": _total(figures.bought[item.name]),
        "Use": _total(figures.used[item.name], applies=isinstance(item, Material) and item.bought_ahead),
        "Closing stock": _closing_stock(figures, item) if is_material else None,
        "Thrown away": _thrown_away(figures, item) if is_material else None,
        "Available": _total(map(available.get, horizon), applies=available.given and None not in available.values),
        "Cost": _total(chain(*map(figures.spend, purchases)), applies=is_priced),
    }


def materials(page: Page, figures: Figures, title: str, few: bool = False) -> None:
    """With `few`, a long list is cut to those of which most is bought."""
    bought: Mapping[str, Sequence[float]] = figures.bought
    if not bought:
        return
    if few:
        title, bought = largest(title, bought)
    title, labels = titled(title, figures.model.labels.items, list(bought))
    rows = [_material_row(figures, figures.plant.items[name]) for name in bought]
    first = "Material" if bought.keys() <= figures.plant.materials.keys() else "Item"
    columns = {first: labels} | as_columns(rows)
    filled_columns(page, title, columns, {"Cost": _money_format(figures, columns["Cost"])})


def money(page: Page, figures: Figures) -> None:
    """Each kind of cost. Under a revenue they are negative, so that the column adds up."""
    by_period = [figures.costs(t) for t in figures.plant.horizon]
    totals = {kind: rounded(sum(period[kind] for period in by_period)) for kind in by_period[0]}
    costs = {kind: total for kind, total in totals.items() if total}
    revenue = _value(figures, Kind.REVENUE)
    cost = _value(figures, Kind.COST)
    if revenue:
        negated = [(kind, -total) for kind, total in costs.items()]
        rows = [("Revenue", revenue), *negated, ("Revenue less cost", rounded(revenue - cost, revenue))]
    elif costs:
        rows = [*costs.items(), ("Total cost", cost)]
    else:
        return
    page.table("Money", ["Item", "Amount"], rows, {2: _money_format(figures, [revenue, cost])}, total=True)


def feed(page: Page, figures: Figures) -> None:
    """What goes into each facility: a table for each stage of a small plant, or else one list."""
    stages: dict[str, list[str]] = {}
    for facility in figures.plant.facilities.values():
        if figures.fed[facility.name]:
            stages.setdefault(facility.stage or "", []).append(facility.name)
    if len(stages) <= _STAGE_TABLES and all(len(names) <= _STAGE_COLUMNS for names in stages.values()):
        for stage, names in stages.items():
            _stage_feed(page, stage, {name: figures.fed[name] for name in names})
        return
    rows = []
    for stage, names in stages.items():
        for name in names:
            rows += [(stage or None, name, item, amount) for item, amount in figures.fed[name].items() if amount]
    page.table("Material fed to each facility", ["Stage", "Facility", "Material", "Amount"], rows)


def _stage_feed(page: Page, stage: str, fed: Mapping[str, Mapping[str, float]]) -> None:
    """Materials down and facilities across, with totals both ways. `fed` is by facility and then material."""
    items = list(dict.fromkeys(chain(*fed.values())))
    table = []
    for item in items:
        amounts = [by_item.get(item, 0.0) for by_item in fed.values()]
        table.append([*amounts, rounded(sum(amounts))])
    table.append([rounded(sum(column)) for column in zip(*table, strict=True)])
    rows: list[list[Content]] = [[item, *row] for item, row in zip([*items, "Total"], table, strict=True)]
    headers = ["Material", *fed, "Total"]
    formats = figure_formats(headers, number_format(chain(*table)))
    page.table(f"Material fed to {stage or 'each facility'}", headers, rows, formats, total=True)
