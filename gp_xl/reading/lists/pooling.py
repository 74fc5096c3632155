"""Pool the order lines that no price, cost, Priority, site or measure tells apart, so that a programme stays small."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from gp_xl.model.basics.series import BLANK, Series
from gp_xl.model.basics.words import exact, key, listing
from gp_xl.model.problem.geography import ANYWHERE
from gp_xl.model.problem.orders import Order, Sale
from gp_xl.model.problem.plant import Plant, Product
from gp_xl.model.problem.scenario import Model, Typed
from gp_xl.reading.lists.order_lines import OrderLine
from gp_xl.reading.lists.tally import Addend, Sums
from gp_xl.reading.tables.fields import Fields

#: Each of the first so many Priorities takes a solve of its own. The rest still rank the lines within their pools.
_MOST_PRIORITIES = 5
#: A product with more pools than this has its prices of different periods put into one pool, where that is exact.
_MANY_POOLS = 8


class _Traits(NamedTuple):
    """All that tells one line of a product from another."""

    parties: frozenset[str] = frozenset()
    site: str = ""
    price: float | None = None
    late_cost: float | None = None
    priority: float | None = None
    #: In place of a price: that it is the first, second or so on of its period's.
    layer: int = 0


_PLAIN = _Traits()


def with_pools(model: Model, lines: Sequence[OrderLine], fields: Fields) -> Model:
    """The model with a `Sale` for each pool of each product that has more than the plain one."""
    plant = model.plant
    if not lines:
        return model
    traits = _traits_of(model)
    numbers: dict[str, list[int]] = defaultdict(list)
    for number, line in enumerate(plant.orders.lines):
        numbers[line.product].append(number)
    orders = list(plant.orders.lines)
    products = dict(plant.products)
    sales: dict[str, Sale] = {}
    for name, own in numbers.items():
        pools: dict[_Traits, list[int]] = defaultdict(list)
        for number in own:
            pools[traits[number]].append(number)
        if pools.keys() == {_PLAIN}:
            continue
        maker = _SaleMaker(plant, products[name], lines, fields)
        for sale, pooled in maker.sales(_layered(pools, products[name], orders), sales.keys()):
            sales[sale.name] = sale
            for number in pooled:
                orders[number] = orders[number]._replace(sale=sale.name)
        # Its cells now stand for the demand of its sales.
        products[name] = replace(
            products[name], demand=products[name].demand._replace(cells=(None,) * len(plant.periods))
        )
    if not sales:
        return model
    book = replace(plant.orders, lines=tuple(orders))
    return replace(model, plant=replace(plant, products=products, orders=book, sales=sales))


def _traits_of(model: Model) -> list[_Traits]:
    """For each line. A Priority that all have alike tells none apart."""
    orders = model.plant.orders.lines
    measures = [*model.measures, *(transaction.amount for transaction in model.transactions)]
    named = {term.party for measure in measures for term in measure.walk() if term.party}
    priorities = {order.priority for order in orders}
    served = sorted(each for each in priorities if each is not None)[: min(_MOST_PRIORITIES, len(priorities) - 1)]
    parties: dict[tuple[str, str], frozenset[str]] = {}
    traits = []
    for order in orders:
        who = (order.customer, order.number) if named else ("", "")
        if who not in parties:
            parties[who] = frozenset(each for each in map(key, who) if each in named)
        site = model.plant.geography.destination(order) if model.plant.lanes else ANYWHERE
        priority = order.priority if order.priority in served else None
        traits.append(_Traits(parties[who], site, order.price, order.late_cost, priority))
    return traits


def _layered(pools: dict[_Traits, list[int]], product: Product, orders: Sequence[Order]) -> dict[_Traits, list[int]]:
    """Demand that cannot be late stays in its period, so one pool can have another price in each."""
    if len(pools) <= _MANY_POOLS or product.late_cost.given:
        return pools
    layered: dict[_Traits, list[int]] = defaultdict(list)
    layers: dict[tuple[_Traits, int], dict[float, int]] = defaultdict(dict)
    for traits, numbers in pools.items():
        if traits.price is None or traits.late_cost is not None:
            layered[traits] = numbers
            continue
        rest = traits._replace(price=None)
        for number in numbers:
            prices = layers[rest, orders[number].period]
            layered[rest._replace(layer=prices.setdefault(traits.price, len(prices) + 1))].append(number)
    return layered


class _SaleMaker:
    """Makes one product's sales. What its lines leave of its demand is the rest of a forecast, and is plain."""

    def __init__(self, plant: Plant, product: Product, lines: Sequence[OrderLine], fields: Fields) -> None:
        self._horizon = plant.horizon
        self._orders = plant.orders.lines
        self._product = product
        self._lines = lines
        self._fields = fields
        self._sums: Sums[tuple[_Traits, int]] = Sums()

    def sales(self, pools: dict[_Traits, list[int]], taken: Collection[str]) -> list[tuple[Sale, list[int]]]:
        """Each with the numbers of its lines, and a name that is not `taken`."""
        ordered = [0.0] * len(self._horizon)
        for traits, numbers in pools.items():
            for number in numbers:
                order, addend = self._lines[number]
                self._sums.add((traits, order.period), order.quantity, addend)
                ordered[order.period] += order.quantity
        forecast = [period for period in self._horizon if self._add_forecast(period, ordered[period])]
        if forecast:
            pools.setdefault(_PLAIN, [])
        made: dict[str, tuple[Sale, list[int]]] = {}
        for traits, numbers in pools.items():
            name = self._name(traits, is_alone=len(pools) == 1)
            while name in made or name in taken:
                name += "'"
            made[name] = self._sale(name, traits, numbers, forecast), numbers
        return list(made.values())

    def _add_forecast(self, period: int, ordered: float) -> bool:
        """Add the rest of a period's forecast. Returns whether there is any."""
        demand, cell = self._product.demand.get(period), self._product.demand.cell(period)
        if demand - ordered <= 1e-9 * demand:
            return False
        how = self._fields.units.typed.get(cell, Typed()) if cell else Typed()
        self._sums.add((_PLAIN, period), demand - ordered, Addend(cell, how.of(demand), how.scale))
        return True

    def _sale(self, name: str, traits: _Traits, numbers: Sequence[int], forecast: Collection[int]) -> Sale:
        """Its price and late cost have no cell, as no one cell stands for all its lines."""
        demands = []
        for period in self._horizon:
            place = (traits, period)
            total, cell = self._sums.settle(place, self._fields.units) if self._sums.total(place) else (0.0, None)
            if cell is not None and period in forecast:
                self._fields.indirect.add(cell)  # More of an order is less of the forecast.
            demands.append((total, cell))
        price = self._constant(traits.price)
        if traits.layer:
            prices = {self._orders[number].period: self._orders[number].price for number in numbers}
            price = Series(tuple(map(prices.get, self._horizon)), (None,) * len(self._horizon))
        return Sale(
            name,
            self._product.name,
            self._orders[numbers[0]].cell if numbers else self._product.cell,
            Series(*zip(*demands, strict=True)),
            price,
            self._constant(traits.late_cost),
            traits.parties,
            traits.priority,
            traits.site,
        )

    def _constant(self, value: float | None) -> Series:
        """The same in every period."""
        return BLANK if value is None else Series.constant(value, None, len(self._horizon))

    def _name(self, traits: _Traits, is_alone: bool) -> str:
        """Such as `Chair (Acme, at 45)`."""
        parts = [listing(sorted(self._spelt(traits.parties)))] if traits.parties else []
        if traits.site and key(traits.site) not in traits.parties:
            parts.append(traits.site)
        if traits.price is not None:
            parts.append(f"at {exact(traits.price)}")
        if traits.layer:
            parts.append(f"price no. {traits.layer}")
        if traits.late_cost is not None:
            parts.append(f"late cost {exact(traits.late_cost)}")
        if traits.priority is not None:
            parts.append(f"priority {exact(traits.priority)}")
        return self._product.name if is_alone else f"{self._product.name} ({', '.join(parts) or 'the rest'})"

    def _spelt(self, parties: Collection[str]) -> set[str]:
        """Customers and order numbers as their first lines spell them."""
        spellings: dict[str, str] = {}
        for order in self._orders:
            for name in (order.customer, order.number):
                if key(name) in parties:
                    spellings.setdefault(key(name), name)
            if len(spellings) == len(parties):
                break
        return set(spellings.values())
