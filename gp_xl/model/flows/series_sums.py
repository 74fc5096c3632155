"""Small sums on a plant's columns, which the makers of flows share."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache
from typing import TypeVar

from gp_xl.model.basics.series import BLANK, Series
from gp_xl.model.basics.words import key
from gp_xl.model.flows.keys import Key, State
from gp_xl.model.flows.network import Rates
from gp_xl.model.problem.plant import Plant

T = TypeVar("T")


def by_name(rows: Mapping[str, T]) -> list[T]:
    """In order of name, so that the order of a sheet's rows cannot change which of several equal plans comes out."""
    return [rows[name] for name in sorted(rows, key=key)]


def point_of(item: str, site: str) -> Key:
    """The key of an item's stock point at a site."""
    return Key(State.STOCK, item, site)


def constant(plant: Plant, rate: float) -> Rates:
    """The same rate in every period."""
    return _repeated(rate, len(plant.periods))


@lru_cache(maxsize=16)
def _repeated(rate: float, periods: int) -> Rates:
    """Most flows take one for one, and can share this."""
    return (rate,) * periods


def rates(plant: Plant, series: Series) -> Rates:
    """A column's figure in each period, with a blank as 0."""
    return tuple(map(series.get, plant.horizon))


def largest(*columns: Series) -> Series:
    """In each period, the largest of their figures, with its cell."""
    given = [series for series in columns if series.given]
    if len(given) < 2:
        return given[0] if given else BLANK
    periods = range(len(given[0].values))
    chosen = [max(given, key=lambda series: series.get(period, -1.0)) for period in periods]
    return _from_each(chosen)


def or_else(own: Series, fallback: Series) -> Series:
    """Its own figure in each period that has one, and otherwise the other's."""
    if not (own.given and fallback.given):
        return own if own.given else fallback
    return _from_each([fallback if value is None else own for value in own.values])


def _from_each(chosen: list[Series]) -> Series:
    """Each period's figure and cell from the series that was chosen for it."""
    values = tuple(series.at(period) for period, series in enumerate(chosen))
    return Series(values, tuple(series.cell(period) for period, series in enumerate(chosen)))
