"""One model's solve, and the live engine behind it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from gp_xl.model.problem.goals import Slot
from gp_xl.solver.engines.engine import Engine
from gp_xl.solver.engines.highs import HighsEngine
from gp_xl.solver.goals.formulation import Formulation
from gp_xl.solver.goals.objectives import Band
from gp_xl.solver.levels.lexicographic import Descent, lexicographic_lp
from gp_xl.solver.levels.mip import LexicographicMip
from gp_xl.solver.lp.outcome import Outcome

#: A search is quick up to this many nodes times columns.
_QUICK = 5_000
#: The pivots in which HiGHS must repeat another solver's search, for that to count as quick.
_REPEAT_PIVOTS = 20_000


@dataclass
class Run:
    """What the verdict is drawn from, and what further questions start from."""

    formulation: Formulation
    engine: Engine
    descent: Descent = field(default_factory=Descent)
    targets: dict[Slot, float] = field(default_factory=dict)
    #: How the search for each own optimum ended.
    optima: dict[Slot, Outcome] = field(default_factory=dict)
    #: The goal that has no best value, if that is why there is no plan.
    endless: Slot | None = None
    bands: dict[Slot, Band] = field(default_factory=dict)
    #: The ratio goals whose nearest value there was no time to prove.
    doubtful: set[Slot] = field(default_factory=set)
    #: Whether another solver's search, which tells no count of nodes, has been found to be long for HiGHS.
    is_long: bool = False

    @property
    def is_quick(self) -> bool:
        """Whether solving again from scratch costs next to nothing. Counted in work, not time, to be repeatable."""
        return self.is_quick_within(1)

    def is_quick_within(self, times: float) -> bool:
        """Whether it takes at most so many times the work that counts as quick."""
        searches = (self.descent.outcomes, self.optima)
        return not self.is_long and all(self._took_little(outcomes, times) for outcomes in searches)

    def _took_little(self, outcomes: Mapping[Any, Outcome], times: float = 1) -> bool:
        """Whether these steps needed few nodes, for a programme of this width."""
        nodes = sum(outcome.nodes for outcome in outcomes.values())
        return max(nodes, 10) * self.formulation.arrays.width <= times * _QUICK

    @property
    def reaches_cap(self) -> bool:
        """Whether a deviation that nothing bounds has run out to its stand-in bound."""
        point = self.descent.point
        return point is not None and any(point[column] >= 0.99 * cap for column, cap in self.formulation.caps.items())

    @property
    def highs(self) -> HighsEngine:
        """The engine, for questions that need prices and corners. Another solver's run needs `hand_to_highs` first."""
        if not isinstance(self.engine, HighsEngine):
            raise TypeError("This run has not been handed to HiGHS.")
        return self.engine

    def hand_to_highs(self) -> bool:
        """Get prices for another solver's plan, with its whole numbers. The plan stays. False if HiGHS got none."""
        if isinstance(self.engine, HighsEngine):
            return True
        formulation, plan = self.formulation, self.descent.point
        assert plan is not None
        if formulation.whole and self.is_quick:
            self.is_long = not self._highs_repeats_quickly()
        self.engine = HighsEngine(formulation.arrays, self.engine.clock)
        self.engine.fix_whole(formulation.arrays.bounds, plan)
        priced = lexicographic_lp(self.engine, formulation.steps)
        if formulation.whole:
            self.descent.fixed = priced
        else:
            self.descent = Descent(priced.outcomes, plan, priced.face)
        return priced.solved(formulation.levels)

    def _highs_repeats_quickly(self) -> bool:
        """Have HiGHS take the same steps with whole numbers, within a ration of pivots."""
        engine = HighsEngine(self.formulation.arrays, self.engine.clock.rationed(_REPEAT_PIVOTS))
        again = LexicographicMip(engine, (), self.formulation).run(self.formulation.steps, None)
        return engine.clock.left > 0 and self._took_little(again.outcomes)
