"""Why a goal was missed and what would help, as a planner would say it."""

from __future__ import annotations

import math
from itertools import chain
from typing import NamedTuple

from gp_xl.model.basics.words import key, last_digit, listing
from gp_xl.model.problem.labels import Label, shared
from gp_xl.model.problem.measures import Kind
from gp_xl.model.problem.scenario import Model
from gp_xl.model.problem.specification import out_of_reach
from gp_xl.model.results.findings import DeadEnd, Explanation, Reason
from gp_xl.model.results.plan import Solution, Status
from gp_xl.report.verdict import outcome

WHOLE_NUMBERS = (
    "These rates assume that every whole-number choice (whole units, setups, facilities in use) stays as it is."
)
#: The measures that can be spoken of by their own name.
_NOUNS = ("stock", "cost", "overtime", "waste", "backlog", "production", "profit", "revenue", "utilisation")
_HOLDERS = {"material": "the supply of", "goal": "the goal", "limit": "the limit", "arriving": "the receipts of"}
_CAPACITIES = ("capacity", "capacity_each")
#: The inputs that are not amounts of their own row's item.
_COUNTED = ("count", "max_count", "services_due", "setup_time")
#: The most machines of a stage that are listed by name.
_MOST_MACHINES = 3


class _Effect(NamedTuple):
    """What a change does to a goal: in full, and then again in brief, such as `raise Profit by` and `raises it by`."""

    first: str
    again: str


def _holder(reason: Reason) -> str:
    """Such as `the capacity of Line 1`."""
    field = reason.kind.replace("_", " ")
    return f"{_HOLDERS.get(reason.kind, f'the {field} of')} {reason.name}"


def _three_digits(value: float, down: bool = False) -> float:
    """A positive number to three significant digits. A reach is rounded `down`, so that it still holds."""
    step = last_digit(value, 3)
    steps = math.floor(value / step + 1e-4) if down else round(value / step)
    return float(f"{steps * step:.3g}")


def _unit_of(model: Model, reason: Reason) -> Label:
    """The unit in which an input is typed."""
    labels = model.labels
    if reason.is_share or reason.unit:
        return Label(unit=reason.unit, is_share=reason.is_share)
    if reason.kind == "goal":
        return model.unit(model.goals[reason.name].measure)
    if reason.kind == "limit":
        return model.unit(model.limits[reason.name].measure)
    if reason.kind in ("lead_time", "shelf_life"):
        return Label(unit=f"{labels.period or 'period'}s")
    if reason.kind in (*_CAPACITIES, "overtime"):
        return Label(unit=shared(labels.loads, reason.machines or [reason.name]))
    if reason.kind in _COUNTED:
        return Label()
    return Label(unit=labels.items.get(reason.name, ""))


def _change(model: Model, reason: Reason, by: float) -> str:
    """Such as `6.1 more hours a month on Line 1`."""
    label = _unit_of(model, reason)
    if reason.kind in (*_CAPACITIES, "material"):
        return _more_of(model, reason, Label().of(by, in_full=True), label.named(by))
    amount = label.of(by, change=True, in_full=True)
    if reason.kind == "goal":
        each = " a period" if model.goals[reason.name].when == "each" else ""
        return f"Giving up {amount}{each} on {reason.name}"
    verb = "Raising" if reason.direction > 0 else "Lowering"
    # Where one cell serves every period, the change is to that cell, and needs no time.
    one_cell = reason.when == "every period" and len(reason.cells) == 1 and reason.kind != "limit"
    when = f" in {reason.when}" if reason.when and not one_cell else ""
    return f"{verb} {_holder(reason)} by {amount}{when}"


def _more_of(model: Model, reason: Reason, number: str, unit: str) -> str:
    """More of a material, or more capacity."""
    if reason.when == "every period":
        when = f" a {model.labels.period or 'period'}"
    elif reason.when:
        when = f" in {reason.when}"
    else:
        when = ""
    if reason.kind == "material":
        material = f"{unit} of {reason.name}" if unit else reason.name
        return f"{number} more {material}{when}"
    each = " for each one" if reason.kind == "capacity_each" else ""
    return f"{number} more {unit or 'capacity'}{when}{each} on {_machines(reason)}"


def _machines(reason: Reason) -> str:
    """Where capacity is added: on one facility, or on each machine of a stage."""
    count = len(reason.machines)
    if count > _MOST_MACHINES:
        return f"each of the {count} machines of {reason.name}"
    if count > 1:
        return f"each of {listing(reason.machines)}"
    return listing(reason.machines) or reason.name


def _effect(solution: Solution, name: str) -> _Effect:
    """The verbs for bringing a goal nearer, by which way it is missed."""
    goal = solution.model.goals[name]
    result = solution.goals[name]
    if goal.aim.own_target:
        verb = "raise" if goal.aim.shuns_under else "lower"
        return _Effect(f"{verb} {name} by", f"{verb}s it by")
    noun = key(goal.measure.text) if key(goal.measure.text) in _NOUNS else ""
    missed = [part for part in result.parts if part.excess]
    if result.worst.over:
        if [term.kind for term, _ in goal.measure.terms] == [Kind.SHORTFALL]:
            return _Effect("cut the shortfall by", "cuts it by")
        if not any(part.under for part in missed):
            return _Effect(f"cut the excess {noun or f'on {name}'} by", "cuts it by")
    if any(part.over for part in missed):
        return _Effect(f"bring {name} nearer its target by", "brings")
    return _Effect(f"raise {noun or name} by", "raises it by")


