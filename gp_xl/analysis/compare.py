"""Two models side by side: which inputs differ, and what that does to the plan."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from gp_xl.analysis.differences import differences
from gp_xl.analysis.order_cells import demand_cell, line_differences
from gp_xl.analysis.outline import KINDS, Figure, figures_of, outline, share_places
from gp_xl.analysis.solve import solve
from gp_xl.model.basics.series import Series
from gp_xl.model.basics.words import difference, key, listing, plural, rounded
from gp_xl.model.problem.scenario import Model
from gp_xl.model.results.plan import Solution, Status
from gp_xl.model.results.study import Entry, Plot, Rows, Study, distinct
from gp_xl.solver.clock import Progress


class _Effect(NamedTuple):
    """One figure in the two plans."""

    figure: Figure
    old: float | None
    new: float | None

    @property
    def change(self) -> float | None:
        """None unless both plans have the figure."""
        if self.old is None or self.new is None:
            return None
        return rounded(self.new - self.old, 1e3 * max(abs(self.old), abs(self.new)))

    @property
    def is_shown(self) -> bool:
        """Every goal is, and whatever else has changed."""
        return self.figure.kind == "goal" or (self.change != 0 and self.old != self.new)


def compare(one: Model, other: Model, names: tuple[str, str], progress: Progress | None = None) -> Study:
    """Solve both. `names` are what to call the two."""
    inputs = _inputs_that_differ(one, other)
    solutions = [solve(model, progress, explained=False) for model in (one, other)]
    effects = _effects(*solutions)
    shown = [effect for effect in effects if effect.is_shown]
    plan: list[list[Entry]] = [[each.figure.label, each.old, each.new, each.change] for each in shown]
    made: list[list[Entry]] = [
        [each.figure.name, each.old, each.new]
        for each in effects
        if each.figure.kind == "product" and each.old != each.new
    ]
    headers = distinct(["Figure", *names, "Change"])
    _, first, second, _ = headers
    shares = share_places([effect.figure for effect in shown])
    plot = Plot("column", "Amounts made", 0, range(1, 3))
    tables = {
        "inputs": Rows("Inputs that differ", ["Input", first, second, "Cell"], inputs, mixed=True),
        "plan": Rows("What that does to the plan", headers, plan, share_rows=shares, mixed=True),
        "products": Rows("Products whose amounts differ", ["Product", first, second], made, plots=[plot]),
    }
    lacking = []
    notes = []
    for name, solution in zip(names, solutions, strict=True):
        if solution.quantities is None:
            lacking.append(f"{name} has no plan ({solution.status})")
        if solution.status is not Status.OPTIMAL:
            notes += [f"{name}: {note}" for note in solution.notes]
    if inputs:
        result = listing(lacking or _goals_moved(shown), 3)
        result = result or ("the plan changes, but no goal does" if made else "no goal changes")
        headline = f"{plural(len(inputs), 'input')} changed from {names[0]} to {names[1]}: {result}."
    else:
        headline = f"{names[0]} and {names[1]} have the same inputs."
    return Study("compare", one.name, headline, tables, notes, has_plan=not lacking)


def _inputs_that_differ(one: Model, other: Model) -> list[list[Entry]]:
    """Orders are compared line by line. Their pools come and go with a price or a measure, and would only mislead."""
    if not (one.plant.orders.has_firm_lines and other.plant.orders.has_firm_lines):
        return differences(one, other)
    forecast = _beyond_orders(one) | _beyond_orders(other)
    return differences(_unpooled(one, forecast), _unpooled(other, forecast)) + line_differences(one, other)


def _beyond_orders(model: Model) -> set[tuple[str, str]]:
    """The products' keys and the periods in which there is more demand than the orders account for."""
    plant = model.plant
    ordered: dict[tuple[str, int], float] = defaultdict(float)
    for line in plant.orders.lines:
        if line.is_firm:
            ordered[line.product, line.period] += line.quantity
    return {
        (key(name), plant.periods[period])
        for name, product in plant.products.items()
        for period in plant.horizon
        if product.demand.get(period, math.inf) > ordered[name, period] * (1 + 1e-9)
    }


def _unpooled(model: Model, forecast: Collection[tuple[str, str]]) -> Model:
    """With no pools, and with a demand only for these products and periods. Elsewhere the lines say it all."""
    plant = model.plant
    products = {}
    for name, product in plant.products.items():
        values: list[float | None] = []
        cells = []
        for period, label in enumerate(plant.periods):
            counts = (key(name), label) in forecast
            values.append(product.demand.at(period) if counts else None)
            is_pooled = counts and name in plant.sales_of
            cells.append(demand_cell(plant, name, period) if is_pooled else product.demand.cell(period))
        products[name] = replace(product, demand=Series(tuple(values), tuple(cells)))
    return replace(model, plant=replace(plant, products=products, sales={}))


def _effects(old: Solution, new: Solution) -> list[_Effect]:
    """Every figure of either model. The two may spell a name differently."""
    of_old = {(figure.kind, key(figure.name)): figure for figure in figures_of(old.model)}
    of_new = {(figure.kind, key(figure.name)): figure for figure in figures_of(new.model)}
    figures = sorted((of_new | of_old).values(), key=lambda figure: KINDS.index(figure.kind))
    as_in_new = [of_new.get((figure.kind, key(figure.name)), figure) for figure in figures]
    return list(map(_Effect, figures, outline(old, figures), outline(new, as_in_new)))


def _goals_moved(effects: Sequence[_Effect]) -> list[str]:
    """Such as `Earnings up 12`."""
    moved = []
    for effect in effects:
        if effect.figure.kind == "goal" and effect.change:
            direction = "up" if effect.change > 0 else "down"
            moved.append(f"{effect.figure.label} {direction} {difference(abs(effect.change), effect.figure.is_share)}")
    return moved
