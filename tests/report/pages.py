"""A page that has just been written, read back from its file with openpyxl as a person would read it."""

import re
import textwrap
from dataclasses import dataclass, field

import openpyxl
from pyofficeeditor.excel import format_value

import gp_xl
from gp_xl.cells.page import NAVY
from tests.helpers import workbook


def bare(label):
    """`Flour` of `Flour (kg)`, and `What to make` of `What to make: the 12 largest of 30 (kg)`."""
    return re.sub(r": the \d+ (largest|furthest|earliest).*| \(.*\)$", "", label)


def lines(text):
    """The lines of an indented block of text."""
    return textwrap.dedent(text).strip("\n").split("\n")


def _shown(cell):
    if isinstance(cell.value, int | float):
        return format_value(cell.value, cell.number_format)
    return cell.value or ""


@dataclass
class Table:
    title: str
    headers: list
    rows: list = field(default_factory=list)

    @property
    def name(self):
        """Its title; or, if it has none, its first header."""
        return bare(self.title or self.headers[0])

    def shown(self):
        """Its header and its rows as Excel displays them, with | between the cells."""
        return ["|".join(self.headers), *("|".join(map(_shown, row)).rstrip("|") for row in self.rows)]

    def cell(self, row, header):
        (found,) = (cells for cells in self.rows if cells[0].value == row)
        return found[self.headers.index(header)]


class WrittenPage:
    def __init__(self, path, sheet):
        self.sheet = openpyxl.load_workbook(path, data_only=True)[sheet]
        hidden = min((each.min for each in self.sheet.column_dimensions.values() if each.hidden), default=None)
        self.tables = []
        self.headings = []
        self.texts = []
        #: The cells outside every table that hold a number.
        self.strays = []
        self._title = ""
        for row in self.sheet.iter_rows(max_col=hidden and hidden - 1):
            self._take(row)

    def _take(self, row):
        first = row[0]
        if first.fill.fgColor.rgb == f"FF{NAVY}":
            headers = [cell.value for cell in row if cell.value is not None]
            is_repeat = not self._title and self.tables and self.tables[-1].headers == headers
            if not is_repeat:
                self.tables.append(Table(self._title, headers))
            self._title = ""
        elif first.border.bottom and first.border.bottom.style:
            self.tables[-1].rows.append(row[: len(self.tables[-1].headers)])
        elif first.font.sz == 12:
            self._title = first.value
            self.headings.append(first.value)
        elif first.value:
            self.texts.append(first.value)
            self.strays += [cell for cell in row if isinstance(cell.value, int | float)]

    def __getitem__(self, name):
        (table,) = (table for table in self.tables if table.name == name)
        return table

    def __contains__(self, name):
        return any(table.name == name for table in self.tables)

    def _values(self, reference):
        cells = self.sheet[reference.f.rpartition("!")[2].replace("$", "")]
        return [cell.value for row in cells for cell in row]

    def charts(self):
        """By title: each series' name and values, from the cells to which the chart refers."""
        return {
            chart.title.tx.rich.p[0].r[0].t: {
                self._values(series.tx.strRef)[0]: self._values((series.val or series.yVal).numRef)
                for series in chart.series
            }
            for chart in self.sheet._charts
        }

    def chart_looks(self):
        """Each chart's kind, its labels, and the number format of its values."""
        looks = []
        for chart in self.sheet._charts:
            series = chart.series[0]
            labels = series.cat.strRef if series.cat else series.xVal.numRef
            kind = getattr(chart, "barDir", chart.tagname.removesuffix("Chart"))
            looks.append((kind, self._values(labels), chart.y_axis.numFmt.formatCode))
        return looks

    def links(self):
        """Where each link leads, by its text."""
        return {cell.value: cell.hyperlink.location for row in self.sheet.iter_rows() for cell in row if cell.hyperlink}


class Solved:
    """A sheet called Plan, solved and saved: its JSON, its report and its schedule."""

    def __init__(self, folder, text, change=None, names=None):
        self.path = workbook(folder / "plan.xlsx", text, change, names)
        self.solve()

    def solve(self):
        self.plan = gp_xl.solve_workbook(self.path, self.path)["Plan"]
        self.record = self.plan.to_dict()
        self.report = WrittenPage(self.path, "Plan plan")

    def retype(self, **cells):
        """Change some inputs, and solve again."""
        book = openpyxl.load_workbook(self.path)
        for address, value in cells.items():
            book["Plan"][address] = value
        book.save(self.path)
        self.solve()

    @property
    def schedule(self):
        return self.page("schedule")

    def page(self, suffix):
        return WrittenPage(self.path, f"Plan {suffix}")

    @property
    def lists(self):
        """The last word of each sheet that stands beside the report."""
        return [name.removeprefix("Plan ") for name in openpyxl.load_workbook(self.path).sheetnames[2:]]
