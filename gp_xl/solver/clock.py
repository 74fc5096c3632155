"""The time limit, word of progress for whoever is waiting, and their wish to stop."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence

from gp_xl.model.results.plan import Solution

Progress = Callable[[str], None]
#: The longest, in seconds, that a solve should go without a call to its progress function.
PULSE = 0.1
#: How a progress line ends once stopping would keep a plan.
PLAN_IN_HAND = "A plan is in hand"


class Stopped(Exception):
    """A progress function raises this to stop the work. It comes back out with the `solutions` reached by then."""

    def __init__(self, solutions: Sequence[Solution] = ()) -> None:
        super().__init__()
        self.solutions = solutions


def saying(progress: Progress | None, doing: str) -> Progress | None:
    """Progress for a solve whose own steps are of no interest, but which must still be able to stop."""
    return None if progress is None else lambda _: progress(doing)


class Clock:
    """A deadline, which also passes on progress and hears a wish to stop."""

    def __init__(self, seconds: float = math.inf, progress: Progress | None = None) -> None:
        self._start = self._heard = time.monotonic()
        self._seconds = seconds
        self._progress = progress
        self._doing = self._news = ""
        self._has_plan = False
        #: Whether a plan that the present step finds would be kept if the work were stopped.
        self.would_keep = False
        #: Once asked to stop, it has no time left, so the work winds up as it does at the time limit.
        self.stopped = False
        #: The pivots left, which each search counts down. Unlike seconds, they run out alike on every PC.
        self.ration = math.inf

    @property
    def left(self) -> float:
        """The seconds that the work may still take."""
        if self.stopped or self.ration <= 0:
            return 0.0
        return max(0.0, self._seconds - (time.monotonic() - self._start))

    @property
    def has_spare_plan(self) -> bool:
        """Whether a plan is in hand that the present step's would not replace, should time run out."""
        return self._has_plan and not self.would_keep

    def quiet(self) -> Clock:
        """The same deadline, for work whose steps are of no interest."""
        return self.within(math.inf)

    def aside(self) -> Clock:
        """The same deadline for another thread, which must not call the progress function."""

        def hear(_: str) -> None:
            if self.stopped:
                raise Stopped

        return Clock(self.left, hear)

    def within(self, seconds: float, wanted: Callable[[], bool] = lambda: True) -> Clock:
        """For a part of the work. It also stops when this clock does, or once it is no longer `wanted`."""

        def hear(_: str) -> None:
            self.insist()
            if not wanted():
                raise Stopped

        return Clock(min(seconds, self.left), hear)

    def rationed(self, pivots: float, share: float = 1.0) -> Clock:
        """For a part of the work that is to take no more than these pivots, and this share of the time left."""
        part = self.within(share * self.left)
        part.ration = pivots
        return part

    def begin(self, doing: str) -> None:
        """Say what is being done now."""
        self._doing = doing
        self._news = ""
        self._tell()

    def remark(self, news: str) -> None:
        """How the present step is going. It is heard at the next tick."""
        self._news = news

    def start_planning(self) -> None:
        """There is no plan now; nor does one count, until `would_keep` says so."""
        self._has_plan = self.would_keep = False

    def found_a_plan(self) -> None:
        """If stopping would keep it, the progress line says so from now on."""
        self._has_plan = self._has_plan or self.would_keep

    def tick(self) -> None:
        """Call the progress function, if it is time to."""
        if time.monotonic() >= self._heard + PULSE:
            self._tell()

    def insist(self) -> None:
        """For work that has nothing worth winding up: raises Stopped at once."""
        self.tick()
        if self.stopped:
            raise Stopped

    def _tell(self) -> None:
        """Call the progress function, which may ask to stop."""
        self._heard = time.monotonic()
        if self._progress is not None and not self.stopped:
            elapsed = self._heard - self._start
            doing = f"{self._doing} ({elapsed:.0f} s)" if elapsed >= 1 else self._doing
            line = f"{doing}: {self._news}" if self._news else doing
            try:
                self._progress(f"{line}. {PLAN_IN_HAND}" if self._has_plan else line)
            except Stopped:
                self.stopped = True
