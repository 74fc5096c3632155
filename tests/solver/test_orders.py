"""Order lines: their own prices and costs, measures that name them, and who gets what is scarce."""

import pytest

from gp_xl.analysis.solve import solve
from gp_xl.model.problem.inputs import edited, inputs
from tests.helpers import problems, read, solved

SHOP = "Facilities\nFacility|Capacity\nBench|10\nProducts\nProduct|Price|Bench|Late cost|Holding cost\n{}\n"
SERVE = "Goals\nGoal|Measure|Aim\nServe|Shortfall|minimise\n"
EARN = "Goals\nGoal|Measure|Aim\nEarn|Profit|maximise\n"
TWO = SHOP.format("Chair|5|1\nTable|5|1")


def column(plan, name):
    return [line[name] for line in plan["orders"]]


def test_each_line_gets_what_is_on_time_when_it_is_complete_and_what_is_short():
    plan = solved(
        SHOP.format("Chair|50|1|3|1")
        + "Orders\nOrder|Customer|Product|Period|Quantity\n"
        + "A|Shop|Chair|W1|4\nB|Hotel|Chair|W2|6\nC||Chair|W2|20\nD|Inn|Chair|W3|7\nE|Inn|Chair|W3|9\n"
        + "Settings\nSetting|Value\nStart|W2\n"
        + EARN
    )
    assert plan["orders"][0] == {
        **{"order": "A", "customer": "Shop", "product": "Chair", "due": "W2", "quantity": 4},
        **{"on_time": 0, "complete_in": "W2", "short": 0},
        **{"status": "late", "waits_for": "It was overdue when the plan began.", "site": None},
    }
    assert column(plan, "on_time") == [0, 6, 0, 0, 0]
    assert column(plan, "complete_in") == ["W2", "W2", None, None, None]
    assert column(plan, "short") == [0, 0, 10, 7, 9]
    assert plan["orders"][2]["customer"] is None


def test_a_lines_own_price_and_late_cost_outrank_its_products():
    orders = (
        "Orders\nProduct|Period|Quantity|Price|Late cost\nChair|W1|8||\nChair|W1|8|9|\nChair|W1|8|4|1\nChair|W2|1||\n"
    )
    plan = solved(SHOP.format("Chair|5|1") + orders + EARN)
    assert column(plan, "on_time") == [2, 8, 0, 1]
    assert column(plan, "complete_in") == [None, "W1", "W2", "W2"]
    assert plan["goals"]["Earn"]["actual"] == 2 * 5 + 8 * 9 + 8 * (4 - 1) + 5


def test_a_price_is_for_one_of_the_lines_own_unit():
    plan = solved(SHOP.format("Chair||0.1") + "Orders\nProduct|Quantity|Unit|Price\nChair|2|dozen|60\n" + EARN)
    assert (column(plan, "quantity"), plan["goals"]["Earn"]["actual"]) == ([24], 120)


@pytest.mark.parametrize(
    ("lines", "on_time"),
    [
        ("Chair|6|\nTable|6|", [6, 4]),
        ("Table|6|\nChair|6|", [6, 4]),
        ("Chair|4|\nTable|4|\nChair|4|\nTable|4|", [4, 4, 2, 0]),
        ("Chair|6|\nTable|6|1", [4, 6]),
        ("Chair|6|2\nChair|6|1\nTable|6|3", [4, 6, 0]),
        ("Chair|6|Normal\nTable|6|Urgent", [4, 6]),
    ],
)
def test_what_the_goals_leave_open_goes_by_priority_and_then_the_lists_order(lines, on_time):
    assert column(solved(f"{TWO}Orders\nProduct|Quantity|Priority\n{lines}\n{SERVE}"), "on_time") == on_time


def test_priority_outranks_profit_as_a_tie_break_but_not_as_a_goal():
    orders = "Orders\nProduct|Quantity|Price|Priority\nChair|10|9|2\nTable|10|1|1\n"
    assert column(solved(TWO + orders + SERVE), "on_time") == [0, 10]
    assert column(solved(TWO + orders + EARN), "on_time") == [10, 0]


def test_the_earlier_date_in_a_period_is_served_first():
    orders = "Orders\nProduct|Due date|Quantity\nChair|2027-03-05|6\nTable|2027-03-02|6\nChair|2027-03-01|1\n"
    plan = solved(TWO + orders + SERVE + "Settings\nSetting|Value\nPeriod length|week")
    assert column(plan, "on_time") == [3, 6, 1]


def test_stock_is_kept_for_a_later_line_of_higher_priority():
    plant = "Products\nProduct|Max|Opening stock\nChair|0|10\n"
    orders = "Orders\nProduct|Period|Quantity|Priority\nChair|W1|10|{}\nChair|W2|10|{}\n"
    assert column(solved(plant + orders.format(2, 1) + SERVE), "on_time") == [0, 10]
    assert column(solved(plant + orders.format("", "") + SERVE), "on_time") == [10, 0]


BOOK = "Orders\nOrder|Customer|Product|Period|Quantity|Status\n"
BOOK += "A-1|Acme|Chair|W1|14\nB-2|Bolt|Chair|W1|12\nC|Acme|Chair|W3|1\n"


