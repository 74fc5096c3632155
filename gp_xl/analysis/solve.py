"""Solve a model, and explain what came of it."""

from __future__ import annotations

from dataclasses import replace

from gp_xl.analysis.why.bottlenecks import overflows
from gp_xl.analysis.why.by_products import dead_end, dead_end_notice
from gp_xl.analysis.why.idleness import makes_nothing
from gp_xl.analysis.why.largest_number import with_its_cell
from gp_xl.analysis.why.sensitivity import explain
from gp_xl.analysis.why.unused_sources import unused_sources
from gp_xl.model.basics.errors import InputError
from gp_xl.model.problem.scenario import Model
from gp_xl.model.results.plan import Solution, Status
from gp_xl.solver.clock import Clock, Progress, Stopped
from gp_xl.solver.levels.run import Run
from gp_xl.solver.verdict.judge import checked_solution


def solve(model: Model, progress: Progress | None = None, explained: bool = True) -> Solution:
    """Raises Stopped, with the solution so far, if `progress` asks to stop."""
    try:
        return solve_keeping_run(model, Clock(model.settings.time_limit, progress), explained)[0]
    except InputError as error:
        raise with_its_cell(error, model) from None


def solve_keeping_run(model: Model, clock: Clock, explained: bool = False) -> tuple[Solution, Run]:
    """The solution, and the live solver behind it for further questions."""
    solution, run = checked_solution(model, clock)
    if explained and solution.quantities is not None:
        stuck = dead_end(run, solution)
        idle = [dead_end_notice(model, stuck)] if stuck else makes_nothing(run, solution)
        if idle:
            solution = replace(solution, model=replace(solution.model, warnings=(*model.warnings, *idle)))
        found = replace(explain(run, solution), dead_end=stuck, overflows=overflows(solution))
        solution = replace(solution, explanation=replace(found, unused=unused_sources(run, solution)))
    elif explained and solution.status is Status.INFEASIBLE:
        from gp_xl.analysis.clash.iis import find_clash

        clash = find_clash(model, run.targets, clock)
        solution = replace(solution, clash=clash, notes=(clash.summary,) if clash else solution.notes)
    if clock.stopped:
        raise Stopped([solution])
    return solution, run
