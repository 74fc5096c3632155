"""A sheet of formulas with Excel Solver's settings, as the same kind of model as any other.

Its decision cells become products, its constraints limits, and its objective (or its Goals table) goals.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from itertools import filterfalse

from gp_xl.cells import references
from gp_xl.cells.grid import Source, Value
from gp_xl.cells.table import Frame, Tables
from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.errors import Notes, in_sheet_order
from gp_xl.model.basics.series import Series
from gp_xl.model.basics.words import hint, key, quote
from gp_xl.model.format.columns import GOALS, LIMITS, SETTINGS
from gp_xl.model.format.declarations import TableKind
from gp_xl.model.problem.formula_sheet import FormulaSheet
from gp_xl.model.problem.labels import Labels
from gp_xl.model.problem.measures import Kind, Measure, Term
from gp_xl.model.problem.plant import Plant, Product
from gp_xl.model.problem.scenario import Model
from gp_xl.reading.goals import measure_reader, read_goals, read_limits
from gp_xl.reading.measure_parser import BadMeasure, Terms
from gp_xl.reading.notices.unused import input_formulas, note_columns, unused_notice
from gp_xl.reading.periods import Periods
from gp_xl.reading.planning_sheet import closed_columns, read_tables
from gp_xl.reading.precedents import FormulaTexts, Precedents
from gp_xl.reading.residues import rules_without_residues
from gp_xl.reading.self_reference import check_circles
from gp_xl.reading.settings import read_settings
from gp_xl.reading.solver_sheet.algebra import Ratio, Straight
from gp_xl.reading.solver_sheet.labels import Captions
from gp_xl.reading.solver_sheet.magnitudes import refuse_huge_numbers
from gp_xl.reading.solver_sheet.outputs import Outputs
from gp_xl.reading.solver_sheet.rules import Rules
from gp_xl.reading.solver_sheet.settings import Constraint, Output, SolverSettings, TypedLimit, read_solver_settings
from gp_xl.reading.solver_sheet.specks import Specks
from gp_xl.reading.tables.fields import Fields
from gp_xl.reading.tables.labelling import cell_label
from gp_xl.reading.tables.records import read_records
from gp_xl.reading.worst_cases import with_worst_cases

#: The most cells that one name in a measure may stand for.
_MOST_CELLS = 100_000


class _CellNames:
    """In these measures a name is a cell, a range (its sum) or a defined name. Each cell stands as a column term."""

    def __init__(self, source: Source, sheet: str, goals: Mapping[str, str]) -> None:
        """`goals` gives the goals' names by their keys."""
        self._source = source
        self._sheet = sheet
        self._goals = goals
        self._names = source.names(sheet)
        self.cells: dict[Term, Cell] = {}

    def _areas(self, name: str) -> list[references.Area] | None:
        """None unless the name is a range of a workable size."""
        found = references.areas(name, self._sheet, self._source.sheet_names, self._names)
        return found if found and references.size(found) <= _MOST_CELLS else None

    def knows(self, name: str) -> bool:
        """Whether it is a cell, a range or a defined name."""
        return self._areas(name) is not None

    def term(self, cell: Cell) -> Term:
        """The term that stands for a cell, which is noted as one that needs a line."""
        term = Term(Kind.COLUMN, str(cell))
        self.cells[term] = cell
        return term

    def resolve(self, name: str) -> Terms:
        """The sum of a name's cells."""
        found = self._areas(name)
        if found is None:
            named = [each for each in self._names if not each.startswith(("solver_", "opensolver_", "_xl"))]
            raise BadMeasure(
                f"{quote(name)} is not a cell or a defined name{hint(name, named, 'Type a cell, such as B13.')}"
            )
        return {self.term(cell): 1.0 for cell in references.cells(found)}

    def call(self, function: str, name: str) -> Terms:
        """`Sum(range)`, `Under(goal)` or `Over(goal)`."""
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
    """`frames` are any Goals, Limits and Settings tables on it, and `fixed` overrides some cells. Raises InputError."""
    notes = Notes()
    settings = read_solver_settings(source, sheet, notes)
    model, tables, names = _read_tables(source, sheet, frames, notes)
    notes.raise_errors()

    wanted = _wanted(settings, names.cells.values(), with_objective=not model.goals)
    outputs = Outputs(source, sheet, settings, wanted, fixed)
    outputs.read(progress, notes)
    signed = _signed(settings, outputs.lines, notes)
    outputs.test(signed, notes)

    evaluation = outputs.evaluation
    captions = Captions(source.grid, evaluation.reads, evaluation.follows)
    product_names = dict(zip(settings.decisions, captions.distinct(list(settings.decisions.items())), strict=True))
    rules = Rules(
        outputs.lines, product_names, names.cells, Specks(_fixed_numbers(settings, outputs.lines), notes), notes
    )
    goals = {name: replace(goal, measure=rules.expanded(goal.measure)) for name, goal in model.goals.items()}
    limits = {name: replace(limit, measure=rules.expanded(limit.measure)) for name, limit in model.limits.items()}
    if not goals:
        objective = rules.objective(settings, captions)
        goals[objective.name] = objective
    shared_limits = rules.add_constraints(limits, settings, captions)
    refuse_huge_numbers(goals.values(), limits.values(), notes)
    notes.raise_errors()

    products = {name: _product(name, cell, settings, cell in signed) for cell, name in product_names.items()}
    right_cells = {each.right for each in settings.constraints if isinstance(each.right, Cell)}
    used_elsewhere = right_cells & (evaluation.precedents | shared_limits)
    finished = replace(
        model,
        plant=Plant(products=products),
        goals=goals,
        limits=limits,
        labels=_labels(source, settings.objective),
        formula_sheet=_formula_sheet(source, settings.objective, outputs, rules, product_names),
        feeding=frozenset(filterfalse(evaluation.follows, used_elsewhere)),
    )
    finished = rules_without_residues(with_worst_cases(finished, notes), notes)
    notes.raise_errors()
    return replace(finished, warnings=in_sheet_order(notes.warnings)), tables


