"""Solve a workbook's sheets and write the results into it. A file and live Excel both come through here."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from gp_xl.analysis.solve import solve
from gp_xl.cells.book import Book, Results
from gp_xl.cells.grid import Value
from gp_xl.cells.ledger import read_ledger
from gp_xl.cells.page import Page
from gp_xl.cells.stamp import page_name
from gp_xl.cells.table import Reading
from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.errors import InputError, Problem
from gp_xl.model.basics.words import quote
from gp_xl.model.format.columns import KINDS
from gp_xl.model.results.plan import Solution
from gp_xl.model.results.study import Study
from gp_xl.report.actions.all import SHEETS, Actions
from gp_xl.report.blocks.top import FRESHNESS_ROW
from gp_xl.report.changes import changes, memory
from gp_xl.report.freshness import watch
from gp_xl.report.list_pages import sheet_of
from gp_xl.report.plan_page import plan_page
from gp_xl.report.result_cells import result_cells
from gp_xl.report.study_page import study_page
from gp_xl.solver.clock import Progress, Stopped

#: The Solver sheets that were passed over, and why.
Skipped = dict[str, tuple[Problem, ...]]
#: A plan called Work must not have its orders on `Work orders`, which is a name for a list that is read.
_TABLE_SHEETS = [name for kind in KINDS for name in kind.sheet_names]


def solve_all(
    readings: Sequence[Reading], progress: Progress | None = None, skipped: Skipped | None = None
) -> list[Solution]:
    """Given `skipped`, a Solver sheet that cannot be solved goes there, as long as some other sheet can be."""
    solutions = []
    problems: list[Problem] = []
    for reading in readings:
        try:
            solutions.append(solve(reading.model, labelled(progress, reading.model.name)))
        except InputError as error:
            if skipped is not None and reading.model.formula_sheet is not None:
                skipped[reading.model.name] = error.problems
            else:
                problems += error.problems
        except Stopped as stop:
            raise Stopped([*solutions, *(each for each in stop.solutions if each.quantities is not None)]) from None
    if problems or not solutions:
        raise InputError([*problems, *(problem for each in (skipped or {}).values() for problem in each)])
    return solutions


def passed_over(skipped: Skipped) -> list[Problem]:
    """A warning for each sheet that was not solved, with its first problem."""
    return [
        Problem(f"{quote(sheet)} was not solved. {each[0].message}", each[0].cell) for sheet, each in skipped.items()
    ]


def labelled(progress: Progress | None, sheet: str) -> Progress | None:
    """Progress whose messages start with a sheet's name."""
    return None if progress is None else lambda doing: progress(f"{sheet}: {doing}")


def write_plans(
    book: Book, readings: Sequence[Reading], solutions: Sequence[Solution]
) -> tuple[list[Solution], list[str]]:
    """Returns the solutions with any warnings that writing gave, and the names of their reports."""
    by_name = {reading.model.name: reading for reading in readings}
    readings = [by_name[solution.model.name] for solution in solutions]
    results = result_cells(list(zip(readings, solutions, strict=True)))
    names: list[str] = []
    for reading in readings:
        names.append(page_name(book, reading.model.name, "plan", names))
    taken = list(names)
    actions = {each.model.name: None if each.quantities is None else Actions(each) for each in solutions}
    lists = {sheet: _list_names(book, sheet, found, taken) for sheet, found in actions.items()}
    book.require_writable([*(cell.sheet for cell in results.values), *taken])
    ledgers = {name: read_ledger(book, name) for name in names if name in book.sheet_names}
    shared = book.write_results(results)
    pages, warned = [], []
    for reading, solution, name in zip(readings, solutions, names, strict=True):
        sheet = reading.model.name
        own = [*results.warnings[sheet], *_displaced(book, sheet, name), *_moved_inputs(book, reading)]
        warned.append(with_warnings(solution, [*own, *shared]))
        found = actions[sheet]
        links = {suffix: lists[sheet][suffix] for suffix in found.sheets} if found else {}
        page = plan_page(solution, warned[-1].model.warnings, changes(solution, ledgers.get(name, {})), links, found)
        pages.append(replace(page, name=name))
        ledger = {"results": results.tokens[sheet], **memory(solution)}
        watch(pages[-1], FRESHNESS_ROW, book, reading, results, solution.objective, ledger)
        pages += [replace(sheet_of(suffix, sheet, found, name), name=tab) for suffix, tab in lists[sheet].items()]
    late = book.write_pages(pages)
    # An input may also follow from the report itself, which is then too late to say so.
    return [with_warnings(s, [*late, *_moved_inputs(book, r)]) for r, s in zip(readings, warned, strict=True)], names


def _list_names(book: Book, sheet: str, actions: Actions | None, taken: list[str]) -> dict[str, str]:
    """By its last word, each sheet that stands beside a report, which is added to `taken`.

    A list that the plan does not have gets one only to replace that of an earlier solve.
    """
    names = {}
    for suffix in SHEETS:
        name = page_name(book, sheet, suffix, [*taken, *_TABLE_SHEETS])
        if (actions is not None and suffix in actions.sheets) or name in book.sheet_names:
            names[suffix] = name
            taken.append(name)
    return names


def write_studies(book: Book, studies: Sequence[tuple[Study, Reading | None]]) -> list[str]:
    """Add or replace each study's sheet, and return their names. One with a reading says when it is out of date."""
    pages: list[Page] = []
    for study, reading in studies:
        page = study_page(study)
        page.name = page_name(book, study.sheet, page.suffix, [other.name for other in pages])
        if reading is not None:
            watch(page, FRESHNESS_ROW, book, reading, Results())
        pages.append(page)
    book.require_writable(page.name for page in pages)
    book.write_pages(pages)
    return [page.name for page in pages]


def _moved_inputs(book: Book, reading: Reading) -> list[Problem]:
    """The input formulas that no longer give what was solved."""
    if reading.model.formula_sheet is not None:
        return []
    moved: list[Cell] = []
    for table in reading.tables.values():
        grid, rows, columns = table.grid, set(table.rows), table.input_columns
        if places := [(r, c) for r, c in grid.formulas if r in rows and c in columns]:
            now = book.grid(grid.name)
            moved += [grid.cell(*place) for place in places if not _same(now.at(*place), grid.at(*place))]
    message = "This input follows from the results, so writing the plan has changed it. Type a number instead."
    return [Problem(message, cell) for cell in sorted(moved)[:5]]


def _same(one: Value, other: Value) -> bool:
    """Whether two cells' values are equal, but for rounding."""
    return math.isclose(one, other) if isinstance(one, float) and isinstance(other, float) else one == other


def _displaced(book: Book, sheet: str, name: str) -> list[Problem]:
    """A warning, if a sheet of the user's own has the name that the report would have had."""
    wanted = f"{sheet} plan"
    if name.casefold() != wanted.casefold() and wanted.casefold() in map(str.casefold, book.tab_names):
        return [
            Problem(f"The sheet {quote(wanted)} was not made by gp_xl and is left alone. The report is {quote(name)}.")
        ]
    return []


def with_warnings(solution: Solution, warnings: Sequence[Problem]) -> Solution:
    """The solution with these warnings too, each once."""
    if not warnings:
        return solution
    together = tuple(dict.fromkeys((*solution.model.warnings, *warnings)))
    return replace(solution, model=replace(solution.model, warnings=together))
