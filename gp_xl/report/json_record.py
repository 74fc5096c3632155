"""A solution as plain data: the JSON of the command line."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

from gp_xl.model.results.figures import Figures
from gp_xl.model.results.findings import Clash, Edit, Reason
from gp_xl.model.results.held_back import held_back
from gp_xl.model.results.plan import GoalResult, Solution
from gp_xl.report import advice
from gp_xl.report.actions.all import ROWS, Actions
from gp_xl.report.blocks.accounts import matrix
from gp_xl.report.lists import list_record
from gp_xl.report.totals import FIGURES, blends
from gp_xl.report.verdict import verdict

Record = dict[str, Any]
_DEVIATIONS = ("actual", "target", "under", "over")


def level_records(solution: Solution) -> list[Record]:
    """What each priority achieved."""
    return [asdict(level) for level in solution.levels]


def _goal_record(solution: Solution, name: str) -> Record:
    """A Worst acceptable is added up, or averaged, over periods as the target is."""
    goal = solution.goals[name]
    record: Record = {figure: goal.reported(figure) for figure in _DEVIATIONS} | {"status": goal.status.lower()}
    worst = solution.model.goals[name].worst_acceptable
    if worst.given:
        parts = tuple(replace(part, target=worst.get(part.slot.at)) for part in goal.parts)
        record["worst_acceptable"] = replace(goal, parts=parts).reported("target")
    return record


def section(solution: Solution, table: str, span: range | None = None, figures: Figures | None = None) -> Record:
    """One table of the record by name, over the horizon or some periods of it."""
    if table == "goals":
        return {name: _goal_record(solution, name) for name in solution.goals}
    if table == "limits":
        return {
            name: {figure: solution.tightest(name).reported(figure) for figure in ("actual", "value", "slack")}
            for name in solution.limits
        }
    if solution.quantities is None:
        return {}
    rows = solution.model.accounts if table == "accounts" else getattr(solution.model.plant, table)
    figures, span = figures or Figures.of(solution), span or solution.model.plant.horizon
    reads = FIGURES[table].items()
    record = {name: {label: read(figures, name, span) for label, read in reads} for name in rows}
    if table == "products":
        for name in record.keys() & figures.bought.keys():
            record[name]["bought"] = FIGURES["materials"]["bought"](figures, name, span)
    return record


def as_record(solution: Solution) -> Record:
    """All that the JSON says of one sheet. The tables are there, and empty, even with no plan."""
    model = solution.model
    # With no plan, the first note is the verdict already.
    notes = solution.notes[1:] if solution.quantities is None else solution.notes
    record: Record = {
        "status": str(solution.status),
        "verdict": verdict(solution),
        "solver": solution.solver,
        "method": model.settings.method,
        "levels": level_records(solution),
        "goals": section(solution, "goals"),
        "limits": section(solution, "limits"),
        **{table: {} for table in (*FIGURES, "blends")},
        **{name: [] for name in ROWS},
        "conflict": [],
        "lists": list(map(list_record, model.lists)),
        "caveats": model.caveats,
        "warnings": [*map(str, model.warnings), *notes],
    }
    if solution.clash:
        record |= _clash(solution.clash, model.plant.periods)
    if solution.endless:
        record["unlimited"] = list(solution.endless)
    if model.formula_sheet is not None:
        record["objective"] = solution.objective
    if solution.quantities is not None:
        record |= {
            "gap": solution.gap,
            "good_enough": solution.good_enough,
            **_plan(solution),
            **_explanation(solution),
        }
    return record


def _clash(clash: Clash, periods: Sequence[str]) -> Record:
    """Why there is no plan, and what would give one."""
    short = {}
    for shortage in clash.shortages:
        short[shortage.name] = {period: more for period, more in zip(periods, shortage.amounts, strict=True) if more}
    return {
        "conflict": list(dict.fromkeys(str(party.cell) for party in clash.parties)),
        "cures": [_edit(cure.as_edit) for cure in clash.cures],
        "other_cures": [
            {"kind": way.kind, "cure": way.told, "is_enough": way.is_enough, "changes": list(map(_edit, way.edits))}
            for way in clash.ways_out
        ],
        "each_cure_is_enough": clash.each_cures,
        "conflict_is_minimal": clash.minimal,
        "short": short,
        "short_is_rough": any(shortage.rough for shortage in clash.shortages),
    }


def _edit(edit: Edit) -> Record:
    """One thing to type. It has no cell if its row or column has to be added first."""
    return {"cell": str(edit.cell) if edit.cell else None, "input": edit.label, "now": edit.now, "needed": edit.needed}


def _plan(solution: Solution) -> Record:
    """The plan's figures over the horizon, and by period if it has any."""
    actions = Actions(solution)
    figures = actions.figures
    model = solution.model
    record = _tables(solution, figures, model.plant.horizon)
    for name, facility in record["facilities"].items():
        facility["materials"] = dict(figures.fed[name])
    if model.formula_sheet is not None:
        for name, product in model.plant.products.items():
            record["products"][name] |= {"cell": str(product.cell), "before": model.formula_sheet.before[name]}
    record |= {name: [row._asdict() for row in getattr(actions, name)] for name in ROWS}
    if model.transactions:
        record["postings"] = [
            {"debit": debit, "credit": credit, "amount": amount} for (debit, credit), amount in matrix(figures).items()
        ]
    if model.plant.periods != ("",):
        record["by_period"] = _by_period(solution, figures)
    return record


