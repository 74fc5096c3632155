"""A solution in the plant's own words, for the report, the terminal and the JSON alike."""

from __future__ import annotations

from gp_xl.model.findings import Clash, Explanation, Reason
from gp_xl.model.plan import GoalResult, GoalTotal, Solution, Status
from gp_xl.model.scenario import Model
from gp_xl.model.specification import out_of_reach
from gp_xl.model.words import amount, difference, listing, plural

WHOLE_NUMBERS = (
    "These rates assume that every whole-number choice (whole units, setups, facilities in use) stays as it is."
)


def verdict(solution: Solution) -> str:
    if solution.quantities is None:
        return f"No plan: {solution.notes[0]}"
    goals = list(solution.goals.values())
    missed = [goal for goal in goals if goal.missed]
    first = solution.model.goals[goals[0].name]
    if len(goals) == 1 and goals[0].reported("actual") is None:
        text = f"{first.name} has no value, because its bottom is 0."
    elif len(goals) == 1 and not missed:
        actual = amount(goals[0].reported("actual") or 0.0, first.measure.is_share)
        best = {Status.OPTIMAL: "the best possible", Status.FEASIBLE: "the best found"}[solution.status]
        text = (
            f"{first.name} is {actual}, {best}."
            if first.aim.own_target
            else f"The goal is met: {first.name} is {actual}."
        )
    elif not missed:
        text = "Both goals are met." if len(goals) == 2 else f"All {len(goals)} goals are met."
    else:
        text = f"{len(goals) - len(missed)} of {len(goals)} goals met. " if len(goals) > 1 else "The goal is missed. "
        text += (
            _miss(solution.model, missed[0]) + "."
            if len(missed) == 1
            else f"Missed: {listing([g.name for g in missed], 3)}."
        )
    return text if solution.status is Status.OPTIMAL else f"Stopped early, not proven best. {text}"


def _miss(model: Model, total: GoalTotal) -> str:
    goal = model.goals[total.name]
    parts = [part for part in total.parts if part.excess]
    side = "over" if all(part.over for part in parts) else "under" if all(part.under for part in parts) else "off"
    mark = "its best possible" if goal.aim.own_target else "target"
    when = f" in all, across {plural(len(parts), 'period')}" if len(parts) > 1 else ""
    name = model.label(parts[0].slot) if len(parts) == 1 else total.name
    return f"{name} is {difference(sum(part.miss for part in parts), goal.measure.is_share)} {side} {mark}{when}"


def goal_lines(solution: Solution) -> list[tuple[str, GoalResult]]:
    """One result for each goal, in order of priority. A sum over periods could hide a miss, so the worst stands in."""
    model = solution.model
    return [
        (model.label(goal.worst.slot) + (f" (worst of {len(goal.parts)})" if len(goal.parts) > 1 else ""), goal.worst)
        for goal in sorted(solution.goals.values(), key=lambda goal: min(model.priorities(goal.name)))
    ]


def contents(model: Model) -> str:
    """What was read, for a check without a solve."""
    plant = model.plant
    counts = {
        "variable cell" if model.formula_sheet else "product": len(plant.products),
        "facility": len(plant.facilities),
        "material": len(plant.materials),
        "recipe": len(plant.recipes),
        "period": len(plant.periods) * (plant.periods != ("",)),
        "account": len(model.accounts),
        "limit": len(model.limits),
        "goal": len(model.goals),
    }
    return f"{model.name} is ready to solve: {listing([plural(n, noun) for noun, n in counts.items() if n])}."


def method(model: Model) -> str:
    settings = model.settings
    return (
        f"Method: {plural(len(model.levels), 'priority level')}, {'balanced' if settings.balanced else 'weighted'}, "
        f"deviations in {'percent' if settings.percent else 'units'}, Improve {'on' if settings.improve else 'off'}. "
        "Solver: HiGHS, through PuLP."
    )


def _holder_in_brief(reason: Reason) -> str:
    noun = {
        "material": "the supply of {}",
        "capacity": "the capacity of {}",
        "goal": "the goal {}",
        "limit": "the limit {}",
    }
    return noun.get(reason.kind, f"the {reason.kind.replace('_', ' ')} of {{}}").format(reason.name)


