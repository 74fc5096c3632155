"""Suppliers: a row for each supplier, item and price."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from gp_xl.cells.grid import Value, as_text
from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.series import Series
from gp_xl.model.basics.words import closest, exact, key, quote, rounded
from gp_xl.model.format.columns import SUPPLIERS
from gp_xl.model.problem.plant import Plant
from gp_xl.model.problem.scenario import Typed
from gp_xl.model.problem.supply_chain import Offer, Supplier
from gp_xl.reading.calendar.calendar import Calendar
from gp_xl.reading.calendar.dates import DateOrder, as_day, is_no_date
from gp_xl.reading.lists.amounts import ItemUnits
from gp_xl.reading.lists.layout import Layout
from gp_xl.reading.lists.name_finder import IGNORED, OTHER_ITEM, NameFinder
from gp_xl.reading.lists.profile import ListRow
from gp_xl.reading.lists.row_figures import figure_of, figures_of
from gp_xl.reading.lists.site_finder import SiteFinder
from gp_xl.reading.lists.statuses import Statuses
from gp_xl.reading.lists.tally import Tally
from gp_xl.reading.lists.varied import VariedFigures
from gp_xl.reading.lists.vocabulary import BREAKS, COST, PRODUCT, SUPPLIER, UNIT, VALID_FROM, VALID_TO
from gp_xl.reading.spans import convert_spans
from gp_xl.reading.tables.fields import Fields
from gp_xl.reading.tables.records import Record
from gp_xl.reading.tables.units import Thing

_FROM, _ORDER_COST = "From quantity", "Order cost"
#: Typed on any one of the rows for a supplier and an item.
_TERMS = ("Available", "Min order", "Batch size", "Lead time")
_IS_EXTRA = {"all": False, "all units": False, "all-units": False, "extra": True, "incremental": True, "marginal": True}


class _Line(NamedTuple):
    """A row that counts, by the plan's names."""

    supplier: str
    item: str
    row: ListRow
    cell: Cell


class _PriceList(NamedTuple):
    """One supplier's prices for one item. The first has the terms of them all."""

    supplier: str
    item: str
    site: str
    is_extra: bool
    prices: list[Record]


