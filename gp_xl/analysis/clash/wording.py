"""A clash in a manager's words."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from gp_xl.analysis.clash.disposal import DISPOSAL_COST
from gp_xl.analysis.clash.frozen import AGREED_PLAN, FROZEN_UNTIL, changing, doing
from gp_xl.analysis.clash.missing_rows import is_missing
from gp_xl.analysis.clash.safety_stock import LOW_STOCK_COST
from gp_xl.analysis.stations import place_name, stage_of
from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.words import exact, listing, rounded, spans
from gp_xl.model.format.declarations import spoken
from gp_xl.model.problem.inputs import Input
from gp_xl.model.problem.scenario import Model, Typed
from gp_xl.model.problem.specification import out_of_reach
from gp_xl.model.results.constraint_words import constraint_at, constraint_cure, right_side
from gp_xl.model.results.findings import Clash, Party, WayOut

#: More cells than this are told in groups.
MANY = 12
#: The most changes of one cure that the summary spells out.
_MOST_TOLD = 4
#: How an amount of a supply is spoken of, if not as `of Oak`.
_SUPPLIED = {"lanes": "on the lane", "sites": "out of"}
#: The tables whose rows are told together, and what those rows are called.
_NOUNS = {
    "products": "products",
    "sales": "products",
    "agreed": "products",
    "offers": "suppliers' items",
    "lanes": "lanes",
    "holdings": "stocks at sites",
}


class Kin(NamedTuple):
    """What a manager would name in one breath: a stage's capacity, a material's supply, the products' demand."""

    table: str
    field: str
    #: The stage or the row; blank for all the rows of one of the larger tables.
    owner: str


def kin(model: Model, entry: Input) -> Kin:
    """The group that a cell belongs to."""
    if entry.table == "facilities":
        return Kin(entry.table, entry.field, place_name(model.plant, stage_of(model.plant, entry.name)))
    return Kin(entry.table, entry.field, "" if entry.table in _NOUNS else entry.name)


def party_for(model: Model, entry: Input) -> Party:
    """A cell, and what it asks of a plan in the unit that it is typed in."""
    constraint = constraint_at(model, entry.cell)
    if constraint is not None and constraint.right is not None:
        return Party(entry.cell, entry.label, f"{entry.cell.a1} {constraint.rule} {right_side(constraint)}")
    if entry.table == "limits":
        asks = str(model.limits[entry.name].rule)
    elif entry.field == "demand" and model.counts_shortfall:
        asks = "wanted:"
    else:
        asks = entry.column.asks if entry.column else "is"
    typed = model.typed.get(entry.cell, Typed())
    number = exact(rounded((entry.value or 0.0) / typed.scale), entry.is_share(model))
    demand = f"{asks} {number} {typed.unit}".strip()
    return Party(entry.cell, entry.label, f"{demand}, as it has no row" if is_missing(entry.cell) else demand)


def grouped(model: Model, parties: Sequence[Party], entries: Mapping[Cell, Input]) -> tuple[Party, ...]:
    """One party for each kind of cell; nothing if they are few."""
    if len(parties) <= MANY:
        return ()
    groups: dict[Kin | str, list[Party]] = {}
    for party in parties:
        kind = kin(model, entries[party.cell]) if party.cell in entries else party.demand
        groups.setdefault(kind, []).append(party)
    return tuple(_as_one(model, group, entries) for group in groups.values())


def _as_one(model: Model, group: Sequence[Party], entries: Mapping[Cell, Input]) -> Party:
    """Such as `The capacity of Baking in Feb to Apr`, at the group's first cell."""
    first = group[0]
    if len(group) == 1 or first.cell not in entries:
        return replace(first, label=listing([party.label for party in group], 3))
    own = [entries[party.cell] for party in group]
    sales = model.plant.sales
    names = list(dict.fromkeys(sales[entry.name].product if entry.table == "sales" else entry.name for entry in own))
    periods = {entry.period for entry in own}
    several = f"{len(names)} {'items' if own[0].field == 'buy' else _NOUNS.get(own[0].table, 'rows')}"
    who = names[0] if len(names) == 1 else kin(model, own[0]).owner or several
    what = f"amounts agreed to {own[0].field}" if own[0].table == "agreed" else spoken(own[0].field)
    when = "" if "" in periods else f" in {spans(periods, model.plant.periods)}"
    return Party(first.cell, f"The {what} of {who}{when}", f"{len(group):,} cells")


def summary(model: Model, clash: Clash, entries: Mapping[Cell, Input]) -> str:
    """The few sentences that say it best. A Low stock cost or a Disposal cost is the cure to name."""
    ways_out = {way_out.kind: way_out for way_out in clash.ways_out if way_out.is_enough}
    new_column = ways_out.get(LOW_STOCK_COST) or ways_out.get(DISPOSAL_COST)
    if FROZEN_UNTIL in ways_out:
        text = _of_frozen_periods(model, clash, entries, ways_out)
        return f"{text} Or {_briefly(new_column)}." if new_column else text
    text = _many_short(clash) or _one_supply_short(model, clash, entries)
    if new_column:
        text = text or _cannot_be_kept(model, replace(clash, cures=()), entries)
        return f"{text} To get a plan, {_briefly(new_column)}."
    return text or _cannot_be_kept(model, clash, entries)


