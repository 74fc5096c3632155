"""Make the second period the first. A new Start does that for most plans; a few need their columns moved."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gp_xl.cells.entries import Entry
from gp_xl.cells.grid import Value
from gp_xl.cells.table import Frame
from gp_xl.jobs.editing.room import last_row
from gp_xl.jobs.editing.sheet import PlanSheet
from gp_xl.jobs.rolling.draft import Draft, Line
from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.errors import InputError
from gp_xl.model.format.columns import PERIODS, PRODUCTS, SETTINGS
from gp_xl.reading.calendar.settings import Setting, typed_settings
from gp_xl.reading.tables.vocabulary import SETTING_NAMES, word


class Way(NamedTuple):
    """One way to move on a period."""

    #: Whether the plan ends in the same period as before, and so is one shorter.
    ends_as_before: bool
    #: Whether the Horizon, and the Period length, are typed so that nothing about them is left to the lists.
    types_horizon: bool = False
    types_length: bool = False
    #: Whether the figures move one column to the left: for periods that are laid out from Start, whatever it is.
    shifts: bool = False


def settings_of(plan: PlanSheet) -> dict[str, Setting]:
    return typed_settings(plan.reading.tables.get(SETTINGS))


def ways(plan: PlanSheet) -> Iterator[Way]:
    """The least change first. A Horizon that is typed is kept if the tables reach that far."""
    has_horizon = "Horizon" in settings_of(plan)
    yield Way(ends_as_before=not has_horizon)
    yield Way(True, types_horizon=True)
    yield Way(True, types_horizon=True, types_length=True)
    yield Way(True, types_horizon=has_horizon, shifts=True)


def move_on(draft: Draft, way: Way) -> None:
    """Call this last, since figures that are changed for the second period may move too."""
    plan = draft.plan
    calendar, settings = plan.calendar, settings_of(plan)
    if not way.shifts or "Start" in settings:
        _set(draft, "Start", plan.when(1))
    if way.types_horizon:
        _set(draft, "Horizon", float(len(calendar) - 1))
        draft.notes.append(f"The plan still ends with {calendar.names[-1]}. For more, add periods and raise Horizon.")
    if way.types_length and calendar.length and "Period length" not in settings:
        _set(draft, "Period length", calendar.length)
    if way.shifts:
        _shift_tables(draft)


def _set(draft: Draft, name: str, value: Entry) -> None:
    """In its row of Settings, even one that is blank; or in a new row."""
    table = draft.plan.reading.tables.get(SETTINGS)
    if table is None:
        draft.add(SETTINGS, {"Setting": name, "Value": value}, name)
        return
    rows = [row for row in table.rows if SETTING_NAMES.get(word(table.text(row, "Setting"))) == name]
    if rows:
        row = max(rows, key=lambda row: table.value(row, "Value") is not None)
        draft.put(table.cell(row, "Value"), value, name)
    else:
        draft.append(table.frame, {table.columns["Setting"].number: name, table.columns["Value"].number: value}, name)


def _shift_tables(draft: Draft) -> None:
    """Periods, and each grid that is headed by the same periods. What names the first period goes with it."""
    plan = draft.plan
    if (table := plan.reading.tables.get(PERIODS)) is not None:
        columns = [period.column for period in plan.calendar.periods if period.column is not None]
        once = [row for row in table.rows if PRODUCTS.headers.get(word(table.text(row, "Field"))) == "Arriving"]
        _shift(draft, table.frame, columns, once)
    for placing in plan.dated:
        columns = list(plan.period_columns(placing).values()) if placing.lines.heads_periods else []
        frame = placing.lines.layout.frame
        if columns and (_follows_start(frame, columns) or placing.headers()[0].label is None or table is None):
            _shift(draft, frame, columns, [])
        elif not columns and not placing.is_firm:
            for line in (
                each.line for each in placing.placed if each.period == 0 and isinstance(each.line.when[1], str)
            ):
                for place in frame.grid.filled(frame.box._replace(top=line.cell.row, bottom=line.cell.row)):
                    draft.put(frame.grid.cell(*place), None, f"{line.item} in {plan.calendar.names[0]}, which is over")
    frozen = settings_of(plan).get("Frozen until")
    if frozen is not None and isinstance(frozen.value, str) and plan.model.plant.frozen == 1:
        draft.put(frozen.cell, None, "Frozen until")


def _follows_start(frame: Frame, columns: Sequence[int]) -> bool:
    """Whether its headers are formulas, which move on by themselves."""
    return (frame.box.top, columns[0]) in frame.grid.formulas


def _shift(draft: Draft, frame: Frame, columns: Sequence[int], once: Sequence[int]) -> None:
    """Under headers that move on by themselves, the last column keeps its figures, but for the rows in `once`."""
    follows = _follows_start(frame, columns)
    for row in range(frame.box.top + follows, last_row(frame) + 1):
        cells = [frame.grid.cell(row, column) for column in columns]
        values = [_typable(draft.now(cell), cell) for cell in cells]
        last = values[-1] if follows and row not in once else None
        for cell, value in zip(cells, [*values[1:], last], strict=True):
            draft.put(cell, value, f"{frame.kind.title}, moved one period to the left")
    if frame.title in draft.growth:
        moved: dict[int | str, int] = dict(zip(columns[1:], columns, strict=False))
        lines = draft.growth[frame.title].lines
        lines[:] = [Line({moved.get(c, c): value for c, value in line.values.items()}, line.what) for line in lines]


def _typable(value: Value, cell: Cell) -> Entry:
    if value is None or isinstance(value, str | float | dt.datetime):
        return value
    raise InputError("This cell must move one period to the left, but holds no figure. Clear it.", cell)
