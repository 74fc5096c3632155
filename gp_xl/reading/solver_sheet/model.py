"""A sheet of formulas with Excel Solver's settings, as the same kind of model as any other.

Its decision cells become products, its constraints limits, and its objective (or its Goals table) goals.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import replace

from gp_xl.cells import references
from gp_xl.cells.grid import Source, Value
from gp_xl.cells.table import Frame, Tables
from gp_xl.model.address import Cell
from gp_xl.model.columns import GOALS, LIMITS, SETTINGS
from gp_xl.model.declarations import TableKind
from gp_xl.model.errors import Notes, in_sheet_order
from gp_xl.model.formula_sheet import FormulaSheet
from gp_xl.model.labels import Labels
from gp_xl.model.measures import Kind, Measure, Term
from gp_xl.model.plant import Plant, Product
from gp_xl.model.scenario import Model
from gp_xl.model.series import Series
from gp_xl.model.words import hint, key, quote
from gp_xl.reading.goals import check_circles, measure_reader, read_goals, read_limits, read_settings
from gp_xl.reading.measure_parser import BadMeasure, Terms
from gp_xl.reading.notices.unused import input_formulas, note_columns, unused_notice
from gp_xl.reading.periods import Periods
from gp_xl.reading.planning_sheet import closed_columns, read_tables
from gp_xl.reading.precedents import FormulaTexts, Precedents
from gp_xl.reading.solver_sheet.algebra import Straight
from gp_xl.reading.solver_sheet.labels import Captions
from gp_xl.reading.solver_sheet.outputs import Outputs
from gp_xl.reading.solver_sheet.rules import Rules
from gp_xl.reading.solver_sheet.settings import Output, SolverSettings, TypedLimit, read_solver_settings
from gp_xl.reading.tables.fields import Fields
from gp_xl.reading.tables.labelling import cell_label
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
    model, tables, names = _read_tables(source, sheet, frames, notes)
    notes.raise_errors()

    outputs: dict[Output, Cell] = {cell: cell for cell in names.cells.values()}
    if settings.objective is not None and not model.goals:
        outputs[settings.objective] = settings.objective
    for left, _, right, _ in settings.constraints:
        outputs[left] = left
        if not isinstance(right, float):
            outputs.setdefault(right, right if isinstance(right, Cell) else left)
    found = Outputs(source, sheet, settings, outputs, fixed)
    found.read(progress)
    signed = _signed(settings, found, notes)
    found.test(signed, notes)

    labels = Captions(source.grid, found.walk.reads, found.walk.follows)
    called = dict(zip(settings.decisions, labels.distinct(list(settings.decisions.items())), strict=True))
    rules = Rules(found.lines, called, names.cells, notes)
    goals = {name: replace(goal, measure=rules.expanded(goal.measure)) for name, goal in model.goals.items()}
    limits = {name: replace(limit, measure=rules.expanded(limit.measure)) for name, limit in model.limits.items()}
    goals = goals or rules.objective(settings, labels)
    shared = rules.add_constraints(limits, settings, labels)
    notes.raise_errors()

    def confirm(made: Mapping[str, float]) -> float | None:
        return found.confirm([{cell: made[name] for cell, name in called.items()}])

    def number(value: Value) -> float | None:
        return value if isinstance(value, float) else None

    best = settings.objective
    products = {name: _product(name, cell, settings, cell in signed) for cell, name in called.items()}
    formulas = FormulaSheet(
        confirm,
        rules.pieces(found.walk.algebra.bends),
        {name: number(found.saved[cell]) for cell, name in called.items()},
        number(source.grid(best.sheet).at(best.row, best.column)) if best else None,
    )
    rights = {
        right for _, _, right, _ in settings.constraints if isinstance(right, Cell) and not found.walk.follows(right)
    }
    units = Labels(rules={best: cell_label(source.grid(best.sheet), best)} if best else {})
    model = replace(model, labels=units)
    finished = replace(model, plant=Plant(products=products), goals=goals, limits=limits, formula_sheet=formulas)
    return replace(
        finished, feeding=frozenset(rights & (found.walk.read | shared)), warnings=in_sheet_order(notes.warnings)
    ), tables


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


def _signed(settings: SolverSettings, found: Outputs, notes: Notes) -> set[Cell]:
    """The cells that may go below zero. The "non-negative" box spares any that has a lower bound of its own."""
    floors: dict[Cell, float] = {}
    for left, rule, right, _ in settings.constraints:
        bound = Straight(right) if isinstance(right, float) else found.lines[right]
        if left in settings.decisions and rule.shuns_under and isinstance(bound, Straight) and not bound.slopes:
            if isinstance(right, TypedLimit) and settings.non_negative and bound.constant < 0:
                outcome = (
                    "OpenSolver, this cell still stays at 0 or more"
                    if settings.open_solver
                    else "Excel's Solver, it may go below 0"
                )
                notes.warn(left, f"Its lower bound is typed as a formula. As in {outcome}.")
                if settings.open_solver:
                    continue
            floors[left] = max(floors.get(left, -math.inf), bound.constant)
    unstated = 0.0 if settings.non_negative else -math.inf
    return {cell for cell in settings.decisions if floors.get(cell, unstated) < 0} - settings.binary


def _product(name: str, cell: Cell, settings: SolverSettings, signed: bool) -> Product:
    least = Series.constant(-math.inf if signed else 0.0, None)
    most = Series.constant(1.0 if cell in settings.binary else None, None)
    return Product(name, cell, min=least, max=most, whole=cell in settings.whole, whole_cell=cell)
