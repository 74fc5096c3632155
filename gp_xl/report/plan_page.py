"""The `<sheet> plan` report: the verdict, what to do, and then why, from summary to detail."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from gp_xl.cells.page import BAD, FAIR, GOOD, Page
from gp_xl.cells.printing import add_contents, paginate
from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.errors import Problem
from gp_xl.model.results.plan import Solution, Status
from gp_xl.report import lists, narrative
from gp_xl.report.actions.all import Actions
from gp_xl.report.blocks import (
    accounts,
    actions,
    blends,
    capacity,
    findings,
    goals,
    periods,
    plant,
    solver_sheet,
    supply_chain,
)
from gp_xl.report.blocks.layout import GLANCE
from gp_xl.report.blocks.top import new_page
from gp_xl.report.verdict import all_is_well, verdict


def plan_page(
    solution: Solution,
    warnings: Sequence[Problem],
    changes: str = "",
    sheets: Mapping[str, str] | None = None,
    found: Actions | None = None,
) -> Page:
    """`changes` is what differs from the last plan. `sheets` has the names of the lists' sheets, by their last word."""
    model = solution.model
    colours = BAD
    if solution.quantities is not None:
        colours = GOOD if all_is_well(solution) else FAIR
    page = new_page("plan", model.name, verdict(solution), colours, layout=model.format)
    findings.left_out(page, warnings)
    page.text([changes] if changes else [])
    # A plan that was cut short says how far it can be trusted before it says what to do.
    page.text(solution.notes[:1] if solution.status is Status.FEASIBLE else ())
    top = page.last_row + 1
    if solution.quantities is None:
        findings.clash(page, solution)
        lists.reconciliation(page, model)
        findings.notes(page, solution, warnings)
    elif model.formula_sheet is not None:
        _solver_sheet(page, solution, warnings)
    else:
        _plant(page, solution, warnings, found or Actions(solution))
    add_contents(page, top, {word.capitalize(): Cell(name, 1, 1) for word, name in (sheets or {}).items()})
    paginate(page)
    return page


def _goals(page: Page, solution: Solution) -> None:
    """The goals, why any is missed, and their chart."""
    page.section("Goals")
    chart = goals.goals(page, solution)
    page.section("Why")
    findings.why(page, solution)
    page.chart_row(*chart)


def _solver_sheet(page: Page, solution: Solution, warnings: Sequence[Problem]) -> None:
    """The sections for an Excel Solver sheet, in its own terms."""
    first = next(iter(solution.model.goals.values()))
    if len(solution.goals) == 1 and first.cell == first.measure.cell and not solution.goals[first.name].missed:
        solver_sheet.objective(page, solution)
    else:
        _goals(page, solution)
    page.section("Variables")
    solver_sheet.variables(page, solution)
    page.section("Constraints")
    solver_sheet.constraints(page, solution)
    goals.all_goals(page, solution)
    page.section("Notes")
    findings.notes(page, solution, warnings)


def _plant(page: Page, solution: Solution, warnings: Sequence[Problem], found: Actions) -> None:
    """The sections for a plant. One that has nothing to say is left out."""
    figures = found.figures
    by_period = len(figures.plant.periods) > 1
    actions.differently(page, found)
    plant.headline(page, figures, figures.punctuality)
    actions.late_orders(page, found)
    page.section("Make")
    if by_period:
        periods.to_make(page, figures)
        page.section("Buy")
        periods.to_buy(page, figures)
    else:
        plant.products(page, figures, "What to make", few=True)
        page.section("Buy")
        plant.materials(page, figures, "What to buy", few=True)
    supply_chain.suppliers(page, found)
    page.section("Ship")
    supply_chain.shipments(page, found)
    page.section("By site")
    supply_chain.sites(page, found)
    page.section("Machines")
    actions.work(page, found)
    page.section("Crew")
    periods.crew(page, figures)
    _goals(page, solution)
    page.section("Blends")
    blends.blends(page, solution, figures)
    plant.recipes(page, figures)
    page.section("Capacity")
    capacity.overview(page, figures, narrative.plant_remarks(solution))
    if by_period:
        page.section("Demand")
        periods.service(page, figures)
    page.section("Stock")
    periods.below_min_stock(page, figures)
    if by_period:
        periods.stock(page, figures)
        supply_chain.stock_by_site(page, figures)
    page.section("Money")
    plant.money(page, figures)
    page.section("Limits")
    goals.limits(page, solution)
    page.section("Accounts")
    accounts.books(page, figures)
    page.section("Lists")
    lists.reconciliation(page, solution.model)
    page.section("Notes")
    findings.notes(page, solution, warnings)
    page.section("Detail")
    capacity.facilities(page, figures)
    if by_period or len(figures.plant.products) > GLANCE:
        plant.products(page, figures, "All products, in total")
    if by_period or len(figures.plant.materials) > GLANCE:
        plant.materials(page, figures, "All materials, in total")
    goals.all_goals(page, solution)
    plant.feed(page, figures)
