"""Numbers that are each allowed, but make no sense together or have no effect."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.series import Series
from gp_xl.model.basics.words import amount, listing, plural
from gp_xl.model.problem.plant import Facility, Item, Option, Plant, Product
from gp_xl.model.problem.shop import Family
from gp_xl.model.problem.supply_chain import Lane, Offer
from gp_xl.reading.tables.fields import Fields

#: How far shares may be from 100% by rounding alone.
_SHARE_TOLERANCE = 1e-9


class _Bound(NamedTuple):
    """A column's header, and one row's numbers under it."""

    header: str
    series: Series


class Nonsense:
    """Reports what contradicts itself as an error, and what has no effect as a notice."""

    def __init__(self, plant: Plant, fields: Fields) -> None:
        self._plant = plant
        self._fields = fields
        self._notes = fields.notes

    def check(self) -> None:
        """Look at every facility, item and blend."""
        for facility in self._plant.facilities.values():
            if all(facility.each(period) is None for period in self._plant.horizon):
                self._unapplied_capacity(facility)
                self._needs_capacity_each(facility)
            self._overtime(facility)
            self._crew(facility)
        for item in self._plant.items.values():
            self._stock(item)
            self._lead_time(item)
        for product in self._plant.products.values():
            self._ordered(_Bound("Min", product.min), _Bound("Max", product.max))
            self._losses(product)
            self._lateness(product)
            self._making(product)
            self._bought_in(product)
        for name, options in self._plant.blends.items():
            self._shares(name, options)
        for family in self._plant.families.values():
            self._family(family)
        self._supply_chain()

    def _no_effect(self, cell: Cell | None, message: str) -> None:
        """A notice of input that the plan leaves out."""
        self._notes.warn(cell, message, True)

    def _ordered(self, low: _Bound, high: _Bound, periods: Sequence[int] | None = None) -> None:
        """A lower bound may not be above its upper bound: in some periods, or else in any."""
        if not low.series.given:
            return
        for period in periods or self._plant.horizon:
            least = low.series.get(period)
            most = high.series.at(period)
            if most is not None and least > most:
                upper = f"{high.header} ({amount(most)}, in {high.series.cell(period)})"
                message = f"{low.header} ({amount(least)}) is above {upper}. Change one."
                self._notes.error(low.series.cell(period), message)

    # Facilities

    def _unapplied_capacity(self, facility: Facility) -> None:
        """For a facility whose capacity is not counted by the machine, the first column that would count it so."""
        name = facility.name
        several = any(facility.count.get(period, 1) != 1 for period in self._plant.horizon)
        if facility.capacity_each.given:
            message = f"{name} has a Capacity, so Capacity each is not applied. Clear one."
            self._no_effect(facility.capacity_each.first_cell, message)
        elif facility.efficiency.given:
            message = f"Capacity is the net total, so the Efficiency of {name} is not applied."
            self._no_effect(facility.efficiency.first_cell, f"{message} Use Capacity each instead.")
        elif several and not (facility.wage.given or facility.overtime.given):
            message = f"The Count of {name} does not multiply its Capacity. For that, use Capacity each."
            self._no_effect(facility.count.first_cell, message)

    def _needs_capacity_each(self, facility: Facility) -> None:
        """Hiring, layoffs and services change how many are at work, which a total Capacity would not follow."""
        columns = {"Hire cost": facility.hire_cost, "Layoff cost": facility.layoff_cost}
        if any(facility.services_due.values):
            columns["Services due"] = facility.services_due
        for header, series in columns.items():
            if series.given:
                message = f"{header} needs a Capacity each. Give {facility.name} one, and clear its Capacity."
                self._notes.error(series.first_cell, message)

    def _overtime(self, facility: Facility) -> None:
        """Overtime needs a capacity to go beyond, and a limit or a cost."""
        first = facility.overtime.first_cell or facility.overtime_cost.first_cell
        if first and not facility.limited:
            self._no_effect(first, f"{facility.name} has no Capacity, so it never works overtime.")
        for period, cell in enumerate(facility.overtime.cells):
            if cell in self._fields.unlimited and facility.overtime_cost.at(period) is None:
                self._notes.error(cell, "Overtime with no limit needs an Overtime cost. Type one, even if it is 0.")

    def _crew(self, facility: Facility) -> None:
        """A Count can come down to its Max count only by layoffs, and rise to it only by hiring."""
        if not facility.layoff_cost.given:
            self._ordered(_Bound("Count", facility.count), _Bound("Max count", facility.max_count))
        if facility.max_count.given and not facility.flexible:
            message = f"{facility.name} has no Hire cost, so its Count cannot rise."
            self._notes.warn(facility.max_count.first_cell, message)

    # Products and materials

    def _stock(self, item: Item) -> None:
        """The bounds are in order, a delivery has one period, and a Final stock is the last period's."""
        most = _Bound("Max stock", item.max_stock)
        self._ordered(_Bound("Min stock", item.min_stock), most)
        self._ordered(_Bound("Final stock", item.final_stock), most, self._plant.horizon[-1:])
        if item.low_stock_cost.given and not (item.min_stock.given or item.is_bounded_at_a_site):
            self._no_effect(item.low_stock_cost.first_cell, f"{item.name} has no Min stock, so its stock is never low.")
        for period, cell in enumerate(item.arriving.cells):
            if cell and item.arriving.get(period) and item.arriving.cells.count(cell) > 1:
                self._notes.error(cell, f"This does not say when. Move it to a row of Periods: {item.name} | Arriving.")
                break
        for period, cell in enumerate(item.final_stock.cells[:-1]):
            if item.final_stock.at(period) is not None and item.cell and item.cell.in_another_row(cell):
                self._no_effect(cell, "Final stock counts only in the last period. For this one, use Min stock.")

    def _lead_time(self, item: Item) -> None:
        """Something can arrive before the plan ends."""
        horizon = self._plant.horizon
        if item.lead_time.given and not any(item.arrival(period) in horizon for period in horizon):
            message = f"The plan has {plural(len(horizon), 'period')}, so no {item.name} can arrive in time."
            self._no_effect(item.lead_time.first_cell, message)

    def _losses(self, product: Product) -> None:
        """Some of what is started is good, and a Yield agrees with a Scrap."""
        if not product.loses:
            return
        for period in self._plant.horizon:
            good = product.good(period)
            scrap = product.scrap.at(period)
            if good <= 0:
                column = product.scrap if product.yield_.at(period) is None else product.yield_
                message = f"With this, no {product.name} would be any good. To make none, give it a Max of 0."
                self._notes.error(column.cell(period), message)
            elif scrap is not None and abs(good + scrap - 1) > _SHARE_TOLERANCE:
                self._notes.error(product.scrap.cell(period), "Yield and Scrap do not come to 100%. Clear one of them.")

    def _lateness(self, product: Product) -> None:
        """Only what is demanded can be owed."""
        name = product.name
        cell = product.late_cost.first_cell
        if product.late_cost.given and not product.demand.given and name in self._plant.sellable:
            self._no_effect(cell, f"{name} has no Demand, so it is never late.")
        elif product.may_be_late and None in product.demand.values:
            self._notes.error(cell, f"A Late cost needs a Demand in every period. Type 0 where {name} has none.")

    def _making(self, product: Product) -> None:
        """A Setup time has a facility to fall on, a Min can arrive, and nothing is its own component."""
        plant = self._plant
        name = product.name
        if any(product.setup_time.values) and not any(plant.setup_places(product, t) for t in plant.horizon):
            message = f"No facility makes {name}, so its Setup time takes no capacity."
            self._no_effect(product.setup_time.first_cell, message)
        late = [t for t in plant.horizon if product.min.get(t) and product.arrival(t) not in plant.horizon]
        if late:
            message = f"From {plant.periods[late[0]]} on, {name} would arrive too late, so its Min does not apply."
            self._notes.warn(product.min.cell(late[0]), message)
        if name in product.components:
            self._notes.error(product.columns[name].first_cell, f"{name} cannot go into itself. Clear this.")

    def _bought_in(self, product: Product) -> None:
        """The columns for making a product do nothing for one that is only bought."""
        making = (
            product.cost,
            product.min,
            product.max,
            product.setup_cost,
            product.min_run,
            product.yield_,
            product.scrap,
        )
        for series in (each for each in making if each.given and not product.is_made):
            message = (
                f"{product.name} is only bought, as it has no recipe, components or routing, so this has no effect."
            )
            self._notes.caution(series.first_cell, message, "a product's figures for making it do not count")

    def _family(self, family: Family) -> None:
        """It has members, and its Setup time has a facility to fall on."""
        plant = self._plant
        members = [product for product in plant.products.values() if product.family == family.name]
        if not members:
            message = f"No product is in {family.name}. Type it in a Family column of Products."
            self._notes.caution(family.cell, message, "a family has no products")
        elif any(family.setup_time.values) and not any(plant.setup_places(each, 0) for each in members):
            message = f"No facility makes {family.name}, so its Setup time takes no capacity."
            self._no_effect(family.setup_time.first_cell, message)

    def _supply_chain(self) -> None:
        """Suppliers' prices outrank a material's own; a site's stock bounds are in order; and goods can arrive."""
        plant = self._plant
        priced = [each for each in plant.materials.values() if each.is_supplied and each.cost.given]
        if priced:
            message = (
                f"Suppliers has the prices of {listing([each.name for each in priced], 4)}, so this does not count."
            )
            self._notes.warn(priced[0].cost.first_cell, message)
        for holding in plant.holdings.values():
            self._ordered(_Bound("Min stock", holding.min_stock), _Bound("Max stock", holding.max_stock))
        ways: list[Offer | Lane] = [*plant.offers.values(), *plant.lanes.values()]
        slow = [way for way in ways if all(t + way.lead_time.get(t) >= len(plant.periods) for t in plant.horizon)]
        if slow:
            names = listing([way.name for way in slow], 3)
            message = f"The plan has {plural(len(plant.periods), 'period')}, so {names} cannot arrive in time."
            self._no_effect(slow[0].lead_time.first_cell, message)

    # Blends

    def _shares(self, blend: str, options: list[Option]) -> None:
        """sum of Min shares <= 100% <= sum of Max shares"""
        least = [option.min_share for option in options]
        most = [option.max_share for option in options]
        for period in self._plant.horizon:
            least_total = sum(share.get(period) for share in least)
            most_total = sum(share.get(period, 1.0) for share in most)
            if least_total > 1 + _SHARE_TOLERANCE:
                self._wrong_total(f"Min shares of {blend}", least, least_total)
            elif most_total < 1 - _SHARE_TOLERANCE:
                self._wrong_total(f"Max shares of {blend}", most, most_total)
        for option in options:
            self._ordered(_Bound("Min share", option.min_share), _Bound("Max share", option.max_share))

    def _wrong_total(self, what: str, shares: list[Series], total: float) -> None:
        """Reported at the first share that is typed."""
        cell = next(share.first_cell for share in shares if share.given)
        self._notes.error(cell, f"The {what} come to {amount(total, percent=True)}. Change one.")
