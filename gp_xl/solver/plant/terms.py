"""The terms of a measure that are sums over flows, stock points and facilities, as sums of columns.

model/results/plant_terms.py works out the same terms from a plan, and the check compares the two.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping

from gp_xl.model.basics.exhaustive import exhaustive
from gp_xl.model.basics.series import BLANK, Series
from gp_xl.model.flows.keys import FlowKind, Key, State
from gp_xl.model.flows.network import Flow
from gp_xl.model.flows.plant_network import by_name
from gp_xl.model.problem.measures import PLANT_KINDS, Kind, Term
from gp_xl.solver.lp.linear import Linear
from gp_xl.solver.plant.rows import PlantRows


class Sum:
    """Adds keyed amounts to a total, over a span of periods and all times one number."""

    def __init__(self, rows: PlantRows, total: Linear, by: float, span: range) -> None:
        self.rows = rows
        self.network = rows.network
        self.plant = rows.network.plant
        self.span = span
        self._total = total
        self._by = by

    def at(self, key: Key, period: int, rate: float = 1.0) -> None:
        """An amount in one period."""
        self.rows.registry.add(self._total, key, period, self._by * rate)

    def over_span(self, key: Key) -> None:
        """An amount in each period."""
        for period in self.span:
            self.rows.registry.add(self._total, key, period, self._by)

    def at_rates(self, key: Key, rates: Series) -> None:
        """An amount in each period, times that period's rate."""
        if not rates.values:
            return
        for period in self.span:
            self.rows.registry.add(self._total, key, period, self._by * rates.get(period))

    def flows(self, flows: Iterable[Flow]) -> None:
        """Some flows in each period."""
        for flow in flows:
            self.over_span(flow.key)

    def expression(self, other: Linear, rate: float = 1.0) -> None:
        """Something that has no key."""
        self._total.include(other, self._by * rate)


def _made(total: Sum, term: Term) -> None:
    """A product's make flows."""
    total.flows(total.network.counted(FlowKind.MAKE, term))


def _production(total: Sum, term: Term) -> None:
    """The make flows of all that can be sold."""
    total.flows(flow for flow in total.network.matching(FlowKind.MAKE) if flow.key.name in total.plant.sellable)


def _sold(total: Sum, term: Term) -> None:
    """A product's sales, or all sales."""
    total.flows(total.network.counted(FlowKind.SELL, term))


def _bought(total: Sum, term: Term) -> None:
    """A material's purchases."""
    total.flows(total.network.counted(FlowKind.BUY, term))


def _waste(total: Sum, term: Term) -> None:
    """What is thrown away of an item, or of all."""
    total.flows(total.network.counted(FlowKind.WASTE, term))


def _used(total: Sum, term: Term) -> None:
    """What production takes at each of an item's points."""
    for point in total.network.points_of(term.name):
        for period in total.span:
            total.expression(total.rows.use(point.key)[period])


def _revenue(total: Sum, term: Term) -> None:
    """Each sale at its price."""
    for sale in total.network.counted(FlowKind.SELL, term):
        total.at_rates(sale.key, sale.price)


def _shortfall(total: Sum, term: Term) -> None:
    """Demand less what is sold. What may be late is short only if it is still owed at the end."""
    last = total.plant.horizon[-1]
    for sale in total.network.counted(FlowKind.SELL, term):
        for period in total.span:
            if period == last or not sale.may_be_late:
                total.expression(total.rows.unmet(sale, period))


def _backlog(total: Sum, term: Term) -> None:
    """What is owed at the span's end."""
    for sale in total.network.counted(FlowKind.SELL, term):
        if sale.may_be_late:
            total.at(sale.key.with_kind(State.UNMET), total.span[-1])


def _lateness(total: Sum, term: Term) -> None:
    """What is owed at each period's end."""
    for sale in total.network.counted(FlowKind.SELL, term):
        if sale.may_be_late:
            total.over_span(sale.key.with_kind(State.UNMET))


def _low_stock(total: Sum, term: Term) -> None:
    """What is missing from Min stock at each period's end."""
    for point in total.network.with_low_stock(term.name, term.site):
        total.over_span(point.key.with_kind(State.LOW))


