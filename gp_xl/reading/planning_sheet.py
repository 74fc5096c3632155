"""From a sheet's tables to a model, with every problem listed at once."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

from gp_xl.cells.table import Frame, Table, Tables, TypedColumn
from gp_xl.model.basics.address import Box, Cell
from gp_xl.model.basics.errors import Notes, in_sheet_order
from gp_xl.model.basics.words import key, quote
from gp_xl.model.format.columns import (
    ACCOUNTS,
    COLUMNS,
    FACILITIES,
    GOALS,
    LIMITS,
    PERIODS,
    PRODUCTS,
    RECIPES,
    SETTINGS,
    TRANSACTIONS,
)
from gp_xl.model.format.declarations import TableKind
from gp_xl.model.problem.measures import BUILT_IN_PROFIT, Kind, Measure, Term
from gp_xl.model.problem.plant import Plant
from gp_xl.model.problem.scenario import Model
from gp_xl.reading.accounts import read_accounts, read_transactions
from gp_xl.reading.calendar.typed_period import period_typed
from gp_xl.reading.conversions import converted_rules
from gp_xl.reading.goals import measure_reader, read_goals, read_limits
from gp_xl.reading.lists.agreed import frozen_periods
from gp_xl.reading.lists.answers import Answers, read_answers
from gp_xl.reading.lists.choosing import KnownNames
from gp_xl.reading.lists_and_periods import ListsAndPeriods, tell_of_guessed_length, with_lists, with_older_lists
from gp_xl.reading.measure_names import PlantNames
from gp_xl.reading.mentions import Mentions
from gp_xl.reading.notices.averages import checked_averages
from gp_xl.reading.notices.circles import name_circles
from gp_xl.reading.notices.doubts import doubt_unpriced_orders, warn_of_empty_measures, warn_of_profit_column
from gp_xl.reading.notices.format_1 import OldMeanings, note_namesakes, novelties
from gp_xl.reading.notices.machines import doubt_machine_columns
from gp_xl.reading.notices.nonsense import Nonsense
from gp_xl.reading.notices.space import doubt_limits_on_space
from gp_xl.reading.notices.unused import input_formulas, note_columns, unused_notice
from gp_xl.reading.periods import Periods
from gp_xl.reading.plant import PlantReader
from gp_xl.reading.precedents import FormulaTexts, Precedents
from gp_xl.reading.residues import rules_without_residues
from gp_xl.reading.self_reference import check_circles
from gp_xl.reading.settings import read_settings
from gp_xl.reading.tables.fields import Fields
from gp_xl.reading.tables.labelling import labels_of
from gp_xl.reading.tables.records import Record, read_records
from gp_xl.reading.tables.rows import read_headers, read_rows
from gp_xl.reading.worst_cases import with_worst_cases
from gp_xl.version import FORMAT


def read_tables(frames: Mapping[TableKind, Frame], notes: Notes) -> tuple[Tables, Mentions]:
    """The columns and rows of the plan's own tables, and the names that their measures mention."""
    mentions = Mentions()
    tables: Tables = {}
    facilities: set[str] = set()

    def own_word(header: str) -> bool:
        """Whether a header is the user's own name for something, and so no synonym of ours."""
        return mentions.in_measures(header) or key(header) in facilities

    # The tables with measures come first, and Facilities before Products, so that `own_word` knows of them.
    for kind in sorted(
        (kind for kind in frames if not kind.pasted and kind is not COLUMNS),
        key=lambda kind: (kind.open_ended, kind is not FACILITIES),
    ):
        if (table := read_headers(frames[kind], notes, own_word)) is not None:
            tables[kind] = _without_dormant_columns(table, frames)
            mentions.gather(table)
            if kind is FACILITIES:
                facilities = {key(table.text(row, h)) for row in table.filled_rows() for h in ("Facility", "Stage")}
    for table in tables.values():
        read_rows(table, mentions.anywhere, notes)
    return tables, mentions


