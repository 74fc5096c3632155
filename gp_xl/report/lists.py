"""What became of each pasted list, for the report, Check and the JSON alike."""

from __future__ import annotations

from typing import Any

from gp_xl.cells.page import Content, Page
from gp_xl.model.basics.words import amount, key, listing, plural, quote
from gp_xl.model.problem.reconciliation import Count, Reconciliation
from gp_xl.model.problem.scenario import Model
from gp_xl.report.blocks.top import SMALL

_MOST_UNUSED = 40


def list_record(account: Reconciliation) -> dict[str, Any]:
    """One list's reconciliation, for the JSON."""
    return {
        "list": account.title,
        "cell": str(account.cell),
        "found": account.found._asdict(),
        "used": account.used._asdict(),
        "left_out": [
            {"reason": each.reason, **each.part._asdict(), "cell": str(each.cell)} for each in account.left_out
        ],
        "other_rows": account.other_rows,
        "columns": dict(account.columns),
        "unused": list(account.unused),
    }


def _count(count: Count) -> str:
    """`3 lines for 120`."""
    if count.quantity and not count.lines:
        return f"{amount(count.quantity)} from parts of lines"
    return f"{plural(count.lines, 'line')} for {amount(count.quantity)}"


def headers_text(account: Reconciliation) -> str:
    """Which header was taken for what. Those that share a meaning, as a grid's periods do, are named together."""
    by_meaning: dict[str, list[str]] = {}
    for header, means in account.columns.items():
        by_meaning.setdefault(means, []).append(header)
    parts = []
    for means, headers in by_meaning.items():
        names = listing(list(map(quote, headers)), 4)
        if means == "One period":
            parts.append(f"{names} as {'periods' if len(headers) > 1 else 'a period'}")
        else:
            parts.append(means if list(map(key, headers)) == [key(means)] else f"{names} as {means}")
    text = f"Read: {'; '.join(parts)}."
    if account.unused:
        text += f" Not used: {listing(list(map(quote, account.unused)), _MOST_UNUSED)}."
    if account.other_rows:
        text += f" Skipped as totals, headings or notes: {plural(account.other_rows, 'row')}."
    return text


def list_lines(model: Model) -> list[str]:
    """Two lines for each list: its totals, and its headers."""
    lines = []
    for account in model.lists:
        left_out = [f"{each.reason}, {_count(each.part)}" for each in account.left_out]
        totals = f"{account.title} ({account.cell}): found {_count(account.found)}; used {_count(account.used)}."
        lines += [f"{totals} Left out: {'; '.join(left_out)}." if left_out else totals, f"  {headers_text(account)}"]
    return lines


def reconciliation(page: Page, model: Model) -> None:
    """A table whose rows add up to what each list holds, with a link to the first line of each that is left out."""
    if not model.lists:
        return
    rows: list[list[Content]] = []
    cells = []
    for account in model.lists:
        counts = [(f"{account.title}: found", account.found), ("    used", account.used)]
        counts += [(f"    left out: {each.reason}", each.part) for each in account.left_out]
        # A list of prices or of lanes has no quantity to add up.
        has_quantity = any(count.quantity for _, count in counts)
        rows += [[label, count.lines, count.quantity if has_quantity else None] for label, count in counts]
        cells += [account.cell, None, *(each.cell for each in account.left_out)]
    body = page.table("What was read from the lists", ["List", "Lines", "Quantity"], rows)
    page.link(body._replace(left=4, right=4), cells)
    page.text([f"{account.title}. {headers_text(account)}" for account in model.lists], SMALL)
