"""Solve sheets of the open workbook, write their plans, and show the report that matters most."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

from gp_xl.addin.session import Cancelled, Session, bullets
from gp_xl.cells.table import Reading
from gp_xl.jobs import planning
from gp_xl.model.basics.errors import GpXlError
from gp_xl.model.results.plan import Solution
from gp_xl.reading.catalogue import Catalogue
from gp_xl.report.verdict import verdict
from gp_xl.solver.clock import PLAN_IN_HAND, Stopped

#: The most plans that the question after Esc lists.
_LISTED = 8


def solve(session: Session, sheets: Sequence[str] = ()) -> None:
    """With no sheets named: every plan, passing over a Solver sheet that cannot be solved."""
    session.progress("reading")
    skipped: planning.Skipped | None = None if sheets else {}
    readings = Catalogue(session.book, session.progress).read(sheets, skipped)
    # Before the solve, which may take minutes.
    session.book.require_writable(_sheets_with_results(readings))
    try:
        solutions = planning.solve_all(readings, partial(_progress, session), skipped)
    except Stopped as stop:
        solutions = _kept(session, list(stop.solutions))
    session.say("writing the report")
    solutions, reports = planning.write_plans(session.book, readings, solutions)
    session.show(_report_to_show(session.sheet, solutions, reports))
    if skipped:
        session.tell(f"The other sheets are solved.\n\n{bullets(planning.passed_over(skipped))}")


def _progress(session: Session, doing: str) -> None:
    """In Excel, a plan in hand is one that Esc offers to keep."""
    session.progress(doing.replace(PLAN_IN_HAND, "There is a plan that Esc would keep"))


def _sheets_with_results(readings: Sequence[Reading]) -> Iterator[str]:
    for reading in readings:
        for table in reading.tables.values():
            if any(header in table.columns for header in table.kind.result_headers):
                yield table.grid.name


def _kept(session: Session, solutions: list[Solution]) -> list[Solution]:
    """After Esc: the plans found by then, if the user wants them."""
    if not solutions:
        raise GpXlError("Stopped before any plan was found. Nothing was changed.")
    found = "\n".join(f"{each.model.name}: {verdict(each)}" for each in solutions[-_LISTED:])
    question = f"Stopped. This is the best so far, checked against every limit.\n\n{found}\n\nWrite it to the workbook?"
    # With no Cancel button, a second Esc cannot throw the plan away.
    if not session.agrees(question, "yes_no"):
        raise Cancelled
    return solutions


def _report_to_show(sheet_in_front: str, solutions: Sequence[Solution], reports: Sequence[str]) -> str:
    """A sheet with no plan is the one to look at; else the one that the user was on; else the first."""
    report_of = {solution.model.name: report for solution, report in zip(solutions, reports, strict=True)}
    without_a_plan = [solution.model.name for solution in solutions if solution.quantities is None]
    candidates = without_a_plan or list(report_of)
    return report_of[sheet_in_front if sheet_in_front in candidates else candidates[0]]
