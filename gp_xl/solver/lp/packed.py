"""Rows and names, kept so that a programme of a million columns fits in memory and is quick to copy."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from copy import copy
from typing import NamedTuple

import numpy as np

from gp_xl.solver.lp.linear import Indices, Terms, Vector


class Name(NamedTuple):
    """What a column or a row stands for. Only an exported file shows it; no solver is given it."""

    #: For a row, the function that adds it, which is also its entry in docs/formulation.md.
    family: str
    #: The user's own name for what it is about.
    subject: str = ""
    period: int | None = None

    def within(self, family: str) -> Name:
        """The name of something that serves this one."""
        return Name(family, f"{self.family} {self.subject}", self.period)


class Names:
    """A list of names, in which those of one amount in every period share their words."""

    def __init__(self) -> None:
        self._words: list[Name] = []
        self.periods: list[int | None] = []

    def __copy__(self) -> Names:
        other = Names()
        other._words, other.periods = copy(self._words), copy(self.periods)
        return other

    def __len__(self) -> int:
        return len(self.periods)

    def __getitem__(self, number: int) -> Name:
        words = self._words[number]
        return Name(words.family, words.subject, self.periods[number])

    def __iter__(self) -> Iterator[Name]:
        return map(self.__getitem__, range(len(self)))

    def append(self, name: Name) -> None:
        """Add one."""
        self._words.append(name)
        self.periods.append(name.period)

    def append_each(self, name: Name, periods: Sequence[int]) -> None:
        """Add this name in each of these periods."""
        self._words += [name] * len(periods)
        self.periods += periods


class Entries(NamedTuple):
    """A sparse matrix: the row, column and value of each entry, in order of row."""

    rows: Indices
    columns: Indices
    values: Vector


class Rows:
    """A list of rows' terms, end to end in two arrays. What is read from it is a copy."""

    def __init__(self) -> None:
        self._starts = array("q", [0])
        self._columns = array("i")
        self._values = array("d")
        #: By row, the terms that it has been given since it was added.
        self._later: dict[int, Terms] = {}

    def __copy__(self) -> Rows:
        other = Rows()
        other._starts, other._columns, other._values = copy(self._starts), copy(self._columns), copy(self._values)
        other._later = {row: dict(terms) for row, terms in self._later.items()}
        return other

    def __len__(self) -> int:
        return len(self._starts) - 1

    def __getitem__(self, row: int) -> Terms:
        span = slice(self._starts[row], self._starts[row + 1])
        return dict(zip(self._columns[span], self._values[span], strict=True)) | self._later.get(row, {})

    def append(self, terms: Terms) -> None:
        """Add a row."""
        self._columns.fromlist(list(terms))
        self._values.fromlist(list(terms.values()))
        self._starts.append(len(self._values))

    def put(self, row: int, column: int, value: float) -> None:
        """Give a row a term in a column that is newer than the row."""
        self._later.setdefault(row, {})[column] = value

    def entries(self) -> Entries:
        """All but the zeros."""
        ends = np.array(self._starts[1:], np.intp)
        rows = np.repeat(np.arange(len(self)), np.diff(ends, prepend=0))
        columns = np.array(self._columns, np.intp)
        values = np.array(self._values, np.float64)
        if self._later:
            later = [(row, column, by) for row in sorted(self._later) for column, by in self._later[row].items()]
            later_rows, later_columns, later_values = zip(*later, strict=True)
            places = ends[list(later_rows)]
            rows = np.insert(rows, places, later_rows)
            columns = np.insert(columns, places, later_columns)
            values = np.insert(values, places, later_values)
        kept = values != 0
        return Entries(rows, columns, values) if kept.all() else Entries(rows[kept], columns[kept], values[kept])
