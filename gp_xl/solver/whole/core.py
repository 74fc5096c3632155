"""A step's programme as the heuristics see it: in the solver's units, and without the rows that only keep score.

A goal's measure is defined by a row with an entry for nearly every column, which makes each pivot ten times slower.
Where such a row binds nothing, it is folded into the costs.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from gp_xl.solver.engines.engine import Engine, Objective
from gp_xl.solver.engines.highs_model import HighsModel, Option
from gp_xl.solver.lp.arrays import Bounds, Entries, entries_of
from gp_xl.solver.lp.linear import Indices, Linear, Mask, Vector

if TYPE_CHECKING:
    from scipy.sparse import csr_array

#: By how much, in the solver's units, a plan may break a bound.
_TOLERANCE = 2e-6
_LONG_ROW = 500


class _Fold(NamedTuple):
    """Equations that have been taken out. Each gives one column: pivot * column + the rest = side"""

    columns: Indices
    pivots: Vector
    matrix: csr_array
    sides: Vector


@dataclass(frozen=True)
class Core:
    """Minimise costs . x + offset. Its columns are the engine's, so its whole numbers are the plan's."""

    matrix: csr_array
    columns: Bounds
    rows: Bounds
    costs: Vector
    offset: float
    whole: Mask
    #: For each column, the amount that is seen as 1; and the same for the objective.
    unit: Vector
    cost_unit: float
    folds: Sequence[_Fold] = ()

    @property
    def has_long_rows(self) -> bool:
        """Whether a row such as a goal's is left, with which the simplex is slow."""
        return bool(np.diff(self.matrix.indptr).max(initial=0) > _LONG_ROW)

    def value(self, columns: Vector) -> float:
        """The objective, in the model's units."""
        return (float((self.costs * columns).sum()) + self.offset) * self.cost_unit

    def admits(self, columns: Vector) -> bool:
        """Whether these keep every bound and row."""
        return all(
            bool(np.all((values >= bounds.lower - _TOLERANCE) & (values <= bounds.upper + _TOLERANCE)))
            for values, bounds in ((columns, self.columns), (self.matrix @ columns, self.rows))
        )

    def seen(self, point: Vector) -> Vector:
        """The columns of one of the engine's points."""
        return np.clip(point[: len(self.unit)] / self.unit, *self.columns)

    def restored(self, columns: Vector) -> Vector:
        """The engine's columns, with those that were folded away worked out again."""
        columns = columns.copy()
        for fold in reversed(self.folds):
            columns[fold.columns] = (fold.sides - fold.matrix @ columns) / fold.pivots
        return columns * self.unit

    def scaled(self, cuts: Sequence[Linear]) -> tuple[csr_array, Bounds]:
        """Rows that are each at most 0, sized by their continuous entries."""
        from scipy import sparse

        numbers, columns, values = entries_of([cut.terms for cut in cuts])
        values = values * self.unit[columns]
        sizes = np.zeros(len(cuts))
        np.maximum.at(sizes, numbers, np.where(self.whole[columns], 0.0, np.abs(values)))
        sizes = np.exp2(np.round(np.log2(np.where(sizes > 0, sizes, 1.0))))
        matrix = sparse.csr_array((values / sizes[numbers], (numbers, columns)), shape=(len(cuts), len(self.unit)))
        return matrix, Bounds(np.full(len(cuts), -np.inf), -np.array([cut.constant for cut in cuts]) / sizes)

    def with_cuts(self, cuts: Sequence[Linear]) -> Core:
        """With these rows after its own."""
        from scipy import sparse

        if not cuts:
            return self
        matrix, bounds = self.scaled(cuts)
        rows = Bounds(np.append(self.rows.lower, bounds.lower), np.append(self.rows.upper, bounds.upper))
        return replace(self, matrix=sparse.vstack([self.matrix, matrix], format="csr"), rows=rows)

    def part(self, free: Indices, like: Vector) -> Core:
        """The programme of just these columns, with the others as `like` has them."""
        rest = like.copy()
        rest[free] = 0.0
        matrix = self.matrix[:, free]
        touched = np.flatnonzero(np.diff(matrix.indptr))
        taken = (self.matrix @ rest)[touched]
        return Core(
            matrix[touched],
            Bounds(self.columns.lower[free], self.columns.upper[free]),
            Bounds(self.rows.lower[touched] - taken, self.rows.upper[touched] - taken),
            self.costs[free],
            self.offset + float((self.costs * rest).sum()),
            self.whole[free],
            self.unit[free],
            self.cost_unit,
        )

    def load(self, **options: Option) -> HighsModel:
        """In a solver of its own, with every column continuous."""
        model = HighsModel(small_matrix_value=1e-12, large_matrix_value=np.inf, **options)
        model.add_columns(self.columns)
        model.add_rows(self.rows, entries_in(self.matrix))
        model.set_costs(self.costs)
        return model


def entries_in(matrix: csr_array) -> Entries:
    """Those of a sparse matrix."""
    rows = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
    return Entries(rows, matrix.indices.astype(np.intp), matrix.data)


def core_of(engine: Engine, objective: Objective) -> Core:
    """The engine's programme within its present bounds."""
    from scipy import sparse

    arrays, width = engine.arrays, engine.arrays.width
    lower = engine.bounds.lower / engine.unit
    upper = engine.bounds.upper / engine.unit
    entries = (engine.scaled_entries(arrays), (arrays.rows, arrays.columns))
    matrix = sparse.csr_array(entries, shape=(arrays.height, width))
    costs = engine.costs(objective) * engine.unit[:width]
    kept = np.isfinite(lower[width:]) | np.isfinite(upper[width:])
    is_equation = lower[width:] == upper[width:]
    is_free = np.isinf(lower[:width]) & np.isinf(upper[:width]) & ~arrays.whole
    offset = 0.0
    folds = []
    while True:
        # A free column that stands in one equation alone is just what that equation leaves.
        live = kept[arrays.rows]
        is_alone = is_free & (np.bincount(arrays.columns[live], minlength=width) == 1)
        found = np.flatnonzero(live & is_alone[arrays.columns] & is_equation[arrays.rows])
        if not len(found):
            break
        rows, first = np.unique(arrays.rows[found], return_index=True)
        columns = arrays.columns[found[first]]
        fold = _Fold(columns, entries[0][found[first]], matrix[rows], lower[width + rows])
        folds.append(fold)
        prices = costs[columns] / fold.pivots
        costs -= fold.matrix.T @ prices
        offset += float((prices * fold.sides).sum())
        costs[columns] = lower[columns] = upper[columns] = 0.0
        kept[rows] = is_free[columns] = False
    sizes = np.abs(costs[costs != 0])
    cost_unit = float(np.exp2(np.round(np.log2(max(np.median(sizes), sizes.max() / 1e6))))) if len(sizes) else 1.0
    return Core(
        matrix[np.flatnonzero(kept)],
        Bounds(lower[:width], upper[:width]),
        Bounds(lower[width:][kept], upper[width:][kept]),
        costs / cost_unit,
        offset / cost_unit,
        arrays.whole,
        engine.unit[:width],
        cost_unit,
        folds,
    )
