"""The tables that one plan reads: its sheet's own, those on sheets named after them, and those that Columns names."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

from gp_xl.cells.grid import Source
from gp_xl.cells.stamp import made_from
from gp_xl.cells.table import Frame
from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.errors import Notes
from gp_xl.model.basics.words import key, quote
from gp_xl.model.format.columns import COLUMNS, GOALS, KINDS, LISTS, SHEET_NAMES
from gp_xl.model.format.declarations import TableKind
from gp_xl.reading.lists.answers import Answers, read_answers
from gp_xl.reading.tables.finder import Found, find_tables, report_strays
from gp_xl.reading.tables.vocabulary import word


def _is_named_after(sheet: str, kind: TableKind) -> bool:
    """Whether a sheet's name is one of the titles of this kind of table."""
    return word(sheet) in map(key, kind.sheet_names)


class Gatherer:
    """Finds each sheet's tables once, for all the plans of a workbook."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._found: dict[tuple[str, TableKind | None], Found] = {}
        self._other_plans: dict[str, list[str]] = {}
        #: Sheets that are read as lists, though nothing says so, to find what their headers might mean.
        self.supposed: Mapping[tuple[str, TableKind], Cell] = {}

    def on(self, sheet: str, answers: Answers | None = None) -> Found:
        """A sheet's tables. If the Columns table says that it holds one list, that needs no title."""
        declared = answers.kinds_on(sheet) if answers else []
        named = declared[0] if len(declared) == 1 else SHEET_NAMES.get(word(sheet))
        if (sheet, named) not in self._found:
            ours = made_from(self._source, sheet) is not None
            self._found[sheet, named] = Found() if ours else find_tables(self._source.grid(sheet), named)
        return self._found[sheet, named]

    def other_plans(self, sheet: str) -> list[str]:
        """The other sheets whose first rows show a Goals table."""
        if sheet not in self._other_plans:
            source = self._source
            others = (name for name in source.sheet_names if name != sheet and not made_from(source, name))
            self._other_plans[sheet] = [name for name in others if GOALS in find_tables(source.glimpse(name)).frames]
        return self._other_plans[sheet]

    def frames(self, sheet: str, notes: Notes) -> tuple[dict[TableKind, Frame], Answers]:
        """All of a plan's tables, and what its Columns table says."""
        own = self.on(sheet)
        frames = dict(own.frames)
        for kind in (kind for kind in KINDS if not kind.pasted and kind not in frames):
            if (frame := self.shared(sheet, kind, notes)) is not None:
                frames[kind] = frame
        answers = read_answers(frames.get(COLUMNS), self._source.sheet_names, notes)
        answers.lists |= self.supposed
        for frame in self._lists_elsewhere(sheet, answers, notes):
            if frame.kind not in frames:
                frames[frame.kind] = frame
            elif (frame.grid.name, frame.kind) in answers.lists and frame.kind not in own.frames:
                # A second list of a kind needs a key of its own.
                kind = replace(frame.kind)
                frames[kind] = replace(frame, kind=kind)
        report_strays(own, set(frames), notes)
        return frames, answers

    def shared(self, sheet: str, kind: TableKind, notes: Notes) -> Frame | None:
        """A table from the first other sheet that is named after it and has it."""
        for other in self._source.sheet_names:
            if other == sheet or not _is_named_after(other, kind):
                continue
            found = self.on(other)
            if kind in found.frames:
                report_strays(Found(found.frames, [twin for twin in found.twins if twin.kind is kind]), set(), notes)
                return found.frames[kind]
            if kind is not COLUMNS and word(other) == word(kind.title) and self._source.grid(other).rows:
                message = f"This sheet has no {kind.name} header, so no {kind.title} table is read from it."
                notes.warn(Cell(other, 1, 1), message)
        return None

    def _lists_elsewhere(self, sheet: str, answers: Answers, notes: Notes) -> Iterator[Frame]:
        """The lists on the sheets that are named after them, or that Columns names."""
        for other in self._source.sheet_names:
            is_named = any(_is_named_after(other, kind) for kind in LISTS)
            declared = answers.kinds_on(other)
            if other == sheet or answers.ignores(other) or not (is_named or declared):
                continue
            found = self.on(other, answers)
            if GOALS in found.frames and not is_named:
                continue  # Its lists are those of another plan.
            report_strays(Found(found.frames, [twin for twin in found.twins if twin.kind.pasted]), set(), notes)
            lists = [frame for kind, frame in found.frames.items() if kind.pasted]
            yield from self._as_declared(other, lists, answers, notes) if declared else lists

    def _as_declared(self, sheet: str, lists: list[Frame], answers: Answers, notes: Notes) -> Iterator[Frame]:
        """The Columns table outranks a list's own title."""
        declared = answers.kinds_on(sheet)
        if len(lists) == len(declared) == 1:
            lists = [replace(lists[0], kind=declared[0])]
        lacking = [kind for kind in declared if kind not in {frame.kind for frame in lists}]
        if lacking and self._source.grid(sheet).rows:
            message = f"{quote(sheet)} has no row of headers for {lacking[0].title}. Add one."
            notes.error(answers.lists[sheet, lacking[0]], message)
        yield from lists
