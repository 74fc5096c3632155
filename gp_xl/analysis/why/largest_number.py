"""The cell to blame when the solver refuses a Solver sheet's numbers, as it cannot say which."""

from __future__ import annotations

from collections.abc import Iterator

from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.errors import InputError
from gp_xl.model.problem.scenario import Model

#: A smaller number is not to blame.
_LARGE = 1e15


def with_its_cell(error: InputError, model: Model) -> InputError:
    """The same error, unless it names no cell and the sheet has a very large number."""
    if model.formula_sheet is None or any(problem.cell for problem in error.problems):
        return error
    size, cell = max(((abs(number), cell) for number, cell in _numbers(model) if cell), default=(0.0, None))
    if size < _LARGE:
        return error
    fix = "Use larger units, or a number just beyond what can really be reached."
    return InputError(f"{size:.3G} is too large to work with beside this sheet's other numbers. {fix}", cell)


def _numbers(model: Model) -> Iterator[tuple[float, Cell | None]]:
    """Those of the formulas, the targets, and the limits that do not just stand for no limit."""
    for measure in model.measures:
        yield from ((number, measure.cell) for number in (measure.constant, *(by for _, by in measure.terms)))
    for goal in model.goals.values():
        yield goal.target.get(0), goal.cell
    for limit in model.limits.values():
        value = limit.value.get(0)
        if limit.rule.shuns_under if value > 0 else limit.rule.shuns_over:
            yield value, limit.value.cell(0)
