"""Where a solver could profit by a fiction, such as both deviations of a goal above zero, or a setup for nothing.

Ruling a fiction out takes a binary or an extra row, so it is done only where it could pay.
"""

from __future__ import annotations

from collections import defaultdict
from enum import Enum, auto

from gp_xl.model.inputs import tables
from gp_xl.model.measures import Kind, Measure, Term
from gp_xl.model.scenario import Model


class Fiction(Enum):
    #: A setup that is paid for, or a hire that is laid off at once.
    COST = auto()
    SETUP_TIME = auto()
    OVERTIME = auto()
    WASTE = auto()
    KINDS = auto()
    #: Making, and buying, more than is of any use. These are allowed, but where nothing wants them they bound a lot.
    SURPLUS = auto()
    HOARD = auto()


#: A fiction; a goal whose deviations are inflated; or a measure whose rise and fall are.
Inflated = Fiction | str | Measure
Effects = set[tuple[Inflated, bool]]

_LOADING = (Fiction.SETUP_TIME, Fiction.SURPLUS)
_KEEPING = (Fiction.SURPLUS, Fiction.HOARD)
_RAISED_BY: dict[Kind, tuple[Fiction, ...]] = {
    Kind.COST: (Fiction.COST, Fiction.OVERTIME, Fiction.HOARD, *_LOADING),
    Kind.LOAD: _LOADING,
    Kind.UTILISATION: _LOADING,
    Kind.OVERTIME: (Fiction.OVERTIME, *_LOADING),
    Kind.WASTE: (Fiction.WASTE, *_KEEPING),
    Kind.STOCK: _KEEPING,
    Kind.BOUGHT: _KEEPING,
    Kind.KINDS: (Fiction.KINDS, Fiction.SURPLUS),
    **dict.fromkeys((Kind.MADE, Kind.PRODUCTION, Kind.USED, Kind.CONTENT), (Fiction.SURPLUS,)),
}


def tempting(model: Model) -> set[Inflated]:
    """All that some goal or limit would like to see inflated."""
    wishes: list[tuple[Measure, bool, bool]] = [(model.profit, True, False)]
    wishes += [
        (limit.measure, limit.rule.shuns_under, limit.rule.shuns_over)
        for limit in model.limits.values()
        if not limit.measure.is_average  # It holds period by period, however much is made.
    ]
    for goal in model.goals.values():
        either_way = goal.name in model.quoted_goals
        for likes_more, likes_less in {goal.unwanted(slot.at) for slot in model.slots(goal)}:
            wishes.append((goal.measure, likes_more or either_way, likes_less or either_way))
    found = _Effects(model)
    return {
        name
        for measure, likes_more, likes_less in wishes
        for name, raises in found.of(measure)
        if (likes_more if raises else likes_less)
    }


def _both_ways(effects: Effects) -> Effects:
    return {(name, way) for name, _ in effects for way in (True, False)}


class _Effects:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._accounts: dict[str, Effects] = {}
        rows = [row for table in tables(model).values() for row in table.values()]
        costs = (getattr(row, field) for row in rows for field in ("cost", "holding_cost") if hasattr(row, field))
        self._earns = any(value < 0 for series in costs for value in series.values if value)

    def of(self, measure: Measure) -> Effects:
        """Each fiction that moves the measure, and whether upwards."""
        net: dict[Inflated, float] = defaultdict(float)
        effects = _both_ways(self.of(measure.bottom)) if measure.bottom else set()
        for term, by in measure.terms:
            if term.kind in (Kind.UNDER, Kind.OVER):
                net[term.name] += by
            elif term.kind in (Kind.RISE, Kind.FALL) and term.inner is not None:
                net[term.inner] += by
                effects |= _both_ways(self.of(term.inner))
            else:
                effects |= {(name, raises == (by > 0)) for name, raises in self._of_term(term)}
        return effects | {(name, by > 0) for name, by in net.items() if by}

    def _of_term(self, term: Term) -> Effects:
        model = self._model
        if term.kind is Kind.BALANCE:
            if term.name not in self._accounts:
                self._accounts[term.name] = set()
                self._accounts[term.name] = {
                    (name, raises == (effect > 0))
                    for transaction in model.transactions
                    if (effect := transaction.effect(model.accounts[term.name]))
                    for name, raises in self.of(transaction.amount)
                }
            return self._accounts[term.name]
        if term.kind is Kind.COLUMN:
            return {
                (fiction, value > 0)
                for rows, fictions in ((model.plant.facilities, _LOADING), (model.plant.items, (Fiction.SURPLUS,)))
                for row in rows.values()
                for value in (row.columns[term.name].values if term.name in row.columns else ())
                for fiction in fictions
                if value
            }
        effects: Effects = {(fiction, True) for fiction in _RAISED_BY.get(term.kind, ())}
        if term.kind is Kind.COST and self._earns:
            effects |= {(fiction, False) for fiction in (Fiction.HOARD, *_LOADING)}
        if term.kind is Kind.STOCK and term.name not in model.plant.materials:
            effects.discard((Fiction.HOARD, True))
        return effects
