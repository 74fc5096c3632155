"""Give each column of a bill of materials or a routing its meaning; or ask."""

from __future__ import annotations

import re

from gp_xl.model.basics.words import key
from gp_xl.reading.lists.amounts import top_and_per
from gp_xl.reading.lists.answers import OR_MATCH
from gp_xl.reading.lists.choosing import KnownNames, agree, choose_figures, choose_names, may_name
from gp_xl.reading.lists.layout import Layout
from gp_xl.reading.lists.mark_columns import settle_labels, settle_marks
from gp_xl.reading.lists.names import Names
from gp_xl.reading.lists.profile import Profile
from gp_xl.reading.lists.quantity_columns import ask_about_the_rest, choose_any_quantity
from gp_xl.reading.lists.vocabulary import (
    ACROSS,
    COMPONENT,
    COST,
    FACILITY,
    FIRST,
    IGNORE,
    LAST,
    LEVEL,
    NAME,
    PER,
    PRODUCT,
    QUANTITY,
    RATE,
    SCRAP,
    SETUP,
    TIME,
    YIELD,
    count_of,
)
from gp_xl.reading.tables.summaries import SUMMARY

_NAMES = (NAME, PRODUCT, COMPONENT)
_OF_USAGE = re.compile(r"quantity|usage|scrap|waste|loss|yield|batch|base|\bper\b")
_OF_TIME = re.compile(r"time|hours|minutes|seconds|rate|speed|setup|changeover|batch|\bper\b|efficiency")


def settle_bill(layout: Layout, known: KnownNames) -> None:
    """The component is settled before the product, since it is the one that names materials."""
    if _settle_grid(layout, known.items, known.items, (COMPONENT, QUANTITY)):
        return
    if not layout.one(LEVEL):
        layout.give_first(layout.saying(LEVEL), LEVEL)
    _choose_component(layout, known)
    parents = layout.free(lambda each: may_name(each, _NAMES) and each.naming(known.items))
    if parents or not layout.one(LEVEL) or any(each.rank == FIRST for each in layout.saying(PRODUCT)):
        choose_names(layout, PRODUCT, known.items, (PRODUCT,) if layout.saying(PRODUCT) else (NAME,))
    quantities = layout.saying(QUANTITY)
    if any(each.header.of_a_line for each in quantities) and not layout.one(PER):
        # The bill's own quantity, beside its lines'.
        layout.give_first((each for each in quantities if not each.header.of_a_line), PER)
    choose_figures(layout, QUANTITY, SCRAP, YIELD)
    _choose_per(layout)
    settle_marks(layout)
    settle_labels(layout)
    choose_any_quantity(layout)
    ask_about_the_rest(layout, _OF_USAGE)


def _choose_component(layout: Layout, known: KnownNames) -> None:
    """It is the column that names materials, since no product is one. Columns that only describe it are set aside."""
    items = known.items
    names = layout.free(lambda each: may_name(each, _NAMES))

    def is_headed_so(profile: Profile) -> bool:
        """Whether its header says Component, or is that of a name on the bill's lines."""
        return profile.says == COMPONENT or (profile.header.of_a_line and profile.says in _NAMES)

    def names_materials(profile: Profile) -> bool:
        """Whether it names any material, and not by a chance likeness of numbers."""
        is_parent = profile.says == PRODUCT and not profile.header.of_a_line
        by_chance = profile.is_numeric and not profile.says and profile.naming(items) <= 0.5
        found = any(key(items.find(value) or "") in known.materials for value in profile.values)
        return found and not is_parent and not by_chance

    if layout.one(COMPONENT) is None:
        others = [each for each in names if each.says != PRODUCT and (each.naming(items) or each.says == NAME)]
        if len(others) == 1 and not (layout.one(LEVEL) or layout.one(PRODUCT) or layout.saying(PRODUCT)):
            others = []
        found = [*filter(names_materials, names)] or [*filter(is_headed_so, names)] or others[-1:]
        if found:
            best = max(found, key=lambda each: (not each.is_numeric, each.naming(items), is_headed_so(each)))
            layout.give(best, COMPONENT)
    component = layout.one(COMPONENT)
    if component is None:
        return
    for profile in layout.free(lambda each: each in names):
        if is_headed_so(profile) or (profile.says != PRODUCT and _describes(profile, component, items)):
            layout.give(profile, IGNORE)


