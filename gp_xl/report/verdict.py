"""The report's first line: how the goals fare, what is not delivered, and what the plan must not be trusted without."""

from __future__ import annotations

from gp_xl.model.basics.words import exact, listing, plural
from gp_xl.model.problem.goals import Aim
from gp_xl.model.problem.labels import Label
from gp_xl.model.problem.scenario import Model
from gp_xl.model.results.figures import Figures
from gp_xl.model.results.plan import GoalResult, GoalTotal, Solution, Status
from gp_xl.model.results.standing import goal_gave_way, missed_goals, served_no_later, unmet_demand
from gp_xl.report.actions.orders import lateness

#: The goals that gave way get a sentence each, up to this many.
_MOST_TOLD = 2


def verdict(solution: Solution) -> str:
    """The first line of the report, of the terminal's summary and of the JSON."""
    if solution.quantities is None:
        return f"No plan: {solution.notes[0]}"
    sentences = _of_the_search(solution)
    sentences += _of_the_goals(solution)
    sentences += _of_the_demand(solution)
    sentences += filter(None, [_of_the_orders(solution)])
    if solution.model.caveats:
        sentences.append(f"But {listing(solution.model.caveats)}.")
    return " ".join(sentences)


def all_is_well(solution: Solution) -> bool:
    """Whether the plan is as near its best as was asked, misses no goal or order, and leaves nothing out."""
    if not (solution.status is Status.OPTIMAL or solution.good_enough) or solution.model.caveats:
        return False
    return not missed_goals(solution) and not unmet_demand(solution) and not _has_late_line(solution)


def outcome(solution: Solution, name: str) -> str:
    """How a goal that is short of its target or of its own best has fared, with no full stop."""
    if goal_gave_way(solution, name):
        return _as_far_as_it_goes(solution, name)
    return _miss_of(solution.model, solution.goals[name])


def _of_the_search(solution: Solution) -> list[str]:
    """Nothing for a plan that is proven best."""
    if solution.good_enough:
        return [f"Within {exact(solution.model.settings.good_enough, percent=True)} of the best possible."]
    return [] if solution.status is Status.OPTIMAL else ["Stopped early, not proven best."]


def _of_the_goals(solution: Solution) -> list[str]:
    """How many are met and which are missed; and then the value of each that gave way."""
    goals = list(solution.goals.values())
    if len(goals) == 1 and (not goals[0].missed or goals[0].reported("actual") is None):
        return [_of_the_only_goal(solution, goals[0])]
    gave_way = [name for name in solution.goals if goal_gave_way(solution, name)]
    gave_way.sort(key=lambda name: min(solution.model.priorities(name)))
    judged = [name for name in solution.goals if name not in gave_way]
    sentences = [_met_and_missed(solution, judged)] if judged else []
    sentences += [f"{outcome(solution, name)}." for name in gave_way[:_MOST_TOLD]]
    if gave_way[_MOST_TOLD:]:
        sentences.append(f"The priorities also hold back {listing(gave_way[_MOST_TOLD:], 3)}.")
    return sentences


def _met_and_missed(solution: Solution, judged: list[str]) -> str:
    """Of the goals that did not give way."""
    missed = missed_goals(solution)
    are_all = len(judged) == len(solution.goals)
    if not missed:
        if are_all:
            return "Both goals are met." if len(judged) == 2 else f"All {len(judged)} goals are met."
        return _of_one_that_is_met(solution, judged[0]) if len(judged) == 1 else f"{listing(judged, 3)} are met."
    detail = f"{outcome(solution, missed[0])}." if len(missed) == 1 else f"Missed: {listing(missed, 3)}."
    if not are_all:
        return detail
    count = f"{len(judged) - len(missed)} of {len(judged)} goals met." if len(judged) > 1 else "The goal is missed."
    return f"{count} {detail}"


def _of_one_that_is_met(solution: Solution, name: str) -> str:
    """One that has no target of the user's is told by its value."""
    total = solution.goals[name]
    if solution.model.goals[name].aim.own_target and not total.worst.miss:
        return _of_the_only_goal(solution, total)
    return f"{name} is within tolerance." if total.worst.miss else f"{name} is met."


def _of_the_only_goal(solution: Solution, total: GoalTotal) -> str:
    """With one goal, its value says more than a count."""
    goal = solution.model.goals[total.name]
    value = total.reported("actual")
    if value is None:
        return f"{goal.name} has no value, because its bottom is 0."
    actual = solution.model.unit(goal.measure).of(value)
    if not goal.aim.own_target:
        return f"The goal is met: {goal.name} is {actual}."
    return f"{goal.name} is {actual}, the best {_surety(solution)}."


def _surety(solution: Solution) -> str:
    """The word after `the best`."""
    return "possible" if solution.status is Status.OPTIMAL else "found"


def _as_far_as_it_goes(solution: Solution, name: str) -> str:
    """Such as `Spend is 2,000, the least possible while Serve is kept`."""
    model = solution.model
    goal = model.goals[name]
    total = solution.goals[name]
    actual = model.unit(goal.measure).of(total.shown("actual") or 0.0)
    if len(total.parts) > 1:
        # Its periods are weighed against each other, so their sum need not be the least.
        how_much = "on average" if total.is_share or total.is_ratio else "in all"
        text = f"{name} is {actual} {how_much}, the best balance of its periods {_surety(solution)}"
    else:
        text = f"{name} is {actual}, the {'least' if goal.aim is Aim.MINIMISE else 'most'} {_surety(solution)}"
    kept = served_no_later(model, name)
    if not kept:
        return text
    return f"{text} while {listing(kept, 3)} {'is' if len(kept) == 1 else 'are'} kept"


def _miss_of(model: Model, total: GoalTotal) -> str:
    """Such as `Earn is £200 under target`."""
    goal = model.goals[total.name]
    parts = [part for part in total.parts if part.excess]
    mark = "its best possible" if goal.aim.own_target else "target"
    when = f" in all, across {plural(len(parts), 'period')}" if len(parts) > 1 else ""
    name = model.label(parts[0].slot) if len(parts) == 1 else total.name
    miss = model.unit(goal.measure).of(sum(part.miss for part in parts), change=True)
    return f"{name} is {miss} {_side(parts)} {mark}{when}"


def _side(parts: list[GoalResult]) -> str:
    """On which side of their targets some misses lie."""
    if all(part.over for part in parts):
        return "over"
    return "under" if all(part.under for part in parts) else "off"


def _has_late_line(solution: Solution) -> bool:
    """One that is short is unmet demand as well."""
    return solution.quantities is not None and any(each.is_late for each in Figures.of(solution).deliveries)


def _of_the_orders(solution: Solution) -> str:
    """How many are late or short; or nothing, if none is."""
    return "" if solution.quantities is None else lateness(Figures.of(solution).punctuality)


def _of_the_demand(solution: Solution) -> list[str]:
    """Such as `Demand not met: 40 of Chair and 12 kg of Glue.`; or nothing, if it all is."""
    units = solution.model.labels.items
    short = [f"{Label(unit=units.get(name, '')).of(lost)} of {name}" for name, lost in unmet_demand(solution).items()]
    if len(short) > 3:
        short = [*short[:2], f"some of {len(short) - 2:,} more products"]
    return [f"Demand not met: {listing(short)}."] if short else []
