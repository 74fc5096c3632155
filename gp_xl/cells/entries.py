"""What is typed into a workbook's own tables on the user's behalf. Unlike results, it is theirs from then on."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass, field
from typing import NamedTuple

from gp_xl.cells.page import Look
from gp_xl.model.basics.address import Box, Cell

#: None clears a cell.
Entry = str | float | dt.datetime | None
#: As the reports name a week or a day.
DATE = "yyyy-mm-dd"


class Dressed(NamedTuple):
    """Some cells of a new table, and their look."""

    sheet: str
    box: Box
    look: Look


@dataclass
class Entries:
    values: dict[Cell, Entry] = field(default_factory=dict)
    looks: list[Dressed] = field(default_factory=list)
    #: For each cell of a new row of a table, the cell whose look it takes. Live Excel extends formats by itself.
    like: dict[Cell, Cell] = field(default_factory=dict)
