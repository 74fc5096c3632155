"""Open a workbook file, and save what becomes of it."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from gp_xl.books.file.saving import Destination
from gp_xl.books.file.workbook import FileBook
from gp_xl.jobs.matching import Matched, match_columns
from gp_xl.jobs.planning import Skipped, passed_over, solve_all, with_warnings, write_plans
from gp_xl.model.basics.errors import FileError, Problem
from gp_xl.model.results.plan import Solution
from gp_xl.reading.catalogue import Catalogue
from gp_xl.solver.clock import Progress

if TYPE_CHECKING:
    from gp_xl.jobs.agreeing.agree import Agreement
    from gp_xl.jobs.rolling.roll import Rolled

PathLike = str | os.PathLike[str]


def beside(path: Path, word: str) -> Path:
    """`plan.xlsx` and `solved` give `plan.solved.xlsx`."""
    return path.with_name(f"{path.stem}.{word}{path.suffix}") if path.name else path


class Job:
    """With no `out`, nothing can be saved."""

    def __init__(self, path: Path, out: Path | None) -> None:
        self.out = out
        # For a file that is saved over itself, this must see it before it is read.
        early = (
            Destination(out) if out is not None and out.is_file() and path.is_file() and out.samefile(path) else None
        )
        self.book = FileBook.open(path)
        if out is not None and out.suffix.lower() != path.suffix.lower():
            raise FileError(f"Excel would not open this workbook as {out.name}. End the name in {path.suffix}.")
        self._destination = early or (Destination(out) if out is not None else None)

    def save(self) -> None:
        """Write the workbook as it now is, if there is anywhere to write it."""
        if self._destination is not None:
            self._destination.save(self.book.to_bytes())


def solve_file(
    path: Path, out: Path | None, sheets: Sequence[str] = (), progress: Progress | None = None
) -> tuple[list[Solution], Skipped]:
    """The plans carry a warning for each sheet that was passed over."""
    if progress:
        progress(f"Reading {path.name}")
    job = Job(path, out)
    skipped: Skipped = {}
    readings = Catalogue(job.book, progress).read(sheets, None if sheets else skipped)
    solutions = solve_all(readings, progress, None if sheets else skipped)
    if out is not None:
        if progress:
            progress(f"Writing {out.name}")
        solutions, _ = write_plans(job.book, readings, solutions)
        job.save()
    return [with_warnings(solution, passed_over(skipped)) for solution in solutions], skipped


def match_file(path: Path, out: Path | None, sheets: Sequence[str] = ()) -> Matched:
    """Write the Columns table of a workbook file, for these plans or for all."""
    job = Job(path, out)
    matched = match_columns(job.book, sheets)
    job.save()
    return matched


def agree_file(path: Path, out: Path | None, sheet: str | None = None, progress: Progress | None = None) -> Agreement:
    """Copy a plan's schedule to its Agreed plan."""
    from gp_xl.jobs.agreeing.agree import agree
    from gp_xl.jobs.editing.sheet import PlanSheet

    job = Job(path, out)
    agreement = agree(job.book, PlanSheet.read(job.book, sheet, progress), progress)
    job.save()
    return agreement


def roll_file(path: Path, out: Path, sheet: str | None = None, progress: Progress | None = None) -> Rolled:
    """Save the next period's plan."""
    from gp_xl.jobs.rolling.roll import roll

    if out.exists() and path.exists() and out.samefile(path):
        raise FileError("The next period's plan would replace the one that it comes from. Give it another name.")
    job = Job(path, out)
    rolled = roll(job.book, sheet, progress)
    job.book = rolled.book
    job.save()
    return rolled


def share_file(path: Path, out: Path) -> tuple[int, list[Problem]]:
    """Returns how many formulas became values, and any warnings."""
    from gp_xl.books.file.share import freeze
    from gp_xl.jobs.worksheet_functions import answer

    if out.exists() and path.exists() and out.samefile(path):
        raise FileError("The shared copy would replace the original and its formulas. Give it another name.")
    job = Job(path, out)
    outcome = freeze(job.book, answer)
    job.save()
    return outcome
