"""The objectives of goal programming: weighted, balanced (min-max), and the step that restores efficiency."""

from __future__ import annotations

from collections.abc import Sequence

from gp_xl.model.goals import Slot
from gp_xl.model.scenario import Model
from gp_xl.solver.plant.measures import MeasureRows
from gp_xl.solver.programme import INF, Linear, Terms


def floats(model: Model, slot: Slot) -> bool:
    """Whether a goal just asks for more (or less), so that its target has no bearing on the plan."""
    goal = model.goals[slot.name]
    return (
        goal.aim.own_target
        and len(model.levels[goal.level(slot.at)]) == 1
        and not goal.tolerance.get(slot.at)
        and not all(goal.unwanted(slot.at))
        and goal.name not in model.quoted_goals
    )


class Objectives:
    def __init__(self, measures: MeasureRows) -> None:
        self.measures = measures
        self.model = measures.model
        self.programme = measures.programme
        #: The row that ties each goal to its target.
        self.goal_rows: dict[Slot, int] = {}
        #: The misses of goals that float. They have no lower bound, which keeps the solver off a razor's edge.
        self.floating: dict[Slot, int] = {}
        self._misses: dict[Slot, tuple[int, int]] = {}

    def level(self, slots: Sequence[Slot]) -> Terms:
        penalties = [self._penalty(slot) for slot in slots]
        return self._balanced(penalties) if self.model.settings.balanced and len(slots) > 1 else _weighted(penalties)

    def _balanced(self, penalties: list[Terms]) -> Terms:
        worst = self.programme.column()
        for penalty in penalties:
            self.programme.row({**penalty, worst: -1.0}, upper=0)
        return {worst: 1.0}

    def _penalty(self, slot: Slot) -> Terms:
        """Weight times the miss beyond the tolerance."""
        goal, target = self.model.goals[slot.name], self.measures.target(slot) or 0.0
        under, over = self._misses[slot] = (self.programme.column(), self.programme.column())
        allowance = goal.allowance(slot.at, target)
        terms = {self.measures.actual(slot): 1.0, under: 1.0, over: -1.0}
        self.goal_rows[slot] = self.programme.row(terms, target - allowance, target + allowance)
        if floats(self.model, slot):
            self.floating[slot] = under if goal.aim.shuns_under else over
            self.programme.lower[self.floating[slot]] = -INF
        divisor = self.model.settings.divisor(target)
        weights = zip((under, over), goal.weights(slot.at), strict=True)
        return {column: weight / divisor for column, weight in weights if weight}

    def efficiency(self, slots: Sequence[Slot]) -> Terms:
        """Every goal at once, each as a share of its target. No plan can beat its optimum on one and match the rest."""
        total = Linear()
        for slot in slots:
            goal = self.model.goals[slot.name]
            by = 1 / (abs(self.measures.target(slot) or 0.0) or 1.0)
            shuns_under, shuns_over = goal.unwanted(slot.at)
            if shuns_under and shuns_over:
                for column in self.measures.deviation(slot) if goal.tolerance.given else self._misses[slot]:
                    total.put(column, by)
            elif not (slot in self.floating and any(goal.weights(slot.at))):
                total.put(self.measures.actual(slot), -by if shuns_under else by)
        return total.terms


def _weighted(penalties: list[Terms]) -> Terms:
    return {column: price for penalty in penalties for column, price in penalty.items()}
