"""Tables that several blocks share: figures by period, and columns that are left out when they are empty."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from gp_xl.cells.page import Content, Page, number_format
from gp_xl.model.address import Box
from gp_xl.model.labels import shared
from gp_xl.model.words import rounded

#: A table that is read at a glance has at most this many rows; of more, it shows the first few.
GLANCE, FEW = 20, 12


def titled(title: str, units: Mapping[str, str], names: Sequence[str]) -> tuple[str, list[str]]:
    """The title with the unit that these rows share, or else each row's name with its own."""
    if unit := shared(units, names):
        return f"{title} ({unit})", list(names)
    return title, [f"{name} ({units[name]})" if units.get(name) else name for name in names]


def largest(title: str, rows: Mapping[str, Sequence[float]]) -> tuple[str, dict[str, Sequence[float]]]:
    if len(rows) <= GLANCE:
        return title, dict(rows)
    names = sorted(rows, key=lambda name: -sum(rows[name]))[:FEW]
    return f"{title}: the {FEW} largest of {len(rows):,}", {name: rows[name] for name in names}


def across(
    page: Page,
    title: str,
    first: str,
    periods: Sequence[str],
    rows: Mapping[str, Sequence[float | None]],
    summed: bool = True,
    units: Mapping[str, str] | None = None,
) -> Box:
    table = [[v and rounded(v) for v in (*values, *[sum(filter(None, values))] * summed)] for values in rows.values()]
    headers = [first, *periods, *["Total"] * summed]
    flat = [value for row in table for value in row]
    # Across a year of columns, decimals on hundreds are clutter.
    large = sorted(map(abs, filter(None, flat)))
    number = "#,##0" if large and large[len(large) // 2] >= 50 and large[0] >= 0.5 else number_format(flat)
    title, names = titled(title, units or {}, list(rows))
    lines: list[list[Content]] = [[name, *row] for name, row in zip(names, table, strict=True)]
    return page.table(title, headers, lines, dict.fromkeys(range(2, len(headers) + 1), f'{number};-{number};"–"'))


def filled_columns(
    page: Page, title: str, columns: Mapping[str, Sequence[Content]], formats: Mapping[str, str] | None = None
) -> tuple[Box, list[str]]:
    kept = {header: values for header, values in columns.items() if any(value is not None for value in values)}
    numbers = {number: formats[header] for number, header in enumerate(kept, 1) if formats and header in formats}
    return page.table(title, list(kept), list(zip(*kept.values(), strict=True)), numbers), list(kept)
