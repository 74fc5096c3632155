"""Why there is no plan: a minimal set of clashing cells, and the smallest change that cures it."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace

from gp_xl.analysis.why.cures import Cures
from gp_xl.model.address import Cell
from gp_xl.model.findings import Clash, Cure, Party
from gp_xl.model.goals import Slot
from gp_xl.model.inputs import Input, edited, inputs, with_row
from gp_xl.model.measures import Kind
from gp_xl.model.scenario import Model, Typed
from gp_xl.model.specification import out_of_reach
from gp_xl.model.words import exact, listing, rounded
from gp_xl.solver.clock import Clock, Stopped
from gp_xl.solver.engine import Engine, Outcome, Stop
from gp_xl.solver.formulation import Formulation, Step
from gp_xl.solver.lexicographic import LexicographicMip
from gp_xl.solver.programme import INF, Programme, Tag

#: The most cells that are each tried as a cure by itself.
_CURES = 12
_NODES = 5_000


class _OutOfTime(Exception):
    pass


class _Elastic:
    """The model with a column for every input cell, by which the bounds that the cell sets can give way."""

    def __init__(self, model: Model, targets: Mapping[Slot, float], clock: Clock) -> None:
        self.inputs = inputs(model)
        self.formulation = Formulation(model, targets, clock, loose=True)
        programme = self.formulation.programme
        #: For each cell, the column by which it falls (-1) or rises (1).
        self.gives: dict[Cell, dict[int, int]] = {}
        for tag in programme.tags:
            self._loosen(programme, tag)
        self.engine = Engine(programme.arrays(), clock)
        self.engine.most_nodes = _NODES
        self.whole = False

    def _loosen(self, programme: Programme, tag: Tag) -> None:
        entry, row = self.inputs[tag.cell], tag.number
        if not tag.is_row:
            bounds = programme.upper if tag.side > 0 else programme.lower
            bound, bounds[tag.number] = bounds[tag.number], INF if tag.side > 0 else 0.0
            row = programme.row({tag.number: 1.0}, *((-INF, bound) if tag.side > 0 else (bound, INF)))
        programme.rows[row] = dict(programme.rows[row])
        gives = self.gives.setdefault(tag.cell, {})
        signed = entry.column is None or entry.column.signed or entry.multiplies(self.formulation.model)
        for side in [tag.side] if tag.side else [-1, 1]:
            if side not in gives:
                gives[side] = programme.column(upper=(entry.value or 0.0) if side < 0 and not signed else INF)
            programme.rows[row][gives[side]] = -side * tag.by

    def strain(self, held: Collection[Cell], cost: Collection[Cell] = ()) -> Outcome:
        """Keep `held` as it is, change the cells of `cost` as little as will give a plan, and let the rest go."""
        lower, upper = self.engine.arrays.lower, self.engine.arrays.upper.copy()
        upper[[column for cell in held if cell in self.gives for column in self.gives[cell].values()]] = 0.0
        self.engine.restrict((lower, upper))
        objective = {
            column: 1 / (abs(self.inputs[cell].value or 0.0) or 1.0)
            for cell in cost
            for column in self.gives[cell].values()
        }
        if self.whole:
            outcome = LexicographicMip(self.engine, {}).run([Step("Finding what clashes", objective)], None).last
        else:
            outcome = self.engine.minimise(objective, warm=len(cost) < len(self.gives))
        # A change that gives a plan is a cure, even if it is not proved to be the least.
        if outcome.stop is Stop.TIME and not outcome.found:
            raise _OutOfTime
        return outcome

    def clashing(self, cells: list[Cell]) -> list[Cell] | None:
        """Some of these cells that clash with all others let go, or None if they can all be kept."""
        if self.whole:
            return None if self.strain(cells).found else cells
        outcome = self.strain((), cells)
        if not outcome.found or not self.changes(outcome, cells):
            return None
        # The rows that have a price prove the clash by themselves.
        arrays, priced = self.engine.arrays, outcome.prices != 0
        touched = set(arrays.columns[priced[arrays.width + arrays.rows]].tolist())
        return [cell for cell in cells if touched & set(self.gives[cell].values())] or cells

    def changes(self, outcome: Outcome, cells: Collection[Cell]) -> dict[Input, float]:
        """What those of the cells that gave way would have to be."""
        needed = {}
        for cell in cells:
            change = sum(side * float(outcome.point[column]) for side, column in self.gives[cell].items())
            now = self.inputs[cell].value or 0.0
            if abs(change) > 1e-7 * max(self.engine.unit[column] for column in self.gives[cell].values()):
                needed[self.inputs[cell]] = rounded(now + change, abs(now))
        return needed


def find_clash(model: Model, targets: Mapping[Slot, float], clock: Clock) -> Clash | None:
    clock.begin("Finding what clashes")
    elastic = _Elastic(model, targets, clock)
    everything = sorted(elastic.gives)
    cells: list[Cell] | None = None
    cures: list[Cure] = []
    silent: list[Party] = []
    each_cures, minimal = True, False
    try:
        cells = elastic.clashing(everything)
        elastic.whole = elastic.formulation.whole
        if cells is None and elastic.whole:
            cells = _narrow(elastic, [], everything) if elastic.clashing(everything) else None
        if cells is None:
            return None
        for cell in list(cells):
            if cell in cells and (fewer := elastic.clashing([c for c in cells if c != cell])) is not None:
                cells = fewer
        minimal = True
        silent = _silent_parties(model, targets, clock, cells)
        cells += [party.cell for party in silent if party.cell in elastic.inputs]
        cures, each_cures = _cures(elastic, cells)
        cells += [cure.cell for cure in cures if each_cures and cure.cell not in cells]
    except (_OutOfTime, Stopped):
        if cells is None:
            return None
    parties = [Party(cell, elastic.inputs[cell].label, _demand(model, elastic.inputs[cell])) for cell in cells]
    parties += [party for party in silent if party.cell not in cells]
    clash = Clash(tuple(parties), tuple(cures), each_cures, "", minimal)
    return replace(clash, summary=_summary(model, clash, elastic.inputs))


def _narrow(elastic: _Elastic, kept: list[Cell], cells: list[Cell]) -> list[Cell]:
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
    candidates += [Party(cell, entry.label, _demand(model, entry)) for cell, (entry, _) in neutral.items()]
    model, pending, parties = replace(model, feeding=frozenset()), [candidates] * bool(candidates), []
    while pending:
        group = pending.pop()
        changed = edited(model, dict(neutral[party.cell] for party in group if party.cell in neutral))
        for party in (party for party in group if party.cell in whole):
            changed = with_row(changed, "products", whole[party.cell], whole=False)
        elastic = _Elastic(changed, targets, clock)
        elastic.whole = elastic.formulation.whole
        if elastic.clashing([cell for cell in cells if cell in elastic.gives]) is not None:
            model = changed
        elif len(group) > 1:
            pending += [group[: len(group) // 2], group[len(group) // 2 :]]
        else:
            parties += group
    return parties


def _cures(elastic: _Elastic, cells: list[Cell]) -> tuple[list[Cure], bool]:
    """What each cell would have to be for a plan; if none is enough alone, the least that several must change."""
    everything, model = set(elastic.gives), elastic.formulation.model
    doctor, cures = Cures(model, elastic.engine.clock), []
    factors = [] if elastic.engine.large else _factors(model, elastic.inputs, cells)[:_CURES]
    for cell in sorted(cells, key=lambda cell: elastic.inputs[cell].table != "limits")[:_CURES]:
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


def _demand(model: Model, entry: Input) -> str:
    asks = model.limits[entry.name].rule if entry.table == "limits" else entry.column.asks if entry.column else "is"
    scale, unit, _ = model.typed.get(entry.cell, Typed())
    if entry.field == "demand" and model.counts_shortfall:
        asks = "wanted:"
    return f"{asks} {exact(rounded((entry.value or 0.0) / scale), entry.is_share(model))} {unit}".strip()


def _summary(model: Model, clash: Clash, entries: Mapping[Cell, Input]) -> str:
    named = [f"{party.label} ({party.demand})" for party in clash.parties]
    supplies = [cure for cure in clash.cures if entries[cure.cell].field in ("capacity", "available")]
    others = [
        party for party in clash.parties if party.cell in entries and party.cell not in {c.cell for c in supplies}
    ]
    if clash.each_cures and len(supplies) == 1 and others and supplies[0].needed > supplies[0].now:
        entry = entries[supplies[0].cell]
        unit = (
            None
            if supplies[0].unit
            else (model.labels.loads if entry.table == "facilities" else model.labels.items).get(entry.name)
        )
        wanted = f"{supplies[0].shown} {unit}" if unit else supplies[0].shown
        who = listing([party.label for party in others], 4) + (" needs" if len(others) == 1 else " together need")
        when = f" in {entry.period}" if entry.period else ""
        return f"{who} {wanted} of {entry.name}{when}, which has {supplies[0].typed(supplies[0].now)}."
    text = f"{listing(named, 4)} cannot {'all ' if len(named) > 2 else 'both ' * (len(named) == 2)}be kept."
    limits = (model.limits[e.name] for party in clash.parties if (e := entries.get(party.cell)) and e.table == "limits")
    if why := next(filter(None, (out_of_reach(model, limit) for limit in limits)), ""):
        text = f"{text[:-1]}: {why}."
    if clash.cures:
        cures = clash.cures[:1] if clash.each_cures else clash.cures
        text += f" The smallest cure: {listing([f'{cure.label} at {cure.shown}' for cure in cures], 4)}."
    return text
