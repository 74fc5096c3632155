"""Goal programming for plant managers who live in Excel. The names in `__all__` are the whole public API."""

from importlib import import_module
from typing import TYPE_CHECKING

from gp_xl.model.basics.errors import FileError, GpXlError, InputError
from gp_xl.version import VERSION as __version__

if TYPE_CHECKING:
    from gp_xl.api import (
        Analysis,
        Plan,
        agree,
        compare,
        estimate,
        load,
        promise,
        ranges,
        roll,
        share,
        solve,
        solve_workbook,
        sweep,
        tradeoff,
    )
    from gp_xl.model.problem.scenario import Model

__all__ = [
    "Analysis",
    "FileError",
    "GpXlError",
    "InputError",
    "Model",
    "Plan",
    "__version__",
    "agree",
    "compare",
    "estimate",
    "load",
    "promise",
    "ranges",
    "roll",
    "share",
    "solve",
    "solve_workbook",
    "sweep",
    "tradeoff",
]


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """The API is loaded on first use, as the command line and the add-in each need only a part of it."""
        if name not in __all__:
            raise AttributeError(f"module 'gp_xl' has no attribute {name!r}")
        return getattr(import_module("gp_xl.api"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