def _without_dormant_columns(table: Table, frames: Mapping[TableKind, Frame]) -> Table:
    """A column such as Family is the user's own until the table that it goes with is there."""
    titles = {kind.title for kind in frames}
    for column in table.kind.columns:
        if column.needs and column.needs not in titles and column.header in table.columns:
            table.others = sorted([*table.others, table.columns.pop(column.header)])
    return table


@dataclass(frozen=True)
class Surroundings:
    """What a plan's reader is told of the rest of its workbook. By default there is no more to it."""

    formulas: FormulaTexts | None = None
    answers: Answers | None = None
    #: Is told what the inputs draw on and what the plan calls things, and notes what else is unused.
    strays: Callable[[Precedents, KnownNames], None] | None = None
    #: Says whether there are other plans.
    is_shared: Callable[[], bool] = lambda: False
    #: Is given the lists' lines and the calendar, of which a model keeps only what a solve needs.
    keep: Callable[[ListsAndPeriods], None] | None = None


def read_model(
    name: str,
    frames: Mapping[TableKind, Frame],
    notes: Notes,
    around: Surroundings | None = None,
    as_format: int = FORMAT,
) -> tuple[Model, Tables]:
    """Raises InputError with everything that `notes` has gathered."""
    around = around or Surroundings()
    frames = {kind: frame for kind, frame in frames.items() if kind.since <= as_format}
    grids = {frame.grid.name: frame.grid for frame in frames.values()}
    formulas = around.formulas or FormulaTexts(list(grids), grids.__getitem__)
    answers = around.answers or read_answers(frames.get(COLUMNS), list(grids), notes)
    tables, mentions = read_tables(frames, notes)
    _require_basics(frames, tables, notes)

    old = OldMeanings(tables, mentions, formulas, notes, as_format)
    pasted = [frame for kind, frame in frames.items() if kind.pasted and as_format > 1]
    if as_format == FORMAT:
        given = with_lists(name, pasted, tables, answers, old.drawn, around.is_shared, notes)
    else:
        given = with_older_lists(name, pasted, tables, old.drawn, notes)
    tables = tables | given.tables
    fields, periods = given.fields, given.periods
    plant_reader = PlantReader(tables, fields, periods, mentions, old)
    records = plant_reader.records | {
        kind: read_records(tables.get(kind), fields, len(periods)) for kind in (GOALS, LIMITS)
    }
    facility_columns = {key(record.name): record.name for record in records[FACILITIES].values()}
    periods.overlay(records | {RECIPES: plant_reader.recipe_records}, facility_columns | plant_reader.columns, fields)
    plant = plant_reader.plant(given.lists)
    plant = replace(plant, frozen=frozen_periods(given.frozen_until, periods.calendar, plant.agreed, notes))
    if given.frozen_until is not None:
        plant = replace(plant, frozen_cell=given.frozen_until.cell)
    Nonsense(plant, fields).check()
    if as_format == FORMAT and not notes.errors:
        name_circles(plant, notes)
    if not plant.products and not notes.errors:
        notes.error((frames.get(PRODUCTS) or frames[RECIPES]).title, "There are no products. Add a row for each.")

    model = _with_goals(name, plant, plant_reader.columns, records, tables, fields, periods)
    model = given.pooled(model, fields)
    idle = [each for each in (*plant_reader.idle, *closed_columns(tables), *given.idle) if each not in given.codes]
    drawn = Precedents(formulas, input_formulas(tables.values(), but=idle))
    if around.strays is not None:
        around.strays(drawn, given.known)
    notes.raise_errors()
    if around.keep is not None:
        around.keep(given)

    note_columns(idle, drawn, formulas, [*plant.facilities, *plant.stages], notes)
    warn_of_empty_measures(model, notes)
    warn_of_profit_column(model, notes)
    note_namesakes(model, plant_reader.columns, notes)
    tell_of_guessed_length(model, given.guessed_at, notes)
    if COLUMNS in frames and (columns := read_headers(frames[COLUMNS], Notes())) is not None:
        tables[COLUMNS] = columns
    model = replace(
        model,
        typed=fields.units.typed,
        feeding=_feeding(tables, drawn) | fields.indirect | model.feeding,
        novelties=novelties(model, tables),
        lists=given.reconciled(),
        period_of=partial(period_typed, periods.calendar),
        warnings=in_sheet_order([*notes.warnings, *unused_notice(notes.unused)]),
    )
    return model, tables


