"""Vary one or two inputs, and tabulate what the plan does."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from gp_xl.analysis.order_cells import demand_cell, line_cells
from gp_xl.analysis.outline import KINDS, Figure, figures_of, outline, share_places
from gp_xl.analysis.solve import solve
from gp_xl.model.basics.address import Cell, parse_a1, unquoted
from gp_xl.model.basics.errors import InputError, Problem
from gp_xl.model.basics.words import amount, hint, key, last_digit, listing, quote, rounded
from gp_xl.model.format.declarations import spoken
from gp_xl.model.problem.inputs import Input, inputs
from gp_xl.model.problem.scenario import Model, Typed
from gp_xl.model.results.plan import Solution
from gp_xl.model.results.standing import missed_goals
from gp_xl.model.results.study import Entry, News, Plot, Rows, Study, distinct
from gp_xl.solver.clock import Progress, saying

MOST_POINTS = 2_500
#: On one chart.
_MOST_LINES = 6
_PARTS = dict(
    zip(
        KINDS,
        (
            "Goals",
            "The plan",
            "Orders and stock",
            "Purchases",
            "Suppliers",
            "Shipments",
            "Closing counts",
            "Closing balances",
            "Utilisation",
        ),
        strict=True,
    )
)
_STATUSES: dict[str, News] = {"feasible": "fair", "infeasible": "bad", "unbounded": "bad", "no plan": "bad"}
_FROZEN = ("frozen until", "periods frozen", "frozen periods")
_AS_ZERO = "is taken as 0. If it is meant"
_NUMBER = r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?\s*%?)\s*"
_HOW = (
    "Write a span such as 45:60, a span and a step such as 45:60:0.5, or a list such as 45;50;57, with decimal points."
)


class Axis(NamedTuple):
    """One input, and the values to type in it."""

    cell: Cell
    label: str
    values: Sequence[float]
    is_share: bool = False
    #: For a total that is named, and not its cell: what the other lines of its list add.
    rest: float = 0.0
    #: Whether its cell is Frozen until, which holds no number. Its values are how many periods are frozen.
    freezes: bool = False

    def typed(self, value: float) -> float:
        """What its cell must hold for this value. Taking off the other lines must leave no residue of our own."""
        return rounded(value - self.rest, abs(self.rest)) if self.rest else value


def parse_values(text: str) -> list[float]:
    """The values that a span or a list stands for."""
    span = re.fullmatch(rf"{_NUMBER}(?::|to){_NUMBER}(?:(?::|step|by){_NUMBER})?", text)
    if span:
        first, last, step = span.groups()
        return _span(text, _number(first), _number(last), abs(_number(step)) if step else None)
    # A comma parts a list only where it could not be a decimal comma or a thousands separator.
    pieces = re.split(r";|,\s+", text)
    if len(pieces) == 1 and text.count(",") > 1 and not re.fullmatch(r"\s*\d{1,3}(,\d{3})+\s*", text):
        pieces = text.split(",")
    if not all(re.fullmatch(_NUMBER, piece) for piece in pieces):
        raise InputError(f"{quote(text)} is not a set of values. {_HOW}")
    return [_number(piece) for piece in pieces]


def _number(text: str) -> float:
    """One number, which may be a percentage."""
    value = float(text.rstrip("% "))
    return value / 100 if "%" in text else value


def _span(text: str, first: float, last: float, step: float | None) -> list[float]:
    """From first to last. With no step, a round one that gives at most twenty steps."""
    length = abs(last - first)
    if step is None:
        power = last_digit(length / 20 or 1.0, 1)
        step = next(size for size in (power, 2 * power, 5 * power, 10 * power) if length <= 20 * size)
    if not step or length / step > MOST_POINTS:
        raise InputError(f"{quote(text)} has more than {MOST_POINTS:,} points. Use a larger step.")
    steps = math.ceil(length / step - 1e-9)
    signed_step = math.copysign(step, last - first)
    return [*(rounded(first + number * signed_step, length) for number in range(steps)), last]


def find_axis(model: Model, typed: str, values: Sequence[float]) -> Axis:
    """An input by its name and field (`Assembly capacity`), or by its cell (`B8`, `Prices!C2`)."""
    entries = inputs(model)
    sheet, _, address = typed.rpartition("!")
    place = parse_a1(address.strip())
    cell = None if place is None else Cell(unquoted(sheet) if sheet else model.name, *place)
    if _loosely(typed) in _FROZEN or (cell is not None and cell == model.plant.frozen_cell):
        return _frozen_axis(model, values)
    of_lines = list(line_cells(model.plant, typed, cell))
    named = [_axis_of(model, entry, values) for entry in entries.values() if _loosely(typed) in _spellings(entry)]
    named = named or _whole_demand(model, entries, typed, values)
    named = named or [
        Axis(own.cell, own.label, values) for own in of_lines if _loosely(typed) in map(_loosely, own.names)
    ]
    if len(named) > 1:
        cells = listing([str(axis.cell) for axis in named], 3, "or")
        raise InputError(f"{quote(typed)} could be {cells}. Name the cell.")
    if named:
        return named[0]
    if cell is None:
        labels = [entry.label for entry in entries.values()]
        advice = hint(typed, labels, 'Name a row and a column, such as "Knife price", or a cell.')
        raise InputError(f"{quote(typed)} is not an input of {model.name}{advice}")
    if cell not in entries:
        return Axis(cell, next((own.label for own in of_lines if own.cell == cell), str(cell)), values)
    is_one_of_several_lines = model.typed.get(cell, Typed()).rest != 0
    label = str(cell) if is_one_of_several_lines else entries[cell].label
    return Axis(cell, label, values, entries[cell].is_share(model))


def _axis_of(model: Model, entry: Input, values: Sequence[float], beside: float = 0.0) -> Axis:
    """For an input that was named. Its values are totals, of which `beside` is not its own."""
    how = model.typed.get(entry.cell, Typed())
    rest = rounded(how.rest + beside, abs(beside)) / how.scale
    return Axis(entry.cell._replace(nth=0), entry.label, values, entry.is_share(model), rest)


def _whole_demand(model: Model, entries: Mapping[Cell, Input], typed: str, values: Sequence[float]) -> list[Axis]:
    """Such as `Chair demand in Mar`, where the product's demand is in several pools. One of them takes the change."""
    plant = model.plant
    for product in plant.sales_of:
        for period, name in enumerate(plant.periods):
            total = Input(Cell("", 0, 0), "products", product, "demand", None, name)
            cell = demand_cell(plant, product, period) if _loosely(typed) in _spellings(total) else None
            if cell is not None and cell in entries:
                others = plant.products[product].demand.get(period) - (entries[cell].value or 0.0)
                return [_axis_of(model, entries[cell], values, others)._replace(label=total.label)]
    return []


