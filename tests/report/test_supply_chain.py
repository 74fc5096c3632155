"""What the report and its lists say of alternative machines, suppliers and sites."""

import openpyxl
import pytest

from gp_xl.analysis.solve import solve
from gp_xl.report.plain_text import summary
from tests.helpers import read, solved
from tests.report import plants
from tests.report.pages import Solved, lines

EARN = "Goals\nGoal|Measure|Aim\nEarn|Profit|maximise"


@pytest.fixture(scope="module")
def network(tmp_path_factory):
    return Solved(tmp_path_factory.mktemp("network"), plants.NETWORK)


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    return Solved(tmp_path_factory.mktemp("shop"), plants.SHOP)


def test_the_work_list_says_which_machine_was_chosen_and_the_feed_agrees(shop):
    assert shop.report["What each facility makes"].shown() == lines("""
        Facility|Product|Amount|Load
        Fast saw|Chair|20|10
        Slow saw|Chair|10|20
    """)
    assert shop.report["Material fed to Sawing"].shown()[1] == "Oak|40|20|60"


def test_a_familys_setup_is_in_the_load_of_its_first_member():
    products = "Products\nProduct|Price|Demand|Family|Press\nLid|1|5|Tins|1\nPot|1|4|Tins|2\n"
    work = solved(f"Facilities\nFacility\nPress\n{products}Families\nFamily|Setup time\nTins|3\n{EARN}")["work"]
    assert [(task["product"], task["load"], task["setup"]) for task in work] == [("Lid", 8, 3), ("Pot", 8, 0)]


def test_worst_acceptable_and_the_method_are_told(shop):
    assert shop.report["Goals"].shown()[:2] == [
        "Goal|Priority|Aim|Target|Worst acceptable|Actual|Missed by|Status|Better by|Worse by",
        "Output|1|at least|40|20|30|10|Missed||-25.0%",
    ]
    assert shop.report.charts()["Each goal against its target (0% is on target)"]["Worse by"] == [-0.25, None]
    told = "\n".join(shop.report.texts)
    assert "each priority keeps down 30% of its largest miss plus 70% of all its misses together." in told
    assert "30% balanced, deviations as a share of the way to Worst acceptable or else in percent," in told
    assert shop.record["method"] == "30% balanced" and shop.plan.goals["worst_acceptable"]["Output"] == 20


def test_each_supplier_has_a_printed_page_that_tells_nothing_of_the_others(network):
    page = network.page("purchases")
    rows = page.tables[0].rows
    assert [row[0].value for row in rows] == ["Acme", "Acme", "Forge"]
    assert [each.id for each in page.sheet.row_breaks.brk] == [rows[1][0].row]
    assert page.texts[0] == "Plan: 3 purchases to order"
    assert network.report["Spent with each supplier"].shown()[1:] == lines("""
        Acme|£100.00|£7.00|£107.00
        Dear|£0.00|£0.00|£0.00
        Forge|£16.00|£0.00|£16.00
    """)


@pytest.mark.parametrize(
    ("demand", "breaks", "bought", "price", "note"),
    [
        (10, "all", 10, 2, None),
        (90, "all", 100, 1, "More than is needed yet, to reach the break at 100."),
        (100, "all", 100, 1, "Just reaches the break at 100."),
        (150, "all", 150, 1, "The price from 100."),
        (200, "extra", 200, 1.5, "The average: units beyond 100 cost 1."),
    ],
)
def test_a_purchase_says_what_a_break_has_to_do_with_it(demand, breaks, bought, price, note):
    suppliers = f"Suppliers\nSupplier|Item|From quantity|Cost|Breaks\nAcme|Lid|0|2|{breaks}\nAcme|Lid|100|1\n"
    plan = solved(f"Products\nProduct|Price|Demand\nLid|9|{demand}\n{suppliers}{EARN}")
    (row,) = plan["purchase_orders"]
    assert (row["supplier"], row["amount"], row["price"], row["note"]) == ("Acme", bought, price, note)
    assert plan["products"]["Lid"]["bought"] == bought


def test_shipments_have_a_list_and_a_from_by_to_table(network):
    assert network.page("shipments").tables[0].shown()[:3] == lines("""
        From|Leaves in|To|Arrives in|Item|Amount|Freight
        Depot|Feb|Shop|Feb|Lid|25|£6.25
        Leeds|Jan|Depot|Feb|Lid|25|£12.50
    """)
    assert network.report["Shipped between sites"].shown()[:2] == ["From, to|Depot|Inn|Shop|Total", "Depot|–|–|25|25"]
    assert network.plan.table("shipments")["amount"].sum() == network.plan.value("Shipped")


def test_orders_wait_for_lanes_and_depots(network):
    assert [line["waits_for"] for line in network.record["orders"] if line["site"] == "Shop"] == [
        "The Lead time of Leeds to Depot is too long for Jan.",
        "Depot can ship no more in Feb.",
    ]


def fan(customers):
    """One works, and so many customers, of which each wants one more than the last."""
    numbers = range(1, customers + 1)
    text = ["Products", "Product|Price", "Lid|9", "Lanes", "From|To|Cost", *(f"Works|C{n}|1" for n in numbers)]
    return "\n".join([*text, "Orders", "Customer|Product|Quantity", *(f"C{n}|Lid|{n}" for n in numbers), EARN])


def test_a_few_shipments_in_one_period_need_no_sheet(tmp_path):
    result = Solved(tmp_path, fan(3))
    assert result.lists == ["orders"]
    assert result.report["Shipped between sites"].shown()[1] == "Works|1|2|3|6"


def test_many_customers_go_down_the_table_and_the_smaller_share_a_row(tmp_path):
    result = Solved(tmp_path, fan(25))
    shown = result.report["Shipped between sites"].shown()
    assert shown[:2] + shown[-2:] == ["To, from|Works|Total", "C25|25|25", "6 others|21|21", "Total|325|325"]
    assert openpyxl.load_workbook(result.path)["Plan shipments"].auto_filter.ref == "A5:E30"


def test_the_terminal_tells_what_is_bought_from_whom_and_what_is_shipped():
    told = summary(solve(read(plants.NETWORK)))
    assert "Buy: Tin from Acme = 100 and Hinge from Forge = 8." in told and "Depot to Shop = 25" in told
