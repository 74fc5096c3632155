"""How a plan departs from the Agreed plan, item by item and period by period."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from gp_xl.model.basics.words import rounded
from gp_xl.model.flows.keys import Key
from gp_xl.model.results.activity import Activity

#: A difference below this share of the amounts is the solver's rounding.
_DUST = 1e-7


class Departure(NamedTuple):
    """One amount that is not as it was agreed."""

    key: Key
    period: int
    agreed: float
    planned: float
    #: By other period: how much of the difference has only moved from there, or to there.
    moved: Mapping[int, float]

    @property
    def difference(self) -> float:
        """Above 0 for more."""
        return rounded(self.planned - self.agreed, max(self.planned, self.agreed))

    @property
    def unmoved(self) -> float:
        """How much of the difference no other period makes up for."""
        rest = abs(self.difference) - sum(self.moved.values())
        return rounded(rest) if rest > _DUST * max(self.planned, self.agreed) else 0.0

    @property
    def action(self) -> str:
        """`sooner` or `later` if most of it has only moved; or else `start`, `stop`, `more` or `less`."""
        is_more = self.planned > self.agreed
        if sum(self.moved.values()) >= self.unmoved:
            other = max(self.moved, key=self.moved.__getitem__)
            return "sooner" if (other > self.period) == is_more else "later"
        if is_more:
            return "more" if self.agreed else "start"
        return "less" if self.planned else "stop"


def departures(activity: Activity) -> list[Departure]:
    """The earliest first, and then in the order of the sheet. Only periods that were agreed are compared."""
    order = {name: number for number, name in enumerate(activity.plant.items)}
    found = [each for key in activity.network.agreed for each in _of_item(activity, key)]
    return sorted(found, key=lambda each: (each.period, order[each.key.name]))


def _of_item(activity: Activity, key: Key) -> Iterator[Departure]:
    """Of what is made of one item, or of what is bought."""
    amounts = {}
    for period, planned in enumerate(activity.against_agreed(key)):
        agreed = activity.network.agreed[key].at(period)
        if agreed is not None and abs(planned - agreed) > _DUST * max(planned, agreed):
            amounts[period] = (agreed, rounded(planned))
    moves = _moves({period: planned - agreed for period, (agreed, planned) in amounts.items()})
    for period, (agreed, planned) in amounts.items():
        yield Departure(key, period, agreed, planned, moves[period])


def _moves(differences: Mapping[int, float]) -> dict[int, dict[int, float]]:
    """Set each rise against the falls that are nearest to it in time."""
    left = {period: abs(difference) for period, difference in differences.items()}
    rises = [period for period, difference in differences.items() if difference > 0]
    falls = [period for period, difference in differences.items() if difference < 0]
    pairs: Sequence[tuple[int, int, int]] = sorted((abs(up - down), up, down) for up in rises for down in falls)
    moves: dict[int, dict[int, float]] = {period: {} for period in differences}
    for _, up, down in pairs:
        amount = min(left[up], left[down])
        scale = max(differences[up], -differences[down])
        if amount > _DUST * scale:
            moves[up][down] = moves[down][up] = rounded(amount, 100 * scale)
            left[up] -= amount
            left[down] -= amount
    return moves
