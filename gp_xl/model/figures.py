"""Every figure of a plan, worked out from its quantities and the model alone.

The solver's own expressions are not used here, which is what lets these figures check its answer.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from gp_xl.model.goals import Aim, Slot
from gp_xl.model.measures import Kind, Measure, Term
from gp_xl.model.plan import ByPeriod, GoalResult, GoalTotal, LimitResult, Quantities, Solution
from gp_xl.model.plant import Place
from gp_xl.model.scenario import Model
from gp_xl.model.words import rounded

#: A difference below this share of the amounts that make it up is rounding, not a miss.
DUST = 1e-9


class Figures:
    def __init__(self, model: Model, quantities: Quantities, targets: Mapping[Slot, float]) -> None:
        self.model = model
        self.plant = model.plant
        self.quantities = quantities
        self._targets = targets
        self._goals: dict[Slot, GoalResult] = {}
        self._balances: dict[str, list[float]] = {}

    @classmethod
    def of(cls, solution: Solution) -> Figures:
        if solution.quantities is None:
            raise ValueError("this solution has no plan")
        return cls(solution.model, solution.quantities, solution.targets)

    # The plant

    @cached_property
    def used(self) -> ByPeriod:
        """What the recipes take of each material and product."""
        used = {name: [0.0] * len(self.plant.periods) for name in (*self.plant.materials, *self.plant.products)}
        for recipe in self.plant.recipes.values():
            for line in recipe.needs:
                for period, runs in enumerate(self.quantities.runs[recipe.name]):
                    used[line.item][period] += line.amount * runs
        return used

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
                for period, made in enumerate(self.quantities.made[product.name]):
                    work[place][period] += product.columns[column].get(period) * made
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
        for recipe in self.plant.recipes.values():
            parts: dict[str, float] = defaultdict(float)
            runs = self.quantities.runs[recipe.name]
            for place in dict.fromkeys(line.place for line in recipe.runs_on):
                for facility in self.plant.members(place):
                    if (facility, place) not in shares:
                        shares[facility, place] = [self.share(facility, place, t) for t in self.plant.horizon]
                    through = sum(run * share for run, share in zip(runs, shares[facility, place], strict=True))
                    parts[facility] = max(parts[facility], through)
            for facility, through in parts.items():
                for line in recipe.needs:
                    fed[facility][line.item] = fed[facility].get(line.item, 0.0) + line.amount * through
        return {name: {item: rounded(total) for item, total in items.items()} for name, items in fed.items()}

    def utilisation(self, facility: str, periods: Sequence[int] | None = None) -> float | None:
        """Load over capacity; None where there is no capacity to measure it against."""
        capacity = self.plant.facilities[facility].capacity
        counted = [t for t in (self.plant.horizon if periods is None else periods) if capacity.at(t) is not None]
        room = sum(capacity.get(t) for t in counted)
        return rounded(sum(self.quantities.load[facility][t] for t in counted) / room) if room > 0 else None

    def shortfall(self, product: str, period: int) -> float:
        demand = self.plant.products[product].demand.at(period)
        return 0.0 if demand is None else rounded(demand - self.quantities.sold[product][period], demand)

    def costs(self, period: int) -> dict[str, float]:
        """A period's cost, by kind."""
        made, stock, load = self.quantities.made, self.quantities.stock, self.quantities.load
        products, facilities = self.plant.products.values(), self.plant.facilities.values()
        return {
            "Materials": sum(m.cost.get(period) * self.used[m.name][period] for m in self.plant.materials.values()),
            "Making": sum(p.cost.get(period) * made[p.name][period] for p in products),
            "Facilities": sum(f.cost.get(period) * load[f.name][period] for f in facilities),
            "Fixed costs": sum(f.fixed_cost.get(period) for f in facilities if load[f.name][period] > 0),
            "Setups": sum(p.setup_cost.get(period) for p in products if made[p.name][period] > 0),
            "Holding stock": sum(p.holding_cost.get(period) * stock[p.name][period] for p in products),
        }

    # Measures

    def value(self, measure: Measure, period: int | None = None, posting: bool = False) -> float:
        return rounded(*self.sized(measure, period, posting))

    def sized(self, measure: Measure, period: int | None, posting: bool = False) -> tuple[float, float]:
        """A measure's value, and the size of the amounts that it adds up."""
        parts = [by * part for term, by in measure.terms for part in self._parts(term, period, posting)]
        return sum(parts) + measure.constant, sum(map(abs, parts)) + abs(measure.constant)

    def _parts(self, term: Term, period: int | None, posting: bool) -> Iterator[float]:
        plant, amounts = self.plant, self.quantities
        span = plant.horizon if period is None else range(period, period + 1)
        products = [term.name] if term.name else plant.products
        match term.kind:
            case Kind.MADE:
                yield from (amounts.made[term.name][t] for t in span)
            case Kind.SOLD:
                yield from (amounts.sold[name][t] for name in products for t in span)
            case Kind.USED:
                yield from (self.used[term.name][t] for t in span)
            case Kind.PRODUCTION:
                yield from (amounts.made[name][t] for name in products if name in plant.sellable for t in span)
            case Kind.REVENUE:
                yield from (p.price.get(t) * amounts.sold[p.name][t] for p in plant.products.values() for t in span)
            case Kind.COST:
                yield from (cost for t in span for cost in self.costs(t).values())
            case Kind.SHORTFALL:
                for name in products:
                    for t in span:
                        if (demand := plant.products[name].demand.at(t)) is not None:
                            yield from (demand, -amounts.sold[name][t])
            case Kind.STOCK:
                yield from (amounts.stock[name][span[-1]] for name in products)
            case Kind.LOAD:
                yield from (amounts.load[name][t] for name in plant.members(term.place) for t in span)
            case Kind.UTILISATION:
                each = [u for name in plant.members(term.place) if (u := self.utilisation(name, span)) is not None]
                yield from (share / len(each) for share in each)
            case Kind.COLUMN:
                for rows, totals in (
                    (plant.products, amounts.made),
                    (plant.materials, self.used),
                    (plant.facilities, amounts.load),
                ):
                    for row in rows.values():
                        if term.name in row.columns:
                            yield from (row.columns[term.name].get(t) * totals[row.name][t] for t in span)
            case Kind.UNDER | Kind.OVER:
                for slot in self.model.deviation_slots(term.name, period, posting):
                    yield self.goal(slot).under if term.kind is Kind.UNDER else self.goal(slot).over
            case Kind.BALANCE:
                yield self.balances(term.name)[span[-1]]

    # Goals and limits

    def goal(self, slot: Slot) -> GoalResult:
        if slot not in self._goals:
            goal = self.model.goals[slot.name]
            actual, size = self.sized(goal.measure, slot.period)
            target = rounded(self._targets[slot]) if goal.aim.own_target else goal.target.get(slot.at)
            size = max(size, abs(target))
            under, over = _positive(target - actual, size), _positive(actual - target, size)
            shuns_under, shuns_over = goal.unwanted(slot.at)
            miss = under * shuns_under + over * shuns_over
            excess = _positive(miss - goal.allowance(slot.at, target), size)
            penalty = goal.weights(slot.at)[over > 0] * excess / self.model.settings.divisor(target)
            actual = rounded(actual, size) if under or over else target
            self._goals[slot] = GoalResult(slot, target, actual, under, over, miss, excess, penalty)
        return self._goals[slot]

    def goal_total(self, name: str) -> GoalTotal:
        goal = self.model.goals[name]
        return GoalTotal(name, tuple(map(self.goal, self.model.slots(goal))), goal.measure.is_share)

    def achievement(self, priority: int) -> float:
        penalties = [self.goal(slot).penalty for slot in self.model.levels[priority]]
        return rounded(max(penalties) if self.model.settings.balanced else sum(penalties))

    def limit(self, slot: Slot) -> LimitResult:
        limit = self.model.limits[slot.name]
        actual, size = self.sized(limit.measure, slot.period)
        value = limit.value.get(slot.at)
        size = max(size, abs(value))
        room = _positive(actual - value, size) - _positive(value - actual, size)
        slack = {Aim.AT_LEAST: room, Aim.AT_MOST: -room}.get(limit.rule, -abs(room))
        return LimitResult(slot, value, rounded(actual, size) if room else value, slack + 0.0)

    # Accounts

    def balances(self, name: str) -> list[float]:
        """An account's closing balance in each period."""
        if name not in self._balances:
            account = self.model.accounts[name]
            itself = Term(Kind.BALANCE, name)
            balance, closings = account.opening, []
            for period in self.plant.horizon:
                size, feedback = abs(balance), 0.0
                for transaction in self.model.transactions:
                    if effect := transaction.effect(account):
                        # Interest on the account's own closing balance is solved for, not looked up.
                        terms = dict(transaction.amount.terms)
                        feedback += effect * terms.pop(itself, 0.0)
                        rest = Measure(tuple(terms.items()), transaction.amount.constant)
                        posted, gross = self.sized(rest, period, posting=True)
                        balance, size = balance + effect * posted, size + gross
                balance /= 1 - feedback
                closings.append(rounded(balance, size))
            self._balances[name] = closings
        return self._balances[name]

    @cached_property
    def postings(self) -> list[list[float]]:
        """Each transaction's amount in each period."""
        return [[self.value(entry.amount, t, True) for t in self.plant.horizon] for entry in self.model.transactions]


def _positive(difference: float, size: float) -> float:
    return rounded(difference, size) if difference > DUST * size else 0.0
