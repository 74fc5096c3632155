"""Checksums of blocks of cells, each as a piece of an ordinary formula and the value that it has now.

Every cell has a weight of its own, so swapped cells show. Nothing here needs array entry, turns a number into text
(which follows the reader's locale), or lets a figure be read back.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator
from typing import NamedTuple

from gp_xl.cells.grid import Grid
from gp_xl.model.address import Box, letters, quoted

_PRIME = 100_003
#: Of a longer text, the rest counts only by its length.
_LETTERS = 500
#: Dates count from here, since workbooks differ in the day that is 0.
_EPOCH = dt.datetime(2000, 1, 1)


class Sum(NamedTuple):
    formula: str
    value: float


def _weight(place: int) -> int:
    return _PRIME + place * place % _PRIME


class Block:
    """`salt` makes its weights differ from those of other blocks."""

    def __init__(self, grid: Grid, box: Box, salt: int) -> None:
        self._box, self._salt = box, salt
        self._cells = f"{quoted(grid.name)}!{box.absolute}"
        first = self._cells.rpartition(":")[0]
        self._down, self._across = f"(ROW({self._cells})-ROW({first}))", f"(COLUMN({self._cells})-COLUMN({first}))"
        top, left, width = box.top, box.left, box.width
        self._values = {(r - top) * width + c - left: value for (r, c), value in grid.filled(box).items()}
        self._weights = f"({_PRIME}+MOD(({self._down}*{box.width}+{self._across}+{salt})^2,{_PRIME}))"

    def kinds(self) -> Sum:
        """Which cells are blank, numbers, text, TRUE or FALSE. It is a whole number."""
        cells = self._cells
        formula = (
            f"SUMPRODUCT(ISNUMBER({cells})+2*(LEN({cells})>0)+4*ISLOGICAL({cells})*(1+({cells}=TRUE)),{self._weights})"
        )
        codes = (
            (place, 6 + 4 * value if isinstance(value, bool) else 2 if isinstance(value, str) else 3)
            for place, value in self._values.items()
        )
        return Sum(formula, sum(code * _weight(place + self._salt) for place, code in codes))

    def numbers(self) -> Iterator[Sum]:
        """The numbers, scaled to come to about 1 so that one block's do not drown another's."""
        total = size = dates = 0.0
        for place, value in self._values.items():
            weight = _weight(place + self._salt)
            if isinstance(value, dt.datetime):
                dates, value = dates + weight, (value - _EPOCH) / dt.timedelta(days=1)
                size += 36_526 * weight
            if isinstance(value, float):
                total, size = total + weight * value, size + weight * abs(value)
        if size or any(value == 0 for value in self._values.values()):
            scale = f"1E{int(f'{size or 1:E}'.partition('E')[2]):+}"
            shift = f"-DATE(2000,1,1)*{dates:.0f}" if dates else ""
            yield Sum(f"(SUMPRODUCT({self._cells},{self._weights}){shift})/{scale}", total / float(scale))

    def text(self, alphabet: str, at: str) -> Iterator[Sum]:
        """For one row or column: each letter's place in the alphabet, which is in the cell `at`. A whole number."""
        texts = {place: value for place, value in self._values.items() if isinstance(value, str)}
        # Excel counts a rare character or an emoji as two letters and LibreOffice as one.
        wide = [n for text in texts.values() if not text.isascii() for n, c in enumerate(text) if ord(c) > 0xFFFF]
        length = min(_LETTERS, max(map(len, texts.values()), default=-1) + 1, *wide)
        if length < 1:
            return
        cells, codes = self._cells, {letter: n for n, letter in enumerate(alphabet, 1)}
        line, nth = (
            (self._down, f"COLUMN($A$1:${letters(length)}$1)")
            if self._box.width == 1
            else (self._across, f"ROW($B$1:$B${length})")
        )
        letter = f'MID({cells}&REPT(" ",{length}),{nth},1)'
        weights = f"(1+MOD(({line}*{length}+{nth}+{self._salt})^2,10007))"
        total = sum(
            codes[letter] * (1 + (place * length + n + self._salt) ** 2 % 10007)
            for place, text in texts.items()
            for n, letter in enumerate(text[:length].ljust(length), 1)
        )
        yield Sum(f"SUMPRODUCT(ISTEXT({cells})*(LEN({cells})>0)*FIND({letter},{at}&{letter})*{weights})", total)
        if not wide and length == _LETTERS:
            yield Sum(f"SUMPRODUCT(ISTEXT({cells})*LEN({cells}))", sum(map(len, texts.values())))
