"""The lexicographic method with whole numbers.

A solver accepts 0.000001 as a whole number, which times a large bound is a free batch. So every point that it offers is
rounded and solved again as an LP. If that comes out worse the point leaked, and the search branches on the leak.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gp_xl.solver.clock import Clock
from gp_xl.solver.engines.engine import Engine
from gp_xl.solver.engines.highs import HighsEngine
from gp_xl.solver.goals.formulation import EFFICIENCY, PRESENCE, PROFIT, Formulation, Step
from gp_xl.solver.levels.agreed_start import agreed_setups, unchanged_plan, unmet_in
from gp_xl.solver.levels.lexicographic import Descent, lexicographic_lp
from gp_xl.solver.levels.settled import Settled
from gp_xl.solver.lp.arrays import Bounds
from gp_xl.solver.lp.linear import Terms, Vector, value_of
from gp_xl.solver.lp.outcome import Outcome, Stop
from gp_xl.solver.lp.programme import INF
from gp_xl.solver.whole.enough import GoodEnough
from gp_xl.solver.whole.first_plan import first_plan
from gp_xl.solver.whole.step import is_hard, search_step

#: The time allowed for making a plan exact after the time limit has run out.
_GRACE = 10.0
#: With no more whole numbers than this, a delicate programme is searched a second time, without presolve.
_FEW_WHOLE = 100
#: A step's share of the time left: with a priority still to come, and with only tie-breaks to come.
_BEFORE_A_LEVEL = 0.5
_BEFORE_TIE_BREAKS = 0.85
#: Where a level of a hard search takes all its time, the tie-breaks could do little with more.
_BEFORE_HARD_TIE_BREAKS = 0.97
_FIRST_PLAN_SHARE = 0.8
#: The tie-breaks that are proven. Any other is minor, and gets a brief search: a few nodes; or in a hard search, these
#: seconds or this share of the time spent so far.
_IMPROVING = (PRESENCE, EFFICIENCY, PROFIT)
_MINOR_SECONDS = 2.0
_MINOR_SHARE = 0.25


def search_once(
    engine: Engine, title: str, objective: Terms, start: Vector | None = None, share: float = 1.0
) -> Outcome:
    """Minimise one objective with whole numbers, within the engine's present bounds."""
    return LexicographicMip(engine).run([Step(title, objective)], start, share).last


