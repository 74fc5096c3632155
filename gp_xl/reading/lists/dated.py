"""A list of so much of each item, for some period or for none: its open lines, and then their sums."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import NamedTuple

from gp_xl.cells.grid import ErrorValue, Value, as_text
from gp_xl.model.basics.address import Cell
from gp_xl.model.format.declarations import Column
from gp_xl.reading.calendar.dates import DateOrder
from gp_xl.reading.calendar.settings import Mention
from gp_xl.reading.lists.amounts import figure_in
from gp_xl.reading.lists.answers import OR_MATCH
from gp_xl.reading.lists.due_dates import column_labels, forecast_labels, header_mentions, hint_of, with_year
from gp_xl.reading.lists.layout import Layout
from gp_xl.reading.lists.name_finder import IGNORED, OTHER_ITEM, NameFinder
from gp_xl.reading.lists.outline import FOLDED
from gp_xl.reading.lists.profile import ListRow, Profile
from gp_xl.reading.lists.statuses import Statuses, ask_about_versions
from gp_xl.reading.lists.tally import Tally
from gp_xl.reading.lists.vocabulary import (
    ACROSS,
    BUY,
    DAY_OF_MONTH,
    DELIVERED,
    ELSE_PERIOD,
    MAKE,
    OPEN,
    ORDER,
    PAST_DUE,
    PERIOD,
    PRODUCT,
    QUANTITY,
    UNIT,
    YEAR,
)
from gp_xl.reading.tables.fields import Fields

_QUANTITY = Column(QUANTITY, signed=True)
_NO_QUANTITY, _DELIVERED = "no quantity", "delivered"


class OpenLine(NamedTuple):
    """A line that counts, by the plan's name for its item."""

    item: str
    #: The column that says when it is due, and what that says.
    when: tuple[int, Value]
    #: What is open, and the number in its cell, both in its unit.
    amount: float
    typed: float
    cell: Cell
    unit: str
    #: Whether that unit is only its column's.
    of_column: bool
    row: ListRow


class _Entry(NamedTuple):
    """A figure before it is known to count. In a grid, a row has many."""

    name: Value
    name_cell: tuple[int, int]
    when: tuple[int, Value]
    column: Profile


def _open_if_blank(layout: Layout, rows: list[ListRow]) -> float | None:
    """A list that writes its zeros means all by a blank. One that writes out what is wholly open means nothing."""
    still_open, quantity = layout.one(OPEN), layout.one(QUANTITY)
    if still_open is None or quantity is None or layout.one(DELIVERED) or not still_open.values:
        return 1.0
    if 0.0 in still_open.values:
        return 1.0
    filled = (row.cells for row in rows if still_open.number in row.cells)
    return 0.0 if any(cells[still_open.number] == cells.get(quantity.number) for cells in filled) else None


