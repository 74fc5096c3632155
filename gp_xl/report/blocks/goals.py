"""The report's tables of goals and limits."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from gp_xl.cells.chart import GREEN, RED, Chart
from gp_xl.cells.page import FAIR, PERCENT, STATUS_COLOURS, Content, Highlight, Page, column_of, number_format
from gp_xl.model.basics.address import Box
from gp_xl.model.basics.words import exact, rounded
from gp_xl.model.problem.labels import Label
from gp_xl.model.problem.scenario import Model
from gp_xl.model.results.plan import GoalResult, Solution
from gp_xl.model.results.standing import gave_way, status_of
from gp_xl.report import narrative
from gp_xl.report.blocks.layout import AT_THE_LIMIT, FEW, limit_state, with_unit
from gp_xl.report.blocks.top import SMALL

#: A bar for less than this share of a target could not be seen.
_VISIBLE = 0.005
_SIGNED = "+0.0%;-0.0%;0.0%"
_GOAL_HEADERS = ("Goal", "Priority", "Aim", "Target", "Actual", "Missed by", "Status", "Better by", "Worse by")
_WORST = "Worst acceptable"
_LIMIT_HEADERS = ("Limit", "Rule", "Value", "Actual", "Slack", "State")
#: The number of each column, from 1.
_LIMIT_COLUMN = {header: number for number, header in enumerate(_LIMIT_HEADERS, 1)}


class _Margin(NamedTuple):
    """How far a goal is from its target, as a share of that: above 0 if it is better, and below 0 if worse."""

    better: float | None = None
    worse: float | None = None

    @property
    def is_visible(self) -> bool:
        """Whether its bar could be seen."""
        return abs(self.better or self.worse or 0.0) >= _VISIBLE


def _margin(model: Model, result: GoalResult) -> _Margin:
    """A goal has none if it has no value or a target of 0, or gave way."""
    if result.blank or not result.target or gave_way(model, result):
        return _Margin()
    share = rounded((result.under + result.over) / abs(result.target), 1.0)
    return _Margin(worse=-share) if result.miss else _Margin(better=share)


def _numbers(model: Model, result: GoalResult) -> list[float | None]:
    """Its Target, Actual and Missed by. One that gave way had no target of the user's to miss."""
    if result.blank:
        return [result.target, None, None]
    if gave_way(model, result):
        return [None, result.actual, None]
    return [result.target, result.actual, result.miss]


def _formats(units: Sequence[Label], figures: Sequence[Sequence[Content]]) -> list[str]:
    """A number format for each row, with one number of decimals for all but the percentages."""
    amounts = (row for unit, row in zip(units, figures, strict=True) if not unit.is_share)
    number = number_format(chain(*amounts))
    return [PERCENT if unit.is_share else unit.number(number) for unit in units]


def _goal_columns(model: Model) -> dict[str, int]:
    """The number of each column, from 1. Worst acceptable has one, after Target, only if some goal has it."""
    headers = list(_GOAL_HEADERS)
    if any(goal.worst_acceptable.given for goal in model.goals.values()):
        headers.insert(headers.index("Target") + 1, _WORST)
    return {header: number for number, header in enumerate(headers, 1)}


def _goal_table(page: Page, title: str, solution: Solution, results: Sequence[tuple[str, GoalResult]]) -> Box:
    """A row for each result, under the name that is given with it. Returns the box of the rows."""
    model = solution.model
    columns = _goal_columns(model)
    rows: list[list[Content]] = []
    units = []
    figures = []
    for name, result in results:
        goal = model.goals[result.slot.name]
        unit = model.unit(goal.measure)
        numbers = _numbers(model, result)
        if _WORST in columns:
            numbers.insert(1, goal.worst_acceptable.at(result.slot.at))
        # A name that has its period in brackets takes its unit in the same ones.
        label = with_unit(name, unit.unit).replace(") (", ", ") if unit.unit else name
        status = status_of(solution, result)
        rows.append([label, goal.level(result.slot.at), str(goal.aim), *numbers, status, *_margin(model, result)])
        units.append(unit)
        figures.append(numbers)
    margins = {columns["Better by"]: _SIGNED, columns["Worse by"]: _SIGNED}
    in_own_unit = range(columns["Target"], columns["Status"])
    body = page.table(title, list(columns), rows, margins, (in_own_unit, _formats(units, figures)))
    statuses = column_of(body, columns["Status"])
    page.highlights += [Highlight(statuses, status, colours) for status, colours in STATUS_COLOURS]
    return body


