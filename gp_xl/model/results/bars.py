"""The things that can stand in the way of more of an item, and how they combine along its bill."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from enum import Enum, auto
from typing import NamedTuple

from gp_xl.model.flows.keys import Key
from gp_xl.model.problem.plant import Place


class Bar(Enum):
    """The kinds of obstacle, the most telling first."""

    FULL = auto()
    #: It has some room, but not for the least that can be made.
    TOO_FULL = auto()
    #: A purchase at its Available, and a product at its Max.
    SUPPLY = auto()
    MOST = auto()
    #: A lane or a site at its Capacity.
    LANE = auto()
    DISPATCH = auto()
    FROZEN = auto()
    LEAD_TIME = auto()
    NO_SOURCE = auto()
    STORE = auto()
    #: There is stock, but it is kept for a Min stock, or for what comes later.
    RESERVE = auto()
    KEPT = auto()
    #: These close no way, but are the price of taking it.
    OVERTIME = auto()
    HIRING = auto()
    OTHER_MACHINE = auto()
    DEARER_SUPPLIER = auto()
    SETUP = auto()
    CHARGE = auto()
    LOT = auto()
    AGREED = auto()
    LOW_STOCK = auto()
    BORROWED = auto()
    AHEAD = auto()


class Obstacle(NamedTuple):
    """`subject` is a place, or the key of a flow or of a stock point."""

    bar: Bar
    subject: Place | Key


class Finding(NamedTuple):
    """The obstacles, each with its periods as the bits of a number. It is never changed once it is made."""

    is_open: bool
    obstacles: Mapping[Obstacle, int]


OPEN = Finding(True, {})
CLOSED = Finding(False, {})


def one(is_open: bool, bar: Bar, subject: Place | Key, period: int) -> Finding:
    """A finding of one obstacle in one period."""
    return Finding(is_open, {Obstacle(bar, subject): 1 << period})


def merged(is_open: bool, findings: Iterable[Finding]) -> Finding:
    """All their obstacles."""
    obstacles: dict[Obstacle, int] = {}
    for finding in findings:
        for obstacle, periods in finding.obstacles.items():
            obstacles[obstacle] = obstacles.get(obstacle, 0) | periods
    return Finding(is_open, obstacles)


def any_of(ways: Iterable[Finding]) -> Finding:
    """The first way that is open; or else what closes them all."""
    closed = []
    for way in ways:
        if way.is_open:
            return way
        closed.append(way)
    return merged(False, closed)


def all_of(needs: Iterable[Finding]) -> Finding:
    """The first need that cannot be met; or else what they all take."""
    met = []
    for need in needs:
        if not need.is_open:
            return need
        met.append(need)
    return merged(True, met)
