"""What each button of the ribbon does. The names here are called from Ribbon.bas."""

from __future__ import annotations

import functools
import webbrowser
from collections.abc import Callable, Sequence
from pathlib import Path

from gp_xl.addin import desktop
from gp_xl.addin.server import letting_go
from gp_xl.addin.session import TITLE, Cancelled, Session, bullets, excel, reporting
from gp_xl.addin.tamed import xlwings
from gp_xl.analysis.ranges import ranges
from gp_xl.analysis.sweep import find_axis, parse_values, sweep
from gp_xl.analysis.tradeoff import tradeoff
from gp_xl.books.file.workbook import FileBook
from gp_xl.books.live.helpers import DOCTORS_BOOK, run_helper
from gp_xl.cells.table import Reading
from gp_xl.examples import save_example
from gp_xl.jobs import files, planning
from gp_xl.jobs.logbook import unexpected
from gp_xl.jobs.studies import compare_books, compare_sheets, estimate_grid, history_sheet
from gp_xl.model.errors import GpXlError
from gp_xl.model.plan import Solution
from gp_xl.model.study import Study
from gp_xl.model.words import listing, plural
from gp_xl.reading.catalogue import Catalogue
from gp_xl.report.freshness import STALE
from gp_xl.report.narrative import contents, verdict
from gp_xl.solver.clock import Stopped


def _button(action: Callable[[Session], None]) -> Callable[[], None]:
    @functools.wraps(action)
    @letting_go
    def press() -> None:
        app = excel()
        with reporting(app) as sessions:
            sessions.append(Session(app))
            with sessions[0].held_still():
                action(sessions[0])

    return press


def _solve(session: Session, sheets: Sequence[str]) -> None:
    session.progress("reading")
    skipped: planning.Skipped | None = None if sheets else {}
    readings = Catalogue(session.book, session.progress).read(sheets, skipped)
    session.book.require_writable(
        table.grid.name
        for reading in readings
        for table in reading.tables.values()
        if table.columns.keys() & set(table.kind.result_headers)
    )
    try:
        solutions = planning.solve_all(readings, session.progress, skipped)
    except Stopped as stop:
        solutions = _kept(session, list(stop.solutions))
    session.say("writing the report")
    solutions, reports = planning.write_plans(session.book, readings, solutions)
    # A sheet with no plan is the one to look at; else the one that the user was on.
    order = sorted(
        zip(solutions, reports, strict=True),
        key=lambda s: (s[0].quantities is not None, s[0].model.name != session.sheet),
    )
    session.show(order[0][1])
    if skipped:
        session.app.alert(
            f"The other sheets are solved.\n\n{bullets(planning.passed_over(skipped))}", TITLE, "ok", "info"
        )


def _kept(session: Session, solutions: list[Solution]) -> list[Solution]:
    """After Esc: the plans found by then, if the user wants them."""
    if not solutions:
        raise GpXlError("Stopped before any plan was found. Nothing was changed.")
    found = "\n".join(f"{each.model.name}: {verdict(each)}" for each in solutions[-8:])
    question = f"Stopped. This is the best so far, checked against every limit.\n\n{found}\n\nWrite it to the workbook?"
    # With no Cancel button, a second Esc cannot throw the plan away.
    if not session.agrees(question, "yes_no"):
        raise Cancelled
    return solutions


@_button
def solve_sheet(session: Session) -> None:
    _solve(session, [session.sheet])


@_button
def solve_all(session: Session) -> None:
    _solve(session, [])


@letting_go
def self_test() -> None:
    """Solve the doctor's own workbook, and no other, with no dialog. The doctor looks at the cells afterwards."""
    try:
        # On macOS nothing says which Excel called, and the one in front may be the user's.
        for app in xlwings.apps if desktop.system() == "macOS" else [excel()]:
            for book in (book for book in app.books if book.name == DOCTORS_BOOK):
                with (session := Session(app, book)).held_still():
                    _solve(session, [])
    except Exception as error:
        unexpected(error)


