"""A Solver sheet's objective and constraints as goals and limits."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from gp_xl.model.address import Cell
from gp_xl.model.errors import Notes
from gp_xl.model.formula_sheet import Piece
from gp_xl.model.goals import Aim, Goal, Limit
from gp_xl.model.measures import Kind, Measure, Term
from gp_xl.model.series import Series
from gp_xl.model.words import listing, quote
from gp_xl.reading.solver_sheet.algebra import Bend, Ratio, Straight, total
from gp_xl.reading.solver_sheet.labels import Captions
from gp_xl.reading.solver_sheet.settings import Output, SolverSettings

_FLIPPED = {Aim.AT_LEAST: Aim.AT_MOST, Aim.AT_MOST: Aim.AT_LEAST}
_RATIO = "This is not linear: a ratio can only be set against a fixed number. Multiply both sides by its bottom."


class Rules:
    """`called` names the variable cells, and `typed` gives the cells that stand as terms in a Goals or Limits table."""

    def __init__(
        self,
        lines: Mapping[Output, Straight | Ratio],
        called: Mapping[Cell, str],
        typed: Mapping[Term, Cell],
        notes: Notes,
    ) -> None:
        self._lines, self._called, self._typed, self._notes = lines, called, typed, notes

    def _measure(self, line: Straight | Ratio, text: str = "", cell: Cell | None = None) -> Measure:
        if isinstance(line, Ratio):
            return replace(
                self._measure(line.top, text, cell), bottom=self._measure(line.bottom, f"The bottom of {text}")
            )
        terms = tuple(
            (Term(Kind.PIECE, str(atom)) if isinstance(atom, int) else Term(Kind.MADE, self._called[atom]), by)
            for atom, by in line.slopes.items()
        )
        return Measure(terms, line.constant, text, cell)

    def pieces(self, bends: Sequence[Bend]) -> dict[str, Piece]:
        return {
            str(n): Piece(b.kind, tuple(map(self._measure, b.parts)), b.cell, b.step, b.exact)
            for n, b in enumerate(bends)
        }

    def expanded(self, typed: Measure) -> Measure:
        lines = [(self._lines[self._typed[term]], by) for term, by in typed.terms if term in self._typed]
        others = [(term, by) for term, by in typed.terms if term not in self._typed]
        straight = [(line, by) for line, by in lines if isinstance(line, Straight)]
        if len(straight) < len(lines):
            if len(typed.terms) > 1 or typed.constant or typed.bottom or lines[0][1] != 1:
                self._notes.error(typed.cell, "A cell that holds a ratio must be the whole measure. Name it by itself.")
            return self._measure(lines[0][0], typed.text, typed.cell)
        found = self._measure(total([(Straight(typed.constant), 1.0), *straight]), typed.text, typed.cell)
        if not (found.terms or others or typed.bottom):
            self._notes.error(
                typed.cell, f"{quote(typed.text)} does not depend on the variable cells. Name a cell that does."
            )
        bottom = typed.bottom and self.expanded(typed.bottom)
        return replace(found, terms=(*found.terms, *others), bottom=bottom, percent=typed.percent)

    def objective(self, settings: SolverSettings, labels: Captions) -> dict[str, Goal]:
        if (best := settings.objective) is None:
            goal = Goal("Keep the constraints", Measure(), Aim.EXACTLY, target=Series.constant(0.0, None))
        else:
            measure, target = self._measure(self._lines[best], best.a1, best), Series.constant(settings.target, None)
            if not (measure.terms or measure.bottom):
                message = (
                    "Solver's objective is this cell, but it follows no variable cell, so every plan would be as good."
                )
                self._notes.error(best, f"{message} Restore its formula, or choose another objective in Data > Solver.")
            goal = Goal(labels.distinct([(best, None)])[0], measure, settings.aim, best, target=target)
        return {goal.name: goal}

    def add_constraints(self, limits: dict[str, Limit], settings: SolverSettings, labels: Captions) -> set[Cell]:
        """Returns the cells that are the limit of more than one."""
        uses: Counter[Cell] = Counter()
        idle: dict[str, list[Cell]] = {}
        rules = [constraint.rule for constraint in settings.constraints]
        titles = labels.distinct([(constraint.left, constraint.area) for constraint in settings.constraints], rules)
        for name, (left, rule, right, _) in zip(titles, settings.constraints, strict=True):
            side, bound = self._lines[left], Straight(right) if isinstance(right, float) else self._lines[right]
            cell, name = left, f"{name} ({left.a1})" if name in limits else name
            if isinstance(bound, Ratio) and isinstance(side, Straight) and not side.slopes:
                side, bound, rule = bound, side, _FLIPPED.get(rule, rule)
            elif isinstance(right, Cell) and isinstance(bound, Straight) and not bound.slopes:
                cell = right
            if isinstance(bound, Ratio) or (isinstance(side, Ratio) and bound.slopes):
                self._notes.error(left, _RATIO)
                continue
            varying = Straight(0.0, bound.slopes)
            text = f"{left.a1} - {right.a1}" if isinstance(right, Cell) and bound.slopes else left.a1
            measure = self._measure(side if isinstance(side, Ratio) else side.less(varying), text, left)
            if not (measure.terms or measure.bottom):
                idle.setdefault(
                    "compares a formula with itself" if bound.slopes else "follows no variable cell", []
                ).append(left)
            value = Series.constant(bound.constant, cell._replace(nth=uses[cell]))
            limits[name] = Limit(
                name, measure, rule, value, left, right=self._measure(varying) if bound.slopes else None
            )
            uses[cell] += 1
        for fault, cells in idle.items():
            where = listing([cell.a1 for cell in cells], 5)
            self._notes.warn(
                cells[0], f"The constraint on {where} {fault}, so it does not steer the plan.", prominent=True
            )
        return {cell for cell, count in uses.items() if count > 1}
