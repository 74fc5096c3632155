"""The figures that a plan gives for each row of the plant's tables, over a span of periods.

The JSON, the DataFrames and the result cells all take them from here.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from gp_xl.model.figures import Figures
from gp_xl.model.plan import ByPeriod
from gp_xl.model.words import rounded

Read = Callable[[Figures, str, range], float | None]


def _sum(amounts: Sequence[float], span: range) -> float:
    return rounded(sum(amounts[span.start : span.stop]))


def _total(amounts: Callable[[Figures], ByPeriod]) -> Read:
    return lambda figures, name, span: _sum(amounts(figures)[name], span)


def _closing(amounts: Callable[[Figures], ByPeriod]) -> Read:
    return lambda figures, name, span: amounts(figures)[name][span[-1]]


def _waste(figures: Figures, name: str, span: range) -> float:
    return _sum(waste, span) if (waste := figures.quantities.waste.get(name)) else 0.0


def blends(figures: Figures, span: range) -> dict[str, dict[str, float]]:
    """What goes into each product that is a blend."""
    found: dict[str, dict[str, float]] = {}
    for name in figures.plant.products if figures.plant.options else ():
        for option in figures.plant.blended(name):
            used, amounts = found.setdefault(name, {}), figures.quantities.blended[option.name]
            used[option.item] = rounded(used.get(option.item, 0.0) + sum(amounts[span.start : span.stop]))
    return found


FIGURES: dict[str, dict[str, Read]] = {
    "products": {
        "made": _total(lambda f: f.quantities.made),
        "sold": _total(lambda f: f.quantities.sold),
        "stock": _closing(lambda f: f.quantities.stock),
        "backlog": _closing(lambda f: f.backlog),
        "waste": _waste,
    },
    "facilities": {
        "load": _total(lambda f: f.quantities.load),
        "utilisation": Figures.utilisation,
        "count": _closing(lambda f: f.count),
        "overtime": _total(lambda f: f.overtime),
        "services": lambda figures, name, span: sum(
            figures.quantities.stops.get(name, ())[span.start : span.stop], 0.0
        ),
    },
    "materials": {
        "used": _total(lambda f: f.used),
        "bought": _total(lambda f: f.bought),
        "stock": _closing(lambda f: f.quantities.stock),
        "waste": _waste,
    },
    "recipes": {"runs": _total(lambda f: f.quantities.runs)},
    "accounts": {"closing": lambda figures, name, span: figures.balances(name)[span[-1]]},
}
