"""Any study as a sheet: its headline, and each table with its charts."""

from __future__ import annotations

from gp_xl.cells.chart import Chart
from gp_xl.cells.page import BAD, FAIR, GOOD, PERCENT, Highlight, Page, column_of, number_format
from gp_xl.cells.printing import paginate
from gp_xl.model.address import Box
from gp_xl.model.study import Plot, Rows, Study
from gp_xl.report.blocks.top import new_page

#: The most columns that can still be read one page wide.
_WIDEST = 26
_BARS = 30
_COLOURS = {"good": GOOD, "fair": FAIR, "bad": BAD}


def study_page(study: Study) -> Page:
    page = new_page(study.kind, study.sheet, study.headline, None if study.has_plan else BAD, "Made")
    notes = list(study.notes)
    for table in study.shown:
        _table(page, table)
        notes += [f"{table.title}: only the first {_WIDEST} columns are shown."] * (len(table.headers) > _WIDEST)
    if notes:
        page.heading("Notes")
        page.text(notes)
    paginate(page)
    return page


def _table(page: Page, table: Rows) -> None:
    headers, rows = table.headers[:_WIDEST], [row[:_WIDEST] for row in table.rows]
    formats = {column + 1: PERCENT for column in table.share_columns}
    formats |= {column + 1: "0." + "0" * count for column, count in table.decimals.items()}
    by_row = [PERCENT if n in table.share_rows else number_format(row, exact=True) for n, row in enumerate(rows)]
    body = page.table(
        table.title, headers, rows, formats, (range(2, len(headers) + 1), by_row) if table.mixed else None
    )
    for column, words in table.news.items():
        page.highlights += [
            Highlight(column_of(body, column + 1), word, _COLOURS[news]) for word, news in words.items()
        ]
    page.chart_row(*(_chart(table, plot, body) for plot in table.plots if plot.y.stop <= _WIDEST))


def _chart(table: Rows, plot: Plot, body: Box) -> Chart:
    def number(column: int) -> str:
        whole = max((abs(v) for row in table.rows if isinstance(v := row[column], float)), default=0) >= 100
        return "0.0%" if column in table.share_columns else "#,##0" if whole else "General"

    most = None if plot.kind == "scatter" else _BARS
    data = column_of(body, plot.y.start + 1, most, header=True)._replace(right=plot.y.stop)
    title = plot.title + (f" (first {most})" if most and body.height > most else "")
    x_title = table.headers[plot.x] if plot.kind == "scatter" else ""
    labels = column_of(body, plot.x + 1, most)
    return Chart(plot.kind, title, data, labels, number(plot.y.start), None, x_title, plot.y_title, number(plot.x))
