"""What the report and the result cells show."""

import re

import openpyxl
import pytest

import gp_xl
from tests.helpers import FIRM, WORKBOOKS, parts, solve_to_file, texts, values, workbook


def test_result_columns_are_filled(tmp_path):
    out = solve_to_file(workbook(tmp_path / "a.xlsx", FIRM))
    cells = values(out, "Plan")
    assert [cells[at] for at in ("C3", "D3", "F8", "F9", "E13", "F13")] == [8, 1, 12, 8, 28, 0]
    assert [cells[f"{column}17"] for column in "FGHI"] == [48, 12, 0, "Missed"]
    assert openpyxl.load_workbook(out)["Plan"]["D3"].number_format == "0.00%"


def test_the_report_leads_with_the_verdict_and_has_colours_and_a_page_setup(tmp_path):
    out = solve_to_file(workbook(tmp_path / "a.xlsx", FIRM))
    report = openpyxl.load_workbook(out)["Plan plan"]
    assert report["A1"].value == "The goal is missed. Contribution is 12 under target."
    assert re.match(rf"Solved 20\d\d-\d\d-\d\d \d\d:\d\d by gp_xl {gp_xl.__version__}", report["A3"].value)
    missed = next(cell for row in report.iter_rows() for cell in row if cell.value == "Missed")
    assert any("weighted" in text for text in texts(out)) and missed.fill.fgColor.rgb.endswith("FCE4E4")
    order = ["What to make", "Goals", "Why goals were missed", "Facilities"]
    assert [cell.value for cell in report["A"] if cell.value in order and not cell.hyperlink] == order
    assert report.sheet_properties.pageSetUpPr.fitToPage and report.page_setup.fitToHeight == 0


@pytest.mark.parametrize(
    "name", ["toothpaste", "tea", "cutlery", "accounts", "seasonal", "workforce", "orders", "blend", "solver"]
)
def test_the_examples_show_every_value_and_no_dust(name):
    formulas, saved = (openpyxl.load_workbook(WORKBOOKS / f"{name}.xlsx", data_only=only) for only in (False, True))
    assert any(title.endswith(" plan") for title in saved.sheetnames) and "xl/vbaProject.bin" not in parts(
        WORKBOOKS / f"{name}.xlsx"
    )
    for cell in (cell for sheet in formulas for row in sheet.iter_rows() for cell in row if cell.value is not None):
        value = saved[cell.parent.title][cell.coordinate].value
        assert value is not None and not (isinstance(value, float) and 0 < abs(value) < 1e-7)


def test_the_reports_show_periods_across_and_the_books():
    year = texts(WORKBOOKS / "seasonal.xlsx", "Year plan")
    assert year.index("What to make") < year.index("What to buy") < year.index("Why goals were missed")
    titles = [
        c.title.tx.rich.p[0].r[0].t for c in openpyxl.load_workbook(WORKBOOKS / "seasonal.xlsx")["Year plan"]._charts
    ]
    assert {"Bottling: load against capacity (hours)", "Ginger beer: stock (cases)"} <= set(titles)
    report = openpyxl.load_workbook(WORKBOOKS / "accounts.xlsx", data_only=True)["Accounts 57 plan"]
    lines = {row[0]: [value for value in row[1:10] if value is not None] for row in report.iter_rows(values_only=True)}
    assert (
        lines["Total assets"] == lines["Total liabilities and equity"] == [74, 134.5]
        and lines["Total credits"][-1] == 147
    )


def test_no_plan_leaves_no_old_results(tmp_path):
    out = solve_to_file(workbook(tmp_path / "a.xlsx", FIRM))
    book = openpyxl.load_workbook(out)
    book["Plan"]["C13"], book["Plan"]["D13"] = "at least", 99
    book.save(out)
    gp_xl.solve_workbook(out, out)
    cells = values(out, "Plan")
    assert cells["I17"] == "No plan" and not {"C3", "F8", "F17", "E13"} & set(cells)
    assert texts(out)[0].startswith("No plan") and "What clashes" in texts(out) and "What to make" not in texts(out)
