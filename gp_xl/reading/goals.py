"""Goals and Limits."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from gp_xl.cells.grid import ErrorValue, Value, as_text
from gp_xl.cells.table import Table
from gp_xl.model.basics.address import Box, Cell
from gp_xl.model.basics.errors import Notes
from gp_xl.model.basics.words import key, listing, quote
from gp_xl.model.problem.goals import Aim, Goal, Limit, When, periods_of
from gp_xl.model.problem.measures import Kind, Measure
from gp_xl.reading.measure_parser import BadMeasure, Names, parse_measure
from gp_xl.reading.periods import Periods
from gp_xl.reading.tables.fields import Fields
from gp_xl.reading.tables.records import Record
from gp_xl.reading.tables.vocabulary import AIMS, RULES

#: Reads a measure, given what is typed, its cell and its header.
MeasureReader = Callable[[Value, Cell, str], Measure]


def measure_reader(names: Names, fields: Fields) -> MeasureReader:
    """A reader that reports a bad measure and gives an empty one, so that the rest can still be read."""

    def read(value: Value, cell: Cell, header: str) -> Measure:
        if isinstance(value, ErrorValue):
            return Measure(cell=cell)
        try:
            return _parsed(as_text(value), cell, header, names, fields)
        except BadMeasure as reason:
            fields.notes.error(cell, str(reason))
            return Measure(cell=cell)

    return read


def _parsed(text: str, cell: Cell, header: str, names: Names, fields: Fields) -> Measure:
    """The measure in a cell, if it is of a kind that its column takes. Raises BadMeasure."""
    if not text:
        raise BadMeasure(f"{header} is blank. Type what is measured, such as Cost, Profit or a product.")
    measure = parse_measure(text, names, cell, fields.mark)
    if header == "Amount" and measure.bottom:
        raise BadMeasure("A ratio cannot be posted. Type an amount, such as 0.1*Revenue.")
    if header == "Measure" and not (measure.terms or measure.bottom):
        raise BadMeasure(f"{quote(text)} does not depend on the plan. Type a measure, such as Cost.")
    return measure


def _measured(table: Table, record: Record, header: str, measure: MeasureReader, fields: Fields) -> Measure:
    """A row's measure; as a ratio, if its Target or its Value is a share of another."""
    top = measure(table.value(record.row, "Measure"), table.cell(record.row, "Measure"), "Measure")
    share_cell = _share_cell(record, header, fields)
    if share_cell is not None:
        bottom = measure(fields.shares_of[share_cell], share_cell, "Measure")
        if top.bottom or bottom.bottom:
            fields.notes.error(share_cell, "This would be a ratio of a ratio. Type the share by itself.")
        elif bottom.terms:
            return replace(top, text=f"{top.text} / {bottom.text}", bottom=bottom, percent=True)
    if top.bottom is None:
        return top
    return replace(top, percent=_shows_percent(table, record.row, header) or _is_part_of_whole(top, top.bottom))


def _share_cell(record: Record, header: str, fields: Fields) -> Cell | None:
    """The first cell that says `40% of Production`, if all of a row's Targets or Values say so of one thing."""
    cells = [cell for value, cell in zip(*record[header], strict=True) if cell and value is not None]
    by_whole = {key(fields.shares_of.get(cell, "")): cell for cell in cells}
    if len(by_whole) > 1:
        second = list(by_whole.values())[1]
        fields.notes.error(second, f"Every {header} of {record.name} must be a share of the same thing, or none.")
        return None
    return cells[0] if any(by_whole) else None


def _shows_percent(table: Table, row: int, header: str) -> bool:
    """Whether a cell is typed or formatted as a percentage."""
    cell = table.cell(row, header)
    box = Box(cell.row, cell.column, cell.row, cell.column)
    return "%" in table.text(row, header) or bool(list(table.grid.percent_rows(box)))


def _is_part_of_whole(top: Measure, bottom: Measure) -> bool:
    """Whether a ratio reads best as a percentage: of production, of revenue, or of a sum that includes its top."""
    kinds = [term.kind for term, _ in bottom.terms]
    if bottom.constant or any(abs(by) != 1 for _, by in (*top.terms, *bottom.terms)):
        return False
    if kinds == [Kind.PRODUCTION]:
        return all(term.kind is Kind.MADE for term, _ in top.terms)
    return kinds == [Kind.REVENUE] or set(top.terms) <= set(bottom.terms)


