"""Whether the final plan serves each level as well as the solver said it could, and how far that is proven."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from gp_xl.model.problem.goals import Slot
from gp_xl.model.results.figures import ROUNDING, Figures
from gp_xl.model.results.plan import GoalResult, Level
from gp_xl.solver.goals.formulation import Step
from gp_xl.solver.goals.stake import own_stake
from gp_xl.solver.levels.run import Run
from gp_xl.solver.lp.outcome import Outcome, Stop


def unkept_promises(run: Run, figures: Figures) -> Iterator[str]:
    """The levels that the plan serves worse than their optimum, in words."""
    for step, (priority, slots) in zip(run.formulation.levels, figures.model.levels.items(), strict=True):
        outcome = run.descent.outcome(step)
        if outcome.stop is not Stop.OPTIMAL:
            continue
        if not any(slot in run.bands for slot in slots):
            allowed = max(outcome.value, 0.0) * (1 + 1e-6) + 100 * run.engine.noise(step.objective, outcome.point)
            excess = figures.achievement(priority) - allowed
            if excess > 0 and excess > _rounding(figures, slots):
                yield f"priority {priority} is served worse than it could be"
        elif len(slots) == 1 and not run.doubtful and _is_outside_band(run, figures, slots[0]):
            yield f"{slots[0].name} is further off than it could be"


def _is_outside_band(run: Run, figures: Figures, slot: Slot) -> bool:
    """Whether a ratio is beyond its nearest value, on a side that has a weight."""
    band = run.bands[slot]
    actual = figures.goal(slot).actual
    weights = figures.model.goals[slot.name].weights(slot.at)
    tolerance = 1e-5 * (abs(actual) or 1)
    too_low = weights.under > 0 and actual < band.low - tolerance
    too_high = weights.over > 0 and actual > band.high + tolerance
    return too_low or too_high


def _rounding(figures: Figures, slots: Sequence[Slot]) -> float:
    """How far a level's achievement can move when the quantities are rounded."""
    model = figures.model
    total = 0.0
    for slot in slots:
        goal = model.goals[slot.name]
        size = figures.sized(goal.measure, slot.period).size
        total += ROUNDING * size * max(goal.weights(slot.at)) / model.divisor(slot, figures.goal(slot).target)
    return total


def relative_gap(outcome: Outcome) -> float:
    """The share by which a search's value might still be beaten; infinite if it has no bound."""
    if outcome.stop is Stop.OPTIMAL:
        return 0.0
    if not math.isfinite(outcome.bound):
        return math.inf
    return (outcome.value - outcome.bound) / max(abs(outcome.value), abs(outcome.bound), 1e-12)


def roughly_weighed(run: Run, slots: Sequence[Slot], achievement: float) -> list[Slot]:
    """The ratios that share a level which is not met."""
    if len(slots) == 1 or achievement <= 0:
        return []
    return [slot for slot in slots if slot in run.bands]


def floating_reach(run: Run, step: Step, result: GoalResult) -> tuple[float, float]:
    """For a goal that floats: its value, and the best that its level could give it. Less is better in both."""
    assert step.stake is not None
    per = own_stake(run.formulation.model, result.slot).per
    outcome = run.descent.outcome(step)
    if outcome.stop is Stop.OPTIMAL:
        return per * result.actual, per * result.actual
    best_possible = step.stake.origin + step.stake.per * outcome.bound if step.objective else -per * math.inf
    return per * result.actual, max(run.optima[result.slot].bound, per * best_possible)


def levels_of(run: Run, figures: Figures) -> tuple[Level, ...]:
    """A level is proven only if its own optima and every level above it are."""
    levels = []
    proven = True
    for step, (priority, slots) in zip(run.formulation.levels, figures.model.levels.items(), strict=True):
        outcome = run.descent.outcome(step)
        achievement = figures.achievement(priority)
        optima = [run.optima[slot] for slot in slots if slot in run.optima]
        gaps = [0.0, *map(relative_gap, optima)]
        if outcome.stop is not Stop.OPTIMAL and achievement > 0:
            gaps.append(1 - outcome.bound / achievement)
            proven = False
        if roughly_weighed(run, slots, achievement) or run.doubtful.intersection(slots):
            proven = False
        if any(optimum.stop is not Stop.OPTIMAL for optimum in optima):
            proven = False
        if slots[0] in run.formulation.objectives.floating and not proven:
            gaps = [own_stake(figures.model, slots[0]).share(*floating_reach(run, step, figures.goal(slots[0])))]
        levels.append(Level(priority, achievement, proven, min(1.0, max(gaps))))
    return tuple(levels)
