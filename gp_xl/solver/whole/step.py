"""One search with whole numbers, with word of its gap as it goes.

With many setups it uses two cores. HiGHS searches the whole programme, tightened, and gives the bound, while small
searches look for better plans. If HiGHS ends with a proof its plan is taken, so timing matters only when time runs out.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from gp_xl.solver.clock import Clock
from gp_xl.solver.engine import Engine, Outcome, Stop
from gp_xl.solver.formulation import Step
from gp_xl.solver.programme import Vector, value_of
from gp_xl.solver.whole.lot_cuts import binding_cuts
from gp_xl.solver.whole.neighbourhoods import Neighbourhoods

#: With fewer setups, HiGHS does well enough by itself.
_MANY = 80
#: A plan with a wider gap is better built afresh than mended.
_POOR = 0.06


def search_step(engine: Engine, step: Step, seconds: float, start: Vector | None, careful: bool) -> Outcome:
    def tell(value: float, bound: float) -> None:
        if step.stake is not None and (words := step.stake.says(value, bound)):
            engine.clock.remark(words)

    def watch(best: Outcome, _: Callable[[], bool]) -> bool:
        tell(best.value, best.bound)
        return False

    if len(engine.arrays.setups) < _MANY or careful or not (step.objective and seconds and engine.clock.left):
        return engine.search(step.objective, seconds, start, careful, watch)
    deadline = Clock(seconds)
    cuts, relaxed = binding_cuts(engine.twin(engine.clock.within(seconds / 4)), step.objective)
    best = Outcome(Stop.TIME) if start is None else Outcome(Stop.TIME, start, value_of(step.objective, start))
    local = Neighbourhoods(engine, step.objective, deadline, cuts, best)
    searches = local.searches(relaxed, not (step.stake and step.stake.share(best.value, relaxed.bound) < _POOR))

    def improve(theirs: Outcome, running: Callable[[], bool]) -> bool:
        local.wanted = running
        if theirs.value < local.best.value:
            local.offer(theirs)
        tell(local.best.value, max(theirs.bound, relaxed.bound))
        return deadline.left > 0 and next(searches, False) is None

    found = engine.twin(engine.clock, cuts).search(step.objective, deadline.left, start, meanwhile=improve)
    if found.stop is Stop.TIME:
        best = min(found, local.best, key=lambda each: each.value)
        found = replace(best, stop=Stop.TIME, bound=max(found.bound, relaxed.bound), nodes=found.nodes)
    return replace(found, point=found.point[: len(engine.unit)])
