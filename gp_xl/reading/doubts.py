"""Warn of measures that do not count what their names suggest."""

from __future__ import annotations

from gp_xl.model.columns import TITLES
from gp_xl.model.errors import Notes
from gp_xl.model.inputs import tables
from gp_xl.model.measures import BUILT_IN_PROFIT, Kind
from gp_xl.model.scenario import Model
from gp_xl.model.words import listing


def warn_of_empty_measures(model: Model, notes: Notes) -> None:
    """A measure that is zero whatever the plan usually means a column that is missing or misspelt."""
    products = model.plant.products.values()
    needs = {
        Kind.REVENUE: ("a Price", any(p.price.given for p in products)),
        Kind.SHORTFALL: ("a Demand", any(p.demand.given for p in products)),
        Kind.STOCK: ("an Opening stock, a Max stock or a Holding cost", any(p.stocked for p in products)),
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
            for column in TITLES[table].numbers.values()
            if column.is_cost and any(getattr(row, column.field).given for row in rows.values())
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
