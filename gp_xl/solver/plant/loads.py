"""The work that flows send to facilities and stages, and who bears it.

The facilities of a stage are alike but for capacity and cost, so its work is shared out as a total for each facility
and not flow by flow. That is exact, and much smaller.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping

from gp_xl.model.flows.keys import Key, State
from gp_xl.model.problem.plant import Facility, Place
from gp_xl.solver.lp.linear import Linear
from gp_xl.solver.lp.programme import Name
from gp_xl.solver.plant.rows import PlantRows
from gp_xl.solver.plant.setups import facility_setup, place_flag

Work = Mapping[Place, list[Linear]]


def add_loads(rows: PlantRows) -> None:
    """Tie every facility's load to the work."""
    work = _work(rows)
    stages = defaultdict(list)
    for facility in rows.facilities:
        if facility.stage is not None:
            stages[Place(facility.stage, True, facility.site)].append(facility)
    for period in rows.horizon:
        for facility in rows.facilities:
            facility_load(rows, facility, period, work)
            facility_setup(rows, facility, period)
        for stage, members in stages.items():
            stage_load(rows, stage, members, period, work)


def _work(rows: PlantRows) -> Work:
    """work[place,t] = sum over flows of burden * x[f,t] / good[f,t] + setup_time[f,place,t] * y"""
    work: dict[Place, list[Linear]] = defaultdict(rows.empty)
    for flow in rows.network.flows.values():
        for burden in flow.burdens:
            rows.registry.add_each(work[burden.place], flow.key, flow.per_unit(burden.rates))
        for period, changeovers in enumerate(flow.changeovers):
            for place, time, users in changeovers:
                work[place][period].put(place_flag(rows, flow, users, period), time)
    return work


def _own_work_less_load(rows: PlantRows, facility: Facility, period: int, work: Work) -> Linear:
    """work[m,t] - load[m,t], for the work that is sent to a facility by name."""
    total = work[Place(facility.name)][period].copy()
    rows.registry.add(total, Key(State.LOAD, facility.name), period, -1.0)
    return total


def facility_load(rows: PlantRows, facility: Facility, period: int, work: Work) -> None:
    """load[m,t] = work[m,t]; but in a stage, whose work it may share, load[m,t] >= work[m,t]"""
    name = Name("facility_load", facility.name, period)
    if facility.stage is None:
        rows.programme.equation(name, _own_work_less_load(rows, facility, period, work).terms)
    elif work[Place(facility.name)][period].terms:
        rows.programme.row(name, _own_work_less_load(rows, facility, period, work).terms, upper=0)


def stage_load(rows: PlantRows, stage: Place, members: list[Facility], period: int, work: Work) -> None:
    """sum over its facilities m of (load[m,t] - work[m,t]) = work[h,t]"""
    total = Linear()
    for facility in members:
        total.include(_own_work_less_load(rows, facility, period, work))
    total.include(work[stage][period])
    rows.programme.equation(Name("stage_load", f"{stage.name} {stage.site}".strip(), period), total.terms)
