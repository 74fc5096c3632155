"""A plan's lists, each worked out once, and which of them deserve a sheet."""

from __future__ import annotations

from functools import cached_property

from gp_xl.model.results.figures import Figures
from gp_xl.model.results.plan import Solution
from gp_xl.report.actions.changes import ChangeRow, change_rows, changes_listing
from gp_xl.report.actions.low_stock import LowRow, low_rows
from gp_xl.report.actions.orders import OrderRow, order_rows, orders_listing
from gp_xl.report.actions.purchases import PurchaseRow, purchase_rows, purchases_listing
from gp_xl.report.actions.schedule import schedule_listing
from gp_xl.report.actions.sheet import Listing
from gp_xl.report.actions.shipments import ShipmentRow, shipment_rows, shipments_listing
from gp_xl.report.actions.site_schedule import SiteRow, site_rows, sites_listing
from gp_xl.report.actions.work import WorkRow, has_choice_of_machine, work_listing, work_rows
from gp_xl.report.blocks.layout import GLANCE

#: By the last word of its sheet's name, in the order of the tabs: what a list is, and why a plan may have none.
SHEETS = {
    "changes": ("list of changes", "any that there are fit on the report"),
    "orders": ("list of orders", "no order is open"),
    "schedule": ("schedule", "the plan has no periods"),
    "work": ("work list", "the report says all that there is to make"),
    "purchases": ("list of purchases", "the report says all that there is to buy"),
    "shipments": ("list of shipments", "the report says all that there is to ship"),
    "sites": ("schedule by site", "the report says all that there is of sites"),
}
#: The lists as data: each one's name in the JSON and on `Actions`, and its fields.
ROWS = {
    "orders": OrderRow._fields,
    "changes": ChangeRow._fields,
    "work": WorkRow._fields,
    "purchase_orders": PurchaseRow._fields,
    "low_stock": LowRow._fields,
    "shipments": ShipmentRow._fields,
    "sites": SiteRow._fields,
}


class Actions:
    """Of a solution that has a plan."""

    def __init__(self, solution: Solution) -> None:
        self.solution = solution
        self.figures = Figures.of(solution)

    @cached_property
    def orders(self) -> list[OrderRow]:
        return order_rows(self.solution, self.figures, self.figures.deliveries)

    @cached_property
    def changes(self) -> list[ChangeRow]:
        return change_rows(self.figures)

    @cached_property
    def work(self) -> list[WorkRow]:
        """The longest to work out, so the sheet and the JSON share it."""
        kept = self.figures.quantities.worked_out
        if WorkRow not in kept:
            kept[WorkRow] = work_rows(self.figures)
        rows: list[WorkRow] = kept[WorkRow]
        return rows

    @cached_property
    def purchase_orders(self) -> list[PurchaseRow]:
        return purchase_rows(self.figures)

    @cached_property
    def low_stock(self) -> list[LowRow]:
        return low_rows(self.figures)

    @cached_property
    def shipments(self) -> list[ShipmentRow]:
        return shipment_rows(self.figures)

    @cached_property
    def sites(self) -> list[SiteRow]:
        return site_rows(self.figures)

    @cached_property
    def sheets(self) -> dict[str, Listing]:
        """Only those that say more than the report can. So a small plan of one period has none."""
        figures = self.figures
        has_periods = len(figures.plant.periods) > 1
        most = 0 if has_periods else GLANCE
        sheets = {}
        if len(self.changes) > GLANCE:
            sheets["changes"] = changes_listing(figures, self.changes)
        if self.orders:
            sheets["orders"] = orders_listing(figures, self.orders, figures.punctuality)
        if has_periods:
            sheets["schedule"] = schedule_listing(figures)
        if (has_periods or has_choice_of_machine(figures)) and len(self.work) > most:
            sheets["work"] = work_listing(figures, self.work)
        if (has_periods or figures.plant.offers) and self.purchase_orders:
            sheets["purchases"] = purchases_listing(figures, self.purchase_orders)
        if len(self.shipments) > most:
            sheets["shipments"] = shipments_listing(figures, self.shipments)
        if len(self.sites) > most:
            sheets["sites"] = sites_listing(figures, self.sites)
        return sheets
