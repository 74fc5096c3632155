"""The flows that buy things: from a material's one source, or from suppliers; to one site, or to several."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce

from gp_xl.model.basics.series import BLANK, Series
from gp_xl.model.basics.words import key
from gp_xl.model.flows.keys import FlowKind, Key
from gp_xl.model.flows.network import Flow, LotRule
from gp_xl.model.flows.prices import PriceList, Tier
from gp_xl.model.flows.series_sums import by_name, largest, or_else, point_of
from gp_xl.model.problem.plant import Material, Plant, Product
from gp_xl.model.problem.supply_chain import Offer


def buying(plant: Plant, item: Product | Material) -> Iterator[Flow]:
    """From its suppliers if it has any, and then its own Available is for them all together."""
    price_lists = plant.price_lists.get(item.name)
    if not price_lists:
        if isinstance(item, Material):
            yield from _delivered(plant, _own_source(plant, item), plant.geography.works)
        return
    flows: list[Flow] = []
    for supplier in dict.fromkeys(offers[0].supplier for offers in price_lists):
        flows += _supplying(plant, item, [offers for offers in price_lists if offers[0].supplier == supplier])
    yield from flows
    if isinstance(item, Material) and item.available.given:
        parts = tuple(flow.key for flow in flows if flow.key.kind is FlowKind.BUY)
        yield Flow(key=Key(FlowKind.ALL_BOUGHT, item.name), cell=item.cell, total_of=parts, most=item.available)


def _supplying(plant: Plant, item: Product | Material, price_lists: Sequence[Sequence[Offer]]) -> list[Flow]:
    """One supplier may have prices for each site. Its Available is for them all, and a blank term is the others'."""
    heads = [offers[0] for offers in price_lists]
    available = reduce(or_else, (each.available for each in heads))
    flows: list[Flow] = []
    for head, *breaks in price_lists:
        terms = replace(
            head,
            available=available if len(heads) == 1 else BLANK,
            min_order=reduce(or_else, (each.min_order for each in heads), head.min_order),
            batch_size=reduce(or_else, (each.batch_size for each in heads), head.batch_size),
            lead_time=reduce(or_else, (each.lead_time for each in heads), head.lead_time),
        )
        sites = [head.site] if head.site else plant.geography.works
        flows += _delivered(plant, _from_supplier(plant, item, [terms, *breaks]), sites)
    if len(heads) > 1 and available.given:
        parts = tuple(flow.key for flow in flows if flow.key.kind is FlowKind.BUY)
        total = Key(FlowKind.ALL_BOUGHT, item.name, party=f"{item.name} from {heads[0].supplier} in all")
        flows.append(Flow(key=total, cell=heads[0].cell, total_of=parts, most=available))
    return flows


def _own_source(plant: Plant, item: Product | Material) -> Flow:
    """As the item's own row has it. The lots and the lead time of a product that is made are for making it."""
    agreed = plant.agreed[item.name].buy if item.name in plant.agreed else BLANK
    flow = Flow(key=Key(FlowKind.BUY, item.name), cell=item.cell, threshold=agreed)
    if isinstance(item, Product):
        if item.is_made:
            return replace(flow, lot=LotRule(item.whole))
        return replace(flow, lead_time=item.lead_time, lot=LotRule(item.whole, item.batch_size))
    lot = LotRule(batch=item.batch_size, minimum=item.min_order)
    return replace(flow, lead_time=item.lead_time, most=item.available, lot=lot, cost=item.cost)


def _from_supplier(plant: Plant, item: Product | Material, offers: Sequence[Offer]) -> Flow:
    """A supplier's terms outrank the material's own. Nothing is sold below the first From quantity."""
    own, terms = _own_source(plant, item), offers[0]
    prices = PriceList(tuple(Tier(each.from_quantity, each.cost) for each in offers), terms.is_extra)
    flow = replace(
        own,
        key=own.key._replace(party=terms.name),
        cell=terms.cell,
        parties=frozenset({key(terms.supplier)}),
        lead_time=or_else(terms.lead_time, own.lead_time),
        most=_while_priced(plant, terms.available, prices),
        lot=LotRule(
            whole=own.lot.whole,
            batch=or_else(terms.batch_size, own.lot.batch),
            minimum=largest(or_else(terms.min_order, own.lot.minimum), _first_start(plant, offers)),
        ),
        cost=terms.cost,
    )
    if len(offers) == 1:
        return flow
    breaks = largest(*(each.from_quantity for each in offers))
    return replace(flow, cost=BLANK, prices=prices, threshold=largest(own.threshold, breaks))


def _first_start(plant: Plant, offers: Sequence[Offer]) -> Series:
    """In each period, the least From quantity that has a price, where that is above 0."""
    figures = []
    for period in plant.horizon:
        starts = [each.from_quantity for each in offers if each.cost.at(period) is not None]
        first = min(starts, key=lambda series: series.get(period), default=BLANK)
        figures.append((first.at(period) or None, first.cell(period)))
    return Series(*zip(*figures, strict=True))


def _while_priced(plant: Plant, available: Series, prices: PriceList) -> Series:
    """Nothing is available in a period in which no price holds."""
    lapsed = [all(tier.cost.at(period) is None for tier in prices.tiers) for period in plant.horizon]
    if not any(lapsed):
        return available
    return or_else(Series(tuple(0.0 if each else None for each in lapsed), (None,) * len(lapsed)), available)


def _delivered(plant: Plant, source: Flow, sites: Sequence[str]) -> list[Flow]:
    """A purchase for each site, in whole batches. What is available, the least order and the breaks are for all."""
    purchases = [
        replace(source, key=source.key._replace(site=site), gives=point_of(source.key.name, site)) for site in sites
    ]
    if len(sites) < 2 or not (source.most.given or source.lot.minimum.given or source.prices):
        return purchases
    threshold = largest(source.threshold, source.lot.minimum)
    lot = LotRule(source.lot.whole, source.lot.batch)
    purchases = [replace(each, most=BLANK, lot=lot, prices=None, threshold=threshold) for each in purchases]
    total = Flow(
        key=source.key.with_kind(FlowKind.ALL_BOUGHT),
        cell=source.cell,
        total_of=tuple(each.key for each in purchases),
        most=source.most,
        lot=LotRule(minimum=source.lot.minimum),
        prices=source.prices,
    )
    return [*purchases, total]


def ordering(plant: Plant, flows: Sequence[Flow]) -> Iterator[Flow]:
    """All that is ordered from each supplier that has an Order cost."""
    purchases = [flow for flow in flows if flow.key.kind is FlowKind.BUY and flow.parties]
    for supplier in by_name(plant.suppliers):
        if any(supplier.order_cost.values):
            yield Flow(
                key=Key(FlowKind.ORDER, supplier.name),
                cell=supplier.cell,
                total_of=tuple(flow.key for flow in purchases if key(supplier.name) in flow.parties),
                lot=LotRule(fixed_charge=supplier.order_cost),
            )
