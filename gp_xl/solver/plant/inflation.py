"""Where a solver could profit by a fiction, such as both deviations of a goal above zero, or a setup for nothing.

Ruling a fiction out takes a binary or an extra row, so it is done only where it could pay.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from enum import Enum, auto
from typing import NamedTuple

from gp_xl.model.basics.exhaustive import exhaustive
from gp_xl.model.flows.network import Network
from gp_xl.model.problem.measures import Kind, Measure, Term
from gp_xl.model.problem.plant import Facility, Item
from gp_xl.model.problem.scenario import Model


class Fiction(Enum):
    """Something that a programme's columns could claim, and that would not be true of the plan."""

    #: A setup that is paid for, or a hire that is laid off at once.
    COST = auto()
    #: A setup that takes time, and makes nothing.
    SETUP_TIME = auto()
    #: Overtime within capacity.
    OVERTIME = auto()
    #: Throwing away what has not expired.
    WASTE = auto()
    #: Counting a kind of which there is none.
    KINDS = auto()
    #: Stock that is both above and below its Min stock; an amount that is both more and less than was agreed.
    LOW_STOCK = auto()
    CHANGE = auto()
    #: Making, and buying, more than is of any use. These are allowed, but where nothing wants them they bound a lot.
    SURPLUS = auto()
    HOARD = auto()


#: A fiction; a goal whose deviations are inflated; or a measure whose rise and fall are.
Inflated = Fiction | str | Measure


class Effect(NamedTuple):
    """Inflating something moves a measure: up if it `raises` it, and otherwise down."""

    inflated: Inflated
    raises: bool


class _Wish(NamedTuple):
    """The ways in which a goal or a limit would like a measure to move."""

    measure: Measure
    likes_more: bool
    likes_less: bool


_LOADING = (Fiction.SETUP_TIME, Fiction.SURPLUS)
_KEEPING = (Fiction.SURPLUS, Fiction.HOARD)
#: The kinds whose effects depend on what they name. `_Effects` follows each.
_FOLLOWED = (Kind.UNDER, Kind.OVER, Kind.RISE, Kind.FALL, Kind.BALANCE, Kind.COLUMN)
#: A fiction that is missing here gives a wrong plan, which is called optimal. tests/solver/test_inflation.py has a
#: plant for each entry.
RAISED_BY = exhaustive(
    [kind for kind in Kind if kind not in _FOLLOWED],
    {
        Kind.COST: (Fiction.COST, Fiction.OVERTIME, Fiction.LOW_STOCK, Fiction.HOARD, *_LOADING),
        Kind.LOAD: _LOADING,
        Kind.UTILISATION: _LOADING,
        Kind.OVERTIME: (Fiction.OVERTIME, *_LOADING),
        Kind.WASTE: (Fiction.WASTE, *_KEEPING),
        Kind.STOCK: _KEEPING,
        Kind.BOUGHT: _KEEPING,
        Kind.SHIPPED: _KEEPING,
        Kind.FREIGHT: (Fiction.COST, *_KEEPING),
        Kind.KINDS: (Fiction.KINDS, Fiction.SURPLUS),
        Kind.MADE: (Fiction.SURPLUS,),
        Kind.PRODUCTION: (Fiction.SURPLUS,),
        Kind.USED: (Fiction.SURPLUS,),
        Kind.CONTENT: (Fiction.SURPLUS,),
        Kind.SOLD: (),
        Kind.REVENUE: (),
        Kind.SHORTFALL: (),
        Kind.BACKLOG: (),
        Kind.LATENESS: (),
        Kind.LOW_STOCK: (Fiction.LOW_STOCK,),
        Kind.CHANGE: (Fiction.CHANGE, *_KEEPING),
        Kind.HEADCOUNT: (),
        Kind.PIECE: (),
    },
)


def tempting(model: Model, network: Network) -> set[Inflated]:
    """All that some goal or limit would like to see inflated."""
    effects = _Effects(model, network)
    found = set()
    for wish in _wishes(model):
        for effect in effects.of(wish.measure):
            is_liked = wish.likes_more if effect.raises else wish.likes_less
            if is_liked:
                found.add(effect.inflated)
    return found


