"""Goals and limits: those for the first period are over, and those for the whole horizon are partly used up."""

from __future__ import annotations

from gp_xl.jobs.rolling.carried import Carried
from gp_xl.jobs.rolling.draft import Draft
from gp_xl.model.basics.series import Series
from gp_xl.model.basics.words import amount, key, listing, quote, rounded
from gp_xl.model.format.columns import GOALS, LIMITS, PERIODS
from gp_xl.model.problem.goals import Goal, Limit
from gp_xl.model.problem.measures import Kind
from gp_xl.model.problem.scenario import Model


def rules_of(model: Model) -> list[Goal | Limit]:
    return [*model.goals.values(), *model.limits.values()]


def figure_of(rule: Goal | Limit) -> Series:
    """A goal's Target, or a limit's Value."""
    return rule.target if isinstance(rule, Goal) else rule.value


def what_is_left(carried: Carried, rule: Goal | Limit) -> float | None:
    """Of a figure for the whole horizon, after the first period. None if it is no such figure, or cannot be parted."""
    whole = figure_of(rule).at(0)
    used = carried.used_up(rule.measure) if rule.when is None and whole is not None else None
    return None if used is None or whole is None else rounded(whole - used, abs(used))


def carry_rules(draft: Draft, carried: Carried, ends_as_before: bool) -> None:
    """While the horizon keeps its length, a figure for the whole of it keeps its meaning, and stays."""
    model = carried.model
    for rule in (rule for rule in rules_of(model) if rule.when == 0):
        _remove(draft, rule)
    whole = [rule for rule in rules_of(model) if rule.when is None and figure_of(rule).given]
    if ends_as_before:
        _take_off_first_period(draft, carried, whole)
    elif summed := [quote(rule.name) for rule in whole if figure_of(rule).get(0) and carried.used_up(rule.measure)]:
        draft.notes.append(f"The figures for {listing(summed)} are as typed, and now count over the new horizon.")
    steps = [quote(rule.name) for rule in rules_of(model) if rule.measure.names(Kind.RISE, Kind.FALL)]
    if steps:
        draft.notes.append(f"No rise or fall into the new first period counts for {listing(steps)}.")


def _take_off_first_period(draft: Draft, carried: Carried, whole: list[Goal | Limit]) -> None:
    lowered, unparted = [], []
    for rule in whole:
        left, figure = what_is_left(carried, rule), figure_of(rule)
        cell = figure.cell(0)
        if left is None or cell is None:
            unparted += [] if rule.measure.is_average else [quote(rule.name)]
        elif left != figure.get(0):
            draft.put_amount(cell, left, f"{rule.name}, less the first period's part")
            lowered.append(f"{quote(rule.name)} from {amount(figure.get(0))} to {amount(left)}")
    if lowered:
        draft.notes.append(f"The plan ends when it did, so the first period's part is taken off: {listing(lowered)}.")
    if unparted:
        draft.notes.append(f"A ratio or an average cannot be parted, so {listing(unparted)} now counts only the rest.")
    _tell_of_shares(draft, carried)


def _tell_of_shares(draft: Draft, carried: Carried) -> None:
    """A miss or a tolerance that is a share of a target changes with the target."""
    model = carried.model
    names = []
    for goal in (goal for goal in model.goals.values() if goal.when is None and carried.used_up(goal.measure)):
        is_share = model.settings.percent and not goal.worst_acceptable.given
        has_rivals = is_share and len(model.levels[goal.level(0)]) > 1
        if has_rivals or (any(goal.tolerance_is_share) and goal.tolerance.get(0)):
            names.append(quote(goal.name))
    if names:
        draft.notes.append(f"A miss of {listing(names)} is now a share of what is left, so it may weigh more.")


def _remove(draft: Draft, rule: Goal | Limit) -> None:
    """Its row is cleared, and so are its rows of Periods, since a solve refuses a period that is past."""
    tables = draft.plan.reading.tables
    table = tables[GOALS if isinstance(rule, Goal) else LIMITS]
    rows = [(table, rule.cell.row)] if rule.cell else []
    if (periods := tables.get(PERIODS)) is not None:
        rows += [(periods, row) for row in periods.rows if key(periods.text(row, "Name")) == key(rule.name)]
    for each, row in rows:
        for place in each.grid.filled(each.frame.box._replace(top=row, bottom=row)):
            draft.put(each.grid.cell(*place), None, f"{rule.name}, which is over")
    draft.notes.append(f"{quote(rule.name)} was for {draft.plan.calendar.names[0]}, so its row is cleared.")
