"""Put a schedule into an Agreed plan that is there already, in the layout that its owner gave it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, count

from gp_xl.cells.entries import Entries, Entry
from gp_xl.jobs.editing.room import has_spare_columns, last_row, spare_rows
from gp_xl.jobs.editing.sheet import PlanSheet, takes_lines
from gp_xl.jobs.editing.shown import Schedule
from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.errors import InputError
from gp_xl.model.basics.words import plural, rounded
from gp_xl.model.flows.keys import FlowKind, Key
from gp_xl.reading.lists.placing import Placing
from gp_xl.reading.lists.profile import Profile
from gp_xl.reading.lists.vocabulary import ACROSS, BUY, MAKE, PERIOD, PRODUCT, QUANTITY

_MEANINGS = {FlowKind.MAKE: MAKE, FlowKind.BUY: BUY}


@dataclass
class Refill:
    entries: Entries = field(default_factory=Entries)
    #: What the table has a column for.
    agreed: Schedule = field(default_factory=dict)
    #: How many rows it lacks room for; and whether it holds anything but the schedule, such as notes.
    lacking: int = 0
    holds_more: bool = False


def refill(plan: PlanSheet, placing: Placing, schedule: Schedule) -> Refill:
    """Raises InputError if the layout is none that can be added to."""
    layout = placing.lines.layout
    if takes_lines(layout):
        return _List(plan, placing, schedule).refill()
    if placing.lines.heads_periods:
        return _Grid(plan, placing, schedule).refill()
    message = "Agree fills in a list of Item, Period, Make and Buy, or a grid with the periods across."
    raise InputError(f"{message} Lay this out as one of those, or remove it.", layout.frame.title)


class _Table:
    """What a list and a grid have alike."""

    def __init__(self, plan: PlanSheet, placing: Placing, schedule: Schedule) -> None:
        self._plan = plan
        self._placing = placing
        self._layout = layout = placing.lines.layout
        self._frame = layout.frame
        self._last = last_row(layout.frame)
        self._columns = self._columns_for(schedule)
        self._result = Refill(agreed={key: schedule[key] for key in self._columns})

    def _columns_for(self, schedule: Schedule) -> dict[Key, Profile]:
        """A list with no Buy column speaks of no purchase. A plain Quantity is what is made, if any can be."""
        layout = self._layout
        if layout.all(MAKE, BUY):
            return {key: column for key in schedule if (column := layout.one(_MEANINGS[FlowKind(key.kind)]))}
        firsts = {key.name: key for key in reversed(schedule)}
        return dict.fromkeys(reversed(firsts.values()), layout.all(QUANTITY, ACROSS)[0])

    def _put(self, row: int, column: int, value: Entry) -> None:
        """A row under the table's last takes that one's look."""
        cell = self._frame.grid.cell(row, column)
        self._result.entries.values[cell] = value
        if row > self._last > self._frame.box.top:
            self._result.entries.like[cell] = cell._replace(row=self._last)

    def _finished(self) -> Refill:
        """With only the cells that change."""
        result, grid = self._result, self._frame.grid
        bottom = max((cell.row for cell in result.entries.values), default=0)
        result.lacking = max(0, bottom - self._last - max(spare_rows(self._frame), 0))
        result.entries.values = {
            cell: value
            for cell, value in result.entries.values.items()
            if value != grid.at(cell.row, cell.column) or cell in result.entries.like
        }
        return result


class _List(_Table):
    def refill(self) -> Refill:
        """A row with anything of the user's on it stays where it is. All others are written afresh."""
        own = {each.number for each in (*self._layout.all(PRODUCT, PERIOD), *self._layout.figures)}
        free = self._plain_rows(own)
        self._result.holds_more = len(free) < len(self._layout.rows)
        for row in free:
            for column in own:
                self._put(row, column, None)
        kept = self._update_others(set(free))
        empty = set(range(self._frame.box.top + 1, self._last)) - {row.number for row in self._layout.rows}
        empty -= {row for row, _ in self._frame.grid.formulas}
        self._write_lines(kept, chain(sorted({*free, *empty}), count(self._last + 1)), own)
        return self._finished()

    def _plain_rows(self, own: set[int]) -> list[int]:
        """Those that hold a line for one of the plan's items, and no more."""
        lines = {line.row.number for line in self._placing.lines.lines}
        return [row.number for row in self._layout.rows if row.number in lines and row.cells.keys() <= own]

    def _update_others(self, free: set[int]) -> set[tuple[str, int]]:
        """Returns the items and periods that have such a row. Of several for one, the first gets the amount."""
        first_rows: dict[tuple[str, int], int] = {}
        for placed in (each for each in self._placing.placed if each.line.row.number not in free):
            item, row = placed.line.item, placed.line.row.number
            is_first = first_rows.setdefault((item, placed.period), row) == row
            for key in (key for kind in _MEANINGS if (key := Key(kind, item)) in self._columns):
                amount = self._result.agreed[key][placed.period] / placed.addend.scale if is_first else 0.0
                self._put(row, self._columns[key].number, rounded(amount))
        return set(first_rows)

    def _write_lines(self, kept: set[tuple[str, int]], rows: Iterator[int], own: set[int]) -> None:
        """Period by period, as the schedule has them."""
        layout, plan = self._layout, self._plan
        keys: dict[str, list[Key]] = {}
        for key in self._columns:
            keys.setdefault(key.name, []).append(key)
        for period in plan.model.plant.horizon:
            when = plan.when(period, layout.one(PERIOD))
            for item in (item for item in keys if (item, period) not in kept):
                values: dict[int, Entry] = dict.fromkeys(own)
                values |= {layout.number(PRODUCT): item, layout.number(PERIOD): when}
                for key in keys[item]:
                    scale = plan.scale_under(layout, self._columns[key], item)
                    values[self._columns[key].number] = rounded(self._result.agreed[key][period] / scale)
                row = next(rows)
                for column, value in values.items():
                    self._put(row, column, value)


