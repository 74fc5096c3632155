"""Give each column of a list its meaning, from its header and its values together; or ask."""

from __future__ import annotations

from gp_xl.reading.lists.choosing import KnownNames, choose, choose_figures, choose_names
from gp_xl.reading.lists.date_columns import choose_period
from gp_xl.reading.lists.grids import is_dated_header, may_head_a_period, settle_grid
from gp_xl.reading.lists.layout import Layout
from gp_xl.reading.lists.mark_columns import settle_labels, settle_marks
from gp_xl.reading.lists.quantity_columns import ask_about_the_rest, choose_any_quantity, choose_quantity
from gp_xl.reading.lists.vocabulary import (
    ACROSS,
    LIFE_LEFT,
    MAX_STOCK,
    MIN_STOCK,
    NAME,
    OPEN,
    PERIOD,
    PRODUCT,
    QUANTITY,
    YEAR,
)


def settle_amounts(layout: Layout, known: KnownNames) -> None:
    """For a list of so much of each item: orders, a forecast, stock or receipts."""
    choose_names(layout, PRODUCT, known.items, (NAME,))
    if layout.one(PRODUCT) is None and _settle_items_across(layout, known):
        return
    if layout.role == "stock":
        choose(layout, LIFE_LEFT)
        choose_quantity(layout)
        if known.has_lanes:
            choose_figures(layout, MIN_STOCK, MAX_STOCK)
    elif _is_grid(layout, known):
        settle_marks(layout)
        choose(layout, YEAR)
        settle_labels(layout)
        settle_grid(layout, known.periods)
        return
    else:
        choose_quantity(layout)
        choose_period(layout, known)
    settle_marks(layout)
    settle_labels(layout)
    choose_any_quantity(layout)
    ask_about_the_rest(layout)


def _settle_items_across(layout: Layout, known: KnownNames) -> bool:
    """A grid with a row for each period, and a column for each item."""
    across = layout.free(lambda profile: known.items.find(profile.column.name) or known.items.find(profile.value))
    if not across or layout.role == "stock":
        return False
    for profile in across:
        layout.give(profile, ACROSS)
    choose_period(layout, known)
    settle_labels(layout)
    for profile in layout.free(lambda each: each.is_numeric and not each.says and "total" not in each.header.words):
        layout.give(profile, ACROSS)  # A product that the plan lacks, which is then named as such.
    return True


def _is_grid(layout: Layout, known: KnownNames) -> bool:
    """Whether it has a column for each period, and not one of quantities beside one of due dates."""
    has_quantity = bool(
        layout.all(QUANTITY, OPEN) or [each for each in layout.saying(QUANTITY, OPEN) if each.holds_figures]
    )
    has_period = any(not each.is_numeric or each.says == PERIOD for each in layout.all(PERIOD)) or any(
        each.is_dated or each.says == PERIOD for each in layout.free()
    )
    if has_quantity and has_period:
        return False
    if layout.all(ACROSS) or (layout.all(PERIOD) and not has_period and not has_quantity):
        return True
    headers = layout.free(lambda profile: may_head_a_period(profile, known.periods))
    if has_quantity or has_period:
        fewest = 2 if has_quantity else 1
        return sum(map(is_dated_header, headers)) >= fewest
    return bool(headers) or len(layout.free(lambda each: each.is_numeric and not each.says)) > 1
