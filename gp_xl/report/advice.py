"""Why a goal was missed and what would help, as a planner would say it."""

from __future__ import annotations

import math

from gp_xl.model.findings import Explanation, Reason
from gp_xl.model.labels import Label, shared
from gp_xl.model.measures import Kind
from gp_xl.model.plan import Solution, Status
from gp_xl.model.scenario import Model
from gp_xl.model.specification import out_of_reach
from gp_xl.model.words import key, last_digit, listing
from gp_xl.report.narrative import miss_of

WHOLE_NUMBERS = (
    "These rates assume that every whole-number choice (whole units, setups, facilities in use) stays as it is."
)
#: The measures that can be spoken of by their own name.
_NOUNS = ("stock", "cost", "overtime", "waste", "backlog", "production", "profit", "revenue", "utilisation")


def _holder_in_brief(reason: Reason) -> str:
    noun = {
        "material": "the supply of {}",
        "capacity": "the capacity of {}",
        "goal": "the goal {}",
        "limit": "the limit {}",
    }
    return noun.get(reason.kind, f"the {reason.kind.replace('_', ' ')} of {{}}").format(reason.name)


def _three_digits(value: float, down: bool = False) -> float:
    step = last_digit(value, 3)
    return float(f"{(math.floor(value / step + 1e-4) if down else round(value / step)) * step:.3g}")


def _unit_of(model: Model, reason: Reason) -> Label:
    labels = model.labels
    if reason.is_share or reason.unit:
        return Label(unit=reason.unit, is_share=reason.is_share)
    if reason.kind in ("goal", "limit"):
        rule = model.goals[reason.name] if reason.kind == "goal" else model.limits[reason.name]
        return model.unit(rule.measure)
    if reason.kind in ("lead_time", "shelf_life"):
        return Label(unit=f"{labels.period or 'period'}s")
    if reason.kind in ("capacity", "capacity_each", "overtime"):
        return Label(unit=shared(labels.loads, reason.machines or [reason.name]))
    return Label(
        unit=labels.items.get(reason.name, "")
        * (reason.kind not in ("count", "max_count", "services_due", "setup_time"))
    )


def _change(model: Model, reason: Reason, by: float) -> str:
    """Such as `6.1 more hours a month on Line 1`."""
    label, name = _unit_of(model, reason), reason.name
    much = label.of(by, change=True, in_full=True)
    when = (
        f" a {model.labels.period or 'period'}"
        if reason.when == "every period"
        else f" in {reason.when}" * bool(reason.when)
    )
    number = Label().of(by, in_full=True)
    if reason.kind in ("capacity", "capacity_each"):
        many = (
            f"the {len(reason.machines)} machines of {name}" if len(reason.machines) > 3 else listing(reason.machines)
        )
        place = f"each of {many}" if len(reason.machines) > 1 else many or name
        each = " for each one" * (reason.kind == "capacity_each")
        return f"{number} more {label.named(by) or 'capacity'}{when}{each} on {place}"
    if reason.kind == "material":
        return f"{number} more {f'{label.named(by)} of ' * bool(label.unit)}{name}{when}"
    if reason.kind == "goal":
        return f"Giving up {much}{' a period' * (model.goals[name].when == 'each')} on {name}"
    what = f"the limit {name}" if reason.kind == "limit" else f"the {reason.kind.replace('_', ' ')} of {name}"
    one_number = reason.when == "every period" and len(reason.cells) == 1 and reason.kind != "limit"
    when = f" in {reason.when}" * bool(reason.when and not one_number)
    return f"{'Raising' if reason.direction > 0 else 'Lowering'} {what} by {much}{when}"


def _effect(solution: Solution, name: str) -> tuple[str, str]:
    """What it does to the goal, and the same verb for "it"."""
    goal, worst = solution.model.goals[name], solution.goals[name].worst
    noun = key(goal.measure.text) if key(goal.measure.text) in _NOUNS else ""
    if goal.aim.own_target:
        verb = "raise" if goal.aim.shuns_under else "lower"
        return f"{verb} {name} by", f"{verb}s it by"
    if worst.over and [term.kind for term, _ in goal.measure.terms] == [Kind.SHORTFALL]:
        return "cut the shortfall by", "cuts it by"
    if worst.over and not any(part.under and part.excess for part in solution.goals[name].parts):
        return (f"cut the excess {noun} by" if noun else f"cut the excess on {name} by"), "cuts it by"
    if any(part.over and part.excess for part in solution.goals[name].parts):
        return f"bring {name} nearer its target by", "brings"
    return f"raise {noun or name} by", "raises it by"


def advice(solution: Solution, goal: str, reason: Reason) -> str:
    model = solution.model
    by = reason.reach if reason.stepwise else _three_digits(reason.reach, down=True)
    brings, (effect, again) = model.unit(model.goals[goal].measure), _effect(solution, goal)
    gain = reason.rate * by
    gain = math.floor(gain + 0.5) if gain >= 100 else _three_digits(gain)
    text = f"{_change(model, reason, by)} would {effect} {brings.of(gain, True)}"
    step = 0.01 if reason.is_share else 1.0
    if reason.stepwise or by <= step:
        return f"{text}."
    one = "point" if reason.is_share else _unit_of(model, reason).named(1) or "one"
    more = "" if reason.ends else ", and more may help too"
    return f"{text}. Each {one} {again} {brings.of(reason.rate * step, True)}{more}."


def why_missed(solution: Solution, goal: str) -> list[str]:
    """A first sentence on what holds the goal back, and then one for each thing that would help."""
    model, found = solution.model, solution.explanation or Explanation(complete=False)
    miss, reasons = miss_of(model, solution.goals[goal]), found.reasons.get(goal, ())
    if why := out_of_reach(model, model.goals[goal]):
        miss += f": {why}"
    if reasons:
        lead = f"{miss}. It is held back by {listing(list(dict.fromkeys(map(_holder_in_brief, reasons))))}."
        return [lead, *(advice(solution, goal, reason) for reason in reasons)]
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


def reason_caveats(solution: Solution) -> list[str]:
    found = solution.explanation or Explanation()
    reasons = [reason for each in found.reasons.values() for reason in each]
    lines = ["Each figure comes from changing that one input and solving again."] * bool(reasons)
    lines += [WHOLE_NUMBERS] * (solution.whole_numbers and any(not reason.chosen_afresh for reason in reasons))
    lines += ["Only the most promising inputs were tried, so others may help too."] * (
        bool(reasons) and not found.complete
    )
    return [" ".join(lines)] if lines else []
