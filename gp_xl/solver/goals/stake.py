"""A search's gap in the user's own terms: how much better a goal could still be."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from gp_xl.model.basics.words import amount, listing, rounded_up
from gp_xl.model.problem.goals import Slot
from gp_xl.model.problem.scenario import Model
from gp_xl.solver.goals.objectives import floats


class Stake(NamedTuple):
    """What an objective stands for: a figure that is `origin + per * objective`."""

    subject: str
    origin: float = 0.0
    per: float = 1.0
    #: No objective is below this, whatever the solver's bound.
    floor: float = -math.inf

    def share(self, value: float, bound: float) -> float:
        """How much better the figure could be, as a share of what it is."""
        size = abs(self.origin + self.per * value)
        return self._room(value, bound) / size if 0 < size < math.inf else math.inf

    def _room(self, value: float, bound: float) -> float:
        """How much better the figure could be, in its own units."""
        return abs(self.per) * max(value - max(bound, self.floor), 0.0)

    def says(self, value: float, bound: float) -> str:
        """Rounded up, so that "at most" is true. Nothing while there is no plan or no bound."""
        room = self._room(value, bound)
        if not (math.isfinite(value) and 0 < room < math.inf):
            return ""
        share = self.share(value, bound)
        by = f"{max(100 * rounded_up(share, 2), 0.01):.3g}%" if share <= 1 else amount(rounded_up(room, 2))
        direction = "lower" if self.per > 0 else "higher"
        return f"{self.subject} could be at most {by} {direction}"


def own_stake(model: Model, slot: Slot) -> Stake:
    """For the step that finds a goal's own optimum."""
    return Stake(model.label(slot), per=-1.0 if model.goals[slot.name].aim.shuns_under else 1.0)


def level_stake(model: Model, slots: Sequence[Slot], target: float) -> Stake:
    """The goal's own measure, if it has the level to itself and is missed on one side only; else the level's miss."""
    slot = slots[0]
    goal = model.goals[slot.name]
    under, over = goal.weights(slot.at)
    if len(slots) > 1 or bool(under) == bool(over) or goal.measure.bottom:
        return Stake(f"The miss on {listing(list(dict.fromkeys(slot.name for slot in slots)), 3)}", floor=0.0)
    side = 1 if over else -1
    origin = target + side * goal.allowance(slot.at, target)
    per = side * model.divisor(slot, target) / (under + over)
    return Stake(model.label(slot), origin, per, -math.inf if floats(model, slot) else 0.0)
