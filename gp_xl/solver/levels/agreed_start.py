"""The Agreed plan as somewhere for a search to start."""

from __future__ import annotations

from typing import NamedTuple

from gp_xl.model.basics.series import BLANK
from gp_xl.model.flows.keys import FlowKind, Key
from gp_xl.model.flows.network import Network
from gp_xl.solver.engines.highs import HighsEngine
from gp_xl.solver.goals.formulation import Formulation
from gp_xl.solver.lp.linear import Vector
from gp_xl.solver.plant.rows import PlantRows

#: What the search for the unchanged plan may take: seconds, a share of the time left, and nodes for each level.
_SECONDS = 3.0
_SHARE = 0.1
_NODES = 200
#: Less than this is the solver's rounding.
_DUST = 1e-6


def agreed_setups(rows: PlantRows) -> dict[int, float]:
    """By binary, 1 where the Agreed plan makes or buys any and 0 where it does not.

    The amounts are left to the LP, since demand has moved since they were agreed.
    """
    network = rows.network
    values = {}
    for key, amounts in network.agreed.items():
        flows = network.agreed_flows(key)
        for period in rows.horizon:
            amount = amounts.at(period)
            # Where several flows share an amount, it does not say which of them runs.
            if amount is None or (amount and len(flows) > 1):
                continue
            for flow in flows:
                if (flow.key, period) in rows.flags:
                    values[rows.flags[flow.key, period]] = float(amount > 0)
    return values


def unchanged_plan(engine: HighsEngine, formulation: Formulation) -> Vector | None:
    """A plan that makes and buys all that was agreed and no more, if one is soon found.

    That leaves little to choose, such as machines and suppliers, so each level gets only a brief search. None is
    sought where the Agreed plan is silent on some lots, as that would be a real search.
    """
    changes = [column for periods in formulation.rows.changes.values() for each in periods for column in each.terms]
    if not changes or not _settles_every_lot(formulation.rows.network):
        return None
    brief = engine.twin(engine.clock.within(min(_SECONDS, _SHARE * engine.clock.left)))
    brief.be_brief(_NODES)
    held = engine.bounds.copy()
    held.upper[changes] = 0.0
    plan = None
    for step in formulation.levels:
        brief.restrict(held.copy())
        found = brief.search(step.objective, brief.clock.left, plan)
        if not found.found:
            break
        plan = found.point
        assert step.row is not None
        held.upper[engine.arrays.width + step.row] = found.value + engine.noise(step.objective, plan)
    return plan


def _settles_every_lot(network: Network) -> bool:
    """Whether the Agreed plan speaks for all that is made or bought in lots, in every period."""
    flows = [flow for kind in (FlowKind.MAKE, FlowKind.BUY) for flow in network.matching(kind) if flow.lot.given]
    agreed = (network.agreed.get(Key(flow.key.kind, flow.key.name), BLANK) for flow in flows)
    return all(amounts.at(period) is not None for amounts in agreed for period in network.horizon)


class Unmet(NamedTuple):
    """Over all sales: in how many periods one loses or owes anything, and all that is never delivered."""

    times: int
    in_the_end: float

    def is_no_more_than(self, other: Unmet) -> bool:
        """In the end."""
        return self.in_the_end <= other.in_the_end + _DUST

    def is_no_worse_than(self, other: Unmet) -> bool:
        """In the end, and in how often."""
        return self.is_no_more_than(other) and self.times <= other.times


def unmet_in(rows: PlantRows, plan: Vector) -> Unmet:
    """Of one of the engine's points."""
    values = plan.tolist()
    times, in_the_end = 0, 0.0
    for sale in rows.network.matching(FlowKind.SELL):
        unmet = [rows.unmet(sale, period).at(values) for period in rows.horizon]
        times += sum(amount > _DUST for amount in unmet)
        in_the_end += unmet[-1] if sale.may_be_late else sum(unmet)
    return Unmet(times, in_the_end)
