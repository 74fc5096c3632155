"""Which facilities are full, and which stand nearly idle."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from gp_xl.analysis.stations import alternatives, limited_ways, place_name, stage_of
from gp_xl.analysis.why.idleness import LESS_PRODUCTION
from gp_xl.analysis.why.overflow import overflow
from gp_xl.model.basics.address import Cell
from gp_xl.model.problem.goals import Aim
from gp_xl.model.problem.measures import Kind
from gp_xl.model.problem.plant import Place
from gp_xl.model.problem.scenario import Model
from gp_xl.model.results.figures import Figures
from gp_xl.model.results.findings import Bottleneck
from gp_xl.model.results.plan import Solution
from gp_xl.solver.levels.run import Run
from gp_xl.solver.lp.linear import value_of
from gp_xl.solver.lp.outcome import Stop
from gp_xl.solver.lp.programme import INF

#: Below this utilisation a facility is nearly idle.
IDLE = 0.25
_FULL = 1 - 1e-7


def idle(solution: Solution) -> dict[str, float]:
    """The nearly idle facilities, and their utilisation."""
    figures = Figures.of(solution)
    shares = {name: figures.utilisation(name) for name in solution.model.plant.facilities}
    return {name: share for name, share in shares.items() if share is not None and share < IDLE}


def bottlenecks(run: Run, solution: Solution) -> tuple[Bottleneck, ...]:
    """The stages at each site, the facilities that are in none, and whatever else is full in some period."""
    model = solution.model
    if model.formula_sheet is not None:
        # Such a sheet has no facilities; its capacities are among its limits.
        ceilings = [name for name, limit in model.limits.items() if limit.rule is Aim.AT_MOST]
        return tuple(Bottleneck(name, (0,)) for name in ceilings if not solution.tightest(name).slack)
    figures = Figures.of(solution)
    plant = model.plant
    places = [*plant.shared_places, *(Place(name) for name, each in plant.facilities.items() if each.stage is None)]
    full = {}
    for place in places:
        periods = tuple(period for period in model.plant.horizon if _is_full(figures, place, period))
        if periods:
            full[place] = periods
    others = [*_full_machines(figures, full), *_full_ways(figures)]
    is_alone = len(full) == 1 and not others
    stages = [
        Bottleneck(place_name(plant, place), full[place], is_alone and _sets_output(run, place)) for place in full
    ]
    return (*stages, *others)


def _full_machines(figures: Figures, stages: Mapping[Place, tuple[int, ...]]) -> Iterator[Bottleneck]:
    """The alternatives that are full while their stage is not."""
    plant = figures.plant
    machines = alternatives(plant)
    for name in (name for name in plant.facilities if name in machines):
        with_stage = stages.get(stage_of(plant, name), ())
        periods = tuple(t for t in plant.horizon if t not in with_stage and _is_full(figures, Place(name), t))
        if periods:
            yield Bottleneck(name, periods)


def overflows(solution: Solution) -> dict[str, str]:
    """By machine: that it is the better one and is full, and where its work goes instead."""
    plant = solution.model.plant
    machines = alternatives(plant)
    if not machines:
        return {}
    figures = Figures.of(solution)
    found = {}
    for name in (name for name in plant.facilities if name in machines):
        full = [period for period in plant.horizon if _is_full(figures, Place(name), period)]
        found[name] = overflow(figures.quantities, name, full)
    return {name: text for name, text in found.items() if text}


def _full_ways(figures: Figures) -> Iterator[Bottleneck]:
    """The lanes and the sites out of which no more could be shipped."""
    for name, flow in limited_ways(figures.quantities.network):
        amounts = figures.amounts[flow.key]
        periods = tuple(t for t, most in enumerate(flow.most.values) if most and amounts[t] >= _FULL * most)
        if periods:
            yield Bottleneck(name, periods)


def _is_full(figures: Figures, place: Place, period: int) -> bool:
    """Whether a place has some capacity, and none to spare."""
    total = 0.0
    for name in figures.plant.members(place):
        capacity = figures.capacity(name, period)
        if capacity is None or figures.quantities.load[name][period] < _FULL * capacity:
            return False
        total += capacity
    return total > 0


def _sets_output(run: Run, place: Place) -> bool:
    """Whether no plan makes more, and some would if this place (and any limit on its load) allowed."""
    formulation, engine = run.formulation, run.engine
    if run.descent.point is None or engine.large or formulation.whole:
        return False
    production = formulation.measures.linear(LESS_PRODUCTION, None).terms
    planned = value_of(production, run.descent.point) - 100 * engine.noise(production, run.descent.point)
    engine.release()
    most = engine.minimise(production)
    if not most.found or most.value < planned:
        return False
    cells = _cells_that_bound(formulation.model, place)
    eased = engine.bounds.copy()
    for tag in formulation.programme.tags:
        if tag.cell in cells:
            eased.upper[tag.position.place(formulation.arrays)] = INF
    engine.restrict(eased)
    more = engine.minimise(production)
    return more.stop is Stop.UNBOUNDED or (more.found and more.value < planned)


def _cells_that_bound(model: Model, place: Place) -> set[Cell | None]:
    """A place's capacities, and the limits that are on nothing but its load."""
    members = set(model.plant.members(place))
    cells: set[Cell | None] = set()
    for name in members:
        facility = model.plant.facilities[name]
        cells.update(facility.capacity.cells, facility.capacity_each.cells)
    for limit in model.limits.values():
        if all(
            term.kind in (Kind.LOAD, Kind.UTILISATION) and members.issuperset(model.plant.members(term.place))
            for term, _ in limit.measure.terms
        ):
            cells.update(limit.value.cells)
    return cells
