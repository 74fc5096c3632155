"""Problems with published answers. The sources are named in docs/methods.md."""

from functools import cache

import pytest

import gp_xl
from tests.helpers import WORKBOOKS, achievements, made, solved


@cache
def example(name):
    return {sheet: plan.to_dict() for sheet, plan in gp_xl.solve_workbook(WORKBOOKS / f"{name}.xlsx").items()}


def utilisations(plan):
    return {name: facility["utilisation"] for name, facility in plan["facilities"].items()}


def fed(plan, facility, material):
    return plan["facilities"][facility]["materials"][material]


def test_toothpaste_with_cost_first():
    plan = example("toothpaste")["Cost first"]
    assert utilisations(plan) == pytest.approx(
        dict.fromkeys(plan["facilities"], 1) | {"PP1": 0.2032, "FM2": 0.0018}, abs=6e-5
    )
    assert plan["goals"]["Low cost"]["actual"] == pytest.approx(247678.4, abs=0.1)
    assert plan["goals"]["Busy plant"]["under"] == pytest.approx(0.07355, abs=2e-6)
    feeds = [("PM1", "Water"), ("PP1", "Premix"), ("PP3", "Abrasives"), ("FM2", "Paste")]
    assert [fed(plan, *feed) for feed in feeds] == pytest.approx([5200, 2437, 18416.6, 81], abs=0.5)


def test_toothpaste_with_utilisation_first():
    plan = example("toothpaste")["Utilisation first"]
    assert utilisations(plan) == pytest.approx(
        dict.fromkeys(plan["facilities"], 1) | {"PP3": 0.502, "FM1": 0.4385}, abs=6e-5
    )
    assert plan["goals"]["Low cost"]["actual"] == pytest.approx(266367.68, abs=0.1)
    assert plan["goals"]["Low cost"]["over"] == pytest.approx(18689, abs=0.5)
    assert achievements(plan) == pytest.approx([0, 0.0755], abs=1e-4)
    assert [fed(plan, "PP3", "Premix"), fed(plan, "FM1", "Paste")] == pytest.approx([9631, 35081], abs=0.5)


def test_tea():
    plan = example("tea")["Tea"]
    assert achievements(plan) == pytest.approx([0.00095194138], abs=1e-9)
    assert plan["goals"]["Total production"]["actual"] == pytest.approx(27962, abs=0.01)
    assert plan["goals"]["Total expenditure"]["over"] == pytest.approx(172185.13, abs=1)
    assert plan["goals"]["Total profit"]["under"] == 0


def firm(goals, limits=""):
    return solved(
        "Settings\nSetting|Value\nDeviations|units\nFacilities\nFacility|Capacity\nMachine|8\nAssembly|20\n"
        "Products\nProduct|Price|Cost|Machine|Assembly\nKnife|3|1|0.5|1\nBoard|5|2|0.25|1\n"
        f"Goals\nGoal|Measure|Aim|Target|Priority|Weight\n{goals}\nLimits\nLimit|Measure|Rule|Value\n{limits}"
    )


def three(profit, aim, target):
    first = f"Contribution|{profit}|{aim}|{target}|1"
    return f"{first}\nSpending|Cost|exactly|28|2|1\nWorking capital|{profit}|at least|30|2|3"


CASH = "Cash|Cost|at most|28"
INTEREST = "Profit - 0.1*Over(Spending) + 0.1*Under(Spending)"


@pytest.mark.parametrize(
    ("goals", "limits", "mix", "figures"),
    [
        ("Contribution|Profit|maximise", CASH, (12, 8), {"Contribution actual": 48}),
        ("Contribution|Profit|exactly|60", CASH, (12, 8), {"Contribution under": 12}),
        ("Contribution|Profit|exactly|45", f"{CASH}\nCapital|Profit|at least|30", None, {"Contribution actual": 45}),
        (three("Profit", "at least", 45), "", (12, 8), {"Contribution over": 3}),
        (three("Profit", "exactly", 60), "", (0, 20), {"Spending over": 12, "Working capital over": 30}),
        (three(INTEREST, "exactly", 60), "", (0, 20), {"Contribution under": 1.2, "Working capital over": 28.8}),
        (three("Profit", "exactly", 57), "", (3, 17), {"Spending over": 9}),
        (three(INTEREST, "exactly", 57), "", (2, 18), {"Spending over": 10}),
    ],
)
def test_knives_and_boards(goals, limits, mix, figures):
    plan = firm(goals, limits)
    assert mix is None or tuple(made(plan).values()) == pytest.approx(mix)
    found = {f"{name} {figure}": value for name, goal in plan["goals"].items() for figure, value in goal.items()}
    assert {name: found[name] for name in figures} == pytest.approx(figures)


def test_the_firms_accounts():
    plan = example("accounts")["Accounts 57"]
    assert made(plan) == {"Knife": 2, "Board": 18}
    assert [account["closing"] for account in plan["accounts"].values()] == [12, 96, 0, 26.5, 1, 20, 30, 83.5]
    assert sum(posting["amount"] for posting in plan["postings"]) == 147