def _when(table: Table, record: Record, periods: Periods, notes: Notes) -> When:
    """The periods in which a row counts. One that has numbers under Periods must say `each`."""
    cell = table.cell(record.row, "Period")
    typed = table.value(record.row, "Period")
    when = periods.when(typed, cell)
    by_period = _cell_in_periods(record)
    if by_period is None or typed is not None:
        return when
    if len(periods) > 1:
        notes.error(cell, f"{record.name} is given by period in {by_period}. Put each in its Period column.")
    return "each"


def _cell_in_periods(record: Record) -> Cell | None:
    """The first of a row's numbers that is not typed in that row."""
    cells = (cell for series in record.numbers.values() for cell in series.cells)
    return next(filter(record.cell.in_another_row, cells), None)


def _require(table: Table, record: Record, header: str, when: When, periods: Periods, notes: Notes) -> None:
    """Report a Target or a Value that is blank in a period that needs it."""
    # A figure for the whole horizon is kept under the first period.
    needed = [period or 0 for period in periods_of(when, range(len(periods)))]
    blank = [periods.names[period] for period in needed if record[header].at(period) is None]
    if blank and table.value(record.row, header) is None:
        where = f" for {listing(blank, 4)}" if record[header].given else ""
        other = ", or make the Aim minimise or maximise" if header == "Target" else ""
        notes.error(table.cell(record.row, header), f"{record.name} has no {header}{where}. Type one{other}.")


def read_goals(
    table: Table, records: Mapping[str, Record], fields: Fields, periods: Periods, measure: MeasureReader
) -> dict[str, Goal]:
    """The goals by name."""
    goals = {}
    notes = fields.notes
    if not table.rows:
        notes.error(table.frame.title, "Goals has no rows. Add a goal, such as: Earnings | Profit | maximise.")
    for record in records.values():
        aim = fields.keyword(table, record.row, "Aim", AIMS)
        when = _when(table, record, periods, notes)
        if aim is not None and not aim.own_target:
            _require(table, record, "Target", when, periods, notes)
        elif aim is not None and record["Target"].given:
            cell = record["Target"].first_cell
            notes.error(cell, f"A goal to {aim} finds its own Target. Clear this, or make the Aim at least or at most.")
        numbers: dict[str, Any] = record.attributes()
        shares = tuple(cell in record.percents for cell in record["Tolerance"].cells)
        goals[record.name] = Goal(
            record.name,
            _measured(table, record, "Target", measure, fields),
            aim or Aim.EXACTLY,
            record.cell,
            when,
            tolerance_is_share=shares,
            **numbers,
        )
        _warn_if_over_full(goals[record.name].measure, record, "Target", notes)
    return goals


def read_limits(
    table: Table, records: Mapping[str, Record], fields: Fields, periods: Periods, measure: MeasureReader
) -> dict[str, Limit]:
    """The limits by name. One on a blend's quality holds in each period, unless it names some."""
    limits = {}
    for record in records.values():
        rule = fields.keyword(table, record.row, "Rule", RULES)
        when = _when(table, record, periods, fields.notes)
        _require(table, record, "Value", when, periods, fields.notes)
        measured = _measured(table, record, "Value", measure, fields)
        if measured.is_average and when is None and len(periods) > 1:
            when = "each"
        limits[record.name] = Limit(record.name, measured, rule or Aim.EXACTLY, record["Value"], record.cell, when)
        _warn_if_over_full(measured, record, "Value", fields.notes)
    return limits


def _warn_if_over_full(measure: Measure, record: Record, header: str, notes: Notes) -> None:
    """A Utilisation of 85 can never be reached, and is likely to mean 85%."""
    typed = record[header].get(0)
    if measure.is_share and not measure.bottom and typed > len(measure.terms) + measure.constant:
        notes.warn(record[header].cell(0), f"Utilisation runs from 0 to 100%; did you mean {typed:g}%?")
