"""Why there is no plan: the cells that clash, pared down as far as is cheap, and the smallest change that cures it."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from gp_xl.analysis.clash.cures import Cures
from gp_xl.analysis.clash.elastic import Elastic, OutOfTime
from gp_xl.analysis.clash.shortages import shortages
from gp_xl.analysis.clash.wording import MANY, demand, grouped, kin, summary
from gp_xl.model.address import Cell
from gp_xl.model.findings import Clash, Cure, Party, Shortage
from gp_xl.model.goals import Slot
from gp_xl.model.inputs import Input, edited, inputs, with_row
from gp_xl.model.measures import Kind
from gp_xl.model.scenario import Model
from gp_xl.solver.clock import Clock, Stopped

#: The most cells that are each tried as a cure by itself; and the most where many cells clash, which few can cure.
_CURES, _FEW_CURES = 12, 3
#: The solves that may go into paring down a clash, times the square of the programme's entries.
_WORK = 8e9


def find_clash(model: Model, targets: Mapping[Slot, float], clock: Clock) -> Clash | None:
    clock.begin("Finding what clashes")
    elastic = Elastic(model, targets, clock)
    everything = sorted(elastic.gives)
    cells: list[Cell] | None = None
    cures: list[Cure] = []
    silent: list[Party] = []
    short: tuple[Shortage, ...] = ()
    each_cures, minimal = True, False
    try:
        tries, large = max(4, int(_WORK / len(elastic.engine.arrays.values) ** 2)), elastic.engine.large
        if large and (short := shortages(model, targets, clock)):
            elastic.likely = {cell for cell in everything if _is_supply(elastic, cell, short[0].name)}
            cells = _coarsely(elastic, everything, tries, short)
        if cells is None or cells is everything:
            elastic.likely, cells = set(), None
            cells = elastic.clashing(everything)
            if cells is None and elastic.formulation.whole:
                elastic.whole = True
                cells = _narrow(elastic, [], everything) if elastic.clashing(everything) else None
            if cells is None:
                return None
            if not large and (len(model.plant.periods) > 1 or len(cells) > MANY):
                short = shortages(model, targets, clock)
            if len(cells) > MANY and not elastic.whole:
                cells = _coarsely(elastic, cells, tries, () if large else short)
        elastic.whole = elastic.formulation.whole
        if len(cells) <= max(tries // (4 if elastic.whole else 1), 4 if elastic.engine.large else MANY):
            for cell in list(cells):
                if cell in cells and (fewer := elastic.clashing([c for c in cells if c != cell])) is not None:
                    cells = fewer
            minimal = True
        silent = _silent_parties(model, targets, clock, cells)
        cells += [party.cell for party in silent if party.cell in elastic.inputs]
        cures, each_cures = _cures(elastic, cells)
        cells += [cure.cell for cure in cures if each_cures and cure.cell not in cells]
    except (OutOfTime, Stopped):
        if cells is None:
            return None
    parties = [Party(cell, elastic.inputs[cell].label, demand(model, elastic.inputs[cell])) for cell in cells]
    parties += [party for party in silent if party.cell not in cells]
    clash = Clash(tuple(parties), tuple(cures), each_cures, "", minimal, grouped(model, parties, elastic.inputs), short)
    return replace(clash, summary=summary(model, clash, elastic.inputs))


def _coarsely(elastic: Elastic, cells: list[Cell], tries: int, short: Sequence[Shortage]) -> list[Cell]:
    """Let whole groups of cells go: all supplies but the shortest, then the later periods, then each kind of cell."""
    model, entries = elastic.formulation.model, elastic.inputs

    def without(dropped: Collection[Cell]) -> bool:
        nonlocal cells, tries
        kept = [cell for cell in cells if cell not in dropped]
        if tries <= 0 or not 0 < len(kept) < len(cells):
            return False
        tries -= 1
        cells = (fewer := elastic.clashing(kept)) or cells
        return fewer is not None

    if short:
        without({c for c in cells if _is_supply(elastic, c) and not _is_supply(elastic, c, short[0].name)})
        # A shortage that ends in some period is most often a clash of the periods up to then.
        periods = list(model.plant.periods)
        lacking = [bool(amount) for amount in short[0].amounts]
        for end in [t for t in range(1, len(periods)) if lacking[t - 1] and not lacking[t]][:2]:
            if without({cell for cell in cells if entries[cell].period in periods[end:]}):
                break
        if elastic.engine.large:
            return cells
    groups: dict[object, set[Cell]] = {}
    for cell in cells:
        groups.setdefault(kin(model, entries[cell]), set()).add(cell)
    for group in groups.values():
        without(group)
    return cells


def _is_supply(elastic: Elastic, cell: Cell, of: str | None = None) -> bool:
    entry = elastic.inputs[cell]
    return entry.table in ("facilities", "materials") and of in (
        None,
        entry.name,
        kin(elastic.formulation.model, entry)[2],
    )


def _narrow(elastic: Elastic, kept: list[Cell], cells: list[Cell]) -> list[Cell]:
    """Junker's QuickXplain: those of `cells` that are needed, with `kept`, for a clash. Few solves when few clash."""
    if len(cells) <= 1:
        return cells
    first, second = cells[: len(cells) // 2], cells[len(cells) // 2 :]
    from_second = [] if elastic.clashing(kept + first) else _narrow(elastic, kept + first, second)
    if from_second and elastic.clashing(kept + from_second):
        return from_second
    return _narrow(elastic, kept + from_second, first) + from_second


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
    model, pending, parties = replace(model, feeding=frozenset()), [candidates] * bool(candidates), []
    while pending:
        group = pending.pop()
        changed = edited(model, dict(neutral[party.cell] for party in group if party.cell in neutral))
        for party in (party for party in group if party.cell in whole):
            changed = with_row(changed, "products", whole[party.cell], whole=False)
        elastic = Elastic(changed, targets, clock)
        elastic.whole = elastic.formulation.whole
        if elastic.clashing([cell for cell in cells if cell in elastic.gives]) is not None:
            model = changed
        elif len(group) > 1:
            pending += [group[: len(group) // 2], group[len(group) // 2 :]]
        else:
            parties += group
    return parties


def _cures(elastic: Elastic, cells: list[Cell]) -> tuple[list[Cure], bool]:
    """What each cell would have to be for a plan; if none is enough alone, the least that several must change."""
    everything, model = set(elastic.gives), elastic.formulation.model
    doctor, cures = Cures(model, elastic.engine.clock), list[Cure]()
    factors = [] if elastic.engine.large else _factors(model, elastic.inputs, cells)[:_CURES]
    many = len(cells) > 2 * MANY
    likely = sorted(
        cells,
        key=lambda cell: (elastic.inputs[cell].table != "limits", many and elastic.inputs[cell].table == "products"),
    )
    for cell in likely[: _FEW_CURES if many else _CURES]:
        if cures and many and elastic.engine.large:
            break
        if (entry := elastic.inputs[cell]) in factors or cell not in everything:
            continue
        outcome = elastic.strain(everything - {cell}, [cell])
        if outcome.found and (guess := elastic.changes(outcome, [cell])):
            cures += doctor.confirmed(guess) or ([] if elastic.engine.large else doctor.sought(entry))
    cures += [cure for entry in factors for cure in doctor.sought(entry)]
    if cures:
        return sorted(cures, key=lambda cure: abs(cure.needed - cure.now) / (abs(cure.now) or 1e-9)), True
    # Loosening a number that also multiplies or feeds others would mislead, so first those stay as they are.
    tangled = {entry.cell for entry in _factors(model, elastic.inputs, sorted(everything))} | model.feeding
    for held in dict.fromkeys((frozenset(tangled & everything), frozenset())):
        free = sorted(everything - held)
        if (outcome := elastic.strain(held, free)).found and (
            cures := doctor.confirmed(elastic.changes(outcome, free))
        ):
            break
    return cures, len(cures) == 1


def _factors(model: Model, entries: Mapping[Cell, Input], cells: Collection[Cell]) -> list[Input]:
    """The inputs that multiply or divide in these cells' rules: they, and the capacities under a Utilisation."""
    limits = [model.limits[entries[cell].name] for cell in cells if entries[cell].table == "limits"]
    terms = [term for limit in limits for term, _ in limit.measure.terms if term.kind is Kind.UTILISATION]
    names = {name for term in terms for name in model.plant.members(term.place)}
    divisors = [e for e in entries.values() if e.field in ("capacity", "capacity_each") and e.name in names and e.value]
    return list(dict.fromkeys([*(entries[cell] for cell in cells if entries[cell].multiplies(model)), *divisors]))
