"""A way to deliver more or sooner, and the table of them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from gp_xl.model.basics.address import Cell
from gp_xl.model.results.study import Entry, Rows

#: An option's steps beyond these are only counted, if they are orders to hold up.
_MOST_STEPS = 25


class Step(NamedTuple):
    """One thing that would have to change. What is to be typed in a cell is given as it is typed."""

    label: str
    now: Entry
    needed: Entry
    cell: Cell | None


class Option(NamedTuple):
    """What is in the way, all that would have to change, and the most that can then be delivered."""

    obstacle: str
    steps: Sequence[Step]
    most: float
    #: Whether its steps are cells to type in.
    is_typed: bool = False
    #: Whether it eases several things, of which none brings as much alone.
    is_joint: bool = False


def option_rows(options: Sequence[Option], by: str) -> Rows:
    """A row for each step. Those with one number are needed together."""
    rows: list[list[Entry]] = []
    for number, option in enumerate(options, 1):
        shown = option.steps if option.is_typed else option.steps[:_MOST_STEPS]
        for label, now, needed, cell in shown:
            rows.append([label, number, option.most, now, needed, str(cell) if cell else None])
        if len(shown) < len(option.steps):
            rows.append([f"And {len(option.steps) - len(shown):,} more", number, option.most, None, None, None])
    headers = ["what", "option", "most", "now", "needed", "cell"]
    return Rows(f"What stands in the way of more{by}", headers, rows, keyed=True)
