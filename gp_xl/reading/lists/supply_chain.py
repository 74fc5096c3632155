"""A plan's Suppliers and Lanes together, and the sites that its other lists may then name."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from gp_xl.model.basics.words import key
from gp_xl.model.format.columns import HOLDINGS, LANES, SUPPLIERS
from gp_xl.model.format.declarations import TableKind
from gp_xl.model.problem.plant import Plant
from gp_xl.reading.calendar.calendar import Calendar
from gp_xl.reading.calendar.dates import DateOrder
from gp_xl.reading.lists.amounts import ItemUnits
from gp_xl.reading.lists.lanes import LaneLines
from gp_xl.reading.lists.layout import Layout
from gp_xl.reading.lists.name_finder import NameFinder
from gp_xl.reading.lists.names import Names
from gp_xl.reading.lists.pasted import Pasted
from gp_xl.reading.lists.site_finder import SiteFinder
from gp_xl.reading.lists.suppliers import SupplierLines
from gp_xl.reading.lists.supply import Holdings
from gp_xl.reading.lists.tally import Tally
from gp_xl.reading.lists.varied import VariedFigures
from gp_xl.reading.lists.vocabulary import FROM
from gp_xl.reading.tables.fields import Fields
from gp_xl.reading.tables.records import Record
from gp_xl.reading.tables.units import Thing


class SupplyChain:
    """`stores` are the sites that Facilities and Sites name."""

    def __init__(self, stores: Sequence[str]) -> None:
        self._stores = stores
        self._names = Names(stores)
        self._suppliers: list[SupplierLines] = []
        self._lanes: list[LaneLines] = []
        self._holdings: Holdings | None = None

    def names_a_store(self, lanes: Layout) -> bool:
        """Whether any of these lanes begins at a site of this plan's."""
        return any(profile.naming(Names(self._stores)) for profile in lanes.all(FROM))

    def read(self, pasted: Pasted, finder: NameFinder, fields: Fields, counts: bool) -> Tally:
        """Take a list's lines, if it `counts`. Lines for other items are left out, unless one looks like a slip."""
        lines: SupplierLines | LaneLines
        if pasted.layout.role == "suppliers":
            lines = SupplierLines(pasted.layout, pasted.lines, finder, fields)
            unnamed = [name for name in finder.names if name not in lines.named]
            self._suppliers += [lines] if counts else []
        else:
            lines = LaneLines(pasted.layout, pasted.lines, finder, self._names if counts else Names(), fields)
            unnamed = list(finder.names)
            self._lanes += [lines] if counts and not lines.is_empty else []
        finder.ask_about_slips(lines.strangers, unnamed)
        if len(self._suppliers) > 1 or len(self._lanes) > 1:
            title = pasted.frame.kind.title
            pasted.notes.error(pasted.frame.title, f"This is a second {title} list. Move its rows to the first.")
        return lines.tally

    @cached_property
    def sites(self) -> SiteFinder:
        """To be asked for once every list has been read."""
        return SiteFinder(self._names if self._lanes else None, self._stores or list(self._names))

    def holdings_of(self, items: Mapping[str, Record], units: ItemUnits, fields: Fields) -> Holdings:
        """Where the lines of Stock and Receipts are to go."""
        self._holdings = Holdings(items, self.sites, units, fields)
        return self._holdings

    def place(self, calendar: Calendar, order: DateOrder, units: ItemUnits, varied: VariedFigures) -> None:
        """Read the lines' numbers, now that the periods are known."""
        for suppliers in self._suppliers:
            suppliers.place(calendar, order, units, self.sites, varied)
        for lanes in self._lanes:
            lanes.place(calendar, varied)
        for (item, _), record in self._holdings.at_sites.items() if self._holdings else ():
            varied.watch(HOLDINGS, record, Thing("item", item))

    @property
    def records(self) -> dict[TableKind, Mapping[str, Record]]:
        """By the keys of the names under which Periods may vary them."""
        held = self._holdings.at_sites.values() if self._holdings else ()
        return {
            SUPPLIERS: {name: record for each in self._suppliers for name, record in each.records.items()},
            LANES: {name: record for each in self._lanes for name, record in each.records.items()},
            HOLDINGS: {key(record.name): record for record in held},
        }

    def completed(self, plant: Plant) -> Plant:
        """The plant with its suppliers, its lanes, and its stock by site."""
        for suppliers in self._suppliers:
            plant = suppliers.completed(plant)
        if self._holdings is None:
            return plant
        if self._lanes:
            plant = replace(plant, lanes=self._lanes[0].lanes(), holdings=self._holdings.rows())
        return replace(plant, older_lots=self._holdings.older_lots(plant))
