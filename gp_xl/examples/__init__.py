"""The starter template and the worked examples. They are built from code, so an installed package has them too."""

from __future__ import annotations

import os
from pathlib import Path

from gp_xl.books.file.saving import Destination
from gp_xl.books.file.workbook import FileBook
from gp_xl.jobs.planning import solve_all, write_plans
from gp_xl.model.basics.errors import FileError
from gp_xl.reading.catalogue import Catalogue

STARTER = "starter"
EXAMPLES = ("toothpaste", "tea", "cutlery", "accounts", "seasonal", "workforce", "orders", "depots", "blend", "solver")


def example_bytes(name: str) -> bytes:
    """The starter as it is to be filled in; any other, solved."""
    from gp_xl.examples import made_up, operations, studies, weekly
    from gp_xl.examples.draw import workbook_bytes

    builders = {
        STARTER: made_up.starter,
        "toothpaste": studies.toothpaste,
        "tea": studies.tea,
        "cutlery": studies.cutlery,
        "accounts": studies.accounts,
        "seasonal": made_up.seasonal,
        "workforce": operations.workforce,
        "orders": weekly.orders,
        "depots": weekly.depots,
        "blend": operations.blend,
        "solver": made_up.solver,
    }
    book = FileBook(workbook_bytes(builders[name]), f"{name}.xlsx")
    book.apply({}, unsaved=True)
    if name != STARTER:
        readings = Catalogue(book).read()
        write_plans(book, readings, solve_all(readings))
    return book.to_bytes()


def save_example(name: str, path: Path) -> Path:
    path = path if path.suffix or not path.name else path.with_suffix(".xlsx")
    if os.path.lexists(path):
        raise FileError(f"{path} already exists, and is left alone. Choose another name.")
    if path.suffix.lower() != ".xlsx":
        raise FileError(f"A new plan is an .xlsx workbook. Call it {path.stem}.xlsx.")
    Destination(path).save(example_bytes(name))
    return path
