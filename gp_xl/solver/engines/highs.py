"""The fast path: the ways in which HiGHS solves an LP, and searches with whole numbers."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from highspy import HighsModelStatus

from gp_xl.solver.clock import Clock
from gp_xl.solver.engines.engine import Objective
from gp_xl.solver.engines.highs_model import DUAL, NO_PRICE, PRIMAL, Option
from gp_xl.solver.engines.highs_programme import HighsProgramme
from gp_xl.solver.engines.highs_thread import Enough, Incumbent, Running
from gp_xl.solver.engines.sifting import Corner, Sifting
from gp_xl.solver.lp.arrays import Arrays, Bounds, Entries
from gp_xl.solver.lp.linear import Vector, value_of
from gp_xl.solver.lp.outcome import Basis, Outcome, PartBasis, Stop

#: After this many pivots for each row, from an old corner of a large programme, starting afresh is quicker.
PATIENCE = 0.4
#: From so many periods the dual simplex is tried first, for so many pivots for each row.
_LONG_HORIZON = 200
_HORIZON_PATIENCE = 3.0
#: The same where a sifted programme has few choices left, and a few pivots take less than presolve.
_NARROW_PATIENCE = 0.01
#: The least that an attempt is allowed.
_FEW_PIVOTS = 100
#: What a node, and starting a search, count for in a ration of pivots.
_NODE_PIVOTS = 20
_START_PIVOTS = 20
#: HiGHS's search can crash on an entry of this size.
_HUGE_ENTRY = 1e15
#: HiGHS's number for no limit on a count.
_NO_LIMIT = 2**31 - 1
#: The options for small searches, where HiGHS's own heuristics and restarts cost more than they bring.
BRIEF: dict[str, Option] = {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_pscost_minreliable": 0,
}


class _Method(NamedTuple):
    """How HiGHS is to solve one LP."""

    #: `ipx` is the interior-point method with crossover, which starts afresh. The simplex starts at the last corner.
    solver: str
    strategy: int = DUAL
    #: With a limit it is only an attempt.
    pivots: int = _NO_LIMIT
    presolve: str = "choose"
    #: Whether the primal simplex may jolt the bounds, and so pass through points that break them.
    jolts_bounds: bool = True
    #: Whether the dual simplex may jolt the costs in an attempt, as it always may otherwise.
    jolts_costs: bool = False

    @property
    def options(self) -> dict[str, Option]:
        """By HiGHS's names for them."""
        is_attempt = self.pivots < _NO_LIMIT
        return {
            "solver": self.solver,
            "presolve": self.presolve,
            "simplex_strategy": self.strategy,
            "simplex_iteration_limit": self.pivots,
            # Jolting the costs guards against going in circles, but takes the simplex far from a corner that was near.
            "dual_simplex_cost_perturbation_multiplier": 0.0 if is_attempt and not self.jolts_costs else 1.0,
            "primal_simplex_bound_perturbation_multiplier": 1.0 if self.jolts_bounds else 0.0,
        }


