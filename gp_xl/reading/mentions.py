"""The words that a sheet's rows and measures use, which tell a real name from a note or a synonym."""

from __future__ import annotations

import re

from gp_xl.cells.table import Table
from gp_xl.model.columns import PERIODS, PRODUCTS, TRANSACTIONS
from gp_xl.model.measures import Kind
from gp_xl.model.words import key
from gp_xl.reading.tables import numbers

_SIGNS = re.compile(r"[-+*/×÷()\[\]]")
_CALL = re.compile(rf"(?<![\w\[])({'|'.join(key(k) for k in Kind if k not in (Kind.RISE, Kind.FALL))}) *\([^()]*\)")


class Mentions:
    def __init__(self) -> None:
        self._names: set[str] = set()
        self._measures = ""
        self._pieces: set[str] = set()
        self._bare: set[str] = set()

    def gather(self, table: Table) -> None:
        rows = table.filled_rows()
        for header in ("Item", "Debit", "Credit", *(("Name", "Field") if table.kind is PERIODS else ())):
            self._names.update(key(table.text(row, header)) for row in rows if header in table.columns)
        header = "Amount" if table.kind is TRANSACTIONS else "Measure"
        texts = [table.text(row, header) for row in rows if header in table.columns]
        if not table.kind.open_ended:
            cells = (value for row in rows for value in table.grid.row(row).values() if isinstance(value, str))
            texts += [share[1] for value in cells if " of " in value and (share := numbers.share_of(value))]
        for text in map(key, texts):
            self._measures += f"\n{text}"
            self._pieces.update(piece.strip() for piece in _SIGNS.split(text))
            self._bare.update([text, *(piece.strip() for piece in _SIGNS.split(_CALL.sub("", text)))])
        if table.kind is PRODUCTS:
            self._names.update(key(column.name) for column in table.others)

    def in_measures(self, name: str) -> bool:
        return key(name) in self._pieces or (bool(_SIGNS.search(name)) and key(name) in self._measures)

    def by_itself(self, name: str) -> bool:
        """As a measure: `Flour` and `Overtime`, but not `Used(Flour)` or `Overtime(Crew)`."""
        return key(name) in self._bare or f"[{key(name)}]" in self._measures

    def anywhere(self, name: str) -> bool:
        return key(name) in self._names or self.in_measures(name)