def _frozen_axis(model: Model, values: Sequence[float]) -> Axis:
    """Raises InputError unless there is something to freeze, and each value is a number of periods."""
    plant = model.plant
    if not plant.agreed:
        raise InputError("Nothing can be frozen until there is an Agreed plan. Press Agree.")
    if not all(value in range(len(plant.periods) + 1) for value in values):
        raise InputError(f"Sweep Frozen until by how many periods are frozen, such as 0:{len(plant.periods)}:1.")
    return Axis(plant.frozen_cell or Cell(model.name, 0, 0), "Periods frozen", values, freezes=True)


def _at(model: Model, axes: Sequence[Axis], values: Sequence[float]) -> Model:
    """The model at one point."""
    assert model.reread is not None
    point = list(zip(axes, values, strict=True))
    changed = model.reread({axis.cell: axis.typed(value) for axis, value in point if not axis.freezes})
    for axis, value in point:
        if axis.freezes:
            changed = replace(changed, plant=replace(changed.plant, frozen=int(value)))
    return changed


def _loosely(name: str) -> str:
    """What two ways to write an input's name have in common."""
    return key(re.sub(r"[.:]", " ", name))


def _spellings(entry: Input) -> set[str]:
    """The names by which an input can be asked for."""
    field = spoken(entry.field)
    forms = (entry.label, f"{entry.name} {field} {entry.period}", f"{field} of {entry.name} {entry.period}")
    return set(map(_loosely, forms))


def sweep(model: Model, axes: Sequence[Axis], progress: Progress | None = None) -> Study:
    """Solve at every combination of the axes' values, reading the sheet again each time."""
    points = _points(model, axes)
    figures = figures_of(model)
    rows: list[list[Entry]] = []
    planned = 0
    met = 0
    notes: dict[Cell | None, str] = {}
    for number, values in enumerate(points, 1):
        changed = _at(model, axes, values)
        for warning in _new_residues(model, changed):
            notes.setdefault(warning.cell, str(warning))
        solution = solve(changed, saying(progress, f"Sweep: point {number} of {len(points)}"), explained=False)
        missed = _missed(solution)
        rows.append([*values, str(solution.status), missed or None, *outline(solution, figures)])
        if solution.quantities is not None:
            planned += 1
            met += 0 if missed else 1
    spans = [
        f"{axis.label} from {amount(min(axis.values), axis.is_share)} to {amount(max(axis.values), axis.is_share)}"
        for axis in axes
    ]
    headline = f"{listing(spans)}: every goal is met at {met} of {len(points)} points"
    headline += f", and there is no plan at {len(points) - planned}." if planned < len(points) else "."
    return Study("sweep", model.name, headline, _tables(axes, figures, rows), list(notes.values()), planned > 0)


