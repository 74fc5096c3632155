"""The (l, S) inequalities of lot sizing (Barany, Van Roy and Wolsey, 1984).

A lot is no more than what leaves the stock from its own period to period l, plus the stock at the end of l. They rule
out no plan, but they stop a fraction of a setup from buying a whole lot, which tightens every bound of a search.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from gp_xl.solver.engine import Engine, Outcome, Stop
from gp_xl.solver.programme import Lots, Terms, Vector

_ROUNDS = 25


def binding_cuts(engine: Engine, objective: Mapping[int, float]) -> tuple[list[Terms], Outcome]:
    """Adds broken inequalities to the engine until none is left. Returns those that bind, and the LP's optimum."""
    cuts: list[Terms] = []
    own, binding, best = len(engine.unit), cuts, Outcome(Stop.TIME)
    for _ in range(_ROUNDS):
        if not (found := engine.minimise(objective, warm=bool(cuts))).found:
            break
        best, slack = found, found.point[own:] < -1e-3 * engine.unit[own:]
        binding = [cut for cut, loose in zip(cuts, slack, strict=True) if not loose]
        if not (new := [cut for lots in engine.arrays.lots for cut in broken(lots, best.point)]):
            break
        engine.add_rows(new)
        cuts = cuts + new
    return binding, best


def broken(lots: Lots, point: Vector) -> Iterator[Terms]:
    """For each last period, the inequality that the point breaks the most."""
    flags, amounts, stocks = (point[list(columns)].tolist() for columns in lots[:3])
    for last, stock in enumerate(stocks):
        cut, leaving, excess = {lots.stocks[last]: -1.0}, 0.0, -stock
        for t in range(last, -1, -1):
            leaving += lots.outflows[t]
            if leaving == np.inf:
                break
            if lots.flags[t] >= 0 and (over := amounts[t] - leaving * flags[t]) > 1e-6 * amounts[t]:
                cut |= {lots.amounts[t]: 1.0, lots.flags[t]: -leaving * (1 + 5e-7)}
                excess += over
        if len(cut) > 1 and excess > 1e-3 * max(amounts):
            yield cut
