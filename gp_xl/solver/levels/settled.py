"""What the steps so far have settled, so that no later one solves the same problem again.

A level that is one goal, pushed as far as it goes, has found the best value of that goal's measure. A later step that
asks for more of the same, as the tie-break by Profit does after a goal on Profit, has nothing to search for.
"""

from __future__ import annotations

import math

import numpy as np

from gp_xl.solver.engines.engine import Engine
from gp_xl.solver.goals.formulation import Formulation, Step
from gp_xl.solver.lp.arrays import Bounds
from gp_xl.solver.lp.linear import Terms, Vector
from gp_xl.solver.lp.outcome import Outcome


class Settled:
    """The measures that can get no better while the levels so far are held."""

    def __init__(self, formulation: Formulation) -> None:
        self._formulation = formulation
        #: By the column that holds such a measure: 1 if it can get no lower, and -1 if no higher.
        self._senses: dict[int, float] = {}
        #: By the column that holds any goal's measure: the terms that it sums.
        self._definitions: dict[int, Terms] = {}
        actuals = set(formulation.measures.actuals.values())
        programme = formulation.programme
        for row in programme.rows_of("definition"):
            terms = programme.rows[row]
            if (total := next(reversed(terms))) in actuals:
                self._definitions[total] = {column: by for column, by in terms.items() if column != total}

    def learn(self, step: Step, outcome: Outcome, noise: float) -> None:
        """From a step that has been taken, and is now held."""
        model = self._formulation.model
        if step.priority is None or len(model.levels[step.priority]) > 1:
            return
        (slot,) = model.levels[step.priority]
        goal = model.goals[slot.name]
        under, over = goal.weights(slot.at)
        is_pushed = slot in self._formulation.objectives.floating or outcome.value > 1e3 * noise
        if is_pushed and bool(under) != bool(over) and goal.measure.bottom is None:
            self._senses[self._formulation.measures.actual(slot)] = 1.0 if over else -1.0

    def within(self, bounds: Bounds, plan: Vector) -> Bounds:
        """These bounds, with each settled measure no better than in a plan."""
        narrower = bounds.copy()
        for column, sense in self._senses.items():
            (narrower.lower if sense > 0 else narrower.upper)[column] = plan[column]
        return narrower

    def leaves_nothing(self, engine: Engine, bounds: Bounds, objective: Terms, plan: Vector) -> bool:
        """Whether it is plain, with no solve, that no plan within these bounds has less of an objective."""
        for column, sense in self._senses.items():
            if sense * _multiple(objective, self._definitions.get(column, {})) > 0:
                return True
        for column, by in objective.items():
            if not by or self._senses.get(column, 0.0) * by > 0:
                continue
            side = bounds.lower if by > 0 else bounds.upper
            if abs(plan[column] - side[column]) <= 1e-9 * engine.unit[column]:
                continue
            parts = {part: by * rate for part, rate in self._definitions.get(column, {}).items()}
            if not parts or not self.leaves_nothing(engine, bounds, parts, plan):
                return False
        return True


def _multiple(terms: Terms, of: Terms) -> float:
    """How many times one sum is another; 0 if it is no multiple of it."""
    columns = [column for column, by in of.items() if by]
    if not columns or {column for column, by in terms.items() if by} != set(columns):
        return 0.0
    ratios = np.array([terms[column] / of[column] for column in columns])
    return float(ratios[0]) if math.isclose(ratios.min(), ratios.max(), rel_tol=1e-12) else 0.0