class LexicographicMip:
    """Each step is held by its row. `floors` are the columns that are known not to go below 0.

    Given the `formulation` that the steps are from, it keeps to its Good enough, starts from its Agreed plan, and
    spares the searches that earlier steps have settled.
    """

    def __init__(self, engine: Engine, floors: Sequence[int] = (), formulation: Formulation | None = None) -> None:
        self._engine = engine
        self._formulation = formulation
        self._settled = None if formulation is None else Settled(formulation)
        self._good_enough = 0.0 if formulation is None else formulation.model.settings.good_enough
        self._unheld = engine.bounds
        self._held = engine.bounds.copy()
        # Knowing that nothing beats a proven target spares proving it twice.
        self._held.lower[list(floors)] = 0.0
        #: The steps that have been taken, and the value that each reached.
        self._done: list[tuple[Step, float]] = []
        self._best: Descent | None = None
        #: The plan that changes nothing agreed, for as long as it keeps the steps that have been taken.
        self._unchanged: Vector | None = None
        #: The last plan that was made exact, and the bounds that then held its steps.
        self._last_exact: tuple[Descent, Bounds] | None = None
        self._began = time.monotonic()
        self._is_cut_short = False

    def run(self, steps: Sequence[Step], start: Vector | None, share: float = 1.0) -> Descent:
        """Take the steps within a share of the time left."""
        clock = self._engine.clock
        descent = Descent()
        reserve = clock.left * (1 - share) if share < 1 else 0.0
        clock.begin(steps[0].title)
        self._begin(steps, start)
        for number, step in enumerate(steps):
            if number:
                clock.begin(step.title)
            if clock.stopped and descent.point is not None:
                break
            outcome = self._take(step, max(0.0, clock.left - reserve) * self._share_before(steps[number + 1 :]))
            if not outcome.found and outcome.stop is Stop.TIME:
                outcome = self._take(step, clock.left)
            descent.outcomes[step.title] = outcome
            if outcome.found:
                self._hold(step, outcome)
                descent.point = outcome.point
                descent.fixed = self._best
                if step.priority is not None:
                    descent.face = self._held.copy()
            elif outcome.stop is not Stop.UNBOUNDED:
                break
        return descent

    def _begin(self, steps: Sequence[Step], start: Vector | None) -> None:
        """Find a plan to begin with: the one given; or for a hard search, a dive's."""
        engine = self._engine
        may_end_unproven = self._good_enough > 0 or (start is None and is_hard(engine))
        is_for_levels = steps[0].priority is not None
        if may_end_unproven and is_for_levels and self._formulation is not None and isinstance(engine, HighsEngine):
            self._unchanged = unchanged_plan(engine, self._formulation)
        if start is not None:
            self._best = self._exact(start, steps[0])
        if self._best is None and any(step.objective for step in steps) and is_hard(engine):
            agreed = {} if self._formulation is None else agreed_setups(self._formulation.rows)
            engine.restrict(self._held.copy())
            dived = first_plan(engine, steps, engine.clock.within(_FIRST_PLAN_SHARE * engine.clock.left), agreed)
            self._best = None if dived is None else self._exact(dived, steps[0])
            if dived is not None and self._leaves_out_orders(dived):
                self._unchanged = None

    def _leaves_out_orders(self, other: Vector) -> bool:
        """Whether the unchanged plan delivers less than another. As a start, it could pass for good enough at once."""
        formulation = self._formulation
        if self._unchanged is None or formulation is None or formulation.model.settings.just_agreed:
            return False
        return not unmet_in(formulation.rows, self._unchanged).is_no_more_than(unmet_in(formulation.rows, other))

    def _share_before(self, later: Sequence[Step]) -> float:
        """The share of the time left that a step gets, with these still to come."""
        if any(step.priority is not None for step in later):
            return _BEFORE_A_LEVEL
        if not later:
            return 1.0
        return _BEFORE_HARD_TIE_BREAKS if is_hard(self._engine) else _BEFORE_TIE_BREAKS

    def _take(self, step: Step, seconds: float) -> Outcome:
        """Search for one step's best plan, beginning with the best whole numbers so far."""
        plan = None if self._best is None else self._best.point
        # In a small programme the LP costs nothing, and its prices may be asked for.
        if plan is not None and self._engine.large and step.stake is None and self._is_settled(step, plan):
            value = value_of(step.objective, plan)
            return Outcome(Stop.OPTIMAL, plan, value, value)
        is_minor = self._formulation is not None and step.stake is None and step.title not in _IMPROVING
        good_enough = self._good_enough
        if is_minor and is_hard(self._engine):
            spent = time.monotonic() - self._began
            seconds = 0.0 if self._is_cut_short else min(seconds, max(_MINOR_SECONDS, _MINOR_SHARE * spent))
        elif is_minor:
            good_enough = INF
        unchanged = None if is_minor else self._unchanged_for(step)
        enough = GoodEnough(step.stake, good_enough, None if unchanged is None else unchanged.last.value)
        search = _StepSearch(self._engine, step, seconds, enough, lambda point: self._exact(point, step))
        search.best = unchanged
        if plan is not None:
            search.offer(plan)
        if search.best is not None and self._is_unbeatable(step, search.best.last):
            outcome = replace(search.best.last, nodes=1)
        else:
            outcome = search.run(self._held)
        self._best = search.best or self._best
        if unchanged is not None and (stop := self._stop_if_kept(step, unchanged.last, outcome, enough)):
            self._best = unchanged
            outcome = replace(unchanged.last, stop=stop, bound=outcome.bound, nodes=outcome.nodes)
        cannot_be_negative = min(self._held.lower[list(step.objective)], default=0) >= 0
        if step.priority is not None and outcome.value <= 0 and cannot_be_negative:
            return replace(outcome, stop=Stop.OPTIMAL, bound=outcome.value)  # Nothing beats a level with no miss.
        if is_minor and outcome.found:
            return replace(outcome, stop=Stop.OPTIMAL)  # Nothing is claimed for it, so it has no say in the status.
        self._is_cut_short |= outcome.stop in (Stop.TIME, Stop.ENOUGH)
        return outcome

    def _unchanged_for(self, step: Step) -> Descent | None:
        """A step with the whole numbers of the plan that changes nothing agreed."""
        exact = None if self._unchanged is None else self._exact(self._unchanged, step)
        if exact is None:
            self._unchanged = None
        return exact

    def _stop_if_kept(self, step: Step, unchanged: Outcome, best: Outcome, enough: GoodEnough) -> Stop | None:
        """How a step ends if it keeps to the Agreed plan, though its search found a better one. None if it does not.

        A gain that Good enough would not wait for is no reason to change a plan, unless it is proven best or delivers
        better. A plan that has just been agreed stays, though this search got further than the one that found it.
        """
        assert self._formulation is not None
        if best.value >= unchanged.value - 10 * self._engine.noise(step.objective, unchanged.point):
            return None
        is_just_agreed = self._formulation.model.settings.just_agreed
        if not enough.holds(unchanged.value, best.bound):
            return Stop.TIME if is_just_agreed and best.stop is Stop.TIME else None
        if is_just_agreed:
            return Stop.ENOUGH
        if best.stop is Stop.OPTIMAL:
            return None
        rows = self._formulation.rows
        return Stop.ENOUGH if unmet_in(rows, unchanged.point).is_no_worse_than(unmet_in(rows, best.point)) else None

    def _is_settled(self, step: Step, plan: Vector) -> bool:
        """Whether the earlier steps plainly leave this one nothing to gain."""
        settled = self._settled
        return settled is not None and settled.leaves_nothing(self._engine, self._held, step.objective, plan)

    def _is_unbeatable(self, step: Step, plan: Outcome) -> bool:
        """Whether the plan in hand needs no search: by the earlier steps, or because even the LP does no better."""
        engine, settled = self._engine, self._settled
        if settled is None:
            return False
        if self._is_settled(step, plan.point):
            return True
        if engine.large or not isinstance(engine, HighsEngine):
            return False
        engine.restrict(settled.within(self._held, plan.point))
        relaxed = engine.minimise(step.objective)
        return relaxed.found and relaxed.value >= plan.value - engine.noise(step.objective, plan.point)

    def _hold(self, step: Step, outcome: Outcome) -> None:
        """Held any tighter than its noise, a level may look out of reach, and HiGHS then calls its start optimal."""
        noise = self._engine.noise(step.objective, outcome.point)
        self._done.append((step, outcome.value))
        if step.row is not None:
            self._held.upper[self._engine.arrays.width + step.row] = outcome.value + noise
        if self._settled is not None:
            self._settled.learn(step, outcome, noise)

    def _exact(self, point: Vector, step: Step) -> Descent | None:
        """The best plan for a step with this point's whole numbers, if there is one that keeps the earlier steps."""
        engine = self._engine
        steps = [*(done for done, _ in self._done), step]
        exact = self._descend_fixed(point, steps)
        if exact.point is None or not exact.solved(steps):
            return None
        for done, value in self._done:
            if value_of(done.objective, exact.point) > value + 10 * engine.noise(done.objective, exact.point):
                return None
        engine.clock.found_a_plan()
        return exact

    def _descend_fixed(self, point: Vector, steps: Sequence[Step]) -> Descent:
        """The steps as LPs. Those that have just been taken with the same whole numbers are not taken again."""
        engine = self._engine
        grace = engine.clock.left if engine.clock.has_spare_plan else max(engine.clock.left, _GRACE)
        before, bounds = self._last_exact or (Descent(), self._unheld)
        whole = np.flatnonzero(engine.arrays.whole)
        is_same = before.point is not None and np.array_equal(np.round(before.point[whole]), np.round(point[whole]))
        taken = len(before.outcomes)
        if is_same and list(before.outcomes) == [step.title for step in steps[:taken]]:
            engine.restrict(bounds)
            exact = before.followed_by(lexicographic_lp(engine, steps[taken:], grace=grace))
        else:
            engine.fix_whole(self._unheld, point)
            exact = lexicographic_lp(engine, steps, grace=grace)
        if exact.solved(steps):
            self._last_exact = (exact, engine.bounds)
        return exact


