"""What is read from Recipes, Accounts and Transactions, and the notices on measures and blends."""

import pytest

from tests.helpers import problems, read, retyped, solved
from tests.report.plants import BOOKS, FEED

BREAD = """
    Recipes
    Recipe|Role|Item|Amount|Cost|Min share
    Bake|Needs|Flour|2
    |Needs|Salt|1
    |Makes|Bread
    |Runs on|Oven
    Materials
    Material|Cost
    Flour|1
    Salt|1
    Facilities
    Facility|Capacity
    Oven|30
    Goals
    Goal|Measure|Aim
    Most|Bread|maximise
"""


def warnings(text):
    return list(map(str, read(text).warnings))


@pytest.mark.parametrize(
    ("changes", "runs", "bread"),
    [
        ({}, 10, 30),
        ({"D5": 5.0}, 6, 30),
        ({"D6": 0.5}, 60, 180),
        ({"D3": "2 kg", "D4": "500 g"}, 12, 30),
        ({"D3": "2 kg", "D4": "1 litre"}, 10, 30),
        ({"D3": "2 kg", "D4": "1 ton"}, 10, 30),
        ({"D5": "3 kg", "B13": "0.03 tonnes"}, 10, 30),
        ({"B3": "Makes", "C3": "Crumbs", "B4": "Makes", "C4": "Crust"}, 7.5, 7.5),
    ],
)
def test_a_blank_makes_is_all_that_is_needed_and_a_blank_runs_on_is_all_that_is_made(changes, runs, bread):
    plan = solved(retyped(BREAD, changes))
    assert (plan["recipes"]["Bake"]["runs"], plan["products"]["Bread"]["made"]) == pytest.approx((runs, bread))


def test_a_recipes_name_may_have_a_row_to_itself_and_different_costs_add_up():
    text = BREAD.replace("Bake|Needs|Flour|2", "Bake||||0\n    |Needs|Flour|2|4").replace("Salt|1\n", "Salt|1|0.5\n", 1)
    plan = solved(text + "    Spend|Cost|minimise\n    Limits\n    Limit|Measure|Rule|Value\n    All|Bread|exactly|30")
    assert plan["goals"]["Spend"]["actual"] == 10 * (3 + 4.5)
    assert "Plan!E4: The Costs on the rows of Bake are added up, as the cost of one run." in plan["warnings"]


@pytest.mark.parametrize(
    ("text", "changes", "message"),
    [
        (BREAD, {"A3": None, "A4": "Bake"}, "A3: This line belongs to no recipe. Type the recipe's name."),
        (BREAD, {"C4": None}, "C4: Item is blank. Type what is needed, made or run on."),
        (BREAD, {"D4": None}, "D4: A Needs line must have an Amount. Type how much one run takes."),
        (BREAD, {"C4": "Slat"}, 'C4: "Slat" is neither a listed material nor a product; did you mean Salt?'),
        (BREAD, {"C4": "Egg"}, 'C4: "Egg" is neither a listed material nor a product. Add it to Materials.'),
        (BREAD, {"C6": "Hob"}, 'C6: "Hob" is neither a facility nor a stage. Add it to Facilities.'),
        (BREAD, {"D5": 0.0}, 'D5: "Bake" makes an amount of 0. Type what one run makes.'),
        (BREAD, {"A6": "Warm"}, 'A6: "Warm" makes nothing. Add a Makes line.'),
        (BREAD, {"E3": 2.0, "E4": 2.0}, "E4: Bake has this Cost in E3 too. Type the whole cost of a run once."),
        (BREAD, {"F3": 0.5}, "F3: Min share is for a May use line. Change the Role, or clear this."),
        (FEED, {"C16": "Soya"}, "C16: Mix may already use Soya. Remove one of the lines."),
        (
            FEED,
            {"F12": "Amount", "F14": 2.0},
            "F14: The plan picks a May use line's amount. Clear this, and bound it with Min share and Max share.",
        ),
        (
            FEED,
            {"E6": "Unit", "E7": "kg", "E8": "tonnes"},
            "C15: Soya is in tonnes, but its blend is in kg. Give them one unit.",
        ),
        (
            BOOKS,
            {"C12": 90.0},
            "C10: The openings do not balance: assets are 95, liabilities and equity 105. Find the missing 10.",
        ),
        (BOOKS, {"C12": "lots"}, 'C12: "lots" is not a number. Type a plain number, such as 1250 or 0.5.'),
        (BOOKS, {"B18": None}, "B18: Debit is blank. Type the name of an account."),
        (BOOKS, {"C18": "Bank"}, 'C18: "Bank" is not an account. Add it to Accounts.'),
        (BOOKS, {"C18": "debtors"}, "C18: Debit and Credit are the same account. Change one."),
        (BOOKS, {"D18": "2 Knife"}, 'D18: "2 Knife" is not a measure; did you mean 2*Knife?'),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) and "\n" not in value else "",
)
def test_a_fault_gets_just_one_message_with_its_cell_and_its_fix(text, changes, message):
    assert problems(retyped(text, changes)) == [f"Plan!{message}"]


