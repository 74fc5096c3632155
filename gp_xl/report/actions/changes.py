"""What to do differently from the Agreed plan."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from gp_xl.cells.page import number_format
from gp_xl.model.basics.words import amount, listing, plural, spans
from gp_xl.model.results.departures import Departure, departures
from gp_xl.model.results.figures import Figures
from gp_xl.report.actions.sheet import Columns, Listing

_ORDER = ("start", "stop", "more", "less", "sooner", "later")
_GERUNDS = {"make": "making", "buy": "buying"}
#: More than these would be cut off when the report is printed.
_MOST_MOVES = 2


class ChangeRow(NamedTuple):
    """Its fields are the keys of the JSON."""

    item: str
    period: str
    #: `make` or `buy`.
    kind: str
    change: str
    agreed: float
    planned: float
    difference: float
    #: What of the difference has only moved, in words.
    moved: str | None

    @property
    def instruction(self) -> str:
        """Such as `Stop making` or `Buy sooner`."""
        if self.change in ("start", "stop"):
            return f"{self.change.capitalize()} {_GERUNDS[self.kind]}"
        return f"{self.kind.capitalize()} {self.change}"


def change_rows(figures: Figures) -> list[ChangeRow]:
    """The earliest first."""
    periods = figures.plant.periods
    return [
        ChangeRow(
            each.key.name,
            periods[each.period],
            str(each.key.kind),
            each.action,
            each.agreed,
            each.planned,
            each.difference,
            _moved(each, periods),
        )
        for each in departures(figures)
    ]


def _moved(departure: Departure, periods: Sequence[str]) -> str | None:
    """Such as `20 from Mar and 5 from Apr`, `20 to Jan`, or `30 from 3 periods`."""
    way = "from" if departure.difference > 0 else "to"
    if len(departure.moved) > _MOST_MOVES:
        return f"{amount(sum(departure.moved.values()))} {way} {len(departure.moved)} periods"
    moves = [f"{amount(size)} {way} {periods[other]}" for other, size in sorted(departure.moved.items())]
    return listing(moves, _MOST_MOVES) or None


def changes_told(figures: Figures, rows: Sequence[ChangeRow]) -> str:
    """How many there are of each kind; or that there are none, and in which periods."""
    periods = figures.plant.periods
    if not rows:
        series = figures.network.agreed.values()
        agreed = [name for period, name in enumerate(periods) if any(each.at(period) is not None for each in series)]
        when = f" in {spans(agreed, periods)}" if len(agreed) < len(periods) else ""
        return f"Keep to the Agreed plan: nothing in it changes{when}."
    counts = Counter(row.change for row in rows)
    kinds = listing([f"{counts[change]:,} {change}" for change in _ORDER if counts[change]])
    return f"{plural(len(rows), 'change')} from the Agreed plan: {kinds}."


def changes_listing(figures: Figures, rows: Sequence[ChangeRow]) -> Listing:
    """An amount that moves has a row in both its periods."""
    units = figures.model.labels.items
    amounts = {
        "Agreed": [row.agreed for row in rows],
        "Now": [row.planned for row in rows],
        "Difference": [row.difference for row in rows],
    }
    columns: Columns = {
        "Item": [row.item for row in rows],
        "Period": [row.period or None for row in rows],
        "What to do": [row.instruction for row in rows],
        "Unit": [units.get(row.item) or None for row in rows],
        **amounts,
        "Moved": [row.moved for row in rows],
    }
    number = number_format(set(chain(*amounts.values())))
    formats = dict.fromkeys(amounts, number) | {"Difference": f"+{number};-{number}"}
    return Listing(f"{figures.model.name}: {plural(len(rows), 'change')} from the Agreed plan", columns, formats)
