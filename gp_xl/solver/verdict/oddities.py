"""Where the best plan makes what nobody will have: why it does, and what to type to stop it."""

from __future__ import annotations

import math
from collections.abc import Iterator

from gp_xl.model.basics.words import amount, listing, rounded
from gp_xl.model.flows.keys import FlowKind
from gp_xl.model.flows.network import StockPoint
from gp_xl.model.results.plan import Solution
from gp_xl.model.results.quantities import Quantities
from gp_xl.solver.levels.run import Run
from gp_xl.solver.plant.inflation import Fiction
from gp_xl.solver.verdict.needless import NOTICEABLE, Needless, needless_in, waste_at

#: The most materials and products that get a sentence.
_MOST = 3


def oddity_notes(run: Run, solution: Solution) -> Iterator[str]:
    """The plan has been tidied, so a surplus that no rule of the product asks for is there because it pays."""
    quantities = solution.quantities
    if quantities is None or solution.model.formula_sheet is not None:
        return
    needless = needless_in(quantities)
    if Fiction.SURPLUS in run.formulation.rows.tempting:
        yield from _made_to_bin(quantities, needless)
    else:
        yield from _made_to_use_up(quantities, needless)


def _made_to_bin(quantities: Quantities, needless: Needless) -> Iterator[str]:
    """Where a goal or a limit gains by making more. A surplus that is kept is then just what was asked for."""
    network = quantities.network
    binned = {}
    has_waste_anyway = False
    for flow in network.matching(FlowKind.MAKE):
        waste = waste_at(quantities, flow.gives) if flow.gives else 0.0
        surplus = needless.surpluses.get(flow.key.name, 0.0)
        is_joint = any(len(recipe.outputs) > 1 for recipe, _ in network.makers.get(flow.key, ()))
        if is_joint and surplus < waste * (1 - NOTICEABLE):
            has_waste_anyway = True  # To throw away none of that by-product would stop its recipe.
        elif waste and surplus:
            binned[flow.key.name] = waste
    if binned:
        what = listing([f"{amount(waste)} of {name}" for name, waste in binned.items()], _MOST)
        measure = " + ".join(f"Waste({name})" for name in binned) if has_waste_anyway else "Waste"
        yield (
            f"The plan makes more than it can use and throws away {what}, because a goal or a limit gains by making "
            f"it. To stop that, add a goal of priority 1 to minimise {measure}, and move the others down."
        )


def _made_to_use_up(quantities: Quantities, needless: Needless) -> Iterator[str]:
    """Where an item that is there anyway costs money to hold, and is turned into a surplus to be rid of it."""
    burdens = [key for key in needless.untaken if _is_a_burden(quantities, quantities.network.points[key])]
    for key in burdens[:_MOST]:
        surpluses = {name: some for name, some in needless.surpluses.items() if name in needless.takers[key]}
        what = listing([f"{amount(some)} of {name}" for name, some in surpluses.items()], _MOST)
        keep = _rounded_down(quantities.amounts[key][-1] + needless.untaken[key])
        yield (
            f"The plan makes {what} that nothing needs, to use up {key.name}: holding that costs money, and what is "
            f"left at the end counts for nothing. To keep it, give {key.name} a Final stock of {amount(keep)}."
        )


def _rounded_down(value: float) -> float:
    """To the digits that a sentence shows. Any more than there is would have to be bought."""
    scale = 10.0 ** (2 - min(math.floor(math.log10(value)), 0))
    return math.floor(rounded(value * scale)) / scale


def _is_a_burden(quantities: Quantities, point: StockPoint) -> bool:
    """Whether an item has a Holding cost, keeps for ever with room for it all, and the plan gets no more of it."""
    if not any(point.holding_cost.values) or point.shelf_life.given:
        return False
    network = quantities.network
    given = sum(map(point.given, network.horizon))
    has_room = all(point.max_stock.get(period, given) >= given for period in network.horizon)
    return has_room and not any(any(quantities.amounts.get(flow.key, ())) for flow in network.inflows[point.key])
