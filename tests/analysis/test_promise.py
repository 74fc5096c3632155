"""Can we take it? How much by when, what it does to the goals, and what is in the way."""

import pytest

from gp_xl import InputError
from gp_xl.analysis.promise.study import promise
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
    assert study.headline == "No: only 10 of the 12 Chair can be delivered by the end of W4."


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