@pytest.mark.parametrize(("amount", "posted"), [("$30", 60), ("30 SEK", 60), ("(2.5)", -5), ("0.5*Knife", 15)])
def test_an_amount_is_money_as_text_or_a_measure(amount, posted):
    postings = solved(retyped(BOOKS, {"D21": amount}))["postings"]
    assert postings[-1] == {"debit": "Loan", "credit": "Cash", "amount": posted}


PLAIN = "Products\nProduct|Max{}\nA|5{}\nGoals\nGoal|Measure|Aim|Target\nG|{}|at most|1"


@pytest.mark.parametrize(
    ("measure", "lack", "column"),
    [
        ("Revenue", "a Price", "Price"),
        ("Cost", "a Cost", "Cost"),
        ("Shortfall", "a Demand", "Demand"),
        ("Stock", "an Opening stock, a Max stock or a Holding cost", "Holding cost"),
        ("Waste", "a Shelf life or a Disposal cost", "Shelf life"),
        ("Backlog", "a Late cost", None),
        ("Overtime", "an Overtime", None),
        ("Rise(A)", "a period before it", None),
        ("Fall(A)", "a period before it", None),
    ],
)
def test_a_measure_that_is_always_0_is_remarked_on_until_its_column_is_there(measure, lack, column):
    notice = f"Plan!B6: Nothing has {lack}, so {measure.removesuffix('(A)')} is always 0."
    assert notice in warnings(PLAIN.format("", "", measure))
    assert not column or notice not in warnings(PLAIN.format(f"|{column}", "|1", measure))


def test_a_profit_needs_prices_but_no_costs():
    assert warnings(PLAIN.format("|Price", "|1", "Profit")) == []
    assert warnings(PLAIN.format("|Cost", "|1", "Profit")) == ["Plan!B6: Nothing has a Price, so Revenue is always 0."]


@pytest.mark.parametrize(
    ("column", "measure", "fault"),
    [
        ("Cost", "Profit", None),
        ("Setup cost", "Profit - Cost", None),
        ("Setup cost", "Profit", "leaves out Setup cost"),
        ("Max stock", "Profit", "counts every unit made, even if it is left unsold in stock"),
        (
            "Holding cost",
            "Profit",
            "counts every unit made, even if it is left unsold in stock, and leaves out Holding cost",
        ),
    ],
)
def test_a_profit_column_is_remarked_on_where_it_is_not_sales_less_costs(column, measure, fault):
    for price, fix in (("", "rename the column Price"), ("9", "remove the column")):
        found = warnings(PLAIN.format(f"|Profit|{column}|Price", f"|3|1|{price}", measure))
        notice = f"Plan!B6: Your Profit column {fault}. For sales less all costs, {fix}."
        assert [text for text in found if "Profit column" in text] == ([notice] if fault else [])


@pytest.mark.parametrize(("stage", "doubted"), [("Milling 1.", True), ("Miling 1", True), ("Milling 2", False)])
def test_a_stage_that_is_almost_another_keeps_the_verdict_from_green(stage, doubted):
    plan = solved(
        f"""Facilities
        Facility|Stage|Capacity
        North|Milling 1|5
        South|{stage}|5
        Products
        Product|Price|Milling 1
        Meal|2|1
        Goals
        Goal|Measure|Aim
        Earn|Profit|maximise"""
    )
    assert plan["caveats"] == (["a Stage seems to be misspelt"] if doubted else [])
    assert any("did you mean Milling 1?" in text for text in plan["warnings"]) == doubted


def test_a_row_that_leads_nowhere_is_remarked_on():
    text = BREAD.replace("Oven|30", "Oven\n    Hob|5") + "    Products\n    Product|Price\n    Braed|2\n    Air"
    assert set(warnings(text)) >= {
        "Plan!A13: Oven has no Capacity, so it is taken to have no limit.",
        "Plan!A14: No recipe or product uses Hob. Check its name and its Stage.",
        'Plan!C5: No recipe makes Braed, but one makes "Bread"; did you mean Braed?',
        'Plan!A21: "Air" is read as a product that costs and needs nothing.',
    }


def test_only_a_plain_average_of_fractions_reads_as_a_percentage():
    model = read(FEED.replace("Smooth|", "Double|2*Protein(Feed)|at most|1\n    Smooth|"))
    assert [limit.measure.is_share for limit in model.limits.values()] == [True, False, False]
    assert not read(FEED.replace("Fish|20|0.7", "Fish|20|-0.1")).limits["Rich"].measure.is_share
    assert read(FEED.replace("Fish|20|0.7", "Fish|20|1")).limits["Rich"].measure.is_share


def test_a_blank_quality_and_a_limit_out_of_reach_are_remarked_on():
    assert warnings(FEED) == []
    assert warnings(FEED.replace("0.7|0", "0.7")) == ["Plan!B21: Fibre is blank for Fish, and counts as 0 in Feed."]
    (notice,) = warnings(FEED.replace("at least|0.16", "at least|0.8"))
    assert notice.startswith("Plan!A20: No blend can keep Rich: ")


def test_a_blend_within_a_blend_needs_a_figure_of_its_own():
    text = FEED.replace("|May use|Fish||0.25", "|May use|Meal\n    Grind|Makes|Meal\n    |May use|Fish")
    assert (
        "Plan!C17: Meal is itself a blend, so its Protein is not known in advance. "
        "Type it in a Protein column of Products."
    ) in problems(text)
