"""Yes-or-no choices: whether in a period anything flows, is used, or loads a facility.

Only the binaries are made here. big_m.py ties them to their amounts, once the other rows tell how large those can be.
"""

from __future__ import annotations

from collections.abc import Iterable

from gp_xl.model.flows.keys import FlowKind, Key, State
from gp_xl.model.flows.network import Flow, StockPoint
from gp_xl.model.problem.plant import Facility
from gp_xl.solver.lp.linear import Linear
from gp_xl.solver.lp.programme import Name
from gp_xl.solver.plant.rows import Need, PlantRows, Setup, name_of

#: A flow of another kind that is given a lot rule raises KeyError, until it has its words.
_LOT_NEEDS: dict[FlowKind | State, Need] = {
    FlowKind.MAKE: Need("Setup cost or Min run", "a Max"),
    FlowKind.FAMILY: Need("Setup cost or Min run", "products that have a Max"),
    FlowKind.BUY: Need("Min order", "an Available"),
    FlowKind.ALL_BOUGHT: Need("Min order", "an Available"),
    FlowKind.ORDER: Need("Order cost", "an Available for each item"),
    **dict.fromkeys((FlowKind.SHIP, FlowKind.LANE, FlowKind.DISPATCH), Need("Fixed cost", "a Capacity")),
}
_SETUP_TIME = Need("Setup time", "a Max")


def lot_setup(rows: PlantRows, flow: Flow, period: int, amount: int) -> None:
    """The binary for a flow that has a minimum, a fixed charge or a setup time in this period."""
    lot = flow.lot
    cost = lot.fixed_charge.get(period)
    takes_time = lot.setup_time.get(period) > 0
    if not (cost or takes_time or lot.minimum.get(period)):
        return
    need = _SETUP_TIME if takes_time else _LOT_NEEDS[flow.key.kind]
    flag = rows.flags[flow.key, period] = rows.switch(amount)
    setup = Setup(flag, amount, flow.key, flow.cell, period, need, cost, lot.minimum, takes_time)
    rows.setups.append(_of_total(rows, setup, flow.total_of) if flow.total_of else setup._replace(flow=flow))


def _of_total(rows: PlantRows, setup: Setup, parts: Iterable[Key]) -> Setup:
    """For an amount that is the sum of some flows."""
    return setup._replace(within=tuple(rows.network.flows[part] for part in parts), is_total=True)


def use_setup(rows: PlantRows, point: StockPoint, period: int, amount: int) -> None:
    """The binary for a Min use."""
    if point.min_use.get(period):
        key = point.key.with_kind(State.USE)
        flag = rows.flags[key, period] = rows.switch(amount)
        need = Need("Min use", "an Available")
        rows.setups.append(Setup(flag, amount, key, point.cell, period, need, least=point.min_use))


def facility_setup(rows: PlantRows, facility: Facility, period: int) -> None:
    """The binary for a Fixed cost."""
    cost = facility.fixed_cost.get(period)
    if cost:
        key = Key(State.LOAD, facility.name)
        load = rows.registry.columns(key)[period]
        need = Need("Fixed cost", "a Max count and an Overtime" if facility.limited else "a Capacity")
        rows.setups.append(Setup(rows.switch(load), load, key, facility.cell, period, need, cost))


def place_flag(rows: PlantRows, flow: Flow, users: tuple[Key, ...], period: int) -> int:
    """The binary for whether a flow's setup time falls on a place: whether any of the flows that use it runs."""
    if users == (flow.key,):
        return rows.flags[flow.key, period]
    name = Name("runs", " ".join(user.subject for user in users), period)
    amount = rows.programme.definition(name, rows.total(users, period), lower=0.0)
    flag = rows.switch(amount)
    setup = Setup(flag, amount, flow.key, flow.cell, period, _SETUP_TIME, takes_time=True)
    rows.setups.append(_of_total(rows, setup, users) if len(users) > 1 and flow.total_of else setup)
    return flag


def counted_flag(rows: PlantRows, key: Key, period: int, total: Linear) -> int:
    """The binary by which Kinds counts a total. One that a lot rule has made already serves."""
    if (key, period) not in rows.flags:
        amount = rows.programme.definition(name_of(key, period).within("total"), total, lower=0.0)
        flag = rows.flags[key, period] = rows.switch(amount)
        rows.setups.append(_counting(rows, key, period, flag, amount))
    rows.counted.add(rows.flags[key, period])
    return rows.flags[key, period]


def _counting(rows: PlantRows, key: Key, period: int, flag: int, amount: int) -> Setup:
    """For an item that is made or used at all, or a site that ships anything."""
    plant = rows.network.plant
    if key.kind is not FlowKind.DISPATCH:
        need = Need("place in Kinds", "an Available" if key.kind is State.USE else "a Max")
        return Setup(flag, amount, key, plant.items[key.name].cell, period, need)
    cell = plant.sites[key.name].cell if key.name in plant.sites else None
    setup = Setup(flag, amount, key, cell, period, Need("place in Kinds", "a Capacity in Sites"))
    return _of_total(
        rows, setup, [flow.key for flow in rows.network.matching(FlowKind.SHIP) if flow.key.site == key.name]
    )
