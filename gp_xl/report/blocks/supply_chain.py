"""The report's tables on suppliers, shipments and sites."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import chain

from gp_xl.cells.page import Content, Linked, Page
from gp_xl.model.basics.words import rounded
from gp_xl.model.flows.keys import FlowKind, Key
from gp_xl.model.results.deliveries import Delivery
from gp_xl.model.results.figures import Figures
from gp_xl.model.results.punctuality import Punctuality
from gp_xl.report.actions.all import Actions
from gp_xl.report.actions.purchases import order_costs
from gp_xl.report.actions.sheet import list_table
from gp_xl.report.actions.shipments import ShipmentRow, shipments_listing
from gp_xl.report.actions.site_schedule import sites_listing
from gp_xl.report.blocks.layout import (
    FEW,
    GLANCE,
    across,
    as_columns,
    at_site,
    figure_formats,
    filled_columns,
    largest,
    period_format,
    with_unit,
)
from gp_xl.report.narrative import unused_source

#: Amounts in different units are not added up, so each unit has a From-by-To table, up to this many.
_MOST_UNITS = 3
_MOST_UNUSED = 20


def suppliers(page: Page, actions: Actions) -> None:
    """What goes to each supplier. One that is not used has a row too, unless there are many."""
    figures = actions.figures
    values = dict.fromkeys((offer.supplier for offer in figures.plant.offers.values()), 0.0)
    if not values:
        return
    for row in actions.purchase_orders:
        if row.supplier is not None:
            values[row.supplier] += row.value or 0.0
    charges = {name: sum(paid) for name, paid in order_costs(figures).items()}
    title, shown = largest("Spent with each supplier", {name: [value] for name, value in values.items()})
    rows: list[dict[str, Content]] = [
        {
            "Supplier": name,
            "Goods": rounded(values[name]),
            "Order costs": rounded(charges.get(name, 0.0)) if charges else None,
            "In all": rounded(values[name] + charges.get(name, 0.0)) if charges else None,
        }
        for name in shown
    ]
    money = figures.model.labels.money.number("#,##0.00")
    filled_columns(page, title, as_columns(rows), dict.fromkeys(("Goods", "Order costs", "In all"), money))
    _unused(page, actions, "supplier")


def shipments(page: Page, actions: Actions) -> None:
    """The totals from site to site; and the list itself if it has no sheet, and says more than they do."""
    units = actions.figures.model.labels.items
    by_unit: dict[str, list[ShipmentRow]] = defaultdict(list)
    for row in actions.shipments:
        by_unit[units.get(row.item, "")].append(row)
    for unit in sorted(by_unit, key=lambda unit: -len(by_unit[unit]))[:_MOST_UNITS]:
        _from_by_to(page, unit, by_unit[unit])
    if "shipments" not in actions.sheets and len({row.item for row in actions.shipments}) > 1:
        list_table(page, "What to ship", shipments_listing(actions.figures, actions.shipments))
    _unused(page, actions, "lane")


def _unused(page: Page, actions: Actions, kind: str) -> None:
    """A line for each supplier, or each lane, that is not used, linked to its Cost. Those that could be come first."""
    solution = actions.solution
    unused = [each for each in solution.explanation.unused if each.kind == kind] if solution.explanation else []
    unused.sort(key=lambda each: each.price is None)
    page.text([Linked(unused_source(solution.model, each), each.cells[0]) for each in unused[:_MOST_UNUSED]])
    if unused[_MOST_UNUSED:]:
        page.text([f"And {len(unused) - _MOST_UNUSED} more. Sweep shows what any other Cost would do."])


def _from_by_to(page: Page, unit: str, rows: Sequence[ShipmentRow]) -> None:
    """From down and To across, as Lanes may be typed; but the other way round if that is too wide."""
    totals: dict[tuple[str, str], float] = defaultdict(float)
    for row in rows:
        totals[row.source, row.destination] += row.amount
    first = "From, to"
    if len({to for _, to in totals}) > max(FEW, len({source for source, _ in totals})):
        first = "To, from"
        totals = {(to, source): amount for (source, to), amount in totals.items()}
    down, down_of = _busiest(totals, 0, GLANCE)
    over, over_of = _busiest(totals, 1, FEW)
    table = {name: dict.fromkeys([*over, "Total"], 0.0) for name in [*down, "Total"]}
    for (one, other), amount in totals.items():
        for name in (down_of[one], "Total"):
            for header in (over_of[other], "Total"):
                table[name][header] += amount
    lines: list[list[Content]] = [[name, *map(rounded, amounts.values())] for name, amounts in table.items()]
    headers = [first, *over, "Total"]
    formats = figure_formats(headers, period_format(chain(*(each.values() for each in table.values()))))
    page.table(with_unit("Shipped between sites", unit), headers, lines, formats, total=True)


def _busiest(totals: Mapping[tuple[str, str], float], end: int, most: int) -> tuple[list[str], dict[str, str]]:
    """The labels for one end of the lanes, and each site's label. Of many sites, the smaller share one."""
    sums: dict[str, float] = defaultdict(float)
    for lane, amount in totals.items():
        sums[lane[end]] += amount
    kept = sorted(sums, key=str.casefold)
    if len(sums) > most:
        kept = sorted(sums, key=lambda site: -sums[site])[: most - 1]
    # A site that is called Total must not be added to the table's own.
    labels = {site: f"{site} " if site == "Total" else site for site in kept}
    rest = f"{len(sums) - len(kept):,} others"
    labels |= {site: rest for site in sums if site not in labels}
    return list(dict.fromkeys(labels.values())), labels


