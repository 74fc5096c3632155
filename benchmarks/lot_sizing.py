"""Capacitated lot sizing with setup times, in the layout of Trigeiro, Thomas and McClain's files.

Run as a module, it solves one file with plain PuLP on HiGHS for so many seconds, and prints the cost.
"""

from __future__ import annotations

import json
import math
import random
import sys
from pathlib import Path
from typing import Any, NamedTuple

import pulp

from benchmarks.plants import Row, write_tables


class Instance(NamedTuple):
    capacity: float
    #: For each item: its time per unit, holding cost, setup time and setup cost.
    items: list[list[float]]
    #: For each item, by period.
    demand: list[list[float]]


def read(path: Path) -> Instance:
    """Items and periods, a unit cost that is not counted, the capacity, the items, then demand a period at a time."""
    words = iter(path.read_text(encoding="ascii").split())
    count, periods, _, capacity = (int(float(next(words))) for _ in range(4))
    items = [[float(next(words)) for _ in range(4)] for _ in range(count)]
    demand: list[list[float]] = []
    for first in range(0, count, 15):  # A line holds fifteen items; the others follow in blocks of their own.
        block = [[float(next(words)) for _ in range(min(15, count - first))] for _ in range(periods)]
        demand += [list(each) for each in zip(*block, strict=True)]
    return Instance(capacity, items, demand)


def write_made_up(path: Path, seed: int, count: int = 10, periods: int = 20) -> Path:
    """A file like the hard ones: dear setups, and capacity that the economic lot sizes would fill to 95%.

    The seed also picks among the kinds: steady or lumpy demand, short or long setups, a lot every 4 or 2 periods.
    """
    chance = random.Random(seed)
    spread, slowness, cycle = (100 if seed % 2 else 25), (11 if seed % 4 > 1 else 3), (2 if seed % 5 == 4 else 4)
    items: list[list[float]] = [
        [1, chance.randint(8, 12) / 10, slowness * chance.randint(2, 6), 12.5 * cycle**2 * chance.randint(2, 6)]
        for _ in range(count)
    ]
    demand: list[list[float]] = [
        [chance.randint(100 - spread, 100 + spread) * (t > 3 or chance.random() > 0.5) for _ in range(count)]
        for t in range(periods)
    ]
    # Where the first periods are the busy ones, it is they that set the capacity, with a first setup for every item.
    setups = sum(item[2] for item in items)
    loads = [sum(row) + setups / cycle for row in demand]
    starts = ((sum(loads[:t]) + setups) / t for t in range(1, periods + 1))
    capacity = math.ceil(max(sum(loads) / periods / 0.95, *starts))
    blocks = [row[first : first + 15] for first in range(0, count, 15) for row in demand]
    lines: list[list[float]] = [[count, periods, 1, capacity], *items, *blocks]
    path.write_text("\n".join(" ".join(f"{n:g}" for n in line) for line in lines), encoding="ascii")
    return path


def write_book(path: Path, instance: Instance, seconds: float) -> Path:
    products: list[Row] = [[f"Item {n}", *item] for n, item in enumerate(instance.items)]
    demand: list[Row] = [[f"Item {n}", "Demand", *row] for n, row in enumerate(instance.demand)]
    return write_tables(
        path,
        [
            ("Products", "Product|Line|Holding cost|Setup time|Setup cost", products),
            ("Facilities", "Facility|Capacity", [["Line", instance.capacity]]),
            ("Periods", "Name|Field" + "".join(f"|W{t + 1}" for t in range(len(instance.demand[0]))), demand),
            ("Limits", "Limit|Measure|Rule|Value", [["On time", "Shortfall", "at most", 0]]),
            ("Goals", "Goal|Measure|Aim", [["Low cost", "Cost", "minimise"]]),
            ("Settings", "Setting|Value", [["Time limit", seconds]]),
        ],
    )


def plain(instance: Instance, seconds: float) -> float | None:
    """The textbook model, with the usual bound on each lot. None if it finds no plan."""
    problem = pulp.LpProblem("lots", pulp.LpMinimize)
    costs: list[Any] = []
    loads: list[list[Any]] = [[] for _ in instance.demand[0]]
    for n, (time, holding, setup_time, setup_cost) in enumerate(instance.items):
        before, demand = 0, instance.demand[n]
        for t, wanted in enumerate(demand):
            made, stock = (problem.add_variable(f"{kind}{n}_{t}", 0) for kind in "xs")
            setup = problem.add_variable(f"y{n}_{t}", cat="Binary")
            problem += before + made == wanted + stock
            problem += made <= min(sum(demand[t:]), (instance.capacity - setup_time) / time) * setup
            costs.append(holding * stock + setup_cost * setup)
            loads[t].append(time * made + setup_time * setup)
            before = stock
    for load in loads:
        problem += pulp.lpSum(load) <= instance.capacity
    problem += pulp.lpSum(costs)
    problem.solve(pulp.HiGHS(msg=False, timeLimit=seconds))
    return float(pulp.value(problem.objective) or 0.0) or None


if __name__ == "__main__":
    print(json.dumps(plain(read(Path(sys.argv[1])), float(sys.argv[2]))))
