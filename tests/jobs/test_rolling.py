"""Roll forward: what is carried, into which cells, and what is said of it."""

import datetime as dt
import json
import re

import openpyxl
import pytest
from openpyxl.worksheet.formula import ArrayFormula

import gp_xl
from gp_xl.books.file.splice import Edit
from gp_xl.books.file.workbook import FileBook
from gp_xl.model.basics.address import Cell
from gp_xl.report.freshness import CURRENT
from tests.helpers import FIRM, macro_workbook, parts, repack, values, workbook
from tests.jobs.plans import BENCH, CHAIRS, GOALS, MONTHS, ORDERS, WEEKS, plant, save, solved, table
from tests.reading.lists.joinery import cells

NEXT_WEEK = dt.datetime(2026, 12, 28)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "plan.xlsx"


def roll(path, **options):
    """The new file, and all the notes."""
    out = path.with_stem(f"{path.stem}+")
    return out, " ".join(gp_xl.roll(path, out, **options).notes)


def demand(path):
    return list(plant(path).products["Chair"].demand.values)


def test_orders_are_delivered_or_overdue_and_the_horizon_keeps_its_length(run, path):
    before = save(path, GOALS, BENCH, CHAIRS, WEEKS, Orders=ORDERS, Stock="Item|Quantity; Chair|2").read_bytes()
    status, out, _ = run("roll", path, "--json")
    made = path.with_name("plan.next.xlsx")
    assert (status, path.read_bytes()) == (0, before)
    assert {"input": "Start", "cell": "Plan!B15", "was": "2026-12-21", "now": "2026-12-28"} in json.loads(out)[
        "sheets"
    ]["Plan"]["changes"]
    assert [row[4:] for row in table(made, "Orders", "Order")] == [[15, 15], [18, 12], [30, 0]]
    assert table(made, "Stock", "Item") == [["Chair", 0]]
    assert plant(made).periods == ("2026-12-28", "2027-01-04", "2027-01-11")
    first = solved(made).to_dict()["orders"][0]
    assert first.items() >= {"order": "A2", "quantity": 6, "on_time": 0, "complete_in": "2026-12-28"}.items()
    assert values(made, "Plan plan")["A2"] == CURRENT and "Rolled forward" in values(made, "Plan rolled")["A1"]


def test_it_never_overwrites_the_plan_that_it_came_from(run, path):
    before = save(path, GOALS, BENCH, CHAIRS, MONTHS).read_bytes()
    status, _, err = run("roll", path, "--out", path.parent / "." / path.name)
    assert status == 2 and "Give it another name" in err and path.read_bytes() == before


def test_one_period_has_no_next(path):
    with pytest.raises(gp_xl.InputError, match="only one period"):
        roll(workbook(path, FIRM))


def test_what_is_owed_joins_the_next_period_of_a_grid_and_a_start_is_added(path):
    out, _ = roll(save(path, GOALS, BENCH, CHAIRS, MONTHS))
    assert table(out, "Plan", "Name") == [["Chair", "Demand", 25, 15, 30]]
    assert table(out, "Plan", "Setting") == [["Start", "Dec"]] and demand(roll(out)[0]) == [30]


def test_a_demand_that_is_the_same_in_every_period_gets_a_row_of_periods(path):
    chairs = "Products; Product|Price|Late cost|Bench|Demand; Chair|50|3|1|22;"
    assert demand(roll(save(path, GOALS, BENCH, chairs, WEEKS))[0]) == [24, 22, 22]
    out, _ = roll(save(path, "Periods; Name|Field|Nov|Dec|Jan; Bench|Capacity|19;", GOALS, BENCH, chairs))
    assert demand(out) == [25, 22]


def test_an_overdue_order_does_not_eat_the_next_weeks_forecast(path):
    forecast = "Product|@2026-12-21|@2026-12-28|@2027-01-04|@2027-01-11; Chair|30|7|0|5"
    out, _ = roll(save(path, GOALS, BENCH, CHAIRS, WEEKS, Orders=ORDERS, Forecast=forecast))
    assert demand(out) == [7 + 10, 30, 5] and plant(out).orders.lines[0].quantity == 8


