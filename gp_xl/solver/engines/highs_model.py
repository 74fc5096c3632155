"""One highspy model, with every status that HiGHS returns looked at. It answers a bad call with a status alone."""

from __future__ import annotations

import math

import highspy
import numpy as np
from highspy import HighsBasis, HighsModelStatus, HighsStatus, SolutionStatus

from gp_xl.model.basics.errors import InputError
from gp_xl.solver.lp.arrays import Bounds, Entries
from gp_xl.solver.lp.linear import Indices, Vector

Option = bool | int | float | str
#: What to tell the user when the arithmetic fails.
OUT_OF_SCALE = "Look for inputs that are many millions of times larger or smaller than the rest."
#: A price (a dual value) below this, in the solver's units, is rounding.
NO_PRICE = 1e-9
#: HiGHS's numbers for its two simplex strategies.
PRIMAL, DUAL = 4, 1
#: The interior-point method needs under a hundred. With numbers that are out of scale it can step for ever.
_MOST_INTERIOR_STEPS = 1_000


def _require(status: HighsStatus, what: str) -> None:
    """For a call that can fail only by a fault of ours."""
    if status == HighsStatus.kError:
        raise RuntimeError(f"HiGHS refused {what}.")


def _accept(status: HighsStatus) -> None:
    """For a call that passes on the model's numbers, which HiGHS refuses if they are not finite in its eyes."""
    if status == HighsStatus.kError:
        raise InputError(f"The solver cannot take some of this sheet's numbers. {OUT_OF_SCALE}")


class HighsModel:
    """Everything here is in the solver's units."""

    def __init__(self, **options: Option) -> None:
        self.highs = highspy.Highs()  # type: ignore[no-untyped-call]
        self.set(output_flag=False, **options)

    @classmethod
    def for_planning(cls, **options: Option) -> HighsModel:
        """One that takes the entries as they are given, and has our tolerance for prices."""
        return cls(
            small_matrix_value=1e-12,
            large_matrix_value=math.inf,
            dual_feasibility_tolerance=NO_PRICE,
            ipm_iteration_limit=_MOST_INTERIOR_STEPS,
            **options,
        )

    def copy(self) -> HighsModel:
        """Another with the same options and programme, and no solution."""
        other = HighsModel()
        _require(other.highs.passOptions(self.highs.getOptions()), "its own options")
        _require(other.highs.passModel(self.highs.getLp()), "its own programme")
        return other

    def set(self, **options: Option) -> None:
        """Set options by HiGHS's names for them."""
        for name, value in options.items():
            _require(self.highs.setOptionValue(name, value), f"{value!r} for the option {name}")

    def add_columns(self, bounds: Bounds) -> None:
        """Continuous, and with no cost."""
        _accept(self.highs.addVars(len(bounds.lower), bounds.lower, bounds.upper))

    def add_columns_to_rows(
        self, bounds: Bounds, costs: Vector, starts: Indices, rows: Indices, values: Vector
    ) -> None:
        """Continuous ones. `starts` is where each column's entries begin among the `rows` and `values`."""
        entries = (len(rows), starts.astype(np.int32), rows.astype(np.int32), values)
        _accept(self.highs.addCols(len(costs), costs, bounds.lower, bounds.upper, *entries))

    def add_rows(self, bounds: Bounds, entries: Entries) -> None:
        """The entries number these rows from 0."""
        count = len(bounds.lower)
        starts = np.searchsorted(entries.rows, np.arange(count)).astype(np.int32)
        columns = entries.columns.astype(np.int32)
        _accept(self.highs.addRows(count, bounds.lower, bounds.upper, len(columns), starts, columns, entries.values))

    def set_entry(self, row: int, column: int, value: float) -> None:
        """Change one entry of the matrix."""
        _accept(self.highs.changeCoeff(row, column, value))

    def set_column_bounds(self, columns: Indices, bounds: Bounds) -> None:
        """Change the bounds of some columns."""
        _accept(self.highs.changeColsBounds(len(columns), columns.astype(np.int32), bounds.lower, bounds.upper))

    def set_row_bounds(self, rows: Indices, bounds: Bounds) -> None:
        """Change the bounds of some rows."""
        change = self.highs.changeRowsBounds  # type: ignore[attr-defined]  # highspy's stubs leave it out.
        _accept(change(len(rows), rows.astype(np.int32), bounds.lower, bounds.upper))

    def set_costs(self, costs: Vector) -> None:
        """Change every column's cost."""
        _accept(self.highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs))

    def set_whole(self, columns: Indices, whole: bool) -> None:
        """Make some columns whole, or continuous again."""
        kinds = np.full(len(columns), whole, np.uint8)
        _require(self.highs.changeColsIntegrality(len(columns), columns.astype(np.int32), kinds), "whole columns")

    def forget(self) -> None:
        """Drop the last solution and corner."""
        _require(self.highs.clearSolver(), "to start afresh")

    def start_from(self, basis: HighsBasis) -> None:
        """Have the simplex start at a corner. One that no longer fits is only a lost head start."""
        if self.highs.setBasis(basis) == HighsStatus.kError:
            self.forget()

    def suggest(self, columns: Vector) -> None:
        """Give a search a plan to begin with. It does without one that HiGHS finds outside the bounds."""
        self.highs.setSolution(len(columns), np.arange(len(columns), dtype=np.int32), columns)

    def has_plan(self) -> bool:
        """Whether the last run ended at a point that keeps the bounds."""
        return self.highs.getInfo().primal_solution_status == SolutionStatus.kSolutionStatusFeasible

    def row_ranges(self) -> Bounds | None:
        """How far down and up each row's bound can move at the same price; None if HiGHS cannot tell."""
        status, ranging = self.highs.getRanging()
        if status == HighsStatus.kError:
            return None
        return Bounds(np.array(ranging.row_bound_dn.value_), np.array(ranging.row_bound_up.value_))

    def run(self, threads: int) -> HighsModelStatus:
        """Solve in the calling thread, with so many threads in all; 0 leaves that to HiGHS.

        HiGHS keeps a scheduler for each thread that calls it, and refuses any run that asks for another number of
        threads than that has. So ours is made for this run alone, and a caller's own HiGHS is free to choose. Ending
        it also keeps a thread's end from a deadlock on Windows.
        """
        self.set(threads=threads)
        self.highs.resetThreadScheduler(False)
        try:
            status = self.highs.run()
        finally:
            self.highs.resetThreadScheduler(False)
        if status == HighsStatus.kError:
            return HighsModelStatus.kSolveError  # The model's own status may be that of the run before.
        return self.highs.getModelStatus()
