"""From stock points and flows to a programme, and from its answer back to a plan's quantities."""

from __future__ import annotations

from collections.abc import Collection

from gp_xl.model.basics.words import rounded
from gp_xl.model.flows.keys import FlowKind, Key, State
from gp_xl.model.flows.network import Network
from gp_xl.model.results.quantities import Quantities
from gp_xl.solver.lp.linear import Vector
from gp_xl.solver.plant.agreed import add_agreed
from gp_xl.solver.plant.capacity import add_facility
from gp_xl.solver.plant.flows import add_flows
from gp_xl.solver.plant.inflation import Inflated
from gp_xl.solver.plant.loads import add_loads
from gp_xl.solver.plant.recipes import add_recipes
from gp_xl.solver.plant.rows import PlantRows
from gp_xl.solver.plant.stock import add_stock_points


def build_plant(network: Network, tempting: Collection[Inflated], spell_out: bool = False) -> PlantRows:
    """Every row of the plant, but those that tie binaries. `spell_out` is as for `add_flows`."""
    rows = PlantRows(network, tempting)
    for facility in rows.facilities:
        add_facility(rows, facility)
    add_flows(rows, spell_out)
    add_recipes(rows)
    add_stock_points(rows)
    add_loads(rows)
    add_agreed(rows)
    rows.finish()
    return rows


def read_quantities(rows: PlantRows, columns: Vector) -> Quantities:
    """The plan that these values of the columns stand for."""
    network, registry = rows.network, rows.registry
    values = [rounded(value) if value else 0.0 for value in columns.tolist()]
    amounts: dict[Key, list[float]] = {}
    for key, flow in network.flows.items():
        if key not in network.bought_as_needed and not flow.total_of:
            amounts[key] = registry.read(key, values)
        if key.kind is FlowKind.MAKE and key in rows.sharing.multiples:
            amounts[key] = list(map(rounded, amounts[key]))
    for key, point in network.points.items():
        amounts[key] = registry.read(key, values) if point.stocked else [0.0] * len(rows.horizon)
    for facility in rows.facilities:
        load = Key(State.LOAD, facility.name)
        amounts[load] = registry.read(load, values)
        if facility.flexible:
            count = load.with_kind(State.COUNT)
            amounts[count] = [float(round(value)) for value in registry.read(count, values)]
        if facility.services_due.given:
            stops = load.with_kind(State.STOPS)
            amounts[stops] = registry.read(stops, values)
    return Quantities(network, amounts)
