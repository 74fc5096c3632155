"""The report's words: why goals were missed, what clashes, and notes."""

from __future__ import annotations

from collections.abc import Sequence

from gp_xl.cells.page import COLUMNS, FAIR, Content, Linked, Look, Page
from gp_xl.model.errors import Problem
from gp_xl.model.findings import Shortage
from gp_xl.model.plan import Solution
from gp_xl.report import advice, narrative
from gp_xl.report.blocks.top import SMALL

_MOST_NOTES = 30


def left_out(page: Page, warnings: Sequence[Problem]) -> None:
    """What the plan takes no account of, which a reader must see before trusting it."""
    notices = [warning for warning in warnings if warning.prominent]
    page.text([Linked(str(notice), notice.cell) for notice in notices], Look(fill=FAIR[0], colour=FAIR[1]))
    page.link_row("And", [cell for notice in notices for cell in notice.others][: COLUMNS - 1], FAIR[0])


def why(page: Page, solution: Solution) -> None:
    missed = [name for name, goal in solution.goals.items() if goal.missed]
    if not missed:
        return
    page.heading("Why goals were missed")
    answers = []
    for name in missed:
        lead, *lines = advice.why_missed(solution, name)
        reasons = solution.explanation.reasons.get(name, ()) if solution.explanation else ()
        helps = [Linked(f"• {line}", next(iter(r.cells), None)) for line, r in zip(lines, reasons, strict=True)]
        answers.append((Linked(lead, None), helps))
    for first, helps in answers if len(answers) <= 4 else ():
        page.text([first], Look(bold=True))
        page.text(helps)
    if len(answers) > 4:
        page.text([line for first, helps in answers for line in (first, *helps)])
    page.text(advice.reason_caveats(solution), SMALL)


def clash(page: Page, solution: Solution) -> None:
    if (clash := solution.clash) is None:
        return
    if lines := narrative.cures(clash):
        page.heading("What would cure it")
        page.text(lines[:1])
        page.text([Linked(f"• {line}", cure.cell) for line, cure in zip(lines[1:], clash.cures, strict=True)])
    if clash.shortages:
        _shortages(page, clash.shortages, solution.model.plant.periods)
    page.heading("What clashes")
    page.text(["These cannot all be kept." + " Drop any one and the rest can." * clash.minimal])
    page.text([Linked(f"• {line}", party.cell) for line, party in narrative.parties(clash)])


def _shortages(page: Page, shortages: Sequence[Shortage], periods: Sequence[str]) -> None:
    page.heading("What is short")
    caveat = ", though setups and whole numbers may take more" * shortages[0].rough
    page.text([f"With all of this added there would be a plan{caveat}."])
    lacking = [t for t in range(len(periods)) if any(each.amounts[t] for each in shortages)] * (len(periods) > 1)
    for first in range(0, len(lacking) or 1, 12):
        shown = lacking[first : first + 12]
        rows: list[list[Content]] = [
            [each.name + f" ({each.unit})" * bool(each.unit), each.total, *(each.amounts[t] or None for t in shown)]
            for each in shortages
        ]
        page.table("", ["Short of", "In all", *(periods[t] for t in shown)], rows)


def notes(page: Page, solution: Solution, warnings: Sequence[Problem]) -> None:
    lines: list[str | Linked] = [
        *narrative.remarks(solution),
        *(Linked(str(w), w.cell) for w in warnings if not w.prominent),
    ]
    page.heading("Notes")
    page.text(lines[:_MOST_NOTES])
    page.text([f"And {len(lines) - _MOST_NOTES} more: the Check button lists them all."] * (len(lines) > _MOST_NOTES))
    page.text([narrative.method(solution.model)], SMALL)
