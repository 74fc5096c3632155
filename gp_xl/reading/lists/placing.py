"""Put the open lines of orders, a forecast or receipts in the plan's periods."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from gp_xl.cells.grid import ErrorValue, Value, as_text
from gp_xl.model.basics.words import hint, key, listing, quote
from gp_xl.reading.calendar.calendar import Calendar, Outside, Where
from gp_xl.reading.calendar.dates import DateOrder, is_no_date
from gp_xl.reading.calendar.labels import DATED, DAY, MONTH, WEEK
from gp_xl.reading.calendar.settings import Mention
from gp_xl.reading.calendar.spans import DATES
from gp_xl.reading.lists import grids
from gp_xl.reading.lists.amounts import ItemUnits
from gp_xl.reading.lists.answers import OR_MATCH
from gp_xl.reading.lists.dated import OpenLine, OpenLines
from gp_xl.reading.lists.due_dates import column_labels
from gp_xl.reading.lists.tally import Addend, Sums
from gp_xl.reading.lists.vocabulary import ACROSS, IGNORE, PERIOD

BEFORE, AFTER, BETWEEN, UNDATED = "before the first period", "after the last period", "in no period", "no date"
_REASONS = {Outside.BEFORE: BEFORE, Outside.AFTER: AFTER, Outside.ELSEWHERE: BETWEEN}
_PAST_DUE = re.compile(r"past[- ]?due|overdue|late|backlog|back ?orders?|arrears")
#: The share of a line that falls in each period, or outside them. It is empty for a line that has no date.
Shares = Mapping[Where, float]


def names_a_period(mention: Mention) -> bool:
    """False for a blank, `TBC` and `Past due`, which must never become periods."""
    value = mention.value
    if value is None or isinstance(value, ErrorValue):
        return False
    return mention.label is not None or not (is_no_date(value) or grids.OVERDUE_WORDS.fullmatch(key(as_text(value))))


class Placed(NamedTuple):
    """A line, or its share of one period, in its item's own unit."""

    line: OpenLine
    period: int
    amount: float
    addend: Addend
    #: Where its date lies on the calendar's axis; and whether that is before the first period.
    day: int
    overdue: bool


