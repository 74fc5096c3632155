"""Suppliers: a row for each supplier, item and price."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from gp_xl.cells.grid import Value, as_text
from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.series import Series
from gp_xl.model.basics.words import exact, key, quote, rounded
from gp_xl.model.format.columns import SUPPLIERS
from gp_xl.model.problem.plant import Plant
from gp_xl.model.problem.scenario import Typed
from gp_xl.model.problem.supply_chain import Offer, Supplier
from gp_xl.reading.calendar.calendar import Calendar
from gp_xl.reading.calendar.dates import DateOrder, as_day, is_no_date
from gp_xl.reading.lists.amounts import ItemUnits
from gp_xl.reading.lists.choosing import KnownNames, choose, choose_names
from gp_xl.reading.lists.layout import Layout
from gp_xl.reading.lists.name_finder import IGNORED, OTHER_ITEM, NameFinder
from gp_xl.reading.lists.order_lines import ask_about_prices
from gp_xl.reading.lists.profile import ListRow
from gp_xl.reading.lists.row_figures import figures_of, settle_figures
from gp_xl.reading.lists.site_finder import SiteFinder
from gp_xl.reading.lists.statuses import Statuses
from gp_xl.reading.lists.tally import Tally
from gp_xl.reading.lists.vocabulary import BREAKS, COST, NAME, PRODUCT, SUPPLIER, UNIT, VALID_FROM, VALID_TO
from gp_xl.reading.spans import convert_spans
from gp_xl.reading.tables.fields import Fields
from gp_xl.reading.tables.records import Record
from gp_xl.reading.tables.units import Thing

_FROM, _ORDER_COST = "From quantity", "Order cost"
#: Typed on any one of the rows for a supplier and an item.
_TERMS = ("Available", "Min order", "Batch size", "Lead time")
_IS_EXTRA = {"all": False, "all units": False, "all-units": False, "extra": True, "incremental": True, "marginal": True}


def settle_suppliers(layout: Layout, known: KnownNames) -> None:
    """The supplier comes first, as its name could be any."""
    choose(layout, SUPPLIER)
    choose_names(layout, PRODUCT, known.items, (NAME,))
    choose(layout, BREAKS)
    settle_figures(layout)
    ask_about_prices(layout, COST)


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
        statuses = Statuses(layout)
        for row in rows:
            self._read(row, statuses)
        self.named = {line.item for line in self._lines}

    def _read(self, row: ListRow, statuses: Statuses) -> None:
        """Keep a row, or count it as left out. Its Cost stands in for a quantity in the tally."""
        layout = self.layout
        cell = layout.frame.grid.cell(row.number, layout.number(PRODUCT))
        value = row.cells.get(cell.column)
        item, supplier = self.finder.find(value), as_text(row.cells.get(layout.number(SUPPLIER)))
        self.tally.count(0.0)
        if reason := statuses.reason(row):
            self.tally.leave(reason, 0.0, cell)
        elif value is None or not supplier:
            self._notes.error(cell, f"This row of Suppliers names no {'item' if supplier else 'supplier'}. Type one.")
        elif item is None:
            self.tally.leave(IGNORED if self.finder.ignores(value) else OTHER_ITEM, 0.0, cell)
            if not self.finder.ignores(value):
                self.strangers.setdefault(value, cell)
        else:
            statuses.insist(row)
            first = self._suppliers.setdefault(
                key(supplier), Record(supplier, cell._replace(column=layout.number(SUPPLIER)))
            )
            self._lines.append(_Line(first.name, item, row, cell))

    def place(self, calendar: Calendar, order: DateOrder, units: ItemUnits, sites: SiteFinder) -> None:
        """Gather the prices of each supplier, item and site, in the items' own units and the plan's periods."""
        groups: dict[tuple[str, str, str], list[tuple[_Line, Record]]] = defaultdict(list)
        for line in self._lines:
            record = self._record(line, calendar, order, units)
            if record is None:
                self.tally.leave("not valid in these periods", 0.0, line.cell)
            else:
                self.tally.use(0.0)
                groups[line.supplier, line.item, sites.store(self.layout, line.row)].append((line, record))
                self._move(_ORDER_COST, record, self._suppliers[key(line.supplier)])
        for (supplier, item, site), group in groups.items():
            prices = sorted((record for _, record in group), key=lambda record: record[_FROM].get(0))
            self._name(prices, f"{item} from {supplier}" + (f" to {site}" if site else ""))
            for record in prices[1:]:
                for header in _TERMS:
                    self._move(header, record, prices[0])
            self._lists.append(_PriceList(supplier, item, site, self._is_extra([line for line, _ in group]), prices))
        convert_spans(None, (each.prices[0] for each in self._lists), calendar.length, self._fields)

    def _record(self, line: _Line, calendar: Calendar, order: DateOrder, units: ItemUnits) -> Record | None:
        """A line's numbers; None if it holds in none of the periods."""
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
        return record if any(valid) else None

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

    def _move(self, header: str, source: Record, target: Record) -> None:
        """Take a figure to the row that has it for all. It may be repeated, but not contradicted."""
        series = source.numbers.pop(header, None)
        if series is None or not series.given:
            return
        if not target[header].given:
            target.numbers[header] = series
        elif target[header].values != series.values:
            first = target[header].cell(0) or target.cell
            self._notes.error(series.cell(0), f"{first.a1} gives {target.name} another {header}. Type it once.")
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
            if twins:
                record.name += f" in row {record.cell.row}"
            for twin in twins:
                if any(None not in pair for pair in zip(twin[COST].values, record[COST].values, strict=True)):
                    message = f"Row {twin.cell.row} already has a price for {name} from this quantity."
                    self._notes.error(record.cell, f"{message} Remove one, or give it another From quantity.")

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
        return {key(record.name): record for record in (*self._suppliers.values(), *prices)}

    def completed(self, plant: Plant) -> Plant:
        """The plant with its suppliers. An item that is listed may be kept; a product with no way to be made is not."""
        offers = dict(plant.offers)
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

    def _confine(self, record: Record, headers: Sequence[str], prices: _PriceList) -> None:
        """A row of Periods may have given a figure to a name that cannot have it."""
        for header in [each for each in record.numbers if each not in headers]:
            series = record.numbers.pop(header)
            right = prices.supplier if header == _ORDER_COST else prices.prices[0].name
            if series.given:
                self._notes.error(
                    series.first_cell, f"{record.name} has no {header} of its own. Make the Name {right}."
                )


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
