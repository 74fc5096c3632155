"""An independent formulation of a random firm, in plain PuLP, written from the format's text. It follows each order
line and each lot of stock, takes one large bound for every yes-or-no choice, and shares no code with the product."""

import itertools
from collections import defaultdict

import pulp
from pulp import lpSum

from tests.random_firms import MATERIALS, SOLD, lane_name, price_name

BIG = 1500
#: The least that counts as any, and how far under a price break an amount must stay to miss it.
TRACE = 1e-3
_KEEPING = ("Max stock", "Holding cost", "Min stock", "Final stock", "Shelf life")


class Reference:
    """`tallies` holds each measure's terms, as (the names that select it, its period, its expression)."""

    def __init__(self, firm):
        self.firm, self.periods, self.last = firm, firm.periods, firm.periods[-1]
        self.problem, self.count = pulp.LpProblem("firm"), itertools.count()
        self.contrary = bool(firm.features & {"wrong way", "exactly"})
        self.items = [*firm.products, *MATERIALS]
        self.stores = list(dict.fromkeys(firm.plants + firm.listed_sites))
        self.sites = list(dict.fromkeys(self.stores + [site for lane in firm.lanes for site in lane[:2]]))
        self.tallies, self.comes, self.goes = defaultdict(list), defaultdict(list), defaultdict(list)
        for t in self.periods:
            self._making(t)
            self._buying(t)
            self._shipping(t)
        self._selling()
        for item in self.items:
            self._keeping(item)
        self._agreeing()
        for (measure, most), t in itertools.product(firm.limits, self.periods):
            self.hold(self.measure(measure, t) <= most)

    def get(self, name, header, t, blank=0):
        return self.firm.numbers[name, header][t] if (name, header) in self.firm.numbers else blank

    def has(self, name, *headers):
        return any((name, header) in self.firm.numbers for header in headers)

    def var(self, most=None, kind="Continuous"):
        return self.problem.add_variable(f"x{next(self.count)}", 0, most, kind)

    def hold(self, row):
        self.problem += row

    def cap(self, amount, most):
        if most is not None:
            self.hold(self.var(0) + amount <= most)

    def any_of(self, amount, least=0):
        """1 if there is any of the amount, which is then at least `least`."""
        flag = self.var(1, "Integer")
        self.hold(amount <= BIG * flag)
        self.hold(amount >= max(least, TRACE * self.contrary) * flag)
        return flag

    def above_zero(self, amount):
        part = self.var()
        self.hold(part >= amount)
        if self.contrary:
            flag = self.var(1, "Integer")
            self.hold(part <= BIG * flag)
            self.hold(part <= amount + BIG * (1 - flag))
        return part

    def in_batches(self, amount, size):
        if size:
            self.hold(amount == size * self.var(BIG, "Integer"))

    def tally(self, measure, t, amount, *names):
        self.tallies[measure].append(({*names, *(self.firm.families.get(name) for name in names)}, t, amount))

    def spend(self, t, amount):
        self.tally("Cost", t, amount)

    def charge(self, t, amount, cost, least=0):
        if cost or least:
            self.spend(t, cost * self.any_of(amount, least))

    def start(self, item, site, t, lead):
        """An amount that arrives after its lead time, and is nothing if that is after the end."""
        amount = self.var(None if t + lead <= self.last else 0)
        self.comes[item, site, t + lead].append(amount)
        return amount

    def _making(self, t):
        firm, load, used, members = self.firm, defaultdict(list), defaultdict(list), defaultdict(list)
        for product, site in itertools.product(SOLD, firm.plants):
            self._product(product, site, t, load, used, members)
        for product in SOLD:
            made = self.total("Made", [product], t)
            self.cap(made, self.get(product, "Max", t, None))
            if t + self.get(product, "Lead time", t) <= self.last:
                self.hold(made >= self.get(product, "Min", t))
        self._families(t, load, members)
        if "Core" in firm.products:
            runs, site = self.var(), firm.facilities["Press 1"][1]
            self.comes["Core", site, t].append(2 * runs)
            self.comes["Slag", site, t].append(0.5 * runs)
            used["Resin", site].append(1.5 * runs)
            load["Press 1"].append(0.5 * runs)
        for (item, site), parts in used.items():
            self.goes[item, site, t] += parts
            self.charge(t, lpSum(parts), 0, self.get(item, "Min use", t))
        for place, parts in load.items():
            self.cap(lpSum(parts), self.get(place, "Capacity", t, None))
            self.spend(t, self.get(place, "Cost", t) * lpSum(parts))

    def _product(self, product, site, t, load, used, members):
        """Adds to each facility's load, each item's use, and what is made of each family at each place."""
        firm = self.firm
        made = self.start(product, site, t, self.get(product, "Lead time", t))
        good, family = self.get(product, "Yield", t, 1), firm.families.get(product)
        steps = {step: [] for name, step, _ in firm.routing if name == product}
        for name, step, place in firm.routing:
            if name == product and firm.facilities[place][1] == site:
                part, line = self.var(), f"{product} on {place}"
                steps[step].append(part)
                load[place].append(self.get(line, "Time", t, 1 / self.get(line, "Rate", t, 1)) / good * part)
                if time := self.get(line, "Setup time", t) or self.get(product, "Setup time", t):
                    load[place].append(time * self.any_of(part))
                self.spend(t, self.get(line, "Cost", t) * part)
                members[family, place].append(part)
        for parts in steps.values():
            self.hold(made == lpSum(parts))
        for (name, part), quantity in firm.bill.items():
            if name == product:
                used[part, site].append(quantity / good * made)
        self.in_batches(made, self.get(product, "Batch size", t))
        self.charge(t, made, self.get(product, "Setup cost", t), self.get(product, "Min run", t))
        self.spend(t, self.get(product, "Cost", t) * made)
        self.tally("Made", t, made, product, site)
        members[family, site].append(made)

    def _families(self, t, load, members):
        for (family, place), parts in members.items():
            if place not in self.firm.facilities:
                self.charge(t, lpSum(parts), self.get(family, "Setup cost", t), self.get(family, "Min run", t))
            elif time := self.get(family, "Setup time", t):
                load[place].append(time * self.any_of(lpSum(parts)))

    def _buying(self, t):
        firm = self.firm
        listed = {offer[1] for offer in firm.offers}
        for supplier, item, starts, breaks, site in firm.offers + [
            (None, name, [0], None, None) for name in MATERIALS if name not in listed
        ]:
            rows = [price_name(supplier, item, start) if supplier else item for start in starts]
            lead, size, least = (
                self.get(rows[0], header, t, self.get(item, header, t) if item in MATERIALS else 0)
                for header in ("Lead time", "Batch size", "Min order")
            )
            parts = [self.start(item, place, t, lead) for place in ([site] if site else firm.plants)]
            for part in parts:
                self.in_batches(part, size)
            amount = lpSum(parts)
            self.charge(t, amount, 0, max(least, starts[0]))
            self.cap(amount, self.get(rows[0], "Available", t, None))
            self._pay(t, amount, starts, [self.get(row, "Cost", t) for row in rows], breaks)
            self.tally("Bought", t, amount, item, supplier)
        for name in MATERIALS:
            self.cap(self.total("Bought", [name], t), self.get(name, "Available", t, None))
        for supplier in dict.fromkeys(offer[0] for offer in firm.offers):
            self.charge(t, self.total("Bought", [supplier], t), self.get(supplier, "Order cost", t))

    def _pay(self, t, amount, starts, prices, breaks):
        """The amount lies in one bracket, whose bill is a straight line."""
        if len(starts) == 1:
            self.spend(t, prices[0] * amount)
            return
        parts, flags, below = [], [], 0
        for low, high, price in zip([0, *starts[1:]], [*starts[1:], BIG], prices, strict=True):
            parts.append(part := self.var())
            flags.append(flag := self.var(1, "Integer"))
            self.hold(part >= low * flag)
            self.hold(part <= (high if breaks == "extra" else high - TRACE) * flag)
            self.spend(t, price * part + ((below - price * low) * flag if breaks == "extra" else 0))
            below += price * (high - low)
        self.hold(lpSum(flags) == 1)
        self.hold(amount == lpSum(parts))

    def _shipping(self, t):
        firm, sharing = self.firm, defaultdict(list)
        for (start, end), item in itertools.product(dict.fromkeys(lane[:2] for lane in firm.lanes), self.items):
            rows = [lane_name(start, end, each) for each in (item, None) if (start, end, each) in firm.lanes]
            if not rows:
                continue
            row = {
                header: next((name for name in rows if self.has(name, header)), None)
                for header in ("Cost", "Lead time", "Capacity", "Fixed cost")
            }
            amount = self.start(item, end, t, self.get(row["Lead time"], "Lead time", t))
            self.goes[item, start, t].append(amount)
            self.tally("Shipped", t, amount, item, start)
            self.tally("Freight", t, self.get(row["Cost"], "Cost", t) * amount)
            for header in ("Capacity", "Fixed cost"):
                sharing[row[header], header].append(amount)
        for (name, header), parts in sharing.items():
            if name and header == "Capacity":
                self.cap(lpSum(parts), self.get(name, header, t))
            elif name:
                self.tally("Freight", t, self.get(name, header, t) * self.any_of(lpSum(parts)))
        self.spend(t, self.total("Freight", [], t))
        for site in firm.listed_sites:
            self.cap(self.total("Shipped", [site], t), self.get(site, "Capacity", t, None))
            self.charge(t, self.total("Shipped", [site], t), self.get(site, "Fixed cost", t))

    def _selling(self):
        firm, lines = self.firm, list(self.firm.orders)
        for (product, t), quantity in firm.forecast.items():
            ordered = sum(line["Quantity"] for line in firm.orders if (line["Product"], line["Period"]) == (product, t))
            lines.append({"Product": product, "Period": t, "Quantity": max(quantity - ordered, 0)})
        for line in lines:
            product, customer, owed = line["Product"], line.get("Customer"), line["Quantity"]
            names = product, customer, line.get("Order")
            site = line.get("Site") or (customer if any(lane[1] == customer for lane in firm.lanes) else None)
            waits = "Late cost" in line or self.has(product, "Late cost")
            for t in self.periods[line["Period"] :] if waits else [line["Period"]]:
                for place in [site] if site else self.stores:
                    self.goes[product, place, t].append(sold := self.var())
                    self.tally("Sold", t, sold, *names)
                    self.tally("Revenue", t, line.get("Price", self.get(product, "Price", t)) * sold, *names)
                    owed = owed - sold
                if waits:
                    self.tally("Lateness", t, owed, *names)
                    self.spend(t, line.get("Late cost", self.get(product, "Late cost", t)) * owed)
            self.hold(owed >= 0)
            self.tally("Shortfall", None, owed, *names)
            self.tally("Backlog", None, owed * waits, *names)

    def _keeping(self, item):
        firm = self.firm
        keeps = self.has(item, *_KEEPING) or (item in MATERIALS and self.has(item, "Batch size", "Min order"))
        keeps |= item in {key[0] for key in (*firm.stock, *firm.receipts)} | {offer[1] for offer in firm.offers}
        life = self.get(item, "Shelf life", 0, 99)
        for site in self.sites:
            lots = {}
            for t in self.periods:
                given = firm.receipts.get((item, site, t), 0) + firm.stock.get((item, site), 0) * (t == 0)
                lots[t] = given + lpSum(self.comes[item, site, t])
                waste = self.var(None if self.has(item, "Shelf life", "Disposal cost") and site in self.stores else 0)
                left = {at: self.var(None if keeps and site in self.stores and at + life > t else 0) for at in lots}
                for at in lots:
                    self.hold(left[at] <= lots[at])
                stock = lpSum(left.values())
                self.hold(lpSum(lots.values()) == stock + waste + lpSum(self.goes[item, site, t]))
                lots = left
                self.spend(t, self.get(item, "Disposal cost", t) * waste + self.get(item, "Holding cost", t) * stock)
                self.tally("Waste", t, waste, item, site)
                self.tally("Stock", t, stock, item, site, "products" if item in firm.products else None)
                self._stock_bounds(item, f"{item} at {site}", stock, t)
        for t in self.periods:
            self._stock_bounds(item, item, self.total("Stock", [item], t), t)
        self.hold(self.total("Stock", [item], self.last) >= self.get(item, "Final stock", 0))

    def _stock_bounds(self, item, row, stock, t):
        self.cap(stock, self.get(row, "Max stock", t, None))
        if least := self.get(row, "Min stock", t):
            if self.has(item, "Low stock cost"):
                self.tally("Low stock", t, missing := self.above_zero(least - stock), item)
                self.spend(t, self.get(item, "Low stock cost", t) * missing)
            else:
                self.hold(stock >= least)

    def _agreeing(self):
        agreed = self.firm.agreed
        for item, t in itertools.product(*(dict.fromkeys(key[n] for key in agreed) for n in (0, 1))):
            gap = self.total("Bought" if item in MATERIALS else "Made", [item], t) - agreed.get((item, t), 0)
            if t <= self.firm.frozen:
                self.hold(gap == 0)
                if item in SOLD and any(name in MATERIALS for name, _ in agreed):
                    self.cap(self.total("Bought", [item], t), 0)  # Its blank under Buy is 0.
            self.tally("Change", t, 2 * self.above_zero(gap) - gap, item, None if item in MATERIALS else "products")

    def total(self, measure, names, t=None):
        return lpSum(amount for has, at, amount in self.tallies[measure] if has >= set(names) and t in (None, at))

    def measure(self, text, t=None):
        if text.startswith("Profit"):
            less = 2 * self.measure(text.partition("2*")[2]) if "2*" in text else 0
            return self.total("Revenue", []) - self.total("Cost", []) - less
        kind, _, inside = text.rstrip(")").partition("(")
        names = inside.split(", ") if inside else ["products"] * (kind in ("Stock", "Change"))
        if kind == "Kinds":
            return lpSum(self.any_of(self.total("Shipped", [site], at)) for site in names for at in self.periods)
        if kind == "Stock" and t is None:
            t = self.last
        if names == ["Trays"]:
            return lpSum(self.get(item, "Trays", t) * self.total("Stock", [item], t) for item in self.items)
        return self.total(kind, names, t)

    def _miss(self, goal):
        value, target, worst = self.measure(goal["Measure"]), goal["Target"], goal.get("Worst acceptable")
        miss, scale = self.var(), target if worst is None else abs(worst - target)
        if goal["Aim"] != "at most":
            self.hold(scale * miss >= target - value)
        if goal["Aim"] != "at least":
            self.hold(scale * miss >= value - target)
        if worst is not None:
            self.cap(value if worst > target else -value, worst if worst > target else -worst)
        return goal.get("Weight", 1) * miss

    def _objective(self, goals):
        """What a priority makes least, and its sign as the product reports it."""
        if "Target" not in goals[0]:
            sign = -1 if goals[0]["Aim"] == "maximise" else 1
            return sign * self.measure(goals[0]["Measure"]), sign
        misses, largest = [self._miss(goal) for goal in goals], self.var()
        for miss in misses:
            self.hold(largest >= miss)
        return 1000 * (self.firm.balance * largest + (1 - self.firm.balance) * lpSum(misses)), 1

    def levels(self):
        """For each priority, its one measure's best, or else 1,000 times its achievement; None if there is no plan."""
        priorities = itertools.groupby(self.firm.goals, lambda goal: goal["Priority"])
        found = []
        for objective, sign in [self._objective(list(goals)) for _, goals in priorities]:
            best = self.problem.add_variable(f"x{next(self.count)}")
            self.hold(best == objective)
            self.problem.setObjective(1 * best)
            result = self.problem.solve(pulp.HiGHS(msg=False, gapRel=1e-9, mip_feasibility_tolerance=1e-8))
            # PuLP 4 returns a record, and PuLP 3 a number.
            if not (result.has_solution if hasattr(result, "has_solution") else result == 1):
                return None
            found.append(sign * best.value())
            self.hold(best <= best.value() + 1e-5)
        return found
