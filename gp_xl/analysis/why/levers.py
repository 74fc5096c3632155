"""The inputs that could be eased to help a goal, and which of them are likely to."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from gp_xl.analysis.stations import alternatives, place_name, stage_of
from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.series import Series
from gp_xl.model.basics.words import spans
from gp_xl.model.problem.goals import Slot
from gp_xl.model.problem.inputs import Input, inputs, tables, with_row
from gp_xl.model.problem.measures import Kind
from gp_xl.model.problem.scenario import Model
from gp_xl.model.results.plan import GoalTotal, Solution
from gp_xl.solver.levels.lexicographic import Descent
from gp_xl.solver.levels.run import Run
from gp_xl.solver.lp.linear import Mask, Vector

#: The machines of a stage share its work, so these are eased on all at once; but not on those with rates of their own.
_SHARED = ("capacity", "capacity_each")


@dataclass(frozen=True, eq=False, kw_only=True)
class Lever:
    """An input that could be eased: a bound's cell, or how far another goal may give way."""

    kind: str
    name: str
    label: str
    cells: tuple[Cell, ...]
    direction: int
    #: The input's magnitude, against which a change is small or large.
    size: float
    #: The columns and rows whose bounds it sets.
    places: tuple[int, ...]
    entries: tuple[Input, ...] = ()
    #: For a goal: the miss that it is allowed to begin with, by period.
    allowed: tuple[tuple[Slot, float], ...] = ()
    is_share: bool = False
    #: For an input that changes only by a whole step, such as a Count: that step.
    jump: float = 0.0
    when: str = ""

    @property
    def is_goal(self) -> bool:
        """Whether it is another goal, and no cell of the plant or the limits."""
        return self.kind == "goal"

    @property
    def most(self) -> float:
        """The furthest it can be eased before it would turn negative, or pass 100%."""
        rooms = [math.inf]
        for entry in self.entries:
            column = entry.column
            now = entry.value or 0.0
            if column is None:
                continue
            if self.direction > 0:
                rooms.append((min(column.most, 1.0) if column.is_share else column.most) - now)
            elif not column.signed:
                rooms.append(now)
        return min(rooms)

    def forgiven(self, model: Model, by: float) -> Model:
        """The model in which this lever's goal may miss by so much more."""
        allowed = dict(self.allowed)
        overall = next(iter(allowed.values()))
        values = [allowed.get(Slot(self.name, period), overall) + by for period in model.plant.horizon]
        tolerance = Series(tuple(values), (None,) * len(values))
        return with_row(model, "goals", self.name, tolerance=tolerance, tolerance_is_share=())


class _Group(NamedTuple):
    """The cells that one lever may move: one field of one row or stage, one way."""

    table: str
    name: str
    field: str
    direction: int


def levers(run: Run, solution: Solution, descent: Descent) -> list[Lever]:
    """Every goal, and every input that can be eased at all."""
    model = run.formulation.model
    priced = np.any([outcome.prices != 0 for outcome in descent.outcomes.values() if outcome.found], axis=0).tolist()
    of_goals = [_goal_lever(run, solution.model, total) for total in solution.goals.values()]
    of_inputs = [_input_lever(model, group, places, priced) for group, places in _groups(run).items()]
    return of_goals + [lever for lever in of_inputs if lever.most > 0]


def _goal_lever(run: Run, model: Model, total: GoalTotal) -> Lever:
    """It starts from the miss that the goal has now."""
    goal = model.goals[total.name]
    allowed = []
    for part in total.parts:
        allowance = goal.allowance(part.slot.at, part.target)
        # In a balanced level the misses are traded as they stand, so forgiving the whole miss would be a leap.
        is_traded = model.settings.balanced and len(model.levels[goal.level(part.slot.at)]) > 1
        allowed.append((part.slot, allowance if is_traded else max(allowance, part.miss)))
    rows = run.formulation.objectives.goal_rows
    return Lever(
        kind="goal",
        name=goal.name,
        label=goal.name,
        cells=(goal.cell,) if goal.cell else (),
        direction=1,
        size=max(max(abs(part.target), abs(part.actual)) for part in total.parts) or 1.0,
        places=tuple(run.formulation.arrays.width + rows[part.slot] for part in total.parts),
        allowed=tuple(allowed),
        is_share=goal.measure.is_share,
    )


def _groups(run: Run) -> dict[_Group, dict[Input, list[int]]]:
    """For each lever: its cells, and the places whose bounds each sets."""
    model, arrays = run.formulation.model, run.formulation.arrays
    entries = inputs(model)
    counts_capacities = any(measure.names(Kind.UTILISATION) for measure in model.measures)
    apart = alternatives(model.plant)
    groups: dict[_Group, dict[Input, list[int]]] = defaultdict(dict)
    for tag in run.formulation.programme.tags:
        entry = entries[tag.cell]
        column = entry.column
        if column is None or column.reason is None:
            continue
        name = entry.name
        if entry.table == "facilities" and entry.field in _SHARED:
            name = name if name in apart else _stage_or_self(model, name)
            if not entry.value and (counts_capacities or name != entry.name):
                continue  # It is stopped; and any capacity at all would bring it into Utilisation's mean, in one jump.
        for direction in tag.side.directions:
            group = groups[_Group(entry.table, name, entry.field, direction)]
            group.setdefault(entry, []).append(tag.position.place(arrays))
    for entry in entries.values():
        if entry.acts_without_bound and entry.column is not None:
            groups[_Group(entry.table, entry.name, entry.field, entry.column.eases)][entry] = []
    return groups


