"""The most that a purchase, a shipment or a total of flows need ever be, where the rows would allow any amount."""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import accumulate

from gp_xl.model.flows.keys import FlowKind
from gp_xl.model.flows.network import TRANSFERS, Flow
from gp_xl.solver.lp.linear import Vector
from gp_xl.solver.plant.inflation import Fiction
from gp_xl.solver.plant.rows import PlantRows
from gp_xl.solver.plant.useful import covering_lot


class Reach:
    """`extreme` finds the most that a column need be, by an LP if it must. `implied` is what needs none."""

    def __init__(self, rows: PlantRows, extreme: Callable[[int], float], implied: Vector) -> None:
        self._rows = rows
        self._network = rows.network
        self._extreme = extreme
        self._implied = implied
        self._needs: dict[str, list[float]] = {}
        self._supplies: dict[str, list[float]] = {}

    def most(self, flow: Flow, period: int) -> float:
        """Some best plan has no more than this; infinite if nothing bounds it."""
        terms = self._rows.registry.amount(flow.key, period).terms
        implied = sum(by * float(self._implied[column]) for column, by in terms.items())
        if flow.total_of:
            useful = sum(self.most(self._network.flows[part], period) for part in flow.total_of)
        elif Fiction.HOARD in self._rows.tempting:
            useful = math.inf
        elif flow.key.kind is FlowKind.BUY:
            return min(covering_lot(self._network, flow, period, self._need(flow.key.name)[period]), implied)
        elif flow.key.kind is FlowKind.SHIP:
            useful = self._supply(flow.key.name)[period]
        else:
            useful = math.inf
        if math.isfinite(useful):
            return min(useful, implied)
        return sum(by * self._extreme(column) for column, by in terms.items())

    def _need(self, item: str) -> list[float]:
        """All that can be used or sold of an item at any site from each period on, and any deficit."""
        if item not in self._needs:
            needs = [0.0] * len(self._rows.horizon)
            for point in self._network.points_of(item):
                for period, issued in enumerate(self._rows.issues(point.key, but=TRANSFERS)):
                    needs[period] += point.deficit(period)
                    needs[period] += sum(by * self._extreme(column) for column, by in issued.terms.items())
            self._needs[item] = list(accumulate(reversed(needs)))[::-1]
        return self._needs[item]

    def _supply(self, item: str) -> list[float]:
        """All that can have come into being by each period. To ship more is to send it round in a circle."""
        if item not in self._supplies:
            points, sources = self._network.points_of(item), self._network.sources(item)
            supplies = [
                sum(max(point.given(period), 0.0) for point in points)
                + sum(self.most(flow, period) for flow in sources)
                for period in self._rows.horizon
            ]
            self._supplies[item] = list(accumulate(supplies))
        return self._supplies[item]