@_button
def check(session: Session) -> None:
    model = _reading(session).model
    message = contents(model)
    if model.warnings:
        message += f"\n\n{plural(len(model.warnings), 'thing')} to look at:\n{bullets(model.warnings)}"
        if model.warnings[0].cell is not None:
            session.book.show(model.warnings[0].cell)
    session.app.alert(message, TITLE, "ok", "info")


def _reading(session: Session) -> Reading:
    return Catalogue(session.book, session.progress).read_one(session.sheet)


def _show(session: Session, *studies: Study, reading: Reading | None = None) -> None:
    session.say("writing")
    session.show(planning.write_studies(session.book, [(study, reading) for study in studies])[0])


@_button
def trade_offs(session: Session) -> None:
    reading, pair = _reading(session), []
    if len(goals := list(reading.model.goals)) > 2:
        question = f"Which two goals for the curve? Part them with a semicolon. There is {listing(goals)}."
        pair = session.ask(question, "; ".join(goals[:2])).split(";")
    _show(session, tradeoff(reading.model, pair, session.progress), reading=reading)


@_button
def room_to_move(session: Session) -> None:
    reading = _reading(session)
    _show(session, ranges(reading.model, session.progress), reading=reading)


@_button
def sweep_inputs(session: Session) -> None:
    selected = box.a1.partition(":")[0] if (box := session.selection) is not None else ""
    reading = _reading(session)
    name, axes = session.ask('Which input? Give its cell, or its name, such as "Knife price".', selected), []
    while name:
        axis = find_axis(reading.model, name, ())
        typed = session.ask(f"Which values for {axis.label}? Give from:to, from:to:step, or a list such as 45; 50; 57.")
        axes.append(axis._replace(values=parse_values(typed)))
        name = (
            session.book.helpers.ask("A second input? Leave this empty for just one.").strip() if len(axes) < 2 else ""
        )
    _show(session, sweep(reading.model, axes, session.progress), reading=reading)


@_button
def compare(session: Session) -> None:
    book, sheet = session.book, session.sheet
    if session.agrees(
        f"Compare {sheet} with another workbook?\n\nChoose No to compare it with another sheet of this one."
    ):
        if not (chosen := book.helpers.choose_file()):
            raise Cancelled
        other = FileBook.open(Path(chosen))  # Read as a file, so that nothing in it runs.
        _show(session, *compare_books(book, other, ("this workbook", other.name), [sheet], session.progress))
    else:
        catalogue = Catalogue(book)
        others = [name for name in book.sheet_names if name != sheet and catalogue.is_model(name)]
        name = session.ask(f"Which sheet? There is {listing(others) or 'no other plan'}.", "".join(others[:1]))
        _show(session, compare_sheets(book, [sheet, name], session.progress))


@_button
def estimate(session: Session) -> None:
    box = session.selection
    cells = box.a1 if box is not None and box.height > 1 and box.width > 1 else None
    session.progress("estimating")
    _show(session, estimate_grid(session.book.grid(history_sheet(session.book, session.sheet)), cells))


@_button
def share(session: Session) -> None:
    book = session.book
    # Excel saves the copy, so it has the unsaved edits, and the workbook's own address (OneDrive's, say) is not needed.
    name = Path(book.book.name)
    original = desktop.scratch_folder() / (name if name.suffix.lower().startswith(".xl") else f"{name}.xlsx")
    copy = files.beside(original, "shared")
    try:
        book.helpers.save_copy(str(original))
        files.share_file(original, copy)
    finally:
        original.unlink(missing_ok=True)
    stale = [sheet for sheet in book.sheet_names if STALE in book.top_left(sheet)]
    caution = f"\n\nMind that {listing(stale)} is out of date." if stale else ""
    question = (
        f"{copy.name} is ready, and needs no add-in.{caution}\n\n"
        "Attach it to a new email? Nothing is sent until you send it."
    )
    if not (session.agrees(question) and desktop.draft_mail(copy)):
        desktop.reveal(copy)


@letting_go
def new_plan(example: str) -> None:
    app = excel()
    with reporting(app):
        run_helper(app, "OpenAsNew", str(save_example(example, desktop.scratch_folder() / f"{example.title()}.xlsx")))


@letting_go
def show_help() -> None:
    with reporting(excel()):
        webbrowser.open(Path(__file__).with_name("help.html").as_uri())
