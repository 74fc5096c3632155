"""Change what is open of a line of orders or receipts, and add lines, in whatever columns the list has."""

from __future__ import annotations

import math

from gp_xl.cells.entries import Entry
from gp_xl.jobs.editing.sheet import takes_lines
from gp_xl.jobs.rolling.draft import Draft
from gp_xl.model.basics.words import rounded
from gp_xl.model.format.declarations import TableKind
from gp_xl.reading.lists.dated import OpenLine, OpenLines
from gp_xl.reading.lists.layout import Layout
from gp_xl.reading.lists.vocabulary import CUSTOMER, DELIVERED, OPEN, ORDER, PERIOD, PRODUCT, QUANTITY, SITE


def settle(draft: Draft, layout: Layout, line: OpenLine, got: float, left: float, what: str) -> None:
    """A line gets so much and is left with so much open, both in its own unit. The rest of it is struck off."""
    if math.isclose(left, line.amount, rel_tol=1e-12):
        return
    cells = line.row.cells
    quantity, delivered = cells.get(layout.number(QUANTITY)), cells.get(layout.number(DELIVERED), 0.0)
    has_delivered = layout.one(DELIVERED) is not None
    lost = rounded(line.amount - got - left, 100 * abs(line.amount))
    if line.cell.column != layout.number(OPEN):
        _put(draft, layout, line, line.cell.column, line.typed - lost if has_delivered else left, what)
        if has_delivered:
            _put(draft, layout, line, layout.number(DELIVERED), line.typed - line.amount + got, f"{what}, delivered")
        return
    is_difference = False
    if has_delivered and isinstance(delivered, float):
        _put(draft, layout, line, layout.number(DELIVERED), delivered + got, f"{what}, delivered")
        is_difference = isinstance(quantity, float) and math.isclose(quantity - delivered, line.amount)
    # An Open that is a formula of the other two follows by itself.
    if draft.formula(line.cell) is None or lost or not is_difference:
        _put(draft, layout, line, line.cell.column, left, f"{what}, open")


def _put(draft: Draft, layout: Layout, line: OpenLine, column: int, number: float, what: str) -> None:
    """A second quantity that only repeats this one changes with it, or the next solve would ask which counts."""
    changed = next(each for each in layout.profiles if each.number == column)
    repeats = [each for each in layout.dormant if each.number in line.row.cells and any(each.values)]
    for each in (changed, *(each for each in repeats if each.equals(changed))):
        draft.put_number(line.cell._replace(column=each.number), rounded(number, abs(line.typed)), what)


def keep_meaning_of_blanks(draft: Draft, lines: OpenLines) -> None:
    """Once an Open column has a 0, its blanks mean all. So those that meant nothing get a 0 too."""
    layout = lines.layout
    still_open = layout.one(OPEN)
    if still_open is None or layout.one(DELIVERED) or 0.0 in still_open.values:
        return
    if any(still_open.number not in line.row.cells for line in lines.lines):
        return
    if any(draft.now(line.cell) == 0 for line in lines.lines):
        for row in layout.rows:
            if still_open.number not in row.cells and layout.number(QUANTITY) in row.cells:
                draft.put(layout.frame.grid.cell(row.number, still_open.number), 0.0, "A line with nothing open")


def name_site(draft: Draft, layout: Layout, line: OpenLine, site: str) -> None:
    """A line that leaves its site to be understood must name it, once other lines for the item name theirs."""
    if site and not draft.plan.site_of(layout, line):
        column = layout.number(SITE) or draft.column(layout.frame, SITE)
        draft.put(line.cell._replace(column=column), site, f"{line.item}, site")


def add_line(
    draft: Draft, kinds: tuple[TableKind, ...], item: str, period: int, amount: float, site: str, what: str
) -> None:
    """To the first of these kinds of list that can take it, or that the plan does not have yet."""
    plan = draft.plan
    layouts = {each.lines.layout.frame.kind: each.lines.layout for each in reversed(plan.dated)}
    fitting = (kind for kind in kinds if kind not in plan.frames or (kind in layouts and takes_lines(layouts[kind])))
    kind = next(fitting, kinds[0])
    label = f"Planned {plan.calendar.names[0]}"
    if kind not in layouts or not takes_lines(layouts[kind]):
        values = {ORDER: label, kind.name: item, SITE: site or None, PERIOD: plan.when(period), QUANTITY: amount}
        draft.add(kind, values, what)
        return
    layout = layouts[kind]
    # With no order of its own, a line would take its customer and its status from the one above.
    cells: dict[int, Entry] = {each.number: label for each in layout.all(ORDER) or layout.all(CUSTOMER)}
    cells |= {layout.number(PRODUCT): item, layout.number(PERIOD): plan.when(period, layout.one(PERIOD))}
    cells |= {each.number: rounded(amount / plan.scale_under(layout, each, item)) for each in layout.figures}
    if site:
        cells[layout.number(SITE) or draft.column(layout.frame, SITE)] = site
    draft.append(layout.frame, cells, what)
