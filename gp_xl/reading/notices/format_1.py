"""Old workbooks keep their meaning: what format 1 counted in its own way is not counted again in format 2's."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from gp_xl.cells.table import Table, Tables, TypedColumn
from gp_xl.model.basics.address import Box, Cell
from gp_xl.model.basics.errors import Notes
from gp_xl.model.basics.words import key, quote
from gp_xl.model.format.columns import FACILITIES, MATERIALS, PERIODS, PRODUCTS
from gp_xl.model.format.declarations import Column, TableKind
from gp_xl.model.problem.measures import Kind
from gp_xl.model.problem.scenario import Model
from gp_xl.reading.measure_names import NEWER
from gp_xl.reading.mentions import Mentions
from gp_xl.reading.notices.unused import column_box, input_formulas
from gp_xl.reading.precedents import FormulaTexts, Precedents
from gp_xl.reading.tables.vocabulary import word

OLDER_MEANING = "a name has its older meaning"


def _new_columns(tables: Tables) -> Iterator[tuple[Table, TypedColumn, Column]]:
    """The columns whose headers have had a meaning of ours only since format 1."""
    for table in tables.values():
        for column in (*table.columns.values(), *table.others):
            declared = table.kind.by_header.get(table.kind.headers.get(word(column.name), ""))
            if declared is not None and declared.since > 1:
                yield table, column, declared


class OldMeanings:
    """No column that is newer than `as_format` is read at all."""

    def __init__(
        self, tables: Tables, mentions: Mentions, formulas: FormulaTexts, notes: Notes, as_format: int
    ) -> None:
        self._tables, self._mentions, self._notes = tables, mentions, notes
        self._format = as_format
        #: Whether the sheet is read as format 1.
        self.only = as_format == 1
        self._places = self._names(FACILITIES, "Facility") | self._names(FACILITIES, "Stage")
        new = list(_new_columns(tables))
        unread = [(table, column) for table, column, _ in new] + [(t, c) for t in tables.values() for c in t.others]
        unread = [(t, c) for t, c in unread if not (t.kind is PERIODS or self._was_read(t, c))]
        rows = {row for _, column, _ in new for row in self._period_rows(column)}
        home = tables[PERIODS].grid.name if PERIODS in tables else ""
        cells = input_formulas(tables.values(), but=unread)
        self.drawn = Precedents(formulas, (cell for cell in cells if not (cell.sheet == home and cell.row in rows)))
        for table, column, declared in new:
            self._settle(table, column, declared)

    def _names(self, kind: TableKind, header: str) -> set[str]:
        """The keys of the names in one column of a table."""
        table = self._tables.get(kind)
        return {key(table.text(row, header)) for row in table.rows} if table else set()

    def _was_read(self, table: Table, column: TypedColumn) -> bool:
        """Whether format 1 read a column: one that a measure names, or that has a facility's name."""
        return self._mentions.in_measures(column.name) or (table.kind is PRODUCTS and key(column.name) in self._places)

    def _period_rows(self, column: TypedColumn) -> list[int]:
        """The rows of Periods whose Field is this column."""
        table = self._tables.get(PERIODS)
        return [row for row in table.rows if word(table.text(row, "Field")) == word(column.name)] if table else []

    def counted(self, table: Table, column: TypedColumn, as_measure: bool = True) -> str:
        """Why a column has been counted already; empty if it has not."""
        if as_measure and table.kind.open_ended and self._mentions.by_itself(column.name):
            return "a measure names it"
        areas = [(table.grid.name, column_box(table, column))]
        if periods := self._tables.get(PERIODS):
            box = periods.frame.box
            areas += [(periods.grid.name, Box(row, box.left, row, box.right)) for row in self._period_rows(column)]
        return "input formulas draw on it" if any(self.drawn.reach(*area) for area in areas) else ""

    def keep(self, table: Table, column: TypedColumn, why: str, meaning: str, fix: str = "") -> None:
        """Say why a column stays the user's own, and is not given its newer meaning."""
        message = (
            f"{quote(column.name)} stays a column of your own, because {why}. It is not also applied as {meaning}."
        )
        self._notes.caution(table.header_cell(column), f"{message} {fix}".strip(), OLDER_MEANING)

    def _settle(self, table: Table, column: TypedColumn, declared: Column) -> None:
        """Take the newer meaning away from a column that format 1 already counted."""
        others = self._places | self._names(MATERIALS, "Material") if table.kind is PRODUCTS else set()
        why = (
            "it has the name of a facility or a material" if key(column.name) in others else self.counted(table, column)
        )
        is_too_new = declared.since > self._format
        if why and not is_too_new:
            fix = "If that is meant, rename the column."
            if key(column.name) in map(key, NEWER) and self._mentions.by_itself(column.name):
                name = table.text(table.rows[0], table.kind.name) if table.rows else "name"
                fix = f"For that, write the measure as {declared.header}({name}); or else rename the column."
            self.keep(table, column, why, f"gp_xl's {declared.header}", fix)
        if (why or is_too_new) and table.columns.get(declared.header) is column:
            del table.columns[declared.header]
            table.others = sorted([*table.others, column])


def note_namesakes(model: Model, columns: Mapping[str, str], notes: Notes) -> None:
    """Tell of an item or a column that has the name of a newer built-in measure, and so hides it."""
    cells: dict[str, Cell | None] = {key(name): item.cell for name, item in model.plant.items.items()}
    for kind in NEWER:
        used = next((m.cell for m in model.measures if key(kind) in map(key, m.names(Kind.COLUMN))), None)
        if key(kind) in cells or (key(kind) in columns and used):
            other = "is hidden" if kind is Kind.FREIGHT else f"takes a name, as in {kind}(name)"
            message = f"{kind} by itself means your own {kind}. The built-in measure {other}."
            if used or any(key(kind) in map(key, measure.names(Kind.MADE, Kind.USED)) for measure in model.measures):
                notes.caution(cells.get(key(kind), used), f"{message} Rename yours to end the doubt.", OLDER_MEANING)
            else:
                notes.warn(cells[key(kind)], message)


def columns_since(tables: Tables, older: int) -> list[str]:
    """The headers that now count, and that an older format passed over."""
    return [
        column.name
        for table, column, declared in _new_columns(tables)
        if declared.since > older and table.columns.get(declared.header) is column
    ]


def novelties(model: Model, tables: Tables) -> tuple[str, ...]:
    """What now counts that format 1 passed over."""
    found = columns_since(tables, 1)
    found += [table.kind.title for table in tables.values() if table.kind.pasted]
    headed = {key(column.name) for column in tables[PRODUCTS].others} if PRODUCTS in tables else set()
    found += [item for product in model.plant.products.values() for item in product.components if key(item) in headed]
    return tuple(dict.fromkeys(found))
