"""A measure: a linear expression over what a plan does, or a ratio of two."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from gp_xl.model.basics.address import Cell
from gp_xl.model.problem.plant import Place


class Kind(StrEnum):
    """What a term counts."""

    MADE = "Made"
    COLUMN = "column"
    COST = "Cost"
    REVENUE = "Revenue"
    PRODUCTION = "Production"
    SOLD = "Sold"
    USED = "Used"
    SHORTFALL = "Shortfall"
    STOCK = "Stock"
    LOAD = "Load"
    UTILISATION = "Utilisation"
    UNDER = "Under"
    OVER = "Over"
    BALANCE = "Balance"
    BOUGHT = "Bought"
    BACKLOG = "Backlog"
    LATENESS = "Lateness"
    LOW_STOCK = "Low stock"
    CHANGE = "Change"
    SHIPPED = "Shipped"
    FREIGHT = "Freight"
    WASTE = "Waste"
    OVERTIME = "Overtime"
    HEADCOUNT = "Headcount"
    RISE = "Rise"
    FALL = "Fall"
    KINDS = "Kinds"
    #: What goes into a product's blends: each ingredient times its figure in a column, or times 1.
    CONTENT = "content"
    #: A bend in a Solver sheet's formulas.
    PIECE = "piece"


#: The kinds that are worked out from other figures, or from other measures.
_DERIVED_KINDS = (Kind.COST, Kind.KINDS, Kind.RISE, Kind.FALL, Kind.UNDER, Kind.OVER, Kind.BALANCE, Kind.PIECE)
#: The others are plain sums over flows, stock points and facilities.
PLANT_KINDS = tuple(kind for kind in Kind if kind not in _DERIVED_KINDS)


class Term(NamedTuple):
    """`Load(Mixing)`, say. An empty name means the whole plant."""

    kind: Kind
    name: str = ""
    is_stage: bool = False
    #: What rises or falls, or the amounts whose kinds are counted.
    inner: Measure | None = None
    column: str = ""
    #: The key of the customer, order or supplier to which it is confined; and the site.
    party: str = ""
    site: str = ""

    @property
    def place(self) -> Place | None:
        """The facility or stage that it names; None for the whole plant."""
        return Place(self.name, self.is_stage) if self.name else None


@dataclass(frozen=True)
class Measure:
    """The sum of its terms, each times a number, and a constant."""

    terms: tuple[tuple[Term, float], ...] = ()
    constant: float = 0.0
    text: str = ""
    cell: Cell | None = None
    #: What a ratio is divided by; and whether that ratio reads best as a percentage.
    bottom: Measure | None = None
    percent: bool = False

    @property
    def is_share(self) -> bool:
        """Whether it reads best as a percentage."""
        if self.bottom is not None:
            return self.percent
        return bool(self.terms) and all(
            (term.kind is Kind.UTILISATION or (term.inner is not None and term.inner.is_share)) and abs(by) <= 1
            for term, by in self.terms
        )

    @property
    def is_average(self) -> bool:
        """Whether it is a quality of a blend."""
        return self.bottom is not None and all(term.kind is Kind.CONTENT for term in self.walk())

    def walk(self) -> Iterator[Term]:
        """Its terms, and those inside them and under it."""
        for term, _ in self.terms:
            yield term
            if term.inner is not None:
                yield from term.inner.walk()
        if self.bottom is not None:
            yield from self.bottom.walk()

    def names(self, *kinds: Kind) -> list[str]:
        """What its terms of these kinds name."""
        return [term.name for term in self.walk() if term.kind in kinds]


BUILT_IN_PROFIT = Measure(((Term(Kind.REVENUE), 1.0), (Term(Kind.COST), -1.0)), text="Profit")
