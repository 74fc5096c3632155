"""The lists and the calendar, which each need the other: dates make the periods, and the periods place the lines."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from gp_xl.cells.grid import as_text
from gp_xl.cells.table import Frame, Table, Tables, TypedColumn
from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.errors import Notes
from gp_xl.model.basics.words import quote
from gp_xl.model.format.columns import FACILITIES, PERIODS, SETTINGS
from gp_xl.model.problem.reconciliation import Reconciliation
from gp_xl.model.problem.scenario import Model
from gp_xl.reading.calendar.dates import DateOrder, is_two_days, orders_shown
from gp_xl.reading.calendar.horizon import Evidence, plan_calendar
from gp_xl.reading.calendar.labels import DAY, MONTH, label_of
from gp_xl.reading.calendar.settings import LENGTHS, Mention, Setting, calendar_settings, typed_settings
from gp_xl.reading.format_2.reader import Format2Lists
from gp_xl.reading.lists.answers import Answers
from gp_xl.reading.lists.choosing import KnownNames
from gp_xl.reading.lists.overlap import item_names
from gp_xl.reading.lists.reader import ListReader, Lists, known_names
from gp_xl.reading.periods import Periods, period_headers
from gp_xl.reading.precedents import Precedents
from gp_xl.reading.tables.fields import Fields
from gp_xl.reading.tables.unit_words import wording

_OTHER_PRODUCTS = {"ask": False, "stop": False, "leave out": True, "ignore": True, "skip": True}


@dataclass(frozen=True)
class ListsAndPeriods:
    """What the rest of the plan's reader is given, in whichever format the lists were read."""

    lists: Lists
    #: Those of the lists that count.
    tables: Tables
    fields: Fields
    periods: Periods
    known: KnownNames
    #: To be called once the lists are applied.
    reconciled: Callable[[], tuple[Reconciliation, ...]] = tuple
    #: The lists' columns that mean nothing, unless a reconciliation names them; and the plan's columns of codes.
    idle: Sequence[tuple[Table, TypedColumn]] = ()
    codes: Sequence[tuple[Table, TypedColumn]] = ()
    #: A date, if the periods' length had to be guessed from the like.
    guessed_at: Cell | None = None
    frozen_until: Mention | None = None
    #: Pools a model's order lines, once its measures are known.
    pooled: Callable[[Model, Fields], Model] = lambda model, fields: model


def with_lists(
    sheet: str,
    frames: Sequence[Frame],
    tables: Tables,
    answers: Answers,
    drawn: Precedents,
    is_shared: Callable[[], bool],
    notes: Notes,
) -> ListsAndPeriods:
    """Settle the lists' columns, read their lines, and then make the calendar from their dates."""
    lists = ListReader(sheet, tables, drawn, notes)
    fields = Fields([*tables.values(), *lists.settle(frames, answers).values()], notes)
    typed = typed_settings(tables.get(SETTINGS))
    others = typed.get("Other products")
    leave_out = others is not None and fields.choose(others.value, others.cell, "Other products", _OTHER_PRODUCTS)
    lists.read(fields, bool(leave_out), "Start" in typed, is_shared)
    demand, supply = lists.due_dates
    evidence = Evidence(
        settings=calendar_settings(typed, _dated(typed.get("Start"), lists.order, notes), fields),
        periods=period_headers(tables.get(PERIODS), answers, lists.order, notes),
        grid=lists.grid_headers,
        demand=demand,
        supply=supply,
        implied_length=_implied_length(tables.get(FACILITIES)),
    )
    calendar, guessed = plan_calendar(evidence, notes)
    return ListsAndPeriods(
        lists,
        lists.tables,
        fields,
        Periods(tables[PERIODS] if evidence.periods else None, notes, calendar),
        lists.known,
        lists.reconciliations,
        codes=lists.known.codes if frames else (),
        guessed_at=(demand[0].cell if demand else typed["Start"].cell) if guessed else None,
        frozen_until=_dated(typed.get("Frozen until"), lists.order, notes),
        pooled=lists.pooled,
    )


def with_older_lists(
    sheet: str, frames: Sequence[Frame], tables: Tables, drawn: Precedents, notes: Notes
) -> ListsAndPeriods:
    """The same, as format 2 did it."""
    lists = Format2Lists(sheet, frames, tables, drawn, notes)
    calendar, columns = lists.calendar()
    fields = Fields([*tables.values(), *lists.tables.values()], notes)
    periods = Periods(tables[PERIODS] if columns else None, notes, calendar)
    return ListsAndPeriods(
        lists, lists.tables, fields, periods, known_names(tables, item_names(tables)), idle=lists.idle
    )


def _dated(setting: Setting | None, usual: DateOrder | None, notes: Notes) -> Mention | None:
    """A setting that is a date or a period. `usual` is the order of day and month that the lists show."""
    if setting is None:
        return None
    value = setting.value
    order = next(iter(orders_shown([setting.value])), usual)
    if order is None and is_two_days(value):
        notes.error(setting.cell, f"{quote(as_text(value))} may be two different days. Retype it as 2027-03-15.")
    # A formula such as =TODAY() may well be shown as a plain number.
    return Mention(value, label_of(value, order or DateOrder.DAY_FIRST, hint=DAY), setting.cell)


def _implied_length(facilities: Table | None) -> str:
    """`week`, of a header such as `Capacity (hours per week)`."""
    columns = facilities.columns if facilities else {}
    units = (wording(columns[header].unit) for header in ("Capacity", "Capacity each") if header in columns)
    return next((per.name for unit in units for per in unit.pers if per.name in LENGTHS), "")


def tell_of_guessed_length(model: Model, cell: Cell | None, notes: Notes) -> None:
    """The guess matters wherever something is so much a period."""
    if cell is None:
        return
    plant, length = model.plant, model.labels.period
    limited = [facility.name for facility in plant.facilities.values() if facility.limited]
    limited += [product.name for product in plant.products.values() if product.max.given or product.min.given]
    limited += [material.name for material in plant.materials.values() if material.available.given]
    limited += [item.name for item in plant.items.values() if item.lead_time.given or item.shelf_life.given]
    limited += [limit.name for limit in model.limits.values() if limit.when == "each"]
    message = "The dates are gathered into " + ("calendar months" if length == MONTH else f"{length}s")
    fix = f"To confirm or change that, add a row to Settings: Period length | {length}."
    if limited:
        message = f"{message}, so the figures for {limited[0]} are taken to be for a {length}. {fix}"
        notes.caution(cell, message, "the periods' length is a guess")
    else:
        notes.warn(cell, f"{message}. {fix}")
