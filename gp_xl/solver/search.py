"""Find the goals' own optima, then serve the priorities in order."""

from __future__ import annotations

from dataclasses import dataclass, field
from graphlib import TopologicalSorter

from gp_xl.model.goals import Slot
from gp_xl.model.measures import Kind, Measure
from gp_xl.model.scenario import Model
from gp_xl.model.words import key
from gp_xl.solver.clock import Clock
from gp_xl.solver.engine import Engine, Outcome, Stop
from gp_xl.solver.formulation import Formulation, Step
from gp_xl.solver.lexicographic import Descent, LexicographicMip, lexicographic_lp

#: The share of the time limit that a search with whole numbers may use; the rest is for checking and explaining.
_SEARCH_SHARE = 0.92


@dataclass
class Run:
    formulation: Formulation
    engine: Engine
    descent: Descent = field(default_factory=Descent)
    targets: dict[Slot, float] = field(default_factory=dict)
    #: How the search for each own optimum ended.
    optima: dict[Slot, Outcome] = field(default_factory=dict)
    #: The goal that has no best value, if that is why there is no plan.
    endless: Slot | None = None

    @property
    def is_quick(self) -> bool:
        """Whether solving again from scratch costs next to nothing. Counted in work, not time, to be repeatable."""
        nodes = sum(outcome.nodes for outcome in self.descent.outcomes.values())
        return max(nodes, 10) * self.formulation.arrays.width <= 5_000


def own_optima(model: Model) -> list[Slot]:
    """The goals that set their own target, each after those that its measure quotes, and the first priority last."""
    slots = [slot for goal in model.goals.values() if goal.aim.own_target for slot in model.slots(goal)]
    slots.sort(key=lambda slot: (-model.goals[slot.name].level(slot.at), key(slot.name), slot.at))
    if not model.quoted_goals:
        return slots
    quotes = {slot.name: _quoted(model, model.goals[slot.name].measure, set()) for slot in slots}
    order = list(TopologicalSorter({name: sorted(quoted) for name, quoted in quotes.items()}).static_order())
    return sorted(slots, key=lambda slot: order.index(slot.name))


def _quoted(model: Model, measure: Measure, accounts: set[str]) -> set[str]:
    goals = set(measure.names(Kind.UNDER, Kind.OVER))
    inner = [model.goals[name].measure for name in goals]
    for name in set(measure.names(Kind.BALANCE)) - accounts:
        inner += [entry.amount for entry in model.transactions if entry.effect(model.accounts[name])]
    return goals.union(*(_quoted(model, each, accounts | set(measure.names(Kind.BALANCE))) for each in inner))


def optimum_step(formulation: Formulation, slot: Slot) -> Step:
    sign = -1.0 if formulation.model.goals[slot.name].aim.shuns_under else 1.0
    return Step(f"Finding the best {formulation.model.label(slot)}", {formulation.measures.actual(slot): sign})


def search(model: Model, clock: Clock, scaled: bool = True) -> Run:
    clock.begin("Building the model")
    formulation = Formulation(model, {}, clock)
    run = Run(formulation, Engine(formulation.arrays, clock, scaled))
    slots = own_optima(model)
    last: Outcome | None = None
    for number, slot in enumerate(slots):
        step = optimum_step(run.formulation, slot)
        run.engine.release()
        if formulation.whole:
            share = 1 / (len(slots) - number + max(len(model.levels) - 1, 0.25))
            run.descent = LexicographicMip(run.engine, {}).run([step], last.point if last else None, share)
        else:
            run.descent = lexicographic_lp(run.engine, [step], announce=True)
        last = run.optima[slot] = run.descent.last
        if not last.found or reaches_cap(run):
            run.endless = slot if last.found or last.stop is Stop.UNBOUNDED else None
            run.descent.point = None
            return run
        run.targets[slot] = float(last.point[run.formulation.measures.actual(slot)])
        if slot.name in model.quoted_goals or number + 1 == len(slots):
            run.formulation = Formulation(model, run.targets, clock)
            run.engine = Engine(run.formulation.arrays, clock, scaled)

    formulation, steps = run.formulation, run.formulation.steps
    if formulation.whole:
        floors = [c for slot, c in formulation.objectives.floating.items() if run.optima[slot].stop is Stop.OPTIMAL]
        whole = LexicographicMip(run.engine, formulation.holds, floors)
        run.descent = whole.run(steps, last.point if last else None, _SEARCH_SHARE)
    else:
        # The last optimum found is often the first level's answer already.
        head_start = last is not None and model.levels[min(model.levels)] == slots[-1:]
        bases = {steps[0].title: last.basis} if last and head_start else None
        run.descent = lexicographic_lp(run.engine, steps, bases, announce=True)
    if run.descent.point is None and last is not None and run.descent.last.stop is Stop.TIME and not model.quoted_goals:
        run.descent.point = last.point
    return run


def reaches_cap(run: Run) -> bool:
    """Whether a deviation that nothing bounds has run out to its stand-in bound."""
    point = run.descent.point
    return point is not None and any(point[column] >= 0.99 * cap for column, cap in run.formulation.caps.items())
