"""A made-up firm that ships from plants through depots to customers, and the plain PuLP script for it.

`python -m benchmarks.distribution BOOK` runs that script on a workbook that `write_network` made.
"""

from __future__ import annotations

import json
import math
import random
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

import openpyxl

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_PLANTS, _DEPOTS = 3, 10


def write_network(path: Path, customers: int = 200, products: int = 50, nearest: int = _DEPOTS, seed: int = 1) -> Path:
    """Each customer orders each product in each month, and has a lane from so many of the `nearest` depots."""
    chance = random.Random(seed)
    plants = [f"Plant {n + 1}" for n in range(_PLANTS)]
    depots = [f"Depot {n + 1}" for n in range(_DEPOTS)]
    buyers = [f"Customer {n + 1}" for n in range(customers)]
    items = [f"Item {n + 1}" for n in range(products)]
    places = {name: (chance.random(), chance.random()) for name in (*plants, *depots, *buyers)}

    def lane(source: str, destination: str, rate: float) -> list[Any]:
        return [source, destination, round(0.2 + rate * math.dist(places[source], places[destination]), 2)]

    lanes = [lane(plant, depot, 2) for plant in plants for depot in depots]
    for buyer in buyers:
        lanes += sorted((lane(depot, buyer, 6) for depot in depots), key=lambda row: row[2])[:nearest]
    seasons = [1 + 0.25 * math.sin(month * math.pi / 6 - 1.5) for month in range(len(MONTHS))]
    orders: list[list[Any]] = [
        [buyer, item, month, round(season * chance.uniform(5, 45))]
        for month, season in zip(MONTHS, seasons, strict=True)
        for buyer in buyers
        for item in items
    ]
    monthly = sum(order[3] for order in orders) / len(MONTHS)
    tables: dict[str, list[list[Any]]] = {
        "Plan": [["Goals"], ["Goal", "Measure", "Aim"], ["Earnings", "Profit", "maximise"]],
        "Facilities": [["Facility", "Stage", "Site", "Capacity"]]
        + [[f"{plant} line", "Making", plant, round(1.05 * monthly / _PLANTS)] for plant in plants],
        "Products": [["Product", "Price", "Holding cost"]]
        + [[item, round(chance.uniform(20, 40), 2), round(chance.uniform(0.1, 0.5), 2)] for item in items],
        "Routing": [["Product", "Step", "Facility", "Time", "Cost"]]
        + [
            [item, 10, f"{plant} line", round(chance.uniform(0.8, 1.2), 2), round(chance.uniform(6, 10), 2)]
            for item in items
            for plant in plants
        ],
        "Sites": [["Site", "Capacity"], *([depot, round(1.5 * monthly / _DEPOTS)] for depot in depots)],
        "Lanes": [["From", "To", "Cost"], *lanes],
        "Orders": [["Customer", "Product", "Period", "Quantity"], *orders],
    }
    book = openpyxl.Workbook(write_only=True)
    for title, rows in tables.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


class PlainScript:
    """As one would first write it: a variable for each product, lane and month, and HiGHS with its defaults."""

    def __init__(self, path: Path) -> None:
        import pulp

        self._pulp = pulp
        book = openpyxl.load_workbook(path, read_only=True)
        self._rows: dict[str, list[Any]] = {sheet.title: list(sheet.values)[1:] for sheet in book}
        self._problem = pulp.LpProblem("distribution", pulp.LpMaximize)
        self._profit: list[Any] = []
        self._balances: dict[tuple[str, str, int], list[Any]] = defaultdict(list)
        self._loads: dict[tuple[str, int], list[Any]] = defaultdict(list)

    def _variable(self, earns: float, most: float | None = None) -> Any:
        """An amount that adds so much to the profit."""
        variable = self._problem.add_variable(f"x{len(self._profit)}", 0, most)
        self._profit.append(earns * variable)
        return variable

    def _add_month(self, month: int) -> None:
        """What is made, kept and shipped."""
        rows, balances, loads = self._rows, self._balances, self._loads
        site_of = {name: site for name, _, site, _ in rows["Facilities"]}
        for item, _, line, time, cost in rows["Routing"]:
            made = self._variable(-cost)
            balances[item, site_of[line], month].append(made)
            loads[line, month].append(time * made)
        for item, _, holding in rows["Products"]:
            for site in (*site_of.values(), *dict(rows["Sites"])):
                stock = self._variable(-holding)
                balances[item, site, month].append(-stock)
                balances[item, site, month + 1].append(stock)
            for source, destination, cost in rows["Lanes"]:
                shipped = self._variable(-cost)
                balances[item, source, month].append(-shipped)
                balances[item, destination, month].append(shipped)
                loads[source, month].append(shipped)

    def best_profit(self) -> float:
        """Build the programme, and solve it."""
        pulp, problem, rows = self._pulp, self._problem, self._rows
        for month in range(len(MONTHS)):
            self._add_month(month)
        prices = {item: price for item, price, _ in rows["Products"]}
        for customer, item, month, quantity in rows["Orders"]:
            self._balances[item, customer, MONTHS.index(month)].append(-self._variable(prices[item], quantity))
        problem += pulp.lpSum(self._profit)
        for (_, _, month), terms in self._balances.items():
            if month < len(MONTHS):
                problem += pulp.lpSum(terms) == 0
        capacities = {name: most for name, _, _, most in rows["Facilities"]} | dict(rows["Sites"])
        for (place, _), terms in self._loads.items():
            if place in capacities:
                problem += pulp.lpSum(terms) <= capacities[place]
        problem.solve(pulp.HiGHS(msg=False))
        return float(pulp.value(problem.objective))


if __name__ == "__main__":
    print(json.dumps(PlainScript(Path(sys.argv[1])).best_profit()))
