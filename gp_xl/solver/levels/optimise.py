"""Find the goals' own optima, then serve the priorities in order."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from graphlib import TopologicalSorter
from typing import NamedTuple

import numpy as np

from gp_xl.model.basics.words import key
from gp_xl.model.problem.goals import Slot
from gp_xl.model.problem.measures import Kind, Measure
from gp_xl.model.problem.scenario import Model
from gp_xl.solver.clock import Clock
from gp_xl.solver.engines.engine import Engine
from gp_xl.solver.engines.highs import HighsEngine
from gp_xl.solver.goals.formulation import Formulation, Step
from gp_xl.solver.levels.agreed_start import agreed_setups
from gp_xl.solver.levels.late_targets import Restatement, as_own_optimum
from gp_xl.solver.levels.lexicographic import Descent, lexicographic_lp
from gp_xl.solver.levels.mip import LexicographicMip
from gp_xl.solver.levels.ratios import best_ratio, nearest_band, refuse_negative_bottoms
from gp_xl.solver.levels.run import Run
from gp_xl.solver.lp.arrays import Arrays
from gp_xl.solver.lp.linear import Vector, value_of
from gp_xl.solver.lp.outcome import Outcome, Stop
from gp_xl.solver.lp.programme import INF
from gp_xl.solver.whole.first_plan import first_plan, least_of_all
from gp_xl.solver.whole.step import is_hard

#: Makes an engine for a programme, with a clock, scaled or not.
EngineMaker = Callable[[Arrays, Clock, bool], Engine]
#: The share of the time limit that a search with whole numbers may use; the rest is for checking and explaining.
_SEARCH_SHARE = 0.92
#: The share that goes to the levels before a ratio's, which are solved once more to find its nearest value.
_BEFORE_RATIO_SHARE = 0.3
#: Where a goal's own optimum is the only level: what is kept for the later steps, as a share of its time.
_LAST_WORD = 0.04
#: How many times as long as building the programme these take: winding up after a hard search, getting anywhere in one,
#: and a fair try at an own optimum that follows the levels. At most a share of the time is kept for those.
_WINDING_UP = 2.5
_GETTING_ANYWHERE = 2.0
_LATE_TARGETS = 5.0
_LATE_TARGETS_SHARE = 0.1
#: The measures of which a good plan has none. Cost is not one: with a floor, its long row would stay in every search.
_FAULTS = (Kind.SHORTFALL, Kind.BACKLOG, Kind.LATENESS, Kind.LOW_STOCK, Kind.WASTE, Kind.OVERTIME)
_STANDING_IN = "Finding a first plan"


class Rerun(NamedTuple):
    """For a model that is a solved one with an input changed, and of which only some levels are asked."""

    #: The solved model's run, whose whole numbers are tried first.
    run: Run
    #: The last priority that matters, if no tie-break does. A goal that floats then keeps a target of 0.
    until: int | None = None


def optimise(
    model: Model, clock: Clock, scaled: bool = True, make_engine: EngineMaker = HighsEngine, rerun: Rerun | None = None
) -> Run:
    """The best plan that can be found in the time, as yet unchecked."""
    clock.start_planning()
    clock.begin("Building the model")
    refuse_negative_bottoms(model, clock)
    optimiser = _Optimiser(model, clock, lambda arrays: make_engine(arrays, clock, scaled), rerun)
    optimiser.find_stand_in()
    if optimiser.find_own_optima():
        optimiser.find_ratio_bands()
        optimiser.serve_priorities()
        optimiser.find_late_targets()
    return optimiser.run_or_stand_in()


def own_optima(model: Model) -> list[Slot]:
    """The goals that set their own target, each after those that its measure quotes, and the first priority last."""
    slots = [slot for goal in model.goals.values() if goal.aim.own_target for slot in model.slots(goal)]
    slots.sort(key=lambda slot: (-model.goals[slot.name].level(slot.at), key(slot.name), slot.at))
    if not model.quoted_goals:
        return slots
    quotes = {slot.name: sorted(_quoted(model, model.goals[slot.name].measure, set())) for slot in slots}
    order = list(TopologicalSorter(quotes).static_order())
    return sorted(slots, key=lambda slot: order.index(slot.name))


def _quoted(model: Model, measure: Measure, followed: set[str]) -> set[str]:
    """The goals on which a measure depends, however indirectly. The accounts in `followed` are not gone into again."""
    goals = set(measure.names(Kind.UNDER, Kind.OVER))
    accounts = set(measure.names(Kind.BALANCE))
    inner = [model.goals[name].measure for name in goals]
    for name in accounts - followed:
        inner += [entry.amount for entry in model.transactions if entry.effect(model.accounts[name])]
    for each in inner:
        goals |= _quoted(model, each, followed | accounts)
    return goals


class _Optimiser:
    """The stages of `optimise`. The programme is built again whenever a stage has found something that it needs."""

    def __init__(
        self, model: Model, clock: Clock, make_engine: Callable[[Arrays], Engine], rerun: Rerun | None
    ) -> None:
        self._model = model
        self._clock = clock
        self._maker = make_engine
        self._rerun = rerun
        began = time.monotonic()
        formulation = Formulation(model, {}, clock)
        self.run = Run(formulation, self._make_engine(formulation.arrays))
        self._building_seconds = time.monotonic() - began
        #: The last own optimum found, which is often the first level's answer already.
        self._last_optimum: Outcome | None = None
        self._stand_in: Run | None = None
        self._until = None if rerun is None else rerun.until
        #: The goals whose own optima wait until the levels have been served.
        self._late: list[Slot] = []
        # Only an own optimum that goes first can tell a goal with no end from a tie-break that runs out to a cap.
        can_wait = not (model.ratio_slots or model.quoted_goals or formulation.caps)
        if can_wait and (is_hard(self.run.engine) or self._until is not None):
            floating = formulation.objectives.floating
            self._late = [slot for slot in floating if any(model.goals[slot.name].weights(slot.at))]

    def _make_engine(self, arrays: Arrays) -> Engine:
        """A rerun has a good plan to start from."""
        engine = self._maker(arrays)
        if self._rerun is not None and isinstance(engine, HighsEngine):
            engine.be_plain()
        return engine

    def _rebuild(self) -> None:
        """With the targets and bands found so far."""
        run, old = self.run, self.run.formulation
        is_reusable = not old.whole and self._model.formula_sheet is None
        rows = old.rows.shifted(old.rows.network, {}) if is_reusable else None
        run.formulation = Formulation(self._model, run.targets, self._clock, bands=run.bands, rows=rows)
        # Targets alone move only the goals' own rows, and a large programme takes long to scale and load again.
        may_keep_engine = is_reusable and not run.bands and self._stand_in is None and run.engine.large
        if not (may_keep_engine and isinstance(run.engine, HighsEngine) and run.engine.update(run.formulation.arrays)):
            run.engine = self._make_engine(run.formulation.arrays)

    def find_stand_in(self) -> None:
        """A ratio takes many searches before any level is served. If they are hard, a spare plan goes first."""
        model, run = self._model, self.run
        if not (model.ratio_slots and is_hard(run.engine)) or model.quoted_goals:
            return
        unknown = [*model.ratio_slots, *own_optima(model)]
        steps = [step for step in run.formulation.levels if not set(model.levels[step.priority or 0]) & {*unknown}]
        self._clock.begin(_STANDING_IN)
        plan = first_plan(run.engine, [Step("", least_of_all(run.engine))], self._clock.quiet(), {})
        if plan is None:
            return
        self._clock.would_keep = True
        self._clock.found_a_plan()
        if steps:
            better = first_plan(run.engine, steps, self._clock.quiet(), agreed_setups(run.formulation.rows))
            plan = plan if better is None else better
        values = run.formulation.measures.values(plan)
        targets = {slot: values.get(slot, 0.0) for slot in own_optima(model)}
        descent = Descent({run.formulation.levels[0].title: Outcome(Stop.TIME)}, plan)
        self._stand_in = Run(run.formulation, run.engine, descent, targets, dict.fromkeys(targets, Outcome(Stop.TIME)))

    def run_or_stand_in(self) -> Run:
        """The latter if time ran out with no plan."""
        descent = self.run.descent
        timed_out = descent.point is None and self.run.endless is None and descent.last.stop is Stop.TIME
        return self._stand_in if timed_out and self._stand_in is not None else self.run

    def find_own_optima(self) -> bool:
        """Solve for each goal that sets its own target. False if one has no plan, or no best value."""
        run = self.run
        slots = [slot for slot in own_optima(self._model) if slot not in self._late]
        self._clock.would_keep = not (self._model.ratio_slots or self._model.quoted_goals)
        for number, slot in enumerate(slots):
            run.engine.release()
            if slot in run.formulation.measures.bottoms:
                is_endless = self._best_ratio(slot)
            else:
                run.descent = self._own_optimum(slots, number)
                is_endless = False
            self._last_optimum = run.descent.last
            if not self._take_target(slot, is_endless):
                return False
            if slot.name in self._model.quoted_goals or slot == slots[-1]:
                self._rebuild()
        return True

    def _take_target(self, slot: Slot, is_endless: bool = False) -> bool:
        """From the run's descent, which was for this goal's own optimum. False if it has no plan, or no best value."""
        run = self.run
        found = run.optima[slot] = run.descent.last
        if not found.found or run.reaches_cap or is_endless:
            run.endless = slot if found.found or found.stop is Stop.UNBOUNDED else None
            run.descent.point = None
            return False
        run.targets[slot] = run.formulation.measures.values(found.point).get(slot, 0.0)
        return True

    def find_late_targets(self) -> None:
        """Each search starts from the plan. The levels are then restated against the targets found."""
        run = self.run
        served, old = run.descent, run.formulation
        if served.point is None or not self._late or self._until is not None:
            return
        for number, slot in enumerate(self._late):
            run.descent = self._late_optimum(served, slot, 1 / (len(self._late) - number))
            if not self._take_target(slot):
                return
        self._rebuild()
        run.descent = Restatement(old, run.formulation, {slot: run.targets[slot] for slot in self._late}).descent(
            served
        )

    def _late_optimum(self, served: Descent, slot: Slot, share: float) -> Descent:
        """With no time for a search, the plan's own value is the best that is known."""
        run = self.run
        assert served.point is not None
        step = run.formulation.optimum_step(slot)
        level = served.outcome(run.formulation.levels[0])
        if [slot] == next(iter(self._model.levels.values())) and level.found:
            return Descent.of_one(step, as_own_optimum(run.formulation, slot, level, served.point))
        known = Descent.of_one(step, Outcome(Stop.TIME, served.point, value_of(step.objective, served.point)))
        seconds = share * (_SEARCH_SHARE * self._clock.left - self._building_seconds)
        if any(outcome.stop in (Stop.TIME, Stop.ENOUGH) for outcome in served.outcomes.values()):
            # The plan is not proven, so nothing is gained by proving its mark.
            seconds = min(seconds, max(_LATE_TARGETS * self._building_seconds, 1.0))
        if seconds < _GETTING_ANYWHERE * self._building_seconds:
            return known
        run.engine.release()
        found = LexicographicMip(run.engine, (), run.formulation).run([step], served.point, seconds / self._clock.left)
        return found if found.last.found or found.last.stop is Stop.UNBOUNDED else known

    def _best_ratio(self, slot: Slot) -> bool:
        """Find a ratio's own optimum. Returns whether it improves without end."""
        run = self.run
        sign = 1.0 if self._model.goals[slot.name].aim.shuns_under else -1.0
        best = best_ratio(run.formulation, run.engine, run.engine.bounds, slot, sign)
        run.descent = Descent.of_one(run.formulation.optimum_step(slot), best.outcome)
        return best.endless

    def _own_optimum(self, slots: Sequence[Slot], number: int) -> Descent:
        """Find that of one of these goals, which is no ratio."""
        engine = self.run.engine
        step = self.run.formulation.optimum_step(slots[number])
        if self.run.formulation.whole:
            searches_left = len(slots) - number + max(len(self._model.levels) - 1, _LAST_WORD)
            start = self._last_optimum.point if self._last_optimum else None
            return LexicographicMip(engine, (), self.run.formulation).run([step], start, 1 / searches_left)
        if number > 0 and slots[number - 1].name == slots[number].name:
            # One period's optimum is a few pivots from the next one's.
            self._clock.begin(step.title)
            return Descent.of_one(step, engine.resume(step.objective))
        descent = lexicographic_lp(engine, [step], announce=True)
        if descent.last.stop is Stop.TIME and (point := engine.unfinished) is not None:
            return Descent.of_one(step, Outcome(Stop.TIME, point, value_of(step.objective, point)))
        return descent

    def find_ratio_bands(self) -> None:
        """For each ratio goal, the nearest value that the levels before it allow."""
        run = self.run
        for priority, level in self._model.levels.items():
            ratios = [slot for slot in level if self._model.goals[slot.name].measure.bottom]
            if not ratios:
                continue
            earlier = [step for step in run.formulation.levels if (step.priority or 0) < priority]
            face = self._descend(earlier, _BEFORE_RATIO_SHARE).face if earlier else None
            face = face or run.engine.bounds.copy()
            for slot in ratios:
                run.bands[slot], proven = nearest_band(run.formulation, run.engine, face, slot, alone=len(level) == 1)
                if not proven:
                    run.doubtful.add(slot)
            self._rebuild()

    def serve_priorities(self) -> None:
        """Take every step. If time runs out before there is a plan, the last own optimum stands in."""
        run, last = self.run, self._last_optimum
        self._clock.would_keep = True
        steps = run.formulation.steps
        if self._until is not None:
            steps = [step for step in run.formulation.levels if (step.priority or 0) <= self._until]
        run.descent = self._descend(steps, self._search_share(), None if run.bands else last)
        self._give_ratios_values()
        self._drop_idle_setups(steps)
        timed_out = run.descent.point is None and run.descent.last.stop is Stop.TIME
        if timed_out and not (self._model.quoted_goals or run.bands):
            run.descent.point = run.engine.unfinished if last is None else last.point

    def _search_share(self) -> float:
        """The share of the time left for the levels and their tie-breaks."""
        if not self._late or not self._clock.left:
            return _SEARCH_SHARE
        searched = [slot for slot in self._late if [slot] != next(iter(self._model.levels.values()))]
        building = self._building_seconds / self._clock.left
        kept = min(_LATE_TARGETS * building * len(searched), _LATE_TARGETS_SHARE)
        return min(_SEARCH_SHARE, max(1 - max(_WINDING_UP * building, kept + building), 0.5))

    def _descend(self, steps: Sequence[Step], share: float, start: Outcome | None = None) -> Descent:
        """Take these steps, with whole numbers in a share of the time left. `start` is an own optimum."""
        run = self.run
        if run.formulation.whole:
            floating = run.formulation.objectives.floating
            proven = [slot for slot, optimum in run.optima.items() if optimum.stop is Stop.OPTIMAL]
            floors = [floating[slot] for slot in (*proven, *filter(self._ends_at_zero, self._late)) if slot in floating]
            point = start.point if start else self._rerun_start()
            return LexicographicMip(run.engine, floors, run.formulation).run(steps, point, share)
        bases = {}
        first_level = next(iter(self._model.levels.values()))
        if start is not None and first_level == list(run.optima)[-1:]:
            bases[steps[0].title] = start.basis
        return lexicographic_lp(run.engine, steps, bases, announce=True)

    def _ends_at_zero(self, slot: Slot) -> bool:
        """Whether a goal minimises what may well be 0 and cannot be less. It is then served as `at most 0` is."""
        goal = self._model.goals[slot.name]
        is_fault = all(term.kind in _FAULTS and by > 0 for term, by in goal.measure.terms)
        return is_fault and not (goal.aim.shuns_under or goal.measure.constant)

    def _rerun_start(self) -> Vector | None:
        """The solved model's plan, if its whole numbers are this one's."""
        if self._rerun is None:
            return None
        solved = self._rerun.run
        is_alike = np.array_equal(solved.formulation.arrays.whole, self.run.formulation.arrays.whole)
        return solved.descent.point if is_alike else None

    def _give_ratios_values(self) -> None:
        """A bottom of 0 meets any band. Where the plan has one, solve again with that bottom kept up if it can be."""
        run = self.run
        if run.descent.point is None or not self._clock.left:
            return
        blank = run.bands.keys() - run.formulation.measures.values(run.descent.point).keys()
        if blank:
            run.bands |= {slot: run.bands[slot]._replace(kept=True) for slot in blank}
            self._rebuild()
            run.descent = self._descend(run.formulation.steps, _SEARCH_SHARE)

    def _drop_idle_setups(self, steps: Sequence[Step]) -> None:
        """A setup for nothing harms no goal where there is time to spare, but its Setup time would show as load."""
        formulation, descent = self.run.formulation, self.run.descent
        timed = [setup for setup in formulation.rows.setups if setup.takes_time]
        while descent.point is not None:
            point = descent.point.copy()
            idle = [setup.flag for setup in timed if point[setup.flag] > 0.5 and not point[setup.amount]]
            if not idle:
                return
            point[idle] = 0.0
            self.run.engine.fix_whole(formulation.arrays.bounds, point)
            fixed = lexicographic_lp(self.run.engine, steps, grace=INF)
            if fixed.point is None:
                return
            descent.point = fixed.point
            descent.fixed = fixed
