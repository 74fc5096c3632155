"""Lanes: a row for each way from one site to another, or a grid of costs with From down and To across."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import Any, NamedTuple

from gp_xl.cells.grid import Value, as_text
from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.series import Series
from gp_xl.model.basics.words import key, quote
from gp_xl.model.format.columns import LANES
from gp_xl.model.problem.supply_chain import Lane
from gp_xl.reading.calendar.calendar import Calendar
from gp_xl.reading.lists.choosing import KnownNames, choose, choose_names
from gp_xl.reading.lists.layout import Layout
from gp_xl.reading.lists.name_finder import IGNORED, OTHER_ITEM, NameFinder
from gp_xl.reading.lists.names import Names
from gp_xl.reading.lists.profile import ListRow, Profile, is_figure
from gp_xl.reading.lists.row_figures import figure_of, figures_of, settle_figures, suppose
from gp_xl.reading.lists.statuses import Statuses
from gp_xl.reading.lists.tally import Tally
from gp_xl.reading.lists.varied import VariedFigures
from gp_xl.reading.lists.vocabulary import ACROSS, COST, FROM, IGNORE, NAME, PRODUCT, TO
from gp_xl.reading.spans import convert_spans
from gp_xl.reading.tables.fields import Fields
from gp_xl.reading.tables.records import Record
from gp_xl.reading.tables.shared_unit import SharedUnit
from gp_xl.reading.tables.summaries import SUMMARY
from gp_xl.reading.tables.unit_words import currency

#: What the margins of a textbook's transport table are headed.
_MARGINS = ("supply", "capacity", "available", "demand", "required", "requirement")
#: What a grid may have for no lane, and what a list may have for any item.
_NO_LANE = ("x", "n/a", "na", "n.a.", "no", "none", "no lane")
_ANY_ITEM = ("all", "any", "*", "all items", "all products")


def settle_lanes(layout: Layout, known: KnownNames) -> None:
    """With no To column it is a grid, whose other headers are all sites."""
    choose(layout, FROM)
    choose(layout, TO)
    if layout.one(PRODUCT) is None and layout.saying(NAME):
        choose_names(layout, PRODUCT, known.items, (NAME,))
    if layout.one(TO) is None:
        _suppose_a_list(layout)
    if layout.one(TO) is not None:
        if layout.one(FROM) is None and len(layout.free(lambda each: each.is_numeric and not each.says)) > 1:
            fix = "Copy it, and use Paste Special with Transpose; then head its first column From."
            layout.questions.notes.error(layout.frame.title, f"A grid has From down and To across. {fix}")
        settle_figures(layout)
        if layout.one(FROM):
            suppose(layout, COST, layout.free(lambda each: each.is_numeric and not each.says))
        return
    if layout.one(FROM) is None:
        layout.give_first(layout.free(lambda each: not each.is_numeric), FROM)
    for profile in layout.free(lambda each: each.typed and (each.holds_figures or _is_a_destination(each))):
        if key(profile.typed) in _MARGINS or profile.says in LANES.by_header:
            fix = "A grid has only costs. Put a site's Capacity in Sites; or add a To column, with a row for each lane."
            layout.questions.notes.error(profile.cell, f"{profile.quoted} is no site. {fix}")
        layout.give(profile, IGNORE if SUMMARY.fullmatch(key(profile.typed)) else ACROSS)


def _suppose_a_list(layout: Layout) -> None:
    """Two columns of names before the figures are a From and a To, under headers that are not known."""
    leading = takewhile(lambda each: not each.is_numeric, layout.profiles)
    names = [each for each in leading if each.typed and each.values and each in layout.free() and not each.says]
    names = [each for each in names if not _is_a_destination(each)]
    if len(names) == (1 if layout.one(FROM) else 2):
        suppose(layout, FROM, names)
        suppose(layout, TO, names[-1:])


def _is_a_destination(profile: Profile) -> bool:
    """Whether a grid's column of words is a site's all the same: one of remarks does not stand among the costs."""
    has_costs_after = any(is_figure(v) for row in profile.rows for c, v in row.cells.items() if c > profile.number)
    has_costs_before = any(is_figure(v) for row in profile.rows for c, v in row.cells.items() if c < profile.number)
    is_marked = any(is_figure(value) or key(as_text(value)) in _NO_LANE for value in profile.values)
    return is_marked or (has_costs_before and has_costs_after and not profile.says)


def _destination(profile: Profile) -> Value:
    """A grid's header, less any currency in brackets."""
    return profile.column.name if currency(profile.column.unit) else profile.value


class _Way(NamedTuple):
    """A line that counts. In a grid, `column` has its cost."""

    source: str
    destination: str
    item: str
    row: ListRow
    cell: Cell
    column: Profile | None


