"""Read a table's columns and rows: which are data, and which are notes and totals."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Sequence

from gp_xl.cells.grid import ErrorValue, Value, as_text
from gp_xl.cells.table import Frame, Table, TypedColumn
from gp_xl.model.basics.address import Box
from gp_xl.model.basics.errors import Notes
from gp_xl.model.basics.words import closest, key, listing, quote
from gp_xl.model.format.columns import FACILITIES, FAMILIES, MATERIALS, PERIODS, PRODUCTS, RECIPES, SETTINGS, SITES
from gp_xl.reading.tables.summaries import SUMMARY, is_summary_row
from gp_xl.reading.tables.unit_words import is_scaled
from gp_xl.reading.tables.vocabulary import SETTING_NAMES, split_unit, word

_SENTENCE = re.compile(r"(notes?|nb|n\.b\.|source|todo)\b.*|[*#(].*|.*[:!?]|.* .* .*\.|(\S+ ){4,}.*", re.IGNORECASE)


def read_headers(frame: Frame, notes: Notes, own_words: Callable[[str], bool] = lambda text: False) -> Table | None:
    """None if a column that it needs is missing. A synonym for which `own_words` is true stays the user's own."""
    table, kind = Table(frame), frame.kind
    typed = _typed_columns(frame, notes)
    proper = {word(column.name) for column in typed}
    for column in typed:
        header = kind.headers.get(word(column.name))
        is_synonym = header is not None and word(header) != word(column.name)
        if header is not None and is_synonym and header not in kind.result_headers and header != "Notes":
            is_taken = word(header) in proper or header in table.columns
            if is_taken or (kind.open_ended and header != kind.name and own_words(column.name)):
                header = None
        if header is None:
            table.others.append(column)
        elif table.columns.setdefault(header, column) is not column and header not in ("Notes", "Unit"):
            notes.error(table.header_cell(column), f"{kind.title} has two {header} columns. Remove or rename one.")
    missing = [header for header in (kind.name, *kind.required) if header not in table.columns]
    for header in missing:
        _report_missing(table, header, notes)
    if missing:
        return None
    _warn_of_gap(table, notes)
    return table


def _typed_columns(frame: Frame, notes: Notes) -> list[TypedColumn]:
    """Each header as it is typed, parted from its unit."""
    typed = []
    for number in range(frame.box.left, frame.box.right + 1):
        value, cell = frame.grid.at(frame.box.top, number), frame.grid.cell(frame.box.top, number)
        if isinstance(value, ErrorValue):
            notes.error(cell, f"This header shows {value}. Mend it, or type the header.")
        if as_text(value):
            typed.append(TypedColumn(number, *split_unit(as_text(value))))
            if is_scaled(typed[-1].unit):
                notes.warn(cell, f"The figures under {quote(as_text(value))} are read as typed, and not multiplied.")
    return typed


def _report_missing(table: Table, header: str, notes: Notes) -> None:
    """Point at the header that is likely a slip for it, or else at the title."""
    title = table.kind.title
    near = closest(header, [column.name for column in table.others])
    slip = next((column for column in table.others if column.name == near), None)
    if slip is None:
        notes.error(table.frame.title, f"{title} has no {header} column. Add one, with no gap between the headers.")
    else:
        notes.error(table.header_cell(slip), f"{quote(near)} is not a header of {title}; did you mean {header}?")


def _warn_of_gap(table: Table, notes: Notes) -> None:
    """One of the table's own headers just past a blank one was surely meant to be read."""
    kind, grid, box = table.kind, table.grid, table.frame.box
    header = kind.headers.get(word(grid.text(box.top, box.right + 2)))
    if header in kind.input_headers[1:] and header not in table.columns and not grid.text(box.top - 1, box.right + 2):
        message = f"The blank header before it ends {kind.title}, so this {header} column is not read. Close the gap."
        notes.warn(grid.cell(box.top, box.right + 2), message)


def read_rows(table: Table, mentioned: Callable[[str], bool], notes: Notes) -> None:
    """Sort the rows into data and the rest. Each row that is left out gets a notice."""
    grid, kind, inputs = table.grid, table.kind, table.input_columns
    name_column = table.columns[kind.name].number
    filled = table.filled_rows()
    _lend_merges(table, filled)
    contents: dict[int, dict[int, Value]] = {
        row: {c: value for c in inputs if (value := table.at(row, c)) is not None} for row in filled
    }
    last_full = max((row for row, cells in contents.items() if len(cells) > 1), default=0)
    for place, (row, cells) in enumerate(contents.items()):
        name = as_text(cells.get(name_column))
        errors = [column for column, value in cells.items() if isinstance(value, ErrorValue)]
        first = grid.cell(row, next(iter(cells), name_column))
        below = [filled[place + 1], filled[-1]] if row < filled[-1] else []
        if not cells:
            table.vacated.append(row)
        elif _repeats_headers(table, cells):
            notes.warn(first, f"This row repeats the headers of {kind.title}, and is skipped.")
        elif _is_total(table, row, cells, name, below) and not (name and mentioned(name)):
            notes.warn(first, f"This looks like a total or an average, not a row of {kind.title}, and is skipped.")
        elif _is_working(table, row, cells):
            notes.warn(first, f"This formula is read as a working, not as a row of {kind.title}, and is skipped.")
        elif not errors and len(cells) == 1 and _is_note(table, row, cells, contents, last_full, mentioned):
            text = quote(as_text(*cells.values()))
            notes.warn(first, f"{text} is read as a note, not as a row of {kind.title}, and is skipped.")
            table.vacated.append(row)
        else:
            for column in errors:
                notes.error(
                    grid.cell(row, column), f"This cell shows {cells[column]}. Mend its formula, or type a value."
                )
            if name or kind is RECIPES:
                table.rows.append(row)
            else:
                shown = listing([quote(as_text(value)) for value in cells.values()], 3)
                notes.error(grid.cell(row, name_column), f"This row of {kind.title} has {shown} but no name. Type one.")


