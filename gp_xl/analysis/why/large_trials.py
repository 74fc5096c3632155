"""Trials in a large plant, where every solve counts: they start near their answer, and share two cores."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from copy import copy
from dataclasses import replace
from enum import IntEnum
from typing import NamedTuple

from gp_xl.analysis.why.reoptimise import Change, Prober, Question, Trial, eased
from gp_xl.model.basics.errors import InputError
from gp_xl.model.problem.scenario import Model
from gp_xl.model.results.plan import Solution
from gp_xl.solver.clock import PULSE, Clock
from gp_xl.solver.engines.highs import PATIENCE, HighsEngine
from gp_xl.solver.goals.formulation import Step
from gp_xl.solver.levels.lexicographic import Descent, lexicographic_lp
from gp_xl.solver.levels.run import Run
from gp_xl.solver.levels.shortcuts import guide
from gp_xl.solver.lp.arrays import Bounds
from gp_xl.solver.lp.linear import Terms, Vector
from gp_xl.solver.lp.outcome import Basis


def prober_for(run: Run, solution: Solution, missed: Sequence[str]) -> Prober:
    """The one that suits the plant's size."""
    if run.engine.large and (run.descent.fixed or run.descent).solved(run.formulation.levels):
        return LargeProber(run, solution, missed)
    return Prober(run, solution, missed)


class _Face(NamedTuple):
    """The bounds that keep the levels before one where they are."""

    bounds: Bounds
    narrow: bool


class _Guide(NamedTuple):
    """Some levels weighed into one objective, and its optimum's corner."""

    objective: Terms
    basis: Basis
    levels: int


class _Way(IntEnum):
    """How a trial is solved, the slowest first."""

    AFRESH = 0
    GUIDED = 1
    FEW_CHOICES = 2


