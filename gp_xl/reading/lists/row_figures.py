"""For lists whose lines are rows of their own, as Suppliers and Lanes are: their columns, lines and figures."""

from __future__ import annotations

import re
from collections.abc import Sequence

from gp_xl.cells.grid import ErrorValue, Value, as_text
from gp_xl.model.basics.series import Series
from gp_xl.model.basics.words import key
from gp_xl.reading.lists.amounts import top_and_per
from gp_xl.reading.lists.answers import OR_MATCH
from gp_xl.reading.lists.choosing import choose_figures
from gp_xl.reading.lists.layout import Layout
from gp_xl.reading.lists.mark_columns import settle_labels, settle_marks
from gp_xl.reading.lists.profile import ListRow, Profile
from gp_xl.reading.lists.quantity_columns import ask_about_the_rest
from gp_xl.reading.lists.vocabulary import ACROSS, COST, IGNORE, count_of
from gp_xl.reading.tables.fields import Fields
from gp_xl.reading.tables.summaries import SUMMARY
from gp_xl.reading.tables.unit_words import currency

#: Words in a header that is not known, by which its figures might matter all the same.
_OF_TERMS = re.compile(r"quantity|min|max|lead|transit|break|tier|avail|capacity|limit|batch|multiple|fixed")


def settle_figures(layout: Layout) -> None:
    """Each declared number has the column that is headed so. One that holds words then says so, cell by cell."""
    for column in layout.frame.kind.numbers.values():
        choose_figures(layout, column.header)
        if not layout.one(column.header):
            layout.give_first(layout.saying(column.header), column.header)
    _refuse_other_units(layout)
    settle_marks(layout)
    settle_labels(layout)
    ask_about_the_rest(layout, _OF_TERMS)


def suppose(layout: Layout, meaning: str, candidates: Sequence[Profile]) -> None:
    """For a column that the list needs and no header names: ask about the first that could be it."""
    if layout.one(meaning) is None and candidates:
        layout.ask(candidates[0], f"No header says {meaning}. Is that {candidates[0].quoted}?", meaning)


def _refuse_other_units(layout: Layout) -> None:
    """A least order in money is no amount, and a price for a hundred is not that of one."""
    for column in layout.frame.kind.numbers.values():
        profile = layout.one(column.header)
        if profile is None or not any(profile.values):
            continue
        per = top_and_per(profile.header.unit)[1]
        if column.counts == "amount" and currency(profile.typed):
            fix = f"Divide it by the price. {OR_MATCH} that it is to be ignored."
            layout.ask(profile, f"{profile.quoted} is a sum of money, but {column.header} counts units.", IGNORE, fix)
        elif column.counts == "rate" and (re.match(r"(?!1\b)\d", per) or (count_of(per) or 1) != 1):
            message = f"{profile.quoted} is for {per}, but {column.header} is for one unit."
            layout.questions.notes.error(profile.cell, f"{message} Divide it, and change its header.")


def continued(layout: Layout, carried: Sequence[str]) -> list[ListRow]:
    """The rows that have a figure. Leading blanks among the `carried` columns continue the row above."""
    figures = {each.number for each in layout.all(ACROSS, *(c.header for c in layout.frame.kind.numbers.values()))}
    columns = [profile.number for profile in layout.all(*carried)]
    above: dict[int, Value] = {}
    lines = []
    for row in layout.rows:
        names = [as_text(row.cells[column]) for column in columns if column in row.cells]
        if names and all(SUMMARY.fullmatch(key(name)) for name in names):
            continue
        is_heading = figures.isdisjoint(row.cells) and len(row.cells) < 2
        cells = {column: value for column, value in above.items() if not names or column == columns[0]} | row.cells
        above = {column: cells[column] for column in columns if column in cells}
        if not is_heading:
            lines.append(ListRow(row.number, cells))
    return lines


def figure_of(layout: Layout, row: ListRow, profile: Profile, fields: Fields, periods: int) -> Series:
    """A line's number under one header, with its cell even if it is blank. A grid's is a Cost."""
    meaning = layout.meanings[profile]
    rules = layout.frame.kind.by_header[COST if meaning == ACROSS else meaning]
    cell = profile.cell._replace(row=row.number)
    value = row.cells.get(profile.number)
    if isinstance(value, ErrorValue):
        return Series.constant(None, cell, periods)
    unit = "" if meaning == ACROSS else profile.header.unit or layout.options[profile]
    number = fields.number(value, cell, rules, unit)
    return Series.constant(number.value if number else None, cell, periods)


def figures_of(layout: Layout, row: ListRow, fields: Fields, periods: int) -> dict[str, Series]:
    """All a line's declared numbers, by header."""
    profiles = layout.all(*(column.header for column in layout.frame.kind.numbers.values()))
    return {layout.meanings[each]: figure_of(layout, row, each, fields, periods) for each in profiles}
