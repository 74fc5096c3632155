"""What a workbook must offer, besides being read, for results to be written into it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from gp_xl.cells.entries import Entries
from gp_xl.cells.grid import Source
from gp_xl.cells.page import Page
from gp_xl.model.basics.address import Box, Cell
from gp_xl.model.basics.errors import Problem

Result = str | float | None


@dataclass
class Results:
    values: dict[Cell, Result] = field(default_factory=dict)
    #: The cells to show as percentages, unless they have a format of their own.
    percents: set[Cell] = field(default_factory=set)
    #: By model: a token for each number, by which the next solve can tell it from one that was typed.
    tokens: dict[str, str] = field(default_factory=dict)
    #: By model: what was not written, and why.
    warnings: dict[str, list[Problem]] = field(default_factory=dict)


class Book(Source, Protocol):
    def require_writable(self, sheets: Iterable[str]) -> None:
        """Raises InputError unless these sheets can be changed, or added."""

    def write_results(self, results: Results) -> list[Problem]:
        """Fill the result cells, and bring formulas up to date. Returns warnings."""

    def type_in(self, entries: Entries) -> list[Problem]:
        """Change inputs, formulas or not, and bring other formulas up to date. Returns warnings."""

    def offer_choices(self, choices: Mapping[tuple[str, Box], Sequence[str]]) -> None:
        """Give these cells of these sheets a drop-down, unless they have one."""

    def write_pages(self, pages: Sequence[Page]) -> list[Problem]:
        """Add or replace the pages, and bring formulas up to date. Returns warnings."""
