"""Run HiGHS in a thread, so that progress shows, and Esc and Ctrl-C are heard."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from highspy import HighsModelStatus
from highspy.highs import HighsCallback, HighsCallbackEvent

from gp_xl.solver.clock import PULSE, Clock
from gp_xl.solver.engines.highs_model import HighsModel
from gp_xl.solver.lp.linear import Vector

#: The seconds for which HiGHS is waited for once asked to stop. In a heuristic it can be deaf for ten or more.
COURTESY = 0.2
#: The entries of a programme that the interior-point method solves in about a second.
_BRIEF_ENTRIES = 60_000
#: The same for the simplex, as entries times pivots.
_BRIEF_WALK = 2e8


@dataclass
class Incumbent:
    """The best columns that a search has reported, and the bound that it has reached."""

    columns: Vector | None = None
    bound: float = -math.inf


@dataclass
class Running:
    """A run of HiGHS, as the work beside it sees it."""

    goes_on: Callable[[], bool]
    best: Incumbent = field(default_factory=Incumbent)
    #: While this holds, a search stands still and leaves its core to other work.
    paused: Callable[[], bool] = lambda: False
    #: The work beside it clears this to end the run.
    is_wanted: bool = True


#: Work for the waiting thread. It says if it did any.
Meanwhile = Callable[[Running], bool]
#: Whether a search may end, given its best value, its bound and its nodes. HiGHS asks at the same points on every PC.
Enough = Callable[[float, float, int], bool]


class HighsThread:
    """One run of one model."""

    def __init__(self, model: HighsModel, threads: int, enough: Enough | None = None) -> None:
        self._model = model
        self._enough = enough
        self._cancelled = threading.Event()
        self._thread = threading.Thread(target=self._run, args=(threads,))
        self._failure: Exception | None = None
        self._status = HighsModelStatus.kNotset
        self._goes_on = threading.Event()
        self.running = Running(self._goes_on.is_set)

    def wait(self, clock: Clock, stoppable: bool, meanwhile: Meanwhile | None = None) -> HighsModelStatus | None:
        """Start the run and see it out. None if it had to be left to stop by itself: never use that model again."""
        self._goes_on.set()
        self._thread.start()
        try:
            busy = False
            while self._thread.is_alive() and self.running.is_wanted and not (stoppable and clock.stopped):
                self._thread.join(0.0 if busy else PULSE)
                busy = meanwhile is not None and self._thread.is_alive() and meanwhile(self.running)
                clock.tick()
        finally:
            self._cancelled.set()
        self._thread.join(COURTESY)
        if self._failure is not None:
            raise self._failure
        return None if self._thread.is_alive() else self._status

    def _run(self, threads: int) -> None:
        """The thread's own work."""
        listeners = self._listeners()
        for signal, listener in listeners:
            signal.subscribe(listener)
        try:
            self._status = self._model.run(threads)
        except Exception as failure:
            self._failure = failure
        finally:
            self._goes_on.clear()
            for signal, listener in listeners:
                signal.unsubscribe(listener)

    def _listeners(self) -> list[tuple[HighsCallback, Callable[[HighsCallbackEvent], None]]]:
        """An LP calls back thousands of times, and each call waits for Python's lock. So a brief one is left alone."""
        highs = self._model.highs
        entries = highs.getNumNz()
        listeners: list[tuple[HighsCallback, Callable[[HighsCallbackEvent], None]]] = [
            (highs.cbMipInterrupt, self._hear_bound),
            (highs.cbMipImprovingSolution, self._keep_plan),
        ]
        if entries * highs.getOptions().simplex_iteration_limit > _BRIEF_WALK:
            listeners.append((highs.cbSimplexInterrupt, self._pass_on_stop))
        if entries > _BRIEF_ENTRIES:
            listeners.append((highs.cbIpmInterrupt, self._pass_on_stop))
        return listeners

    def _pass_on_stop(self, event: HighsCallbackEvent) -> None:
        """Tell HiGHS whether to go on."""
        event.interrupt(self._cancelled.is_set())

    def _hear_bound(self, event: HighsCallbackEvent) -> None:
        """Note the search's bound, and keep it waiting for as long as it is paused."""
        best = self.running.best
        best.bound = max(best.bound, event.data_out.mip_dual_bound)
        while self.running.paused() and not self._cancelled.is_set():
            self._cancelled.wait(PULSE / 4)
        news = event.data_out
        is_enough = self._enough and self._enough(news.mip_primal_bound, news.mip_dual_bound, news.mip_node_count)
        event.interrupt(bool(is_enough) or self._cancelled.is_set())

    def _keep_plan(self, event: HighsCallbackEvent) -> None:
        """Note a better plan, in case the search must be left behind."""
        self.running.best.columns = np.array(event.data_out.mip_solution)
        self.running.best.bound = event.data_out.mip_dual_bound
