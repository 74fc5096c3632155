"""A plant as stock points and the flows between them. docs/formulation.md has the symbols.

    --buy--> point --recipe, blend or make--> point --ship--> point --sell-->
               |                                |
             waste                     carry to the next period

The programme, a plan's figures and the check read these records, and not the tables that they came from. So another
source of an item, or another customer for it, is one more `Flow`.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.series import BLANK, Series
from gp_xl.model.flows.keys import FlowKind, Key
from gp_xl.model.flows.prices import PriceList
from gp_xl.model.problem.measures import Term
from gp_xl.model.problem.plant import OlderLot, Place, Plant

#: A number for each period.
Rates = Sequence[float]
#: The flows whose takings count as an item's use.
PRODUCTION = (FlowKind.MAKE, FlowKind.RECIPE, FlowKind.BLEND)
#: Those that only take an item from one of its points to another.
TRANSFERS = (FlowKind.SHIP, FlowKind.SERVE)
NOT_PRODUCTION = tuple(kind for kind in FlowKind if kind not in PRODUCTION)


@dataclass(frozen=True, kw_only=True)
class StockPoint:
    """An item at a site. It has one balance in each period."""

    key: Key
    cell: Cell | None = None
    #: Whether anything may be carried from one period to the next.
    stocked: bool = False
    opening_stock: Series = BLANK
    arriving: Series = BLANK
    min_stock: Series = BLANK
    final_stock: Series = BLANK
    max_stock: Series = BLANK
    holding_cost: Series = BLANK
    shelf_life: Series = BLANK
    older_lots: tuple[OlderLot, ...] = ()
    min_use: Series = BLANK
    #: With this, the stock may fall below `min_stock`.
    low_stock_cost: Series = BLANK
    #: The first period in which a flow can bring any; or the number of periods, if there is none.
    first_supply: int = 0
    #: The points whose stock it adds up, if it is only there to be bounded. It then has no balance.
    total_of: tuple[Key, ...] = ()

    def given(self, period: int) -> float:
        """What comes in whatever the plan. An opening stock below zero can make it negative."""
        if period < self.settled:
            return 0.0
        if period == self.settled:
            return self.opening_stock.get(0) + sum(map(self.arriving.get, range(period + 1)))
        return self.arriving.get(period)

    @cached_property
    def settled(self) -> int:
        """The period into whose balance the opening stock goes.

        That is the first, unless it is below zero. It then waits until receipts have covered it or a flow can.
        """
        balance = self.opening_stock.get(0)
        for period in range(self.first_supply):
            balance += self.arriving.get(period)
            if balance >= 0:
                return period
        return self.first_supply

    def may_be_low(self, period: int) -> bool:
        """Whether there is a Min stock that the plan may fall below."""
        return self.min_stock.get(period) > 0 and self.low_stock_cost.at(period) is not None

    def deficit(self, period: int) -> float:
        """What must be made good before anything can be taken."""
        return max(-self.given(period), 0.0)

    def expiry(self, arrival: int) -> float:
        """The period at whose end the last of what arrives in another is thrown away."""
        return arrival + self.shelf_life.get(arrival, math.inf)

    def lapsed(self, period: int) -> float:
        """What has expired of the opening stock by a period's end, while the rest of it is still good."""
        if not self.older_lots or self.expiry(0) <= period:
            return 0.0
        older = sum(lot.amount for lot in self.older_lots if lot.life <= period)
        return min(older, max(self.opening_stock.get(0), 0.0))


class LotRule(NamedTuple):
    """The sizes that a flow may have in a period, and what it costs to have any."""

    whole: bool = False
    batch: Series = BLANK
    #: The least that flows, if any does.
    minimum: Series = BLANK
    fixed_charge: Series = BLANK
    #: The longest, where it differs from place to place.
    setup_time: Series = BLANK

    @property
    def has_setups(self) -> bool:
        """Whether it matters in some period that anything flows at all."""
        return self.minimum.given or self.fixed_charge.given or self.setup_time.given

    @property
    def given(self) -> bool:
        """Whether there is any rule."""
        return self.whole or self.batch.given or self.has_setups


ANY_LOT = LotRule()


class Take(NamedTuple):
    """What a flow takes from a stock point, for each unit started."""

    point: Key
    rates: Rates


class Burden(NamedTuple):
    """The load that a flow puts on a facility or a stage, for each unit started."""

    place: Place
    rates: Rates


