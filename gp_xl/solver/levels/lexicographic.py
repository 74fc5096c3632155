"""Minimise objectives one after another, giving up nothing of each for the next."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from gp_xl.solver.engines.engine import Engine
from gp_xl.solver.goals.formulation import Step
from gp_xl.solver.levels.shortcuts import Lookahead
from gp_xl.solver.lp.arrays import Bounds
from gp_xl.solver.lp.linear import Vector
from gp_xl.solver.lp.outcome import Basis, Outcome, Stop


@dataclass
class Descent:
    """How each step ended, by title, and the point reached. A step that found no point leaves the last one standing."""

    outcomes: dict[str, Outcome] = field(default_factory=dict)
    point: Vector | None = None
    #: The bounds that keep every priority level where it is.
    face: Bounds | None = None
    #: With whole numbers: the same steps with those numbers fixed, which is what has prices.
    fixed: Descent | None = None

    @classmethod
    def of_one(cls, step: Step, outcome: Outcome) -> Descent:
        """For a step that was solved by itself."""
        return cls({step.title: outcome}, outcome.point if outcome.found else None)

    @property
    def last(self) -> Outcome:
        """How the last step that was taken ended."""
        return list(self.outcomes.values())[-1]

    def followed_by(self, rest: Descent) -> Descent:
        """With more steps, taken from where these left off."""
        point = self.point if rest.point is None else rest.point
        return Descent(self.outcomes | rest.outcomes, point, rest.face or self.face)

    def outcome(self, step: Step) -> Outcome:
        """How a step ended. One that was never reached ran out of time."""
        return self.outcomes.get(step.title, Outcome(Stop.TIME))

    def solved(self, steps: Sequence[Step]) -> bool:
        """Whether each of these steps found a point."""
        return all(self.outcome(step).found for step in steps)


def lexicographic_lp(
    engine: Engine,
    steps: Sequence[Step],
    bases: Mapping[str, Basis | None] | None = None,
    grace: float | None = None,
    announce: bool = False,
    near: int = 0,
) -> Descent:
    """Take the steps with every column continuous. One that has no end is skipped; any other failure ends it.

    `bases` are corners to start from, by title. The first `near` steps should have their optimum near the last corner.
    """
    descent = Descent()
    lookahead = Lookahead(engine, grace, near)
    for number, step in enumerate(steps):
        if announce:
            engine.clock.begin(step.title)
        following = steps[number + 1].objective if number + 1 < len(steps) else {}
        outcome = lookahead.minimise(step.objective, following, bases.get(step.title) if bases else None)
        descent.outcomes[step.title] = outcome
        if outcome.found:
            engine.hold(outcome, step.row)
            descent.point = outcome.point
            if step.priority is not None:
                descent.face = engine.bounds
        elif outcome.stop is not Stop.UNBOUNDED:
            break
    return descent
