"""Seeded random small firms that mix format 3's additions, as plain data and as a sheet."""

import random
from dataclasses import dataclass, field

FEATURES = (
    *("own prices", "late", "forecast", "low stock", "agreed", "frozen", "alternatives", "setups", "families", "store"),
    *("disposal", "shelf life", "by-product", "lots", "worst", "balanced", "suppliers", "breaks", "terms", "bought in"),
    *("lanes", "lane terms", "depot", "site stock", "no capacity", "wrong way", "exactly"),
)
SOLD, MATERIALS, CUSTOMERS = ("Tub", "Lid"), ("Resin", "Dye"), ("Alder", "Birch", "Cedar")
_NEEDS = {"exactly": "worst", "frozen": "agreed", "breaks": "suppliers", "terms": "suppliers", "bought in": "suppliers"}
_NEEDS |= dict.fromkeys(("lane terms", "depot", "site stock"), "lanes")
_NEVER_VARIED = ("Shelf life", "Trays", "Final stock", "Yield")


@dataclass
class Firm:
    """`numbers` maps a row, as Periods names it, and a header to a value for each period."""

    periods: range
    features: set
    numbers: dict = field(default_factory=dict)
    products: list = field(default_factory=lambda: list(SOLD))
    facilities: dict = field(default_factory=dict)  # name: (stage, site)
    routing: list = field(default_factory=list)  # (product, step, facility)
    bill: dict = field(default_factory=dict)  # (product, component): quantity
    families: dict = field(default_factory=dict)  # product: family
    orders: list = field(default_factory=list)  # dicts by header
    forecast: dict = field(default_factory=dict)  # (product, period): quantity
    stock: dict = field(default_factory=dict)  # (item, site): quantity
    receipts: dict = field(default_factory=dict)  # (item, site, period): quantity
    agreed: dict = field(default_factory=dict)  # (item, period): amount
    frozen: int = -1
    offers: list = field(default_factory=list)  # (supplier, item, the From quantities, Breaks, site)
    lanes: list = field(default_factory=list)  # (from, to, item)
    listed_sites: list = field(default_factory=list)
    grid: bool = False
    limits: list = field(default_factory=list)  # (measure, most in each period)
    goals: list = field(default_factory=list)  # dicts by header
    balance: float = 0.0

    @property
    def plants(self):
        return list(dict.fromkeys(site for _, site in self.facilities.values()))


def lane_name(start, end, item):
    return f"{item} from {start} to {end}" if item else f"{start} to {end}"


def price_name(supplier, item, start):
    return f"{item} from {supplier}" + (f" at {start}" if start else "")


def period_name(t):
    return f"T{t + 1}"


