"""A sheet of formulas with Excel Solver's settings, as the same kind of model as any other.

Its decision cells become products, its constraints limits, and its objective (or its Goals table) goals.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace

from gp_xl.cells import references
from gp_xl.cells.grid import Source, Value
from gp_xl.cells.table import Frame, Tables
from gp_xl.model.address import Cell
from gp_xl.model.columns import GOALS, LIMITS, SETTINGS
from gp_xl.model.declarations import TableKind
from gp_xl.model.errors import Notes, in_sheet_order
from gp_xl.model.goals import Aim, Goal, Limit
from gp_xl.model.measures import Kind, Measure, Term
from gp_xl.model.plant import Plant, Product
from gp_xl.model.scenario import FormulaSheet, Model
from gp_xl.model.series import Series
from gp_xl.model.words import hint, key, quote
from gp_xl.reading.goals import check_circles, measure_reader, read_goals, read_limits, read_settings
from gp_xl.reading.measure_parser import BadMeasure, Terms
from gp_xl.reading.notices.unused import input_formulas, note_columns, unused_notice
from gp_xl.reading.periods import Periods
from gp_xl.reading.planning_sheet import closed_columns, read_tables
from gp_xl.reading.precedents import FormulaTexts, Precedents
from gp_xl.reading.solver_sheet.labels import Labels
from gp_xl.reading.solver_sheet.linearise import Linearised, Straight
from gp_xl.reading.solver_sheet.settings import Output, SolverSettings, read_solver_settings
from gp_xl.reading.tables.fields import Fields
from gp_xl.reading.tables.records import read_records


class _CellNames:
    """In these measures a name is a cell, a range (its sum) or a defined name. Each cell stands as a column term."""

    def __init__(self, source: Source, sheet: str, goals: Mapping[str, str]) -> None:
        self._source, self._sheet, self._goals = source, sheet, goals
        self._names = source.names(sheet)
        self.cells: dict[Term, Cell] = {}

    def _areas(self, name: str) -> list[references.Area] | None:
        found = references.areas(name, self._sheet, self._source.sheet_names, self._names)
        return found if found and references.size(found) <= 100_000 else None

    def knows(self, name: str) -> bool:
        return self._areas(name) is not None

    def term(self, cell: Cell) -> Term:
        self.cells[Term(Kind.COLUMN, str(cell))] = cell
        return Term(Kind.COLUMN, str(cell))

    def resolve(self, name: str) -> Terms:
        if (found := self._areas(name)) is None:
            named = [each for each in self._names if not each.startswith(("solver_", "opensolver_", "_xl"))]
            raise BadMeasure(
                f"{quote(name)} is not a cell or a defined name{hint(name, named, 'Type a cell, such as B13.')}"
            )
        return {self.term(cell): 1.0 for cell in references.cells(found)}

    def call(self, function: str, name: str) -> Terms:
        if key(function) == "sum":
            return self.resolve(name)
        if key(function) not in ("under", "over"):
            raise BadMeasure(f"{function}() is not a measure here. Put the formula in a cell, and name that cell.")
        if key(name) not in self._goals:
            raise BadMeasure(
                f"There is no goal called {quote(name)}{hint(name, self._goals.values(), 'Add it to Goals.')}"
            )
        return {Term(Kind(function.strip().title()), self._goals[key(name)]): 1.0}


def read_solver_model(
    source: Source,
    sheet: str,
    frames: Mapping[TableKind, Frame],
    fixed: Mapping[Cell, float],
    progress: Callable[[str], None],
) -> tuple[Model, Tables]:
    notes = Notes()
    settings = read_solver_settings(source, sheet, notes)
    for cell in settings.decisions:
        if (cell.row, cell.column) in source.grid(cell.sheet).formulas:
            notes.error(cell, "This variable cell holds a formula, which solving would destroy. Type a number in it.")
    model, tables, names = _read_tables(source, sheet, frames, notes)
    notes.raise_errors()

    outputs: dict[Output, Cell] = {cell: cell for cell in names.cells.values()}
    if settings.objective is not None and not model.goals:
        outputs[settings.objective] = settings.objective
    for left, _, right, _ in settings.constraints:
        outputs[left] = left
        if not isinstance(right, float):
            outputs.setdefault(right, right if isinstance(right, Cell) else left)
    linear = Linearised(source, sheet, settings, outputs, fixed)
    linear.measure(progress)
    signed = _signed(settings, linear)
    linear.test(signed)

    labels = Labels(source.grid)
    called = dict(zip(settings.decisions, labels.distinct(list(settings.decisions.items())), strict=True))

    def measure(line: Straight, text: str, cell: Cell | None) -> Measure:
        return Measure(
            tuple((Term(Kind.MADE, called[c]), by) for c, by in line.slopes.items()), line.constant, text, cell
        )

    def expanded(typed: Measure) -> Measure:
        total, others = Straight(typed.constant), []
        for term, by in typed.terms:
            if term in names.cells:
                total = _plus(total, linear.lines[names.cells[term]], by)
            else:
                others.append((term, by))
        found = measure(total, typed.text, typed.cell)
        if not (found.terms or others or typed.bottom):
            notes.error(
                typed.cell, f"{quote(typed.text)} does not depend on the variable cells. Name a cell that does."
            )
        return replace(
            found, terms=(*found.terms, *others), bottom=typed.bottom and expanded(typed.bottom), percent=typed.percent
        )

    goals = {name: replace(goal, measure=expanded(goal.measure)) for name, goal in model.goals.items()}
    limits = {name: replace(limit, measure=expanded(limit.measure)) for name, limit in model.limits.items()}
    notes.raise_errors()
    if not goals:
        if (best := settings.objective) is None:
            goal = Goal("Keep the constraints", Measure(), Aim.EXACTLY, target=Series.constant(0.0, None))
        else:
            objective, target = measure(linear.lines[best], best.a1, best), Series.constant(settings.target, None)
            goal = Goal(labels.distinct([(best, None)])[0], objective, settings.aim, best, target=target)
        goals[goal.name] = goal

    uses: Counter[Cell] = Counter()
    rules = [constraint.rule for constraint in settings.constraints]
    titles = labels.distinct([(constraint.left, constraint.area) for constraint in settings.constraints], rules)
    for name, (left, rule, right, _) in zip(titles, settings.constraints, strict=True):
        bound = Straight(right) if isinstance(right, float) else linear.lines[right]
        cell = right if isinstance(right, Cell) and not bound.slopes else left
        text = f"{left.a1} - {right.a1}" if isinstance(right, Cell) and bound.slopes else left.a1
        side = measure(_plus(linear.lines[left], Straight(0.0, bound.slopes), -1.0), text, left)
        name = f"{name} ({left.a1})" if name in limits else name
        limits[name] = Limit(name, side, rule, Series.constant(bound.constant, cell._replace(nth=uses[cell])), left)
        uses[cell] += 1

    def confirm(made: Mapping[str, float]) -> float | None:
        point = {cell: made[name] for cell, name in called.items()}
        linear.confirm([point])
        return linear.value(settings.objective, point) if settings.objective else None

    products = {name: _product(name, cell, settings, cell in signed) for cell, name in called.items()}
    finished = replace(
        model, plant=Plant(products=products), goals=goals, limits=limits, formula_sheet=FormulaSheet(confirm)
    )
    return replace(finished, warnings=in_sheet_order(notes.warnings)), tables


def _read_tables(
    source: Source, sheet: str, frames: Mapping[TableKind, Frame], notes: Notes
) -> tuple[Model, Tables, _CellNames]:
    """The sheet's Goals, Limits and Settings tables, as a model that has no plant yet."""
    tables, _ = read_tables(frames, notes)
    fields, periods = Fields(tables.values(), notes), Periods(None, notes)
    records = {kind: read_records(tables.get(kind), fields, 1) for kind in (GOALS, LIMITS)}
    names = _CellNames(source, sheet, {name: record.name for name, record in records[GOALS].items()})
    typed = measure_reader(names, fields)

    def measure(value: Value, cell: Cell, header: str) -> Measure:
        if cell[1:3] in source.grid(cell.sheet).formulas and not isinstance(value, str):
            return Measure(((names.term(cell), 1.0),), text=cell.a1, cell=cell)  # Someone typed = and clicked.
        return typed(value, cell, header)

    model = Model(
        sheet,
        Plant(),
        read_goals(tables[GOALS], records[GOALS], fields, periods, measure) if GOALS in tables else {},
        read_limits(tables[LIMITS], records[LIMITS], fields, periods, measure) if LIMITS in tables else {},
        settings=read_settings(tables.get(SETTINGS), fields),
        profit=Measure(),
    )
    check_circles(model, notes)
    formulas, idle = FormulaTexts(source.sheet_names, source.grid, source.names), closed_columns(tables)
    note_columns(idle, Precedents(formulas, input_formulas(tables.values(), but=idle)), formulas, (), notes)
    notes.warnings += unused_notice(notes.unused)
    return model, tables, names


