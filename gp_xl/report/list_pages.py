"""The sheets that stand beside a plan's report."""

from __future__ import annotations

from gp_xl.cells.page import BAD, Page
from gp_xl.report.actions.all import SHEETS, Actions
from gp_xl.report.actions.sheet import list_page
from gp_xl.report.blocks.top import new_page


def sheet_of(suffix: str, sheet: str, actions: Actions | None, report: str) -> Page:
    """A list that the plan does not have is only a notice, which replaces an older one.

    Deleting that sheet would break the user's formulas that read it, and the next solve may well need it again.
    """
    what, reason = SHEETS[suffix]
    if actions is None:
        return new_page(suffix, sheet, f"There is no {what}, because there is no plan.", BAD)
    if suffix in actions.sheets:
        return list_page(suffix, sheet, actions.sheets[suffix], report)
    page = new_page(suffix, sheet, f"There is no {what}, because {reason}.")
    page.text(["You may delete this sheet. It comes back when it is needed."])
    return page
