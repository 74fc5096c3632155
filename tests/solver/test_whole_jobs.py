"""Load moves between like machines so that a product stays on one."""

import pytest

from tests.helpers import solved

PRESSES = """
    Facilities
    Facility|Stage|Capacity|Cost
    Press 1|Pressing|100|1
    Press 2|Pressing|100|{cost}

    Products
    Product|Price|Demand|Pressing
    Lid|9|70|1
    Tray|9|60|1

    Goals
    Goal|Measure|Aim|Target|Priority
    Earn|Profit|maximise||1
    {goal}
"""


def planned(cost=1, goal=""):
    plan = solved(PRESSES.format(cost=cost, goal=goal))
    return [facility["load"] for facility in plan["facilities"].values()], plan


def test_two_products_get_a_machine_each():
    loads, plan = planned()
    assert sorted(loads) == pytest.approx([60, 70])
    assert len(plan["work"]) == 2
    assert plan["goals"]["Earn"]["actual"] == pytest.approx(130 * 8)


def test_the_cheaper_machine_stays_full():
    loads, plan = planned(cost=2)
    assert loads == pytest.approx([100, 30])
    assert len(plan["work"]) == 3


def test_a_machine_that_a_goal_names_keeps_its_load():
    loads, _ = planned(goal="Spare the second|Load(Press 2)|minimise||2")
    assert loads == pytest.approx([100, 30])
