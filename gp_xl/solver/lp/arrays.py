"""A finished programme, as arrays."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from gp_xl.solver.lp.linear import Indices, Linear, Mask, Terms, Vector
from gp_xl.solver.lp.packed import Entries as Entries
from gp_xl.solver.lp.packed import Names


class Bounds(NamedTuple):
    """Over the columns and then the rows."""

    lower: Vector
    upper: Vector

    def copy(self) -> Bounds:
        """Bounds that can be changed without changing these."""
        return Bounds(self.lower.copy(), self.upper.copy())


class SetupFlag(NamedTuple):
    """A setup's binary, for the heuristics."""

    column: int
    #: The column that it switches.
    amount: int
    #: Whether it costs money or time. One that does not only sets a least amount.
    is_dear: bool


class Lot(NamedTuple):
    """A flow's amount in one period, which is a column times a size, and the binary that lets it be above zero."""

    flag: int
    column: int
    size: float = 1.0


class Echelon(NamedTuple):
    """All that arrives at a stock point in periods k..l <= needs[k..l] + ahead[l] - ahead[k-1] + owed[k-1]

    Neither `ahead` nor `owed` is ever below zero, and before the first period both are zero.
    """

    #: The most that demand calls for in each period, net of the stock that is there or must be kept.
    needs: list[float]
    #: What has arrived before it is needed, here or in what it goes into; and what late orders still call for.
    ahead: list[Linear]
    owed: list[Linear]


class LotSeries(NamedTuple):
    """A flow that has setups and goes into stock, for the cuts. Each sequence is by the period of arrival."""

    lots: Sequence[Lot | None]
    echelon: Echelon
    #: lot[t] + ahead[t-1] - ahead[t], in other columns; None where that is not known.
    drawn: Sequence[Linear | None]


#: Flows of which a plan needs few, such as the lanes to one customer: the columns of each, the cheapest flow first.
Alternatives = Sequence[Sequence[int]]


def entries_of(rows: Sequence[Terms]) -> Entries:
    """The entries of some rows, but for zeros."""
    lengths = np.fromiter(map(len, rows), np.intp, len(rows))
    numbers = np.repeat(np.arange(len(rows)), lengths)
    columns = np.fromiter(chain.from_iterable(rows), np.intp)
    values = np.fromiter(chain.from_iterable(map(dict.values, rows)), np.float64)
    kept = values != 0
    return Entries(numbers[kept], columns[kept], values[kept])


@dataclass(frozen=True)
class Arrays:
    """`lower` and `upper` run over the columns and then the rows, as does a point. An index into them is a place."""

    lower: Vector
    upper: Vector
    whole: Mask
    rows: Indices
    columns: Indices
    values: Vector
    #: Whether HiGHS's presolve has been seen to cut off the best plan of programmes of this kind.
    delicate: bool = False
    setups: Sequence[SetupFlag] = ()
    lots: Sequence[LotSeries] = ()
    #: What each column stands for. The heuristics tell from it which belong together.
    names: Names = field(default_factory=Names)
    alternatives: Sequence[Alternatives] = ()

    @property
    def width(self) -> int:
        """The number of columns."""
        return len(self.whole)

    @property
    def height(self) -> int:
        """The number of rows."""
        return len(self.lower) - len(self.whole)

    @property
    def bounds(self) -> Bounds:
        """The programme's own, which must not be changed."""
        return Bounds(self.lower, self.upper)

    def point_at(self, columns: Vector) -> Vector:
        """These values of the columns, and then the rows' values that follow from them."""
        rows = np.bincount(self.rows, self.values * columns[self.columns], self.height)
        return np.concatenate([columns, rows], dtype=np.float64)

    def row_starts(self) -> Indices:
        """Where each row's entries begin, and last where they all end."""
        return np.searchsorted(self.rows, np.arange(self.height + 1))

    def with_rows(self, rows: Sequence[Linear]) -> Arrays:
        """With these rows after its own, each at most 0."""
        more = entries_of([row.terms for row in rows])
        return replace(
            self,
            lower=np.concatenate([self.lower, np.full(len(rows), -np.inf)]),
            upper=np.concatenate([self.upper, [-row.constant for row in rows]]),
            rows=np.concatenate([self.rows, more.rows + self.height]),
            columns=np.concatenate([self.columns, more.columns]),
            values=np.concatenate([self.values, more.values]),
        )

    def same_shape(self, other: Arrays) -> bool:
        """Whether the two differ at most in their numbers."""
        return (
            len(self.lower) == len(other.lower)
            and np.array_equal(self.whole, other.whole)
            and np.array_equal(self.rows, other.rows)
            and np.array_equal(self.columns, other.columns)
        )