def _wanted(settings: SolverSettings, measured: Iterable[Cell], with_objective: bool) -> dict[Output, Cell]:
    """Each value that the model needs a line for, and the cell to name if it has none."""
    wanted: dict[Output, Cell] = {cell: cell for cell in measured}
    if settings.objective is not None and with_objective:
        wanted[settings.objective] = settings.objective
    for left, _, right, _ in settings.constraints:
        wanted[left] = left
        if isinstance(right, Cell):
            wanted[right] = right
        elif isinstance(right, TypedLimit):
            wanted.setdefault(right, left)
    return wanted


def _fixed_numbers(settings: SolverSettings, lines: Mapping[Output, Straight | Ratio]) -> list[float]:
    """Those that are typed as limits, and the constants of the formulas."""
    typed = [each.right for each in settings.constraints if isinstance(each.right, float)]
    return typed + [line.constant for line in lines.values() if isinstance(line, Straight)]


def _labels(source: Source, objective: Cell | None) -> Labels:
    """Only the objective has a unit, which its cell's format gives."""
    if objective is None:
        return Labels()
    return Labels(rules={objective: cell_label(source.grid(objective.sheet), objective)})


def _formula_sheet(
    source: Source, objective: Cell | None, outputs: Outputs, rules: Rules, product_names: Mapping[Cell, str]
) -> FormulaSheet:
    """What the model keeps of the sheet: its bends, its old values, and a way to try a plan on the real formulas."""

    def confirm(made: Mapping[str, float]) -> float | None:
        """The objective's real value for a plan. Raises InputError if the formulas give what the lines do not."""
        return outputs.confirm([{cell: made[name] for cell, name in product_names.items()}])

    before = {name: _if_number(outputs.saved[cell]) for cell, name in product_names.items()}
    old_objective = source.grid(objective.sheet).at(objective.row, objective.column) if objective else None
    return FormulaSheet(confirm, rules.pieces(outputs.evaluation.algebra.bends), before, _if_number(old_objective))


def _if_number(value: Value) -> float | None:
    """A cell's number; None for a blank, text or the like."""
    return value if isinstance(value, float) else None


def _read_tables(
    source: Source, sheet: str, frames: Mapping[TableKind, Frame], notes: Notes
) -> tuple[Model, Tables, _CellNames]:
    """The sheet's Goals, Limits and Settings tables, as a model that has no plant yet."""
    tables, _ = read_tables(frames, notes)
    fields = Fields(tables.values(), notes)
    periods = Periods(None, notes)
    records = {kind: read_records(tables.get(kind), fields, 1) for kind in (GOALS, LIMITS)}
    names = _CellNames(source, sheet, {name: record.name for name, record in records[GOALS].items()})
    typed = measure_reader(names, fields)

    def measure(value: Value, cell: Cell, header: str) -> Measure:
        """A Measure cell as text; or as itself, if it is a formula that gives a number."""
        if (cell.row, cell.column) in source.grid(cell.sheet).formulas and not isinstance(value, str):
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
    formulas = FormulaTexts(source.sheet_names, source.grid, source.names)
    idle = closed_columns(tables)
    note_columns(idle, Precedents(formulas, input_formulas(tables.values(), but=idle)), formulas, (), notes)
    notes.warnings += unused_notice(notes.unused)
    return model, tables, names


def _signed(settings: SolverSettings, lines: Mapping[Output, Straight | Ratio], notes: Notes) -> set[Cell]:
    """The cells that may go below zero. The "non-negative" box spares any that has a lower bound of its own."""
    floors: dict[Cell, float] = {}
    for constraint in settings.constraints:
        cell = constraint.left
        floor = _lower_bound(constraint, lines) if cell in settings.decisions else None
        if floor is None:
            continue
        if floor < 0 and settings.non_negative and isinstance(constraint.right, TypedLimit):
            typed = "Its lower bound is typed as a formula."
            if settings.open_solver:
                notes.warn(cell, f"{typed} As in OpenSolver, this cell still stays at 0 or more.")
                continue
            notes.warn(cell, f"{typed} As in Excel's Solver, it may go below 0.")
        floors[cell] = max(floors.get(cell, -math.inf), floor)
    unstated = 0.0 if settings.non_negative else -math.inf
    return {cell for cell in settings.decisions if floors.get(cell, unstated) < 0} - settings.binary


def _lower_bound(constraint: Constraint, lines: Mapping[Output, Straight | Ratio]) -> float | None:
    """The fixed number below which a constraint keeps its left side from going; None if it has none."""
    if not constraint.rule.shuns_under:
        return None
    if isinstance(constraint.right, float):
        return constraint.right
    line = lines[constraint.right]
    return line.constant if isinstance(line, Straight) and not line.slopes else None


def _product(name: str, cell: Cell, settings: SolverSettings, signed: bool) -> Product:
    """A variable cell as a product that has nothing but its bounds."""
    least = Series.constant(-math.inf if signed else 0.0, None)
    most = Series.constant(1.0 if cell in settings.binary else None, None)
    return Product(name, cell, min=least, max=most, whole=cell in settings.whole, whole_cell=cell)
