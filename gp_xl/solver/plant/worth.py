"""The most that is worth making or buying at once, where no goal or limit gains by a surplus.

A lot that covers all later sales and uses, and the stock that must be kept, can be cut to that with no goal worse off.
"""

from __future__ import annotations

import math
from collections import defaultdict

from gp_xl.model.plant import Item, Material, Plant, Product


def _keep(item: Item) -> float:
    return max(filter(None, (*item.min_stock.values, *item.final_stock.values)), default=0.0)


def lot(item: Item, period: int, need: float) -> float:
    """The smallest lot that may be made or bought, and that covers a need and the stock to keep."""
    most = max(need + _keep(item), item.smallest_lot(period), item.min.get(period) if isinstance(item, Product) else 0)
    size, whole = item.batch_size.get(period), isinstance(item, Product) and item.whole
    if math.isinf(most) or (size % 1 and whole):
        return math.inf
    size = size or float(whole)
    return math.ceil(most / size - 1e-9) * size if size else most


class Worth:
    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        #: For each item: the products that it goes into, and the most and the least that one unit of them takes.
        self._takers: dict[str, list[tuple[Product, float]]] = defaultdict(list)
        self._inputs: dict[str, list[tuple[str, float]]] = defaultdict(list)
        for product in plant.products.values():
            good = min(map(product.good, plant.horizon))
            uses = [
                (item, max(each), min(each))
                for item in product.components
                if (each := list(filter(None, product.columns[item].values)))
            ]
            for recipe in plant.makers[product.name]:
                made = sum(line.amount for line in recipe.makes if line.item == product.name) or math.inf
                uses += [(line.item, line.amount / made, line.amount / made) for line in recipe.needs if line.amount]
                uses += [(option.item, recipe.output / made, 0.0) for option in plant.blends.get(recipe.name, ())]
            for item, most, least in uses:
                self._takers[item].append((product, most / good))
                self._inputs[product.name].append((item, least))
        self._needs: dict[str, list[float]] = {}
        self._surpluses: dict[str, float] = {}

    def most(self, product: Product, period: int) -> float:
        return lot(product, period, self._need(product)[period])

    def _rounding(self, item: Item) -> float:
        """The most that lot sizes and stock rules can force beyond what is needed, over the horizon."""
        whole = isinstance(item, Product) and item.whole
        return sum(lot(item, t, 0.0) + item.batch_size.get(t) + whole for t in self._plant.horizon)

    def _need(self, product: Product) -> list[float]:
        """All that can be sold or used from each period on."""
        name, plant = product.name, self._plant
        if name not in self._needs:
            self._needs[name] = [math.inf] * len(plant.periods)  # In a circle, that is the answer.
            demand = [product.demand.get(t, math.inf) if name in plant.sellable else 0.0 for t in plant.horizon]
            takers = [(self._need(taker), self._rounding(taker), each) for taker, each in self._takers[name] if each]
            self._needs[name] = [
                sum(demand[0 if product.may_be_late else t :])
                + sum(each * (need[t] + rounding) for need, rounding, each in takers)
                + self._surplus(product)
                for t in plant.horizon
            ]
        return self._needs[name]

    def _surplus(self, product: Product) -> float:
        """What may be made just to use up inputs that are there anyway; or beside another product, without end."""
        name, plant = product.name, self._plant
        if name not in self._surpluses:
            self._surpluses[name] = math.inf
            if all(line.item == name for recipe in plant.makers[name] for line in recipe.makes):
                spare = [(self._spare(plant.items[item]), each) for item, each in self._inputs[name]]
                self._surpluses[name] = sum(amount / each if each else math.inf for amount, each in spare if amount)
        return self._surpluses[name]

    def _spare(self, item: Product | Material) -> float:
        horizon = self._plant.horizon
        forced = self._surplus(item) if isinstance(item, Product) else sum(map(item.min_use.get, horizon))
        return forced + self._rounding(item) + sum(map(item.given, horizon))
