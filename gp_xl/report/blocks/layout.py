"""Tables that several blocks share: figures by period, and columns that are left out when they are empty."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain

from gp_xl.cells.page import Content, Page, number_format
from gp_xl.model.basics.address import Box
from gp_xl.model.basics.words import rounded
from gp_xl.model.problem.labels import shared
from gp_xl.model.results.plan import LimitResult

#: A table that is read at a glance has at most this many rows; of more, it shows the first few.
GLANCE = 20
FEW = 12
AT_THE_LIMIT = "At the limit"
#: Figures by period, under the name of each row.
Lines = Mapping[str, Sequence[float | None]]


def with_unit(text: str, unit: str | None) -> str:
    """`Flour (kg)`, or `Flour` if it has no unit."""
    return f"{text} ({unit})" if unit else text


def at_site(name: str, site: str) -> str:
    """`Chair at Leeds`, or `Chair` in a plant with no sites."""
    return f"{name} at {site}" if site else name


def titled(title: str, units: Mapping[str, str], names: Sequence[str]) -> tuple[str, list[str]]:
    """The title with the unit that these rows share, or else each row's name with its own."""
    unit = shared(units, names)
    if unit:
        return with_unit(title, unit), list(names)
    return title, [with_unit(name, units.get(name)) for name in names]


def largest(title: str, rows: Mapping[str, Sequence[float]]) -> tuple[str, dict[str, Sequence[float]]]:
    """All the rows, if they can be read at a glance; or else the few with the largest totals, and a title to say so."""
    if len(rows) <= GLANCE:
        return title, dict(rows)
    names = sorted(rows, key=lambda name: -sum(rows[name]))[:FEW]
    return f"{title}: the {FEW} largest of {len(rows):,}", {name: rows[name] for name in names}


def limit_state(result: LimitResult) -> str:
    """Whether a limit binds, in the report's words."""
    if result.blank:
        return "No ratio"
    return "Room left" if result.slack > 0 else AT_THE_LIMIT


def figure_formats(headers: Sequence[str], number: str) -> dict[int, str]:
    """One number format for every column but the first, which has the rows' names."""
    return dict.fromkeys(range(2, len(headers) + 1), number)


def period_format(values: Iterable[float | None]) -> str:
    """Across a year of columns, decimals on hundreds are clutter, and so are zeros, which show as a dash."""
    sizes = sorted(map(abs, filter(None, values)))
    mostly_large = sizes and sizes[len(sizes) // 2] >= 50 and sizes[0] >= 0.5
    number = "#,##0" if mostly_large else number_format(sizes)
    return f'{number};-{number};"–"'


def across(
    page: Page,
    title: str,
    first: str,
    periods: Sequence[str],
    lines: Lines,
    summed: bool = True,
    units: Mapping[str, str] | None = None,
) -> Box:
    """A table with periods across, and a Total if they can be `summed`. `first` heads the rows' names."""
    headers = [first, *periods]
    table = [list(values) for values in lines.values()]
    if summed:
        headers.append("Total")
        table = [[*row, sum(filter(None, row))] for row in table]
    table = [[value and rounded(value) for value in row] for row in table]
    title, names = titled(title, units or {}, list(lines))
    rows: list[list[Content]] = [[name, *row] for name, row in zip(names, table, strict=True)]
    return page.table(title, headers, rows, figure_formats(headers, period_format(chain(*table))))


def as_columns(rows: Sequence[Mapping[str, Content]]) -> dict[str, Sequence[Content]]:
    """Rows that each give their values by header, as a column for each header."""
    return {header: [row[header] for row in rows] for header in rows[0]} if rows else {}


def filled_columns(
    page: Page, title: str, columns: Mapping[str, Sequence[Content]], formats: Mapping[str, str]
) -> tuple[Box, list[str]]:
    """A table of the columns that hold anything. Returns the box of its rows, and the headers that it has."""
    kept = {header: values for header, values in columns.items() if any(value is not None for value in values)}
    by_number = {number: formats[header] for number, header in enumerate(kept, 1) if header in formats}
    return page.table(title, list(kept), list(zip(*kept.values(), strict=True)), by_number), list(kept)
