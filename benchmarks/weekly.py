"""A made-up plant as a planner has it each week: two levels of parts, setups, pallets, minimum orders and lead times.

Run as a module, it gives one such plant to plain PuLP on HiGHS for so many seconds, and prints the Profit.
"""

from __future__ import annotations

import json
import math
import random
import sys
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pulp

from benchmarks.plants import Row, write_tables

#: The share of a machine's hours that the mean demand takes, with a setup for everything in every week.
_LOAD = 0.88
_MIN_STOCK = 10
_FAMILY_SIZE = 4


class Machine(NamedTuple):
    capacity: float
    overtime: float
    overtime_cost: float


class Material(NamedTuple):
    cost: float
    opening: float
    holding: float
    lead_time: int
    pallet: int | None
    min_order: int | None


class Item(NamedTuple):
    """A product; or a part, which has no price and no demand."""

    machine: str
    hours: float
    needs: dict[str, int]
    opening: float
    holding: float
    setup_time: float
    setup_cost: float
    price: float | None = None
    late_cost: float | None = None
    demand: tuple[int, ...] = ()
    family: str | None = None


class Family(NamedTuple):
    machine: str
    setup_cost: float
    setup_time: float


class Weekly(NamedTuple):
    weeks: int
    machines: dict[str, Machine]
    materials: dict[str, Material]
    items: dict[str, Item]
    families: dict[str, Family]