def sites(page: Page, actions: Actions) -> None:
    """What each site makes and keeps, how near it is to its Capacity, and how its orders fare."""
    figures = actions.figures
    plant = figures.plant
    if not plant.lanes:
        return
    if "sites" not in actions.sheets and actions.sites:
        list_table(page, "At each site", sites_listing(figures, actions.sites))
    elif len(plant.geography.works) > 1:
        made = [flow.key for name in plant.products for flow in figures.network.matching(FlowKind.MAKE, name)]
        _by_site(page, figures, "What to make at each site", made)
    _dispatch(page, figures)
    _orders(page, actions)


def stock_by_site(page: Page, figures: Figures) -> None:
    """In a plan that has periods."""
    if len(figures.plant.geography.stores) > 1:
        points = [point for name in figures.plant.items for point in figures.network.points_of(name)]
        _by_site(page, figures, "Closing stock at each site", [point.key for point in points if point.stocked])


def _by_site(page: Page, figures: Figures, title: str, keys: Sequence[Key]) -> None:
    """A row for each item and site that has any such amount, or for the largest."""
    filled = {at_site(key.name, key.site): key for key in keys if any(figures.amounts[key])}
    if filled:
        title, shown = largest(title, {label: figures.amounts[key] for label, key in filled.items()})
        units = {label: figures.model.labels.items.get(key.name, "") for label, key in filled.items()}
        periods = [period or "Amount" for period in figures.plant.periods]
        across(page, title, "Item", periods, shown, summed=False, units=units)


def _dispatch(page: Page, figures: Figures) -> None:
    """What leaves each site that has a Capacity or a Fixed cost."""
    title = "What leaves each site"
    flows = figures.network.matching(FlowKind.DISPATCH)
    if len(flows) > GLANCE:
        title, busiest = largest(title, {flow.key.name: figures.amounts[flow.key] for flow in flows})
        flows = [flow for flow in flows if flow.key.name in busiest]
    if flows and len(figures.plant.periods) == 1:
        rows: list[dict[str, Content]] = [
            {"Site": flow.key.name, "Ships": rounded(figures.amounts[flow.key][0]), "Capacity": flow.most.at(0)}
            for flow in flows
        ]
        filled_columns(page, title, as_columns(rows), {})
        return
    lines: dict[str, Sequence[float | None]] = {}
    for flow in flows:
        lines[f"{flow.key.name}: ships"] = figures.amounts[flow.key]
        if flow.most.given:
            lines[f"{flow.key.name}: capacity"] = flow.most.values
    if lines:
        across(page, title, "Site", figures.plant.periods, lines, summed=False)


def _orders(page: Page, actions: Actions) -> None:
    """By where they are wanted, those with the most that are late or short first. All on time needs no table."""
    if actions.figures.punctuality.on_time == actions.figures.punctuality.orders:
        return
    wanted: dict[str, list[Delivery]] = defaultdict(list)
    for row, delivery in zip(actions.orders, actions.figures.deliveries, strict=True):
        wanted[row.site or "Any site"].append(delivery)
    if len(wanted) < 2:
        return
    counts = {site: Punctuality.of(deliveries) for site, deliveries in wanted.items()}
    worst = sorted(counts, key=lambda site: -counts[site].late - counts[site].short)
    title = "Orders by site"
    if len(worst) > GLANCE:
        title, worst = f"{title}: the {FEW} furthest behind, of {len(worst):,}", worst[:FEW]
    rows = [(site, counts[site].orders, counts[site].on_time, counts[site].late, counts[site].short) for site in worst]
    page.table(title, ["Wanted at", "Orders", "On time", "Late", "Short"], rows)