def _briefly(way_out: WayOut) -> str:
    """A long list is left to the report."""
    if len(way_out.edits) <= _MOST_TOLD:
        return way_out.told
    if way_out.kind == LOW_STOCK_COST:
        return f"give {len(way_out.edits)} items a Low stock cost, so that stock may fall below Min stock"
    if way_out.kind == DISPOSAL_COST:
        return f"give {len(way_out.edits)} by-products a Disposal cost"
    return f"change {len(way_out.edits)} agreed amounts"


def _many_short(clash: Clash) -> str:
    """What is short says more than a long list of cells; nothing if they are few, or nothing is short."""
    if not (clash.groups and clash.shortages):
        return ""
    worst, *rest = clash.shortages
    also = f" Also short: {listing([shortage.name for shortage in rest], 3)}." if rest else ""
    return f"{worst.told}.{also}"


def _of_frozen_periods(
    model: Model, clash: Clash, entries: Mapping[Cell, Input], ways_out: Mapping[str, WayOut]
) -> str:
    """Why they cannot be kept, the agreed amount that gives way least, and how far they can stay frozen."""
    why = _many_short(clash) or _one_supply_short(model, clash, entries) or _frozen_against(model, clash, entries)
    alone = [cure for cure in clash.cures if clash.each_cures and entries[cure.cell].table == "agreed"]
    thaw = ways_out[FROZEN_UNTIL].told
    if alone:
        cure = f"The least change to the Agreed plan: {changing(alone[0], entries[alone[0].cell])}. Or {thaw}."
    elif AGREED_PLAN in ways_out:
        cure = f"The least change to the Agreed plan: {_briefly(ways_out[AGREED_PLAN])}. Or {thaw}."
    else:
        cure = f"To get a plan, {thaw}."
    if why.startswith(("making ", "buying ", "the amounts ")):
        why = why[0].upper() + why[1:]
    return f"The frozen periods cannot be kept. {why} {cure}"


def _frozen_against(model: Model, clash: Clash, entries: Mapping[Cell, Input]) -> str:
    """Such as `making 11 of Chair in W1 clashes with Chair batch size (in lots of 4).`"""
    agreed = []
    others = []
    for party in clash.groups or clash.parties:
        label = party.label if party in clash.parties else party.label.replace("The ", "the ", 1)
        if _is_agreed(party, entries):
            agreed.append(doing(model, entries[party.cell]) if party in clash.parties else label)
        else:
            others.append(f"{label} ({party.demand})")
    if not others:
        return f"{listing(agreed, 4)} {'do not fit together' if len(agreed) > 1 else 'cannot be done'}."
    is_one = len(agreed) == 1 and not clash.groups
    return f"{listing(agreed, 4)} {'clashes' if is_one else 'clash'} with {listing(others, 3)}."


def _is_agreed(party: Party, entries: Mapping[Cell, Input]) -> bool:
    """Whether it is an amount of the Agreed plan."""
    return party.cell in entries and entries[party.cell].table == "agreed"


def _one_supply_short(model: Model, clash: Clash, entries: Mapping[Cell, Input]) -> str:
    """Such as `Big order needs 25 hours of Assembly, which has 20.`; nothing unless more of one supply cures it."""
    cures = [cure for cure in clash.cures if entries[cure.cell].field in ("capacity", "available")]
    if not clash.each_cures or len(cures) != 1:
        return ""
    (cure,) = cures
    is_frozen = any(way_out.kind == FROZEN_UNTIL for way_out in clash.ways_out)
    users = [
        doing(model, entries[party.cell]) if is_frozen and _is_agreed(party, entries) else party.label
        for party in clash.parties
        if party.cell in entries and party.cell != cure.cell
    ]
    if not users or cure.needed <= cure.now:
        return ""
    entry = entries[cure.cell]
    units = model.labels.loads if entry.table == "facilities" else model.labels.items
    wanted = cure.shown
    if not cure.unit and units.get(entry.name):
        wanted += f" {units[entry.name]}"
    verb = "needs" if len(users) == 1 else "together need"
    when = f" in {entry.period}" if entry.period else ""
    supply = f"{_SUPPLIED.get(entry.table, 'of')} {entry.name}"
    return f"{listing(users, 4)} {verb} {wanted} {supply}{when}, which has {cure.typed(cure.now)}."


def _cannot_be_kept(model: Model, clash: Clash, entries: Mapping[Cell, Input]) -> str:
    """The parties, any specification that no blend could meet, and the smallest cure."""
    named = [f"{party.label} ({party.demand})" for party in clash.groups or clash.parties]
    verb = {0: "be kept", 1: "be kept", 2: "both be kept"}.get(len(named), "all be kept")
    text = f"{listing(named, 4)} cannot {verb}"
    numbers = [entries[party.cell] for party in clash.parties if party.cell in entries]
    causes = [out_of_reach(model, model.limits[entry.name]) for entry in numbers if entry.table == "limits"]
    cause = next(filter(None, causes), "")
    text += f": {cause}." if cause else "."
    if clash.cures:
        cures = clash.cures[:1] if clash.each_cures else clash.cures
        changes = [constraint_cure(model, cure) or f"{cure.label} at {cure.shown}" for cure in cures]
        text += f" The smallest cure: {listing(changes, 4)}."
    return text
