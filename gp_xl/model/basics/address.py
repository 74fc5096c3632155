"""Where a value lives in a workbook."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cache, lru_cache
from operator import itemgetter
from typing import NamedTuple

LAST_ROW = 1_048_576
LAST_COLUMN = 16_384
_A1 = re.compile(r"\$?([A-Za-z]{1,3})\$?([1-9][0-9]{0,6})")


@cache
def letters(column: int) -> str:
    """`1` is `A`, `27` is `AA`."""
    above, last = divmod(column - 1, 26)
    return (letters(above) if above else "") + chr(65 + last)


@lru_cache(maxsize=LAST_COLUMN)
def column_number(text: str) -> int:
    """`A` is 1, and `AA` is 27."""
    number = 0
    for letter in text.upper():
        number = number * 26 + ord(letter) - 64
    return number


def parse_a1(text: str) -> tuple[int, int] | None:
    """The row and column of `B7` or `$B$7`; None for anything else."""
    found = _A1.fullmatch(text)
    if not found:
        return None
    row, column = int(found[2]), column_number(found[1])
    return (row, column) if row <= LAST_ROW and column <= LAST_COLUMN else None


def quoted(sheet: str) -> str:
    """A sheet's name as a formula needs it."""
    return "'" + sheet.replace("'", "''") + "'"


def unquoted(sheet: str) -> str:
    """A sheet's own name, from its spelling in a reference."""
    return sheet[1:-1].replace("''", "'") if sheet.startswith("'") else sheet


class Cell(NamedTuple):
    sheet: str
    row: int
    column: int
    #: Tells apart several Excel Solver constraints that rest on one cell.
    nth: int = 0

    @property
    def a1(self) -> str:
        return f"{letters(self.column)}{self.row}"

    def in_another_row(self, other: Cell | None) -> bool:
        """Whether the other is known, and is not in this row of this sheet: as a figure given by period is not."""
        return other is not None and (self.sheet, self.row) != (other.sheet, other.row)

    def __str__(self) -> str:
        return f"{self.sheet}!{self.a1}"


class Box(NamedTuple):
    """A rectangle of cells, edges included."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def parse(cls, text: str) -> Box | None:
        """The box of `B2:C7` or of `B2`; None for anything else."""
        first, _, last = text.partition(":")
        start, end = parse_a1(first), parse_a1(last or first)
        if start is None or end is None:
            return None
        return cls(min(start[0], end[0]), min(start[1], end[1]), max(start[0], end[0]), max(start[1], end[1]))

    @classmethod
    def around(cls, places: Iterable[tuple[int, int]]) -> Box:
        """The smallest box that holds these rows and columns."""
        rows, columns = zip(*places, strict=True)
        return cls(min(rows), min(columns), max(rows), max(columns))

    @property
    def a1(self) -> str:
        return self.absolute.replace("$", "")

    @property
    def absolute(self) -> str:
        """Such as `$B$2:$C$7`."""
        return f"${letters(self.left)}${self.top}:${letters(self.right)}${self.bottom}"

    @property
    def height(self) -> int:
        return self.bottom - self.top + 1

    @property
    def width(self) -> int:
        return self.right - self.left + 1

    def holds(self, row: int, column: int) -> bool:
        """Whether a cell is inside it."""
        return self.top <= row <= self.bottom and self.left <= column <= self.right

    def overlaps(self, other: Box) -> bool:
        """Whether the two have a cell in common."""
        return (
            self.top <= other.bottom
            and other.top <= self.bottom
            and self.left <= other.right
            and other.left <= self.right
        )

    def places(self) -> list[tuple[int, int]]:
        """The row and column of each cell, row by row."""
        return [(r, c) for r in range(self.top, self.bottom + 1) for c in range(self.left, self.right + 1)]


def boxes_of(places: set[tuple[int, int]]) -> list[Box]:
    """Few rectangles that cover exactly these cells: runs down each column, joined where they line up."""
    ordered = sorted(places, key=itemgetter(1, 0))
    tops = (place for place in ordered if (place[0] - 1, place[1]) not in places)
    bottoms = (place for place in ordered if (place[0] + 1, place[1]) not in places)
    runs = [Box(*top, *bottom) for top, bottom in zip(tops, bottoms, strict=True)]
    joined: list[Box] = []
    for run in sorted(runs, key=lambda box: (box.top, box.bottom, box.left)):
        last = joined[-1] if joined else None
        if last and (last.top, last.bottom, last.right) == (run.top, run.bottom, run.left - 1):
            joined[-1] = last._replace(right=run.right)
        else:
            joined.append(run)
    return joined
