"""The best value of a ratio, by Dinkelbach's method: maximise top - ratio x bottom, take the ratio there, repeat."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from gp_xl.model.basics.errors import Notes
from gp_xl.model.basics.words import quote
from gp_xl.model.problem.goals import Aim, Goal, Limit, Slot, When
from gp_xl.model.problem.inputs import Row, fields
from gp_xl.model.problem.measures import Kind, Measure
from gp_xl.model.problem.plant import Plant
from gp_xl.model.problem.scenario import Model
from gp_xl.solver.clock import Clock
from gp_xl.solver.engines.engine import Engine
from gp_xl.solver.engines.highs import HighsEngine
from gp_xl.solver.goals.formulation import Formulation
from gp_xl.solver.goals.objectives import Band
from gp_xl.solver.levels.mip import search_once
from gp_xl.solver.lp.arrays import Bounds
from gp_xl.solver.lp.linear import Terms, Vector
from gp_xl.solver.lp.outcome import Outcome, Stop
from gp_xl.solver.whole.step import is_hard

_ROUNDS = 40
#: A bottom that nothing bounds is capped at this many times the largest number in the model.
_BOTTOM_CAP = 1e3
#: Of the largest bottom, the share that stands for "above zero".
_SLIVER = 1e-6
#: The terms that can be below zero if some figure of the plant is.
_PRICED = (Kind.COST, Kind.REVENUE, Kind.COLUMN)


def _lowest(engine: Engine, bounds: Bounds, objective: Terms, title: str, start: Vector | None = None) -> Outcome:
    """One of the many solves that a ratio takes."""
    engine.restrict(bounds)
    if engine.arrays.whole.any():
        return search_once(engine, title, objective, start, share=0.2)
    return engine.resume(objective)


def refuse_negative_bottoms(model: Model, clock: Clock) -> None:
    """Raises InputError for a ratio whose bottom some plan could take below zero."""
    notes = Notes()
    rules: list[Goal | Limit] = [*model.goals.values(), *model.limits.values()]
    for rule in rules:
        bottom = rule.measure.bottom
        if bottom is not None and _looks_signed(model, bottom) and _can_be_negative(model, bottom, rule.when, clock):
            problem = f"{quote(bottom.text)} can be below zero, so nothing can be divided by it."
            notes.error(rule.measure.cell, f"{problem} Turn the ratio over, or add a limit that keeps it at least 0.")
    notes.raise_errors()


def _looks_signed(model: Model, bottom: Measure | None) -> bool:
    """Whether it takes a solve to tell that a bottom is never below zero."""
    if bottom is None:
        return False
    if bottom.constant < 0 or model.formula_sheet is not None:
        return True
    if any(by < 0 or term.kind is Kind.BALANCE for term, by in bottom.terms):
        return True
    return any(term.kind in _PRICED for term, _ in bottom.terms) and _has_negative_figure(model.plant)


def _has_negative_figure(plant: Plant) -> bool:
    """Such as a Cost that is a rebate."""
    rows: list[Row] = [*plant.facilities.values(), *plant.items.values(), *plant.recipes.values()]
    return any(value and value < 0 for row in rows for _, series in fields(row) for value in series.values)


def _can_be_negative(model: Model, bottom: Measure, when: When, clock: Clock) -> bool:
    """Minimise a bottom, under the limits that do not themselves rest on a doubtful one."""
    limits = {name: limit for name, limit in model.limits.items() if not _looks_signed(model, limit.measure.bottom)}
    goals = {name: goal for name, goal in model.goals.items() if name in model.quoted_goals}
    probe = Goal("", bottom, Aim.MINIMISE, when=when)
    formulation = Formulation(replace(model, limits=limits, goals=goals | {"": probe}), {}, clock)
    engine = HighsEngine(formulation.arrays, clock)
    for slot in model.slots(probe):
        objective = {formulation.measures.actual(slot): 1.0}
        least = _lowest(engine, formulation.arrays.bounds, objective, "Checking a ratio")
        if least.stop is Stop.UNBOUNDED:
            return True
        if least.found and least.value < -1e3 * engine.noise(objective, least.point):
            return True
    return False


@dataclass(frozen=True)
class BestRatio:
    """A ratio's best value, and the bottom that it has there."""

    #: None if the bottom is 0 in every plan.
    ratio: float | None
    bottom: float
    outcome: Outcome
    #: Whether the ratio could go on improving, as its bottom shrinks to 0 or grows without end.
    endless: bool = False


def best_ratio(formulation: Formulation, engine: Engine, bounds: Bounds, slot: Slot, sign: float) -> BestRatio:
    """The highest (sign 1) or the lowest (sign -1) within these bounds."""
    return _Dinkelbach(formulation, engine, slot, sign).best(bounds)


