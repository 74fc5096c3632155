"""Vary one or two inputs, and tabulate what the plan does."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from gp_xl.analysis.outline import KINDS, Figure, figures_of, outline
from gp_xl.analysis.solve import solve
from gp_xl.model.address import Cell, parse_a1, unquoted
from gp_xl.model.declarations import spoken
from gp_xl.model.errors import InputError
from gp_xl.model.inputs import Input, inputs
from gp_xl.model.scenario import Model, Typed
from gp_xl.model.study import Entry, News, Plot, Rows, Study, distinct
from gp_xl.model.words import amount, hint, key, last_digit, listing, quote, rounded
from gp_xl.solver.clock import Progress, saying

MOST_POINTS = 2_500
_PARTS = dict(
    zip(KINDS, ("Goals", "The plan", "Purchases", "Closing counts", "Closing balances", "Utilisation"), strict=True)
)
_STATUSES: dict[str, News] = {"feasible": "fair", "infeasible": "bad", "unbounded": "bad", "no plan": "bad"}
_NUMBER = r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?\s*%?)\s*"
_HOW = (
    "Write a span such as 45:60, a span and a step such as 45:60:0.5, or a list such as 45;50;57, with decimal points."
)


class Axis(NamedTuple):
    cell: Cell
    label: str
    values: Sequence[float]
    is_share: bool = False
    #: For a total that is named, and not its cell: what the other lines of its list add.
    rest: float = 0.0


def parse_values(text: str) -> list[float]:
    def number(piece: str) -> float:
        return float(piece.rstrip("% ")) / (100 if "%" in piece else 1)

    if span := re.fullmatch(rf"{_NUMBER}(?::|to){_NUMBER}(?:(?::|step|by){_NUMBER})?", text):
        first, last = number(span[1]), number(span[2])
        length = abs(last - first)
        power = last_digit(length / 20 or 1.0, 1)
        step = (
            abs(number(span[3]))
            if span[3]
            else next(s for s in (power, 2 * power, 5 * power, 10 * power) if length <= 20 * s)
        )
        if not step or length / step > MOST_POINTS:
            raise InputError(f"{quote(text)} has more than {MOST_POINTS:,} points. Use a larger step.")
        steps = range(math.ceil(length / step - 1e-9))
        return [*(rounded(first + math.copysign(n * step, last - first), length) for n in steps), last]
    # A comma parts a list only where it could not be a decimal comma or a thousands separator.
    pieces = re.split(r";|,\s+", text)
    if len(pieces) == 1 and text.count(",") > 1 and not re.fullmatch(r"\s*\d{1,3}(,\d{3})+\s*", text):
        pieces = text.split(",")
    if not all(re.fullmatch(_NUMBER, piece) for piece in pieces):
        raise InputError(f"{quote(text)} is not a set of values. {_HOW}")
    return [number(piece) for piece in pieces]


def find_axis(model: Model, typed: str, values: Sequence[float]) -> Axis:
    """An input by its name and field (`Assembly capacity`), or by its cell (`B8`, `Prices!C2`)."""
    entries = inputs(model)
    if named := [e for e in entries.values() if key(re.sub(r"[.:]", " ", typed)) in _spellings(e)]:
        if len(named) > 1:
            raise InputError(
                f"{quote(typed)} could be {listing([str(e.cell) for e in named], 3, 'or')}. Name the cell."
            )
        cell = named[0].cell
    else:
        sheet, _, address = typed.rpartition("!")
        if (place := parse_a1(address.strip())) is None:
            advice = hint(
                typed, (e.label for e in entries.values()), 'Name a row and a column, such as "Knife price", or a cell.'
            )
            raise InputError(f"{quote(typed)} is not an input of {model.name}{advice}")
        cell = Cell(unquoted(sheet) if sheet else model.name, *place)
    entry = entries.get(cell)
    how = model.typed.get(cell, Typed())
    label = entry.label if entry and (named or not how.rest) else str(cell)
    return Axis(
        cell._replace(nth=0), label, values, bool(entry and entry.is_share(model)), how.rest / how.scale * bool(named)
    )


def _spellings(entry: Input) -> set[str]:
    field = spoken(entry.field)
    forms = (entry.label, f"{entry.name} {field} {entry.period}", f"{field} of {entry.name} {entry.period}")
    return {key(re.sub(r"[.:]", " ", form)) for form in forms}


def sweep(model: Model, axes: Sequence[Axis], progress: Progress | None = None) -> Study:
    count = math.prod(len(axis.values) for axis in axes)
    if not 1 <= len(axes) <= 2 or len({axis.cell for axis in axes}) < len(axes):
        raise InputError("A sweep varies one input, or two different ones.")
    if not 0 < count <= MOST_POINTS or model.reread is None:
        raise InputError(f"A sweep takes from 1 to {MOST_POINTS:,} points, and this has {count:,}. Change the steps.")
    for axis in axes:
        far = 2 * max(map(abs, axis.values)) + 1
        if axis.cell not in inputs(model) and _same(model, axis.cell, [*axis.values[:1], *axis.values[-1:], far]):
            raise InputError(
                "Nothing in the plan depends on this cell. Choose a number in one of its tables.", axis.cell
            )

    figures = figures_of(model)
    rows: list[list[Entry]] = []
    for number, values in enumerate(itertools.product(*(axis.values for axis in axes)), 1):
        changed = model.reread({axis.cell: v - axis.rest for axis, v in zip(axes, values, strict=True)})
        solution = solve(changed, saying(progress, f"Sweep: point {number} of {count}"), explained=False)
        missed = [name for name, goal in solution.goals.items() if goal.missed]
        rows.append([*values, str(solution.status), listing(missed, 3) or None, *outline(solution, figures)])

    first = len(axes) + 2
    headers = distinct([*(axis.label for axis in axes), "Status", "Missed", *(figure.label for figure in figures)])
    shares = {n for n, axis in enumerate(axes) if axis.is_share} | {
        n for n, f in enumerate(figures, first) if f.is_share
    }
    moving = [n for n in range(first, len(headers)) if len({row[n] for row in rows} - {None}) > 1]
    shown = moving[0] if moving else first
    plots, parts = _plots(axes, figures, first, shown), _parts(len(axes), figures, first)
    tables = {
        "sweep": Rows(
            "Each point", headers, rows, frozenset(shares), news={len(axes): _STATUSES}, plots=plots, parts=parts
        )
    }
    if len(axes) == 2:
        tables = {"grid": _grid(axes, headers[shown], [row[shown] for row in rows], shown in shares)} | tables
    planned = sum(row[len(axes)] in ("optimal", "feasible") for row in rows)
    spans = [f"{a.label} from {amount(min(a.values), a.is_share)} to {amount(max(a.values), a.is_share)}" for a in axes]
    met = sum(row[len(axes)] in ("optimal", "feasible") and row[len(axes) + 1] is None for row in rows)
    headline = f"{listing(spans)}: every goal is met at {met} of {count} points"
    headline += f", and there is no plan at {count - planned}." if planned < count else "."
    return Study("sweep", model.name, headline, tables, has_plan=planned > 0)


def _same(model: Model, cell: Cell, values: Sequence[float]) -> bool:
    assert model.reread is not None
    try:
        return all(model.reread({cell: float(value)}) == model for value in values)
    except InputError:
        return False


def _parts(axes: int, figures: list[Figure], first: int) -> list[tuple[str, list[int]]]:
    parts: list[tuple[str, list[int]]] = []
    for kind, title in _PARTS.items():
        if columns := [column for column, figure in enumerate(figures, first) if figure.kind == kind]:
            parts.append((title, [*range(axes if parts else first), *columns]))
    return parts


def _plots(axes: Sequence[Axis], figures: list[Figure], first: int, shown: int) -> list[Plot]:
    if len(axes) > 1:
        return []
    made = [column for column, figure in enumerate(figures, first) if figure.kind == "product"][:6]
    plots = [Plot("scatter", figures[shown - first].label, 0, range(shown, shown + 1))] * (shown not in made)
    return plots + ([Plot("scatter", "What to make", 0, range(made[0], made[-1] + 1))] if made else [])


def _grid(axes: Sequence[Axis], label: str, values: list[Entry], is_share: bool) -> Rows:
    down, across = axes
    width = len(across.values)
    headers = distinct([down.label, *(f"{across.label} {amount(value, across.is_share)}" for value in across.values)])
    rows = [[value, *values[n * width : (n + 1) * width]] for n, value in enumerate(down.values)]
    shares = frozenset([0] * down.is_share + list(range(1, width + 1)) * is_share)
    return Rows(label, headers, rows, shares, plots=[Plot("scatter", label, 0, range(1, min(width, 6) + 1))])
