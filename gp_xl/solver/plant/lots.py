"""Tell the search with whole numbers what it cannot see in the rows: which binaries are setups, and where lots go.

A part's lots are set against the demand for all that it goes into, and against its echelon stock: what is in store of
the part itself, and of it within other items.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from gp_xl.model.flows.keys import FlowKind, Key, State
from gp_xl.model.flows.network import Flow, StockPoint
from gp_xl.solver.lp.arrays import Bounds, Echelon, Lot, LotSeries, SetupFlag
from gp_xl.solver.lp.linear import Linear
from gp_xl.solver.plant.rows import PlantRows

#: The share of a stock by which rounding can be out. As an entry of a cut, such a residue would upset the solver.
_RESIDUE = 1e-12


def describe_setups(rows: PlantRows, implied: Bounds) -> None:
    """Fill in the programme's `setups` and `lots`. Every plan keeps its columns within `implied`."""
    for setup in rows.setups:
        rows.programme.setups.append(SetupFlag(setup.flag, setup.amount, bool(setup.cost) or setup.takes_time))
    if rows.setups:
        rows.programme.lots.extend(_LotFinder(rows, implied).all_series())


def _switches(rows: PlantRows) -> dict[int, dict[Key, int]]:
    """By column, and then by their owner, the binaries without which it is 0: its own, and those of totals of it."""
    programme = rows.programme
    totals = {setup.amount for setup in rows.setups if setup.flow is None}
    parts: dict[int, list[int]] = {}
    for row in programme.rows_of("definition"):
        terms = programme.rows[row]
        if programme.row_upper[row] == 0 and (total := max(terms)) in totals:
            others = [column for column in terms if column != total]
            if all(terms[column] > 0 and programme.lower[column] >= 0 for column in others):
                parts[total] = others
    switches: dict[int, dict[Key, int]] = defaultdict(dict)
    for setup in rows.setups:
        columns = [setup.amount, *parts.get(setup.amount, ())]
        if setup.is_total:
            columns += rows.total([flow.key for flow in setup.within], setup.period).terms
        for column in columns:
            switches[column].setdefault(setup.owner, setup.flag)
    return switches


class _Delivery(NamedTuple):
    """Each unit of a column brings so much to a stock point, so many periods after its own."""

    point: Key
    period: int
    lead_time: int
    amount: float


