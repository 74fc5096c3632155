"""A Solver sheet's objective and constraints as goals and limits."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.errors import Notes
from gp_xl.model.basics.series import Series
from gp_xl.model.basics.words import listing, quote
from gp_xl.model.problem.formula_sheet import Piece
from gp_xl.model.problem.goals import Aim, Goal, Limit
from gp_xl.model.problem.measures import Kind, Measure, Term
from gp_xl.reading.solver_sheet.algebra import Atom, Bend, Ratio, Straight, total
from gp_xl.reading.solver_sheet.labels import Captions
from gp_xl.reading.solver_sheet.settings import Constraint, Output, SolverSettings
from gp_xl.reading.solver_sheet.specks import Specks

_FLIPPED = {Aim.AT_LEAST: Aim.AT_MOST, Aim.AT_MOST: Aim.AT_LEAST}
_RATIO = "This is not linear: a ratio can only be set against a fixed number. Multiply both sides by its bottom."
_IDLE_OBJECTIVE = (
    "Solver's objective is this cell, but it follows no variable cell, so every plan would be as good. "
    "Restore its formula, or choose another objective in Data > Solver."
)


class _Sides(NamedTuple):
    """A constraint in terms of the variables, and the cell that holds its limit."""

    left: Straight | Ratio
    rule: Aim
    right: Straight
    limit_cell: Cell


def _follows_nothing(measure: Measure) -> bool:
    """Whether a measure is the same in every plan."""
    return not measure.terms and measure.bottom is None


class Rules:
    """Turns the outputs' lines into measures."""

    def __init__(
        self,
        lines: Mapping[Output, Straight | Ratio],
        products: Mapping[Cell, str],
        typed: Mapping[Term, Cell],
        specks: Specks,
        notes: Notes,
    ) -> None:
        """`products` names the variable cells, and `typed` gives the cells that stand as terms in Goals or Limits."""
        self._lines = lines
        self._products = products
        self._typed = typed
        self._specks = specks
        self._notes = notes

    def _term(self, atom: Atom) -> Term:
        """A variable cell is the amount made of its product, and a bend is a piece."""
        return Term(Kind.PIECE, str(atom)) if isinstance(atom, int) else Term(Kind.MADE, self._products[atom])

    def _measure(self, line: Straight | Ratio, text: str = "", cell: Cell | None = None) -> Measure:
        """`text` and `cell` are what messages call it by."""
        if isinstance(line, Ratio):
            bottom = self._part(line.bottom, cell, f"The bottom of {text}")
            return replace(self._measure(line.top, text, cell), bottom=bottom)
        return replace(self._part(line, cell, text), cell=cell)

    def _part(self, line: Straight, within: Cell | None, text: str = "") -> Measure:
        """A line that is some or all of a cell's formula."""
        terms = tuple((self._term(atom), by) for atom, by in self._specks.slopes(line, within).items())
        return Measure(terms, line.constant, text)

    def pieces(self, bends: Sequence[Bend]) -> dict[str, Piece]:
        """The bends as the model has them, by their numbers."""
        pieces = {}
        for number, bend in enumerate(bends):
            parts = tuple(self._part(part, bend.cell) for part in bend.parts)
            pieces[str(number)] = Piece(bend.kind, parts, bend.cell, bend.step, bend.exact)
        return pieces

    def expanded(self, typed: Measure) -> Measure:
        """A measure from a Goals or Limits table, with each cell in it replaced by that cell's line."""
        lines = []
        deviations = []
        for term, by in typed.terms:
            if term not in self._typed:
                deviations.append((term, by))
                continue
            line = self._lines[self._typed[term]]
            if isinstance(line, Ratio):
                return self._whole_ratio(typed, line, by)
            lines.append((line, by))
        found = self._measure(total([(Straight(typed.constant), 1.0), *lines]), typed.text, typed.cell)
        bottom = typed.bottom and self.expanded(typed.bottom)
        measure = replace(found, terms=(*found.terms, *deviations), bottom=bottom, percent=typed.percent)
        if _follows_nothing(measure):
            message = f"{quote(typed.text)} does not depend on the variable cells. Name a cell that does."
            self._notes.error(typed.cell, message)
        return measure

    def _whole_ratio(self, typed: Measure, ratio: Ratio, by: float) -> Measure:
        """A measure that names a cell with a ratio in it, and so may have nothing else."""
        if len(typed.terms) > 1 or typed.constant or typed.bottom or by != 1:
            self._notes.error(typed.cell, "A cell that holds a ratio must be the whole measure. Name it by itself.")
        return self._measure(ratio, typed.text, typed.cell)

    def objective(self, settings: SolverSettings, labels: Captions) -> Goal:
        """Solver's objective as the only goal. With none, any plan that keeps the constraints will do."""
        cell = settings.objective
        if cell is None:
            return Goal("Keep the constraints", Measure(), Aim.EXACTLY, target=Series.constant(0.0, None))
        measure = self._measure(self._lines[cell], cell.a1, cell)
        if _follows_nothing(measure):
            self._notes.error(cell, _IDLE_OBJECTIVE)
        (name,) = labels.distinct([(cell, None)])
        return Goal(name, measure, settings.aim, cell, target=Series.constant(settings.target, None))

    def add_constraints(self, limits: dict[str, Limit], settings: SolverSettings, labels: Captions) -> set[Cell]:
        """Add a limit for each constraint. Returns the cells that are the limit of more than one."""
        uses: Counter[Cell] = Counter()
        idle: dict[str, list[Cell]] = defaultdict(list)
        endings = [constraint.rule for constraint in settings.constraints]
        names = labels.distinct([(constraint.left, constraint.area) for constraint in settings.constraints], endings)
        for name, constraint in zip(names, settings.constraints, strict=True):
            sides = self._sides(constraint)
            if sides is None:
                self._notes.error(constraint.left, _RATIO)
                continue
            unique = f"{name} ({constraint.left.a1})" if name in limits else name
            limits[unique] = self._limit(unique, constraint, sides, uses[sides.limit_cell])
            uses[sides.limit_cell] += 1
            if _follows_nothing(limits[unique].measure):
                fault = "compares a formula with itself" if sides.right.slopes else "follows no variable cell"
                idle[fault].append(constraint.left)
        for fault, cells in idle.items():
            where = listing([cell.a1 for cell in cells], 5)
            message = f"The constraint on {where} {fault}, so it does not steer the plan."
            self._notes.warn(cells[0], message, prominent=True)
        return {cell for cell, count in uses.items() if count > 1}

    def _sides(self, constraint: Constraint) -> _Sides | None:
        """A constraint with any ratio on its left; None if a ratio is set against something that varies."""
        left = self._lines[constraint.left]
        right = Straight(constraint.right) if isinstance(constraint.right, float) else self._lines[constraint.right]
        if isinstance(right, Ratio):
            if isinstance(left, Ratio) or left.slopes:
                return None
            return _Sides(right, _FLIPPED.get(constraint.rule, constraint.rule), left, constraint.left)
        if isinstance(left, Ratio) and right.slopes:
            return None
        if isinstance(constraint.right, Cell) and not right.slopes:
            return _Sides(left, constraint.rule, right, constraint.right)
        return _Sides(left, constraint.rule, right, constraint.left)

    def _limit(self, name: str, constraint: Constraint, sides: _Sides, earlier_uses: int) -> Limit:
        """left - (the part of right that varies), against the constant of right."""
        cell = constraint.left
        value = Series.constant(sides.right.constant, sides.limit_cell._replace(nth=earlier_uses))
        if isinstance(sides.left, Ratio) or not sides.right.slopes:
            return Limit(name, self._measure(sides.left, cell.a1, cell), sides.rule, value, cell)
        varying = Straight(0.0, sides.right.slopes)
        text = f"{cell.a1} - {constraint.right.a1}" if isinstance(constraint.right, Cell) else cell.a1
        measure = self._measure(sides.left.less(varying), text, cell)
        return Limit(name, measure, sides.rule, value, cell, right=self._part(varying, cell))
