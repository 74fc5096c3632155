"""Stock as each item's Opening stock, and receipts as what is Arriving; by site, where the plan has sites."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from gp_xl.cells.grid import as_text
from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.series import Series
from gp_xl.model.basics.words import key, quote
from gp_xl.model.format.columns import PRODUCTS
from gp_xl.model.format.declarations import Column
from gp_xl.model.problem.plant import OlderLot, Plant
from gp_xl.model.problem.scenario import Typed
from gp_xl.model.problem.supply_chain import Holding
from gp_xl.reading.calendar.calendar import Calendar
from gp_xl.reading.lists.amounts import ItemUnits, figure_in
from gp_xl.reading.lists.dated import OpenLine, OpenLines
from gp_xl.reading.lists.layout import Layout
from gp_xl.reading.lists.placing import Placing
from gp_xl.reading.lists.profile import Profile
from gp_xl.reading.lists.site_finder import SiteFinder
from gp_xl.reading.lists.tally import Addend, Sums
from gp_xl.reading.lists.vocabulary import LIFE_LEFT, MAX_STOCK, MIN_STOCK
from gp_xl.reading.tables.fields import Fields
from gp_xl.reading.tables.records import Record


def ask_about_other_items(lines: OpenLines) -> None:
    """A store holds many items that a plan does not have. Ask only where one is likely to be the plan's after all."""
    finder = lines.finder
    finder.ask_about_slips(lines.strangers, [name for name in finder.names if name not in lines.named])
    if lines.strangers and not lines.named and finder.are_codes_for_names(lines.strangers):
        value, cell = next(iter(lines.strangers.items()))
        message = (
            f"This list names none of the plan's items: it has {quote(as_text(value))} where the plan has "
            f"{quote(next(iter(finder.names)))}. Export both, or give Products and Materials a Code column."
        )
        lines.layout.questions.notes.error(cell, message)


class Holdings:
    """What the lists say of each item. A line with a site goes to a record for the item at that site."""

    def __init__(self, items: Mapping[str, Record], sites: SiteFinder, units: ItemUnits, fields: Fields) -> None:
        self._items, self._sites, self._units, self._fields = items, sites, units, fields
        self.at_sites: dict[tuple[str, str], Record] = {}
        #: By item and site, the lines that have a Life left, and its cell.
        self._aged: list[tuple[tuple[str, str], OlderLot, Cell]] = []

    def _record(self, item: str, site: str, cell: Cell | None) -> Record:
        """The item's own, or the one for a site."""
        own = self._items[key(item)]
        return self.at_sites.setdefault((item, site), Record(f"{item} at {site}", cell or own.cell)) if site else own

    def add_stock(self, lists: Sequence[OpenLines], periods: int) -> None:
        """An item's Opening stock is the sum of its lines in all these lists."""
        sums: Sums[tuple[str, str]] = Sums()
        for lines in lists:
            for line in lines.lines:
                scale = self._units.factor(line.item, line.unit, line.cell, lines.layout.questions, line.of_column)
                site = self._sites.store(lines.layout, line.row)
                sums.add((line.item, site), line.amount * scale, Addend(line.cell, line.typed, scale))
                lines.tally.use(line.amount)
                self._add_life(lines.layout, line, site, scale)
                for profile in lines.layout.all(MIN_STOCK, MAX_STOCK):
                    self._add_bound(lines.layout, profile, line, site, scale, periods)
        for item, site in sums:
            total, cell = sums.settle((item, site), self._fields.units)
            self._record(item, site, cell).numbers["Opening stock"] = Series.constant(total, cell, periods)

    def _add_life(self, layout: Layout, line: OpenLine, site: str, scale: float) -> None:
        """A line's Life left, if it has one."""
        column = layout.one(LIFE_LEFT)
        if column is None or line.amount <= 0:
            return
        cell = line.cell._replace(column=column.number)
        life = figure_in(line.row.cells.get(column.number), cell, Column(LIFE_LEFT), self._fields)
        if life is not None and (life.unit or column.column.unit or life.value % 1):
            self._fields.notes.error(cell, "Life left counts whole periods after the first. Type a plain number.")
        elif life is not None:
            self._aged.append(((line.item, site), OlderLot(life.value, line.amount * scale), cell))

    def older_lots(self, plant: Plant) -> dict[tuple[str, str], tuple[OlderLot, ...]]:
        """By item and site. No line keeps longer than its item's Shelf life in the first period."""
        lots: dict[tuple[str, str], tuple[OlderLot, ...]] = {}
        for (item, site), lot, cell in self._aged:
            shelf_life = plant.items[item].shelf_life.at(0)
            if shelf_life is None:
                self._fields.notes.warn(cell, f"{item} has no Shelf life, so its Life left has no effect.")
            elif plant.lanes and not site:
                self._fields.notes.error(cell, "A line with a Life left must say where it is. Type its Site.")
            elif lot.life < shelf_life:
                lots[item, site] = (*lots.get((item, site), ()), lot)
        return lots

    def _add_bound(
        self, layout: Layout, column: Profile, line: OpenLine, site: str, scale: float, periods: int
    ) -> None:
        """A Min stock or a Max stock is for the site, and may be repeated on each of its lines."""
        header, cell = layout.meanings[column], line.cell._replace(column=column.number)
        number = self._fields.number(line.row.cells.get(column.number), cell, PRODUCTS.by_header[header])
        if number is None:
            return
        if not site:
            self._fields.notes.error(cell, f"This {header} has no Site. Type one, or move it to Products or Materials.")
            return
        if number.unit or column.header.unit:
            unit = number.unit or column.header.unit
            scale = self._units.factor(line.item, unit, cell, layout.questions, of_column=not number.unit)
        bound = Series.constant(number.value * scale, cell, periods)
        self._fields.units.typed[cell] = Typed(scale)
        first = self._record(line.item, site, cell).numbers.setdefault(header, bound)
        if first.values != bound.values:
            self._fields.notes.error(cell, f"{line.item} has another {header} at {site} above. Type it once.")

    def add_receipts(self, lists: Sequence[Placing], calendar: Calendar) -> None:
        """What is Arriving of an item in a period is the sum of its open lines that are due then."""
        notes = self._fields.notes
        sums: Sums[tuple[str, str, int]] = Sums()
        for placing in lists:
            placing.add_to(Sums(), calendar, self._units)
            for placed in placing.placed:
                # Goods may be on their way to a customer, who must then take them as they arrive.
                site = self._sites.site(placing.lines.layout, placed.line.row)
                sums.add((placed.line.item, site, placed.period), placed.amount, placed.addend)
            dated = next((each for each in placing.mentions.values() if each.label is not None), None)
            if dated is not None and not calendar.is_named:
                message = "The plan has no periods, so all of this list arrives in time, whatever its dates."
                notes.warn(dated.cell, message, prominent=True)
        totals = {place: sums.settle(place, self._fields.units) for place in sums}
        for item, site in dict.fromkeys((item, site) for item, site, _ in totals):
            arrivals = [totals.get((item, site, t), (None, None)) for t in range(len(calendar))]
            for total, cell in arrivals:
                if total is not None and total < 0:
                    notes.error(cell, f"Less than nothing of {item} arrives in this line's period. Take it off Stock.")
            arriving = Series(*zip(*arrivals, strict=True))
            self._record(item, site, arriving.first_cell).numbers["Arriving"] = arriving

    def rows(self) -> dict[str, Holding]:
        """Those at sites, with their numbers as they now stand."""
        return {
            record.name: Holding(record.name, item, site, record.cell, **record.attributes())
            for (item, site), record in self.at_sites.items()
        }