def made_up(products: int, weeks: int, seed: int = 1, families: bool = False) -> Weekly:
    """Eight products to a line, each of one pressed part and two materials. With `families`, four share a setup."""
    chance = random.Random(seed)

    def number(low: float, high: float) -> float:
        return round(chance.uniform(low, high), 2)

    raws = [f"Raw {n + 1}" for n in range(products + 2)]
    parts = [f"Part {n + 1}" for n in range(max(1, products // 3))]
    lines = math.ceil(products / 8)
    items: dict[str, Item] = {}
    shared: dict[str, Family] = {}
    for n in range(products):
        line = f"Line {n % lines + 1}"
        family = f"Family {n % lines + 1}-{n // lines // _FAMILY_SIZE + 1}" if families else None
        if family is not None and family not in shared:
            shared[family] = Family(line, chance.randint(100, 250), chance.randint(3, 7))
        needs = {chance.choice(parts): 2, **{raw: chance.randint(1, 3) for raw in chance.sample(raws, 2)}}
        items[f"Item {n + 1}"] = Item(
            line,
            number(0.4, 0.6),
            needs,
            opening=chance.randint(20, 50),
            holding=number(0.4, 1),
            setup_time=chance.randint(2, 5) / (2 if families else 1),
            setup_cost=chance.randint(40, 120) / (2 if families else 1),
            price=number(120, 200),
            late_cost=number(4, 9),
            demand=tuple(chance.randint(0, 80) for _ in range(weeks)),
            family=family,
        )
    for part in parts:
        items[part] = Item("Press", 0.08, {chance.choice(raws): 1}, 200, number(0.05, 0.2), 3, 60)

    weekly_use: dict[str, float] = defaultdict(float)
    hours: dict[str, float] = defaultdict(float)
    for name, item in items.items():
        made = sum(item.demand) / weeks + weekly_use[name]
        hours[item.machine] += item.hours * made + item.setup_time
        for need, amount in item.needs.items():
            weekly_use[need] += amount * made
    for each in shared.values():
        hours[each.machine] += each.setup_time
    machines = {name: Machine(round(load / _LOAD), 20, 18) for name, load in hours.items()}
    materials = {
        raw: Material(
            number(2, 15),
            max(chance.randint(300, 600), round(weekly_use[raw])),
            number(0.02, 0.1),
            lead_time=chance.randint(0, 2),
            pallet=chance.choice([None, None, 50, 100, 250]),
            min_order=chance.choice([None, None, None, 200]),
        )
        for raw in raws
    }
    return Weekly(weeks, machines, materials, items, shared)


def revised(plant: Weekly, seed: int = 1) -> Weekly:
    """The same plant after a tenth of its demand figures have moved by up to a quarter."""
    chance = random.Random(seed)

    def moved(amount: int) -> int:
        return round(amount * chance.uniform(0.75, 1.25)) if chance.random() < 0.1 else amount

    items = {name: item._replace(demand=tuple(map(moved, item.demand))) for name, item in plant.items.items()}
    return plant._replace(items=items)


def agreed_table(made: Mapping[str, Sequence[float]]) -> tuple[str, str, list[Row]]:
    """What is made of each item, as an Agreed plan."""
    weeks = "".join(f"|W{t + 1}" for t in range(len(next(iter(made.values())))))
    return "Agreed plan", "Name|Field" + weeks, [[name, "Make", *amounts] for name, amounts in made.items()]


def write_book(path: Path, plant: Weekly, settings: dict[str, float], more: list[Any] | None = None) -> Path:
    """Serve all demand by the end, and then earn the most. `more` are further tables."""
    weeks = "".join(f"|W{t + 1}" for t in range(plant.weeks))
    products: list[Row] = []
    recipes: list[Row] = []
    for name, item in plant.items.items():
        floor = _MIN_STOCK if item.demand else None
        figures = [item.price, item.opening, floor, item.holding, item.late_cost, item.setup_time, item.setup_cost]
        products.append([name, *figures, item.family])
        recipes += [[f"Make {name}", "Makes", name, 1], [None, "Runs on", item.machine, item.hours]]
        recipes += [[None, "Needs", need, amount] for need, amount in item.needs.items()]
    headers = "Product|Price|Opening stock|Min stock|Holding cost|Late cost|Setup time|Setup cost"
    tables: list[tuple[str, str, list[Row]]] = [
        ("Facilities", "Facility|Capacity|Overtime|Overtime cost", [[n, *row] for n, row in plant.machines.items()]),
        (
            "Materials",
            "Material|Cost|Opening stock|Holding cost|Lead time|Batch size|Min order",
            [[name, *row] for name, row in plant.materials.items()],
        ),
        ("Products", headers + ("|Family" if plant.families else ""), products),
        ("Recipes", "Recipe|Role|Item|Amount", recipes),
        ("Periods", "Name|Field" + weeks, [[n, "Demand", *it.demand] for n, it in plant.items.items() if it.demand]),
        (
            "Goals",
            "Goal|Measure|Aim|Target|Priority",
            [["Service", "Shortfall", "at most", 0, 1], ["Earnings", "Profit", "maximise", None, 2]],
        ),
        ("Settings", "Setting|Value", [[name, value] for name, value in settings.items()]),
    ]
    if plant.families:
        rows: list[Row] = [[name, family.setup_cost, family.setup_time] for name, family in plant.families.items()]
        tables.append(("Families", "Family|Setup cost|Setup time", rows))
    return write_tables(path, tables + (more or []))


class _Textbook:
    """The usual model, with no Shortfall allowed, and each lot bounded by its machine and by all demand."""

    def __init__(self, plant: Weekly, whole: bool) -> None:
        self.problem = pulp.LpProblem("weekly", pulp.LpMaximize)
        self._plant = plant
        self._whole = whole
        self._weeks = range(plant.weeks)
        self._count = 0
        self._profit: list[Any] = []
        #: By item or machine, and week: what is taken of it.
        self._taken: dict[tuple[str, int], list[Any]] = defaultdict(list)
        #: By item, the most that can be of use over the horizon.
        self._most: dict[str, float] = defaultdict(float)
        self._running = {(name, t): self._family_setup(name, t) for name in plant.families for t in self._weeks}
        for name, item in plant.items.items():
            self._add_item(name, item)
        for name, material in plant.materials.items():
            self._add_material(name, material)
        for name, machine in plant.machines.items():
            for t in self._weeks:
                overtime = self._variable(most=machine.overtime)
                self.problem += pulp.lpSum(self._taken[name, t]) <= machine.capacity + overtime
                self._profit.append(-machine.overtime_cost * overtime)
        self.problem += pulp.lpSum(self._profit)

    def _variable(self, least: float = 0, most: float | None = None, whole: bool = False) -> Any:
        self._count += 1
        kind = "Integer" if whole and self._whole else "Continuous"
        return self.problem.add_variable(f"v{self._count}", least, most, cat=kind)

    def _family_setup(self, name: str, t: int) -> Any:
        family = self._plant.families[name]
        setup = self._variable(most=1, whole=True)
        self._taken[family.machine, t].append(family.setup_time * setup)
        self._profit.append(-family.setup_cost * setup)
        return setup

    def _add_item(self, name: str, item: Item) -> None:
        machine = self._plant.machines[item.machine]
        useful = self._most[name] + sum(item.demand) + _MIN_STOCK
        largest = min(useful, (machine.capacity + machine.overtime) / item.hours)
        for need, amount in item.needs.items():
            self._most[need] += amount * useful
        before, owed_before = item.opening, 0
        for t in self._weeks:
            made, setup = self._variable(), self._variable(most=1, whole=True)
            stock = self._variable(_MIN_STOCK if item.demand else 0)
            self.problem += made <= largest * setup
            if item.family is not None:
                self.problem += setup <= self._running[item.family, t]
            if item.demand:
                sold, owed = self._variable(), self._variable(most=0 if t == self._weeks[-1] else None)
                self.problem += sold + owed == item.demand[t] + owed_before
                self._profit.append(item.price * sold - item.late_cost * owed)
                self._taken[name, t].append(sold)
                owed_before = owed
            self.problem += before + made == pulp.lpSum(self._taken[name, t]) + stock
            self._taken[item.machine, t].append(item.hours * made + item.setup_time * setup)
            for need, amount in item.needs.items():
                self._taken[need, t].append(amount * made)
            self._profit.append(-item.holding * stock - item.setup_cost * setup)
            before = stock

    def _add_material(self, name: str, material: Material) -> None:
        largest = self._most[name] + (material.pallet or 0) + (material.min_order or 0)
        before = material.opening
        for t in self._weeks:
            arriving, stock = self._variable(most=0 if t < material.lead_time else None), self._variable()
            if material.pallet:
                self.problem += arriving == material.pallet * self._variable(whole=True)
            if material.min_order:
                order = self._variable(most=1, whole=True)
                self.problem += arriving >= material.min_order * order
                self.problem += arriving <= largest * order
            self.problem += before + arriving == pulp.lpSum(self._taken[name, t]) + stock
            self._profit.append(-material.cost * arriving - material.holding * stock)
            before = stock


def plain(plant: Weekly, seconds: float, whole: bool = True) -> float | None:
    """The Profit that plain PuLP finds, or None if it finds no plan. Without `whole` it is the LP bound."""
    problem = _Textbook(plant, whole).problem
    problem.solve(pulp.HiGHS(msg=False, timeLimit=seconds))
    if not all(rule.valid(1e-4) for rule in problem.constraints()):
        return None
    return float(pulp.value(problem.objective))


if __name__ == "__main__":
    size, horizon, number, with_families, limit = map(int, sys.argv[1:])
    print(json.dumps(plain(made_up(size, horizon, number, bool(with_families)), limit)))
