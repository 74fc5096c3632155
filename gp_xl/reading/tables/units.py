"""Bring every number to the unit of the facility, material or product that it is about, or refuse it.

A thing's own unit is the first that is stated for it. A number with no unit is taken to be in that one.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.errors import Notes
from gp_xl.model.basics.series import Series
from gp_xl.model.basics.words import listing, quote, rounded
from gp_xl.model.problem.scenario import Typed
from gp_xl.reading.tables.unit_words import Unit, Wording, wording

_MOST_NAMED = 6


class Thing(NamedTuple):
    """What has a unit of its own."""

    #: `load`, `item` or `column`.
    kind: str
    name: str


class Stated(NamedTuple):
    words: Wording
    #: Whether the words are in the cell itself, and not in a header.
    in_cell: bool


class Units:
    def __init__(self, notes: Notes) -> None:
        self._notes = notes
        self.stated: dict[Cell, Stated] = {}
        self.own: dict[Thing, tuple[Unit, Cell]] = {}
        self.typed: dict[Cell, Typed] = {}
        self._converted: dict[tuple[str, str], dict[str, Cell]] = {}
        self._currencies: dict[str, Cell] = {}
        #: Where each length of time is first named as what a figure is for: "per week".
        self._spans: dict[str, tuple[str, Cell]] = {}

    def state(self, cell: Cell, in_cell: str, in_header: str, currency: str) -> None:
        """Note the units and the currency that a number is typed with, in its cell and in its header."""
        if currency:
            self._currencies.setdefault(currency, cell)
        own, header = wording(in_cell), wording(in_header)
        if in_cell:
            self.typed[cell] = Typed(1.0, in_cell)
        if own.top or own.pers or own.each:
            self.stated[cell] = Stated(own._replace(top=own.top or header.top, pers=own.pers or header.pers), True)
        elif header.top or header.pers:
            self.stated[cell] = Stated(header, False)

    @property
    def currency(self) -> str:
        """The sheet's money, if it names just one."""
        return next(iter(self._currencies)) if len(self._currencies) == 1 else ""

    def insist(self, cell: Cell) -> None:
        """Its unit is its own row's, and so is as surely meant as one in the cell."""
        if cell in self.stated:
            self.stated[cell] = self.stated[cell]._replace(in_cell=True)

    def declare(self, thing: Thing, text: str, cell: Cell) -> None:
        """Take a text as a thing's own unit, unless it has one already."""
        if (unit := wording(text).top) is not None:
            self.own.setdefault(thing, (unit, cell))

    def convert(
        self, series: Series, top: Thing | None, per: Thing | None = None, default: str = "", mixed: bool = False
    ) -> Series:
        """The numbers as so much of `top` for each of `per`.

        `default` is the unit of those that state none. With `mixed`, their column holds all kinds of things, so a
        header's unit counts only where it could be meant.
        """
        if not (self.stated or default):
            return series
        fallback = Stated(wording(default), False) if default else None
        scales = {
            cell: self._scale(cell, stated, top, per, mixed)
            for value, cell in dict.fromkeys(zip(*series, strict=True))
            if value is not None and cell is not None and (stated := self.stated.get(cell, fallback))
        }
        if all(scale == 1 for scale in scales.values()):
            return series
        values = (v if v is None or c not in scales else rounded(v * scales[c]) for v, c in zip(*series, strict=True))
        return Series(tuple(values), series.cells)

    def _scale(self, cell: Cell, stated: Stated, top: Thing | None, per: Thing | None, mixed: bool) -> float:
        """What 1 in a cell comes to, as so much of `top` for each of `per`."""
        words = stated.words
        lenient = mixed and not stated.in_cell
        scale = 1.0
        if top is not None and words.top is not None:
            scale *= self.factor(cell, words.top, top, lenient)
        if words.each and top is not None and per is None and not mixed:
            self._notes.error(cell, f"{quote(words.text)} could be read in more than one way. Type the whole amount.")
        for unit in words.pers:
            if per is not None and (unit.quantity != "time" or per.kind == "load"):
                if unit.name == "batch" and per not in self.own:
                    message = f"This is for a batch, but must be for one unit of {per.name}. Divide it by the batch."
                    self._notes.error(cell, message)
                scale /= self.factor(cell, unit, per, lenient)
            elif unit.quantity == "time" and top is not None and top.kind == "load" and (per is not None or mixed):
                message = (
                    f"{quote(words.text)} is a speed. Type what one unit takes instead, such as =1/50 for 50 an hour."
                )
                self._notes.error(cell, message)
            elif unit.quantity == "time":
                self._spans.setdefault(unit.name, (unit.typed, cell))
        if scale != 1:
            self.typed[cell] = self.typed.get(cell, Typed())._replace(scale=scale)
        return scale

    def factor(self, cell: Cell, unit: Unit, thing: Thing, lenient: bool = False) -> float:
        """What one of this unit comes to in the thing's own. It is 1, with an error, if that cannot be told."""
        if lenient and thing not in self.own:
            return 1.0
        own, where = self.own.setdefault(thing, (unit, cell))
        if own.name == unit.name or (lenient and own.quantity != unit.quantity):
            return 1.0
        if own.quantity == unit.quantity and unit.size and own.size:
            self.note_conversion(unit.typed, own.typed, thing.name, cell)
            return unit.size / own.size
        vague = own if unit.size else unit
        why = f"a {vague.name} is not the same everywhere" if own.quantity == unit.quantity else "they do not convert"
        place = where.a1 if where.sheet == cell.sheet else str(where)
        clash = f"This is in {unit.typed}, but {thing.name} is in {own.typed} ({place}), and {why}."
        self._notes.error(cell, f"{clash} Retype it in {own.typed}.")
        return 1.0

    def note_conversion(self, old: str, new: str, name: str, cell: Cell) -> None:
        """Remember a conversion, so that `finish` can tell of them all at once."""
        self._converted.setdefault((old, new), {}).setdefault(name, cell)

    def require_alike(self, things: Sequence[Thing], series: Series) -> None:
        """One number cannot stand for amounts in two units."""
        owns = (self.own[thing] for thing in things)
        if len({unit.name for unit, _ in owns}) > 1:
            names = listing([thing.name for thing in things])
            self._notes.error(series.first_cell, f"This counts at {names}, whose units differ. Give them one unit.")

    def finish(self, period: str) -> None:
        """Say what was converted. `period` is the length of the plan's periods, if their names tell it."""
        notes = self._notes
        if self._converted:
            parts = [f"{old} to {new} for {listing(list(names), 4)}" for (old, new), names in self._converted.items()]
            first = min(cell for names in self._converted.values() for cell in names.values())
            if len(parts) > _MOST_NAMED:
                parts = [*parts[:_MOST_NAMED], "and more"]
            notes.warn(first, f"Converted {'; '.join(parts)}.")
        wanted = period or next(iter(self._spans), "")
        for name, (typed, cell) in self._spans.items():
            if name != wanted:
                if period:
                    other = f"the periods are {period}s"
                else:
                    _, where = self._spans[wanted]
                    other = f"{where.a1} is per {wanted}"
                notes.error(cell, f"This is per {typed}, but {other}. Retype it for a {wanted}.")
        if len(self._currencies) > 1:
            (one, first), (other, second), *_ = self._currencies.items()
            notes.warn(
                second, f"This is in {other} and {first.a1} is in {one}. Money is not converted.", prominent=True
            )