def _repeats_headers(table: Table, cells: dict[int, Value]) -> bool:
    """Whether a row is the headers again, as at the top of a printed page."""
    top = table.frame.box.top
    return len(cells) > 1 and all(key(as_text(value)) == key(table.grid.text(top, c)) for c, value in cells.items())


def _lend_merges(table: Table, filled: list[int]) -> None:
    """A cell merged down a column stands for each of its rows; in Periods, merged across, for each of its periods."""
    if not filled:
        return
    numbers = [n for n in table.input_columns if table.kind is PERIODS or n != table.columns[table.kind.name].number]
    periods = {column.number for column in table.others} if table.kind is PERIODS else set()
    if not numbers:
        return
    for merge in table.grid.merges(Box(filled[0], min(numbers), filled[-1], max(numbers))):
        if merge.left in numbers and merge.top >= filled[0]:
            right = merge.right if merge.left in periods else merge.left
            for place in Box(merge.top, merge.left, min(merge.bottom, filled[-1]), min(right, max(numbers))).places():
                table.lent[place] = table.grid.at(merge.top, merge.left)


def _is_total(table: Table, row: int, cells: dict[int, Value], name: str, below: Sequence[int]) -> bool:
    """Whether a row sums up others, by its name or its figures. `below` are the next filled row and the last."""
    wordy = [as_text(cells[table.columns[h].number]) for h in table.kind.required if table.columns[h].number in cells]
    if any(not SUMMARY.fullmatch(key(text)) and not _is_figure(text) for text in wordy):
        return False  # A goal may well be called Total.
    if SUMMARY.fullmatch(key(name or as_text(next(iter(cells.values()))))):
        return table.kind.name != "Transaction" or len(wordy) < len(table.kind.required)
    figures = {column: value for column, value in cells.items() if isinstance(value, float)}
    figures.pop(table.columns[table.kind.name].number, None)
    return is_summary_row(table, row, name, figures, below) if figures else False


def _is_working(table: Table, row: int, cells: dict[int, Value]) -> bool:
    """Whether it is a formula, perhaps with a label, that is kept under the table and can be no row of it."""
    name_column = table.columns[table.kind.name].number
    figures = [column for column in cells if column != name_column or not isinstance(cells[column], str)]
    if len(figures) != 1 or (row, figures[0]) not in table.grid.formulas:
        return False
    if len(cells) == 1:
        return figures[0] != name_column or not table.kind.open_ended or not table.rows or row > table.rows[-1] + 1
    return len(table.kind.required) > 1 or (
        table.kind is SETTINGS and not closest(table.text(row, "Setting"), SETTING_NAMES)
    )


def _is_figure(text: str) -> bool:
    """Whether it is a plain number, as text."""
    return text.lstrip("-").replace(".", "", 1).isdigit()


def _is_note(
    table: Table,
    row: int,
    cells: dict[int, Value],
    contents: dict[int, dict[int, Value]],
    last_full: int,
    mentioned: Callable[[str], bool],
) -> bool:
    """Whether a row with one filled cell is a remark. A name by itself can also be a whole row of some tables."""
    ((column, value),) = cells.items()
    kind, text = table.kind, as_text(value)
    is_name = column == table.columns[kind.name].number
    sentence = bool(_SENTENCE.fullmatch(text[:200]))
    if not isinstance(value, str):
        return False
    if not is_name:
        return sentence or not (kind is RECIPES or text[0].isdigit())
    if kind is SETTINGS:
        return word(text) not in SETTING_NAMES
    if kind is RECIPES:
        heads_lines: Collection[int] = contents.get(row + 1, {})
        return sentence or not heads_lines or column in heads_lines
    if kind not in (FACILITIES, PRODUCTS, MATERIALS, FAMILIES, SITES):
        return True
    if mentioned(text):
        return False
    set_apart = not contents.get(row - 1) and row > table.frame.box.top + 1
    return sentence or (set_apart and row > last_full and (last_full > 0 or kind is not PRODUCTS))
