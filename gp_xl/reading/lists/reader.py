"""All of a plan's pasted lists: which of them count, what they say of its periods, and what they give its items."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Protocol

from gp_xl.cells.table import Frame, Tables
from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.errors import Notes
from gp_xl.model.basics.series import Series
from gp_xl.model.basics.words import key
from gp_xl.model.format.columns import FACILITIES, MATERIALS, PERIODS, PRODUCTS, ROUTES
from gp_xl.model.format.declarations import TableKind
from gp_xl.model.problem.orders import OrderBook
from gp_xl.model.problem.plant import Plant
from gp_xl.model.problem.reconciliation import Reconciliation
from gp_xl.model.problem.scenario import Model
from gp_xl.reading.calendar.calendar import Calendar
from gp_xl.reading.calendar.dates import DateOrder
from gp_xl.reading.calendar.settings import Mention
from gp_xl.reading.lists.agreed import AgreedLines
from gp_xl.reading.lists.alternatives import RouteDraft, alternatives, route_drafts, take_varied_times, with_routes
from gp_xl.reading.lists.amounts import ItemUnits
from gp_xl.reading.lists.answers import MATCH, OR_MATCH, Answers
from gp_xl.reading.lists.bill import Bill
from gp_xl.reading.lists.choosing import KnownNames
from gp_xl.reading.lists.dated import OpenLines
from gp_xl.reading.lists.demand import apply_demand, with_no_demand_for_the_rest
from gp_xl.reading.lists.due_dates import usual_order
from gp_xl.reading.lists.name_finder import NameFinder
from gp_xl.reading.lists.names import Names
from gp_xl.reading.lists.needs import pairs_of, set_columns
from gp_xl.reading.lists.order_lines import OrderLine, parties_in, read_order_lines
from gp_xl.reading.lists.overlap import (
    DRAWN_ON,
    NAMES_NO_SITE,
    NAMES_NONE,
    PASSED_OVER,
    ItemNames,
    figure_stated,
    item_names,
    needs_stated,
    stages_in,
    stores_in,
)
from gp_xl.reading.lists.pasted import Pasted
from gp_xl.reading.lists.placing import Placing
from gp_xl.reading.lists.pooling import with_pools
from gp_xl.reading.lists.routing import Routing
from gp_xl.reading.lists.supplier_columns import has_no_prices
from gp_xl.reading.lists.supply import ask_about_other_items
from gp_xl.reading.lists.supply_chain import SupplyChain
from gp_xl.reading.lists.tally import Sums, Tally
from gp_xl.reading.lists.varied import VariedFigures
from gp_xl.reading.lists.vocabulary import COMPONENT, IGNORE, NAME, PRODUCT
from gp_xl.reading.precedents import Precedents
from gp_xl.reading.tables.fields import Fields
from gp_xl.reading.tables.records import Record
from gp_xl.reading.tables.units import Thing

#: The column of Products or Materials that each kind of list stands for.
_STANDS_FOR = {"orders": "Demand", "forecast": "Demand", "stock": "Opening stock", "receipts": "Arriving"}


_REPORTED_ORDER = (*_STANDS_FOR, "bill", "routing", "suppliers", "lanes", "agreed")


class Lists(Protocol):
    """What the plant's reader needs of the lists, in whichever format they are read."""

    def apply(
        self,
        products: dict[str, Record],
        materials: Mapping[str, Record],
        loads: Mapping[str, Thing],
        calendar: Calendar,
        fields: Fields,
    ) -> None:
        """Write the lists' figures into the records. `loads` has what each place's load is measured with."""

    @property
    def records(self) -> Mapping[TableKind, Mapping[str, Record]]:
        """The lines that are rows of their own, which Periods may vary once they have been applied."""

    def completed(self, plant: Plant) -> Plant:
        """The plant, with what follows for the items that the lists do not name."""


def known_names(tables: Tables, names: ItemNames) -> KnownNames:
    """Products and Materials may have a column of codes, and Facilities too."""
    items, places = Names([*names.materials.values(), *names.products.values()]), Names()
    if (facilities := tables.get(FACILITIES)) is not None:
        typed = (facilities.text(row, header) for header in ("Facility", "Stage") for row in facilities.rows)
        places = Names(filter(None, typed))
    codes = []
    for kind, found in ((PRODUCTS, items), (MATERIALS, items), (FACILITIES, places)):
        if kind in tables:
            codes += [(tables[kind], column) for column in found.add_codes(tables[kind])]
    periods = {key(column.name) for column in tables[PERIODS].others} if PERIODS in tables else set()
    return KnownNames(items, places, set(names.materials), periods, codes)


