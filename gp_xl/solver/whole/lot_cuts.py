"""The (l, S) inequalities of lot sizing (Barany, Van Roy and Wolsey, 1984).

A lot is no more than the needs from its own period to period l, plus what was owed before it, plus the echelon stock at
the end of l. They rule out no plan, but they stop a fraction of a setup from buying a whole lot, which tightens every
bound of a search.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from gp_xl.solver.lp.arrays import LotSeries
from gp_xl.solver.lp.linear import Linear
from gp_xl.solver.lp.programme import CLEAR

#: The longest span of periods that is looked at for a broken inequality.
_REACH = 30


def span_cuts(series: LotSeries, span: int) -> Iterator[Linear]:
    """The inequalities of the lots of up to so many periods on end."""
    for last, need in enumerate(series.echelon.needs):
        if need > 0:
            yield from _spans_ending(series, last, span)


def _spans_ending(series: LotSeries, last: int, span: int) -> Iterator[Linear]:
    """sum over t = first..last of (x[t] - needs[t..last] * y[t] - owed[t-1]) <= ahead[last], for each first lot."""
    echelon = series.echelon
    allowed = Linear()
    made_less_kept = Linear()
    made_less_kept.include(echelon.ahead[last], -1.0)
    drawn: Linear | None = Linear()
    need = 0.0
    for first in range(last, max(last - span, -1), -1):
        need += echelon.needs[first]
        if need == np.inf:
            return
        drawn_now = series.drawn[first]
        if drawn is None or drawn_now is None:
            drawn = None
        else:
            drawn.include(drawn_now)
        lot = series.lots[first]
        if lot is None:
            continue
        _allow(allowed, series, first, need)
        made_less_kept.put(lot.column, lot.size)
        # By the stock's balance the two say the same, and the second leaves presolve half the entries.
        cut = (made_less_kept if drawn is None else drawn).copy()
        if drawn is not None and first > 0:
            cut.include(echelon.ahead[first - 1], -1.0)
        cut.include(allowed)
        yield cut


def _allow(cut: Linear, series: LotSeries, period: int, need: float) -> None:
    """Take from a cut what one lot may be for: need * y[t] + owed[t-1]"""
    lot = series.lots[period]
    assert lot is not None
    cut.put(lot.flag, -max(need, 0.0) * CLEAR)
    if period > 0:
        cut.include(series.echelon.owed[period - 1], -1.0)


def broken_cuts(series: LotSeries, point: list[float]) -> Iterator[Linear]:
    """For each last period, the inequality that the point breaks the most."""
    echelon = series.echelon
    amounts = [lot.size * point[lot.column] if lot else 0.0 for lot in series.lots]
    flags = [point[lot.flag] if lot else 0.0 for lot in series.lots]
    owed_before = [0.0, *(owed.at(point) for owed in echelon.owed)]
    least_excess = 1e-3 * max(amounts)
    for last, ahead in enumerate(echelon.ahead):
        needs = {}
        excess = -ahead.at(point)
        need = 0.0
        for period in range(last, max(last - _REACH, -1), -1):
            need += echelon.needs[period]
            if need == np.inf:
                break
            over = amounts[period] - max(need, 0.0) * flags[period] - owed_before[period]
            if amounts[period] and over > 1e-6 * amounts[period]:
                needs[period] = need
                excess += over
        if needs and excess > least_excess:
            cut = Linear()
            cut.include(ahead, -1.0)
            for period, need in needs.items():
                lot = series.lots[period]
                assert lot is not None
                cut.put(lot.column, lot.size)
                _allow(cut, series, period, need)
            yield cut
