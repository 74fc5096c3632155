"""Setups and fixed costs: a binary for each period in which a product is made, or a facility is loaded."""

from __future__ import annotations

from typing import NamedTuple

from gp_xl.model.address import Cell
from gp_xl.model.plant import Facility, Product
from gp_xl.solver.programme import Programme, Switch


class Setup(NamedTuple):
    switch: Switch
    owner: Product | Facility
    period: int
    cost: float
    #: The least that the amount may be while the switch is on.
    least: float = 0.0
    least_cell: Cell | None = None

    def complaint(self) -> str:
        """What to say if nothing bounds the amount."""
        need, fix = ("Setup cost or Min run", "Max") if isinstance(self.owner, Product) else ("Fixed cost", "Capacity")
        return f"Nothing limits {self.owner.name}, and its {need} needs a limit. Give it a {fix}."


def has_setups(product: Product) -> bool:
    return product.setup_cost.given or product.min_run.given


def product_setup(programme: Programme, product: Product, period: int, made: int) -> list[Setup]:
    cost, least = product.setup_cost.get(period), product.min_run.get(period)
    if not (cost or least):
        return []
    return [Setup(_switch(programme, made), product, period, cost, least, product.min_run.cell(period))]


def facility_setup(programme: Programme, facility: Facility, period: int, load: int) -> list[Setup]:
    cost = facility.fixed_cost.get(period)
    return [Setup(_switch(programme, load), facility, period, cost)] if cost else []


def _switch(programme: Programme, amount: int) -> Switch:
    return Switch(programme.column(0, 1, whole=True), amount)
