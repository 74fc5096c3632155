"""Excel Solver's settings, which it (and OpenSolver) keeps in a sheet's hidden names."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from gp_xl.cells import references
from gp_xl.cells.grid import MOST_CELLS, Source
from gp_xl.cells.references import Area
from gp_xl.model.address import Cell
from gp_xl.model.errors import Notes
from gp_xl.model.goals import Aim
from gp_xl.model.words import quote

_RULES = {1: Aim.AT_MOST, 2: Aim.EXACTLY, 3: Aim.AT_LEAST}
_AIMS = {1: Aim.MAXIMISE, 2: Aim.MINIMISE, 3: Aim.EXACTLY}
_INT, _BIN = 4, 5
_REOPEN = "Open Data > Solver and set it again."


class TypedLimit(NamedTuple):
    """One of the values of a formula typed on a constraint's right."""

    formula: str
    number: int


Output = Cell | TypedLimit


class Constraint(NamedTuple):
    left: Cell
    rule: Aim
    right: Output | float
    area: Area


@dataclass
class SolverSettings:
    decisions: dict[Cell, Area] = field(default_factory=dict)
    objective: Cell | None = None
    aim: Aim = Aim.MAXIMISE
    target: float | None = None
    constraints: list[Constraint] = field(default_factory=list)
    whole: set[Cell] = field(default_factory=set)
    binary: set[Cell] = field(default_factory=set)
    non_negative: bool = True
    #: Whether OpenSolver made the model, and not Excel's own Solver.
    open_solver: bool = False


def decision_areas(source: Source, sheet: str) -> list[Area] | None:
    """The sheet's Solver decision cells, if it has any."""
    names = source.names(sheet)
    found = references.areas(names.get("solver_adj", ""), sheet, source.sheet_names, names)
    return found if found and found[0][0] == sheet else None


def _number(text: str) -> float | None:
    try:
        return float(text.strip('"= '))
    except ValueError:
        return None


def read_solver_settings(source: Source, sheet: str, notes: Notes) -> SolverSettings:
    names, corner = source.names(sheet), Cell(sheet, 1, 1)

    def areas(name: str, what: str, needed: bool = True) -> list[Area]:
        found = references.areas(names.get(name, ""), sheet, source.sheet_names, names) or []
        if references.size(found) > MOST_CELLS // 10:
            notes.error(corner, f"Solver's {what} covers more than {MOST_CELLS // 10:,} cells. {_REOPEN}")
            return []
        if not found and (needed or "#REF!" in names.get(name, "")):
            notes.error(corner, f"Solver's {what} is {quote(names.get(name, ''))}, which is not a range. {_REOPEN}")
        return found

    def code(name: str, default: int) -> int:
        value = _number(names.get(name, ""))
        return default if value is None or not 0 <= value < 1e6 else int(value)

    open_solver = any(name.startswith("opensolver_") for name in names)
    usual = Aim.MINIMISE if open_solver else Aim.MAXIMISE
    settings = SolverSettings(
        aim=_AIMS.get(code("solver_typ", 0), usual), non_negative=code("solver_neg", 1) == 1, open_solver=open_solver
    )
    settings.decisions = {
        c: area for area in areas("solver_adj", "list of variable cells") for c in references.cells([area])
    }
    settings.objective = next(iter(references.cells(areas("solver_opt", "objective", "solver_opt" in names))), None)
    if settings.objective is not None and code("solver_typ", 0) not in _AIMS:
        tool = "OpenSolver" if open_solver else "Excel's Solver"
        notes.warn(
            settings.objective, f"The model does not say Max or Min. As {tool} would, we {usual} this cell.", True
        )
    if settings.aim is Aim.EXACTLY:
        settings.target = _number(names.get("solver_val", "0"))
        if settings.target is None:
            notes.error(settings.objective or corner, f'Solver\'s "Value Of" is not a number. {_REOPEN}')

    # Deleting a constraint lowers solver_num and leaves its names behind.
    for number in range(1, min(code("solver_num", 0), len(names)) + 1):
        left = areas(f"solver_lhs{number}", f"constraint {number}")
        cells, relation = references.cells(left), code(f"solver_rel{number}", 0)
        if not cells:
            continue
        if relation in (_INT, _BIN):
            for cell in [cell for cell in cells if cell not in settings.decisions][:1]:
                notes.error(cell, f"Only variable cells can be int or bin, and this is not one. {_REOPEN}")
            settings.whole.update(cells)
            settings.binary.update(cells if relation == _BIN else ())
        elif relation not in _RULES:
            notes.error(cells[0], "Solver's dif (all different) rule is not linear. Use bin cells for the choices.")
        else:
            text = names.get(f"solver_rhs{number}", "")
            rights: list[Output | float] = []
            if (constant := _number(text)) is not None:
                rights = [constant]
            elif found := areas(f"solver_rhs{number}", f"right side of constraint {number}", not text):
                rights = list(references.cells(found))
            elif text and "#REF!" not in text:
                rights = [TypedLimit(text, each) for each in range(len(source.evaluate(sheet, text)))]
            if len(rights) not in (0, 1, len(cells)):
                notes.error(cells[0], f"Constraint {number} has {len(cells)} cells and {len(rights)} limits. {_REOPEN}")
            elif rights:
                pairs = zip(cells, rights * (len(cells) // len(rights)), strict=True)
                settings.constraints += [Constraint(cell, _RULES[relation], right, left[0]) for cell, right in pairs]
    if settings.whole and code("solver_rlx", 2) == 1:
        message = "Ignore Integer Constraints is ticked in Solver's Options, so int and bin cells may be fractions."
        notes.warn(min(settings.whole), message, prominent=True)
        settings.whole = set()
    _check_variables(source, settings, notes)
    return settings


def _check_variables(source: Source, settings: SolverSettings, notes: Notes) -> None:
    for sheet, box in dict.fromkeys(settings.decisions.values()):
        grid = source.grid(sheet)
        for merge in grid.merges(box):
            for place in [place for place in merge.places()[1:] if box.holds(*place)][:1]:
                message = f"This variable cell is hidden inside the merged cells {merge.a1}. Unmerge them."
                notes.error(grid.cell(*place), message)
        # A formula that was filled into other cells is saved only in its first, and must stay there.
        shared = {first for place, first in grid.origins.items() if grid.cell(*place) not in settings.decisions}
        for place in (place for place in grid.formulas if box.holds(*place)):
            if place in shared or not re.fullmatch(r"[-+*/^%().\d ]+([eE][-+]?\d+)?", grid.formulas[place]):
                message = "This variable cell holds a formula, which solving would destroy. Type a number in it."
                notes.error(grid.cell(*place), message)
