"""The library's own way of inserting rows, which moves all that refers to them."""

from __future__ import annotations

from pyofficeeditor import OpcPackage
from pyofficeeditor.excel import Workbook


def insert_rows(package: OpcPackage, sheet: str, row: int, count: int) -> None:
    """The sheet must give an address for every row and cell. The new rows look like the one above them."""
    next(each for each in Workbook(package).sheets if each.name == sheet).insert_rows(row, count)
