"""Seeded plants with orders, and what can be promised in them: in PuLP, with a variable for each line and period.

It shares no code with the product. Only the plan's deliveries, which no line may fall behind, come from there.
"""

import random
from dataclasses import dataclass, field

import pulp

#: No lot is larger.
BIG = 2_000


@dataclass
class Product:
    name: str
    hours: float
    wood: float
    price: float
    late_cost: float | None
    stocked: bool
    max_stock: float | None
    opening: float | None
    whole: bool
    batch: float | None
    setup_time: float | None
    min_run: float | None
    forecast: list[int] = field(default_factory=list)


@dataclass
class Line:
    product: str
    due: int
    quantity: int
    customer: str
    price: float | None
    late_cost: float | None
    priority: int | None


def row(*cells):
    return "|".join("" if cell is None else str(cell) for cell in cells) + "\n"


class Shop:
    """One bench, one material, and two or three products."""

    def __init__(self, seed):
        chance = self._chance = random.Random(seed)
        self.periods = range(chance.randint(2, 4))
        self.capacity = [chance.randint(15, 70) for _ in self.periods]
        self.available = self._maybe(0.4, chance.randint(30, 90))
        self.lead_time = self._maybe(0.3, 1)
        self.wood = chance.randint(0, 60)
        has_lots = chance.random() < 0.5
        self.products = [self._product(name, has_lots) for name in ("Chair", "Stool", "Table")[: chance.randint(2, 3)]]
        self.lines = [self._line() for _ in range(chance.randint(3, 10))]
        self.limit = self._maybe(0.5, chance.choice(["Shortfall", "Lateness", "Shortfall(Chair)", "Sold(Acme)"]))
        self.limit_value = chance.randint(10, 70)
        self.frozen = {product.name: chance.choice([0, 10]) for product in self.products[:2] if product.stocked}
        if chance.random() < 0.6:
            self.frozen = {}
        self.wanted = chance.choice(self.products).name
        self.quantity = chance.randint(5, 60)
        self.customer = self._maybe(0.5, "Acme")

    def _maybe(self, share, value):
        return value if self._chance.random() < share else None

    def _product(self, name, has_lots):
        chance, lots = self._chance, 0.35 * has_lots
        stocked = chance.random() < 0.8
        return Product(
            name,
            hours=chance.choice([0.7, 1, 1.3, 2]),
            wood=chance.choice([0.5, 1, 1.5]),
            price=chance.randint(10, 40),
            late_cost=self._maybe(0.5, chance.randint(1, 4)),
            stocked=stocked,
            max_stock=self._maybe(0.3 * stocked, chance.randint(10, 25)),
            opening=self._maybe(0.5 * stocked, chance.randint(1, 10)),
            whole=chance.random() < lots,
            batch=self._maybe(lots, 5),
            setup_time=self._maybe(lots, chance.randint(2, 6)),
            min_run=self._maybe(lots, 10),
            forecast=[chance.randint(0, 25) if self._maybe(0.3, True) else 0 for _ in self.periods],
        )

    def _line(self):
        chance = self._chance
        return Line(
            chance.choice(self.products).name,
            chance.choice(self.periods),
            chance.randint(1, 20),
            chance.choice(["Acme", "Bolt"]),
            price=self._maybe(0.3, chance.randint(5, 50)),
            late_cost=self._maybe(0.2, chance.randint(1, 9)),
            priority=self._maybe(0.7, chance.randint(1, 9)),
        )

    def text(self, more_lines="", more_limits="", goals="Earn|Profit|maximise\n"):
        names = [f"W{t + 1}" for t in self.periods]
        text = "Facilities\nFacility|Capacity\nBench|99\n"
        text += "Materials\nMaterial|Cost|Available|Lead time|Opening stock\n"
        text += row("Wood", 2, self.available, self.lead_time, self.wood)
        text += "Products\nProduct|Bench|Wood|Price|Late cost|Holding cost|Max stock|Opening stock|Whole|Batch size"
        text += "|Setup time|Min run\n"
        for p in self.products:
            stock = (0.5 if p.stocked else None, p.max_stock, p.opening)
            lots = ("yes" if p.whole else None, p.batch, p.setup_time, p.min_run)
            text += row(p.name, p.hours, p.wood, p.price, p.late_cost, *stock, *lots)
        text += "Periods\n" + row("Name", "Field", *names) + row("Bench", "Capacity", *self.capacity)
        text += "Forecast\n" + row("Product", *names) + "".join(row(p.name, *p.forecast) for p in self.products)
        text += "Orders\nOrder|Customer|Product|Period|Quantity|Price|Late cost|Priority|Status\n"
        for number, line in enumerate(self.lines):
            figures = (line.quantity, line.price, line.late_cost, line.priority)
            text += row(f"SO{number}", line.customer, line.product, names[line.due], *figures, "Open")
        text += row("SO99", "Acme", "Chair", "W1", 5, None, None, None, "Cancelled") + more_lines
        if self.limit or more_limits:
            text += "Limits\nLimit|Measure|Rule|Value|Period\n" + more_limits
            text += row("Policy", self.limit, "at most", self.limit_value) if self.limit else ""
        if self.frozen:
            text += "Agreed plan\nItem|Period|Make\n" + "".join(row(n, "W1", made) for n, made in self.frozen.items())
            text += "Settings\nSetting|Value\nFrozen until|W1\n"
        return f"{text}Goals\nGoal|Measure|Aim\n{goals}"


