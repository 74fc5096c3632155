"""The lists to act on: orders, changes, work and purchases, on their sheets, on the report and as data."""

import openpyxl
import pytest

import gp_xl
from gp_xl.analysis.solve import solve
from gp_xl.cells.grid import Grid
from gp_xl.cells.page import BAD, FAIR, GOOD
from gp_xl.jobs.worksheet_functions import answer
from gp_xl.report.plain_text import summary
from tests.helpers import FIRM, read, rows, solved, values, workbook
from tests.report import plants
from tests.report.pages import Solved, lines


@pytest.fixture(scope="module")
def bakery(tmp_path_factory):
    return Solved(tmp_path_factory.mktemp("bakery"), plants.BAKERY)


def fill(cell):
    return cell.fill.fgColor.rgb[-6:]


def shown(page):
    (table,) = page.tables
    return table.shown()


def test_the_verdict_counts_late_and_short_orders_and_the_headline_those_on_time(bakery):
    assert bakery.plan.verdict.endswith("Demand not met: 10 of Bun. Of 6 orders, 1 is late and 1 is short.")
    assert bakery.report["Headline"].cell("In all", "Orders on time").value == pytest.approx(4 / 6)
    assert "• A1 for Cafe: 30 of Loaf, due in W1, is complete in W2. Loaf is frozen in W1." in bakery.report.texts


def test_the_orders_sheet_has_the_worst_first_and_what_each_waits_for(bakery):
    page = bakery.page("orders")
    assert page.texts[0] == "Plan: of 6 orders, 1 is late and 1 is short."
    assert shown(page)[:4] == [
        "Order|Customer|Product|Status|Due|Complete in|Quantity|On time|Late|Short|Waits for",
        "A5|School|Bun|Short|W3||25|15||10|Baking is full in W2 and W3; Bun is frozen in W1. "
        "Orders that pay more get some first.",
        "A1|Cafe|Loaf|Late|W1|W2|30|20|10||Loaf is frozen in W1.",
        "A2|Cafe|Bun|On time|W1|W1|10|10",
    ]
    assert [fill(row[3]) for row in page.tables[0].rows[:3]] == [BAD[0], FAIR[0], "000000"]


ORDERS = """
    Products
    Product|Price|Max|Late cost|Holding cost
    Chair|5|{most}|1|1

    Orders
    Order|Customer|Product|Period|Quantity
    A1|Cafe|Chair|W1|10
    A1|Cafe|Chair|W1|10
    A2|Inn|Chair|W2|1

    Goals
    Goal|Measure|Aim
    Earn|Profit|maximise
"""


@pytest.mark.parametrize(
    ("most", "told", "colour"),
    [(20, "the best possible.", GOOD), (11, "the best possible. Of 2 orders, 1 is late.", FAIR)],
)
def test_an_order_is_as_bad_as_its_worst_line_and_a_late_one_is_not_green(tmp_path, most, told, colour):
    result = Solved(tmp_path, ORDERS.format(most=most))
    assert result.plan.verdict.endswith(told)
    assert fill(result.report.sheet["A1"]) == fill(result.page("orders").sheet["A1"]) == colour[0]
    assert ("Late and short orders" in result.report.headings) == (colour is FAIR)


def test_one_late_order_in_thousands_does_not_show_as_all_on_time(tmp_path):
    orders = "\n".join(f"A{number}|Chair|1" for number in range(2500))
    text = f"Products\nProduct|Price|Max\nChair|1|2499\nOrders\nOrder|Product|Quantity\n{orders}\n"
    result = Solved(tmp_path, text + "Goals\nGoal|Measure|Aim\nEarn|Profit|maximise")
    assert result.report["Headline"].shown()[1].endswith("|99.960%|99.960%")


def test_a_lines_own_late_cost_is_owed_and_the_rest_is_lost(tmp_path):
    orders = "Orders\nProduct|Period|Quantity|Late cost\nChair|W1|14|1\nChair|W1|3\nChair|W2|1\n"
    text = f"Products\nProduct|Price|Max\nChair|5|10\n{orders}Goals\nGoal|Measure|Aim\nNow|Lateness|minimise"
    result = Solved(tmp_path, text)
    assert shown(result.schedule)[:2] == [
        "Period|No.|Item|Type|Make|Demand|Sell|Not met|Owed",
        "W1|1|Chair|Product|10|17|10|3|4",
    ]
    assert result.report["Demand not met"].shown()[1] == "Chair|3|–|3"


