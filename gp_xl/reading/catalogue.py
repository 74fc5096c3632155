"""Which sheets of a workbook are models, and what each one says."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial

from gp_xl.cells.grid import Source
from gp_xl.cells.stamp import made_from
from gp_xl.cells.table import Frame, Reading, Table, Tables
from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.errors import Guess, InputError, Notes, Problem, in_sheet_order
from gp_xl.model.basics.words import hint, key, listing, quote
from gp_xl.model.format.columns import (
    COLUMNS,
    GOALS,
    LIMITS,
    PRODUCTS,
    RECIPES,
    SETTINGS,
    SHEET_NAMES,
    TITLES,
)
from gp_xl.model.format.declarations import TableKind
from gp_xl.model.problem.scenario import Model
from gp_xl.reading.gathering import Gatherer
from gp_xl.reading.lists.answers import Answers
from gp_xl.reading.lists.choosing import KnownNames
from gp_xl.reading.lists.vocabulary import IGNORE
from gp_xl.reading.lists_and_periods import ListsAndPeriods
from gp_xl.reading.notices.idle_sheets import idle_sheets
from gp_xl.reading.notices.stray_lists import lacking_roles, note_stray_list
from gp_xl.reading.notices.typed_results import overwritten
from gp_xl.reading.notices.unused import note_strays
from gp_xl.reading.older_formats import has_newer_tables, read_in_some_format, solved_in
from gp_xl.reading.planning_sheet import Surroundings, read_model
from gp_xl.reading.precedents import FormulaTexts, Precedents
from gp_xl.reading.solver_sheet.settings import decision_areas
from gp_xl.reading.tables.finder import untitled_problem
from gp_xl.reading.tables.rows import read_headers
from gp_xl.reading.tables.vocabulary import word
from gp_xl.reading.what_if import with_values
from gp_xl.version import FORMAT

_NO_MODEL = "has no Goals table and no Excel Solver model"
_HOW = "A plan needs a cell that says Goals, with the headers Goal, Measure and Aim under it."


class Catalogue:
    def __init__(self, source: Source, progress: Callable[[str], None] | None = None) -> None:
        self._progress = progress or (lambda doing: None)
        self._source = source
        self._gatherer = Gatherer(source)
        #: The rows that the Columns table might have, from all that has been read.
        self._guesses: list[Guess] = []
        self._formulas = FormulaTexts(source.sheet_names, source.grid, source.names)
        self._keep: Callable[[ListsAndPeriods], None] | None = None

    def is_model(self, sheet: str) -> bool:
        """Whether a sheet has a Goals table or an Excel Solver model."""
        return GOALS in self._gatherer.on(sheet).frames or decision_areas(self._source, sheet) is not None

    def plan_of(self, sheet: str) -> str:
        """The sheet itself; or, if it only holds a table for the workbook's one plan, that plan's."""
        if self.is_model(sheet) or word(sheet) not in SHEET_NAMES:
            return sheet
        plans = self._gatherer.other_plans(sheet)
        return plans[0] if len(plans) == 1 else sheet

    def sheet_named(self, typed: str) -> str:
        """The sheet that a user's word names, in any case. Raises InputError if there is none."""
        names = self._source.sheet_names
        found = typed if typed in names else next((name for name in names if key(name) == key(typed)), None)
        if found is None:
            raise InputError(
                f"There is no sheet called {quote(typed)}{hint(typed, names, f'There is {listing(names)}.')}"
            )
        return found

    def read(self, sheets: Sequence[str] = (), skipped: dict[str, tuple[Problem, ...]] | None = None) -> list[Reading]:
        """Read these sheets, or else every model. Raises one InputError for the problems of them all.

        Given `skipped`, a Solver sheet that cannot be read goes there instead, as long as some other sheet can be.
        """
        chosen = list(dict.fromkeys(map(self.sheet_named, sheets)))
        problems: list[Problem] = []
        readings = []
        for sheet in chosen or self._source.sheet_names:
            try:
                if self.is_model(sheet):
                    readings.append(self._read(sheet, {}))
                elif (slip := self._slip(sheet, asked=bool(chosen))) is not None:
                    problems.append(slip)
            except InputError as error:
                if skipped is not None and self._is_only_for_solver(sheet):
                    skipped[sheet] = error.problems
                else:
                    problems += error.problems
        if skipped and (problems or not readings):
            problems += (problem for each in skipped.values() for problem in each)
        if not readings and not problems:
            slips = (self._slip(sheet, asked=True) for sheet in self._source.sheet_names)
            problems = [slip for slip in slips if slip and slip.cell] or [Problem(f"This workbook {_NO_MODEL}. {_HOW}")]
        if problems:
            raise InputError(problems)
        return readings

    def _is_only_for_solver(self, sheet: str) -> bool:
        """Whether a sheet has an Excel Solver model, and no plan of our own tables."""
        frames = self._gatherer.on(sheet).frames
        planning = (
            GOALS in frames and (PRODUCTS in frames or RECIPES in frames) and read_headers(frames[GOALS], Notes())
        )
        return decision_areas(self._source, sheet) is not None and not planning

    def read_one(self, sheet: str | None = None) -> Reading:
        """The sheet named, or the workbook's only model."""
        models = [] if sheet is not None else [name for name in self._source.sheet_names if self.is_model(name)]
        if len(models) > 1:
            raise InputError(
                f"This workbook has several plans. Say which sheet: {listing(list(map(quote, models)), 8, 'or')}."
            )
        return self.read(models if sheet is None else [sheet])[0]

    def read_to_edit(self, sheet: str | None = None) -> tuple[Reading, ListsAndPeriods | None]:
        """As `read_one`, with the lists' lines and the calendar. A Solver sheet has neither."""
        kept: list[ListsAndPeriods] = []
        self._keep = kept.append
        try:
            reading = self.read_one(sheet)
        finally:
            self._keep = None
        # A sheet that was last solved in an earlier format is then read in that one too, to compare.
        return reading, kept[0] if kept else None

    def guesses_for(self, sheet: str) -> tuple[list[Guess], InputError | None]:
        """The rows that a plan's Columns table might have, list by list; and anything wrong with the plan."""
        refusal = None
        # The second reading takes each stray sheet for the list that it looks like, to guess at its headers too.
        for _ in range(2):
            try:
                self._read(sheet, {})
            except InputError as error:
                refusal = error
            strays = (guess for guess in self._guesses if guess.list != IGNORE and not (guess.header or guess.means))
            self._gatherer.supposed = {(each.sheet, TITLES[key(each.list)]): Cell(each.sheet, 1, 1) for each in strays}
            if not self._gatherer.supposed:
                break
        return _one_for_each_header(self._guesses), refusal

    def columns_table(self, sheet: str) -> Table | None:
        """The Columns table that a plan goes by."""
        notes = Notes()
        frame = self._gatherer.on(sheet).frames.get(COLUMNS) or self._gatherer.shared(sheet, COLUMNS, notes)
        table = read_headers(frame, notes) if frame else None
        notes.raise_errors()
        return table

    def _slip(self, sheet: str, asked: bool) -> Problem | None:
        """Why a sheet is not a model, if it was asked for or all but is one."""
        found = self._gatherer.on(sheet)
        for frame in found.untitled:
            cell, message = untitled_problem(frame)
            if frame.kind is GOALS and (asked or found.frames or cell != frame.title):
                return Problem(message, cell)
        if asked and "#REF!" in self._source.names(sheet).get("solver_adj", ""):
            return Problem(
                "Solver's variable cells were deleted. Open Data > Solver and set them again.", Cell(sheet, 1, 1)
            )
        return Problem(f"The sheet {quote(sheet)} {_NO_MODEL}. {_HOW}") if asked else None

    def _read(self, sheet: str, values: Mapping[Cell, float]) -> Reading:
        """One sheet's model, as a plan or else as a Solver model, with these numbers in place of the cells' own."""
        notes = Notes()
        frames, answers = self._gatherer.frames(sheet, notes)
        frames = with_values(self._source, frames, values)
        has_solver = decision_areas(self._source, sheet) is not None
        own = self._gatherer.on(sheet).frames
        # A sheet built by hand for Solver may have "Goals" or "Constraints" over a block of its own design.
        proper = {k: frames[k] for k in (GOALS, LIMITS, SETTINGS) if k in own and read_headers(own[k], Notes())}
        if has_solver and GOALS in own and GOALS not in proper and _nearly_goals(own[GOALS]):
            proper[GOALS] = frames[GOALS]
        failure: InputError | None = None
        model = None
        if not has_solver or (GOALS in proper and (PRODUCTS in frames or RECIPES in frames)):
            try:
                model, tables = self._read_plan(sheet, frames, answers, notes, whole=not values)
            except InputError as error:
                if not has_solver:
                    raise
                failure = error
        if model is None:
            from gp_xl.reading.solver_sheet.model import read_solver_model  # Few workbooks need it.

            try:
                model, tables = read_solver_model(self._source, sheet, proper, values, self._progress)
            except InputError as error:
                raise failure if failure and len(failure.problems) <= len(error.problems) else error from None
        if not values:
            typed = overwritten(self._source, sheet, tables.values())
            model = replace(model, warnings=in_sheet_order([*model.warnings, *typed]))
        return Reading(replace(model, reread=partial(self._reread, sheet)), tables, self._source.grid(sheet))

    def _read_plan(
        self, sheet: str, frames: Mapping[TableKind, Frame], answers: Answers, found: Notes, whole: bool
    ) -> tuple[Model, Tables]:
        """Unless it is read `whole`, for the user, nothing is said of what else the workbook holds."""

        def attempt(as_format: int) -> tuple[Model, Tables]:
            """Read the plan in one format, with notes of its own."""
            twins = {twin.title for twin in self._gatherer.on(sheet).twins if twin.kind.pasted and as_format < FORMAT}
            notes = Notes([error for error in found.errors if error.cell not in twins], list(found.warnings))
            strays = partial(self._note_strays, sheet, frames, answers, as_format, notes) if whole else None
            around = Surroundings(
                self._formulas, answers, strays, lambda: bool(self._gatherer.other_plans(sheet)), self._keep
            )
            try:
                return read_model(sheet, frames, notes, around, as_format)
            finally:
                if whole and as_format == FORMAT:
                    self._guesses += notes.guesses

        return read_in_some_format(attempt, solved_in(self._source, sheet), has_newer_tables(frames))

    def _note_strays(
        self,
        sheet: str,
        frames: Mapping[TableKind, Frame],
        answers: Answers,
        as_format: int,
        notes: Notes,
        drawn: Precedents,
        known: KnownNames,
    ) -> None:
        """Name the tables and the sheets that the plan does not read."""
        homes = dict.fromkeys([sheet, *(frame.grid.name for frame in frames.values())])
        for home in homes:
            found = self._gatherer.on(home, answers if home != sheet else None)
            note_strays(self._source.grid(home), found, drawn, answers, notes)
        lacking = lacking_roles(frames) if as_format == FORMAT else ()
        for other in self._source.sheet_names:
            if other in homes or drawn.reach(other) or answers.ignores(other) or made_from(self._source, other):
                continue
            is_idle = other in self._idle_sheets
            glimpse = self._source.glimpse(other)
            # A list of one line has too few figures to count as a sheet of data.
            if (is_idle or not self._gatherer.other_plans(sheet)) and note_stray_list(glimpse, known, lacking, notes):
                continue
            if is_idle:
                notes.unused.append(("sheet", other, Cell(other, 1, 1)))

    @cached_property
    def _idle_sheets(self) -> set[str]:
        """The sheets of data that no model draws on."""
        return idle_sheets(self._source, self._formulas, self.is_model, self._homes)

    def _homes(self, sheet: str) -> set[str]:
        """The sheets that a plan's tables are on."""
        return {sheet, *(frame.grid.name for frame in self._gatherer.frames(sheet, Notes())[0].values())}

    def _reread(self, sheet: str, values: Mapping[Cell, float]) -> Model:
        """A sheet's model as it would be with other numbers in some cells."""
        return self._read(sheet, values).model


def _one_for_each_header(guesses: Sequence[Guess]) -> list[Guess]:
    """List by list, the first guess about each header; but one with a doubt outranks one without."""
    lists: dict[tuple[str, str], dict[str, Guess]] = {}
    for guess in guesses:
        rows = lists.setdefault((guess.sheet, guess.list), {})
        first = rows.setdefault(key(guess.header), guess)
        if guess.doubt and not first.doubt:
            rows[key(guess.header)] = guess
    return [guess for rows in lists.values() for guess in rows.values()]


def _nearly_goals(frame: Frame) -> bool:
    """Whether a faulty Goals table was meant as ours."""
    headers = {word(frame.grid.text(frame.box.top, column)) for column in range(frame.box.left, frame.box.right + 1)}
    return bool(headers & {"measure", "aim"})
