"""Seeded random plans that are made of lists: orders, a forecast, stock and receipts, by the week over a year's end."""

import datetime as dt
import random

START = dt.datetime(2026, 12, 21)


def random_weeks(seed):
    """Sheets by name. Its Horizon is blank, so the rolled plan ends when this one does."""
    chance = random.Random(seed)
    weeks = [START + dt.timedelta(weeks=n) for n in range(chance.choice([3, 4]))]

    def maybe(value, odds=0.5):
        return value if chance.random() < odds else None

    def day(first=-6):
        return START + dt.timedelta(days=chance.randint(first, 7 * len(weeks) - 1))

    products = [
        [
            name,
            chance.randint(20, 40),
            0.5,
            maybe(chance.randint(1, 4), 0.7),
            maybe(1),
            maybe(chance.randint(1, 2)),
            1,
            chance.choice([0.5, 1, 1.5]),
            chance.choice([1, 2]),
        ]
        for name in ("Chair", "Table")
    ]
    plan = [
        *[["Settings"], ["Setting", "Value"], ["Start", START], ["Period length", "week"], []],
        *[["Facilities"], ["Facility", "Count", "Capacity each", "Wage", "Hire cost", "Layoff cost", "Max count"]],
        *[["Bench", 2, chance.randint(8, 20), 40, maybe(20), maybe(10), 4], []],
        ["Products"],
        ["Product", "Price", "Holding cost", "Late cost", "Lead time", "Shelf life", "Cost", "Bench", "Timber"],
        *[*products, []],
        *[["Materials"], ["Material", "Cost", "Holding cost", "Lead time", "Batch size", "Shelf life"]],
        *[["Timber", 2, 0.1, maybe(chance.randint(1, 2), 0.7), maybe(25), maybe(2)], []],
        *[["Accounts"], ["Account", "Type", "Opening"], ["Cash", "Asset", 500], ["Equity", "Equity", 500], []],
        *[["Transactions"], ["Transaction", "Debit", "Credit", "Amount"], ["Trade", "Cash", "Equity", "Profit"], []],
        *[["Goals"], ["Goal", "Measure", "Aim", "Target", "Priority"]],
        ["Acme first", "Lateness(Acme) + Shortfall(Acme)", "at most", chance.randint(0, 12), 1],
        ["Bank", "Balance(Cash)", "at least", 99_999, 2],
    ]
    shape = chance.choice([[], ["Delivered"], ["Open quantity"], ["Delivered", "Open quantity"]])
    orders = [["Order", "Customer", "Product", "Due date", "Price", "Priority", "Quantity", *shape]]
    for number in range(9):
        quantity, delivered = chance.randint(5, 25), chance.choice([0, 0, 3])
        due = weeks[-1] if number == 0 else day()
        who = [f"SO-{number}", "Acme" if number % 3 == 0 else "Bolt", chance.choice(["Chair", "Table"]), due]
        parts = {"Delivered": delivered, "Open quantity": quantity - delivered}
        orders.append([*who, maybe(chance.randint(15, 50), 0.3), maybe(1, 0.2), quantity, *map(parts.get, shape)])
    stock = [["Item", "Quantity"], *([name, chance.randint(0, 30)] for name in ("Chair", "Timber", "Timber"))]
    sheets = {"Plan": plan, "Orders": orders, "Stock": stock}
    forecast = {name: [chance.randint(0, 30) for _ in weeks] for name in ("Chair", "Table")}
    match chance.choice(["none", "grid", "list"]):
        case "grid":
            sheets["Forecast"] = [["Product", *weeks], *([name, *row] for name, row in forecast.items())]
        case "list":
            lines = ([name, week, n] for name, row in forecast.items() for week, n in zip(weeks, row, strict=True))
            sheets["Forecast"] = [["Product", "Week", "Quantity"], *(line for line in lines if chance.random() < 0.8)]
    if chance.random() < 0.6:
        bought = ([f"PO-{n}", "Timber", day(), chance.randint(10, 40)] for n in range(2))
        sheets["Purchase orders"] = [["Order", "Item", "Due date", "Quantity"], *bought]
    return sheets


def random_sites(seed):
    """Two works, a depot and two customers, with suppliers; lanes and suppliers may take a week or two."""
    chance = random.Random(seed)
    weeks = [START + dt.timedelta(weeks=n) for n in range(4)]
    ends = [("North", "Depot"), ("South", "Depot"), ("North", "South"), ("Depot", "Acme"), ("North", "Bolt")]
    plan = [
        *[["Settings"], ["Setting", "Value"], ["Start", START], ["Period length", "week"], []],
        *[["Facilities"], ["Facility", "Stage", "Site", "Capacity"]],
        *([f"{site} bench", "Joinery", site, chance.randint(8, 25)] for site in ("North", "South")),
        *[[], ["Sites"], ["Site", "Capacity"], ["Depot", 60], []],
        *[["Products"], ["Product", "Price", "Holding cost", "Late cost", "Joinery", "Timber"]],
        *[["Chair", 40, 0.5, 2, 1, 2], ["Stool", 25, 0.3, chance.choice([1, None])], []],
        *[["Materials"], ["Material", "Holding cost"], ["Timber", 0.1], []],
        *[["Suppliers"], ["Supplier", "Item", "From quantity", "Cost", "Lead time", "Order cost"]],
        *[
            ["Mill", "Timber", None, 2, chance.randint(1, 2), 10],
            ["Mill", "Timber", 60, 1.5],
            ["Yard", "Timber", None, 5],
        ],
        *[["Import", "Stool", None, 9, chance.randint(0, 1)], [], ["Lanes"], ["From", "To", "Cost", "Lead time"]],
        *([*pair, chance.randint(1, 3), chance.choice([0, 0, 1, 2])] for pair in ends),
        *[[], ["Goals"], ["Goal", "Measure", "Aim", "Target"], ["Earn", "Profit", "at least", 99_999]],
    ]
    orders = [["Order", "Customer", "Product", "Due date", "Quantity"]]
    for number in range(10):
        who = [chance.choice(["Acme", "Bolt", "Walk-in"]), chance.choice(["Chair", "Stool"])]
        orders.append([f"SO-{number}", *who, chance.choice(weeks) if number else weeks[-1], chance.randint(5, 25)])
    stock = [["Item", "Site", "Quantity"], ["Chair", "Depot", chance.randint(0, 20)], ["Timber", "North", 30]]
    return {"Plan": plan, "Orders": orders, "Stock": stock}
