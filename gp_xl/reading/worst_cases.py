"""A goal's Worst acceptable, which is never passed, as a limit of its own."""

from __future__ import annotations

from dataclasses import replace

from gp_xl.model.basics.errors import Notes
from gp_xl.model.basics.words import listing
from gp_xl.model.problem.goals import Aim, Goal, Limit
from gp_xl.model.problem.scenario import Model


def with_worst_cases(model: Model, notes: Notes) -> Model:
    """Its cell is then the limit's. It also scales the goal's miss, so a change to it must be read again."""
    goals, limits, feeding = dict(model.goals), dict(model.limits), set(model.feeding)
    for goal in (each for each in model.goals.values() if each.worst_acceptable.given):
        worst = goal.worst_acceptable
        name = f"{goal.name} at its worst"
        if name in limits:
            notes.error(limits[name].cell, f"This is the name of the Worst acceptable of {goal.name}. Rename it.")
        limits[name] = Limit(name, goal.measure, _rule(model, goal, notes), worst, worst.first_cell, goal.when)
        goals[goal.name] = replace(goal, worst_acceptable=worst._replace(cells=(None,) * len(worst.cells)))
        feeding.update(filter(None, worst.cells))
    return replace(model, goals=goals, limits=limits, feeding=frozenset(feeding))


def _rule(model: Model, goal: Goal, notes: Notes) -> Aim:
    """It lies on the side that the aim shuns. For `exactly` that may be either, but the same in each period."""
    worst, slots = goal.worst_acceptable, model.slots(goal)
    blank = [model.plant.periods[slot.at] for slot in slots if worst.at(slot.at) is None]
    if blank:
        notes.error(
            worst.first_cell, f"{goal.name} has no Worst acceptable for {listing(blank, 4)}. Type one for each."
        )
        return Aim.AT_LEAST
    is_floor = goal.aim.shuns_under
    if goal.aim is Aim.EXACTLY:
        is_floor = worst.get(slots[0].at) < goal.target.get(slots[0].at)
    for slot in slots if not goal.aim.own_target else ():
        way = goal.target.get(slot.at) - worst.get(slot.at)
        if not way or (way > 0) != is_floor:
            fix = "Change it; or, to allow no miss at all, make this a limit."
            notes.error(
                worst.cell(slot.at), f"Worst acceptable must be {'below' if is_floor else 'above'} the Target. {fix}"
            )
    return Aim.AT_LEAST if is_floor else Aim.AT_MOST