def _change(total: Sum, term: Term) -> None:
    """How far each amount is from what was agreed."""
    for key in total.network.changes_in(term):
        for period in total.span:
            total.expression(total.rows.changes[key][period])


def _shipped(total: Sum, term: Term) -> None:
    """What leaves a site by its lanes."""
    total.flows(total.network.counted(FlowKind.SHIP, term))


def _freight(total: Sum, term: Term) -> None:
    """Each shipment at its cost, and the lanes' fixed costs."""
    for flow in total.network.matching(FlowKind.SHIP):
        total.at_rates(flow.key, flow.cost)
    for setup in total.rows.setups:
        if setup.owner.kind in (FlowKind.SHIP, FlowKind.LANE) and setup.period in total.span:
            total.expression(Linear({setup.flag: setup.cost}))


def _stock(total: Sum, term: Term) -> None:
    """What is in stock at the span's end, times its figure in a column if one is named."""
    last = total.span[-1]
    for point, figures in total.network.stocks_in(term):
        total.at(point.key, last, figures.get(last) if term.column else 1.0)


def _load(total: Sum, term: Term) -> None:
    """The load on each facility of a place."""
    for facility in total.plant.members(term.place):
        total.over_span(Key(State.LOAD, facility))


def _overtime(total: Sum, term: Term) -> None:
    """The overtime of each facility of a place."""
    for facility in total.plant.members(term.place):
        total.over_span(Key(State.OVERTIME, facility))


def _headcount(total: Sum, term: Term) -> None:
    """The count at the span's end."""
    for facility in total.plant.members(term.place):
        total.at(Key(State.COUNT, facility), total.span[-1])


def _utilisation(total: Sum, term: Term) -> None:
    """The mean of load over capacity, among the facilities that have a capacity and in the periods that they do."""
    capacities = {}
    for name in total.plant.members(term.place):
        rooms = {period: total.plant.facilities[name].room(period) for period in total.span}
        limited = {period: room for period, room in rooms.items() if room is not None}
        if sum(limited.values()) > 0:
            capacities[name] = limited
    for name, limited in capacities.items():
        rate = 1 / (sum(limited.values()) * len(capacities))
        for period in limited:
            total.at(Key(State.LOAD, name), period, rate)


def _content(total: Sum, term: Term) -> None:
    """Each ingredient of a product's blends, times its figure in a column if one is named."""
    for option in total.plant.blended(term.name):
        for flow in total.network.matching(FlowKind.BLEND, option.name):
            if term.column:
                total.at_rates(flow.key, total.plant.items[option.item].columns.get(term.column, BLANK))
            else:
                total.over_span(flow.key)


def _own_column(total: Sum, term: Term) -> None:
    """A column of the user's own: times what is made of a product, borne by a facility, or used of a material."""
    plant = total.plant
    for flow in total.network.matching(FlowKind.MAKE):
        total.at_rates(flow.key, plant.products[flow.key.name].columns.get(term.name, BLANK))
    for facility in total.rows.facilities:
        total.at_rates(Key(State.LOAD, facility.name), facility.columns.get(term.name, BLANK))
    for material in by_name(plant.materials):
        if term.name not in material.columns:
            continue
        for point in total.network.points_of(material.name):
            for period in total.span:
                total.expression(total.rows.use(point.key)[period], material.columns[term.name].get(period))


PLANT_TERMS: Mapping[Kind, Callable[[Sum, Term], None]] = exhaustive(
    PLANT_KINDS,
    {
        Kind.MADE: _made,
        Kind.PRODUCTION: _production,
        Kind.SOLD: _sold,
        Kind.BOUGHT: _bought,
        Kind.WASTE: _waste,
        Kind.USED: _used,
        Kind.REVENUE: _revenue,
        Kind.SHORTFALL: _shortfall,
        Kind.BACKLOG: _backlog,
        Kind.LATENESS: _lateness,
        Kind.LOW_STOCK: _low_stock,
        Kind.CHANGE: _change,
        Kind.SHIPPED: _shipped,
        Kind.FREIGHT: _freight,
        Kind.STOCK: _stock,
        Kind.LOAD: _load,
        Kind.OVERTIME: _overtime,
        Kind.HEADCOUNT: _headcount,
        Kind.UTILISATION: _utilisation,
        Kind.CONTENT: _content,
        Kind.COLUMN: _own_column,
    },
)
