"""A figure for several items together, as a lane's, a site's or a family's is."""

from __future__ import annotations

from collections.abc import Iterable

from gp_xl.model.basics.errors import Notes
from gp_xl.model.basics.series import Series
from gp_xl.reading.tables.units import Thing, Units


class SharedUnit:
    """Such a figure can be converted only if its items all have one unit. `thing` is then any one of them."""

    def __init__(self, items: Iterable[str], units: Units, notes: Notes, fix: str) -> None:
        self._units, self._notes, self._fix = units, notes, fix
        things = [Thing("item", name) for name in items]
        self._own = {units.own[thing][0].name for thing in things if thing in units.own}
        self.thing = things[0] if len(self._own) == 1 and all(thing in units.own for thing in things) else None
        self._doubted: set[str] = set()

    def convert(self, series: Series, is_amount: bool = True) -> Series:
        """An amount of the items, or else a rate for each unit of them."""
        if self.thing is None:
            self._doubt(series, is_amount)
        return self._units.convert(series, self.thing) if is_amount else self._units.convert(series, None, self.thing)

    def _doubt(self, series: Series, is_amount: bool) -> None:
        """Each item counts in its own unit, which may not be the one that is typed. One notice is enough."""
        cell = series.first_cell if series.given else None
        if cell is None or cell not in self._units.stated:
            return
        words = self._units.stated[cell].words
        unit = words.top if is_amount else next((per for per in words.pers if per.quantity != "time"), None)
        if unit is None or unit.name in self._doubted:
            return
        self._doubted.add(unit.name)
        if len(self._own | self._doubted) > 1 or (not self._own and unit.size is None):
            message = f"This counts in {unit.typed}, but each item that it is for counts in its own unit."
            self._notes.caution(cell, f"{message} {self._fix}", "a unit is not converted")