def _new_residues(model: Model, changed: Model) -> list[Problem]:
    """The figures that a point takes as 0. Its row shows them as they were asked for, so the study must say so."""
    return [warning for warning in changed.warnings if _AS_ZERO in warning.message and warning not in model.warnings]


def _missed(solution: Solution) -> str:
    """The goals that a plan misses, in words."""
    return listing(missed_goals(solution), 3)


def _points(model: Model, axes: Sequence[Axis]) -> list[tuple[float, ...]]:
    """Raises InputError for a sweep that cannot be made, or would show nothing."""
    count = math.prod(len(axis.values) for axis in axes)
    if not 1 <= len(axes) <= 2 or len({axis.cell for axis in axes}) < len(axes):
        raise InputError("A sweep varies one input, or two different ones.")
    if not 0 < count <= MOST_POINTS or model.reread is None:
        raise InputError(f"A sweep takes from 1 to {MOST_POINTS:,} points, and this has {count:,}. Change the steps.")
    for axis in axes:
        far = 2 * max(map(abs, axis.values)) + 1
        if (
            not axis.freezes
            and axis.cell not in inputs(model)
            and _same(model, axis.cell, [axis.values[0], axis.values[-1], far])
        ):
            problem = "Nothing in the plan depends on this cell. Choose a number in one of its tables."
            raise InputError(problem, axis.cell)
    return list(itertools.product(*(axis.values for axis in axes)))


def _tables(axes: Sequence[Axis], figures: list[Figure], rows: list[list[Entry]]) -> dict[str, Rows]:
    """Each point; and for two axes, before that, a grid of the first figure that moves."""
    first = len(axes) + 2
    headers = distinct([*(axis.label for axis in axes), "Status", "Missed", *(figure.label for figure in figures)])
    shares = share_places(figures, first) | {column for column, axis in enumerate(axes) if axis.is_share}
    moving = [column for column in range(first, len(headers)) if len({row[column] for row in rows} - {None}) > 1]
    shown = moving[0] if moving else first
    plots = _plots(figures, first, shown) if len(axes) == 1 else []
    parts = _parts(len(axes), figures, first)
    points = Rows("Each point", headers, rows, shares, news={len(axes): _STATUSES}, plots=plots, parts=parts)
    if len(axes) == 1:
        return {"sweep": points}
    return {"grid": _grid(axes, headers[shown], [row[shown] for row in rows], shown in shares), "sweep": points}


def _same(model: Model, cell: Cell, values: Sequence[float]) -> bool:
    """Whether the model reads the same with each of these values in a cell."""
    assert model.reread is not None
    try:
        return all(model.reread({cell: float(value)}) == model for value in values)
    except InputError:
        return False


def _parts(axes: int, figures: list[Figure], first: int) -> list[tuple[str, list[int]]]:
    """A part for each kind of figure. Each begins with the axes, and the first with Status and Missed too."""
    parts: list[tuple[str, list[int]]] = []
    for kind, title in _PARTS.items():
        columns = [column for column, figure in enumerate(figures, first) if figure.kind == kind]
        if columns:
            parts.append((title, [*range(axes if parts else first), *columns]))
    return parts


def _plots(figures: list[Figure], first: int, shown: int) -> list[Plot]:
    """Against one axis: the figure in the column `shown`, and the first few products."""
    made = [column for column, figure in enumerate(figures, first) if figure.kind == "product"][:_MOST_LINES]
    plots = []
    if shown not in made:
        plots.append(Plot("scatter", figures[shown - first].label, 0, range(shown, shown + 1)))
    if made:
        plots.append(Plot("scatter", "What to make", 0, range(made[0], made[-1] + 1)))
    return plots


def _grid(axes: Sequence[Axis], label: str, values: list[Entry], is_share: bool) -> Rows:
    """One figure, with the first axis down and the second across."""
    down, across = axes
    width = len(across.values)
    headers = distinct([down.label, *(f"{across.label} {amount(value, across.is_share)}" for value in across.values)])
    rows = [[value, *values[n * width : (n + 1) * width]] for n, value in enumerate(down.values)]
    shares = set(range(1, width + 1)) if is_share else set()
    if down.is_share:
        shares.add(0)
    plot = Plot("scatter", label, 0, range(1, min(width, _MOST_LINES) + 1))
    return Rows(label, headers, rows, frozenset(shares), plots=[plot])
