"""The cells that formulas draw on, directly or through other formulas, as far as their text tells."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from pyofficeeditor.excel._calc import nodes

from gp_xl.cells import references
from gp_xl.cells.grid import Grid
from gp_xl.cells.references import Area, corners_of
from gp_xl.model.address import LAST_COLUMN, LAST_ROW, Box, Cell
from gp_xl.model.words import key

_EVERYWHERE = Box(1, 1, LAST_ROW, LAST_COLUMN)


class FormulaTexts:
    """A workbook's formulas, as the areas that each one names."""

    def __init__(
        self,
        sheets: Sequence[str],
        grid: Callable[[str], Grid],
        names: Callable[[str], Mapping[str, str]] = lambda _: {},
    ) -> None:
        self.grid, self._sheets, self._names = grid, sheets, names
        self._read: dict[tuple[str, str], list[Area]] = {}

    def areas(self, sheet: str, text: str) -> list[Area]:
        if (sheet, text) not in self._read:
            self._read[sheet, text] = []  # A name that is defined by itself ends here.
            self._read[sheet, text] = list(dict.fromkeys(self._areas(sheet, text)))
        return self._read[sheet, text]

    def _areas(self, sheet: str, text: str) -> Iterator[Area]:
        tree = references.parsed(text)
        for node in nodes.walk(tree) if tree is not None else ():
            prefix = getattr(node, "prefix", None)
            homes = self._homes(sheet, prefix.sheet, prefix.last_sheet) if prefix else [sheet]
            if corners := corners_of(node):
                yield from ((home, Box(*corners)) for home in homes)
            elif isinstance(node, nodes.NameReference):
                names = self._names(homes[0] if homes else sheet)
                yield from self.areas(sheet, names.get(node.name.lower()) or names.get(f"{node.name.lower()}[]", ""))
            elif isinstance(node, nodes.StructuredReference):
                yield from self._table_columns(sheet, node.table, node.first, node.last)
            elif isinstance(node, nodes.Call) and node.function in ("INDIRECT", "OFFSET"):
                # It may land anywhere on a sheet that it names, in a reference or in a text.
                named = [each for each in self._sheets if key(each) in key(text)]
                yield from ((home, _EVERYWHERE) for home in named or [sheet])

    def _homes(self, sheet: str, first: str | None, last: str | None) -> list[str]:
        ends = [n for n, name in enumerate(self._sheets) if key(name) in (key(first or sheet), key(last or ""))]
        return list(self._sheets[ends[0] : ends[-1] + 1]) if ends else []

    def _table_columns(self, sheet: str, table: str | None, *ends: str | None) -> Iterator[Area]:
        for name, text in self._names(sheet).items():
            for home, box in self.areas(sheet, text) if name.endswith("[]") else ():
                if name == f"{table}[]".lower() or (table is None and home == sheet):
                    headers = [key(self.grid(home).text(box.top, c)) for c in range(box.left, box.right + 1)]
                    places = [box.left + headers.index(key(end)) for end in ends if end and key(end) in headers]
                    if places or table is not None:
                        yield home, box._replace(left=min(places), right=max(places)) if places else box


class Precedents:
    """All that some cells' formulas draw on."""

    def __init__(self, formulas: FormulaTexts, cells: Iterable[Cell]) -> None:
        self._boxes: dict[str, set[Box]] = defaultdict(set)
        waiting = [(cell.sheet, formulas.grid(cell.sheet).formulas[cell.row, cell.column]) for cell in cells]
        unseen: dict[str, dict[int, dict[int, str]]] = {}
        while waiting:
            for sheet, box in formulas.areas(*waiting.pop()):
                if box in self._boxes[sheet]:
                    continue
                self._boxes[sheet].add(box)
                if sheet not in unseen:
                    unseen[sheet] = defaultdict(dict)
                    for (row, column), text in formulas.grid(sheet).formulas.items():
                        unseen[sheet][column][row] = text
                for column in [column for column in unseen[sheet] if box.left <= column <= box.right]:
                    rows = unseen[sheet][column]
                    inside = [box.top] if box.height == 1 else [row for row in rows if box.top <= row <= box.bottom]
                    waiting += [(sheet, rows.pop(row)) for row in inside if row in rows]

    def reach(self, sheet: str, box: Box = _EVERYWHERE) -> bool:
        return any(box.overlaps(other) for other in self._boxes.get(sheet, ()))
