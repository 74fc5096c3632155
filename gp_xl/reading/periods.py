"""The Periods table: the periods' names, and the numbers that differ from period to period."""

from __future__ import annotations

import datetime as dt
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from gp_xl.cells.grid import ErrorValue, Value, as_text
from gp_xl.cells.table import Table, TypedColumn
from gp_xl.model.address import Box, Cell
from gp_xl.model.columns import MATERIALS, PRODUCTS, RECIPES
from gp_xl.model.declarations import Column, TableKind
from gp_xl.model.errors import Notes
from gp_xl.model.goals import When
from gp_xl.model.series import Series
from gp_xl.model.words import hint, key, listing, quote
from gp_xl.reading.tables import numbers
from gp_xl.reading.tables.fields import Fields, any_number
from gp_xl.reading.tables.records import Record
from gp_xl.reading.tables.summaries import MONTHS, SUMMARY, is_summary_row, month_of, shape, summary_columns
from gp_xl.reading.tables.vocabulary import EACH, split_unit, word

_REMARKS = re.compile(r"(data )?source|owner|basis|status|ref(erence)?|who|updated|checked( by)?|assumptions?")


class Periods:
    def __init__(self, table: Table | None, notes: Notes) -> None:
        self._table = table
        self._notes = notes
        self._columns = period_columns(table, notes) if table else []
        self._spellings: dict[str, int | None] = {}
        self.names: tuple[str, ...] = ("",)
        self.headers: list[Value] = []
        #: `day`, `week`, `month` or `quarter`, if the names tell how long a period is.
        self.length = ""
        if table is not None and self._columns:
            cells = [table.header_cell(column) for column in self._columns]
            self.name([(table.grid.at(cell.row, cell.column), cell) for cell in cells], table.frame.title)
        elif table is not None and table.rows:
            notes.error(table.frame.title, "Periods names no period. Add a column for each after Field, such as Jan.")

    def name(self, typed: Sequence[tuple[Value, Cell]], title: Cell) -> None:
        """Take the periods from these cells."""
        notes, headers = self._notes, [header for header, _ in typed]
        self.headers = headers
        dates = [header for header in headers if isinstance(header, dt.datetime)]
        monthly = len({(date.year, date.month) for date in dates}) == len(dates) and _evenly_monthly(dates)
        self.names = tuple(_name(header, monthly) for header in headers)
        self.length = _length(headers, monthly)
        for index, header in enumerate(headers):
            for spelling in _spellings(header):
                self._spellings[spelling] = None if spelling in self._spellings else index
        if _runs_backwards(headers):
            notes.warn(
                title,
                "Periods are taken from left to right, but these seem to run backwards. Check their order.",
            )
        exact: dict[str, int] = {}
        for index, (name, (_, cell)) in enumerate(zip(self.names, typed, strict=True)):
            if exact.setdefault(key(name), index) != index or key(name) in EACH:
                notes.error(cell, f"{quote(name)} cannot name this period too. Rename it.")
        self._spellings |= exact

    def __len__(self) -> int:
        return len(self.names)

    def find(self, value: Value) -> int | None:
        return self._spellings.get(key(as_text(value)))

    def when(self, value: Value, cell: Cell) -> When:
        """What a Period cell of Goals or Limits means."""
        text = as_text(value)
        if not text or isinstance(value, ErrorValue):
            return None
        if (index := self._spellings.get(key(text))) is not None:
            return index
        if key(text) in EACH:
            return "each"
        if isinstance(value, dt.datetime):
            # Excel turns a typed "Jun 2027" into the first of June.
            matches = {self._spellings.get(spelling) for spelling in _spellings(value)[:5]} - {None}
            if len(matches) == 1 and value.day == 1:
                return matches.pop()
        if self.names == ("",):
            self._notes.error(cell, f"There is no Periods table to find {quote(text)} in. Add one, or clear this cell.")
        else:
            advice = f"Use each, a blank, or one of {listing(self.names, 4, 'or')}."
            self._notes.error(cell, f"{quote(text)} is not a period{hint(text, [*self.names, 'each'], advice)}")
        return None

    def overlay(
        self, records: Mapping[TableKind, Mapping[str, Record]], own: Mapping[str, str], fields: Fields
    ) -> None:
        """Write each row's numbers over its record's. `own` gives the names of the users' own columns, by key."""
        table = self._table
        if table is None or not self._columns:
            return
        seen: dict[tuple[Cell, str], Cell] = {}
        for row in table.rows:
            if (found := self._subject(table, row, records, own)) is None:
                continue
            record, header, into, rules = found
            cell = table.cell(row, "Field")
            if (first := seen.setdefault((record.cell, header), cell)) != cell:
                self._notes.error(cell, f"{header} of {record.name} is already given in row {first.row}. Remove one.")
            old = into.get(header) or Series.constant(None, None, len(self))
            values, cells = list(old.values), list(old.cells)
            unit, gaps = split_unit(table.text(row, "Field"))[1] or table.text(row, "Unit"), []
            for period, column in enumerate(self._columns):
                cell, value = table.grid.cell(row, column.number), table.at(row, column.number)
                number = fields.number(value, cell, rules, unit)
                if value is None and values[period] is None:
                    gaps.append(period)
                elif number is None and value is not None and rules.ceiling:
                    values[period], cells[period] = None, cell  # It says "no limit".
                elif number is not None:
                    values[period], cells[period] = number.value, cell
                    box = Box(row, column.number, row, column.number)
                    if header == "Tolerance" and (number.percent or list(table.grid.percent_rows(box))):
                        record.percents.add(cell)
            into[header] = Series(tuple(values), tuple(cells))
            if rules.minds_gaps and 0 < len(gaps) < len(self):
                when = listing([self.names[period] for period in gaps], 4)
                message = f"{header} of {record.name} is blank in {when}, which means no limit. Type 0 for none."
                self._notes.warn(table.grid.cell(row, self._columns[gaps[0]].number), message)

    def _subject(
        self, table: Table, row: int, records: Mapping[TableKind, Mapping[str, Record]], own: Mapping[str, str]
    ) -> tuple[Record, str, dict[str, Series], Column] | None:
        """The record that a row is about, the field, where that field is kept, and its rules."""
        name, typed = table.text(row, "Name"), table.text(row, "Field")
        if any(isinstance(table.value(row, header), ErrorValue) for header in ("Name", "Field")):
            return None
        owners = {kind: rows[key(name)] for kind, rows in records.items() if key(name) in rows}
        if not owners and _sums_up_rows(table, row, name):
            self._notes.warn(table.cell(row, "Name"), "This looks like a total, not a row of Periods, and is skipped.")
            return None
        if not owners:
            names = [record.name for rows in records.values() for record in rows.values()]
            advice = hint(name, names, "Add it to its table first.")
            self._notes.error(
                table.cell(row, "Name"), f"{quote(name)} is no product, material, facility, goal or limit{advice}"
            )
            return None
        column = own.get(key(typed)) or own.get(key(split_unit(typed)[0]))
        if column is None and PRODUCTS in owners and word(typed) not in PRODUCTS.headers:
            # What one unit needs of a material or a product.
            items = {**records[MATERIALS], **records[PRODUCTS]}
            column = next((items[each].name for each in (key(typed), word(typed)) if each in items), None)
            owners = {PRODUCTS: owners[PRODUCTS]} if column else owners
        matches: list[tuple[TableKind, Record, str, dict[str, Series], Column]] = []
        for kind, record in owners.items():
            header = kind.headers.get(word(typed))
            if kind is RECIPES:
                # A recipe often has its product's name, and the row is then about the product.
                if header in record.numbers and not matches:
                    matches.append((kind, record, header, record.numbers, kind.by_header[header]))
            elif (
                column is not None
                and kind.open_ended
                and (word(typed) != word(header or "") or column in record.columns)
            ):
                matches.append((kind, record, column, record.columns, any_number(quote(column))))
            elif header is not None and (rules := kind.by_header.get(header)) and rules.holds == "number":
                matches.append((kind, record, header, record.numbers, rules))
        cell = table.cell(row, "Field")
        if not matches:
            choices = [each.header for kind in owners if kind is not RECIPES for each in kind.numbers.values()]
            choices += [*(owners[RECIPES].numbers if RECIPES in owners else ()), *own.values()]
            advice = f"Choose {listing(choices, 6, 'or')}."
            text = f"{quote(typed)} is not a field of {name}{hint(typed, choices, advice)}"
            self._notes.error(cell, text if typed else f"Field is blank. {advice}")
        elif len(matches) > 1:
            places = listing([kind.title for kind, *_ in matches])
            self._notes.error(table.cell(row, "Name"), f"{quote(name)} is in both {places}. Rename one of them.")
        elif not matches[0][4].by_period:
            kind, _, header, *_ = matches[0]
            self._notes.error(cell, f"{header} is one number, for the first period. Put it in {kind.title}.")
        else:
            return matches[0][1:]
        return None


