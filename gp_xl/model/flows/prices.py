"""A supplier's price breaks, as what any amount costs."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import NamedTuple

from gp_xl.model.basics.series import Series

#: An amount that is short of a break by no more than this share has reached it, as a solver rounds.
REACHED = 1e-7


class Band(NamedTuple):
    """From `start` up to `end`, an amount x costs price * x + offset."""

    start: float
    end: float
    price: float
    offset: float


class Tier(NamedTuple):
    """A row's From quantity and its Cost. In a period with no Cost, it does not hold."""

    start: Series
    cost: Series


class PriceList(NamedTuple):
    """With `is_extra`, each price is only for the units beyond its start; otherwise it is for all."""

    tiers: tuple[Tier, ...]
    is_extra: bool

    def bands(self, period: int) -> list[Band]:
        """Those that hold in a period, in order. The first begins at 0, whatever the least order."""
        held = sorted(
            (tier.start.get(period), tier.cost.get(period)) for tier in self.tiers if tier.cost.at(period) is not None
        )
        bands: list[Band] = []
        for (start, price), (end, _) in pairwise([*held, (math.inf, 0.0)]):
            offset = 0.0
            if bands and self.is_extra:
                offset = bands[-1].offset + (bands[-1].price - price) * start
            bands.append(Band(start if bands else 0.0, end, price, offset))
        return bands

    def band_of(self, period: int, amount: float) -> Band:
        """The one that prices an amount."""
        reached = [band for band in self.bands(period) if amount >= band.start * (1 - REACHED)]
        return reached[-1] if reached else Band(0.0, math.inf, 0.0, 0.0)

    def spend(self, period: int, amount: float) -> float:
        """What an amount costs."""
        band = self.band_of(period, amount)
        return band.price * amount + band.offset
