"""Solve a model, check the answer, and say how far it can be trusted."""

from __future__ import annotations

import math
import time
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from gp_xl.model.basics.errors import InputError
from gp_xl.model.basics.words import listing
from gp_xl.model.format.solvers import DEFAULT_SOLVER
from gp_xl.model.problem.goals import Settings
from gp_xl.model.problem.scenario import Model
from gp_xl.model.results.figures import Figures
from gp_xl.model.results.plan import GoalTotal, Solution, Status
from gp_xl.model.results.quantities import Quantities
from gp_xl.model.results.whole_jobs import with_whole_jobs
from gp_xl.solver.clock import Clock
from gp_xl.solver.engines.highs import HighsEngine
from gp_xl.solver.engines.highs_model import OUT_OF_SCALE
from gp_xl.solver.goals.formulation import EFFICIENCY
from gp_xl.solver.levels.optimise import EngineMaker, optimise
from gp_xl.solver.levels.real_runs import real_runs_note, token_runs, token_runs_note, with_real_runs
from gp_xl.solver.levels.run import Run
from gp_xl.solver.levels.tidy import tidied
from gp_xl.solver.lp.outcome import Outcome, Stop
from gp_xl.solver.plant.build import read_quantities
from gp_xl.solver.verdict.check import faults
from gp_xl.solver.verdict.notes import plan_notes, skipped, without_plan
from gp_xl.solver.verdict.promises import levels_of, relative_gap, unkept_promises
from gp_xl.solver.verdict.sizes import typical_sizes


class _Verdict(NamedTuple):
    """The solution that a run amounts to, and whether the solver's arithmetic was sound."""

    solution: Solution
    run: Run
    sound: bool


def checked_solution(model: Model, clock: Clock) -> tuple[Solution, Run]:
    """The solution, and the live solver behind it for further questions."""
    solver, make_engine = _chosen_solver(model.settings)
    verdict = _without_token_runs(_solve_soundly(model, clock, make_engine), clock, make_engine)
    solution = replace(verdict.solution, solver=solver)
    sheet = model.formula_sheet
    if sheet is None:
        return solution, verdict.run
    # On a Solver sheet, rounding can fail a comparison that was met exactly. Then each is given a margin.
    can_be_warier = bool(sheet.pieces) and not sheet.wary
    if solution.quantities is not None:
        try:
            cells = {name: amounts[0] for name, amounts in solution.quantities.made.items()}
            return replace(solution, objective=sheet.confirm(cells)), verdict.run
        except InputError:
            if not can_be_warier:
                raise
    elif verdict.sound or not can_be_warier:
        return solution, verdict.run
    return checked_solution(replace(model, formula_sheet=replace(sheet, wary=True)), clock)


def _chosen_solver(settings: Settings) -> tuple[str, EngineMaker]:
    """Its name, and how to make its engine. PuLP is loaded only if it is asked for."""
    if settings.solver == DEFAULT_SOLVER:
        return DEFAULT_SOLVER, HighsEngine
    from gp_xl.solver.engines.pulp_engine import PulpEngine
    from gp_xl.solver.engines.pulp_solver import PulpSolver

    solver = PulpSolver(settings)
    return solver.name, partial(PulpEngine, solver=solver)


def _solve_soundly(model: Model, clock: Clock, make_engine: EngineMaker) -> _Verdict:
    """Scaled; and if the arithmetic then fails, unscaled."""
    verdict = _solve(model, clock, make_engine, scaled=True)
    if not verdict.sound and clock.left:
        verdict = _solve(model, clock, make_engine, scaled=False)
    return verdict


def _without_token_runs(verdict: _Verdict, clock: Clock, make_engine: EngineMaker) -> _Verdict:
    """A proven plan with a token run gives way to a proven one with real runs. If there is none, it has a note."""
    solution = verdict.solution
    tokens = token_runs(verdict.run, solution)
    if not tokens:
        return verdict
    notes = []
    if solution.status is Status.OPTIMAL and clock.left:
        model = with_real_runs(verdict.run, solution)
        again = _solve_soundly(model, clock, make_engine)
        if again.solution.status is Status.OPTIMAL:
            verdict = again
            notes.append(real_runs_note(model, tokens))
            tokens = token_runs(again.run, again.solution)
    if tokens:
        notes.append(token_runs_note(tokens))
    return verdict._replace(
        solution=replace(verdict.solution, model=solution.model, notes=(*verdict.solution.notes, *notes))
    )


