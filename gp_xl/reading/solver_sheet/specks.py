"""Coefficients under 1e-15 on a Solver sheet: what rounding left, or meant, in very large units?"""

from __future__ import annotations

from collections.abc import Iterable

from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.errors import Notes
from gp_xl.reading.solver_sheet.algebra import Atom, Straight
from gp_xl.reading.tables.fields import SMALLEST

#: Less than this has underflowed, and the solver could not divide by it.
_UNDERFLOW = 1e-300
#: A term counts if it can come to this share of what one unit of the formula's largest term adds.
_NOTICEABLE = 1e-7
#: A number from this size up stands for "no limit", and tells nothing of how large the variable cells get.
_NO_LIMIT = 1e20


class Specks:
    """Leaves out those that cannot matter beside the rest of their formula, and keeps the others. It tells of both."""

    def __init__(self, numbers: Iterable[float], notes: Notes) -> None:
        """`numbers` are the constraints' fixed numbers, the largest of which is taken for a variable's reach."""
        self._reach = max([1.0, *(abs(number) for number in numbers if abs(number) < _NO_LIMIT)])
        self._notes = notes
        self._told: set[Cell | None] = set()

    def slopes(self, line: Straight, cell: Cell | None) -> dict[Atom, float]:
        """Those of a line that count. `cell` is its formula's."""
        specks = {atom: by for atom, by in line.slopes.items() if abs(by) < SMALLEST}
        if not specks:
            return line.slopes
        least = max(_NOTICEABLE * max(map(abs, line.slopes.values())) / self._reach, _UNDERFLOW)
        dropped = {atom: by for atom, by in specks.items() if abs(by) < least}
        if cell not in self._told:
            self._told.add(cell)
            atom, by = next(iter((dropped or specks).items()))
            what = f"This formula multiplies {atom.a1 if isinstance(atom, Cell) else 'a part of itself'} by {by:.2g}"
            if dropped:
                self._notes.warn(cell, f"{what}, which is taken as 0. If it is meant, use smaller units.")
            else:
                self._notes.warn(cell, f"{what}, which is taken as meant. If rounding left it, put it in ROUND.")
        return {atom: by for atom, by in line.slopes.items() if atom not in dropped}
