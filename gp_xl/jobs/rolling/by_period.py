"""Change one period's figure of the plan's own tables, and leave the other periods theirs."""

from __future__ import annotations

from gp_xl.cells.entries import Entry
from gp_xl.jobs.rolling.draft import Draft, Line
from gp_xl.model.basics.words import key, rounded
from gp_xl.model.format.columns import PERIODS, PRODUCTS
from gp_xl.reading.tables.vocabulary import word


def set_in_period(draft: Draft, name: str, header: str, period: int, amount: float) -> None:
    """In an item's row of Periods. The row, the column and the table itself are each added if need be."""
    plan = draft.plan
    what = f"{name} {header.lower()} in {plan.calendar.names[period]}"
    table = plan.reading.tables.get(PERIODS)
    amount = rounded(amount)
    if table is None:
        draft.add(PERIODS, {"Name": name, "Field": header, plan.calendar.names[period]: amount}, what)
        return
    column = plan.calendar.periods[period].column
    if column is None:
        column = draft.column(table.frame, plan.when(period), plan.calendar.names[period])
    for row in table.rows:
        if key(table.text(row, "Name")) == key(name) and PRODUCTS.headers.get(word(table.text(row, "Field"))) == header:
            draft.put_amount(table.grid.cell(row, column), amount, what)
            return
    names: dict[int, Entry] = {table.columns["Name"].number: name, table.columns["Field"].number: header}
    lines = draft.growth[table.frame.title].lines if table.frame.title in draft.growth else []
    for number, line in enumerate(lines):
        if all(line.values.get(place) == value for place, value in names.items()):
            lines[number] = Line({**line.values, column: amount}, line.what)
            return
    draft.append(table.frame, {**names, column: amount}, what)
