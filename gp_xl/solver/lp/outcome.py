"""How one solve ended."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

import numpy as np
from highspy import HighsBasis

from gp_xl.solver.lp.linear import Indices, Vector


class PartBasis(NamedTuple):
    """A corner that was found by sifting: HiGHS's basis over these columns alone. Every other column is at 0."""

    columns: Indices
    statuses: HighsBasis


#: A corner, from which the simplex can start again.
Basis = HighsBasis | PartBasis


class Stop(Enum):
    """Why a solver stopped. TIME is also a stop by the user, and TROUBLE is an answer that settles nothing."""

    OPTIMAL = auto()
    INFEASIBLE = auto()
    UNBOUNDED = auto()
    TIME = auto()
    #: Within Good enough of its bound.
    ENOUGH = auto()
    TROUBLE = auto()


@dataclass(frozen=True)
class Outcome:
    """Why the solver stopped, and the point if it has one: the columns' values and then the rows'."""

    stop: Stop
    point: Vector = field(default_factory=lambda: np.zeros(0))
    value: float = math.inf
    #: No point can do better than this.
    bound: float = -math.inf
    #: What raising each binding bound adds to the objective; zero elsewhere. Only HiGHS gives them, for an LP.
    prices: Vector = field(default_factory=lambda: np.zeros(0))
    basis: Basis | None = None
    nodes: int = 0

    @property
    def found(self) -> bool:
        """Whether it has a point."""
        return len(self.point) > 0