class _Grid(_Table):
    def refill(self) -> Refill:
        """Its past columns stay. New periods go to its right, and new items under it."""
        self._result.holds_more = True
        columns = self._period_columns()
        lines = {line.item: line for line in reversed(self._placing.lines.lines)}
        item = self._layout.number(PRODUCT)
        rows = {self._placing.lines.finder.find(row.cells.get(item)): row.number for row in self._layout.rows}
        new_rows = count(self._last + 1)
        for placed in self._placing.placed:
            self._put(placed.line.cell.row, placed.line.cell.column, 0.0)
        for key, amounts in self._result.agreed.items():
            line = lines.get(key.name)
            row = line.row.number if line else rows.get(key.name) or next(new_rows)
            scale = self._plan.scale(self._layout, line) if line else 1.0
            if row > self._last:
                self._put(row, item, key.name)
            for period, amount in enumerate(amounts):
                self._put(row, columns[period], rounded(amount / scale))
        return self._finished()

    def _period_columns(self) -> dict[int, int]:
        """Each period's column, which is added if there is none."""
        frame, calendar = self._frame, self._plan.calendar
        columns = self._plan.period_columns(self._placing)
        missing = [period for period in range(len(calendar)) if period not in columns]
        if missing and not has_spare_columns(frame, len(missing)):
            more = plural(len(missing), "more column")
            raise InputError(f"The Agreed plan needs room for {more}. Clear what is to its right.", frame.title)
        has_names = any(isinstance(header.value, str) for header in self._placing.headers())
        for column, period in enumerate(missing, frame.box.right + 1):
            columns[period] = column
            cell = Cell(frame.grid.name, frame.box.top, column)
            self._result.entries.values[cell] = calendar.names[period] if has_names else self._plan.when(period)
            self._result.entries.like[cell] = cell._replace(column=frame.box.right)
        return columns