class HighsEngine(HighsProgramme):
    """Besides what every engine does, it gives prices and corners, and can take on a changed programme."""

    def __init__(self, arrays: Arrays, clock: Clock, scaled: bool = True) -> None:
        super().__init__(arrays, clock, scaled)
        self._most_nodes = _NO_LIMIT
        #: The last corner, if it was found by sifting. The model then does not have it.
        self._sifted: PartBasis | None = None

    # Continuous solves

    def minimise(self, objective: Objective, grace: float | None = None) -> Outcome:
        """By the simplex from the last corner; or, in a large programme, afresh by the interior-point method."""
        if not self.large:
            return self.resume(objective, grace)
        if self._sifted is not None and self.narrow:
            near = self.attempt(objective, _NARROW_PATIENCE, grace)
            if near.stop is not Stop.TROUBLE:
                return near
        along = self._along_the_horizon(objective, self.cost_scale(objective), grace)
        return along or self._solve_to_the_end(objective, _Method("ipx", self._strategy()), grace)

    def _along_the_horizon(self, objective: Objective, cost_scale: float, grace: float | None) -> Outcome | None:
        """Over a long horizon each pivot stays within a few periods, so the dual simplex afresh is the quicker.

        None for any other programme, or if it does not come to an end in good time.
        """
        if self._choices is not None or self._periods < _LONG_HORIZON:
            return None
        self._model.forget()
        method = _Method("simplex", DUAL, self._pivots(_HORIZON_PATIENCE), jolts_costs=True)
        outcome = self._solve(objective, cost_scale, method, grace)
        return outcome if outcome.stop in (Stop.OPTIMAL, Stop.TIME) else None

    @cached_property
    def _periods(self) -> int:
        """How many the programme has."""
        return 1 + max(filter(None, self.arrays.names.periods), default=0)

    def resume(self, objective: Objective, grace: float | None = None) -> Outcome:
        """By the simplex from the last corner, however large the programme."""
        return self._solve_to_the_end(objective, _Method("simplex", self._strategy()), grace)

    def minimise_from(self, basis: Basis | None, objective: Objective, grace: float | None = None) -> Outcome:
        """From this corner, if there is one. A large programme starts afresh if the way proves long."""
        if basis is None:
            return self.minimise(objective, grace)
        self.go_to(basis)
        if not self.large:
            return self.resume(objective, grace)
        attempt = self.attempt(objective, PATIENCE, grace)
        return self.minimise(objective, grace) if attempt.stop is Stop.TROUBLE else attempt

    def go_to(self, basis: Basis) -> None:
        """Make an earlier outcome's corner the last one."""
        self._set_whole(False)
        if isinstance(basis, PartBasis):
            fits = self._choices is not None and basis.columns.max() < self.arrays.width
            self._sifted = basis if fits else None
        else:
            self._sifted = None
            self._model.start_from(basis)
        self._has_moved = True

    def attempt(self, objective: Objective, patience: float, grace: float | None = None) -> Outcome:
        """From the last corner, for so many pivots for each row. Anything but an optimum or a stop is TROUBLE."""
        method = _Method("simplex", self._strategy(), self._pivots(patience))
        outcome = self._solve(objective, self.cost_scale(objective), method, grace)
        return outcome if outcome.stop in (Stop.OPTIMAL, Stop.TIME) else Outcome(Stop.TROUBLE)

    def attempt_afresh(self, objective: Objective, cost_scale: float, grace: float | None = None) -> Outcome:
        """The same by the interior-point method, with this cost seen as 1. It can also find that there is no plan."""
        method = _Method("ipx", self._strategy(), self._pivots(PATIENCE))
        along = self._along_the_horizon(objective, cost_scale, grace)
        outcome = along or self._solve(objective, cost_scale, method, grace)
        if outcome.stop is Stop.INFEASIBLE:
            return self._ask_again(objective, cost_scale, ("ipx", "simplex"), grace)
        return outcome if outcome.stop in (Stop.OPTIMAL, Stop.TIME) else Outcome(Stop.TROUBLE)

    def stroll(self, objective: Objective, basis: Basis | None) -> Vector | None:
        """A few pivots from a corner towards the optimum: the point reached, if it keeps the bounds."""
        if basis is None:
            return None
        self.go_to(basis)
        method = _Method("simplex", PRIMAL, _FEW_PIVOTS, jolts_bounds=False)
        cost_scale = self.cost_scale(objective)
        if self._sifted is not None:
            sifting = self._sifting(objective, cost_scale, None)
            timed_out = sifting.from_corner(self._sifted, method.options) is Stop.TIME
            return None if timed_out or not sifting.model.has_plan() else self.unscaled(sifting.point())
        if self._solve(objective, cost_scale, method, None).stop is Stop.TIME or not self._model.has_plan():
            return None
        solution = self._model.highs.getSolution()
        return self.unscaled(np.concatenate([solution.col_value, solution.row_value]))

    def row_ranges(self) -> Bounds | None:
        """After an optimum: how far down and up each row's bound can move at the same price."""
        ranges = self._model.row_ranges()
        unit = self.unit[self.arrays.width :]
        return None if ranges is None else Bounds(ranges.lower * unit, ranges.upper * unit)

    def _strategy(self) -> int:
        """A corner stays feasible when only costs change, which suits the primal simplex."""
        return DUAL if self._has_moved else PRIMAL

    def _pivots(self, patience: float) -> int:
        """So many for each row."""
        return max(_FEW_PIVOTS, round(patience * self.arrays.height))

    def _solve_to_the_end(self, objective: Objective, method: _Method, grace: float | None) -> Outcome:
        """An answer other than an optimum is doubted, and asked for again."""
        cost_scale = self.cost_scale(objective)
        outcome = self._solve(objective, cost_scale, method, grace)
        if outcome.stop in (Stop.OPTIMAL, Stop.TIME):
            return outcome
        if method.solver == "ipx" and outcome.stop is Stop.INFEASIBLE:
            # The simplex would take longer to agree that a large programme is infeasible than all else together.
            return self._ask_again(objective, cost_scale, ("ipx", "simplex"), grace)
        return self._ask_again(objective, cost_scale, ("simplex", "ipx"), grace)

    def _ask_again(self, objective: Objective, scale: float, solvers: Sequence[str], grace: float | None) -> Outcome:
        """Presolve cannot tell infeasible from unbounded, and a warm start can go astray. So can either method."""
        for solver in solvers:
            self._model.forget()
            outcome = self._solve(objective, scale, _Method(solver, presolve="off"), grace)
            if outcome.stop is not Stop.TROUBLE:
                break
        return outcome

    def _solve(self, objective: Objective, cost_scale: float, method: _Method, grace: float | None) -> Outcome:
        """One run of HiGHS on the LP."""
        if self.clock.stopped and grace is None:
            return Outcome(Stop.TIME)
        may_sift = self._choices is not None and method.presolve != "off"
        if may_sift and (method.solver == "ipx" or self._sifted is not None):
            return self._sift(objective, cost_scale, method, grace)
        model = self._model
        self._set_whole(False)
        self._set_costs(objective, cost_scale)
        if method.solver == "ipx":
            model.forget()
        model.set(**method.options)
        self._has_moved = False
        self._sifted = None
        stop = self._run(model, grace).stop
        if stop is not Stop.OPTIMAL:
            return Outcome(stop)
        solution = model.highs.getSolution()
        point = np.concatenate([solution.col_value, solution.row_value])
        prices = np.concatenate([solution.col_dual, solution.row_dual])
        return self._optimum(objective, cost_scale, Corner(point, prices, model.highs.getBasis()))

    def _sift(self, objective: Objective, cost_scale: float, method: _Method, grace: float | None) -> Outcome:
        """The same by sifting, which takes the place of the interior-point method."""
        sifting = self._sifting(objective, cost_scale, grace)
        if method.solver == "ipx" or self._sifted is None:
            found = sifting.afresh(self._sifted)
        else:
            found = sifting.from_corner(self._sifted, method.options)
        if isinstance(found, Stop):
            if found is Stop.TIME and sifting.best_so_far is not None:
                self.unfinished = self.unscaled(sifting.best_so_far)
            return Outcome(found)
        assert isinstance(found.basis, PartBasis)
        self._sifted = found.basis
        self._has_moved = False
        return self._optimum(objective, cost_scale, found)

    def _sifting(self, objective: Objective, cost_scale: float, grace: float | None) -> Sifting:
        """It has small models of its own, so the whole one makes way."""
        assert self._choices is not None
        self._unload()
        entries = Entries(self.arrays.rows, self.arrays.columns, self.scaled_entries(self.arrays))
        costs = self._scaled_costs(objective, cost_scale)
        return Sifting(entries, self._scaled_bounds(), costs, self._choices, lambda model: self._run(model, grace).stop)

    def _optimum(self, objective: Objective, cost_scale: float, corner: Corner) -> Outcome:
        """In the model's own units."""
        point = self.unscaled(corner.point)
        prices = np.where(np.abs(corner.prices) <= NO_PRICE, 0.0, corner.prices) * cost_scale / self.unit
        value = value_of(objective, point)
        return Outcome(Stop.OPTIMAL, point, value, value, prices, corner.basis)

    # Whole numbers

    def be_plain(self) -> None:
        """For searches that start from a good plan and need few nodes, where HiGHS's heuristics bring nothing."""
        self._set_options(**BRIEF)

    def be_brief(self, nodes: int) -> None:
        """From now on, search no more than so many nodes, and not for the last digits."""
        self._most_nodes = nodes
        self._set_options(**BRIEF, mip_rel_gap=2e-4)

    def search(
        self,
        objective: Objective,
        seconds: float,
        start: Vector | None = None,
        careful: bool = False,
        meanwhile: Callable[[Outcome, Running], bool] | None = None,
        enough: Enough | None = None,
    ) -> Outcome:
        """While HiGHS searches, `meanwhile` is called again and again with its best so far. `enough` can end it."""
        if self.clock.stopped:
            return Outcome(Stop.TIME)
        if np.abs(self.scaled_entries(self.arrays)).max(initial=0.0) >= _HUGE_ENTRY:
            return Outcome(Stop.TROUBLE)
        self._prepare_search(objective, start, careful)

        def beside(running: Running) -> bool:
            return meanwhile is not None and meanwhile(self._searched(Stop.TIME, running.best, objective), running)

        def is_enough(value: float, bound: float, nodes: int) -> bool:
            return enough is not None and enough(value * self._loaded_scale, bound * self._loaded_scale, nodes)

        ending = self._run(self._model, seconds, beside, is_enough)
        if ending.left_with is not None:
            return self._searched(Stop.TIME, ending.left_with, objective)
        highs = self._model.highs
        info = highs.getInfo()
        self.clock.ration -= _START_PIVOTS + max(info.simplex_iteration_count, 0)
        if ending.status == HighsModelStatus.kUnboundedOrInfeasible and objective:
            any_plan = self.search({}, seconds)
            return Outcome(Stop.UNBOUNDED if any_plan.found else any_plan.stop)
        if ending.stop not in (Stop.OPTIMAL, Stop.TIME) or not self._model.has_plan():
            return Outcome(ending.stop)
        best = Incumbent(np.array(highs.getSolution().col_value), info.mip_dual_bound)
        stop: Stop = ending.stop
        if stop is Stop.TIME and is_enough(info.objective_function_value, best.bound, info.mip_node_count):
            stop = Stop.ENOUGH
        return replace(self._searched(stop, best, objective), nodes=info.mip_node_count)

    def _prepare_search(self, objective: Objective, start: Vector | None, careful: bool) -> None:
        """Undo what an LP may have set, and pass on the objective and the plan to begin with."""
        model, width = self._model, self.arrays.width
        self._set_whole(True)
        self._set_costs(objective, self.cost_scale(objective))
        model.forget()
        is_small = width <= 200 or self._most_nodes < _NO_LIMIT
        model.set(
            solver="choose",
            presolve="off" if careful else "choose",
            simplex_strategy=DUAL,
            simplex_iteration_limit=_NO_LIMIT,
            dual_simplex_cost_perturbation_multiplier=1.0,
            primal_simplex_bound_perturbation_multiplier=1.0,
            mip_max_nodes=int(min(self._most_nodes, max(self.clock.ration, 0) / _NODE_PIVOTS + 1)),
            mip_feasibility_tolerance=1e-9 if careful else 1e-6,
            # This heuristic has a fixed cost of some milliseconds, which is all that a small search takes.
            mip_heuristic_run_feasibility_jump=start is None and not is_small,
        )
        if start is not None:
            model.suggest(start[:width] / self.unit[:width])

    def _searched(self, stop: Stop, best: Incumbent, objective: Objective) -> Outcome:
        """After a search HiGHS can give the row values of its presolved model, so they are worked out here."""
        bound = best.bound * self._loaded_scale
        if best.columns is None:
            return Outcome(stop, bound=bound)
        point = self.arrays.point_at(best.columns * self.unit[: self.arrays.width])
        return Outcome(stop, point, value_of(objective, point), bound)
