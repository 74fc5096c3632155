"""What goes into the result columns of a model's own tables."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial

from gp_xl.cells.book import Result, Results
from gp_xl.cells.ledger import token
from gp_xl.cells.table import Reading, Table
from gp_xl.model.columns import GOALS, LIMITS
from gp_xl.model.declarations import TableKind
from gp_xl.model.errors import Problem
from gp_xl.model.figures import Figures
from gp_xl.model.plan import Solution
from gp_xl.report.totals import FIGURES

NO_PLAN = "No plan"
_STATUSES = ("Met", "Missed", "Within tolerance", "No ratio", NO_PLAN)


def _read(solution: Solution, figures: Figures, kind: TableKind, header: str, name: str) -> Result:
    figure = header.lower().removeprefix("closing ")
    if kind is GOALS:
        return solution.goals[name].status if figure == "status" else solution.goals[name].reported(figure)
    if kind is LIMITS:
        return solution.tightest(name).reported(figure)
    return FIGURES[kind.title.lower()][figure](figures, name, solution.model.plant.horizon)


def result_cells(solved: Sequence[tuple[Reading, Solution]]) -> Results:
    """With no plan the result cells are emptied, so that old figures cannot pass for new."""
    results = Results()
    users = Counter(table.frame.title for reading, _ in solved for table in reading.tables.values())
    for reading, solution in solved:
        warnings = results.warnings[solution.model.name] = []
        figures = Figures.of(solution) if solution.quantities is not None else None
        tokens: set[str] = set()
        for table in reading.tables.values():
            for header in table.kind.result_headers:
                if header not in table.columns:
                    continue
                read = partial(_read, solution, figures, table.kind, header) if figures else None
                if users[table.frame.title] > 1:
                    read = None
                    message = (
                        "Several plans share this table, so its results are left blank. Solve one sheet to fill them."
                    )
                    warnings.append(Problem(message, table.frame.title))
                warnings += _fill(results, table, header, read)
                numbers = (results.values.get(table.cell(row, header)) for row in table.rows)
                tokens |= {token(header, number) for number in numbers if isinstance(number, float)}
        results.tokens[solution.model.name] = "".join(sorted(tokens))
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
