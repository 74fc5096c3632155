"""What goes into the result columns of a model's own tables."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from gp_xl.model.cells import Cell
from gp_xl.model.errors import Problem
from gp_xl.model.figures import Figures
from gp_xl.model.plan import Solution
from gp_xl.model.words import rounded
from gp_xl.sheets.catalogue import Reading
from gp_xl.sheets.table import Table

Result = str | float | None
NO_PLAN = "No plan"
_STATUSES = ("Met", "Missed", "Within tolerance", NO_PLAN)


@dataclass
class Results:
    values: dict[Cell, Result] = field(default_factory=dict)
    #: The cells to show as percentages, unless they have a format of their own.
    percents: set[Cell] = field(default_factory=set)
    #: By model: what was not written, and why.
    warnings: dict[str, list[Problem]] = field(default_factory=dict)


def _readers(solution: Solution) -> dict[tuple[str, str], Callable[[str], Result]]:
    figures = Figures.of(solution)
    amounts, goals = figures.quantities, solution.goals
    return {
        ("Facilities", "Load"): lambda name: rounded(sum(amounts.load[name])),
        ("Facilities", "Utilisation"): figures.utilisation,
        ("Products", "Made"): lambda name: rounded(sum(amounts.made[name])),
        ("Products", "Sold"): lambda name: rounded(sum(amounts.sold[name])),
        ("Products", "Closing stock"): lambda name: amounts.stock[name][-1],
        ("Materials", "Used"): lambda name: rounded(sum(figures.used[name])),
        ("Goals", "Actual"): lambda name: goals[name].total("actual"),
        ("Goals", "Under"): lambda name: goals[name].total("under"),
        ("Goals", "Over"): lambda name: goals[name].total("over"),
        ("Goals", "Status"): lambda name: goals[name].status,
        ("Limits", "Actual"): lambda name: solution.tightest(name).actual,
        ("Limits", "Slack"): lambda name: solution.tightest(name).slack,
        ("Accounts", "Closing"): lambda name: figures.balances(name)[-1],
    }


def result_cells(solved: Sequence[tuple[Reading, Solution]]) -> Results:
    """With no plan the result cells are emptied, so that old figures cannot pass for new."""
    results = Results()
    users = Counter(table.frame.title for reading, _ in solved for table in reading.tables.values())
    for reading, solution in solved:
        warnings = results.warnings[solution.model.name] = []
        readers = _readers(solution) if solution.quantities is not None else {}
        for table in reading.tables.values():
            for header in table.kind.result_headers:
                if header not in table.columns:
                    continue
                read = readers.get((table.kind.title, header))
                if users[table.frame.title] > 1:
                    read = None
                    message = (
                        "Several plans share this table, so its results are left blank. Solve one sheet to fill them."
                    )
                    warnings.append(Problem(message, table.frame.title))
                warnings += _fill(results, table, header, read)
        if solution.model.formula_sheet is not None and solution.quantities is not None:
            for product in solution.model.plant.products.values():
                assert product.cell is not None
                results.values[product.cell] = solution.quantities.made[product.name][0]
    return results


def _fill(results: Results, table: Table, header: str, read: Callable[[str], Result] | None) -> list[Problem]:
    grid, column = table.grid, table.columns[header].number
    cells: dict[int, Result] = {}
    if table.rows:
        # Empty rows in between are written too, as blanks, which makes the column one block.
        cells = dict.fromkeys(row for row in range(table.rows[0], table.rows[-1]) if row not in grid.rows)
        cells = cells if len(cells) <= 2 * len(table.rows) else {}
    for row in table.vacated:
        if isinstance(old := grid.at(row, column), float) or old in _STATUSES:
            cells[row] = None
    for row in table.rows:
        cells[row] = read(table.text(row, table.kind.name)) if read else NO_PLAN if header == "Status" else None
    kept = [row for row in table.rows if (row, column) in grid.formulas]
    results.values |= {
        grid.cell(row, column): value for row, value in cells.items() if (row, column) not in grid.formulas
    }
    if header == "Utilisation":
        results.percents |= {grid.cell(row, column) for row in cells if (row, column) not in grid.formulas}
    return [
        Problem(f"This {header} cell holds a formula, so it is left as it is.", grid.cell(row, column))
        for row in kept[:1]
    ]
