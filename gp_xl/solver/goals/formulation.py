"""A model as one programme and the objectives to minimise over it, in order."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from gp_xl.model.basics.words import exact, key
from gp_xl.model.flows.keys import FlowKind
from gp_xl.model.flows.plant_network import by_name, network_after, network_of
from gp_xl.model.format.solvers import DEFAULT_SOLVER
from gp_xl.model.problem.goals import Aim, Limit, Slot
from gp_xl.model.problem.inputs import Input
from gp_xl.model.problem.scenario import Model
from gp_xl.solver.clock import Clock
from gp_xl.solver.goals.measures import MeasureRows, name_for
from gp_xl.solver.goals.objectives import Band, Objectives
from gp_xl.solver.goals.serving import unmet_by_priority, unmet_by_seniority
from gp_xl.solver.goals.stake import Stake, level_stake, own_stake
from gp_xl.solver.goals.typed_big_m import with_big_m_trimmed, without_endless_bounds
from gp_xl.solver.lp.linear import Linear, Terms
from gp_xl.solver.lp.programme import INF, Name, Side
from gp_xl.solver.plant.big_m import BigM
from gp_xl.solver.plant.build import build_plant
from gp_xl.solver.plant.inflation import tempting
from gp_xl.solver.plant.rows import PlantRows

EFFICIENCY = "Improving the plan"
PRESENCE = "Giving each ratio a value"
CHANGE = {FlowKind.MAKE: "Making as agreed", FlowKind.BUY: "Buying as agreed"}
ORDERS = "Serving the earliest orders first"
PROFIT = "Breaking ties by profit"
WASTE = "Throwing away the least"
#: From so many terms, an objective takes a while to copy and to pass on.
_MANY_TERMS = 20_000
_SIDES = {Aim.AT_LEAST: Side.LOWER, Aim.AT_MOST: Side.UPPER, Aim.EXACTLY: Side.BOTH}


class Step(NamedTuple):
    """One objective to minimise."""

    title: str
    objective: Terms
    #: None for the steps that are not priority levels.
    priority: int | None = None
    stake: Stake | None = None
    #: The row by which it is held, if it has one.
    row: int | None = None


class Formulation:
    """`targets` are the own optima found so far, which change no row, column or step. `bands` are the ratio goals'.

    With `loose` it is for finding a clash: no derived bound rests on an input. `rows` is the plant, if already built.
    """

    def __init__(
        self,
        model: Model,
        targets: Mapping[Slot, float],
        clock: Clock,
        loose: bool = False,
        bands: Mapping[Slot, Band] | None = None,
        rows: PlantRows | None = None,
    ) -> None:
        if rows is None:
            network = network_of(model.plant)
            rows = build_plant(network, tempting(model, network), spell_out=loose and model.counts_shortfall)
        clock.tick()
        self.model = model
        self.rows = rows
        self.programme = rows.programme
        self.measures = MeasureRows(model, rows, targets)
        self.limit_rows = {
            slot: self.limit(limit, slot) for limit in by_name(model.limits) for slot in model.slots(limit)
        }
        self.objectives = Objectives(self.measures, bands or {})
        self.steps = list(self._steps())
        clock.tick()
        self.measures.pieces.tie(self.limit_rows.values(), clock, loose)
        big_m = BigM(model, rows, clock, loose)
        self.caps = big_m.caps
        self.trimmed = big_m.trimmed
        self.whole = any(self.programme.whole)
        # HiGHS holds a continuous step by its prices. Whole numbers have none, and other solvers need not give them.
        if self.whole or model.settings.solver != DEFAULT_SOLVER:
            self.steps = [step._replace(row=self.hold(step)) for step in self.steps]
        self.arrays = self.programme.arrays()
        if model.formula_sheet is not None and not loose:
            self.arrays = with_big_m_trimmed(without_endless_bounds(self.arrays), list(self.limit_rows.values()))

    @property
    def levels(self) -> list[Step]:
        """The steps that are priorities."""
        return [step for step in self.steps if step.priority is not None]

    def optimum_step(self, slot: Slot) -> Step:
        """The step that finds a goal's own optimum."""
        stake = own_stake(self.model, slot)
        return Step(f"Finding the best {stake.subject}", {self.measures.actual(slot): stake.per}, stake=stake)

    def flow_totals(self, kind: FlowKind, name: str = "") -> Terms:
        """The flows of a kind over the horizon: those with a name, or all of them."""
        total = Linear()
        for flow in self.rows.network.matching(kind, name):
            self.rows.registry.add_all(total, flow.key)
        return total.terms

    def after(
        self, model: Model, targets: Mapping[Slot, float], clock: Clock, changes: Mapping[Input, float]
    ) -> Formulation:
        """For this one's model with some inputs changed by so much. Plain bounds are moved, not built again."""
        if changes and not self.whole and model.formula_sheet is None:
            tagged = {tag.cell for tag in self.programme.tags} - model.feeding
            if all(entry.cell in tagged and not entry.multiplies(model) for entry in changes):
                network = network_after(self.rows.network, model.plant)
                rows = self.rows.shifted(network, {entry.cell: by for entry, by in changes.items()})
                return Formulation(model, targets, clock, rows=rows)
        return Formulation(model, targets, clock)

    def limit(self, limit: Limit, slot: Slot) -> int:
        """measure <= value * bottom, or >= or =, where the bottom is 1 unless the measure is a ratio"""
        total = self.measures.linear(limit.measure, slot.period)
        bottom = Linear(constant=1.0)
        if limit.measure.bottom is not None:
            bottom = self.measures.linear(limit.measure.bottom, slot.period)
        total.include(bottom, -limit.value.get(slot.at))
        lower = -total.constant if limit.rule.shuns_under else -INF
        upper = -total.constant if limit.rule.shuns_over else INF
        row = self.programme.row(name_for("limit", slot), total.terms, lower, upper)
        self.programme.tag_row(row, _SIDES[limit.rule], limit.value.cell(slot.at))
        return row

    def hold(self, step: Step) -> int:
        """objective[k] <= its optimum

        The row is free until that is known.
        """
        return self.programme.row(Name("hold", step.title), step.objective)

    def _steps(self) -> Iterator[Step]:
        """The priorities, and then the steps that choose among the plans that tie."""
        every_slot = []
        for priority, unsorted in self.model.levels.items():
            slots = sorted(unsorted, key=lambda slot: (key(slot.name), slot.at))
            every_slot += slots
            stake = level_stake(self.model, slots, self.measures.target(slots[0]) or 0.0)
            yield Step(f"Priority {priority}", self.objectives.level(priority, slots), priority, stake)
        for title, objective in self._tie_breaks(every_slot).items():
            if any(objective.values()):
                yield Step(title, objective)

    def _tie_breaks(self, slots: Sequence[Slot]) -> dict[str, Terms]:
        """By title, in order. What the user typed, such as an Agreed plan or an order's Priority, outranks Profit."""
        improve = self.model.settings.improve
        tie_breaks = {PRESENCE: self.objectives.ratio_presence()}
        if improve:
            tie_breaks[EFFICIENCY] = self.objectives.efficiency(slots)
        for kind, title in CHANGE.items():
            tie_breaks[title] = self._change(kind)
        for priority, unmet in unmet_by_priority(self.rows).items():
            tie_breaks[f"Serving orders of priority {exact(priority)}"] = unmet
        if improve:
            tie_breaks[PROFIT] = self._loss()
        tie_breaks[ORDERS] = unmet_by_seniority(self.rows)
        tie_breaks[WASTE] = self._early_waste()
        return tie_breaks

    def _loss(self) -> Terms:
        """Profit with its sign turned. A goal on Profit has a column for it, which saves a term for every flow."""
        profit = self.measures.total(self.model.profit, None)
        for slot, column in self.measures.actuals.items():
            is_profit = self.model.goals[slot.name].measure == self.model.profit
            if is_profit and slot.period is None and len(profit.terms) > _MANY_TERMS:
                return {column: -1.0}
        return {column: -by for column, by in profit.terms.items()}

    def _change(self, kind: FlowKind) -> Terms:
        """How far all that is made, or all that is bought, is from the Agreed plan."""
        total = Linear()
        for agreed, changes in self.rows.changes.items():
            if agreed.kind is kind:
                for change in changes:
                    total.include(change)
        return total.terms

    def _early_waste(self) -> Terms:
        """Of equal plans, this is lowest in the one that throws away the least, and the latest."""
        total = Linear()
        horizon = self.rows.horizon
        for flow in self.rows.network.matching(FlowKind.WASTE):
            for period in horizon:
                self.rows.registry.add(total, flow.key, period, 2 - period / len(horizon))
        return total.terms
