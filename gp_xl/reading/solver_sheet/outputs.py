"""What the objective and the constraints come to in terms of the variable cells, held to the real calculation.

They are read from their formulas where that can be done. Otherwise they are sampled, and must be straight lines.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import product

from gp_xl.cells.grid import Calculator, Source, Value, as_text
from gp_xl.editor.formulas import CellError, Empty
from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.errors import InputError, Notes, Problem
from gp_xl.model.basics.words import quote, rounded
from gp_xl.reading.solver_sheet.algebra import Atom, Ratio, Straight, Unreadable
from gp_xl.reading.solver_sheet.evaluation import Evaluation
from gp_xl.reading.solver_sheet.magnitudes import check_huge_formulas
from gp_xl.reading.solver_sheet.operators import Item
from gp_xl.reading.solver_sheet.settings import Output, SolverSettings, TypedLimit

#: A large step keeps a small coefficient visible beside a large constant; a power of two divides exactly.
_STEP = 1024.0
#: The sizes of the points at which sampled lines are tested; and those for lines that were read.
_SAMPLED_SIZES = (1.0, 7.0, 100.0, 3e3, 1e5, 1e8)
_READ_SIZES = (300.0,)
_MOST_ERRORS = 20
_ADVICE = "Use sums, fixed multiples, MAX, MIN, ABS and IF of the variable cells."
Point = Mapping[Cell, float]


def _number(value: Value) -> float | None:
    """A cell as Solver takes it, with a blank as 0; None if it is no number."""
    if value is None:
        return 0.0
    return float(value) if isinstance(value, float | bool) else None


def _agrees(line: Straight | Ratio, value: Value, point: Mapping[Atom, float]) -> bool:
    """Whether value * bottom = top at a point, but for rounding. Where a ratio's bottom is 0, any value will do."""
    top, bottom = line if isinstance(line, Ratio) else (line, Straight(1.0))
    divisor = sum(bottom.summands(point))
    if abs(divisor) < 1e-9:
        return True
    number = 0.0 if value == "" else _number(value)
    if number is None:
        return False
    summands = top.summands(point)
    return abs(number * divisor - sum(summands)) <= 1e-8 * sum(map(abs, summands)) + 1e-9


def _slope(before: Value, after: Value, step: float) -> float:
    """The change for each unit of a step, less what may be rounding in the two values."""
    start = _number(before) or 0.0
    end = _number(after) or 0.0
    return rounded((end - start) / step, max(abs(start), abs(end)) / step / 100)


def _no_number(output: Output, shown: str) -> str:
    """The message for an output that gives text or an error."""
    what = f"The limit {quote(output.formula)} gives" if isinstance(output, TypedLimit) else "This cell shows"
    return f"{what} {quote(shown)}, which is not a number. Type a number, or mend its formula."


def _not_linear(why: str) -> str:
    """The message for an output that has no linear model."""
    return f"This cell is not linear, so the sheet cannot be solved: {why}. {_ADVICE}"


