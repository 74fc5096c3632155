"""One search with whole numbers, with word of its gap as it goes.

With many of them, a dive gives a plan at once. HiGHS then searches the whole programme, tightened, and gives the bound,
while small searches in two more threads look for better plans. If HiGHS ends with a proof its plan is taken, so timing
matters only when the search ends short of one.
"""

from __future__ import annotations

import os
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np

from gp_xl.solver.clock import Clock
from gp_xl.solver.engines.engine import Engine
from gp_xl.solver.engines.highs import HighsEngine
from gp_xl.solver.engines.highs_thread import Running
from gp_xl.solver.goals.formulation import Step
from gp_xl.solver.lp.linear import Linear, Vector, value_of
from gp_xl.solver.lp.outcome import Outcome, Stop
from gp_xl.solver.whole.core import core_of
from gp_xl.solver.whole.dive import Dive
from gp_xl.solver.whole.enough import GoodEnough
from gp_xl.solver.whole.layout import Layout
from gp_xl.solver.whole.neighbourhoods import BestPlan, Neighbourhoods
from gp_xl.solver.whole.relaxation import Relaxation

#: With fewer whole numbers, HiGHS does well enough by itself.
MANY_CHOICES = 80
#: Good enough does not end a search of HiGHS's own before so many nodes: an easy proof is worth its moment.
_NODES_FOR_A_PROOF = 100
#: The shares of the time left that the cuts may take, and then the dive.
_CUTS_SHARE = 0.4
_DIVE_SHARE = 0.8
#: The dive's share where a plan is in hand and an earlier level is held at a miss. It then seldom finds another.
_HELD_DIVE_SHARE = 0.1
#: With more whole numbers, HiGHS's search spends minutes at its root, and cannot be paused there.
_MOST_PROVED = 1_500
#: Nor has it anything to add in less than so many times as long as the LP and the dive took.
_PROOF_NEEDS = 5
#: With a narrower gap than this, a proof may be near.
_NEAR_GAP = 0.005
#: With only two cores, HiGHS lends its own to the small searches between these shares of the time, or for so many of
#: their rounds. Before that it may finish an easy search; after it, it narrows the gap.
_LOAN_STARTS = 0.1
_LOAN_ENDS = 0.6
_LOAN_ROUNDS = 3


def is_hard(engine: Engine) -> bool:
    """Whether a search needs the heuristics, which only HiGHS has."""
    choices = int(engine.arrays.whole.sum())
    return isinstance(engine, HighsEngine) and choices >= (1 if engine.large else MANY_CHOICES)


def search_step(
    engine: Engine, step: Step, seconds: float, start: Vector | None, careful: bool, enough: GoodEnough
) -> Outcome:
    """Search in the way that suits the engine and the programme, until it is proven or `enough`."""
    if not isinstance(engine, HighsEngine):
        return engine.search(step.objective, seconds, start, careful)
    has_work = step.objective and seconds and engine.clock.left
    if is_hard(engine) and has_work and not careful:
        return TeamSearch(engine, step, seconds, start, enough).run()

    def is_enough(value: float, bound: float, nodes: int) -> bool:
        return nodes >= _NODES_FOR_A_PROOF and enough.may_stop(value, bound)

    watch = partial(_watch, engine.clock, step)
    return engine.search(step.objective, seconds, start, careful, watch, is_enough if enough.share else None)


def _watch(clock: Clock, step: Step, best: Outcome, _: Running) -> bool:
    """All that is done beside a plain search."""
    _tell_gap(clock, step, best.value, best.bound)
    return False


def _tell_gap(clock: Clock, step: Step, value: float, bound: float) -> None:
    """Put how much better the plan could be in the progress line."""
    words = step.stake.says(value, bound) if step.stake else ""
    if value < np.inf:
        clock.found_a_plan()
    if words:
        clock.remark(words)


