"""Format 2's three lists: Demand (also titled Forecast or Orders), a bill of materials and a routing."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from gp_xl.cells.table import Frame, Table, Tables, TypedColumn
from gp_xl.model.basics.errors import Notes
from gp_xl.model.basics.words import key
from gp_xl.model.format.columns import BILL, DEMAND, PERIODS, ROUTING
from gp_xl.model.format.declarations import TableKind
from gp_xl.model.problem.plant import Plant
from gp_xl.reading.calendar.calendar import Calendar
from gp_xl.reading.format_2.demand import apply_demand, headers_of
from gp_xl.reading.format_2.entries import Pasted, firsts, read_pasted
from gp_xl.reading.format_2.periods import named_calendar, period_columns
from gp_xl.reading.format_2.structure import apply_structure, subassemblies, subject_key
from gp_xl.reading.lists.demand import with_no_demand_for_the_rest
from gp_xl.reading.lists.overlap import (
    DRAWN_ON,
    NAMES_NONE,
    PASSED_OVER,
    figure_stated,
    item_names,
    needs_stated,
)
from gp_xl.reading.precedents import Precedents
from gp_xl.reading.tables.fields import Fields
from gp_xl.reading.tables.records import Record
from gp_xl.reading.tables.units import Thing
from gp_xl.reading.tables.vocabulary import word

_TITLES = {
    **dict.fromkeys(("demand", "forecast", "orders"), DEMAND),
    **dict.fromkeys(("bill of materials", "bills of materials", "bom"), BILL),
    **dict.fromkeys(("routing", "routings"), ROUTING),
}


def _known_frames(frames: Sequence[Frame], sheet: str) -> dict[TableKind, Frame]:
    """The first of each kind that has one of the old titles, over one of the old headers for a product."""
    known: dict[TableKind, Frame] = {}
    for frame in frames:
        grid, box = frame.grid, frame.box
        name = (
            grid.name
            if frame.title.row == box.top or grid.name != sheet
            else grid.text(frame.title.row, frame.title.column)
        )
        kind = _TITLES.get(word(name))
        # A header with a gap on each side was not seen as one of a row.
        joined = (c for c in range(box.left, box.right + 1) if grid.text(box.top, c - 1) or grid.text(box.top, c + 1))
        headers = (word(grid.text(box.top, column)) for column in joined)
        if kind is not None and any(kind.headers.get(header) == kind.name for header in headers):
            known.setdefault(kind, replace(frame, kind=kind))
    return known


class Format2Lists:
    def __init__(self, sheet: str, frames: Sequence[Frame], tables: Tables, drawn: Precedents, notes: Notes) -> None:
        self._sheet, self._tables, self._drawn, self._notes = sheet, tables, drawn, notes
        self._lists: dict[TableKind, Pasted] = {}
        for kind, frame in _known_frames(frames, sheet).items():
            if (pasted := read_pasted(frame)) is None:
                continue
            if why := self._stated_already(pasted):
                notes.caution(frame.title, f"This {kind.title} table is passed over, because {why}.", PASSED_OVER)
            else:
                self._lists[kind] = pasted
                notes.take(pasted.notes)
        self.tables: Tables = {kind: pasted.table for kind, pasted in self._lists.items()}
        #: The columns that mean nothing.
        self.idle: list[tuple[Table, TypedColumn]] = [
            (pasted.table, column) for pasted in self._lists.values() for column in pasted.idle
        ]

    def _stated_already(self, pasted: Pasted) -> str:
        """Why a list is passed over; empty if it counts."""
        kind, home, box = pasted.table.kind, pasted.table.grid.name, pasted.figures
        if box is not None and self._drawn.reach(home, box):
            return DRAWN_ON
        names, named = item_names(self._tables), firsts(pasted.entries)
        if home != self._sheet and not named.keys() & names.products.keys():
            return NAMES_NONE
        if kind is DEMAND:
            return figure_stated("Demand", named, self._tables, in_rows=home != self._sheet)
        filled = (entry for entry in pasted.entries if entry.value is not None)
        pairs = ((entry.product, subject_key(entry, names.find)) for entry in filled)
        return needs_stated(pairs, names, self._tables, by_stage=kind is ROUTING)

    def calendar(self) -> tuple[Calendar, bool]:
        """The periods, and whether they are those of the Periods table."""
        table = self._tables.get(PERIODS)
        cells = [table.header_cell(column) for column in period_columns(table, self._notes)] if table else []
        headers = [(table.grid.at(cell.row, cell.column), cell) for cell in cells if table]
        if not headers and DEMAND in self._lists:
            return named_calendar(headers_of(self._lists[DEMAND], self._notes), self._notes), False
        return named_calendar(headers, self._notes), bool(headers)

    def apply(
        self,
        products: dict[str, Record],
        materials: Mapping[str, Record],
        loads: Mapping[str, Thing],
        calendar: Calendar,
        fields: Fields,
    ) -> None:
        """Write the lists' figures into the records. The bill comes first, since it may add products."""
        lists = self._lists
        if BILL in lists:
            for entry in subassemblies(lists[BILL], [*products, *materials]):
                products[key(entry.product)] = Record(entry.product, entry.product_cell)
            items = {name: (each.name, Thing("item", each.name)) for name, each in {**products, **materials}.items()}
            apply_structure(lists[BILL], products, items, len(calendar), fields)
        if ROUTING in lists:
            places = {key(name): (name, load) for name, load in loads.items()}
            apply_structure(lists[ROUTING], products, places, len(calendar), fields)
        if DEMAND in lists:
            apply_demand(lists[DEMAND], products, calendar, fields)

    @property
    def records(self) -> Mapping[TableKind, Mapping[str, Record]]:
        """Its lists have no rows of their own."""
        return {}

    def completed(self, plant: Plant) -> Plant:
        """The plant, with no demand for the products that Demand leaves out."""
        if DEMAND not in self._lists:
            return plant
        return with_no_demand_for_the_rest(plant, self._lists[DEMAND].table.frame.title, self._notes)