class _Drawer:
    def __init__(self, seed, features):
        self.chance = random.Random(f"{seed} {sorted(features)}")
        self.on = set(features) | {_NEEDS[name] for name in features if name in _NEEDS}
        #: Where a goal gains by a surplus, all amounts need limits.
        self.limited = bool(self.on & {"wrong way", "exactly"})
        if self.limited:
            self.on.discard("no capacity")
        if "no capacity" in self.on:
            self.on.discard("by-product")  # Nothing then bounds what is worth making, and the product says so.
        self.firm = Firm(range(self.chance.choice([2, 3, 3])), self.on)

    def maybe(self, share=0.5):
        return self.chance.random() < share

    def has(self, name, *headers):
        return any((name, header) in self.firm.numbers for header in headers)

    def some(self, names):
        return self.chance.sample(list(names), self.chance.randint(1, len(names)))

    def number(self, low, high):
        return self.chance.randint(low, high) if isinstance(low, int) else round(self.chance.uniform(low, high), 2)

    def put(self, name, header, low, high, share=1.0, varies=0.15):
        if self.maybe(share):
            values = [self.number(low, high) for _ in self.firm.periods]
            varied = header not in _NEVER_VARIED and self.maybe(varies)
            self.firm.numbers[name, header] = values if varied else values[:1] * len(values)

    def facilities(self):
        firm, on, sited = self.firm, self.on, "lanes" in self.on
        second = self.chance.choice(["York", "York", "Leeds"]) if sited else None
        firm.facilities = {"Press 1": ("Pressing", "Leeds" if sited else None), "Press 2": ("Pressing", second)}
        firm.facilities |= {"Crew 1": ("Packing", "Leeds" if sited else None), "Crew 2": ("Packing", second)}
        for name in firm.facilities:
            self.put(name, "Capacity", 30, 90, "no capacity" not in on)
            self.put(name, "Cost", 0.1, 1.0, 0.2)

    def products(self):
        firm, on, sited = self.firm, self.on, "lanes" in self.on
        for product in SOLD:
            for step, kind in ((10, "Press"), (20, "Crew"))[: self.number(1, 2)]:
                for n in (1, 2) if (sited or "alternatives" in on) and self.maybe(0.75) else (1,):
                    firm.routing.append((product, step, f"{kind} {n}"))
                    line, rated = f"{product} on {kind} {n}", self.maybe(0.25)
                    self.put(line, "Rate" if rated else "Time", 0.5, 1.6, varies=0 if rated else 0.15)
                    self.put(line, "Cost", 0.1, 2.0, 0.7 * ("alternatives" in on))
                    self.put(line, "Setup time", 2, 14, 0.3 * ("setups" in on), varies=0)
            self.put(product, "Price", 11.0, 20.0)
            self.put(product, "Cost", 0.0, 1.0, 0.5)
            self.put(product, "Holding cost", 0.1, 1.0, 0.8)
            self.put(product, "Yield", 0.7, 1.0, 0.3)
            self.put(product, "Late cost", 0.2, 2.0, 0.6 * ("late" in on))
            for header, low, high in (("Setup cost", 10, 90), ("Setup time", 2, 14), ("Min run", 10, 40)):
                self.put(product, header, low, high, 0.45 * ("setups" in on))
            for header, low, high in (("Batch size", 4, 15), ("Lead time", 0, 1), ("Max", 20, 60), ("Min", 0, 6)):
                self.put(product, header, low, high, 0.25 * ("lots" in on))
            firm.bill |= {(product, name): self.number(0.3, 1.2) for name in self.some(MATERIALS)}

    def inputs_and_families(self):
        firm, on = self.firm, self.on
        for name in MATERIALS:
            firm.bill.setdefault((self.chance.choice(SOLD), name), 0.5)
            self.put(name, "Cost", 0.5, 3.0)
            self.put(name, "Holding cost", 0.0, 0.4, 0.5)
            self.put(name, "Available", 40, 130, 1 if self.limited else 0.2)
            for header, low, high in (("Batch size", 4, 15), ("Min order", 20, 60), ("Min use", 5, 20)):
                self.put(name, header, low, high, 0.2 * ("lots" in on))
        if "families" in on:
            firm.families = {"Tub": "Paste", "Lid": self.chance.choice(["Paste", "Paste", "Gel"])}
            for family in dict.fromkeys(firm.families.values()):
                for header, low, high in (("Setup cost", 20, 120), ("Setup time", 3, 20), ("Min run", 20, 70)):
                    self.put(family, header, low, high, 0.6)
        if "by-product" in on:
            firm.products += ["Core", "Slag"]
            firm.bill["Tub", "Core"] = self.number(0.3, 1.0)
            self.put("Core", "Holding cost", 0.1, 0.5, 0.5)
            self.put("Slag", "Disposal cost", 0.2, 4.0)
            self.put("Slag", "Holding cost", 0.1, 2.0, 0.4)

    def stores(self):
        firm, on = self.firm, self.on
        for name in (*SOLD, *MATERIALS):
            self.put(name, "Disposal cost", 0.0, 1.0, 0.6 * ("disposal" in on))
            self.put(name, "Shelf life", 0, 2, 0.5 * ("shelf life" in on))
            if self.maybe(0.6 if on & {"disposal", "shelf life"} else 0.3):
                firm.stock[name, self.chance.choice(firm.plants + firm.listed_sites)] = self.number(
                    5, 70 if self.has(name, "Shelf life", "Disposal cost") else 20
                )
            if self.maybe(0.15):
                firm.receipts[name, self.chance.choice(firm.plants), self.chance.choice(firm.periods)] = 20
            self.put(name, "Trays", 0.5, 2.0, "store" in on and (name == "Tub" or 0.7))
            self.put(name, "Max stock", 40, 90, 0.15)
            self.put(name, "Final stock", 2, 12, 0.1)
            if "low stock" in on and self.maybe(0.6):
                self.put(name, "Min stock", 5, 25)
                self.put(name, "Low stock cost", 0.2, 4.0, 0.85)
            if "site stock" in on and self.maybe(0.5):
                site = self.chance.choice(firm.plants + firm.listed_sites)
                firm.stock.setdefault((name, site), self.number(8, 15))
                self.put(f"{name} at {site}", *self.chance.choice([("Min stock", 2, 8), ("Max stock", 15, 40)]))
        if "store" in on:
            firm.limits.append(("Stock(Trays)", self.number(20, 90) + sum(firm.stock.values()) // 2))

    def suppliers(self):
        firm, on = self.firm, self.on
        items = self.some(MATERIALS)
        if "bought in" in on:
            items += self.some(["Lid", "Cap"])
        if "Cap" in items:
            firm.products.append("Cap")
            self.put("Cap", "Price", 11.0, 20.0)
            self.put("Cap", "Holding cost", 0.1, 1.0, 0.5)
        for item in items:
            if item in MATERIALS:
                del firm.numbers[item, "Cost"]
            for supplier in self.some(["Acme", "Local"]):
                starts = [0] if self.maybe(0.85) else [10]
                if "breaks" in on:
                    starts += sorted(self.chance.sample(range(15, 120, 5), self.number(0, 2)))
                breaks = self.chance.choice(["all", "extra", None])
                site = self.chance.choice(firm.plants) if self.maybe(0.3) else None
                firm.offers.append((supplier, item, starts, breaks, site))
                price = self.number(1.5, 4.0) * (1 if item in MATERIALS else 3)
                for start in starts:
                    self.put(price_name(supplier, item, start), "Cost", price * 0.95, price * 1.05)
                    price *= self.number(0.45, 0.9) if self.maybe(0.7) else self.number(1.1, 1.6)
                row, terms = price_name(supplier, item, starts[0]), 0.35 * ("terms" in on)
                self.put(row, "Available", 30, 130, 1 if self.limited else terms)
                for header, low, high in (("Min order", 15, 60), ("Batch size", 4, 15), ("Lead time", 0, 1)):
                    self.put(row, header, low, high, terms)
        for supplier in dict.fromkeys(offer[0] for offer in firm.offers):
            self.put(supplier, "Order cost", 10, 80, 0.6 * ("terms" in on))

    def lanes(self):
        firm, on = self.firm, self.on
        depots = ["Derby"] * ("depot" in on)
        firm.listed_sites = [site for site in firm.plants + depots if depots and self.maybe(0.75)]
        inner = firm.plants + depots
        pairs = [(a, b) for a in inner for b in inner if a != b and (self.maybe() or (a, b) == ("Leeds", "Derby"))]
        pairs += [(a, b) for b in CUSTOMERS[:2] for a in self.some(inner)]
        terms = "lane terms" in on
        firm.grid = not terms and not self.limited and self.maybe()
        for start, end in pairs:
            items = self.chance.choice([[None], [None], [None, "Tub"], ["Tub", "Lid"], [None, "Resin"]])
            for item in items if terms else [None]:
                firm.lanes.append((start, end, item))
                name = lane_name(start, end, item)
                self.put(name, "Cost", 0.1, 3.0)
                self.put(name, "Capacity", 10, 60, 1 if self.limited and item == items[0] else 0.3 * terms)
                self.put(name, "Capacity", 10, 60, self.limited and items[0] is not None)
                self.put(name, "Fixed cost", 5, 60, 0.3 * terms)
                self.put(name, "Lead time", 0, 1, 0.3 * terms)
        for site in firm.listed_sites:
            self.put(site, "Capacity", 20, 90, 0.4)
            self.put(site, "Fixed cost", 5, 60, 0.4)

    def demand(self):
        firm, on = self.firm, self.on
        sold = [name for name in firm.products if (name, "Price") in firm.numbers]
        for product in sold:
            for t in firm.periods:
                for customer in self.chance.sample(CUSTOMERS, self.number(1, 2)):
                    line = {"Order": f"SO{len(firm.orders) + 1}", "Customer": customer, "Product": product}
                    line |= {"Period": t, "Quantity": self.number(3, 35)}
                    if "own prices" in on and self.maybe():
                        line["Price"] = self.number(4.0, 28.0)
                    if {"own prices", "late"} <= on and self.maybe(0.35):
                        line["Late cost"] = self.number(0.1, 4.0)
                    if "own prices" in on and self.maybe(0.2):
                        line["Priority"] = self.number(1, 3)
                    if "lanes" in on and self.maybe(0.15):
                        line["Site"] = self.chance.choice(firm.plants + firm.listed_sites)
                    firm.orders.append(line)
                if "forecast" in on:
                    firm.forecast[product, t] = self.number(10, 60)
        self.chance.shuffle(firm.orders)

    def agreement(self):
        firm, on = self.firm, self.on
        if "agreed" in on:
            named = firm.periods[: self.number(1, len(firm.periods))]
            for item in ["Tub", *self.chance.sample(["Lid", "Resin"], self.number(0, 2))]:
                firm.agreed |= {
                    (item, t): self.number(0, 3 if t == 0 and "frozen" in on else 8) * 5
                    for t in named
                    if t == 0 or self.maybe(0.8)
                }
            firm.frozen = 0 if "frozen" in on else -1

    def measures(self):
        """Those to keep low, those to keep high, and those that only a contrary goal would raise."""
        firm, on = self.firm, self.on
        customer, order = firm.orders[0]["Customer"], firm.orders[1]["Order"]
        low = ["Shortfall", f"Shortfall({customer})", f"Shortfall({order})", "Stock", "Stock(Resin)"]
        high, wrong = [f"Revenue({customer})", f"Sold({order})", "Sold(Tub)", "Revenue"], ["Cost", "Cost"]
        extra = {
            "late": ["Lateness", f"Lateness({customer})", "Lateness(Tub)", f"Backlog({customer})"],
            "low stock": ["Low stock"],
            "agreed": ["Change", *(f"Change({item})" for item, t in firm.agreed if t == 0)],
            "families": ["Made(Paste)", "Shortfall(Paste)", "Stock(Paste)"],
            "store": ["Stock(Trays)"],
            "disposal": ["Waste"],
            "suppliers": [f"Bought({offer[0]})" for offer in firm.offers[:1]]
            + [f"Bought({offer[1]}, {offer[0]})" for offer in firm.offers[-1:]],
            "lanes": ["Freight", "Freight", "Shipped", "Shipped(Leeds)", "Shipped(Tub, Leeds)", "Made(Tub, Leeds)"],
            "site stock": ["Stock(Tub, Leeds)"],
            "depot": [f"Kinds({', '.join(dict.fromkeys(lane[0] for lane in firm.lanes))})"] * 2,
        }
        added = [measure for feature, measures in extra.items() if feature in on for measure in measures]
        return low + added * 2, high, wrong + added

    def goals(self):
        firm, on = self.firm, self.on
        low, high, wrong = self.measures()
        levels = [[{"Measure": "Profit", "Aim": "maximise"}]]
        if "wrong way" in on:
            levels.append([{"Measure": self.chance.choice(wrong), "Aim": "maximise"}])
        elif on & {"worst", "balanced"}:
            earn = {"Measure": "Profit", "Aim": "at least", "Target": self.number(900, 2000)}
            other = {"Measure": self.chance.choice(low), "Aim": "exactly" if "exactly" in on else "at most"}
            other |= {"Target": self.number(2, 20), "Weight": self.number(0.2, 2.0)}
            if "worst" in on:
                self.chance.choice([earn, other])["Worst acceptable"] = 0
                for goal, worst in ((earn, self.number(-400, 400)), (other, self.number(30, 120))):
                    if "Worst acceptable" in goal or self.maybe():
                        goal["Worst acceptable"] = worst
            levels.append([earn, other])
            firm.balance = self.chance.choice([0.3, 0.8, 1.0]) if "balanced" in on else 0.0
        elif self.maybe(0.4):
            levels = [[{"Measure": f"Profit - 2*{self.chance.choice(low)}", "Aim": "maximise"}]]
        elif self.maybe(0.7):
            levels.append([{"Measure": self.chance.choice(low), "Aim": "minimise"}])
        else:
            levels.append([{"Measure": self.chance.choice(high), "Aim": "maximise"}])
        if self.maybe(0.85):
            levels.reverse()
        firm.goals = [goal | {"Priority": n} for n, level in enumerate(levels, 1) for goal in level]


def random_firm(seed, features):
    """Tub and Lid are made of Resin and Dye. Cast makes Core, for Tub, and Slag with it. Cap is only bought in."""
    drawer = _Drawer(seed, features)
    drawer.facilities()
    drawer.products()
    drawer.inputs_and_families()
    if "suppliers" in drawer.on:
        drawer.suppliers()
    if "lanes" in drawer.on:
        drawer.lanes()
    drawer.stores()
    drawer.demand()
    drawer.agreement()
    drawer.goals()
    return drawer.firm


def mixed_firm(seed):
    chance = random.Random(seed)
    return random_firm(seed, chance.sample(FEATURES, chance.randint(3, 10)))


def _table(title, lines):
    """Lines are dicts by header. A column with nothing in it is left out, and so is a table with no lines."""
    headers = list(dict.fromkeys(header for line in lines for header, value in line.items() if value is not None))
    return [[title], headers, *([line.get(header) for header in headers] for line in lines), []] if lines else []


def _buying_and_shipping(firm, figures):
    offers = [
        {"Supplier": supplier, "Item": item, "From quantity": start or None, "Site": site}
        | figures(price_name(supplier, item, start))
        | ({"Breaks": breaks} | figures(supplier) if start == starts[0] else {})
        for supplier, item, starts, breaks, site in firm.offers
        for start in starts
    ]
    lanes = [{"From": lane[0], "To": lane[1], "Item": lane[2]} | figures(lane_name(*lane)) for lane in firm.lanes]
    if firm.grid:
        starts = dict.fromkeys(lane["From"] for lane in lanes)
        lanes = [{"From": a} | {lane["To"]: lane["Cost"] for lane in lanes if lane["From"] == a} for a in starts]
    sites = [{"Site": site} | figures(site) for site in firm.listed_sites]
    return _table("Suppliers", offers) + _table("Lanes", lanes) + _table("Sites", sites)


def _dated_lists(firm):
    def dated(lines):
        return [line | {"Period": period_name(line["Period"])} for line in lines]

    forecast = [{"Product": name, "Period": t, "Quantity": amount} for (name, t), amount in firm.forecast.items()]
    receipts = [{"Item": name, "Site": at, "Period": t, "Quantity": n} for (name, at, t), n in firm.receipts.items()]
    agreed = [
        {"Item": name, "Period": t, "Buy" if name in MATERIALS else "Make": n} for (name, t), n in firm.agreed.items()
    ]
    lists = {"Orders": firm.orders, "Forecast": forecast, "Receipts": receipts, "Agreed plan": agreed}
    return [row for title, lines in lists.items() for row in _table(title, dated(lines))]


def sheet(firm):
    """Each table has the first period's figures, and Periods has those that vary."""

    def figures(name):
        return {header: values[0] for (row, header), values in firm.numbers.items() if row == name}

    cast = [("Makes", "Core", 2), ("Makes", "Slag", 0.5), ("Needs", "Resin", 1.5), ("Runs on", "Press 1", 0.5)]
    settings = {"Method": f"{firm.balance:.0%} balanced" if firm.balance else None}
    settings["Frozen until"] = period_name(firm.frozen) if firm.frozen >= 0 else None
    tables = {
        "Facilities": [
            {"Facility": name, "Stage": stage, "Site": site} | figures(name)
            for name, (stage, site) in firm.facilities.items()
        ],
        "Products": [{"Product": name, "Family": firm.families.get(name)} | figures(name) for name in firm.products],
        "Materials": [{"Material": name} | figures(name) for name in MATERIALS],
        "Families": [{"Family": name} | figures(name) for name in dict.fromkeys(firm.families.values())],
        "Recipes": [
            {"Recipe": "Cast", "Role": role, "Item": item, "Amount": amount}
            for role, item, amount in cast * ("Core" in firm.products)
        ],
        "BOM": [{"Product": name, "Component": part, "Quantity": n} for (name, part), n in firm.bill.items()],
        "Routing": [
            {"Product": name, "Step": step, "Facility": place} | figures(f"{name} on {place}")
            for name, step, place in firm.routing
        ],
        "Stock": [
            {"Item": name, "Site": site, "Quantity": n} | figures(f"{name} at {site}")
            for (name, site), n in firm.stock.items()
        ],
        "Limits": [
            {"Limit": f"L{n}", "Measure": measure, "Rule": "at most", "Value": most, "Period": "each"}
            for n, (measure, most) in enumerate(firm.limits, 1)
        ],
        "Goals": [{"Goal": f"G{n}"} | goal for n, goal in enumerate(firm.goals, 1)],
        "Settings": [{"Setting": name, "Value": value} for name, value in settings.items() if value],
    }
    return [
        *(row for title, lines in tables.items() for row in _table(title, lines)),
        *_buying_and_shipping(firm, figures),
        *_dated_lists(firm),
        *[["Periods"], ["Name", "Field", *map(period_name, firm.periods)]],
        *([*key, *values] for key, values in firm.numbers.items() if len(set(values)) > 1),
    ]
