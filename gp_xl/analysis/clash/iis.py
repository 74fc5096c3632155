"""Why there is no plan: the cells that clash, pared down as far as is cheap, and the smallest change that cures it."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from gp_xl.analysis.clash.disposal import disposal_allowed
from gp_xl.analysis.clash.elastic import Elastic, OutOfTime
from gp_xl.analysis.clash.frozen import agreed_together, thawed
from gp_xl.analysis.clash.least_change import LeastChange, Remedy, share_changed
from gp_xl.analysis.clash.missing_rows import typed_or_added, with_missing_rows
from gp_xl.analysis.clash.paring import Paring
from gp_xl.analysis.clash.safety_stock import item_of, low_stock_allowed
from gp_xl.analysis.clash.shortages import shortages
from gp_xl.analysis.clash.silent import silent_parties
from gp_xl.analysis.clash.wording import MANY, grouped, party_for, summary
from gp_xl.model.basics.address import Cell
from gp_xl.model.problem.goals import Slot
from gp_xl.model.problem.scenario import Model, Typed
from gp_xl.model.results.findings import Clash, Party, Shortage, WayOut
from gp_xl.solver.clock import Clock, Stopped

#: The pivots for each stage of the work that can run long: a second or two's worth, and more for each entry.
_STAGE_PIVOTS = 4_000
_PIVOTS_PER_ENTRY = 4


def find_clash(model: Model, targets: Mapping[Slot, float], clock: Clock) -> Clash | None:
    """None if no clash could be confirmed. Once one has been, whatever is known when time runs out is given."""
    clock.begin("Finding what clashes")
    diagnosis = _Diagnosis(with_missing_rows(model), targets, clock)
    with suppress(OutOfTime, Stopped):
        diagnosis.confirm()
        if diagnosis.has_clash:
            diagnosis.pare()
            diagnosis.cure()
            diagnosis.unfreeze()
            diagnosis.allow_low_stock()
            diagnosis.allow_disposal()
    return diagnosis.clash() if diagnosis.has_clash else None


class _Diagnosis:
    """The stages of `find_clash`, and what each has found."""

    def __init__(self, model: Model, targets: Mapping[Slot, float], clock: Clock) -> None:
        self._model = model
        self._targets = targets
        self._clock = clock
        self._elastic = Elastic(model, targets, clock)
        self._paring = Paring(self._elastic)
        self._pivots = _STAGE_PIVOTS + _PIVOTS_PER_ENTRY * len(self._elastic.engine.arrays.values)
        self._short: tuple[Shortage, ...] = ()
        self._silent: list[Party] = []
        self._silent_are_needed = False
        self._remedy = Remedy([], each_cures=True)
        self._ways_out: list[WayOut] = []
        #: Whether fractions have a plan, so that the clash must lie in the whole numbers.
        self._only_whole = False

    @property
    def has_clash(self) -> bool:
        """Whether there is one to tell."""
        return self._paring.confirmed or self._only_whole

    def confirm(self) -> None:
        """See the clash with fractions, which are quick. A large plant first lets go of what is not short."""
        paring, large = self._paring, self._elastic.engine.large
        if not large:
            paring.keep(paring.cells)
        if large or len(self._model.plant.periods) > 1 or len(paring.cells) > MANY:
            self._short = shortages(self._model, self._targets, self._clock, self._pivots)
        if self._short and len(paring.cells) > MANY and (large or paring.confirmed):
            paring.around(self._short[0])
        if large and not paring.confirmed:
            paring.keep(paring.cells)
        self._only_whole = not paring.confirmed and self._elastic.formulation.whole

    def pare(self) -> None:
        """Let go of the cells that are not needed, within a ration of pivots."""
        elastic, paring = self._elastic, self._paring
        elastic.engine.clock = self._clock.rationed(self._pivots, 0.25 if elastic.formulation.whole else 1.0)
        elastic.whole = self._only_whole  # A clash with fractions is one with whole numbers too.
        with suppress(OutOfTime):
            if self._only_whole and self._short and len(paring.cells) > MANY:
                paring.around(self._short[0])
            if len(paring.cells) > MANY and not (elastic.engine.large and self._short):
                paring.by_kind()
            if self._only_whole:
                paring.by_halves()
            elastic.whole = elastic.formulation.whole
            paring.one_by_one()
        self._clock.insist()
        clock = self._clock.rationed(self._pivots)
        self._silent, self._silent_are_needed = silent_parties(elastic, self._targets, clock, paring.cells)

    def cure(self) -> None:
        """Find what the cells would have to be."""
        self._remedy = self._least_change().remedy(self._cells())

    def _least_change(self) -> LeastChange:
        """With rations of its own."""
        self._elastic.engine.clock = self._clock
        self._elastic.whole = self._elastic.formulation.whole
        return LeastChange(self._elastic, self._pivots)

    def unfreeze(self) -> None:
        """If agreed amounts clash: the least change among them all, and how far Frozen until would have to go back."""
        entries = self._elastic.inputs
        if not any(entries[cell].table == "agreed" for cell in self._cells()):
            return
        way_out = thawed(self._model, self._clock.rationed(self._pivots))
        if way_out is None:
            return
        self._ways_out.append(way_out)
        least = self._least_change().within([cell for cell in self._elastic.gives if entries[cell].table == "agreed"])
        alone = self._remedy.cures if self._remedy.each_cures else []
        if len(least) == 1 and least[0].cell not in (cure.cell for cure in alone):
            self._remedy = Remedy(sorted([*alone, *least], key=share_changed), each_cures=True)
        elif len(least) > 1 and not any(entries[cure.cell].table == "agreed" for cure in alone):
            self._ways_out.insert(0, agreed_together(least, entries))

    def allow_low_stock(self) -> None:
        """If a Min stock clashes: a Low stock cost for the items that must fall below theirs."""
        entries = self._elastic.inputs
        floors = [cell for cell in self._elastic.gives if entries[cell].field == "min_stock"]
        clashing = [cell for cell in self._cells() if cell in floors]
        if not clashing:
            return
        model, others = self._model, {}
        lowered = self._least_change().within(floors)
        if not lowered and not self._remedy.each_cures:
            lowered = [cure for cure in self._remedy.cures if cure.cell in floors]
            for cure in self._remedy.cures:
                if cure not in lowered:
                    typed = model.typed.get(cure.cell, Typed())
                    others[entries[cure.cell]] = cure.needed * typed.scale + typed.rest
        # Any of those that clash may be the one to dip, so the plan is left the choice.
        cells = [*(cure.cell for cure in lowered), *clashing] if lowered else floors
        items = {item_of(model, entries[cell]) for cell in cells}
        clock = self._clock.rationed(self._pivots)
        way_out = low_stock_allowed(typed_or_added(model, others), items, clock, with_others=bool(others))
        if way_out is not None:
            self._ways_out.append(way_out)

    def allow_disposal(self) -> None:
        """If a recipe makes several products: a Disposal cost for those that have nowhere to go."""
        way_out = disposal_allowed(self._model, self._clock.rationed(self._pivots))
        if way_out is not None:
            self._ways_out.append(way_out)

    def _cells(self) -> list[Cell]:
        """The cells that clash and hold numbers."""
        return self._paring.cells + [party.cell for party in self._silent if party.cell in self._elastic.inputs]

    def clash(self) -> Clash:
        """All that was found, in words. A cell that cures the clash by itself is a party to it."""
        model, entries = self._model, self._elastic.inputs
        cures, each_cures = self._remedy
        cells = self._cells()
        if each_cures:
            cells += [cure.cell for cure in cures if cure.cell not in cells]
        parties = [party_for(model, entries[cell]) for cell in cells]
        parties += [party for party in self._silent if party.cell not in cells]
        minimal = self._paring.minimal and self._silent_are_needed
        groups = grouped(model, parties, entries)
        clash = Clash(tuple(parties), tuple(cures), each_cures, "", minimal, groups, self._short, tuple(self._ways_out))
        return replace(clash, summary=summary(model, clash, entries))
