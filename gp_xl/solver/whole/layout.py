"""Which columns belong together: a strand is one thing, such as an item's stock, through all the periods."""

from __future__ import annotations

import random

import numpy as np

from gp_xl.model.flows.keys import FlowKind
from gp_xl.solver.lp.arrays import Arrays
from gp_xl.solver.lp.linear import Indices, Mask, Vector
from gp_xl.solver.whole.core import Core, entries_in

#: A row with more strands than this, such as a goal's, says nothing of which belong together.
_CROWD = 300
#: A small search has so many columns for each whole number, unless the programme has only a few in all.
_COLUMNS_EACH = 40
_FEW_COLUMNS = 3_000
#: And they lie within so many periods of its whole numbers.
_MARGIN = 2
#: The share of the picks that start from a setup with a price, where there are other choices too.
_FROM_SETUPS = 0.7
_AMOUNTS = (FlowKind.MAKE, FlowKind.BUY)


class Layout:
    """Strands are near each other if they share a row, and the nearer the fewer others are in it."""

    def __init__(self, arrays: Arrays, core: Core) -> None:
        from scipy import sparse

        numbers: dict[tuple[str, str], int] = {}
        #: For each column.
        self.strands: Indices = np.array([numbers.setdefault(name[:2], len(numbers)) for name in arrays.names])
        self.periods: Indices = np.array([period or 0 for period in arrays.names.periods])
        self.horizon = int(self.periods.max()) + 1
        #: The whole columns that are still to be decided, and those of them that are setups at a price.
        self.choices: Mask = core.whole & (core.columns.lower < core.columns.upper)
        self.dear: Mask = np.zeros(arrays.width, np.bool_)
        self._flags = np.array([setup.column for setup in arrays.setups if setup.is_dear], np.intp)
        self._amounts = np.array([setup.amount for setup in arrays.setups if setup.is_dear], np.intp)
        self.dear[self._flags] = True
        self.dear &= self.choices
        #: And those that count single units, where one more or less makes little difference.
        self.units: Mask = self.choices & np.array([name[0] in _AMOUNTS for name in arrays.names])
        #: And the counts of all the batches that are made over the horizon.
        is_count = [name[0] == "batches" and name[1].startswith(FlowKind.MAKE) for name in arrays.names]
        self.last_counts: Mask = self.choices & np.array(is_count) & (self.periods == self.horizon - 1)

        entries = entries_in(core.matrix)
        shape = (core.matrix.shape[0], len(numbers))
        members = sparse.csr_array((np.ones(len(entries.rows)), (entries.rows, self.strands[entries.columns])), shape)
        # A rule has the same strands in every period, and one row of each is enough.
        rules = {tuple(row) for row in np.split(members.indices, members.indptr[1:-1]) if 1 < len(row) <= _CROWD}
        ordered = sorted(rules)
        self._sizes = np.array([len(rule) for rule in ordered], np.intp)
        self._count = len(numbers)
        self._rules = np.repeat(np.arange(len(ordered)), self._sizes)
        self._members = np.array([strand for rule in ordered for strand in rule], np.intp)
        #: The columns of no period, and those that only crowded rows tie to any other.
        self.common: Mask = np.array([period is None for period in arrays.names.periods])
        self.common |= ~np.isin(self.strands, self._members)
        self.common &= ~core.whole

    def idle_setups(self, columns: Vector) -> Indices:
        """Those that a plan pays for and makes nothing with."""
        return self._flags[(columns[self._flags] > 0.5) & (columns[self._amounts] < 1e-7) & self.dear[self._flags]]

    def pick(self, size: int, chance: random.Random) -> Indices:
        """About so many related choices over a span of periods. With setups come as many of the others near them."""
        from_setups = self.dear.any() and (chance.random() < _FROM_SETUPS or self.dear.sum() == self.choices.sum())
        leading = self.dear if from_setups else self.choices & ~self.dear
        seed = int(chance.choice(np.flatnonzero(leading)))
        cells = size * self.horizon / leading.sum()
        shortest = min(self.horizon, max(3, round(cells)))
        length = chance.randint(shortest, max(shortest, min(self.horizon, size // 3)))
        first = min(max(self.periods[seed] - chance.randrange(length), 0), self.horizon - length)
        within = (self.periods >= first) & (self.periods < first + length)
        # Each rule's length is drawn afresh, so that no two picks are alike.
        draws = np.random.default_rng(chance.getrandbits(32))
        lengths = (self._sizes ** chance.random() * draws.exponential(size=len(self._sizes)))[self._rules]
        lengths *= draws.uniform(0.5, 1.5, len(lengths))
        picked = _nearest(leading & within, self._distances(np.array([seed]), lengths + 1e-9), size)
        following = self.choices & ~leading & within
        if from_setups and following.any():
            return np.union1d(picked, _nearest(following, self.distances_from(picked), size))
        return picked

    def around(self, columns: Indices, allowed: Mask, size: int) -> Indices:
        """The `allowed` columns that are to move with these, in a search of so many whole numbers."""
        if len(allowed) <= _FEW_COLUMNS:
            return np.flatnonzero(allowed)
        periods = self.periods[columns]
        within = (self.periods >= periods.min() - _MARGIN) & (self.periods <= periods.max() + _MARGIN)
        near = _nearest(allowed & within, self.distances_from(columns), _COLUMNS_EACH * size)
        return np.union1d(near, np.flatnonzero(self.common))

    def distances_from(self, columns: Indices) -> Vector:
        """How far each column's strand is from the nearest of these columns'."""
        return self._distances(columns, np.log2(self._sizes)[self._rules])

    def _distances(self, columns: Indices, lengths: Vector) -> Vector:
        """The same, given the length between each rule and each of its strands."""
        from scipy import sparse
        from scipy.sparse.csgraph import dijkstra

        nodes = self._count + len(self._sizes)
        graph = sparse.csr_array((lengths, (self._members, self._count + self._rules)), (nodes, nodes))
        found: Vector = dijkstra(graph, directed=False, indices=np.unique(self.strands[columns]), min_only=True)
        return found[self.strands]


def _nearest(among: Mask, distances: Vector, count: int) -> Indices:
    """So many columns, in their own order."""
    columns = np.flatnonzero(among)
    return np.sort(columns[np.argsort(distances[columns], kind="stable")[:count]])