def _stage_or_self(model: Model, facility: str) -> str:
    """A facility's stage, if it shares that with others at its site."""
    place = stage_of(model.plant, facility)
    return place_name(model.plant, place) if len(model.plant.members(place)) > 1 else facility


def _periods_of(model: Model, entry: Input) -> set[str]:
    """The periods for which a cell stands."""
    if entry.period:
        return {entry.period}
    series: Series = getattr(tables(model)[entry.table][entry.name], entry.field)
    return {period for period, cell in zip(model.plant.periods, series.cells, strict=True) if cell == entry.cell}


def _cells_to_move(model: Model, places: Mapping[Input, list[int]], priced: Sequence[bool]) -> dict[Input, set[str]]:
    """Those for the periods that have a price, or all if none has; each with its periods."""
    periods = {entry: _periods_of(model, entry) for entry in places}
    wanted: set[str] = set()
    for entry, own in periods.items():
        if any(priced[place] for place in places[entry]):
            wanted |= own
    if not wanted:
        return periods
    # A table's cell stands for many periods. Once it moves, the other machines' cells for those periods move too.
    wanted = wanted.union(*(own for own in periods.values() if own & wanted))
    return {entry: own for entry, own in periods.items() if own & wanted}


def _input_lever(model: Model, group: _Group, places: Mapping[Input, list[int]], priced: Sequence[bool]) -> Lever:
    """One field of one row or stage."""
    first = next(iter(places))
    column = first.column
    assert column is not None
    moved = _cells_to_move(model, places, priced)
    label = first._replace(name=group.name, period="").label
    when = ""
    if len(model.plant.periods) > 1 and (group.table != "limits" or model.limits[group.name].when == "each"):
        when = spans(set().union(*moved.values()), model.plant.periods)
        label = f"{label} in {when}"
    size = max(abs(entry.value or 0.0) for entry in moved) or 1.0
    jump = 0.0
    if column.whole_from is not None:
        jump = 1.0
    elif group.field == "batch_size":
        jump = size / 2
    return Lever(
        kind=column.reason or group.field.rstrip("_"),
        name=group.name,
        label=label,
        cells=tuple(entry.cell for entry in moved),
        direction=group.direction,
        size=size,
        places=tuple(place for entry in moved for place in places[entry]),
        entries=tuple(moved),
        is_share=first.is_share(model),
        jump=jump,
        when=when,
    )


def rivals(model: Model, everything: Sequence[Lever], name: str) -> list[Lever]:
    """Every input, but of the goals only the others that are served no later."""
    last = max(model.priorities(name))
    return [
        lever
        for lever in everything
        if not lever.is_goal or (lever.name != name and min(model.priorities(lever.name)) <= last)
    ]


def in_turns(queues: Iterable[Sequence[Lever]]) -> list[Lever]:
    """The first of each queue, then the second of each, and so on; each lever once."""
    turns = (lever for turn in zip_longest(*queues) for lever in turn if lever is not None)
    return list(dict.fromkeys(turns))


def at_bounds(run: Run, point: Vector) -> dict[int, Mask]:
    """By direction of easing, the places at which a point rests on the programme's own bounds."""
    arrays = run.formulation.arrays
    return {-1: run.engine.rests_on(point, arrays.lower), 1: run.engine.rests_on(point, arrays.upper)}


def suspects(run: Run, descent: Descent, rivals: Sequence[Lever], name: str) -> list[Lever]:
    """The inputs that have a price at this goal's level or above, the most promising first."""
    model = run.formulation.model
    last = max(model.priorities(name))
    steps = [step for step in run.formulation.levels if (step.priority or 0) <= last]
    outcomes = [descent.outcomes[step.title] for step in steps if step.title in descent.outcomes]
    if not outcomes:
        return []
    priced = np.any([outcome.prices != 0 for outcome in outcomes], axis=0)
    if model.ratio_slots:
        priced[:] = True  # A ratio's level is held by its band, at no price.
    prices = outcomes[-1].prices
    resting = at_bounds(run, outcomes[-1].point)
    # A goal that only asks for more is held through its own level's prices, and none on its row.
    with_own_optimum = {slot.name for slot in run.optima}
    #: What easing each by its own size would add to the level's objective, to go by the prices.
    goals: dict[Lever, float] = {}
    others: dict[Lever, float] = {}
    for lever in rivals:
        places = list(lever.places)
        if lever.is_goal:
            if priced[places].any() or lever.name in with_own_optimum:
                goals[lever] = -float(np.abs(prices[places]).sum()) * lever.size
        elif lever.jump or not places:
            others[lever] = math.inf  # It has no price to go by.
        elif (priced[places] & resting[lever.direction][places]).any():
            others[lever] = lever.direction * float(prices[places].sum()) * lever.size
    return in_turns(sorted(scores, key=scores.__getitem__) for scores in (goals, others))
