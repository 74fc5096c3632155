"""Measures as expressions over the programme's columns."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

from gp_xl.model.basics.words import common_step
from gp_xl.model.flows.keys import FlowKind, Key, State
from gp_xl.model.problem.goals import Slot
from gp_xl.model.problem.measures import Kind, Measure, Term
from gp_xl.model.problem.scenario import Model
from gp_xl.solver.goals.pieces import PieceRows
from gp_xl.solver.lp.linear import Linear, Vector
from gp_xl.solver.lp.programme import INF, Name, Pair
from gp_xl.solver.plant.costs import period_costs
from gp_xl.solver.plant.rows import PlantRows
from gp_xl.solver.plant.setups import counted_flag
from gp_xl.solver.plant.terms import PLANT_TERMS, Sum

#: The long sums that need no columns of their own, and read no Demand or Capacity.
_RATES_ONLY = (Kind.COST, Kind.REVENUE, Kind.COLUMN, Kind.STOCK, Kind.PRODUCTION, Kind.SOLD)
#: What Kinds can count, and the kind of key that its binaries have.
_COUNTED: dict[Kind, FlowKind | State] = {
    Kind.MADE: FlowKind.MAKE,
    Kind.USED: State.USE,
    Kind.SHIPPED: FlowKind.DISPATCH,
}


class Deviations(NamedTuple):
    """The columns for how far a goal is under and over."""

    under: int
    over: int


class Lattice(NamedTuple):
    """The values of a goal that moves in whole steps: one that it can take, and the step."""

    origin: float
    step: float


def name_for(family: str, slot: Slot) -> Name:
    """The name of a column or a row that belongs to a goal or a limit."""
    return Name(family, slot.name, slot.period)


class MeasureRows:
    """Columns for goals' values, true deviations and balances are made when something first asks for them."""

    def __init__(self, model: Model, rows: PlantRows, targets: Mapping[Slot, float]) -> None:
        self.model = model
        self.rows = rows
        self.programme = rows.programme
        self._targets = targets
        self.pieces = PieceRows(rows, model)
        self.actuals: dict[Slot, int] = {}
        self.bottoms: dict[Slot, int] = {}
        self.lattices: dict[Slot, Lattice] = {}
        self._deviations: dict[Slot, Deviations] = {}
        self._changes: dict[tuple[Measure, int], Pair] = {}
        self._balances: dict[str, list[int]] = {}

    # Goals

    def target(self, slot: Slot) -> float | None:
        """None while a goal's own optimum has yet to be found."""
        goal = self.model.goals[slot.name]
        return self._targets.get(slot) if goal.aim.own_target else goal.target.get(slot.at)

    def actual(self, slot: Slot) -> int:
        """The column that holds a goal's value, or the top of its ratio."""
        if slot in self.actuals:
            return self.actuals[slot]
        measure = self.model.goals[slot.name].measure
        total = self.total(measure, slot.period)
        self.actuals[slot] = self.programme.definition(name_for("actual", slot), total)
        if len(total.terms) == 1:
            ((column, by),) = total.terms.items()
            if self.programme.whole[column]:
                self.lattices[slot] = Lattice(total.constant, abs(by))
        if measure.bottom is not None:
            bottom = self.linear(measure.bottom, slot.period)
            self.bottoms[slot] = self.programme.definition(name_for("bottom", slot), bottom)
        return self.actuals[slot]

    def values(self, point: Vector) -> dict[Slot, float]:
        """Each goal's value at a point, but for ratios that have none."""
        values = {}
        for slot, column in self.actuals.items():
            bottom = float(point[self.bottoms[slot]]) if slot in self.bottoms else 1.0
            if bottom > 0:
                values[slot] = float(point[column]) / bottom
        return values

    def true_deviation(self, slot: Slot) -> Deviations:
        """actual[g] + true_under[g] - true_over[g] = target[g]

        These are what `Under` and `Over` read, whatever the goal's tolerance.
        """
        if slot in self._deviations:
            return self._deviations[slot]
        programme = self.programme
        goal = self.model.goals[slot.name]
        under = programme.column(name_for("true_under", slot))
        over = programme.column(name_for("true_over", slot))
        self._deviations[slot] = Deviations(under, over)
        actual = self.actual(slot)
        target = self.target(slot)
        lower, upper = (-INF, INF) if target is None else (target, target)
        programme.row(name_for("true_deviation", slot), {actual: 1.0, under: 1.0, over: -1.0}, lower, upper)
        if goal.aim.own_target:
            programme.upper[over if goal.aim.shuns_under else under] = 0.0  # Nothing beats its own optimum.
        elif slot.name in self.rows.tempting:
            programme.pairs.append(Pair(actual, up=over, down=under, mark=goal.target.get(slot.at)))
        return self._deviations[slot]

    # Measures

    def total(self, measure: Measure, period: int | None) -> Linear:
        """The same as `linear`, but shared by all who ask for it, so not to be changed."""
        if not measure.terms or not all(term.kind in _RATES_ONLY for term, _ in measure.terms):
            return self.linear(measure, period)
        key = (measure.terms, measure.constant, period)
        if key not in self.rows.totals:
            self.rows.totals[key] = self.linear(measure, period)
        return self.rows.totals[key]

    def linear(self, measure: Measure, period: int | None, posting: bool = False) -> Linear:
        """A measure, or a ratio's top, in a period or over the horizon. With `posting`, as a transaction posts it."""
        total = Linear(constant=measure.constant)
        span = self.rows.horizon if period is None else range(period, period + 1)
        for term, by in measure.terms:
            if term.kind in (Kind.UNDER, Kind.OVER):
                for slot in self.model.deviation_slots(term.name, period, posting):
                    under, over = self.true_deviation(slot)
                    total.put(under if term.kind is Kind.UNDER else over, by)
            else:
                self._add(total, term, by, span)
        if self.model.formula_sheet is not None:
            return self.whole_steps(total, measure)
        return total

    def _add(self, total: Linear, term: Term, by: float, span: range) -> None:
        """Add so many times one term to a total."""
        match term.kind:
            case Kind.COST:
                for period in span:
                    total.include(self._costs[period], by)
            case Kind.RISE | Kind.FALL:
                total.add(self._changes_over(term, span), by)
            case Kind.KINDS:
                total.add(self._kinds_over(term, span), by)
            case Kind.BALANCE:
                total.put(self.account_balance(term.name)[span[-1]], by)
            case Kind.PIECE:
                total.put(self.pieces.columns[term.name], by)
            case _:
                PLANT_TERMS[term.kind](Sum(self.rows, total, by, span), term)

    @cached_property
    def _costs(self) -> list[Linear]:
        """Each period's Cost."""
        return period_costs(self.rows)

    def _changes_over(self, term: Term, span: range) -> dict[int, float]:
        """The columns of a measure's rises, or of its falls. The first period has neither."""
        pairs = [self._change(term, period) for period in span if period > 0]
        return {(pair.up if term.kind is Kind.RISE else pair.down): 1.0 for pair in pairs}

    def _change(self, term: Term, period: int) -> Pair:
        """measure[t] - measure[t-1] = rise[t] - fall[t], for the measure inside a Rise or a Fall"""
        measure = term.inner
        assert measure is not None
        if (measure, period) not in self._changes:
            programme = self.programme
            difference = self.linear(measure, period)
            difference.include(self.linear(measure, period - 1), -1.0)
            change = programme.definition(Name("change", term.name, period), difference)
            rise = programme.column(Name("rise", term.name, period))
            fall = programme.column(Name("fall", term.name, period))
            self._changes[measure, period] = programme.split(change, rise, fall)
            if measure in self.rows.tempting:
                programme.pairs.append(self._changes[measure, period])
        return self._changes[measure, period]

    def _kinds_over(self, term: Term, span: range) -> dict[int, float]:
        """A binary for each of the amounts whose kinds are counted, in each period."""
        assert term.inner is not None
        flags = {}
        for period in span:
            for counted, _ in term.inner.terms:
                amount = Linear()
                self._add(amount, counted, 1.0, range(period, period + 1))
                key = Key(_COUNTED[counted.kind], counted.name or counted.site)
                flags[counted_flag(self.rows, key, period, amount)] = 1.0
        return flags

    def account_balance(self, name: str) -> list[int]:
        """balance[b,t] = balance[b,t-1] + sum over transactions of effect * amount[t]"""
        if name in self._balances:
            return self._balances[name]
        account = self.model.accounts[name]
        closing = [self.programme.column(Name("balance", name, period), -INF) for period in self.rows.horizon]
        self._balances[name] = closing  # A transaction may read it.
        for period in self.rows.horizon:
            total = Linear({closing[period - 1]: 1.0}) if period > 0 else Linear(constant=account.opening)
            for transaction in self.model.transactions:
                effect = transaction.effect(account)
                if effect:
                    total.include(self.linear(transaction.amount, period, posting=True), effect)
            total.put(closing[period], -1.0)
            self.programme.equation(Name("account_balance", name, period), total.terms, -total.constant)
        return closing

    def whole_steps(self, total: Linear, measure: Measure) -> Linear:
        """sum of a[j] * x[j] = step * k, with k whole

        4a + 6b in whole numbers of either sign is 2k. Branching on a and b would never prove that it is not 3. Any
        other total is returned as it is.
        """
        programme = self.programme
        all_whole = all(programme.whole[column] for column in total.terms)
        some_free = any(programme.lower[column] == -INF for column in total.terms)
        if len(total.terms) < 2 or not (all_whole and some_free):
            return total
        step = common_step(total.terms.values())
        if not step:
            return total
        count = programme.column(Name("steps", measure.text), -INF, whole=True)
        terms = {column: float(round(by / step)) for column, by in total.terms.items()}
        programme.equation(Name("whole_steps", measure.text), {**terms, count: -1.0})
        return Linear({count: step}, total.constant)