class _Dinkelbach:
    """The search for one ratio's best value. Its bottom is kept between two stand-in bounds, for 0 and for no end."""

    def __init__(self, formulation: Formulation, engine: Engine, slot: Slot, sign: float) -> None:
        self._engine = engine
        self._top = formulation.measures.actual(slot)
        self._bottom = formulation.measures.bottoms[slot]
        self._sign = sign
        self._title = f"Finding the best {formulation.model.label(slot)}"

    def best(self, bounds: Bounds) -> BestRatio:
        """Start from the plan with the largest bottom."""
        self._engine.clock.begin(self._title)
        cap = np.inf
        found = self._lowest(bounds, {self._bottom: -1.0})
        if found.stop is Stop.UNBOUNDED:
            cap = self._cap()
            found = self._lowest(self._between(bounds, -np.inf, cap), {self._bottom: -1.0})
        if not found.found or found.point[self._bottom] <= 1e3 * self._engine.noise({self._bottom: 1.0}, found.point):
            return BestRatio(None, 1.0, found)
        floor = _SLIVER * found.point[self._bottom]
        if np.isfinite(cap):
            floor /= _BOTTOM_CAP
        floor = max(floor, bounds.lower[self._bottom])
        best = self._iterate(self._between(bounds, floor, cap), found)
        if best.endless or 2 * floor < best.bottom <= cap / 2:
            return best
        return self._away_from_stand_ins(best, self._between(bounds, 10 * floor, cap / 10))

    def _iterate(self, bounds: Bounds, found: Outcome) -> BestRatio:
        """Move to a plan with a better ratio for as long as there is one."""
        for _ in range(_ROUNDS):
            objective = self._beating(self._ratio_at(found))
            start = found.point if is_hard(self._engine) else None
            better = _lowest(self._engine, bounds, objective, self._title, start)
            if better.stop is Stop.UNBOUNDED:
                return BestRatio(self._sign * np.inf, float(found.point[self._bottom]), found, endless=True)
            if not better.found or better.value >= -self._engine.noise(objective, better.point):
                found = replace(found, stop=better.stop, bound=found.value)
                break
            found = better
        return BestRatio(self._ratio_at(found), float(found.point[self._bottom]), found)

    def _away_from_stand_ins(self, best: BestRatio, inner: Bounds) -> BestRatio:
        """Resting on a stand-in bound is harmless if the same ratio can be had well inside it."""
        objective = self._beating(self._ratio_at(best.outcome))
        inside = self._lowest(inner, objective)
        if inside.found and inside.value <= self._engine.noise(objective, inside.point):
            return BestRatio(best.ratio, float(inside.point[self._bottom]), replace(inside, stop=best.outcome.stop))
        if Stop.TIME in (inside.stop, best.outcome.stop):
            return BestRatio(None, 1.0, Outcome(Stop.TIME))  # A search that was cut short shows no such thing.
        return replace(best, endless=True)

    def _lowest(self, bounds: Bounds, objective: Terms) -> Outcome:
        """One solve."""
        return _lowest(self._engine, bounds, objective, self._title)

    def _cap(self) -> float:
        """The stand-in for no end."""
        arrays = self._engine.arrays
        known = np.abs(np.concatenate([arrays.lower, arrays.upper, arrays.values, [1.0]]))
        return _BOTTOM_CAP * float(known[np.isfinite(known)].max())

    def _between(self, bounds: Bounds, floor: float, cap: float) -> Bounds:
        """These bounds, with the bottom between two more."""
        narrower = bounds.copy()
        narrower.lower[self._bottom] = max(bounds.lower[self._bottom], floor)
        narrower.upper[self._bottom] = min(bounds.upper[self._bottom], cap)
        return narrower

    def _ratio_at(self, found: Outcome) -> float:
        """The ratio in a plan."""
        return float(found.point[self._top] / found.point[self._bottom])

    def _beating(self, ratio: float) -> Terms:
        """The objective that is below zero just where a plan beats this ratio."""
        return {self._top: -self._sign, self._bottom: self._sign * ratio}


def nearest_band(
    formulation: Formulation, engine: Engine, bounds: Bounds, slot: Slot, alone: bool
) -> tuple[Band, bool]:
    """The goal's own band, stretched to the nearest ratio if it has its priority to itself; and whether proven."""
    goal = formulation.model.goals[slot.name]
    target = formulation.measures.target(slot) or 0.0
    allowance = goal.allowance(slot.at, target)
    own = Band(target - allowance, target + allowance)
    weights = goal.weights(slot.at)
    misses = formulation.objectives.misses[slot]
    choices = []
    proven = True
    for sign, weight, other_weight, other_miss in (
        (1.0, weights.under, weights.over, misses.over),
        (-1.0, weights.over, weights.under, misses.under),
    ):
        if not weight:
            continue
        one_sided = bounds.copy()
        if other_weight:
            one_sided.upper[other_miss] = 0.0  # Come up to the band from one side, and not past it.
        best = best_ratio(formulation, engine, one_sided, slot, sign)
        proven = proven and best.outcome.stop in (Stop.OPTIMAL, Stop.INFEASIBLE)
        if best.ratio is None:
            continue
        if sign > 0:
            miss = max(0.0, own.low - best.ratio)
            stretched = own._replace(low=own.low - miss)
        else:
            miss = max(0.0, best.ratio - own.high)
            stretched = own._replace(high=own.high + miss)
        band = stretched if alone else own
        choices.append((weight * miss, band._replace(bottom=best.bottom)))
    _, nearest = min(choices, default=(0.0, own))
    return nearest, proven
