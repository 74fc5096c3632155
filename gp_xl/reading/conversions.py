"""Which thing each number of a sheet is about, so that it can be brought to that thing's unit."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace

from gp_xl.cells.table import Table
from gp_xl.model.basics.errors import Notes
from gp_xl.model.basics.series import Series
from gp_xl.model.problem.goals import Goal, Limit
from gp_xl.model.problem.labels import AMOUNTS, items_in
from gp_xl.model.problem.measures import Kind, Term
from gp_xl.model.problem.plant import Place, Plant, Product
from gp_xl.model.problem.scenario import Model
from gp_xl.reading.tables.records import Record
from gp_xl.reading.tables.shared_unit import SharedUnit
from gp_xl.reading.tables.unit_words import wording
from gp_xl.reading.tables.units import Thing, Units


def load_of(plant: Plant, place: Place) -> Thing:
    """The facilities of a stage share their work, and so their unit."""
    return Thing("load", place.name if place.is_stage else plant.facilities[place.name].stage or place.name)


def convert_records(
    units: Units, table: Table | None, records: Iterable[Record], thing_of: Callable[[Record], Thing]
) -> None:
    """Convert the declared columns. A row's Unit comes first, then its amounts, then what is given per unit."""
    if table is None:
        return
    numbers = sorted(table.kind.numbers.values(), key=lambda column: column.counts != "amount")
    headers = {c.header: table.columns[c.header].unit for c in numbers if c.header in table.columns}
    for record in records:
        thing, own = thing_of(record), table.text(record.row, "Unit") if record.row else ""
        units.declare(thing, own, table.cell(record.row, "Unit"))
        for column in (column for column in numbers if column.header in record.numbers):
            series, default = record[column.header], headers.get(column.header, "")
            if column.counts == "amount":
                if default:
                    units.declare(thing, default, table.header_cell(table.columns[column.header]))
                series = units.convert(series, thing, None, default if wording(default).top else own)
            else:
                series = units.convert(series, None, thing if column.counts else None, default)
            record.numbers[column.header] = series


def with_setup_times_converted(plant: Plant, units: Units) -> Plant:
    """A product's or a family's Setup time is load, so it takes the unit of the facilities on which it falls."""
    if not units.stated:
        return plant
    products = dict(plant.products)
    for product in (each for each in plant.products.values() if each.setup_time.given):
        places = [place for place in _setup_places(plant, product) if place not in product.routing_setups]
        products[product.name] = replace(product, setup_time=_as_load(product.setup_time, places, plant, units))
    families = dict(plant.families)
    for family in (each for each in plant.families.values() if each.setup_time.given):
        members = [product for product in plant.products.values() if product.family == family.name]
        places = [place for product in members for place in _setup_places(plant, product)]
        families[family.name] = replace(family, setup_time=_as_load(family.setup_time, places, plant, units))
    return replace(plant, products=products, families=families)


def with_totals_converted(plant: Plant, units: Units, notes: Notes) -> Plant:
    """A family's Min run and a site's Capacity are amounts of several items together."""
    if not (units.stated and (plant.families or plant.sites)):
        return plant
    fix = "Give them all one Unit, or retype it."
    families = {}
    for name, family in plant.families.items():
        members = [product.name for product in plant.products.values() if product.family == name]
        families[name] = replace(family, min_run=SharedUnit(members, units, notes, fix).convert(family.min_run))
    shared = SharedUnit(plant.items, units, notes, fix)
    sites = {name: replace(site, capacity=shared.convert(site.capacity)) for name, site in plant.sites.items()}
    return replace(plant, families=families, sites=sites)


def _as_load(time: Series, places: Iterable[Place], plant: Plant, units: Units) -> Series:
    """In the unit that these places share, if they have one."""
    things = [thing for thing in dict.fromkeys(load_of(plant, place) for place in places) if thing in units.own]
    if not things:
        return time
    converted = units.convert(time, things[0])
    units.require_alike(things, time)
    return converted


def with_lone_setups_as_own(plant: Plant) -> Plant:
    """Where a product is set up at one place alone, its routing's time is its Setup time, on which reasons advise."""
    products = dict(plant.products)
    for product in plant.products.values():
        if len(product.routing_setups) != 1:
            continue
        (time,) = product.routing_setups.values()
        plain = replace(product, setup_time=time, routing_setups={})
        if all(plant.setup_places(plain, period).keys() == product.routing_setups.keys() for period in plant.horizon):
            products[product.name] = plain
    return replace(plant, products=products)


def _setup_places(plant: Plant, product: Product) -> list[Place]:
    """Where a product is set up, in any period."""
    return [place for period in plant.horizon for place in plant.setup_places(product, period)]


def converted_rules(model: Model, units: Units, notes: Notes) -> Model:
    """The model with its targets and its limits' values in the units of their measures."""

    def convert(rule: Goal | Limit, series: Series) -> Series:
        things = [thing for term, _ in rule.measure.terms for thing in _things(model.plant, term)]
        known = {units.own[thing][0].name if thing in units.own else None for thing in things}
        # A measure that multiplies may be converting already.
        plain = (
            len(known) == 1
            and None not in known
            and not rule.measure.bottom
            and all(abs(by) == 1 for _, by in rule.measure.terms)
        )
        for cell in dict.fromkeys(series.cells):
            stated = units.stated.get(cell) if cell else None
            by_period = stated and (stated.words.each or any(unit.quantity == "time" for unit in stated.words.pers))
            if stated and stated.in_cell and by_period and rule.when is None and len(model.plant.periods) > 1:
                notes.error(
                    cell, "This reads as if it were for each period. Type the number alone, and each under Period."
                )
        return units.convert(series, things[0] if plain else None, mixed=True)

    if not units.stated:
        return model
    goals = {
        name: replace(
            goal,
            target=convert(goal, goal.target),
            tolerance=convert(goal, goal.tolerance),
            worst_acceptable=convert(goal, goal.worst_acceptable),
        )
        for name, goal in model.goals.items()
    }
    limits = {name: replace(limit, value=convert(limit, limit.value)) for name, limit in model.limits.items()}
    return replace(model, goals=goals, limits=limits)


def _things(plant: Plant, term: Term) -> list[Thing]:
    if term.kind in (Kind.LOAD, Kind.OVERTIME) and term.place is not None:
        return [load_of(plant, term.place)]
    if term.kind is Kind.COLUMN:
        return [Thing("column", term.name)]
    if term.kind in (Kind.RISE, Kind.FALL) and term.inner is not None:
        return [thing for each, _ in term.inner.terms for thing in _things(plant, each)]
    if term.kind is Kind.STOCK and term.column:
        return [Thing("column", term.column)]
    if term.kind not in AMOUNTS:
        return [Thing("", "")]
    return [Thing("item", name) for name in items_in(term, plant)]
