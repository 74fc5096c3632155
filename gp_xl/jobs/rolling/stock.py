"""The first period's closing stock becomes the opening stock, in the Stock list or in the item's own row."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from gp_xl.cells.entries import Entry
from gp_xl.jobs.editing.sheet import PlanSheet
from gp_xl.jobs.rolling.carried import Carried, Lot
from gp_xl.jobs.rolling.draft import Draft
from gp_xl.jobs.rolling.lines import name_site
from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.words import listing, rounded
from gp_xl.model.flows.network import StockPoint
from gp_xl.model.format.columns import MATERIALS, PRODUCTS, STOCK
from gp_xl.reading.lists.dated import OpenLine
from gp_xl.reading.lists.layout import Layout
from gp_xl.reading.lists.vocabulary import LIFE_LEFT, PRODUCT, QUANTITY, SITE


class _Held(NamedTuple):
    """A line of a Stock list."""

    layout: Layout
    line: OpenLine


def carry_stock(draft: Draft, carried: Carried) -> None:
    """An item's stock is all in one place or the other, since a list that repeats the plan is passed over."""
    plan = draft.plan
    listed = {name for lines in plan.stock for name in lines.named}
    held = _lines_by_point(plan)
    for name in plan.model.plant.items:
        points = carried.network.points_of(name)
        lots = {point.key: carried.lots(point) for point in points}
        changed = [point for point in points if _must_be_typed(point, lots[point.key])]
        cell = None if name in listed else _own_cell(plan, name)
        if not changed:
            continue
        if cell is not None and not plan.model.plant.lanes and _fits_in(draft, cell, lots[points[0].key]):
            draft.put_amount(cell, carried.stock(points[0]), f"{name} opening stock")
            continue
        if cell is not None and draft.was(cell) is not None:
            draft.put(cell, None, f"{name} opening stock, which is now in the Stock list")
            changed = [point for point in points if point in changed or point.opening_stock.given]
        for point in changed:
            _list(draft, point, lots[point.key], held[name, point.key.site])
    _tell_of_shorter_lives(draft, carried)


def _own_cell(plan: PlanSheet, name: str) -> Cell | None:
    """The Opening stock in an item's row of Products or Materials, if there is such a row and such a column."""
    plant = plan.model.plant
    table = plan.reading.tables.get(PRODUCTS if name in plant.products else MATERIALS)
    cell = plant.items[name].cell
    if table is None or cell is None or "Opening stock" not in table.columns:
        return None
    is_its_row = table.frame.box.holds(cell.row, cell.column) and cell.sheet == table.grid.name
    return table.cell(cell.row, "Opening stock") if is_its_row else None


def _lines_by_point(plan: PlanSheet) -> dict[tuple[str, str], list[_Held]]:
    """By item and site."""
    held: dict[tuple[str, str], list[_Held]] = defaultdict(list)
    for lines in plan.stock:
        for line in lines.lines:
            site = plan.site_of(lines.layout, line) or plan.home_of(line.item)
            held[line.item, site].append(_Held(lines.layout, line))
    return held


def _must_be_typed(point: StockPoint, lots: list[Lot]) -> bool:
    """Even a 0 must be, if all that allowed stock was typed for the period that is now past."""
    if lots != [Lot(point.opening_stock.get(0))]:
        return True
    by_period = (point.arriving, point.min_stock, point.max_stock, point.holding_cost, point.shelf_life)
    is_kept = point.opening_stock.given or any(value is not None for each in by_period for value in each.values[1:])
    return point.stocked and any(each.given for each in by_period) and not is_kept


def _fits_in(draft: Draft, cell: Cell, lots: list[Lot]) -> bool:
    """Only a list can tell an age. And of a blank cell, nothing tells what its header's unit comes to."""
    converts = any(typed.scale != 1 for other, typed in draft.plan.model.typed.items() if other[::2] == cell[::2])
    return lots[0].life is None and not (converts and draft.was(cell) is None)


def _list(draft: Draft, point: StockPoint, lots: list[Lot], held: list[_Held]) -> None:
    """A point's lots take its rows in turn. Any rows that are left over get 0, and any lots new rows."""
    what = f"{point.key.subject} stock"
    waiting = list(lots)
    rows = set()
    for layout, line in held:
        is_new_row = (line.cell.sheet, line.cell.row) not in rows
        rows.add((line.cell.sheet, line.cell.row))
        lot = waiting.pop(0) if waiting and is_new_row else Lot(0.0)
        draft.put_number(line.cell, lot.amount / draft.plan.scale(layout, line), what)
        name_site(draft, layout, line, point.key.site)
        if is_new_row and (lot.life is not None or layout.one(LIFE_LEFT)):
            draft.put(line.cell._replace(column=_life_column(draft, layout)), lot.life, f"{what}, life left")
    for lot in waiting:
        _add(draft, point, lot, what)


def _life_column(draft: Draft, layout: Layout) -> int:
    return layout.number(LIFE_LEFT) or draft.column(layout.frame, LIFE_LEFT)


def _add(draft: Draft, point: StockPoint, lot: Lot, what: str) -> None:
    """A new line, of the plan's Stock list or of a new one."""
    name, site = point.key.name, point.key.site
    if not draft.plan.stock:
        draft.add(STOCK, {"Item": name, SITE: site or None, QUANTITY: lot.amount, LIFE_LEFT: lot.life}, what)
        return
    layout = draft.plan.stock[0].layout
    quantity = layout.figures[0]
    values: dict[int, Entry] = {layout.number(PRODUCT): name}
    values[quantity.number] = rounded(lot.amount / draft.plan.scale_under(layout, quantity, name))
    if site:
        values[layout.number(SITE) or draft.column(layout.frame, SITE)] = site
    if lot.life is not None:
        values[_life_column(draft, layout)] = lot.life
    draft.append(layout.frame, values, what)


def _tell_of_shorter_lives(draft: Draft, carried: Carried) -> None:
    """No opening stock keeps longer than what arrives with it."""
    names = [
        point.key.subject
        for point in carried.network.points.values()
        if (life := point.shelf_life.at(1)) is not None
        if any(lot.amount > 0 and (lot.life is None or lot.life > life) for lot in carried.lots(point))
    ]
    if names:
        draft.notes.append(f"The stock of {listing(names)} now keeps only for the new first period's Shelf life.")
