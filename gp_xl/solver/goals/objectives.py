"""The objectives of goal programming: weighted, balanced (min-max), and the step that restores efficiency."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from gp_xl.model.problem.goals import Goal, Slot
from gp_xl.model.problem.scenario import Model
from gp_xl.solver.goals.measures import Deviations, MeasureRows, name_for
from gp_xl.solver.lp.arrays import Bounds
from gp_xl.solver.lp.linear import Linear, Terms
from gp_xl.solver.lp.programme import INF, Name


def floats(model: Model, slot: Slot) -> bool:
    """Whether a goal just asks for more (or less), so that its target has no bearing on the plan."""
    goal = model.goals[slot.name]
    return (
        goal.aim.own_target
        and len(model.levels[goal.level(slot.at)]) == 1
        and not goal.tolerance.get(slot.at)
        and not all(goal.unwanted(slot.at))
        and goal.name not in model.quoted_goals
        and goal.measure.bottom is None
    )


class Band(NamedTuple):
    """The values at which a ratio goal is as well served as it can be."""

    low: float
    high: float
    #: A bottom that it can have there. A miss in the top counts as that much of this.
    bottom: float = 1.0
    #: Whether to keep the bottom up to that, where no goal minds.
    kept: bool = False


class Objectives:
    """Adds each goal's rows, and gives the terms that each step minimises."""

    def __init__(self, measures: MeasureRows, bands: Mapping[Slot, Band]) -> None:
        self._bands = bands
        self.measures = measures
        self.model = measures.model
        self.programme = measures.programme
        #: The row that ties each goal to its target.
        self.goal_rows: dict[Slot, int] = {}
        #: The misses of goals that float. They have no lower bound, which keeps the solver off a razor's edge.
        self.floating: dict[Slot, int] = {}
        #: How far each goal is beyond its tolerance.
        self.misses: dict[Slot, Deviations] = {}
        self._penalties: dict[Slot, Terms] = {}

    def level(self, priority: int, slots: Sequence[Slot]) -> Terms:
        """The achievement of these goals, whose rows it adds."""
        for slot in slots:
            self._add_goal(slot)
        settings = self.model.settings
        if not settings.balanced or len(slots) == 1:
            return self.penalties(slots)
        total = Linear({self.worst_penalty(priority, slots): settings.balance})
        total.add(self.penalties(slots), 1 - settings.balance)
        return total.terms

    def penalties(self, slots: Iterable[Slot]) -> Terms:
        """The sum of these goals' penalties."""
        return {column: price for slot in slots for column, price in self._penalties[slot].items()}

    def _band(self, slot: Slot) -> Band:
        """A goal's target with its tolerance on either side; for a ratio, as far as that has been stretched."""
        if slot in self._bands:
            return self._bands[slot]
        target = self.measures.target(slot) or 0.0
        allowance = self.model.goals[slot.name].allowance(slot.at, target)
        return Band(target - allowance, target + allowance)

    def _add_goal(self, slot: Slot) -> None:
        """penalty[g] = (under_weight * under[g] + over_weight * over[g]) / divisor[g]"""
        goal = self.model.goals[slot.name]
        under = self.programme.column(name_for("under", slot))
        over = self.programme.column(name_for("over", slot))
        self.misses[slot] = Deviations(under, over)
        band = self._band(slot)
        if goal.measure.bottom is None:
            self.goal_rows[slot] = self.goal_target(slot, band)
            self.between_steps(slot, band)
        else:
            self.goal_rows[slot] = self.ratio_band(slot, band)
        if floats(self.model, slot):
            self.floating[slot] = under if goal.aim.shuns_under else over
            self.programme.lower[self.floating[slot]] = -INF
        divisor = self.model.divisor(slot, self.measures.target(slot) or 0.0) * band.bottom
        weights = zip((under, over), goal.weights(slot.at), strict=True)
        self._penalties[slot] = {column: weight / divisor for column, weight in weights if weight}

    def goal_target(self, slot: Slot, band: Band) -> int:
        """target[g] - tolerance[g] <= actual[g] + under[g] - over[g] <= target[g] + tolerance[g]"""
        under, over = self.misses[slot]
        terms = {self.measures.actual(slot): 1.0, under: 1.0, over: -1.0}
        return self.programme.row(name_for("goal_target", slot), terms, band.low, band.high)

    def between_steps(self, slot: Slot, band: Band) -> None:
        """(step - d) * under[g] + d * over[g] >= d * (step - d)

        On a Solver sheet, a target that lies d above one of a goal's whole steps is missed by the way to one of them.
        """
        if self.model.formula_sheet is None or slot not in self.measures.lattices:
            return
        origin, step = self.measures.lattices[slot]
        if not step or band.low != band.high or self.model.goals[slot.name].aim.own_target:
            return
        under, over = self.misses[slot]
        above = (band.low - origin) % step
        least = above * (step - above) * (1 - 1e-12)
        self.programme.row(name_for("between_steps", slot), {under: step - above, over: above}, lower=least)

    def ratio_band(self, slot: Slot, band: Band) -> int:
        """low[g] * bottom[g] - under[g] <= actual[g] <= high[g] * bottom[g] + over[g]"""
        under, over = self.misses[slot]
        top = self.measures.actual(slot)
        bottom = self.measures.bottoms[slot]
        low = name_for("low", slot).within("ratio_band")
        high = name_for("high", slot).within("ratio_band")
        row = self.programme.row(low, {top: 1.0, bottom: -band.low, under: 1.0}, lower=0)
        self.programme.row(high, {top: 1.0, bottom: -band.high, over: -1.0}, upper=0)
        return row

    def worst_penalty(self, priority: int, slots: Sequence[Slot]) -> int:
        """penalty[g] <= worst[k], for each goal g of a balanced level k"""
        worst = self.programme.column(Name("worst", f"priority {priority}"))
        for slot in slots:
            self.programme.row(name_for("worst_penalty", slot), {**self._penalties[slot], worst: -1.0}, upper=0)
        return worst

    def ratio_presence(self) -> Terms:
        """present[g] <= bottom[g]

        Returns the objective that raises these, and so keeps the bottoms of ratios from falling to 0 for no reason.
        """
        objective = {}
        for slot, band in self._bands.items():
            if band.kept:
                present = self.programme.column(name_for("present", slot), upper=band.bottom)
                terms = {present: 1.0, self.measures.bottoms[slot]: -1.0}
                self.programme.row(name_for("ratio_presence", slot), terms, upper=0)
                objective[present] = -1 / band.bottom
        return objective

    def efficiency(self, slots: Sequence[Slot]) -> Terms:
        """Every goal at once, each as a share of its target. No plan can beat its optimum on one and match the rest."""
        total = Linear()
        for slot in slots:
            if slot in self.measures.bottoms:
                continue
            goal = self.model.goals[slot.name]
            share = 1 / (abs(self.measures.target(slot) or 0.0) or 1.0)
            unwanted = goal.unwanted(slot.at)
            if unwanted.under and unwanted.over:
                deviations = self.measures.true_deviation(slot) if goal.tolerance.given else self.misses[slot]
                total.add(dict.fromkeys(deviations, share))
            elif not (slot in self.floating and any(goal.weights(slot.at))):
                total.put(self.measures.actual(slot), -share if unwanted.under else share)
        return total.terms

    def tolerating(self, bounds: Bounds, goal: Goal) -> Bounds:
        """The bounds as they would be for a goal, not on a ratio, that has been given this tolerance."""
        eased = bounds.copy()
        for slot in self.model.slots(goal):
            target = self.measures.target(slot) or 0.0
            allowance = goal.allowance(slot.at, target)
            place = len(self.programme.whole) + self.goal_rows[slot]
            eased.lower[place] = target - allowance
            eased.upper[place] = target + allowance
            if slot in self.floating:
                eased.lower[self.floating[slot]] = 0.0
        return eased