def test_what_a_monthly_forecast_cannot_hold_becomes_an_order_and_that_is_said(path):
    out, notes = roll(save(path, GOALS, BENCH, CHAIRS, WEEKS, Forecast="Product|Dec 2026|Jan 2027; Chair|124|124"))
    assert demand(out) == [28 + 8, 28, 28] and "now a line of Orders" in notes


def test_an_order_that_cannot_wait_is_struck_off_by_name(path):
    out, notes = roll(save(path, GOALS, BENCH, CHAIRS.replace("|3|", "||"), WEEKS, Orders=ORDERS))
    assert "lost, and is struck off: 8 Chair of A2" in notes and table(out, "Orders", "Order")[1][4:] == [10, 10]


def test_an_open_column_that_is_a_formula_is_kept_and_dozens_stay_dozens(path):
    orders = "Product|Due date|Quantity|Delivered|Open quantity|Unit; Chair|@2026-12-22|3|0.5|=C2-D2|dozen"
    out, notes = roll(save(path, GOALS, BENCH.replace("20", "18"), CHAIRS, WEEKS, Orders=orders))
    assert table(out, "Orders", "Product", formulas=True)[0][2:] == [3, 2, "=C2-D2", "dozen"]
    assert demand(out)[0] == 12 and "Replaced" not in notes


def test_purchases_and_work_in_progress_are_on_their_way(path):
    chairs = "Products; Product|Price|Holding cost|Lead time|Timber; Chair|50|1|1|2;"
    timber = "Materials; Material|Cost|Opening stock|Holding cost|Lead time; Timber|1|20|0.1|1;"
    months = "Periods; Name|Field|Nov|Dec|Jan; Chair|Demand|0|10|30;"
    out, _ = roll(save(path, GOALS, chairs, timber, months))
    assert table(out, "Work orders", "Order") == [["Planned Nov", "Chair", "Dec", 10]]
    assert table(out, "Purchase orders", "Order") == [["Planned Nov", "Timber", "Dec", 60]]
    out, _ = roll(out)
    assert [row[2:] for row in table(out, "Work orders", "Order")] == [["Dec", 0], ["Jan", 30]]

    out, _ = roll(save(path, GOALS, chairs, timber, months + "Timber|Arriving||5"))
    assert table(out, "Plan", "Name")[1] == ["Timber", "Arriving", None, 60]


def test_stock_keeps_its_age_from_roll_to_roll(path):
    milk = "Products; Product|Price|Max|Opening stock|Shelf life; Milk|5|0|10|2;"
    periods = "Periods; Name|Field|W1|W2|W3|W4; Milk|Demand|1|1|1|50; Milk|Arriving||4"
    out, _ = roll(save(path, GOALS, milk, periods))
    assert table(out, "Stock", "Item") == [["Milk", 9, 1]] and table(out, "Plan", "Product")[0][3] is None
    out, _ = roll(out)
    assert table(out, "Stock", "Item") == [["Milk", 4, 1], ["Milk", 8, 0]]
    assert solved(out).value("Sold(Milk)") == 1 + 4


def test_a_deficit_that_is_not_yet_made_good_is_carried(path):
    chairs = "Products; Product|Price|Opening stock|Holding cost|Lead time|Bench; Chair|50|-6|1|1|1;"
    out, _ = roll(save(path, GOALS, BENCH, chairs, MONTHS + "Chair|Arriving|2"))
    assert plant(out).products["Chair"].opening_stock.get(0) == -4


def test_a_stock_that_is_typed_with_its_unit_keeps_it(path):
    flour = "Products; Product|Unit|Price|Max|Opening stock; Flour|tonnes|5|0|`3500 kg`;"
    out, _ = roll(save(path, GOALS, flour, "Periods; Name|Field|Nov|Dec; Flour|Demand|1.498875|9; Flour|Price|6"))
    assert table(out, "Plan", "Product")[0][4] == "2001.1250 kg"


def test_the_crew_the_services_and_the_balances_are_carried(path):
    crew = """Facilities; Facility|Capacity each|Wage|Hire cost|Services due; Bench|10|1|5; Oven|99|||1;"""
    chairs = "Products; Product|Price|Bench|Oven; Chair|50|1|1; Stool|9|1;"
    accounts = """Accounts; Account|Type; Cash|Asset; Equity|Equity;;
        Transactions; Transaction|Debit|Credit|Amount; Trade|Cash|Equity|Revenue;"""
    periods = "Periods; Name|Field|Nov|Dec|Jan; Chair|Demand|0|30|30; Stool|Demand|30|0|0"
    model = gp_xl.load(roll(save(path, GOALS, crew, chairs, accounts, periods))[0])
    assert model.plant.facilities["Bench"].count.values == (3, 3) and model.accounts["Cash"].opening == 270
    assert model.plant.facilities["Oven"].services_due.values == (0, 0)


