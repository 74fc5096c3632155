"""Solve a very wide LP on a part of its columns. This is known as sifting.

A customer with ten lanes is nearly always served by its cheapest one or two. So the LP is solved with the cheapest
alone, its prices show which other lanes would pay, and those join it, until none would. No column then has a reduced
cost of the wrong sign, which proves the corner optimal for the whole programme.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
from highspy import HighsBasisStatus

from gp_xl.solver.engines.highs_model import DUAL, NO_PRICE, PRIMAL, HighsModel, Option
from gp_xl.solver.lp.arrays import Arrays, Bounds, Entries
from gp_xl.solver.lp.linear import Indices, Mask, Vector
from gp_xl.solver.lp.outcome import Basis, PartBasis, Stop

#: With fewer columns than this to leave out, or than this share of all, the whole programme is as quick.
_MANY = 20_000
_MOST = 0.5
#: After more changes than this for each row, presolve and a fresh start beat going on from the last corner.
_FEW_CHANGES = 0.01
#: Presolve takes out the row of a set that has one column. If that leaves no more rows than this for each set, the dual
#: simplex beats the interior-point method. Orders that may be late leave more.
_FEW_OTHER_ROWS = 0.5
#: So many fresh starts narrow the LP first. It only grows after that, so the work comes to an end.
_NARROWINGS = 2
#: The share of the unused alternatives, the least promising ones, that a narrowing sends back to wait.
_SENT_BACK = 0.6


class Corner(NamedTuple):
    """An optimum in the solver's units. The first two run over the columns and then the rows."""

    point: Vector
    prices: Vector
    basis: Basis


