"""What every button shares: Excel is held still, progress is shown, and whatever happens is put into words."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from gp_xl.addin import escape
from gp_xl.addin.tamed import xlwings
from gp_xl.books.live.helpers import require_current_addin
from gp_xl.books.live.workbook import LiveBook
from gp_xl.cells.stamp import made_from
from gp_xl.jobs.logbook import unexpected
from gp_xl.model.address import Box, Cell
from gp_xl.model.errors import GpXlError, InputError, Problem
from gp_xl.model.words import plural, quote
from gp_xl.solver.clock import Stopped

TITLE = "Goal Planner"
_LISTED = 12
#: Seconds between words on the status bar.
_PAUSE = 0.2


class Cancelled(Exception):
    """The user closed a question without answering."""


def excel() -> Any:
    # The add-in names itself as the caller, and on macOS an add-in cannot be found among the workbooks.
    return xlwings.apps.active if sys.platform == "darwin" else xlwings.Book.caller().app


def bullets(problems: Sequence[Problem]) -> str:
    lines = [f"• {problem}" for problem in problems[:_LISTED]]
    return "\n".join(lines + [f"... and {len(problems) - _LISTED} more."] * (len(problems) > _LISTED))


class Session:
    def __init__(self, app: Any, book: Any = None) -> None:
        """`book` is the workbook in front, unless another is given."""
        if not len(app.books):
            raise InputError("No workbook is open, or it is in Protected View. Open a plan, and click Enable Editing.")
        require_current_addin(app)
        self.app = app
        self.book = LiveBook(book or app.books.active)
        self.active: str = self.book.book.sheets.active.name
        self._next_word = 0.0
        self._escaped: Callable[[], bool] = bool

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

    def say(self, status: str | bool) -> None:
        with suppress(Exception):  # A busy Excel is no reason to lose a solve.
            self.app.status_bar = status and f"{TITLE}: {status}"[:200]

    def progress(self, doing: str) -> None:
        """For work that can be stopped."""
        if time.monotonic() >= self._next_word:
            if self._escaped():
                raise Stopped
            self.say(f"{doing[:150]}. Press Esc to stop.")
            self._next_word = time.monotonic() + _PAUSE

    def ask(self, question: str, suggestion: str = "") -> str:
        if not (answer := self.book.helpers.ask(question, suggestion).strip()):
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
    def held_still(self) -> Iterator[None]:
        """Each setting is put back by itself, so that one failure cannot strand the others."""
        with ExitStack() as undo:
            undo.callback(self.say, False)
            self._escaped = undo.enter_context(escape.watching(self.app))
            for setting, value in (("screen_updating", False), ("enable_events", False), ("calculation", "manual")):
                undo.callback(setattr, self.app, setting, getattr(self.app, setting))
                setattr(self.app, setting, value)
            self.app.calculate()  # A workbook on manual calculation may be showing old values.
            yield


@contextmanager
def reporting(app: Any) -> Iterator[list[Session]]:
    """Turns any failure into a message. Put the session in the list, and the first bad cell is selected too."""
    sessions: list[Session] = []
    try:
        yield sessions
        return
    except (Cancelled, Stopped):
        return
    except InputError as error:
        cell = next((problem.cell for problem in error.problems if problem.cell), None)
        message = str(error)
        if cell is not None:
            message = f"{plural(len(error.problems), 'problem')} to fix. Any results shown are from before.\n\n"
            message += bullets(error.problems)
            for session in sessions:
                with suppress(Exception):
                    session.book.show(cell)
    except GpXlError as error:
        message = str(error)
    except Exception as error:
        message = unexpected(error)
    app.alert(message, TITLE, "ok", "critical")
