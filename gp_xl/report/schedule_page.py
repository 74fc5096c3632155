"""The `<sheet> schedule`: one plain list, with a row for each period and item, to filter and to pivot."""

from __future__ import annotations

from gp_xl.cells.page import BAD, Content, Formula, Highlight, Page, number_format
from gp_xl.model.address import Box, quoted
from gp_xl.model.figures import Figures
from gp_xl.model.plan import Solution
from gp_xl.model.words import rounded
from gp_xl.report.blocks.layout import filled_columns
from gp_xl.report.blocks.top import FRESHNESS_ROW, new_page
from gp_xl.report.freshness import CURRENT, STALE

_HEADERS = (
    "Period",
    "No.",
    "Item",
    "Type",
    "Unit",
    "Make",
    "Buy",
    "Demand",
    "Sell",
    "Not met",
    "Owed",
    "Use",
    "Thrown away",
    "Closing stock",
)


def schedule_page(solution: Solution, report: str) -> Page:
    """With no plan or no periods it is only a notice, which replaces an older schedule."""
    model = solution.model
    if solution.quantities is None or len(model.plant.periods) < 2:
        why = "there is no plan" if solution.quantities is None else "the plan has no periods"
        return new_page("schedule", model.name, f"There is no schedule, because {why}.", BAD)
    page = new_page("schedule", model.name, f"{model.name}: what to make and buy in each period")
    page.cells[FRESHNESS_ROW][1] = Formula(f"{quoted(report)}!A{FRESHNESS_ROW}", CURRENT)
    page.highlights.append(Highlight(Box(FRESHNESS_ROW, 1, FRESHNESS_ROW, 1), STALE, BAD))
    page.last_row += 1
    figures = Figures.of(solution)
    rows = [_row(figures, name, t) for t in model.plant.horizon for name in model.plant.items]
    columns = dict(zip(_HEADERS, zip(*rows, strict=True), strict=True))
    number = number_format(set().union(*(columns[header] for header in _HEADERS[5:])))
    body, _ = filled_columns(page, "", columns, dict.fromkeys(_HEADERS[5:], number))
    page.listing = body._replace(top=body.top - 1)
    return page


def _row(figures: Figures, name: str, t: int) -> list[Content]:
    plant, amounts, product = figures.plant, figures.quantities, figures.plant.products.get(name)
    demand, late = product.demand.at(t) if product else None, product is not None and product.may_be_late
    return [
        plant.periods[t],
        t + 1,
        name,
        "Material" if product is None else "Product" if name in plant.sellable else "Intermediate",
        figures.model.labels.items.get(name) or None,
        amounts.made[name][t] if product else None,
        None if product else rounded(figures.bought[name][t]),
        demand,
        amounts.sold[name][t] if name in plant.sellable else None,
        None if demand is None or late else figures.shortfall(name, t),
        figures.backlog[name][t] if late else None,
        rounded(figures.used[name][t]) if name in plant.needed else None,
        amounts.waste[name][t] if name in amounts.waste else None,
        amounts.stock[name][t] if plant.items[name].stocked else None,
    ]
