"""The `<sheet> plan` report: the verdict, the goals, and then the plan from summary to detail."""

from __future__ import annotations

from collections.abc import Sequence

from gp_xl.cells.page import (
    BAD,
    FAIR,
    GOOD,
    Page,
)
from gp_xl.model.errors import Problem
from gp_xl.model.figures import Figures
from gp_xl.model.plan import Solution, Status
from gp_xl.report import narrative
from gp_xl.report.blocks import accounts, blends, findings, goals, periods, plant
from gp_xl.report.blocks.top import SMALL, new_page


def plan_page(solution: Solution, warnings: Sequence[Problem]) -> Page:
    model = solution.model
    all_well = solution.status is Status.OPTIMAL and not any(goal.missed for goal in solution.goals.values())
    colours = BAD if solution.quantities is None else GOOD if all_well else FAIR
    page = new_page("plan", model.name, narrative.verdict(solution), colours, layout=model.format)
    page.text([narrative.method(model)], SMALL)
    findings.left_out(page, warnings)
    if solution.quantities is None:
        findings.clash(page, solution)
        findings.notes(page, solution, warnings)
        return page

    figures = Figures.of(solution)
    goal_chart = goals.goals(page, solution)
    findings.why(page, solution)
    findings.notes(page, solution, warnings)
    if len(model.plant.periods) > 1:
        periods.overview(page, figures)
    if len(model.plant.products) <= 40:
        plant.products(page, figures)
    blends.blends(page, solution, figures)
    periods.crew(page, figures)
    page.chart_row(goal_chart, *plant.facilities(page, figures, narrative.plant_remarks(solution)))
    if len(model.plant.periods) > 1:
        periods.heat_map(page, figures)
        goals.goals_by_period(page, solution)
    plant.money(page, figures)
    goals.limits(page, solution)
    accounts.books(page, figures)
    if len(model.plant.products) > 40:
        plant.products(page, figures)
    plant.materials(page, figures)
    if len(model.plant.periods) > 1:
        periods.schedules(page, figures)
    plant.feed(page, figures)
    return page
