"""Copy the schedule to the Agreed plan, wherever that stands, and bring the report up to date."""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import dataclass, replace

from gp_xl.analysis.solve import solve
from gp_xl.cells.book import Book
from gp_xl.cells.entries import Entries, Entry
from gp_xl.cells.table import Frame
from gp_xl.jobs.agreeing.refill import refill
from gp_xl.jobs.editing.new_table import NewTable
from gp_xl.jobs.editing.room import last_row
from gp_xl.jobs.editing.sheet import PlanSheet
from gp_xl.jobs.editing.shown import COLUMNS, Schedule, schedule_of, shown_plan
from gp_xl.jobs.editing.trial import Trial
from gp_xl.jobs.planning import write_plans
from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.errors import InputError, Problem
from gp_xl.model.basics.words import key, listing, plural, quote, rounded
from gp_xl.model.flows.keys import Key
from gp_xl.model.flows.plant_network import network_of
from gp_xl.model.format.columns import AGREED
from gp_xl.model.problem.measures import Kind
from gp_xl.model.problem.scenario import Model
from gp_xl.model.results.figures import Figures
from gp_xl.model.results.plan import Solution
from gp_xl.reading.catalogue import Catalogue
from gp_xl.reading.lists.placing import Placing
from gp_xl.solver.clock import Progress

_BANNER = "What was agreed"
_ADVICE = (
    "Agree rewrites these figures, and you may change them. To fix the first periods, type the setting Frozen until."
)


@dataclass(frozen=True)
class Agreement:
    headline: str
    #: The Agreed plan's title.
    cell: Cell
    notes: tuple[str, ...]
    #: The plan as the report now shows it.
    solution: Solution


def agree(book: Book, plan: PlanSheet, progress: Progress | None = None) -> Agreement:
    """Raises InputError, with nothing written, if there is no plan or nowhere to put it."""
    model = plan.model
    placing = _agreed_list(plan)
    figures, first_notes = shown_plan(book, model, progress)
    notes = list(first_notes)
    schedule = schedule_of(figures)
    if placing is None:
        title = _add(book, plan, schedule)
    else:
        title, schedule = _replace(book, plan, placing, schedule, notes)
    reading = Catalogue(book, progress).read_one(model.name)
    (solution,), _ = write_plans(book, [reading], [solve(_just_agreed(reading.model), progress)])
    if solution.quantities is not None and not _are_same(schedule, schedule_of(Figures.of(solution))):
        notes.append("Solved against what is now agreed, the goals gain by changing it again. The report says how.")
    periods = " to ".join(dict.fromkeys((model.plant.periods[0], model.plant.periods[-1])))
    items = plural(len({each.name for each in schedule}), "item")
    headline = f"Agreed: {items}{f', {periods}' if periods else ''}. The Agreed plan is at {title}."
    return Agreement(headline, title, tuple(notes), solution)


def _just_agreed(model: Model) -> Model:
    """Where a measure counts Change, agreeing has made it another problem, which may have a far better plan."""
    if any(measure.names(Kind.CHANGE) for measure in model.measures):
        return model
    return replace(model, settings=replace(model.settings, just_agreed=True))


def _agreed_list(plan: PlanSheet) -> Placing | None:
    """The one that the plan goes by. One that is passed over belongs to another plan, unless it is on this sheet."""
    lists = plan.lists("agreed")
    if len(lists) > 1:
        message = "The plan has two Agreed plans, which add up. Remove one, and try again."
        raise InputError(message, lists[1].lines.layout.frame.title)
    frame = plan.frames.get(AGREED)
    if not lists and frame is not None and frame.grid.name == plan.model.name:
        raise InputError("This Agreed plan is passed over, so it is left alone. Remove it, and try again.", frame.title)
    return lists[0] if lists else None


def _table_of(plan: PlanSheet, schedule: Schedule, columns: Collection[str] = tuple(COLUMNS)) -> NewTable:
    """A row for each period and item. Amounts keep all their digits, or frozen they might not fit the plant."""
    items = dict.fromkeys(each.name for each in schedule)
    rows: list[list[Entry]] = []
    for period in plan.model.plant.horizon:
        for item in items:
            amounts = (schedule.get(Key(kind, item)) for kind in map(COLUMNS.__getitem__, columns))
            rows.append([item, plan.when(period), *(rounded(each[period]) if each else None for each in amounts)])
    return NewTable(AGREED.title, ("Item", "Period", *columns), rows, _BANNER, _ADVICE)


