"""Sums of columns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
#: Coefficients by column.
Terms = dict[int, float]
#: More terms than this are quicker added all at once, if none is there already.
_MANY = 8


@dataclass(slots=True)
class Linear:
    """A linear expression that is built up in place."""

    terms: Terms = field(default_factory=dict)
    constant: float = 0.0

    def put(self, column: int, by: float) -> None:
        """Add so many of one column."""
        if by:
            self.terms[column] = self.terms.get(column, 0.0) + by

    def add(self, terms: Mapping[int, float], by: float = 1.0) -> None:
        """Add so many times these terms."""
        own = self.terms
        if by and len(terms) > _MANY and own.keys().isdisjoint(terms.keys()):
            own.update(terms if by == 1 else zip(terms, [by * value for value in terms.values()], strict=True))
        elif by:
            for column, value in terms.items():
                own[column] = own.get(column, 0.0) + by * value

    def include(self, other: Linear, by: float = 1.0) -> None:
        """Add so many times another expression, with its constant."""
        self.add(other.terms, by)
        self.constant += by * other.constant

    def at(self, point: Sequence[float]) -> float:
        """Its value, given the columns'."""
        return self.constant + sum(by * point[column] for column, by in self.terms.items())

    def copy(self) -> Linear:
        """One that can be added to without changing this."""
        return Linear(dict(self.terms), self.constant)


def value_of(terms: Mapping[int, float], point: Vector) -> float:
    """What these terms come to at a point."""
    return float((point[list(terms)] * np.fromiter(terms.values(), np.float64, len(terms))).sum())
