"""What the goals cost each other: the payoff table, each priority order, and the curve between two goals."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, permutations

from gp_xl.analysis.outline import Figure, figures_of, no_plan, outline
from gp_xl.analysis.solve import solve
from gp_xl.model.errors import InputError
from gp_xl.model.goals import Aim, Goal
from gp_xl.model.measures import Kind, Measure, Term
from gp_xl.model.plan import Solution, Status
from gp_xl.model.scenario import Model
from gp_xl.model.series import Series
from gp_xl.model.study import Entry, Plot, Rows, Study, distinct
from gp_xl.model.words import amount, hint, key, listing, quote, rounded
from gp_xl.solver.clock import Progress, saying

#: Up to this many levels are put in every order; with more, each in turn is put first.
_EVERY_ORDER = 4
MOST_CORNERS = 100
#: A point nearer than this to the line between its neighbours, as a share of the curve's extent, is no corner.
_FLAT = 1e-7

#: A curve with a ratio on it is not made of straight pieces, and is drawn through this many steps.
_STEPS = 10

#: What is to be as high as possible; or, for a ratio, a goal to serve.
Score = dict[Term, float] | Goal


class _Explorer:
    """Solves the model for other objectives. The goals stay in it with no weight, so that their figures still come."""

    def __init__(self, base: Solution, progress: Progress | None) -> None:
        self.model, self._progress = base.model, progress
        self.proven = True
        self._watching = {name: self._weightless(goal, base) for name, goal in self.model.goals.items()}
        #: For each goal, what is to be as high as possible; and the goals for which that is merely not to miss.
        self.scores: dict[str, Score] = {}
        self.by_miss: set[str] = set()
        for name, goal in self.model.goals.items():
            slots = self.model.slots(goal)
            if goal.measure.bottom is not None:
                self.scores[name] = self._ratio(goal)
                continue
            shuns_under, shuns_over = goal.unwanted(slots[0].at)
            under, over = Term(Kind.UNDER, name), Term(Kind.OVER, name)
            self.scores[name] = {under: -1.0, over: 1.0} if shuns_under else {under: 1.0, over: -1.0}
            if (shuns_under and shuns_over) or len(slots) > 1 or self._endless(name):
                self.scores[name] = {
                    term: -1.0 for term, shunned in ((under, shuns_under), (over, shuns_over)) if shunned
                }
                self.by_miss.add(name)

    def _ratio(self, goal: Goal) -> Goal:
        """As far as it will go; or, if that is without end, to its target."""
        if len(self.model.slots(goal)) > 1 or goal.aim is Aim.EXACTLY:
            return goal
        utmost = Goal(goal.name, goal.measure, Aim.MAXIMISE if goal.aim.shuns_under else Aim.MINIMISE, when=goal.when)
        return goal if self.best([utmost], goal.name).status is Status.UNBOUNDED else utmost

    def _endless(self, name: str) -> bool:
        return (
            not self.model.goals[name].aim.own_target
            and self.best([self.scores[name]], name).status is Status.UNBOUNDED
        )

    def _weightless(self, goal: Goal, base: Solution) -> Goal:
        count, parts = len(self.model.plant.periods), base.goals[goal.name].parts
        targets = tuple(parts[t if len(parts) > 1 else 0].target for t in range(count))
        aim = {Aim.MAXIMISE: Aim.AT_LEAST, Aim.MINIMISE: Aim.AT_MOST}.get(goal.aim, goal.aim)
        last, nothing = Series.constant(1e6, None, count), Series.constant(0.0, None, count)
        return Goal(goal.name, goal.measure, aim, goal.cell, goal.when, Series(targets, nothing.cells), last, nothing)

    def best(self, scores: Sequence[Score], doing: str) -> Solution:
        """The plan that makes each score in turn as high as it can be."""
        count = len(self.model.plant.periods)
        goals = [s if isinstance(s, Goal) else Goal("", Measure(tuple(s.items())), Aim.MAXIMISE) for s in scores]
        aims = {
            f"\0{n}": replace(goal, name=f"\0{n}", priority=Series.constant(n, None, count))
            for n, goal in enumerate(goals, 1)
        }
        settings = replace(self.model.settings, improve=False, percent=False, balanced=False)
        model = replace(self.model, goals=self._watching | aims, settings=settings)
        solution = solve(model, saying(self._progress, f"Trade-offs: {doing}"), explained=False)
        self.proven &= solution.status in (Status.OPTIMAL, Status.UNBOUNDED)
        return solution

    def score(self, solution: Solution, name: str) -> float:
        goal = solution.goals[name]
        score = self.scores[name]
        assert not isinstance(score, Goal)
        return sum(by * goal.total(term.kind.lower()) for term, by in score.items())


def tradeoff(model: Model, pair: Sequence[str] = (), progress: Progress | None = None) -> Study:
    ordered = list(dict.fromkeys(slot.name for slots in model.levels.values() for slot in slots))
    if len(ordered) < 2:
        raise InputError(
            "A trade-off needs two goals, and this sheet has one. Add another.", model.goals[ordered[0]].cell
        )
    names = {key(name): name for name in ordered}
    for typed in pair:
        if key(typed) not in names:
            raise InputError(
                f"There is no goal called {quote(typed)}{hint(typed, ordered, f'There is {listing(ordered)}.')}"
            )
    if pair and len({key(typed) for typed in pair}) != 2:
        raise InputError("Name two different goals for the curve.")
    base = solve(model, progress, explained=False)
    if base.quantities is None:
        return no_plan("trade-offs", base)

    missed = next((name for name in ordered[1:] if base.goals[name].missed), ordered[1])
    first, second = (names[key(typed)] for typed in pair) if pair else (ordered[0], missed)
    explorer = _Explorer(base, progress)
    corners, complete = _corners(explorer, first, second)
    curve = _curve(explorer, corners, first, second)
    tables = {"curve": curve, "payoff": _payoff(explorer, ordered), "orders": _orders(base, progress)}
    notes = ["The curve and the payoff table keep the limits, and set the other goals aside."]
    if model.goals[first].measure.bottom or model.goals[second].measure.bottom:
        notes.append("With a ratio the curve bends. Each point is a plan, and the lines between them are only a guide.")
    elif base.whole_numbers:
        notes.append(
            "With whole numbers, only the corners are sure to be plans; other plans may lie just inside the line."
        )
    else:
        notes.append("Every point on the line between two neighbouring corners is a plan too.")
    notes += [f"The curve has more than {MOST_CORNERS} corners, so some are left out."] * (not complete)
    notes += ["Some solves reached the time limit, so better points may exist."] * (not explorer.proven)
    return Study("trade-offs", model.name, _headline(curve), tables, notes)


def _headline(curve: Rows) -> str:
    if len(curve.rows) < 2:
        return f"{curve.headers[1]} and {curve.headers[2]} do not conflict: one plan is the best for both."
    spans = [
        f"{curve.headers[column]} goes from "
        + " to ".join(amount(float(curve.rows[row][column] or 0), column in curve.share_columns) for row in (0, -1))
        for column in (1, 2)
    ]
    return f"As {spans[0]}, {spans[1]}."


def _corners(explorer: _Explorer, first: str, second: str) -> tuple[list[Solution], bool]:
    """Between two known corners, push out at right angles to the line that joins them, until nothing lies beyond."""
    one, other = explorer.scores[first], explorer.scores[second]
    ends = [explorer.best([one, other], f"the best {first}"), explorer.best([other, one], f"the best {second}")]
    if any(end.quantities is None for end in ends):
        raise InputError("The ends of the trade-off were not found within the time limit. Raise it in Settings.")
    if isinstance(one, Goal):
        return _sampled(explorer, ends, first, other), True
    if isinstance(other, Goal):
        return _sampled(explorer, ends[::-1], second, one)[::-1], True

    def point(solution: Solution) -> tuple[float, float]:
        return explorer.score(solution, first), explorer.score(solution, second)

    width, height = point(ends[0])[0] - point(ends[1])[0], point(ends[1])[1] - point(ends[0])[1]
    sizes = [
        abs(ends[0].goals[name].total("actual")) + abs(ends[1].goals[name].total("actual")) for name in (first, second)
    ]
    if width <= 1e-9 * sizes[0] or height <= 1e-9 * sizes[1]:
        return ends[:1], True

    def beyond(middle: Solution, left: Solution, right: Solution) -> bool:
        (x, y), (x1, y1), (x2, y2) = point(middle), point(left), point(right)
        across, down = (y2 - y1) / height, (x1 - x2) / width
        return across * (x - x1) / width + down * (y - y1) / height > _FLAT * (across + down)

    corners, gaps = list(ends), [(ends[0], ends[1])]
    while gaps and len(corners) < MOST_CORNERS:
        left, right = gaps.pop(0)
        (x1, y1), (x2, y2) = point(left), point(right)
        mix = {term: by * (y2 - y1) / (width * height) for term, by in one.items()}
        mix |= {term: by * (x1 - x2) / (width * height) for term, by in other.items()}
        middle = explorer.best([mix], f"corner {len(corners) + 1}")
        if middle.quantities is not None and beyond(middle, left, right):
            corners.append(middle)
            gaps += [(left, middle), (middle, right)]
    corners.sort(key=lambda solution: point(solution)[1])
    # The solver may have stopped partway along an edge.
    kept = corners[:1]
    for middle, right in pairwise(corners[1:]):
        kept += [middle] * beyond(middle, kept[-1], right)
    return [*kept, corners[-1]], not gaps


def _sampled(explorer: _Explorer, ends: list[Solution], ratio: str, other: Score) -> list[Solution]:
    """The best for the other goal at even steps of the ratio, from the end at which the ratio is best."""
    best, worst = (end.goals[ratio].shown("actual") for end in ends)
    if best is None or worst is None or math.isclose(best, worst, rel_tol=1e-7):
        return ends if worst is None else ends[:1]
    goal, count, middle = explorer.model.goals[ratio], len(explorer.model.plant.periods), []
    for step in range(1, _STEPS):
        target = Series.constant(best + (worst - best) * step / _STEPS, None, count)
        held = Goal(ratio, goal.measure, Aim.AT_LEAST if best > worst else Aim.AT_MOST, None, goal.when, target)
        middle.append(explorer.best([held, other], f"point {step} of {_STEPS}"))
    points = [each for each in (ends[0], *middle, ends[1]) if each.quantities is not None]
    return list({each.goals[ratio].shown("actual"): each for each in points}.values())


def _curve(explorer: _Explorer, corners: list[Solution], first: str, second: str) -> Rows:
    model, pair = explorer.model, (first, second)
    made = [figure for figure in figures_of(model) if figure.kind == "product"]
    axes = [Figure("goal", name, name, model.goals[name].measure.is_share) for name in pair]
    rows: list[list[Entry]] = []
    for number, solution in enumerate(corners, 1):
        values = outline(solution, [*axes, *made])
        for column, name in enumerate(pair):
            values[column] = (
                rounded(0.0 - explorer.score(solution, name)) if name in explorer.by_miss else values[column]
            )
        rows.append([f"Corner {number}", *values])
    labels = [f"{name} missed by" if name in explorer.by_miss else name for name in pair]
    shares = frozenset(column for column, axis in enumerate(axes, 1) if axis.is_share)
    plots = [Plot("scatter", f"{second} against {first}", 1, range(2, 3), labels[1])] * (len(rows) > 1)
    headers = distinct(["Corner", *labels, *(figure.label for figure in made)])
    return Rows("The trade-off curve, corner by corner", headers, rows, shares, plots=plots)


def _payoff(explorer: _Explorer, ordered: list[str]) -> Rows:
    goals = [Figure("goal", name, name, explorer.model.goals[name].measure.is_share) for name in ordered]
    rows: list[list[Entry]] = []
    for name in ordered:
        scores = [explorer.scores[each] for each in (name, *(other for other in ordered if other != name))]
        rows.append([name, *outline(explorer.best(scores, f"{name} alone"), goals)])
    shares = frozenset(column for column, goal in enumerate(goals, 1) if goal.is_share)
    return Rows(
        "Payoff table: each goal at its best, and the others then", distinct(["Best for", *ordered]), rows, shares
    )


def _orders(base: Solution, progress: Progress | None) -> Rows:
    """A level moves as a whole. Where all goals share one level, each is made a level of its own."""
    model = base.model
    several = len(model.levels) > 1
    groups = list(model.levels.values()) if several else [model.slots(goal) for goal in model.goals.values()]
    count = range(len(groups))
    orders = (
        list(permutations(count))
        if len(groups) <= _EVERY_ORDER
        else [(n, *(m for m in count if m != n)) for n in count]
    )
    solutions, labels = ([], []) if several else ([base], ["As it is"])
    for number, order in enumerate(orders, 1):
        tell = saying(progress, f"Trade-offs: priority order {number} of {len(orders)}")
        rank = {slot: float(place) for place, group in enumerate(order, 1) for slot in groups[group]}
        goals = {}
        for name, goal in model.goals.items():
            ranks = [rank[slot] for slot in model.slots(goal)]
            values = tuple(ranks[t if len(ranks) > 1 else 0] for t in model.plant.horizon)
            goals[name] = replace(goal, priority=Series(values, (None,) * len(values)))
        solutions.append(base if several and number == 1 else solve(replace(model, goals=goals), tell, explained=False))
        labels.append(", then ".join(" + ".join(dict.fromkeys(slot.name for slot in groups[group])) for group in order))
    figures = figures_of(model)
    columns = [outline(solution, figures) for solution in solutions]
    rows: list[list[Entry]] = [[figure.label, *values] for figure, *values in zip(figures, *columns, strict=True)]
    shares = frozenset(row for row, figure in enumerate(figures) if figure.is_share)
    return Rows(
        "The plan under each priority order", distinct(["Figure", *labels]), rows, share_rows=shares, mixed=True
    )
