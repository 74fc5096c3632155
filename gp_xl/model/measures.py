"""A measure: a linear expression over what a plan does."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from gp_xl.model.address import Cell
from gp_xl.model.plant import Place


class Kind(StrEnum):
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


class Term(NamedTuple):
    """`Load(Mixing)`, say. An empty name means the whole plant."""

    kind: Kind
    name: str = ""
    is_stage: bool = False

    @property
    def place(self) -> Place | None:
        return Place(self.name, self.is_stage) if self.name else None


@dataclass(frozen=True)
class Measure:
    terms: tuple[tuple[Term, float], ...] = ()
    constant: float = 0.0
    text: str = ""
    cell: Cell | None = None

    @property
    def is_share(self) -> bool:
        """Whether it reads best as a percentage."""
        return bool(self.terms) and all(term.kind is Kind.UTILISATION and abs(by) <= 1 for term, by in self.terms)

    def names(self, *kinds: Kind) -> list[str]:
        return [term.name for term, _ in self.terms if term.kind in kinds]


BUILT_IN_PROFIT = Measure(((Term(Kind.REVENUE), 1.0), (Term(Kind.COST), -1.0)), text="Profit")
