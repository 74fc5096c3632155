"""Every figure of a plan, worked out from its quantities and the model alone.

The solver's own expressions are not used here, which is what lets these figures check its answer.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import product
from math import prod

from gp_xl.model.flows import Flows
from gp_xl.model.goals import Aim, Slot
from gp_xl.model.measures import Kind, Measure, Term
from gp_xl.model.plan import GoalResult, GoalTotal, LimitResult, Quantities, Solution
from gp_xl.model.scenario import Model
from gp_xl.model.series import BLANK
from gp_xl.model.words import rounded

#: A difference below this share of the amounts that make it up is rounding, not a miss.
DUST = 1e-9


class Figures(Flows):
    def __init__(self, model: Model, quantities: Quantities, targets: Mapping[Slot, float]) -> None:
        super().__init__(model.plant, quantities)
        self.model = model
        self._targets = targets
        self._goals: dict[Slot, GoalResult] = {}
        self._balances: dict[str, list[float]] = {}
        self._pieces: dict[str, float] = {}
        for name, piece in model.formula_sheet.pieces.items() if model.formula_sheet else ():
            values, sizes = zip(*(self.sized(part, None) for part in piece.parts), strict=True)
            passes = float(values[0] >= -1e-11 * sizes[0])
            self._pieces[name] = (
                max(values) if piece.kind == "max" else passes if piece.kind == "test" else prod(values)
            )

    @classmethod
    def of(cls, solution: Solution) -> Figures:
        if solution.quantities is None:
            raise ValueError("this solution has no plan")
        return cls(solution.model, solution.quantities, solution.targets)

    # Measures

    def value(self, measure: Measure, period: int | None = None, posting: bool = False) -> float:
        return rounded(*self.sized(measure, period, posting))

    def ratio(self, measure: Measure, period: int | None) -> tuple[float, float] | None:
        """The same as `sized` for a whole measure, which may be a ratio; None if its bottom is 0."""
        top, size = self.sized(measure, period)
        if measure.bottom is None:
            return top, size
        bottom, gross = self.sized(measure.bottom, period)
        return (top / bottom, size / bottom) if bottom > DUST * gross else None

    def sized(self, measure: Measure, period: int | None, posting: bool = False) -> tuple[float, float]:
        """A measure's value, or a ratio's top, and the size of the amounts that it adds up."""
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
                        if plant.products[name].may_be_late:
                            yield self.shortfall(name, t)
                        elif (demand := plant.products[name].demand.at(t)) is not None:
                            yield from (demand, -amounts.sold[name][t])
            case Kind.STOCK:
                yield from (amounts.stock[name][span[-1]] for name in products)
            case Kind.BOUGHT:
                yield from (self.bought[term.name][t] for t in span)
            case Kind.BACKLOG:
                yield from (self.backlog[name][span[-1]] for name in products)
            case Kind.WASTE:
                yield from (waste[t] for name, waste in amounts.waste.items() if term.name in ("", name) for t in span)
            case Kind.OVERTIME:
                for name, t in product(plant.members(term.place), span):
                    if self.overtime[name][t]:
                        yield from (amounts.load[name][t], self.overtime[name][t] - amounts.load[name][t])
            case Kind.HEADCOUNT:
                yield from (self.count[name][span[-1]] for name in plant.members(term.place))
            case Kind.RISE | Kind.FALL:
                assert term.inner is not None
                for t in (t for t in span if t):
                    now, before = (self.sized(term.inner, each)[0] for each in (t, t - 1))
                    high, low = (now, before) if term.kind is Kind.RISE else (before, now)
                    yield from (high, -low) if high > low else ()
            case Kind.KINDS:
                assert term.inner is not None
                yield from (float(sum(self._parts(each, t, False)) > 0) for each, _ in term.inner.terms for t in span)
            case Kind.CONTENT:
                for option in plant.blended(term.name):
                    figures = plant.items[option.item].columns.get(term.column, BLANK)
                    yield from (amounts.blended[option.name][t] * (figures.get(t) if term.column else 1) for t in span)
            case Kind.PIECE:
                yield self._pieces[term.name]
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
            target = rounded(self._targets[slot]) if goal.aim.own_target else goal.target.get(slot.at)
            found = self.ratio(goal.measure, slot.period)
            actual, size = found or (target, 0.0)
            size = max(size, abs(target))
            under, over = _positive(target - actual, size), _positive(actual - target, size)
            shuns_under, shuns_over = goal.unwanted(slot.at)
            miss = under * shuns_under + over * shuns_over
            excess = _positive(miss - goal.allowance(slot.at, target), size)
            penalty = goal.weights(slot.at)[over > 0] * excess / self.model.settings.divisor(target)
            actual = rounded(actual, size) if under or over else target
            self._goals[slot] = GoalResult(slot, target, actual, under, over, miss, excess, penalty, found is None)
        return self._goals[slot]

    def goal_total(self, name: str) -> GoalTotal:
        goal = self.model.goals[name]
        return GoalTotal(
            name, tuple(map(self.goal, self.model.slots(goal))), goal.measure.is_share, bool(goal.measure.bottom)
        )

    def achievement(self, priority: int) -> float:
        penalties = [self.goal(slot).penalty for slot in self.model.levels[priority]]
        return rounded(max(penalties) if self.model.settings.balanced else sum(penalties))

    def limit(self, slot: Slot) -> LimitResult:
        limit = self.model.limits[slot.name]
        value, found = limit.value.get(slot.at), self.ratio(limit.measure, slot.period)
        actual, size = found or (value, 0.0)
        size = max(size, abs(value))
        room = _positive(actual - value, size) - _positive(value - actual, size)
        slack = {Aim.AT_LEAST: room, Aim.AT_MOST: -room}.get(limit.rule, -abs(room))
        both = self.sized(limit.right, slot.period)[0] if limit.right else 0.0
        value = rounded(value + both, size) if both else value
        return LimitResult(slot, value, rounded(actual + both, size) if room else value, slack + 0.0, found is None)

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
