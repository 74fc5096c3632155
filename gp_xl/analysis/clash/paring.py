"""From all the cells that set a bound down to those that clash, as far as is cheap."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from gp_xl.analysis.clash.elastic import Elastic
from gp_xl.analysis.clash.wording import MANY, Kin, kin
from gp_xl.model.basics.address import Cell
from gp_xl.model.results.findings import Shortage

#: The solves that may go into paring down a clash, times the square of the programme's entries.
_BUDGET = 8e9
_SUPPLIES = ("facilities", "materials", "offers", "lanes", "sites")


class Paring:
    """`cells` clash at every moment, so the work can be cut short."""

    def __init__(self, elastic: Elastic) -> None:
        self._elastic = elastic
        self.cells = sorted(elastic.gives)
        #: Whether this programme has been seen to have no plan with them; and whether each is needed for that.
        self.confirmed = False
        self.minimal = False
        self._most_tries = max(4, int(_BUDGET / len(elastic.engine.arrays.values) ** 2))
        self._tries = self._most_tries

    def keep(self, cells: list[Cell]) -> bool:
        """Whether these clash. If so, the cells that prove it are kept."""
        fewer = self._elastic.clashing(cells)
        if fewer is None:
            return False
        self.cells = min(fewer, self.cells, key=len)
        self.confirmed = True
        return True

    def _without(self, dropped: Collection[Cell]) -> bool:
        """Spend a try on letting these go. Returns whether the rest still clash."""
        kept = [cell for cell in self.cells if cell not in dropped]
        if self._tries <= 0 or not 0 < len(kept) < len(self.cells):
            return False
        self._tries -= 1
        return self.keep(kept)

    def around(self, short: Shortage) -> None:
        """Let go of all supplies but the one that is short, and then of the later periods."""
        elastic, entries = self._elastic, self._elastic.inputs
        supplies = {cell for cell in self.cells if entries[cell].table in _SUPPLIES}
        owners = {cell: (entries[cell].name, kin(elastic.model, entries[cell]).owner) for cell in supplies}
        own = {cell for cell in supplies if short.name in owners[cell]}
        elastic.likely = own if elastic.engine.large else set()
        self._without(supplies - own)
        # A shortage that ends in some period is most often a clash of the periods up to then.
        periods = elastic.model.plant.periods
        ends = [t for t in range(1, len(periods)) if short.amounts[t - 1] and not short.amounts[t]]
        for end in ends[:2]:
            if self._without({cell for cell in self.cells if entries[cell].period in periods[end:]}):
                break

    def by_kind(self) -> None:
        """Try without each kind of cell in turn."""
        groups: dict[Kin, set[Cell]] = {}
        for cell in self.cells:
            groups.setdefault(kin(self._elastic.model, self._elastic.inputs[cell]), set()).add(cell)
        for group in groups.values():
            self._without(group)

    def by_halves(self) -> None:
        """For whole numbers, which have no prices to go by."""
        self._narrow([], self.cells)

    def _narrow(self, kept: list[Cell], cells: Sequence[Cell]) -> list[Cell]:
        """Junker's QuickXplain: those of `cells` that are needed, with `kept`. Few solves when few clash."""
        if len(cells) <= 1:
            return list(cells)
        first = list(cells[: len(cells) // 2])
        second = cells[len(cells) // 2 :]
        from_second = [] if self.keep(kept + first) else self._narrow(kept + first, second)
        if from_second and self.keep(kept + from_second):
            return from_second
        return self._narrow(kept + from_second, first) + from_second

    def one_by_one(self) -> None:
        """Try without each cell in turn, if they are few enough. What is left is minimal."""
        affordable = self._most_tries // 4 if self._elastic.whole else self._most_tries
        if len(self.cells) > max(affordable, 4 if self._elastic.engine.large else MANY):
            return
        for cell in list(self.cells):
            if cell in self.cells:
                self.keep([other for other in self.cells if other != cell])
        self.minimal = self.confirmed or self.keep(self.cells)
