"""Can we take it? How much by when, what it does to the goals, and what is in the way."""

from dataclasses import replace

import pytest

from gp_xl import InputError
from gp_xl.analysis.promise import capable
from gp_xl.analysis.promise.study import promise
from gp_xl.solver.clock import Stopped
from gp_xl.solver.lp.outcome import Stop
from tests.helpers import read

BENCH = """
Facilities
Facility|Capacity
Bench|20
Products
Product|Price|Holding cost|Late cost|Bench
Chair|50|1|3|1
Orders
Order|Customer|Product|Period|Quantity
A1|Shop|Chair|W1|25
A2|Hotel|Chair|W2|10
A3|School|Chair|W3|10
A4|Hotel|Chair|W4|25
Goals
Goal|Measure|Aim
Earn|Profit|maximise
"""


def ask(text, *order, **options):
    return promise(read(text), *order, **options)


def most(study):
    return [row["most"] for row in study.tables["promise"].records()]


def test_each_period_has_its_own_most_with_no_order_later_than_in_the_plan():
    study = ask(BENCH, "chair", 12)
    assert study.tables["promise"].records()[1] == {"period": "W2", "most": 5}
    assert most(study) == [0, 5, 10, 10]
    assert study.headline.startswith("No: only 10 of the 12 Chair can be delivered by the end of W4.")


@pytest.mark.parametrize(
    ("order", "message"),
    [
        (("Chiar", 5), "did you mean Chair?"),
        (("Chair", 0), "Give a number above 0"),
        (("Chair", float("nan")), "Give a number above 0"),
        (("Chair", 5, "Easter"), "Give one of W1, W2, W3 or W4"),
    ],
)
def test_what_the_plan_does_not_have_is_refused_with_the_fix(order, message):
    with pytest.raises(InputError, match=message):
        ask(BENCH, *order)


def plant(products, orders="", more="", capacity=20):
    """Three weeks on one bench. With no orders, a grid of demand in `more` must name the weeks."""
    text = f"Facilities\nFacility|Capacity\nBench|{capacity}\nProducts\n{products}\n"
    if orders:
        text += f"Orders\nOrder|Customer|Product|Period|Quantity\n{orders}\n"
    return f"{text}{more}Goals\nGoal|Measure|Aim\nEarn|Profit|maximise\n"


CHAIR = "Product|Price|Holding cost|Bench\nChair|50|1|1"
EVEN = "A1|Shop|Chair|W1|10\nA2|Shop|Chair|W2|10\nA3|Shop|Chair|W3|10"
KEEP = "Limits\nLimit|Measure|Rule|Value\nKeep|{}|at most|0\n"


def steps(study):
    return [(row["what"], row["needed"], row["most"]) for row in study.tables["obstacles"].records()]


def test_the_answer_says_yes_or_no_and_when():
    text = plant(CHAIR, EVEN)
    assert ask(text, "Chair", 10).headline == "Yes: all 10 Chair can be delivered by the end of W1."
    assert ask(text, "Chair", 15, "w3").headline == (
        "Yes: all 15 Chair can be delivered by the end of W3, and even by the end of W2. "
        "In the way of sooner: Bench capacity and the orders already taken."
    )
    assert ask(text, "Chair", 25, "W2").headline.startswith(
        "No: only 20 of the 25 Chair can be delivered by the end of W2. All of it can be by the end of W3."
    )


def test_what_is_offered_is_the_most_by_the_date_and_then_the_rest_and_the_goals_are_for_that():
    study = ask(plant(CHAIR, EVEN), "Chair", 25, "W2")
    assert list(study.tables["deliveries"].rows) == [("W2", 20), ("W3", 5)]
    assert study.tables["goals"].rows == [["Earn", 1500, 1500 + 25 * 50 - 10, 25 * 50 - 10, "Better"]]


def test_what_cannot_be_kept_in_stock_is_delivered_in_parts():
    study = ask(plant("Product|Price|Bench\nChair|50|1", EVEN), "Chair", 25)
    assert list(study.tables["deliveries"].rows) == [("W1", 5), ("W2", 10), ("W3", 10)]


