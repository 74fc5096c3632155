"""The figures that can be taken only from inside the process."""

from __future__ import annotations

import contextlib
import io
import json
import sys
import time
from pathlib import Path
from typing import Any
from unittest import mock

from gp_xl import cli
from gp_xl.books.file.workbook import FileBook
from gp_xl.jobs import planning
from gp_xl.reading.catalogue import Catalogue
from gp_xl.solver.engine import Engine


def warm(path: str) -> dict[str, list[float]]:
    """What the button does between reading Excel's cells and writing them: find, read, solve, explain, lay out."""
    book = FileBook.open(Path(path))
    times: dict[str, list[float]] = {reading.model.name: [] for reading in Catalogue(book).read()}
    with mock.patch.multiple(book, write_results=lambda results: [], write_pages=lambda pages: []):
        for sheet in list(times) * 21:
            start = time.perf_counter()
            readings = Catalogue(book).read([sheet])
            planning.write_plans(book, readings, planning.solve_all(readings))
            times[sheet].append(time.perf_counter() - start)
    return times


def split(path: str, out: str) -> float:
    """Solve as the command line does, and return the seconds spent in HiGHS."""
    spent, run = [], Engine._run

    def timed(*arguments: Any) -> Any:
        start = time.perf_counter()
        status = run(*arguments)
        spent.append(time.perf_counter() - start)
        return status

    with mock.patch.object(Engine, "_run", timed), contextlib.redirect_stdout(io.StringIO()):
        if cli.main(["solve", path, "--out", out]):
            sys.exit(1)
    return sum(spent)


if __name__ == "__main__":
    print(json.dumps(warm(*sys.argv[2:]) if sys.argv[1] == "warm" else split(*sys.argv[2:])))