def _advice(model: Model, goal: str, reason: Reason) -> str:
    share, unit = model.goals[goal].measure.is_share, 0.01 if reason.is_share else 1.0
    cell = reason.cells[0] if len(reason.cells) == 1 else None
    where = f" ({cell.a1 if cell.sheet == model.name else cell})" if cell else ""
    if reason.kind == "goal":
        change = f"given up on {reason.label}"
    else:
        verb = "added to" if reason.direction > 0 else "taken off"
        change = f"{verb} {'the limit ' * (reason.kind == 'limit')}{reason.label}{where}"
    reach, step = difference(reason.reach, reason.is_share), "point" if reason.is_share else "unit"
    gain = difference(reason.rate * reason.reach, share)
    aim = model.goals[goal].aim
    # A goal's own best moves with the inputs, so what such a goal gains is its measure, not nearness.
    does = ("raise it by {}" if aim.shuns_under else "lower it by {}") if aim.own_target else "bring it {} nearer"
    if reason.stepwise:
        each = f" ({difference(reason.rate * unit, share)} a {step} on average)" if reason.reach > unit else ""
        return f"{reach} {change} would {does.format(gain)}{each}."
    return (
        f"Each {step} {change} {does.replace(' ', 's ', 1).format(difference(reason.rate * unit, share))}, "
        f"{'up to' if reason.ends else 'for at least'} {reach} ({gain} in all)."
    )


def why_missed(solution: Solution, goal: str) -> list[str]:
    """A first sentence on what holds the goal back, and then one for each thing that would help."""
    model, found = solution.model, solution.explanation or Explanation(complete=False)
    miss, reasons = _miss(model, solution.goals[goal]), found.reasons.get(goal, ())
    if why := out_of_reach(model, model.goals[goal]):
        miss += f": {why}"
    if reasons:
        lead = f"{miss}. It is held back by {listing(list(dict.fromkeys(map(_holder_in_brief, reasons))))}."
        return [lead, *(_advice(model, goal, reason) for reason in reasons)]
    if holders := found.together.get(goal):
        return [f"{miss}. It is held back by {listing(holders)}{', all at once' * (len(holders) > 1)}."]
    if why:
        return [f"{miss}."]
    if solution.status is not Status.OPTIMAL or not found.complete:
        return [f"{miss}. Its cause was not found among the inputs that there was time to try."]
    if not any(any(model.goals[goal].weights(part.slot.at)) for part in solution.goals[goal].parts):
        return [f"{miss}. Its weight is 0, so nothing is given up for it."]
    if solution.whole_numbers:
        return [f"{miss}. Whole units or setups keep it there: no small change to one input helps."]
    return [f"{miss}. No small change to any one capacity, limit or goal would help."]


def plant_remarks(solution: Solution, most: int = 12) -> list[str]:
    found, periods = solution.explanation, solution.model.plant.periods
    if found is None:
        return []
    lines = [f"Bottleneck: {each.name} is full, and sets the output." for each in found.bottlenecks if each.sets_output]
    full = [
        each.name
        if len(each.periods) == len(periods)
        else f"{each.name} (in {listing([periods[t] for t in each.periods], 4)})"
        for each in sorted(found.bottlenecks, key=lambda each: -len(each.periods))
        if not each.sets_output
    ]
    if full:
        lines.append(f"Bottleneck{'s' * (len(full) > 1)}, with nothing to spare: {listing(full, most)}.")
    if found.idle:
        lines.append(f"Nearly idle: {listing([f'{name} ({share:.2%})' for name, share in found.idle.items()], most)}.")
    return lines


def remarks(solution: Solution) -> list[str]:
    """What there is to know about how the plan was found."""
    found = solution.explanation
    lines = list(solution.notes[solution.quantities is None :])
    if found is not None and found.ties is not None:
        tie = "Other plans serve every priority equally well; Room to move shows how far each amount can go."
        lines.append(tie if found.ties else "No plan with other amounts serves the priorities equally well.")
    return lines


def reason_caveats(solution: Solution) -> list[str]:
    found = solution.explanation or Explanation()
    reasons = [reason for each in found.reasons.values() for reason in each]
    lines = ["Each figure comes from changing that one input and solving again."] * bool(reasons)
    lines += [WHOLE_NUMBERS] * (solution.whole_numbers and any(not reason.chosen_afresh for reason in reasons))
    lines += ["Only the most promising inputs were tried, so others may help too."] * (
        bool(reasons) and not found.complete
    )
    return [" ".join(lines)] if lines else []


def cures(clash: Clash) -> list[str]:
    lead = (
        "Any one of these changes gives a plan:"
        if clash.each_cures
        else "No single change is enough. Make all of these:"
    )
    changes = [f"{cure.label} ({cure.cell}): from {cure.typed(cure.now)} to {cure.shown}." for cure in clash.cures]
    return [lead, *changes] if changes else []
