"""The report of a Solver sheet: its cells before and after, and its constraints with their rates."""

from __future__ import annotations

import math
from collections.abc import Sequence

from gp_xl.cells.page import FAIR, Content, Highlight, Page, column_of, number_format
from gp_xl.model.address import Cell
from gp_xl.model.plan import Solution
from gp_xl.report.blocks.layout import filled_columns
from gp_xl.report.blocks.top import SMALL

_RATES = (
    "Rate is what one more on the right side adds to the objective. It holds while that side alone moves no further "
    "down or up than is shown."
)


def _table(
    page: Page, title: str, cells: Sequence[Cell | None], columns: dict[str, Sequence[Content]], alike: Sequence[str]
) -> None:
    """Its second column is a link to each cell. The columns in `alike` share their decimals."""
    first, *rest = columns.items()
    number = number_format((value for name in alike for value in columns[name]), exact=True)
    body, headers = filled_columns(
        page, title, dict([first, ("Cell", [cell and cell.a1 for cell in cells]), *rest]), dict.fromkeys(alike, number)
    )
    page.link(column_of(body, 2), cells, ruled=True)
    if "State" in headers:
        page.highlights.append(Highlight(column_of(body, headers.index("State") + 1), "At the limit", FAIR))


def objective(page: Page, solution: Solution) -> None:
    model, goal = solution.model, next(iter(solution.model.goals.values()))
    if model.formula_sheet is not None and solution.objective is not None:
        columns: dict[str, Sequence[Content]] = {"Name": [goal.name], "Aim": [str(goal.aim)]}
        columns |= {"Before": [model.formula_sheet.objective_before], "After": [solution.objective]}
        _table(page, "Objective", [goal.cell], columns, ["Before", "After"])


def variables(page: Page, solution: Solution) -> None:
    products, sheet, amounts = solution.model.plant.products, solution.model.formula_sheet, solution.quantities
    assert sheet is not None and amounts is not None
    columns: dict[str, Sequence[Content]] = {
        "Name": list(products),
        "Before": [sheet.before[name] for name in products],
        "After": [amounts.made[name][0] for name in products],
    }
    _table(page, "Variable cells", [product.cell for product in products.values()], columns, ["Before", "After"])


def constraints(page: Page, solution: Solution) -> None:
    limits, rates = solution.model.limits, solution.explanation.rates if solution.explanation else {}
    if not limits:
        return
    results = [solution.tightest(name) for name in limits]

    def reach(name: str, way: str) -> Content:
        return None if name not in rates else "no limit" if math.isinf(far := getattr(rates[name], way)) else far

    columns: dict[str, Sequence[Content]] = {
        "Name": list(limits),
        "Left side": [result.reported("actual") for result in results],
        "Rule": [str(limit.rule) for limit in limits.values()],
        "Right side": [result.value for result in results],
        "State": [
            "No ratio" if result.blank else "Room left" if result.slack > 0 else "At the limit" for result in results
        ],
        "Rate": [rates[name].rate if name in rates else None for name in limits],
        "Down by": [reach(name, "down") for name in limits],
        "Up by": [reach(name, "up") for name in limits],
    }
    _table(page, "Constraints", [limit.cell for limit in limits.values()], columns, ["Left side", "Right side"])
    page.text(
        [_RATES]
        if rates
        else ["With whole numbers or yes-or-no choices, constraints have no rates."] * solution.whole_numbers,
        SMALL,
    )
