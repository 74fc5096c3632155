"""Whatever a sheet holds is used, refused or named."""

import openpyxl
import pytest

import gp_xl
from tests.helpers import WORKBOOKS, made, problems, read, retyped, solve_to_file, solved, texts, workbook

BAKERY = """
    Products
    Product|Price|Cost|Demand|Oven
    Bread|3|1|100|1
    Cake|8|3|40|2

    Facilities
    Facility|Capacity
    Oven|120

    Goals
    Goal|Measure|Aim
    Earn|Profit|maximise
"""
MONTHS = """
    Products
    Product|Price
    Bread|1
    Periods
    Name|Field|{}
    Bread|Demand|{}
    Goals
    Goal|Measure|Aim
    Earn|Profit|maximise
"""


@pytest.fixture
def plan(tmp_path):
    return lambda sheets: gp_xl.solve_workbook(workbook(tmp_path / "a.xlsx", sheets), None)["Plan"].to_dict()


def earned(plan):
    return plan["goals"]["Earn"]["actual"]


def test_a_clean_workbook_has_no_notices(plan):
    assert plan({"Plan": BAKERY, "Read me": "Ask the shift lead before you change the oven."})["warnings"] == []
    for path in WORKBOOKS.glob("*.xlsx"):
        for each in gp_xl.solve_workbook(path, None).values():
            assert not [text for text in each.to_dict()["warnings"] if "Nothing uses" in text or "a result" in text]


def test_all_that_is_unused_is_named_in_one_line_at_the_top(run, tmp_path):
    text = BAKERY.replace("Capacity", "Capacity|Downtime").replace("|120", "|120|20")
    text += "\n    Shifts\n    Shift|Hours|Crew\n    Early|8|4\n    Late|6|3"
    path = workbook(tmp_path / "a.xlsx", {"Plan": text, "Prices": "Item|2026|2027\nFlour|1|2"})
    notice = texts(solve_to_file(path))[3]
    assert all(f'"{name}"' in notice for name in ("Downtime", "Shifts", "Prices"))
    assert notice in "".join(run("check", path)[1:])
    assert gp_xl.solve_workbook(path, None)["Plan"].to_dict()["warnings"] == [notice]


def test_what_an_input_formula_draws_on_is_used(plan):
    text = BAKERY.replace("Capacity", "Capacity|Downtime").replace("|120", "|=Hours!B2-C8|20")
    result = plan({"Plan": text, "Hours": "Line|Hours|Days\nOven|140|5"})
    assert (earned(result), result["warnings"]) == (280, [])


def test_an_unknown_table_is_not_read_as_rows_of_the_one_above():
    text = BAKERY.replace(
        "\n    Facilities", "\n    Suppliers\n    Supplier|Days|Rating\n    Mill|3|5\n\n    Facilities"
    )
    assert list(read(text).plant.products) == ["Bread", "Cake"]


def test_a_number_typed_under_a_result_header_is_remarked_on_but_an_old_result_is_not(tmp_path):
    path = workbook(tmp_path / "a.xlsx", BAKERY.replace("Demand|Oven", "Demand|Oven|Closing stock|Made"))
    out = solve_to_file(path)
    assert gp_xl.solve_workbook(out, None)["Plan"].to_dict()["warnings"] == []
    book = openpyxl.load_workbook(out)
    book["Plan"]["F3"] = 25
    book.save(path)
    (warning,) = gp_xl.solve_workbook(path, None)["Plan"].to_dict()["warnings"]
    assert "25 in F3" in warning


@pytest.mark.parametrize("header", ["Max speed", "Min price", "Final cost", "Opening hours", "Setup crew"])
def test_a_column_that_only_sounds_like_another_gets_no_suggestion(header):
    (warning,) = solved(retyped(BAKERY, {"F2": header, "F3": 5.0}))["warnings"]
    assert header in warning and "did you mean" not in warning


def test_a_slip_of_the_fingers_gets_one():
    assert "did you mean Holding cost?" in solved(retyped(BAKERY, {"F2": "Holdng cost", "F3": 5.0}))["warnings"][0]


