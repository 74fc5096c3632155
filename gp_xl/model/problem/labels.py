"""The user's own words for units, money and periods, so that a report can speak in them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from gp_xl.model.basics.words import amount, exact, key
from gp_xl.model.problem.measures import Kind, Measure, Term
from gp_xl.model.problem.plant import Plant

AMOUNTS = (
    Kind.MADE,
    Kind.SOLD,
    Kind.USED,
    Kind.BOUGHT,
    Kind.STOCK,
    Kind.PRODUCTION,
    Kind.SHORTFALL,
    Kind.BACKLOG,
    Kind.LOW_STOCK,
    Kind.CHANGE,
    Kind.SHIPPED,
    Kind.WASTE,
)


class Label(NamedTuple):
    """What stands before and after a number."""

    money: str = ""
    unit: str = ""
    is_share: bool = False

    def of(self, value: float, change: bool = False, in_full: bool = False) -> str:
        """`€1,200`, `6.1 hours` or `12%`; and for a change in a share, `3 percentage points`."""
        write = exact if in_full else amount
        if self.is_share:
            return f"{write(100 * value)} percentage points" if change else write(value, True)
        sign = "-" if value < 0 else ""
        number = write(abs(value))
        if self.money and len(number.partition(".")[2]) == 1:
            number += "0"  # Money has two decimals or none, unless it needs more.
        return f"{sign}{self._before}{number} {self.named(value)}".strip()

    @property
    def _before(self) -> str:
        """A code such as EUR takes a space after it, and a symbol does not."""
        return f"{self.money} " if self.money.isalpha() else self.money

    def named(self, value: float) -> str:
        """The unit, in the singular for 1."""
        return self.unit.removesuffix("s") if value == 1 and len(self.unit) > 3 else self.unit

    def number(self, plain: str) -> str:
        """A number format with the currency before it."""
        return f'"{self._before}"{plain}' if self.money else plain


@dataclass(frozen=True)
class Labels:
    """The units that a sheet states."""

    currency: str = ""
    #: `month`, `week` and so on, if the periods' names tell.
    period: str = ""
    #: By product or material; by facility; by column of the user's own; and by the cell of a goal's or limit's measure.
    items: Mapping[str, str] = field(default_factory=dict)
    loads: Mapping[str, str] = field(default_factory=dict)
    columns: Mapping[str, Label] = field(default_factory=dict)
    rules: Mapping[object, Label] = field(default_factory=dict)

    @property
    def money(self) -> Label:
        """The label of any sum of money."""
        return Label(self.currency)

    def of(self, measure: Measure, plant: Plant) -> Label:
        """A measure's unit, as its terms give it or else as its target was typed."""
        if measure.is_share:
            return Label(is_share=True)
        found = {self._term(term, plant) for term, _ in measure.terms}
        # A multiple of money is money, but a multiple of anything else may be a conversion.
        keeps_unit = found == {self.money} or all(abs(coefficient) == 1 for _, coefficient in measure.terms)
        label = found.pop() if len(found) == 1 and keeps_unit else Label()
        if measure.bottom is not None:
            label = Label() if label == self.of(measure.bottom, plant) else Label(label.money)
        return label if any(label) else self.rules.get(measure.cell, label)

    def _term(self, term: Term, plant: Plant) -> Label:
        """The unit of one term of a measure."""
        if term.kind in (Kind.COST, Kind.REVENUE, Kind.BALANCE, Kind.FREIGHT):
            return self.money
        if term.kind in (Kind.RISE, Kind.FALL) and term.inner is not None:
            return self.of(term.inner, plant)
        if term.kind in (Kind.LOAD, Kind.OVERTIME):
            return Label(unit=shared(self.loads, plant.members(term.place)))
        if term.kind is Kind.STOCK and term.column:
            return self.columns.get(term.column, Label())
        if term.kind in AMOUNTS:
            return Label(unit=shared(self.items, items_in(term, plant)))
        return self.columns.get(term.name, Label()) if term.kind is Kind.COLUMN else Label()


def items_in(term: Term, plant: Plant) -> list[str]:
    """Those whose amounts a term adds up."""
    if term.name:
        return [term.name]
    if term.kind is Kind.BOUGHT:
        return sorted({offer.item for offer in plant.offers.values() if key(offer.supplier) == term.party})
    return sorted(plant.items if term.kind in (Kind.SHIPPED, Kind.LOW_STOCK) else plant.sellable)


def shared(units: Mapping[str, str], names: Iterable[str]) -> str:
    """The unit of all these, if they have one in common."""
    found = {units.get(name, "") for name in names}
    return found.pop() if len(found) == 1 else ""
