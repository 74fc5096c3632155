"""Roll a plan forward in a copy of its workbook: carry, write, read back, and solve."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gp_xl.analysis.solve import solve
from gp_xl.books.file.workbook import FileBook
from gp_xl.cells.grid import Value, as_text
from gp_xl.jobs.editing.sheet import PlanSheet
from gp_xl.jobs.editing.shown import shown_plan
from gp_xl.jobs.planning import write_plans, write_studies
from gp_xl.jobs.rolling.carried import Carried
from gp_xl.jobs.rolling.check import Difference, differences, has_next_periods
from gp_xl.jobs.rolling.counts import carry_counts
from gp_xl.jobs.rolling.draft import Draft
from gp_xl.jobs.rolling.orders import carry_orders
from gp_xl.jobs.rolling.receipts import carry_receipts
from gp_xl.jobs.rolling.rules import carry_rules
from gp_xl.jobs.rolling.start import Way, move_on, ways
from gp_xl.jobs.rolling.stock import carry_stock
from gp_xl.jobs.rolling.writing import Logged, Written
from gp_xl.model.basics.errors import InputError, Problem
from gp_xl.model.basics.words import listing, plural, quote
from gp_xl.model.results.plan import Solution
from gp_xl.model.results.study import Rows, Study
from gp_xl.solver.clock import Progress


@dataclass(frozen=True)
class Rolled:
    #: The new workbook, solved.
    book: FileBook
    solution: Solution
    #: What changed, as its sheet `<name> rolled` has it.
    study: Study


class _Attempt(NamedTuple):
    draft: Draft
    written: Written
    plan: PlanSheet
    way: Way
    differences: list[Difference]


def roll(book: FileBook, sheet: str | None = None, progress: Progress | None = None) -> Rolled:
    """`book` stays as it is. Raises InputError if there is no plan, or what it leaves cannot be put in the cells."""
    old = PlanSheet.read(book, sheet, progress)
    if len(old.calendar) == 1:
        fix = "Add a Periods table, or type 2 or more as the setting Horizon."
        raise InputError(f"{quote(old.model.name)} has only one period, so there is no next one to plan. {fix}")
    figures, first_notes = shown_plan(book, old.model, progress)
    attempt = _best_attempt(book, old, Carried(figures), progress)
    new, written = attempt.plan, attempt.written
    (solution,), _ = write_plans(written.book, [new.reading], [solve(new.model, progress)])
    notes = [*first_notes, *attempt.draft.notes, *_more_notes(old, attempt), *map(str, written.warnings)]
    headline = f"Rolled forward to {new.calendar.names[0]}, as if {old.calendar.names[0]} had gone to plan."
    tables = {"formulas": _formulas(written.log), "changes": _changes(written.log)}
    study = Study("rolled", old.model.name, headline, tables, notes, solution.quantities is not None)
    write_studies(written.book, [(study, None)])
    return Rolled(written.book, solution, study)


def _best_attempt(book: FileBook, old: PlanSheet, carried: Carried, progress: Progress | None) -> _Attempt:
    """The first way that reads back right; or else one in which only the user's own formulas give other figures."""
    nearly: _Attempt | None = None
    problems: Sequence[Problem] = ()
    for way in ways(old):
        if progress:
            progress("rolling forward")
        try:
            attempt = _attempt(book, old, carried, way)
        except InputError as error:
            problems = problems or error.problems
            continue
        if attempt is not None and not attempt.differences:
            return attempt
        wrong = [each for each in attempt.differences if not _is_own_formula(attempt, each)] if attempt else []
        if wrong:
            fix = "Type it as plain figures in a table of its own, or roll forward by hand."
            problems = problems or [Problem(f"It would not get {each.what} right. {fix}") for each in wrong]
        else:
            nearly = nearly or attempt
    if nearly is not None:
        return nearly
    cause = problems[:5] or [Problem("Its periods would change. Type the settings Start, Period length and Horizon.")]
    raise InputError([Problem(f"{quote(old.model.name)} cannot be rolled forward as it stands."), *cause])


def _attempt(book: FileBook, old: PlanSheet, carried: Carried, way: Way) -> _Attempt | None:
    """None if this way does not give the next periods."""
    draft = Draft(old)
    carry_stock(draft, carried)
    carry_receipts(draft, carried)
    carry_orders(draft, carried, as_past_due=way.shifts or (way.types_length and not old.calendar.has_dates))
    carry_counts(draft, carried)
    carry_rules(draft, carried, way.ends_as_before)
    move_on(draft, way)
    written = Written(book, draft)
    new = PlanSheet.read(written.book, old.model.name)
    if not has_next_periods(old, new, way.ends_as_before):
        return None
    return _Attempt(draft, written, new, way, differences(carried, new.model, way.ends_as_before))


def _is_own_formula(attempt: _Attempt, difference: Difference) -> bool:
    """Whether it is an input that the user has made follow from what changed, as a Min stock may from a demand."""
    cell = difference.cell
    if cell is None or difference.is_carried:
        return False
    return (cell.row, cell.column) in attempt.written.book.grid(cell.sheet).formulas


def _more_notes(old: PlanSheet, attempt: _Attempt) -> list[str]:
    """What only the plan that was read back can tell."""
    new, draft, notes = attempt.plan, attempt.draft, []
    if replaced := [f"={each.formula} in {each.cell}" for each in attempt.written.log if each.formula is not None]:
        notes.append(f"Replaced {plural(len(replaced), 'formula')}: {listing(replaced)}.")
    if attempt.differences:
        followers = listing([f"{each.what} ({each.cell})" for each in attempt.differences])
        notes.append(f"Your formulas follow from what changed, and now give other figures for {followers}.")
    if not attempt.way.ends_as_before:
        notes.append(f"{new.calendar.names[-1]} is new to the plan. See that it has its demand.")
    if old.model.plant.frozen and not new.model.plant.frozen:
        notes.append("Nothing is frozen any more. For Frozen until to move on each time, make it a formula of Start.")
    touched = {cell.sheet for cell in draft.changes} | {title.sheet for title in draft.growth}
    if others := old.sharing([frame for frame in old.frames.values() if frame.grid.name in touched]):
        notes.append(f"Tables that changed are shared with {listing(list(map(quote, others)))}, which is not rolled.")
    return notes


def _shown(value: Value) -> str | float | None:
    """A figure as it is, and anything else as text."""
    return value if value is None or isinstance(value, float) else as_text(value)


def _formulas(log: Sequence[Logged]) -> Rows:
    rows = [[each.what, str(each.cell), f"={each.formula}"] for each in log if each.formula is not None]
    return Rows("Formulas that were replaced", ["input", "cell", "formula"], rows, keyed=True)


def _changes(log: Sequence[Logged]) -> Rows:
    ordered = sorted(log, key=lambda each: each.cell)
    rows = [[each.what, str(each.cell), _shown(each.was), _shown(each.now)] for each in ordered]
    return Rows("What changed", ["input", "cell", "was", "now"], rows, keyed=True)