class TeamSearch:
    """HiGHS's proof, a thorough heuristic in the thread that waits for it, and a hasty one in a helper thread."""

    def __init__(
        self, engine: HighsEngine, step: Step, seconds: float, start: Vector | None, enough: GoodEnough
    ) -> None:
        self._engine = engine
        self._step = step
        self._enough = enough
        self._deadline = engine.clock.within(seconds)
        self._core = core_of(engine, step.objective)
        self._layout = Layout(engine.arrays, self._core)
        self._best = BestPlan(self._core)
        if start is not None:
            self._offer(start)
        self._start = self._best.plan
        self._cuts: list[Linear] = []
        self._tight = self._core
        self._relaxed = Outcome(Stop.TIME)
        self._bound = -np.inf
        #: HiGHS's own search, once it has been heard from.
        self._proof: Running | None = None
        self._few_cores = (os.cpu_count() or 1) < 3
        self._helper_has_ended = False
        self._has_prover = False
        self._began = time.monotonic()
        self._until_loan = Clock(_LOAN_STARTS * seconds)
        self._until_return = Clock(_LOAN_ENDS * seconds)

    def run(self) -> Outcome:
        """HiGHS's answer; or, short of a proof, the best plan that anyone found."""
        lp = self._relax()
        if self._is_proven(self._start):
            return self._proven(self._start)
        if self._is_over():
            return self._ending(Outcome(Stop.TIME))
        if not self._relaxed.found:
            return self._engine.search(self._step.objective, self._deadline.left, self._point(self._start))
        self._helper_clock = self._engine.clock.aside().within(self._deadline.left)
        self._hasty = self._neighbourhoods(self._helper_clock, hasty=True)
        with ThreadPoolExecutor(1) as pool:
            helper = pool.submit(self._help)
            try:
                found = self._dive_and_search(lp)
            finally:
                self._helper_clock.stopped = True
        helper.result()
        return self._ending(found)

    def _relax(self) -> Relaxation:
        """The LP with its cuts gives the first bound."""
        deadline = self._deadline
        lp = Relaxation(self._core, deadline)
        self._relaxed = lp.solve()
        self._bound = self._relaxed.bound
        if self._relaxed.found and not (self._is_over() or self._is_proven(self._start)):
            lp.clock = deadline.within(_CUTS_SHARE * deadline.left)
            self._cuts, self._relaxed = lp.tighten(self._engine.arrays.lots, self._relaxed)
            self._bound = self._relaxed.bound
            self._tight = self._core.with_cuts(self._cuts)
        return lp

    def _neighbourhoods(self, clock: Clock, hasty: bool) -> Neighbourhoods:
        """One thread's small searches."""
        return Neighbourhoods(self._core, self._tight, self._layout, self._best, self._gap, clock, hasty)

    def _dive_and_search(self, lp: Relaxation) -> Outcome:
        """The waiting thread's work. HiGHS starts from no plan that timing has had a hand in, unless a dive was cut."""
        deadline = self._deadline
        share = _HELD_DIVE_SHARE if self._start.found and self._holds_a_miss() else _DIVE_SHARE
        lp.clock = deadline.within(share * deadline.left, lambda: not self._is_over())
        dived = Dive(lp, self._layout, self._relaxed, tight=bool(self._cuts)).run()
        self._best.offer(dived)
        start = min(self._start, dived, key=lambda plan: plan.value)
        if self._is_proven(start):
            return self._proven(start)
        thorough = self._neighbourhoods(deadline.within(deadline.left, self._proof_goes_on), hasty=False)
        self._thorough_searches = thorough.searches(self._relaxed)
        # Where HiGHS's search would not get far, it has only the time that the heuristics leave.
        has_time = deadline.left > _PROOF_NEEDS * (time.monotonic() - self._began)
        self._has_prover = not start.found or (has_time and self._layout.choices.sum() <= _MOST_PROVED)
        if not self._has_prover:
            for _ in self._thorough_searches:
                if self._is_over():
                    break
            start = self._best.plan
        return Outcome(Stop.TIME) if self._is_over() else self._prove(self._point(start))

    def _holds_a_miss(self) -> bool:
        """Whether a row that the programme leaves free now holds an earlier step at some value other than 0."""
        engine = self._engine
        held = np.isinf(engine.arrays.upper) & np.isfinite(engine.bounds.upper)
        return bool(np.any(np.abs(engine.bounds.upper[held]) > 1e-3 * engine.unit[held]))

    def _prove(self, start: Vector | None) -> Outcome:
        """HiGHS's own search, with the thorough heuristic beside it."""
        engine = self._engine
        prover = engine.twin(engine.clock, self._cuts)
        start = None if start is None else prover.arrays.point_at(start[: engine.arrays.width])
        found = prover.search(self._step.objective, self._deadline.left, start, meanwhile=self._improve)
        return replace(found, point=found.point[: len(engine.unit)])  # Less the rows of the cuts.

    def _proven(self, plan: Outcome) -> Outcome:
        """For a plan that is as good as the LP's."""
        point = self._point(plan)
        assert point is not None
        value = value_of(self._step.objective, point)
        return Outcome(Stop.OPTIMAL, point, value, value)

    def _ending(self, found: Outcome) -> Outcome:
        """What the search comes to, given how HiGHS's own ended."""
        if found.stop is not Stop.TIME:
            return found
        if found.found:
            self._offer(found.point)
        self._bound = max(self._bound, found.bound)
        stop = Stop.ENOUGH if self._enough.holds(self._best.plan.value, self._bound) else Stop.TIME
        point = self._point(self._best.plan)
        if point is None:
            return Outcome(stop, bound=self._bound, nodes=found.nodes)
        return Outcome(stop, point, value_of(self._step.objective, point), self._bound, nodes=found.nodes)

    # The plan and its gap

    def _offer(self, point: Vector) -> None:
        """One of the engine's points."""
        columns = self._core.seen(point)
        self._best.offer(Outcome(Stop.TIME, columns, self._core.value(columns)))

    def _point(self, plan: Outcome) -> Vector | None:
        """A plan of the heuristics, as one of the engine's points."""
        return self._engine.arrays.point_at(self._core.restored(plan.point)) if plan.found else None

    def _gap(self) -> float:
        """How much better than the best plan so far one could be."""
        return self._enough.stake.share(self._best.plan.value, self._bound)

    def _is_proven(self, plan: Outcome) -> bool:
        """Whether a plan is as good as the LP's."""
        point = self._point(plan)
        return point is not None and plan.value <= self._bound + self._engine.noise(self._step.objective, point)

    def _is_over(self) -> bool:
        """Tell the gap, and return whether to stop at it."""
        _tell_gap(self._engine.clock, self._step, self._best.plan.value, self._bound)
        self._deadline.tick()
        is_enough = self._enough.may_stop(self._best.plan.value, self._bound)
        return is_enough or not self._deadline.left or self._engine.clock.stopped

    # The threads

    def _proof_goes_on(self) -> bool:
        """Once HiGHS has ended, the small search in hand is no longer wanted."""
        return self._proof is None or self._proof.goes_on()

    def _improve(self, theirs: Outcome, proof: Running) -> bool:
        """The waiting thread's turn: take HiGHS's news, and make one small search. Returns whether it made one."""
        self._proof = proof
        proof.paused = self._core_is_lent
        self._bound = max(self._bound, theirs.bound)
        if theirs.value < self._best.plan.value:
            self._offer(theirs.point)
        if self._is_over():
            proof.is_wanted = False
            return False
        for _ in self._thorough_searches:
            return True
        return False

    def _help(self) -> None:
        """The helper thread's work."""
        try:
            for _ in self._hasty.searches(self._relaxed):
                if not self._helper_clock.left or self._core_is_due_back():
                    break
        finally:
            self._helper_has_ended = True

    def _core_is_lent(self) -> bool:
        """Whether HiGHS is to stand still now."""
        if not self._few_cores or self._helper_has_ended or self._until_loan.left:
            return False
        return self._gap() >= _NEAR_GAP and self._deadline.left > 0

    def _core_is_due_back(self) -> bool:
        """Whether the helper is to end, and leave the core to HiGHS. It always finishes its first plan."""
        if not self._few_cores or self._hasty.building or not self._has_prover:
            return False
        return self._hasty.rounds >= _LOAN_ROUNDS or not self._until_return.left
