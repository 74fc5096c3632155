"""The Routing lines that are alternatives, or have a Cost. Each becomes a route, and not a column of its product."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.errors import Notes
from gp_xl.model.basics.series import BLANK, Series
from gp_xl.model.basics.words import key, listing
from gp_xl.model.flows.series_sums import or_else
from gp_xl.model.problem.plant import Plant
from gp_xl.model.problem.shop import Place, Route
from gp_xl.reading.lists.tally import Addend, Sums
from gp_xl.reading.tables.records import Record
from gp_xl.reading.tables.units import Units

LOOK_ALIKE = "routing lines that may be alternatives are all charged"


class RoutingLine(NamedTuple):
    """What one unit of a product takes at one place, and what that costs."""

    product: str
    place: str
    step: str
    cell: Cell
    time: float
    addend: Addend
    cost: Series


class RouteDraft(NamedTuple):
    """A route whose numbers Periods may yet vary."""

    record: Record
    product: str
    step: str
    place: Place
    is_alternative: bool

    def route(self) -> Route:
        """With its numbers as they now stand."""
        record = self.record
        return Route(record.name, self.product, self.step, self.place, record.cell, record["Time"], record["Cost"])


def _grouped(lines: Iterable[RoutingLine], stages: Mapping[str, str]) -> dict[tuple[str, str, str], list[RoutingLine]]:
    """The lines that name a facility, by product, step and the facility's stage."""
    groups = defaultdict(list)
    for line in lines:
        if line.place in stages:
            groups[line.product, key(line.step), key(stages[line.place])].append(line)
    return {name: group for name, group in groups.items() if len({line.place for line in group}) > 1}


def alternatives(lines: Sequence[RoutingLine], stages: Mapping[str, str], notes: Notes) -> dict[Cell, str]:
    """The step of each line that has an alternative, by its cell. `stages` has each facility's, or an empty one."""
    steps: dict[Cell, str] = {}
    doubted = []
    for (_, step, stage), group in _grouped(lines, stages).items():
        if step and stage:
            steps |= {line.cell: f"{step} {stage}" for line in group}
        elif step or stage:
            doubted.append(group)
    for has_step in (False, True):
        groups = [group for group in doubted if bool(group[0].step) == has_step]
        if groups:
            _tell_of_look_alikes(groups, stages, notes)
    return steps


def _tell_of_look_alikes(groups: Sequence[Sequence[RoutingLine]], stages: Mapping[str, str], notes: Notes) -> None:
    """Lines that share a Stage and have no Step, or share a Step and have no Stage, are all charged."""
    first = groups[0][0]
    places = listing(list(dict.fromkeys(line.place for line in groups[0])), 4)
    others = list(dict.fromkeys(group[0].product for group in groups if group[0].product != first.product))
    also = f" The same goes for {listing(others, 3)}." if others else ""
    told = f"Each {first.product} is charged at {places}, as if it needed them all."
    if first.step:
        notes.warn(first.cell, f"{told} If any one will do, give them one Stage in Facilities.{also}", prominent=True)
    else:
        fix = "If any one will do, type the same number for these lines in a Step column; if not, different numbers."
        notes.caution(first.cell, f"{told} They are all in {stages[first.place]}. {fix}{also}", LOOK_ALIKE)


def route_drafts(
    lines: Sequence[RoutingLine], steps: Mapping[Cell, str], stages: Mapping[str, str], periods: int, units: Units
) -> list[RouteDraft]:
    """One for each line, so that Periods may name any. Repeated alternatives add up."""
    groups: dict[tuple[str, str, str], list[RoutingLine]] = defaultdict(list)
    for line in lines:
        groups[line.product, steps.get(line.cell, str(line.cell)), line.place].append(line)
    drafts: dict[str, RouteDraft] = {}
    for (product, step, place), group in groups.items():
        name = f"{product} on {place}"
        if key(name) in drafts:
            name = f"{name} in row {group[0].cell.row}"
        record = Record(name, group[0].cell, numbers={"Cost": _total_cost(group, periods)})
        if group[0].cell in steps:
            times: Sums[str] = Sums()
            for line in group:
                times.add(name, line.time, line.addend)
            record.numbers["Time"] = Series.constant(*times.settle(name, units), periods)
        where = Place(place, is_stage=place not in stages)
        drafts[key(name)] = RouteDraft(record, product, step, where, group[0].cell in steps)
    return list(drafts.values())


def _total_cost(group: Sequence[RoutingLine], periods: int) -> Series:
    """No one cell stands for the sum of several."""
    costs = [line.cost for line in group if line.cost.given]
    if not costs:
        return Series.constant(None, None, periods)
    return Series.constant(sum(cost.get(0) for cost in costs), costs[0].cell(0) if len(costs) == 1 else None, periods)


def with_routes(plant: Plant, drafts: Sequence[RouteDraft]) -> Plant:
    """A line with no alternative is a route only for its Cost. A Time that Periods gives it is its product's."""
    products = dict(plant.products)
    for draft in (each for each in drafts if not each.is_alternative and each.record["Time"].given):
        product, place = products[draft.product], draft.place.name
        time = or_else(draft.record.numbers.pop("Time"), product.columns[place])
        products[draft.product] = replace(product, columns={**product.columns, place: time})
    routes = [each.route() for each in drafts if each.is_alternative or each.record["Cost"].given]
    return replace(plant, products=products, routes={route.name: route for route in routes})


def take_varied_times(drafts: Sequence[RouteDraft], products: Mapping[str, Record]) -> None:
    """A row of Periods such as `Chair | Line 1` is about that alternative, and no further load on every Chair."""
    for draft in (each for each in drafts if each.record["Time"].given):
        varied = products[key(draft.product)].columns.pop(draft.place.name, BLANK)
        draft.record.numbers["Time"] = or_else(varied, draft.record["Time"])
