"""The report's words: why goals were missed, what clashes, and notes."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain

from gp_xl.cells.page import COLUMNS, FAIR, Content, Linked, Look, Page
from gp_xl.model.basics.errors import Problem
from gp_xl.model.results.findings import Shortage
from gp_xl.model.results.held_back import held_back
from gp_xl.model.results.plan import Solution
from gp_xl.model.results.standing import missed_goals
from gp_xl.report import advice, narrative
from gp_xl.report.blocks.layout import with_unit
from gp_xl.report.blocks.top import SMALL

_MOST_NOTES = 30
#: Up to this many missed goals, each has a bold first line. More share one look, which live Excel sets in one call.
_MOST_BOLD = 4
_PERIODS_IN_TABLE = 12


def left_out(page: Page, warnings: Sequence[Problem]) -> None:
    """What the plan takes no account of, which a reader must see before trusting it."""
    notices = [warning for warning in warnings if warning.prominent]
    fill, colour = FAIR
    page.text([Linked(str(notice), notice.cell) for notice in notices], Look(fill=fill, colour=colour))
    others = [cell for notice in notices for cell in notice.others]
    page.link_row("And", others[: COLUMNS - 1], fill)


def why(page: Page, solution: Solution) -> None:
    """For each goal that is missed or leaves demand unmet, what holds it back and what would help."""
    answers = [_answer(solution, name) for name in held_back(solution)]
    if not answers:
        return
    page.heading("Why goals were missed" if missed_goals(solution) else "What holds the goals back")
    if len(answers) > _MOST_BOLD:
        page.text(list(chain(*answers)))
    else:
        for lead, *helps in answers:
            page.text([lead], Look(bold=True))
            page.text(helps)
    page.text(advice.reason_caveats(solution), SMALL)


def _answer(solution: Solution, goal: str) -> list[Linked]:
    """A goal's first line, and then each piece of advice with a link to its input."""
    lead, *helps = advice.why_missed(solution, goal)
    reasons = solution.explanation.reasons.get(goal, ()) if solution.explanation else ()
    lines = [Linked(lead, None)]
    for text, reason in zip(helps, reasons, strict=True):
        lines.append(Linked(f"• {text}", next(iter(reason.cells), None)))
    return lines


def clash(page: Page, solution: Solution) -> None:
    """Why there is no plan: the cures first, then what is short, and last the cells that cannot all hold."""
    found = solution.clash
    if found is None:
        return
    lines = narrative.cures(solution.model, found)
    if lines or found.ways_out:
        page.heading("What would cure it")
    if lines:
        lead, *cures = lines
        page.text([lead])
        page.text([Linked(f"• {line}", cure.cell) for line, cure in zip(cures, found.cures, strict=True)])
    page.text([Linked(line, cell) for line, cell in narrative.ways_out(found)])
    if found.shortages:
        _shortages(page, found.shortages, solution.model.plant.periods)
    page.heading("What clashes")
    any_one = " Drop any one and the rest can." if found.minimal else ""
    page.text([f"These cannot all be kept.{any_one}"])
    page.text([Linked(f"• {line}", party.cell) for line, party in narrative.parties(found)])


def _shortages(page: Page, shortages: Sequence[Shortage], periods: Sequence[str]) -> None:
    """What is short in all, and in each period in which anything is, in as many tables as that takes."""
    page.heading("What is short")
    caveat = ", though setups and whole numbers may take more" if shortages[0].rough else ""
    page.text([f"With all of this added there would be a plan{caveat}."])
    short_in = []
    if len(periods) > 1:
        short_in = [t for t in range(len(periods)) if any(shortage.amounts[t] for shortage in shortages)]
    for start in range(0, max(len(short_in), 1), _PERIODS_IN_TABLE):
        shown = short_in[start : start + _PERIODS_IN_TABLE]
        rows = [_shortage_row(shortage, shown) for shortage in shortages]
        page.table("", ["Short of", "In all", *(periods[t] for t in shown)], rows)


def _shortage_row(shortage: Shortage, periods: Sequence[int]) -> list[Content]:
    """A period in which it is not short is blank."""
    return [with_unit(shortage.name, shortage.unit), shortage.total, *(shortage.amounts[t] or None for t in periods)]


def notes(page: Page, solution: Solution, warnings: Sequence[Problem]) -> None:
    """Remarks on the solve, the warnings that are not at the top, and the method."""
    lines: list[str | Linked] = [*narrative.remarks(solution)]
    lines += [Linked(str(warning), warning.cell) for warning in warnings if not warning.prominent]
    page.heading("Notes")
    page.text(lines[:_MOST_NOTES])
    if len(lines) > _MOST_NOTES:
        page.text([f"And {len(lines) - _MOST_NOTES} more: the Check button lists them all."])
    page.text([narrative.method(solution.model)], SMALL)
