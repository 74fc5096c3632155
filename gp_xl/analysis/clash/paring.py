"""From all the cells that set a bound down to those that clash, as far as is cheap."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from gp_xl.analysis.clash.elastic import Elastic
from gp_xl.analysis.clash.wording import MANY, kin
from gp_xl.model.address import Cell
from gp_xl.model.findings import Shortage

#: The solves that may go into paring down a clash, times the square of the programme's entries.
_WORK = 8e9


class Paring:
    """`cells` clash at every moment, so the work can be cut short."""

    def __init__(self, elastic: Elastic) -> None:
        self._elastic = elastic
        self.cells = sorted(elastic.gives)
        #: Whether this programme has been seen to have no plan with them; and whether each is needed for that.
        self.confirmed = self.minimal = False
        self._most = self._tries = max(4, int(_WORK / len(elastic.engine.arrays.values) ** 2))

    def keep(self, cells: list[Cell]) -> bool:
        """Whether these clash."""
        if (fewer := self._elastic.clashing(cells)) is not None:
            self.cells, self.confirmed = min(fewer, self.cells, key=len), True
        return fewer is not None

    def _without(self, dropped: Collection[Cell]) -> bool:
        kept = [cell for cell in self.cells if cell not in dropped]
        if self._tries <= 0 or not 0 < len(kept) < len(self.cells):
            return False
        self._tries -= 1
        return self.keep(kept)

    def around(self, short: Shortage) -> None:
        """Let go of all supplies but the one that is short, and then of the later periods."""
        elastic, entries = self._elastic, self._elastic.inputs
        supplies = {cell for cell in self.cells if entries[cell].table in ("facilities", "materials")}
        own = {cell for cell in supplies if short.name in (entries[cell].name, kin(elastic.model, entries[cell])[2])}
        elastic.likely = own if elastic.engine.large else set()
        self._without(supplies - own)
        # A shortage that ends in some period is most often a clash of the periods up to then.
        periods, lacking = list(elastic.model.plant.periods), [bool(amount) for amount in short.amounts]
        for end in [t for t in range(1, len(periods)) if lacking[t - 1] and not lacking[t]][:2]:
            if self._without({cell for cell in self.cells if entries[cell].period in periods[end:]}):
                break

    def by_kind(self) -> None:
        groups: dict[object, set[Cell]] = {}
        for cell in self.cells:
            groups.setdefault(kin(self._elastic.model, self._elastic.inputs[cell]), set()).add(cell)
        for group in groups.values():
            self._without(group)

    def by_halves(self) -> None:
        self._narrow([], self.cells)

    def _narrow(self, kept: list[Cell], cells: Sequence[Cell]) -> list[Cell]:
        """Junker's QuickXplain: those of `cells` that are needed, with `kept`. Few solves when few clash."""
        if len(cells) <= 1:
            return list(cells)
        first, second = list(cells[: len(cells) // 2]), cells[len(cells) // 2 :]
        from_second = [] if self.keep(kept + first) else self._narrow(kept + first, second)
        if from_second and self.keep(kept + from_second):
            return from_second
        return self._narrow(kept + from_second, first) + from_second

    def one_by_one(self) -> None:
        whole, large = self._elastic.whole, self._elastic.engine.large
        if len(self.cells) <= max(self._most // (4 if whole else 1), 4 if large else MANY):
            for cell in list(self.cells):
                if cell in self.cells:
                    self.keep([other for other in self.cells if other != cell])
            self.minimal = self.confirmed or self.keep(self.cells)
