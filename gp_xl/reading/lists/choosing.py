"""Choose the column that has a meaning: by the names in it, or by how sure its header is."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from gp_xl.cells.table import Table, TypedColumn
from gp_xl.reading.lists.grids import is_dated_header
from gp_xl.reading.lists.layout import Layout, sureness
from gp_xl.reading.lists.names import Names
from gp_xl.reading.lists.profile import Profile
from gp_xl.reading.lists.vocabulary import (
    FIRST,
    IGNORE,
    NAME,
    read_header,
)


@dataclass(frozen=True)
class KnownNames:
    """The names that the plan has."""

    items: Names
    places: Names
    #: The keys of the materials' names, and of the headers of the Periods table.
    materials: Collection[str]
    periods: Collection[str]
    #: The columns of the plan's own tables that give other names.
    codes: Sequence[tuple[Table, TypedColumn]]
    has_lanes: bool = False


def choose_names(layout: Layout, meaning: str, names: Names, headers: Collection[str]) -> None:
    """The column that names most of these. `headers` are the meanings that its header may be known by."""
    if layout.one(meaning) is not None:
        return
    shares = {profile: profile.naming(names) for profile in layout.free(lambda each: may_name(each, headers))}
    # Figures may be the same as a few names by chance.
    naming = [each for each, share in shares.items() if share > (0.5 if each.is_numeric and not each.says else 0)]
    if not naming:
        naming = [each for each in layout.saying(*headers) if each.rank == FIRST or not each.is_numeric]
        if naming:
            layout.give(min(naming, key=lambda each: each.is_numeric), meaning)
        return

    def rank(profile: Profile) -> int:
        """A header's rank counts only if it has a meaning that is wanted."""
        return profile.rank if profile.says in headers else 0

    best = max(naming, key=lambda each: (shares[each], not each.is_numeric, rank(each), each.header.of_a_line))
    others = [each for each in naming if 2 * shares[each] >= shares[best] and not agree(each, best, names)]
    surest = max([best, *others], key=rank)
    rivals = [each for each in (best, *others) if each is not surest and rank(each) == rank(surest)]
    layout.give(surest, meaning)
    if rivals and not (rivals[0].is_numeric and not surest.is_numeric):
        layout.ask(surest, f"Which is the {meaning} of a line: {surest.quoted} or {rivals[0].quoted}?", meaning)
        layout.give(rivals[0], IGNORE)


def may_name(profile: Profile, headers: Collection[str]) -> bool:
    """A column of words may be headed anything, but one of numbers or customers must not say that it is another."""
    if read_header(profile.typed, profile.role).known.meaning in (*headers, "", NAME):
        return not (profile.is_numeric and is_dated_header(profile))
    return not profile.is_numeric and profile.rank < FIRST


def agree(one: Profile, other: Profile, names: Names) -> bool:
    """Whether two columns name the same thing on every row where both name any."""
    pairs = {(row.cells.get(one.number), row.cells.get(other.number)) for row in one.rows}
    found = ((names.find(mine), names.find(theirs)) for mine, theirs in pairs)
    return all(mine == theirs for mine, theirs in found if mine and theirs)


def choose(layout: Layout, meaning: str, figures: bool = False) -> None:
    """The surest column whose header has this meaning. If another is as sure and differs, ask."""
    found = [each for each in layout.saying(meaning) if not figures or each.holds_figures]
    found = [each for each in found if each.values] or found
    if layout.one(meaning) is not None or not found:
        return
    layout.give(found[0], meaning)
    for other in (each for each in found[1:] if sureness(each) == sureness(found[0])):
        if other.equals(found[0]):
            layout.dormant.append(other)
        else:
            layout.ask(found[0], f"Which is the {meaning}: {found[0].quoted} or {other.quoted}?", meaning)
            layout.give(other, IGNORE)


def choose_figures(layout: Layout, *meanings: str) -> None:
    """Choose a column of figures for each of these meanings."""
    for meaning in meanings:
        choose(layout, meaning, figures=True)
