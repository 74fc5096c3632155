"""A routing's lines: what one unit of a product takes at a facility, what that costs, and its setup time there."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence

from gp_xl.cells.grid import as_text
from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.series import BLANK, Series
from gp_xl.model.basics.words import quote
from gp_xl.model.format.declarations import Column
from gp_xl.reading.lists.alternatives import RoutingLine
from gp_xl.reading.lists.amounts import ItemUnits, figure_in, top_and_per
from gp_xl.reading.lists.layout import Layout
from gp_xl.reading.lists.name_finder import IGNORED, NameFinder
from gp_xl.reading.lists.needs import Need, counting, for_each_factor, is_whole, needs_of, of_our_products, per_of
from gp_xl.reading.lists.profile import ListRow
from gp_xl.reading.lists.tally import Addend, Sums, Tally
from gp_xl.reading.lists.vocabulary import (
    ACROSS,
    COST,
    FACILITY,
    RATE,
    SETUP,
    SETUP_UNIT,
    STEP,
    TIME,
    count_of,
    is_time,
)
from gp_xl.reading.tables.fields import Fields
from gp_xl.reading.tables.unit_words import wording
from gp_xl.reading.tables.units import Thing

_SETUP, _COST = Column(SETUP), Column(COST, signed=True)


class Routing:
    """The lines of one routing, each for a product and a facility or a stage."""

    def __init__(
        self, layout: Layout, rows: Sequence[ListRow], finder: NameFinder, places: NameFinder, fields: Fields
    ) -> None:
        self.layout, self.finder, self.places, self._fields = layout, finder, places, fields
        self.tally = Tally()
        needs = list(needs_of(layout, rows, places, fields))
        for need in needs:
            self.tally.count(need.quantity)
        self.needs = counting(layout, needs, self.tally)

    def keep(self, products: Collection[str], leave_out: bool) -> None:
        """Keep the lines of these products."""
        self.needs = of_our_products(self.layout, self.needs, self.finder, products, self.tally, leave_out)

    def lines(
        self, setups: Sums[tuple[str, str]], loads: Mapping[str, Thing], units: ItemUnits
    ) -> Iterator[RoutingLine]:
        """Each with its time, and its setup added to `setups`. `loads` says what each place's load is measured with."""
        for need in self.needs:
            product, place = self.finder.find(need.product) or "", self.places.find(need.subject)
            only_setup = need.column.number not in need.row.cells and self.layout.number(SETUP) in need.row.cells
            if self.places.ignores(need.subject):
                self.tally.leave(IGNORED, need.quantity, need.cell)
            elif not (only_setup and need.subject is not None) and not is_whole(need, self.layout, FACILITY):
                continue
            elif place is None:
                fix = "Add it to Facilities."
                self.places.ask(need.subject, need.subject_cell, "is no facility or stage", list(loads), fix)
            else:
                time = self._time(need, product, loads[place], units)
                self._add_setup(need, setups, (product, place), loads[place])
                self.tally.use(need.quantity)
                addend = Addend(need.cell, need.quantity, time / need.quantity if time else 1.0)
                step = as_text(need.row.cells.get(self.layout.number(STEP)))
                yield RoutingLine(product, place, step, need.cell, time, addend, self._cost(need))

    def _cost(self, need: Need) -> Series:
        """For each unit that is made this way, whatever the line's Per."""
        cell = need.cell._replace(column=self.layout.number(COST))
        figure = figure_in(need.row.cells.get(cell.column), cell, _COST, self._fields)
        return Series.constant(figure.value, cell) if figure else BLANK

    def _unit(self, need: Need) -> tuple[str, bool]:
        """A line's unit, and whether it is only its column's. A Unit column may hold the product's, such as `each`."""
        layout, column = self.layout, need.column
        in_line = need.line_unit(layout)
        if layout.meanings[column] == ACROSS:
            return in_line or need.grid_unit, False
        in_header = column.header.unit or layout.options[column]
        if in_line and (not in_header or any(map(is_time, top_and_per(in_line)))):
            return in_line, False
        return in_header, True

    def _time(self, need: Need, product: str, load: Thing, units: ItemUnits) -> float:
        """The load for one unit of the product."""
        layout, notes = self.layout, self.layout.questions.notes
        unit, of_column = self._unit(need)
        top, per = top_and_per(unit)
        if is_time(per) or (layout.meanings[need.column] == RATE and not is_time(top)):
            made = need.quantity * units.factor(product, top, need.cell, layout.questions, of_column=True)
            if need.figure is not None and not made:
                notes.error(need.cell, "A rate must be above zero. Type how many units are made, or remove the line.")
            self._fields.indirect.add(need.cell)  # The load falls as a rate rises.
            return self._in_load(per, need.cell, load, of_column) / made if made else 0.0
        if top and wording(top).top is None and count_of(top) is None and not of_column:
            notes.error(need.cell, f"{quote(unit)} is not a unit of time or of speed. Type hours, minutes or pcs/hour.")
        batch = per_of(need, layout, self._fields)
        made = batch.value * units.factor(product, batch.unit, need.cell, layout.questions)
        made *= for_each_factor(need, layout, product, per, units)
        return need.quantity * self._in_load(top, need.cell, load, of_column) / made

    def _in_load(self, text: str, cell: Cell, load: Thing, of_column: bool) -> float:
        """What one of a unit comes to in a facility's own."""
        units, unit = self._fields.units, wording(text).top
        if unit is None:
            return 1.0
        if load not in units.own and unit.name in ("minute", "second"):
            message = f"This is in {unit.name}s, and so the capacity of {load.name} is taken to be."
            fix = "If it is not, put its unit in its header: Capacity (hours)."
            self.layout.questions.notes.caution(cell, f"{message} {fix}", "a capacity's unit is a guess")
        return units.factor(cell, unit, load, lenient=of_column and load in units.own)

    def _add_setup(self, need: Need, setups: Sums[tuple[str, str]], place: tuple[str, str], load: Thing) -> None:
        """A setup with no unit of its own is in that of the line's time."""
        layout, column = self.layout, self.layout.one(SETUP)
        if column is None:
            return
        cell = need.cell._replace(column=column.number)
        figure = figure_in(need.row.cells.get(column.number), cell, _SETUP, self._fields)
        if figure is None or not figure.value:
            return
        in_column = as_text(need.row.cells.get(layout.number(SETUP_UNIT)))
        in_name = "hours" if "hours" in column.header.words else ""
        line_unit, _ = self._unit(need)
        top, _ = top_and_per(line_unit)
        of_time = top if layout.meanings[need.column] == TIME and is_time(top) else ""
        unit = figure.unit or in_column or column.header.unit or in_name or of_time
        scale = self._in_load(unit, cell, load, of_column=False)
        setups.add(place, figure.value * scale, Addend(cell, figure.value, scale))
