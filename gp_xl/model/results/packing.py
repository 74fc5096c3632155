"""Share a stage's jobs among its machines, whose loads are settled, so that few jobs are split.

Each step finishes a job or fills a machine, so there are fewer splits than machines. Where some whole jobs fill a
machine exactly, one step does both and saves a split. Finding all such sets is NP-hard, so the search is bounded.
"""

from __future__ import annotations

from collections.abc import Collection, Hashable, Mapping
from typing import Generic, TypeVar

Job = TypeVar("Job", bound=Hashable)

#: Less than this share of a stage's load is rounding.
_DUST = 1e-9
#: Of up to this many jobs, every set is tried for an exact fit. Of more, only each by itself.
_MOST_COMBINED = 9


class Packing(Generic[Job]):
    """`usual` has the jobs and machines that were together before, and stay so where they can."""

    def __init__(
        self, jobs: Mapping[Job, float], rooms: Mapping[str, float], usual: Collection[tuple[Job, str]] = ()
    ) -> None:
        self._dust = _DUST * max(sum(jobs.values()), sum(rooms.values()))
        self._jobs = dict(sorted(jobs.items(), key=lambda job: -job[1]))
        self._rooms = {machine: room for machine, room in rooms.items() if room > self._dust}
        self._fallback = max(rooms, key=rooms.__getitem__)
        self._usual = usual
        self._shares: dict[Job, dict[str, float]] = {}

    def shares(self) -> dict[Job, dict[str, float]]:
        """By job, the share of it that each of its machines does."""
        for machine in sorted(self._rooms, key=self._rooms.__getitem__):
            if len(self._rooms) > 1:
                self._fill_exactly(machine)
        too_large = [job for job in self._jobs if not self._place_whole(job)]
        for job in too_large:
            self._split(job)
        return self._shares

    def _fill_exactly(self, machine: str) -> None:
        """Give a machine the whole jobs that are just its load, if there are such."""
        room = self._rooms[machine]
        combines = len(self._jobs) <= _MOST_COMBINED
        sets: list[tuple[float, tuple[Job, ...]]] = [(0.0, ())]
        for job in sorted(self._jobs, key=lambda job: (job, machine) not in self._usual):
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

    def _place_whole(self, job: Job) -> bool:
        """On its usual machine, or else on that with the least room that will do."""
        load = self._jobs[job]
        fitting = [machine for machine, room in self._rooms.items() if room >= load - self._dust]
        if fitting:
            machine = min(fitting, key=lambda each: ((job, each) not in self._usual, self._rooms[each]))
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
