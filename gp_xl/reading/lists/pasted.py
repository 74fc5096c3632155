"""One pasted list, from its frame to the meaning of each column and its whole lines."""

from __future__ import annotations

from collections.abc import Mapping

from gp_xl.cells.grid import as_text
from gp_xl.cells.table import Frame
from gp_xl.model.basics.errors import Notes
from gp_xl.model.basics.words import closest, key, quote
from gp_xl.reading.lists.agreed import settle_agreed
from gp_xl.reading.lists.answers import OR_MATCH, Answers, Questions
from gp_xl.reading.lists.choosing import KnownNames
from gp_xl.reading.lists.lanes import settle_lanes
from gp_xl.reading.lists.layout import Layout
from gp_xl.reading.lists.meanings import settle_amounts
from gp_xl.reading.lists.names import Names, code_and_name
from gp_xl.reading.lists.outline import lines_of
from gp_xl.reading.lists.profile import ListRow
from gp_xl.reading.lists.structure_meanings import settle_bill, settle_routing
from gp_xl.reading.lists.supplier_columns import settle_suppliers
from gp_xl.reading.lists.vocabulary import (
    ACROSS,
    BUY,
    COMPONENT,
    COST,
    FACILITY,
    FIRST,
    FROM,
    LEVEL,
    MAKE,
    MEANINGS,
    NAME,
    OPEN,
    PRIORITY,
    PRODUCT,
    QUANTITY,
    RATE,
    STATUS,
    SUPPLIER,
    TIME,
    TO,
    VERSION,
    state_of,
)
from gp_xl.reading.tables.vocabulary import split_unit

_UNMATCHED = "a row of Columns matches nothing"
_SETTLERS = {
    "bill": settle_bill,
    "routing": settle_routing,
    "agreed": settle_agreed,
    "suppliers": settle_suppliers,
    "lanes": settle_lanes,
}


class Pasted:
    """Its notes are kept apart until it is known that the list counts."""

    def __init__(self, frame: Frame, answers: Answers) -> None:
        if frame.kind.role is None:
            raise ValueError(f"{frame.kind.title} is no kind of list.")
        self.frame = frame
        self.notes = Notes()
        self.layout = Layout(frame, frame.kind.role, Questions(frame, answers, self.notes))
        #: Whether the Columns table says that this is such a list.
        self.is_declared = any(
            sheet == frame.grid.name and kind.title == frame.kind.title for sheet, kind in answers.lists
        )
        #: Whether it has every column that such a list needs. Only then does it have lines.
        self.is_whole = False
        self.lines: list[ListRow] = []

    def teach(self, known: KnownNames) -> None:
        """A list that has both codes and names lets the others have only codes."""
        self._teach_from_cells(known.items)
        self._teach_from_columns(known.items)

    def _teach_from_cells(self, items: Names) -> None:
        """`[C-1] Chair` says that C-1 is the Chair."""
        for profile in (
            each for each in self.layout.profiles if each.says in (NAME, PRODUCT, COMPONENT) and not each.is_numeric
        ):
            for value in profile.values:
                pair = code_and_name(key(value)) if isinstance(value, str) else None
                if pair and (name := items.find(value)):
                    items.add_spellings(str(value), name)

    def _teach_from_columns(self, items: Names) -> None:
        """So does one column of codes beside one of names."""
        profiles = self.layout.profiles
        codes = [each for each in profiles if each.says == NAME and each.rank == FIRST and not each.naming(items)]
        # SAP's Item is a line's number.
        codes = [each for each in codes if set(each.header.words) - {"item", "number"}]
        names = [each for each in profiles if each.says == NAME and not each.is_numeric and each.naming(items)]
        if len(codes) != 1 or len(names) != 1 or self.layout.role == "bill":
            return
        pairs = {(row.cells.get(codes[0].number), row.cells.get(names[0].number)) for row in self.layout.rows}
        for code, typed in pairs:
            if code is not None and (name := items.find(typed)):
                items.add_spelling(as_text(code), name)

    def settle(self, known: KnownNames) -> None:
        """Give each column its meaning, and then sort the rows into lines and the rest."""
        layout = self.layout
        _SETTLERS.get(layout.role, settle_amounts)(layout, known)
        self.is_whole = self._has_its_columns()
        if self.is_whole:
            self.lines = lines_of(layout, known.items)

    def _has_its_columns(self) -> bool:
        """Whether it has every column that such a list needs. Each that it lacks gets a message."""
        layout, kind = self.layout, self.frame.kind
        amounts = {kind.name: (PRODUCT, ACROSS), QUANTITY: (QUANTITY, OPEN, ACROSS)}
        structures: dict[str, Mapping[str, tuple[str, ...]]] = {
            "bill": {kind.name: (PRODUCT, LEVEL), COMPONENT: (COMPONENT, ACROSS), QUANTITY: (QUANTITY, ACROSS)},
            "routing": {kind.name: (PRODUCT,), FACILITY: (FACILITY, ACROSS), TIME: (TIME, RATE, ACROSS)},
            "suppliers": {SUPPLIER: (SUPPLIER,), kind.name: (PRODUCT,), COST: (COST,)},
            "lanes": {FROM: (FROM,), TO: (TO, ACROSS), COST: (COST, ACROSS)},
            "agreed": {kind.name: (PRODUCT,), MAKE: (MAKE, BUY, QUANTITY, ACROSS)},
        }
        needed = structures.get(layout.role, amounts)
        lacking = [header for header, meanings in needed.items() if not layout.all(*meanings)]
        for header in lacking:
            free = {profile.typed: profile for profile in layout.free()}
            if near := closest(header, free):
                message = f"{quote(near)} is not a header of {kind.title}; did you mean {header}?"
                self.notes.error(free[near].cell, message)
            else:
                self.notes.error(
                    self.frame.title, f"{kind.title} has no {header} column. Add one. {OR_MATCH} which it is."
                )
        return not lacking

    def finish(self) -> None:
        """Offer each header as a row of the Columns table, and speak of what has no effect."""
        layout, questions = self.layout, self.layout.questions
        asked = {key(guess.header) for guess in self.notes.guesses}
        for profile in (each for each in layout.profiles if each.typed and key(each.typed) not in asked):
            undecided = profile in (*layout.dormant, *layout.rivals) and profile not in layout.meanings
            # A grid's columns change from week to week.
            if layout.meanings.get(profile) != ACROSS:
                questions.guess(profile.typed, "" if undecided else layout.means(profile), layout.choices)
        for profile in (each for each in layout.all(*layout.not_applied) if each.values):
            meaning = layout.meanings[profile]
            if key(profile.column.name) == key(meaning):
                instead = " The product's own counts." if meaning != PRIORITY else ""
                self.notes.warn(profile.cell, f"A line's {meaning} has no effect on the plan.{instead}", prominent=True)
        self._note_unmatched()

    def _note_unmatched(self) -> None:
        """A word may be missing from this week's paste. A header that is missing leaves its column unread."""
        layout = self.layout
        meanings = {key(each) for each in (*MEANINGS[layout.role], "Item")}
        for answer in layout.questions.unmatched():
            may_be_a_status = layout.all(STATUS, VERSION) and state_of(answer.means, layout.role)
            is_slip = closest(answer.header, [profile.typed for profile in layout.profiles])
            if key(split_unit(answer.means)[0]) in meanings and (is_slip or not may_be_a_status):
                message = f"{self.frame.kind.title} has no column headed {quote(answer.header)}."
                self.notes.caution(answer.cell, f"{message} Mend this row, or remove it.", _UNMATCHED)