def test_the_report_leads_with_what_to_do_differently(bakery):
    assert bakery.report.tables[0].shown() == lines("""
        Item|Period|What to do|Agreed|Now|Difference|Moved
        Loaf|W2|Make sooner|0|20|+20|20 from W3
        Bun|W2|Make later|35|30|-5|5 to W3
        Loaf|W3|Make sooner|60|30|-30|20 to W2
        Bun|W3|Start making|0|20|+20|5 from W2
    """)


def agreed(demand, amounts):
    periods = [f"W{number}" for number in range(1, len(demand) + 1)]
    return (
        f"Products\nProduct|Price\nChair|5\nPeriods\nName|Field|{'|'.join(periods)}\n"
        f"Chair|Demand|{'|'.join(map(str, demand))}\nAgreed plan\nItem|Period|Make\n"
        + "".join(f"Chair|{period}|{amount}\n" for period, amount in zip(periods, amounts, strict=False))
        + "Goals\nGoal|Measure|Aim\nEarn|Profit|maximise"
    )


@pytest.mark.parametrize(
    ("demand", "amounts", "changes"),
    [
        ((5, 9), (0, 7), ["start", "more"]),
        ((0, 3), (5, 7), ["stop", "less"]),
        ((5, 0), (0, 5), ["sooner", "sooner"]),
        ((0, 5), (5, 0), ["later", "later"]),
        ((0, 5), (5,), ["stop"]),
    ],
)
def test_each_change_has_its_word_and_only_agreed_periods_are_compared(demand, amounts, changes):
    assert [row["change"] for row in solved(agreed(demand, amounts))["changes"]] == changes


def test_a_plan_that_keeps_to_what_was_agreed_says_so(tmp_path):
    report = Solved(tmp_path, agreed((5, 6, 7), (5, 6))).report
    assert "Keep to the Agreed plan: nothing in it changes in W1 and W2." in report.texts


@pytest.mark.parametrize(("count", "on_report", "has_sheet"), [(20, 20, False), (21, 12, True)])
def test_many_changes_have_a_sheet_of_their_own(tmp_path, count, on_report, has_sheet):
    result = Solved(tmp_path, agreed([2] * count, [1] * count))
    assert len(result.report["What to do differently"].rows) == on_report
    assert ("changes" in result.lists) == has_sheet
    if has_sheet:
        assert len(shown(result.page("changes"))) == 1 + count


def test_purchases_say_when_to_order_and_when_each_arrives(bakery):
    page = bakery.page("purchases")
    assert page.texts[0] == "Plan: 2 purchases to order, for £75 in all"
    assert shown(page) == lines("""
        Order in|Item|Arrives in|Unit|Amount|Price|Value
        W1|Flour|W2|kg|17.50|£2.00|£35.00
        W2|Flour|W3|kg|20.00|£2.00|£40.00
    """)


def test_the_work_list_gives_each_product_one_machine_where_that_will_do(bakery):
    assert shown(bakery.page("work")) == lines("""
        Facility|Period|Product|Amount|Load (hours)
        Old oven|W2|Loaf|20|20
        Old oven|W3|Bun|20|20
        New oven|W1|Loaf|20|20
        New oven|W1|Bun|10|10
        New oven|W2|Bun|30|30
        New oven|W3|Loaf|30|30
    """)


def test_a_setup_is_part_of_its_products_load_and_scrap_is_not_part_of_its_amount():
    text = "Facilities\nFacility\nPress\nProducts\nProduct|Price|Demand|Yield|Setup time|Press\nLid|1|8|0.8|3|2\n"
    (task,) = solved(text + "Goals\nGoal|Measure|Aim\nEarn|Profit|maximise")["work"]
    assert (task["amount"], task["load"], task["setup"]) == (8, 23, 3)


def test_low_stock_is_shown_by_period(bakery):
    assert bakery.report["Low stock: missing from Min stock"].shown() == ["Item|W1|W2|W3", "Loaf|5|–|5"]


