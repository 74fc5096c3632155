"""Money in a sentence never has just one decimal."""

import pytest

from gp_xl.model.problem.labels import Label
from tests.helpers import solved


@pytest.mark.parametrize(
    ("value", "told"),
    [(5033.5, "£5,033.50"), (5033, "£5,033"), (5033.499, "£5,033.50"), (-0.5, "-£0.50"), (0.0125, "£0.0125")],
)
def test_money_has_two_decimals_or_none_unless_it_is_tiny(value, told):
    assert Label("£").of(value) == told


def test_a_price_in_full_keeps_its_digits_and_other_units_are_not_padded():
    assert [Label("EUR").of(value, in_full=True) for value in (2.5, 2.125)] == ["EUR 2.50", "EUR 2.125"]
    assert Label(unit="kg").of(2.5) == "2.5 kg"


def test_the_verdict_writes_money_so():
    plan = solved("Products\nProduct|Price (£)|Max\nChair|503.35|10\nGoals\nGoal|Measure|Aim\nEarn|Profit|maximise")
    assert plan["verdict"] == "Earn is £5,033.50, the best possible."
