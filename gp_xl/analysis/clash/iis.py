"""Why there is no plan: the cells that clash, pared down as far as is cheap, and the smallest change that cures it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from gp_xl.analysis.clash.elastic import Elastic, OutOfTime
from gp_xl.analysis.clash.least_change import find_cures
from gp_xl.analysis.clash.paring import Paring
from gp_xl.analysis.clash.shortages import shortages
from gp_xl.analysis.clash.silent import silent_parties
from gp_xl.analysis.clash.wording import MANY, demand, grouped, summary
from gp_xl.model.findings import Clash, Cure, Party, Shortage
from gp_xl.model.goals import Slot
from gp_xl.model.scenario import Model
from gp_xl.solver.clock import Clock, Stopped

#: The pivots for each stage of the work that can run long: a second or two's worth, and more for each entry.
_PIVOTS, _PIVOTS_EACH = 4_000, 4


def find_clash(model: Model, targets: Mapping[Slot, float], clock: Clock) -> Clash | None:
    clock.begin("Finding what clashes")
    elastic = Elastic(model, targets, clock)
    paring, large = Paring(elastic), elastic.engine.large
    pivots = _PIVOTS + _PIVOTS_EACH * len(elastic.engine.arrays.values)
    cures: list[Cure] = []
    silent: list[Party] = []
    short: tuple[Shortage, ...] = ()
    each_cures, started, needed = True, False, False
    try:
        if not large:
            paring.keep(paring.cells)
        if large or len(model.plant.periods) > 1 or len(paring.cells) > MANY:
            short = shortages(model, targets, clock, pivots)
        if short and len(paring.cells) > MANY and (large or paring.confirmed):
            paring.around(short[0])
        if large and not paring.confirmed:
            paring.keep(paring.cells)
        if not (started := paring.confirmed or elastic.formulation.whole):
            return None
        elastic.engine.clock = clock.rationed(pivots, 0.25 if elastic.formulation.whole else 1.0)
        with suppress(OutOfTime):
            _pare(elastic, paring, short)
        clock.insist()
        silent, needed = silent_parties(elastic, targets, clock.rationed(pivots), paring.cells)
        elastic.engine.clock, elastic.whole = clock, elastic.formulation.whole
        cells = paring.cells + [party.cell for party in silent if party.cell in elastic.inputs]
        cures, each_cures = find_cures(elastic, cells, pivots)
    except (OutOfTime, Stopped):
        if not (started or paring.confirmed):
            return None
    cells = paring.cells + [party.cell for party in silent if party.cell in elastic.inputs]
    cells += [cure.cell for cure in cures if each_cures and cure.cell not in cells]
    parties = [Party(cell, elastic.inputs[cell].label, demand(model, elastic.inputs[cell])) for cell in cells]
    parties += [party for party in silent if party.cell not in cells]
    groups = grouped(model, parties, elastic.inputs)
    clash = Clash(tuple(parties), tuple(cures), each_cures, "", paring.minimal and needed, groups, short)
    return replace(clash, summary=summary(model, clash, elastic.inputs))


def _pare(elastic: Elastic, paring: Paring, short: Sequence[Shortage]) -> None:
    # Fractions are quick, and prove a clash for whole numbers too.
    elastic.whole = only_whole = not paring.confirmed
    if only_whole and short and len(paring.cells) > MANY:
        paring.around(short[0])
    if len(paring.cells) > MANY and not (elastic.engine.large and short):
        paring.by_kind()
    if only_whole:
        paring.by_halves()
    elastic.whole = elastic.formulation.whole
    paring.one_by_one()