class Placing:
    """One list's open lines, and the period in which each is due."""

    def __init__(self, lines: OpenLines, usual: DateOrder | None) -> None:
        self.lines, self._layout, self._usual = lines, lines.layout, usual
        self._notes = lines.layout.questions.notes
        self.mentions = lines.mentions(usual)
        self.placed: list[Placed] = []
        self.overdue = 0
        self.spread: Mention | None = None

    @property
    def is_firm(self) -> bool:
        """Whether a line that is past its date is still owed."""
        return self._layout.is_firm

    def headers(self) -> list[Mention]:
        """A grid's periods, left to right."""
        return [self.mentions[profile.number, profile.value] for profile in self._layout.all(ACROSS)]

    def for_calendar(self) -> list[Mention]:
        """Its due dates. Under a header that speaks of dates, a word is not the name of a period."""
        dated = {profile.number for profile in self._layout.all(PERIOD) if "date" in profile.header.words}
        return [
            mention
            for (column, _), mention in self.mentions.items()
            if names_a_period(mention)
            and not self._ignored(mention.value)
            and (mention.label or column not in dated or self._is_wordy(mention))
        ]

    def _is_wordy(self, mention: Mention) -> bool:
        """Whether it might be a name such as `Low season`, and not a date that is mistyped."""
        return not any(letter.isdigit() for letter in as_text(mention.value))

    def _ignored(self, value: Value) -> bool:
        """Whether the Columns table says that lines with this word for a date are left out."""
        answer = self._layout.questions.answer(value) if value is not None else None
        return answer is not None and key(answer.means) == IGNORE

    def add_to(self, sums: Sums[tuple[str, int]], calendar: Calendar, units: ItemUnits) -> None:
        """Add each line to the sum for its item and its period, and account for those that fall in none."""
        tally = self.lines.tally
        questions = self._layout.questions
        firm = self.is_firm
        used = dict.fromkeys(line.when for line in self.lines.lines)
        places = {when: self._shares(self.mentions[when], calendar) for when in used}
        days = {when: _day_of(self.mentions[when], calendar) for when in used}
        past_due = {when for when in used if _PAST_DUE.fullmatch(key(as_text(when[1])))}
        for line in self.lines.lines:
            scale = units.factor(line.item, line.unit, line.cell, questions, line.of_column)
            shares = places[line.when]
            uncounted = 1  # A line that is spread counts as one line, with its first share.
            if not shares:
                tally.leave(UNDATED, line.amount, line.cell)
            for where, share in shares.items():
                overdue = where is Outside.BEFORE and firm
                if overdue:
                    self.overdue += 1
                    where = 0
                if isinstance(where, Outside):
                    tally.leave(_REASONS[where], line.amount * share, line.cell, uncounted)
                else:
                    tally.use(line.amount * share, uncounted)
                    # One cell cannot stand for the demand of several periods.
                    part = Addend(line.cell if share == 1 else None, line.typed, scale)
                    amount = line.amount * share * scale
                    sums.add((line.item, where), amount, part)
                    self.placed.append(
                        Placed(line, where, amount, part, days[line.when], overdue or line.when in past_due)
                    )
                uncounted = 0
        self._ask_about_rivals(places, calendar)

    def periods_named(self, calendar: Calendar) -> set[int]:
        """The periods that its lines fall in, or that head its columns."""
        headed = (self._shares(mention, calendar) for mention in self.headers()) if self.lines.heads_periods else ()
        named = {where for shares in headed for where in shares if isinstance(where, int)}
        return named | {placed.period for placed in self.placed}

    def _shares(self, mention: Mention, calendar: Calendar) -> Shares:
        """Where a due date falls. One that falls nowhere, or is too vague for an order, gets a message."""
        value, label = mention.value, mention.label
        if isinstance(value, ErrorValue) or self._ignored(value):
            return {}
        named = calendar.find(value)
        # `Mar` also names a week that is the only one of that month among the periods.
        is_stretch = label is not None and (label.days > 1 or label.kind == MONTH)
        longer = is_stretch and calendar.length in (DAY, WEEK) and calendar.axis == DATES
        if named is not None and not longer:
            return {named: 1.0}
        if grids.OVERDUE_WORDS.fullmatch(key(as_text(value))):
            return {0: 1.0}
        if (value is None and len(calendar) == 1) or (not calendar.is_named and self._layout.role == "receipts"):
            return {0: 1.0}
        shares = calendar.shares(label) if label else None
        if shares is None:
            self._refuse(mention, calendar)
        elif len(shares) > 1 and self._layout.role != "forecast":
            message = f"{quote(as_text(value))} is longer than a period, so it does not say when this is due."
            self._notes.error(mention.cell, f"{message} Type a date, or make the Period length longer.")
        elif Outside.ELSEWHERE in shares and self.is_firm:
            span = f"{calendar.names[0]} to {calendar.names[-1]}"
            message = f"{quote(as_text(value))} is in none of the periods, {span}, and may be overdue or yet to come."
            self._notes.error(mention.cell, f"{message} Add its period, or give the periods their year.")
        elif len(shares) > 1:
            self.spread = self.spread or mention
        return shares or {}

    def _refuse(self, mention: Mention, calendar: Calendar) -> None:
        """Say why a due date is in no period, and what to type."""
        text, names = as_text(mention.value), calendar.names
        advice = f"Use a date, or {listing(names, 4, 'or')}." if calendar.is_named else "Type a date."
        if not calendar.axis and calendar.is_named:
            advice = f"Use one of {listing(names, 4, 'or')}."
        if mention.value is None:
            if self._layout.one(PERIOD) is None:
                title = self._layout.frame.kind.title
                message = f"No column of {title} says when a line is due. Add a Due date column. {OR_MATCH} which does."
                self._notes.error(self._layout.frame.title, message)
            else:
                self._notes.error(mention.cell, f"This line does not say when it is due. {advice}")
        elif is_no_date(mention.value):
            fix = f"Type when this line is due. {OR_MATCH} that such lines are left out."
            self._layout.questions.ask(mention.cell, f"{quote(text)} is no date.", text, IGNORE, (IGNORE,), fix)
        elif (
            mention.label is not None and mention.label.kind in DATED and mention.label.year and calendar.axis != DATES
        ):
            fix = "Head them with their first days, or type the settings Start and Period length."
            self._notes.error(mention.cell, f"The periods' names do not tell which holds this date. {fix}")
        elif mention.label is not None and mention.label.kind in DATED and calendar.axis == DATES:
            self._notes.error(mention.cell, f"The plan has {quote(text)} in more than one year. Add the year.")
        else:
            self._notes.error(mention.cell, f"{quote(text)} is not a period{hint(text, names, advice)}")

    def _ask_about_rivals(self, places: Mapping[tuple[int, Value], Shares], calendar: Calendar) -> None:
        """A second due date matters only if it puts some line in another period."""
        layout = self._layout
        chosen = layout.one(PERIOD)
        if chosen is None or not calendar.is_named:
            return
        for rival in layout.rivals:
            pairs = {(line.when, line.row.cells.get(rival.number)) for line in self.lines.lines}
            labels = column_labels(layout, rival, {value for _, value in pairs}, self._usual)
            others = {value: calendar.shares(label) or {} for value, label in labels.items()}
            if any(
                value in others and _periods(others[value]).isdisjoint(_periods(places[when])) for when, value in pairs
            ):
                layout.ask(chosen, f"Which says when a line is due: {chosen.quoted} or {rival.quoted}?", PERIOD)
                layout.give(rival, IGNORE)


def _day_of(mention: Mention, calendar: Calendar) -> int:
    """Where a due date lies, to rank it within its period. One that names the whole period is due at its end."""
    span = calendar.span(mention.label) if mention.label is not None and calendar.axis else None
    return span.end if span else 0


def _periods(shares: Iterable[Where]) -> set[Where]:
    """The periods that a line falls in, with what is overdue in the first."""
    return {0 if where is Outside.BEFORE else where for where in shares}
