"""Warn of measures that do not count what their names suggest, and of rows that lead nowhere."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator

from gp_xl.model.basics.errors import Notes
from gp_xl.model.basics.words import closest, closest_with_its_digits, key, listing, plural, quote
from gp_xl.model.problem.inputs import declared, fields, tables
from gp_xl.model.problem.measures import BUILT_IN_PROFIT, Kind, Measure
from gp_xl.model.problem.plant import Facility, Plant
from gp_xl.model.problem.scenario import Model


def _lacking(model: Model) -> dict[Kind, str]:
    """The measures that are 0 in every plan of this model, and what nothing has that would make them more."""
    plant = model.plant
    products = plant.products.values()
    items = plant.items.values()
    facilities = plant.facilities.values()
    has_periods = len(plant.periods) > 1
    may_be_late = any(map(plant.may_be_late, plant.products))
    needs = [
        (Kind.REVENUE, "a Price", plant.has_prices),
        (Kind.SHORTFALL, "a Demand", any(product.demand.given for product in products)),
        (Kind.STOCK, "an Opening stock, a Max stock or a Holding cost", any(item.stocked for item in items)),
        (Kind.BACKLOG, "a Late cost", may_be_late),
        (Kind.LATENESS, "a Late cost", may_be_late),
        (Kind.LOW_STOCK, "a Low stock cost", any(item.low_stock_cost.given for item in items)),
        (Kind.CHANGE, "been agreed", bool(plant.agreed)),
        (
            Kind.WASTE,
            "a Shelf life or a Disposal cost",
            any(each.shelf_life.given or each.disposal_cost.given for each in items),
        ),
        (Kind.SHIPPED, "a lane", bool(plant.lanes)),
        (Kind.FREIGHT, "a lane", bool(plant.lanes)),
        (Kind.OVERTIME, "an Overtime", any(each.overtime.given or each.overtime_cost.given for each in facilities)),
        (Kind.RISE, "a period before it", has_periods),
        (Kind.FALL, "a period before it", has_periods),
        (Kind.COST, "a Cost", any(_costs(model))),
    ]
    return {kind: need for kind, need, is_met in needs if not is_met}


def warn_of_empty_measures(model: Model, notes: Notes) -> None:
    """A measure that is zero whatever the plan usually means a column that is missing or misspelt."""
    lacking = _lacking(model)
    for measure in model.measures:
        empty = [term.kind for term, _ in measure.terms if term.kind in lacking]
        # A Profit may well have prices and no costs.
        only_lacks_costs = empty == [Kind.COST] and len(measure.terms) > 1
        if empty and not only_lacks_costs:
            notes.warn(measure.cell, f"Nothing has {lacking[empty[0]]}, so {empty[0]} is always 0.")


def _costs(model: Model) -> Iterator[str]:
    """The header of each cost that is filled in, row by row."""
    for table, rows in tables(model).items():
        for row in rows.values():
            for field, series in fields(row):
                column = declared(table, field)
                if column is not None and column.is_cost and series.given:
                    yield column.header


def warn_of_profit_column(model: Model, notes: Notes) -> None:
    """A column is so much for each unit made, which a Profit that stands in for sales less costs is not."""
    if model.profit is BUILT_IN_PROFIT:
        return
    ((column, _),) = model.profit.terms
    fix = "remove the column" if model.plant.has_prices else "rename the column Price"
    for measure in model.measures:
        faults = _profit_faults(model, measure, column.name) if column in dict(measure.terms) else []
        if faults:
            message = f"Your {column.name} column {', and '.join(faults)}. For sales less all costs, {fix}."
            notes.warn(measure.cell, message, prominent=True)
            return


def _profit_faults(model: Model, measure: Measure, column: str) -> list[str]:
    """The ways in which a measure with a Profit column in it differs from sales less all costs."""
    plant = model.plant
    faults = []
    for name in plant.sellable:
        if plant.products[name].stocked and column in plant.products[name].columns:
            faults.append("counts every unit made, even if it is left unsold in stock")
            break
    if not any(term.kind is Kind.COST for term, _ in measure.terms):
        # A profit for each unit will have allowed for a Cost for each unit.
        missing = [header for header in dict.fromkeys(_costs(model)) if header != "Cost"]
        if missing:
            faults.append(f"leaves out {listing(missing)}")
    return faults


def doubt_unpriced_orders(model: Model, notes: Notes) -> None:
    """A blank Price is the product's. If that is blank too, the line earns nothing, and is the first to go short."""
    plant = model.plant
    priced = {line.product for line in plant.orders.lines if line.price is not None}
    if not priced or not any(measure.names(Kind.REVENUE) for measure in model.measures):
        return
    blank = [line for line in plant.orders.lines if line.price is None and line.product in priced]
    unpriced = [line for line in blank if plant.products[line.product].price.at(line.period) is None]
    if unpriced:
        first = unpriced[0]
        others = f" The same goes for {plural(len(unpriced) - 1, 'more line')}." if unpriced[1:] else ""
        told = f"This line has no Price, and nor has {first.product}, so it earns nothing."
        fix = f"Type its price, or give {first.product} a Price in Products; if it is free, type 0."
        notes.caution(first.cell_of("price") or first.cell, f"{told} {fix}{others}", "some orders have no price")


def warn_of_loose_ends(plant: Plant, listed: Collection[str], in_measures: Callable[[str], bool], notes: Notes) -> None:
    """What is allowed, but more often a slip than meant. `listed` are the keys of the rows of Products."""
    working = _working(plant)
    for facility in plant.facilities.values():
        if facility.name not in working:
            _warn_of_idle(facility, [plant.facilities[name].stage or "" for name in sorted(working)], notes)
        elif not facility.limited:
            notes.warn(facility.cell, f"{facility.name} has no Capacity, so it is taken to have no limit.")
    unlisted = [name for name in plant.products if key(name) not in listed and name not in plant.needed]
    for product in plant.products.values():
        if plant.makers[product.name] or product.is_supplied or product.name in plant.steps:
            continue
        near = closest(product.name, unlisted)
        if near:
            message = f"No recipe makes {product.name}, but one makes {quote(near)}; did you mean {product.name}?"
            notes.warn(plant.products[near].cell, message)
        elif not any(series.given for _, series in fields(product)) and not in_measures(product.name):
            notes.warn(product.cell, f"{quote(product.name)} is read as a product that costs and needs nothing.")


def _warn_of_idle(facility: Facility, stages_in_use: Collection[str], notes: Notes) -> None:
    """A slip in its Stage takes its capacity out of the plan, so the verdict says so."""
    unused = f"No recipe or product uses {facility.name}."
    near = closest_with_its_digits(facility.stage, stages_in_use) if facility.stage else None
    if near:
        fix = f"Its Stage is {quote(facility.stage)}; did you mean {near}? If not, name the Stage less like it."
        notes.caution(facility.cell, f"{unused} {fix}", "a Stage seems to be misspelt")
    else:
        notes.warn(facility.cell, f"{unused} Check its name and its Stage.")


def _working(plant: Plant) -> set[str]:
    """The facilities to which a recipe or a product sends work, by their own names or their stages'."""
    places = {line.place for recipe in plant.recipes.values() for line in recipe.runs_on}
    for product in plant.products.values():
        places.update(product.places.values())
    places.update(route.place for route in plant.routes.values())
    return {name for place in places for name in plant.members(place)}
