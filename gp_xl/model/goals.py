"""Goals, limits and the settings that say how goals are traded."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum
from typing import Literal, NamedTuple

from gp_xl.model.address import Cell
from gp_xl.model.measures import Measure
from gp_xl.model.series import BLANK, Series

#: A period's index, `each`, or None for the whole horizon.
When = int | Literal["each"] | None


class Aim(StrEnum):
    AT_LEAST = "at least"
    AT_MOST = "at most"
    EXACTLY = "exactly"
    MINIMISE = "minimise"
    MAXIMISE = "maximise"

    @property
    def own_target(self) -> bool:
        return self in (Aim.MINIMISE, Aim.MAXIMISE)

    @property
    def shuns_under(self) -> bool:
        return self not in (Aim.AT_MOST, Aim.MINIMISE)

    @property
    def shuns_over(self) -> bool:
        return self not in (Aim.AT_LEAST, Aim.MAXIMISE)


class Slot(NamedTuple):
    """One goal or limit in one period; None is the whole horizon."""

    name: str
    period: int | None

    @property
    def at(self) -> int:
        """Where its numbers stand in a series."""
        return self.period or 0


def periods_of(when: When, horizon: range) -> list[int | None]:
    return list(horizon) if when == "each" else [when]


@dataclass(frozen=True)
class Goal:
    name: str
    measure: Measure
    aim: Aim
    cell: Cell | None = None
    when: When = None
    target: Series = BLANK
    priority: Series = BLANK
    weight: Series = BLANK
    under_weight: Series = BLANK
    over_weight: Series = BLANK
    tolerance: Series = BLANK
    #: For each period, whether the tolerance is a share of the target. Empty means never.
    tolerance_is_share: tuple[bool, ...] = ()

    def level(self, at: int) -> int:
        return int(self.priority.get(at, 1))

    def weights(self, at: int) -> tuple[float, float]:
        """The price of a unit under and of a unit over."""
        weight = self.weight.get(at, 1.0)
        return (
            self.under_weight.get(at, weight if self.aim.shuns_under else 0.0),
            self.over_weight.get(at, weight if self.aim.shuns_over else 0.0),
        )

    def unwanted(self, at: int) -> tuple[bool, bool]:
        """Whether under, and whether over, is a miss: by the aim, or because it has a price."""
        under, over = self.weights(at)
        return self.aim.shuns_under or under > 0, self.aim.shuns_over or over > 0

    def allowance(self, at: int, target: float) -> float:
        """The miss that costs nothing."""
        share = bool(self.tolerance_is_share) and self.tolerance_is_share[at]
        return self.tolerance.get(at) * (abs(target) if share else 1.0)


@dataclass(frozen=True)
class Limit:
    name: str
    measure: Measure
    rule: Aim
    value: Series
    cell: Cell | None = None
    when: When = None
    #: On a Solver sheet: the part of the right side that varies. The measure is net of it, but both sides show it.
    right: Measure | None = None


@dataclass(frozen=True)
class Settings:
    balanced: bool = False
    percent: bool = True
    improve: bool = True
    time_limit: float = 300.0

    def divisor(self, target: float) -> float:
        """What a deviation is divided by before it is weighed."""
        return abs(target) if self.percent and target else 1.0
