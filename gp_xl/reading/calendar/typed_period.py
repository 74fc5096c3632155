"""The period that a question names, as Promise's does."""

from __future__ import annotations

from gp_xl.model.basics.errors import InputError
from gp_xl.model.basics.words import quote
from gp_xl.reading.calendar.calendar import Calendar, Outside
from gp_xl.reading.calendar.dates import DateOrder, is_two_days, orders_shown
from gp_xl.reading.calendar.labels import DAY, label_of


def period_typed(calendar: Calendar, text: str) -> int | None:
    """By its name, or as the one that holds a date or a longer period's last day. See `Model.period_of`."""
    where = calendar.find(text)
    if where is None and calendar.axis:
        order = next(iter(orders_shown([text])), None)
        if order is None and is_two_days(text):
            raise InputError(f"{quote(text)} may be two different days. Write it like 2027-03-15.")
        label = label_of(text, order or DateOrder.DAY_FIRST, hint=DAY)
        span = calendar.span(label) if label else None
        if span is not None:
            where = calendar.holding(span.end - 1)
    if isinstance(where, Outside):
        return {Outside.BEFORE: -1, Outside.AFTER: len(calendar)}.get(where)
    return where
