"""A by-product with nowhere to go is named, and the advice is tested by typing it in."""

import pytest

from tests.helpers import made, solve_to_file, solved, texts, workbook

SERVE, EARN = "Serve|Shortfall|at most|0", "Earn|Profit|maximise"


def dairy(goal, whey="|||", cream=None, sales=""):
    """Each vat makes 1 of Cheese from milk that costs 5. `whey` is the rest of its row of Products."""
    return f"""Materials
Material|Cost
Milk|0.5
Products
Product|Price|Shelf life|Max stock|Setup cost|Disposal cost
Cheese|10
Whey|{whey}
{"" if cream is None else f"Cream|{cream}"}
Demand
Product|Jan|Feb
Cheese|50|50
{sales}
Recipes
Recipe|Role|Item|Amount
Vat|Needs|Milk|10
|Makes|Cheese|1
|Makes|Whey|9
{"" if cream is None else "|Makes|Cream|1"}
Goals
Goal|Measure|Aim|Target
{goal}"""


@pytest.mark.parametrize("sales", ["", "Whey|0|0"], ids=["no demand", "a demand of 0"])
def test_a_missed_goal_names_the_by_product_and_gains_what_is_promised(sales):
    plan = solved(dairy(SERVE, sales=sales))
    assert plan["why"]["Serve"]["text"][0].startswith(
        "Serve is 100 over target. Whey has nowhere to go, which stops the recipe Vat. "
        "Giving Whey a Disposal cost of 0, so that what is left over may be thrown away, "
        "would cut the shortfall by 100."
    )
    assert plan["nowhere_to_go"] == {"Whey": 0}
    for whey in ("|0", "||||0"):
        after = solved(dairy(SERVE, whey=whey, sales=sales))
        assert after["goals"]["Serve"]["over"] == 0 and after["nowhere_to_go"] == {}


def test_a_goal_that_only_maximises_gets_a_notice_on_the_report(tmp_path):
    report = texts(solve_to_file(workbook(tmp_path / "a.xlsx", dairy(EARN))))
    assert any(text.startswith("Plan!A7: Whey has nowhere to go") and "Disposal cost of 0" in text for text in report)
    assert solved(dairy(EARN, whey="|0"))["goals"]["Earn"]["actual"] == 500


def test_two_by_products_are_named_together_as_neither_helps_alone():
    assert solved(dairy(SERVE, cream=""))["nowhere_to_go"] == {"Whey": 0, "Cream": 0}
    assert made(solved(dairy(SERVE, whey="|0", cream="")))["Cheese"] == 0
    assert made(solved(dairy(SERVE, whey="|0", cream="|0")))["Cheese"] == 100


def test_a_by_product_that_can_be_sold_is_not_blamed():
    assert solved(dairy(SERVE, cream="1", sales="Cream|80|80"))["nowhere_to_go"] == {"Whey": 0}


def test_with_setups_a_by_product_that_is_kept_is_given_a_life_that_outlasts_the_plan():
    assert solved(dairy(EARN, whey="||10|20"))["nowhere_to_go"] == {"Whey": 2}
    assert solved(dairy(EARN, whey="|2|10|20"))["goals"]["Earn"]["actual"] == 460
    assert solved(dairy(EARN, whey="||10|20|0"))["goals"]["Earn"]["actual"] == 460


def test_nothing_is_blamed_where_the_recipe_would_not_pay_anyway():
    plan = solved(dairy(EARN).replace("Milk|0.5", "Milk|2"))
    assert plan["nowhere_to_go"] == {} and not any("nowhere" in warning for warning in plan["warnings"])


@pytest.mark.parametrize(
    ("whey", "sales", "life", "short"), [("|||", "Whey|180|90", 0, 70), ("||270", "", 2, 70)], ids=["demand", "room"]
)
def test_a_by_product_that_only_slows_a_recipe_is_named_and_gains_what_is_promised(whey, sales, life, short):
    plan = solved(dairy(SERVE.replace("Shortfall", "Shortfall(Cheese)"), whey=whey, sales=sales))
    assert plan["why"]["Serve"]["text"][0].startswith(
        f"Serve is {short} over target. Whey has too little room or demand, which holds back the recipe Vat. "
        f"Giving Whey a Disposal cost of 0, so that what is left over may be thrown away, "
        f"would cut the shortfall by {short}."
    )
    assert "Whey" in [reason["name"] for reason in plan["why"]["Serve"]["held_back_by"]]
    assert made(solved(dairy(SERVE, whey=f"|{life}{whey[1:]}", sales=sales)))["Cheese"] == 100


def test_a_goal_that_only_maximises_is_told_of_a_by_product_that_slows_it():
    plan = solved(dairy(EARN, sales="Whey|180|90"))
    assert plan["nowhere_to_go"] == {"Whey": 0} and plan["goals"]["Earn"]["actual"] == 150
    assert any(warning.startswith("Plan!A7: Whey has too little room or demand") for warning in plan["warnings"])


def test_a_by_product_with_just_enough_demand_is_not_blamed():
    assert solved(dairy(EARN, sales="Whey|450|450"))["nowhere_to_go"] == {}


def test_nobody_is_told_to_throw_away_all_that_a_recipe_makes():
    text = dairy("Busy|Production|maximise", sales="Whey|450|450").replace("Cost\nMilk|0.5", "Available\nMilk|2000")
    assert solved(text)["nowhere_to_go"] == {}


def test_a_by_product_that_stops_one_recipe_and_slows_another_is_not_said_to_have_nowhere_to_go():
    text = dairy(EARN, cream="6", sales="Whey|180|90\nCream|20|20")
    plan = solved(text.replace("|Makes|Cream|1", "Churn|Needs|Milk|10\n|Makes|Cream|1\n|Makes|Whey|9"))
    assert "Whey has too little room or demand, which holds back the recipes Vat and Churn." in plan["warnings"][0]


def test_a_by_product_that_rules_out_every_plan_is_offered_a_disposal_cost():
    limit = "\nLimits\nLimit|Measure|Rule|Value\nSome|Made(Cheese)|at least|20"
    assert solved(dairy(EARN) + limit)["verdict"].endswith(
        "To get a plan, give Whey a Disposal cost of 0, so that what is left over may be thrown away."
    )
    assert made(solved(dairy(EARN, whey="||||0") + limit))["Cheese"] == 100
