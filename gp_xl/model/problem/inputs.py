"""A model's numbers, cell by cell: to name them, and to change them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.errors import InputError
from gp_xl.model.basics.series import Series
from gp_xl.model.format.columns import AGREED, HOLDINGS, PRODUCTS, RECIPES, ROUTES, SUPPLIERS, TITLES
from gp_xl.model.format.declarations import Column, spoken
from gp_xl.model.problem.goals import Goal, Limit
from gp_xl.model.problem.orders import Agreed, Sale
from gp_xl.model.problem.plant import Facility, Material, Option, Product, Recipe
from gp_xl.model.problem.scenario import Model, Typed
from gp_xl.model.problem.shop import Family, Route
from gp_xl.model.problem.supply_chain import Holding, Lane, Offer, Site, Supplier

_PlantRow = Facility | Product | Material | Recipe | Option | Sale | Agreed | Goal | Limit
Row = _PlantRow | Route | Family | Supplier | Offer | Lane | Site | Holding
#: The declarations of the tables whose name in an `Input` is no title.
_DECLARED_AS = {
    "options": RECIPES,
    "sales": PRODUCTS,
    "agreed": AGREED,
    "routes": ROUTES,
    "offers": SUPPLIERS,
    "holdings": HOLDINGS,
}


class Input(NamedTuple):
    """One cell that holds a number, and what that number is."""

    cell: Cell
    table: str
    name: str
    #: The attribute, such as `max_stock`, or the header of one of the user's own columns.
    field: str
    value: float | None
    #: The period's name, for a cell of the Periods table.
    period: str = ""

    @property
    def column(self) -> Column | None:
        """Its declaration; None in a column of the user's own."""
        return declared(self.table, self.field)

    @property
    def acts_without_bound(self) -> bool:
        """Whether it sets no bound, like a Lead time, and has an effect all the same."""
        column = self.column
        return column is not None and column.neutral is not None and self.value not in (None, column.neutral)

    def is_share(self, model: Model) -> bool:
        """Whether it reads best as a percentage."""
        if self.column is not None and self.column.is_share:
            return True
        if (self.table, self.field) == ("goals", "target"):
            return model.goals[self.name].measure.is_share
        return self.table == "limits" and model.limits[self.name].measure.is_share

    def multiplies(self, model: Model) -> bool:
        """Whether it is no plain bound, so that how far a bound must give does not tell how far it must change."""
        if self.table == "limits":
            return model.limits[self.name].measure.bottom is not None
        return self.column is not None and bool(self.column.eases)

    @property
    def label(self) -> str:
        """Such as `Oven capacity in Mar`."""
        what = self.name if self.table == "limits" else f"{self.name} {field_in_words(self.table, self.field)}"
        return f"{what} in {self.period}" if self.period else what


def declared(table: str, field: str) -> Column | None:
    """A field's declaration; None for a column of the user's own."""
    return (_DECLARED_AS.get(table) or TITLES[table]).numbers.get(field)


def field_in_words(table: str, field: str) -> str:
    """A field's name for a sentence, after its row's."""
    return f"agreed to {field}" if table == "agreed" else spoken(field)


def tables(model: Model) -> dict[str, Mapping[str, Row]]:
    """The rows that hold numbers, by the table's name in an `Input`."""
    plant = model.plant
    return {
        "facilities": plant.facilities,
        "products": plant.products,
        "materials": plant.materials,
        "recipes": plant.recipes,
        "options": plant.options,
        "sales": plant.sales,
        "agreed": plant.agreed,
        "routes": plant.routes,
        "families": plant.families,
        "suppliers": plant.suppliers,
        "offers": plant.offers,
        "lanes": plant.lanes,
        "sites": plant.sites,
        "holdings": plant.holdings,
        "goals": model.goals,
        "limits": model.limits,
    }


def fields(row: Row) -> Iterator[tuple[str, Series]]:
    """Every numeric field of a row."""
    yield from ((name, value) for name, value in vars(row).items() if isinstance(value, Series))
    yield from getattr(row, "columns", {}).items()
    if isinstance(row, Product):
        yield from ((f"{place.name} setup time", time) for place, time in row.routing_setups.items())


def inputs(model: Model) -> dict[Cell, Input]:
    """The numeric input cells of the plant, the goals and the limits."""
    found: dict[Cell, Input] = {}
    for table, rows in tables(model).items():
        for row in rows.values():
            for name, series in fields(row):
                for period, value, cell in zip(model.plant.periods, series.values, series.cells, strict=False):
                    if cell is not None and cell not in found:
                        is_shared = series.cells.count(cell) > 1
                        found[cell] = Input(cell, table, row.name, name, value, "" if is_shared else period)
    return found


def with_row(model: Model, table: str, name: str, **changes: Any) -> Model:
    """The model with some fields of one row replaced."""
    rows = tables(model)[table]
    changed: dict[str, Any] = {table: {**rows, name: replace(rows[name], **changes)}}
    if table in ("goals", "limits"):
        return replace(model, **changed)
    return replace(model, plant=replace(model.plant, **changed))


def edited(model: Model, values: Mapping[Input, float]) -> Model:
    """The model as it would be with these numbers typed in, which are in its own units. May raise InputError."""
    if model.reread is not None and any(entry.cell._replace(nth=0) in model.feeding for entry in values):
        typed = {entry.cell: model.typed.get(entry.cell, Typed()).of(value) for entry, value in values.items()}
        return model.reread({cell._replace(nth=0): value for cell, value in typed.items()})
    groups: dict[tuple[str, str, str], dict[Cell | None, float]] = {}
    for entry, value in values.items():
        groups.setdefault((entry.table, entry.name, entry.field), {})[entry.cell] = value
    for (table, name, field), cells in groups.items():
        series: Series = getattr(tables(model)[table][name], field)
        new = tuple(cells.get(cell, old) for old, cell in zip(*series, strict=True))
        model = with_row(model, table, name, **{field: Series(new, series.cells)})
        if table == "sales":
            model = _with_total_demand(model, model.plant.sales[name].product)
        if table == "products" and min(map(model.plant.products[name].good, model.plant.horizon)) <= 0:
            raise InputError(f"No {name} would be any good.")
    return model


def _with_total_demand(model: Model, product: str) -> Model:
    """A product's Demand is the sum of its sales'."""
    sales = model.plant.sales_of[product]
    totals = tuple(sum(sale.demand.get(period) for sale in sales) for period in model.plant.horizon)
    return with_row(model, "products", product, demand=Series(totals, (None,) * len(totals)))