class Outputs:
    """The objective's and the constraints' sides, as `lines` once they have been read."""

    def __init__(
        self, source: Source, sheet: str, settings: SolverSettings, outputs: Mapping[Output, Cell], fixed: Point
    ) -> None:
        """`outputs` gives each value to follow, and the cell to name if it is at fault. `fixed` overrides cells."""
        self._source = source
        self._sheet = sheet
        self._settings = settings
        self._outputs = outputs
        self._fixed = fixed
        self._typed = list(dict.fromkeys(output.formula for output in outputs if isinstance(output, TypedLimit)))
        self.evaluation = Evaluation(source, sheet, settings, fixed)
        self.lines: dict[Output, Straight | Ratio] = {}
        #: What the variable cells held.
        self.saved = {cell: source.grid(cell.sheet).at(cell.row, cell.column) for cell in settings.decisions}
        #: Why the lines had to be sampled, if they had.
        self._doubt: Unreadable | None = None
        #: The outputs' real values at the last point that was tried.
        self._last: dict[Output, Value] = {}

    def read(self, progress: Callable[[str], None], told: Notes) -> None:
        """Find the lines, with any warnings in `told`. Raises InputError for outputs that are known to have none."""
        progress(f"{self._sheet}: Reading the formulas")
        notes = Notes()
        for output, item in self.evaluation.values(self._outputs).items():
            self._take(output, item, notes)
        self._check_sizes(notes)
        if self._doubt is None and self._astray(self._points(_READ_SIZES, ())):
            self._doubt = Unreadable("is calculated in a way that was not foreseen")
        if self._doubt is not None:
            self._sample(progress)
            notes = Notes()
            self._check_sizes(notes)
        told.take(notes)

    def _check_sizes(self, notes: Notes) -> None:
        """Raises InputError for a number that is too large, and for any error that the notes have already."""
        lines = [(self._outputs[output], line) for output, line in self.lines.items()]
        check_huge_formulas(lines, self.evaluation.algebra.bends, notes)
        if notes.errors:
            raise InputError(notes.errors[:_MOST_ERRORS])

    def _take(self, output: Output, item: Item, notes: Notes) -> None:
        """What an output was read as gives its line, or an error, or a reason to sample."""
        cell = self._outputs[output]
        match item:
            case Straight() | Ratio():
                self.lines[output] = item
            case float() | bool():
                self.lines[output] = Straight(float(item))
            case Empty() | "":
                self.lines[output] = Straight()
            case Unreadable(curved=True):
                where = "it" if item.cell in (cell, None) else item.cell
                notes.error(cell, _not_linear(f"{where} {item}"))
            case Unreadable():
                self._doubt = self._doubt or item
            case CellError() if isinstance(output, TypedLimit):
                self._doubt = self._doubt or Unreadable(f"gives {item.code}")
            case CellError():
                notes.error(cell, _no_number(output, item.code))
            case _:
                notes.error(cell, _no_number(output, item))

    def _sample(self, progress: Callable[[str], None]) -> None:
        """Find each output's line, by moving one variable cell at a time."""
        decisions = self._settings.decisions
        self.evaluation.algebra.bends.clear()
        with self._calculator() as calculate:
            at_zero = self._try(calculate, dict.fromkeys(decisions, 0.0))
            lines = self._flat_lines(at_zero)
            undo: dict[Cell, float] = {}
            for number, cell in enumerate(decisions, 1):
                progress(f"{self._sheet}: Trying variable cell {number} of {len(decisions)}")
                step = 1.0 if cell in self._settings.binary else _STEP
                for output, value in self._try(calculate, {**undo, cell: step}).items():
                    slope = _slope(at_zero[output], value, step)
                    if slope:
                        lines[output].slopes[cell] = slope
                undo = {cell: 0.0}
        self.lines = dict(lines)

    def _flat_lines(self, at_zero: Mapping[Output, Value]) -> dict[Output, Straight]:
        """Each output's constant. Raises InputError unless all are numbers."""
        lines = {}
        problems = []
        for output, cell in self._outputs.items():
            number = _number(at_zero[output])
            if number is None:
                problems.append(Problem(_no_number(output, as_text(at_zero[output])), cell))
            else:
                lines[output] = Straight(rounded(number))
        if problems:
            raise InputError(problems[:_MOST_ERRORS])
        return lines

    def test(self, signed: Collection[Cell], notes: Notes) -> None:
        """Compare sampled lines with the formulas at scattered points. Only `signed` cells go below zero."""
        doubt = self._doubt
        if doubt is None:
            return
        saved = {cell: _number(value) or 0.0 for cell, value in self.saved.items()}
        ones = dict.fromkeys(self._settings.decisions, 1.0)
        self.confirm([saved, *self._points(_SAMPLED_SIZES, signed), ones])
        message = f"A formula {doubt}, so the model was sampled and not proved linear. A kink could hide a better plan."
        notes.warn(doubt.cell, message, prominent=True)

    def _points(self, sizes: Sequence[float], signed: Collection[Cell]) -> list[Point]:
        """Two points of each size, the same every time. In the second, about half of the cells are 0."""
        chance = random.Random(0)
        settings = self._settings

        def draw(cell: Cell, size: float, sparse: bool) -> float:
            """A value that this variable cell could take."""
            if cell in settings.binary:
                return float(chance.random() < 0.5)
            value = chance.uniform(-size if cell in signed else 0, size)
            if sparse and chance.random() >= 0.5:
                return 0.0
            return float(round(value)) if cell in settings.whole else value

        return [
            {cell: draw(cell, size, sparse) for cell in settings.decisions}
            for size, sparse in product(sizes, (False, True))
        ]

    @contextmanager
    def _calculator(self, more: Sequence[Cell] = ()) -> Iterator[Calculator]:
        """The workbook's own calculation of the outputs and any more cells, with the overrides in place."""
        watched = [output for output in self._outputs if isinstance(output, Cell)]
        with self._source.calculator([*self._settings.decisions, *self._fixed], [*watched, *more]) as calculate:
            yield lambda values: calculate({**self._fixed, **values})

    def _try(self, calculate: Calculator, values: Point) -> dict[Output, Value]:
        """The real values of the outputs that may have changed, with these in the variable cells."""
        found: dict[Output, Value] = dict(calculate(values).items())
        for formula in self._typed:
            for number, value in enumerate(self._source.evaluate(self._sheet, formula)):
                if TypedLimit(formula, number) in self._outputs:
                    found[TypedLimit(formula, number)] = value
        return found

    def _astray(self, points: Sequence[Point]) -> list[Output]:
        """The outputs that are off their lines at the first point where any is."""
        self._last = {}
        objective = self._settings.objective
        with self._calculator([objective] if objective else ()) as calculate:
            for point in points:
                self._last |= self._try(calculate, point)
                atoms = self.evaluation.algebra.values(point)
                astray = [output for output, line in self.lines.items() if not _agrees(line, self._last[output], atoms)]
                if astray:
                    return astray
        return []

    def confirm(self, points: Sequence[Point]) -> float | None:
        """Raises InputError unless every output is on its line at these points. Returns the objective at the last."""
        astray = self._astray(points)
        if astray:
            why = "at the answer, it does not give what was foreseen"
            if self._doubt is not None:
                why = f"{self._doubt.cell or 'a formula'} {self._doubt}"
            raise InputError(Problem(_not_linear(why), self._outputs[output]) for output in astray[:_MOST_ERRORS])
        objective = self._settings.objective
        value = self._last.get(objective) if objective else None
        return rounded(value) if isinstance(value, float) else None
