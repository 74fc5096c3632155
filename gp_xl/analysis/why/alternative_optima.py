"""The plans that serve every priority as well as the one found."""

from __future__ import annotations

import random

import numpy as np

from gp_xl.model.flows.keys import FlowKind
from gp_xl.solver.levels.mip import search_once
from gp_xl.solver.levels.run import Run
from gp_xl.solver.lp.linear import Terms, value_of
from gp_xl.solver.lp.outcome import Outcome, Stop

_LOOKING = "Looking for other plans"
#: After so many pivots, a search for another plan is given up.
_PIVOTS = 20_000


def among_ties(run: Run, objective: Terms, title: str) -> Outcome:
    """Minimise something else over the plans that tie."""
    assert run.descent.face is not None
    run.engine.restrict(run.descent.face)
    if run.formulation.whole:
        return search_once(run.engine, title, objective, run.descent.point)
    return run.engine.resume(objective)


def has_ties(run: Run) -> bool | None:
    """Whether another plan, making other amounts, ties. None where finding out would take a long search."""
    point, unit = run.descent.point, run.engine.unit
    if point is None or run.descent.face is None:
        return None
    made = sorted(run.formulation.flow_totals(FlowKind.MAKE))
    last_level = run.descent.outcome(run.formulation.levels[-1])
    if np.any(np.abs(last_level.point[made] - point[made]) > 1e-4 * unit[made] + 1e-7 * np.abs(point[made])):
        return True
    if run.formulation.whole and not run.is_quick:
        return None
    # Two different plans all but certainly differ in a sum with irregular weights.
    weights = random.Random(0)
    mix = {column: weights.uniform(1, 2) / unit[column] for column in made}
    for sign in (1.0, -1.0):
        lowers = _some_tie_lowers(run, {column: sign * by for column, by in mix.items()}, last_level)
        if lowers is not False:
            return lowers
    return None if run.formulation.trimmed else False


def _some_tie_lowers(run: Run, objective: Terms, last_level: Outcome) -> bool | None:
    """Whether a plan that ties has less of an objective than the plan found; None if the solve settles nothing."""
    point, face = run.descent.point, run.descent.face
    assert point is not None and face is not None
    beaten = value_of(objective, point) - 1e3 * run.engine.noise(objective, point)
    if run.engine.large and not run.formulation.whole:
        # Where many plans tie, one is a few pivots away and the furthest is thousands.
        run.engine.restrict(face)
        near = run.highs.stroll(objective, last_level.basis)
        if near is not None and value_of(objective, near) < beaten:
            return True
    if run.formulation.whole:
        return _some_whole_tie_lowers(run, objective, beaten)
    other = among_ties(run, objective, _LOOKING)
    if other.stop is Stop.UNBOUNDED or (other.found and other.value < beaten):
        return True
    return False if other.stop is Stop.OPTIMAL else None


def _some_whole_tie_lowers(run: Run, objective: Terms, beaten: float) -> bool | None:
    """The same with whole numbers: first with the plan's own, and then by a search with a ration of pivots."""
    point, face = run.descent.point, run.descent.face
    assert point is not None and face is not None
    engine = run.highs.twin(run.engine.clock.rationed(_PIVOTS))
    run.engine.clock.begin(_LOOKING)
    engine.fix_whole(face, point)
    other = engine.minimise(objective)
    if other.stop is not Stop.UNBOUNDED and other.value >= beaten:
        engine.restrict(face)
        engine.be_plain()
        other = search_once(engine, _LOOKING, objective, point)
    if other.stop is Stop.UNBOUNDED or other.value < beaten:
        return True
    return False if other.stop is Stop.OPTIMAL else None
