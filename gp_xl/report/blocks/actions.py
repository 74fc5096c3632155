"""What the report shows of the lists to act on. A long one has its first rows here, and a sheet of its own."""

from __future__ import annotations

from gp_xl.cells.page import Look, Page
from gp_xl.report.actions.all import Actions
from gp_xl.report.actions.changes import changes_listing, changes_told
from gp_xl.report.actions.orders import worst_orders
from gp_xl.report.actions.sheet import list_table
from gp_xl.report.actions.work import has_choice_of_machine, work_listing
from gp_xl.report.blocks.layout import FEW

_WORST_ORDERS = 5


def differently(page: Page, actions: Actions) -> None:
    """With an Agreed plan, the people at work need only what departs from it."""
    figures = actions.figures
    if not figures.network.agreed:
        return
    if not actions.changes:
        page.heading("What to do differently")
        page.text([changes_told(figures, actions.changes)], Look(bold=True))
    elif "changes" in actions.sheets:
        title = f"What to do differently: the {FEW} earliest of {len(actions.changes):,}"
        list_table(page, title, actions.sheets["changes"], FEW)
    else:
        list_table(page, "What to do differently", changes_listing(figures, actions.changes))


def late_orders(page: Page, actions: Actions) -> None:
    """The worst few lines, each with what it waits for."""
    lines = worst_orders(actions.solution, actions.figures, _WORST_ORDERS)
    if lines:
        page.heading("Late and short orders")
        page.text([f"• {line}" for line in lines])


def work(page: Page, actions: Actions) -> None:
    """In a plan that has no sheet for it, if it chooses among machines."""
    if "work" not in actions.sheets and has_choice_of_machine(actions.figures) and actions.work:
        list_table(page, "What each facility makes", work_listing(actions.figures, actions.work))
