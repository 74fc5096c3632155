"""A Shortfall that is as low as it can be, and above 0, gets reasons. They are typed in, and must come true."""

import pytest

from gp_xl.analysis.solve import solve
from gp_xl.report.plain_text import summary
from tests.helpers import read, retyped, solve_to_file, solved, texts, workbook

SHOP = """
    Facilities
    Facility|Capacity
    Saw|{saw}
    Materials
    Material|Cost|Available
    Oak|2|90
    Products
    Product|Price|Saw|Oak|Whole
    Chair|20|2||{whole}
    Table|50||3|{whole}
    Demand
    Product|Jan|Feb
    Chair|80|70
    Table|40|20
    Goals
    Goal|Measure|Aim|Priority|Period
    {goals}
    Settings
    Setting|Value
    Method|{method}
"""
SERVE = "Serve|Shortfall|minimise|1"


def shop(*goals, saw=100, whole="", method="weighted"):
    return SHOP.format(goals="\n    ".join(goals), saw=saw, whole=whole, method=method)


def after_typing(text, reason):
    by = reason["up_to"] * reason["direction"]
    return solved(retyped(text, dict.fromkeys(reason["cells"], lambda old: old + by)))


@pytest.mark.parametrize("whole", ["", "yes"], ids=["plain", "whole"])
@pytest.mark.parametrize(
    ("goals", "method"),
    [
        ([SERVE], "weighted"),
        ([SERVE, "Spend|Cost|minimise|2"], "weighted"),
        (["Serve|Shortfall|minimise|1|each"], "weighted"),
        (["Serve|Shortfall(Chair)|minimise|1", "Tables|Shortfall(Table)|minimise|1"], "balanced"),
    ],
    ids=["alone", "first", "each period", "balanced"],
)
def test_each_reason_gains_what_it_promises(goals, method, whole):
    text = shop(*goals, whole=whole, method=method)
    plan = solved(text)
    reasons = plan["why"]["Serve"]["held_back_by"]
    assert "Saw" in [reason["name"] for reason in reasons]
    for reason in reasons:
        gain = plan["goals"]["Serve"]["actual"] - after_typing(text, reason)["goals"]["Serve"]["actual"]
        assert gain == pytest.approx(reason["gain_per_unit"] * reason["up_to"], rel=0.01)


def test_the_report_and_the_terminal_say_what_holds_it_back(tmp_path):
    lead = "Serve is 60, so some demand is unmet. It is held back by"
    report = texts(solve_to_file(workbook(tmp_path / "a.xlsx", shop(SERVE))))
    assert "What holds the goals back" in report and any(text.startswith(lead) for text in report)
    assert any("on Saw would lower Serve by" in text for text in report)
    assert lead in summary(solve(read(shop(SERVE))))


def test_a_shortfall_of_nothing_needs_no_reason():
    assert solved(shop("Serve|Shortfall(Chair)|minimise|1", saw=200))["why"] == {}


def test_a_rate_for_money_that_is_given_up_is_by_the_pound():
    text = "Products\nProduct|Cost (£)|Demand\nChair|4|100\nGoals\nGoal|Measure|Aim|Target|Priority\n"
    plan = solved(text + "Spend|Cost|at most|200|1\nServe|Shortfall|minimise||2")
    assert "Each £1 lowers it by 0.25" in plan["why"]["Serve"]["text"][1]
