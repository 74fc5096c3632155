"""What each button of the ribbon does. The names here are called from Ribbon.bas."""

from __future__ import annotations

import functools
import subprocess
import sys
import webbrowser
from collections.abc import Callable
from pathlib import Path
from typing import Any

from gp_xl.addin import desktop, replanning, solving
from gp_xl.addin.release import letting_go
from gp_xl.addin.self_test import BOOK as DOCTORS_BOOK
from gp_xl.addin.self_test import leave_outcome
from gp_xl.addin.session import Cancelled, Session, bullets, excel, reporting
from gp_xl.addin.tamed import xlwings
from gp_xl.analysis.ranges import ranges
from gp_xl.analysis.sweep import Axis, find_axis, parse_values, sweep
from gp_xl.analysis.tradeoff import tradeoff
from gp_xl.books.file.workbook import FileBook
from gp_xl.books.live.helpers import run_helper
from gp_xl.cells.table import Reading
from gp_xl.examples import save_example
from gp_xl.jobs import files, planning
from gp_xl.jobs.logbook import in_brief, unexpected
from gp_xl.jobs.matching import match_columns
from gp_xl.jobs.studies import compare_books, compare_sheets, estimate_grid, history_sheet
from gp_xl.model.basics.errors import GpXlError
from gp_xl.model.basics.words import listing, plural
from gp_xl.model.results.study import Study
from gp_xl.reading.catalogue import Catalogue
from gp_xl.report.freshness import STALE
from gp_xl.report.lists import list_lines
from gp_xl.report.narrative import contents


def _button(action: Callable[[Session], None]) -> Callable[[], None]:
    """Makes a macro of an action on the workbook in front."""

    @functools.wraps(action)
    @letting_go
    def press() -> None:
        app = excel()
        with reporting(app):
            session = Session(app)
            with session.pointing_at_problems(), session.held_still():
                action(session)

    return press


@_button
def solve_sheet(session: Session) -> None:
    solving.solve(session, [_plan_sheet(session)])


@_button
def solve_all(session: Session) -> None:
    solving.solve(session)


@_button
def check(session: Session) -> None:
    model = _reading(session).model
    message = "\n".join([contents(model), *list_lines(model)])
    if model.warnings:
        message += f"\n\n{plural(len(model.warnings), 'thing')} to look at:\n{bullets(model.warnings)}"
        if model.warnings[0].cell is not None:
            session.book.show(model.warnings[0].cell)
    session.tell(message)


@_button
def match(session: Session) -> None:
    session.progress("reading")
    matched = match_columns(session.book)
    first = matched.doubts[0].cell if matched.doubts else matched.cell
    if first is not None:
        session.book.show(first)
    to_mend = f"Still to mend:\n{bullets(matched.problems)}" if matched.problems else ""
    session.tell("\n\n".join(filter(None, [matched.summary, bullets(matched.doubts), to_mend])))


@_button
def agree(session: Session) -> None:
    replanning.agree(session, _plan_sheet(session))


@_button
def roll_forward(session: Session) -> None:
    replanning.roll(session, _plan_sheet(session))


@_button
def promise(session: Session) -> None:
    reading = _reading(session)
    _show(session, replanning.promise(session, reading), reading=reading)


def _reading(session: Session) -> Reading:
    return Catalogue(session.book, session.progress).read_one(_plan_sheet(session))


def _plan_sheet(session: Session) -> str:
    """A message about a list leaves the user on the list's sheet, from where the next press is meant for its plan."""
    return Catalogue(session.book).plan_of(session.sheet)


def _show(session: Session, *studies: Study, reading: Reading | None = None) -> None:
    """Write the studies' sheets, and go to the first. Given a reading, each says when it is out of date."""
    session.say("writing")
    sheets = planning.write_studies(session.book, [(study, reading) for study in studies])
    session.show(sheets[0])


@_button
def trade_offs(session: Session) -> None:
    reading = _reading(session)
    goals = list(reading.model.goals)
    pair = []
    if len(goals) > 2:
        question = f"Which two goals for the curve? Part them with a semicolon. There is {listing(goals)}."
        pair = session.ask(question, "; ".join(goals[:2])).split(";")
    _show(session, tradeoff(reading.model, pair, session.progress), reading=reading)


@_button
def room_to_move(session: Session) -> None:
    reading = _reading(session)
    _show(session, ranges(reading.model, session.progress), reading=reading)


