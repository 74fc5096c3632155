"""A copy for someone who has no add-in: our worksheet functions become their values, and the link to us goes."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Callable, Sequence
from typing import Any

from pyofficeeditor.excel._calc import nodes
from pyofficeeditor.excel._calc.parser import parse

from gp_xl.books.file.package import relation_id
from gp_xl.books.file.splice import Edit
from gp_xl.books.file.workbook import FileBook
from gp_xl.cells import references
from gp_xl.cells.grid import ErrorValue, Grid, Value, as_text
from gp_xl.cells.references import corners_of
from gp_xl.model.address import Box, Cell
from gp_xl.model.errors import InputError, Problem
from gp_xl.version import ADDIN_FILE

_STRING = r'"(?:[^"]|"")*"'
_CALL = re.compile(
    r"(?:(?:'(?:[^']|'')*'|[\w.\[\]]+)!|_xll\.|_xludf\.|(?<![\w.]))(GP_(?:PLAN|VALUE|DEVIATION|STATUS|ESTIMATE))\(",
    re.I,
)
_LINK = re.compile(rf"{_STRING}|(?<![\w\]\[])\[(\d+)\](?=[^,;()]*!)")
_FORMULA_TEXT = re.compile(
    rb"(<(?:\w+:)?(?:f|definedName|formula[12]?|calculatedColumnFormula)(?:\s[^>]*)?(?<!/)>)([^<]+)"
)

#: Works out one of our functions from its name, its range and its other arguments.
Function = Callable[[str, Grid, Sequence[str]], list[list[Value]]]


def _calls_us(formula: str) -> bool:
    return "GP_" in formula.upper() and bool(_CALL.search(re.sub(_STRING, '""', formula)))


def freeze(book: FileBook, function: Function) -> tuple[int, list[Problem]]:
    """Returns how many formulas became values, and any warnings."""
    stuck = [name for name in book.package.defined() if _calls_us(name.text)]
    if stuck:
        raise InputError(f"The defined name {stuck[0].get('name')} uses a GP_ function. Move its formula into a cell.")
    edits: dict[Cell, Edit] = {}
    count = 0
    for sheet in book.sheet_names:
        data = book.saved(sheet)
        for place, formula in data.formulas.items():
            if not _calls_us(formula):
                continue
            count, cell = count + 1, Cell(sheet, *place)
            box = data.arrays.get(place, Box(*place, *place))
            values = {(r, c): data.rows.get(r, {}).get(c) for r, c in box.places()}
            if place in data.unsaved or isinstance(values[place], ErrorValue):
                block = _work_out(book, cell, formula, function)
                fresh = {
                    (r, c): value for r, row in enumerate(block, cell.row) for c, value in enumerate(row, cell.column)
                }
                if any(
                    other not in values and data.rows.get(other[0], {}).get(other[1]) is not None for other in fresh
                ):
                    raise InputError(
                        "This formula's table has no room to spill. Clear the cells beside and under it.", cell
                    )
                values = dict.fromkeys(values) | fresh
            edits |= {Cell(sheet, *other): Edit(book.storable(value)) for other, value in values.items()}
    warnings = book.apply(edits, unsaved=True)
    _unlink(book)
    return count, warnings


def _work_out(book: FileBook, cell: Cell, formula: str, function: Function) -> list[list[Value]]:
    """For a formula that Excel has not saved a value for: put our functions' answers in, and calculate the rest."""
    at = (cell.sheet, cell.row, cell.column)

    def answered(node: Any) -> Any:
        if isinstance(node, tuple):
            return tuple(map(answered, node))
        if isinstance(node, nodes.Call) and node.function.startswith("GP_") and node.args:
            words = [as_text(book.formulas.array(answered(each), at)[0][0]) for each in node.args[1:]]
            answer = function(node.function, _range(book, cell, node.args[0]), words)
            return nodes.ArrayLiteral(
                tuple(tuple(v if isinstance(v, float | bool) else as_text(v) for v in row) for row in answer)
            )
        if isinstance(node, nodes.Call | nodes.Binary | nodes.Unary | nodes.Postfix | nodes.Paren):
            return dataclasses.replace(
                node, **{f.name: answered(getattr(node, f.name)) for f in dataclasses.fields(node)}
            )
        return node

    return book.formulas.array(answered(parse(_CALL.sub(r"\1(", formula))), at)


def _range(book: FileBook, cell: Cell, node: nodes.Node) -> Grid:
    prefix = getattr(node, "prefix", None)
    sheet = book.formulas.sheet_key(prefix.sheet if prefix and prefix.sheet else cell.sheet)
    corners = corners_of(node)
    if isinstance(node, nodes.NameReference) and sheet is not None:
        found = references.areas(node.name, sheet, book.sheet_names, book.names(sheet))
        sheet, corners = found[0] if found else (None, None)
    if sheet is None or corners is None:
        raise InputError(
            "This formula has no saved value. Open the workbook with the add-in, save it, and share that.", cell
        )
    return book.grid(sheet).within(Box(*corners))


def _unlink(book: FileBook) -> None:
    """Remove the links to the add-in. Formulas cite links by their place in the list, so the rest are renumbered."""
    package, parts = book.package, book.package.parts
    links = package.root.child("externalReferences")
    if links is None:
        return
    numbers: dict[str, int] = {}
    entries = list(links.elements())
    for number, entry in enumerate(entries, 1):
        relation = package.relations.by_id(relation_id(entry))
        if any(each.target.lower().endswith(ADDIN_FILE.lower()) for each in parts.relationships(relation.target_part)):
            links.remove(entry)
            package.relations.remove(relation.id)
            package.remove(relation.target_part)
        else:
            numbers[str(number)] = len(numbers) + 1
    if not numbers:
        package.root.remove(links)
    if all(int(old) == new for old, new in numbers.items()):
        return

    def renumbered(formula: str) -> str:
        return _LINK.sub(lambda found: f"[{numbers[found[1]]}]" if found[1] in numbers else found[0], formula)

    for name in package.defined():
        name.set_text(renumbered(name.text))
    for part in parts.part_names():
        if part.endswith(".xml") and part != package.main:
            before = parts.read(part)
            after = _FORMULA_TEXT.sub(lambda found: found[1] + renumbered(found[2].decode()).encode(), before)
            if after != before:
                parts.write(part, after)
    book.forget(*book.sheet_names)
