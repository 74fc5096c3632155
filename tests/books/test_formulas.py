"""A solve changes a formula's saved value only if the results reach it, and only if it can be trusted to."""

import re

import openpyxl
import pytest
from openpyxl.worksheet.formula import DataTableFormula
from openpyxl.worksheet.table import Table

import gp_xl
from tests.helpers import FIRM, parts, repack, values, workbook

OTHER = "xl/worksheets/sheet2.xml"


@pytest.fixture
def solve(tmp_path):
    """Solve FIRM, whose old result for knives in F8 is 2, beside a sheet with these formulas and saved values."""

    def go(cells):
        def fill(book):
            book["Plan"]["F8"] = 2
            book["Sales"].add_table(Table(displayName="Sold", ref="A1:B3"))
            for address, (formula, _) in cells.items():
                book["Sales"][address] = formula

        def save_values(xml):
            for address, (_, saved) in cells.items():
                xml = re.sub(rb'(<c r="%b".*?<v) ?(/>|></v>)' % address.encode(), rb"\1>%d</v>" % saved, xml, count=1)
            return xml

        path = workbook(tmp_path / "a.xlsx", {"Plan": FIRM, "Sales": "Item|Jan||Jan\na|5\nb|7"}, fill)
        repack(path, {OTHER: save_values, "xl/workbook.xml": lambda xml: xml.replace(b' fullCalcOnLoad="1"', b"")})
        out = tmp_path / "out.xlsx"
        warnings = gp_xl.solve_workbook(path, out)["Plan"].to_dict()["warnings"]
        return path, out, [text for text in warnings if "outside Excel" in text]

    return go


def recalculates(path):
    return b"fullCalcOnLoad" in parts(path)["xl/workbook.xml"]


@pytest.mark.parametrize(
    "formula",
    [
        '=SUM(INDIRECT("Sold["&D1&"]"))',
        "=SUM(OFFSET(B1,1,0,2))",
        "=SUM(B2:INDEX(B:B,3))",
        '=INDIRECT("Plan!B3")+4',
        "=NOSUCH(B2)",
    ],
)
def test_a_formula_that_the_results_do_not_reach_keeps_its_bytes(solve, formula):
    path, out, warnings = solve({"E1": (formula, 12)})
    assert parts(out)[OTHER] == parts(path)[OTHER] and not warnings and not recalculates(out)


@pytest.mark.parametrize("formula", ['=INDIRECT("Plan!F"&8)*3', "=OFFSET(Plan!A8,0,5)*3", "=SUM(Plan:Plan!F8)*3"])
def test_one_that_they_reach_by_any_road_is_brought_up_to_date(solve, formula):
    _, out, warnings = solve({"E1": (formula, 6), "E2": ("=E1+1", 7)})
    knives, sales = values(out, "Plan")["F8"], values(out, "Sales")
    assert knives != 2 and (sales["E1"], sales["E2"]) == (3 * knives, 3 * knives + 1) and not warnings


@pytest.mark.parametrize("formula", ["=Plan!F8*3", '=INDIRECT("Plan!R[7]C[1]&",FALSE)'])
def test_one_that_does_not_give_excels_value_keeps_it_and_is_named(solve, formula):
    path, out, warnings = solve({"E1": (formula, 99), "E2": ("=E1+1", 100)})
    assert parts(out)[OTHER] == parts(path)[OTHER] and recalculates(out)
    assert warnings[0].startswith("Sales!E1: ") and "keeps its old value" in warnings[0]


@pytest.mark.parametrize(
    ("formula", "factor"), [("SUM(Sold)", 12), ("SUM(sold[])", 12), ('VLOOKUP("b",SOLD,2,FALSE)', 7), ("ROWS(Sold)", 2)]
)
def test_a_tables_name_by_itself_stands_for_its_rows(solve, formula, factor):
    _, out, warnings = solve({"E1": (f"={formula}*Plan!F8", 2 * factor)})
    assert values(out, "Sales")["E1"] == factor * values(out, "Plan")["F8"] != 2 * factor and not warnings


def test_an_input_may_sum_a_table_and_a_sweep_of_its_cell_follows(tmp_path):
    def add_table(book):
        book["Cash"].add_table(Table(displayName="Funds", ref="A1:B3"))

    sheets = {"Plan": FIRM.replace("at most|28", "at most|=SUM(Funds)"), "Cash": "Bank|Sum\na|20\nb|8"}
    study = gp_xl.sweep(gp_xl.load(workbook(tmp_path / "a.xlsx", sheets, add_table)), {"Cash!B3": [8, 0]})
    assert study.tables["sweep"]["Contribution"].tolist() == pytest.approx([48, 112 / 3])


def test_a_data_table_that_the_results_do_not_reach_is_left_alone(solve):
    table = DataTableFormula(ref="H2:H2", r1="B2")
    path, out, warnings = solve({"H1": ('=INDIRECT("B2")*2', 10), "H2": (table, 77)})
    assert parts(out)[OTHER] == parts(path)[OTHER] and not warnings
    assert openpyxl.load_workbook(out, data_only=True)["Sales"]["H2"].value == 77
