"""The work list: what each facility makes in each period."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from gp_xl.cells.page import number_format
from gp_xl.model.basics.words import rounded
from gp_xl.model.flows.keys import FlowKind
from gp_xl.model.flows.network import Flow
from gp_xl.model.problem.labels import shared
from gp_xl.model.results.figures import Figures
from gp_xl.model.results.work import Task
from gp_xl.report.actions.sheet import Columns, Listing
from gp_xl.report.blocks.layout import with_unit


class WorkRow(NamedTuple):
    """Its fields are the keys of the JSON. A recipe is listed under the first product that it makes."""

    facility: str
    period: str
    product: str
    recipe: str | None
    runs: float | None
    amount: float
    load: float
    #: The part of the load that is setting up.
    setup: float
    site: str | None


def work_rows(figures: Figures) -> list[WorkRow]:
    """By facility and period, and then in the order of the sheet."""
    plant = figures.plant
    flows = figures.network.flows
    place = {name: number for number, name in enumerate(plant.products)}
    rows = []
    for facility, periods in figures.tasks.items():
        for period, tasks in enumerate(periods):
            found = [_row(figures, facility, period, flows[key], task) for key, task in tasks.items()]
            rows += sorted(found, key=lambda row: place.get(row.product, len(place)))
    return rows


def _row(figures: Figures, facility: str, period: int, flow: Flow, task: Task) -> WorkRow:
    """The amount is what comes out good, as on the schedule."""
    amount = task.share * figures.quantities.amounts[flow.key][period]
    product = flow.key.name
    recipe = runs = None
    if flow.key.kind is FlowKind.RECIPE:
        recipe, runs = flow.key.name, rounded(amount)
    if flow.outputs:
        made, each = flow.outputs[0]
        product = made.name
        amount *= each * figures.network.flows[made].good.get(period, 1.0)
    name = figures.plant.periods[period]
    site = flow.key.site or None
    return WorkRow(
        facility, name, product, recipe, runs, rounded(amount), rounded(task.load), rounded(task.setup), site
    )


def has_choice_of_machine(figures: Figures) -> bool:
    """Whether the sheet leaves it to the plan which facility does some work."""
    plant = figures.plant
    places = {burden.place for flow in figures.network.flows.values() for burden in flow.burdens}
    has_routes = any(len(step) > 1 for steps in plant.steps.values() for step in steps)
    return has_routes or any(len(plant.members(place)) > 1 for place in places)


def work_listing(figures: Figures, rows: Sequence[WorkRow]) -> Listing:
    """A unit that all rows share is in its header."""
    labels = figures.model.labels
    unit = shared(labels.items, {row.product for row in rows})
    load_unit = shared(labels.loads, {row.facility for row in rows})
    load, setup = with_unit("Load", load_unit), with_unit("Of which setup", load_unit)
    shows_runs = any(row.runs not in (None, row.amount) for row in rows)
    columns: Columns = {
        "Facility": [row.facility for row in rows],
        "Site": [row.site for row in rows],
        "Period": [row.period or None for row in rows],
        "Product": [row.product for row in rows],
        "Recipe": [row.recipe for row in rows],
        "Unit": [None if unit else labels.items.get(row.product) or None for row in rows],
        "Runs": [row.runs if shows_runs else None for row in rows],
        with_unit("Amount", unit): [row.amount for row in rows],
        load: [row.load for row in rows],
        setup: [row.setup or None for row in rows],
        "Load in": [None if load_unit else labels.loads.get(row.facility) or None for row in rows],
    }
    formats = dict.fromkeys((load, setup), number_format({*columns[load], *columns[setup]}))
    return Listing(f"{figures.model.name}: what each facility makes", columns, formats)
