"""The columns that say whether a line counts and in what unit, and those that only tell lines apart."""

from __future__ import annotations

from gp_xl.cells.grid import as_text
from gp_xl.model.basics.words import key
from gp_xl.reading.lists.amounts import top_and_per
from gp_xl.reading.lists.choosing import choose
from gp_xl.reading.lists.layout import Layout
from gp_xl.reading.lists.profile import Profile
from gp_xl.reading.lists.statuses import speaks_of_cancelling
from gp_xl.reading.lists.vocabulary import (
    ACTIVE,
    CANCELLED,
    COST,
    CUSTOMER,
    DELIVERED,
    DONE,
    FIRST,
    IGNORE,
    LATE_COST,
    MAX_STOCK,
    MEANINGS,
    MIN_STOCK,
    MISPLACED,
    OPEN,
    OPEN_LINE,
    ORDER,
    PER_UNIT,
    PRICE,
    PRIORITY,
    SETUP_UNIT,
    SITE,
    STATUS,
    STEP,
    UNIT,
    VALID_FROM,
    VALID_TO,
    VERSION,
    count_of,
    may_close_a_line,
    state_of,
)
from gp_xl.reading.tables.unit_words import wording
from gp_xl.reading.tables.vocabulary import YES_NO

_LABELS = (
    ORDER,
    CUSTOMER,
    SITE,
    VERSION,
    VALID_FROM,
    VALID_TO,
    PER_UNIT,
    SETUP_UNIT,
    PRICE,
    LATE_COST,
    PRIORITY,
    STEP,
    COST,
)


def settle_marks(layout: Layout) -> None:
    """The columns that say whether a line counts, and in what unit."""
    _settle_statuses(layout)
    _settle_flags(layout)
    layout.remarks = layout.free(lambda each: not each.is_numeric and any(map(speaks_of_cancelling, each.values)))
    layout.dormant += layout.remarks
    _settle_unit(layout)


def _settle_statuses(layout: Layout) -> None:
    """A column is a Status by its header, or because its words are those of statuses."""
    role = layout.role
    for profile in layout.free(lambda each: each.says in (STATUS, "", CUSTOMER, ORDER)):
        closed = profile.share(lambda value: isinstance(value, str) and may_close_a_line(value, role))
        known = closed + profile.share(lambda value: isinstance(value, str) and state_of(value, role) == OPEN_LINE)
        headed = profile.says == STATUS and profile.rank == FIRST
        if (
            headed
            or (closed and (known >= 0.5 or profile.says == STATUS))
            or (not profile.says and _is_status_header(profile))
        ):
            layout.give(profile, STATUS)


def _settle_flags(layout: Layout) -> None:
    """Delivered and Open are flags where they hold no figures. So is the date on which a line was done."""
    for profile in layout.saying(CANCELLED, ACTIVE, DELIVERED, OPEN):
        is_flag = not profile.is_numeric or profile.share(lambda value: key(as_text(value)) in YES_NO) == 1
        if is_flag and (profile.says in (CANCELLED, ACTIVE) or not profile.holds_figures):
            layout.give(profile, ACTIVE if profile.says in (ACTIVE, OPEN) else CANCELLED)
    if not layout.all(DELIVERED, OPEN):
        for profile in layout.saying(DONE):
            layout.give(profile, CANCELLED)


def _settle_unit(layout: Layout) -> None:
    """The Unit is the column that is headed so, or else one that holds nothing but units."""
    role = layout.role
    for profile in layout.saying(UNIT):
        # In an export of a bill with its lines, a unit that is not the line's is the product's.
        if role == "bill" and not profile.header.of_a_line and any(each.header.of_a_line for each in layout.profiles):
            layout.give(profile, PER_UNIT)
        elif profile.is_numeric:
            layout.give(profile, IGNORE)
    choose(layout, UNIT)
    if layout.one(UNIT) is None:
        units = layout.free(lambda each: not each.says and not each.is_numeric and each.share(_is_unit) == 1)
        # An M or an L by itself is as likely a size or a warehouse.
        layout.give_first((each for each in units if each.share(lambda value: len(as_text(value)) > 1)), UNIT)


def _is_status_header(profile: Profile) -> bool:
    """`Line status` is one, but `Invoice status` says nothing of whether a line is still to be made."""
    words = set(profile.header.words)
    about_money = words & {"invoice", "billing", "payment", "credit", "tax", "customer", "supplier", "vendor"}
    return "status" in words and not about_money and not profile.is_dated


def _is_unit(value: object) -> bool:
    """Whether it is a unit by itself, such as `pcs` or `kg/100`."""
    if not isinstance(value, str) or value[0].isdigit():
        return False
    return all(count_of(part) or wording(part).top for part in top_and_per(value) if part)


def settle_labels(layout: Layout) -> None:
    """The columns that tell lines apart."""
    for meaning in _LABELS:
        if meaning not in MEANINGS[layout.role] or layout.one(meaning):
            continue
        if meaning == SITE:
            for profile in layout.saying(SITE):
                layout.give(profile, SITE)
        else:
            layout.give_first(layout.saying(meaning), meaning)
    for profile in layout.saying(MISPLACED, MIN_STOCK, MAX_STOCK):
        message = f"{profile.quoted} has no effect in this list. For that, make it a column of Products or Materials."
        layout.questions.notes.warn(profile.cell, message, prominent=True)
