"""The plant as columns and rows: what is made, sold, stocked and loaded.

The facilities of a stage are alike but for capacity and cost, so work is shared out as a total per facility and
not recipe by recipe. That is exact, and much smaller. Everything is taken in the order of its name, so that the
order of the rows on the sheet cannot change which of several equal plans comes out.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import TypeVar

from gp_xl.model.plan import Quantities
from gp_xl.model.plant import Line, Place, Plant, Product, Recipe
from gp_xl.model.words import key, rounded
from gp_xl.solver.plant.setups import Setup, facility_setup, has_setups, product_setup
from gp_xl.solver.programme import INF, Linear, Programme, Vector

T = TypeVar("T")


def by_name(rows: Mapping[str, T]) -> list[T]:
    return [rows[name] for name in sorted(rows, key=key)]


class PlantRows:
    def __init__(self, programme: Programme, plant: Plant, spell_out: bool = False) -> None:
        """With `spell_out`, unmet demand has columns of its own, so that each Demand cell stands in one row alone."""
        self._spell_out = spell_out
        self.short: dict[tuple[str, int], int] = {}
        self.programme = programme
        self.plant = plant
        self.products = by_name(plant.products)
        self.facilities = by_name(plant.facilities)
        self.materials = by_name(plant.materials)
        self.setups: list[Setup] = []
        #: Each product's amount made: a column for each period, times a number that is 1 for all that can be sold.
        self.made: dict[str, list[int]] = {}
        self.each: dict[str, float] = {}
        self.load = {
            f.name: [programme.capped(f.capacity.at(t), f.capacity.cell(t)) for t in plant.horizon]
            for f in self.facilities
        }
        #: Each recipe's runs: a column for each period, and the runs that one unit of it stands for.
        self.runs: dict[str, tuple[list[int], float]] = {}
        self.sold: dict[str, list[int]] = {}
        self.stock: dict[str, list[int]] = {}
        self.used: dict[str, list[Linear]] = defaultdict(self._empty)
        self._work: dict[Place, list[Linear]] = defaultdict(self._empty)
        self._recipes()
        for product in self.products:
            self._flow(product)
        self._availability()
        self._loads()

    def _empty(self) -> list[Linear]:
        return [Linear() for _ in self.plant.horizon]

    def _made(self, product: Product, period: int) -> int:
        least, most = product.min.get(period), product.max.get(period, INF)
        column = self.programme.column(least, most, product.whole)
        if least > 0:
            self.programme.tag(column, -1, product.min.cell(period))
        if most < INF:
            self.programme.tag(column, 1, product.max.cell(period))
        self.setups += product_setup(self.programme, product, period, column)
        return column

    def _passing_through(self) -> dict[str, tuple[str, float]]:
        """The intermediates that go straight into one recipe: that recipe, and how much a run takes.

        Such an amount is a fixed multiple of the recipe's runs, and needs no column or row of its own.
        """
        takers: dict[str, list[tuple[str, float]]] = defaultdict(list)
        for recipe in self.plant.recipes.values():
            for line in recipe.needs:
                takers[line.item].append((recipe.name, line.amount))
        return {
            p.name: takers[p.name][0]
            for p in self.products
            if len(takers[p.name]) == 1
            and takers[p.name][0][1] > 0
            and not (p.name in self.plant.sellable or p.stocked or p.whole)
            and not (p.min.given or p.max.given or has_setups(p))
        }

    def _columns(self, recipes: list[Recipe], sole: Mapping[str, Line]) -> set[str]:
        """Find the columns for what is made and run, from the finished end back. Returns the products with none."""
        horizon, passing = self.plant.horizon, self._passing_through()
        maker = {line.item: name for name, line in sole.items()}
        fed_by: dict[str, list[str]] = defaultdict(list)
        for name, (taker, _) in passing.items():
            fed_by[taker].append(name)
        implied: set[str] = set()

        def settle(waiting: list[tuple[str, list[int], float]]) -> None:
            while waiting:
                recipe, columns, each = waiting.pop()
                self.runs[recipe] = (columns, each)
                for name in (name for name in fed_by[recipe] if name not in self.made):
                    implied.add(name)
                    self.made[name], self.each[name] = columns, each * passing[name][1]
                    if name in maker:
                        waiting.append((maker[name], columns, self.each[name] / sole[maker[name]].amount))

        for recipe in recipes:
            if recipe.name not in sole:
                settle([(recipe.name, [self.programme.column() for _ in horizon], 1.0)])
        # Recipes that feed each other in a circle have no finished end; there, one product keeps its columns.
        for product in sorted(self.products, key=lambda product: product.name in passing):
            if product.name not in self.made:
                self.made[product.name], self.each[product.name] = [self._made(product, t) for t in horizon], 1.0
                if product.name in maker:
                    settle([(maker[product.name], self.made[product.name], 1 / sole[maker[product.name]].amount)])
        return implied

    def _recipes(self) -> None:
        recipes = by_name(self.plant.recipes)
        makers = Counter(line.item for recipe in recipes for line in recipe.makes)
        # A recipe that alone makes its one product runs in step with that product.
        sole = {
            r.name: r.makes[0]
            for r in recipes
            if len(r.makes) == makers[r.makes[0].item] == 1 and r.makes[0].amount > 0
        }
        self._implied = self._columns(recipes, sole)
        output: dict[str, list[Linear]] = defaultdict(self._empty)
        for recipe in recipes:
            columns, each = self.runs[recipe.name]
            sinks = [] if recipe.name in sole else [(output[line.item], line.amount) for line in recipe.makes]
            sinks += [(self.used[line.item], line.amount) for line in recipe.needs]
            sinks += [(self._work[line.place], line.amount) for line in recipe.runs_on]
            for totals, amount in sinks:
                for total, column in zip(totals, columns, strict=True):
                    total.put(column, amount * each)
        for name in sorted(output, key=key):
            for total, made in zip(output[name], self.made[name], strict=True):
                total.put(made, -self.each[name])
                self.programme.row(total.terms, 0, 0)

    def _flow(self, product: Product) -> None:
        """What is made and brought forward is sold, used or carried forward."""
        programme, name, horizon = self.programme, product.name, self.plant.horizon
        for column, place in product.places.items():
            for t in horizon:
                self._work[place][t].put(self.made[name][t], product.columns[column].get(t) * self.each[name])
        if name in self._implied:
            return
        if not (product.stocked or product.demand.given or name in self.plant.needed):
            self.sold[name] = self.made[name]
            return
        if name in self.plant.sellable:
            self.sold[name] = [self._sales(product, t) for t in horizon]
        if product.stocked:
            self.stock[name] = [programme.capped(product.max_stock.at(t), product.max_stock.cell(t)) for t in horizon]
        for t in horizon:
            out = Linear(dict(self.used[name][t].terms) if name in self.used else {})
            out.put(self.made[name][t], -1.0)
            if name in self.sold:
                out.put(self.sold[name][t], 1.0)
            if product.stocked:
                out.put(self.stock[name][t], 1.0)
                if t:
                    out.put(self.stock[name][t - 1], -1.0)
            opening = 0.0 if t else product.opening_stock.get(0)
            row = programme.row(out.terms, opening, opening)
            if opening:
                programme.tag(row, 0, product.opening_stock.cell(0), is_row=True)

    def _sales(self, product: Product, t: int) -> int:
        programme, demand = self.programme, product.demand.at(t)
        if demand is None or not self._spell_out:
            return programme.capped(demand, product.demand.cell(t))
        sold, self.short[product.name, t] = programme.column(), programme.column()
        row = programme.row({sold: 1.0, self.short[product.name, t]: 1.0}, demand, demand)
        programme.tag(row, 0, product.demand.cell(t), is_row=True)
        return sold

    def _availability(self) -> None:
        for material in self.materials:
            for t, most in enumerate(material.available.values):
                if most is not None:
                    row = self.programme.row(self.used[material.name][t].terms, upper=most)
                    self.programme.tag(row, 1, material.available.cell(t), is_row=True)

    def _loads(self) -> None:
        for t in self.plant.horizon:
            stages: dict[str, Linear] = defaultdict(Linear)
            for facility in self.facilities:
                load = self.load[facility.name][t]
                own = self._work[Place(facility.name)][t].terms
                if facility.stage is None:
                    self.programme.row({**own, load: -1.0}, 0, 0)
                else:
                    stages[facility.stage].add({**own, load: -1.0})
                    if own:
                        self.programme.row({**own, load: -1.0}, upper=0)
                self.setups += facility_setup(self.programme, facility, t, load)
            for stage, total in stages.items():
                total.add(self._work[Place(stage, True)][t].terms)
                self.programme.row(total.terms, 0, 0)

    def quantities(self, point: Vector) -> Quantities:
        values = [rounded(value) for value in point[: len(self.programme.whole)].tolist()]

        def read(columns: Mapping[str, list[int]], names: Mapping[str, object]) -> dict[str, list[float]]:
            periods = len(self.plant.periods)
            return {name: [values[c] for c in columns[name]] if name in columns else [0.0] * periods for name in names}

        products = self.plant.products
        return Quantities(
            runs={name: [values[c] * each for c in columns] for name, (columns, each) in self.runs.items()},
            made={name: [rounded(values[c] * self.each[name]) for c in self.made[name]] for name in products},
            sold=read(self.sold, products),
            stock=read(self.stock, products),
            load=read(self.load, self.plant.facilities),
        )
