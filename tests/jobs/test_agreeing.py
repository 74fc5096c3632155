"""Agree: which plan is copied, where it goes, and what it leaves alone."""

import datetime as dt
import json

import openpyxl
import pytest
from openpyxl.worksheet.table import Table

import gp_xl
from gp_xl.books.file.splice import Edit
from gp_xl.books.file.workbook import FileBook
from gp_xl.model.basics.address import Cell
from gp_xl.report.freshness import CURRENT
from tests.helpers import FIRM, WORKBOOKS, values, workbook
from tests.jobs.plans import BENCH, CHAIRS, GOALS, MONTHS, ORDERS, WEEKS, edit, plant, save, solved, table

DAYS = [dt.datetime(2026, 12, 21), dt.datetime(2026, 12, 28), dt.datetime(2027, 1, 4)]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "plan.xlsx"


def agreed(path, item="Chair", sheet="Plan"):
    return list(plant(path, sheet).agreed[item].make.values)


def test_the_schedule_goes_to_a_sheet_whose_dates_still_read_right_next_year(run, path):
    save(path, GOALS, BENCH, CHAIRS, WEEKS, Orders=ORDERS)
    before = path.read_bytes()
    status, out, _ = run("agree", path, "--json")
    made = path.with_name("plan.agreed.xlsx")
    assert (status, path.read_bytes()) == (0, before) and json.loads(out)["sheets"]["Plan"]["cell"] == "Agreed plan!A4"
    assert table(made, "Agreed plan", "Item") == [["Chair", day, n] for day, n in zip(DAYS, (20, 18, 20), strict=True)]
    assert values(made, "Plan plan")["A2"] == CURRENT and solved(made).value("Change") == 0

    edit(made, lambda book: book["Plan"].cell(15, 2, DAYS[2]))
    assert agreed(made) == [20, None, None]


def test_of_two_equal_plans_it_is_the_one_on_the_report_that_is_agreed(path):
    free = CHAIRS.replace("50|1|3", "50|0|3")
    gp_xl.solve_workbook(save(path, GOALS, BENCH, free, "Periods; Name|Field|Nov|Dec; Chair|Demand|0|10"), path)
    book = FileBook.open(path)
    rows = book.grid("Plan schedule").rows
    top, make = next((r, c) for r, cells in rows.items() for c, value in cells.items() if value == "Make")
    assert [rows[top + n][make] for n in (1, 2)] == [0, 10]
    book.edit({Cell("Plan schedule", top + 1, make): Edit(4.0), Cell("Plan schedule", top + 2, make): Edit(6.0)})
    path.write_bytes(book.to_bytes())
    assert gp_xl.agree(path, path).notes == () and agreed(path) == [4, 6]


@pytest.mark.parametrize("keeps_saved_values", [True, False])
def test_a_report_that_is_out_of_date_is_not_agreed_to(path, keeps_saved_values):
    gp_xl.solve_workbook(save(path, GOALS, BENCH, CHAIRS, MONTHS), path)
    if keeps_saved_values:
        book = FileBook.open(path)
        book.edit({Cell("Plan", 7, 2): Edit(15.0)})
        path.write_bytes(book.to_bytes())
    else:
        edit(path, lambda book: book["Plan"].cell(7, 2, 15))
    (note,) = gp_xl.agree(path, path).notes
    assert "out of date" in note and agreed(path) == [15, 15, 15]


def test_with_no_plan_nothing_is_written(run, path):
    save(path, GOALS, BENCH, CHAIRS, MONTHS, "Limits; Limit|Measure|Rule|Value; Many|Chair|at least|99")
    status, _, err = run("agree", path)
    assert status == 2 and "has no plan (infeasible)" in err and list(path.parent.iterdir()) == [path]


def test_a_solver_sheet_has_no_schedule(path):
    with pytest.raises(gp_xl.InputError, match="Excel Solver sheet"):
        gp_xl.agree(WORKBOOKS / "solver.xlsx", path, sheet="Bakery")


def test_a_plan_of_one_period_can_be_agreed(path):
    gp_xl.agree(workbook(path, FIRM), path)
    assert agreed(path, "Knife") == [12]


def test_thirds_keep_digits_enough_to_be_frozen(path):
    thirds = CHAIRS.replace("3|1;", "3|0.0000003;")
    periods = "Periods; Name|Field|Nov|Dec; Chair|Demand|10|900000000;"
    gp_xl.agree(save(path, GOALS, BENCH, thirds, periods, "Settings; Setting|Value; Frozen until|Dec"), path)
    assert solved(path).status == "optimal" and agreed(path) == pytest.approx([2e8 / 3] * 2, rel=1e-11)


def test_with_several_plans_one_is_named_and_the_others_are_not_bound(path):
    own = ";".join((GOALS, BENCH, CHAIRS, MONTHS))
    save(path, own, Other=own)
    with pytest.raises(gp_xl.InputError, match="Say which sheet"):
        gp_xl.agree(path, path)
    for _ in range(2):
        assert "Other!A18" in gp_xl.agree(path, path, sheet="Other").headline
    assert agreed(path, sheet="Other") == [20, 20, 20] and not plant(path).agreed


