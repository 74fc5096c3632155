"""The crew, the services that are still due, and the accounts' balances."""

from __future__ import annotations

from gp_xl.jobs.rolling.carried import Carried
from gp_xl.jobs.rolling.draft import Draft
from gp_xl.model.basics.address import Cell
from gp_xl.model.format.columns import ACCOUNTS, FACILITIES
from gp_xl.model.format.declarations import TableKind
from gp_xl.model.problem.plant import Facility


def carry_counts(draft: Draft, carried: Carried) -> None:
    for facility in carried.model.plant.facilities.values():
        _carry_crew(draft, facility, carried.hired(facility.name))
        for cell, periods in facility.services().items():
            if cell is not None and periods[0] == 0 and len(periods) > 1:
                left = facility.services_due.get(0) - carried.stops(facility.name)
                draft.put_amount(cell, left, f"{facility.name} services due")
    for account in carried.model.accounts.values():
        if account.cell is not None and carried.balance(account.name) != account.opening:
            cell = _cell(draft, ACCOUNTS, account.cell, "Opening")
            draft.put_amount(cell, carried.balance(account.name), f"{account.name} opening balance")


def _carry_crew(draft: Draft, facility: Facility, hired: float) -> None:
    """A change of Count that is typed in Periods stays the same change, so every figure moves alike."""
    if not hired or facility.cell is None:
        return
    count = facility.count
    own = _cell(draft, FACILITIES, facility.cell, "Count")
    typed = {count.cell(period) or own: count.get(period, 1.0) for period in range(1, len(draft.plan.calendar))}
    for cell, value in typed.items():
        draft.put_amount(cell, max(value + hired, 0.0), f"{facility.name} count")


def _cell(draft: Draft, kind: TableKind, name: Cell, header: str) -> Cell:
    """A row's cell under a header. The column is added if the table lacks it."""
    table = draft.plan.reading.tables[kind]
    column = table.columns[header].number if header in table.columns else draft.column(table.frame, header)
    return name._replace(column=column)
