"""Why each missed goal was missed.

Prices (dual values) only nominate the inputs to try: once a level is held they can mislead. Every figure reported
comes from changing the input and solving again. How many are tried depends on the model's size, not on the clock,
so the same workbook gets the same report.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from gp_xl.analysis.why.afresh import Afresh
from gp_xl.analysis.why.alternative_optima import has_ties
from gp_xl.analysis.why.bottlenecks import bottlenecks, idle
from gp_xl.analysis.why.ingredients import entry_prices
from gp_xl.analysis.why.large_trials import prober_for
from gp_xl.analysis.why.levers import Lever, at_bounds, in_turns, levers, rivals, suspects
from gp_xl.analysis.why.ranging import NUDGE, STRAIGHT, Ranging, Reach
from gp_xl.analysis.why.reoptimise import Question
from gp_xl.analysis.why.shadow_prices import constraint_rates
from gp_xl.model.basics.words import rounded_up
from gp_xl.model.problem.scenario import Typed
from gp_xl.model.results.findings import Explanation, Reason
from gp_xl.model.results.held_back import held_back, leaves_demand_unmet, room_to_gain
from gp_xl.model.results.plan import Solution, Status
from gp_xl.solver.clock import Stopped
from gp_xl.solver.levels.run import Run
from gp_xl.solver.lp.linear import Vector

#: In a large plant, the step tried, as a share of the input.
_LARGE_STEP = 0.01
#: The parts of its range at which a rate is confirmed afresh.
_CONFIRMED_AT = (1.0, 0.5, 0.2)
#: Where no nudge helps: how many inputs are tried in steps, by what shares of themselves, and how many are given.
_STEPPED_TRIED = 6
_STEPPED_SHARES = (0.01, 0.1, 1.0)
_STEPPED_SHOWN = 3
#: The kinds of input that supply the plant; how many that are nearly used up are tried in steps, and by what shares.
_SUPPLIES = ("capacity", "capacity_each", "material")
_SUPPLIES_TRIED = 2
_SUPPLY_SHARES = (0.02, 0.1)


def explain(run: Run, solution: Solution) -> Explanation:
    """What holds back each goal that a plan misses, and what else a manager would ask of it."""
    run.engine.clock.begin("Explaining the plan")
    if not run.hand_to_highs():
        return Explanation(idle=idle(solution), complete=False)
    found = Explanation(
        ties=has_ties(run) if solution.status is Status.OPTIMAL else None,
        bottlenecks=bottlenecks(run, solution),
        idle=idle(solution),
        entry_prices=entry_prices(run, solution),
        rates=constraint_rates(run, solution),
    )
    missed = held_back(solution)
    if not missed:
        return found
    if not run.descent.solved([step for step in run.formulation.levels if step.title in run.descent.outcomes]):
        return replace(found, complete=False)
    try:
        return _Enquiry(run, solution, missed).answer(found)
    except Stopped:
        return replace(found, complete=False)


class _Enquiry:
    """The trials for one plan's missed goals."""

    def __init__(self, run: Run, solution: Solution, missed: list[str]) -> None:
        self._run = run
        self._solution = solution
        self._missed = missed
        self._prober = prober_for(run, solution, missed)
        self._levers = levers(run, solution, self._prober.descent)
        entries = len(run.formulation.arrays.values)
        #: How many inputs are tried, how many are given for one goal, and how many attempts find each one's range.
        self._breadth = int(np.clip(60_000 // entries, 6, 40))
        self._shown = 4 if entries > 1000 else 5
        self._depth = 2 if entries > 1000 else 8
        #: Whether the model can be solved afresh a few dozen times.
        self._quick = solution.status is Status.OPTIMAL and run.is_quick
        #: With Improve off, nothing settles a balanced level's lesser misses: only a fresh solve tells where they fall.
        settings = solution.model.settings
        self._ties_are_open = settings.balanced and self._prober.shares_levels and not settings.improve
        self._afresh = Afresh(run, solution, missed, tidies=self._ties_are_open)

    def answer(self, found: Explanation) -> Explanation:
        """Add the reasons. The goals' suspects are taken in turns, so that each goal gets its share of the tries."""
        likely = {name: suspects(self._run, self._prober.descent, self._rivals(name), name) for name in self._missed}
        ranked = in_turns(likely.values())
        tried = ranked[: self._breadth]
        if not self._quick:
            self._prober.prepare([(lever, self._nudge(lever)) for lever in tried])
        reasons = {}
        together = {}
        for number, name in enumerate(self._missed):
            own = self._reasons(name, tried)
            if not own and number < self._breadth:
                own = self._in_steps(name)
            if number < self._breadth and not any(reason.kind in _SUPPLIES for reason in own):
                own += self._supplies_in_steps(name)
            if not own and number < self._breadth:
                together[name] = self._other_goals(name) or self._together(name, likely[name])
            reasons[name] = tuple(sorted(own, key=lambda reason: -_digits(reason.rate * reason.reach, 6)))
        return replace(
            found,
            reasons=reasons,
            together={name: labels for name, labels in together.items() if labels},
            complete=max(len(ranked), len(self._missed)) <= self._breadth and self._run.engine.clock.left > 0,
        )

    def _rivals(self, name: str) -> list[Lever]:
        """The levers that could hold a goal back."""
        return rivals(self._solution.model, self._levers, name)

    def _noticeable(self, name: str) -> float:
        """The least gain that is more than rounding."""
        return 1e-7 * room_to_gain(self._solution.goals[name])

    # One input at a time

    def _reasons(self, name: str, tried: Sequence[Lever]) -> list[Reason]:
        """Those of these levers that help a goal the most: other goals first, and then by their gain."""
        allowed = set(self._rivals(name))
        rates = {lever: self._rate(lever, name) for lever in tried if lever in allowed}
        helping = [lever for lever, rate in rates.items() if rate]
        helping.sort(key=lambda lever: (not lever.is_goal, -_digits(rates[lever] * lever.size, 6)))
        if len(helping) > self._shown:
            helping = _two_of_each_row(helping)
        followed = [self._follow(lever, name, rates[lever]) for lever in helping[: self._shown]]
        return [reason for reason in followed if reason is not None]

    def _nudge(self, lever: Lever) -> float:
        """In a large plant a rate changes every fraction of a unit, so a fair step says more than a nudge."""
        if lever.jump:
            return lever.jump
        if self._run.engine.large:
            return _fair_step(lever, _LARGE_STEP * lever.size)
        return NUDGE * lever.size

    def _rate(self, lever: Lever, name: str) -> float:
        """The gain for each unit of the first nudge."""
        nudge = self._nudge(lever)
        if lever.jump and self._quick:
            gain = self._afresh.gain(lever, nudge, name)
            return gain / nudge if gain > self._noticeable(name) else 0.0
        return self._prober.gain(self._prober.trial(lever, nudge), name) / nudge

    def _follow(self, lever: Lever, name: str, rate: float) -> Reason | None:
        """How far a lever that helps goes on helping."""
        if lever.jump and self._quick:
            return self._first_step_that_helps(lever, name, [lever.jump])
        is_confirmed_below = self._quick and not self._run.engine.large
        if self._ties_are_open and not (is_confirmed_below or self._run.formulation.whole):
            return self._first_step_that_helps(lever, name, [lever.jump or _fair_step(lever, _LARGE_STEP * lever.size)])
        if self._run.engine.large or lever.jump:
            return self._reason(lever, Reach(rate, self._nudge(lever)), stepwise=True)
        room = room_to_gain(self._solution.goals[name])
        if self._solution.model.goals[name].aim.own_target and not lever.is_goal:
            room = math.inf  # An own optimum moves with the inputs, though not with the other goals.
        found = Ranging(self._prober, lever, name, room, self._run.engine.unit).follow(self._depth)
        if found is None:
            return None
        if self._quick and (self._run.formulation.whole or self._prober.shares_levels):
            return self._confirmed(lever, name, found)
        return self._reason(lever, found)

    def _confirmed(self, lever: Lever, name: str, found: Reach) -> Reason | None:
        """A fresh solve may choose other whole numbers, or break a tie the other way. Then its own gain is given."""
        changes = [found.reach * part for part in _CONFIRMED_AT]
        if all(abs(self._afresh.gain(lever, by, name) / (found.rate * by) - 1) <= STRAIGHT for by in changes):
            return replace(self._reason(lever, found), chosen_afresh=True)
        bold = _fair_step(lever, max(found.reach, 0.02 * lever.size), at_least_one=lever.size >= 20)
        return self._first_step_that_helps(lever, name, [bold, _fair_step(lever, found.reach)])

    def _in_steps(self, name: str) -> list[Reason]:
        """With whole numbers, or behind another bound, a nudge may do nothing where a step does: solve afresh."""
        point = self._prober.descent.point
        if point is None or not self._quick:
            return []
        bounds = [lever for lever in self._rivals(name) if lever.places and not lever.jump]
        bounds.sort(key=lambda lever: self._slack(lever, point))
        reasons = []
        for lever in bounds[:_STEPPED_TRIED]:
            reason = self._first_step_that_helps(lever, name, _fair_steps(lever, _STEPPED_SHARES))
            if reason is not None:
                reasons.append(reason)
            if len(reasons) == _STEPPED_SHOWN:
                break
        return reasons

    def _supplies_in_steps(self, name: str) -> list[Reason]:
        """With whole units or batches held as planned, a full machine has no price, though it is what is in the way.

        Only the levels down to the goal's are solved again, and they must be proven, or a gain might be luck.
        """
        run, point = self._run, self._prober.descent.point
        is_missed = self._solution.goals[name].missed and not self._solution.model.goals[name].aim.own_target
        if point is None or run.engine.large or not run.formulation.whole:
            return []
        if not (is_missed or leaves_demand_unmet(self._solution, name)):
            return []
        trials = self._afresh if self._quick else Afresh(run, self._solution, [name])
        unproven = [level.priority for level in self._solution.levels if not level.proven]
        if not self._quick and (trials.until is None or trials.until >= min(unproven, default=math.inf)):
            return []
        slacks = {
            lever: self._slack(lever, point) for lever in self._levers if lever.kind in _SUPPLIES and lever.places
        }
        tight = sorted((lever for lever in slacks if slacks[lever] < _SUPPLY_SHARES[-1]), key=slacks.__getitem__)
        reasons = []
        for lever in tight[:_SUPPLIES_TRIED]:
            reasons.append(self._first_step_that_helps(lever, name, _fair_steps(lever, _SUPPLY_SHARES), trials))
        return [reason for reason in reasons if reason is not None]

    def _slack(self, lever: Lever, point: Vector) -> float:
        """How far a plan is from a lever's nearest bound, as a share of its size. A goal has none."""
        if lever.is_goal:
            return 0.0
        arrays, places = self._run.formulation.arrays, list(lever.places)
        bounds = arrays.upper if lever.direction > 0 else arrays.lower
        return float(np.abs(bounds[places] - point[places]).min()) / lever.size

    def _first_step_that_helps(
        self, lever: Lever, name: str, steps: Iterable[float], trials: Afresh | None = None
    ) -> Reason | None:
        """Each is tried by solving afresh."""
        for step in steps:
            gain = (trials or self._afresh).gain(lever, step, name) if step > 0 else 0.0
            if gain > self._noticeable(name):
                return replace(self._reason(lever, Reach(gain / step, step), stepwise=True), chosen_afresh=True)
        return None

    def _reason(self, lever: Lever, found: Reach, stepwise: bool = False) -> Reason:
        """In the unit that the cells are typed in, if they are all typed alike."""
        ways = {self._solution.model.typed.get(entry.cell, Typed())._replace(rest=0.0) for entry in lever.entries}
        typed = ways.pop() if len(ways) == 1 else Typed()
        return Reason(
            kind=lever.kind,
            name=lever.name,
            label=lever.label,
            cells=lever.cells,
            direction=lever.direction,
            rate=_digits(found.rate * typed.scale, 9),
            reach=_digits(found.reach / typed.scale, 7),
            ends=found.ends,
            stepwise=stepwise,
            is_share=lever.is_share,
            unit=typed.unit,
            when=lever.when,
            machines=tuple(dict.fromkeys(entry.name for entry in lever.entries if entry.name != lever.name)),
        )

    # Several together

    def _other_goals(self, name: str) -> tuple[str, ...]:
        """The goals without which this one would do better: those of its own level, or else all served no later."""
        model = self._solution.model
        earlier = tuple(lever.name for lever in self._rivals(name) if lever.is_goal)
        peers = tuple(other for other in earlier if model.priorities(other) & model.priorities(name))
        for goals in dict.fromkeys((peers, earlier)):
            if goals and self._prober.does_better(name, goals, self._noticeable(name)):
                return tuple(f"the goal {other}" for other in goals)
        return ()

    def _together(self, name: str, likely: Sequence[Lever]) -> tuple[str, ...]:
        """Where no input helps alone: several that are all at their bounds, and help when eased as one."""
        point = self._prober.descent.point
        if point is None:
            return ()
        resting = at_bounds(self._run, point)
        by_label = {}
        for lever in self._rivals(name):
            if lever.jump or not lever.places:
                continue
            if lever in likely or lever.is_goal or resting[lever.direction][list(lever.places)].any():
                by_label[lever.label] = lever
        group = list(by_label.values())
        if len(group) > 5 * self._breadth or not self._help_together(group, name):
            return ()
        for lever in list(reversed(group))[: self._breadth]:
            fewer = [other for other in group if other is not lever]
            if self._help_together(fewer, name):
                group = fewer
        return tuple(lever.label for lever in group)

    def _help_together(self, group: Sequence[Lever], name: str) -> bool:
        """Whether nudging all of these brings a goal anything."""
        trial = self._prober.ask(Question([(lever, NUDGE * lever.size) for lever in group]))
        return self._prober.gain(trial, name) > 0


def _two_of_each_row(ranked: Sequence[Lever]) -> list[Lever]:
    """A facility's Count, Capacity each and Efficiency all say much the same, so other rows are heard first."""
    seen: Counter[str] = Counter()
    kept = []
    for lever in ranked:
        seen[lever.name] += 1
        if seen[lever.name] <= 2:
            kept.append(lever)
    return kept


def _fair_step(lever: Lever, change: float, at_least_one: bool = False) -> float:
    """A change rounded up to one significant digit, as far as the lever can go."""
    step = rounded_up(change, 1)
    return min(lever.most, max(step, 1.0) if at_least_one else step)


def _fair_steps(lever: Lever, shares: Sequence[float]) -> list[float]:
    """One for each of these shares of an input; and none below 1, unless the input itself is small."""
    return [_fair_step(lever, share * lever.size, at_least_one=lever.size >= 2) for share in shares]


def _digits(value: float, digits: int) -> float:
    """To so many significant digits, so that rounding decides no order and shows in no figure."""
    return float(f"{value:.{digits}g}")
