"""The report's words: why goals were missed, what clashes, and notes."""

from __future__ import annotations

from collections.abc import Sequence

from gp_xl.cells.page import (
    FAIR,
    Look,
    Page,
)
from gp_xl.model.errors import Problem
from gp_xl.model.plan import Solution
from gp_xl.report import narrative
from gp_xl.report.blocks.top import SMALL


def left_out(page: Page, warnings: Sequence[Problem]) -> None:
    """What the plan takes no account of, which a reader must see before trusting it."""
    page.text([str(warning) for warning in warnings if warning.prominent], Look(fill=FAIR[0], colour=FAIR[1]))


def why(page: Page, solution: Solution) -> None:
    missed = [name for name, goal in solution.goals.items() if goal.missed]
    if not missed:
        return
    page.heading("Why goals were missed")
    answers = [narrative.why_missed(solution, name) for name in missed]
    for lead, *advice in answers if len(answers) <= 4 else ():
        page.text([lead], Look(bold=True))
        page.text([f"• {line}" for line in advice])
    if len(answers) > 4:
        page.text([f"• {line}" if number else line for lines in answers for number, line in enumerate(lines)])
    page.text(narrative.reason_caveats(solution), SMALL)


def clash(page: Page, solution: Solution) -> None:
    if (clash := solution.clash) is None:
        return
    page.heading("What clashes")
    pared = "Drop any one and the rest can." if clash.minimal else "Time ran out before the list could be shortened."
    page.text([f"These cannot all be kept. {pared}"])
    page.text([f"• {party.label}: {party.demand} ({party.cell})" for party in clash.parties])
    if lines := narrative.cures(clash):
        page.heading("What would cure it")
        page.text([lines[0], *(f"• {line}" for line in lines[1:])])


def notes(page: Page, solution: Solution, warnings: Sequence[Problem]) -> None:
    lines = narrative.remarks(solution) + [str(warning) for warning in warnings if not warning.prominent]
    if lines:
        page.heading("Notes")
        page.text(lines[:30] + [f"And {len(lines) - 30} more: the Check button lists them all."] * (len(lines) > 30))
