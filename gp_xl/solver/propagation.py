"""How large each column can get, by passing bounds through the rows."""

from __future__ import annotations

import numpy as np

from gp_xl.solver.programme import Arrays, Vector

_PASSES = 40


def implied_bounds(arrays: Arrays) -> tuple[Vector, Vector]:
    """Bounds that every feasible point keeps. They may be loose or infinite, never too tight."""
    width, rows, columns, values = arrays.width, arrays.rows, arrays.columns, arrays.values
    lower, upper = arrays.lower[:width].copy(), arrays.upper[:width].copy()
    positive = values > 0
    for _ in range(_PASSES):
        before = np.concatenate([lower, upper])
        least = values * np.where(positive, lower[columns], upper[columns])
        most = values * np.where(positive, upper[columns], lower[columns])
        # What each entry may add at most, and at least, given the others in its row.
        with np.errstate(all="ignore"):
            room = (arrays.upper[width + rows] - _others(arrays, least, -1)) / values
            need = (arrays.lower[width + rows] - _others(arrays, most, 1)) / values
        np.fmin.at(upper, columns, np.where(positive, room, need))
        np.fmax.at(lower, columns, np.where(positive, need, room))
        if np.any(lower > upper + 1e-6 * (1 + np.abs(upper))):
            return before[:width], before[width:]  # No plan exists, and the bounds would run away.
        if np.allclose(before, np.concatenate([lower, upper]), rtol=1e-3, atol=0):
            break
    return lower, upper


def _others(arrays: Arrays, parts: Vector, outward: int) -> Vector:
    """For each entry, the sum of the rest of its row, with rounding pushed outward."""
    endless = np.isinf(parts)
    finite = np.where(endless, 0.0, parts)

    def by_row(weights: Vector) -> Vector:
        return np.bincount(arrays.rows, weights, arrays.height)[arrays.rows].astype(np.float64)

    rest = by_row(finite) - finite + outward * 1e-14 * by_row(np.abs(finite))
    return np.where(by_row(endless.astype(np.float64)) > endless, outward * np.inf, rest)