class _LotFinder:
    """Works from the sales back through all that goes into them."""

    def __init__(self, rows: PlantRows, implied: Bounds) -> None:
        self._rows = rows
        self._network = rows.network
        self._horizon = rows.horizon
        self._implied = implied
        self._echelons: dict[Key, Echelon | None] = {}
        self._deliveries: dict[int, _Delivery] = {}
        for point in sorted(self._network.points.values(), key=lambda point: not point.stocked):
            for flow in self._network.inflows[point.key]:
                lead_times = {flow.arrival(start) - start for start in self._horizon}
                if len(lead_times) == 1:
                    for start, column, amount in self._columns(flow):
                        self._deliveries.setdefault(column, _Delivery(point.key, start, min(lead_times), amount))

    def _columns(self, flow: Flow) -> Iterator[tuple[int, int, float]]:
        """The periods in which a flow is a multiple of one column, with that column and the multiple."""
        for start in self._horizon:
            terms = self._rows.registry.amount(flow.key, start).terms
            if len(terms) == 1 and flow.key not in self._network.bought_as_needed:
                ((column, amount),) = terms.items()
                yield start, column, amount

    def all_series(self) -> Iterator[LotSeries]:
        """One for each flow into stock and each owner of binaries that switch it."""
        switches = _switches(self._rows)
        for point in self._network.points.values():
            for flow in self._network.inflows[point.key] if point.stocked else ():
                lots: dict[Key, list[Lot | None]] = defaultdict(lambda: [None] * len(self._horizon))
                for start, column, amount in self._columns(flow):
                    for owner, flag in switches.get(column, {}).items():
                        if flow.arrival(start) in self._horizon:
                            lots[owner][flow.arrival(start)] = Lot(flag, column, amount)
                echelon = self._echelon(point) if lots else None
                if echelon is not None:
                    yield from (LotSeries(own, echelon, self._drawn(point, own, echelon)) for own in lots.values())

    def _drawn(self, point: StockPoint, lots: list[Lot | None], echelon: Echelon) -> list[Linear | None]:
        """lot[t] + ahead[t-1] - ahead[t], by the stock's balance, where the lot alone arrives and no stock is below."""
        if any(len(ahead.terms) > 1 for ahead in echelon.ahead):
            return [None] * len(lots)
        # Two can arrive together: from two flows, or from one whose lead time varies.
        arrivals = Counter(flow.arrival(start) for flow in self._network.inflows[point.key] for start in self._horizon)
        drawn: list[Linear | None] = []
        before = 0.0
        for period, issued in enumerate(self._rows.issues(point.key)):
            issued.constant += before - echelon.ahead[period].constant - point.given(period)
            before = echelon.ahead[period].constant
            drawn.append(issued if lots[period] is not None and arrivals[period] == 1 else None)
        return drawn

    def _echelon(self, point: StockPoint) -> Echelon | None:
        """None where any amount can be thrown away, and for a point that is met again in a circle."""
        if point.key not in self._echelons:
            self._echelons[point.key] = None
            if all(flow.key.kind is not FlowKind.WASTE for flow, _ in self._network.outflows[point.key]):
                self._echelons[point.key] = self._net_of_stock(point, self._issues(point))
        return self._echelons[point.key]

    def _issues(self, point: StockPoint) -> Echelon:
        """The bound on what leaves a point. A column that leads nowhere known counts as the most that it can be."""
        rows = self._rows
        issues = Echelon([0.0] * len(self._horizon), rows.empty(), rows.empty())
        taken = rows.empty()
        for flow, rates in self._network.outflows[point.key]:
            if flow.may_be_late and set(flow.per_unit(rates)) == {1.0}:
                for period in self._horizon:
                    issues.needs[period] += flow.most.get(period)
                    rows.registry.add(issues.owed[period], flow.key.with_kind(State.UNMET), period)
            else:
                rows.registry.add_each(taken, flow.key, flow.per_unit(rates))
        #: By the point that it goes into and the lead time: the most that is taken for each unit that arrives there.
        rates_into: dict[tuple[Key, int], float] = defaultdict(float)
        for period, total in enumerate(taken):
            for column, by in total.terms.items():
                delivery = self._deliveries.get(column)
                if delivery and delivery.period == period and self._is_bounded(delivery.point):
                    way = (delivery.point, delivery.lead_time)
                    rates_into[way] = max(rates_into[way], by / delivery.amount)
                elif by > 0:
                    issues.needs[period] += by * self._implied.upper[column]
        for (key, lead_time), rate in rates_into.items():
            self._include(issues, self._network.points[key], lead_time, rate)
        return issues

    def _is_bounded(self, key: Key) -> bool:
        """Whether demand limits what is of use at a point."""
        echelon = self._echelon(self._network.points[key])
        return echelon is not None and math.isfinite(sum(echelon.needs))

    def _include(self, issues: Echelon, user: StockPoint, lead_time: int, rate: float) -> None:
        """Add what goes into another point, where it arrives so much later."""
        theirs = self._echelon(user)
        assert theirs is not None
        for period in self._horizon:
            arrival = min(period + lead_time, self._horizon[-1])
            issues.ahead[period].include(theirs.ahead[arrival], rate)
            issues.owed[period].include(theirs.owed[arrival], rate)
            issues.needs[max(period - lead_time, 0)] += rate * theirs.needs[period]

    def _net_of_stock(self, point: StockPoint, issues: Echelon) -> Echelon:
        """Add the point's own stock, less the floor that its Min stock or what is left of its opening stock sets."""
        unused = floor_before = 0.0
        for period in self._horizon:
            unused += point.given(period) - issues.needs[period]
            floor = max(unused, 0.0)
            if point.stocked:
                stock = self._rows.registry.columns(point.key)[period]
                issues.ahead[period].put(stock, 1.0)
                floor = max(floor, float(self._implied.lower[stock]))
            issues.ahead[period].constant -= floor
            need = issues.needs[period] + floor - floor_before - point.given(period)
            issues.needs[period] = 0.0 if abs(need) < _RESIDUE * (floor + floor_before) else need
            floor_before = floor
        return issues
