"""Numbers on a Solver sheet that only stand for "large enough", made no larger than they need be.

In `x <= 1E+18 * y` the solver cannot tell x from 0. The same plans are allowed once the number is the most that x can
be by the other constraints. The sheet's own figure is still the one that the plan is checked against and reported by.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from gp_xl.solver.engines.propagation import implied_bounds
from gp_xl.solver.lp.arrays import Arrays

#: A smaller multiple of a yes-or-no choice does no harm, and is left as typed.
_BIG = 1e9
#: A bound from this size up is no bound. Sizes that were fitted to it would overflow.
_ENDLESS = 1e100


def without_endless_bounds(arrays: Arrays) -> Arrays:
    """As for `B2 <= 1E+300`."""
    lower = np.where(arrays.lower <= -_ENDLESS, -np.inf, arrays.lower)
    return replace(arrays, lower=lower, upper=np.where(arrays.upper >= _ENDLESS, np.inf, arrays.upper))


def with_big_m_trimmed(arrays: Arrays, rows: list[int]) -> Arrays:
    """For those of these rows that have one side, and that a yes-or-no choice switches off."""
    width = arrays.width
    lower, upper = arrays.bounds.copy()
    is_choice = arrays.whole & (lower[:width] == 0) & (upper[:width] == 1)
    is_switch = is_choice[arrays.columns] & (np.abs(arrays.values) >= _BIG) & np.isin(arrays.rows, rows)
    if not is_switch.any():
        return arrays
    # Beside such a number the rest of its row is lost to rounding, so those rows bound nothing here.
    others = arrays.bounds.copy()
    others.lower[width + arrays.rows[is_switch]] = -np.inf
    others.upper[width + arrays.rows[is_switch]] = np.inf
    least, most = implied_bounds(replace(arrays, lower=others.lower, upper=others.upper))
    values = arrays.values.copy()
    for entry in np.flatnonzero(is_switch):
        place = width + arrays.rows[entry]
        if math.isinf(lower[place]) == math.isinf(upper[place]):
            continue
        sign, sides = (1.0, upper) if math.isinf(lower[place]) else (-1.0, lower)
        rest = np.flatnonzero(arrays.rows == arrays.rows[entry])
        rest = rest[(rest != entry) & (values[rest] != 0)]
        rates, columns = sign * values[rest], arrays.columns[rest]
        reach = float(np.where(rates > 0, most[columns], least[columns]) @ rates)
        # The row is now: rest <= for_no if the choice is 0, and rest <= for_yes if it is 1. One of them is idle.
        for_no, for_yes = sign * sides[place], sign * (sides[place] - values[entry])
        enough = max(reach, min(for_no, for_yes))
        enough += abs(enough) + 1
        for_no, for_yes = min(for_no, enough), min(for_yes, enough)
        sides[place], values[entry] = sign * for_no, sign * (for_no - for_yes)
    return replace(arrays, lower=lower, upper=upper, values=values)
