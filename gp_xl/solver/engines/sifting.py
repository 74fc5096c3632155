"""Solve a very wide LP on a part of its columns. This is known as sifting.

A customer with ten lanes is nearly always served by its cheapest one or two. So the LP is solved with the cheapest
alone, its prices show which other lanes would pay, and those join it, until none would. No column then has a reduced
cost of the wrong sign, which proves the corner optimal for the whole programme.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from highspy import HighsBasis, HighsBasisStatus, HighsModelStatus

from gp_xl.solver.engines.highs_model import DUAL, NO_PRICE, PRIMAL, HighsModel
from gp_xl.solver.lp.arrays import Arrays, Bounds, Entries
from gp_xl.solver.lp.linear import Indices, Mask, Vector

#: With fewer columns than this to leave out, or than this share of all, the whole programme is as quick.
_MANY = 20_000
_MOST = 0.5
#: After more changes than this for each row, presolve and a fresh start beat going on from the last corner.
_FEW_CHANGES = 0.01
#: So many of those fresh starts narrow the LP first. It only grows after that, so the work comes to an end.
_NARROWINGS = 2
#: The share of the unused alternatives, the least promising ones, that a narrowing sends back to wait.
_SENT_BACK = 0.6


class Corner(NamedTuple):
    """An optimum in the solver's units. The first two run over the columns and then the rows."""

    point: Vector
    prices: Vector
    basis: HighsBasis


class Choices:
    """The columns that are alternatives to one another, such as the lanes to one customer in one period."""

    def __init__(self, arrays: Arrays) -> None:
        #: For each column, the number of its set of alternatives, or -1; and its place in the set, the cheapest first.
        self.sets = np.full(arrays.width, -1, np.int32)
        self.ranks = np.zeros(arrays.width, np.int32)
        count = 0
        for alternatives in arrays.alternatives:
            columns = np.array(alternatives)
            ways, periods = columns.shape
            self.sets[columns] = count + np.arange(periods)
            self.ranks[columns] = np.arange(ways)[:, np.newaxis]
            count += periods

    @staticmethod
    def are_many(arrays: Arrays) -> bool:
        """Whether sifting is worth its while."""
        spare = sum((len(ways) - 1) * len(ways[0]) for ways in arrays.alternatives)
        return spare >= max(_MANY, _MOST * arrays.width)

    def best_of_each_set(self, among: Mask, merit: Vector) -> Indices:
        """Of these columns, the one in each set whose figure is lowest."""
        columns = np.flatnonzero(among)
        columns = columns[np.lexsort((merit[columns], self.sets[columns]))]
        return np.compress(np.diff(self.sets[columns], prepend=-2) != 0, columns)


