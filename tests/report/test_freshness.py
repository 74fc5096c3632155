"""The line that says whether a report is up to date."""

import openpyxl
import pytest
from openpyxl.comments import Comment

from gp_xl.report.freshness import CURRENT, STALE
from tests.helpers import FIRM, WORKBOOKS, solve_to_file, texts, workbook


@pytest.mark.parametrize(
    ("cell", "typed", "says"),
    [
        ("B3", 8.001, STALE),
        ("C17", "at least", CURRENT),
        ("C17", "'at most", STALE),
        ("A8", "'Fork", STALE),
        ("B5", 0, STALE),
        ("A30", "'Another goal", STALE),
        ("G7", "'Demand", STALE),
        ("M3", "'Settings", STALE),
        ("F8", 1, CURRENT),
        ("M3", "'A remark", CURRENT),
    ],
)
def test_an_ordinary_formula_says_when_the_inputs_have_changed(excel, tmp_path, cell, typed, says):
    def remark(book):
        book["Plan"]["B3"].comment = Comment("Two shifts", "")

    book = excel(solve_to_file(workbook(tmp_path / "a.xlsx", FIRM.replace("|28", "|=B4+8"), remark)))
    verdict = book.sheets["Plan plan"].range("A2")
    book.app.calculate()
    assert verdict.raw_value == CURRENT
    book.sheets["Plan"].range(cell).value = typed
    book.app.calculate()
    assert verdict.raw_value == says


@pytest.mark.parametrize("name", ["tea", "seasonal", "solver"])
def test_a_workbook_that_has_been_through_libreoffice_is_current_and_solves_again(excel, office, tmp_path, name):
    book = excel(WORKBOOKS / f"{name}.xlsx")
    book.app.calculate()
    reports = [sheet for sheet in book.sheets if sheet.name.endswith(" plan")]
    assert reports and all(report.range("A2").raw_value == CURRENT for report in reports)
    if name == "tea":
        office("save_copy", str(tmp_path / "a.xlsx"))
        out = solve_to_file(tmp_path / "a.xlsx")
        assert openpyxl.load_workbook(out).sheetnames == ["Tea", "History", "Tea plan"]
        assert texts(out, "Tea plan")[0] == texts(WORKBOOKS / "tea.xlsx", "Tea plan")[0]