def _describes(profile: Profile, component: Profile, items: Names) -> bool:
    """Whether a column names the same items as the component's, as its Description does."""
    both = (row for row in profile.rows if items.find(row.cells.get(component.number)))
    return any(items.find(row.cells.get(profile.number)) for row in both) and agree(profile, component, items)


def _choose_per(layout: Layout) -> None:
    """A batch size beside a Time may or may not be what that time is for. If nothing tells, ask."""
    found = layout.saying(PER)
    if layout.one(PER) is not None or not found:
        return
    per, time = found[0], layout.one(TIME)
    says_per = time is not None and ("per" in time.header.unit.lower() or "/" in time.header.unit)
    if per.rank > LAST or (time is not None and (time.header.of_a_line or "batch" in key(time.typed))):
        layout.give(per, PER)
    elif time is None or says_per:
        layout.give(per, IGNORE)
    elif set(per.values) <= {1.0}:
        layout.dormant.append(per)
    else:
        layout.ask(per, f"Is {time.quoted} for one unit, or for the {per.quoted}?", PER)


def settle_routing(layout: Layout, known: KnownNames) -> None:
    """A line has a Time or a Rate. Figures under a header that says neither are asked about."""
    if _settle_grid(layout, known.items, known.places, (FACILITY, TIME, RATE)):
        return
    choose_names(layout, PRODUCT, known.items, (NAME,))
    choose_names(layout, FACILITY, known.places, (FACILITY,))
    choose_figures(layout, TIME, RATE, SETUP)
    _choose_per(layout)
    settle_marks(layout)
    settle_labels(layout)
    time, rate = layout.one(TIME), layout.one(RATE)
    figures = layout.free(lambda each: each.is_numeric and not each.says)
    if time is None and rate is None and layout.saying(TIME, RATE):
        misfit = layout.saying(TIME, RATE)[0]
        layout.give(misfit, misfit.says)  # Each of its cells then says what is wrong with it.
    elif time is None and rate is None and figures:
        layout.ask(figures[0], f"Is {figures[0].quoted} the Time that one unit takes, or a Rate of units?", TIME)
    elif time and rate and rate not in layout.answered and not _agree_or_take_turns(time, rate):
        layout.ask(rate, f"Lines have both {time.quoted} and {rate.quoted}. Which counts?", IGNORE)
    ask_about_the_rest(layout, _OF_TIME)
    _ask_about_cost(layout)


def _ask_about_cost(layout: Layout) -> None:
    """A line's Cost is for one unit that is made, and not for an hour or a hundred."""
    cost = layout.one(COST)
    per = top_and_per(cost.header.unit)[1] if cost else ""
    if cost and per and any(cost.values) and count_of(per) != 1:
        fix = "Retype it for one unit, under the header Cost; a cost by the hour belongs in Facilities."
        doubt = f"{cost.quoted} is not for one unit that is made."
        layout.ask(cost, doubt, IGNORE, f"{fix} {OR_MATCH} that it is to be ignored.")


def _agree_or_take_turns(time: Profile, rate: Profile) -> bool:
    """Whether a line that has both has one as the other's reciprocal, in the same unit of time or another."""
    pairs = ((row.cells.get(time.number), row.cells.get(rate.number)) for row in time.rows)
    products = [one * other for one, other in pairs if isinstance(one, float) and isinstance(other, float)]
    return all(any(abs(each / unit - 1) < 0.02 for unit in (1, 60, 3600)) for each in products if each)


def _settle_grid(layout: Layout, items: Names, subjects: Names, of_a_list: tuple[str, ...]) -> bool:
    """A row for each product, and a column for each component or facility."""
    named = layout.free(lambda each: subjects.find(each.value) or subjects.find(each.column.name))
    listed = layout.all(*of_a_list) or [each for each in layout.saying(*of_a_list) if each not in named]
    others = layout.free(lambda each: each.is_numeric and not each.says and not SUMMARY.fullmatch(key(each.typed)))
    words = layout.free(lambda each: each.values and not each.is_numeric and each.naming(subjects))
    # In a bill's grid, the column of products names items too.
    most_naming = 1 if subjects is items else 0
    if listed or not (named or others) or (not named and len(words) > most_naming):
        return False
    for profile in named:
        layout.give(profile, ACROSS)
    choose_names(layout, PRODUCT, items, (PRODUCT, NAME))
    for profile in (each for each in others if each not in layout.meanings):
        layout.give(profile, ACROSS)  # One that the plan lacks, which is then named as such.
    settle_marks(layout)
    settle_labels(layout)
    return True
