"""The typical amounts that scaling found in a model's data. They are the floor of the check's tolerance."""

from __future__ import annotations

from gp_xl.model.flows.keys import Key, State
from gp_xl.solver.engines.scaling import TYPICAL
from gp_xl.solver.levels.run import Run
from gp_xl.solver.verdict.check import Sizes


def typical_sizes(run: Run) -> Sizes:
    """A stock point is as large as the largest that comes or goes there, and so is each flow that ends there."""
    formulation = run.formulation
    network, registry = formulation.rows.network, formulation.rows.registry
    typical = (run.engine.unit * TYPICAL).tolist()

    flows = {key: registry.largest_term(key, 0, typical) for key in network.flows}
    sizes = dict(flows)
    for key, point in network.points.items():
        found = [registry.largest_term(key, 0, typical) if point.stocked else 0.0]
        found += [flow.per_unit(rates)[0] * flows[flow.key] for flow, rates in network.outflows[key]]
        for flow in network.inflows[key]:
            found.append(flows[flow.key])
            found += [amount * flows[recipe.key] for recipe, amount in network.makers.get(flow.key, ())]
        sizes[key] = max(found)
        sizes.update({flow.key: sizes[key] for flow in network.inflows[key]})
    for facility in network.plant.facilities:
        load = Key(State.LOAD, facility)
        sizes[load] = max(typical[column] for column in registry.columns(load))
    limits = {slot: typical[formulation.arrays.width + row] for slot, row in formulation.limit_rows.items()}
    return Sizes(sizes, limits)
