"""Every figure of a plan, worked out from its quantities and the model alone.

The solver's own expressions are not used here, which is what lets these figures check its answer.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property
from math import prod
from typing import NamedTuple

from gp_xl.model.basics.words import rounded
from gp_xl.model.problem.accounts import Account
from gp_xl.model.problem.formula_sheet import Piece
from gp_xl.model.problem.goals import Aim, Slot
from gp_xl.model.problem.measures import Kind, Measure, Term
from gp_xl.model.problem.scenario import Model
from gp_xl.model.results.activity import Activity
from gp_xl.model.results.costs import costs_by_heading
from gp_xl.model.results.feed import Feed
from gp_xl.model.results.line_terms import is_pooled, pooled_parts
from gp_xl.model.results.plan import GoalResult, GoalTotal, LimitResult, Solution
from gp_xl.model.results.plant_terms import PLANT_TERMS
from gp_xl.model.results.quantities import Quantities
from gp_xl.model.results.work import Tasks, work_list

#: A difference below this share of the amounts that make it up is rounding, not a miss.
ROUNDING = 1e-9


class Sized(NamedTuple):
    """A sum, and the sum of its parts' magnitudes, against which its rounding is judged."""

    value: float
    size: float


class Figures(Activity):
    """A plan's costs, measures, goals, limits and accounts. `targets` are those that goals set for themselves."""

    def __init__(self, model: Model, quantities: Quantities, targets: Mapping[Slot, float]) -> None:
        super().__init__(quantities)
        self.model = model
        self._targets = targets
        self._goals: dict[Slot, GoalResult] = {}
        self._balances: dict[str, list[float]] = {}
        self._pieces: dict[str, float] = {}
        if model.formula_sheet is not None:
            for name, piece in model.formula_sheet.pieces.items():
                self._pieces[name] = self._piece(piece)

    @classmethod
    def of(cls, solution: Solution) -> Figures:
        """The figures of a solution that has a plan. All who ask share them, so that each is worked out once."""
        if solution.quantities is None:
            raise ValueError("this solution has no plan")
        kept: Figures | None = solution.quantities.worked_out.get(cls)
        targets = solution.targets
        if kept is not None and kept.model is solution.model:
            own = kept._targets.items()
            if all(targets.get(slot) in (target, rounded(target)) for slot, target in own):
                return kept
        return cls(solution.model, solution.quantities, targets).shared()

    def shared(self) -> Figures:
        """Have `of` give these, for a solution with the same quantities, model and targets."""
        self.quantities.worked_out[type(self)] = self
        return self

    @cached_property
    def tasks(self) -> Mapping[str, list[Tasks]]:
        """By facility and period."""
        return work_list(self)

    @cached_property
    def fed(self) -> Mapping[str, Mapping[str, float]]:
        """What is fed into each facility over the horizon."""
        return Feed(self, self.tasks).totals()

    def costs(self, period: int) -> dict[str, float]:
        """A period's cost, by heading."""
        return {heading: amounts[period] for heading, amounts in self._costs.items()}

    @cached_property
    def _costs(self) -> dict[str, list[float]]:
        """Every period's."""
        return costs_by_heading(self)

    # Measures

    def value(self, measure: Measure, period: int | None = None, posting: bool = False) -> float:
        """A measure in a period, or over the horizon. With `posting`, as a transaction posts it."""
        return rounded(*self.sized(measure, period, posting))

    def ratio(self, measure: Measure, period: int | None) -> Sized | None:
        """The same as `sized` for a whole measure, which may be a ratio; None if its bottom is 0."""
        top = self.sized(measure, period)
        if measure.bottom is None:
            return top
        bottom = self.sized(measure.bottom, period)
        if bottom.value <= ROUNDING * bottom.size:
            return None
        return Sized(top.value / bottom.value, top.size / bottom.value)

    def sized(self, measure: Measure, period: int | None, posting: bool = False) -> Sized:
        """A measure's value, or a ratio's top, and the size of the amounts that it adds up."""
        parts = [by * part for term, by in measure.terms for part in self._parts(term, period, posting)]
        return Sized(sum(parts) + measure.constant, sum(map(abs, parts)) + abs(measure.constant))

    def _parts(self, term: Term, period: int | None, posting: bool) -> Iterator[float]:
        """The amounts that a term adds up."""
        span = self.plant.horizon if period is None else range(period, period + 1)
        match term.kind:
            case Kind.COST:
                for t in span:
                    yield from self.costs(t).values()
            case Kind.RISE | Kind.FALL:
                yield from self._changes(term, span)
            case Kind.KINDS:
                yield from self._kinds(term, span)
            case Kind.UNDER | Kind.OVER:
                results = map(self.goal, self.model.deviation_slots(term.name, period, posting))
                yield from (result.under if term.kind is Kind.UNDER else result.over for result in results)
            case Kind.BALANCE:
                yield self.balances(term.name)[span[-1]]
            case Kind.PIECE:
                yield self._pieces[term.name]
            case _ if is_pooled(self.quantities, term):
                yield from pooled_parts(self.quantities, term, span)
            case _:
                yield from PLANT_TERMS[term.kind](self, term, span)

    def _changes(self, term: Term, span: range) -> Iterator[float]:
        """For each rise, or each fall, from one period to the next: the higher value, and less the lower."""
        assert term.inner is not None
        for period in range(max(span.start, 1), span.stop):
            now = self.sized(term.inner, period).value
            before = self.sized(term.inner, period - 1).value
            high, low = (now, before) if term.kind is Kind.RISE else (before, now)
            if high > low:
                yield high
                yield -low

    def _kinds(self, term: Term, span: range) -> Iterator[float]:
        """1 for each of the amounts that is above zero, in each period."""
        assert term.inner is not None
        for counted, _ in term.inner.terms:
            for period in span:
                yield float(sum(self._parts(counted, period, posting=False)) > 0)

    def _piece(self, piece: Piece) -> float:
        """The value of a bend in a Solver sheet's formulas."""
        parts = [self.sized(part, None) for part in piece.parts]
        if piece.kind == "test":
            return float(parts[0].value >= -1e-11 * parts[0].size)
        values = [part.value for part in parts]
        return max(values) if piece.kind == "max" else prod(values)

    # Goals and limits

    def goal(self, slot: Slot) -> GoalResult:
        """How one goal fares in one period, or over the horizon."""
        if slot not in self._goals:
            self._goals[slot] = self._goal_result(slot)
        return self._goals[slot]

    def _goal_result(self, slot: Slot) -> GoalResult:
        """A ratio that has no value is taken to be on target."""
        goal = self.model.goals[slot.name]
        target = rounded(self._targets[slot]) if goal.aim.own_target else goal.target.get(slot.at)
        found = self.ratio(goal.measure, slot.period)
        actual, size = found or Sized(target, 0.0)
        size = max(size, abs(target))
        under = _positive(target - actual, size)
        over = _positive(actual - target, size)
        miss = goal.miss(slot.at, under, over)
        excess = _positive(miss - goal.allowance(slot.at, target), size)
        weights = goal.weights(slot.at)
        weight = weights.over if over > 0 else weights.under
        penalty = weight * excess / self.model.divisor(slot, target)
        actual = rounded(actual, size) if under or over else target
        return GoalResult(slot, target, actual, under, over, miss, excess, penalty, blank=found is None)

    def goal_total(self, name: str) -> GoalTotal:
        """A goal's results in all its periods."""
        goal = self.model.goals[name]
        parts = tuple(map(self.goal, self.model.slots(goal)))
        return GoalTotal(name, parts, goal.measure.is_share, is_ratio=goal.measure.bottom is not None)

    def achievement(self, priority: int) -> float:
        """What a level minimises: the sum of its goals' penalties, the largest, or a share of each."""
        penalties = [self.goal(slot).penalty for slot in self.model.levels[priority]]
        return rounded(self.model.settings.achievement(penalties))

    def limit(self, slot: Slot) -> LimitResult:
        """How near one limit is in one period, or over the horizon."""
        limit = self.model.limits[slot.name]
        value = limit.value.get(slot.at)
        found = self.ratio(limit.measure, slot.period)
        actual, size = found or Sized(value, 0.0)
        size = max(size, abs(value))
        above = _positive(actual - value, size) - _positive(value - actual, size)
        slack = {Aim.AT_LEAST: above, Aim.AT_MOST: -above, Aim.EXACTLY: -abs(above)}[limit.rule]
        on_both_sides = self.sized(limit.right, slot.period).value if limit.right else 0.0
        if on_both_sides:
            value = rounded(value + on_both_sides, size)
        actual = rounded(actual + on_both_sides, size) if above else value
        return LimitResult(slot, value, actual, slack + 0.0, blank=found is None)

    # Accounts

    def balances(self, name: str) -> list[float]:
        """An account's closing balance in each period."""
        if name not in self._balances:
            account = self.model.accounts[name]
            balance = account.opening
            closings = []
            for period in self.plant.horizon:
                balance, size = self._closing(account, balance, period)
                closings.append(rounded(balance, size))
            self._balances[name] = closings
        return self._balances[name]

    def _closing(self, account: Account, opening: float, period: int) -> Sized:
        """closing = opening + postings. Interest on the account's own closing balance is solved for."""
        itself = Term(Kind.BALANCE, account.name)
        balance = opening
        size = abs(opening)
        own_share = 0.0
        for transaction in self.model.transactions:
            effect = transaction.effect(account)
            if not effect:
                continue
            terms = dict(transaction.amount.terms)
            own_share += effect * terms.pop(itself, 0.0)
            posted = self.sized(Measure(tuple(terms.items()), transaction.amount.constant), period, posting=True)
            balance += effect * posted.value
            size += posted.size
        return Sized(balance / (1 - own_share), size)

    @cached_property
    def postings(self) -> list[list[float]]:
        """Each transaction's amount in each period."""
        return [
            [self.value(transaction.amount, period, posting=True) for period in self.plant.horizon]
            for transaction in self.model.transactions
        ]


def _positive(difference: float, size: float) -> float:
    """A difference, or 0 if it is negative or mere rounding."""
    return rounded(difference, size) if difference > ROUNDING * size else 0.0
