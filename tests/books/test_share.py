import openpyxl
import pytest
from openpyxl.packaging.relationship import Relationship
from openpyxl.workbook.external_link.external import ExternalBook, ExternalLink, ExternalSheetNames
from openpyxl.worksheet.formula import ArrayFormula

import gp_xl
from gp_xl.cells.grid import Grid
from gp_xl.jobs.worksheet_functions import answer
from tests.helpers import FIRM, parts, repack, rows, values, workbook


def link_to(book, target):
    link = ExternalLink(ExternalBook(ExternalSheetNames(["Rates"]), id="rId1"))
    link.file_link = Relationship(type="externalLinkPath", Target=target, TargetMode="External", Id="rId1")
    book._external_links.append(link)


def test_functions_become_their_saved_values_and_only_our_link_goes(run, tmp_path):
    def add(book):
        link_to(book, "file:///C:/Users/x/XLSTART/GoalPlanner.xlam")
        link_to(book, "prices.xlsx")
        sheet = book["Mine"]
        sheet["A1"], sheet["A2"], sheet["A3"] = '=[1]!GP_VALUE(Plan!A1:I17,"Profit")', "=A1*2", '=[2]Rates!A1&"[2]x!"'
        sheet["C1"], sheet["D1"] = ArrayFormula("C1:D1", "=[1]!GP_PLAN(Plan!A1:I17)"), "Made"
        sheet["A4"] = '="GP_VALUE("'

    def as_excel_saved(xml):
        xml = xml.replace(b'"Profit")</f><v />', b'"Profit")</f><v>47</v>').replace(
            b'<c r="C1">', b'<c r="C1" t="str" cm="1">'
        )
        return xml.replace(b"I17)</f><v />", b"I17)</f><v>=Product</v>")

    path = repack(
        workbook(tmp_path / "a.xlsx", {"Plan": FIRM, "Mine": ""}, add), {"xl/worksheets/sheet2.xml": as_excel_saved}
    )
    before = path.read_bytes()
    assert run("share", path)[0] == 0 and path.read_bytes() == before
    copy = tmp_path / "a.shared.xlsx"
    sheet = openpyxl.load_workbook(copy)["Mine"]
    assert [cell.value for cell in sheet["A"]] == [47, "=A1*2", '=[1]Rates!A1&"[2]x!"', '="GP_VALUE("']
    assert (sheet["C1"].value, sheet["C1"].data_type, sheet["D1"].value) == ("=Product", "s", "Made")
    everything = b"".join(parts(copy).values())
    assert b"xlam" not in everything and b"prices.xlsx" in everything and b'cm="1"' not in everything
    assert values(copy, "Mine")["A2"] == 94


def test_functions_with_no_saved_value_are_worked_out(tmp_path):
    def add(book):
        link_to(book, "GoalPlanner.xlam")
        sheet = book["Plan"]
        sheet["K1"], sheet["K2"] = (
            '=1+gp_value(A1:I17,"Pro"&"fit")',
            "='C:\\My x\\GoalPlanner.xlam'!GP_STATUS($A$1:$I$17)",
        )
        sheet["K4"] = "=[1]!GP_PLAN(A1:I17)"

    gp_xl.share(workbook(tmp_path / "a.xlsx", FIRM, add), tmp_path / "b.xlsx")
    cells = values(tmp_path / "b.xlsx", "Plan")
    assert [cells[at] for at in ("K1", "K2", "K5", "L5")] == [49, "optimal", "Knife", 12]
    assert b"externalReference" not in parts(tmp_path / "b.xlsx")["xl/workbook.xml"]
    assert gp_xl.solve(gp_xl.load(tmp_path / "b.xlsx")).status == "optimal"


def test_the_original_is_never_the_copy(run, tmp_path):
    path = workbook(tmp_path / "a.xlsx", FIRM)
    assert run("share", path, "--out", path)[0] == 2


@pytest.mark.parametrize(
    ("function", "text", "word", "says"),
    [
        ("GP_VALUE", FIRM, "Proft", "did you mean Profit?"),
        ("GP_DEVIATION", FIRM, "Contrbution", "did you mean Contribution?"),
        ("GP_PLAN", FIRM, "goal", "did you mean goals?"),
        ("GP_PLAN", FIRM.replace("at most|28", "at least|99"), "", "No plan"),
        ("GP_STATUS", FIRM.replace("|8", "|x").replace("|20", "|y"), "", "Plan!B3"),
        ("GP_STATUS", "Milk|2", "", "no Goals table"),
        ("GP_ESTIMATE", "Milk", "", "no table of history"),
    ],
)
def test_a_function_that_fails_gives_one_short_message(function, text, word, says):
    ((message,),) = answer(function, Grid.of("Plan", rows(text)), [word])
    assert message.startswith("#GP ") and says in message and len(message) <= 255