class Choices:
    """The columns that are alternatives to one another, such as the lanes to one customer in one period."""

    def __init__(self, arrays: Arrays) -> None:
        #: For each column, the number of its set of alternatives, or -1; and its place in the set, the cheapest first.
        self.sets = np.full(arrays.width, -1, np.int32)
        self.ranks = np.zeros(arrays.width, np.int32)
        self.count = 0
        for alternatives in arrays.alternatives:
            columns = np.array(alternatives)
            ways, periods = columns.shape
            self.sets[columns] = self.count + np.arange(periods)
            self.ranks[columns] = np.arange(ways)[:, np.newaxis]
            self.count += periods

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

    def __init__(
        self, entries: Entries, bounds: Bounds, costs: Vector, choices: Choices, run: Callable[[HighsModel], Stop]
    ) -> None:
        from scipy import sparse

        self._width = width = len(costs)
        self._height = len(bounds.lower) - width
        starts = np.searchsorted(entries.rows, np.arange(self._height + 1))
        self._matrix = sparse.csr_array((entries.values, entries.columns, starts), (self._height, width))
        self._columns = Bounds(bounds.lower[:width], bounds.upper[:width])
        self._rows = Bounds(bounds.lower[width:], bounds.upper[width:])
        self._costs = costs
        self._choices = choices
        self._run = run
        self._is_optional: Mask = (choices.sets >= 0) & (self._columns.lower == 0)
        #: The columns that may yet join. Those that are left out rest at 0.
        self._waiting: Mask = self._is_optional & (self._columns.upper > 0)
        #: Those that have joined, in the order in which the working model has them.
        self._working: Indices = np.flatnonzero(~self._is_optional)
        #: Those that are kept at their upper bound for as long as that pays, such as sales in full.
        self._held: Mask = np.zeros(width, np.bool_)
        self.model = HighsModel()
        #: The last optimum among the working columns. It keeps every bound, so it is a plan.
        self.best_so_far: Vector | None = None

    def afresh(self, last: PartBasis | None) -> Corner | Stop:
        """An optimum, or why there is none. The columns of the `last` corner are likely to be of use again."""
        if last is None:
            self._join_next_cheapest(1)
        else:
            self._join(last.columns[self._waiting[last.columns]])
        is_simple = last is None and self._height - self._choices.count <= _FEW_OTHER_ROWS * self._choices.count
        self._load("simplex" if is_simple else "ipx")
        return self._sift(_NARROWINGS)

    def from_corner(self, start: PartBasis, options: Mapping[str, Option]) -> Corner | Stop:
        """The same by the simplex with these options, which may limit its pivots."""
        needed = np.setdiff1d(self._working, start.columns, assume_unique=True)
        self._working = start.columns
        self._waiting[start.columns] = False
        self._load()
        self.model.start_from(start.statuses)
        self._go_on(needed, self._held)
        self.model.set(**options)
        return self._sift(narrowings=0)

    def point(self) -> Vector:
        """Where the last run ended."""
        solution = self.model.highs.getSolution()
        point = np.concatenate([np.zeros(self._width), solution.row_value])
        point[self._working] = solution.col_value
        return point

    def _sift(self, narrowings: int) -> Corner | Stop:
        """Solve, and take in the columns that would pay, until none would."""
        stop = self._run_until_there_is_a_plan()
        if stop is not Stop.OPTIMAL:
            return stop
        while stop is Stop.OPTIMAL:
            self.best_so_far = point = self.point()
            solution = self.model.highs.getSolution()
            row_prices = np.array(solution.row_dual)
            reduced_costs = self._costs - self._matrix.T @ row_prices
            joining = self._choices.best_of_each_set(self._waiting & (reduced_costs < -NO_PRICE), reduced_costs)
            freed = self._held & (reduced_costs > NO_PRICE)
            if not (len(joining) or freed.any()):
                reduced_costs[self._working] = solution.col_dual
                return Corner(point, np.concatenate([reduced_costs, row_prices]), self._basis(reduced_costs))
            self._held &= ~freed
            if len(joining) + freed.sum() <= _FEW_CHANGES * self._height:
                self._go_on(joining, freed)
            else:
                if narrowings:
                    self._narrow(point[: self._width], reduced_costs)
                    narrowings -= 1
                self._join(joining)
                self._load()
            stop = self._run(self.model)
        # There was a plan, and more columns cannot take it away.
        return Stop.TROUBLE if stop is Stop.INFEASIBLE else stop

    def _run_until_there_is_a_plan(self) -> Stop:
        """If the working columns leave none, with one more of each set, then two more, then four, and so on."""
        more = 1
        while (stop := self._run(self.model)) is Stop.INFEASIBLE and self._waiting.any():
            self._join_next_cheapest(more)
            self._load()
            more *= 2
        return stop

    def _join_next_cheapest(self, count: int) -> None:
        """So many more of each set."""
        for _ in range(count):
            self._join(self._choices.best_of_each_set(self._waiting, self._choices.ranks.astype(np.float64)))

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

    def _load(self, solver: str = "ipx") -> None:
        """Make a new model of all the rows and the working columns."""
        self.model = HighsModel.for_planning(solver=solver, simplex_strategy=DUAL)
        none = np.zeros(0, np.intp)
        self.model.add_rows(self._rows, Entries(none, none, np.zeros(0)))
        self._add(self._working)

    def _go_on(self, joining: Indices, freed: Mask) -> None:
        """Change the model so that it can start from its last corner."""
        places = np.flatnonzero(freed[self._working])
        self.model.set_column_bounds(places, self._bounds_of(self._working[places]))
        self._join(joining)
        self._add(joining)
        self.model.set(solver="simplex", simplex_strategy=PRIMAL)

    def _bounds_of(self, columns: Indices) -> Bounds:
        """As the working model has them."""
        upper = self._columns.upper[columns]
        return Bounds(np.where(self._held[columns], upper, self._columns.lower[columns]), upper)

    def _add(self, columns: Indices) -> None:
        """After those that the model has."""
        if len(columns):
            part = self._matrix[:, columns].tocsc()
            entries = (part.indptr[:-1], part.indices, part.data)
            self.model.add_columns_to_rows(self._bounds_of(columns), self._costs[columns], *entries)

    def _basis(self, reduced_costs: Vector) -> PartBasis:
        """HiGHS takes a fixed column that has no price to be at its lower bound. One that is held is at its upper."""
        basis = self.model.highs.getBasis()
        unpriced = np.flatnonzero((self._held & (reduced_costs >= 0))[self._working])
        if len(unpriced):
            statuses = basis.col_status
            for place in unpriced.tolist():
                if statuses[place] == HighsBasisStatus.kLower:
                    statuses[place] = HighsBasisStatus.kUpper
            basis.col_status = statuses
        return PartBasis(self._working, basis)
