"""Cell references and defined names, as the cells that they stand for."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from gp_xl.model.address import Box, Cell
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