class Changeover(NamedTuple):
    """The load that one setup of a flow puts on a place in a period, if any of the `users` runs."""

    place: Place
    time: float
    users: tuple[Key, ...]


class Output(NamedTuple):
    """What one run of a recipe adds to the amount started of a make flow."""

    flow: Key
    amount: float


@dataclass(frozen=True, kw_only=True)
class Flow:
    """One way in which goods move. Its amount in a period is what is started or ordered then, less any scrap."""

    key: Key
    cell: Cell | None = None
    takes: tuple[Take, ...] = ()
    #: The stock point at which it arrives, after its lead time.
    gives: Key | None = None
    lead_time: Series = BLANK
    #: The share of what is started that is any good. Blank is all.
    good: Series = BLANK
    least: Series = BLANK
    #: For a sale this is the demand, and what is not sold of it is the shortfall.
    most: Series = BLANK
    lot: LotRule = ANY_LOT
    cost: Series = BLANK
    #: In place of `cost`, for a purchase with price breaks.
    prices: PriceList | None = None
    price: Series = BLANK
    #: With this, what does not flow of `most` in one period is owed in the next.
    late_cost: Series = BLANK
    #: The customer, order or supplier by which a measure may name it; and for a sale, its orders' Priority.
    parties: frozenset[str] = frozenset()
    priority: float | None = None
    #: An amount that it may pay to reach though nothing needs it, such as what was agreed.
    threshold: Series = BLANK
    burdens: tuple[Burden, ...] = ()
    outputs: tuple[Output, ...] = ()
    #: The route flows of each step, which add up to this one.
    steps: tuple[tuple[Key, ...], ...] = ()
    #: The flows that it adds up, if it moves nothing itself, and is there for its bounds or its lot rule.
    total_of: tuple[Key, ...] = ()
    #: For each period, or for none if it has no setup time.
    changeovers: tuple[tuple[Changeover, ...], ...] = ()

    def arrival(self, start: int) -> int:
        """The period in which what is started or ordered in another is there."""
        return start + int(self.lead_time.get(start))

    def per_unit(self, rates: Rates) -> Rates:
        """Rates for each unit started, as rates for each unit of the flow's amount."""
        if not self.good.values:
            return rates
        return [rate / self.good.get(period, 1.0) for period, rate in enumerate(rates)]

    @cached_property
    def may_be_late(self) -> bool:
        """Whether unmet demand is owed, and not lost."""
        return self.late_cost.given and self.most.given

    @property
    def is_free(self) -> bool:
        """Whether any amount may flow, and at once."""
        return not (self.least.given or self.most.given or self.lot.given or self.lead_time.given)


class Ingredient(NamedTuple):
    """A blend flow, and the shares of its blend that it may be."""

    flow: Key
    min_share: Series
    max_share: Series


class Blend(NamedTuple):
    """A recipe flow whose ingredients together weigh `amount` for each run."""

    recipe: Key
    amount: float
    ingredients: tuple[Ingredient, ...]


