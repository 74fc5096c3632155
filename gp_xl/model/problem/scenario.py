"""Everything that one sheet says."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.errors import Problem
from gp_xl.model.basics.words import rounded
from gp_xl.model.problem.accounts import Account, Transaction
from gp_xl.model.problem.formula_sheet import FormulaSheet
from gp_xl.model.problem.goals import Goal, Limit, Settings, Slot, periods_of
from gp_xl.model.problem.labels import Label, Labels
from gp_xl.model.problem.measures import BUILT_IN_PROFIT, Kind, Measure
from gp_xl.model.problem.plant import Plant
from gp_xl.model.problem.reconciliation import Reconciliation


class Typed(NamedTuple):
    """How a cell is typed: what 1 in it comes to in the model, and the unit that is written after its number."""

    scale: float = 1.0
    unit: str = ""
    #: What other cells add to it: the other lines of a list.
    rest: float = 0.0

    def of(self, value: float) -> float:
        """What must be typed for the model to get this."""
        return (value - self.rest) / self.scale


@dataclass(frozen=True, repr=False)
class Model:
    """One planning sheet, read and checked. `name` is the sheet's, and `warnings` is what the reader noticed."""

    name: str
    plant: Plant
    goals: Mapping[str, Goal]
    limits: Mapping[str, Limit] = field(default_factory=dict)
    accounts: Mapping[str, Account] = field(default_factory=dict)
    transactions: tuple[Transaction, ...] = ()
    settings: Settings = field(default_factory=Settings)
    #: What breaks the last ties: the built-in profit, or the Profit column.
    profit: Measure = BUILT_IN_PROFIT
    labels: Labels = field(default_factory=Labels, compare=False)
    #: The input cells that are not typed as plain numbers in the model's own units.
    typed: Mapping[Cell, Typed] = field(default_factory=dict)
    #: The input cells from which other inputs' formulas may follow.
    feeding: frozenset[Cell] = frozenset()
    #: What it uses that format 1 did not read.
    novelties: tuple[str, ...] = ()
    #: What became of each pasted list.
    lists: tuple[Reconciliation, ...] = field(default=(), compare=False)
    #: Set if it could be read only as an earlier format.
    format: int | None = None
    #: Whether plans that make more than is of any use must be among those that tie.
    roomy: bool = False
    warnings: tuple[Problem, ...] = field(default=(), compare=False)
    formula_sheet: FormulaSheet | None = None
    #: Reads the sheet again as if some cells held other numbers, with its formulas recalculated.
    reread: Callable[[Mapping[Cell, float]], Model] | None = field(default=None, compare=False)
    #: The period that a typed name or date stands for: -1 if it is past, and their number if it is after the last.
    period_of: Callable[[str], int | None] | None = field(default=None, compare=False)

    def __repr__(self) -> str:
        return f"<Model {self.name!r}: {len(self.plant.products)} products, {len(self.goals)} goals>"

    @property
    def caveats(self) -> list[str]:
        """Why its plan must not be taken on trust, as clauses for the verdict."""
        return list(dict.fromkeys(warning.caveat for warning in self.warnings if warning.caveat))

    def slots(self, rule: Goal | Limit) -> list[Slot]:
        """One for each period in which a goal or a limit counts by itself; or one for the horizon."""
        return [Slot(rule.name, period) for period in periods_of(rule.when, self.plant.horizon)]

    @cached_property
    def levels(self) -> dict[int, list[Slot]]:
        """The goals of each priority, the first served first."""
        levels: dict[int, list[Slot]] = {}
        for goal in self.goals.values():
            for slot in self.slots(goal):
                levels.setdefault(goal.level(slot.at), []).append(slot)
        return dict(sorted(levels.items()))

    def divisor(self, slot: Slot, target: float) -> float:
        """What a goal's deviation is divided by before it is weighed."""
        worst = self.goals[slot.name].worst_acceptable.at(slot.at)
        if worst is not None:
            return rounded(abs(worst - target), 100 * abs(target)) or 1.0
        return self.settings.divisor(target)

    def priorities(self, goal: str) -> set[int]:
        """One, unless the goal's priority is given by period."""
        return self._priorities[goal]

    @cached_property
    def _priorities(self) -> dict[str, set[int]]:
        return {name: {goal.level(slot.at) for slot in self.slots(goal)} for name, goal in self.goals.items()}

    @property
    def measures(self) -> list[Measure]:
        """Those of the goals and the limits."""
        return [goal.measure for goal in self.goals.values()] + [limit.measure for limit in self.limits.values()]

    @cached_property
    def quoted_goals(self) -> frozenset[str]:
        """The goals whose Under or Over stands in some measure."""
        measures = self.measures + [transaction.amount for transaction in self.transactions]
        return frozenset(name for measure in measures for name in measure.names(Kind.UNDER, Kind.OVER))

    @cached_property
    def counts_shortfall(self) -> bool:
        """Whether a limit may rest on Shortfall, so that less demand can be a cure as well as more."""
        measures = [limit.measure for limit in self.limits.values()] + [entry.amount for entry in self.transactions]
        measures += [self.goals[name].measure for name in self.quoted_goals]
        return any(measure.names(Kind.SHORTFALL) for measure in measures)

    @cached_property
    def ratio_slots(self) -> list[Slot]:
        """The goals that are ratios, the first served first."""
        return [slot for slots in self.levels.values() for slot in slots if self.goals[slot.name].measure.bottom]

    def deviation_slots(self, goal: str, period: int | None, posting: bool) -> list[Slot]:
        """Whose deviations `Under(goal)` adds up when it is read for a period, or posted in one.

        A goal that is not by period has one deviation, which is posted once: in its period, or else in the last.
        """
        when = self.goals[goal].when
        if when == "each":
            return self.slots(self.goals[goal]) if period is None else [Slot(goal, period)]
        if posting and period != (self.plant.horizon[-1] if when is None else when):
            return []
        return [Slot(goal, when)]

    def unit(self, measure: Measure) -> Label:
        """The user's words for a measure's unit."""
        return self.labels.of(measure, self.plant)

    def label(self, slot: Slot) -> str:
        """A goal's or a limit's name, with its period if it has one."""
        period = "" if slot.period is None else self.plant.periods[slot.period]
        return f"{slot.name} in {period}" if period else slot.name
