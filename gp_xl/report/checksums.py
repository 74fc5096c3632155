"""Checksums of blocks of cells, each as a piece of an ordinary formula and the value that it has now.

Every cell has a weight of its own, so swapped cells show. Nothing here needs array entry, turns a number into text
(which follows the reader's locale), or lets a figure be read back.
"""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gp_xl.cells.grid import Grid, Value
from gp_xl.model.basics.address import Box, letters, quoted

_PRIME = 100_003
#: Of a longer text, the rest counts only by its length.
_LETTERS = 500
#: Dates count from here, since workbooks differ in the day that is 0.
_EPOCH = dt.datetime(2000, 1, 1)
_DAYS_TO_EPOCH = 36_526
_DAY = dt.timedelta(days=1)
#: What `_kind` gives for the commonest types, without a call for each cell.
_KINDS: dict[type, int] = {str: 2, float: 3, dt.datetime: 3}


class Sum(NamedTuple):
    formula: str
    value: float


def _weights(places: Collection[int], salt: int) -> NDArray[np.int64]:
    """The weight of each of these places in a block, as the block's formula works it out."""
    shifted = np.fromiter(places, np.int64, len(places)) + salt
    return _PRIME + (shifted % _PRIME) ** 2 % _PRIME


def _kind(value: Value) -> int:
    """What the formula in `kinds` gives for a filled cell."""
    if isinstance(value, bool):
        return 10 if value else 6
    return 2 if isinstance(value, str) else 3


def _by_place(grid: Grid, box: Box) -> dict[int, Value]:
    """A box's filled cells. A long list's blocks are single columns, so those are read in one sweep."""
    top, left, bottom, right = box
    if left == right:
        rows = enumerate(map(grid.rows.get, range(top, bottom + 1)))
        return {place: cells[left] for place, cells in rows if cells and left in cells}
    width = box.width
    return {(row - top) * width + column - left: value for (row, column), value in grid.filled(box).items()}


class Block:
    """`salt` makes its weights differ from those of other blocks."""

    def __init__(self, grid: Grid, box: Box, salt: int) -> None:
        self.grid, self.box, self._salt = grid, box, salt
        self._range = f"{quoted(grid.name)}!{box.absolute}"
        first = self._range.rpartition(":")[0]
        self._down = f"(ROW({self._range})-ROW({first}))"
        self._across = f"(COLUMN({self._range})-COLUMN({first}))"
        #: By each cell's place in the block, counted row by row.
        self._values = _by_place(grid, box)
        self._weights = f"({_PRIME}+MOD(({self._down}*{box.width}+{self._across}+{salt})^2,{_PRIME}))"

    def text_lines(self) -> dict[Box, str]:
        """The single row, or the columns, that hold its text; and that text."""
        top, left, width = self.box.top, self.box.left, self.box.width
        places = [place for place, value in self._values.items() if isinstance(value, str)]
        lines = {0: places} if places else {}
        if width > 1 and self.box.height > 1:
            lines = {}
            for place in places:
                lines.setdefault(place % width, []).append(place)
        found = {}
        for line in lines.values():
            ends = [(top + place // width, left + place % width) for place in (min(line), max(line))]
            found[Box.around(ends)] = "".join({str(self._values[place]) for place in line})
        return found

    def kinds(self) -> Sum:
        """Which cells are blank, numbers, text, TRUE or FALSE. It is a whole number."""
        cells = self._range
        formula = (
            f"SUMPRODUCT(ISNUMBER({cells})+2*(LEN({cells})>0)+4*ISLOGICAL({cells})*(1+({cells}=TRUE)),{self._weights})"
        )
        kinds = [_KINDS.get(type(value)) or _kind(value) for value in self._values.values()]
        return Sum(formula, int(_weights(self._values, self._salt) @ np.array(kinds, np.int64)))

    def numbers(self) -> Iterator[Sum]:
        """The numbers, scaled to come to about 1 so that one block's do not drown another's."""
        figures = {place: value for place, value in self._values.items() if isinstance(value, float)}
        moments = {place: value for place, value in self._values.items() if isinstance(value, dt.datetime)}
        since_epoch = {moment: (moment - _EPOCH) / _DAY for moment in set(moments.values())}
        days = dict(zip(moments, map(since_epoch.__getitem__, moments.values()), strict=True))
        if not figures and not days:
            return
        numbers = figures | days
        terms = _weights(numbers, self._salt) * np.fromiter(numbers.values(), float, len(numbers))
        dates = int(_weights(days, self._salt).sum())
        size = float(np.abs(terms).sum()) + _DAYS_TO_EPOCH * dates
        scale = f"1E{int(f'{size or 1:E}'.partition('E')[2]):+}"
        shift = f"-DATE(2000,1,1)*{dates}" if dates else ""
        yield Sum(f"(SUMPRODUCT({self._range},{self._weights}){shift})/{scale}", math.fsum(terms) / float(scale))

    def text(self, alphabet: str, at: str) -> Iterator[Sum]:
        """For one row or column: each letter's place in the alphabet, which is in the cell `at`. A whole number."""
        texts = {place: value for place, value in self._values.items() if isinstance(value, str)}
        # Excel counts a rare character or an emoji as two letters and LibreOffice as one.
        wide = [n for text in set(texts.values()) if not text.isascii() for n, c in enumerate(text) if ord(c) > 0xFFFF]
        length = min(_LETTERS, max(map(len, texts.values()), default=-1) + 1, *wide)
        if length < 1:
            return
        cells, codes = self._range, {letter: n for n, letter in enumerate(alphabet, 1)}
        line, nth = (
            (self._down, f"COLUMN($A$1:${letters(length)}$1)")
            if self.box.width == 1
            else (self._across, f"ROW($B$1:$B${length})")
        )
        letter = f'MID({cells}&REPT(" ",{length}),{nth},1)'
        weights = f"(1+MOD(({line}*{length}+{nth}+{self._salt})^2,10007))"
        # A long list repeats its names, so each is coded once.
        distinct = {text: number for number, text in enumerate(set(texts.values()))}
        coded = np.array([[codes[each] for each in text[:length].ljust(length)] for text in distinct])
        letters_by_cell = coded[np.fromiter(map(distinct.__getitem__, texts.values()), np.intp, len(texts))]
        places = np.fromiter(texts, np.int64, len(texts))[:, None] * length + np.arange(1, length + 1) + self._salt
        total = int((letters_by_cell * (1 + (places % 10007) ** 2 % 10007)).sum())
        yield Sum(f"SUMPRODUCT(ISTEXT({cells})*(LEN({cells})>0)*FIND({letter},{at}&{letter})*{weights})", total)
        if not wide and length == _LETTERS:
            yield Sum(f"SUMPRODUCT(ISTEXT({cells})*LEN({cells}))", sum(map(len, texts.values())))
