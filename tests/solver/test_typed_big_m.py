"""However large the number that ties an amount to a yes-or-no choice, the plan is the same."""

import pytest

from tests.reading.test_solver_sheet import LIMITS, book, plan_of

FIXED_COSTS = """
    |Knife|Board|Total||Limit
    Make|1|1
    Margin|2|3|=SUMPRODUCT(B3:C3,B2:C2)-{paid}
    Machine|0.5|0.25|=SUMPRODUCT(B4:C4,B2:C2)|<=|8
    Assembly|1|1|=B2+C2|<=|20
    Cash|1|2|=SUMPRODUCT(B6:C6,$B$2:$C$2)|<=|28
    Choice|0|0
    Link|{knife}|{board}
"""
OPEN, SHUT = "10*B7-30*C7", "10*(1-B7)-30*(1-C7)"


@pytest.mark.parametrize("big", ["1000", "1E+10", "1E+15", "1E+18", "1E+30"])
@pytest.mark.parametrize(
    ("link", "relation", "paid"),
    [("={0}2-{1}*{0}7", 1, OPEN), ("={1}*{0}7-{0}2", 3, OPEN), ("={0}2-{1}*(1-{0}7)", 1, SHUT)],
    ids=["at most", "at least", "switched off"],
)
def test_only_knives_are_worth_their_fixed_cost(tmp_path, big, link, relation, paid):
    text = FIXED_COSTS.format(paid=paid, knife=link.format("B", big), board=link.format("C", big))
    constraints = LIMITS, ("Plan!$B$8:$C$8", relation, "0"), ("Plan!$B$7:$C$7", 5, '"binary"')
    plan = plan_of(book(tmp_path, *constraints, text=text, adj="Plan!$B$2:$C$2,Plan!$B$7:$C$7"))
    assert (plan["status"], plan["objective"]) == ("optimal", 22)


def test_a_limit_of_1e300_is_no_limit(tmp_path):
    assert plan_of(book(tmp_path, ("Plan!$B$2:$C$2", 1, "1E+300")))["status"] == "unbounded"
