"""What xlwings has no safe call for. Each is a few lines of VBA in the add-in, which serve Windows and macOS alike.

Names and paths travel as arguments, never as code.
"""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from gp_xl.model.address import Box, Cell
from gp_xl.model.errors import GpXlError
from gp_xl.version import ADDIN_FILE

DOCTORS_BOOK = "gp-xl doctor's test.xlsx"
#: Raised, here and in Helpers.bas, whenever Python comes to need other VBA.
_EDITION = 2


def run_helper(app: Any, macro: str, *arguments: object) -> Any:
    return app.macro(f"'{ADDIN_FILE}'!GoalPlanner{macro}")(*arguments)


def require_current_addin(app: Any) -> None:
    with suppress(Exception):  # The first edition has no such macro.
        if run_helper(app, "Edition") == _EDITION:
            return
    raise GpXlError(
        "The add-in is from another release of gp_xl. Close Excel, and run install.ps1 again, or gp-xl addin install."
    )


def excel_colour(colour: str) -> int:
    """Excel keeps blue in the high byte."""
    return int.from_bytes(bytes.fromhex(colour), "little")


class Helpers:
    def __init__(self, book: Any) -> None:
        self._book = book

    def _run(self, macro: str, *arguments: object) -> Any:
        return run_helper(self._book.app, macro, *arguments)

    def evaluate(self, sheet: str, formula: str) -> Any:
        return self._run("Evaluate", self._book.name, sheet, formula)

    def is_protected(self, sheet: str = "") -> bool:
        """With no sheet: whether sheets cannot be added."""
        return bool(self._run("IsProtected", self._book.name, sheet))

    def chart_sheets(self) -> list[str]:
        return [name for name in str(self._run("ChartSheets", self._book.name) or "").split("/") if name]

    def names(self) -> list[tuple[str, str]]:
        """Each defined name, with its sheet if it has one, and its formula."""
        records = str(self._run("Names", self._book.name) or "").split("\x1e")
        return [(name, formula) for name, _, formula in (record.partition("\x1f") for record in records) if name]

    def selection(self) -> Box | None:
        return Box.parse(str(self._run("Selection") or ""))

    def filtered_out(self, sheet: str, box: Box) -> tuple[set[int], set[int]]:
        """The rows and the columns of a range that are hidden, if the sheet has a filter."""
        marks = str(self._run("FilteredOut", self._book.name, sheet, box.a1) or "").split()
        rows, columns = ({int(mark[1:]) for mark in marks if mark[0] == kind} for kind in "rc")
        return rows, columns

    def formula_of(self, cell: Cell) -> str:
        return str(self._run("FormulaOf", self._book.name, cell.sheet, cell.a1))

    def set_formula(self, cell: Cell, formula: str) -> None:
        self._run("SetFormula", self._book.name, cell.sheet, cell.a1, formula)

    def set_format(self, sheet: str, box: Box, code: str) -> None:
        self._run("SetFormat", self._book.name, sheet, box.a1, code)

    def offer_format(self, sheet: str, box: Box, code: str) -> None:
        """Set the format of the cells that have none."""
        self._run("OfferFormat", self._book.name, sheet, box.a1, code)

    def blank_page(self, sheet: str, tab_colour: str) -> None:
        """Lift any filter from one of our own sheets, and colour its tab."""
        self._run("BlankPage", self._book.name, sheet, excel_colour(tab_colour))

    def draw(self, step: str, sheet: str, *arguments: object) -> None:
        """One of the steps of Drawing.bas."""
        self._run(step, self._book.name, sheet, *arguments)

    def fit_to_page(self, sheet: str, area: str, landscape: bool) -> None:
        self._run("FitToPage", self._book.name, sheet, area, landscape)

    def go_to(self, sheet: str, cell: str) -> None:
        """xlwings' own `activate` fails when Excel is hidden or is not the foremost of several."""
        self._run("GoTo", self._book.name, sheet, cell)

    def save_copy(self, path: str) -> None:
        self._run("SaveCopy", self._book.name, path)

    def ask(self, prompt: str, default: str = "") -> str:
        """Empty if the user cancels."""
        return str(self._run("Ask", prompt, default) or "")

    def choose_file(self) -> str:
        return str(self._run("ChooseFile") or "")
