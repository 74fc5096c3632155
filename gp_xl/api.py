"""The public functions, and what they return. `gp_xl` itself exports them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gp_xl.analysis import compare as comparing
from gp_xl.analysis import estimate as estimating
from gp_xl.analysis import ranges as ranging
from gp_xl.analysis import solve as solving
from gp_xl.analysis import sweep as sweeping
from gp_xl.analysis import tradeoff as trading
from gp_xl.analysis.promise import study as promising
from gp_xl.books.file.workbook import FileBook
from gp_xl.jobs import files
from gp_xl.jobs.files import PathLike
from gp_xl.jobs.values import measure_value
from gp_xl.model.basics.errors import InputError
from gp_xl.model.problem.scenario import Model
from gp_xl.model.results.plan import Solution
from gp_xl.model.results.study import Rows, Study
from gp_xl.reading.catalogue import Catalogue
from gp_xl.report.data_tables import plan_rows
from gp_xl.report.json_record import as_record
from gp_xl.report.verdict import verdict
from gp_xl.solver.clock import Progress

if TYPE_CHECKING:
    import pandas as pd


def _frame(table: Rows, index: int = 1) -> pd.DataFrame:
    """A table whose first `index` columns name its rows."""
    import pandas as pd  # Slow to load, and the command line has no need of it.

    frame = pd.DataFrame(list(table.rows), columns=list(table.headers))
    return frame.set_index(list(table.headers[:index]))


class Plan:
    """The answer for one sheet. With no plan its tables are empty, and `verdict` says why."""

    def __init__(self, solution: Solution) -> None:
        self._solution = solution

    def __repr__(self) -> str:
        return f"<Plan {self._solution.model.name!r}, {self.status}: {self.verdict}>"

    @property
    def status(self) -> str:
        """`optimal`, `feasible` (stopped early), `infeasible`, `unbounded` or `no plan`."""
        return str(self._solution.status)

    @property
    def verdict(self) -> str:
        """The report's first line."""
        return verdict(self._solution)

    @property
    def goals(self) -> pd.DataFrame:
        """Each goal against its target."""
        return self.table("goals")

    @property
    def products(self) -> pd.DataFrame:
        """What is made, sold and left of each."""
        return self.table("products")

    @property
    def facilities(self) -> pd.DataFrame:
        """The load on each."""
        return self.table("facilities")

    def table(self, name: str) -> pd.DataFrame:
        """Those three, or another that the manual lists, such as `schedule`, `purchases` or `reasons`."""
        return _frame(
            plan_rows(self._solution, name),
            {"schedule": 2, "feed": 2, "purchases": 2, "crew": 2, "blends": 3}.get(name, 1),
        )

    def value(self, measure: str, period: str | None = None) -> float:
        """What a measure, such as `Profit - 0.1*Over(Spending)`, comes to."""
        return measure_value(self._solution, measure, period)

    def to_dict(self) -> dict[str, Any]:
        """All of it, as `gp-xl solve --json` gives it: with `why`, `conflict`, `cures` and `warnings`."""
        return as_record(self._solution)


@dataclass(frozen=True)
class Analysis:
    """The answer to a question about a model: a sentence, tables by name, and the fine print."""

    headline: str
    tables: dict[str, pd.DataFrame]
    notes: tuple[str, ...]


def _analysis(study: Study, index: int = 1) -> Analysis:
    """A study as the public API gives it."""
    tables = {name: _frame(table, index if name == "sweep" else 1) for name, table in study.tables.items()}
    return Analysis(study.headline, tables, tuple(study.notes))


def load(path: PathLike, sheet: str | None = None) -> Model:
    """Read one planning sheet. `sheet` may be left out if the workbook has just one."""
    return Catalogue(FileBook.open(Path(path))).read_one(sheet).model


def solve(model: Model, *, progress: Progress | None = None) -> Plan:
    """`progress` is called with a few words now and then."""
    return Plan(solving.solve(model, progress))


def solve_workbook(
    path: PathLike, out: PathLike | None = None, *, sheets: Sequence[str] = (), progress: Progress | None = None
) -> dict[str, Plan]:
    """Solve every model, or these sheets. The results are written to `out`, which may be `path`, if it is given."""
    chosen = [sheets] if isinstance(sheets, str) else sheets
    solutions, _ = files.solve_file(Path(path), None if out is None else Path(out), chosen, progress)
    return {solution.model.name: Plan(solution) for solution in solutions}


def share(path: PathLike, out: PathLike) -> None:
    """Save a copy in which the GP_ functions are values, and nothing links to the add-in."""
    files.share_file(Path(path), Path(out))


def agree(path: PathLike, out: PathLike, *, sheet: str | None = None, progress: Progress | None = None) -> Analysis:
    """Copy the schedule to the Agreed plan, and save as `out`, which may be `path`. It has no tables."""
    agreed = files.agree_file(Path(path), Path(out), sheet, progress)
    return Analysis(agreed.headline, {}, agreed.notes)


def roll(path: PathLike, out: PathLike, *, sheet: str | None = None, progress: Progress | None = None) -> Analysis:
    """Save the next period's plan as `out`, which cannot be `path`. Tables `changes` and `formulas`."""
    return _analysis(files.roll_file(Path(path), Path(out), sheet, progress).study)


def promise(
    model: Model,
    product: str,
    quantity: float,
    by: str | None = None,
    *,
    customer: str | None = None,
    progress: Progress | None = None,
) -> Analysis:
    """Table `promise`: the most of a new order that can be had by each period's end. `by` is a period or a date."""
    return _analysis(promising.promise(model, product, float(quantity), by, progress, customer))


def tradeoff(model: Model, goals: Sequence[str] = (), *, progress: Progress | None = None) -> Analysis:
    """Tables `curve` (of the two `goals`), `payoff` and `orders`."""
    return _analysis(trading.tradeoff(model, goals, progress))


def ranges(model: Model, *, progress: Progress | None = None) -> Analysis:
    """Table `ranges`: the least and the most of each product among the plans that tie."""
    return _analysis(ranging.ranges(model, progress))


def sweep(model: Model, inputs: Mapping[str, Iterable[float]], *, progress: Progress | None = None) -> Analysis:
    """Table `sweep`. Each of the one or two inputs is a name and a field, such as `Knife price`, or a cell."""
    axes = [sweeping.find_axis(model, name, [float(value) for value in values]) for name, values in inputs.items()]
    return _analysis(sweeping.sweep(model, axes, progress), len(axes))


def compare(one: Model, other: Model, *, progress: Progress | None = None) -> Analysis:
    """Tables `inputs`, `plan` and `products`."""
    names = (one.name, other.name) if one.name != other.name else ("first", "second")
    return _analysis(comparing.compare(one, other, names, progress))


def estimate(history: pd.DataFrame) -> Analysis:
    """Table `estimates`, from a column for each product and a row for each month, the oldest first."""
    try:
        figures = {str(name): column.astype(float).dropna().tolist() for name, column in history.items()}
    except (TypeError, ValueError):
        raise InputError("Every column of the history must hold numbers. Make the months its index.") from None
    return _analysis(estimating.estimate(figures))
