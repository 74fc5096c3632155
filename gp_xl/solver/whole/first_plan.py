"""A plan at once, before any search, so that neither the time limit nor Esc leaves the planner with none."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from gp_xl.solver.clock import Clock
from gp_xl.solver.engines.engine import Engine
from gp_xl.solver.goals.formulation import Step
from gp_xl.solver.lp.linear import Linear, Terms, Vector
from gp_xl.solver.lp.outcome import Outcome
from gp_xl.solver.whole.core import core_of
from gp_xl.solver.whole.dive import Dive
from gp_xl.solver.whole.layout import Layout
from gp_xl.solver.whole.relaxation import Relaxation

#: The most levels that are hoped to be met.
_MOST_HOPED = 4
#: How much less the next step weighs than one that is dived for.
_BEHIND = 1e-4
#: The share of the time left that may go by before a dive is made for any plan at all.
_HOPEFUL_SHARE = 0.7


def first_plan(engine: Engine, steps: Sequence[Step], clock: Clock, agreed: Mapping[int, float]) -> Vector | None:
    """`agreed` has values to start from, for some columns. The engine's bounds are left as they were.

    A dive for the first level alone would care nothing for the rest. So the levels that could have no miss are held to
    none, and the dive is for the step after them. If that fails, half as many are held.
    """
    own = engine.bounds
    hoped = 0
    for step in steps[:-1][:_MOST_HOPED]:
        if step.priority is None or step.row is None or own.lower[list(step.objective)].min(initial=0.0) < 0:
            break
        hoped += 1
    plan = None
    hoping = clock.within(_HOPEFUL_SHARE * clock.left)
    while hoped >= 0 and plan is None and hoping.left:
        held = own.copy()
        for step in steps[:hoped]:
            held.upper[list(step.objective)] = 0.0
        engine.restrict(held)
        plan = _dives(engine, _guide(engine, steps[hoped:]), hoping, agreed)
        hoped = hoped // 2 if hoped else -1
    if plan is None and clock.left:
        engine.restrict(own)
        plan = _dives(engine, least_of_all(engine), clock, {})
    engine.restrict(own)
    return plan


def least_of_all(engine: Engine) -> Terms:
    """An objective that leaves no ties and has no long row, so that it is the quickest way to any plan."""
    arrays = engine.arrays
    amounts = np.flatnonzero(np.isfinite(arrays.lower[: arrays.width]) & ~arrays.whole)
    return dict(zip(amounts.tolist(), (1 / engine.unit[amounts]).tolist(), strict=True))


def _guide(engine: Engine, steps: Sequence[Step]) -> Terms:
    """The first step's objective. A miss leaves many plans that tie, and among those the next step decides."""
    guide = Linear(dict(steps[0].objective))
    if len(steps) > 1 and guide.terms and engine.bounds.lower[list(guide.terms)].min() >= 0:
        scales = [core_of(engine, step.objective).cost_unit for step in steps[:2]]
        guide.add(steps[1].objective, _BEHIND * scales[0] / scales[1])
    return guide.terms


def _dives(engine: Engine, objective: Terms, clock: Clock, agreed: Mapping[int, float]) -> Vector | None:
    """The better of the plan that keeps nearest to the agreed one, and the plan that the LP leads to."""
    core = core_of(engine, objective)
    lp = Relaxation(core, clock)
    relaxed = lp.solve()
    if not relaxed.found:
        return None
    layout = Layout(engine.arrays, core)
    plans: list[Outcome] = []
    if agreed:
        wishes = {column: value / core.unit[column] for column, value in agreed.items()}
        plans.append(Dive(lp, layout, relaxed).run(wishes))
        lp.release()
    lots = engine.arrays.lots
    plans.append(Dive(lp, layout, relaxed, repairs=not lots).run())
    if lots and not any(plan.found for plan in plans):
        # Without cuts the LP sees too little of the setups' time, and on a full machine that leads to a dead end.
        lp.release()
        plans.append(Dive(lp, layout, lp.tighten(lots, relaxed)[1], tight=True).run())
    best = min(plans, key=lambda plan: plan.value)
    return engine.arrays.point_at(core.restored(best.point)) if best.found else None