def test_a_shared_agreed_plan_keeps_the_other_plans_items_and_says_whom_it_binds(path):
    own = ";".join((GOALS, BENCH, CHAIRS, MONTHS))
    save(path, own, Other=own.replace("Chair", "Stool"), Agreed_plan="Item|Period|Make; Chair|Nov|1; Stool|Nov|7")
    assert '"Other"' in gp_xl.agree(path, path, sheet="Plan").notes[-1]
    assert agreed(path) == [20, 20, 20] and agreed(path, "Stool", "Other")[0] == 7


def test_notes_stay_with_their_lines_past_lines_go_and_a_replaced_formula_is_named(path):
    old = (
        """Notes|Make|Item|Period; |9|Chair|@2026-12-14; Ask Jo|=2+3|Chair|@2026-12-28; Was short|4|Chair|@2026-12-07"""
    )
    save(path, GOALS, BENCH, CHAIRS, WEEKS, Orders=ORDERS, Agreed_plan=old)
    assert gp_xl.agree(path, path).notes[-1] == "Replaced 1 formula: =2+3 in Agreed plan!B3."
    assert table(path, "Agreed plan", "Notes") == [
        [None, 20, "Chair", DAYS[0]],
        ["Ask Jo", 18, "Chair", DAYS[1]],
        ["Was short", 4, "Chair", dt.datetime(2026, 12, 7)],
        [None, 20, "Chair", DAYS[2]],
    ]


def test_a_list_with_no_buy_column_agrees_no_purchase_and_that_is_said(path):
    chairs = "Products; Product|Price|Bench|Timber; Chair|50|1|2;; Materials; Material|Cost; Timber|1;"
    save(path, GOALS, BENCH, chairs, MONTHS, Agreed_plan="Item|Period|Make; Chair|Nov|1")
    assert "left open for Timber" in gp_xl.agree(path, path).notes[-1] and list(plant(path).agreed) == ["Chair"]


def test_a_grid_gains_the_periods_that_it_lacks(path):
    save(path, GOALS, BENCH, CHAIRS, WEEKS, Orders=ORDERS, Agreed_plan="Item|@2026-12-14|@2026-12-21; Chair|3|4")
    gp_xl.agree(path, path)
    assert table(path, "Agreed plan", "Item") == [["Chair", 3, 20, 18, 20]] and agreed(path) == [20, 18, 20]


def test_a_list_in_other_units_is_filled_in_those(path):
    tonnes = "Products; Product|Unit|Price|Bench; Chair|tonnes|50|1;"
    save(path, GOALS, BENCH, tonnes, MONTHS, Agreed_plan="Item|Period|Make (kg); Chair|Nov|1")
    gp_xl.agree(path, path)
    assert [row[2] for row in table(path, "Agreed plan", "Item")] == [20_000, 10_000, 20_000]


def test_an_excel_table_grows_over_the_new_lines(path):
    def as_table(book):
        book["Agreed plan"].add_table(Table(displayName="Agreed", ref="A1:C2"))

    gp_xl.agree(
        save(path, GOALS, BENCH, CHAIRS, MONTHS, change=as_table, Agreed_plan="Item|Period|Make; Chair|Nov|1"), path
    )
    assert openpyxl.load_workbook(path)["Agreed plan"].tables["Agreed"].ref == "A1:C4"


def test_between_other_tables_it_moves_to_the_foot_unless_it_has_notes(path):
    save(path, GOALS, "Agreed plan; Item|Period|Make; Chair|Nov|1;", BENCH, CHAIRS, MONTHS)
    assert "was moved" in gp_xl.agree(path, path).notes[-1] and agreed(path) == [20, 20, 20]
    assert table(path, "Plan", "Facility") == [["Bench", 20]]

    save(path, GOALS, "Agreed plan; Item|Period|Make|Notes; Chair|Nov|1|Ask Jo;", BENCH, CHAIRS, MONTHS)
    before = path.read_bytes()
    with pytest.raises(gp_xl.InputError, match=r"Plan!A5: The Agreed plan needs 2 more rows"):
        gp_xl.agree(path, path)
    assert path.read_bytes() == before


def test_a_sheet_of_that_name_with_no_table_is_left_alone_and_an_empty_one_is_used(path):
    gp_xl.agree(save(path, GOALS, BENCH, CHAIRS, MONTHS, Agreed_plan="Minutes of the meeting"), path)
    assert values(path, "Agreed plan") == {"A1": "Minutes of the meeting"} and agreed(path) == [20, 20, 20]
    assert "Agreed plan!A1" in gp_xl.agree(save(path, GOALS, BENCH, CHAIRS, MONTHS, Agreed_plan=""), path).headline


def test_a_name_that_looks_like_a_formula_stays_text(path):
    def rename(book):
        for cell in (book["Plan"]["A11"], book["Plan"]["A15"]):
            cell.value, cell.data_type = "=1+1", "s"

    gp_xl.agree(save(path, GOALS, BENCH, CHAIRS, MONTHS, change=rename, Agreed_plan="Item|Period|Make"), path)
    assert openpyxl.load_workbook(path)["Agreed plan"]["A2"].data_type == "s" and agreed(path, "=1+1") == [20, 20, 20]


def test_it_says_when_a_goal_on_change_allows_the_plan_to_move_again(path):
    goals = GOALS.replace("maximise||1;", "maximise||2; Steady|Change|at most|5|1;")
    save(path, goals, BENCH, CHAIRS, MONTHS, Agreed_plan="Item|Period|Make; Chair|Nov|0; Chair|Dec|0; Chair|Jan|0")
    assert "changing it again" in gp_xl.agree(path, path).notes[-1] and sum(agreed(path)) == 5
