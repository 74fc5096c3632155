"""The report's tables of goals and limits."""

from __future__ import annotations

from collections.abc import Sequence

from gp_xl.cells.page import (
    FAIR,
    PERCENT,
    STATUS_COLOURS,
    Chart,
    Content,
    Highlight,
    Page,
    column_of,
    number_format,
)
from gp_xl.model.address import Box
from gp_xl.model.plan import GoalResult, Solution
from gp_xl.model.words import rounded
from gp_xl.report import narrative

_CHARTED = 24


def _goal_table(page: Page, title: str, solution: Solution, results: Sequence[tuple[str, GoalResult]]) -> Box:
    rows: list[list[Content]] = []
    formats = []
    for label, result in results:
        goal = solution.model.goals[result.slot.name]
        figures = [
            result.target,
            *(None if result.blank else each for each in (result.actual, result.under, result.over)),
        ]
        reached = (
            rounded(1 + (result.actual - result.target) / abs(result.target), 1.0)
            if result.target and not result.blank
            else None
        )
        rows.append([label, goal.level(result.slot.at), str(goal.aim), *figures, result.status, reached])
        alike = (figure for part in solution.goals[goal.name].parts for figure in (part.target, part.actual))
        formats.append(PERCENT if goal.measure.is_share else number_format(alike))
    headers = ["Goal", "Priority", "Aim", "Target", "Actual", "Under", "Over", "Status", "Of target"]
    body = page.table(title, headers, rows, {9: "0.0%"}, (range(4, 8), formats))
    page.highlights += [Highlight(column_of(body, 8), *each) for each in STATUS_COLOURS]
    return body


def goals(page: Page, solution: Solution) -> Chart:
    body = _goal_table(page, "Goals", solution, narrative.goal_lines(solution))
    title = "Goals: actual as a share of target" + (f" (first {_CHARTED})" if body.height > _CHARTED else "")
    return Chart("bar", title, column_of(body, 9, _CHARTED, header=True), column_of(body, 1, _CHARTED), "0%")


def goals_by_period(page: Page, solution: Solution) -> None:
    parts = [part for total in solution.goals.values() if len(total.parts) > 1 for part in total.parts]
    if parts:
        _goal_table(
            page, "Goals, period by period", solution, [(solution.model.label(part.slot), part) for part in parts]
        )


def limits(page: Page, solution: Solution) -> None:
    rows: list[list[Content]] = []
    formats = []
    for name, limit in solution.model.limits.items():
        result = solution.tightest(name)
        label = solution.model.label(result.slot) + " (tightest)" * (len(solution.limits[name]) > 1)
        figures = [result.reported(figure) for figure in ("value", "actual", "slack")]
        rows.append(
            [
                label,
                str(limit.rule),
                *figures,
                "No ratio" if result.blank else "Room left" if result.slack > 0 else "At the limit",
            ]
        )
        formats.append(PERCENT if limit.measure.is_share else number_format(figures))
    if rows:
        body = page.table(
            "Limits", ["Limit", "Rule", "Value", "Actual", "Slack", "State"], rows, None, (range(3, 6), formats)
        )
        page.highlights.append(Highlight(column_of(body, 6), "At the limit", FAIR))