@pytest.mark.parametrize(
    "row",
    [
        "Average|=AVERAGE(B3:B4)|=AVERAGE(C3:C4)|=AVERAGE(D3:D4)",
        "All products|||140",
        "Bakery|=SUM(B3:B4)|=SUM(C3:C4)|=SUM(D3:D4)",
        "Bakery|11|4|140|3",
    ],
)
def test_a_summary_row_is_no_product(plan, row):
    result = plan(BAKERY.replace("|40|2\n", f"|40|2\n    {row}\n"))
    assert earned(result) == 280 and list(made(result)) == ["Bread", "Cake"] and "skipped" in result["warnings"][0]


@pytest.mark.parametrize(
    ("headers", "figures"),
    [
        ("Jan|Feb|Mar|Q1 total", "10|20|30|=SUM(C6:E6)"),
        ("Jan|Feb|Mar|FY27", "10|20|30|60"),
        ("Jan|Feb|Mar|Typical", "10|20|30|=AVERAGE(C6:E6)"),
        ("Jan|Feb||Mar", "10|20||30"),
        ("Jan|Feb|Mar|Source", "10|20|30"),
    ],
)
def test_only_periods_are_periods(plan, headers, figures):
    result = plan(MONTHS.format(headers, figures))
    assert earned(result) == 60 and list(result["by_period"]) == ["Jan", "Feb", "Mar"]


def test_a_gap_in_a_demand_row_is_remarked_on():
    assert "blank in Feb" in str(read(MONTHS.format("Jan|Feb|Mar", "10||30")).warnings[0])


def test_minutes_are_converted_to_the_facilitys_hours():
    text = BAKERY.replace("|Oven\n", "|Oven (min)\n").replace("100|1", "100|60").replace("40|2", "40|120")
    result = solved(text.replace("Capacity", "Capacity (hours)"))
    assert earned(result) == 280 and "Converted min to hours" in result["warnings"][0]


FLOUR = """
    Products
    Product|Price
    Bread|1
    Materials
    Material|Available
    Flour|2 tonnes
    Recipes
    Recipe|Role|Item|Amount
    Bake|Needs|Flour|500 kg
    |Makes|Bread|1
    Goals
    Goal|Measure|Aim
    Earn|Profit|maximise
"""


def test_kilos_are_converted_to_the_materials_tonnes_and_along_a_periods_row():
    assert earned(solved(FLOUR)) == 4
    assert earned(solved(MONTHS.format("Jan|Feb", "2 tonnes|500 kg"))) == 2.5


@pytest.mark.parametrize(
    ("have", "need"), [("2 tons", "500 kg"), ("2 gallons", "1 litre"), ("2 days", "3 h"), ("2 kg", "1 l")]
)
def test_units_that_cannot_be_converted_for_sure_are_refused(have, need):
    (problem,) = problems(FLOUR.replace("2 tonnes", have).replace("500 kg", need))
    assert problem.startswith("Plan!D9: ") and "Retype it in" in problem


@pytest.mark.parametrize("typed", ["120 or more", "120 thousand", "120 less breaks", "50% extra", "120 per shift each"])
def test_words_that_change_a_numbers_meaning_are_refused(typed):
    assert problems(BAKERY.replace("|120", f"|{typed}"))[0].startswith("Plan!B8: ")


def test_a_plan_to_make_nothing_says_why_and_its_advice_works():
    text = BAKERY.replace("|Aim", "|Aim|Priority").replace("Profit|maximise", "Cost|minimise|2")
    assert "nothing requires demand to be met" in solved(text)["warnings"][0]
    again = solved(text + "    Serve|Shortfall|minimise|1")
    assert again["products"]["Bread"]["made"] == 100 and "make nothing" not in str(again["warnings"])


def test_a_profit_column_says_what_it_leaves_out():
    (warning,) = solved(BAKERY.replace("Price|Cost", "Profit|Holding cost"))["warnings"]
    assert "unsold" in warning and "leaves out Holding cost" in warning
