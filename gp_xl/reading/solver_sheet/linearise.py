"""Get a formula sheet's coefficients by trying numbers in its decision cells, and refuse it unless it is linear."""

from __future__ import annotations

import random
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from gp_xl.cells.grid import Calculator, Source, Value, as_text
from gp_xl.model.address import Cell
from gp_xl.model.errors import InputError, Problem
from gp_xl.model.words import quote, rounded
from gp_xl.reading.solver_sheet.settings import Output, Piece, SolverSettings

#: A large step keeps a small coefficient visible beside a large constant; a power of two divides exactly.
_STEP = 1024.0
#: The sizes of the points at which linearity is tested.
_SIZES = (1.0, 7.0, 100.0, 3e3, 1e5, 1e8)
_ADVICE = "Use only sums of variable cells times fixed numbers; IF, MIN, MAX, ABS and ROUND of them are not linear."


@dataclass
class Straight:
    """A value as a constant plus a multiple of each decision cell."""

    constant: float = 0.0
    slopes: dict[Cell, float] = field(default_factory=dict)

    def agrees(self, value: Value, point: Mapping[Cell, float]) -> bool:
        parts = [self.constant, *(slope * point[cell] for cell, slope in self.slopes.items())]
        number = _number(value)
        return number is not None and abs(number - sum(parts)) <= 1e-8 * sum(map(abs, parts)) + 1e-9


def _number(value: Value) -> float | None:
    return 0.0 if value is None else float(value) if isinstance(value, float | bool) else None


class Linearised:
    """`outputs` gives each value to follow, and the cell to name if it is at fault. `fixed` overrides other cells."""

    def __init__(
        self,
        source: Source,
        sheet: str,
        settings: SolverSettings,
        outputs: Mapping[Output, Cell],
        fixed: Mapping[Cell, float],
    ) -> None:
        self._source, self._sheet, self._settings = source, sheet, settings
        self._outputs, self._fixed = outputs, fixed
        self._zero = dict.fromkeys(settings.decisions, 0.0)
        self._formulas = list(dict.fromkeys(output.formula for output in outputs if isinstance(output, Piece)))
        self.lines: dict[Output, Straight] = {}

    def measure(self, progress: Callable[[str], None]) -> None:
        """Find each output's line, by moving one decision cell at a time."""
        settings, outputs = self._settings, self._outputs
        with self._calculator() as calculate:
            base = self._try(calculate, self._zero)
            self._require_numbers(base)
            self.lines = {output: Straight(rounded(_number(base[output]) or 0.0)) for output in outputs}
            previous: dict[Cell, float] = {}
            for number, cell in enumerate(settings.decisions, 1):
                progress(f"{self._sheet}: Trying variable cell {number} of {len(settings.decisions)}")
                step = 1.0 if cell in settings.binary else _STEP
                for output, value in self._try(calculate, {**previous, cell: step}).items():
                    before, after = _number(base[output]) or 0.0, _number(value) or 0.0
                    if slope := rounded((after - before) / step, max(abs(before), abs(after)) / step / 100):
                        self.lines[output].slopes[cell] = slope
                previous = {cell: 0.0}

    @contextmanager
    def _calculator(self, watched: Sequence[Cell] | None = None) -> Iterator[Calculator]:
        cells = [output for output in self._outputs if isinstance(output, Cell)] if watched is None else watched
        with self._source.calculator([*self._settings.decisions, *self._fixed], cells) as calculate:
            yield lambda values: calculate({**self._fixed, **values})

    def _try(self, calculate: Calculator, values: Mapping[Cell, float]) -> dict[Output, Value]:
        found: dict[Output, Value] = dict(calculate(values).items())
        for formula in self._formulas:
            found |= {Piece(formula, n): value for n, value in enumerate(self._source.evaluate(self._sheet, formula))}
        return {output: value for output, value in found.items() if output in self._outputs}

    def _require_numbers(self, values: Mapping[Output, Value]) -> None:
        problems = []
        for output, cell in self._outputs.items():
            if _number(values[output]) is None:
                what = f"The limit {quote(output.formula)} gives" if isinstance(output, Piece) else "This cell shows"
                shown = f"{what} {quote(as_text(values[output]))} when the variable cells are 0"
                problems.append(Problem(f"{shown}, so the model is not linear or has an error. {_ADVICE}", cell))
        if problems:
            raise InputError(problems)

    def test(self, signed: Collection[Cell]) -> None:
        """Compare the formulas with the straight lines at scattered points. Only `signed` cells go below zero."""
        chance = random.Random(0)

        def draw(cell: Cell, size: float, sparse: bool) -> float:
            if cell in self._settings.binary:
                return float(chance.random() < 0.5)
            value = chance.uniform(-size if cell in signed else 0, size) * (not sparse or chance.random() < 0.5)
            return float(round(value)) if cell in self._settings.whole else value

        points = [
            {cell: draw(cell, size, sparse) for cell in self._zero} for size in _SIZES for sparse in (False, True)
        ]
        self.confirm([*points, dict.fromkeys(self._zero, 1.0)])

    def confirm(self, points: Sequence[Mapping[Cell, float]]) -> None:
        """Raises InputError unless every output is on its line at these points."""
        values: dict[Output, Value] = {}
        with self._calculator() as calculate:
            for point in points:
                values |= self._try(calculate, point)
                if bent := [output for output, line in self.lines.items() if not line.agrees(values[output], point)]:
                    break
        if bent:
            origin = self._origin(point)
            cause = f" It may come from {origin}." if origin and origin not in bent else ""
            message = f"This cell is not linear in the variable cells, so the sheet cannot be solved.{cause} {_ADVICE}"
            raise InputError(Problem(message, self._outputs[output]) for output in bent[:20])

    def value(self, cell: Cell, point: Mapping[Cell, float]) -> float | None:
        with self._calculator([cell]) as calculate:
            value = calculate(point)[cell]
        return rounded(value) if isinstance(value, float) else None

    def _origin(self, point: Mapping[Cell, float]) -> Cell | None:
        """The first formula on the sheet, of those that are not outputs, that does not add up over two halves."""
        grid = self._source.grid(self._sheet)
        cells = [grid.cell(*place) for place in sorted(grid.formulas) if grid.cell(*place) not in self._outputs]
        halves = [{cell: value * (n % 2 == side) for n, (cell, value) in enumerate(point.items())} for side in (0, 1)]
        seen: list[dict[Cell, Value]] = [{}]
        with self._calculator(cells) as calculate:
            for each in (self._zero, point, *halves, {cell: value / 4096 for cell, value in point.items()}):
                seen.append({**seen[-1], **calculate(each)})
        for cell in cells:
            figures = [values[cell] for values in seen[1:]]
            if all(isinstance(figure, float) for figure in figures):
                zero, whole, first, second, small = (_number(figure) or 0.0 for figure in figures)
                error = abs(first + second - zero - whole) + abs(zero + (whole - zero) / 4096 - small)
                if error > 1e-7 * (abs(zero) + abs(first) + abs(second) + abs(small)):
                    return cell
        return None
