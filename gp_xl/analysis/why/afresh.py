"""Trials that solve the model from the start, whole numbers and all."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from gp_xl.analysis.why.levers import Lever
from gp_xl.analysis.why.reoptimise import Change, eased, gains
from gp_xl.model.basics.errors import InputError
from gp_xl.model.results.plan import Solution
from gp_xl.solver.engines.highs import HighsEngine
from gp_xl.solver.goals.objectives import floats
from gp_xl.solver.levels.optimise import Rerun, optimise
from gp_xl.solver.levels.run import Run
from gp_xl.solver.levels.tidy import tidied
from gp_xl.solver.lp.outcome import Stop

#: One changed number can turn a quick search into an endless one. After so many pivots, that trial is given up.
_TRIAL_PIVOTS = 20_000


class Afresh:
    """For some of a plan's goals. With `tidies`, each trial is tidied too, as that has a say in the lesser misses."""

    def __init__(self, run: Run, solution: Solution, goals: Sequence[str], tidies: bool = False) -> None:
        self._run = run
        self._solution = solution
        self._goals = goals
        self._tidies = tidies
        #: The last priority that each trial serves; None if it takes every step.
        self.until = _last_that_matters(solution, goals)
        self._gains: dict[Change, dict[str, float]] = {}

    def gain(self, lever: Lever, by: float, name: str) -> float:
        """What easing a lever brings a goal. Each change is solved once."""
        if (lever, by) not in self._gains:
            self._gains[lever, by] = self._solve(lever, by)
        return self._gains[lever, by].get(name, 0.0)

    def _solve(self, lever: Lever, by: float) -> dict[str, float]:
        """Every goal's gain; none unless the solve came to its end."""
        run = self._run
        try:
            model = eased(run.formulation.model, [(lever, by)])
            model = replace(model, settings=replace(model.settings, good_enough=0.0))
            again = optimise(model, run.engine.clock.rationed(_TRIAL_PIVOTS), rerun=Rerun(run, self.until))
        except InputError:
            return {}
        outcomes = [*again.optima.values(), *again.descent.outcomes.values()]
        if again.descent.point is None or any(outcome.stop is Stop.TIME for outcome in outcomes):
            return {}
        tidier = tidied(again, HighsEngine, spent=0.0) if self._tidies else None
        point = again.descent.point if tidier is None else tidier
        return gains(self._solution, self._goals, model, again.formulation.measures.values(point))


def _last_that_matters(solution: Solution, missed: Sequence[str]) -> int | None:
    """The last priority of these goals, if their levels settle how far each is missed. None if a tie-break could."""
    model = solution.model
    priorities = {priority for name in missed for priority in model.priorities(name)}
    for priority in priorities:
        slots = model.levels[priority]
        goal = model.goals[slots[0].name]
        if any(slot.name != goal.name for slot in slots) or goal.measure.bottom is not None:
            return None
        if goal.aim.own_target and not floats(model, slots[0]):
            return None
        # A level is the sum of its goal's misses only if each unit missed costs the same.
        sides = {(side, slot.at) for slot in slots for side in (0, 1) if goal.unwanted(slot.at)[side]}
        weights = {goal.weights(at)[side] for side, at in sides}
        divisors = {model.divisor(slot, solution.targets[slot]) for slot in slots}
        if len(weights) > 1 or 0 in weights or len(divisors) > 1 or (model.settings.balanced and len(slots) > 1):
            return None
    return max(priorities)
