"""Which stages, materials, suppliers, lanes and depots are short, in which periods, and by how much."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

from gp_xl.analysis.clash.elastic import loose
from gp_xl.analysis.stations import limited_ways, place_name, stage_of
from gp_xl.model.basics.words import rounded, rounded_up, spans
from gp_xl.model.flows.keys import State
from gp_xl.model.problem.goals import Slot
from gp_xl.model.problem.labels import shared
from gp_xl.model.problem.measures import Kind
from gp_xl.model.problem.plant import Place
from gp_xl.model.problem.scenario import Model
from gp_xl.model.results.findings import Shortage
from gp_xl.solver.clock import Clock
from gp_xl.solver.engines.highs import HighsEngine
from gp_xl.solver.goals.formulation import Formulation
from gp_xl.solver.levels.mip import search_once
from gp_xl.solver.lp.linear import Terms, Vector
from gp_xl.solver.lp.outcome import Stop
from gp_xl.solver.lp.programme import Name, Position, Side

#: With a limit on nothing but these, it is all the same which machine of a stage gets the hours.
_BLIND = {Kind.MADE, Kind.PRODUCTION, Kind.SOLD, Kind.SHORTFALL, Kind.STOCK, Kind.BACKLOG, Kind.USED, Kind.COLUMN}


@dataclass
class _Supply:
    """A stage, facility, purchase, lane or depot: how much there is of it, and by period the columns for more."""

    unit: str
    size: float = 0.0
    extra: dict[int, list[int]] = field(default_factory=lambda: defaultdict(list))


def shortages(model: Model, targets: Mapping[Slot, float], clock: Clock, pivots: float) -> tuple[Shortage, ...]:
    """The least more, as a share of what there is and as late as will do, that gives a plan. Nothing if none does.

    With whole numbers it is the least found in so many pivots; or, if none is, the least with fractions.
    """
    if model.formula_sheet is not None or any(limit.measure.names(Kind.UTILISATION) for limit in model.limits.values()):
        return ()
    formulation = loose(model, targets, clock)
    supplies = _stretch_supplies(formulation)
    if not supplies:
        return ()
    objective: Terms = {}
    for supply in supplies.values():
        for period, columns in supply.extra.items():
            earliness = 1.01 - 0.01 * period / len(model.plant.periods)
            objective |= dict.fromkeys(columns, earliness / (supply.size or 1.0))
    engine = HighsEngine(formulation.programme.arrays(), clock)
    best = engine.minimise(objective)
    if not best.found:
        return ()
    rough = formulation.whole
    if formulation.whole:
        engine.clock = clock.rationed(pivots, 0.25)
        whole = search_once(engine, "Finding what is short", objective)
        if whole.found:
            best = whole
            rough = whole.stop is not Stop.OPTIMAL
    found = [_shortage(model, name, supply, best.point, rough) for name, supply in supplies.items()]
    found.sort(key=lambda shortage: -shortage.total / (supplies[shortage.name].size or 1e-9))
    return tuple(shortage for shortage in found if shortage.total)


def _stretch_supplies(formulation: Formulation) -> dict[str, _Supply]:
    """Give each bound on a load, a purchase or a shipment a column by which it can be passed."""
    model, programme = formulation.model, formulation.programme
    pools = _pooled_stages(formulation)
    supplies: dict[str, _Supply] = {}
    rows = formulation.rows
    ways = {flow.key: name for name, flow in limited_ways(rows.network)}
    positions = dict(rows.supplies)
    for key in ways:
        for period, column in enumerate(rows.registry.columns(key)):
            if rows.network.flows[key].most.at(period) is not None:
                positions[key, period] = Position(False, column)
    for (key, period), position in positions.items():
        if key.kind is State.LOAD:
            facility = model.plant.facilities[key.name]
            stage = stage_of(model.plant, key.name)
            name = place_name(model.plant, stage) if stage in pools else key.name
            unit = shared(model.labels.loads, pools.get(stage, [key.name]))
            size = facility.room(period) or 0.0
        else:
            name = ways.get(key) or key.party or key.name
            unit = model.labels.items.get(key.name, "")
            size = rows.network.flows[key].most.get(period)
        row = programme.bound_as_row(position, Side.UPPER)
        extra = programme.column(Name("extra", key.subject, period))
        programme.rows.put(row, extra, -1.0)
        supply = supplies.setdefault(name, _Supply(unit))
        supply.size += size
        supply.extra[period].append(extra)
    return supplies


def _pooled_stages(formulation: Formulation) -> dict[Place, list[str]]:
    """The stages at each site in which it is all the same which facility gets more, with their facilities."""
    model = formulation.model
    measures = [part for limit in model.limits.values() for part in (limit.measure, limit.measure.bottom) if part]
    if any(term.kind not in _BLIND for measure in measures for term, _ in measure.terms):
        return {}
    named = {burden.place for flow in formulation.rows.network.flows.values() for burden in flow.burdens}
    stages = {place: model.plant.members(place) for place in model.plant.shared_places}
    return {
        stage: members
        for stage, members in stages.items()
        if len(members) > 1 and named.isdisjoint(map(Place, members))
    }


def _shortage(model: Model, name: str, supply: _Supply, point: Vector, rough: bool) -> Shortage:
    """How much more of a supply a point takes."""
    periods = model.plant.periods
    amounts = tuple(_up(float(point[supply.extra[period]].sum())) for period in model.plant.horizon)
    lacking = {period for period, amount in zip(periods, amounts, strict=True) if amount}
    return Shortage(name, amounts, supply.unit, spans(lacking, periods) if len(periods) > 1 else "", rough)


def _up(value: float) -> float:
    """To four digits, on the safe side."""
    return rounded(rounded_up(value, 4, places=5)) if value > 0 else 0.0