def _wishes(model: Model) -> Iterator[_Wish]:
    """Of the tie-break by profit, the limits and the goals. A goal that another quotes may be pushed either way."""
    yield _Wish(model.profit, likes_more=True, likes_less=False)
    for limit in model.limits.values():
        if not limit.measure.is_average:  # An average holds period by period, however much is made.
            yield _Wish(limit.measure, limit.rule.shuns_under, limit.rule.shuns_over)
    for goal in model.goals.values():
        if goal.name in model.quoted_goals:
            yield _Wish(goal.measure, likes_more=True, likes_less=True)
            continue
        for unwanted in {goal.unwanted(slot.at) for slot in model.slots(goal)}:
            yield _Wish(goal.measure, likes_more=unwanted.under, likes_less=unwanted.over)


def _both_ways(effects: set[Effect]) -> set[Effect]:
    """For a measure that something depends on in no one direction."""
    return {Effect(effect.inflated, raises) for effect in effects for raises in (True, False)}


def _times(effects: set[Effect], factor: float) -> set[Effect]:
    """The effects on a multiple of the measure."""
    if factor > 0:
        return effects
    return {Effect(effect.inflated, not effect.raises) for effect in effects}


class _Effects:
    """Follows a measure down to the fictions that move it."""

    def __init__(self, model: Model, network: Network) -> None:
        self._model = model
        self._accounts: dict[str, set[Effect]] = {}
        costs = [flow.cost for flow in network.flows.values()]
        costs += [point.holding_cost for point in network.points.values()]
        costs += [facility.cost for facility in model.plant.facilities.values()]
        self._may_hoard_products = any(product.is_supplied for product in model.plant.products.values())
        self._has_negative_cost = any(value < 0 for series in costs for value in series.values if value)

    def of(self, measure: Measure) -> set[Effect]:
        """Each thing whose inflating moves the measure, and which way."""
        effects = _both_ways(self.of(measure.bottom)) if measure.bottom else set()
        # Both of a pair are inflated by the same amount, so what counts is the sum of their factors.
        pairs: dict[Inflated, float] = defaultdict(float)
        for term, by in measure.terms:
            if term.kind in (Kind.UNDER, Kind.OVER):
                pairs[term.name] += by
            elif term.kind in (Kind.RISE, Kind.FALL):
                assert term.inner is not None
                pairs[term.inner] += by
                effects |= _both_ways(self.of(term.inner))
            else:
                effects |= _times(self._of_term(term), by)
        return effects | {Effect(pair, by > 0) for pair, by in pairs.items() if by}

    def _of_term(self, term: Term) -> set[Effect]:
        """The effects on one term that is no part of a pair."""
        if term.kind is Kind.BALANCE:
            return self._of_account(term.name)
        if term.kind is Kind.COLUMN:
            return self._of_own_column(term.name)
        if term.kind is Kind.STOCK and term.column:
            return self._by_sign(self._model.plant.items.values(), term.column, _KEEPING)
        effects = {Effect(fiction, raises=True) for fiction in RAISED_BY[term.kind]}
        if term.kind is Kind.COST and self._has_negative_cost:
            effects |= {Effect(fiction, raises=False) for fiction in (Fiction.HOARD, *_LOADING)}
        if term.kind is Kind.STOCK and term.name not in self._model.plant.materials and not self._may_hoard_products:
            effects.discard(Effect(Fiction.HOARD, raises=True))
        return effects

    def _of_account(self, name: str) -> set[Effect]:
        """The effects on all that is posted to an account."""
        if name not in self._accounts:
            self._accounts[name] = set()  # Interest on its own balance adds no effect.
            effects = set()
            for transaction in self._model.transactions:
                sign = transaction.effect(self._model.accounts[name])
                if sign:
                    effects |= _times(self.of(transaction.amount), sign)
            self._accounts[name] = effects
        return self._accounts[name]

    def _of_own_column(self, header: str) -> set[Effect]:
        """More of whatever has a figure in the column moves it the way of that figure's sign."""
        plant = self._model.plant
        of_loads = self._by_sign(plant.facilities.values(), header, _LOADING)
        return of_loads | self._by_sign(plant.items.values(), header, (Fiction.SURPLUS,))

    def _by_sign(self, rows: Iterable[Facility | Item], header: str, fictions: Iterable[Fiction]) -> set[Effect]:
        """These fictions, each way that the signs of a column's figures allow."""
        signs = {value > 0 for row in rows if header in row.columns for value in row.columns[header].values if value}
        return {Effect(fiction, raises) for fiction in fictions for raises in signs}
