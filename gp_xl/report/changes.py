"""What a plan changes from the one that it replaces, which the old report's ledger remembers."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

from gp_xl.model.basics.words import listing, rounded, spans
from gp_xl.model.problem.labels import Label
from gp_xl.model.problem.scenario import Model
from gp_xl.model.results.plan import Solution
from gp_xl.model.results.standing import goal_gave_way, missed_goals

#: The most products that a ledger remembers, and the most goals or products that the line of changes names.
_MOST_REMEMBERED = 3_000
_MOST_NAMED = 4
#: Up to this many products times periods, it remembers each period's amounts, and not only their totals.
_MOST_BY_PERIOD = 30_000


def memory(solution: Solution) -> dict[str, object]:
    """What a ledger keeps of a plan: its goals, its periods and what it makes for sale."""
    if solution.quantities is None:
        return {"goals": {}}
    products = sorted(solution.model.plant.sellable)[:_MOST_REMEMBERED]
    periods = solution.model.plant.periods
    made = solution.quantities.made
    by_period = {}
    if len(periods) > 1 and len(products) * len(periods) <= _MOST_BY_PERIOD:
        by_period = {"made by period": {name: list(map(rounded, made[name])) for name in products}}
    return {
        "goals": {name: goal.shown("actual") for name, goal in solution.goals.items()},
        "missed": missed_goals(solution),
        "made": {name: rounded(sum(made[name])) for name in products},
        "periods": list(periods),
        **by_period,
    }


def _moves(old: object, new: object, missing: float | None = None) -> dict[str, float]:
    """How far each figure has moved, if it has. `missing` stands for one that is new. A ledger may hold anything."""
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return {}
    moves = {}
    for name, now in new.items():
        before = old.get(name, missing)
        if not isinstance(before, float) or not isinstance(now, float):
            continue
        if math.isfinite(before) and not math.isclose(before, now, rel_tol=1e-7, abs_tol=1e-9):
            moves[name] = now - before
    return moves


def _way(move: float) -> str:
    """A move's direction, in a word."""
    return "up" if move > 0 else "down"


def _goal_change(solution: Solution, name: str, move: float, was_missed: bool) -> str:
    """Such as `Profit is up 12 (now met)`."""
    model = solution.model
    text = f"{name} is {_way(move)} {model.unit(model.goals[name].measure).of(abs(move), change=True)}"
    if goal_gave_way(solution, name) or was_missed == solution.goals[name].missed:
        return text
    return f"{text} (now met)" if was_missed else f"{text} (now missed)"


def _product_changes(model: Model, old: object, new: object) -> list[str]:
    """Such as `Board up 12`, the largest first."""
    # A product that the ledger lacks was not made, unless there were too many to remember.
    remembers_all = len(model.plant.sellable) <= _MOST_REMEMBERED
    moves = _moves(old, new, missing=0.0 if remembers_all else None)
    texts = []
    for name in sorted(moves, key=lambda name: -abs(moves[name])):
        unit = Label(unit=model.labels.items.get(name, ""))
        texts.append(f"{name} {_way(moves[name])} {unit.of(abs(moves[name]))}")
    return texts


def _totals(made: object, periods: Sequence[object], like: Sequence[str]) -> dict[str, float] | None:
    """What a ledger has by period, added up over some of its periods. None if it has no such thing."""
    if not isinstance(made, dict):
        return None
    places = [periods.index(period) for period in like]
    totals = {}
    for name, amounts in made.items():
        if not (isinstance(amounts, list) and len(amounts) == len(periods) and {*map(type, amounts)} == {float}):
            return None
        totals[name] = sum(amounts[place] for place in places)
    return totals


def _in_like_periods(solution: Solution, ledger: Mapping[str, object]) -> str:
    """Where the horizon has moved. A goal's value is over all of it, so only what is made can be compared."""
    assert solution.quantities is not None
    plant = solution.model.plant
    before = ledger["periods"] if isinstance(ledger["periods"], list) else []
    like = [period for period in plant.periods if period in before]
    made = ledger.get("made by period")
    if len(before) == 1 and isinstance(totals := ledger.get("made"), dict):
        made = {name: [total] for name, total in totals.items()}
    old = _totals(made, before, like)
    if not like or old is None:
        return "The last plan had other periods, so it is not compared with this one."
    remembered = sorted(plant.sellable)[:_MOST_REMEMBERED]
    amounts = {name: list(map(float, solution.quantities.made[name])) for name in remembered}
    products = _product_changes(solution.model, old, _totals(amounts, plant.periods, like))
    # The empty name keeps `spans` from saying "every period".
    lead = f"Since the last plan, in {spans(like, [*plant.periods, ''])}, which both plans cover"
    return f"{lead}, to make: {listing(products, _MOST_NAMED)}." if products else f"{lead}, no total has changed."


def changes(solution: Solution, ledger: Mapping[str, object]) -> str:
    """A line on what differs from the plan in the old report's ledger; nothing, if there was no such report."""
    if "goals" not in ledger or solution.quantities is None:
        return ""
    missed = ledger.get("missed")
    if not isinstance(missed, list):
        return "The last solve found no plan."
    now = memory(solution)
    # A ledger of an earlier release does not name its periods, which matters only if there are several.
    if "periods" not in ledger and len(solution.model.plant.periods) > 1:
        return ""
    if ledger.get("periods", now["periods"]) != now["periods"]:
        return _in_like_periods(solution, ledger)
    goal_moves = _moves(ledger["goals"], now["goals"])
    goals = [_goal_change(solution, name, move, name in missed) for name, move in goal_moves.items()]
    products = _product_changes(solution.model, ledger.get("made"), now["made"])
    if not goals and not products:
        return "Since the last plan, no goal's value and no total has changed."
    line = f"Since the last plan: {listing(goals, _MOST_NAMED) or 'no goal has changed'}."
    if products:
        heading = "Variable cells" if solution.model.formula_sheet else "To make"
        line += f" {heading}: {listing(products, _MOST_NAMED)}."
    return line
