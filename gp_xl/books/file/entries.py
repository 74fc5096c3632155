"""Type into a file's own tables, with the care that Excel would take of filled formulas and Excel Tables."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Collection
from functools import partial
from typing import TYPE_CHECKING

from openpyxl.formula.translate import Translator

from gp_xl.books.file.splice import Edit, styles_at
from gp_xl.cells.entries import DATE, Entries
from gp_xl.cells.grid import Position
from gp_xl.model.basics.address import Box, Cell
from gp_xl.model.basics.errors import InputError, Problem

if TYPE_CHECKING:
    from gp_xl.books.file.workbook import FileBook


def type_in(book: FileBook, entries: Entries) -> list[Problem]:
    """Raises InputError, with nothing changed, if a cell is one that Excel would not let be typed in."""
    places: dict[str, set[Position]] = {}
    for cell in entries.values:
        places.setdefault(cell.sheet, set()).add((cell.row, cell.column))
    for sheet, typed in places.items():
        _refuse_fixed_cells(book, sheet, typed)
    for sheet, typed in places.items():
        _spell_out_filled_formulas(book, sheet, typed)
        _extend_tables(book, sheet, {(cell.row, cell.column) for cell in entries.like if cell.sheet == sheet})
    styles = _styles(book, entries)
    edits = {}
    for cell in {**styles, **entries.values}:
        value = entries.values.get(cell)
        restyle = partial(_restyled, book, styles.get(cell), isinstance(value, dt.datetime), isinstance(value, float))
        edits[cell] = Edit(book.storable(value), restyle=restyle, even_if_blank=cell in styles)
    return book.apply(edits)


def _styles(book: FileBook, entries: Entries) -> dict[Cell, int]:
    """Those of the cells that are given a look, or take another cell's."""
    styles: dict[Cell, int] = {}
    for sheet in {cell.sheet for cell in entries.like}:
        models = {cell: (like.row, like.column) for cell, like in entries.like.items() if cell.sheet == sheet}
        found = styles_at(book.package.xml_of(sheet), set(models.values()))
        styles |= {cell: found[place] for cell, place in models.items() if place in found}
    for sheet, box, look in entries.looks:
        styles |= dict.fromkeys((Cell(sheet, *place) for place in box.places()), book.styles.of(look))
    return styles


def _restyled(book: FileBook, given: int | None, is_date: bool, is_number: bool, own: int) -> int:
    """In a file, only its format tells a date from a number."""
    style = own if given is None else given
    if is_date and style not in book.styles.dates:
        return book.styles.with_format(style, DATE)
    if is_number and style in book.styles.dates:
        return book.styles.with_format(style, "General")
    return style


def _table_parts(book: FileBook, sheet: str) -> dict[str, Box]:
    """A sheet's Excel Tables, and where each stands."""
    package = book.package
    parts = package.related("table", package.part_of(sheet))
    return {part: box for part in parts if (box := Box.parse(package.parts.xml(part).root.get("ref") or ""))}


def _refuse_fixed_cells(book: FileBook, sheet: str, places: Collection[Position]) -> None:
    """Excel calls a file damaged if a part of an array changes, or a Table's header does behind its back."""
    arrays = [box for box in book.saved(sheet).arrays.values() if box.height * box.width > 1]
    headers = [box._replace(bottom=box.top) for box in _table_parts(book, sheet).values()]
    for boxes, what, fix in (
        (arrays, "is part of a formula that fills several cells", "Paste those as values"),
        (headers, "heads a column of an Excel Table", "Choose Table Design > Convert to Range"),
    ):
        for place in sorted(place for place in places if any(box.holds(*place) for box in boxes)):
            raise InputError(f"This cell must change, but it {what}. {fix}, and try again.", Cell(sheet, *place))


def _spell_out_filled_formulas(book: FileBook, sheet: str, places: Collection[Position]) -> None:
    """A formula that is filled down is saved only in its first cell, so the others need their own before that goes."""
    data = book.saved(sheet)
    edits = {}
    for place, first in data.origins.items():
        if first in places and first not in data.arrays:
            filled = Translator(f"={data.formulas[first]}", Cell(sheet, *first).a1)
            text = filled.translate_formula(Cell(sheet, *place).a1).removeprefix("=")
            edits[Cell(sheet, *place)] = Edit(book.storable(data.at(*place)), formula=text)
    if edits:
        book.edit(edits)


def _extend_tables(book: FileBook, sheet: str, new: Collection[Position]) -> None:
    """An Excel Table grows over the rows that are typed straight under it, unless it ends in totals."""
    for part, box in _table_parts(book, sheet).items():
        table = book.package.parts.xml(part).root
        rows = {row for row, column in new if box.left <= column <= box.right}
        bottom = box.bottom
        while bottom + 1 in rows and not re.fullmatch("[1-9]", table.get("totalsRowCount") or ""):
            bottom += 1
        for element in (table, table.child("autoFilter")) if bottom > box.bottom else ():
            if element is not None:
                element.set("ref", box._replace(bottom=bottom).a1)
