"""The Periods table: the periods' names, and the numbers that differ from period to period."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from gp_xl.cells.grid import ErrorValue, Value, as_text
from gp_xl.cells.table import Table
from gp_xl.model.basics.address import Box, Cell
from gp_xl.model.basics.errors import Notes
from gp_xl.model.basics.series import Series
from gp_xl.model.basics.words import hint, key, listing, quote
from gp_xl.model.format.columns import MATERIALS, PRODUCTS, RECIPES
from gp_xl.model.format.declarations import Column, TableKind
from gp_xl.model.problem.goals import When
from gp_xl.reading.calendar.calendar import Calendar
from gp_xl.reading.calendar.dates import DateOrder
from gp_xl.reading.calendar.labels import label_of
from gp_xl.reading.calendar.settings import Mention
from gp_xl.reading.lists.answers import Answers, Questions
from gp_xl.reading.lists.due_dates import header_mentions
from gp_xl.reading.lists.grids import settle_grid
from gp_xl.reading.lists.layout import Layout
from gp_xl.reading.lists.vocabulary import ACROSS, IGNORE
from gp_xl.reading.tables.fields import Fields, any_number
from gp_xl.reading.tables.records import Record
from gp_xl.reading.tables.summaries import SUMMARY, is_summary_row
from gp_xl.reading.tables.vocabulary import EACH, split_unit, word


class _Field(NamedTuple):
    """What a row of Periods is about: a number of a record, where the record keeps it, and its rules."""

    kind: TableKind
    record: Record
    header: str
    kept_in: dict[str, Series]
    rules: Column


def period_headers(table: Table | None, answers: Answers, order: DateOrder | None, notes: Notes) -> list[Mention]:
    """The headers of the Periods table that are periods."""
    if table is None:
        return []
    layout = Layout(table.frame, "forecast", Questions(table.frame, answers, notes))
    others = {column.number for column in table.others}
    for profile in layout.free(lambda profile: profile.typed and profile.number not in others):
        layout.give(profile, IGNORE)
    settle_grid(layout, (), any_name=True)
    if table.rows and not layout.all(ACROSS):
        notes.error(table.frame.title, "Periods names no period. Add a column for each after Field, such as Jan.")
    return header_mentions(layout, order)


class Periods:
    """The `table` is the one whose columns the calendar's periods have."""

    def __init__(self, table: Table | None, notes: Notes, calendar: Calendar | None = None) -> None:
        self._table = table
        self._notes = notes
        self.calendar = calendar or Calendar()
        self.names = self.calendar.names
        #: The rows whose Name has not been met yet, and the names that have.
        self._waiting = list(table.rows) if table else []
        self._known: list[str] = []

    def __len__(self) -> int:
        return len(self.names)

    def when(self, value: Value, cell: Cell) -> When:
        """What a Period cell of Goals or Limits means."""
        text = as_text(value)
        if not text or isinstance(value, ErrorValue):
            return None
        if key(text) in EACH:
            return "each"
        where = self.calendar.find(value)
        if where is None and (label := label_of(value)) is not None:
            shares = self.calendar.shares(label) or {}
            where = next(iter(shares)) if len(shares) == 1 else None
        if isinstance(where, int):
            return where
        if not self.calendar.is_named:
            self._notes.error(cell, f"There is no Periods table to find {quote(text)} in. Add one, or clear this cell.")
        elif where is not None:
            span = f"{self.names[0]} to {self.names[-1]}"
            self._notes.error(
                cell, f"{quote(text)} is outside the plan, which is for {span}. Change it, or remove its row."
            )
        else:
            advice = f"Use each, a blank, or one of {listing(self.names, 4, 'or')}."
            self._notes.error(cell, f"{quote(text)} is not a period{hint(text, [*self.names, 'each'], advice)}")
        return None

    def overlay(
        self, records: Mapping[TableKind, Mapping[str, Record]], own: Mapping[str, str], fields: Fields
    ) -> None:
        """Write each row's numbers over its record's, if that is among these. `own` names the users' own columns."""
        table = self._table
        if table is None:
            return
        seen: dict[tuple[Cell, str], Cell] = {}
        names = {name for rows in records.values() for name in rows}
        self._known += [record.name for rows in records.values() for record in rows.values()]
        ready = [row for row in self._waiting if key(table.text(row, "Name")) in names]
        self._waiting = sorted(set(self._waiting) - set(ready))
        for row in ready:
            if (field := self._subject(table, row, records, own)) is None:
                continue
            cell = table.cell(row, "Field")
            if (first := seen.setdefault((field.record.cell, field.header), cell)) != cell:
                message = f"{field.header} of {field.record.name} is already given in row {first.row}. Remove one."
                self._notes.error(cell, message)
            field.kept_in[field.header] = self._series(table, row, field, fields)
            if field.rules.minds_gaps:
                self._mind_gaps(table, row, field, fields)

    def refuse_the_rest(self) -> None:
        """The rows whose Name is in no table and no list."""
        for row in self._waiting:
            assert self._table is not None
            if not any(isinstance(self._table.value(row, header), ErrorValue) for header in ("Name", "Field")):
                self._refuse_name(self._table, row, self._known)

    def _series(self, table: Table, row: int, field: _Field, fields: Fields) -> Series:
        """A row's numbers, and its record's own where the row has none."""
        old = field.kept_in.get(field.header) or Series.constant(None, None, len(self))
        values, cells = list(old.values), list(old.cells)
        unit = split_unit(table.text(row, "Field"))[1] or table.text(row, "Unit")
        for t, column in self._columns.items():
            cell, value = table.grid.cell(row, column), table.at(row, column)
            number = fields.number(value, cell, field.rules, unit)
            if number is None and not (value is not None and field.rules.ceiling):
                continue
            values[t] = number.value if number else None  # With no number, it says "no limit".
            cells[t] = cell
            if number is None or field.header != "Tolerance":
                continue
            if number.percent or list(table.grid.percent_rows(Box(row, column, row, column))):
                field.record.percents.add(cell)
        return Series(tuple(values), tuple(cells))

    @cached_property
    def _columns(self) -> dict[int, int]:
        """The number of the table's column for each period that has one."""
        return {t: period.column for t, period in enumerate(self.calendar.periods) if period.column is not None}

    def _mind_gaps(self, table: Table, row: int, field: _Field, fields: Fields) -> None:
        """A blank Capacity or Demand is no limit, which is seldom meant."""
        series = field.kept_in[field.header]
        gaps = [t for t in range(len(self)) if series.at(t) is None and series.cell(t) not in fields.unlimited]
        what = f"{field.header} of {field.record.name}"
        if beyond := [self.names[t] for t in gaps if t not in self._columns]:
            fix = f"Add a column for each, type a {field.header} in its own table, or lower the setting Horizon."
            self._notes.error(table.cell(row, "Field"), f"Nothing gives the {what} in {listing(beyond, 4)}. {fix}")
        elif 0 < len(gaps) < len(self):
            message = f"{what} is blank in {listing([self.names[t] for t in gaps], 4)}, which means no limit."
            self._notes.warn(table.grid.cell(row, self._columns[gaps[0]]), f"{message} Type 0 for none.")

    def _subject(
        self, table: Table, row: int, records: Mapping[TableKind, Mapping[str, Record]], own: Mapping[str, str]
    ) -> _Field | None:
        """The field that a row is about. None, with a message, if that is not clear."""
        name, typed = table.text(row, "Name"), table.text(row, "Field")
        if any(isinstance(table.value(row, header), ErrorValue) for header in ("Name", "Field")):
            return None
        owners = {kind: rows[key(name)] for kind, rows in records.items() if key(name) in rows}
        column = own.get(key(typed)) or own.get(key(split_unit(typed)[0]))
        if column is None and PRODUCTS in owners and word(typed) not in PRODUCTS.headers:
            # What one unit needs of a material or a product.
            items = {**records[MATERIALS], **records[PRODUCTS]}
            column = next((items[each].name for each in (key(typed), word(typed)) if each in items), None)
            owners = {PRODUCTS: owners[PRODUCTS]} if column else owners
        matches = _fields_called(typed, column, owners)
        cell = table.cell(row, "Field")
        if not matches:
            choices = [each.header for kind in owners if kind is not RECIPES for each in kind.numbers.values()]
            choices += [*(owners[RECIPES].numbers if RECIPES in owners else ()), *own.values()]
            advice = f"Choose {listing(choices, 6, 'or')}."
            text = f"{quote(typed)} is not a field of {name}{hint(typed, choices, advice)}"
            self._notes.error(cell, text if typed else f"Field is blank. {advice}")
        elif len(matches) > 1:
            places = listing([match.kind.title for match in matches])
            self._notes.error(table.cell(row, "Name"), f"{quote(name)} is in both {places}. Rename one of them.")
        elif not matches[0].rules.by_period:
            header, title = matches[0].header, matches[0].kind.title
            self._notes.error(cell, f"{header} is one number, for the first period. Put it in {title}.")
        else:
            return matches[0]
        return None

    def _refuse_name(self, table: Table, row: int, names: list[str]) -> None:
        """A row whose Name is in no table is skipped if it is a total, and else stops the solve."""
        name, cell = table.text(row, "Name"), table.cell(row, "Name")
        if _sums_up_rows(table, row, name):
            self._notes.warn(cell, "This looks like a total, not a row of Periods, and is skipped.")
        else:
            advice = hint(name, names, "Add it to its table first.")
            self._notes.error(cell, f"{quote(name)} is no product, material, facility, goal or limit{advice}")