def _plus(line: Straight, other: Straight, by: float) -> Straight:
    slopes = dict(line.slopes)
    for cell, slope in other.slopes.items():
        slopes[cell] = slopes.get(cell, 0.0) + by * slope
    return Straight(line.constant + by * other.constant, {cell: slope for cell, slope in slopes.items() if slope})


def _signed(settings: SolverSettings, linear: Linearised) -> set[Cell]:
    """The cells that may go below zero. Solver's "non-negative" box spares any that has a lower bound of its own."""
    floors: dict[Cell, float] = {}
    for left, rule, right, _ in settings.constraints:
        bound = Straight(right) if isinstance(right, float) else linear.lines[right]
        if left in settings.decisions and rule.shuns_under and not bound.slopes:
            floors[left] = max(floors.get(left, -math.inf), bound.constant)
    unstated = 0.0 if settings.non_negative else -math.inf
    return {cell for cell in settings.decisions if floors.get(cell, unstated) < 0} - settings.binary


def _product(name: str, cell: Cell, settings: SolverSettings, signed: bool) -> Product:
    least = Series.constant(-math.inf if signed else 0.0, None)
    most = Series.constant(1.0 if cell in settings.binary else None, None)
    return Product(name, cell, min=least, max=most, whole=cell in settings.whole, whole_cell=cell)
