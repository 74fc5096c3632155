"""A search in which most whole numbers are fixed, or are fractions."""

from __future__ import annotations

import numpy as np
from highspy import HighsModelStatus, SolutionStatus

from gp_xl.solver.clock import Clock
from gp_xl.solver.engines.highs import BRIEF
from gp_xl.solver.engines.highs_thread import HighsThread
from gp_xl.solver.lp.linear import Indices, Mask, Vector
from gp_xl.solver.lp.outcome import Outcome, Stop
from gp_xl.solver.whole.core import Core

#: Many quick searches beat a few thorough ones.
_NODES = 200
#: A search ends when its gap is this share of what the freed setups cost, or of the objective if that is less.
_GAP_OF_SETUPS = 1e-3
_GAP = 2e-4
_STOPS = {HighsModelStatus.kOptimal: Stop.OPTIMAL, HighsModelStatus.kInfeasible: Stop.INFEASIBLE}


def fractional(values: Vector) -> Mask:
    """Which values are not whole."""
    return np.abs(values - np.round(values)) > 1e-6


def search_part(
    core: Core, free: Indices, whole: Indices, like: Vector, clock: Clock, start: Vector | None = None
) -> Outcome:
    """Solve for the `free` columns, of which some must be `whole`. The others are as the point `like` has them."""
    if not clock.left:
        return Outcome(Stop.TIME)
    part = core.part(free, like)
    gap = _GAP * abs(core.value(like)) / core.cost_unit
    gap = min(gap, _GAP_OF_SETUPS * float(np.abs(core.costs[whole]).sum()) or gap * len(whole) / core.whole.sum())
    model = part.load(**BRIEF)
    model.set(mip_rel_gap=0.0, mip_abs_gap=gap, mip_max_nodes=_NODES, mip_heuristic_run_feasibility_jump=False)
    model.set(time_limit=clock.left)
    model.set_whole(np.flatnonzero(np.isin(free, whole)), True)
    if start is not None:
        model.suggest(start[free])
    status = HighsThread(model, threads=1).wait(clock, stoppable=True)
    if status is None:
        return Outcome(Stop.TIME)
    stop = _STOPS.get(status, Stop.TIME)
    info = model.highs.getInfo()
    if info.primal_solution_status != SolutionStatus.kSolutionStatusFeasible:
        return Outcome(stop)
    columns = like.copy()
    columns[free] = model.highs.getSolution().col_value
    value = core.value(columns)
    bound = (info.mip_dual_bound + part.offset) * core.cost_unit if len(whole) else value
    return Outcome(stop, columns, value, bound, nodes=info.mip_node_count)