def _fields_called(typed: str, column: str | None, owners: Mapping[TableKind, Record]) -> list[_Field]:
    """What a Field may be, of records that share a name. `column` is the user's own column of that name, if any."""
    matches: list[_Field] = []
    for kind, record in owners.items():
        header = kind.headers.get(word(typed), "")
        rules = kind.by_header.get(header)
        if kind is RECIPES:
            # A recipe often has its product's name, and the row is then about the product.
            if rules and header in record.numbers and not matches:
                matches.append(_Field(kind, record, header, record.numbers, rules))
        elif column is not None and kind.open_ended and (word(typed) != word(header) or column in record.columns):
            matches.append(_Field(kind, record, column, record.columns, any_number(quote(column))))
        elif rules and rules.holds == "number":
            matches.append(_Field(kind, record, header, record.numbers, rules))
    return matches


def _sums_up_rows(table: Table, row: int, name: str) -> bool:
    """Whether a row of Periods is a total of the rows above it that have the same Field."""
    figures = {c.number: value for c in table.others if isinstance(value := table.at(row, c.number), float)}
    above = replace(
        table, rows=[r for r in table.rows if r < row and table.text(r, "Field") == table.text(row, "Field")]
    )
    return bool(SUMMARY.fullmatch(key(name))) or is_summary_row(above, row, name, figures, table.rows[-1:])
