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
    orders = [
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


def plain_profit(path: Path) -> float:
    """As one would first write it: a variable for each product, lane and month, and HiGHS with its defaults."""
    import pulp

    book = openpyxl.load_workbook(path, read_only=True)
    rows: dict[str, list[Any]] = {sheet.title: list(sheet.values)[1:] for sheet in book}
    problem = pulp.LpProblem("distribution", pulp.LpMaximize)
    count = iter(range(10**9))

    def variable(most: float | None = None) -> Any:
        return problem.add_variable(f"x{next(count)}", 0, most)

    profit = []
    balances: dict[tuple[str, str, int], list[Any]] = defaultdict(list)
    loads: dict[tuple[str, int], list[Any]] = defaultdict(list)
    site_of = {name: site for name, _, site, _ in rows["Facilities"]}
    capacities = {name: most for name, _, _, most in rows["Facilities"]} | dict(rows["Sites"])
    for month in range(len(MONTHS)):
        for item, _, line, time, cost in rows["Routing"]:
            made = variable()
            balances[item, site_of[line], month].append(made)
            loads[line, month].append(time * made)
            profit.append(-cost * made)
        for item, _, holding in rows["Products"]:
            for site in (*site_of.values(), *dict(rows["Sites"])):
                stock = variable()
                balances[item, site, month].append(-stock)
                balances[item, site, month + 1].append(stock)
                profit.append(-holding * stock)
            for source, destination, cost in rows["Lanes"]:
                shipped = variable()
                balances[item, source, month].append(-shipped)
                balances[item, destination, month].append(shipped)
                loads[source, month].append(shipped)
                profit.append(-cost * shipped)
    prices = {item: price for item, price, _ in rows["Products"]}
    for customer, item, month, quantity in rows["Orders"]:
        sold = variable(quantity)
        balances[item, customer, MONTHS.index(month)].append(-sold)
        profit.append(prices[item] * sold)
    problem += pulp.lpSum(profit)
    for (_, _, month), terms in balances.items():
        if month < len(MONTHS):
            problem += pulp.lpSum(terms) == 0
    for (place, _), terms in loads.items():
        if place in capacities:
            problem += pulp.lpSum(terms) <= capacities[place]
    problem.solve(pulp.HiGHS(msg=False))
    return float(pulp.value(problem.objective))


if __name__ == "__main__":
    print(json.dumps(plain_profit(Path(sys.argv[1]))))
