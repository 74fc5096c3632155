"""Made-up plants whose bulk is in pasted lists, at any size: a long horizon of orders, and a deep bill of materials."""

from __future__ import annotations

import datetime as dt
import random
from pathlib import Path
from typing import Any

from openpyxl import Workbook

Sheet = list[list[Any]]
_GOALS: Sheet = [
    ["Goals"],
    ["Goal", "Measure", "Aim", "Target", "Priority"],
    ["Service", "Shortfall", "at most", 0, 1],
    ["Earnings", "Profit", "maximise", None, 2],
    [],
]


def _write(path: Path, sheets: dict[str, Sheet]) -> Path:
    book = Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def write_long_horizon(path: Path, weeks: int, seed: int = 1) -> Path:
    """Fifty products on five lines that are nearly full, and about a hundred order lines a week."""
    chance = random.Random(seed)
    lines = [f"Line {n}" for n in range(5)]
    plan: Sheet = [*_GOALS, ["Products"], ["Product", "Price", "Holding cost", "Late cost", *lines]]
    for n in range(50):
        hours = [1 if n % 5 == line else None for line in range(5)]
        plan.append([f"Item {n}", chance.randint(10, 30), chance.randint(5, 30) / 100, chance.randint(1, 3), *hours])
    plan += [[], ["Facilities"], ["Facility", "Capacity"], *([line, 320] for line in lines)]
    plan += [[], ["Settings"], ["Setting", "Value"], ["Period length", "week"], ["Time limit", 3600]]
    orders: Sheet = [["Order no", "Customer", "Product", "Date", "Quantity"]]
    for n in range(weeks * 5000 // 52):
        date = dt.date(2027, 1, 4) + dt.timedelta(chance.randrange(7 * weeks))
        customer, product = f"Customer {chance.randrange(300)}", f"Item {chance.randrange(50)}"
        orders.append([n + 1, customer, product, date, chance.randint(1, 30)])
    return _write(path, {"Plant": plan, "Orders": orders})


def write_wide_bom(path: Path, products: int, seed: int = 1) -> Path:
    """Half of the products are parts of the others. Each has ten lines in the bill of materials, over six months."""
    chance = random.Random(seed)
    goods = [f"Item {n}" for n in range(products // 2)]
    parts = [f"Part {n}" for n in range(products // 2)]
    raws = [f"Raw {n}" for n in range(products // 2)]
    plan: Sheet = [*_GOALS, ["Products"], ["Product", "Price", "Holding cost", "Assembly", "Press"]]
    plan += [[name, chance.randint(400, 600), chance.randint(10, 50) / 10, 1, None] for name in goods]
    plan += [[name, None, chance.randint(1, 10) / 10, None, 0.1] for name in parts]
    plan += [[], ["Facilities"], ["Facility", "Capacity"], ["Assembly", 52 * len(goods)], ["Press", 30 * len(goods)]]
    plan += [[], ["Materials"], ["Material", "Cost"], *([name, chance.randint(10, 50) / 10] for name in raws)]
    plan += [[], ["Demand"], ["Product", *(f"M{t + 1}" for t in range(6))]]
    plan += [[name, *(chance.randint(20, 60 + 8 * t) for t in range(6))] for name in goods]
    plan += [[], ["Settings"], ["Setting", "Value"], ["Time limit", 3600]]
    bom: Sheet = [["Parent", "Component", "Quantity"]]
    for name in goods:
        bom += [[name, part, chance.randint(1, 2)] for part in chance.sample(parts, 3) + chance.sample(raws, 7)]
    for name in parts:
        bom += [[name, raw, chance.randint(1, 2)] for raw in chance.sample(raws, 10)]
    return _write(path, {"Plant": plan, "BOM": bom})
