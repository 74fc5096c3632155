"""What taking an order does to the goals, and to the other sales."""

from __future__ import annotations

from gp_xl.model.basics.words import rounded
from gp_xl.model.problem.goals import Goal
from gp_xl.model.results.plan import GoalTotal, Solution
from gp_xl.model.results.study import Entry, News, Rows

_NEWS: dict[str, News] = {"Better": "good", "Worse": "fair", "Now missed": "bad"}
#: Two solves that differ by less than this share are alike.
_ALIKE = 1e-7


def goal_rows(base: Solution, taken: Solution | None) -> Rows:
    """Each goal in the plan, and in the best plan that has the order and keeps the others."""
    rows: list[list[Entry]] = []
    shares = set()
    for name, then in taken.goals.items() if taken else ():
        now = base.goals[name]
        before, after = now.shown("actual"), then.shown("actual")
        change = None if before is None or after is None else _change(before, after)
        if now.is_share:
            shares.add(len(rows))
        rows.append([name, before, after, change, _effect(base.model.goals[name], now, then, change)])
    headers = ["goal", "now", "with_it", "change", "effect"]
    return Rows(
        "What it does to each goal",
        headers,
        rows,
        share_rows=frozenset(shares),
        mixed=True,
        news={4: _NEWS},
        keyed=True,
    )


def _change(before: float, after: float) -> float:
    """Without the dust of two solves."""
    size = max(abs(before), abs(after))
    return rounded(after - before, 100 * size) if abs(after - before) > _ALIKE * size + 1e-9 else 0.0


def _effect(goal: Goal, now: GoalTotal, then: GoalTotal, change: float | None) -> str:
    """A goal that finds its own target is judged by its value, and any other by its miss."""
    if goal.aim.own_target:
        gain = (change or 0.0) if goal.aim.shuns_under else -(change or 0.0)
    elif then.missed != now.missed:
        return "Now missed" if then.missed else "Now met"
    elif not then.missed:
        return "Still met"
    else:
        gain = -_change(now.total("excess"), then.total("excess"))
    if not gain:
        return "No change"
    return "Better" if gain > 0 else "Worse"


def sales_rows(base: Solution, taken: Solution | None, product: str, quantity: float) -> Rows:
    """The products of which less is sold to others, the largest fall first. None of that has been ordered."""
    falls = []
    if base.quantities is not None and taken is not None and taken.quantities is not None:
        for name, amounts in base.quantities.sold.items():
            now = rounded(sum(amounts))
            then = sum(taken.quantities.sold[name])
            if name == product:
                then = max(rounded(then - quantity, 100 * then), 0.0)
            if _change(now, then) < 0:
                falls.append((name, now, rounded(then), _change(now, then)))
    falls.sort(key=lambda fall: fall[-1])
    return Rows(
        "Sales that give way, none of them on order", ["product", "now", "with_it", "change"], falls, keyed=True
    )
