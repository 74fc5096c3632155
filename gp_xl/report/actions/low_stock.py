"""The stocks that end a period below their Min stock, which a Low stock cost allows."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from gp_xl.model.basics.words import listing, spans
from gp_xl.model.results.figures import Figures


class LowRow(NamedTuple):
    """Its fields are the keys of the JSON."""

    item: str
    period: str
    stock: float
    min_stock: float
    missing: float
    site: str | None


def low_rows(figures: Figures) -> list[LowRow]:
    """In the order of the sheet, and then by period."""
    periods = figures.plant.periods
    rows = []
    for point in (point for name in figures.plant.items for point in figures.network.with_low_stock(name)):
        for period, missing in enumerate(figures.missing(point)):
            if missing:
                stock, least = figures.amounts[point.key][period], point.min_stock.get(period)
                rows.append(LowRow(point.key.name, periods[period], stock, least, missing, point.key.site or None))
    return rows


def low_told(figures: Figures, rows: Sequence[LowRow]) -> list[str]:
    """Such as `Below Min stock: Mint (in W1 and W2).`; or nothing."""
    periods = figures.plant.periods
    low: dict[str, set[str]] = {}
    for row in rows:
        low.setdefault(row.item, set()).add(row.period)
    told = [f"{item} (in {spans(when, periods)})" if len(periods) > 1 else item for item, when in low.items()]
    return [f"Below Min stock: {listing(told, 4)}."] if told else []