def test_a_goal_that_it_breaks_is_said_to_be_missed():
    goal = "Goal|Measure|Aim|Target|Priority\nEasy|Load(Bench)|at most|40|1\nEarn|Profit|maximise||2"
    study = ask(plant(CHAIR, EVEN).replace("Goal|Measure|Aim\nEarn|Profit|maximise", goal), "Chair", 15)
    assert study.tables["goals"].rows[0] == ["Easy", 30, 45, 15, "Now missed"]


@pytest.mark.parametrize("measure", ["Shortfall", "Lateness", "Backlog(Chair)", "Shortfall(Shop)"])
def test_the_part_that_is_not_taken_is_no_shortfall_and_is_never_late(measure):
    text = plant("Product|Price|Holding cost|Bench|Late cost\nChair|50|1|1|2", EVEN, KEEP.format(measure))
    assert most(ask(text, "Chair", 100, customer="Shop")) == [10, 20, 30]


def test_a_limit_on_a_customer_counts_their_new_order():
    text = plant(CHAIR, EVEN, KEEP.format("Sold(Shop) - 34"))
    assert most(ask(text, "Chair", 9, customer="shop")) == [4, 4, 4]
    assert most(ask(text, "Chair", 9, customer="Hotel")) == [9, 9, 9]


def test_it_counts_towards_its_own_forecast_and_may_take_the_place_of_another():
    forecast = "Forecast\nProduct|W1|W2|W3\nChair|14|10|10\nStool|6|10|0\n"
    text = plant(f"{CHAIR}\nStool|60|1|1", EVEN, forecast)
    study = ask(text, "Chair", 10, "W1")
    assert [row[1:] for row in study.tables["promise"].rows] == [(10, 4), (10, 4), (10, 10)]
    assert study.tables["sales"].rows == [("Stool", 16, 10, -6), ("Chair", 34, 30, -4)]
    assert "It takes the place of some Stool and Chair that the plan sells" in study.headline
    assert most(ask(text + KEEP.format("Shortfall"), "Chair", 10)) == [4, 4, 10]


def test_with_no_orders_the_demand_is_kept_and_sales_that_nobody_asked_for_are_not():
    text = plant(f"{CHAIR}\nStool|40|1|1", more="Periods\nName|Field|W1|W2|W3\nChair|Demand|12|12|12\n")
    study = ask(text, "Chair", 20, "W1")
    assert most(study) == [8, 16, 20]
    assert study.tables["sales"].rows == [("Stool", 24, 4, -20)]
    assert ("Chair delivered in W1", "0", 20) in steps(study)
    assert most(ask(text, "Stool", 20)) == [8, 16, 20]


def test_a_part_that_is_not_yet_sold_can_be_promised():
    text = plant("Product|Price|Holding cost|Bench|Seat\nChair|50|1|1|1\nSeat||1|0.5", EVEN)
    assert most(ask(text, "Seat", 25)) == [10, 20, 25]


def test_whole_products_are_promised_in_whole_units():
    text = plant("Product|Price|Holding cost|Bench|Whole\nChair|50|1|1.5|yes", EVEN)
    assert most(ask(text, "Chair", 50)) == [3, 6, 9]
    with pytest.raises(InputError, match="give a whole quantity"):
        ask(text, "Chair", 2.5)


def test_a_lot_may_be_far_larger_than_any_that_the_plan_had_a_use_for():
    text = plant("Product|Price|Holding cost|Setup cost|Lead time|Opening stock\nChair|50|1|9|1|10", EVEN)
    study = ask(text, "Chair", 50_000, "W1")
    assert most(study) == [0, 50_000, 50_000]
    assert steps(study)[0] == ("Chair lead time", 0, 50_000)


