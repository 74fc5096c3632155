"""The goals of which a manager asks "why?"."""

from __future__ import annotations

from gp_xl.model.results.plan import GoalTotal, Solution
from gp_xl.model.results.standing import DEMAND_UNMET, status_of


def leaves_demand_unmet(solution: Solution, name: str) -> bool:
    """Whether it is a minimised Shortfall that stays above 0, though that may be the least that it can be."""
    return any(status_of(solution, part) == DEMAND_UNMET for part in solution.goals[name].parts)


def held_back(solution: Solution) -> list[str]:
    """The goals that get reasons: those short of their target or their own best, and those that leave demand unmet."""
    return [name for name, goal in solution.goals.items() if goal.missed or leaves_demand_unmet(solution, name)]


def room_to_gain(goal: GoalTotal) -> float:
    """How far one of those goals is from what was wanted. For a Shortfall that is at its least, that is all of it."""
    return goal.total("excess") or abs(goal.total("actual"))