def _nearness(line: tuple[str, GoalResult]) -> float:
    """Sorts first the goal that is furthest off, as a share of its target."""
    _, result = line
    return -result.excess / (abs(result.target) or 1.0)


def _part_balanced(model: Model) -> list[str]:
    """A line on how goals of one priority were weighed, where the Method's name does not tell a manager."""
    share = model.settings.balance
    if not model.settings.balanced or share == 1 or all(len(slots) == 1 for slots in model.levels.values()):
        return []
    parts = f"{exact(share, True)} of its largest miss plus {exact(rounded(1 - share, 1), True)} of all its misses"
    return [f"The Method is {model.settings.method}: each priority keeps down {parts} together."]


def goals(page: Page, solution: Solution) -> list[Chart]:
    """Add the table of goals, or of the worst few. Returns the chart of them, unless it would say nothing."""
    results = narrative.goal_lines(solution)
    title = "Goals"
    if len(results) > FEW:
        title = f"Goals: the {FEW} furthest off, of {len(results):,}"
        results = sorted(results, key=_nearness)[:FEW]
    body = _goal_table(page, title, solution, results)
    page.text(_part_balanced(solution.model), SMALL)
    columns = _goal_columns(solution.model)
    if sum(_margin(solution.model, result).is_visible for _, result in results) < 2:
        return []
    margins = column_of(body, columns["Better by"], header=True)._replace(right=columns["Worse by"])
    title = "Each goal against its target (0% is on target)"
    return [Chart("bar", title, margins, column_of(body, 1), "+0%;-0%;0%", colours=(GREEN, RED))]


def all_goals(page: Page, solution: Solution) -> None:
    """What the first table of goals leaves out: the rest of them, and each period of those that have several."""
    model = solution.model
    if len(solution.goals) > FEW:
        _goal_table(page, "All goals", solution, narrative.goal_lines(solution))
    by_period = []
    for goal in solution.goals.values():
        if len(goal.parts) > 1:
            by_period += [(model.label(part.slot), part) for part in goal.parts]
    if by_period:
        _goal_table(page, "Goals, period by period", solution, by_period)


def limits(page: Page, solution: Solution) -> None:
    """Each limit; or, of one that is for each period, the period in which it is tightest."""
    model = solution.model
    if not model.limits:
        return
    rows: list[list[Content]] = []
    units = []
    figures = []
    for limit in model.limits.values():
        result = solution.tightest(limit.name)
        unit = model.unit(limit.measure)
        numbers = [result.reported("value"), result.reported("actual"), result.reported("slack")]
        tightest = "tightest" if len(solution.limits[limit.name]) > 1 else ""
        label = with_unit(model.label(result.slot), ", ".join(filter(None, (unit.unit, tightest))))
        rows.append([label, str(limit.rule), *numbers, limit_state(result)])
        units.append(unit)
        figures.append(numbers)
    in_own_unit = range(_LIMIT_COLUMN["Value"], _LIMIT_COLUMN["State"])
    body = page.table("Limits", _LIMIT_HEADERS, rows, row_formats=(in_own_unit, _formats(units, figures)))
    page.highlights.append(Highlight(column_of(body, _LIMIT_COLUMN["State"]), AT_THE_LIMIT, FAIR))
