"""What every button shares: Excel is held still, progress is shown, and whatever happens is put into words."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from gp_xl.addin import desktop, escape
from gp_xl.addin.tamed import xlwings
from gp_xl.books.live.helpers import require_current_addin
from gp_xl.books.live.workbook import LiveBook
from gp_xl.cells.stamp import made_from
from gp_xl.jobs.logbook import unexpected
from gp_xl.model.basics.address import Box, Cell
from gp_xl.model.basics.errors import GpXlError, InputError, Problem
from gp_xl.model.basics.words import plural, quote
from gp_xl.solver.clock import Stopped

TITLE = "Goal Planner"
#: The most problems that one message lists.
_LISTED = 12
#: Seconds between words on the status bar.
_PAUSE = 0.2


class Cancelled(Exception):
    """The user closed a question without answering."""


def excel() -> Any:
    """The Excel that called. The add-in names itself as the caller, and macOS does not list it among the workbooks."""
    return xlwings.apps.active if sys.platform == "darwin" else xlwings.Book.caller().app


def bullets(problems: Sequence[Problem]) -> str:
    lines = [f"• {problem}" for problem in problems[:_LISTED]]
    if len(problems) > _LISTED:
        lines.append(f"... and {len(problems) - _LISTED} more.")
    return "\n".join(lines)


class Session:
    """One press of a button: the workbook that it is about, and the talk with the user meanwhile."""

    def __init__(self, app: Any, book: Any = None) -> None:
        """`book` is the workbook in front, unless another is given."""
        if not len(app.books):
            raise InputError("No workbook is open, or it is in Protected View. Open a plan, and click Enable Editing.")
        require_current_addin(app)
        self.app = app
        self.book = LiveBook(book or app.books.active)
        self.active: str = self.book.book.sheets.active.name
        self._next_word = 0.0
        self._escaped: Callable[[], bool] = lambda: False

    @property
    def sheet(self) -> str:
        """The sheet in front; or, if that is one of our reports, the sheet that it is about."""
        if self.active not in self.book.sheet_names:
            raise InputError(f"{quote(self.active)} is a chart. Go to the sheet of your plan, and try again.")
        origin = made_from(self.book, self.active)
        return origin if origin is not None and origin in self.book.sheet_names else self.active

    @property
    def selection(self) -> Box | None:
        """The selected cells, if they are on that sheet."""
        return self.book.helpers.selection() if self.active == self.sheet else None

    def say(self, status: str) -> None:
        self._set_status_bar(f"{TITLE}: {status}"[:200])

    def _set_status_bar(self, text: str | bool) -> None:
        """False gives the bar back to Excel."""
        with suppress(Exception):  # A busy Excel is no reason to lose a solve.
            self.app.status_bar = text

    def progress(self, doing: str) -> None:
        """For work that can be stopped."""
        if time.monotonic() >= self._next_word:
            if self._escaped():
                raise Stopped
            self.say(f"{doing[:150]}. Press Esc to stop.")
            self._next_word = time.monotonic() + _PAUSE

    def tell(self, message: str) -> None:
        self.app.alert(message, TITLE, "ok", "info")

    def ask(self, question: str, suggestion: str = "") -> str:
        """No answer cancels the button."""
        answer = self.book.helpers.ask(question, suggestion).strip()
        if not answer:
            raise Cancelled
        return answer

    def agrees(self, question: str, buttons: str = "yes_no_cancel") -> bool:
        answer = self.app.alert(question, TITLE, buttons, "info")
        if answer == "cancel":
            raise Cancelled
        return bool(answer == "yes")

    def show(self, sheet: str) -> None:
        self.book.show(Cell(sheet, 1, 1))

    @contextmanager
    def saved_copy(self) -> Iterator[Path]:
        """Excel saves it, so it has the unsaved edits, and the workbook's own address (OneDrive's) is not needed."""
        name = Path(self.book.book.name)
        copy = desktop.scratch_folder() / (name if name.suffix.lower().startswith(".xl") else f"{name}.xlsx")
        try:
            self.book.helpers.save_copy(str(copy))
            yield copy
        finally:
            copy.unlink(missing_ok=True)

    @contextmanager
    def pointing_at_problems(self) -> Iterator[None]:
        """If the work finds bad input, its first cell is selected before the message is shown."""
        try:
            yield
        except InputError as error:
            cell = _first_cell(error)
            if cell is not None:
                with suppress(Exception):  # The message names the cell anyway.
                    self.book.show(cell)
            raise

    @contextmanager
    def held_still(self) -> Iterator[None]:
        """Each setting is put back by itself, so that one failure cannot strand the others."""
        with ExitStack() as undo:
            undo.callback(self._set_status_bar, False)
            self._escaped = undo.enter_context(escape.watching(self.app))
            for setting, value in (("screen_updating", False), ("enable_events", False), ("calculation", "manual")):
                undo.callback(setattr, self.app, setting, getattr(self.app, setting))
                setattr(self.app, setting, value)
            self.app.calculate()  # A workbook on manual calculation may be showing old values.
            yield


@contextmanager
def reporting(app: Any) -> Iterator[None]:
    """Turns any failure into a message. Cancelling, and Esc, need none."""
    try:
        yield
    except (Cancelled, Stopped):
        pass
    except Exception as error:
        app.alert(_in_words(error), TITLE, "ok", "critical")


def _in_words(error: Exception) -> str:
    if isinstance(error, InputError) and _first_cell(error) is not None:
        heading = f"{plural(len(error.problems), 'problem')} to fix. Any results shown are from before."
        return f"{heading}\n\n{bullets(error.problems)}"
    if isinstance(error, GpXlError):
        return str(error)
    return unexpected(error)


def _first_cell(error: InputError) -> Cell | None:
    return next((problem.cell for problem in error.problems if problem.cell), None)
