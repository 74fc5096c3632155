"""Read the rolled plan back, and hold it to the old one's later periods and to what was carried."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gp_xl.jobs.editing.sheet import PlanSheet
from gp_xl.jobs.rolling.carried import Carried
from gp_xl.jobs.rolling.rules import figure_of, rules_of, what_is_left
from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.series import Series
from gp_xl.model.flows.keys import FlowKind, Key
from gp_xl.model.flows.network import Network
from gp_xl.model.flows.plant_network import network_of
from gp_xl.model.problem.inputs import field_in_words, fields, tables
from gp_xl.model.problem.scenario import Model

#: The fields that change on the way, and so are held to what was carried and not to the old plan.
_CARRIED = ("opening_stock", "arriving", "demand", "count", "services_due")


class Difference(NamedTuple):
    """Something that the rolled plan does not have as it should."""

    what: str
    cell: Cell | None = None
    #: Whether it is one of the things that Roll forward is to carry.
    is_carried: bool = True


def has_next_periods(old: PlanSheet, new: PlanSheet, ends_as_before: bool) -> bool:
    """Whether it has the old periods but the first; and one more, unless it ends as before."""
    before, after = old.calendar, new.calendar
    if len(after) != len(before) - ends_as_before:
        return False
    if before.has_dates and after.has_dates:
        starts = [period.span and period.span.start for period in before.periods[1:]]
        return starts == [period.span and period.span.start for period in after.periods][: len(starts)]
    return before.names[1:] == after.names[: len(before) - 1]


def differences(carried: Carried, new: Model, ends_as_before: bool) -> list[Difference]:
    """Over the periods that the two have in common."""
    network = network_of(new.plant)
    return [
        *_of_stock(carried, network),
        *_of_demand(carried, network),
        *_of_orders(carried, network),
        *_of_counts(carried, new),
        *_of_rules(carried, new, ends_as_before),
        *_of_other_inputs(carried.model, new),
    ]


def _differ(wanted: Sequence[float | None], found: Sequence[float | None]) -> int | None:
    """The first period in which they do, but for rounding."""
    size = max((abs(value) for value in wanted if value and math.isfinite(value)), default=0.0)
    for period, (one, other) in enumerate(zip(wanted, found, strict=False)):
        if one != other and (one is None or other is None or abs(one - other) > 1e-8 * size + 1e-9):
            return period
    return None


def _later(series: Series, periods: int) -> list[float | None]:
    """Its figures from the second period on."""
    return [series.at(period) for period in range(1, periods)]


def _of_stock(carried: Carried, network: Network) -> Iterator[Difference]:
    coming: dict[tuple[Key, int], float] = defaultdict(float)
    for each in carried.on_the_way:
        coming[each.point, each.period] += each.amount
    for key, old in carried.network.points.items():
        arriving = [old.arriving.get(period) + coming[key, period] for period in carried.network.horizon[1:]]
        new = network.points.get(key)
        if new is None:
            yield from [Difference(f"the stock of {key.subject}")] * bool(carried.stock(old) or any(arriving))
            continue
        if _differ([carried.stock(old)], [new.opening_stock.get(0)]) is not None:
            yield Difference(f"the opening stock of {key.subject}", new.opening_stock.cell(0))
        if (period := _differ(arriving, list(map(new.arriving.get, network.horizon)))) is not None:
            yield Difference(f"what is arriving of {key.subject}", new.arriving.cell(period))


def _demands(network: Network) -> dict[Key, list[float]]:
    """By the point that it is taken from. With no limit it is infinite."""
    totals: dict[Key, list[float]] = defaultdict(lambda: [0.0] * len(network.horizon))
    for sale in network.matching(FlowKind.SELL):
        for period in network.horizon:
            totals[sale.takes[0].point][period] += sale.most.get(period, 0.0 if sale.may_be_late else math.inf)
    return totals


def _of_demand(carried: Carried, network: Network) -> Iterator[Difference]:
    old, new = _demands(carried.network), _demands(network)
    for key, owed in carried.figures.owed.items():
        old[carried.network.flows[key].takes[0].point][1] += owed[0]
    for point in {**old, **new}:
        if _differ(old[point][1:], new[point]) is not None:
            yield Difference(f"the demand for {point.subject}")


def _of_orders(carried: Carried, network: Network) -> Iterator[Difference]:
    orders: dict[tuple[str, str, str, str], list[float]] = defaultdict(lambda: [0.0, 0.0])
    for order in (each for each in carried.model.plant.orders.lines if each.is_firm):
        still_open = carried.served[order.cell].owed if order.period == 0 else order.quantity
        orders[order.product, order.number, order.customer, order.site][0] += still_open
    for order in (each for each in network.plant.orders.lines if each.period < len(carried.network.horizon) - 1):
        if (which := (order.product, order.number, order.customer, order.site)) in orders and order.is_firm:
            orders[which][1] += order.quantity
    for (product_name, number, customer, _), (owed, found) in orders.items():
        if (number or customer) and _differ([owed], [found]) is not None:
            yield Difference(f"the order {number or f'of {customer}'} for {product_name}")


def _of_counts(carried: Carried, new: Model) -> Iterator[Difference]:
    horizon = carried.network.horizon
    for name, old in carried.model.plant.facilities.items():
        facility = new.plant.facilities.get(name, old)
        counts = [old.count.get(period, 1.0) + carried.hired(name) for period in horizon[1:]]
        if (period := _differ(counts, [facility.count.get(each, 1.0) for each in new.plant.horizon])) is not None:
            yield Difference(f"the count of {name}", facility.count.cell(period))
        due = _later(old.services_due, len(horizon))
        for later in next((periods[1:] for periods in old.services().values() if periods[0] == 0), ()):
            due[later - 1] = old.services_due.get(0) - carried.stops(name)
        if (period := _differ(due, list(map(facility.services_due.at, new.plant.horizon)))) is not None:
            yield Difference(f"the services due for {name}", facility.services_due.cell(period))
    for name, account in new.accounts.items():
        if name in carried.model.accounts and _differ([carried.balance(name)], [account.opening]) is not None:
            yield Difference(f"the opening balance of {name}", account.opening_cell)


def _of_rules(carried: Carried, new: Model, ends_as_before: bool) -> Iterator[Difference]:
    """Their periods, and their figures for the whole horizon."""
    rules = {(type(rule), rule.name): rule for rule in rules_of(new)}
    for old in (rule for rule in rules_of(carried.model) if rule.when != 0):
        rule = rules.get((type(old), old.name))
        when = old.when - 1 if isinstance(old.when, int) else old.when
        # A limit on a blend holds in each period, but with one period it is read as for the whole horizon.
        if rule is None or (rule.when != when and len(new.plant.periods) > 1):
            yield Difference(f"the period of {old.name}", rule.cell if rule else None)
        elif old.when is None:
            left = what_is_left(carried, old) if ends_as_before else None
            if _differ([figure_of(old).at(0) if left is None else left], [figure_of(rule).at(0)]) is not None:
                yield Difference(f"the figure for {old.name}", figure_of(rule).cell(0), is_carried=False)


def _of_other_inputs(old: Model, new: Model) -> Iterator[Difference]:
    """Nothing else is to change. A sale is a pool of demand, which is held to what was carried."""
    periods = len(old.plant.periods)
    new_tables = tables(new)
    for table, rows in tables(old).items():
        for name, row in rows.items() if table != "sales" else ():
            when = getattr(row, "when", "each")
            if when == 0:
                continue
            found = dict(fields(new_tables[table][name])) if name in new_tables[table] else {}
            for field, series in fields(row):
                if field in _CARRIED or (when is None and field in ("target", "worst_acceptable", "value")):
                    continue
                after = found.get(field, Series())
                period = _differ(_later(series, periods), list(map(after.at, new.plant.horizon)))
                if period is not None:
                    yield Difference(f"{name} {field_in_words(table, field)}", after.cell(period), is_carried=False)