def period_columns(table: Table, notes: Notes) -> list[TypedColumn]:
    """A table's other columns, less its totals and its remarks."""
    grid, top, kept = table.grid, table.frame.box.top, []
    summaries = summary_columns(table, table.others)
    shapes = Counter(shape(grid.at(top, c.number)) for c in table.others if c.number not in summaries)
    for column in table.others:
        values = [value for row in table.rows if (value := table.at(row, column.number)) is not None]
        figures = any(not isinstance(value, str) or numbers.is_number(value) for value in values)
        odd = shape(grid.at(top, column.number)) == "word" and shapes["word"] < max(shapes.values(), default=0)
        if column.number in summaries:
            notes.warn(
                table.header_cell(column), "This looks like a total or an average, not a period, and is skipped."
            )
        elif _REMARKS.fullmatch(key(column.name)) and not any(isinstance(value, float) for value in values):
            continue
        elif not figures and (odd or (len(values) > 1 and shapes["word"] == 1 < shapes.total())):
            notes.warn(table.header_cell(column), f"{quote(column.name)} has no figures, and is not read as a period.")
        else:
            kept.append(column)
    for number in set(range(table.frame.box.left, table.frame.box.right)) - set(table.input_columns):
        row = next((row for row in table.rows if isinstance(grid.at(row, number), float)), None)
        if row is not None and not grid.text(top, number):
            notes.error(grid.cell(top, number), "This column has figures but no header. Name its period, or clear it.")
    return kept


