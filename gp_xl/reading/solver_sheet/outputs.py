"""What the objective and the constraints come to in terms of the variable cells, held to the real calculation.

They are read from their formulas where that can be done. Otherwise they are sampled, and must be straight lines.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager

from pyofficeeditor.excel import CellError
from pyofficeeditor.excel._calc.values import Empty

from gp_xl.cells.grid import Calculator, Source, Value, as_text
from gp_xl.model.address import Cell
from gp_xl.model.errors import InputError, Notes, Problem
from gp_xl.model.words import quote, rounded
from gp_xl.reading.solver_sheet.algebra import Atom, Ratio, Straight, Unreadable
from gp_xl.reading.solver_sheet.settings import Output, SolverSettings, TypedLimit
from gp_xl.reading.solver_sheet.walk import Walk

#: A large step keeps a small coefficient visible beside a large constant; a power of two divides exactly.
_STEP = 1024.0
#: The sizes of the points at which sampled lines are tested; and those for lines that were read.
_SIZES, _READ_SIZES = (1.0, 7.0, 100.0, 3e3, 1e5, 1e8), (300.0,)
_ADVICE = "Use sums, fixed multiples, MAX, MIN, ABS and IF of the variable cells."
Point = Mapping[Cell, float]


def _number(value: Value) -> float | None:
    return 0.0 if value is None else float(value) if isinstance(value, float | bool) else None


def _agrees(line: Straight | Ratio, value: Value, point: Mapping[Atom, float]) -> bool:
    parts, by = (
        (line.top.parts(point), sum(line.bottom.parts(point))) if isinstance(line, Ratio) else (line.parts(point), 1.0)
    )
    number = 0.0 if value == "" else _number(value)
    return abs(by) < 1e-9 or (
        number is not None and abs(number * by - sum(parts)) <= 1e-8 * sum(map(abs, parts)) + 1e-9
    )


class Outputs:
    """`outputs` gives each value to follow, and the cell to name if it is at fault. `fixed` overrides other cells."""

    def __init__(
        self, source: Source, sheet: str, settings: SolverSettings, outputs: Mapping[Output, Cell], fixed: Point
    ) -> None:
        self._source, self._sheet, self._settings = source, sheet, settings
        self._outputs, self._fixed = outputs, fixed
        self._zero = dict.fromkeys(settings.decisions, 0.0)
        self._formulas = list(dict.fromkeys(output.formula for output in outputs if isinstance(output, TypedLimit)))
        self.walk = Walk(source, sheet, settings, fixed)
        self.lines: dict[Output, Straight | Ratio] = {}
        self.saved = {cell: source.grid(cell.sheet).at(cell.row, cell.column) for cell in settings.decisions}
        #: Why the lines had to be sampled, if they had.
        self._doubt: Unreadable | None = None
        self._last: dict[Output, Value] = {}

    def read(self, progress: Callable[[str], None]) -> None:
        progress(f"{self._sheet}: Reading the formulas")
        notes = Notes()
        for output, item in self.walk.values(self._outputs).items():
            cell = self._outputs[output]
            if isinstance(item, Unreadable) and item.curved:
                where = "it" if item.cell in (cell, None) else f"{item.cell}"
                notes.error(cell, f"This cell is not linear, so the sheet cannot be solved: {where} {item}. {_ADVICE}")
            elif isinstance(item, Unreadable):
                self._doubt = self._doubt or item
            elif isinstance(item, Straight | Ratio):
                self.lines[output] = item
            elif isinstance(item, float | bool | Empty) or item == "":
                self.lines[output] = Straight(float(item) if isinstance(item, float | bool) else 0.0)
            elif isinstance(item, CellError) and isinstance(output, TypedLimit):
                self._doubt = self._doubt or Unreadable(f"gives {item.code}")
            else:
                notes.error(cell, self._no_number(output, item.code if isinstance(item, CellError) else item))
        if notes.errors:
            raise InputError(notes.errors[:20])
        if self._doubt is None and self._astray(self._points(_READ_SIZES, ())):
            self._doubt = Unreadable("is calculated in a way that was not foreseen")
        if self._doubt is not None:
            self._sample(progress)

    @staticmethod
    def _no_number(output: Output, shown: str) -> str:
        what = f"The limit {quote(output.formula)} gives" if isinstance(output, TypedLimit) else "This cell shows"
        return f"{what} {quote(shown)}, which is not a number. Type a number, or mend its formula."

    def _sample(self, progress: Callable[[str], None]) -> None:
        """Find each output's line, by moving one variable cell at a time."""
        settings = self._settings
        self.walk.algebra.bends.clear()
        with self._calculator() as calculate:
            base = self._try(calculate, self._zero)
            if odd := [output for output in self._outputs if _number(base[output]) is None]:
                raise InputError(Problem(self._no_number(o, as_text(base[o])), self._outputs[o]) for o in odd[:20])
            lines = {output: Straight(rounded(_number(base[output]) or 0.0)) for output in self._outputs}
            previous: dict[Cell, float] = {}
            for number, cell in enumerate(settings.decisions, 1):
                progress(f"{self._sheet}: Trying variable cell {number} of {len(settings.decisions)}")
                step = 1.0 if cell in settings.binary else _STEP
                for output, value in self._try(calculate, {**previous, cell: step}).items():
                    before, after = _number(base[output]) or 0.0, _number(value) or 0.0
                    if slope := rounded((after - before) / step, max(abs(before), abs(after)) / step / 100):
                        lines[output].slopes[cell] = slope
                previous = {cell: 0.0}
        self.lines = dict(lines)

    def test(self, signed: Collection[Cell], notes: Notes) -> None:
        """Compare sampled lines with the formulas at scattered points. Only `signed` cells go below zero."""
        if (doubt := self._doubt) is not None:
            saved = {cell: _number(value) or 0.0 for cell, value in self.saved.items()}
            self.confirm([saved, *self._points(_SIZES, signed), dict.fromkeys(self._zero, 1.0)])
            message = (
                f"A formula {doubt}, so the model was sampled and not proved linear. A kink could hide a better plan."
            )
            notes.warn(doubt.cell, message, prominent=True)

    def _points(self, sizes: Sequence[float], signed: Collection[Cell]) -> list[Point]:
        chance, settings = random.Random(0), self._settings

        def draw(cell: Cell, size: float, sparse: bool) -> float:
            if cell in settings.binary:
                return float(chance.random() < 0.5)
            value = chance.uniform(-size if cell in signed else 0, size) * (not sparse or chance.random() < 0.5)
            return float(round(value)) if cell in settings.whole else value

        return [{cell: draw(cell, size, sparse) for cell in self._zero} for size in sizes for sparse in (False, True)]

    @contextmanager
    def _calculator(self, more: Sequence[Cell] = ()) -> Iterator[Calculator]:
        cells = [*(output for output in self._outputs if isinstance(output, Cell)), *more]
        with self._source.calculator([*self._settings.decisions, *self._fixed], cells) as calculate:
            yield lambda values: calculate({**self._fixed, **values})

    def _try(self, calculate: Calculator, values: Point) -> dict[Output, Value]:
        found: dict[Output, Value] = dict(calculate(values).items())
        for formula in self._formulas:
            found |= {
                TypedLimit(formula, n): value for n, value in enumerate(self._source.evaluate(self._sheet, formula))
            }
        return {
            output: value
            for output, value in found.items()
            if output in self._outputs or output == self._settings.objective
        }

    def _astray(self, points: Sequence[Point]) -> list[Output]:
        """The outputs that are off their lines at the first point where any is."""
        self._last = {}
        with self._calculator([self._settings.objective] if self._settings.objective else ()) as calculate:
            for point in points:
                self._last |= self._try(calculate, point)
                atoms = self.walk.algebra.values(point)
                if off := [
                    output for output, line in self.lines.items() if not _agrees(line, self._last[output], atoms)
                ]:
                    return off
        return []

    def confirm(self, points: Sequence[Point]) -> float | None:
        """Raises InputError unless every output is on its line at these points. Returns the objective at the last."""
        if off := self._astray(points):
            doubt = self._doubt
            why = (
                f"{doubt.cell or 'a formula'} {doubt}" if doubt else "at the answer, it does not give what was foreseen"
            )
            message = f"This cell is not linear, so the sheet cannot be solved: {why}. {_ADVICE}"
            raise InputError(Problem(message, self._outputs[output]) for output in off[:20])
        value = self._last.get(self._settings.objective) if self._settings.objective else None
        return rounded(value) if isinstance(value, float) else None
