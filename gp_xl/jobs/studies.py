"""Which sheets a comparison or an estimate is about, for the command line and the ribbon alike."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from gp_xl.analysis.compare import compare
from gp_xl.analysis.estimate import estimate
from gp_xl.cells.grid import Grid, Source
from gp_xl.cells.stamp import made_from
from gp_xl.model.address import Box
from gp_xl.model.errors import InputError
from gp_xl.model.study import Study
from gp_xl.model.words import key, listing, quote
from gp_xl.reading.catalogue import Catalogue
from gp_xl.reading.history import read_history
from gp_xl.solver.clock import Progress


def compare_sheets(source: Source, sheets: Sequence[str], progress: Progress | None) -> Study:
    readings = Catalogue(source).read(sheets)
    if len(readings) != 2:
        names = listing([quote(reading.model.name) for reading in readings])
        raise InputError(f"A comparison needs two sheets, or a second workbook. Choose two; this has {names}.")
    one, other = (reading.model for reading in readings)
    return compare(one, other, (one.name, other.name), progress)


def compare_books(
    mine: Source, theirs: Source, labels: tuple[str, str], sheets: Sequence[str], progress: Progress | None
) -> list[Study]:
    """Sheets of the same name are paired; or the two that are named, one in each; or each workbook's only plan."""
    if len(sheets) > 2:
        raise InputError("Name one sheet that both workbooks have, or one sheet of each.")
    ours = Catalogue(mine).read(sheets[:1])
    catalogue = Catalogue(theirs)
    try:
        lone = sum(map(catalogue.is_model, theirs.sheet_names)) == 1 and len(sheets) < 2
        others = catalogue.read([] if lone else sheets[-1:])
    except InputError as error:
        raise InputError(
            replace(problem, message=f"{problem.message} (In {labels[1]}.)") for problem in error.problems
        ) from None
    by_name = {key(reading.model.name): reading.model for reading in others}
    pairs = [
        (reading.model, by_name[key(reading.model.name)]) for reading in ours if key(reading.model.name) in by_name
    ]
    if len(ours) == len(others) == 1:
        pairs = [(ours[0].model, others[0].model)]
    if not pairs:
        raise InputError("The two workbooks have no plan of the same name. Name one sheet of each.")
    paired = {model.name for pair in pairs for model in pair}
    notes = [
        f"The plan {quote(reading.model.name)} is only in {label}."
        for label, readings in zip(labels, (ours, others), strict=True)
        for reading in readings
        if reading.model.name not in paired
    ]
    studies = [compare(one, other, labels, progress) for one, other in pairs]
    return [replace(study, notes=[*study.notes, *notes]) for study in studies]


def history_sheet(source: Source, sheet: str | None) -> str:
    if sheet is not None:
        return Catalogue(source).sheet_named(sheet)
    own = [name for name in source.sheet_names if made_from(source, name) is None]
    named = [name for name in own if "history" in key(name)] or own
    if len(named) != 1:
        raise InputError(f"Say which sheet holds the history: {listing(list(map(quote, named)), 8, 'or')}.")
    return named[0]


def estimate_grid(grid: Grid, cells: str | None = None) -> Study:
    box = Box.parse(cells) if cells else None
    if cells and box is None:
        raise InputError(f"{quote(cells)} is not a range. Write it like A3:F27.")
    history = read_history(grid.within(box) if box else grid)
    return estimate(history.figures, grid.name, history.notices)