class Network:
    """The records by key, and the ways to find them. Facilities, stages and periods are the plant's."""

    def __init__(
        self,
        plant: Plant,
        points: Sequence[StockPoint],
        flows: Sequence[Flow],
        blends: Sequence[Blend],
        totals: Sequence[StockPoint] = (),
    ) -> None:
        self.plant = plant
        self.horizon = plant.horizon
        self.points = {point.key: point for point in points}
        #: By item, its stock at all sites together, where that has a bound.
        self.totals = {total.key.name: total for total in totals}
        self.flows = {flow.key: flow for flow in flows}
        self.blends = {blend.recipe: blend for blend in blends}
        if len(self.points) < len(points) or len(self.flows) < len(flows):
            raise ValueError("Two stock points, or two flows, have one key.")
        #: By stock point: the flows that give to it, and those that take from it with their rates.
        self.inflows: dict[Key, list[Flow]] = {key: [] for key in self.points}
        self.outflows: dict[Key, list[tuple[Flow, Rates]]] = {key: [] for key in self.points}
        #: By make flow: each line by which a recipe makes it, and the amount for one run.
        self.makers: dict[Key, list[tuple[Flow, float]]] = {}
        self._flows_named: dict[tuple[str, str], list[Flow]] = defaultdict(list)
        self._points_named: dict[str, list[StockPoint]] = defaultdict(list)
        self._kept: dict[str, float] = {}
        for point in points:
            self._points_named[point.key.name].append(point)
        for flow in flows:
            self._index(flow)

    def _index(self, flow: Flow) -> None:
        """Enter a flow under its kind, its name, and all that it touches."""
        self._flows_named[flow.key.kind, ""].append(flow)
        self._flows_named[flow.key.kind, flow.key.name].append(flow)
        if flow.gives is not None:
            self.inflows[flow.gives].append(flow)
        for take in flow.takes:
            self.outflows[take.point].append((flow, take.rates))
        for output in flow.outputs:
            self.makers.setdefault(output.flow, []).append((flow, output.amount))

    def matching(self, kind: FlowKind, name: str = "") -> Sequence[Flow]:
        """The flows of a kind: those with a name, or with no name all of them."""
        return self._flows_named.get((kind, name), ())

    def counted(self, kind: FlowKind, term: Term) -> Sequence[Flow]:
        """The flows of a kind that a term of a measure names."""
        flows = self.matching(kind, term.name)
        if term.party:
            flows = [flow for flow in flows if term.party in flow.parties]
        return [flow for flow in flows if flow.key.site == term.site] if term.site else flows

    def sources(self, item: str) -> list[Flow]:
        """The flows by which an item comes into being."""
        return [*self.matching(FlowKind.MAKE, item), *self.matching(FlowKind.BUY, item)]

    def kept(self, item: str) -> float:
        """The most stock that an item's floors can ask for, at all its sites together."""
        if item not in self._kept:
            floors = (filter(None, (*each.min_stock.values, *each.final_stock.values)) for each in self._bounded(item))
            self._kept[item] = sum(max(floor, default=0.0) for floor in floors)
        return self._kept[item]

    def _bounded(self, item: str) -> list[StockPoint]:
        """An item's points, and their total if it has one."""
        return [*self.points_of(item), *([self.totals[item]] if item in self.totals else [])]

    @cached_property
    def agreed(self) -> dict[Key, Series]:
        """The Agreed plan's amounts, by the kind of flow and the item."""
        found = {}
        for name in sorted(self.plant.agreed):
            row = self.plant.agreed[name]
            for kind, amounts in ((FlowKind.MAKE, row.make), (FlowKind.BUY, row.buy)):
                if amounts.given:
                    found[Key(kind, name)] = amounts
        return found

    def agreed_flows(self, key: Key) -> Sequence[Flow]:
        """The flows whose sum is the amount that was agreed."""
        return self.matching(FlowKind(key.kind), key.name)

    def changes_in(self, term: Term) -> list[Key]:
        """What Change counts: all that is made; or of the item that it names, what is made, or else bought."""
        if term.name:
            return [key for key in self.agreed if key.name == term.name][:1]
        return [key for key in self.agreed if key.kind is FlowKind.MAKE]

    def with_low_stock(self, item: str = "", site: str = "") -> list[StockPoint]:
        """The points and totals that may fall below a Min stock: an item's, or with no name all."""
        points = self._bounded(item) if item else [*self.points.values(), *self.totals.values()]
        low = [point for point in points if point.low_stock_cost.given and point.min_stock.given]
        return [point for point in low if point.key.site == site] if site else low

    def stocks_in(self, term: Term) -> list[tuple[StockPoint, Series]]:
        """The points that a Stock counts, each with its figures in a column of the user's own if that is named."""
        points = self.points.values() if term.column else self.points_of(term.name)
        points = [point for point in points if point.stocked and term.site in ("", point.key.site)]
        if not term.column:
            return [(point, BLANK) for point in points]
        figures = ((point, self.plant.items[point.key.name].columns.get(term.column, BLANK)) for point in points)
        return [(point, series) for point, series in figures if series.given]

    def points_of(self, item: str) -> Sequence[StockPoint]:
        """The stock points of an item; or, with no name, those of every product."""
        if item:
            return self._points_named.get(item, ())
        return [point for point in self.points.values() if point.key.name in self.plant.products]

    @cached_property
    def bought_as_needed(self) -> dict[Key, Key]:
        """The purchases that are no decision, as they are just what leaves their point; and that point."""
        found = {}
        for flow in self.matching(FlowKind.BUY):
            assert flow.gives is not None
            is_only_source = len(self.inflows[flow.gives]) == 1 and not self.points[flow.gives].stocked
            if is_only_source and not (flow.lead_time.given or flow.lot.given or flow.least.given or flow.prices):
                found[flow.key] = flow.gives
        return found
