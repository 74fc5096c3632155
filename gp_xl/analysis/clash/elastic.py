"""A model in which every bound that a cell sets can give way."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace

from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.words import rounded
from gp_xl.model.problem.goals import Slot
from gp_xl.model.problem.inputs import Input, inputs
from gp_xl.model.problem.scenario import Model
from gp_xl.solver.clock import Clock
from gp_xl.solver.engines.highs import HighsEngine
from gp_xl.solver.goals.formulation import Formulation
from gp_xl.solver.levels.mip import search_once
from gp_xl.solver.lp.arrays import Bounds
from gp_xl.solver.lp.linear import Terms
from gp_xl.solver.lp.outcome import Outcome, Stop
from gp_xl.solver.lp.programme import INF, Name, Programme, Tag


class OutOfTime(Exception):
    """A solve ran out of time, or of pivots, before it had any answer."""


def loose(model: Model, targets: Mapping[Slot, float], clock: Clock) -> Formulation:
    """Goals never rule a plan out, so they are left out, unless a limit may rest on one."""
    return Formulation(model if model.quoted_goals else replace(model, goals={}), targets, clock, loose=True)


class Elastic:
    """The model with a column for every input cell, by which the bounds that the cell sets can give way.

    A `formulation` that is given must be the model's, and loose.
    """

    def __init__(
        self, model: Model, targets: Mapping[Slot, float], clock: Clock, formulation: Formulation | None = None
    ) -> None:
        self.model = model
        self.inputs = inputs(model)
        self.formulation = formulation or loose(model, targets, clock)
        programme = self.formulation.programme
        #: For each cell, the column by which it falls (-1) or rises (1).
        self.gives: dict[Cell, dict[int, int]] = {}
        for tag in programme.tags:
            self._loosen(programme, tag)
        self.engine = HighsEngine(programme.arrays(), clock)
        #: Whether its solves keep whole numbers whole.
        self.whole = False
        #: Cells that may well be able to end the clash. With only those giving way, the programme is far smaller.
        self.likely: set[Cell] = set()

    def _loosen(self, programme: Programme, tag: Tag) -> None:
        """Let one bound give way with its cell. A number that has no sign can fall no further than 0."""
        entry = self.inputs[tag.cell]
        row = programme.bound_as_row(tag.position, tag.side)
        gives = self.gives.setdefault(tag.cell, {})
        signed = entry.column is None or entry.column.signed or entry.multiplies(self.model)
        for direction in tag.side.directions:
            if direction not in gives:
                most = max(entry.value or 0.0, 0.0) if direction < 0 and not signed else INF
                gives[direction] = programme.column(Name("give", entry.label), upper=most)
            programme.rows.put(row, gives[direction], -direction * tag.by)

    def holding(self, held: Collection[Cell]) -> Bounds:
        """The bounds that keep these cells as they are."""
        bounds = self.engine.arrays.bounds.copy()
        bounds.upper[[column for cell in held if cell in self.gives for column in self.gives[cell].values()]] = 0.0
        return bounds

    def strain(self, held: Collection[Cell], cost: Collection[Cell] = (), floors: Terms | None = None) -> Outcome:
        """Keep `held` as it is, change the cells of `cost` as little as will give a plan, and let the rest go.

        `floors` are the least that some columns must come to.
        """
        bounds = self.holding(held)
        for column, floor in (floors or {}).items():
            bounds.lower[column] = min(floor, bounds.upper[column])
        self.engine.restrict(bounds)
        objective = {
            column: 1 / (abs(self.inputs[cell].value or 0.0) or 1.0)
            for cell in cost
            for column in self.gives[cell].values()
        }
        if self.whole:
            outcome = search_once(self.engine, "Finding what clashes", objective)
        else:
            outcome = self.engine.minimise(objective)
        # A change that gives a plan is a cure, even if it is not proved to be the least.
        if outcome.stop is Stop.TIME and not outcome.found:
            raise OutOfTime
        return outcome

    def clashing(self, cells: list[Cell]) -> list[Cell] | None:
        """Some of these cells that clash with all others let go, or None if they can all be kept."""
        if self.whole:
            return None if self.strain(cells).found else cells
        likely = [cell for cell in cells if cell in self.likely]
        outcome = self.strain(set(cells) - self.likely, likely) if likely else None
        if outcome is None or not outcome.found:
            outcome = self.strain((), cells)
        if not outcome.found or not self.changes(outcome, cells):
            return None
        # The rows that have a price prove the clash by themselves.
        arrays = self.engine.arrays
        priced = outcome.prices != 0
        touched = set(arrays.columns[priced[arrays.width + arrays.rows]].tolist())
        return [cell for cell in cells if not touched.isdisjoint(self.gives[cell].values())] or cells

    def changes(self, outcome: Outcome, cells: Collection[Cell]) -> dict[Input, float]:
        """What those of the cells that gave way would have to be."""
        needed = {}
        for cell in cells:
            change = sum(side * float(outcome.point[column]) for side, column in self.gives[cell].items())
            now = self.inputs[cell].value or 0.0
            if abs(change) > 1e-7 * max(self.engine.unit[column] for column in self.gives[cell].values()):
                needed[self.inputs[cell]] = rounded(now + change, abs(now))
        return needed
