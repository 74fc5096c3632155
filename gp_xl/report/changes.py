"""What a plan changes from the one that it replaces, which the old report's ledger remembers."""

from __future__ import annotations

import math
from collections.abc import Mapping

from gp_xl.model.labels import Label
from gp_xl.model.plan import Solution
from gp_xl.model.words import listing, rounded

#: The most products that a ledger remembers.
_MOST = 3_000


def memory(solution: Solution) -> dict[str, object]:
    """Only figures that the report itself shows."""
    if solution.quantities is None:
        return {"goals": {}}
    made = {
        name: rounded(sum(solution.quantities.made[name])) for name in sorted(solution.model.plant.sellable)[:_MOST]
    }
    return {
        "goals": {name: goal.shown("actual") for name, goal in solution.goals.items()},
        "missed": [name for name, goal in solution.goals.items() if goal.missed],
        "made": made,
    }


def _moves(old: object, new: object, missing: float | None = None) -> dict[str, float]:
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return {}
    pairs = {name: (old.get(name, missing), value) for name, value in new.items()}
    return {
        name: now - before
        for name, (before, now) in pairs.items()
        if isinstance(before, float) and isinstance(now, float) and math.isfinite(before)
        if not math.isclose(before, now, rel_tol=1e-7, abs_tol=1e-9)
    }


def changes(solution: Solution, ledger: Mapping[str, object]) -> str:
    """Nothing, if there was no such report."""
    model, now, missed = solution.model, memory(solution), ledger.get("missed")
    if "goals" not in ledger or solution.quantities is None:
        return ""
    if not isinstance(missed, list):
        return "The last solve found no plan."
    goals = []
    for name, by in _moves(ledger["goals"], now["goals"]).items():
        flipped = f" (now {'met' if name in missed else 'missed'})" * ((name in missed) != solution.goals[name].missed)
        goals.append(
            f"{name} is {'up' if by > 0 else 'down'} {model.unit(model.goals[name].measure).of(abs(by), True)}{flipped}"
        )
    moves = _moves(ledger.get("made"), now["made"], 0.0 if len(model.plant.sellable) <= _MOST else None)
    made = [
        f"{name} {'up' if by > 0 else 'down'} {Label(unit=model.labels.items.get(name, '')).of(abs(by))}"
        for name, by in sorted(moves.items(), key=lambda move: -abs(move[1]))
    ]
    if not (goals or made):
        return "Since the last plan, no goal's value and no total has changed."
    amounts = f" {'Variable cells' if model.formula_sheet else 'To make'}: {listing(made, 4)}." * bool(made)
    return f"Since the last plan: {listing(goals, 4) or 'no goal has changed'}.{amounts}"
