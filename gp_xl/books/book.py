"""What a workbook must offer, besides being read, for results to be written into it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Protocol

from gp_xl.model.errors import Problem
from gp_xl.sheets.grid import Source
from gp_xl.sheets.page import Page
from gp_xl.sheets.results import Results


class Book(Source, Protocol):
    def require_writable(self, sheets: Iterable[str]) -> None:
        """Raises InputError unless these sheets can be changed, or added."""

    def write_results(self, results: Results) -> list[Problem]:
        """Fill the result cells, and bring formulas up to date. Returns warnings."""

    def write_pages(self, pages: Sequence[Page]) -> list[Problem]:
        """Add or replace the pages, and bring formulas up to date. Returns warnings."""
