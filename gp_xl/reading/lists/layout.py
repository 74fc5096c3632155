"""A list's columns with their meanings, as far as those are settled."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from gp_xl.cells.table import Frame, Table
from gp_xl.model.basics.address import Box
from gp_xl.model.basics.words import key
from gp_xl.model.format.declarations import Role
from gp_xl.reading.calendar.dates import DateOrder
from gp_xl.reading.lists.answers import Answer, Questions
from gp_xl.reading.lists.profile import Profile, profiles_of, rows_of
from gp_xl.reading.lists.vocabulary import (
    ACROSS,
    ACTIVE,
    BUY,
    CANCELLED,
    COMPONENT,
    COST,
    CUSTOMER,
    DELIVERED,
    ELSE_PERIOD,
    FACILITY,
    FROM,
    IGNORE,
    LEVEL,
    MAKE,
    MEANINGS,
    NAME,
    NOT_APPLIED,
    OPEN,
    ORDER,
    PAST_DUE,
    PERIOD,
    PRODUCT,
    QUANTITY,
    RATE,
    SITE,
    STATUS,
    STEP,
    STRUCTURE_ROLES,
    SUPPLIER,
    TIME,
    TO,
    YEAR,
    read_header,
)
from gp_xl.reading.tables.vocabulary import split_unit

SWAPPED, AS_SHOWN = "day and month swapped", "as shown"
PER_PARENT, PER_TOP = "per parent", "per top item"
#: What may stand in brackets after a meaning.
_OPTIONS = {
    PERIOD: (*(order.value for order in DateOrder), SWAPPED, AS_SHOWN),
    QUANTITY: (PER_PARENT, PER_TOP),
    "Lead time": ("days", "weeks"),
}
#: The meanings that several columns may have at once.
_SHARED = (STATUS, CANCELLED, ACTIVE, ACROSS, PAST_DUE, ELSE_PERIOD, SITE, CUSTOMER, ORDER, IGNORE)
_FIGURES = (QUANTITY, OPEN, MAKE, BUY, TIME, RATE, ACROSS, PAST_DUE)


class Layout:
    """It starts with what the Columns table says; `meanings` then adds what the evidence does."""

    def __init__(self, frame: Frame, role: Role, questions: Questions) -> None:
        self.frame, self.role, self.questions = frame, role, questions
        self.rows = rows_of(frame)
        self.profiles = profiles_of(frame, self.rows, role)
        self.meanings: dict[Profile, str] = {}
        #: For a column whose meaning has an option, such as `day first`: that option.
        self.options: dict[Profile, str] = {}
        #: The columns whose meaning the Columns table gives.
        self.answered: set[Profile] = set()
        #: Columns that might matter, but make no difference to these lines; and other due dates, which may yet.
        self.dormant: list[Profile] = []
        self.rivals: list[Profile] = []
        #: Columns of notes, in which some line is said to be cancelled.
        self.remarks: list[Profile] = []
        for profile in self.profiles:
            if profile.typed and (answer := questions.answer(profile.value)):
                self._take(profile, answer)

    @property
    def choices(self) -> list[str]:
        """All that a column of this list may mean."""
        names = [
            "Item" if each == PRODUCT and self.frame.kind.name != PRODUCT else each for each in MEANINGS[self.role]
        ]
        return [*names, IGNORE]

    def _take(self, profile: Profile, answer: Answer) -> None:
        """Give a column the meaning that the Columns table has for it, or say why it cannot have that."""
        name, option = split_unit(answer.means)
        choices = {key(each): each for each in (*MEANINGS[self.role], IGNORE)} | {"item": PRODUCT}
        # The words that are known as headers will do too: Due date, or Qty.
        known = read_header(name, self.role, profile.is_numeric).known.meaning
        meaning = choices.get(key(name)) or choices.get(key(PRODUCT if known == NAME else known))
        if meaning is None or key(option) not in ("", *_OPTIONS.get(meaning, ())):
            self.questions.refuse(answer, self.choices)
            return
        if meaning == QUANTITY and profile.says == OPEN:
            meaning = OPEN  # So that what is delivered is not taken off a second time.
        if meaning == PERIOD and profile.says == YEAR:
            meaning = YEAR
        twin = self.one(meaning)
        adds_up = meaning == QUANTITY and self.role == "stock"
        if twin is not None and twin.typed == profile.typed:
            return  # The answer cannot tell two columns with one header apart, so it is about the first.
        if twin is not None and not (meaning in _SHARED or adds_up or (meaning == PERIOD and profile.is_numeric)):
            message = f"{twin.quoted} means {meaning} already. Choose {IGNORE} for one of the two."
            self.questions.notes.error(answer.cell, message)
        self.give(profile, meaning, key(option))
        self.answered.add(profile)

    def give(self, profile: Profile, meaning: str, option: str = "") -> None:
        """Settle a column's meaning. With no `option`, it has the one that its header implies."""
        self.meanings[profile] = meaning
        if not option and profile.says == meaning:
            option = profile.header.known.option
        self.options[profile] = option

    def all(self, *meanings: str) -> list[Profile]:
        """The columns that have any of these meanings, left to right."""
        return [profile for profile in self.profiles if self.meanings.get(profile) in meanings]

    def one(self, meaning: str) -> Profile | None:
        """The first column that has a meaning."""
        return next(iter(self.all(meaning)), None)

    def number(self, meaning: str) -> int:
        """The column that has a meaning. If none does it is 0, in which no row has a cell."""
        profile = self.one(meaning)
        return profile.number if profile else 0

    @property
    def subject_number(self) -> int:
        """The column that says what a line is for, beside its item: a period, a component or a facility."""
        return self.number(PERIOD) or self.number(COMPONENT) or self.number(FACILITY)

    @property
    def is_structure(self) -> bool:
        """Whether it is a bill of materials or a routing."""
        return self.role in STRUCTURE_ROLES

    @property
    def is_firm(self) -> bool:
        """Whether its lines are orders, which stay owed, and not a forecast, which lapses. One titled Demand may be."""
        if self.frame.kind.title != "Demand":
            return self.role not in ("forecast", "agreed")
        due = any(profile.says_due for profile in self.all(PERIOD))
        return due or bool(self.all(ORDER, STATUS, DELIVERED, OPEN))

    @property
    def not_applied(self) -> tuple[str, ...]:
        """The meanings that have no effect in this list."""
        return () if self.role == "forecast" and self.is_firm else NOT_APPLIED.get(self.role, ())

    def give_first(self, profiles: Iterable[Profile], meaning: str) -> None:
        """Give a meaning to the first of these columns, if there are any."""
        first = next(iter(profiles), None)
        if first is not None:
            self.give(first, meaning)

    def free(self, fits: Callable[[Profile], object] = lambda profile: True) -> list[Profile]:
        """The columns that have no meaning yet."""
        return [profile for profile in self.profiles if profile not in self.meanings and fits(profile)]

    def saying(self, *meanings: str) -> list[Profile]:
        """The free columns whose headers have one of these meanings, the surest first."""
        return sorted(self.free(lambda profile: profile.says in meanings), key=sureness, reverse=True)

    @property
    def figures(self) -> list[Profile]:
        """The columns that hold the lines' amounts."""
        return self.all(*_FIGURES, *([COST] if self.role in ("suppliers", "lanes") else []))

    def box(self, profiles: Iterable[Profile]) -> list[Box]:
        """The cells under these headers."""
        top = self.frame.box.top
        bottom = self.rows[-1].number if self.rows else top + 1
        return [Box(top + 1, profile.number, bottom, profile.number) for profile in profiles]

    def means(self, profile: Profile) -> str:
        """A column's meaning, as the Columns table has it."""
        meaning, option = self.meanings.get(profile, IGNORE), self.options.get(profile, "")
        if meaning == PRODUCT:
            return self.choices[0]
        return f"{meaning} ({option})" if option in _OPTIONS.get(meaning, ()) else meaning

    def ask(self, profile: Profile, doubt: str, guess: str, fix: str = "") -> None:
        """Stop over a column, and go on with the guess so that the other doubts come up at the same time."""
        name, option = split_unit(guess)
        self.give(profile, name, option)
        options = [f"{name} ({each})" for each in _OPTIONS[name]] if option else []
        self.questions.ask(profile.cell, doubt, profile.typed, self.means(profile), options or self.choices, fix)

    def table(self) -> Table:
        """The list as a table whose inputs are the columns that the plan rests on."""
        idle = (IGNORE, *self.not_applied, *([ORDER] if self.role == "receipts" else []))
        used = [profile for profile in self.profiles if self.meanings.get(profile, IGNORE) not in idle]
        used += [profile for profile in (*self.dormant, *self.rivals) if profile not in used]
        names = self.one(FROM) or self.one(PRODUCT) or self.profiles[0]
        table = Table(self.frame, {self.frame.kind.name: names.column}, rows=[row.number for row in self.rows])
        table.others = [profile.column for profile in used if profile is not names]
        table.words = {profile.number for profile in used if not profile.is_numeric}
        table.words |= {
            profile.number
            for profile in self.all(
                PRODUCT, COMPONENT, FACILITY, PERIOD, LEVEL, SITE, ORDER, CUSTOMER, STEP, SUPPLIER, FROM, TO
            )
        }
        return table


def sureness(profile: Profile) -> tuple[int, bool]:
    """A line's own field outranks its order's."""
    return profile.rank, profile.header.of_a_line
