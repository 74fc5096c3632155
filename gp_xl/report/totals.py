"""The figures that a plan gives for each row of the plant's tables, over a span of periods.

The JSON, the DataFrames and the result cells all take them from here.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from gp_xl.model.basics.words import rounded
from gp_xl.model.flows.keys import FlowKind
from gp_xl.model.results.figures import Figures
from gp_xl.model.results.plan import ByPeriod

#: Gives a figure from a plan, a row's name and a span.
Read = Callable[[Figures, str, range], float | None]


def _sum(amounts: Sequence[float], span: range) -> float:
    """The total over some periods, without solver dust."""
    return rounded(sum(amounts[span.start : span.stop]))


def _total(amounts: Callable[[Figures], ByPeriod]) -> Read:
    """For a flow, which adds up over the span."""
    return lambda figures, name, span: _sum(amounts(figures)[name], span)


def _closing(amounts: Callable[[Figures], ByPeriod]) -> Read:
    """For a level, which is taken at the span's end."""
    return lambda figures, name, span: amounts(figures)[name][span[-1]]


def _waste(figures: Figures, name: str, span: range) -> float:
    """Only an item with a Shelf life has any."""
    return _sum(figures.quantities.waste.get(name, ()), span)


def _services(figures: Figures, name: str, span: range) -> float:
    """Only a facility with Services due has any."""
    return _sum(figures.quantities.stops.get(name, ()), span)


def _balance(figures: Figures, name: str, span: range) -> float:
    """An account's balance at the span's end."""
    return figures.balances(name)[span[-1]]


def lost_at_once(figures: Figures, product: str, period: int) -> float | None:
    """The demand that is not met and may not be late. None if all of the product's may be."""
    sales = [sale for sale in figures.network.matching(FlowKind.SELL, product) if not sale.may_be_late]
    return rounded(sum(figures.lost(sale, period) for sale in sales)) if sales else None


def low_stock(figures: Figures) -> dict[str, list[float]]:
    """What is missing from each Min stock that may be missed, at each period's end, in the order of the sheet."""
    points = [point for name in figures.plant.items for point in figures.network.with_low_stock(name)]
    return {point.key.subject: figures.missing(point) for point in points}


def blends(figures: Figures, span: range) -> dict[str, dict[str, float]]:
    """What goes into each product that is a blend. Several of its recipes may use one ingredient."""
    plant = figures.plant
    if not plant.options:
        return {}
    found: dict[str, dict[str, float]] = {}
    for name in plant.products:
        for option in plant.blended(name):
            used = found.setdefault(name, {})
            amounts = figures.quantities.blended[option.name][span.start : span.stop]
            used[option.item] = rounded(used.get(option.item, 0.0) + sum(amounts))
    return found


#: By table, and then by the figure's key in the JSON.
FIGURES: dict[str, dict[str, Read]] = {
    "products": {
        "made": _total(lambda figures: figures.quantities.made),
        "sold": _total(lambda figures: figures.quantities.sold),
        "stock": _closing(lambda figures: figures.quantities.stock),
        "backlog": _closing(lambda figures: figures.backlog),
        "waste": _waste,
    },
    "facilities": {
        "load": _total(lambda figures: figures.quantities.load),
        "utilisation": Figures.utilisation,
        "count": _closing(lambda figures: figures.count),
        "overtime": _total(lambda figures: figures.overtime),
        "services": _services,
    },
    "materials": {
        "used": _total(lambda figures: figures.used),
        "bought": _total(lambda figures: figures.bought),
        "stock": _closing(lambda figures: figures.quantities.stock),
        "waste": _waste,
    },
    "recipes": {"runs": _total(lambda figures: figures.quantities.runs)},
    "accounts": {"closing": _balance},
}
