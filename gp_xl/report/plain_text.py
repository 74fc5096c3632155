"""A plan or a study as text for a terminal."""

from __future__ import annotations

import textwrap
from collections import Counter
from collections.abc import Sequence

from gp_xl.model.basics.words import amount, listing
from gp_xl.model.problem.scenario import Model
from gp_xl.model.results.findings import Clash
from gp_xl.model.results.held_back import held_back
from gp_xl.model.results.plan import Solution
from gp_xl.model.results.quantities import Quantities
from gp_xl.model.results.standing import gave_way, status_of
from gp_xl.model.results.study import Entry, Rows, Study
from gp_xl.report import advice, narrative
from gp_xl.report.actions.all import Actions
from gp_xl.report.actions.changes import changes_told
from gp_xl.report.actions.low_stock import low_told
from gp_xl.report.actions.orders import worst_orders
from gp_xl.report.verdict import verdict

_ROWS = 60
_COLUMNS = 10
#: How many changes, and how many late or short lines, a summary names.
_MOST_LINES = 3


def summary(solution: Solution) -> str:
    """The verdict, and the little more that fits on a screen."""
    lines = [f"{solution.model.name} ({solution.status}): {verdict(solution)}"]
    if solution.clash is not None:
        lines += _wrapped(_clash_lines(solution.model, solution.clash))
    if solution.quantities is not None:
        reasons = [advice.why_missed(solution, name)[0] for name in held_back(solution)]
        lines += _table(_goal_rows(solution), 12)
        actions = Actions(solution)
        lines += _wrapped([*_differently(actions), *_to_make(solution.model, solution.quantities)])
        lines += _wrapped(_to_buy_and_ship(actions))
        lines += _wrapped(worst_orders(solution, actions.figures, _MOST_LINES))
        lines += _wrapped([*low_told(actions.figures, actions.low_stock), *reasons[:5]])
        lines += _wrapped([*narrative.plant_remarks(solution, 4), *solution.notes])
    return "\n".join(lines)


def study_text(study: Study) -> str:
    """The headline, each table, and the notes."""
    lines = [f"{study.sheet}: {study.headline}"]
    for table in study.shown:
        lines += ["", f"  {table.title}", *_table(table)]
    if study.notes:
        lines += ["", *_wrapped(study.notes)]
    return "\n".join(lines)


def _clash_lines(model: Model, clash: Clash) -> list[str]:
    """The first of the inputs that clash, of the shortages and of the cures."""
    parties = clash.groups or clash.parties
    lines = [f"{party.cell}: {party.label}, {party.demand}" for party in parties[:12]]
    lines += [f"{shortage.told}." for shortage in clash.shortages[:6]]
    return lines + narrative.cures(model, clash)[:6] + [line for line, _ in narrative.ways_out(clash)]


def _goal_rows(solution: Solution) -> Rows:
    """Each goal against its target."""
    rows: list[list[Entry]] = []
    shares = set()
    for label, result in narrative.goal_lines(solution):
        if solution.goals[result.slot.name].is_share:
            shares.add(len(rows))
        target = None if gave_way(solution.model, result) else result.target
        rows.append([label, target, None if result.blank else result.actual, status_of(solution, result)])
    return Rows("", ["Goal", "Target", "Actual", "Status"], rows, share_rows=frozenset(shares))


def _differently(actions: Actions) -> list[str]:
    """With an Agreed plan: how much departs from it, and the earliest of that."""
    if not actions.figures.network.agreed:
        return []
    lines = [changes_told(actions.figures, actions.changes)]
    for row in actions.changes[:_MOST_LINES]:
        what = " in ".join(filter(None, (row.item, row.period)))
        lines.append(f"{what}: {row.instruction.lower()}, {amount(row.planned)} and not {amount(row.agreed)}.")
    return lines


def _to_buy_and_ship(actions: Actions) -> list[str]:
    """Over the whole horizon, the most first: what comes from each supplier, and what goes along each lane."""
    bought: Counter[str] = Counter()
    for row in actions.purchase_orders if actions.figures.plant.offers else ():
        if row.supplier:
            bought.update({f"{row.item} from {row.supplier}": row.amount})
    shipped: Counter[str] = Counter()
    for each in actions.shipments:
        shipped.update({f"{each.source} to {each.destination}": each.amount})
    return [
        f"{verb}: {listing([f'{name} = {amount(total)}' for name, total in totals.most_common()], 6)}."
        for verb, totals in (("Buy", bought), ("Ship", shipped))
        if totals
    ]


def _to_make(model: Model, quantities: Quantities) -> list[str]:
    """The finished products over the whole horizon; or a Solver sheet's variables."""
    totals = {name: sum(made) for name, made in quantities.made.items() if name in model.plant.sellable}
    amounts = [f"{name} = {amount(total)}" for name, total in totals.items() if total]
    verb = "Set" if model.formula_sheet else "Make"
    makes_any = any(product.is_made for product in model.plant.products.values())
    return [f"{verb}: {listing(amounts, 6) or 'nothing'}."] if makes_any else []


def _wrapped(lines: Sequence[str]) -> list[str]:
    """Indented, and broken to a terminal's width."""
    return [textwrap.fill(line, 110, initial_indent="  ", subsequent_indent="    ") for line in lines]


def _table(table: Rows, most: int = _ROWS) -> list[str]:
    """Aligned columns, and a line for what did not fit."""
    cells = [list(table.headers[:_COLUMNS])]
    for number, row in enumerate(table.rows[:most]):
        cells.append([_shown(entry, table.is_share(number, column)) for column, entry in enumerate(row[:_COLUMNS])])
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = []
    for label, *figures in cells:
        aligned = [label.ljust(widths[0]), *map(str.rjust, figures, widths[1:])]
        lines.append("  " + "  ".join(aligned).rstrip())
    beyond = {"rows": len(table.rows) - most, "columns": len(table.headers) - _COLUMNS}
    left_out = [f"{count} more {what}" for what, count in beyond.items() if count > 0]
    if left_out:
        lines.append(f"  ... and {listing(left_out)}")
    return lines


def _shown(entry: Entry, is_share: bool) -> str:
    """One cell of a table."""
    if isinstance(entry, float):
        return amount(entry, is_share)
    return "" if entry is None else str(entry)
