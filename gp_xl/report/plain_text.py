"""A plan or a study as text for a terminal."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence

from gp_xl.model.plan import Solution
from gp_xl.model.study import Entry, Rows, Study
from gp_xl.model.words import amount, listing
from gp_xl.report import advice, narrative

_ROWS, _COLUMNS = 60, 10


def _wrapped(lines: Sequence[str]) -> list[str]:
    return [textwrap.fill(line, 110, initial_indent="  ", subsequent_indent="    ") for line in lines]


def _table(table: Rows, most: int = _ROWS) -> list[str]:
    cells = [list(table.headers[:_COLUMNS])]
    for r, row in enumerate(table.rows[:most]):
        cells.append(
            [
                amount(v, table.is_share(r, c)) if isinstance(v, float) else "" if v is None else str(v)
                for c, v in enumerate(row[:_COLUMNS])
            ]
        )
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = [
        "  " + "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip() for row in cells
    ]
    left_out = [
        f"{n} more {what}"
        for n, what in ((len(table.rows) - most, "rows"), (len(table.headers) - _COLUMNS, "columns"))
        if n > 0
    ]
    return lines + [f"  ... and {listing(left_out)}"] * bool(left_out)


def summary(solution: Solution) -> str:
    model = solution.model
    lines = [f"{model.name} ({solution.status}): {narrative.verdict(solution)}"]
    if solution.clash is not None:
        lines += _wrapped(
            [
                f"{party.cell}: {party.label}, {party.demand}"
                for party in (solution.clash.groups or solution.clash.parties)[:12]
            ]
        )
        lines += _wrapped([f"{shortage.told}." for shortage in solution.clash.shortages[:6]])
        lines += _wrapped(narrative.cures(solution.clash)[:6])
    if solution.quantities is not None:
        goals = list(solution.goals.values())
        results = narrative.goal_lines(solution)
        rows: list[list[Entry]] = [
            [label, each.target, None if each.blank else each.actual, each.status] for label, each in results
        ]
        shares = frozenset(row for row, (_, each) in enumerate(results) if solution.goals[each.slot.name].is_share)
        lines += _table(Rows("", ["Goal", "Target", "Actual", "Status"], rows, share_rows=shares), 12)
        totals = {name: sum(made) for name, made in solution.quantities.made.items() if name in model.plant.sellable}
        made = [f"{name} = {amount(total)}" for name, total in totals.items() if total]
        lines += _wrapped([f"{'Set' if model.formula_sheet else 'Make'}: {listing(made, 6) or 'nothing'}."])
        lines += _wrapped([advice.why_missed(solution, goal.name)[0] for goal in goals if goal.missed][:5])
        lines += _wrapped([*narrative.plant_remarks(solution, 4), *solution.notes])
    return "\n".join(lines)


def study_text(study: Study) -> str:
    lines = [f"{study.sheet}: {study.headline}"]
    for table in study.shown:
        lines += ["", f"  {table.title}", *_table(table)]
    return "\n".join([*lines, *[""] * bool(study.notes), *_wrapped(study.notes)])
