"""Changes that give a plan. Each is rounded to the safe side, typed into the model, and solved."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from gp_xl.analysis.clash.missing_rows import is_missing, typed_or_added
from gp_xl.model.basics.errors import InputError
from gp_xl.model.basics.words import rounded
from gp_xl.model.problem.inputs import Input
from gp_xl.model.problem.scenario import Model, Typed
from gp_xl.model.results.findings import Cure
from gp_xl.solver.clock import Clock
from gp_xl.solver.engines.highs import HighsEngine
from gp_xl.solver.goals.formulation import Formulation
from gp_xl.solver.levels.mip import search_once
from gp_xl.solver.levels.optimise import optimise
from gp_xl.solver.lp.linear import Vector

#: The shares of a number by which it is changed, when nothing tells how far it must go.
_LADDER = (0.01, 0.03, 0.1, 0.2, 0.35, 0.5, 0.75, 0.9, 1.0, 3.0, 9.0, 99.0)


class Cures:
    """Tries changes on one model."""

    def __init__(self, model: Model, clock: Clock) -> None:
        self._model = model
        self._clock = clock

    def gives_plan(self, values: Mapping[Input, float], wholes: Vector | None = None) -> bool:
        """`wholes` are the whole numbers of a plan that is thought to do. Near the edge, another is hard to find."""
        clock = self._clock
        if not all(self._can_be_typed(entry, value) for entry, value in values.items()):
            return False
        try:
            model = typed_or_added(self._model, values)
            if model.quoted_goals:
                plain = replace(model, settings=replace(model.settings, improve=False))
                return optimise(plain, clock.quiet()).descent.point is not None
            formulation = Formulation(replace(model, goals={}), {}, clock)
        except InputError:
            return False
        engine = HighsEngine(formulation.arrays, clock)
        if not formulation.whole:
            # Only a search counts its own pivots. Building and solving take about one for every four entries.
            plan = engine.minimise({}).found
            clock.ration -= len(formulation.arrays.values) / 4
            return plan
        columns = np.flatnonzero(formulation.arrays.whole)
        if wholes is not None and len(columns) == len(wholes):
            engine.fix(engine.bounds, columns, wholes)
            if engine.minimise({}).found:
                return True
            engine.release()
        return search_once(engine, "Trying a cure", {}).found

    def confirmed(self, guesses: Mapping[Input, float], wholes: Vector | None = None) -> list[Cure]:
        """These changes together, in as few digits as will do; none if they give no plan."""
        tried = []
        for digits in (4, 7, None):
            values = {entry: self.safe(entry, guess, digits) for entry, guess in guesses.items()}
            if values not in tried and self.gives_plan(values, wholes):
                return [self.cure(entry, value) for entry, value in values.items()]
            tried.append(values)
        return []

    def sought(self, entry: Input) -> list[Cure]:
        """For a number that multiplies or divides, and so has no bound to loosen: the nearest that gives a plan."""
        now = entry.value or 0.0
        failed = {-1: now, 1: now}
        for direction, value in _ladder(entry):
            if self._clock.left and self.gives_plan({entry: value}):
                return self.confirmed({entry: self._edge(entry, failed[direction], value)})
            failed[direction] = value
        return []

    def _edge(self, entry: Input, fails: float, works: float) -> float:
        """By bisection, the value nearest to one that fails which still gives a plan."""
        now = entry.value or 0.0
        is_whole = _is_whole(entry)
        while self._clock.left:
            close_enough = 1 if is_whole else 1e-5 * abs(works) + 1e-9 * abs(now)
            if abs(works - fails) <= close_enough:
                break
            middle = (works + fails) // 2 if is_whole else (works + fails) / 2
            if self.gives_plan({entry: middle}):
                works = middle
            else:
                fails = middle
        # The true edge may be a round number that lies between the two.
        round_edge = self.safe(entry, fails, 4)
        return round_edge if round_edge != now and self.gives_plan({entry: round_edge}) else works

    def _typed(self, entry: Input) -> Typed:
        """How a cell is typed."""
        return self._model.typed.get(entry.cell, Typed())

    def _can_be_typed(self, entry: Input, value: float) -> bool:
        """Whether the reader would take it. A cell that is below zero already may stay so, if no further."""
        column, typed = entry.column, self._typed(entry)
        if column is None:
            return True
        least = -math.inf if column.signed else min(typed.of(entry.value or 0.0), 0.0)
        return typed.of(value) >= least and value <= column.most

    def safe(self, entry: Input, value: float, digits: int | None) -> float:
        """Rounded away from the clash, to so many digits in the unit that is typed; with None, left as it is."""
        how = self._typed(entry)
        away = math.ceil if value > (entry.value or 0.0) else math.floor
        typed = how.of(value)
        if _is_whole(entry):
            typed = away(round(typed, 6))
        elif digits is None:
            typed = rounded(typed)
        else:
            decimals = max(digits - 2, digits - 1 - math.floor(math.log10(abs(typed) or 1.0)))
            noise_places = 6 if digits == 4 else 3
            typed = away(round(typed * 10**decimals, noise_places)) / 10**decimals
        return typed * how.scale + how.rest

    def cure(self, entry: Input, value: float) -> Cure:
        """A confirmed change, in the unit that its cell is typed in."""
        how = self._typed(entry)
        now = rounded(how.of(entry.value or 0.0), abs(how.rest))
        needed = rounded(how.of(value), abs(how.rest))
        return Cure(entry.cell, entry.label, now, needed, how.unit, entry.is_share(self._model), is_missing(entry.cell))


def _is_whole(entry: Input) -> bool:
    """Whether a cell takes only whole numbers."""
    return entry.column is not None and entry.column.whole_from is not None


def _ladder(entry: Input) -> Iterator[tuple[int, float]]:
    """Values ever further below (-1) and above (1) an input's own, within what its column allows."""
    now = entry.value or 0.0
    least = (entry.column.whole_from or 0) if entry.column else 0
    most = entry.column.most if entry.column else math.inf
    seen = {now}
    for share in _LADDER:
        step = share * (abs(now) or 1.0)
        if _is_whole(entry):
            step = math.ceil(step)
        for direction in (-1, 1):
            value = min(now + direction * step, most)
            if value >= least and value not in seen:
                seen.add(value)
                yield direction, value