def _with_goals(
    name: str,
    plant: Plant,
    columns: dict[str, str],
    records: Mapping[TableKind, dict[str, Record]],
    tables: Tables,
    fields: Fields,
    periods: Periods,
) -> Model:
    """The plant with its goals, limits, accounts and settings. `columns` are the user's own, by key."""
    notes = fields.notes
    accounts = read_accounts(tables.get(ACCOUNTS), fields)
    names = PlantNames(plant, columns, (record.name for record in records[GOALS].values()), accounts, fields.mark)
    measure = measure_reader(names, fields)
    profit = columns.get("profit")
    model = Model(
        name,
        plant,
        read_goals(tables[GOALS], records[GOALS], fields, periods, measure),
        read_limits(tables[LIMITS], records[LIMITS], fields, periods, measure) if LIMITS in tables else {},
        accounts,
        read_transactions(tables.get(TRANSACTIONS), accounts, fields, measure, names.knows),
        read_settings(tables.get(SETTINGS), fields),
        Measure(((Term(Kind.COLUMN, profit), 1.0),), text=profit) if profit else BUILT_IN_PROFIT,
        labels_of(tables, plant, fields.units, periods.calendar.length),
    )
    check_circles(model, notes)
    model = checked_averages(model, notes)
    _refuse_names_as_units(model, fields, names)
    model = converted_rules(model, fields.units, notes)
    doubt_limits_on_space(model, notes)
    doubt_machine_columns(plant, notes)
    doubt_unpriced_orders(model, notes)
    model = rules_without_residues(with_worst_cases(model, notes), notes)
    fields.units.finish(periods.calendar.length)
    return model


def _require_basics(frames: Mapping[TableKind, Frame], tables: Tables, notes: Notes) -> None:
    """Stop early without the tables that define names, or every use of those names would be reported too."""
    if PRODUCTS not in frames and RECIPES not in frames:
        notes.error(frames[GOALS].title, "This sheet has goals but no Products or Recipes table. Add one.")
    defining = [kind for kind in frames if kind.open_ended or kind in (RECIPES, ACCOUNTS, PERIODS, GOALS)]
    if any(kind not in tables for kind in defining) or (PRODUCTS not in tables and RECIPES not in tables):
        notes.raise_errors()


def _refuse_names_as_units(model: Model, fields: Fields, names: PlantNames) -> None:
    """A limit of `2 Bread` is not 2."""
    values = [goal.target for goal in model.goals.values()] + [limit.value for limit in model.limits.values()]
    measures = model.measures
    for measure, series in zip(measures, values, strict=True):
        for cell in dict.fromkeys(series.cells):
            unit = fields.units.typed[cell].unit if cell in fields.units.typed else ""
            if unit and names.knows(unit) and key(unit) not in key(measure.text):
                fields.notes.error(cell, f"{quote(unit)} is a measure, not a unit. Type the number by itself.")


def closed_columns(tables: Tables) -> list[tuple[Table, TypedColumn]]:
    """The extra columns of the tables in which those mean nothing."""
    return [
        (t, column)
        for t in tables.values()
        if not (t.kind.open_ended or t.kind.pasted or t.kind is PERIODS)
        for column in t.others
    ]


def _feeding(tables: Tables, drawn: Precedents) -> frozenset[Cell]:
    """By the column, or in Periods by the table: a formula that is filled down or across is saved only once."""
    cells: list[Cell] = []
    for table in (table for table in tables.values() if table.rows and drawn.reach(table.grid.name, table.frame.box)):
        for number in table.input_columns:
            box = Box(table.rows[0], number, table.rows[-1], number)
            if table.kind is PERIODS or drawn.reach(table.grid.name, box):
                cells += [table.grid.cell(row, number) for row in table.rows]
    return frozenset(cells)