def _round_gain(gain: float) -> float:
    """To three digits, or to the nearest unit if that has more."""
    return math.floor(gain + 0.5) if gain >= 100 else _three_digits(gain)


def _dead_end(solution: Solution, goal: str, found: DeadEnd) -> str:
    """The by-products, and what throwing them away would bring. A figure from a search cut short is not given."""
    would = "help"
    if found.proven:
        unit = solution.model.unit(solution.model.goals[goal].measure)
        would = f"{_effect(solution, goal).first} {unit.of(_round_gain(found.gains[goal]), change=True)}"
    return f"{found.told}. Giving {found.typing}, so that what is left over may be thrown away, would {would}."


def advice(solution: Solution, goal: str, reason: Reason) -> str:
    """What easing one input as far as was tried would bring; and, if that comes evenly, what each unit brings."""
    model = solution.model
    by = reason.reach if reason.stepwise else _three_digits(reason.reach, down=True)
    gain = _round_gain(reason.rate * by)
    goal_unit = model.unit(model.goals[goal].measure)
    effect = _effect(solution, goal)
    text = f"{_change(model, reason, by)} would {effect.first} {goal_unit.of(gain, change=True)}."
    if reason.is_share:
        step, step_name = 0.01, "point"
    else:
        unit = _unit_of(model, reason)
        step, step_name = 1.0, unit.of(1) if unit.money else unit.named(1) or "one"
    if reason.stepwise or by <= step:
        return text
    more = "" if reason.ends else ", and more may help too"
    return f"{text} Each {step_name} {effect.again} {goal_unit.of(reason.rate * step, change=True)}{more}."


def _unmet(solution: Solution, name: str) -> str:
    """How a Shortfall stands that is no miss, being as low as it can be or within its tolerance of that."""
    model = solution.model
    actual = model.unit(model.goals[name].measure).of(solution.goals[name].reported("actual") or 0.0)
    return f"{name} is {actual}, so some demand is unmet"


def why_missed(solution: Solution, goal: str) -> list[str]:
    """A first sentence on what holds the goal back, and then one for each thing that would help."""
    model = solution.model
    found = solution.explanation or Explanation(complete=False)
    miss = outcome(solution, goal) if solution.goals[goal].missed else _unmet(solution, goal)
    impossible = out_of_reach(model, model.goals[goal])
    if impossible:
        miss += f": {impossible}"
    reasons = found.reasons.get(goal)
    stuck = ""
    if found.dead_end is not None and goal in found.dead_end.gains:
        stuck = _dead_end(solution, goal, found.dead_end)
    if reasons:
        holding = listing(list(dict.fromkeys(map(_holder, reasons))))
        it_is = f"{stuck} It is also" if stuck else "It is"
        lead = f"{miss}. {it_is} held back by {holding}."
        full = dict.fromkeys(reason.name for reason in reasons if reason.name in found.overflows)
        lead += "".join(f" {found.overflows[machine]}." for machine in list(full)[:_MOST_MACHINES])
        return [lead, *(advice(solution, goal, reason) for reason in reasons)]
    if stuck:
        return [f"{miss}. {stuck}"]
    holders = found.together.get(goal)
    if holders:
        at_once = ", all at once" if len(holders) > 1 else ""
        return [f"{miss}. It is held back by {listing(holders)}{at_once}."]
    if impossible:
        return [f"{miss}."]
    return [f"{miss}. {_no_cause(solution, goal, found)}"]


def _no_cause(solution: Solution, goal: str, found: Explanation) -> str:
    """Why no input is named as holding a goal back."""
    if solution.status is not Status.OPTIMAL or not found.complete:
        return "Its cause was not found among the inputs that there was time to try."
    weights = (solution.model.goals[goal].weights(part.slot.at) for part in solution.goals[goal].parts)
    if not any(map(any, weights)):
        return "Its weight is 0, so nothing is given up for it."
    if solution.whole_numbers:
        return "Whole units or setups keep it there: no small change to one input helps."
    return "No small change to any one capacity, limit or goal would help."


def reason_caveats(solution: Solution) -> list[str]:
    """The fine print under the advice, as one line; or none, if there is no advice."""
    found = solution.explanation or Explanation()
    reasons = list(chain(*found.reasons.values()))
    if not reasons:
        return []
    sentences = ["Each figure comes from changing that one input and solving again."]
    if solution.whole_numbers and not all(reason.chosen_afresh for reason in reasons):
        sentences.append(WHOLE_NUMBERS)
    if not found.complete:
        sentences.append("Only the most promising inputs were tried, so others may help too.")
    return [" ".join(sentences)]
