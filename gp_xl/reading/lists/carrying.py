"""Carry down what a list names only in a heading, or on the first line of an order or a product."""

from __future__ import annotations

from collections.abc import Sequence

from gp_xl.cells.grid import Value
from gp_xl.reading.lists.layout import Layout
from gp_xl.reading.lists.profile import ListRow, is_figure
from gp_xl.reading.lists.vocabulary import (
    ACTIVE,
    CANCELLED,
    CUSTOMER,
    ELSE_PERIOD,
    MAX_STOCK,
    MIN_STOCK,
    NAME,
    ORDER,
    PER,
    PER_UNIT,
    PERIOD,
    PRODUCT,
    SETUP,
    SITE,
    STATUS,
    VERSION,
    YEAR,
)


def filled_in(rows: list[ListRow], layout: Layout) -> list[ListRow]:
    """The rows that are lines, each with what a heading or a first line says for it."""
    figures = {profile.number for profile in (*layout.figures, *layout.all(SETUP, MIN_STOCK, MAX_STOCK))}
    item = layout.number(PRODUCT)
    subject = layout.subject_number
    carry = _Carry(rows, layout)
    lines = []
    for row in rows:
        cells = row.cells
        if item in cells:
            has_figure = not figures.isdisjoint(cells)
        else:
            has_figure = any(is_figure(cells.get(column)) for column in figures)
        if has_figure and cells.keys() <= figures:
            lines.append(row)  # Figures by themselves may be a total that is out of date, so they take over nothing.
        elif has_figure or (subject in cells and (item in cells or layout.is_structure)):
            lines.append(carry.into(row))
        else:
            carry.heading(row)
    return lines


def _together(rows: Sequence[ListRow], one: int, other: int) -> bool:
    """Whether two columns are filled on just the same rows."""
    return all((one in row.cells) == (other in row.cells) for row in rows)


def _lead(rows: Sequence[ListRow], layout: Layout, carried: Sequence[int]) -> int:
    """The order's number, even under a header that is not known; or else the first of the columns that are carried."""
    first, statuses = layout.profiles[0], layout.all(STATUS)
    if not layout.one(ORDER) and first not in layout.meanings and len(first.values) > 1 and statuses:
        return first.number if _together(rows, first.number, statuses[0].number) else min(carried, default=0)
    return layout.number(ORDER) or min(carried, default=0)


class _Carry:
    """What the lines below take over from a heading, or from the first line of their order or their product."""

    def __init__(self, rows: list[ListRow], layout: Layout) -> None:
        is_structure = layout.is_structure
        item = layout.one(PRODUCT)
        meanings = (PRODUCT,) if is_structure else (PRODUCT, PERIOD, ELSE_PERIOD, YEAR, ORDER, CUSTOMER, SITE)
        self._columns = [
            profile.number
            for profile in layout.all(*meanings)
            if is_structure or not (profile is item and profile.header.of_a_line)
        ]
        #: The column that is filled on first lines only, if there are such.
        self._lead = layout.number(PRODUCT) if is_structure else _lead(rows, layout, self._columns)
        # A blank status may mean open. It is carried only if it stands on every first line and on no other.
        marks = [
            each.number for each in layout.all(STATUS, ACTIVE, CANCELLED) if _together(rows, each.number, self._lead)
        ]
        self._with_lead = marks + [
            profile.number
            for profile in layout.all(VERSION, PER, PER_UNIT)
            if all(self._lead in row.cells for row in rows if profile.number in row.cells)
        ]
        self._item = layout.number(PRODUCT)
        #: The columns that describe a line's item. In a bill or a routing they describe something else.
        self._descriptions = [
            each.number
            for each in layout.profiles
            if not is_structure and each.says == NAME and "description" in each.header.words
        ]
        #: The cells of the last row that named an item.
        self._named: dict[int, Value] = {}
        self._above: dict[int, Value] = {}
        self._headed: dict[int, Value] = {}

    def heading(self, row: ListRow) -> None:
        """Take note of a row that is no line, but may name something for the lines below."""
        if self._item in row.cells:
            self._named = row.cells
        if any(column in row.cells for column in self._columns):
            self._headed |= {column: row.cells[column] for column in self._columns if column in row.cells}
            self._above = self._above | row.cells if self._lead not in row.cells else row.cells

    def into(self, row: ListRow) -> ListRow:
        """A line, with its blanks filled from above wherever they stand for the same again."""
        cells = row.cells
        continues = self._lead not in cells
        taken = {column: self._above.get(column) for column in self._with_lead} if continues else {}
        leftmost = True
        for column in self._columns:
            if column in cells:
                leftmost = False
                self._headed.pop(column, None)
            elif column in self._headed or continues or leftmost:
                taken[column] = self._headed.get(column, self._above.get(column))
        if self._item in cells:
            self._named = cells
        is_other_item = self._item in taken and self._describes_another(cells)
        if taken:
            cells = {column: value for column, value in taken.items() if value is not None} | cells
        self._above = cells
        if is_other_item:
            cells = {column: value for column, value in cells.items() if column != self._item}
        return ListRow(row.number, cells) if taken else row

    def _describes_another(self, cells: dict[int, Value]) -> bool:
        """Whether a line with no item, such as one for freight, has another description than the item above."""
        both = (column for column in self._descriptions if column in cells and column in self._named)
        return any(cells[column] != self._named[column] for column in both)
