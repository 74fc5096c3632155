"""Ways for a large programme to reach the corner that its levels lead to, without a long solve for each.

They weigh several levels into one objective. The weights only choose where the simplex starts: each level is then
solved by itself from there, so a poor weight costs time and changes no achievement.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from gp_xl.solver.engines.engine import Engine
from gp_xl.solver.engines.highs import HighsEngine
from gp_xl.solver.lp.linear import Linear, Terms
from gp_xl.solver.lp.outcome import Basis, Outcome, Stop

#: How much more a level weighs than the next, in the solver's units, for each row: more rows bring closer prices.
_AHEAD = 0.5
#: The pivots for each row that are spent on a level whose optimum should be at hand.
_CONFIRMING = 0.1
#: How many times the weight that would just keep a level ahead, so that it stays ahead as prices move.
_MARGIN = 32.0


def _weighed(parts: Iterable[tuple[Terms, float]]) -> Terms:
    """The sum of some objectives, each times its weight."""
    total = Linear()
    for objective, weight in parts:
        total.add(objective, weight)
    return total.terms


class Lookahead:
    """Solves one level after another. A level that leaves many plans is as slow to solve as the next one, which then
    starts far from its optimum; the two together take little longer than either."""

    def __init__(self, engine: Engine, grace: float | None, near: int) -> None:
        self._engine = engine
        self._grace = grace
        #: How many of the coming levels should have their optimum at or near the engine's last corner.
        self._near = near
        self._has_corner = near > 0

    def minimise(self, objective: Terms, following: Terms, basis: Basis | None) -> Outcome:
        """Solve one level, from a corner if one is given. `following` is the next level's objective."""
        engine = self._engine
        near, had_corner = self._near, self._has_corner
        self._near = 0
        self._has_corner = True
        if basis is not None or not (isinstance(engine, HighsEngine) and engine.large):
            return engine.minimise_from(basis, objective, self._grace)
        if near or (had_corner and engine.narrow):
            found = engine.attempt(objective, _CONFIRMING, self._grace)
            if found.stop is not Stop.TROUBLE:
                self._near = max(near - 1, 0)
                return found
        if objective and following and not engine.narrow:
            found = self._with_the_next(engine, objective, following)
            if found.stop is not Stop.TROUBLE:
                self._near = 1
                return found
        return engine.minimise(objective, self._grace)

    def _with_the_next(self, engine: HighsEngine, objective: Terms, following: Terms) -> Outcome:
        """Solve two levels weighed together, and then the first by itself from that corner."""
        # The interior-point method takes half the steps when the leading costs are near 1.
        cost_scale = engine.cost_scale(objective)
        behind = cost_scale / engine.cost_scale(following) / (_AHEAD * max(engine.arrays.height, 2_000))
        both = engine.attempt_afresh(_weighed([(objective, 1.0), (following, behind)]), cost_scale, self._grace)
        if both.found:
            return engine.attempt(objective, _CONFIRMING, self._grace)
        return both if both.stop in (Stop.INFEASIBLE, Stop.TIME) else Outcome(Stop.TROUBLE)


def guide(engine: Engine, objectives: Sequence[Terms], outcomes: Sequence[Outcome]) -> Terms:
    """One objective whose optimum is the corner that these levels led to. After a small change to the programme, the
    dual simplex follows it to the new corner in a few pivots, where a level by itself would wander among its ties."""
    weights = []
    later = np.zeros(len(engine.unit))
    for number in reversed(range(len(outcomes))):
        prices = outcomes[number].prices
        # The bounds that this level was the first to hold, and that the later levels pull away from.
        pulled = (prices * later < 0) & (engine.arrays.lower < engine.arrays.upper)
        for earlier in outcomes[:number]:
            pulled &= earlier.prices == 0
        needed = _MARGIN * float((-later[pulled] / prices[pulled]).max(initial=0.0))
        weights.append(max(needed, 1 / engine.cost_scale(objectives[number])))
        later += weights[-1] * prices
    return _weighed(zip(objectives, reversed(weights), strict=True))
