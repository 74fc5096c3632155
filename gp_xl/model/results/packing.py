"""Share a stage's jobs among its machines, whose loads are settled, so that few jobs are split.

Each step finishes a job or fills a machine, so there are fewer splits than machines. Where some whole jobs fill a
machine exactly, one step does both and saves a split. Finding all such sets is NP-hard, so the search is bounded.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Mapping
from typing import Generic, TypeVar

Job = TypeVar("Job", bound=Hashable)
#: Of a job, a machine and its room: the lower, the better they suit.
_Rank = Callable[[Job, str, float], tuple[float, ...]]

#: Less than this share of a stage's load is rounding.
_DUST = 1e-9
#: Of up to this many jobs, every set is tried for an exact fit. Of more, only each by itself.
_MOST_COMBINED = 9


def packed(
    jobs: Mapping[Job, float], rooms: Mapping[str, float], usual: Collection[tuple[Job, str]] = ()
) -> dict[Job, dict[str, float]]:
    """By job, the share of it that each of its machines does.

    `usual` has the jobs and machines that were together before. They stay so, unless that would take more splits.
    """
    packing = _Packing(jobs, rooms)
    packing.fill_exactly(usual)
    shares = packing.finish(lambda job, machine, room: ((job, machine) not in usual, room))
    if pairs(shares) == len(jobs):
        return shares
    return min(shares, first_fit(jobs, rooms), key=pairs)


def first_fit(jobs: Mapping[Job, float], rooms: Mapping[str, float]) -> dict[Job, dict[str, float]]:
    """The largest job first, on the first machine with room. Given the loads that it made, it finds the same again."""
    return _Packing(jobs, rooms).finish(lambda job, machine, room: ())


def pairs(shares: Mapping[Job, Mapping[str, float]]) -> int:
    """How many rows a work list would have."""
    return sum(map(len, shares.values()))


class _Packing(Generic[Job]):
    """The jobs that have no machine yet, the largest first; and the room that is left."""

    def __init__(self, jobs: Mapping[Job, float], rooms: Mapping[str, float]) -> None:
        self._dust = _DUST * max(sum(jobs.values()), sum(rooms.values()))
        self._jobs = dict(sorted(jobs.items(), key=lambda job: -job[1]))
        self._rooms = {machine: room for machine, room in rooms.items() if room > self._dust}
        self._fallback = max(rooms, key=rooms.__getitem__)
        self._shares: dict[Job, dict[str, float]] = {}

    def fill_exactly(self, usual: Collection[tuple[Job, str]]) -> None:
        """The smallest machine first. The last is left what remains."""
        for machine in sorted(self._rooms, key=self._rooms.__getitem__):
            if len(self._rooms) > 1:
                self._fill_exactly(machine, usual)

    def finish(self, rank: _Rank[Job]) -> dict[Job, dict[str, float]]:
        """Each job whole if it fits anywhere, and the others split over what is then left."""
        too_large = [job for job in self._jobs if not self._place_whole(job, rank)]
        for job in too_large:
            self._split(job)
        return self._shares

    def _fill_exactly(self, machine: str, usual: Collection[tuple[Job, str]]) -> None:
        """Give a machine the whole jobs that are just its load, if there are such."""
        room = self._rooms[machine]
        combines = len(self._jobs) <= _MOST_COMBINED
        sets: list[tuple[float, tuple[Job, ...]]] = [(0.0, ())]
        for job in sorted(self._jobs, key=lambda job: (job, machine) not in usual):
            load = self._jobs[job]
            for total, others in sets[:]:
                if abs(total + load - room) <= self._dust:
                    for each in (*others, job):
                        self._shares[each] = {machine: 1.0}
                        del self._jobs[each]
                    del self._rooms[machine]
                    return
                if combines and total + load < room:
                    sets.append((total + load, (*others, job)))

    def _place_whole(self, job: Job, rank: _Rank[Job]) -> bool:
        """On the best of the machines that have room for it."""
        load = self._jobs[job]
        fitting = [machine for machine, room in self._rooms.items() if room >= load - self._dust]
        if fitting:
            machine = min(fitting, key=lambda each: rank(job, each, self._rooms[each]))
            self._rooms[machine] -= load
            self._shares[job] = {machine: 1.0}
        return bool(fitting)

    def _split(self, job: Job) -> None:
        """Over the machines with the most room left."""
        left = self._jobs[job]
        parts = {}
        for machine in sorted(self._rooms, key=lambda each: -self._rooms[each]):
            if left > self._dust and self._rooms[machine] > self._dust:
                parts[machine] = min(left, self._rooms[machine])
                self._rooms[machine] -= parts[machine]
                left -= parts[machine]
        total = sum(parts.values())
        self._shares[job] = {machine: part / total for machine, part in parts.items()} or {self._fallback: 1.0}