def test_frozen_amounts_stand_and_are_named():
    agreed = "Agreed plan\nItem|Period|Make\nChair|W1|10\nChair|W2|12\nSettings\nSetting|Value\nFrozen until|W2\n"
    study = ask(plant(CHAIR, EVEN, agreed), "Chair", 10, "W2")
    assert most(study) == [0, 2, 10]
    assert steps(study) == [
        ("Frozen until", "W1", 10),
        ("Order A2: Chair for Shop", "8 short", 10),
    ]


def test_what_helps_only_together_is_one_option():
    oak = "Materials\nMaterial|Available\nOak|20\n"
    study = ask(plant("Product|Price|Bench|Oak\nChair|50|1|1", EVEN, oak), "Chair", 15, "W1")
    assert steps(study)[:2] == [("Bench capacity", 25, 15), ("Oak available", 25, 15)]
    assert "In the way: Bench capacity and Oak available together, and the orders" in study.headline


def test_capacity_that_the_plan_would_give_to_a_short_order_is_advised_in_full_or_not_at_all():
    assert steps(ask(plant(CHAIR, "A1|Shop|Chair|W1|24"), "Chair", 4))[0] == ("Bench capacity in W1", 28, 4)
    study = ask(plant(CHAIR, "A1|Shop|Chair|W1|5000"), "Chair", 4)
    assert [what for what, _, _ in steps(study)] == ["Order A1: Chair for Shop"]
    assert "Easing Bench capacity would help only if the gain were kept for this order" in study.notes[-1]


DATED = plant(
    CHAIR, "A1|Shop|Chair|2027-03-02|10", "Settings\nSetting|Value\nStart|2027-03-01\nPeriod length|week\nHorizon|3\n"
)


@pytest.mark.parametrize(
    ("by", "period", "remark"),
    [
        ("2027-03-10", "2027-03-08", "2027-03-10 is taken as the end of 2027-03-08"),
        ("17/03/2027", "2027-03-15", "does not tell a period's days apart"),
        ("1 June 2027", "2027-03-15", "is after the plan's last period"),
    ],
)
def test_a_date_is_the_period_that_holds_it(by, period, remark):
    study = ask(DATED, "Chair", 5, by)
    assert f"by the end of {period}" in study.headline
    assert remark in study.notes[0]


@pytest.mark.parametrize(
    ("by", "message"), [("2027-02-01", "before the plan's first"), ("03/04/2027", "two different")]
)
def test_a_date_that_is_past_or_unclear_is_refused(by, message):
    with pytest.raises(InputError, match=message):
        ask(DATED, "Chair", 5, by)


def test_a_figure_that_there_was_no_time_to_prove_is_given_as_at_least(monkeypatch):
    search = capable.best
    monkeypatch.setattr(capable, "best", lambda *given: replace(search(*given), stop=Stop.TIME))
    study = ask(plant(CHAIR, EVEN), "Chair", 25, "W2")
    assert study.headline.startswith("At least 20 of the 25 Chair can be delivered by the end of W2.")
    assert [row["proven"] for row in study.tables["promise"].records()] == [False, False, True]


def test_nothing_is_named_as_in_the_way_while_all_of_it_may_be_possible(monkeypatch):
    search = capable.best
    monkeypatch.setattr(capable, "best", lambda *given: replace(search(*given), stop=Stop.TIME, bound=-25.0))
    study = ask(plant(CHAIR, EVEN), "Chair", 25, "W2")
    assert not study.tables["obstacles"].rows and "In the way" not in study.headline
    assert study.notes[-1].startswith("All of it may be possible by the end of W2")


def test_with_no_plan_there_is_no_promise():
    study = ask(plant(CHAIR, "A1|Shop|Chair|W1|24", KEEP.format("Shortfall")), "Chair", 1)
    assert (study.has_plan, study.tables) == (False, {})


def test_it_can_be_stopped():
    def stop(doing):
        if doing.startswith("Promise"):
            raise Stopped

    with pytest.raises(Stopped):
        ask(plant(CHAIR, EVEN), "Chair", 25, progress=stop)
