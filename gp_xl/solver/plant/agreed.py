"""The Agreed plan: its frozen periods, and how far the rest is changed."""

from __future__ import annotations

from gp_xl.model.basics.series import Series
from gp_xl.model.basics.words import last_digit
from gp_xl.model.flows.keys import Key
from gp_xl.solver.lp.linear import Linear
from gp_xl.solver.lp.programme import Name, Pair, Side
from gp_xl.solver.plant.inflation import Fiction
from gp_xl.solver.plant.rows import PlantRows

#: Below this, what rounding does to an amount is within the solver's own tolerance.
_LARGE = 1e3


def add_agreed(rows: PlantRows) -> None:
    """Hold what is frozen, and enter each item's Change. Both are by item, over all its sites and suppliers."""
    for key, agreed in rows.network.agreed.items():
        changes = rows.empty()
        for period in rows.horizon:
            if agreed.at(period) is None:
                continue
            total = rows.total((flow.key for flow in rows.network.agreed_flows(key)), period)
            if period < rows.network.plant.frozen:
                frozen_amount(rows, key, period, total, agreed)
            else:
                changes[period] = agreed_change(rows, key, period, total, agreed.get(period))
        rows.changes[key] = changes


def frozen_amount(rows: PlantRows, key: Key, period: int, total: Linear, agreed: Series) -> None:
    """sum of x[f,t] over an item's make flows, or its purchases, = agreed[i,t]

    A plan's amounts have twelve digits. One that uses them all, as a third does, is held only to the last of them:
    rounded up, a large one would not fit the capacity that it came from.
    """
    name = Name("frozen_amount", f"{key.kind} {key.name}", period)
    amount = agreed.get(period)
    is_cut_short = amount >= _LARGE and amount % 1 and float(f"{amount:.9g}") != amount
    room = last_digit(amount, 12) if is_cut_short else 0.0
    row = rows.programme.row(name, total.terms, amount - room, amount + room)
    rows.programme.tag_row(row, Side.BOTH, agreed.cell(period))


def agreed_change(rows: PlantRows, key: Key, period: int, total: Linear, agreed: float) -> Linear:
    """sum of x[f,t] = agreed[i,t] + more[i,t] - less[i,t]

    Returns more + less, which is the change. Where a larger one could pay, one of the two is held to 0.
    """
    programme = rows.programme
    name = Name("agreed_change", f"{key.kind} {key.name}", period)
    more = programme.column(name.within("more"))
    less = programme.column(name.within("less"))
    programme.equation(name, {**total.terms, more: -1.0, less: 1.0}, agreed)
    if Fiction.CHANGE in rows.tempting:
        programme.pairs.append(Pair(programme.definition(name.within("total"), total), more, less, mark=agreed))
    return Linear({more: 1.0, less: 1.0})
