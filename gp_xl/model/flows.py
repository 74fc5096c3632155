"""What a plan comes to in the plant: what is used, loaded, owed and spent, from its quantities alone."""

from __future__ import annotations

import itertools
import operator
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property

from gp_xl.model.plan import ByPeriod, Quantities
from gp_xl.model.plant import Place, Plant
from gp_xl.model.words import rounded


class Flows:
    def __init__(self, plant: Plant, quantities: Quantities) -> None:
        self.plant = plant
        self.quantities = quantities

    def started(self, product: str, period: int) -> float:
        return self.quantities.made[product][period] / self.plant.products[product].good(period)

    @cached_property
    def used(self) -> ByPeriod:
        """What is taken of each material and product."""
        used = {name: [0.0] * len(self.plant.periods) for name in (*self.plant.materials, *self.plant.products)}
        for recipe in self.plant.recipes.values():
            for line in recipe.needs:
                for period, runs in enumerate(self.quantities.runs[recipe.name]):
                    used[line.item][period] += line.amount * runs
        for product in self.plant.products.values():
            for item in product.components:
                for period in self.plant.horizon:
                    used[item][period] += product.columns[item].get(period) * self.started(product.name, period)
        for option in self.plant.options.values():
            for period, amount in enumerate(self.quantities.blended[option.name]):
                used[option.item][period] += amount
        return used

    @cached_property
    def bought(self) -> ByPeriod:
        return {name: self.quantities.bought.get(name) or self.used[name] for name in self.plant.materials}

    @cached_property
    def backlog(self) -> ByPeriod:
        """What is owed of each product at each period's end."""
        backlog = {}
        for name, product in self.plant.products.items():
            owed = backlog[name] = [0.0] * len(self.plant.periods)
            due = sold = 0.0
            for t in self.plant.horizon if product.may_be_late else ():
                due, sold = due + product.demand.get(t), sold + self.quantities.sold[name][t]
                owed[t] = rounded(due - sold, 100 * due)
        return backlog

    @cached_property
    def count(self) -> ByPeriod:
        return {
            name: self.quantities.count.get(name) or [facility.count.get(t, 1.0) for t in self.plant.horizon]
            for name, facility in self.plant.facilities.items()
        }

    def hired(self, facility: str, period: int) -> float:
        """Below zero for layoffs. A change that is typed in Periods is neither."""
        typed, count = self.plant.facilities[facility].count, self.count[facility]
        return (
            count[period] - typed.get(period, 1.0) - (count[period - 1] - typed.get(period - 1, 1.0) if period else 0)
        )

    def working(self, facility: str, period: int) -> float:
        stops = self.quantities.stops.get(facility)
        return self.count[facility][period] - (stops[period] if stops else 0.0)

    def capacity(self, facility: str, period: int) -> float | None:
        """As the plan has it, after hiring and services and before overtime."""
        return self.plant.facilities[facility].room(period, self.working(facility, period))

    @cached_property
    def overtime(self) -> ByPeriod:
        def beyond(name: str, t: int) -> float:
            load = self.quantities.load[name][t]
            return max(0.0, rounded(load - (self.capacity(name, t) or 0.0), 100 * load))

        return {
            name: [beyond(name, t) if facility.has_overtime(t) else 0.0 for t in self.plant.horizon]
            for name, facility in self.plant.facilities.items()
        }

    @cached_property
    def work(self) -> Mapping[Place, list[float]]:
        """The work sent to each stage, and to each facility by name."""
        count = len(self.plant.periods)  # A lambda that held self would be a cycle, and keep Excel's cells alive.
        work: dict[Place, list[float]] = defaultdict(lambda: [0.0] * count)
        for recipe in self.plant.recipes.values():
            for line in recipe.runs_on:
                for period, runs in enumerate(self.quantities.runs[recipe.name]):
                    work[line.place][period] += line.amount * runs
        for product in self.plant.products.values():
            for column, place in product.places.items():
                for period in self.plant.horizon:
                    work[place][period] += product.columns[column].get(period) * self.started(product.name, period)
            for t in self.plant.horizon if product.setup_time.given else ():
                for place, recipes in self.plant.setup_places(product, t).items():
                    amounts = [self.quantities.runs[name] for name in recipes] or [self.quantities.made[product.name]]
                    work[place][t] += product.setup_time.get(t) * any(each[t] > 0 for each in amounts)
        return work

    def share(self, facility: str, place: Place, period: int) -> float:
        """The part of a place's work that a facility does. Within a stage, each takes the same mix."""
        if not place.is_stage:
            return 1.0
        total = self.work[place][period]
        own = rounded(self.quantities.load[facility][period] - self.work[Place(facility)][period], total)
        return own / total if total > 0 else 0.0

    @cached_property
    def fed(self) -> Mapping[str, Mapping[str, float]]:
        """What is fed into each facility over the horizon."""
        fed: dict[str, dict[str, float]] = {name: {} for name in self.plant.facilities}
        shares: dict[tuple[str, Place], list[float]] = {}
        plant, amounts = self.plant, self.quantities

        def feed(places: Iterable[Place], lines: Sequence[tuple[Sequence[float], Sequence[tuple[str, float]]]]) -> None:
            """Each line is an amount by period, and what one unit of that takes."""
            routes: dict[str, list[list[float]]] = defaultdict(list)
            for place in dict.fromkeys(places):
                for facility in plant.members(place):
                    if (facility, place) not in shares:
                        shares[facility, place] = [self.share(facility, place, t) for t in plant.horizon]
                    routes[facility].append(shares[facility, place])
            for (facility, parts), (flow, needs) in itertools.product(routes.items(), lines):
                through = max(sum(map(operator.mul, flow, part)) for part in parts)
                for item, each in needs:
                    fed[facility][item] = fed[facility].get(item, 0.0) + each * through

        for name, recipe in plant.recipes.items():
            picked = [(amounts.blended[option.name], [(option.item, 1.0)]) for option in plant.blends.get(name, ())]
            feed(
                (line.place for line in recipe.runs_on), [(amounts.runs[name], [n[:2] for n in recipe.needs]), *picked]
            )
        for name, product in plant.products.items():
            taken = [
                ([product.columns[item].get(t) * self.started(name, t) for t in plant.horizon], [(item, 1.0)])
                for item in product.components
            ]
            feed((place for column, place in product.places.items() if any(product.columns[column].values)), taken)
        return {name: {item: rounded(total) for item, total in items.items()} for name, items in fed.items()}

    def utilisation(self, facility: str, periods: Sequence[int] | None = None) -> float | None:
        """Load over the capacity of the Count as typed; None where there is no capacity to measure it against."""
        rooms = {
            t: self.plant.facilities[facility].room(t) for t in (self.plant.horizon if periods is None else periods)
        }
        load = sum(self.quantities.load[facility][t] for t, room in rooms.items() if room is not None)
        return rounded(load / room) if (room := sum(filter(None, rooms.values()))) > 0 else None

    def shortfall(self, product: str, period: int) -> float:
        if self.plant.products[product].may_be_late:
            return self.backlog[product][period] if period == self.plant.horizon[-1] else 0.0
        demand = self.plant.products[product].demand.at(period)
        return 0.0 if demand is None else rounded(demand - self.quantities.sold[product][period], demand)

    def costs(self, t: int) -> dict[str, float]:
        """A period's cost, by kind."""
        return {kind: amounts[t] for kind, amounts in self._costs.items()}

    @cached_property
    def _costs(self) -> dict[str, list[float]]:
        plant, amounts, horizon = self.plant, self.quantities, self.plant.horizon

        def total(rows: Mapping[str, object], field: str, amount: Callable[[str], Sequence[float]]) -> list[float]:
            sums = [0.0] * len(horizon)
            for name, row in rows.items():
                if any(prices := getattr(row, field).values):
                    sums = [sum_ + (p or 0.0) * each for sum_, p, each in zip(sums, prices, amount(name), strict=True)]
            return sums

        def moves(name: str, sign: int) -> list[float]:
            return [max(sign * self.hired(name, t), 0) for t in horizon]

        products, facilities = plant.products, plant.facilities
        return {
            "Materials": total(plant.materials, "cost", self.bought.__getitem__),
            "Making": total(products, "cost", amounts.made.__getitem__),
            "Running recipes": total(plant.recipes, "cost", amounts.runs.__getitem__),
            "Facilities": total(facilities, "cost", amounts.load.__getitem__),
            "Fixed costs": total(facilities, "fixed_cost", lambda name: [load > 0 for load in amounts.load[name]]),
            "Wages": total(facilities, "wage", self.count.__getitem__),
            "Overtime": total(facilities, "overtime_cost", self.overtime.__getitem__),
            "Hiring": total(facilities, "hire_cost", lambda name: moves(name, 1)),
            "Layoffs": total(facilities, "layoff_cost", lambda name: moves(name, -1)),
            "Setups": total(products, "setup_cost", lambda name: [made > 0 for made in amounts.made[name]]),
            "Holding stock": total(plant.items, "holding_cost", amounts.stock.__getitem__),
            "Late deliveries": total(products, "late_cost", self.backlog.__getitem__),
        }
