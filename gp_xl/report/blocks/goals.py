"""The report's tables of goals and limits."""

from __future__ import annotations

from collections.abc import Sequence

from gp_xl.cells.chart import GREEN, RED, Chart
from gp_xl.cells.page import FAIR, PERCENT, STATUS_COLOURS, Content, Highlight, Page, column_of, number_format
from gp_xl.model.address import Box
from gp_xl.model.labels import Label
from gp_xl.model.plan import GoalResult, Solution
from gp_xl.model.words import rounded
from gp_xl.report import narrative
from gp_xl.report.blocks.layout import FEW

#: A bar for less than this share of a target could not be seen.
_VISIBLE = 0.005
_SIGNED = "+0.0%;-0.0%;0.0%"


def _formats(labels: Sequence[Label], figures: Sequence[Sequence[Content]]) -> list[str]:
    """One number of decimals for all rows but the percentages."""
    number = number_format(
        value for label, row in zip(labels, figures, strict=True) if not label.is_share for value in row
    )
    return [PERCENT if label.is_share else label.number(number) for label in labels]


def _margin(result: GoalResult) -> list[float | None]:
    """How far it is better and worse than its target, as a share of that."""
    if result.blank or not result.target:
        return [None, None]
    share = rounded((result.under + result.over) / abs(result.target), 1.0)
    return [None, -share] if result.miss else [share, None]


def _goal_table(page: Page, title: str, solution: Solution, results: Sequence[tuple[str, GoalResult]]) -> Box:
    model = solution.model
    goals = [model.goals[result.slot.name] for _, result in results]
    units = [model.unit(goal.measure) for goal in goals]
    figures = [[r.target, None if r.blank else r.actual, None if r.blank else r.miss] for _, r in results]
    rows: list[list[Content]] = [
        [
            f"{name} ({unit.unit})".replace(") (", ", ") if unit.unit else name,
            goal.level(result.slot.at),
            str(goal.aim),
            *numbers,
            result.status,
            *_margin(result),
        ]
        for (name, result), goal, unit, numbers in zip(results, goals, units, figures, strict=True)
    ]
    headers = [
        "Goal",
        "Priority",
        "Aim",
        "Target",
        "Actual",
        "Missed by",
        "Status",
        "Better by",
        "Worse by",
    ]
    body = page.table(title, headers, rows, {8: _SIGNED, 9: _SIGNED}, (range(4, 7), _formats(units, figures)))
    page.highlights += [Highlight(column_of(body, 7), *each) for each in STATUS_COLOURS]
    return body


def goals(page: Page, solution: Solution) -> list[Chart]:
    """Returns the chart of them, unless it would say nothing."""
    results, title = narrative.goal_lines(solution), "Goals"
    if len(results) > FEW:
        title = f"Goals: the {FEW} furthest off, of {len(results):,}"
        results = sorted(results, key=lambda each: -each[1].excess / (abs(each[1].target) or 1.0))[:FEW]
    body = _goal_table(page, title, solution, results)
    if sum(abs(share or 0) >= _VISIBLE for _, result in results for share in _margin(result)) < 2:
        return []
    data = column_of(body, 8, header=True)._replace(right=9)
    return [
        Chart(
            "bar",
            "Each goal against its target (0% is on target)",
            data,
            column_of(body, 1),
            "+0%;-0%;0%",
            colours=(GREEN, RED),
        )
    ]


def all_goals(page: Page, solution: Solution) -> None:
    if len(solution.goals) > FEW:
        _goal_table(page, "All goals", solution, narrative.goal_lines(solution))
    if parts := [part for total in solution.goals.values() if len(total.parts) > 1 for part in total.parts]:
        _goal_table(page, "Goals, period by period", solution, [(solution.model.label(p.slot), p) for p in parts])


def limits(page: Page, solution: Solution) -> None:
    model = solution.model
    results = [solution.tightest(name) for name in model.limits]
    units = [model.unit(limit.measure) for limit in model.limits.values()]
    figures = [[result.reported(figure) for figure in ("value", "actual", "slack")] for result in results]
    rows: list[list[Content]] = []
    for limit, result, unit, numbers in zip(model.limits.values(), results, units, figures, strict=True):
        notes = ", ".join(filter(None, (unit.unit, "tightest" * (len(solution.limits[limit.name]) > 1))))
        state = "No ratio" if result.blank else "Room left" if result.slack > 0 else "At the limit"
        rows.append([model.label(result.slot) + f" ({notes})" * bool(notes), str(limit.rule), *numbers, state])
    if rows:
        headers = ["Limit", "Rule", "Value", "Actual", "Slack", "State"]
        body = page.table("Limits", headers, rows, None, (range(3, 6), _formats(units, figures)))
        page.highlights.append(Highlight(column_of(body, 6), "At the limit", FAIR))
