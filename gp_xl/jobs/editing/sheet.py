"""A plan together with the lines and the calendar that it was read from, so that its cells can be changed."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from gp_xl.cells.entries import Entry
from gp_xl.cells.grid import Source
from gp_xl.cells.table import Frame, Reading
from gp_xl.model.basics.errors import InputError, Notes
from gp_xl.model.basics.words import key, quote
from gp_xl.model.format.columns import MATERIALS, PRODUCTS
from gp_xl.model.format.declarations import TableKind
from gp_xl.model.problem.scenario import Model
from gp_xl.reading.calendar.calendar import Calendar
from gp_xl.reading.calendar.labels import MONTH
from gp_xl.reading.calendar.spans import day_at
from gp_xl.reading.catalogue import Catalogue
from gp_xl.reading.gathering import Gatherer
from gp_xl.reading.lists.amounts import ItemUnits
from gp_xl.reading.lists.dated import OpenLine, OpenLines
from gp_xl.reading.lists.layout import Layout
from gp_xl.reading.lists.names import Names
from gp_xl.reading.lists.overlap import figure_stated
from gp_xl.reading.lists.placing import Placing
from gp_xl.reading.lists.profile import Profile
from gp_xl.reading.lists.reader import ListReader
from gp_xl.reading.lists.site_finder import SiteFinder
from gp_xl.reading.lists.vocabulary import ACROSS, DAY_OF_MONTH, PAST_DUE, PERIOD, PRODUCT, YEAR
from gp_xl.reading.tables.fields import Fields
from gp_xl.solver.clock import Progress


@dataclass(frozen=True)
class PlanSheet:
    source: Source
    reading: Reading
    calendar: Calendar
    stock: Sequence[OpenLines]
    dated: Sequence[Placing]
    fields: Fields

    @classmethod
    def read(cls, source: Source, sheet: str | None, progress: Progress | None = None) -> PlanSheet:
        """The sheet named, or the workbook's only plan. Raises InputError unless it is a plan in the present format."""
        reading, given = Catalogue(source, progress).read_to_edit(sheet)
        model = reading.model
        if given is None or model.formula_sheet is not None:
            raise InputError(f"{quote(model.name)} is an Excel Solver sheet, which has no schedule. Choose a plan.")
        if model.format is not None or not isinstance(given.lists, ListReader):
            raise InputError([warning for warning in model.warnings if warning.caveat])
        return cls(source, reading, given.periods.calendar, *given.lists.counted, given.fields)

    @property
    def model(self) -> Model:
        return self.reading.model

    def lists(self, *roles: str) -> list[Placing]:
        """The lists of these roles that count."""
        return [each for each in self.dated if each.lines.layout.role in roles]

    @cached_property
    def frames(self) -> dict[TableKind, Frame]:
        """All of its tables, even the lists that are passed over."""
        return Gatherer(self.source).frames(self.model.name, Notes())[0]

    @cached_property
    def other_plans(self) -> list[str]:
        """The workbook's other sheets that have goals."""
        return Gatherer(self.source).other_plans(self.model.name)

    def sharing(self, frames: Sequence[Frame]) -> list[str]:
        """The other plans that read any of these tables too."""
        titles = {frame.title for frame in frames if frame.grid.name != self.model.name}
        gatherer = Gatherer(self.source)
        return [
            other
            for other in (self.other_plans if titles else ())
            if any(frame.title in titles for frame in gatherer.frames(other, Notes())[0].values())
        ]

    def when(self, period: int, column: Profile | None = None) -> Entry:
        """A period as it is best typed: its first day, which means the same next week and next year; or its name.

        A column that has its periods as text gets text, since dates among text are a sign of trouble.
        """
        own = self.calendar.periods[period]
        if own.span is None or not self.calendar.has_dates:
            return own.name or None
        day = day_at(own.span.start)
        if column is None or all(isinstance(value, dt.datetime) for value in column.values):
            return dt.datetime.combine(day, dt.time())
        return own.name if self.calendar.length == MONTH and str(day.year) in own.name else day.isoformat()

    def period_columns(self, placing: Placing) -> dict[int, int]:
        """For a grid, the column of each period that has one to itself."""
        columns: dict[int, int] = {}
        for header in placing.headers():
            shares = self.calendar.shares(header.label) if header.label else None
            where = next(iter(shares)) if shares and len(shares) == 1 else None
            if not shares or len(shares) == 1:
                where = named if (named := self.calendar.find(header.value)) is not None else where
            if isinstance(where, int):
                columns.setdefault(where, header.cell.column)
        return columns

    def states(self, item: str, header: str) -> bool:
        """Whether the plan's own tables give an item's figure, so that a list of it would be passed over."""
        return bool(figure_stated(header, {key(item)}, self.reading.tables))

    def site_of(self, layout: Layout, line: OpenLine) -> str:
        """The site that a line names; empty if it names none, or the plan has no sites."""
        return self._sites.site(layout, line.row)

    def home_of(self, item: str) -> str:
        """The site at which an item is taken to be where nothing names one; empty if there is no one such."""
        geography = self.model.plant.geography
        sites = geography.product_sites.get(item) or geography.works
        return sites[0] if len(sites) == 1 else ""

    @cached_property
    def _sites(self) -> SiteFinder:
        plant = self.model.plant
        ends = (site for lane in plant.lanes.values() for site in (lane.source, lane.destination))
        names = list(dict.fromkeys([*plant.geography.stores, *ends]))
        return SiteFinder(Names(names) if plant.lanes else None, names)

    @cached_property
    def _units(self) -> ItemUnits:
        """As the lists' reader had them. Stock comes first, as the first unit of an item may be its own."""
        tables = (self.reading.tables[kind] for kind in (PRODUCTS, MATERIALS) if kind in self.reading.tables)
        declared = {
            table.text(row, table.kind.name): unit
            for table in tables
            for row in table.rows
            if (unit := table.text(row, "Unit"))
        }
        units = ItemUnits(declared, self.fields)
        for lines in (*self.stock, *(placing.lines for placing in self.dated)):
            for line in lines.lines:
                units.factor(line.item, line.unit, line.cell, lines.layout.questions, line.of_column)
        return units

    def scale(self, layout: Layout, line: OpenLine) -> float:
        """What 1 on a line comes to in its item's own unit."""
        return self._units.factor(line.item, line.unit, line.cell, layout.questions, line.of_column)

    def scale_under(self, layout: Layout, column: Profile, item: str) -> float:
        """The same for a new line, whose only unit is its column's."""
        unit = column.column.unit if layout.all(ACROSS) else column.header.unit
        return self._units.factor(item, unit, column.cell, layout.questions, of_column=True)


def takes_lines(layout: Layout) -> bool:
    """Whether a dated list has a plain column for the item and one for the period, so that a line can be added."""
    period = layout.one(PERIOD)
    if period is None or "ending" in period.header.words:
        return False
    return layout.one(PRODUCT) is not None and not layout.all(ACROSS, PAST_DUE, YEAR, DAY_OF_MONTH)