def _sums_up_rows(table: Table, row: int, name: str) -> bool:
    figures = {c.number: value for c in table.others if isinstance(value := table.at(row, c.number), float)}
    above = replace(
        table, rows=[r for r in table.rows if r < row and table.text(r, "Field") == table.text(row, "Field")]
    )
    return bool(SUMMARY.fullmatch(key(name))) or is_summary_row(above, row, name, figures, table.rows[-1:])


def _length(headers: list[Value], monthly: bool) -> str:
    dates = [header for header in headers if isinstance(header, dt.datetime)]
    days = {(after - before).days for before, after in pairwise(dates)}
    if len(dates) == len(headers):
        return (
            "day" if 1 in days else "week" if days == {7} else "month" if monthly and days and max(days) <= 31 else ""
        )
    shapes = {re.sub(r"^(week|wk|cw) ?", "w", shape(header)) for header in headers}
    days_too = len(set(map(month_of, headers))) < min(len(headers), 12)
    lengths = {"month": "" if days_too else "month", "w#": "week", "q#": "quarter"}
    return lengths.get(shapes.pop(), "") if len(shapes) == 1 else ""


def _runs_backwards(headers: list[Value]) -> bool:
    if all(isinstance(header, dt.datetime) for header in headers):
        return list(map(as_text, headers)) != sorted(map(as_text, headers))
    months = [month for month in map(month_of, headers) if month]
    return len(months) == len(headers) > 1 and all((a - b) % 12 == 1 for a, b in pairwise(months))


def _evenly_monthly(dates: list[dt.datetime]) -> bool:
    """Whether the dates stand for months: all first days, or all last days."""
    return all(date.day == 1 for date in dates) or all((date + dt.timedelta(days=1)).day == 1 for date in dates)


def _name(header: Value, monthly: bool) -> str:
    if isinstance(header, dt.datetime) and monthly:
        return f"{MONTHS[header.month - 1][:3]} {header.year}"
    return as_text(header)


def _spellings(header: Value) -> list[str]:
    """The ways in which a period may be referred to."""
    if not isinstance(header, dt.datetime):
        return [key(split_unit(as_text(header))[0])]
    month, year = MONTHS[header.month - 1].lower(), header.year
    forms = [f"{month[:3]} {year}", f"{month} {year}", f"{month[:3]}-{year % 100:02}", f"{month[:3]}-{year}"]
    return list(dict.fromkeys([*forms, f"{year}-{header.month:02}", month[:3], month, as_text(header)]))
