"""A figure that the Agreed plan has no row for is 0, and is frozen like any other. Here it is given a cell."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.series import Series
from gp_xl.model.problem.inputs import Input, edited, with_row
from gp_xl.model.problem.scenario import Model


def with_missing_rows(model: Model) -> Model:
    """Each such figure stands at its item's name, and is told from the others there by a number below zero."""
    plant = model.plant
    if not plant.frozen:
        return model
    agreed = {}
    for name, row in plant.agreed.items():
        make = _with_cells(row.make, row.cell, plant.frozen, first=-1)
        buy = _with_cells(row.buy, row.cell, plant.frozen, first=-1 - plant.frozen)
        agreed[name] = replace(row, make=make, buy=buy)
    return replace(model, plant=replace(plant, agreed=agreed))


def _with_cells(amounts: Series, name_cell: Cell | None, frozen: int, first: int) -> Series:
    """Numbered down from `first`."""
    cells = list(amounts.cells)
    for period, cell in enumerate(amounts.cells[:frozen]):
        if cell is None and name_cell is not None and amounts.at(period) is not None:
            cells[period] = name_cell._replace(nth=first - period)
    return Series(amounts.values, tuple(cells))


def is_missing(cell: Cell) -> bool:
    """Whether a cell stands for a row that is not there."""
    return cell.nth < 0


def typed_or_added(model: Model, values: Mapping[Input, float]) -> Model:
    """As `edited`, which may read the sheet again, and so cannot be asked to fill in a row that it does not have."""
    model = edited(model, {entry: value for entry, value in values.items() if not is_missing(entry.cell)})
    for entry, value in values.items():
        if is_missing(entry.cell):
            series: Series = getattr(model.plant.agreed[entry.name], entry.field)
            amounts = list(series.values)
            amounts[model.plant.periods.index(entry.period)] = value
            model = with_row(model, "agreed", entry.name, **{entry.field: series._replace(values=tuple(amounts))})
    return model
