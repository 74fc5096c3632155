"""A linear programme while it is being built: numbered columns and rows, their names, and the cells behind them."""

from __future__ import annotations

import math
from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from gp_xl.model.basics.address import Cell
from gp_xl.solver.lp.arrays import Alternatives, Arrays, LotSeries, SetupFlag
from gp_xl.solver.lp.linear import Linear, Terms
from gp_xl.solver.lp.packed import Name as Name
from gp_xl.solver.lp.packed import Names, Rows

INF = math.inf
#: A derived bound times this is clear of the solver's tolerance. Else a plan could rest a hair beyond the real one.
CLEAR = 1 + 5e-7


class Side(IntEnum):
    """Which bound a cell sets. Its number is the direction in which that bound is eased."""

    LOWER = -1
    BOTH = 0
    UPPER = 1

    @property
    def directions(self) -> list[int]:
        """The ways in which the cell can be eased."""
        return [-1, 1] if self is Side.BOTH else [int(self)]


class Position(NamedTuple):
    """A row or a column."""

    is_row: bool
    number: int

    def place(self, arrays: Arrays) -> int:
        """Its index in a point, and in the bounds."""
        return arrays.width + self.number if self.is_row else self.number


class Tag(NamedTuple):
    """A bound that an input cell sets."""

    position: Position
    side: Side
    cell: Cell
    #: How far the bound moves for each unit of the cell.
    by: float = 1.0


class Pair(NamedTuple):
    """`up` and `down` are how far the column `value` lies above and below `mark`. One of them must be 0."""

    value: int
    up: int
    down: int
    mark: float = 0.0


@dataclass
class Programme:
    """Columns and rows are numbered from 0 as they are added."""

    lower: list[float] = field(default_factory=list)
    upper: list[float] = field(default_factory=list)
    whole: list[bool] = field(default_factory=list)
    column_names: Names = field(default_factory=Names)
    row_lower: list[float] = field(default_factory=list)
    row_upper: list[float] = field(default_factory=list)
    rows: Rows = field(default_factory=Rows)
    row_names: list[Name] = field(default_factory=list)
    tags: list[Tag] = field(default_factory=list)
    #: Those that still need the binary which keeps one side at 0.
    pairs: list[Pair] = field(default_factory=list)
    #: These four are as in `Arrays`.
    delicate: bool = False
    setups: list[SetupFlag] = field(default_factory=list)
    lots: list[LotSeries] = field(default_factory=list)
    alternatives: list[Alternatives] = field(default_factory=list)

    def copy(self) -> Programme:
        """One that can be added to, and whose bounds can be changed."""
        return Programme(**{name: copy(value) for name, value in vars(self).items()})

    def column(self, name: Name, lower: float = 0.0, upper: float = INF, whole: bool = False) -> int:
        """Add a column, and return its number."""
        self.lower.append(lower)
        self.upper.append(upper)
        self.whole.append(whole)
        self.column_names.append(name)
        return len(self.whole) - 1

    def columns(self, name: Name, periods: range, whole: bool) -> range:
        """Add a column from zero up for each period, and return their numbers."""
        first, count = len(self.whole), len(periods)
        self.lower += [0.0] * count
        self.upper += [INF] * count
        self.whole += [whole] * count
        self.column_names.append_each(name, periods)
        return range(first, first + count)

    def binary(self, name: Name) -> int:
        """Add a column that is 0 or 1."""
        return self.column(name, 0, 1, whole=True)

    def capped(self, name: Name, most: float | None, cell: Cell | None) -> int:
        """Add a column from zero up to what a cell says; a blank is no limit."""
        if most is None:
            return self.column(name)
        column = self.column(name, upper=most)
        self.tag_column(column, Side.UPPER, cell)
        return column

    def row(self, name: Name, terms: Terms, lower: float = -INF, upper: float = INF) -> int:
        """Add the row lower <= terms <= upper, and return its number."""
        self.rows.append(terms)
        self.row_lower.append(lower)
        self.row_upper.append(upper)
        self.row_names.append(name)
        return len(self.rows) - 1

    def rows_of(self, family: str) -> list[int]:
        """The numbers of the rows whose names have this family."""
        return [row for row, name in enumerate(self.row_names) if name.family == family]

    def equation(self, name: Name, terms: Terms, value: float = 0.0) -> int:
        """Add the row terms = value."""
        return self.row(name, terms, value, value)

    def definition(self, name: Name, total: Linear, lower: float = -INF) -> int:
        """column = total

        Returns the column, for an expression that must be bounded, switched or read as one.
        """
        column = self.column(name, lower)
        self.equation(name.within("definition"), {**total.terms, column: -1.0}, -total.constant)
        return column

    def split(self, value: int, up: int, down: int) -> Pair:
        """value = up - down

        The two are its true parts only if nothing gains by raising both, or once the pair is put among `pairs`.
        """
        self.equation(self.column_names[value].within("split"), {value: 1.0, up: -1.0, down: 1.0})
        return Pair(value, up, down)

    def tag_column(self, column: int, side: Side, cell: Cell | None) -> None:
        """Record that a cell sets a column's bound, so that reasons and clashes can name it."""
        if cell is not None:
            self.tags.append(Tag(Position(False, column), side, cell))

    def tag_row(self, row: int, side: Side, cell: Cell | None, by: float = 1.0) -> None:
        """The same for a row, whose bound moves so far for each unit of the cell."""
        if cell is not None:
            self.tags.append(Tag(Position(True, row), side, cell, by))

    def shift(self, changes: Mapping[Cell, float]) -> None:
        """Move the bounds that these cells set, as each changes by so much."""
        for tag in self.tags:
            if tag.cell not in changes:
                continue
            is_row, number = tag.position
            lower, upper = (self.row_lower, self.row_upper) if is_row else (self.lower, self.upper)
            if tag.side is not Side.UPPER:
                lower[number] += tag.by * changes[tag.cell]
            if tag.side is not Side.LOWER:
                upper[number] += tag.by * changes[tag.cell]

    def bound_as_row(self, position: Position, side: Side) -> int:
        """A row that has this bound, and to which terms can be added. A column's bound is moved into a new row."""
        if position.is_row:
            return position.number
        column = position.number
        name = self.column_names[column]
        if side is Side.UPPER:
            row = self.row(name, {column: 1.0}, upper=self.upper[column])
            self.upper[column] = INF
        else:
            row = self.row(name, {column: 1.0}, lower=self.lower[column])
            self.lower[column] = 0.0
        return row

    def arrays(self) -> Arrays:
        """The programme as it stands."""
        return Arrays(
            np.array(self.lower + self.row_lower, np.float64),
            np.array(self.upper + self.row_upper, np.float64),
            np.array(self.whole, np.bool_),
            *self.rows.entries(),
            self.delicate,
            self.setups,
            self.lots,
            self.column_names,
            self.alternatives,
        )
