"""Notice numbers that a user has typed under result headers, before a solve writes over them."""

from __future__ import annotations

from collections.abc import Iterable

from gp_xl.cells.grid import Source, as_text
from gp_xl.cells.ledger import read_ledger, token
from gp_xl.cells.stamp import made_from
from gp_xl.cells.table import Table
from gp_xl.model.columns import GOALS
from gp_xl.model.errors import Problem
from gp_xl.model.words import listing
from gp_xl.reading.tables import numbers


def overwritten(source: Source, sheet: str, tables: Iterable[Table]) -> list[Problem]:
    tables = list(tables)
    found = [
        (header, table.cell(row, header), value)
        for table in tables
        for header in table.kind.result_headers
        for row in (table.rows if header in table.columns else ())
        if isinstance(value := table.value(row, header), float) or (isinstance(value, str) and numbers.is_number(value))
        if (row, table.columns[header].number) not in table.grid.formulas
    ]
    if not found:
        return []
    # Any report will do: this sheet may be a copy of a solved one.
    reports = {name: origin for name in source.sheet_names if (origin := made_from(source, name)) is not None}
    ledgers = [text for name in reports if isinstance(text := read_ledger(source, name).get("results"), str)]
    statuses = [table.text(row, "Status") for table in tables if table.kind is GOALS for row in table.rows]
    if not ledgers and (sheet in reports.values() or any(statuses)):
        return []  # It was solved, but nothing remembers with what results.
    ours = {text[start : start + 4] for text in ledgers for start in range(0, len(text), 4)}
    typed = [each for each in found if isinstance(each[2], str) or token(each[0], each[2]) not in ours]
    if not typed:
        return []
    headers = list(dict.fromkeys(header for header, _, _ in typed))
    cells = listing([f"{as_text(value)} in {cell.a1}" for _, cell, value in typed], 6)
    message = (
        f"{listing(headers)} {'are results' if headers[1:] else 'is a result'}, so what is typed there ({cells}) has "
        "no effect on the plan, and solving replaces it. To ask for an amount, use a limit or a goal."
    )
    return [Problem(message, typed[0][1], True, tuple(cell for _, cell, _ in typed[1:6]))]