class LargeProber(Prober):
    """For a plan all of whose levels were solved."""

    def __init__(self, run: Run, solution: Solution, missed: Sequence[str]) -> None:
        self._faces: dict[int | None, _Face] = {}
        self._guide: _Guide | None = None
        self._has_sought_guide = False
        super().__init__(run, solution, missed)

    def _as_it_is(self) -> Trial | None:
        """The plan's own levels serve, with no solve. Holding them again gives each one's face."""
        run = self._run
        self._steps = [step for step in run.formulation.levels if step.title in self._titles]
        self._load(run.formulation.model, run.targets, {})
        self._unheld = run.engine.bounds
        for step in self._steps:
            self._faces[step.priority] = _Face(run.engine.bounds, run.engine.narrow)
            run.engine.hold(self.descent.outcome(step))
        point = self.descent.point if self.breaks_ties else self.descent.outcome(self._steps[-1]).point
        assert point is not None
        return self._trial_at(run.formulation.model, run.formulation, point, self._unheld)

    def _within(self, bounds: Bounds) -> HighsEngine:
        """The engine with the plan's own programme, and these bounds."""
        engine = self._run.highs
        engine.update(self._run.formulation.arrays)
        engine.restrict(bounds)
        return engine

    def _seek_guide(self) -> None:
        """It is found once, on the plan's own programme: so before the engine takes on another."""
        if self._has_sought_guide:
            return
        self._has_sought_guide = True
        steps = [step for step in self._steps if step.objective and not self._faces[step.priority].narrow]
        if not steps or self._solution.model.ratio_slots:
            return
        engine = self._within(self._unheld)
        outcomes = [self.descent.outcome(step) for step in steps]
        objective = guide(engine, [step.objective for step in steps], outcomes)
        corner = engine.minimise_from(outcomes[-1].basis, objective)
        if corner.basis is not None:
            self._guide = _Guide(objective, corner.basis, len(steps))

    def _first_level_moved(self, changes: Sequence[Change]) -> int | None:
        """Where one goal gives way, and only its rows' bounds change: the first level that this can move."""
        model = self._solution.model
        if len(changes) != 1 or model.formula_sheet or model.ratio_slots or self.breaks_ties:
            return None
        ((lever, _),) = changes
        return min(model.priorities(lever.name)) if lever.is_goal else None

    def _way(self, change: Change) -> _Way:
        """How the trial of one change will be solved."""
        first = self._first_level_moved([change])
        if first is None:
            return _Way.GUIDED
        return _Way.FEW_CHOICES if self._faces[first].narrow else _Way.AFRESH

    def prepare(self, wanted: Sequence[Change]) -> None:
        """Make these trials two at a time. Each has a solver of its own, so that timing changes no figure."""
        clock = self._run.engine.clock
        clocks = {change: clock.aside() for change in sorted(wanted, key=self._way)}
        if _Way.GUIDED in map(self._way, wanted):
            self._seek_guide()
        engine = self._within(self._unheld)
        pending: dict[Change, Future[Trial | None]] = {}
        with ThreadPoolExecutor(2) as pool:
            try:
                for change, own_clock in clocks.items():
                    with suppress(InputError):  # Only this thread may edit, as that can read the sheet.
                        model = eased(self._run.formulation.model, [change])
                        pending[change] = pool.submit(self._alone, engine, own_clock, model, change)
                while wait(pending.values(), PULSE).not_done:
                    clock.insist()
            finally:
                for own_clock in clocks.values():
                    own_clock.stopped = True
        for change in wanted:
            self._trials[change] = pending[change].result() if change in pending else None

    def _alone(self, engine: HighsEngine, clock: Clock, model: Model, change: Change) -> Trial | None:
        """One trial in a thread, by a copy of this prober with a twin of the engine."""
        other = copy(self)
        other._run = replace(self._run, engine=engine.twin(clock))
        return other._answer(model, Question([change]))

    def _solve(self, model: Model, question: Question) -> Trial | None:
        """Where one goal gives way, the levels before it stay held, and nothing is built again."""
        first = self._first_level_moved(question.changes)
        if first is None or question.ignoring:
            self._seek_guide()
            return super()._solve(model, question)
        ((lever, _),) = question.changes
        formulation, face = self._run.formulation, self._faces[first]
        bounds = formulation.objectives.tolerating(face.bounds, model.goals[lever.name])
        steps = [step for step in self._steps if (step.priority or 0) >= first and step.objective]
        basis = self._bases[steps[0].title] if steps and face.narrow else None
        # A level whose every miss is now allowed has an optimum of 0. A balanced one is allowed only the step.
        slots = model.levels[first]
        forgiven = all(slot.name == lever.name for slot in slots) and not (model.settings.balanced and len(slots) > 1)
        if forgiven and len(steps) > 1 and steps[0].priority == first:
            misses = list(steps.pop(0).objective)
            bounds.lower[misses] = 0.0
            bounds.upper[misses] = 0.0
        descent = lexicographic_lp(self._within(bounds), steps, {steps[0].title: basis} if steps else None)
        return self._judged(model, formulation, steps, descent, bounds)

    def _descend(self, engine: HighsEngine, steps: Sequence[Step], reweighed: bool) -> Descent:
        """Follow the guide to the new corner first. Each of its levels should then have its optimum at hand."""
        near = 0
        if engine is self._run.engine and not reweighed and self._guide is not None:
            engine.go_to(self._guide.basis)
            if engine.attempt(self._guide.objective, PATIENCE).found:
                near = self._guide.levels
        return lexicographic_lp(engine, steps, near=near)

    def does_better(self, name: str, without: Sequence[str], by: float) -> bool:
        """Any plan in which it does will show that, and there is often one a few pivots away."""
        formulation, model = self._run.formulation, self._run.formulation.model
        priority, *other_priorities = model.priorities(name)
        first = min(priority, *(min(model.priorities(other)) for other in without))
        between = {slot.name for level, slots in model.levels.items() if first <= level <= priority for slot in slots}
        slots = model.slots(model.goals[name])
        is_balanced = model.settings.balanced and len(slots) > 1
        if other_priorities or model.ratio_slots or between != {name, *without} or is_balanced:
            return super().does_better(name, without, by)
        face = self._faces[first]
        objective = formulation.objectives.penalties(slots)

        def is_better(point: Vector | None) -> bool:
            return point is not None and self.gain(self._trial_at(model, formulation, point, face.bounds), name) > by

        if face.bounds is self._unheld:
            self._seek_guide()
            if self._guide is not None and is_better(self._within(face.bounds).stroll(objective, self._guide.basis)):
                return True
        title = next(step.title for step in self._steps if step.priority == priority)
        best = self._within(face.bounds).minimise_from(self._bases[title] if face.narrow else None, objective)
        self._run.engine.clock.insist()
        return best.found and is_better(best.point)
