"""How the list of changes tells an amount that has only moved."""

import pytest

from tests.helpers import solved

PLAN = """Products
Product|Price|Holding cost
Chair|10|1
Periods
Name|Field|W1|W2|W3|W4
Chair|Demand|30|0|0|0
Agreed plan
Item|Period|Make
Chair|W1|0
{later}
Goals
Goal|Measure|Aim
Earn|Profit|maximise"""


@pytest.mark.parametrize(
    ("agreed", "words"),
    [({"W2": 20, "W3": 10}, "20 from W2 and 10 from W3"), (dict.fromkeys(("W2", "W3", "W4"), 10), "30 from 3 periods")],
)
def test_two_periods_are_named_and_more_are_counted(agreed, words):
    later = "\n".join(f"Chair|{period}|{amount}" for period, amount in agreed.items())
    first, *_ = solved(PLAN.format(later=later))["changes"]
    assert (first["period"], first["change"], first["moved"]) == ("W1", "sooner", words)