def _add(book: Book, plan: PlanSheet, schedule: Schedule) -> Cell:
    """A sheet called Agreed plan would bind the workbook's other plans too, so with those it goes on the plan's own."""
    table = _table_of(plan, schedule)
    if not plan.other_plans and table.may_have_a_sheet(book):
        book.require_writable([plan.model.name])
        return table.add_as_sheet(book)
    empty = (name for name in book.sheet_names if key(name) == key(table.title) and not book.grid(name).rows)
    title = table.place_under(book, plan.model.name if plan.other_plans else next(empty, plan.model.name))
    _type_in(book, plan, table.entries(title), schedule)
    return title


def _replace(
    book: Book, plan: PlanSheet, placing: Placing, schedule: Schedule, notes: list[str]
) -> tuple[Cell, Schedule]:
    """Returns where the Agreed plan then stands, and what it holds."""
    frame = placing.lines.layout.frame
    refilled = refill(plan, placing, schedule)
    title, entries = frame.title, refilled.entries
    if refilled.lacking and refilled.holds_more:
        message = f"The Agreed plan needs {plural(refilled.lacking, 'more row')}. Insert them under it, and try again."
        raise InputError(message, frame.title)
    if refilled.lacking:
        kinds = {each.kind for each in refilled.agreed}
        table = _table_of(plan, refilled.agreed, [header for header, kind in COLUMNS.items() if kind in kinds])
        title = table.place_under(book, frame.grid.name)
        entries = table.entries(title)
        entries.values |= dict.fromkeys(_cells_of(frame))
        notes.append(f"The Agreed plan had no room at {frame.title}, so it was moved. Mend any formula that read it.")
    formulas = [cell for cell in entries.values if (cell.row, cell.column) in frame.grid.formulas]
    _type_in(book, plan, entries, refilled.agreed)
    if formulas:
        texts = [f"={frame.grid.formulas[cell.row, cell.column]} in {cell}" for cell in sorted(formulas)]
        notes.append(f"Replaced {plural(len(formulas), 'formula')}: {listing(texts)}.")
    if unspoken := [each.name for each in schedule if each not in refilled.agreed]:
        notes.append(
            f"The Agreed plan lacks a Make or a Buy column, so that much is left open for {listing(unspoken)}."
        )
    if others := plan.sharing([frame]):
        notes.append(f"This Agreed plan also holds for {listing(list(map(quote, others)))}.")
    return title, refilled.agreed


def _cells_of(frame: Frame) -> list[Cell]:
    """A table's title, headers and rows."""
    filled = frame.grid.filled(frame.box._replace(bottom=last_row(frame)))
    return [frame.title, *(frame.grid.cell(*place) for place in filled)]


def _type_in(book: Book, plan: PlanSheet, entries: Entries, schedule: Schedule) -> None:
    """Live Excel has no Undo for this, so it is first made sure that the cells will read as the schedule."""
    book.require_writable({plan.model.name, *(cell.sheet for cell in entries.values)})
    fix = "Remove the Agreed plan, and try again."
    try:
        trial = Catalogue(Trial(book, entries.values)).read_one(plan.model.name).model
    except InputError as error:
        first = error.problems[0]
        problem = Problem(f"The schedule would not read right here. {first.message} Or else: {fix}", first.cell)
        raise InputError([problem]) from None
    read = {key: list(map(series.get, trial.plant.horizon)) for key, series in network_of(trial.plant).agreed.items()}
    if not _are_same(schedule, read):
        raise InputError(f"The schedule would not read right in this layout. {fix}", min(entries.values, default=None))
    book.type_in(entries)


def _are_same(schedule: Schedule, other: Schedule) -> bool:
    """Whether another has all of a schedule's amounts, but for rounding."""
    return all(
        key in other
        and len(other[key]) == len(amounts)
        and all(
            math.isclose(*pair, abs_tol=1e-7 * max(1.0, *amounts)) for pair in zip(amounts, other[key], strict=True)
        )
        for key, amounts in schedule.items()
    )
