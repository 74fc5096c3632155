"""What the families of rows have in common while they build a plant, and what is kept of it afterwards."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from copy import copy
from typing import NamedTuple

from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.series import BLANK, Series
from gp_xl.model.flows.keys import FlowKind, Key, State
from gp_xl.model.flows.network import PRODUCTION, Flow, Network
from gp_xl.model.flows.plant_network import by_name
from gp_xl.solver.lp.linear import Linear
from gp_xl.solver.lp.programme import Name, Position, Programme
from gp_xl.solver.plant.inflation import Inflated
from gp_xl.solver.plant.registry import Registry
from gp_xl.solver.plant.sharing import Sharing

#: What leaves a stock point for a purpose.
_ISSUES = tuple(kind for kind in FlowKind if kind is not FlowKind.WASTE)


class Need(NamedTuple):
    """What the user asked for that takes a yes-or-no choice, and the column that would bound its amount."""

    asked: str
    bound: str


class Setup(NamedTuple):
    """A yes-or-no choice: the column `amount` can be above zero only while the binary `flag` is 1."""

    flag: int
    amount: int
    owner: Key
    cell: Cell | None
    period: int
    need: Need
    cost: float = 0.0
    #: The least that the amount may be while the flag is 1.
    least: Series = BLANK
    takes_time: bool = False
    #: The flow whose lot rule it serves, if the amount is that flow's.
    flow: Flow | None = None
    #: Otherwise the flows whose sum it cannot be above; and whether it is that sum, so that it switches each of them.
    within: tuple[Flow, ...] = ()
    is_total: bool = False


def name_of(key: Key, period: int) -> Name:
    """The name of a keyed amount's column."""
    return Name(key.kind, key.subject, period)


class PlantRows:
    """A plant's part of a programme. `build_plant` fills it."""

    def __init__(self, network: Network, tempting: Collection[Inflated]) -> None:
        self.network = network
        self.horizon = network.horizon
        self.facilities = by_name(network.plant.facilities)
        self.tempting = tempting
        self.programme = Programme()
        self.registry = Registry()
        self.sharing = Sharing(network)
        self.setups: list[Setup] = []
        #: By key and period, the binary that says whether there is any; and those of them that a measure counts.
        self.flags: dict[tuple[Key, int], int] = {}
        self.counted: set[int] = set()
        #: By load or purchase and period, where its capacity or its Available stands.
        self.supplies: dict[tuple[Key, int], Position] = {}
        #: For each of the network's agreed amounts, how far the plan is from it in each period.
        self.changes: dict[Key, list[Linear]] = {}
        #: The measures that have been worked out, of those that no bound has a part in.
        self.totals: dict[object, Linear] = {}
        self._uses: dict[Key, list[Linear]] = {}
        self._plant_alone = self.programme

    def finish(self) -> None:
        """Keep the programme as it is before any goal or limit is added, for `shifted`."""
        self._plant_alone = self.programme.copy()

    def shifted(self, network: Network, changes: Mapping[Cell, float]) -> PlantRows:
        """The same in a new programme, for a plant that has no whole numbers and differs only by these bounds."""
        other = copy(self)
        other.network = network
        other.facilities = by_name(network.plant.facilities)
        other.programme = self._plant_alone.copy()
        other.programme.shift(changes)
        return other

    def empty(self) -> list[Linear]:
        """A new total for each period."""
        return [Linear() for _ in self.horizon]

    def taken(self, point: Key, kinds: Collection[FlowKind] = tuple(FlowKind)) -> list[Linear]:
        """What flows of these kinds take from a stock point, as new expressions."""
        totals = self.empty()
        for flow, rates in self.network.outflows[point]:
            if flow.key.kind in kinds:
                self.registry.add_each(totals, flow.key, flow.per_unit(rates))
        return totals

    def use(self, point: Key) -> list[Linear]:
        """What production takes from a stock point. It is shared by all who ask, so not to be changed."""
        if point not in self._uses:
            self._uses[point] = self.taken(point, PRODUCTION)
        return self._uses[point]

    def issues(self, point: Key, but: Collection[FlowKind] = ()) -> list[Linear]:
        """All that leaves a stock point but waste, as new expressions. If its use has columns, they stand for that."""
        kinds = [kind for kind in _ISSUES if kind not in but]
        use = point.with_kind(State.USE)
        if use not in self.registry:
            return self.taken(point, kinds)
        totals = self.taken(point, [kind for kind in kinds if kind not in PRODUCTION])
        self.registry.add_each(totals, use, [1.0] * len(totals))
        return totals

    def total(self, keys: Iterable[Key], period: int) -> Linear:
        """The sum of some amounts in a period, as a new expression."""
        total = Linear()
        for key in keys:
            self.registry.add(total, key, period)
        return total

    def unmet(self, sale: Flow, period: int) -> Linear:
        """What a sale loses in a period, or owes at its end, as a new expression. With no Demand that is nothing."""
        key = sale.key.with_kind(State.UNMET)
        if key in self.registry:
            return self.registry.amount(key, period)
        demand = sale.most.at(period)
        unmet = Linear(constant=demand or 0.0)
        if demand is not None:
            self.registry.add(unmet, sale.key, period, -1.0)
        return unmet

    def totals_of(self, keys: Iterable[Key]) -> list[Linear]:
        """The same for every period."""
        totals = self.empty()
        ones = [1.0] * len(totals)
        for key in keys:
            self.registry.add_each(totals, key, ones)
        return totals

    def new_columns(self, key: Key, whole: bool) -> range:
        """One for each period, from 0 up."""
        return self.programme.columns(Name(key.kind, key.subject), self.horizon, whole)

    def switch(self, amount: int) -> int:
        """A new binary for a column."""
        return self.programme.binary(self.programme.column_names[amount].within("any"))
