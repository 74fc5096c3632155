"""The plan that a report shows. Solving again may give another as good, but the planner has seen this one."""

from __future__ import annotations

import math
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from gp_xl.analysis.solve import solve
from gp_xl.cells.grid import Source
from gp_xl.cells.ledger import read_ledger
from gp_xl.cells.stamp import page_name
from gp_xl.model.basics.errors import InputError
from gp_xl.model.basics.series import Series
from gp_xl.model.basics.words import quote
from gp_xl.model.flows.keys import FlowKind, Key
from gp_xl.model.flows.plant_network import network_of
from gp_xl.model.problem.orders import Agreed
from gp_xl.model.problem.scenario import Model
from gp_xl.model.results.figures import Figures
from gp_xl.model.results.quantities import Quantities
from gp_xl.report.freshness import CURRENT
from gp_xl.solver.clock import Progress

#: What is made and what is bought of each item, in each period.
Schedule = dict[Key, list[float]]
COLUMNS = {"Make": FlowKind.MAKE, "Buy": FlowKind.BUY}


class Shown(NamedTuple):
    figures: Figures
    #: What the user must be told if it is not the plan that a report showed.
    notes: tuple[str, ...] = ()


def is_solved(source: Source, sheet: str) -> bool:
    """Whether a plan has a report that says it is up to date."""
    report = page_name(source, sheet, "plan")
    return report in source.sheet_names and CURRENT in source.top_left(report)


def schedule_of(figures: Figures) -> Schedule:
    """For each item in the sheet's order, whichever of the two it can have."""
    kinds = ((kind, name) for name in figures.plant.items for kind in COLUMNS.values())
    keys = [Key(kind, name) for kind, name in kinds if figures.network.matching(kind, name)]
    return {key: figures.against_agreed(key) for key in keys}


def shown_plan(source: Source, model: Model, progress: Progress | None = None) -> Shown:
    """The report's plan if that still holds, and else a new one. Raises InputError if there is none."""
    listed = _listed(source, model)
    if listed and is_solved(source, model.name):
        figures = _replayed(model, listed, progress)
        if figures is not None and _has_goals_of_report(source, figures):
            return Shown(figures)
    solution = solve(model, progress, explained=False)
    if solution.quantities is None:
        raise InputError(f"{quote(model.name)} has no plan ({solution.status}). Solve it to see why, and mend that.")
    figures = Figures.of(solution)
    if _are_alike(listed, schedule_of(figures)) or (len(model.plant.periods) == 1 and is_solved(source, model.name)):
        return Shown(figures)
    had = "Its report was out of date" if listed else "It had no schedule"
    return Shown(figures, (f"{had}, so {quote(model.name)} was solved first.",))


def _listed(source: Source, model: Model) -> Schedule:
    """What the schedule sheet says; nothing if there is none, or it is for other periods."""
    name = page_name(source, model.name, "schedule")
    rows = list(source.grid(name).rows.values()) if name in source.sheet_names else []
    top = next((n for n, cells in enumerate(rows) if {"Period", "Item"} <= set(cells.values())), None)
    if top is None:
        return {}
    columns = {header: column for column, header in rows[top].items()}
    periods: dict[object, int] = {period: number for number, period in enumerate(model.plant.periods)}
    listed: Schedule = defaultdict(lambda: [0.0] * len(periods))
    for cells in rows[top + 1 :]:
        for header, kind in COLUMNS.items():
            amount = cells.get(columns.get(header, 0))
            period = periods.get(cells.get(columns["Period"]))
            if isinstance(amount, float):
                if period is None:
                    return {}
                listed[Key(kind, str(cells.get(columns["Item"])))][period] += amount
    return dict(listed)


def _replayed(model: Model, listed: Schedule, progress: Progress | None) -> Figures | None:
    """The whole plan that goes with a schedule. With every amount frozen, little is left to search for."""
    plant = model.plant
    agreed = {name: Agreed(name) for name in plant.items}
    for key, amounts in listed.items():
        if key.name not in agreed:
            return None
        series = Series(tuple(amounts), (None,) * len(amounts))
        row = agreed[key.name]
        agreed[key.name] = replace(row, make=series) if key.kind is FlowKind.MAKE else replace(row, buy=series)
    with suppress(InputError):
        frozen = replace(model, plant=replace(plant, agreed=agreed, frozen=len(plant.periods)))
        solution = solve(frozen, progress, explained=False)
        if solution.quantities is not None:
            return Figures(model, Quantities(network_of(plant), solution.quantities.amounts), solution.targets)
    return None


def _has_goals_of_report(source: Source, figures: Figures) -> bool:
    """A program that edits a file may leave the report saying that it is up to date."""
    model = figures.model
    remembered = read_ledger(source, page_name(source, model.name, "plan")).get("goals")
    if not isinstance(remembered, dict) or remembered.keys() != model.goals.keys():
        return False
    tolerance = 1e-6 + 2 * model.settings.good_enough
    return all(
        math.isclose(figures.goal_total(name).shown("actual") or 0.0, then, rel_tol=tolerance, abs_tol=1e-6)
        for name, then in remembered.items()
        if isinstance(then, float)
    )


def _are_alike(listed: Schedule, planned: Schedule) -> bool:
    """Whether a schedule sheet shows a plan, but for rounding."""
    return bool(listed) and all(
        math.isclose(one, other, rel_tol=1e-7, abs_tol=1e-9)
        for key, amounts in planned.items()
        for one, other in zip(amounts, listed.get(key, [0.0] * len(amounts)), strict=True)
    )