TEXTBOOK = {
    "Dewright": (
        "Deviations|units",
        "Product|Earned|Staff|Capital\np1|12|5|5\np2|9|3|7\np3|15|4|8",
        "a|Earned|at least|125|1|5|0\nb|Staff|exactly|40|1|4|2\nc|Capital|at most|55|1|0|3",
        "",
        [50 / 3],
        [25 / 3, 0, 5 / 3],
    ),
    "Beaver Creek": (
        "Deviations|units",
        "Product|Labour|Earned|Clay\nbowls|1|40|4\nmugs|2|50|3",
        "a|Labour|at least|40|1\nb|Earned|at least|1600|2\nc|Clay|at most|120|3\nd|Labour|at most|40|4",
        "",
        [0, 0, 0, 15],
        [15, 20],
    ),
    "TopAd, where (5, 2.5) is dominated": (
        "Deviations|units",
        "Product|Max|Reach|Budget|Staff\nradio|6|4|8|1\ntv||8|24|2",
        "a|Reach|at least|45|1\nb|Budget|at most|100|2",
        "c|Staff|at most|10",
        [5, 0],
        [6, 2],
    ),
    "Ignizio 3-5": (
        "Deviations|units",
        "Product\nx1\nx2",
        "a|x1|at most|30|1\nb|x2|at most|15|1\nc|8*x1+12*x2|at least|1000|2\nd|x1+2*x2|at most|40|3\n"
        "e|x1|at least|30|4\nf|x2|at least|15|4|1.5",
        "",
        [0, 580, 20, 0],
        [30, 15],
    ),
    "Clothing": (
        "Method|balanced",
        "Product|Min|Whole|Cotton|Linen|Earned|Hours|Machine\nshirts|60|yes|2|5|100|2|1\njackets|60|yes|4|3|90|2|1",
        "a|Cotton|at most|600\nb|Linen|at most|700\nc|Earned|at least|18000|1|2\nd|Hours|at most|380|1||3",
        "e|Machine|at most|200",
        [0.07 / 3],
        [73, 117],
    ),
    "Hotel": (
        "Deviations|percent",
        "Product|Whole|Area|Outlay\nsmall|yes|400|18000\nmedium|yes|750|33000\nlarge|yes|1050|45150",
        "a|small|at least|5\nb|medium|at least|10\nc|large|at least|15\nd|Area|exactly|25000\ne|Outlay|at most|1000000",
        "",
        [0.10725],
        [5, 10, 15],
    ),
}


@pytest.mark.parametrize("name", TEXTBOOK)
def test_textbook_problem(name):
    setting, products, goals, limits, levels, amounts = TEXTBOOK[name]
    plan = solved(
        f"Settings\nSetting|Value\n{setting}\nProducts\n{products}\nLimits\nLimit|Measure|Rule|Value\n{limits}\n"
        f"Goals\nGoal|Measure|Aim|Target|Priority|Under weight|Over weight\n{goals}"
    )
    assert achievements(plan) == pytest.approx(levels) and list(made(plan).values()) == pytest.approx(amounts)


def test_williams_factory_planning():
    text = """
        Facilities
        Facility|Capacity
        Grinders|1536
        Vertical|768
        Horizontal|1152
        Borer|384
        Planer|384
        Products
        Product|Price|Max stock|Holding cost|Grinders|Vertical|Horizontal|Borer|Planer
        P1|10|100|0.5|0.5|0.1|0.2|0.05
        P2|6|100|0.5|0.7|0.2||0.03
        P3|8|100|0.5|||0.8||0.01
        P4|4|100|0.5||0.3||0.07
        P5|11|100|0.5|0.3|||0.1|0.05
        P6|9|100|0.5|0.2|0.6
        P7|3|100|0.5|0.5||0.6|0.08|0.05
        Periods
        Name|Field|Jan|Feb|Mar|Apr|May|Jun
        P1|Demand|500|600|300|200|0|500
        P2|Demand|1000|500|600|300|100|500
        P3|Demand|300|200|0|400|500|100
        P4|Demand|300|0|0|500|100|300
        P5|Demand|800|400|500|200|1000|1100
        P6|Demand|200|300|400|0|300|500
        P7|Demand|100|150|100|100|0|60
        Grinders|Capacity|1152||||1152
        Vertical|Capacity||||384|384
        Horizontal|Capacity||384||||768
        Borer|Capacity|||0
        Planer|Capacity||||||0
        Goals
        Goal|Measure|Aim
        Earnings|Profit|maximise
        Limits
        Limit|Measure|Rule|Value|Period
    """.rstrip(" ")
    plan = solved(text + "".join(f"        Closing {n}|Stock(P{n})|exactly|50|Jun\n" for n in range(1, 8)))
    assert plan["goals"]["Earnings"]["actual"] == pytest.approx(93715.18, abs=0.01)
    assert plan["by_period"]["Mar"]["facilities"]["Borer"].items() >= {"load": 0, "utilisation": None}.items()