@_button
def sweep_inputs(session: Session) -> None:
    selection = session.selection
    selected_cell = "" if selection is None else selection.a1.partition(":")[0]
    reading = _reading(session)
    first = session.ask('Which input? Give its cell, or its name, such as "Knife price".', selected_cell)
    axes = [_ask_for_values(session, reading, first)]
    second = session.book.helpers.ask("A second input? Leave this empty for just one.").strip()
    if second:
        axes.append(_ask_for_values(session, reading, second))
    _show(session, sweep(reading.model, axes, session.progress), reading=reading)


def _ask_for_values(session: Session, reading: Reading, name: str) -> Axis:
    """The input is looked up first, so that a slip in its name is told before the values are typed."""
    axis = find_axis(reading.model, name, ())
    typed = session.ask(f"Which values for {axis.label}? Give from:to, from:to:step, or a list such as 45; 50; 57.")
    return axis._replace(values=parse_values(typed))


@_button
def compare(session: Session) -> None:
    question = (
        f"Compare {session.sheet} with another workbook?\n\nChoose No to compare it with another sheet of this one."
    )
    if session.agrees(question):
        _compare_with_a_workbook(session)
    else:
        _compare_with_a_sheet(session)


def _compare_with_a_workbook(session: Session) -> None:
    chosen = session.book.helpers.choose_file()
    if not chosen:
        raise Cancelled
    other = FileBook.open(Path(chosen))  # Read as a file, so that nothing in it runs.
    labels = ("this workbook", other.name)
    _show(session, *compare_books(session.book, other, labels, [session.sheet], session.progress))


def _compare_with_a_sheet(session: Session) -> None:
    catalogue = Catalogue(session.book)
    others = [name for name in session.book.sheet_names if name != session.sheet and catalogue.is_model(name)]
    suggestion = others[0] if others else ""
    other = session.ask(f"Which sheet? There is {listing(others) or 'no other plan'}.", suggestion)
    _show(session, compare_sheets(session.book, [session.sheet, other], session.progress))


@_button
def estimate(session: Session) -> None:
    """Of the selected block; or of the whole sheet, if only a cell, a row or a column is selected."""
    box = session.selection
    cells = box.a1 if box is not None and box.height > 1 and box.width > 1 else None
    session.progress("estimating")
    history = session.book.grid(history_sheet(session.book, session.sheet))
    _show(session, estimate_grid(history, cells))


@_button
def share(session: Session) -> None:
    book = session.book
    with session.saved_copy() as original:
        copy = files.beside(original, "shared")
        files.share_file(original, copy)
    stale = [sheet for sheet in book.sheet_names if STALE in book.top_left(sheet)]
    caution = f"\n\nMind that {listing(stale)} is out of date." if stale else ""
    question = (
        f"{copy.name} is ready, and needs no add-in.{caution}\n\n"
        "Attach it to a new email? Nothing is sent until you send it."
    )
    drafted = session.agrees(question) and desktop.draft_mail(copy)
    if not drafted:
        desktop.reveal(copy)


@letting_go
def new_plan(example: str) -> None:
    """It opens as a template, so that saving asks for a name and a folder."""
    app = excel()
    with reporting(app):
        template = save_example(example, desktop.scratch_folder() / f"{example.title()}.xlsx")
        run_helper(app, "OpenAsNew", str(template))


@letting_go
def show_help() -> None:
    with reporting(excel()):
        webbrowser.open(Path(__file__).with_name("help.html").as_uri())


@letting_go
def doctor() -> None:
    """For macOS. The doctor has a process of its own, since it starts an Excel and waits for another Python."""
    with reporting(excel()):
        command = [sys.executable, "-I", "-m", "gp_xl.addin.setup.doctor", "--open"]
        # xlwings would show anything that it printed as an error.
        unheard = subprocess.DEVNULL
        subprocess.Popen(command, stdin=unheard, stdout=unheard, stderr=unheard, start_new_session=True)


@letting_go
def self_test() -> None:
    """Solve the doctor's own workbook, and no other, with no dialog. The doctor looks at the cells afterwards."""
    try:
        book = _doctors_book()
        session = Session(book.app, book)
        with session.held_still():
            solving.solve(session)
    except Exception as error:
        unexpected(error)
        leave_outcome(in_brief(error))
    else:
        leave_outcome()


def _doctors_book() -> Any:
    """On macOS nothing says which Excel called, and the one in front may be the user's."""
    apps = xlwings.apps if desktop.system() == "macOS" else [excel()]
    for app in apps:
        for book in app.books:
            if book.name == DOCTORS_BOOK:
                return book
    raise GpXlError(f"{DOCTORS_BOOK} is not open.")
