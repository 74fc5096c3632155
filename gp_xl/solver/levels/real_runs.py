"""Token runs, which make next to nothing and are there for the setup alone, and a model that has none.

Where a goal gains by a setup, `token_lot` asks for the least amount that a solver can tell from none. That cuts off no
real plan. Only if the best plan then has such a run is the model solved again, with a least run of a real size.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from gp_xl.model.basics.series import Series
from gp_xl.model.basics.words import amount, listing
from gp_xl.model.flows.keys import FlowKind, Key
from gp_xl.model.problem.plant import Product
from gp_xl.model.problem.scenario import Model
from gp_xl.model.results.plan import Solution
from gp_xl.model.results.quantities import Quantities
from gp_xl.solver.levels.run import Run

#: A real run is at least this share of the product's largest run or demand, rounded down to a power of ten.
_REAL_SHARE = 0.05
#: A run below this share of the product's largest is a token too, unless it is needed as soon as it arrives.
_TINY_SHARE = 1e-3


class Token(NamedTuple):
    """The least that a product's setup in a period must make, and whether the plan's run is a mere token."""

    product: str
    period: int
    size: float
    is_taken: bool


def _tokens(run: Run, quantities: Quantities) -> Iterator[Token]:
    """One for each `token_lot` row of a product's Setup time or Setup cost."""
    programme, point = run.formulation.programme, run.descent.point
    assert point is not None
    setups = {setup.flag: setup for setup in run.formulation.rows.setups if setup.takes_time or setup.cost}
    for row in programme.rows_of("token_lot"):
        terms = programme.rows[row]
        for setup in (setups[column] for column in terms if column in setups):
            if setup.owner.kind is FlowKind.MAKE:
                size = -terms[setup.flag] / terms[setup.amount]
                is_taken = point[setup.flag] > 0.5 and (
                    point[setup.amount] < 2 * size or _is_tiny(quantities, setup.owner, setup.period)
                )
                yield Token(setup.owner.name, setup.period, size, bool(is_taken))


def _is_tiny(quantities: Quantities, make: Key, period: int) -> bool:
    """Whether a run is next to nothing beside the others, and is all kept or thrown away when it arrives."""
    made, flow = quantities.amounts[make], quantities.network.flows[make]
    arrival = flow.arrival(period)
    if made[period] >= _TINY_SHARE * max(made) or arrival >= len(made):
        return False
    waste = quantities.waste[make.name][arrival] if make.name in quantities.waste else 0.0
    return quantities.stock[make.name][arrival] + waste >= 0.99 * made[period]


def token_runs(run: Run, solution: Solution) -> list[Token]:
    """Those in the run's plan, if it has one."""
    if solution.quantities is None:
        return []
    return [token for token in _tokens(run, solution.quantities) if token.is_taken]


def with_real_runs(run: Run, solution: Solution) -> Model:
    """The model with a Min run for every product that a goal could set up for nothing."""
    assert solution.quantities is not None
    model = solution.model
    products = dict(model.plant.products)
    tokens: dict[str, list[Token]] = {}
    for token in _tokens(run, solution.quantities):
        tokens.setdefault(token.product, []).append(token)
    for name, own in tokens.items():
        products[name] = replace(products[name], min_run=_min_run(products[name], solution.quantities.made[name], own))
    return replace(model, plant=replace(model.plant, products=products))


def _min_run(product: Product, made: list[float], tokens: list[Token]) -> Series:
    """A typed Min run stands, and so does a smaller run that the plan has need of."""
    periods = range(len(made))
    taken = {token.period for token in tokens if token.is_taken}
    runs = {period: made[period] for period in periods if made[period] and period not in taken}
    largest = max(*map(product.demand.get, periods), *runs.values(), 0.0)
    real = 10.0 ** math.floor(math.log10(_REAL_SHARE * largest)) if largest else 1.0
    least = [product.min_run.at(period) for period in periods]
    for token in tokens:
        least[token.period] = least[token.period] or min(max(real, 10 * token.size), runs.get(token.period, math.inf))
    return Series(tuple(least), tuple(map(product.min_run.cell, periods)))


def real_runs_note(model: Model, tokens: list[Token]) -> str:
    """For a plan that was found in a model `with_real_runs`, in place of one with these token runs."""
    least = {token.product: model.plant.products[token.product].min_run.get(token.period) for token in tokens}
    sizes = listing([f"{amount(size)} for {name}" for name, size in least.items()], 3)
    return (
        f"A goal gains by setting up to make next to nothing, so the least run was taken to be {sizes}. "
        "Type a Min run to set your own."
    )


def token_runs_note(tokens: list[Token]) -> str:
    """For the token runs that stay in a plan."""
    names = listing(list(dict.fromkeys(token.product for token in tokens)), 3)
    return (
        f"The plan sets up for {names} and makes next to nothing, because a goal or a limit gains by the setup itself. "
        "Type a Min run to rule that out."
    )
