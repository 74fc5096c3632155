"""Price breaks: what a purchase costs, as a function of its amount."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise

from gp_xl.model.basics.series import Series
from gp_xl.model.flows.keys import State
from gp_xl.model.flows.network import Flow
from gp_xl.model.flows.prices import REACHED, Band
from gp_xl.solver.lp.linear import Linear
from gp_xl.solver.lp.programme import Name
from gp_xl.solver.plant.inflation import Fiction
from gp_xl.solver.plant.rows import Need, PlantRows, Setup

_NEED = Need("price break", "an Available")


def add_price_breaks(rows: PlantRows, flow: Flow) -> None:
    """Enter what is spent on a flow in each period."""
    assert flow.prices is not None
    spends = []
    for period, amount in enumerate(rows.registry.columns(flow.key)):
        bands = flow.prices.bands(period)
        only_rise = flow.prices.is_extra and all(low.price <= high.price for low, high in pairwise(bands))
        if len(bands) < 2:
            spends.append(Linear({amount: bands[0].price} if bands else {}))
        elif only_rise and Fiction.COST not in rows.tempting:
            spends.append(rising_breaks(rows, flow, period, amount, bands))
        else:
            spends.append(band_choice(rows, flow, period, amount, bands))
    rows.registry.enter(flow.key.with_kind(State.SPEND), spends)


def rising_breaks(rows: PlantRows, flow: Flow, period: int, amount: int, bands: Sequence[Band]) -> Linear:
    """spend[f,t] >= price[k] * x[f,t] + offset[k], for each band k

    Where extra units only get dearer the cost is convex, and needs no whole numbers.
    """
    name = Name("rising_breaks", flow.key.subject, period)
    spend = rows.programme.column(name.within("spend"))
    for band in bands:
        rows.programme.row(name, {spend: 1.0, amount: -band.price}, lower=band.offset)
    return Linear({spend: 1.0})


def band_choice(rows: PlantRows, flow: Flow, period: int, amount: int, bands: Sequence[Band]) -> Linear:
    """x[f,t] = sum of part[k] over its bands k, and part[0] <= end[0] * (1 - sum of y[k] over the others)

    Each other part lies between start[k] * y[k] and end[k] * y[k], and the spend is the sum of
    price[k] * part[k] + offset[k] * y[k]. This multiple-choice form is as tight as any can be.
    """
    programme = rows.programme
    name = Name("band_choice", flow.key.subject, period)
    ends = _ends(rows, flow, bands)
    parts = [programme.column(name.within(f"band_{number}"), upper=end) for number, end in enumerate(ends)]
    spend = Linear({part: band.price for part, band in zip(parts, bands, strict=True)})
    first = {parts[0]: 1.0}
    for part, band in zip(parts[1:], bands[1:], strict=True):
        flag = rows.switch(part)
        first[flag] = ends[0]
        spend.put(flag, band.offset)
        least = Series.constant(band.start, None, len(rows.horizon))
        rows.setups.append(Setup(flag, part, flow.key, flow.cell, period, _NEED, least=least, within=(flow,)))
    programme.equation(name, {amount: -1.0, **dict.fromkeys(parts, 1.0)})
    programme.row(name, first, upper=ends[0])
    return spend


def _ends(rows: PlantRows, flow: Flow, bands: Sequence[Band]) -> list[float]:
    """A break belongs to the band above. Where a plan would rather have the price below, that band stops short."""
    assert flow.prices is not None
    ends = []
    for band, above in pairwise(bands):
        is_tempting = above.price > band.price or Fiction.COST in rows.tempting
        ends.append(band.end * (1 - 10 * REACHED) if is_tempting and not flow.prices.is_extra else band.end)
    return [*ends, math.inf]