class Reference:
    """`served` is, for each line, the period and amount of each delivery in the plan."""

    def __init__(self, shop, served):
        self.shop = shop
        self.problem = pulp.LpProblem("promise", pulp.LpMaximize)
        self._count = 0
        self._leaving = {(p.name, t): [] for p in shop.products for t in shop.periods}
        self._measures = {"Shortfall": [], "Lateness": [], "Shortfall(Chair)": [], "Sold(Acme)": []}
        self.new = self._new_order()
        for line, parts in zip(shop.lines, served, strict=True):
            self._line(line, parts)
        for product in shop.products:
            self._forecast(product)
        self._plant()
        if shop.limit:
            self.problem += pulp.lpSum([self._variable(), *self._measures[shop.limit]]) <= shop.limit_value

    def _variable(self, most=None, whole=False):
        self._count += 1
        return self.problem.add_variable(f"x{self._count}", 0, most, "Integer" if whole else "Continuous")

    def _product(self, name):
        return next(product for product in self.shop.products if product.name == name)

    def _new_order(self):
        shop = self.shop
        new = [self._variable(whole=self._product(shop.wanted).whole) for _ in shop.periods]
        self.problem += pulp.lpSum(new) <= shop.quantity
        for t in shop.periods:
            self._leaving[shop.wanted, t].append(new[t])
        if shop.customer:
            self._measures["Sold(Acme)"] += new
        return new

    def _demand(self, product, due, quantity, may_be_late):
        """Its deliveries by period."""
        periods = self.shop.periods[due:] if may_be_late else [due]
        given = {t: self._variable() for t in periods}
        self.problem += pulp.lpSum(given.values()) <= quantity
        for t in periods:
            self._leaving[product, t].append(given[t])
            if may_be_late:
                self._measures["Lateness"].append(quantity - pulp.lpSum(given[s] for s in periods if s <= t))
        for measure in {"Shortfall", f"Shortfall({product})"} & self._measures.keys():
            self._measures[measure].append(quantity - pulp.lpSum(given.values()))
        return given

    def _line(self, line, parts):
        may_be_late = line.late_cost is not None or self._product(line.product).late_cost is not None
        given = self._demand(line.product, line.due, line.quantity, may_be_late)
        for t in given:
            had = sum(amount for period, amount in parts if period <= t)
            self.problem += pulp.lpSum(given[s] for s in given if s <= t) >= had - 1e-7
        if line.customer == "Acme":
            self._measures["Sold(Acme)"] += given.values()

    def _forecast(self, product):
        """A period's demand is the larger of its forecast and its orders, the new one among them."""
        for t in self.shop.periods:
            ordered = sum(line.quantity for line in self.shop.lines if (line.product, line.due) == (product.name, t))
            rest = product.forecast[t] - ordered
            if rest > 0:
                consumed = self._variable(rest if product.name == self.shop.wanted else 0)
                self.problem += consumed <= self.new[t]
                self._demand(product.name, t, rest - consumed, product.late_cost is not None)

    def _plant(self):
        shop, problem = self.shop, self.problem
        stock = {product.name: product.opening or 0 for product in shop.products}
        wood = shop.wood
        bought = [self._variable(shop.available) for _ in shop.periods]
        for t in shop.periods:
            hours, used = [], []
            for p in shop.products:
                made, runs = self._variable(whole=p.whole), self._variable(1, whole=True)
                problem += made <= BIG * runs
                problem += made >= (p.min_run or 0) * runs
                if p.batch:
                    problem += made == p.batch * self._variable(whole=True)
                if t == 0 and p.name in shop.frozen:
                    problem += made == shop.frozen[p.name]
                closing = self._variable(p.max_stock if p.stocked else 0)
                problem += stock[p.name] + made == pulp.lpSum(self._leaving[p.name, t]) + closing
                stock[p.name] = closing
                hours += [p.hours * made, (p.setup_time or 0) * runs]
                used.append(p.wood * made)
            problem += pulp.lpSum(hours) <= shop.capacity[t]
            ordered_in = t - (shop.lead_time or 0)
            closing = self._variable()
            problem += wood + (bought[ordered_in] if ordered_in >= 0 else 0) == pulp.lpSum(used) + closing
            wood = closing

    def most(self, period):
        by_then = pulp.lpSum(self.new[: period + 1])
        self.problem.setObjective(by_then)
        self.problem.solve(pulp.HiGHS(msg=False, gapRel=0))
        return pulp.value(by_then)