class Sifting:
    """One solve. The entries, bounds and costs are in the solver's units."""

    def __init__(self, entries: Entries, bounds: Bounds, costs: Vector, choices: Choices) -> None:
        from scipy import sparse

        self._width = width = len(costs)
        self._height = len(bounds.lower) - width
        starts = np.searchsorted(entries.rows, np.arange(self._height + 1)).astype(np.int32)
        by_row = sparse.csr_array((entries.values, entries.columns.astype(np.int32), starts), (self._height, width))
        self._matrix = by_row.tocsc()
        self._columns = Bounds(bounds.lower[:width], bounds.upper[:width])
        self._rows = Bounds(bounds.lower[width:], bounds.upper[width:])
        self._costs = costs
        self._choices = choices
        self._is_optional: Mask = (choices.sets >= 0) & (self._columns.lower == 0)
        #: The columns that may yet join. Those that are left out rest at 0.
        self._waiting: Mask = self._is_optional & (self._columns.upper > 0)
        #: Those that have joined, in the order in which the working model has them.
        self._working: Indices = np.flatnonzero(~self._is_optional)
        #: Those that are kept at their upper bound for as long as that pays, such as sales in full.
        self._held: Mask = np.zeros(width, np.bool_)

    def corner(self, run: Callable[[HighsModel], HighsModelStatus], in_use: Mask | None) -> Corner | None:
        """None if a run ends with no optimum, and more columns cannot help.

        `in_use` are the columns of a plan that should keep the bounds, so that there is one from the start.
        """
        if in_use is not None:
            self._join(np.flatnonzero(self._waiting & in_use))
        model = self._first_with_a_plan(run)
        narrowings = 0
        while model is not None:
            solution = model.highs.getSolution()
            columns = np.zeros(self._width)
            columns[self._working] = solution.col_value
            row_prices = np.array(solution.row_dual)
            reduced_costs = self._costs - self._matrix.T @ row_prices
            joining = self._choices.best_of_each_set(self._waiting & (reduced_costs < -NO_PRICE), reduced_costs)
            freed = self._held & (reduced_costs > NO_PRICE)
            if not (len(joining) or freed.any()):
                reduced_costs[self._working] = solution.col_dual
                point = np.concatenate([columns, solution.row_value])
                return Corner(point, np.concatenate([reduced_costs, row_prices]), self._whole_basis(model))
            self._held &= ~freed
            if len(joining) + freed.sum() <= _FEW_CHANGES * self._height:
                self._go_on(model, joining, freed)
            else:
                if narrowings < _NARROWINGS:
                    self._narrow(columns, reduced_costs)
                    narrowings += 1
                self._join(joining)
                model = self._afresh()
            if run(model) != HighsModelStatus.kOptimal:
                return None
        return None

    def _first_with_a_plan(self, run: Callable[[HighsModel], HighsModelStatus]) -> HighsModel | None:
        """Solved with the cheapest of each set; or if that leaves no plan, with two more, then four more, and so on."""
        more = 1
        while True:
            for _ in range(more):
                self._join(self._choices.best_of_each_set(self._waiting, self._choices.ranks.astype(np.float64)))
            model = self._afresh()
            status = run(model)
            if status != HighsModelStatus.kInfeasible or not self._waiting.any():
                return model if status == HighsModelStatus.kOptimal else None
            more *= 2

    def _join(self, columns: Indices) -> None:
        """Take some of the waiting columns into the working set."""
        self._waiting[columns] = False
        self._working = np.concatenate([self._working, columns])

    def _narrow(self, columns: Vector, reduced_costs: Vector) -> None:
        """Settle for now what this plan makes plain. Presolve then takes out each customer who has no real choice."""
        self._held = (columns >= self._columns.upper) & (reduced_costs < -NO_PRICE)
        costs = reduced_costs[self._working]
        leaving = self._is_optional[self._working] & (columns[self._working] == 0) & (costs > NO_PRICE)
        if leaving.any():
            leaving &= costs >= np.quantile(costs[leaving], 1 - _SENT_BACK)
            self._waiting[self._working[leaving]] = True
            self._working = self._working[~leaving]

    def _afresh(self) -> HighsModel:
        """A model of all the rows and the working columns."""
        model = HighsModel.for_planning(solver="simplex", simplex_strategy=DUAL)
        none = np.zeros(0, np.intp)
        model.add_rows(self._rows, Entries(none, none, np.zeros(0)))
        self._add(model, self._working)
        return model

    def _go_on(self, model: HighsModel, joining: Indices, freed: Mask) -> None:
        """Change a model so that it can start from its last corner."""
        places = np.flatnonzero(freed[self._working])
        model.set_column_bounds(places, self._bounds_of(self._working[places]))
        self._join(joining)
        self._add(model, joining)
        model.set(simplex_strategy=PRIMAL)

    def _bounds_of(self, columns: Indices) -> Bounds:
        """As the working model has them."""
        upper = self._columns.upper[columns]
        return Bounds(np.where(self._held[columns], upper, self._columns.lower[columns]), upper)

    def _add(self, model: HighsModel, columns: Indices) -> None:
        """After those that it has."""
        part = self._matrix[:, columns]
        model.add_columns_to_rows(
            self._bounds_of(columns), self._costs[columns], part.indptr[:-1], part.indices, part.data
        )

    def _whole_basis(self, model: HighsModel) -> HighsBasis:
        """The working model's, with every other column at the bound where it rests."""
        basis = model.highs.getBasis()
        statuses = [HighsBasisStatus.kLower] * self._width
        for column, status in zip(self._working.tolist(), basis.col_status, strict=True):
            statuses[column] = status
        for column in np.flatnonzero(self._held).tolist():
            if statuses[column] != HighsBasisStatus.kBasic:
                statuses[column] = HighsBasisStatus.kUpper
        basis.col_status = statuses
        return basis
