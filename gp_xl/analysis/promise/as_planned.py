"""Where a hard search for a promise starts: from the plan's own setups and lots.

With every order held, the machines are nearly full, and a search from nothing often finds no plan at all.
"""

from __future__ import annotations

from functools import cached_property

from gp_xl.model.flows.keys import FlowKind
from gp_xl.model.flows.network import Network
from gp_xl.model.results.quantities import Quantities
from gp_xl.solver.engines.engine import Engine
from gp_xl.solver.goals.formulation import Step
from gp_xl.solver.lp.linear import Terms, Vector, value_of
from gp_xl.solver.plant.rows import PlantRows
from gp_xl.solver.whole.first_plan import first_plan

#: The share of the time left that the narrow dive may take; and the seconds that the wide one has in any case.
_NARROW_SHARE = 0.5
_WIDE_SECONDS = 1.0


class Dives:
    """A narrow one changes only the lots of a product and of what goes into it. A wide one may change any."""

    def __init__(self, rows: PlantRows, plan: Quantities, product: str) -> None:
        self._rows = rows
        self._plan = plan
        self._product = product

    def best_start(self, engine: Engine, objective: Terms, start: Vector | None, share: float) -> Vector | None:
        """The best of `start` and the dives' plans, within the engine's bounds. `share` is the search's."""
        clock, bounds, steps = engine.clock, engine.bounds, [Step("", objective)]
        narrow = bounds.copy()
        for side in narrow:
            side[list(self._lots_of_others)] = list(self._lots_of_others.values())
        engine.restrict(narrow)
        plans = [start, first_plan(engine, steps, clock.within(_NARROW_SHARE * clock.left), {})]
        engine.restrict(bounds)
        seconds = max(_WIDE_SECONDS, share * clock.left / 2)
        plans.append(first_plan(engine, steps, clock.within(seconds), self._setups_made))
        found = [plan for plan in plans if plan is not None]
        return min(found, key=lambda plan: value_of(objective, plan), default=None)

    @cached_property
    def _setups_made(self) -> dict[int, float]:
        """1 for the binary of each setup and purchase that the plan has."""
        amounts = self._plan.amounts
        return {
            flag: 1.0 for (key, period), flag in self._rows.flags.items() if key in amounts and amounts[key][period]
        }

    @cached_property
    def _lots_of_others(self) -> dict[int, float]:
        """By column, the plan's setups and its amounts in whole lots, for all that does not go into the product."""
        rows, amounts = self._rows, self._plan.amounts
        own = upstream(rows.network, self._product)
        flows = [flow for kind in (FlowKind.MAKE, FlowKind.BUY) for flow in rows.network.matching(kind)]
        values: dict[int, float] = {}
        for flow in (flow for flow in flows if flow.key.name not in own and flow.key in amounts):
            for period, planned in enumerate(amounts[flow.key]):
                if (flow.key, period) in rows.flags:
                    values[rows.flags[flow.key, period]] = float(planned > 0)
                terms = rows.registry.amount(flow.key, period).terms
                if len(terms) == 1 and (flow.lot.whole or flow.lot.batch.get(period)):
                    values |= {column: planned / by for column, by in terms.items()}
        return values


def upstream(network: Network, product: str) -> set[str]:
    """A product and all that goes into it, at any level."""
    found = {product}
    pending = [product]
    while pending:
        flows = list(network.matching(FlowKind.MAKE, pending.pop()))
        recipes = [recipe for making in flows for recipe, _ in network.makers.get(making.key, ())]
        blends = [network.blends[recipe.key] for recipe in recipes if recipe.key in network.blends]
        flows += [*recipes, *(network.flows[line.flow] for blend in blends for line in blend.ingredients)]
        taken = {take.point.name for flow in flows for take in flow.takes} - found
        found |= taken
        pending += taken
    return found
