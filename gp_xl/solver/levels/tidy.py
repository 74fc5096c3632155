"""Of the plans that serve every step alike, take the one with the least surplus, change of crew and stock.

This is no step of the formulation. It proves nothing and has no say in the status, and most trials that find reasons do
without it. It works on an engine of its own, and whatever it cannot finish leaves the plan as it was.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from gp_xl.model.flows.keys import FlowKind, Key, State
from gp_xl.solver.clock import Clock
from gp_xl.solver.engines.engine import Engine
from gp_xl.solver.engines.highs import HighsEngine
from gp_xl.solver.levels.optimise import EngineMaker
from gp_xl.solver.levels.run import Run
from gp_xl.solver.lp.arrays import Bounds
from gp_xl.solver.lp.linear import Linear, Terms, Vector, value_of
from gp_xl.solver.lp.outcome import Stop
from gp_xl.solver.plant.rows import PlantRows

TIDYING = "Tidying the plan"
#: The share of the time left that it may take; the rest is for checking and explaining.
_TIME_SHARE = 0.5
#: The searches together may take this share of the time that the plan took, if that is more than their seconds.
_SEARCH_SHARE = 0.25
#: Those seconds, and the nodes of each search: where the plan was quick to find, and where it was not.
_SECONDS, _FEW_SECONDS = 10.0, 2.0
_NODES, _FEW_NODES = 200, 10
_PROVEN = (Stop.OPTIMAL, Stop.UNBOUNDED)


def tidied(run: Run, make_engine: EngineMaker, spent: float) -> Vector | None:
    """A tidier point than the run's, if one is found. `spent` is the seconds that the run took."""
    formulation, plan, clock = run.formulation, run.descent.point, run.engine.clock
    if plan is None or formulation.model.formula_sheet is not None or not clock.left:
        return None
    is_proven = all(run.descent.outcome(step).stop in _PROVEN for step in formulation.steps)
    objectives = preferences(formulation.rows)
    if not (is_proven or formulation.whole) or not any(value_of(objective, plan) for objective in objectives):
        return None
    clock.begin(TIDYING)
    seconds = max(_SECONDS if run.is_quick else _FEW_SECONDS, _SEARCH_SHARE * spent)
    searching = Clock(seconds if is_proven else 0.0)
    point = _Tidier(run, make_engine, objectives, searching, keep_bottoms=False).tidy()
    if point is not None and formulation.measures.values(point).keys() < formulation.measures.values(plan).keys():
        # A ratio has lost its bottom.
        point = _Tidier(run, make_engine, objectives, searching, keep_bottoms=True).tidy()
    return point


def preferences(rows: PlantRows) -> list[Terms]:
    """What is minimised in turn: all that is made and bought; hires and layoffs; and stock."""
    supply = [flow.key for kind in (FlowKind.MAKE, FlowKind.BUY) for flow in rows.network.matching(kind)]
    crews = [facility.name for facility in rows.facilities if facility.flexible]
    changes = [Key(state, name) for name in crews for state in (State.HIRES, State.LAYOFFS)]
    totals = (_total(rows, supply), _total(rows, changes), _stock(rows))
    return [terms for total in totals if (terms := {column: by for column, by in total.terms.items() if by})]


def _total(rows: PlantRows, keys: Sequence[Key]) -> Linear:
    """The sum of these amounts over the horizon."""
    total = Linear()
    for key in keys:
        rows.registry.add_all(total, key)
    return total


def _stock(rows: PlantRows) -> Linear:
    """sum over p and t of (stock[p,t] + all that production has used of p by t)

    What has been used still counts, or a product would be made early just to be rid of its materials.
    """
    stocked = [key for key, point in rows.network.points.items() if point.stocked]
    total = _total(rows, stocked)
    for key in stocked:
        for period, used in enumerate(rows.use(key)):
            total.include(used, len(rows.horizon) - period)
    return total


def _own_engine(run: Run, make_engine: EngineMaker, objectives: Sequence[Terms]) -> Engine:
    """Another of the run's solver, with a free last row for each objective. Only HiGHS can be held to few nodes."""
    clock = run.engine.clock.within(_TIME_SHARE * run.engine.clock.left)
    rows = [Linear(objective) for objective in objectives]
    if isinstance(run.engine, HighsEngine):
        twin = run.engine.twin(clock, rows)
        twin.be_brief(_NODES if run.is_quick else _FEW_NODES)
        return twin
    arrays = run.formulation.arrays.with_rows(rows)
    arrays.upper[len(run.formulation.arrays.upper) :] = np.inf
    return make_engine(arrays, clock, True)


