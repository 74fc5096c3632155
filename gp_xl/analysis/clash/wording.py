"""A clash in a manager's words."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from gp_xl.model.address import Cell
from gp_xl.model.declarations import spoken
from gp_xl.model.findings import Clash, Party
from gp_xl.model.inputs import Input
from gp_xl.model.scenario import Model, Typed
from gp_xl.model.specification import out_of_reach
from gp_xl.model.words import exact, listing, rounded, spans

#: More cells than this are told in groups.
MANY = 12


def kin(model: Model, entry: Input) -> tuple[str, str, str]:
    """What a manager would name in one breath: a stage's capacity, a material's supply, the products' demand."""
    if entry.table == "facilities":
        return entry.table, entry.field, model.plant.facilities[entry.name].stage or entry.name
    return entry.table, entry.field, "" if entry.table == "products" else entry.name


def grouped(model: Model, parties: Sequence[Party], entries: Mapping[Cell, Input]) -> tuple[Party, ...]:
    groups: dict[object, list[Party]] = {}
    for party in parties:
        groups.setdefault(kin(model, entries[party.cell]) if party.cell in entries else party.demand, []).append(party)
    return tuple(_as_one(model, group, entries) for group in groups.values()) if len(parties) > MANY else ()


def _as_one(model: Model, group: Sequence[Party], entries: Mapping[Cell, Input]) -> Party:
    if len(group) == 1 or group[0].cell not in entries:
        return replace(group[0], label=listing([party.label for party in group], 3))
    own = [entries[party.cell] for party in group]
    names, periods = list(dict.fromkeys(entry.name for entry in own)), {entry.period for entry in own}
    who = names[0] if len(names) == 1 else kin(model, own[0])[2] or f"{len(names)} products"
    when = "" if "" in periods else f" in {spans(periods, model.plant.periods)}"
    return Party(group[0].cell, f"The {spoken(own[0].field)} of {who}{when}", f"{len(group):,} cells")


def demand(model: Model, entry: Input) -> str:
    asks = model.limits[entry.name].rule if entry.table == "limits" else entry.column.asks if entry.column else "is"
    scale, unit, _ = model.typed.get(entry.cell, Typed())
    if entry.field == "demand" and model.counts_shortfall:
        asks = "wanted:"
    return f"{asks} {exact(rounded((entry.value or 0.0) / scale), entry.is_share(model))} {unit}".strip()


def summary(model: Model, clash: Clash, entries: Mapping[Cell, Input]) -> str:
    named = [f"{party.label} ({party.demand})" for party in clash.groups or clash.parties]
    if clash.groups and clash.shortages:
        rest = listing([shortage.name for shortage in clash.shortages[1:]], 3)
        return f"{clash.shortages[0].told}." + f" Also short: {rest}." * bool(rest)
    supplies = [cure for cure in clash.cures if entries[cure.cell].field in ("capacity", "available")]
    others = [
        party for party in clash.parties if party.cell in entries and party.cell not in {c.cell for c in supplies}
    ]
    if clash.each_cures and len(supplies) == 1 and others and supplies[0].needed > supplies[0].now:
        entry = entries[supplies[0].cell]
        unit = (
            None
            if supplies[0].unit
            else (model.labels.loads if entry.table == "facilities" else model.labels.items).get(entry.name)
        )
        wanted = f"{supplies[0].shown} {unit}" if unit else supplies[0].shown
        who = listing([party.label for party in others], 4) + (" needs" if len(others) == 1 else " together need")
        when = f" in {entry.period}" if entry.period else ""
        return f"{who} {wanted} of {entry.name}{when}, which has {supplies[0].typed(supplies[0].now)}."
    text = f"{listing(named, 4)} cannot {'all ' if len(named) > 2 else 'both ' * (len(named) == 2)}be kept."
    limits = (model.limits[e.name] for party in clash.parties if (e := entries.get(party.cell)) and e.table == "limits")
    if why := next(filter(None, (out_of_reach(model, limit) for limit in limits)), ""):
        text = f"{text[:-1]}: {why}."
    if clash.cures:
        cures = clash.cures[:1] if clash.each_cures else clash.cures
        text += f" The smallest cure: {listing([f'{cure.label} at {cure.shown}' for cure in cures], 4)}."
    return text
