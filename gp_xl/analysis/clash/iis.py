"""Why there is no plan: the cells that clash, pared down as far as is cheap, and the smallest change that cures it."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from gp_xl.analysis.clash.cures import Cures
from gp_xl.analysis.clash.elastic import Elastic, OutOfTime
from gp_xl.analysis.clash.paring import Paring
from gp_xl.analysis.clash.shortages import shortages
from gp_xl.analysis.clash.wording import MANY, demand, grouped, summary
from gp_xl.model.address import Cell
from gp_xl.model.findings import Clash, Cure, Party, Shortage
from gp_xl.model.goals import Slot
from gp_xl.model.inputs import Input, edited, inputs, with_row
from gp_xl.model.measures import Kind
from gp_xl.model.scenario import Model
from gp_xl.solver.clock import Clock, Stopped
from gp_xl.solver.engine import Stop

#: The most cells that are each tried as a cure by itself; and the most where many cells clash, which few can cure.
_CURES, _FEW_CURES = 12, 3
#: With whole numbers, the pivots for each stage of the work: a second or two's worth, and more for each entry.
_PIVOTS, _PIVOTS_EACH = 4_000, 4
#: The share that is added to a change which is not proven to be the least.
_ROOM = 0.1


def find_clash(model: Model, targets: Mapping[Slot, float], clock: Clock) -> Clash | None:
    clock.begin("Finding what clashes")
    elastic = Elastic(model, targets, clock)
    paring, large = Paring(elastic), elastic.engine.large
    pivots = _PIVOTS + _PIVOTS_EACH * len(elastic.engine.arrays.values)
    cures: list[Cure] = []
    silent: list[Party] = []
    short: tuple[Shortage, ...] = ()
    each_cures, started = True, False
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
        silent = _silent_parties(model, targets, clock.rationed(pivots), paring.cells)
        elastic.engine.clock, elastic.whole = clock, elastic.formulation.whole
        cells = paring.cells + [party.cell for party in silent if party.cell in elastic.inputs]
        cures, each_cures = _cures(elastic, cells, pivots)
    except (OutOfTime, Stopped):
        if not (started or paring.confirmed):
            return None
    cells = paring.cells + [party.cell for party in silent if party.cell in elastic.inputs]
    cells += [cure.cell for cure in cures if each_cures and cure.cell not in cells]
    parties = [Party(cell, elastic.inputs[cell].label, demand(model, elastic.inputs[cell])) for cell in cells]
    parties += [party for party in silent if party.cell not in cells]
    groups = grouped(model, parties, elastic.inputs)
    clash = Clash(tuple(parties), tuple(cures), each_cures, "", paring.minimal, groups, short)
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


def _silent_parties(model: Model, targets: Mapping[Slot, float], clock: Clock, cells: list[Cell]) -> list[Party]:
    """The cells that set no bound, such as Whole or Lead time, but without which these cells would not clash."""
    neutral = {
        entry.cell: (entry, entry.column.neutral)
        for entry in inputs(model).values()
        if entry.column is not None
        and entry.column.neutral is not None
        and entry.value not in (None, entry.column.neutral)
    }
    whole = {p.whole_cell: p.name for p in model.plant.products.values() if p.whole and p.whole_cell is not None}
    candidates = [Party(cell, name, "a whole number") for cell, name in whole.items()]
    candidates += [Party(cell, entry.label, demand(model, entry)) for cell, (entry, _) in neutral.items()]
    model, pending, parties = replace(model, feeding=frozenset()), [candidates] * bool(candidates), list[Party]()
    while pending:
        group = pending.pop()
        changed = edited(model, dict(neutral[party.cell] for party in group if party.cell in neutral))
        for party in (party for party in group if party.cell in whole):
            changed = with_row(changed, "products", whole[party.cell], whole=False)
        elastic = Elastic(changed, targets, clock)
        elastic.whole = elastic.formulation.whole
        try:
            needless = elastic.clashing([cell for cell in cells if cell in elastic.gives]) is not None
        except OutOfTime:
            return parties + [party for each in (*pending, group) for party in each]
        if needless:
            model = changed
        elif len(group) > 1:
            pending += [group[: len(group) // 2], group[len(group) // 2 :]]
        else:
            parties += group
    return parties


def _cures(elastic: Elastic, cells: list[Cell], pivots: float) -> tuple[list[Cure], bool]:
    """What each cell would have to be for a plan; if none is enough alone, the least that several must change."""
    everything, model, clock = set(elastic.gives), elastic.model, elastic.engine.clock
    # A change that has been found is worth confirming, so that has pivots of its own.
    finding, confirming, cures = clock.rationed(pivots), clock.rationed(pivots), list[Cure]()

    def least(held: Collection[Cell], free: Collection[Cell]) -> list[Cure] | None:
        """None if these cells cannot end the clash; empty if the change that should do so does not."""
        with suppress(OutOfTime):
            if (outcome := elastic.strain(held, free)).found and (guesses := elastic.changes(outcome, free)):
                wholes = outcome.point[np.flatnonzero(elastic.engine.arrays.whole)]
                # Where the least change was hard to find, so would a plan be with no more than that.
                roomy = {entry: guess + _ROOM * (guess - (entry.value or 0.0)) for entry, guess in guesses.items()}
                easy = [] if outcome.stop is Stop.OPTIMAL else doctor.confirmed(roomy, wholes)
                return easy or doctor.confirmed(guesses, wholes)
        return None

    elastic.engine.clock, doctor = finding, Cures(model, confirming)
    factors = [] if elastic.engine.large else _factors(model, elastic.inputs, cells)[:_CURES]
    many = len(cells) > 2 * MANY
    likely = sorted(
        cells,
        key=lambda cell: (
            elastic.inputs[cell].table != "limits",
            (many or elastic.whole) and elastic.inputs[cell].table == "products",
        ),
    )
    for number, cell in enumerate(likely[: _FEW_CURES if many else _CURES]):
        if number == 1:  # The first is a limit, if one clashes, and must not crowd out the plant's own cure.
            finding.ration = confirming.ration = pivots
        if cures and many and elastic.engine.large:
            break
        if (entry := elastic.inputs[cell]) in factors or cell not in everything:
            continue
        if (alone := least(everything - {cell}, [cell])) is not None:
            cures += alone or ([] if elastic.engine.large else doctor.sought(entry))
    cures += [cure for entry in factors for cure in doctor.sought(entry)]
    if cures:
        return sorted(cures, key=lambda cure: abs(cure.needed - cure.now) / (abs(cure.now) or 1e-9)), True
    # Loosening a number that also multiplies or feeds others would mislead, so first those stay as they are.
    tangled = {entry.cell for entry in _factors(model, elastic.inputs, sorted(everything))} | model.feeding
    finding.ration = confirming.ration = pivots
    for held in dict.fromkeys((frozenset(tangled & everything), frozenset())):
        if cures := least(held, sorted(everything - held)) or []:
            break
    return cures, len(cures) == 1


def _factors(model: Model, entries: Mapping[Cell, Input], cells: Collection[Cell]) -> list[Input]:
    """The inputs that multiply or divide in these cells' rules: they, and the capacities under a Utilisation."""
    limits = [model.limits[entries[cell].name] for cell in cells if entries[cell].table == "limits"]
    terms = [term for limit in limits for term, _ in limit.measure.terms if term.kind is Kind.UTILISATION]
    names = {name for term in terms for name in model.plant.members(term.place)}
    divisors = [e for e in entries.values() if e.field in ("capacity", "capacity_each") and e.name in names and e.value]
    return list(dict.fromkeys([*(entries[cell] for cell in cells if entries[cell].multiplies(model)), *divisors]))
