"""For a supplier's item or a lane that a plan does without: the price at which it would be used.

It is found by solving again. A trial that uses it shows by its profit how much dearer it could have been, which is the
next price to try; where the goals are about something else, the search falls back on halving.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from gp_xl.model.basics.errors import InputError
from gp_xl.model.basics.words import last_digit
from gp_xl.model.flows.keys import FlowKind, Key
from gp_xl.model.flows.network import Network
from gp_xl.model.problem.inputs import Input, edited, inputs
from gp_xl.model.problem.scenario import Model, Typed
from gp_xl.model.results.figures import Figures
from gp_xl.model.results.findings import Unused
from gp_xl.model.results.plan import Solution, Status
from gp_xl.solver.clock import Stopped
from gp_xl.solver.levels.run import Run
from gp_xl.solver.verdict.judge import checked_solution

#: The matrix entries, times suppliers and lanes, for which some five solves each can be afforded.
_BUDGET = 20_000
#: A plan whose whole numbers take up to so many times the work of a quick one has only the first few priced.
_SLOWER = 4
_FEW = 2
#: The pivots for one trial with whole numbers.
_TRIAL_PIVOTS = 20_000
#: The work for all such trials: each one's pivots, and its matrix entries for what a search costs to set up.
_WORK = 20_000
#: The trials that may follow the profit, before the rest is left to halving.
_GUESSES = 6


class _Source(NamedTuple):
    """A supplier's prices for one item, or a row of Lanes: the flows that it prices, and its Cost cells."""

    kind: str
    name: str
    flows: Sequence[Key]
    costs: Sequence[Input]


class _CutShort(Exception):
    """A trial did not come to its end, so it shows nothing."""


class _Trials:
    """They share one ration of work, so that a small plan with whole numbers is not held up for its prices."""

    def __init__(self, run: Run, base: Solution) -> None:
        self._base = base
        self._clock = run.engine.clock
        self._setting_up = len(run.formulation.arrays.values) if run.formulation.whole else 0
        self._work_left: float = _WORK

    def room(self, source: _Source, price: float) -> float | None:
        """With none of its costs above a price: the profit that it brings, for each unit. None if it is not used."""
        self._clock.insist()
        if self._work_left <= 0:
            raise _CutShort
        trial = self._solve(edited(self._base.model, {each: min(price, each.value or 0.0) for each in source.costs}))
        if trial.status is Status.UNBOUNDED:
            return 0.0
        if trial.quantities is None or trial.status is not Status.OPTIMAL:
            raise _CutShort
        amount = sum(sum(trial.quantities.amounts[key]) for key in source.flows)
        if not amount:
            return None
        return (_profit(trial) - _profit(self._base)) / amount

    def _solve(self, model: Model) -> Solution:
        """To a proof, since a plan that is only good enough may use a source that the best does not."""
        clock = self._clock.rationed(_TRIAL_PIVOTS)
        trial, _ = checked_solution(replace(model, settings=replace(model.settings, good_enough=0.0)), clock)
        self._work_left -= self._setting_up + _TRIAL_PIVOTS - clock.ration
        return trial


def unused_sources(run: Run, solution: Solution) -> tuple[Unused, ...]:
    """Suppliers first. Large plans, and those whose whole numbers are slow to find, go without."""
    plant, quantities = solution.model.plant, solution.quantities
    affordable = _BUDGET // max(len(run.formulation.arrays.values), 1)
    if quantities is None or solution.status is not Status.OPTIMAL or not (plant.offers or plant.lanes):
        return ()
    if run.formulation.whole and not run.is_quick:
        affordable = min(affordable, _FEW) if run.is_quick_within(_SLOWER) else 0
    if not affordable:
        return ()
    idle = [
        source
        for source in _sources(solution.model, quantities.network)
        if source.flows and source.costs and not any(any(quantities.amounts[key]) for key in source.flows)
    ]
    found = []
    trials = _Trials(run, solution)
    with suppress(Stopped):
        for source in idle[:affordable]:
            with suppress(_CutShort, InputError):
                price = _entry_price(solution, source, trials)
                found.append(Unused(source.kind, source.name, tuple(entry.cell for entry in source.costs), price))
    return tuple(found)


def _sources(model: Model, network: Network) -> Iterator[_Source]:
    """Every one, used or not."""
    costs: dict[tuple[str, str], list[Input]] = defaultdict(list)
    for entry in inputs(model).values():
        if entry.field == "cost" and (entry.value or 0.0) > 0:
            costs[entry.table, entry.name].append(entry)
    for item, price_lists in model.plant.price_lists.items():
        for offers in price_lists:
            name = offers[0].terms
            flows = [flow.key for flow in network.matching(FlowKind.BUY, item) if flow.key.party == name]
            yield _Source("supplier", name, flows, [entry for offer in offers for entry in costs["offers", offer.name]])
    for name in model.plant.lanes:
        cells = {entry.cell for entry in costs["lanes", name]}
        flows = [flow.key for flow in network.matching(FlowKind.SHIP) if not cells.isdisjoint(flow.cost.cells)]
        yield _Source("lane", name, flows, costs["lanes", name])


def _entry_price(base: Solution, source: _Source, trials: _Trials) -> float | None:
    """As it is typed, to four digits of what is typed now. None if it would not be used even if it were free."""
    scale = base.model.typed.get(source.costs[0].cell, Typed()).scale
    now = max(entry.value or 0.0 for entry in source.costs) / scale
    step = last_digit(now, 4)
    room = trials.room(source, 0.0)
    if room is None:
        return None
    # In steps: a price at which it is used, and one at which it is not.
    low, high = 0, math.ceil(now / step - 1e-9)
    guesses = _GUESSES
    while high - low > 1:
        middle = (low + high) // 2
        if guesses > 0:
            guesses -= 1
            # At the very price at which two plans tie, either may be chosen.
            middle = min(max(low + math.ceil(room / scale / step - 1e-6) - 1, low + 1), high - 1)
        more = trials.room(source, round(middle * step, 12) * scale)
        if more is None:
            high = middle
        else:
            low, room = middle, more
    return round(low * step, 12)


def _profit(solution: Solution) -> float:
    """Over the horizon."""
    return Figures.of(solution).value(solution.model.profit, None)
