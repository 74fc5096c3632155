"""The user's own words for units, money and periods, so that a report can speak in them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from gp_xl.model.measures import Kind, Measure, Term
from gp_xl.model.plant import Plant
from gp_xl.model.words import amount, exact

AMOUNTS = (
    Kind.MADE,
    Kind.SOLD,
    Kind.USED,
    Kind.BOUGHT,
    Kind.STOCK,
    Kind.PRODUCTION,
    Kind.SHORTFALL,
    Kind.BACKLOG,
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
        sign = "-" * (value < 0) + self.money + " " * self.money.isalpha()
        return f"{sign}{write(abs(value))} {self.named(value)}".strip()

    def named(self, value: float) -> str:
        return self.unit.removesuffix("s") if value == 1 and len(self.unit) > 3 else self.unit

    def number(self, plain: str) -> str:
        """A number format with the currency before it."""
        return f'"{self.money}{" " * self.money.isalpha()}"{plain}' if self.money else plain


@dataclass(frozen=True)
class Labels:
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
        return Label(self.currency)

    def of(self, measure: Measure, plant: Plant) -> Label:
        if measure.is_share:
            return Label(is_share=True)
        found = {self._term(term, plant) for term, _ in measure.terms}
        label = (
            found.pop()
            if len(found) == 1 and (found == {self.money} or all(abs(by) == 1 for _, by in measure.terms))
            else Label()
        )
        if measure.bottom is not None:
            label = Label() if label == self.of(measure.bottom, plant) else Label(label.money)
        return label if any(label) else self.rules.get(measure.cell, label)

    def _term(self, term: Term, plant: Plant) -> Label:
        if term.kind in (Kind.COST, Kind.REVENUE, Kind.BALANCE):
            return self.money
        if term.kind in (Kind.RISE, Kind.FALL) and term.inner is not None:
            return self.of(term.inner, plant)
        if term.kind in (Kind.LOAD, Kind.OVERTIME):
            return Label(unit=shared(self.loads, plant.members(term.place)))
        if term.kind in AMOUNTS:
            return Label(unit=shared(self.items, [term.name] if term.name else plant.sellable))
        return self.columns.get(term.name, Label()) if term.kind is Kind.COLUMN else Label()


def shared(units: Mapping[str, str], names: Iterable[str]) -> str:
    """The unit of all these, if they have one in common."""
    found = {units.get(name, "") for name in names}
    return found.pop() if len(found) == 1 else ""
