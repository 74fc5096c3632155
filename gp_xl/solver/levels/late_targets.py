"""Serve the levels before their targets are known, where a target has no bearing on the plan.

A goal that floats has its own optimum only as the mark that its miss is counted from. In a long search the plan matters
more than the mark. So the levels are served with a target of 0, and are restated once the true one has been found.
"""

from __future__ import annotations

from dataclasses import replace

from gp_xl.model.problem.goals import Slot
from gp_xl.solver.goals.formulation import Formulation
from gp_xl.solver.levels.lexicographic import Descent
from gp_xl.solver.lp.arrays import Bounds
from gp_xl.solver.lp.linear import Vector, value_of
from gp_xl.solver.lp.outcome import Outcome


def as_own_optimum(formulation: Formulation, slot: Slot, level: Outcome, plan: Vector) -> Outcome:
    """A first level that is this goal alone has been the search for its own optimum."""
    step = formulation.optimum_step(slot)
    (cost,) = formulation.levels[0].objective.values()
    value = value_of(step.objective, plan)
    return Outcome(level.stop, plan, value, min(value, level.bound / cost), nodes=level.nodes)


class Restatement:
    """From a formulation in which these goals had a target of 0, to the same with their own."""

    def __init__(self, old: Formulation, new: Formulation, targets: dict[Slot, float]) -> None:
        self._new = new
        self._steps = {step.title: step for step in new.steps}
        #: By column, how far a miss moves; and by place, how far a goal's row does.
        self._misses: dict[int, float] = {}
        self._rows: dict[int, float] = {}
        #: By title: a level's new value is its old one times the first, plus the second.
        self._levels: dict[str, tuple[float, float]] = {}
        for slot, target in targets.items():
            miss = new.objectives.floating[slot]
            self._misses[miss] = target if new.model.goals[slot.name].aim.shuns_under else -target
            self._rows[new.arrays.width + new.objectives.goal_rows[slot]] = target
            for before, after in zip(old.levels, new.levels, strict=True):
                if miss in after.objective:
                    cost = after.objective[miss]
                    self._levels[after.title] = (cost / before.objective[miss], cost * self._misses[miss])

    def descent(self, old: Descent) -> Descent:
        """The same plan, with the same proofs."""
        return Descent(
            {title: self._outcome(title, outcome) for title, outcome in old.outcomes.items()},
            None if old.point is None else self._point(old.point),
            None if old.face is None else self._bounds(old.face),
            None if old.fixed is None else self.descent(old.fixed),
        )

    def _point(self, old: Vector) -> Vector:
        """With each miss counted from its target."""
        columns = old[: self._new.arrays.width].copy()
        for miss, by in self._misses.items():
            columns[miss] += by
        return self._new.arrays.point_at(columns)

    def _outcome(self, title: str, old: Outcome) -> Outcome:
        """A step's value, bound and prices in the new units."""
        if not old.found:
            return old
        times, plus = self._levels.get(title, (1.0, 0.0))
        value, bound = old.value * times + plus, old.bound * times + plus
        return replace(old, point=self._point(old.point), value=value, bound=bound, prices=old.prices * times)

    def _bounds(self, old: Bounds) -> Bounds:
        """With the goals' rows, and those that hold their levels, moved alike."""
        bounds = old.copy()
        for side in bounds:
            for place, by in self._rows.items():
                side[place] += by
            for title, (times, plus) in self._levels.items():
                row = self._steps[title].row
                assert row is not None
                place = self._new.arrays.width + row
                side[place] = side[place] * times + plus
        return bounds
