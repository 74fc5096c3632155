"""The figures that a plan gives for each row of the plant's tables, over a span of periods.

The JSON, the DataFrames and the result cells all take them from here.
"""

from __future__ import annotations

from collections.abc import Callable

from gp_xl.model.figures import Figures
from gp_xl.model.plan import ByPeriod
from gp_xl.model.words import rounded

Read = Callable[[Figures, str, range], float | None]


def _total(amounts: Callable[[Figures], ByPeriod]) -> Read:
    return lambda figures, name, span: rounded(sum(amounts(figures)[name][span.start : span.stop]))


def _closing(amounts: Callable[[Figures], ByPeriod]) -> Read:
    return lambda figures, name, span: amounts(figures)[name][span[-1]]


FIGURES: dict[str, dict[str, Read]] = {
    "products": {
        "made": _total(lambda f: f.quantities.made),
        "sold": _total(lambda f: f.quantities.sold),
        "stock": _closing(lambda f: f.quantities.stock),
    },
    "facilities": {"load": _total(lambda f: f.quantities.load), "utilisation": Figures.utilisation},
    "materials": {"used": _total(lambda f: f.used)},
    "recipes": {"runs": _total(lambda f: f.quantities.runs)},
    "accounts": {"closing": lambda figures, name, span: figures.balances(name)[span[-1]]},
}