class SupplierLines:
    """The lines for the plan's items. `place` makes records of them, which Periods may vary."""

    def __init__(self, layout: Layout, rows: Sequence[ListRow], finder: NameFinder, fields: Fields) -> None:
        self.layout, self.finder, self._fields = layout, finder, fields
        self._notes = layout.questions.notes
        self.tally = Tally()
        self.strangers: dict[Value, Cell] = {}
        self._lines: list[_Line] = []
        self._suppliers: dict[str, Record] = {}
        self._lists: list[_PriceList] = []
        #: The rows that count for nothing but an Order cost, with their suppliers.
        self._charges: list[tuple[str, ListRow]] = []
        self._aliases: dict[str, Record] = {}
        statuses = Statuses(layout)
        for row in rows:
            self._read(row, statuses)
        self.named = {line.item for line in self._lines}
        self._doubt_names()

    def _read(self, row: ListRow, statuses: Statuses) -> None:
        """Keep a row, or count it as left out. Its Cost stands in for a quantity in the tally."""
        layout = self.layout
        cell = layout.frame.grid.cell(row.number, layout.number(PRODUCT))
        value = row.cells.get(cell.column)
        item, supplier = self.finder.find(value), as_text(row.cells.get(layout.number(SUPPLIER)))
        self.tally.count(0.0)
        if reason := statuses.reason(row):
            self.tally.leave(reason, 0.0, cell)
        elif value is None and supplier and _only_charges(layout, row):
            self.tally.use(0.0)
            self._charges.append((supplier, row))
        elif value is None or not supplier:
            self._notes.error(cell, f"This row of Suppliers names no {'item' if supplier else 'supplier'}. Type one.")
        elif item is None:
            self.tally.leave(IGNORED if self.finder.ignores(value) else OTHER_ITEM, 0.0, cell)
            if not self.finder.ignores(value):
                self.strangers.setdefault(value, cell)
                self._charges.append((supplier, row))
        else:
            statuses.insist(row)
            first = self._suppliers.setdefault(
                key(supplier), Record(supplier, cell._replace(column=layout.number(SUPPLIER)))
            )
            self._lines.append(_Line(first.name, item, row, cell))

    def _doubt_names(self) -> None:
        """Two spellings of a supplier would each have their own terms, and a misspelt item would lose a price."""
        seen: list[str] = []
        for record in self._suppliers.values():
            if not any(map(str.isdigit, record.name)) and (near := closest(record.name, seen)):
                message = f"{quote(record.name)} is taken to be another supplier than {near}."
                self._notes.warn(record.cell, f"{message} If they are one, spell them alike.", prominent=True)
            seen.append(record.name)
        initials = {key(name)[:1] for name in self.named}
        for value, cell in self.strangers.items():
            text = as_text(value)
            if key(text)[:1] in initials and (near := self.finder.names.slip_for(text, self.named)):
                message = f"{quote(text)} is not in the plan, so its price is left out; did you mean {near}?"
                self._notes.warn(cell, message, prominent=True)

    def place(
        self, calendar: Calendar, order: DateOrder, units: ItemUnits, sites: SiteFinder, varied: VariedFigures
    ) -> None:
        """Gather the prices of each supplier, item and site, in the items' own units and the plan's periods."""
        groups: dict[tuple[str, str, str], list[tuple[_Line, Record]]] = defaultdict(list)
        for line, record in self._current([(line, self._record(line, calendar, order, units)) for line in self._lines]):
            groups[line.supplier, line.item, sites.store(self.layout, line.row)].append((line, record))
            self._move(_ORDER_COST, record, self._suppliers[key(line.supplier)])
        self._take_charges(len(calendar))
        deliveries = Counter((supplier, item) for supplier, item, _ in groups)
        for (supplier, item, site), group in groups.items():
            prices = sorted((record for _, record in group), key=lambda record: record[_FROM].get(0))
            name = f"{item} from {supplier}"
            self._name(prices, f"{name} to {site}" if site and deliveries[supplier, item] > 1 else name)
            for record in prices[1:]:
                for header in _TERMS:
                    self._move(header, record, prices[0])
            self._lists.append(_PriceList(supplier, item, site, self._is_extra([line for line, _ in group]), prices))
            for record in prices:
                varied.watch(SUPPLIERS, record, Thing("item", item))

    def _current(self, lines: Sequence[tuple[_Line, Record]]) -> Iterator[tuple[_Line, Record]]:
        """Those that hold in some period. An item that has none keeps one, so that it is not bought elsewhere."""
        priced = {line.item for line, record in lines if record[COST].given}
        for line, record in lines:
            if record[COST].given:
                self.tally.use(0.0)
                yield line, record
                continue
            self.tally.leave("not valid in these periods", 0.0, line.cell)
            if line.item not in priced:
                priced.add(line.item)
                message = f"No price for {line.item} is valid in these periods, so none can be bought."
                self._notes.caution(line.cell, f"{message} Change its dates, or add a row.", "a price has lapsed")
                yield line, record

    def _take_charges(self, periods: int) -> None:
        """An Order cost is the supplier's, whichever item's row it is on."""
        column = self.layout.one(_ORDER_COST)
        for supplier, row in self._charges:
            if column is not None and key(supplier) in self._suppliers:
                charge = figure_of(self.layout, row, column, self._fields, periods)
                source = Record(supplier, column.cell, numbers={_ORDER_COST: charge})
                self._move(_ORDER_COST, source, self._suppliers[key(supplier)])

    def _record(self, line: _Line, calendar: Calendar, order: DateOrder, units: ItemUnits) -> Record:
        """A line's numbers. It has no Cost in the periods in which it does not hold."""
        record = Record("", line.cell, numbers=figures_of(self.layout, line.row, self._fields, len(calendar)))
        unit = as_text(line.row.cells.get(self.layout.number(UNIT)))
        scale = units.factor(line.item, unit, line.cell, self.layout.questions)
        for header, series in record.numbers.items():
            counts = SUPPLIERS.by_header[header].counts
            if counts is not None:
                record.numbers[header] = self._in_own_unit(series, line.item, counts == "amount", scale)
        if line.row.cells.get(self.layout.number(COST)) is None:
            cell = line.cell._replace(column=self.layout.number(COST))
            self._notes.error(cell, f"Cost is blank. Type what one {line.item} costs from {line.supplier}.")
        valid = self._valid(line, calendar, order)
        costs = record[COST]
        record.numbers[COST] = costs._replace(
            values=tuple(c if v else None for c, v in zip(costs.values, valid, strict=True))
        )
        convert_spans(None, [record], calendar.length, self._fields)
        return record

    def _in_own_unit(self, series: Series, item: str, is_amount: bool, scale: float) -> Series:
        """By the unit that is typed with it or over it; or else by that of its line, which is worth `scale`."""
        units, cell, value = self._fields.units, series.cell(0), series.at(0)
        if cell is None or value is None:
            return series
        if cell in units.stated:
            thing = Thing("item", item)
            return units.convert(series, thing) if is_amount else units.convert(series, None, thing)
        if scale == 1:
            return series
        factor = scale if is_amount else 1 / scale
        units.typed[cell] = Typed(factor)
        return Series.constant(rounded(value * factor), cell, len(series.values))

    def _valid(self, line: _Line, calendar: Calendar, order: DateOrder) -> list[bool]:
        """For each period, whether the price holds on its first day."""
        days = []
        for meaning in (VALID_FROM, VALID_TO):
            cell = line.cell._replace(column=self.layout.number(meaning))
            value = line.row.cells.get(cell.column)
            day = None if value is None or is_no_date(value) else as_day(value, order, serials=True)
            if value is not None and not is_no_date(value) and day is None:
                self._notes.error(cell, f"{quote(as_text(value))} is not a day. Retype it as 2027-03-15.")
            elif day is not None and meaning == VALID_TO and not calendar.has_dates:
                fix = "Type a date as the setting Start, or clear this."
                self._notes.error(cell, f"The periods have no dates, so it is not known when this price ends. {fix}")
            days.append(day.toordinal() if day else None)
        first, last = days
        if not calendar.has_dates:
            return [True] * len(calendar)
        starts = [period.span.start if period.span else 0 for period in calendar.periods]
        return [(first is None or first <= start) and (last is None or start <= last) for start in starts]

    def _move(self, header: str, source: Record, target: Record, fix: str = "Type it once.") -> None:
        """Take a figure to the row that has it for all. It may be repeated, but not contradicted."""
        series = source.numbers.pop(header, None)
        if series is None or not series.given:
            return
        if not target[header].given:
            target.numbers[header] = series
        elif target[header].values != series.values:
            first = target[header].cell(0) or target.cell
            self._notes.error(series.cell(0), f"{first.a1} gives {target.name} another {header}. {fix}")
        elif (cell := target[header].cell(0)) is not None:
            # Another figure in one of the cells would contradict the rest, so none can be advised on.
            target.numbers[header] = series._replace(cells=(None,) * len(series.cells))
            self._fields.indirect.add(cell)

    def _name(self, prices: Sequence[Record], name: str) -> None:
        """`Oak from Acme`, and for its breaks `Oak from Acme at 150`. Two prices cannot hold from one amount."""
        for number, record in enumerate(prices):
            start = record[_FROM].get(0)
            twins = [each for each in prices[:number] if each[_FROM].get(0) == start]
            record.name = f"{name} at {exact(start)}" if number else name
            if not number:
                self._aliases[key(f"{name} at {exact(start)}")] = record
            if twins:
                record.name += f" in row {record.cell.row}"
            for twin in twins:
                if any(None not in pair for pair in zip(twin[COST].values, record[COST].values, strict=True)):
                    message = f"Row {twin.cell.row} already has a price for {name} from this quantity."
                    fix = "Remove one, or give it another From quantity or other dates."
                    if not self.layout.one(_FROM):
                        fix = "Remove one; or, for price breaks, head the column of their amounts From quantity."
                    self._notes.error(record.cell, f"{message} {fix}")

    def _is_extra(self, lines: Sequence[_Line]) -> bool:
        """Breaks is typed on any one of the rows, and is `all` if it is on none."""
        column = self.layout.number(BREAKS)
        said = {
            self._fields.choose(line.row.cells[column], cell, BREAKS, _IS_EXTRA): cell
            for line in lines
            if column in line.row.cells and (cell := line.cell._replace(column=column))
        }
        if True in said and False in said:
            self._notes.error(max(said.values()), "These prices have Breaks of both all and extra. Choose one.")
        return True in said

    @property
    def records(self) -> dict[str, Record]:
        """By the key of the name under which Periods may vary each."""
        prices = (record for each in self._lists for record in each.prices)
        return self._aliases | {key(record.name): record for record in (*self._suppliers.values(), *prices)}

    def completed(self, plant: Plant) -> Plant:
        """The plant with its suppliers. An item that is listed may be kept; a product with no way to be made is not."""
        offers = dict(plant.offers)
        self._share_between_sites()
        for each in self._lists:
            for record in each.prices:
                self._confine(record, (COST, _FROM, *(_TERMS if record is each.prices[0] else ())), each)
                numbers: dict[str, Any] = record.attributes()
                offers[record.name] = Offer(
                    record.name,
                    each.supplier,
                    each.item,
                    each.prices[0].name,
                    record.cell,
                    each.site,
                    is_extra=each.is_extra,
                    **numbers,
                )
        suppliers = dict(plant.suppliers)
        for record in (self._suppliers[key(name)] for name in dict.fromkeys(each.supplier for each in self._lists)):
            self._confine(record, (_ORDER_COST,), next(each for each in self._lists if each.supplier == record.name))
            suppliers[record.name] = Supplier(record.name, record.cell, record[_ORDER_COST])
        items = {each.item for each in self._lists}
        return replace(plant, suppliers=suppliers, offers=offers, **_as_supplied(plant, items))

    def _share_between_sites(self) -> None:
        """What a supplier has of an item is for all the sites that it has prices for."""
        firsts: dict[tuple[str, str], Record] = {}
        for each in self._lists:
            first = firsts.setdefault((each.supplier, each.item), each.prices[0])
            if first is not each.prices[0]:
                self._move("Available", each.prices[0], first, "Type it once, for all its sites together.")

    def _confine(self, record: Record, headers: Sequence[str], prices: _PriceList) -> None:
        """A row of Periods may have given a figure to a name that cannot have it."""
        for header in [each for each in record.numbers if each not in headers]:
            series = record.numbers.pop(header)
            right = prices.supplier if header == _ORDER_COST else prices.prices[0].name
            if series.given:
                self._notes.error(
                    series.first_cell, f"{record.name} has no {header} of its own. Make the Name {right}."
                )


def _only_charges(layout: Layout, row: ListRow) -> bool:
    """Whether a row's one figure is an Order cost."""
    figures = {layout.number(header) for header in (COST, _FROM, _ORDER_COST, *_TERMS)}
    return figures & row.cells.keys() == {layout.number(_ORDER_COST)}


def _as_supplied(plant: Plant, items: set[str]) -> Mapping[str, Any]:
    """The products and the materials, with these marked as bought from suppliers."""
    products = dict(plant.products)
    for name in items & products.keys():
        product = products[name]
        is_made = bool(plant.makers[name] or product.components or name in plant.steps)
        is_made = is_made or any(any(product.columns[header].values) for header in product.places)
        products[name] = replace(product, is_supplied=True, is_made=is_made)
    materials = {
        name: replace(each, is_supplied=True) if name in items else each for name, each in plant.materials.items()
    }
    return {"products": products, "materials": materials}
