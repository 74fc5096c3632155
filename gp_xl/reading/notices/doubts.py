"""Warn of measures that do not count what their names suggest, and of rows that lead nowhere."""

from __future__ import annotations

from collections.abc import Callable, Collection

from gp_xl.model.errors import Notes
from gp_xl.model.inputs import declared, fields, tables
from gp_xl.model.measures import BUILT_IN_PROFIT, Kind
from gp_xl.model.plant import Plant
from gp_xl.model.scenario import Model
from gp_xl.model.words import closest, key, listing, quote


def warn_of_empty_measures(model: Model, notes: Notes) -> None:
    """A measure that is zero whatever the plan usually means a column that is missing or misspelt."""
    products, items, facilities = (
        model.plant.products.values(),
        model.plant.items.values(),
        model.plant.facilities.values(),
    )
    needs = {
        Kind.REVENUE: ("a Price", any(p.price.given for p in products)),
        Kind.SHORTFALL: ("a Demand", any(p.demand.given for p in products)),
        Kind.STOCK: ("an Opening stock, a Max stock or a Holding cost", any(i.stocked for i in items)),
        Kind.BACKLOG: ("a Late cost", any(p.may_be_late for p in products)),
        Kind.WASTE: ("a Shelf life", any(item.shelf_life.given for item in items)),
        Kind.OVERTIME: ("an Overtime", any(f.overtime.given or f.overtime_cost.given for f in facilities)),
        **dict.fromkeys((Kind.RISE, Kind.FALL), ("a period before it", len(model.plant.periods) > 1)),
        Kind.COST: ("a Cost", bool(_costs(model))),
    }
    for measure in model.measures:
        empty = [term.kind for term, _ in measure.terms if term.kind in needs and not needs[term.kind][1]]
        if empty and (len(empty) == len(measure.terms) or empty != [Kind.COST]):
            notes.warn(measure.cell, f"Nothing has {needs[empty[0]][0]}, so {empty[0]} is always 0.")


def _costs(model: Model) -> list[str]:
    """The headers of the costs that are filled in."""
    return list(
        dict.fromkeys(
            column.header
            for table, rows in tables(model).items()
            for row in rows.values()
            for field, series in fields(row)
            if (column := declared(table, field)) is not None and column.is_cost and series.given
        )
    )


def warn_of_profit_column(model: Model, notes: Notes) -> None:
    """A column is so much for each unit made, which a Profit that stands in for sales less costs is not."""
    if model.profit is BUILT_IN_PROFIT:
        return
    ((column, _),) = model.profit.terms
    for measure in (measure for measure in model.measures if column in dict(measure.terms)):
        kinds = {term.kind for term, _ in measure.terms}
        unsold = any(
            p.stocked and p.name in model.plant.sellable and column.name in p.columns
            for p in model.plant.products.values()
        )
        # A profit for each unit will have allowed for a Cost for each unit.
        missing = [] if Kind.COST in kinds else [header for header in _costs(model) if header != "Cost"]
        faults = ["counts every unit made, even if it is left unsold in stock"] * unsold
        faults += [f"leaves out {listing(missing)}"] * bool(missing)
        if faults:
            fix = "For sales less all costs, rename the column Price."
            if any(product.price.given for product in model.plant.products.values()):
                fix = "For sales less all costs, remove the column."
            notes.warn(measure.cell, f"Your {column.name} column {', and '.join(faults)}. {fix}", prominent=True)
            return


def warn_of_loose_ends(plant: Plant, listed: Collection[str], in_measures: Callable[[str], bool], notes: Notes) -> None:
    """What is allowed, but more often a slip than meant. `listed` are the keys of the rows of Products."""
    places = {line.place for recipe in plant.recipes.values() for line in recipe.runs_on}
    places |= {place for product in plant.products.values() for place in product.places.values()}
    working = {name for place in places for name in plant.members(place)}
    for facility in plant.facilities.values():
        if facility.name not in working:
            notes.warn(facility.cell, f"No recipe or product uses {facility.name}. Check its name and its Stage.")
        elif not facility.limited:
            notes.warn(facility.cell, f"{facility.name} has no Capacity, so it is taken to have no limit.")
    unlisted = [name for name in plant.products if key(name) not in listed and name not in plant.needed]
    for product in (product for product in plant.products.values() if not plant.makers[product.name]):
        if near := closest(product.name, unlisted):
            message = f"No recipe makes {product.name}, but one makes {quote(near)}; did you mean {product.name}?"
            notes.warn(plant.products[near].cell, message)
        elif not any(series.given for _, series in fields(product)) and not in_measures(product.name):
            notes.warn(product.cell, f"{quote(product.name)} is read as a product that costs and needs nothing.")