class ListReader:
    """`settle` gives the columns their meanings; `read` then takes the lines, and `apply` puts them in the plan."""

    def __init__(self, sheet: str, tables: Tables, drawn: Precedents, notes: Notes) -> None:
        self._sheet, self._tables, self._drawn, self._notes = sheet, tables, drawn, notes
        self._names = item_names(tables)
        self.known = known_names(tables, self._names)
        self._products = list(self._names.products.values())
        self._subassemblies: dict[str, Cell] = {}
        self._all: list[Pasted] = []
        self._tallies: dict[Pasted, Tally] = {}
        self._passed_over: set[Pasted] = set()
        self._bills: list[Bill] = []
        self._routings: list[Routing] = []
        self._stock: list[OpenLines] = []
        self._demand: list[Placing] = []
        self._receipts: list[Placing] = []
        self._agreed: list[Placing] = []
        self._agreed_lines: AgreedLines | None = None
        self._orders: list[OrderLine] = []
        self._routes: list[RouteDraft] = []
        self._chain = SupplyChain(stores_in(tables))
        self._varied: VariedFigures | None = None
        self._has_start = False
        #: The order of day and month that the lists agree on, if they show one.
        self.order: DateOrder | None = None

    def settle(self, frames: Sequence[Frame], answers: Answers) -> Tables:
        """Returns the lists as tables. A bill comes first, since other lists may name the parts that it makes."""
        ignored = [frame for frame in frames if answers.ignores(frame.grid.name, frame.kind)]
        self._all = [Pasted(frame, answers) for frame in frames if frame not in ignored]
        self._all.sort(key=lambda pasted: pasted.layout.role != "bill")
        self.known = replace(self.known, has_lanes=any(each.layout.role == "lanes" for each in self._all))
        for pasted in self._all:
            pasted.teach(self.known)
        for pasted in self._all:
            pasted.settle(self.known)
        for pasted in [each for each in self._all if not each.is_declared and has_no_prices(each.layout, self.known)]:
            self._all.remove(pasted)
            self._notes.warn(pasted.frame.title, "This list of suppliers has no Cost column, and is not read.")
        self.order = usual_order(pasted.layout for pasted in self._all)
        return self.tables

    @property
    def tables(self) -> Tables:
        """The lists that are not passed over, as tables."""
        counted = (each for each in self._all if each not in self._passed_over and each.layout.profiles)
        return {pasted.frame.kind: pasted.layout.table() for pasted in counted}

    def read(self, fields: Fields, leave_out: bool, has_start: bool, is_shared: Callable[[], bool]) -> None:
        """`is_shared` says whether there are other plans, to which a list that names nothing of this one may belong."""
        self._has_start = has_start
        for pasted in self._all:
            before = len(fields.notes.errors)
            why = self._why_not_ours(pasted, is_shared)
            if pasted.is_whole:
                why = self._read(pasted, fields, leave_out, why)
            if why:
                del fields.notes.errors[before:]
                self._pass_over(pasted, why)
        for each in self._demand:
            self._chain.sites.settle_destinations(each.lines.layout)
        forecasts = [each.lines.layout.frame for each in self._demand if each.lines.layout.role == "forecast"]
        if len({frame.kind.title for frame in forecasts}) > 1:
            message = "The plan has both Demand and Forecast. If one holds firm orders, retitle it Orders."
            self._notes.error(forecasts[1].title, f"{message} {OR_MATCH} which to ignore.")

    def _why_not_ours(self, pasted: Pasted, is_shared: Callable[[], bool]) -> str:
        """Why a list is passed over whatever its lines say; empty if nothing speaks against it."""
        if pasted.is_declared:
            return ""
        layout = pasted.layout
        boxes = layout.box(layout.figures or layout.profiles)
        if any(self._drawn.reach(layout.frame.grid.name, box) for box in boxes):
            return DRAWN_ON
        if layout.role == "lanes":
            return NAMES_NO_SITE if is_shared() and not self._chain.names_a_store(layout) else ""
        if layout.rows and not self._names_ours(pasted) and (self._is_no_list(pasted) or is_shared()):
            return NAMES_NONE
        return ""

    def _read(self, pasted: Pasted, fields: Fields, leave_out: bool, why: str) -> str:
        """Take a list's lines; or say why it is passed over. Even one that has a `why` already is counted."""
        layout = pasted.layout
        finder = NameFinder(self.known.items, layout.questions)
        if layout.role == "bill":
            return self._read_bill(pasted, Bill(layout, pasted.lines, finder, fields), leave_out, why)
        if layout.role == "routing":
            places = NameFinder(self.known.places, layout.questions)
            return self._read_routing(pasted, Routing(layout, pasted.lines, finder, places, fields), leave_out, why)
        if layout.role in ("suppliers", "lanes"):
            self._tallies[pasted] = self._chain.read(pasted, finder, fields, counts=not why)
            return why
        return self._read_amounts(pasted, finder, fields, leave_out, why)

    def _read_amounts(self, pasted: Pasted, finder: NameFinder, fields: Fields, leave_out: bool, why: str) -> str:
        """As `_read`, for a list of so much of each item."""
        layout = pasted.layout
        is_demand = layout.role in ("orders", "forecast")
        lines = OpenLines(layout, pasted.lines, finder, set(self._products if is_demand else self.known.items), fields)
        self._tallies[pasted] = lines.tally
        in_rows = not is_demand or layout.frame.grid.name != self._sheet
        if layout.role in _STANDS_FOR:
            why = why or figure_stated(_STANDS_FOR[layout.role], set(map(key, lines.named)), self._tables, in_rows)
        if why:
            return why
        if not is_demand:
            ask_about_other_items(lines)
        elif not leave_out:
            finder.ask_about_products(lines.strangers, self._products)
        if is_demand:
            self._demand.append(Placing(lines, self.order))
        elif layout.role == "receipts":
            self._receipts.append(Placing(lines, self.order))
        elif layout.role == "agreed":
            self._agreed.append(Placing(lines, self.order))
        else:
            self._stock.append(lines)
        return ""

    def _names_ours(self, pasted: Pasted) -> bool:
        """Whether any line or header names an item of this plan, or one that the Columns table speaks of."""
        items, questions = self.known.items, pasted.layout.questions
        named = (value for each in pasted.layout.all(PRODUCT, COMPONENT) for value in each.values)
        headers = (each.column.name for each in pasted.layout.profiles)
        return any(items.find(value) or questions.answer(value) for value in named) or any(map(items.find, headers))

    def _is_no_list(self, pasted: Pasted) -> bool:
        """Whether it has no column for items at all, as a block of assumptions under the heading Demand has not."""
        return (
            not any(each.says in (NAME, PRODUCT) for each in pasted.layout.profiles) and pasted.layout.role != "orders"
        )

    def _read_bill(self, pasted: Pasted, bill: Bill, leave_out: bool, why: str) -> str:
        """As `_read`. The parts that a bill makes become products."""
        self._tallies[pasted] = bill.tally
        pairs = pairs_of(bill.needs, bill.finder, bill.finder)
        why = why or needs_stated(pairs, self._names, self._tables, by_stage=False)
        if why:
            return why
        added = bill.add_subassemblies(self._products)
        self._subassemblies |= added
        self._products += added
        bill.keep(self._products, leave_out)
        self._bills.append(bill)
        return ""

    def _read_routing(self, pasted: Pasted, routing: Routing, leave_out: bool, why: str) -> str:
        """As `_read`, for a routing."""
        self._tallies[pasted] = routing.tally
        pairs = pairs_of(routing.needs, routing.finder, routing.places)
        why = why or needs_stated(pairs, self._names, self._tables, by_stage=True)
        if why:
            return why
        routing.keep(self._products, leave_out)
        self._routings.append(routing)
        return ""

    def _pass_over(self, pasted: Pasted, why: str) -> None:
        """Leave a whole list out, with a caution, and offer the row of Columns that would end it."""
        frame = pasted.frame
        self._passed_over.add(pasted)
        self._tallies.setdefault(pasted, Tally()).leave_all("passed over", frame.title)
        fix = MATCH if why in (DRAWN_ON, NAMES_NONE, NAMES_NO_SITE) else f"To use it, clear that. {OR_MATCH}"
        message = f"This {frame.kind.title} table is passed over, because {why}. {fix} that it is to be ignored."
        self._notes.caution(frame.title, message, PASSED_OVER)
        pasted.layout.questions.guess("", IGNORE, (IGNORE,), f"This list is passed over, because {why}.")
        self._notes.guesses.append(pasted.notes.guesses[-1])

    @property
    def grid_headers(self) -> list[Mention]:
        """The headers of the first grid of demand, if there is one."""
        first = next((each for each in self._demand if each.lines.heads_periods), None)
        return first.headers() if first else []

    @property
    def due_dates(self) -> tuple[list[Mention], list[Mention]]:
        """Those of demand, and those of receipts."""
        demand, supply = (
            [m for each in lists for m in each.for_calendar()] for lists in (self._demand, self._receipts)
        )
        return demand, supply

    def apply(
        self,
        products: dict[str, Record],
        materials: Mapping[str, Record],
        loads: Mapping[str, Thing],
        calendar: Calendar,
        fields: Fields,
    ) -> None:
        """Write the lists' figures into the records."""
        products |= {key(name): Record(name, cell) for name, cell in self._subassemblies.items()}
        items = {**products, **materials}
        units = ItemUnits(self._declared_units(), fields)
        order = self.order or DateOrder.DAY_FIRST
        holdings = self._chain.holdings_of(items, units, fields)
        holdings.add_stock(self._stock, len(calendar))
        columns: Sums[tuple[str, str]] = Sums()
        for bill in self._bills:
            bill.add_to(columns, calendar, units, order)
        self._apply_routings(columns, products, loads, units, len(calendar), fields)
        set_columns(columns, products, len(calendar), fields)
        if self._demand:
            apply_demand(self._demand, products, calendar, units, fields, self._has_start)
            self._orders = read_order_lines(self._demand, self._chain.sites, fields)
            self._chain.sites.doubt_forecasts([each.lines.layout for each in self._demand])
        holdings.add_receipts(self._receipts, calendar)
        self._varied = VariedFigures(fields, calendar.length)
        for route in self._routes:
            self._varied.watch(ROUTES, route.record, loads[route.place.name], Thing("item", route.product))
        self._chain.place(calendar, order, units, self._varied)
        self._agreed_lines = AgreedLines(self._agreed, calendar, units, fields)

    def _apply_routings(
        self,
        columns: Sums[tuple[str, str]],
        products: Mapping[str, Record],
        loads: Mapping[str, Thing],
        units: ItemUnits,
        periods: int,
        fields: Fields,
    ) -> None:
        """A line with no alternative adds to the product's column for its place."""
        setups: Sums[tuple[str, str]] = Sums()
        lines = [line for routing in self._routings for line in routing.lines(setups, loads, units)]
        stages = stages_in(self._tables)
        steps = alternatives(lines, stages, self._notes)
        for line in (each for each in lines if each.cell not in steps):
            columns.add((line.product, line.place), line.time, line.addend)
        self._routes = route_drafts(lines, steps, stages, periods, fields.units)
        take_varied_times([each for each in self._routes if (each.product, each.place.name) not in columns], products)
        for product, place in setups:
            total = setups.settle((product, place), fields.units)
            products[key(product)].setups[place] = Series.constant(*total, periods)

    @property
    def records(self) -> Mapping[TableKind, Mapping[str, Record]]:
        """The lines that are rows of their own."""
        return {ROUTES: {key(each.record.name): each.record for each in self._routes}, **self._chain.records}

    def _hand_on_notes(self) -> None:
        """Those of the lists that count."""
        for pasted in (each for each in self._all if each not in self._passed_over):
            pasted.finish()
            self._notes.take(pasted.notes)

    def _declared_units(self) -> dict[str, str]:
        """Each item's Unit, where its row of Products or Materials has one."""
        tables = (self._tables[kind] for kind in (PRODUCTS, MATERIALS) if kind in self._tables)
        return {
            table.text(row, table.kind.name): unit
            for table in tables
            for row in table.rows
            if (unit := table.text(row, "Unit"))
        }

    def completed(self, plant: Plant) -> Plant:
        """The plant with the lists' own rows, and no demand for the products that the lists of demand leave out."""
        if self._varied is not None:
            self._varied.convert()
        plant = self._chain.completed(with_routes(plant, self._routes))
        if self._agreed_lines is not None:
            plant = replace(plant, agreed=self._agreed_lines.rows(plant))
        self._hand_on_notes()
        if not self._demand:
            return plant
        book = OrderBook(tuple(line.order for line in self._orders), parties_in(self._demand))
        title = self._demand[0].lines.layout.frame.title
        return with_no_demand_for_the_rest(replace(plant, orders=book), title, self._notes)

    def pooled(self, model: Model, fields: Fields) -> Model:
        """The model with its order lines in pools, which its measures have a say in."""
        return with_pools(model, self._orders, fields)

    @property
    def counted(self) -> tuple[Sequence[OpenLines], Sequence[Placing]]:
        """The lists of stock; and those of demand, receipts and the Agreed plan. They are for whoever edits them."""
        return self._stock, [*self._demand, *self._receipts, *self._agreed]

    def reconciliations(self) -> tuple[Reconciliation, ...]:
        """What became of each list's lines, with demand first."""
        ordered = sorted(self._tallies, key=lambda pasted: _REPORTED_ORDER.index(pasted.layout.role))
        return tuple(
            self._tallies[each].reconciliation(each.layout, len(each.layout.rows) - len(each.lines)) for each in ordered
        )
