"""What the goals cost each other: the payoff table, each priority order, and the curve between two goals."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import permutations

from gp_xl.analysis.frontier import MOST_CORNERS, Explorer, frontier
from gp_xl.analysis.outline import Figure, figures_of, no_plan, outline, share_places
from gp_xl.analysis.solve import solve
from gp_xl.model.basics.errors import InputError
from gp_xl.model.basics.series import Series
from gp_xl.model.basics.words import amount, hint, key, listing, quote, rounded
from gp_xl.model.problem.goals import Slot
from gp_xl.model.problem.scenario import Model
from gp_xl.model.results.plan import Solution
from gp_xl.model.results.study import Entry, Plot, Rows, Study, distinct
from gp_xl.solver.clock import Progress, saying

#: Up to this many levels are put in every order; with more, each in turn is put first.
_EVERY_ORDER = 4
_TOO_MANY = f"The curve has more than {MOST_CORNERS} corners, so some are left out."
_OUT_OF_TIME = "The Time limit was reached, so some corners may be left out."


def tradeoff(model: Model, pair: Sequence[str] = (), progress: Progress | None = None) -> Study:
    """With no `pair`, the curve is between the first goal and the first after it that is missed."""
    ordered = list(dict.fromkeys(slot.name for slots in model.levels.values() for slot in slots))
    if len(ordered) < 2:
        problem = "A trade-off needs two goals, and this sheet has one. Add another."
        raise InputError(problem, model.goals[ordered[0]].cell)
    chosen = _goals_named(pair, ordered)
    base = solve(model, progress, explained=False)
    if base.quantities is None:
        return no_plan("trade-offs", base)

    missed = next((name for name in ordered[1:] if base.goals[name].missed), ordered[1])
    first, second = chosen or (ordered[0], missed)
    explorer = Explorer(base, progress)
    plans, complete = frontier(explorer, first, second)
    had_time = explorer.has_time
    curve = _curve(explorer, plans, first, second)
    tables = {"curve": curve, "payoff": _payoff(explorer, ordered), "orders": _orders(base, progress)}
    notes = ["The curve and the payoff table keep the limits, and set the other goals aside."]
    notes.append(_between_corners(base, first, second))
    for name in sorted(explorer.stopped_short):
        notes.append(f"{name} can go further, but the other goals then do best in a plan where it divides by 0.")
    if not complete:
        notes.append(_TOO_MANY if had_time else _OUT_OF_TIME)
    if not explorer.proven:
        notes.append("Some solves reached their share of the time limit, or Good enough, so better points may exist.")
    return Study("trade-offs", model.name, _headline(curve, explorer.proven), tables, notes)


def _goals_named(pair: Sequence[str], goals: list[str]) -> list[str]:
    """The proper names of two goals as typed, or of none. Raises InputError for anything else."""
    names = {key(name): name for name in goals}
    for typed in pair:
        if key(typed) not in names:
            advice = hint(typed, goals, f"There is {listing(goals)}.")
            raise InputError(f"There is no goal called {quote(typed)}{advice}")
    chosen = list(dict.fromkeys(names[key(typed)] for typed in pair))
    if pair and len(chosen) != 2:
        raise InputError("Name two different goals for the curve.")
    return chosen


def _between_corners(base: Solution, first: str, second: str) -> str:
    """What can be said of the points on the curve that were not solved for."""
    if base.model.goals[first].measure.bottom or base.model.goals[second].measure.bottom:
        return "With a ratio the curve bends. Each point is a plan, and the lines between them are only a guide."
    if base.whole_numbers:
        return "With whole numbers, only the corners are sure to be plans; other plans may lie just inside the line."
    return "Every point on the line between two neighbouring corners is a plan too."


def _headline(curve: Rows, proven: bool) -> str:
    """The curve from end to end, in one sentence."""
    both = f"{curve.headers[1]} and {curve.headers[2]}"
    for column in (1, 2):
        if all(row[column] is None for row in curve.rows):
            return f"{curve.headers[column]} divides by 0 in every plan, so there is nothing to trade."
    if len(curve.rows) < 2:
        if not proven:
            return f"No conflict between {both} was found in the time."
        return f"{both} do not conflict: one plan is the best for both."

    def told(value: Entry, column: int) -> str:
        return "no value" if value is None else amount(float(value), column in curve.share_columns)

    def goes(column: int) -> str:
        start, end = told(curve.rows[0][column], column), told(curve.rows[-1][column], column)
        return f"{curve.headers[column]} goes from {start} to {end}"

    return f"As {goes(1)}, {goes(2)}."


def _goal_figures(model: Model, names: Sequence[str]) -> list[Figure]:
    """The values of these goals."""
    return [Figure("goal", name, name, model.goals[name].measure.is_share) for name in names]


def _curve(explorer: Explorer, plans: list[Solution], first: str, second: str) -> Rows:
    """Each corner: its two goals, and what it makes."""
    axes = _goal_figures(explorer.model, (first, second))
    made = [figure for figure in figures_of(explorer.model) if figure.kind == "product"]
    rows: list[list[Entry]] = []
    for number, plan in enumerate(plans, 1):
        values = outline(plan, [*axes, *made])
        for column, axis in enumerate(axes):
            if axis.name in explorer.by_miss:
                values[column] = rounded(-explorer.score(plan, axis.name))
        rows.append([f"Corner {number}", *values])
    across, up = (f"{name} missed by" if name in explorer.by_miss else name for name in (first, second))
    plots = [Plot("scatter", f"{second} against {first}", 1, range(2, 3), up)] if len(rows) > 1 else []
    headers = distinct(["Corner", across, up, *(figure.label for figure in made)])
    return Rows("The trade-off curve, corner by corner", headers, rows, share_places(axes, 1), plots=plots)


def _payoff(explorer: Explorer, ordered: list[str]) -> Rows:
    """Each goal put first in turn, with the others after it in their own order."""
    goals = _goal_figures(explorer.model, ordered)
    rows: list[list[Entry]] = []
    for name in ordered:
        plan = explorer.in_order([name, *(other for other in ordered if other != name)], f"{name} alone")
        rows.append([name, *outline(plan, goals)])
    title = "Payoff table: each goal at its best, and the others then"
    return Rows(title, distinct(["Best for", *ordered]), rows, share_places(goals, 1))


def _orders(base: Solution, progress: Progress | None) -> Rows:
    """A level moves as a whole. Where all goals share one level, each is made a level of its own."""
    model = base.model
    has_levels = len(model.levels) > 1
    groups = list(model.levels.values()) if has_levels else [model.slots(goal) for goal in model.goals.values()]
    orders = _orders_of(groups)
    labels = [] if has_levels else ["As it is"]
    solutions = [] if has_levels else [base]
    for number, order in enumerate(orders, 1):
        labels.append(", then ".join(" + ".join(dict.fromkeys(slot.name for slot in group)) for group in order))
        if has_levels and number == 1:
            solutions.append(base)
        else:
            tell = saying(progress, f"Trade-offs: priority order {number} of {len(orders)}")
            solutions.append(solve(_reordered(model, order), tell, explained=False))
    figures = figures_of(model)
    columns = [outline(solution, figures) for solution in solutions]
    rows: list[list[Entry]] = [[figure.label, *values] for figure, *values in zip(figures, *columns, strict=True)]
    title = "The plan under each priority order"
    return Rows(title, distinct(["Figure", *labels]), rows, share_rows=share_places(figures), mixed=True)


def _orders_of(groups: list[list[Slot]]) -> list[Sequence[list[Slot]]]:
    """The orders to try, beginning with the one given."""
    if len(groups) <= _EVERY_ORDER:
        return list(permutations(groups))
    return [[first, *(group for group in groups if group is not first)] for first in groups]


def _reordered(model: Model, order: Sequence[list[Slot]]) -> Model:
    """The model with these groups of goals as its priorities."""
    priorities = {slot: float(priority) for priority, group in enumerate(order, 1) for slot in group}
    periods = len(model.plant.periods)
    goals = {}
    for name, goal in model.goals.items():
        values = [priorities[slot] for slot in model.slots(goal)]
        if len(values) == 1:
            values *= periods
        goals[name] = replace(goal, priority=Series(tuple(values), (None,) * periods))
    return replace(model, goals=goals)
