"""A workbook as it would be after some typing, so that it can be read before anything is written."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace

from gp_xl.cells.entries import Entry
from gp_xl.cells.grid import Calculator, Grid, Source, Value
from gp_xl.model.basics.address import Cell


class Trial:
    """A `Source`. No formula follows from what is typed."""

    def __init__(self, source: Source, values: Mapping[Cell, Entry]) -> None:
        self._source = source
        self._grids = {sheet: _typed(source.grid(sheet), values) for sheet in {cell.sheet for cell in values}}

    @property
    def sheet_names(self) -> Sequence[str]:
        return self._source.sheet_names

    @property
    def tab_names(self) -> Sequence[str]:
        return self._source.tab_names

    def grid(self, sheet: str) -> Grid:
        return self._grids.get(sheet) or self._source.grid(sheet)

    def glimpse(self, sheet: str) -> Grid:
        return self._source.glimpse(sheet)

    def top_left(self, sheet: str) -> Sequence[str]:
        return self._source.top_left(sheet)

    def top_row(self, sheet: str) -> Sequence[str]:
        return self._source.top_row(sheet)

    def names(self, sheet: str) -> Mapping[str, str]:
        return self._source.names(sheet)

    def calculator(self, changing: Sequence[Cell], watched: Sequence[Cell]) -> AbstractContextManager[Calculator]:
        return self._source.calculator(changing, watched)

    def evaluate(self, sheet: str, formula: str) -> list[Value]:
        return self._source.evaluate(sheet, formula)


def _typed(grid: Grid, values: Mapping[Cell, Entry]) -> Grid:
    """Rows and cells are in order, as they come from a workbook, and a formula that is typed over is gone."""
    rows = grid.with_values(values).rows
    formulas = {place: text for place, text in grid.formulas.items() if grid.cell(*place) not in values}
    return replace(grid, rows={row: dict(sorted(rows[row].items())) for row in sorted(rows)}, formulas=formulas)
