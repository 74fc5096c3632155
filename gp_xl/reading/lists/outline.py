"""A list's rows as whole lines: without totals and headings, and with what is named only on a first line filled in."""

from __future__ import annotations

from collections.abc import Sequence

from gp_xl.cells.grid import ErrorValue, Value
from gp_xl.model.basics.words import key
from gp_xl.reading.calendar.labels import COUNT, label_of
from gp_xl.reading.lists.carrying import filled_in
from gp_xl.reading.lists.layout import Layout
from gp_xl.reading.lists.names import Names
from gp_xl.reading.lists.profile import ListRow, Profile
from gp_xl.reading.lists.row_figures import continued
from gp_xl.reading.lists.totals import Totals, figures_of, run_adding_up_to
from gp_xl.reading.lists.vocabulary import (
    CUSTOMER,
    DATED_ROLES,
    FROM,
    IGNORE,
    ORDER,
    PERIOD,
    PRODUCT,
    SITE,
    SUPPLIER,
)

#: The column in which a line has its period, where that stood above or below its item in the item's own column.
FOLDED = -1
#: For the lists whose figures add up to nothing: the columns in which a blank continues the row above.
_CARRIED = {"suppliers": (SUPPLIER, PRODUCT), "lanes": (FROM,)}


def lines_of(layout: Layout, names: Names) -> list[ListRow]:
    """The rows that are lines, each complete in itself. `names` are the plan's items."""
    if layout.role in _CARRIED:
        lines = continued(layout, _CARRIED[layout.role])
    else:
        rows = Totals(layout, names).other_rows()
        items = layout.one(PRODUCT)
        if layout.role in DATED_ROLES and items is not None:
            rows = _unfolded(rows, layout, items, names)
        lines = filled_in(rows, layout)
    _refuse_errors(lines, layout)
    return lines


def _unfolded(rows: list[ListRow], layout: Layout, profile: Profile, names: Names) -> list[ListRow]:
    """A compact pivot table has items, customers and periods all in one column, each above its parts."""
    figures = [each.number for each in layout.figures]
    strangers = {value for value in profile.values if names.find(value) is None}
    if not strangers or len(strangers) == len(profile.values) or layout.one(PERIOD):
        return rows
    periods = {value for value in strangers if (label := label_of(value)) and label.kind != COUNT}
    if periods and len(figures) == 1:
        return _with_periods_beside(rows, profile.number, periods)
    return _without_groups(rows, profile, strangers, figures)


def _without_groups(rows: list[ListRow], profile: Profile, strangers: set[Value], figures: list[int]) -> list[ListRow]:
    """Of a row and the parts under it that add up to it, keep whichever names the plan's items."""
    item = profile.number
    is_pivot = key(profile.typed) == "row labels"
    kept = []
    place = 0
    while place < len(rows):
        row = rows[place]
        is_stranger = row.cells.get(item) in strangers
        end = next(
            (n for n in range(place + 1, len(rows)) if (rows[n].cells.get(item) in strangers) == is_stranger), None
        )
        parts = run_adding_up_to(row, rows[place + 1 : end], figures) if any(figures_of(row, figures)) else 0
        # One row may equal the next by chance.
        if parts < (1 if is_pivot else 2):
            kept.append(row)
            parts = 0
        else:
            kept += rows[place + 1 : place + 1 + parts] if is_stranger else [row]
        place += 1 + parts
    return kept


def _with_periods_beside(rows: list[ListRow], item: int, periods: set[Value]) -> list[ListRow]:
    """Whichever of an item and a period comes first is a heading over the other."""
    periods_head = rows[0].cells.get(item) in periods
    heading: Value = None
    lines = []
    for row in rows:
        label = row.cells.get(item)
        if (label in periods) == periods_head:
            heading = label
        else:
            beside = {FOLDED: heading} if periods_head else {item: heading, FOLDED: label}
            lines.append(ListRow(row.number, row.cells | beside))
    return lines


def _refuse_errors(lines: Sequence[ListRow], layout: Layout) -> None:
    """A cell that shows an error stops the solve, if the plan rests on its column."""
    idle = (IGNORE, ORDER, CUSTOMER, SITE, *layout.not_applied)
    used = {profile.number for profile, meaning in layout.meanings.items() if meaning not in idle}
    for row in lines:
        for column, value in row.cells.items():
            if isinstance(value, ErrorValue) and column in used:
                message = f"This cell shows {value}. Mend its formula, or type a value."
                layout.questions.notes.error(layout.frame.grid.cell(row.number, column), message)
