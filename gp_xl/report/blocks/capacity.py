"""The report's tables and charts of load against capacity."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice, product

from gp_xl.cells.chart import BLUE, Chart
from gp_xl.cells.page import FAIR, NAVY, PERCENT, Content, Highlight, Page, column_of, number_format
from gp_xl.model.basics.words import rounded
from gp_xl.model.problem.labels import shared
from gp_xl.model.problem.plant import Facility
from gp_xl.model.results.figures import Figures
from gp_xl.report.blocks.layout import FEW, GLANCE, Lines, as_columns, at_site, figure_formats, filled_columns, titled
from gp_xl.report.blocks.line_charts import charted_table

#: Thousandths of capacity, and the fill and text from there up.
_HEAT = ((995, ("F4B183", NAVY)), (850, ("F8CBAD", NAVY)), (600, ("FDEEE3", NAVY)), (250, ("F2F7FC", NAVY)))
_FULL = 1000
#: The most periods that a chart can show as columns.
_MOST_COLUMNS = 18
#: The facilities of each stage, or each facility by itself.
Places = dict[str, list[str]]


def _places(figures: Figures, by_stage: bool) -> Places:
    """The stages or the facilities that have a capacity, the busiest first."""
    plant = figures.plant
    places: Places = {}
    unlimited = set()
    for facility in plant.facilities.values():
        name = at_site(facility.stage if by_stage and facility.stage else facility.name, facility.site)
        places.setdefault(name, []).append(facility.name)
        if not facility.limited:
            unlimited.add(name)

    def idleness(name: str) -> float:
        """Rounded, so that places that are all full keep the order of the sheet."""
        return -round(_share(figures, places[name], plant.horizon) or 0.0, 6)

    return {name: places[name] for name in sorted(places, key=idleness) if name not in unlimited}


def _first(places: Places, count: int) -> Places:
    """The busiest few."""
    return dict(islice(places.items(), count))


def _share(figures: Figures, members: Sequence[str], span: Sequence[int]) -> float | None:
    """Load over capacity, wherever there is a capacity; None if that comes to 0."""
    load = 0.0
    total = 0.0
    for name, t in product(members, span):
        capacity = figures.capacity(name, t)
        if capacity is not None:
            load += figures.quantities.load[name][t]
            total += capacity
    return rounded(load / total) if total > 0 else None


def overview(page: Page, figures: Figures, remarks: Sequence[str]) -> None:
    """Remarks on the plant, and how full its busiest places are, if a picture of that would say anything."""
    plant = figures.plant
    if not plant.facilities:
        page.text(remarks)
        return
    has_periods = len(plant.periods) > 1
    places = _places(figures, by_stage=len(plant.facilities) > FEW)
    shown = _first(places, GLANCE if has_periods else FEW)
    if has_periods:
        is_telling = bool(shown)
    else:
        is_telling = len(shown) > 2 and len({_share(figures, members, [0]) for members in shown.values()}) > 1
    if remarks or is_telling:
        page.heading("Capacity")
        page.text(remarks)
    if not is_telling:
        return
    first = f"The {len(shown)} busiest" if len(shown) < len(places) else "Load over capacity"
    if has_periods:
        _heat_map(page, figures, first, shown)
        _load_charts(page, figures)
    else:
        _share_chart(page, figures, first, shown)


def _heat_map(page: Page, figures: Figures, first: str, places: Places) -> None:
    """Each place's share in each period, darker as it fills."""
    rows: list[list[Content]] = []
    for name, members in places.items():
        rows.append([name, *(_share(figures, members, [t]) for t in figures.plant.horizon)])
    headers = [first, *figures.plant.periods]
    body = page.table("", headers, rows, figure_formats(headers, "0%"))
    page.highlights += [Highlight(body._replace(left=2), least, colours) for least, colours in _HEAT]


def _share_chart(page: Page, figures: Figures, first: str, places: Places) -> None:
    """A bar for each place, in a plan with no periods."""
    rows: list[list[Content]] = [[name, _share(figures, members, [0])] for name, members in places.items()]
    body = page.table("", [first, "Share"], rows, {2: "0%"})
    shares = column_of(body, 2, header=True)
    page.chart_row(Chart("bar", "Load as a share of capacity", shares, column_of(body, 1), "0%"))


def _load_charts(page: Page, figures: Figures) -> None:
    """The two busiest stages, period by period."""
    periods = figures.plant.periods
    busiest = _first(_places(figures, by_stage=True), 2)
    if not busiest:
        return
    groups = {name: _load_and_capacity(figures, members) for name, members in busiest.items()}
    units = {name: shared(figures.model.labels.loads, members) for name, members in busiest.items()}
    charts = charted_table(page, "Load against capacity", "load against capacity", periods, groups, units)
    if len(periods) <= _MOST_COLUMNS:
        # A full facility's two lines would hide each other.
        charts = [replace(chart, kind="column", colours=(BLUE, "BFBFBF")) for chart in charts]
    page.chart_row(*charts)


def _capacity(figures: Figures, members: Sequence[str], span: Sequence[int]) -> float | None:
    """The total of some facilities over some periods; None if any has no limit in any."""
    capacities = [figures.capacity(name, t) for name, t in product(members, span)]
    return None if None in capacities else sum(filter(None, capacities), 0.0)


def _load_and_capacity(figures: Figures, members: Sequence[str]) -> Lines:
    """The two lines of a place's chart."""
    horizon = figures.plant.horizon
    return {
        "load": [sum(figures.quantities.load[name][t] for name in members) for t in horizon],
        "capacity": [_capacity(figures, members, [t]) for t in horizon],
    }


def _facility_row(figures: Figures, facility: Facility) -> dict[str, Content]:
    """spare = capacity + overtime - load, over the horizon."""
    name = facility.name
    horizon = figures.plant.horizon
    load = rounded(sum(figures.quantities.load[name]))
    overtime = rounded(sum(figures.overtime[name]))
    capacity = _capacity(figures, [name], horizon)
    spare = None
    if capacity is not None:
        capacity = rounded(capacity)
        spare = rounded(capacity + overtime - load, 100 * capacity)
    return {
        "Site": facility.site or None,
        "Stage": facility.stage,
        "Capacity": capacity,
        "Load": load,
        "Overtime": overtime if any(map(facility.has_overtime, horizon)) else None,
        "Spare": spare,
        "Utilisation": figures.utilisation(name),
    }


def facilities(page: Page, figures: Figures) -> None:
    """Every facility over the horizon, with those that are full marked."""
    plant = figures.plant
    if not plant.facilities:
        return
    title, names = titled("Facilities", figures.model.labels.loads, list(plant.facilities))
    columns = {"Facility": names} | as_columns([_facility_row(figures, each) for each in plant.facilities.values()])
    number = number_format([*columns["Load"], *columns["Capacity"]])
    body, headers = filled_columns(page, title, columns, dict.fromkeys(columns, number) | {"Utilisation": PERCENT})
    if "Utilisation" in headers:
        page.highlights.append(Highlight(column_of(body, body.right), _FULL, FAIR))