@pytest.mark.parametrize("suffix", ["orders", "work", "purchases"])
def test_each_list_filters_prints_and_goes_stale_with_the_report(bakery, suffix):
    sheet = openpyxl.load_workbook(bakery.path)[f"Plan {suffix}"]
    assert (sheet.freeze_panes, sheet.print_title_rows, sheet.auto_filter.ref[:3]) == ("A6", "$5:$5", "A5:")
    assert sheet["A2"].value == "='Plan plan'!A2"
    assert bakery.report.links()[suffix.capitalize()] == f"'Plan {suffix}'!A1"


def test_a_small_plan_of_one_period_has_no_sheet_but_its_report(tmp_path):
    result = Solved(tmp_path, FIRM)
    assert result.lists == [] and "What each facility makes" not in result.report.headings


def test_a_list_that_is_no_longer_needed_is_emptied_and_once_deleted_stays_away(tmp_path):
    result = Solved(tmp_path, plants.DAIRY)
    result.retype(C11=500, F11=5)
    assert result.page("purchases").tables == [] and "Purchases" not in result.report.links()
    assert result.page("purchases").texts[0].startswith("There is no list of purchases")
    book = openpyxl.load_workbook(result.path)
    del book["Plan purchases"]
    book.save(result.path)
    result.solve()
    assert result.lists == ["schedule", "work"]


def test_with_no_plan_no_list_is_left_standing(tmp_path):
    result = Solved(tmp_path, plants.BAKERY)
    result.retype(B3=None, C3=1, C4=1)
    assert result.lists == ["orders", "schedule", "work", "purchases"]
    assert all(result.page(suffix).texts[0].endswith("because there is no plan.") for suffix in result.lists)


def test_a_list_takes_neither_a_users_sheet_nor_the_name_of_a_list_that_is_read(tmp_path):
    path = workbook(tmp_path / "a.xlsx", {"Work": plants.BAKERY, "Work work": "Mine"})
    gp_xl.solve_workbook(path, path)
    gp_xl.solve_workbook(path, path)
    made = ["Work plan", "Work orders 2", "Work schedule", "Work work 2", "Work purchases"]
    assert openpyxl.load_workbook(path).sheetnames[2:] == made and values(path, "Work work") == {"A1": "Mine"}


def test_the_lists_are_data_frames_and_worksheet_tables(bakery):
    assert bakery.plan.table("orders").loc["A1", ["status", "complete_in"]].tolist() == ["late", "W2"]
    assert bakery.plan.table("work")["load"].sum() == 130
    assert bakery.plan.table("purchase_orders")["value"].sum() == 75
    assert bakery.plan.table("changes")["difference"].tolist() == [20, -5, -30, 20]
    assert bakery.plan.table("low_stock")["missing"].tolist() == [5, 5]
    block = answer("GP_PLAN", Grid.of("Plan", rows(plants.BAKERY)), ["Purchase orders"])
    assert [row[:4] for row in block[:2]] == [["Item", "Order in", "Arrives in", "Amount"], ["Flour", "W1", "W2", 17.5]]


def test_the_terminal_tells_of_changes_late_orders_and_low_stock():
    told = summary(solve(read(plants.BAKERY))).splitlines()
    assert "  4 changes from the Agreed plan: 1 start, 2 sooner and 1 later." in told
    assert "  Loaf in W2: make sooner, 20 and not 0." in told
    assert "  A1 for Cafe: 30 of Loaf, due in W1, is complete in W2. Loaf is frozen in W1." in told
    assert "  Below Min stock: Loaf (in W1 and W3)." in told


ROLLING = """
    Settings
    Setting|Value
    Start|W1
    Horizon|2

    Products
    Product|Price
    Chair|5

    Periods
    Name|Field|W1|W2|W3|W4|W5
    Chair|Demand|10|20|40|80|160

    Goals
    Goal|Measure|Aim
    Earn|Profit|maximise
"""


@pytest.mark.parametrize(
    ("cells", "told"),
    [
        ({"B3": "W2"}, "Since the last plan, in W2, which both plans cover, no total has changed."),
        ({"B3": "W2", "D12": 23}, "Since the last plan, in W2, which both plans cover, to make: Chair up 3."),
        ({"B4": 4}, "Since the last plan, in W1 and W2, which both plans cover, no total has changed."),
        ({"B3": "W4"}, "The last plan had other periods, so it is not compared with this one."),
    ],
)
def test_only_like_periods_are_compared_with_the_last_plan(tmp_path, cells, told):
    result = Solved(tmp_path, ROLLING)
    result.retype(**cells)
    assert [text for text in result.report.texts if "last plan" in text] == [told]
