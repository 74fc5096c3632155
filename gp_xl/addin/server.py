"""The Python that stays running for Excel on Windows."""

from __future__ import annotations

import functools
import gc
import os
import sys
from collections.abc import Callable
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
R = TypeVar("R")


def prepare() -> None:
    """Load all that a click needs, so that a broken installation fails now, and once."""
    # Windows looks for programs and DLLs in the current folder, which may be where a stranger's workbook is.
    os.chdir(sys.prefix)
    from gp_xl.addin import (
        macros,  # noqa: F401
        udfs,  # noqa: F401
    )

    gc.freeze()  # What is loaded so far stays for good, which makes `letting_go` quick.


def letting_go(work: Callable[P, R]) -> Callable[P, R]:
    """When the work is done, no reference to Excel is left. While one is held, a closed Excel lives on unseen."""

    @functools.wraps(work)
    def wrapped(*arguments: P.args, **keywords: P.kwargs) -> R:
        try:
            return work(*arguments, **keywords)
        finally:
            if (windows := sys.modules.get("xlwings._xlwindows")) is not None:
                vars(windows)["BOOK_CALLER"] = None
            gc.collect()  # For cycles, such as those of xlwings' own objects and of tracebacks.

    return wrapped
