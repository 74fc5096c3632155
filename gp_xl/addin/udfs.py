"""The worksheet functions, as xlwings calls them. xlwings offers these on Windows only."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from typing import Any

from gp_xl.addin import escape
from gp_xl.addin.release import letting_go
from gp_xl.addin.tamed import xlwings
from gp_xl.books.live.blocks import box_of, filled_blocks
from gp_xl.books.live.grid import read_grid
from gp_xl.books.live.helpers import Helpers
from gp_xl.books.live.values import as_value
from gp_xl.cells.grid import Value, as_text
from gp_xl.jobs import worksheet_functions
from gp_xl.jobs.logbook import unexpected
from gp_xl.model.basics.errors import GpXlError
from gp_xl.solver.clock import Stopped

Block = list[list[Value]]
#: What the Function Arguments dialog says of each.
ARGUMENTS = {
    "model": "The cells that hold all the model's tables, with their titles.",
    "table": "products (the default), goals, facilities, schedule, orders, work, purchase orders, changes and more.",
    "measure": 'A measure in quotes, such as "Profit" or "Load(Oven)".',
    "goal": "The name of a goal.",
    "history": "Monthly figures for each product, with their headers.",
}


@letting_go
def _call(function: str, area: Any, *words: object) -> Block:
    """Whatever goes wrong, the cell gets a text that says so."""
    if not isinstance(area, xlwings.Range):
        return [[worksheet_functions.failure("The first argument must be a range of cells.")]]
    try:
        return _answer(function, area, [as_text(as_value(word)) for word in words])
    except GpXlError as error:
        return [[worksheet_functions.failure(str(error))]]
    except Exception as error:
        return [[worksheet_functions.failure(unexpected(error))]]


def _answer(function: str, area: Any, words: list[str]) -> Block:
    sheet = area.sheet
    helpers = Helpers(sheet.book)
    grid = read_grid(helpers, sheet, filled_blocks(helpers, sheet.name, box_of(area)))
    with escape.watching(sheet.book.app) as pressed:

        def progress(doing: str) -> None:
            if pressed():
                raise Stopped

        return worksheet_functions.answer(function, grid, words, progress)


def GP_PLAN(model: Any, table: object = None) -> Block:
    """Solves the model and spills a table of its plan."""
    return _call("GP_PLAN", model, table)


def GP_VALUE(model: Any, measure: object) -> Block:
    """What a measure comes to in the model's plan."""
    return _call("GP_VALUE", model, measure)


def GP_DEVIATION(model: Any, goal: object) -> Block:
    """A goal's actual less its target: above zero if over, below zero if under."""
    return _call("GP_DEVIATION", model, goal)


def GP_STATUS(model: Any) -> Block:
    """Whether the model's plan is optimal, feasible, infeasible, unbounded or no plan."""
    return _call("GP_STATUS", model)


def GP_ESTIMATE(history: Any) -> Block:
    """Spills each product's mean, its confidence interval, and whether it is safe to plan on."""
    return _call("GP_ESTIMATE", history)


FUNCTIONS: tuple[Callable[..., Block], ...] = (GP_PLAN, GP_VALUE, GP_DEVIATION, GP_STATUS, GP_ESTIMATE)


def argument_names(function: Callable[..., Block]) -> tuple[str, ...]:
    return tuple(inspect.signature(function).parameters)


def declare(func: Any, arg: Any) -> None:
    """Apply xlwings' decorators. Off Windows `xlwings.func` does nothing, so the build passes in the real ones."""
    for function in FUNCTIONS:
        function.__annotations__ = {}  # xlwings would take these for converters.
        arg(argument_names(function)[0], xlwings.Range)(function)
        # Not call_in_wizard=False, whose guard leaves a cell at 0 as a workbook opens. Launcher.bas has ours.
        func(function)


declare(xlwings.func, xlwings.arg)
