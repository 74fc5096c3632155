"""Units for the solver, so that its fixed tolerances mean the same in grams as in millions of tonnes.

Each column and row gets a size such that the entries and bounds are as near 1 as they can be, in the least-squares
sense of their logarithms (Curtis and Reid's rule, with the bounds included). Sizes are powers of two, which lose
no digits.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from gp_xl.solver.lp.arrays import Arrays
from gp_xl.solver.lp.linear import Indices, Mask, Vector

#: What the solver sees of a typical amount. Its tolerances are absolute, so this buys three more digits.
TYPICAL = 1024.0
#: Bounds pull more gently than entries: many are just a large number that stands for "no limit".
_BOUND_WEIGHT = 0.05
#: What has no bound is pulled towards 1, just enough for the fit to have one answer.
_NO_BOUND_WEIGHT = 1e-6
#: A bound this many powers of two above its fitted size stands for "no limit", and is fitted again nearer in.
_OUTLYING = 16
#: A bound below this, and so many powers of two below its fitted size, says nothing of that size.
_SPECK = 1e-5
_SPECK_POWERS = 16
#: No other bound is seen as more than this many powers of two below a typical amount.
_SMALLEST = 6
#: Sizes are rounded to powers of two, so the fit may stop early: at this mean square residual, or these steps.
_RESIDUAL = 1e-7
_STEPS = 200
_MANY_ENTRIES = 100_000


def units(arrays: Arrays) -> Vector:
    """For each column and then each row, the amount that the solver sees as 1."""
    width = arrays.width
    free = np.isinf(arrays.lower) & np.isinf(arrays.upper)
    sides = np.abs(np.stack(arrays.bounds))
    bound = np.where(np.isfinite(sides), sides, 0.0).max(axis=0)
    counted = ~free[width:][arrays.rows]
    anchored = _telling(arrays, counted, bound)
    anchors = _logarithms(bound, anchored)
    fit = _Fit(arrays, counted, anchored)
    sizes = fit.sizes(anchors)
    outlying = anchored & (anchors > sizes + _OUTLYING)
    if outlying.any():
        sizes = fit.sizes(np.where(outlying, sizes + _OUTLYING / 2, anchors))
    unit = np.exp2(np.round(sizes)) / TYPICAL
    unit[:width][arrays.whole] = 1.0
    unit[width:] = _row_units(arrays, unit, free[width:])
    return unit


def _logarithms(bound: Vector, wanted: Mask) -> Vector:
    """Those of some bounds, and 0 for the rest."""
    return np.log2(bound, where=wanted, out=np.zeros(len(bound)))


def _telling(arrays: Arrays, counted: Mask, bound: Vector) -> Mask:
    """The bounds that tell of a size. To keep one speck in view, every other amount would be blown up past accuracy."""
    given, plain = bound > 0, bound >= _SPECK
    if not plain.any() or np.array_equal(given, plain):
        return given
    sizes = _Fit(arrays, counted, plain).sizes(_logarithms(bound, plain))
    return plain | (given & (_logarithms(bound, given) > sizes - _SPECK_POWERS))


class _Fit:
    """The normal equations, in logarithms, of: size(row) - size(column) = entry, and size = bound."""

    def __init__(self, arrays: Arrays, counted: Mask, anchored: Mask) -> None:
        width, height = arrays.width, arrays.height
        rows, columns, values = arrays.rows, arrays.columns, arrays.values
        if not counted.all():
            rows, columns, values = rows[counted], columns[counted], values[counted]
        entries = np.log2(np.abs(values))
        self._anchored = anchored
        self._weights = np.where(anchored, _BOUND_WEIGHT, _NO_BOUND_WEIGHT)
        self._pull = np.concatenate([-np.bincount(columns, entries, width), np.bincount(rows, entries, height)])
        counts = np.concatenate([np.bincount(columns, minlength=width), np.bincount(rows, minlength=height)])
        # The equations are divided through by the roots of their diagonal, which is Jacobi's preconditioner.
        self._roots = np.sqrt(counts + self._weights)
        self._neighbours = _sum_of_neighbours(rows, columns, width, height)

    def _times(self, vector: Vector) -> Vector:
        """The equations' matrix times a vector."""
        links: Vector = self._neighbours(vector / self._roots) / self._roots
        return vector - links

    def sizes(self, anchors: Vector) -> Vector:
        """Given the bounds' logarithms."""
        right = (self._pull + self._weights * anchors) / self._roots
        sizes: Vector = _conjugate_gradients(self._times, right) / self._roots
        # Err towards seeing amounts large: a small bound must stay well clear of the tolerances.
        lowest = float((anchors - sizes)[self._anchored].min(initial=0.0))
        return sizes + min(0.0, lowest + _SMALLEST)


def _sum_of_neighbours(rows: Indices, columns: Indices, width: int, height: int) -> Callable[[Vector], Vector]:
    """For each column, the sum of a vector over its rows; and for each row, over its columns.

    SciPy is quicker at it, but takes longer to load than a small plan to solve.
    """
    if len(rows) < _MANY_ENTRIES:
        return lambda vector: np.concatenate(
            [np.bincount(columns, vector[width + rows], width), np.bincount(rows, vector[columns], height)],
            dtype=np.float64,
        )
    from scipy import sparse

    starts = np.searchsorted(rows, np.arange(height + 1))
    pattern = sparse.csr_array((np.ones(len(rows)), columns, starts), (height, width))
    return lambda vector: np.concatenate([pattern.T @ vector[width:], pattern @ vector[:width]])


def _conjugate_gradients(times: Callable[[Vector], Vector], right: Vector) -> Vector:
    """Solve matrix . x = right. It takes no product from BLAS, whose threads stall for long on a busy PC."""
    solution = np.zeros(len(right))
    residual = direction = right
    square = (residual * residual).sum()
    for _ in range(_STEPS):
        if square <= _RESIDUAL * len(right):
            break
        image = times(direction)
        step = square / (direction * image).sum()
        solution += step * direction
        residual = residual - step * image
        before, square = square, (residual * residual).sum()
        direction = residual + square / before * direction
    return solution


def _row_units(arrays: Arrays, unit: Vector, free: Mask) -> Vector:
    """Size the free rows by their entries, and keep one whole unit visible in every row that counts them."""
    largest = _largest_entries(arrays, unit, free[arrays.rows])
    largest_whole = _largest_entries(arrays, unit, arrays.whole[arrays.columns])
    row_unit = np.where(free & (largest > 0), largest / 32, unit[arrays.width :])
    row_unit = np.where(largest_whole > 0, np.minimum(row_unit, largest_whole * TYPICAL), row_unit)
    return np.exp2(np.round(np.log2(row_unit)))


def _largest_entries(arrays: Arrays, unit: Vector, among: Mask) -> Vector:
    """For each row, the largest of some entries, with the columns in their units."""
    largest = np.zeros(arrays.height)
    np.maximum.at(largest, arrays.rows[among], np.abs(arrays.values[among]) * unit[arrays.columns[among]])
    return largest
