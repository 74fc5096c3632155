"""Which facility does what in each period. The programme gives a stage's machines only their totals."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from gp_xl.model.flows.keys import Key
from gp_xl.model.flows.network import Changeover, Network
from gp_xl.model.problem.plant import Place
from gp_xl.model.results.activity import Activity
from gp_xl.model.results.packing import packed


class Task(NamedTuple):
    """What one facility does of one flow in one period."""

    #: Of the flow's amount. What passes a facility twice counts once.
    share: float
    load: float
    #: The part of the load that is setting up.
    setup: float = 0.0


#: By flow.
Tasks = dict[Key, Task]


def work_list(activity: Activity) -> dict[str, list[Tasks]]:
    """By facility and period. A facility's tasks add up to its load."""
    plant = activity.plant
    sent = jobs_by_place(activity)
    work: dict[str, list[Tasks]] = {
        name: sent.get(Place(name)) or [{} for _ in plant.horizon] for name in plant.facilities
    }
    for stage in plant.shared_places:
        members = plant.members(stage)
        usual: set[tuple[Key, str]] = set()
        for period, jobs in enumerate(sent.get(stage, ())):
            rooms = {name: activity.quantities.load[name][period] - total_load(work[name][period]) for name in members}
            shares = packed({key: job.load for key, job in jobs.items()}, rooms, usual)
            for key, job in jobs.items():
                for name, share in shares[key].items():
                    _add(work[name][period], key, Task(share, share * job.load, share * job.setup))
            usual = {(key, name) for key in shares for name in shares[key]} or usual
    return work


def total_load(tasks: Tasks) -> float:
    """Of one place in one period."""
    return sum(task.load for task in tasks.values())


def jobs_by_place(activity: Activity) -> dict[Place, list[Tasks]]:
    """The work that is sent to each stage, and to each facility by name, in each period."""
    horizon = activity.plant.horizon
    sent: dict[Place, list[Tasks]] = defaultdict(lambda: [{} for _ in horizon])
    amounts = activity.quantities.amounts
    for flow in activity.network.flows.values():
        for burden in flow.burdens:
            # A recipe may name a place that it passes through without loading it.
            passes = bool(flow.outputs) and not any(burden.rates)
            for tasks, rate, amount in zip(
                sent[burden.place], flow.per_unit(burden.rates), amounts[flow.key], strict=True
            ):
                if amount > 0 and (rate or passes):
                    _add(tasks, flow.key, Task(1.0, rate * amount))
    for flow in activity.network.flows.values():
        for period, changeovers in enumerate(flow.changeovers):
            for changeover in changeovers:
                _add_setup(activity, sent[changeover.place][period], changeover, period)
    return dict(sent)


def _add_setup(activity: Activity, tasks: Tasks, changeover: Changeover, period: int) -> None:
    """A setup goes with the first job that needs it. A family's is a member's, and a product's may be a recipe's."""
    running = [user for user in changeover.users if activity.amounts[user][period] > 0]
    if running:
        parts = [part for user in running for part in _parts(activity.network, user)]
        parts = [
            part for part in parts if activity.amounts[part][period] > 0 and not activity.network.flows[part].total_of
        ]
        key = next((part for part in parts if part in tasks), parts[0])
        _add(tasks, key, Task(1.0, changeover.time, changeover.time))


def _parts(network: Network, key: Key) -> Iterator[Key]:
    """A flow, and all those that stand for some of it."""
    flow = network.flows[key]
    yield key
    yield from (maker.key for maker, _ in network.makers.get(key, ()))
    yield from chain(*flow.steps)
    for member in flow.total_of:
        yield from _parts(network, member)


def _add(tasks: Tasks, key: Key, task: Task) -> None:
    """One task for each flow."""
    if (other := tasks.get(key)) is not None:
        task = Task(max(task.share, other.share), task.load + other.load, task.setup + other.setup)
    tasks[key] = task
