"""Cell references and defined names, as the cells that they stand for."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from pyofficeeditor.excel import FormulaSyntaxError
from pyofficeeditor.excel._calc import nodes
from pyofficeeditor.excel._calc.parser import parse

from gp_xl.model.address import LAST_COLUMN, LAST_ROW, Box, Cell
from gp_xl.model.words import key

Area = tuple[str, Box]
_PART = re.compile(r"\s*(?:(?:'((?:[^']|'')+)'|([^'!,;()\s+*/^&=<>-]+))!)?([\w$:.\\]+)\s*(?:[,;]|$)")


def areas(text: str, sheet: str, sheets: Sequence[str], names: Mapping[str, str], depth: int = 0) -> list[Area] | None:
    """The areas of `B2:C4`, `'My sheet'!$B$2,D5` or a defined name; None if it is anything else."""
    text = text.strip().removeprefix("=")
    if text.startswith("(") and text.endswith(")"):
        text = text[1:-1]
    found: list[Area] = []
    at = 0
    while at < len(text):
        part = _PART.match(text, at)
        if part is None or depth > 10:
            return None
        at, typed = part.end(), (part[1] or part[2] or sheet).replace("''", "'")
        home = typed if typed in sheets else next((name for name in sheets if key(name) == key(typed)), None)
        if home is None:
            return None
        if box := Box.parse(part[3]):
            found.append((home, box))
        elif inner := areas(names.get(part[3].lower(), ""), home, sheets, names, depth + 1):
            found += inner
        else:
            return None
    return found or None


def size(found: Sequence[Area]) -> int:
    return sum(box.height * box.width for _, box in found)


def cells(found: Sequence[Area]) -> list[Cell]:
    return [Cell(sheet, row, column) for sheet, box in found for row, column in box.places()]


def parsed(formula: str) -> nodes.Node | None:
    """A formula's tree; None if it has none."""
    try:
        return parse(formula)
    except (FormulaSyntaxError, RecursionError):
        return None


def corners_of(node: nodes.Node) -> tuple[int, int, int, int] | None:
    if isinstance(node, nodes.CellReference):
        return node.ref.row, node.ref.column, node.ref.row, node.ref.column
    if isinstance(node, nodes.AreaReference):
        rows, columns = sorted((node.first.row, node.last.row)), sorted((node.first.column, node.last.column))
        return rows[0], columns[0], rows[1], columns[1]
    if isinstance(node, nodes.AxisReference):
        axis = node.ref
        return (axis.low, 1, axis.high, LAST_COLUMN) if axis.is_row else (1, axis.low, LAST_ROW, axis.high)
    return None
