"""The answer to "can we take it?", as a study."""

from __future__ import annotations

import math

from gp_xl.analysis.outline import no_plan
from gp_xl.analysis.promise import wording
from gp_xl.analysis.promise.capable import Capable, Most
from gp_xl.analysis.promise.commitments import commitments, with_margin
from gp_xl.analysis.promise.effects import goal_rows, sales_rows
from gp_xl.analysis.promise.new_order import as_taken
from gp_xl.analysis.promise.obstacles import Obstacles
from gp_xl.analysis.promise.options import Option, option_rows
from gp_xl.analysis.promise.request import Request, request_for
from gp_xl.analysis.solve import solve, solve_keeping_run
from gp_xl.analysis.why.largest_number import with_its_cell
from gp_xl.model.basics.errors import InputError
from gp_xl.model.problem.scenario import Model
from gp_xl.model.results.plan import Solution, Status
from gp_xl.model.results.study import Entry, Plot, Rows, Study
from gp_xl.solver.clock import Clock, Progress, saying
from gp_xl.solver.whole.step import is_hard

KIND = "promise"
#: Where searches are hard, the answer is not held up for longer than this to find what is in the way.
_BRIEF_SECONDS = 30.0


def promise(
    model: Model,
    product: str,
    quantity: float,
    by: str | None = None,
    progress: Progress | None = None,
    customer: str | None = None,
) -> Study:
    """`by` is a period or a date in one. `customer` is a customer or a site. Raises InputError for what is neither."""
    request = request_for(model, product, quantity, by, customer)
    try:
        base, run = solve_keeping_run(model, Clock(model.settings.time_limit, progress))
    except InputError as error:
        raise with_its_cell(error, model) from None
    if base.quantities is None:
        return no_plan(KIND, base)

    clock = Clock(model.settings.time_limit, saying(progress, "Promise: how much, by when"))
    kept = commitments(model, base.quantities, request.product)
    capable = Capable(kept, request, kept.orders, base.targets, clock)
    most = capable.each_period()
    due = capable.deliveries(_offered_by(request, most), most)
    beside_forecast = None
    if kept.forecasts:
        beside_forecast = Capable(kept, request, kept.orders | kept.forecasts, base.targets, clock).each_period()
    tables = {KIND: _promise_rows(model, request, most, beside_forecast), "deliveries": _delivery_rows(model, due)}

    taken = _best_plan(as_taken(kept, request, due), progress) if any(due) else None
    tables["goals"] = goal_rows(base, taken)
    tables["sales"] = sales_rows(base, taken, request.product, sum(due))
    notes = wording.notes(base, taken, request, most, kept)

    options: list[Option] = []
    others: list[str] = []
    short_by = _falls_short_by(request, most)
    if short_by is not None and most[short_by].out_of_reach >= request.quantity:
        notes.append(wording.nothing_shown_in_the_way(model, short_by))
    elif short_by is not None:
        seconds = min(model.settings.time_limit, _BRIEF_SECONDS if is_hard(run.engine) else math.inf)
        clock = Clock(seconds, saying(progress, "Promise: what stands in the way"))
        obstacles = Obstacles(base, run, kept, request, short_by, most[short_by].out_of_reach, clock)
        options = obstacles.options()
        others = obstacles.spoken_for + obstacles.unconfirmed
        notes += wording.of_options(options, obstacles)
    tables["obstacles"] = option_rows(options, "" if short_by is None else wording.by_end(model, short_by))
    headline = wording.headline(model, request, most, tables["sales"], options, others)
    return Study(KIND, model.name, headline, tables, notes)


def _falls_short_by(request: Request, most: list[Most]) -> int | None:
    """The period that was asked for, if not all can be done by then; or else the last by which it cannot."""
    short = [period for period, each in enumerate(most) if each.amount < request.quantity]
    return request.by if request.by in short else max(short, default=None)


def _best_plan(taken: Model, progress: Progress | None) -> Solution:
    """The goals are served as ever, but with the new order and the old ones as limits."""
    tell = saying(progress, "Promise: what it does to the goals")
    solution = solve(taken, tell, explained=False)
    if solution.status is Status.INFEASIBLE:
        return solve(with_margin(taken), tell, explained=False)
    return solution


def _offered_by(request: Request, most: list[Most]) -> int:
    """The period that was asked for; or else the first by which as much can be delivered as ever can."""
    if request.by is not None:
        return request.by
    return next(period for period, each in enumerate(most) if each.amount >= most[-1].amount)


def _promise_rows(model: Model, request: Request, most: list[Most], beside_forecast: list[Most] | None) -> Rows:
    """A column that would say nothing is left out."""
    columns: dict[str, list[Entry]] = {"period": list(model.plant.periods), "most": [each.amount for each in most]}
    if beside_forecast is not None:
        pairs = zip(most, beside_forecast, strict=True)
        columns["keeping_forecast"] = [min(one.amount, other.amount) for one, other in pairs]
    if not all(each.proven for each in most):
        columns["proven"] = [each.proven for each in most]
    plots = [Plot("column", f"The most {request.product} by each period's end", 0, range(1, 2))]
    title = f"How much of the {wording.of_product(model, request, request.quantity)} can be delivered, by when"
    return Rows(
        title,
        list(columns),
        list(zip(*columns.values(), strict=True)),
        plots=plots if len(most) > 2 else (),
        keyed=True,
    )


def _delivery_rows(model: Model, due: list[float]) -> Rows:
    """What to offer the customer."""
    rows = [(period, amount) for period, amount in zip(model.plant.periods, due, strict=True) if amount]
    return Rows("What to offer: an order line for each delivery", ["period", "quantity"], rows, keyed=True)
