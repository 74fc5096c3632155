"""The Agreed plan: what is to be made or bought of each item that it lists, in each period that it names."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from gp_xl.cells.grid import as_text
from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.errors import Notes
from gp_xl.model.basics.series import Series
from gp_xl.model.basics.words import hint, listing, quote
from gp_xl.model.problem.orders import Agreed
from gp_xl.model.problem.plant import Plant
from gp_xl.reading.calendar.calendar import Calendar, Outside
from gp_xl.reading.calendar.settings import Mention
from gp_xl.reading.lists.amounts import ItemUnits
from gp_xl.reading.lists.choosing import KnownNames, choose, choose_figures, choose_names
from gp_xl.reading.lists.date_columns import choose_period
from gp_xl.reading.lists.grids import settle_grid
from gp_xl.reading.lists.layout import Layout
from gp_xl.reading.lists.placing import Placed, Placing
from gp_xl.reading.lists.quantity_columns import choose_any_quantity
from gp_xl.reading.lists.tally import Sums
from gp_xl.reading.lists.vocabulary import ACROSS, BUY, MAKE, NAME, PERIOD, PRODUCT, QUANTITY, UNIT
from gp_xl.reading.tables.fields import Fields


def settle_agreed(layout: Layout, known: KnownNames) -> None:
    """It is a list as the schedule sheet has it, whose other columns do not matter; or a grid, with periods across."""
    choose_names(layout, PRODUCT, known.items, (NAME,))
    choose_figures(layout, MAKE, BUY)
    if not layout.all(MAKE, BUY):
        choose_figures(layout, QUANTITY)
    choose(layout, UNIT)
    if not layout.figures and not layout.saying(PERIOD) and not layout.one(PERIOD):
        settle_grid(layout, known.periods)
    if not layout.all(ACROSS):
        choose_period(layout, known)
    if not layout.figures:
        choose_any_quantity(layout)


class AgreedLines:
    """The lines in their periods. Which of Make and Buy speaks for an item is known only once there is a plant."""

    def __init__(self, lists: Sequence[Placing], calendar: Calendar, units: ItemUnits, fields: Fields) -> None:
        self._lists = lists
        self._fields = fields
        self._periods: set[int] = set()
        for placing in lists:
            placing.add_to(Sums(), calendar, units)
            self._periods |= placing.periods_named(calendar)
            if placing.lines.lines and not placing.periods_named(calendar):
                message = (
                    "None of this Agreed plan is in the plan's periods, so it has no effect. Press Agree for a new one."
                )
                fields.notes.warn(placing.lines.layout.frame.title, message, prominent=True)

    def rows(self, plant: Plant) -> dict[str, Agreed]:
        """By item, in the list's order."""
        sums: Sums[tuple[str, str, int]] = Sums()
        spoken: dict[str, set[str]] = {}
        cells: dict[str, Cell] = {}
        for placing in self._lists:
            layout = placing.lines.layout
            for line in placing.lines.lines:
                cells.setdefault(line.item, line.cell._replace(column=layout.number(PRODUCT) or line.cell.column))
                spoken.setdefault(line.item, set()).update(_columns_for(plant, line.item, layout))
            for placed in placing.placed:
                self._add(sums, placed, plant, layout)
        return {
            name: Agreed(name, cells[name], **{each.lower(): self._series(sums, name, each, plant) for each in columns})
            for name, columns in spoken.items()
            if columns and self._periods
        }

    def _add(self, sums: Sums[tuple[str, str, int]], placed: Placed, plant: Plant, layout: Layout) -> None:
        """One figure. A blank one is 0, and its cell is where another would be typed."""
        line = placed.line
        columns = _columns_for(plant, line.item, layout)
        column = next(layout.meanings[each] for each in layout.figures if each.number == line.cell.column)
        if column not in (MAKE, BUY):
            column = columns[0]
        if placed.amount < 0:
            self._fields.notes.error(line.cell, "An agreed amount cannot be below zero. Type 0 or more.")
        elif column in columns:
            sums.add((line.item, column, placed.period), placed.amount, placed.addend)
        elif placed.amount:
            other, how = (BUY, "bought") if column == MAKE else (MAKE, "made")
            self._fields.notes.error(line.cell, f"{line.item} is {how}, so this figure belongs under {other}. Move it.")

    def _series(self, sums: Sums[tuple[str, str, int]], name: str, column: str, plant: Plant) -> Series:
        """In a period that the plan names, a missing figure is 0."""
        figures: list[tuple[float | None, Cell | None]] = []
        for period in plant.horizon:
            if (name, column, period) in sums:
                total, cell = sums.settle((name, column, period), self._fields.units)
                figures.append((self._fields.without_residue(total, cell, signed=False, whole=True), cell))
            else:
                figures.append((0.0 if period in self._periods else None, None))
        return Series(*zip(*figures, strict=True))


def _columns_for(plant: Plant, item: str, layout: Layout) -> list[str]:
    """Of Make and Buy, those that the item can have and the list speaks of. A plain Quantity is the first."""
    is_made = item in plant.products and plant.products[item].is_made
    is_bought = item in plant.materials or plant.items[item].is_supplied
    possible = [column for column, applies in ((MAKE, is_made), (BUY, is_bought)) if applies]
    if not layout.all(MAKE, BUY):
        return possible[:1]
    return [each for each in possible if layout.one(each)]


def frozen_periods(until: Mention | None, calendar: Calendar, agreed: Mapping[str, Agreed], notes: Notes) -> int:
    """How many periods the setting Frozen until takes in."""
    if until is None:
        return 0
    where = calendar.find(until.value)
    if where is None and until.label is not None and (span := calendar.span(until.label)) is not None:
        where = calendar.holding(span.end - 1)
    if where is None or where is Outside.ELSEWHERE:
        text = as_text(until.value)
        advice = f"Type one of {listing(calendar.names, 4, 'or')}." if calendar.is_named else "Clear it."
        notes.error(until.cell, f"{quote(text)} is not a period{hint(text, calendar.names, advice)}")
        return 0
    if not agreed:
        notes.warn(until.cell, "Nothing is frozen until there is an Agreed plan. Press Agree.", prominent=True)
    elif where is Outside.BEFORE:
        notes.warn(until.cell, f"This is before {calendar.names[0]}, so nothing is frozen.", prominent=True)
    if isinstance(where, Outside):
        return len(calendar) if where is Outside.AFTER else 0
    return where + 1
