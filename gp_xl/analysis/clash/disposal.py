"""A by-product with nowhere to go can rule out every plan. Its cure is a Disposal cost."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain

from gp_xl.analysis.clash.cures import Cures
from gp_xl.analysis.why.by_products import joint_outputs, with_disposal
from gp_xl.model.basics.words import listing
from gp_xl.model.problem.scenario import Model
from gp_xl.model.results.findings import Edit, WayOut
from gp_xl.solver.clock import Clock

DISPOSAL_COST = "disposal cost"
#: How many products are left out, one at a time, to find those that matter.
_MOST_TRIALS = 12


def disposal_allowed(model: Model, clock: Clock) -> WayOut | None:
    """The fewest of the joint products whose throwing away gives a plan. The dearest are the first to be spared."""

    def gives_plan(chosen: Sequence[str]) -> bool:
        return bool(chosen) and Cures(with_disposal(model, chosen), clock).gives_plan({})

    products = model.plant.products
    names = list(dict.fromkeys(chain(*joint_outputs(model).values())))
    if not gives_plan(names):
        return None
    for name in sorted(names, key=lambda name: -products[name].price.get(0))[:_MOST_TRIALS]:
        fewer = [other for other in names if other != name]
        if gives_plan(fewer):
            names = fewer
    edits = tuple(Edit(products[name].disposal_cost.cell(0), f"{name} disposal cost", None, 0.0) for name in names)
    told = f"give {listing(names, len(names))} a Disposal cost of 0, so that what is left over may be thrown away"
    return WayOut(DISPOSAL_COST, told, edits)
