"""When a search may stop short of a proof."""

from __future__ import annotations

import time

from gp_xl.solver.clock import Clock
from gp_xl.solver.goals.stake import Stake

#: How long a search goes on for the Agreed plan's sake: these seconds, or so many times as long as it has taken.
_PATIENT_SECONDS = 5.0
_PATIENT_TIMES = 2.0


class GoodEnough:
    """For one step. `share` is the gap that will do, and `agreed` is the step's value if nothing agreed is changed."""

    def __init__(self, stake: Stake | None, share: float = 0.0, agreed: float | None = None) -> None:
        self.stake = stake or Stake("")
        self.share = share
        self._agreed = agreed
        self._began = time.monotonic()
        self._patience: Clock | None = None

    def holds(self, value: float, bound: float) -> bool:
        """Whether a plan is as near a bound as was asked for."""
        return self.share > 0 and self.stake.share(value, bound) <= self.share

    def may_stop(self, value: float, bound: float) -> bool:
        """Given the best plan so far. It waits a while if a closer bound could show that the Agreed plan will do."""
        if not self.holds(value, bound):
            return False
        agreed = self._agreed
        if agreed is None or self.holds(agreed, bound) or not self.holds(agreed, value):
            return True
        if self._patience is None:
            self._patience = Clock(max(_PATIENT_SECONDS, _PATIENT_TIMES * (time.monotonic() - self._began)))
        return not self._patience.left
