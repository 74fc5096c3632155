"""The terms of a measure that are sums over a plan's flows, stock points and facilities.

Each function gives the parts that its term adds up, so that the caller also learns how large they are.
solver/plant/terms.py works out the same terms as columns, and the check compares the two.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping

from gp_xl.model.basics.exhaustive import exhaustive
from gp_xl.model.basics.series import BLANK
from gp_xl.model.flows.keys import FlowKind
from gp_xl.model.flows.network import Flow
from gp_xl.model.problem.measures import PLANT_KINDS, Kind, Term
from gp_xl.model.results.activity import Activity
from gp_xl.model.results.quantities import ByPeriod

Parts = Iterator[float]


def _within(amounts: list[float], span: range) -> list[float]:
    """The amounts of some periods."""
    return amounts[span.start : span.stop]


def _flowing(activity: Activity, flows: Iterable[Flow], span: range) -> Parts:
    """The amounts of some flows."""
    for flow in flows:
        yield from _within(activity.amounts[flow.key], span)


def _made(activity: Activity, term: Term, span: range) -> Parts:
    """A product's make flows."""
    return _flowing(activity, activity.network.counted(FlowKind.MAKE, term), span)


def _production(activity: Activity, term: Term, span: range) -> Parts:
    """The make flows of all that can be sold."""
    flows = activity.network.matching(FlowKind.MAKE)
    return _flowing(activity, (flow for flow in flows if flow.key.name in activity.plant.sellable), span)


def _sold(activity: Activity, term: Term, span: range) -> Parts:
    """A product's sales, or all sales."""
    return _flowing(activity, activity.network.counted(FlowKind.SELL, term), span)


def _bought(activity: Activity, term: Term, span: range) -> Parts:
    """A material's purchases."""
    return _flowing(activity, activity.network.counted(FlowKind.BUY, term), span)


def _waste(activity: Activity, term: Term, span: range) -> Parts:
    """What is thrown away of an item, or of all."""
    return _flowing(activity, activity.network.counted(FlowKind.WASTE, term), span)


def _used(activity: Activity, term: Term, span: range) -> Parts:
    """What production takes of an item."""
    return iter(_within(activity.used[term.name], span))


def _revenue(activity: Activity, term: Term, span: range) -> Parts:
    """Each sale at its price."""
    for sale in activity.network.counted(FlowKind.SELL, term):
        sold = activity.amounts[sale.key]
        for period in span:
            yield sale.price.get(period) * sold[period]


def _shortfall(activity: Activity, term: Term, span: range) -> Parts:
    """Demand less what is sold. The two are parts of their own, since either can be far larger than the result."""
    for sale in activity.network.counted(FlowKind.SELL, term):
        for period in span:
            demand = sale.most.at(period)
            if sale.may_be_late:
                yield activity.lost(sale, period)
            elif demand is not None:
                yield demand
                yield -activity.amounts[sale.key][period]


def _backlog(activity: Activity, term: Term, span: range) -> Parts:
    """What is owed at the span's end."""
    for sale in activity.network.counted(FlowKind.SELL, term):
        if sale.may_be_late:
            yield activity.owed[sale.key][span[-1]]


def _lateness(activity: Activity, term: Term, span: range) -> Parts:
    """What is owed at each period's end."""
    for sale in activity.network.counted(FlowKind.SELL, term):
        if sale.may_be_late:
            yield from _within(activity.owed[sale.key], span)


def _low_stock(activity: Activity, term: Term, span: range) -> Parts:
    """What is missing from Min stock at each period's end."""
    for point in activity.network.with_low_stock(term.name, term.site):
        yield from _within(activity.missing(point), span)


def _change(activity: Activity, term: Term, span: range) -> Parts:
    """For each amount that was agreed, the higher of that and the plan's, and less the lower."""
    for key in activity.network.changes_in(term):
        planned = activity.against_agreed(key)
        for period in span:
            agreed = activity.network.agreed[key].at(period)
            if agreed is not None:
                yield max(agreed, planned[period])
                yield -min(agreed, planned[period])


def _shipped(activity: Activity, term: Term, span: range) -> Parts:
    """What leaves a site by its lanes."""
    return _flowing(activity, activity.network.counted(FlowKind.SHIP, term), span)


def _freight(activity: Activity, term: Term, span: range) -> Parts:
    """Each shipment at its cost, and the lanes' fixed costs."""
    for flow in (*activity.network.matching(FlowKind.SHIP), *activity.network.matching(FlowKind.LANE)):
        for period in span:
            amount = activity.amounts[flow.key][period]
            if amount > 0:
                yield flow.cost.get(period) * amount + flow.lot.fixed_charge.get(period)


def _stock(activity: Activity, term: Term, span: range) -> Parts:
    """What is in stock at the span's end, times its figure in a column if one is named."""
    for point, figures in activity.network.stocks_in(term):
        yield activity.amounts[point.key][span[-1]] * (figures.get(span[-1]) if term.column else 1.0)


def _load(activity: Activity, term: Term, span: range) -> Parts:
    """The load on each facility of a place."""
    for facility in activity.plant.members(term.place):
        yield from _within(activity.quantities.load[facility], span)


def _overtime(activity: Activity, term: Term, span: range) -> Parts:
    """Load less capacity, where there is overtime."""
    for facility in activity.plant.members(term.place):
        for period in span:
            overtime = activity.overtime[facility][period]
            load = activity.quantities.load[facility][period]
            if overtime:
                yield load
                yield overtime - load


def _headcount(activity: Activity, term: Term, span: range) -> Parts:
    """The count at the span's end."""
    for facility in activity.plant.members(term.place):
        yield activity.count[facility][span[-1]]


def _utilisation(activity: Activity, term: Term, span: range) -> Parts:
    """The mean over the facilities that have a capacity."""
    shares = [activity.utilisation(facility, span) for facility in activity.plant.members(term.place)]
    known = [share for share in shares if share is not None]
    return (share / len(known) for share in known)


def _content(activity: Activity, term: Term, span: range) -> Parts:
    """Each ingredient of a product's blends, times its figure in a column if one is named."""
    for option in activity.plant.blended(term.name):
        figures = activity.plant.items[option.item].columns.get(term.column, BLANK)
        for period in span:
            figure = figures.get(period) if term.column else 1.0
            yield figure * activity.quantities.blended[option.name][period]


def _own_column(activity: Activity, term: Term, span: range) -> Parts:
    """A column of the user's own: times what is made of a product, used of a material, or borne by a facility."""
    plant = activity.plant
    amounts: ByPeriod
    for rows, amounts in (
        (plant.products, activity.quantities.made),
        (plant.materials, activity.used),
        (plant.facilities, activity.quantities.load),
    ):
        for row in rows.values():
            if term.name in row.columns:
                figures = row.columns[term.name]
                yield from (figures.get(period) * amounts[row.name][period] for period in span)


PLANT_TERMS: Mapping[Kind, Callable[[Activity, Term, range], Parts]] = exhaustive(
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
