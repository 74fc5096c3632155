"""What a shop floor adds to its products: the machines that can do a step, and the families that share a setup."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.series import BLANK, Series


class Place(NamedTuple):
    """Where work is sent: to one facility, or to a stage to be split among its facilities."""

    name: str
    is_stage: bool = False
    #: For a stage in a plant that has sites: its facilities at this one.
    site: str = ""


@dataclass(frozen=True)
class Route:
    """A Routing line that has alternatives, or a Cost. Each unit of a product takes one route of each step."""

    name: str
    product: str
    step: str
    place: Place
    cell: Cell | None = None
    #: For each unit started. With no alternative it is blank, as the product's own column has it.
    time: Series = BLANK
    cost: Series = BLANK


@dataclass(frozen=True)
class Family:
    """A row of Families. Its setup comes on top of its members' own."""

    name: str
    cell: Cell | None = None
    setup_cost: Series = BLANK
    setup_time: Series = BLANK
    min_run: Series = BLANK
