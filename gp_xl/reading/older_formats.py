"""A sheet that was solved in an earlier format is read that way for as long as the present one would refuse it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace

from gp_xl.cells.grid import Source
from gp_xl.cells.stamp import stamp_of
from gp_xl.cells.table import Frame, Tables
from gp_xl.model.basics.errors import InputError, Notes, Problem
from gp_xl.model.basics.words import listing
from gp_xl.model.format.columns import COLUMNS, SETTINGS
from gp_xl.model.format.declarations import TableKind
from gp_xl.model.problem.inputs import declared, fields
from gp_xl.model.problem.scenario import Model
from gp_xl.reading.calendar.settings import typed_settings
from gp_xl.reading.notices.format_1 import columns_since
from gp_xl.reading.tables.rows import read_headers
from gp_xl.version import FORMAT

#: Reads the sheet in a format.
Attempt = Callable[[int], tuple[Model, Tables]]


def solved_in(source: Source, sheet: str) -> int:
    """The format of a sheet's last report; the present one if it has none."""
    stamps = (stamp_of(source, name) for name in source.sheet_names if " plan" in name)
    return max((stamp.format for stamp in stamps if stamp and stamp.sheet == sheet), default=FORMAT)


def has_newer_tables(frames: Mapping[TableKind, Frame]) -> bool:
    """Whether a sheet has what no earlier format would have let it solve with, or would now pass over in silence."""
    settings = read_headers(frames[SETTINGS], Notes()) if SETTINGS in frames else None
    if settings is not None:
        settings.rows = settings.filled_rows()
    return COLUMNS in frames or bool(
        typed_settings(settings).keys() & {"Start", "Period length", "Horizon", "Other products", "Frozen until"}
    )


def read_in_some_format(attempt: Attempt, last: int, moved_on: bool) -> tuple[Model, Tables]:
    """`last` is the format of its last report. One that has `moved_on` to newer tables is read in no earlier format."""
    try:
        model, tables = attempt(FORMAT)
    except InputError as error:
        if moved_on:
            raise
        for older in reversed(range(last, FORMAT)):
            with suppress(InputError):
                model, tables = attempt(older)
                return _as_it_was(model, older, error.problems[0], last), tables
        raise
    if last < FORMAT:
        news = model.novelties if last == 1 else columns_since(tables, last)
        news = [*news, *(kind.title for kind in tables if kind.since > last and not kind.pasted)]
        model = _with_news(model, [*news, *_read_otherwise(model, attempt, last)])
    return model, tables


def _as_it_was(model: Model, older: int, first: Problem, last: int) -> Model:
    """A model in an older format, with the `first` problem that keeps it from the present one."""
    message = f"{first.message} Until then this sheet is read as format {older}: newer columns and tables do not count."
    notice = Problem(
        message, first.cell, prominent=True, caveat=f"the sheet is read as format {older} until it is mended"
    )
    model = _with_news(model, list(model.novelties)) if last < older else model
    return replace(model, format=older, warnings=(notice, *model.warnings))


def _with_news(model: Model, news: list[str]) -> Model:
    """Warn of what now counts that the last report took no account of."""
    if not news:
        return model
    message = f"The last report took no account of {listing(news, 12)}, which now count. Check the plan."
    return replace(model, warnings=(Problem(message, prominent=True), *model.warnings))


def _read_otherwise(model: Model, attempt: Attempt, last: int) -> list[str]:
    """What the lists and the periods now say that format 2 did not read in them."""
    if last != 2:
        return []
    try:
        before = attempt(2)[0].plant
    except InputError:
        return []
    plant = model.plant
    if before.periods != plant.periods:
        return ["some of what the dates and headers say of the periods"]
    old = {name: {field: series.values for field, series in fields(item)} for name, item in before.items.items()}
    changed = {
        cell.sheet if cell else ""
        for name, item in plant.items.items()
        for field, series in fields(item)
        if series.given and series.values != old.get(name, {}).get(field)
        if not (column := declared("products", field)) or column.since <= last
        for cell in series.cells
    }
    changed |= {
        row.cell.sheet
        for rows in (plant.sales, plant.agreed, plant.routes, plant.offers, plant.lanes)
        for row in rows.values()
        if row.cell
    }
    titles = [each.title for each in model.lists if each.cell.sheet in changed] or [each.title for each in model.lists]
    return [f"some lines or columns of {listing(titles)}"] if changed else []
