"""An independent formulation of a random workshop, on SciPy's milp. It follows stock lot by lot, takes one large
bound for every yes-or-no choice, and shares no code with the product."""

from collections import defaultdict

import numpy as np
from scipy.optimize import LinearConstraint, milp

from tests.random_workshops import MATERIALS, PRODUCTS
from tests.reference import plus

BIG = 600


def var(*name):
    return {name: 1.0}


def total(parts):
    return plus(*((1, part) for part in parts))


class Workshop:
    """Expressions are dicts from variable to coefficient; the variable 1 is the constant."""

    def __init__(self, shop):
        self.shop, self.periods, self.last = shop, shop.periods, shop.periods[-1]
        self.rows, self.whole = [], set()
        self.used, self.load, self.stock = defaultdict(dict), defaultdict(dict), defaultdict(dict)
        self.cost = {}
        for t in self.periods:
            self._making(t)
        for name in PRODUCTS + MATERIALS:
            self._lots(name)
        for name in ("Press", "Crew"):
            self._capacity(name)
        if shop.share:
            self.rows.append(
                (plus((1, self.summed("start", ["Lid"])), (-shop.share, self.summed("start", ["Tub", "Lid"]))), 0, None)
            )

    def get(self, name, header, t, blank=0):
        return self.shop.numbers[name, header][t] if (name, header) in self.shop.numbers else blank

    def has(self, name, *headers):
        return any((name, header) in self.shop.numbers for header in headers)

    def integer(self, *name):
        self.whole.add(name)
        return var(*name)

    def switch(self, amount, least, *name):
        flag = self.integer("on", *name)
        self.rows += [
            (flag, 0, 1),
            (plus((1, amount), (-BIG, flag)), None, 0),
            (plus((1, amount), (-least, flag)), 0, None),
        ]
        return flag

    def spend(self, rate, amount):
        self.cost = plus((1, self.cost), (rate, amount))

    def summed(self, what, names):
        return total(var(what, name, t) for name in names for t in self.periods)

    def _making(self, t):
        for name in PRODUCTS:
            made, get = var("start", name, t), lambda header, blank=0, name=name: self.get(name, header, t, blank)
            begun = plus((1 / get("Yield", 1 - get("Scrap")), made))
            on = self.switch(made, 0, name, t)
            self.spend(get("Cost"), made)
            self.spend(get("Setup cost"), on)
            for place in ("Press",) if name == "Core" else ("Press", "Crew"):
                each = 0.25 if name == "Core" else get(place)
                self.load[place, t] = plus((1, self.load[place, t]), (each, begun), (get("Setup time"), on))
            needs = {item: plus((get(item), begun)) for item in ("Core", "Dye")}
            if name == "Core":
                self.spend(self.get("Cast", "Cost", t) / 2, begun)
                needs = self._blend(t, begun) if self.shop.blend else {"Resin": plus((0.75, begun))}
            for item, amount in needs.items():
                self.used[item, t] = total([self.used[item, t], amount])
        for name in MATERIALS:
            self.spend(self.get(name, "Cost", t), var("start", name, t))
            self.rows.append((var("start", name, t), 0, self.get(name, "Available", t, None)))
            self.switch(var("start", name, t), self.get(name, "Min order", t), "order", name, t)
            self.switch(self.used[name, t], self.get(name, "Min use", t), name, t)

    def _blend(self, t, begun):
        parts = {name: var("mix", name, t) for name in MATERIALS}
        self.rows.append((plus((1, total(parts.values())), (-1, begun)), 0, 0))
        self.rows.append((plus((9, parts["Resin"]), (2, parts["Dye"]), (-self.shop.strength, begun)), 0, None))
        for name, part in parts.items():
            self.rows.append((plus((1, part), (-self.get(f"{name} in Cast", "Min share", t), begun)), 0, None))
            self.rows.append((plus((1, part), (-self.get(f"{name} in Cast", "Max share", t, 1), begun)), None, 0))
        return parts

    def _lots(self, name):
        keeping = ("Opening stock", "Max stock", "Holding cost", "Min stock", "Final stock", "Arriving", "Shelf life")
        keeps = self.has(name, *keeping) or (name in MATERIALS and self.has(name, "Batch size", "Min order"))
        arrives = {
            t: {1: self.get(name, "Arriving", t) + self.get(name, "Opening stock", t) * (t == 0)} for t in self.periods
        }
        for t in self.periods:
            start, due = var("start", name, t), t + self.get(name, "Lead time", t)
            if due > self.last:
                self.rows.append((start, 0, 0))
            else:
                arrives[due] = total([arrives[due], start])
            if size := self.get(name, "Batch size", t):
                self.rows.append((plus((1, start), (-size, self.integer("batches", name, t))), 0, 0))
        for t in self.periods:
            sold = var("sold", name, t) if self.has(name, "Demand") else {}
            out = total([sold, self.used[name, t], var("waste", name, t) if self.has(name, "Shelf life") else {}])
            for lot in range(t + 1):
                before = var("lot", name, lot, t - 1) if lot < t else arrives[t]
                taken, left = var("taken", name, lot, t), var("lot", name, lot, t)
                self.rows.append((plus((1, before), (-1, taken), (-1, left)), 0, 0))
                self.rows.append((left, 0, None if keeps and lot + self.get(name, "Shelf life", lot, 99) > t else 0))
                out = plus((1, out), (-1, taken))
                self.stock[name, t] = total([self.stock[name, t], left])
            least = max(self.get(name, "Min stock", t), self.get(name, "Final stock", t) * (t == self.last))
            self.rows += [(out, 0, 0), (self.stock[name, t], least, self.get(name, "Max stock", t, None))]
            self.spend(self.get(name, "Holding cost", t), self.stock[name, t])
            if sold:
                self.rows.append((self.unmet(name, range(t + 1) if self.has(name, "Late cost") else [t]), 0, None))
                self.spend(self.get(name, "Late cost", t), self.unmet(name, range(t + 1)))

    def unmet(self, name, span):
        return total({1: self.get(name, "Demand", t), ("sold", name, t): -1} for t in span)

    def _capacity(self, name):
        count, self.stops = {1: self.get(name, "Count", 0, 1)}, []
        for t in self.periods:
            if self.has(name, "Hire cost"):
                hire, fire = self.integer("hire", name, t), self.integer("fire", name, t)
                count = plus((1, count), (1, hire), (-1, fire))
                self.rows += [(count, 0, self.get(name, "Max count", t)), (hire, 0, 9), (fire, 0, 9)]
                self.spend(self.get(name, "Hire cost", t), hire)
                self.spend(self.get(name, "Layoff cost", t), fire)
            self.spend(self.get(name, "Wage", t), count)
            self.stops.append(self.integer("stop", name, t))
            working, extra = plus((1, count), (-1, self.stops[-1])), var("overtime", name, t)
            each = self.get(name, "Overtime", t, BIG if self.has(name, "Overtime cost") else 0)
            self.rows += [(working, 0, None), (plus((1, extra), (-each, working)), None, 0)]
            self.spend(self.get(name, "Overtime cost", t), extra)
            room = {1: self.get(name, "Capacity", t, 1e5)}
            if self.has(name, "Capacity each"):
                room = plus((self.get(name, "Capacity each", t) * self.get(name, "Efficiency", t, 1), working))
            self.rows.append((plus((1, self.load[name, t]), (-1, extra), (-1, room)), None, 0))
        self.rows.append((total(self.stops), *[self.get(name, "Services due", 0)] * 2))
        self.headcount = count

    def _climb(self, label, values):
        for t in self.periods[1:]:
            self.rows.append((plus((1, var(label, t)), (-1, values[t]), (1, values[t - 1])), 0, None))
        return total(var(label, t) for t in self.periods[1:])

    def measure(self, name):
        sellers, periods = ("Tub", "Lid"), self.periods
        if name == "Rise(Production)":
            return self._climb(name, [total(var("start", p, t) for p in sellers) for t in periods])
        if name == "Fall(Load(Crew))":
            # A setup for nothing would smooth the load, so here each one makes a little.
            for flag in (("on", p, t) for p in sellers for t in periods if self.get(p, "Setup time", t)):
                self.rows.append(({("start", *flag[1:]): 1, flag: -1e-3}, 0, None))
            return self._climb(name, [plus((-1, self.load["Crew", t])) for t in periods])
        revenue = {("sold", p, t): self.get(p, "Price", t) for p in sellers for t in periods}
        return {
            "Profit": plus((1, revenue), (-1, self.cost)),
            "Cost": self.cost,
            "Shortfall": total(self.unmet(p, periods) for p in sellers),
            "Backlog": total(self.unmet(p, periods) for p in sellers if self.has(p, "Late cost")),
            "Stock": total(self.stock[p, self.last] for p in PRODUCTS),
            "Stock(Dye)": self.stock["Dye", self.last],
            "Waste": self.summed("waste", PRODUCTS + MATERIALS),
            "Overtime": self.summed("overtime", ["Press", "Crew"]),
            "Bought(Resin)": self.summed("start", ["Resin"]),
            "Headcount(Crew)": self.headcount,
            "Kinds(Tub, Lid, Dye)": self.summed("on", ["Tub", "Lid", "Dye"]),
        }[name]

    def lowest(self, objective):
        rows = [*self.rows, ({1: 1.0}, 1, 1)]
        index = {name: n for n, name in enumerate({name: 0 for terms, *_ in rows for name in terms})}
        matrix = np.zeros((len(rows) + 1, len(index)))
        for n, terms in enumerate([*(row[0] for row in rows), objective]):
            matrix[n, [index[name] for name in terms]] = list(terms.values())
        sides = (
            [blank if row[side] is None else row[side] for row in rows] for side, blank in ((1, -np.inf), (2, np.inf))
        )
        found = milp(
            matrix[-1],
            constraints=LinearConstraint(matrix[:-1], *sides),
            integrality=[name in self.whole for name in index],
            options={"mip_rel_gap": 1e-8, "presolve": False},
        )
        return found.fun if found.status == 0 else None

    def levels(self):
        """Each level's achievement, or None if there is no plan."""
        achieved, values = [], [self.measure(measure) for measure, _, _ in self.shop.goals]
        for n, (value, (_, aim, target)) in enumerate(zip(values, self.shop.goals, strict=True)):
            sign = 1 if aim == "at most" else -1
            self.rows.append((plus((sign, value), (-1, var("miss", n))), None, sign * target))
            if (miss := self.lowest(var("miss", n))) is None:
                return None
            achieved.append(miss / target)
            self.rows.append((var("miss", n), 0, miss + 1e-5))
        return achieved
