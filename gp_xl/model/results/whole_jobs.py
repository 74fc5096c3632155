"""Move load among machines that nothing tells apart, so that fewer products are split between them.

A solver fills one such machine and spills the rest on the next, though two products could have had one each.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import cache, partial

from gp_xl.model.basics.words import rounded
from gp_xl.model.flows.keys import Key, State
from gp_xl.model.problem.measures import Kind
from gp_xl.model.problem.plant import Place
from gp_xl.model.problem.scenario import Model
from gp_xl.model.results.activity import Activity
from gp_xl.model.results.packing import first_fit, packed, pairs
from gp_xl.model.results.quantities import Quantities
from gp_xl.model.results.work import jobs_by_place, total_load


def with_whole_jobs(model: Model, quantities: Quantities) -> Quantities:
    """The same plan, with the same value for every cost and measure."""
    stages = [stage for stage in model.plant.shared_places if len(model.plant.members(stage)) > 1]
    if not stages:
        return quantities
    mover = _Mover(model, Activity(quantities))
    for stage in stages:
        for period in model.plant.horizon:
            mover.repack(stage, period)
    return replace(quantities, amounts={**quantities.amounts, **mover.loads}) if mover.loads else quantities


class _Mover:
    """`loads` has the facilities whose load it has changed."""

    def __init__(self, model: Model, activity: Activity) -> None:
        self._activity = activity
        self._sent = cache(partial(jobs_by_place, activity))
        measures = [*model.measures, model.profit, *(each.amount for each in model.transactions)]
        terms = [term for measure in measures for term in measure.walk()]
        self._named = {term.name for term in terms if not term.is_stage}
        self._counts_shares = any(term.kind is Kind.UTILISATION for term in terms)
        self.loads: dict[Key, list[float]] = {}

    def repack(self, stage: Place, period: int) -> None:
        """Each set of like machines shares out afresh the jobs that it has."""
        groups = [group for group in self._alike(stage, period) if len(group) > 1]
        if not groups or stage not in self._sent():
            return
        jobs = {key: job.load for key, job in self._sent()[stage][period].items()}
        members = self._activity.plant.members(stage)
        own = {name: self._own_work(name, period) for name in members}
        before = {name: self._activity.quantities.load[name][period] - own[name] for name in members}
        shares = packed(jobs, before)
        if pairs(shares) == len(jobs):
            return
        after = dict(before)
        for group in groups:
            theirs = {key: jobs[key] * sum(each.get(name, 0.0) for name in group) for key, each in shares.items()}
            rooms = {name: max(self._capacity(name, period) - own[name], before[name]) for name in group}
            after |= _loads(theirs, rooms)
        if pairs(packed(jobs, after)) < pairs(shares):
            for name in (name for group in groups for name in group):
                loads = self.loads.setdefault(Key(State.LOAD, name), list(self._activity.quantities.load[name]))
                loads[period] = rounded(own[name] + after[name])

    def _own_work(self, name: str, period: int) -> float:
        """What is sent to a facility by name, and stays there."""
        sent = self._sent().get(Place(name))
        return total_load(sent[period]) if sent else 0.0

    def _capacity(self, name: str, period: int) -> float:
        """Without overtime."""
        capacity = self._activity.capacity(name, period)
        return math.inf if capacity is None else capacity

    def _alike(self, stage: Place, period: int) -> list[list[str]]:
        """The machines of a stage, in sets within which a unit of load counts the same in every cost and measure."""
        plant = self._activity.plant
        groups: dict[object, list[str]] = defaultdict(list)
        for name in plant.members(stage):
            facility = plant.facilities[name]
            if name in self._named or facility.fixed_cost.get(period) or self._activity.overtime[name][period]:
                continue
            columns = sorted(
                (header, each.get(period)) for header, each in facility.columns.items() if each.get(period)
            )
            rooms = tuple(map(facility.room, plant.horizon)) if self._counts_shares else ()
            groups[facility.cost.get(period), *columns, rooms].append(name)
        return list(groups.values())


def _loads(jobs: Mapping[Key, float], rooms: Mapping[str, float]) -> dict[str, float]:
    """Each machine's load, once the jobs are fitted into rooms that may be larger than they need."""
    total = sum(jobs.values())
    loads = dict.fromkeys(rooms, 0.0)
    for key, shares in first_fit(jobs, {name: min(room, total) for name, room in rooms.items()}).items():
        for name, share in shares.items():
            loads[name] += share * jobs[key]
    return loads