class _Tidier:
    """Minimises each preference, and then holds it."""

    def __init__(
        self, run: Run, make_engine: EngineMaker, objectives: Sequence[Terms], searching: Clock, keep_bottoms: bool
    ) -> None:
        assert run.descent.point is not None
        self._run = run
        self._formulation = formulation = run.formulation
        self._objectives = objectives
        self._searching = searching
        #: Whether the steps are held by the bounds that have prices, which the run's engine still has, or by rows.
        self._by_prices = formulation.steps[0].row is None
        self._engine = engine = _own_engine(run, make_engine, [] if self._by_prices else objectives)
        self._point = engine.arrays.point_at(run.descent.point[: formulation.arrays.width])
        self._held = (engine.bounds if self._by_prices else engine.arrays.bounds).copy()
        self._held.upper[len(formulation.arrays.upper) :] = np.inf
        #: By place, the noise in each row that holds an objective.
        self._noise = np.zeros(len(self._point))
        for step in formulation.steps:
            if step.row is not None:
                self._hold_row(formulation.arrays.width + step.row, step.objective)
        self._keep_goals(keep_bottoms)
        self._keep_deliveries()

    def tidy(self) -> Vector | None:
        """The point reached; None if the plan was as tidy already."""
        start, places = self._point, len(self._formulation.arrays.upper)
        for number, objective in enumerate(self._objectives):
            if self._by_prices:
                self._engine.restrict(self._held)
                outcome = self._engine.minimise(objective)
                if not outcome.found:
                    break
                self._offer(objective, outcome.point)
                self._engine.hold(outcome)
                self._held = self._engine.bounds
            else:
                self._lower(objective)
                self._hold_row(places + number, objective)
        if self._point is start:
            return None
        self._drop_idle_setups()
        return self._point[:places]

    # What must stay

    def _hold_row(self, place: int, objective: Terms) -> None:
        """At the value that the present point has."""
        self._held.upper[place] = value_of(objective, self._point)
        self._noise[place] = self._engine.noise(objective, self._point)

    def _no_more(self, columns: list[int]) -> None:
        """Keep some columns from rising."""
        lower, upper = self._held
        upper[columns] = np.clip(self._point[columns], lower[columns], upper[columns])

    def _no_less(self, columns: list[int]) -> None:
        """Keep some columns from falling."""
        lower, upper = self._held
        lower[columns] = np.clip(self._point[columns], lower[columns], upper[columns])

    def _keep_goals(self, keep_bottoms: bool) -> None:
        """No miss passes from one goal of a level to another. A ratio's miss is the same only over the same bottom."""
        formulation = self._formulation
        for slot, misses in formulation.objectives.misses.items():
            weights = formulation.model.goals[slot.name].weights(slot.at)
            weighed = [column for column, weight in zip(misses, weights, strict=True) if weight]
            if not (self._by_prices and slot in formulation.objectives.floating):
                # One that floats is alone in its level. Prices hold it, where a bound could be a rounding too tight.
                self._no_more(weighed)
            bottom = formulation.measures.bottoms.get(slot)
            if bottom is not None and (keep_bottoms or self._point[weighed].any()):
                self._no_more([bottom])
                self._no_less([bottom])

    def _keep_deliveries(self) -> None:
        """What meets a demand is no surplus, even if no goal asks for it."""
        rows = self._formulation.rows
        unmet: list[int] = []
        sold: list[int] = []
        for sale in rows.network.matching(FlowKind.SELL):
            for period in rows.horizon:
                if sale.may_be_late:
                    unmet += rows.registry.amount(sale.key.with_kind(State.UNMET), period).terms
                elif sale.most.at(period) is not None:
                    sold += rows.registry.amount(sale.key, period).terms
        self._no_more(unmet)
        self._no_less(sold)

    # Solving

    def _offer(self, objective: Terms, point: Vector) -> None:
        """Move to a point only if it is better, so that a plan which is tidy already stays as it is."""
        if value_of(objective, point) < value_of(objective, self._point) - 100 * self._engine.noise(objective, point):
            self._point = point

    def _lower(self, objective: Terms) -> None:
        """With the first whole numbers that give a plan."""
        if value_of(objective, self._point) <= 0:
            return
        for whole in self._whole_numbers(objective):
            point = self._exact(objective, whole)
            if point is not None:
                self._offer(objective, point)
                return

    def _whole_numbers(self, objective: Terms) -> Iterator[Vector]:
        """Those of a brief search, and then the plan's own. After a long search, the setups that cost money stay."""
        engine = self._engine
        settled = [] if self._run.is_quick else [setup.flag for setup in self._formulation.rows.setups if setup.cost]
        seconds = min(self._searching.left, _TIME_SHARE * engine.clock.left)
        if seconds and engine.arrays.whole.sum() > len(settled):
            engine.fix(self._slipped(1.0), np.array(settled, np.intp), self._point[settled])
            found = engine.search(objective, seconds, self._point)
            if found.found:
                yield found.point
        yield self._point

    def _slipped(self, share: float) -> Bounds:
        """The bounds, with each held row eased by a share of its noise."""
        return Bounds(self._held.lower, self._held.upper + share * self._noise)

    def _exact(self, objective: Terms, whole: Vector) -> Vector | None:
        """The best point with another's whole numbers, rounded. A held row slips only if there is otherwise none."""
        for slip in (0.0, 0.01):
            self._engine.fix_whole(self._slipped(slip), whole)
            outcome = self._engine.minimise(objective)
            if outcome.found:
                return outcome.point
        return None

    def _drop_idle_setups(self) -> None:
        """A run that has been tidied away leaves no Setup time behind."""
        timed = [setup for setup in self._formulation.rows.setups if setup.takes_time]
        for _ in timed:
            whole = self._point.copy()
            idle = [setup.flag for setup in timed if whole[setup.flag] > 0.5 and not whole[setup.amount]]
            whole[idle] = 0.0
            point = self._exact(self._objectives[-1], whole) if idle else None
            if point is None:
                return
            self._point = point
