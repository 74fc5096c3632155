"""The cells of single order lines, which a model's pools do not keep: to sweep them, and to compare them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.words import key, rounded
from gp_xl.model.format.declarations import spoken
from gp_xl.model.problem.orders import Order
from gp_xl.model.problem.plant import Plant
from gp_xl.model.problem.scenario import Model
from gp_xl.model.results.study import Entry

_FIGURES = ("quantity", "price", "late_cost", "priority")
#: Beyond this many, the lines that differ are only counted.
_MOST_LINES = 200


class LineCell(NamedTuple):
    """One figure of one line, and the names by which it can be asked for."""

    cell: Cell
    label: str
    names: tuple[str, ...]


def line_label(plant: Plant, line: Order) -> str:
    """Such as `Order A2 (Chair)`, or for a line with no number `Chair for Acme in Mar`."""
    if line.number:
        return f"Order {line.number} ({line.product})"
    who = f" for {line.customer}" if line.customer else ""
    when = f" in {plant.periods[line.period]}" if plant.periods[line.period] else ""
    return f"{line.product}{who}{when}"


def _cell_of(line: Order, figure: str) -> Cell | None:
    """None if its list has no such column."""
    if figure == "quantity":
        return line.cell._replace(nth=0) if line.cell else None
    return line.cell_of(figure)


def line_cells(plant: Plant, typed: str, cell: Cell | None) -> Iterator[LineCell]:
    """Those of the lines that a name such as `A2 late cost` may be about, or that stand in a cell's row."""
    wanted = key(typed)
    for line in plant.orders.lines:
        is_in_row = cell is not None and line.cell is not None and not cell.in_another_row(line.cell)
        if not (line.is_firm and (is_in_row or (line.number and key(line.number) in wanted))):
            continue
        label = line_label(plant, line)
        owners = (label, line.number, f"Order {line.number}", f"{line.number} {line.product}")
        for figure in _FIGURES:
            own = _cell_of(line, figure)
            if own is not None:
                names = tuple(f"{owner} {spoken(figure)}" for owner in owners)
                yield LineCell(own, names[0], names)


def demand_cell(plant: Plant, product: str, period: int) -> Cell | None:
    """Where to change the whole demand of a product that has pools: its forecast, or else its largest pool's cell."""
    pools = [sale for sale in plant.sales_of[product] if sale.demand.cell(period)]
    of_lines = {line.cell for line in plant.orders.lines if line.is_firm and line.product == product}
    pools.sort(key=lambda sale: (sale.demand.cell(period) in of_lines, -sale.demand.get(period)))
    return pools[0].demand.cell(period) if pools else None


def line_differences(one: Model, other: Model) -> list[list[Entry]]:
    """For each line that is new, gone or changed: its label, its two values, and its cell."""
    before, after = _by_identity(one.plant), _by_identity(other.plant)
    rows: list[list[Entry]] = []
    for identity in before | after:
        old, new = before.get(identity), after.get(identity)
        if old is not None and new is not None:
            rows += _changes(one.plant, old, other.plant, new)
        elif old is not None:
            rows.append([line_label(one.plant, old), "present", "absent", _address(old.cell)])
        elif new is not None:
            rows.append([line_label(other.plant, new), "absent", "present", _address(new.cell)])
    if len(rows) > _MOST_LINES:
        rows[_MOST_LINES:] = [[f"And {len(rows) - _MOST_LINES:,} more changes to order lines", None, None, None]]
    return rows


def _by_identity(plant: Plant) -> dict[tuple[str, ...], Order]:
    """A line is known by its number and product; or with no number, by its product, customer and period."""
    seen: Counter[tuple[str, ...]] = Counter()
    lines = {}
    for line in plant.orders.lines:
        if not line.is_firm:
            continue
        who = (line.number,) if line.number else (line.customer, plant.periods[line.period])
        identity = tuple(map(key, (line.product, *who)))
        seen[identity] += 1
        lines[*identity, str(seen[identity])] = line
    return lines


def _changes(first: Plant, old: Order, second: Plant, new: Order) -> Iterator[list[Entry]]:
    """Within one line. An overdue line falls in whichever period is first, which is no change to it."""
    label = line_label(second, new)
    for figure in _FIGURES:
        was, now = (None if value is None else rounded(value) for value in (getattr(old, figure), getattr(new, figure)))
        if was != now:
            yield [f"{label} {spoken(figure)}", was, now, _address(_cell_of(new, figure) or _cell_of(old, figure))]
    was_due, now_due = first.periods[old.period], second.periods[new.period]
    if was_due != now_due and not (new.overdue and (old.overdue or was_due not in second.periods)):
        yield [f"{label} due", was_due, now_due, _address(new.cell)]
    for what, was_for, now_for in (("customer", old.customer, new.customer), ("site", old.site, new.site)):
        if key(was_for) != key(now_for):
            yield [f"{label} {what}", was_for or None, now_for or None, _address(new.cell)]


def _address(cell: Cell | None) -> str | None:
    """As text."""
    return str(cell) if cell else None