def _tables(solution: Solution, figures: Figures, span: range) -> Record:
    """Every table of figures, over some periods."""
    tables = {table: section(solution, table, span, figures) for table in FIGURES}
    return tables | {"blends": blends(figures, span)}


def _by_period(solution: Solution, figures: Figures) -> Record:
    """Each period's tables, and the goals that count in it by themselves."""
    periods = solution.model.plant.periods
    record: Record = {
        name: _tables(solution, figures, range(t, t + 1)) | {"goals": {}} for t, name in enumerate(periods)
    }
    for goal in solution.goals.values():
        for part in goal.parts:
            if part.slot.period is not None:
                record[periods[part.slot.period]]["goals"][part.slot.name] = _deviations(part)
    return record


def _deviations(part: GoalResult) -> Record:
    """A ratio whose bottom is 0 has a target and nothing else."""
    if part.blank:
        return dict.fromkeys(_DEVIATIONS) | {"target": part.target}
    return {"actual": part.actual, "target": part.target, "under": part.under, "over": part.over}


def reason_record(reason: Reason) -> Record:
    """One input that holds a goal back."""
    return {
        "kind": reason.kind,
        "name": reason.name,
        "input": reason.label,
        "cells": list(map(str, reason.cells)),
        "direction": reason.direction,
        "gain_per_unit": reason.rate,
        "up_to": reason.reach,
        "ends_there": reason.ends,
        "in_one_step": reason.stepwise,
    }


def _explanation(solution: Solution) -> Record:
    """The reasons, bottlenecks and rates, if they were looked for."""
    found = solution.explanation
    if found is None:
        return {}
    options = solution.model.plant.options
    return {
        "why": {
            name: {
                "text": advice.why_missed(solution, name),
                "held_back_by": list(map(reason_record, found.reasons.get(name, ()))),
            }
            for name in held_back(solution)
        },
        "bottlenecks": [each.name for each in found.bottlenecks],
        "nearly_idle": list(found.idle),
        "nowhere_to_go": dict(found.dead_end.shelf_lives) if found.dead_end else {},
        "ties": found.ties,
        "rates": {
            name: {"rate": each.rate, "down": _finite(each.down), "up": _finite(each.up)}
            for name, each in found.rates.items()
        },
        "not_used": [
            {"kind": each.kind, "name": each.name, "cells": list(map(str, each.cells)), "comes_in_at": each.price}
            for each in found.unused
        ],
        "left_out": [
            {"recipe": options[name].recipe, "ingredient": options[name].item, "comes_in_at": price}
            for name, price in found.entry_prices.items()
        ],
    }


def _finite(number: float) -> float | None:
    """JSON has no infinity."""
    return None if math.isinf(number) else number