class _Part(NamedTuple):
    """Some plans that are still to be searched, and whether with extra care."""

    bounds: Bounds
    careful: bool


class _StepSearch:
    """The search for one step's best plan that does not leak. `exact` rounds a point and solves it again."""

    def __init__(
        self, engine: Engine, step: Step, seconds: float, enough: GoodEnough, exact: Callable[[Vector], Descent | None]
    ) -> None:
        self._enough = enough
        self._engine = engine
        self._step = step
        self._deadline = Clock(seconds)
        self._exact = exact
        self._searches_twice = engine.arrays.delicate and engine.arrays.whole.sum() <= _FEW_WHOLE
        self._pending: list[_Part] = []
        self._stop = Stop.OPTIMAL
        self._bound = INF
        self._nodes = 0
        self.best: Descent | None = None

    def offer(self, point: Vector) -> bool:
        """Keep a point's whole numbers if they are the best so far. Returns whether they give a plan at all."""
        exact = self._exact(point)
        if exact is not None and (self.best is None or exact.last.value < self.best.last.value):
            self.best = exact
        return exact is not None

    def run(self, bounds: Bounds) -> Outcome:
        """The best plan within these bounds, and how far it is proven."""
        if self._searches_twice:
            self._pending.append(_Part(bounds.copy(), careful=True))
        self._pending.append(_Part(bounds.copy(), careful=False))
        while self._pending:
            part = self._pending.pop()
            self._engine.restrict(part.bounds)
            start = self.best.point if self.best else None
            found = search_step(self._engine, self._step, self._deadline.left, start, part.careful, self._enough)
            self._nodes += found.nodes + 1
            if found.stop is Stop.UNBOUNDED:
                return found
            self._follow_up(part, found)
        if self.best is None:
            return Outcome(Stop.INFEASIBLE if self._stop is Stop.OPTIMAL else self._stop)
        best = self.best.last
        return replace(best, stop=self._stop, bound=min(self._bound, best.value), nodes=self._nodes)

    def _follow_up(self, part: _Part, found: Outcome) -> None:
        """Take what one search found, and queue whatever it leaves in doubt."""
        gives_plan = found.found and self.offer(found.point)
        if found.stop is Stop.ENOUGH and not self._is_still_enough(found):
            self._enough = GoodEnough(self._step.stake)  # Its gap was that of a plan which is not to be had.
            self._pending.append(part)
        elif found.stop is Stop.ENOUGH:
            self._stop = found.stop
            self._bound = min(self._bound, found.bound)
        elif found.stop is Stop.TIME or (found.stop is Stop.TROUBLE and part.careful):
            self._stop = found.stop
            self._bound = -INF if self._pending else min(self._bound, found.bound)
            self._pending.clear()
        elif not found.found:
            if not part.careful and (found.stop is Stop.TROUBLE or self._doubts_infeasible()):
                self._pending.append(part._replace(careful=True))
        elif self._leaked(found):
            self._branch(part, found, gives_plan)

    def _is_still_enough(self, found: Outcome) -> bool:
        """Whether the best plan with truly whole numbers is as near the search's bound as was asked for."""
        stake, share = self._enough.stake, self._enough.share
        return self.best is not None and stake.share(self.best.last.value, found.bound) <= 1.001 * share

    def _doubts_infeasible(self) -> bool:
        """Presolve can misjudge a programme whose earlier levels are held tightly, so a first "no" is doubted."""
        is_first = self._nodes == 1 and not self._searches_twice
        return is_first and (self.best is not None or not self._engine.large)

    def _leaked(self, found: Outcome) -> bool:
        """Whether the solver's value is better than any that truly whole numbers have given."""
        if self.best is None:
            return True
        best = self.best.last
        return best.value > found.value + 10 * self._engine.noise(self._step.objective, best.point)

    def _branch(self, part: _Part, found: Outcome, gives_plan: bool) -> None:
        """Search either side of the leak. With none to be seen, search again with care, and then give up."""
        branches = _branches(self._engine, part.bounds, found.point)
        if branches:
            self._pending += [_Part(branch, part.careful) for branch in branches]
        elif not part.careful:
            self._pending.append(part._replace(careful=True))
        elif not gives_plan:
            self._stop = Stop.TROUBLE
            self._bound = min(self._bound, found.bound)


def _branches(engine: Engine, bounds: Bounds, point: Vector) -> list[Bounds]:
    """Split on the whole number whose rounding moves a row the most."""
    arrays, width = engine.arrays, engine.arrays.width
    inside = np.clip(point[:width], bounds.lower[:width], bounds.upper[:width])
    fractions = np.where(arrays.whole, np.abs(inside - np.round(inside)), 0.0)
    moves = np.abs(arrays.values) * fractions[arrays.columns] / engine.unit[width + arrays.rows]
    if moves.max(initial=0.0) < 1e-9:
        return []
    column = arrays.columns[moves.argmax()]
    below = bounds.copy()
    below.upper[column] = np.floor(inside[column])
    above = bounds.copy()
    above.lower[column] = np.ceil(inside[column])
    return [below, above]
