"""Run HiGHS in a thread, so that progress shows, and Esc and Ctrl-C are heard."""

from __future__ import annotations

import math
import threading
from dataclasses import dataclass
from typing import Any

import numpy as np

from gp_xl.solver.clock import PULSE, Clock
from gp_xl.solver.programme import Vector

#: The seconds for which HiGHS is waited for once asked to stop. In a heuristic it can be deaf for ten or more.
COURTESY = 0.2


@dataclass
class Incumbent:
    """The best columns that a search has reported, and the bound that it had reached by then."""

    columns: Vector | None = None
    bound: float = -math.inf


def run_beside(highs: Any, clock: Clock, stoppable: bool) -> Incumbent | None:
    """None if HiGHS has ended. Otherwise it was left to stop by itself, and `highs` must never be used again."""
    cancelled, best = threading.Event(), Incumbent()

    def hear(event: Any) -> None:
        event.interrupt(cancelled.is_set())

    def keep(event: Any) -> None:
        best.columns, best.bound = np.array(event.data_out.mip_solution), event.data_out.mip_dual_bound

    def run() -> None:
        try:
            highs.run()
        finally:
            highs.resetThreadScheduler(False)  # Or the thread's end can deadlock on Windows.
            for signal, listener in listeners:
                signal.unsubscribe(listener)

    listeners = [(signal, hear) for signal in (highs.cbSimplexInterrupt, highs.cbIpmInterrupt, highs.cbMipInterrupt)]
    listeners.append((highs.cbMipImprovingSolution, keep))
    for signal, listener in listeners:
        signal.subscribe(listener)
    thread = threading.Thread(target=run)
    thread.start()
    try:
        while thread.is_alive() and not (stoppable and clock.stopped):
            thread.join(PULSE)
            clock.tick()
    finally:
        cancelled.set()
    thread.join(COURTESY)
    return best if thread.is_alive() else None
