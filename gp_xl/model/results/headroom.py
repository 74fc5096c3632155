"""How much more a facility or a stage could take than a plan gives it."""

from __future__ import annotations

import math
from typing import NamedTuple

from gp_xl.model.problem.plant import Facility, Place
from gp_xl.model.results.activity import Activity

#: Less than this share of a capacity is the solver's rounding.
_DUST = 1e-7


class Headroom(NamedTuple):
    """Each figure includes the one before it."""

    plain: float
    with_overtime: float
    with_hiring: float


def headroom(activity: Activity, place: Place, period: int) -> Headroom:
    """A machine of a stage can also hand its share of the stage's work to the others."""
    plant = activity.plant
    own = _together(activity, plant.members(place), period)
    if place.is_stage or (facility := plant.facilities[place.name]).stage is None:
        return own
    stage = Place(facility.stage, True, facility.site)
    others = _together(activity, [name for name in plant.members(stage) if name != place.name], period)
    load = activity.quantities.load[place.name][period]
    movable = load - activity.work[place][period]
    if movable <= _DUST * load:
        return own
    return Headroom(*(mine + min(movable, theirs) for mine, theirs in zip(own, others, strict=True)))


def _together(activity: Activity, names: list[str], period: int) -> Headroom:
    """The sum for some facilities."""
    rooms = [_of_facility(activity, activity.plant.facilities[name], period) for name in names]
    return Headroom(*map(sum, zip(Headroom(0.0, 0.0, 0.0), *rooms, strict=True)))


def _of_facility(activity: Activity, facility: Facility, period: int) -> Headroom:
    """Overtime is for each one at work, and has no limit if it has only a cost."""
    name = facility.name
    capacity = activity.capacity(name, period)
    if capacity is None:
        return Headroom(math.inf, math.inf, math.inf)
    working = activity.working(name, period)
    overtime = facility.overtime.get(period, math.inf) if facility.has_overtime(period) else 0.0
    most = capacity + (overtime * working if working > 0 else 0.0)
    utmost = most
    hires = facility.max_count.get(period, math.inf) - activity.count[name][period]
    each = (facility.each(period) or 0.0) + overtime
    if facility.hire_cost.at(period) is not None and hires >= 1 and each:
        utmost += hires * each
    load = activity.quantities.load[name][period]
    return Headroom(*(room - load if room - load > _DUST * load else 0.0 for room in (capacity, most, utmost)))
