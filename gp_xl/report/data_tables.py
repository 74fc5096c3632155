"""A plan as tables of plain values, for DataFrames and worksheet functions."""

from __future__ import annotations

from gp_xl.model.basics.errors import InputError
from gp_xl.model.basics.words import hint, listing, quote
from gp_xl.model.results.figures import Figures
from gp_xl.model.results.plan import Solution
from gp_xl.model.results.study import Entry, Rows
from gp_xl.report.actions.all import ROWS, Actions
from gp_xl.report.json_record import Record, level_records, reason_record, section
from gp_xl.report.totals import blends

#: Each table's name column, and its other columns as the JSON names them.
COLUMNS = {
    "products": ("Product", "made", "sold", "stock"),
    "goals": ("Goal", "target", "actual", "under", "over", "status"),
    "facilities": ("Facility", "load", "utilisation"),
    "materials": ("Material", "used"),
    "recipes": ("Recipe", "runs"),
    "limits": ("Limit", "value", "actual", "slack"),
    "accounts": ("Account", "closing"),
}
#: The tables with a row for each period: the part of the JSON that each comes from, and its columns.
BY_PERIOD = {
    "purchases": ("materials", "Material", "bought", "used", "stock", "waste"),
    "crew": ("facilities", "Facility", "count", "services", "load", "overtime"),
}
TABLES = (*COLUMNS, "levels", "schedule", "feed", "reasons", *BY_PERIOD, "blends", *ROWS)


def _occasional(records: Record) -> list[str]:
    """The columns that products and goals have only in a plan that uses them."""
    return [name for name in ("bought", "worst_acceptable") if any(name in each for each in records.values())]


def _list_rows(solution: Solution, table: str) -> Rows:
    """One of the lists to act on, as the JSON has it."""
    rows = [] if solution.quantities is None else getattr(Actions(solution), table)
    return Rows(table, ROWS[table], rows)


def plan_rows(solution: Solution, table: str) -> Rows:
    """A name of two words may have a space between them."""
    if table.replace(" ", "_") in ROWS:
        return _list_rows(solution, table.replace(" ", "_"))
    if table not in TABLES:
        raise InputError(
            f"{quote(table)} is not a table{hint(table, TABLES, 'Use ' + listing(TABLES, 20, 'or') + '.')}"
        )
    plant, figures = solution.model.plant, Figures.of(solution) if solution.quantities is not None else None
    rows: list[list[Entry]]
    if table in COLUMNS:
        records = section(solution, table, None, figures)
        headers = (*COLUMNS[table], *(_occasional(records) if table in ("products", "goals") else ()))
        rows = [[name, *map(each.get, headers[1:])] for name, each in records.items()]
    elif table == "levels":
        headers = ("Priority", "achievement", "proven", "gap")
        rows = [list(level.values()) for level in level_records(solution)]
    elif table == "blends":
        headers = ("Product", "period", "ingredient", "amount")
        mixes = [(period, blends(figures, range(t, t + 1))) for t, period in enumerate(plant.periods) if figures]
        rows = [[name, period, *used] for period, each in mixes for name, mix in each.items() for used in mix.items()]
    elif table == "schedule" or table in BY_PERIOD:
        part, first, *rest = BY_PERIOD.get(table, ("products", *COLUMNS["products"]))
        periods = [section(solution, part, range(t, t + 1), figures) for t in plant.horizon]
        headers = (first, "period", *rest, *(_occasional(periods[0]) if part == "products" else ()))
        rows = [
            [name, period, *map(each[name].get, headers[2:])]
            for name in periods[0]
            for period, each in zip(plant.periods, periods, strict=True)
        ]
    elif table == "feed":
        headers = ("Facility", "material", "amount")
        rows = [[name, *fed] for name, items in figures.fed.items() for fed in items.items()] if figures else []
    else:
        headers = ("Goal", "kind", "input", "direction", "gain_per_unit", "up_to", "ends_there", "in_one_step")
        reasons = solution.explanation.reasons if solution.explanation else {}
        rows = [[goal, *map(reason_record(each).get, headers[1:])] for goal, found in reasons.items() for each in found]
    return Rows(table, [header.lower() for header in headers], rows)
