"""Where a solver could profit by a fiction: both deviations of a goal above zero, or a setup paid for nothing.

Ruling a fiction out takes a binary or an extra row, so it is done only where it could pay.
"""

from __future__ import annotations

from collections import defaultdict

from gp_xl.model.measures import Kind, Measure
from gp_xl.model.scenario import Model

#: Stands for the cost of setups among the names of goals, none of which is empty.
SETUPS = ""


def tempting(model: Model) -> set[str]:
    """The goals whose deviations, and `SETUPS` if their cost, some goal or limit would like to see inflated."""
    wishes: list[tuple[Measure, bool, bool]] = [(model.profit, True, False)]
    wishes += [(limit.measure, limit.rule.shuns_under, limit.rule.shuns_over) for limit in model.limits.values()]
    for goal in model.goals.values():
        either_way = goal.name in model.quoted_goals
        for slot in model.slots(goal):
            likes_more, likes_less = goal.unwanted(slot.at)
            wishes.append((goal.measure, likes_more or either_way, likes_less or either_way))
    accounts: dict[str, set[tuple[str, bool]]] = {}
    return {
        name
        for measure, likes_more, likes_less in wishes
        for name, raises in _effects(model, measure, accounts)
        if (likes_more if raises else likes_less)
    }


def _effects(model: Model, measure: Measure, accounts: dict[str, set[tuple[str, bool]]]) -> set[tuple[str, bool]]:
    """Each fiction that moves the measure, and whether upwards."""
    net: dict[str, float] = defaultdict(float)
    effects: set[tuple[str, bool]] = set()
    for term, by in measure.terms:
        if term.kind in (Kind.UNDER, Kind.OVER, Kind.COST):
            net[term.name] += by
        elif term.kind is Kind.BALANCE:
            if term.name not in accounts:
                accounts[term.name] = set()
                accounts[term.name] = {
                    (name, raises == (effect > 0))
                    for transaction in model.transactions
                    if (effect := transaction.effect(model.accounts[term.name]))
                    for name, raises in _effects(model, transaction.amount, accounts)
                }
            effects |= {(name, raises == (by > 0)) for name, raises in accounts[term.name]}
    return effects | {(name, by > 0) for name, by in net.items() if by}
