"""What a late or short line is said to wait for."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.helpers import solved
from tests.properties import examples

NO_BETTER = "that serves the goals no better."


def plant(
    products, more="", orders="Chair|W2|30", facilities="Capacity\nBench|10", goal="Shortfall + Lateness|minimise"
):
    return (
        f"Facilities\nFacility|{facilities}\nProducts\nProduct|{products}\n{more}\n"
        f"Orders\nProduct|Period|Quantity|Price|Priority|Customer\n{orders}\n"
        f"Periods\nName|Field|W1|W2|W3\nBench|Cost|0|0|0\nGoals\nGoal|Measure|Aim\nFirst|{goal}"
    )


def waits(text):
    return [line["waits_for"] for line in solved(text)["orders"]]


AMPLE = "Capacity\nBench|100"
SAWS = "Capacity|Stage\nBench|10|Sawing\nSaw|10|Sawing"
ROUTES = "Routing\nProduct|Step|Facility|Time|Cost\nChair|1|Bench|1|0\nChair|1|Saw|2|5"
SUPPLIED = "Materials\nMaterial\nOak\nSuppliers\nSupplier|Item|Cost|Available\nAcme|Oak|1|4"
CASES = {
    "a full facility": (plant("Bench\nChair|1"), "Bench is full in W2."),
    "every period that could have made ahead": (
        plant("Bench|Holding cost\nChair|1|1"),
        "Bench is full in W1 and W2.",
    ),
    "every period that it waits": (plant("Bench|Late cost\nChair|1|1"), "Bench is full in W2 and W3."),
    "a full store": (
        plant("Bench|Max stock\nChair|1|4"),
        "Bench is full in W2; Chair is at its Max stock in W1.",
    ),
    "a whole stage": (
        plant("Sawing\nChair|1", facilities="Capacity|Stage\nBench|10|Sawing\nSaw|5|Sawing"),
        "Sawing is full in W2.",
    ),
    "overtime that is used up": (
        plant("Bench\nChair|1", facilities="Capacity|Overtime\nBench|10|5"),
        "Bench is full in W2.",
    ),
    "no room for a whole one": (plant("Bench|Whole\nChair|3|yes"), "Bench has too little room left in W2."),
    "a Max": (plant("Bench|Max\nChair|1|5"), "Chair is at its Max in W2."),
    "a material two levels down": (
        plant("Bench|Leg|Oak\nChair|1|4\nLeg|||1", "Materials\nMaterial|Available\nOak|20", facilities=AMPLE),
        "No more Oak is available in W2.",
    ),
    "a lead time": (
        plant("Bench|Oak\nChair|1|1", "Materials\nMaterial|Lead time|Opening stock\nOak|2|5", facilities=AMPLE),
        "The Lead time of Oak is too long for W2.",
    ),
    "a safety stock": (
        plant("Bench|Max|Min stock|Opening stock\nChair|1|0|5|5"),
        "Chair is at its Max in W1 and W2; the stock of Chair must be kept in W2.",
    ),
    "a frozen period": (
        plant(
            "Bench\nChair|1",
            "Agreed plan\nItem|Period|Make\nChair|W2|5\nSettings\nSetting|Value\nFrozen until|W2",
        ),
        "Chair is frozen in W2.",
    ),
    "both of its recipes": (
        plant(
            "Price\nChair|1",
            "Materials\nMaterial|Available\nKit|5\nRecipes\nRecipe|Role|Item|Amount\n"
            "Build|Makes|Chair|1\n|Runs on|Bench|1\nScrew|Makes|Chair|1\n|Needs|Kit|1",
        ),
        "Bench is full in W2; no more Kit is available in W2.",
    ),
    "every machine that could do it": (
        plant("Price\nChair|1", ROUTES, facilities=SAWS),
        "Bench and Saw are full in W2.",
    ),
    "the faster machine": (
        plant("Price\nChair|1", ROUTES, facilities=SAWS, goal="Profit|maximise"),
        f"More could be had with a machine other than Bench (no room in W2), but {NO_BETTER}",
    ),
    "a family's setup": (
        plant("Bench|Family\nChair|1|Seats", "Families\nFamily|Setup time\nSeats|11"),
        "Bench has too little room left in W2.",
    ),
    "a supplier": (
        plant("Bench|Oak\nChair|1|1", SUPPLIED, facilities=AMPLE),
        "No more Oak from Acme is available in W1 and W2.",
    ),
    "a dearer supplier": (
        plant("Bench|Oak|Price\nChair|1|1|5", f"{SUPPLIED}\nAaron|Oak|9", facilities=AMPLE, goal="Profit|maximise"),
        f"More could be had with Oak from Aaron at a higher price, but {NO_BETTER}",
    ),
    "a loss": (
        plant("Bench|Price|Cost\nChair|1|1|2", facilities=AMPLE, goal="Profit|maximise"),
        f"There is room for it, but {NO_BETTER}",
    ),
    "dear overtime": (
        plant("Bench|Price\nChair|1|1", facilities="Capacity|Overtime cost\nBench|10|5", goal="Profit|maximise"),
        f"More could be had with overtime on Bench in W2, but {NO_BETTER}",
    ),
    "a dear setup": (
        plant("Bench|Price|Setup cost\nChair|1|1|99", facilities=AMPLE, goal="Profit|maximise"),
        f"More could be had with a setup of Chair in W2, but {NO_BETTER}",
    ),
    "dear stock": (
        plant("Bench|Price|Holding cost\nChair|1|1|5", goal="Profit|maximise"),
        f"More could be had with stock of Chair held from W1, but {NO_BETTER}",
    ),
    "a limit": (
        plant("Bench|Cost\nChair|1|1", "Limits\nLimit|Measure|Rule|Value\nCash|Cost|at most|5"),
        "There is room for it, but the goals or the limit Cash hold it back.",
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_a_line_waits_for(case):
    text, told = CASES[case]
    assert waits(text) == [told]


@pytest.mark.parametrize(
    ("first", "told"), [("Chair|W2|8|9", "that pay more"), ("Chair|W2|8||1", "with a higher Priority")]
)
def test_a_line_is_told_who_comes_before_it(first, told):
    text = plant("Bench|Price\nChair|1|5", orders=f"Chair|W2|8\n{first}", goal="Profit|maximise")
    assert waits(text) == [f"Bench is full in W2. Orders {told} get some first.", None]


def test_recipes_that_feed_each_other_are_searched_to_an_end():
    recipes = (
        "Recipes\nRecipe|Role|Item|Amount\nBuild|Makes|Chair|1\n|Needs|Frame|1\n"
        "Strip|Makes|Frame|1\n|Needs|Chair|2\nWeld|Makes|Frame|1\n|Runs on|Bench|1"
    )
    assert waits(plant("Price\nChair|1", recipes)) == ["Bench is full in W2."]


@pytest.mark.parametrize(
    ("lanes", "told"),
    [
        ("Leeds|Inn|1|4", "The lane Leeds to Inn is full in W2."),
        ("Leeds|Inn|1||2", "The Lead time of Leeds to Inn is too long for W2."),
        ("York|Leeds|1\nYork|Inn|1\nLeeds|Inn|1", "Bench and Saw are full in W2."),
    ],
)
def test_a_line_is_traced_back_along_the_lanes(lanes, told):
    routing = "Routing\nProduct|Step|Facility|Time\nChair|1|Bench|1\nChair|1|Saw|1"
    text = plant(
        "Price\nChair|1",
        f"{routing}\nLanes\nFrom|To|Cost|Capacity|Lead time\nLeeds|York|1\n{lanes}",
        orders="Chair|W2|30|||Inn",
        facilities="Capacity|Stage|Site\nBench|10|Sawing|Leeds\nSaw|10|Sawing|York",
    )
    assert waits(text) == [told]


@st.composite
def shops(draw):
    """Nothing but the plant stands in the way, as the only goal is to deliver."""
    capacity, oak = draw(st.integers(1, 30)), draw(st.integers(1, 30))
    holding = draw(st.sampled_from(["", "1"]))
    products = f"Bench|Oak|Holding cost|Late cost\nChair|1|2|{holding}|1\nStool|2|1|{holding}"
    materials = f"Materials\nMaterial|Available|Holding cost|Lead time\nOak|{oak}|{holding}|{draw(st.integers(0, 1))}"
    lines = st.tuples(st.sampled_from(["Chair", "Stool"]), st.sampled_from(["W1", "W2", "W3"]), st.integers(1, 20))
    orders = [*draw(st.lists(lines, max_size=5)), ("Chair", "W1", 5), ("Stool", "W3", 5)]
    text = "\n".join("|".join(map(str, line)) for line in orders)
    return plant(products, materials, text, f"Capacity\nBench|{capacity}"), capacity, oak


@examples(25)
@given(shop=shops())
def test_what_is_said_to_be_full_or_short_is_so_and_something_always_is(shop):
    text, capacity, oak = shop
    plan = solved(text)
    periods = plan["by_period"]
    for line in plan["orders"]:
        assert (line["waits_for"] is None) == (line["on_time"] == line["quantity"])
        assert "goals" not in (line["waits_for"] or "")
        for what, when in re.findall(r"(Bench is full|Oak is available) in ([^;.]*)", line["waits_for"] or ""):
            for period in re.findall(r"W\d", when) or periods:
                if what == "Bench is full":
                    assert periods[period]["facilities"]["Bench"]["load"] == pytest.approx(capacity)
                else:
                    assert periods[period]["materials"]["Oak"]["bought"] == pytest.approx(oak)