@pytest.mark.parametrize(
    ("measure", "value"),
    [
        ("Lateness", 16 + 6),
        ("Lateness(Acme)", 4),
        ("Lateness(bolt)", 2),
        ("Lateness(B-2) + Lateness(Acme)", 22),
        ("Lateness(Chair)", 22),
        ("-Revenue(Acme)", -75),
        ("-Sold(A-1)", -14),
        ("Shortfall(Bolt) + Backlog(Acme)", 0),
        ("Lateness(Gone)", 0),
    ],
)
def test_a_measure_may_name_a_customer_or_an_order(measure, value):
    closed = "D|Gone|Chair|W1|5|Delivered\n"
    plan = solved(f"{SHOP.format('Chair|5|1|1')}{BOOK}{closed}Goals\nGoal|Measure|Aim\nG|{measure}|minimise")
    assert plan["goals"]["G"]["actual"] == value


def test_a_misspelt_customer_is_refused():
    (problem,) = problems(f"{SHOP.format('Chair|5|1|1')}{BOOK}Goals\nGoal|Measure|Aim\nG|Lateness(Acmee)|minimise")
    assert problem.endswith('There is no product, customer or order called "Acmee"; did you mean Acme?')


def test_lines_that_nothing_tells_apart_are_one_pool():
    lines = "".join(f"O{n}|C{n % 7}|Chair|W{n % 3 + 1}|1\n" for n in range(300))
    text = SHOP.format("Chair|5|1|1") + "Orders\nOrder|Customer|Product|Period|Quantity\n" + lines
    assert not read(text + SERVE).plant.sales
    named = read(text + "Goals\nGoal|Measure|Aim\nG|Lateness(C3)|minimise").plant
    assert list(named.sales) == ["Chair (the rest)", "Chair (C3)"]


def test_many_prices_that_cannot_be_late_share_few_pools():
    lines = "".join(f"Chair|W{n % 10 + 1}|6|{n + 1}\n" for n in range(30))
    text = SHOP.format("Chair||1") + "Orders\nProduct|Period|Quantity|Price\n" + lines + EARN
    assert len(read(text).plant.sales) == 3
    assert solved(text)["goals"]["Earn"]["actual"] == 6 * sum(range(21, 31)) + 4 * sum(range(11, 21))


def test_the_rest_of_a_forecast_is_a_line_behind_the_orders_at_the_products_price():
    text = SHOP.format("Chair|5|1") + "Orders\nProduct|Period|Quantity|Price\nChair|W1|4|3\n"
    text += "Forecast\nProduct|W1|W2\nChair|12|3\n"
    plan = solved(text + SERVE + "Settings\nSetting|Value\nImprove|no")
    assert (column(plan, "on_time"), plan["products"]["Chair"]["sold"]) == ([4], 13)
    assert solved(text + EARN)["goals"]["Earn"]["actual"] == 8 * 5 + 2 * 3 + 3 * 5


def test_a_return_comes_off_its_own_customers_line():
    orders = "Orders\nCustomer|Product|Quantity\nAcme|Chair|5\nBolt|Chair|4\nAcme|Chair|-2\n"
    assert column(solved(TWO + orders + SERVE), "quantity") == [3, 4]


def test_a_pools_demand_is_an_input_that_can_be_changed_and_advised_on():
    text = SHOP.format("Chair|5|1") + "Orders\nProduct|Quantity|Price\nChair|{}|9\nChair|1|9\nChair|20|2\n" + EARN
    model = read(text.format(3))
    entry = next(entry for entry in inputs(model).values() if entry.label == "Chair (at 9) demand")
    assert (entry.value, model.typed[entry.cell].of(6)) == (4, 5)
    changed = edited(model, {entry: 6})
    assert changed.plant.products["Chair"].demand.values == (26,)
    assert solve(changed).goals["Earn"].total("actual") == solved(text.format(5))["goals"]["Earn"]["actual"] == 62


@pytest.mark.parametrize(("header", "one", "other"), [("Currency", "EUR", "USD"), ("Discount", 0, 10)])
def test_a_price_that_may_not_be_what_a_line_brings_in_is_asked_about(header, one, other):
    orders = f"Orders\nProduct|Quantity|Price|{header}\nChair|3|9|{one}\nChair|3|9|{{}}\n"
    (problem,) = problems(TWO + orders.format(other) + EARN)
    assert f'"{header}" may change what "Price" means.' in problem
    assert solved(TWO + orders.format(one) + EARN)["goals"]["Earn"]["actual"] == 54


@pytest.mark.parametrize(("own", "typed", "is_doubted"), [("", "", True), ("9", "", False), ("", "0", False)])
def test_a_line_that_has_no_price_beside_lines_that_have_is_doubted(own, typed, is_doubted):
    plan = solved(
        f"Products\nProduct|Cost|Price\nChair|2|{own}\nOrders\nProduct|Quantity|Price\nChair|5|8\nChair|7|{typed}\n"
        "Goals\nGoal|Measure|Aim\nEarn|Profit|maximise"
    )
    assert plan["caveats"] == (["some orders have no price"] if is_doubted else [])
    assert any(text.startswith("Plan!C7: This line has no Price") for text in plan["warnings"]) == is_doubted
