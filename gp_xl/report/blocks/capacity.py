"""The report's tables and charts of load against capacity."""

from __future__ import annotations

from collections.abc import Sequence

from gp_xl.cells.chart import Chart
from gp_xl.cells.page import FAIR, NAVY, PERCENT, Content, Highlight, Page, column_of, number_format
from gp_xl.model.figures import Figures
from gp_xl.model.labels import shared
from gp_xl.model.words import rounded
from gp_xl.report.blocks.layout import FEW, GLANCE, filled_columns, titled
from gp_xl.report.blocks.periods import Rows, charts

#: Thousandths of capacity, and the fill and text from there up.
_HEAT = ((995, ("F4B183", NAVY)), (850, ("F8CBAD", NAVY)), (600, ("FDEEE3", NAVY)), (250, ("F2F7FC", NAVY)))


def _places(figures: Figures, by_stage: bool) -> dict[str, list[str]]:
    """The stages or the facilities that have a capacity, and their members, the busiest first."""
    places: dict[str, list[str]] = {}
    for facility in figures.plant.facilities.values():
        places.setdefault((by_stage and facility.stage) or facility.name, []).append(facility.name)
    limited = {
        name: members for name, members in places.items() if all(figures.plant.facilities[m].limited for m in members)
    }
    return dict(
        sorted(limited.items(), key=lambda place: -round(_share(figures, place[1], figures.plant.horizon) or 0.0, 6))
    )


def _share(figures: Figures, members: Sequence[str], span: Sequence[int]) -> float | None:
    rooms = {(name, t): room for name in members for t in span if (room := figures.capacity(name, t)) is not None}
    load = sum(figures.quantities.load[name][t] for name, t in rooms)
    return rounded(load / total) if (total := sum(rooms.values())) > 0 else None


def overview(page: Page, figures: Figures, remarks: Sequence[str]) -> None:
    plant, units = figures.plant, figures.model.labels.loads
    if not plant.facilities:
        page.text(remarks)
        return
    places = _places(figures, by_stage=len(plant.facilities) > FEW)
    shown = dict(list(places.items())[: GLANCE if len(plant.periods) > 1 else FEW])
    by_period = len(plant.periods) > 1 and bool(shown)
    varied = len(shown) > 2 and len({_share(figures, members, [0]) for members in shown.values()}) > 1
    if remarks or by_period or varied:
        page.heading("Capacity")
        page.text(remarks)
    first = f"The {len(shown)} busiest" if len(shown) < len(places) else "Load over capacity"
    if by_period:
        rows: list[list[Content]] = [
            [name, *(_share(figures, m, [t]) for t in plant.horizon)] for name, m in shown.items()
        ]
        body = page.table("", [first, *plant.periods], rows, dict.fromkeys(range(2, len(plant.periods) + 2), "0%"))
        page.highlights += [Highlight(body._replace(left=2), least, colours) for least, colours in _HEAT]
        busiest = dict(list(_places(figures, by_stage=True).items())[:2])
        groups: dict[str, Rows] = {name: _load_and_room(figures, members) for name, members in busiest.items()}
        charts(
            page,
            figures,
            "Load against capacity",
            "load against capacity",
            groups,
            {n: shared(units, m) for n, m in busiest.items()},
        )
    elif varied:
        rows = [[name, _share(figures, members, [0])] for name, members in shown.items()]
        body = page.table("", [first, "Share"], rows, {2: "0%"})
        page.chart_row(
            Chart("bar", "Load as a share of capacity", column_of(body, 2, header=True), column_of(body, 1), "0%")
        )


def _load_and_room(figures: Figures, members: Sequence[str]) -> Rows:
    rooms = [[figures.capacity(name, t) for name in members] for t in figures.plant.horizon]
    return {
        "load": [sum(figures.quantities.load[name][t] for name in members) for t in figures.plant.horizon],
        "capacity": [None if None in each else sum(filter(None, each), 0.0) for each in rooms],
    }


def facilities(page: Page, figures: Figures) -> None:
    plant = figures.plant
    if not (each := list(plant.facilities.values())):
        return
    loads = [rounded(sum(figures.quantities.load[f.name])) for f in each]
    by_period = [[figures.capacity(f.name, t) for t in plant.horizon] for f in each]
    rooms = [None if None in room else rounded(sum(filter(None, room))) for room in by_period]
    extra = [rounded(sum(figures.overtime[f.name])) if any(map(f.has_overtime, plant.horizon)) else None for f in each]
    title, names = titled("Facilities", figures.model.labels.loads, list(plant.facilities))
    columns: dict[str, Sequence[Content]] = {
        "Facility": names,
        "Stage": [f.stage for f in each],
        "Capacity": rooms,
        "Load": loads,
        "Overtime": extra,
        "Spare": [
            None if room is None else rounded(room + (over or 0.0) - load, 100 * room)
            for room, over, load in zip(rooms, extra, loads, strict=True)
        ],
        "Utilisation": [figures.utilisation(f.name) for f in each],
    }
    formats = dict.fromkeys(columns, number_format([*loads, *rooms])) | {"Utilisation": PERCENT}
    body, headers = filled_columns(page, title, columns, formats)
    if "Utilisation" in headers:
        page.highlights.append(Highlight(column_of(body, body.right), 1000, FAIR))
