"""The answer to "can we take it?", as a study."""

from __future__ import annotations

from gp_xl.analysis.outline import no_plan
from gp_xl.analysis.promise import wording
from gp_xl.analysis.promise.capable import Capable, Most
from gp_xl.analysis.promise.commitments import commitments, with_margin
from gp_xl.analysis.promise.effects import goal_rows, sales_rows
from gp_xl.analysis.promise.new_order import as_taken
from gp_xl.analysis.promise.request import Request, request_for
from gp_xl.analysis.solve import solve
from gp_xl.model.problem.scenario import Model
from gp_xl.model.results.plan import Solution, Status
from gp_xl.model.results.study import Entry, Plot, Rows, Study
from gp_xl.solver.clock import Clock, Progress, saying

KIND = "promise"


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
    base = solve(model, progress, explained=False)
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
    headline = wording.headline(model, request, most, due, tables["sales"])
    return Study(KIND, model.name, headline, tables, wording.notes(base, taken, request, most, kept))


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
    return Rows(title, list(columns), list(zip(*columns.values(), strict=True)), plots=plots if len(most) > 2 else ())


def _delivery_rows(model: Model, due: list[float]) -> Rows:
    """What to offer the customer."""
    rows = [(period, amount) for period, amount in zip(model.plant.periods, due, strict=True) if amount]
    return Rows("What to offer: an order line for each delivery", ["period", "quantity"], rows)
