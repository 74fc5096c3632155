"""Opening stock that is older than what arrives with it."""

import pytest

from tests.helpers import problems, solved

MILK = """
    Products
    Product|Price|Max|Shelf life
    Milk|5|0|3

    Stock
    Item|Quantity|Life left
    Milk|10|0
    Milk|6|1
    Milk|4

    Periods
    Name|Field|Jan|Feb|Mar
    Milk|Demand|3|2|50

    Goals
    Goal|Measure|Aim
    Earn|Profit|maximise
"""


@pytest.mark.parametrize("goal", ["Profit|maximise", "Profit + Waste|maximise"])
def test_each_line_is_thrown_away_when_its_own_life_is_over(goal):
    milk = solved(MILK.replace("Profit|maximise", goal))["products"]["Milk"]
    assert (milk["sold"], milk["waste"]) == (3 + 2 + 4, 7 + 4)


def test_it_counts_periods_and_needs_a_shelf_life():
    assert "whole periods" in problems(MILK.replace("6|1", "6|10 days"))[0]
    assert "has no effect" in " ".join(solved(MILK.replace("0|3", "0"))["warnings"])