def _solve(model: Model, clock: Clock, make_engine: EngineMaker, scaled: bool) -> _Verdict:
    """Optimise and judge. If a deviation runs out to its cap, it may be only the Improve step that ran away."""
    began = time.monotonic()
    run = optimise(model, clock, scaled, make_engine)
    if not (run.reaches_cap and model.settings.improve):
        return _judge_tidied(run, make_engine, began)
    unimproved = replace(model, settings=replace(model.settings, improve=False))
    verdict = _judge_tidied(optimise(unimproved, clock, scaled, make_engine), make_engine, began)
    notes = (*verdict.solution.notes, skipped(EFFICIENCY))
    return verdict._replace(solution=replace(verdict.solution, model=model, notes=notes))


def _judge_tidied(run: Run, make_engine: EngineMaker, began: float) -> _Verdict:
    """The tidiest of the plans that tie; or, should that one fail the check, the plan as it was found."""
    point = tidied(run, make_engine, time.monotonic() - began)
    if point is not None:
        verdict = _judge(replace(run, descent=replace(run.descent, point=point), targets=dict(run.targets)))
        if verdict.solution.quantities is not None:
            return verdict
    return _judge(run)


def _judge(run: Run) -> _Verdict:
    """A plan that fails the check is not shown."""
    model = run.formulation.model
    if run.descent.point is None:
        return _Verdict(without_plan(run), run, sound=run.descent.last.stop is not Stop.TROUBLE)
    figures = Figures(model, with_whole_jobs(model, plan_quantities(run)), run.targets).shared()
    _raise_beaten_targets(run, figures)
    broken = [*faults(figures, typical_sizes(run)), *unkept_promises(run, figures)]
    if broken:
        note = f"The solver's answer failed the check ({listing(broken, 3)}), so it is not shown. {OUT_OF_SCALE}"
        return _Verdict(Solution(model, Status.NO_PLAN, notes=(note,)), run, sound=False)

    anchors = [outcome for slot, outcome in run.optima.items() if slot not in run.formulation.objectives.floating]
    stops = _short_of_proof([*map(run.descent.outcome, run.formulation.steps), *anchors])
    # The own optimum of a goal that floats has no bearing on the plan, so it has the last say in why the search ended.
    stops = stops or _short_of_proof(run.optima.values())
    if run.doubtful:
        stops.add(Stop.TIME)
    levels = levels_of(run, figures)
    gap = max([*(level.gap for level in levels), *map(relative_gap, anchors)])
    solution = Solution(
        model,
        Status.FEASIBLE if stops else Status.OPTIMAL,
        figures.quantities,
        levels,
        goals={name: _goal_total(run, figures, name) for name in model.goals},
        limits={name: tuple(map(figures.limit, model.slots(limit))) for name, limit in model.limits.items()},
        gap=gap if math.isfinite(gap) else None,
        whole_numbers=run.formulation.whole,
        good_enough=stops == {Stop.ENOUGH},
    )
    is_sound = stops <= {Stop.TIME, Stop.ENOUGH}
    return _Verdict(replace(solution, notes=tuple(plan_notes(run, solution, stops))), run, is_sound)


def _short_of_proof(outcomes: Iterable[Outcome]) -> set[Stop]:
    """The ways in which these ended without one."""
    return {outcome.stop for outcome in outcomes} - {Stop.OPTIMAL, Stop.UNBOUNDED}


def _goal_total(run: Run, figures: Figures, name: str) -> GoalTotal:
    """With a mark on each target that is only the best found."""
    total = figures.goal_total(name)
    unproven = {slot for slot, optimum in run.optima.items() if optimum.stop is not Stop.OPTIMAL}
    return replace(total, parts=tuple(replace(part, unproven=part.slot in unproven) for part in total.parts))


def plan_quantities(run: Run) -> Quantities:
    """The run's point as a plan: within its bounds, with whole numbers whole, and nothing where a setup is off."""
    assert run.descent.point is not None
    arrays = run.formulation.arrays
    width = arrays.width
    columns = np.clip(run.descent.point[:width], arrays.lower[:width], arrays.upper[:width])
    columns = np.where(arrays.whole, np.round(columns), columns)
    for setup in run.formulation.rows.setups:
        if columns[setup.flag] == 0:
            columns[setup.amount] = 0.0
    return read_quantities(run.formulation.rows, columns)


def _raise_beaten_targets(run: Run, figures: Figures) -> None:
    """A search for an own optimum that was cut short may since have been beaten. The target is the best value known."""
    for slot, outcome in run.optima.items():
        if outcome.stop is not Stop.OPTIMAL and slot in run.formulation.objectives.floating:
            goal = figures.model.goals[slot.name]
            better = max if goal.aim.shuns_under else min
            run.targets[slot] = better(run.targets[slot], figures.value(goal.measure, slot.period))
