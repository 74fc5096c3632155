"""A Min stock that cannot be kept is cured by a Low stock cost, which keeps it wherever it can be."""

from __future__ import annotations

from collections.abc import Collection

from gp_xl.analysis.clash.cures import Cures
from gp_xl.model.basics.series import BLANK, Series
from gp_xl.model.basics.words import exact, listing, rounded, rounded_up
from gp_xl.model.problem.inputs import Input, with_row
from gp_xl.model.problem.plant import Material, Product
from gp_xl.model.problem.scenario import Model, Typed
from gp_xl.model.results.findings import Edit, WayOut
from gp_xl.solver.clock import Clock

LOW_STOCK_COST = "low stock cost"


def item_of(model: Model, min_stock: Input) -> str:
    """Whose Min stock it is."""
    return model.plant.holdings[min_stock.name].item if min_stock.table == "holdings" else min_stock.name


def low_stock_allowed(model: Model, names: Collection[str], clock: Clock, with_others: bool = False) -> WayOut | None:
    """A Low stock cost for these items, if that gives a plan. Where a limit on cost forbids any, 0 is tried too.

    `with_others` says that the model has the clash's other cures typed in already.
    """
    items = [item for name, item in model.plant.items.items() if name in names]
    for cost in (max(map(_worth, items)), 0.0):
        changed = model
        for item in items:
            table = "products" if isinstance(item, Product) else "materials"
            own = [item.low_stock_cost.get(period, cost) for period in model.plant.horizon]
            changed = with_row(changed, table, item.name, low_stock_cost=Series(tuple(own), (None,) * len(own)))
        if Cures(changed, clock).gives_plan({}):
            edits = tuple(_edit(model, item, cost) for item in items)
            return WayOut(LOW_STOCK_COST, _told(items, edits, with_others), edits, is_enough=not with_others)
    return None


def _worth(item: Product | Material) -> float:
    """A round figure that is high enough for a plan not to dip into the stock lightly."""
    price = item.price if isinstance(item, Product) else BLANK
    figures = [value for series in (price, item.cost, item.holding_cost) for value in series.values if value]
    return rounded(rounded_up(max(1.0, *figures, 0.0), 1))


def _edit(model: Model, item: Product | Material, cost: float) -> Edit:
    """Its cell is the first blank one; there is none if the table has no such column."""
    costs = item.low_stock_cost
    cell = next((cell for value, cell in zip(*costs, strict=True) if value is None and cell), None)
    typed = model.typed.get(cell, Typed()) if cell else Typed()
    return Edit(cell, f"{item.name} low stock cost", None, rounded(typed.of(cost)))


def _told(items: list[Product | Material], edits: tuple[Edit, ...], with_others: bool) -> str:
    """Every item is named, as all of it has to be typed."""
    names = listing([item.name for item in items], len(items))
    pairs = zip(items, edits, strict=True)
    lacking = sorted(
        {"Products" if isinstance(item, Product) else "Materials" for item, edit in pairs if not edit.cell}
    )
    where = f", in a new column of {' and of '.join(lacking)}" if lacking else ""
    figure = float(edits[0].needed or 0.0)
    text = f"give {names} a Low stock cost{f', such as {exact(figure)}' if figure else ' of 0'}{where}"
    if with_others:
        return f"make the other changes, and in place of lowering Min stock {text}"
    return f"{text}, so that stock may fall below Min stock"