class LaneLines:
    """The lanes, and the sites that they name. `place` makes records of them, which Periods may vary."""

    def __init__(
        self, layout: Layout, rows: Sequence[ListRow], finder: NameFinder, sites: Names, fields: Fields
    ) -> None:
        """`sites` gains every name that the lanes have."""
        self.layout, self.finder, self._sites, self._fields = layout, finder, sites, fields
        self._notes = layout.questions.notes
        self.tally = Tally()
        self.strangers: dict[Value, Cell] = {}
        self._ways: dict[tuple[str, str, str], _Way] = {}
        self.records: dict[str, Record] = {}
        statuses = Statuses(layout)
        for row in rows:
            for destination, cell, column in self._entries(row):
                self.tally.count(0.0)
                reason = statuses.reason(row) or self._read(row, destination, cell, column)
                if reason:
                    self.tally.leave(reason, 0.0, cell)
                else:
                    statuses.insist(row)
                    self.tally.use(0.0)
        if self.strangers and not self._ways:
            message = "Every lane is for an item that the plan does not have. Clear Item, for a lane that any may use."
            self._notes.caution(next(iter(self.strangers.values())), message, "Lanes is passed over")

    def _entries(self, row: ListRow) -> Iterator[tuple[Value, Cell, Profile | None]]:
        """Where a row leads: to its To, or to each column of a grid that it has a figure in."""
        grid, to = self.layout.frame.grid, self.layout.number(TO)
        if to:
            yield row.cells.get(to), grid.cell(row.number, to), None
        for column in self.layout.all(ACROSS):
            if column.number in row.cells and key(as_text(row.cells[column.number])) not in _NO_LANE:
                yield _destination(column), grid.cell(row.number, column.number), column

    def _read(self, row: ListRow, to: Value, cell: Cell, column: Profile | None) -> str:
        """Keep a line; or say why it is left out."""
        layout = self.layout
        source, destination = self._site(row.cells.get(layout.number(FROM))), self._site(to)
        typed = row.cells.get(layout.number(PRODUCT))
        item = self.finder.find(typed) or ""
        if not item and key(as_text(typed)) in _ANY_ITEM:
            typed = None
        if not (source and destination):
            self._notes.error(cell, f"This lane has no {TO if source else FROM}. Type one.")
        elif column is not None and key(source) in _MARGINS:
            self._notes.error(
                cell._replace(column=layout.number(FROM)), f"{quote(source)} is no site. Put it in Orders."
            )
        elif typed is not None and not item:
            if self.finder.ignores(typed):
                return IGNORED
            self.strangers.setdefault(typed, cell._replace(column=layout.number(PRODUCT)))
            return OTHER_ITEM
        elif source == destination:
            if row.cells.get(column.number if column else layout.number(COST)):
                message = f"Nothing is shipped within {source}, so this cost does not count."
                self._notes.caution(cell, f"{message} Give the customer there another name.", "a lane is left out")
            return "within one site"
        elif (
            first := self._ways.setdefault(
                (source, destination, item), _Way(source, destination, item, row, cell, column)
            )
        ).cell != cell:
            self._notes.error(cell, f"This lane is already in {first.cell.a1}. Remove one.")
        return ""

    def _site(self, value: Value) -> str:
        """As it was first spelt, here or in the plan's own tables."""
        if value is not None and self._sites.exactly(value) is None:
            self._sites.add(as_text(value))
        return self._sites.exactly(value) or ""

    @property
    def is_empty(self) -> bool:
        """Whether no line counts."""
        return not self._ways

    def place(self, calendar: Calendar, varied: VariedFigures) -> None:
        """Read each line's numbers. They are per unit of whatever is shipped, in that item's own unit."""
        periods = len(calendar)
        fix = "Retype it in that unit, or give each Item a row."
        units = {
            item: SharedUnit([item] if item else self.finder.names, self._fields.units, self._notes, fix)
            for item in {way.item for way in self._ways.values()}
        }
        for way in self._ways.values():
            if way.column is None:
                numbers = figures_of(self.layout, way.row, self._fields, periods)
            else:
                numbers = {COST: figure_of(self.layout, way.row, way.column, self._fields, periods)}
            record = Record(_name_of(way), way.cell, numbers=self._converted(numbers, units[way.item]))
            convert_spans(None, [record], calendar.length, self._fields)
            varied.watch(LANES, record, units[way.item].thing)
            self.records[key(record.name)] = record

    def _converted(self, numbers: dict[str, Series], unit: SharedUnit) -> dict[str, Series]:
        """In the unit of what the lane carries."""
        for header, series in numbers.items():
            if counts := LANES.by_header[header].counts:
                numbers[header] = unit.convert(series, counts == "amount")
        return numbers

    def lanes(self) -> dict[str, Lane]:
        """With their numbers as they now stand."""
        lanes = {}
        for way in self._ways.values():
            record = self.records[key(_name_of(way))]
            numbers: dict[str, Any] = record.attributes()
            lanes[record.name] = Lane(record.name, way.source, way.destination, way.item, way.cell, **numbers)
        return lanes


def _name_of(way: _Way) -> str:
    """`Leeds to York`, or `Chair from Leeds to York`."""
    lane = f"{way.source} to {way.destination}"
    return f"{way.item} from {lane}" if way.item else lane