def test_goals_and_limits_are_adjusted_or_named(path):
    goals = f"""{GOALS} Sales|Revenue|at least|3000|2; Stock up|Stock|at least|0|3; Rush|Chair|at least|5|4|Nov;
        Share|Sold(Chair) / Production|at least|0.5|5; Smooth|Rise(Chair)|at most|9|6; Also|Chair|at most|70|2;"""
    out, notes = roll(save(path, goals, BENCH, CHAIRS, MONTHS))
    targets = {name: goal.target.at(0) for name, goal in gp_xl.load(out).goals.items()}
    assert targets == {"Earn": None, "Sales": 2000, "Stock up": 0, "Share": 0.5, "Smooth": 9, "Also": 50}
    for words in ('"Rush" was for Nov', '"Sales" from 3,000 to 2,000', 'so "Share" now', 'for "Smooth"', "weigh more"):
        assert words in notes

    out, notes = roll(save(path, GOALS + "Sales|Revenue|at least|3000|2;", BENCH, CHAIRS, WEEKS, Orders=ORDERS))
    assert gp_xl.load(out).goals["Sales"].target.at(0) == 3000 and '"Sales" are as typed' in notes


def test_a_horizon_that_the_tables_do_not_reach_is_lowered(path):
    periods = "Periods; Name|Field|@2026-12-21|@2026-12-28|@2027-01-04; Chair|Demand|25|10|30"
    out, notes = roll(save(path, GOALS, BENCH, CHAIRS, WEEKS, periods))
    assert demand(out) == [15, 30] and "still ends with 2027-01-04" in notes


def test_rows_are_inserted_for_a_start_and_formulas_follow(path):
    tables = ("Settings; Setting|Value; Improve|yes", BENCH, CHAIRS.replace("|50|", "|=B6*2.5|"), GOALS, MONTHS)
    out, _ = roll(save(path, *tables))
    assert table(out, "Plan", "Setting")[1] == ["Start", "Dec"]
    assert table(out, "Plan", "Product", formulas=True)[0][1] == "=B7*2.5" and demand(out) == [15, 30]


def test_a_replaced_formula_is_named_and_those_that_were_filled_from_it_live_on(path):
    products = "Products; Product|Price|Max|Opening stock|Spare; Chair|50|0|=E7*2|20; Stool|1|0|=E8*2|4;"
    save(path, GOALS, products, MONTHS + "Stool|Demand|0|0|99")

    def fill_down(xml):
        xml = xml.replace(b"<f>E7*2</f>", b'<f t="shared" ref="D7:D8" si="0">E7*2</f>')
        return xml.replace(b"<f>E8*2</f>", b'<f t="shared" si="0"/>')

    repack(path, {"xl/worksheets/sheet1.xml": fill_down})
    out = path.with_stem("next")
    rolled = gp_xl.roll(path, out)
    assert (
        rolled.tables["formulas"].values.tolist() == [["Plan!D7", "=E7*2"]] and "=E7*2 in Plan!D7" in rolled.notes[-1]
    )
    assert table(out, "Plan", "Product", formulas=True)[1][3] == "=E8*2"
    assert not re.search(b't="shared"', parts(out)["xl/worksheets/sheet1.xml"])


def test_a_cell_of_an_array_formula_is_refused(path):
    def as_array(book):
        book["Plan"]["D7"] = ArrayFormula("D7:D8", "=E7:E8")

    products = "Products; Product|Price|Max|Opening stock|Spare; Chair|50|0|40|40; Stool|1|0|4|4;"
    with pytest.raises(gp_xl.InputError, match=r"Plan!D7: .* fills several cells"):
        roll(save(path, GOALS, products, MONTHS, change=as_array))


