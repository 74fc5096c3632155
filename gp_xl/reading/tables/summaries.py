"""Tell a total or an average from a row or a period of the plan: by its name, its formulas and its figures."""

from __future__ import annotations

import datetime as dt
import math
import re
from collections import Counter
from collections.abc import Sequence

from pyofficeeditor.excel._calc import nodes

from gp_xl.cells.grid import Value, as_text
from gp_xl.cells.references import corners_of, parsed
from gp_xl.cells.table import Table, TypedColumn
from gp_xl.model.address import Box
from gp_xl.model.words import key
from gp_xl.reading.tables.vocabulary import split_unit

MONTHS = "January February March April May June July August September October November December".split()  # noqa: SIM905
_MONTH = re.compile(
    rf"\b({'|'.join(m.lower() for m in MONTHS)}|sept|{'|'.join(m[:3].lower() for m in MONTHS)})(?![a-z])"
)
_WORDS = r"(grand |sub-? ?)?totals?|sum|summe|gesamt|ergebnis|totaal|totale|合計|合计|averages?|avg|mean|median|overall"
_EVERYTHING = r"all( (products|items|skus|lines|machines|facilities|materials|periods|months|weeks|others))?"
#: A name that says so by itself; and one that only allows it.
SUMMARY = re.compile(rf"({_WORDS}|{_EVERYTHING}|ytd|year to date|full year)[:.]?")
_HINT = re.compile(rf"(.*\W)?({_WORDS}|all|ytd|combined|together|annual|year|fy ?'?\d*|[hq][1-4])(\W.*)?")
_ADDING = ("SUM", "SUBTOTAL", "AGGREGATE", "SUMPRODUCT", "SUMIF", "SUMIFS")
_AGGREGATES = (*_ADDING, "AVERAGE", "MEDIAN", "MIN", "MAX", "COUNT", "COUNTA", "STDEV", "STDEV.S")


def shape(header: Value) -> str:
    """What the names of one run of periods have in common: `Jan` and `Feb 27` are months, `W1` and `W2` are `w#`."""
    text = key(split_unit(as_text(header))[0])
    if isinstance(header, dt.datetime) or _MONTH.search(text):
        return "month"
    return re.sub(r"\d+", "#", text) if re.search(r"\d", text) else "word"


def _aggregates(formula: str, span: range, down: bool) -> bool:
    """Whether a formula adds up or averages two or more cells of one line, all within these rows or columns."""
    tree = parsed(formula)
    parts = list(nodes.walk(tree)) if tree is not None else []
    calls = {part.function for part in parts if isinstance(part, nodes.Call)}
    if any(isinstance(part, nodes.StructuredReference) and nodes.THIS_ROW not in part.items for part in parts):
        return down and formula.upper().startswith("SUBTOTAL(")
    if any(getattr(part, "prefix", None) for part in parts):
        return False
    boxes = [Box(*corners) for part in parts if (corners := corners_of(part))]
    boxes = boxes if down else [Box(box.left, box.top, box.right, box.bottom) for box in boxes]
    covered = {line for box in boxes if box.height <= len(span) + 2 for line in range(box.top, box.bottom + 1)}
    signs = {part.op for part in parts if isinstance(part, nodes.Binary)}
    sums = bool(calls & set(_AGGREGATES)) or (
        "+" in signs and signs <= {"+", "/"} and len({b.left for b in boxes}) == 1
    )
    return sums and len(covered & set(span)) > 1 and all(box.width == 1 for box in boxes)


def _sums_up(figure: float, others: Sequence[Value], average: bool) -> bool:
    numbers = [value for value in others if isinstance(value, float)]
    mean = average and len(set(numbers)) > 1 and math.isclose(figure, sum(numbers) / len(numbers), rel_tol=1e-3)
    return mean or (bool(numbers) and math.isclose(figure, sum(numbers)))


def is_summary_row(table: Table, row: int, name: str, figures: dict[int, float], below: Sequence[int]) -> bool:
    """`table.rows` are the data rows above it, and `below` the next and the last filled row under it."""
    span, hinted = range(table.frame.box.top + 1, max([row, *below[-1:]]) + 1), not name or _HINT.fullmatch(key(name))
    formulas = [table.grid.formulas.get((row, column), "") for column in figures]
    summing = [bool(formula) and _aggregates(formula, span, down=True) for formula in formulas]
    # A bundle's price may well be =B3+B4.
    if any(summing) if hinted else (figures and all(summing) and all("(" in formula for formula in formulas)):
        return True
    if not hinted and (len(figures) < 2 or (below and below[0] == row + 1)):
        return False
    # With no such name, only the whole table's total will do, in more figures than chance would give.
    counts = range(2, min(len(table.rows), 200)) if hinted else ()
    return any(
        all(_sums_up(figure, [table.at(r, c) for r in rows], bool(hinted)) for c, figure in figures.items())
        and (hinted or len(rows) * len(set(figures.values()) - {0}) >= 6)
        for rows in (table.rows, *(table.rows[-count:] for count in counts))
        if len(rows) > 1 and figures
    )


def summary_columns(table: Table, columns: Sequence[TypedColumn]) -> set[int]:
    """Of columns that might be periods, the numbers of those that sum the others up."""
    grid, top = table.grid, table.frame.box.top
    shapes = {column.number: shape(grid.at(top, column.number)) for column in columns}
    usual = Counter(shapes.values()).most_common(1)[0][0] if shapes else ""
    span = range(min(shapes, default=0), max(shapes, default=0) + 1)
    found = {c.number for c in columns if re.fullmatch(rf"(.*\W)?({_WORDS})(\W.*)?|{SUMMARY.pattern}", key(c.name))}
    for column in columns:
        number, odd = column.number, shapes[column.number] != usual
        if number in found or not (odd or usual == "word"):
            continue  # March may well be January and February together, or a forecast from their average.
        rows = [row for row in table.rows if isinstance(table.at(row, number), float)]
        summing = sum(_aggregates(grid.formulas.get((row, number), ""), span, down=False) for row in rows)
        others = [n for n in shapes if n not in found and n != number and shapes[n] == usual]
        before, after = [n for n in others if n < number], [n for n in others if n > number]
        runs = [before[-count:] for count in range(2, len(before) + 1)] + [after] * (not before and len(after) > 1)
        agreeing = max((sum(_adds_up(table, row, number, run) for row in rows[:50]) for run in runs), default=0)
        enough = 1 if odd or _HINT.fullmatch(key(column.name)) else 3
        follows_on = before and _is_next_quarter(grid.at(top, before[-1]), column.name)
        if 2 * summing > len(rows) or (agreeing >= enough and 2 * agreeing >= len(rows[:50]) and not follows_on):
            found.add(number)
    return found


def _adds_up(table: Table, row: int, number: int, run: Sequence[int]) -> bool:
    figure = table.at(row, number)
    return isinstance(figure, float) and figure != 0 and _sums_up(figure, [table.at(row, n) for n in run], True)


def month_of(header: Value) -> int | None:
    """From 1 to 12."""
    if isinstance(header, dt.datetime):
        return header.month
    found = _MONTH.search(key(as_text(header)))
    return [month[:3].lower() for month in MONTHS].index(found[0][:3]) + 1 if found else None


def _is_next_quarter(before: Value, name: str) -> bool:
    """`Jan Feb Mar Q2` is a horizon that grows coarser, however its figures add up."""
    month = month_of(before)
    return month is not None and month % 3 == 0 and key(name).startswith(f"q{month // 3 % 4 + 1}")
