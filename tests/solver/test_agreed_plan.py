"""The Agreed plan, its frozen periods, and a safety stock that may be dipped into."""

import pytest

from tests.helpers import problems, read, solved

PLANT = """
Materials
Material|Cost|Holding cost
Oak|1|0
Products
Product|Cost|Oak|Holding cost|Max
Chair|2|1|0|50
Stool|1||0|50
Demand
Product|W1|W2|W3
Chair|10|10|10
Stool|5|5|5
Goals
Goal|Measure|Aim|Priority
Serve|Shortfall|minimise|1
Spend|Cost|minimise|2
"""


def by_period(plan, table, name, figure):
    return [period[table][name][figure] for period in plan["by_period"].values()]


def agreed(lines, settings=""):
    return f"{PLANT}Agreed plan\nItem|Period|Make|Buy\n{lines}\nSettings\nSetting|Value\nImprove|yes\n{settings}"


def test_of_plans_that_are_equal_for_every_goal_the_one_with_the_least_change_is_chosen():
    plan = solved(agreed("Chair|W1|25\nChair|W2|0\nChair|W3|9\nOak|W1||30"))
    assert by_period(plan, "products", "Chair", "made")[1] == 0
    assert sum(by_period(plan, "products", "Chair", "made")) == 30
    assert by_period(plan, "materials", "Oak", "bought") == [30, 0, 0]
    assert by_period(plan, "products", "Stool", "made") == [5, 5, 5]


def test_it_speaks_for_its_items_in_its_periods_where_a_missing_figure_is_0():
    plant = read(agreed("Chair|W9|7\nChair|W1|25\nStool|W2|4\nOak|W1\nGone|W1|3")).plant
    assert plant.periods == ("W1", "W2", "W3")
    assert {name: (row.make.values, row.buy.values) for name, row in plant.agreed.items()} == {
        "Chair": ((25, 0, None), ()),
        "Stool": ((0, 4, None), ()),
        "Oak": ((), (0, 0, None)),
    }


def test_it_may_be_a_grid_or_a_pasted_schedule():
    grid = read(PLANT + "Agreed plan\nItem|W1|W2\nChair|25|\nOak|3|4").plant.agreed
    assert (grid["Chair"].make.values, grid["Oak"].buy.values) == ((25, 0, None), (3, 4, None))
    schedule = (
        "Period|No.|Item|Type|Make|Buy|Demand|Sell|Closing stock\nW1|1|Chair|Product|25||10|10|15\nW1|1|Oak|Material||9"
    )
    pasted = read(f"{PLANT}Agreed plan\n{schedule}").plant.agreed
    assert (pasted["Chair"].make.values, pasted["Oak"].buy.values) == ((25, None, None), (9, None, None))


def test_frozen_amounts_stand_whatever_the_goals():
    plan = solved(agreed("Chair|W1|4\nChair|W2|40\nChair|W3|40", "Frozen until|W2"))
    assert by_period(plan, "products", "Chair", "made") == [4, 40, 0]
    assert plan["goals"]["Serve"]["actual"] == 6
    (reason, *_) = plan["why"]["Serve"]["held_back_by"]
    assert (reason["kind"], reason["name"], reason["direction"]) == ("agreed", "Chair", 1)


@pytest.mark.parametrize(("measure", "value"), [("Change", 15 + 5), ("Change(Stool)", 5), ("Change(Oak)", 70)])
def test_change_adds_up_the_differences_either_way(measure, value):
    text = agreed("Chair|W1|45\nStool|W1|0\nOak|W1||100").replace(
        "|2\nAgreed", f"|2\nSteady|{measure}|minimise|3\nAgreed"
    )
    assert solved(text)["goals"]["Steady"]["actual"] == value


def test_an_agreed_amount_beyond_all_demand_is_made_though_it_has_a_setup():
    text = "Products\nProduct|Demand|Setup cost|Max stock\nChair|5|1|99\nAgreed plan\nItem|Make\nChair|60\n"
    assert solved(text + "Goals\nGoal|Measure|Aim\nSteady|Change|minimise")["products"]["Chair"]["made"] == 60


@pytest.mark.parametrize(
    ("lines", "settings", "message"),
    [
        ("Oak|W1|5", "", "Oak is bought, so this figure belongs under Buy. Move it."),
        ("Chair|W1|-5", "", "An agreed amount cannot be below zero. Type 0 or more."),
        ("Chair|W1|5", "Frozen until|soon", '"soon" is not a period. Type one of W1, W2 or W3.'),
        ("Chairs|W1|5", "", '"Chairs" is not in the plan; did you mean Chair?'),
    ],
)
def test_bad_input_is_refused_with_the_fix(lines, settings, message):
    (problem,) = problems(agreed(lines, settings))
    assert problem.endswith(message)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLANT + "Settings\nSetting|Value\nFrozen until|W1", "Nothing is frozen until there is an Agreed plan."),
        (agreed("Chair|W2|5", "Frozen until|W1\nStart|W2"), "This is before W2, so nothing is frozen."),
        (agreed("Chair|W1|5", "Start|W2"), "None of this Agreed plan is in the plan's periods"),
    ],
)
def test_what_has_no_effect_is_said_at_the_top(text, message):
    assert [warning.prominent for warning in read(text).warnings if message in warning.message] == [True]


SAFETY = """
Products
Product|Max|Price|Opening stock|Min stock|Low stock cost
Chair|10|9|2|15|{}
Demand
Product|W1|W2
Chair|4|4
Goals
Goal|Measure|Aim|Priority
Earn|Profit|maximise|1
Safe|Low stock|minimise|2
"""


@pytest.mark.parametrize(("cost", "profit", "low"), [(1, 72 - 8, 7 + 1), (20, 36 - 60, 3)])
def test_a_low_stock_cost_lets_stock_fall_below_its_least(cost, profit, low):
    goals = solved(SAFETY.format(cost))["goals"]
    assert (goals["Earn"]["actual"], goals["Safe"]["actual"]) == (profit, low)
    assert solved(SAFETY.format(""))["status"] == "infeasible"