def test_frozen_until_moves_on_if_it_is_a_formula_and_else_it_is_said_to_have_passed(path):
    save(path, GOALS, BENCH, CHAIRS, WEEKS + "Frozen until|=B15", Orders=ORDERS)
    gp_xl.agree(path, path)
    out, notes = roll(path)
    assert plant(out).frozen == 1 and "frozen" not in notes and solved(out).value("Change") == 0

    gp_xl.agree(save(path, GOALS, BENCH, CHAIRS, WEEKS + "Frozen until|@2026-12-27", Orders=ORDERS), path)
    assert "Nothing is frozen any more" in roll(path)[1]


def test_an_input_that_follows_from_the_stock_is_named(path):
    chairs = "Products; Product|Price|Max|Opening stock|Max stock; Chair|50|0|40|=D7*2;"
    assert (
        "other figures for Chair max stock (Plan!E7)" in roll(save(path, GOALS, chairs, MONTHS + "Chair|Price|60"))[1]
    )


def test_periods_that_are_laid_out_from_start_move_to_the_left(path):
    named = "Periods; Name|Field|Launch|Peak|Late season; Chair|Demand|25|10|30;"
    out, _ = roll(save(path, GOALS, BENCH, CHAIRS, WEEKS, named))
    assert plant(out).periods == ("Peak", "Late season") and demand(out) == [15, 30]
    assert table(out, "Plan", "Setting")[0] == ["Start", NEXT_WEEK]

    def as_dates(book):
        for column in "CDE":
            book["Plan"][f"{column}20"].number_format = "d mmm yyyy"

    following = "Periods; Name|Field|=B15|=C20+7|=D20+7; Chair|Demand|25|10|30;"
    out, _ = roll(save(path, GOALS, BENCH, CHAIRS, WEEKS, following, change=as_dates))
    assert demand(out) == [15, 30] and plant(out).periods[0] == "2026-12-28"


def test_orders_by_the_name_of_a_month_stay_owed_over_a_years_end(path):
    out, _ = roll(
        save(path, GOALS, BENCH, CHAIRS, Orders="Product|Month|Quantity; Chair|Dec|25; Chair|Jan|1; Chair|Feb|2")
    )
    assert plant(out).periods == ("Jan", "Feb") and demand(out) == [6, 2]


def test_among_several_plans_new_lists_go_on_the_plans_own_sheet_and_shared_ones_are_named(path):
    own = ";".join((GOALS, BENCH, CHAIRS, WEEKS))
    save(path, own, Other=own, Orders=ORDERS.replace("18|0", "2|0").replace("30|0", "50|0"))
    out, notes = roll(path, sheet="Plan")
    assert 'shared with "Other"' in notes and "Stock" not in openpyxl.load_workbook(out).sheetnames
    assert (
        plant(out).products["Chair"].opening_stock.get(0) == 8
        and not plant(out, "Other").products["Chair"].opening_stock.given
    )


def test_macros_pictures_and_comments_outlive_agreeing_and_inserted_rows(tmp_path):
    path = macro_workbook(tmp_path / "plan.xlsm")
    book = FileBook.open(path)
    sheet = book.sheet_names[0]
    more = cells("Settings; Setting|Value; Improve|yes; Periods; Name|Field|Nov|Dec; Knife|Price|3|4")
    book.edit({Cell(sheet, r, c): Edit(value) for r, row in enumerate(more, 20) for c, value in enumerate(row, 1)})
    path.write_bytes(book.to_bytes())
    before = parts(path)
    gp_xl.agree(path, path)
    out, _ = roll(path)
    after = parts(out)
    assert table(out, sheet, "Setting")[1] == ["Start", "Dec"] and plant(out, sheet).periods == ("Dec",)
    assert before.keys() - after.keys() <= {"xl/calcChain.xml"}
    kept = [name for name in before if re.search("vbaProject|media|comments", name)]
    assert len(kept) >= 3 and all(after[name] == before[name] for name in kept)


def test_a_worst_acceptable_moves_with_its_target(tmp_path):
    goals = "Goals; Goal|Measure|Aim|Target|Worst acceptable; Earn|Revenue|at least|4000|2500;"
    path = save(tmp_path / "plan.xlsx", goals, BENCH, CHAIRS, MONTHS)
    gp_xl.roll(path, tmp_path / "next.xlsx")
    assert table(tmp_path / "next.xlsx", "Plan", "Goal") == [["Earn", "Revenue", "at least", 3000, 1500]]