class OpenLines:
    """The lines that count, of the `items` that such a list may name. The rest are in the tally."""

    def __init__(
        self, layout: Layout, rows: list[ListRow], finder: NameFinder, items: Collection[str], fields: Fields
    ) -> None:
        self.layout, self.finder = layout, finder
        self.tally = Tally()
        self.lines: list[OpenLine] = []
        #: The plan's items that any line names, even one that does not count; and the first cell of each other name.
        self.named: set[str] = set()
        self.strangers: dict[Value, Cell] = {}
        self._items, self._fields = items, fields
        self._statuses = Statuses(layout)
        self._item = layout.number(PRODUCT)
        self._unit = layout.number(UNIT)
        self._year = layout.number(YEAR)
        self._open = layout.one(OPEN)
        self._delivered = layout.number(DELIVERED)
        #: The share of its quantity that a line has open if its Open is blank; None if the list does not tell.
        self._open_if_blank = _open_if_blank(layout, rows)
        self._dates = layout.all(PERIOD) + layout.all(ELSE_PERIOD)
        self._day = layout.number(DAY_OF_MONTH)
        self._across = layout.all(ACROSS, PAST_DUE)
        self._quantities = layout.all(QUANTITY, MAKE, BUY) or layout.all(OPEN)
        self._fiscal = any({"fiscal", "fy"} & set(each.header.words) for each in layout.all(YEAR, PERIOD))
        #: By column, the unit in the header of each that holds amounts.
        self._header_units = {
            each.number: each.column.unit if self._across else each.header.unit for each in layout.figures
        }
        for row in rows:
            for entry in self._entries(row):
                self._read(row, entry)
        ask_about_versions(layout, (line.row for line in self.lines), self._item)
        self._refuse_repeated_items()

    def _refuse_repeated_items(self) -> None:
        """SAP gives a row for each schedule line, and on each the quantity of the whole item."""
        layout, quantity = self.layout, self.layout.one(QUANTITY)
        item = next((each for each in layout.profiles if each.header.words[-1:] == ("item",) and each.is_numeric), None)
        if quantity is None or item is None or not quantity.typed.endswith("(Item)") or quantity in layout.answered:
            return
        rows: dict[tuple[Value, Value], int] = {}
        for line in self.lines:
            cells = line.row.cells
            first = rows.setdefault((cells.get(layout.number(ORDER)), cells.get(item.number)), line.cell.row)
            if first != line.cell.row:
                doubt = f"This is the same item of an order as in row {first}, so {quantity.quoted} would count twice."
                fix = f"Export the schedule line's own quantity. {OR_MATCH} which column is the Quantity."
                layout.questions.ask(line.cell, doubt, quantity.typed, "", layout.choices, fix)

    def _entries(self, row: ListRow) -> Iterator[_Entry]:
        """The figures of a row: one in a list, or one for each filled column of a grid."""
        cells = row.cells
        if not self._across:
            when = self._when(row)
            columns = self._quantities
            if self.layout.role == "agreed":
                columns = [column for column in columns if column.number in cells] or columns[:1]
            for column in columns:
                yield _Entry(cells.get(self._item), (row.number, self._item), when, column)
            return
        for column in (column for column in self._across if column.number in cells):
            if not self._item:
                yield _Entry(column.column.name, (column.cell.row, column.number), self._when(row), column)
                continue
            header = PAST_DUE if self.layout.meanings[column] == PAST_DUE else column.value
            if self._year in cells:
                header = with_year(header, cells[self._year], "", self._fiscal)
            yield _Entry(cells.get(self._item), (row.number, self._item), (column.number, header), column)

    def _when(self, row: ListRow) -> tuple[int, Value]:
        """The column that says when a row is due, and what it says, joined with any Year and Day."""
        for profile in self._dates:
            if (value := row.cells.get(profile.number)) is not None:
                if self._year in row.cells:
                    value = with_year(value, row.cells[self._year], hint_of(profile), self._fiscal)
                if self._day in row.cells:
                    value = f"{as_text(row.cells[self._day])} {as_text(value)}"
                return profile.number, value
        if FOLDED in row.cells:
            return self._item, row.cells[FOLDED]
        return self._dates[0].number if self._dates else 0, None

    def _read(self, row: ListRow, entry: _Entry) -> None:
        """Keep an entry as an open line, or count it as left out for some reason."""
        grid, tally = self.layout.frame.grid, self.tally
        cell = Cell(grid.name, row.number, entry.column.number)
        name = self.finder.find(entry.name)
        reason = self._statuses.reason(row)
        value = row.cells.get(cell.column)
        if name is not None and name in self._items:
            self.named.add(name)
        if not isinstance(value, float) and (reason or (name is None and self.layout.role in ("stock", "receipts"))):
            value = value if isinstance(value, str) and value[:1].isdigit() else None  # No matter if it is no number.
        figure = figure_in(value, cell, _QUANTITY, self._fields)
        quantity = figure.value if figure else 0.0
        amount, typed, cell = self._still_open(row, quantity, cell)
        if figure is None and amount:
            quantity = amount
        tally.count(quantity)
        if not reason and not amount and self.layout.role not in ("stock", "agreed"):
            reason = _DELIVERED if quantity else _NO_QUANTITY
        if not reason and (name is None or name not in self._items):
            reason = self._stranger(entry, amount)
        if reason or name is None:
            tally.leave(reason, quantity, cell)
            return
        self._statuses.insist(row)
        if self._open_if_blank is None and self._open is not None and self._open.number not in row.cells:
            message = f"{self._open.quoted} is blank, which may mean all or nothing. Type what is open of this line."
            self.layout.questions.notes.error(cell._replace(column=self._open.number), message)
        if amount != quantity:
            tally.leave(_DELIVERED, quantity - amount, cell, lines=0)
        unit = (figure.unit if figure else "") or as_text(row.cells.get(self._unit))
        of_column = not unit and self._item != 0
        unit = unit or self._header_units[entry.column.number]
        self.lines.append(OpenLine(name, entry.when, amount, typed, cell, unit, of_column, row))

    def _still_open(self, row: ListRow, quantity: float, cell: Cell) -> tuple[float, float, Cell]:
        """What is open of a line; and the number and the cell in which more or less of it would be typed."""
        if self._open is not None and self._open.number in row.cells:
            cell = cell._replace(column=self._open.number)
            figure = figure_in(row.cells[cell.column], cell, _QUANTITY, self._fields)
            amount = figure.value if figure else 0.0
            return (max(amount, 0.0) if quantity > 0 else amount), amount, cell
        if self._open_if_blank == 0:
            return 0.0, quantity, cell
        if self._delivered not in row.cells:
            return quantity, quantity, cell
        figure = figure_in(row.cells[self._delivered], cell._replace(column=self._delivered), _QUANTITY, self._fields)
        left = quantity - (figure.value if figure else 0.0)
        return (max(left, 0.0) if quantity >= 0 else min(left, 0.0)), quantity, cell

    def _stranger(self, entry: _Entry, amount: float) -> str:
        """Why a line is left out that names none of the items."""
        cell = self.layout.frame.grid.cell(*entry.name_cell)
        if entry.name is None:
            if amount:
                kind = self.layout.frame.kind
                message = f"This row of {kind.title} has a quantity but no {kind.name.lower()}. Type one, or clear it."
                self.layout.questions.notes.error(cell, message)
            return _NO_QUANTITY
        if self.finder.ignores(entry.name):
            return IGNORED
        if not isinstance(entry.name, ErrorValue):
            self.strangers.setdefault(entry.name, cell)
        return OTHER_ITEM

    @property
    def heads_periods(self) -> bool:
        """Whether it is a grid whose headers are whole names of periods."""
        return bool(self._item and self.layout.all(ACROSS) and not self._year)

    def mentions(self, usual: DateOrder | None) -> dict[tuple[int, Value], Mention]:
        """Each distinct due date of the lines; and first, in a grid, each header."""
        layout = self.layout
        found: dict[tuple[int, Value], Mention] = {}
        if self.heads_periods:
            headers = zip(layout.all(ACROSS), header_mentions(layout, usual), strict=True)
            found = {(profile.number, profile.value): mention for profile, mention in headers}
        cells: dict[int, dict[Value, Cell]] = {}
        for line in self.lines:
            column, value = line.when
            if line.when not in found and value not in cells.setdefault(column, {}):
                cells[column][value] = layout.frame.grid.cell(line.cell.row, column or line.cell.column)
        for column, firsts in cells.items():
            profile = next((each for each in layout.profiles if each.number == column), None)
            labels = column_labels(layout, profile, firsts, usual) if profile else {}
            if profile and layout.role == "forecast":
                labels = forecast_labels(profile, labels)
            found |= {(column, value): Mention(value, labels.get(value), cell) for value, cell in firsts.items()}
        return found
