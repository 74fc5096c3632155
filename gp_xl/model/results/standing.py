"""How a goal stands, as a manager means it.

A goal to minimise or maximise is scored against the best that it could reach alone. Nobody asked for that figure: the
least Cost alone is to make nothing. So where such a goal falls short of it, it has given way, and is not missed.
"""

from __future__ import annotations

from gp_xl.model.basics.words import rounded
from gp_xl.model.problem.goals import Aim
from gp_xl.model.problem.measures import Kind
from gp_xl.model.problem.scenario import Model
from gp_xl.model.results.figures import Figures
from gp_xl.model.results.plan import BEST_FOUND as BEST_FOUND
from gp_xl.model.results.plan import GoalResult, Solution, Status

BEST_POSSIBLE = "Best possible"
DEMAND_UNMET = "Demand unmet"


def gave_way(model: Model, result: GoalResult) -> bool:
    """Whether it is short of its own best, and was pressed towards it. With a weight of 0 it was not."""
    goal = model.goals[result.slot.name]
    weights = goal.weights(result.slot.at)
    weight = weights.under if result.under else weights.over
    return goal.aim.own_target and result.excess > 0 and weight > 0


def goal_gave_way(solution: Solution, name: str) -> bool:
    """Whether it is short of its own best in some period, or may be, and in each such period by giving way."""
    parts = solution.goals[name].parts
    short = [part for part in parts if part.excess]
    return bool(short or any(part.unproven for part in parts)) and all(gave_way(solution.model, part) for part in short)


def missed_goals(solution: Solution) -> list[str]:
    """The goals that are beyond their tolerance, but for those that gave way."""
    return [name for name, goal in solution.goals.items() if goal.missed and not goal_gave_way(solution, name)]


def served_no_later(model: Model, name: str) -> list[str]:
    """The other goals to which one can give way: those of its own priority or a higher one."""
    last = max(model.priorities(name))
    others = [other for other in model.goals if other != name and min(model.priorities(other)) <= last]
    return sorted(others, key=lambda other: min(model.priorities(other)))


def status_of(solution: Solution, result: GoalResult) -> str:
    """For the Status cell and the report. The least possible Shortfall is no success unless it is 0."""
    goal = solution.model.goals[result.slot.name]
    is_shortfall = {term.kind for term, _ in goal.measure.terms} == {Kind.SHORTFALL}
    if goal.aim is Aim.MINIMISE and is_shortfall and result.actual > max(goal.measure.constant, 0.0):
        return DEMAND_UNMET
    if gave_way(solution.model, result):
        return BEST_POSSIBLE if solution.status is Status.OPTIMAL else BEST_FOUND
    return result.status


def unmet_demand(solution: Solution) -> dict[str, float]:
    """By product, the demand that is never delivered. The most comes first."""
    plant = solution.model.plant
    wanted = [product.name for product in plant.products.values() if product.demand.given]
    if solution.quantities is None or not wanted:
        return {}
    figures = Figures.of(solution)
    lost = {name: rounded(sum(figures.shortfall(name, period) for period in plant.horizon)) for name in wanted}
    return {name: lost[name] for name in sorted(lost, key=lambda name: -lost[name]) if lost[name] > 0}
