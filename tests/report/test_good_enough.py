"""A plan that stopped at Good enough says so, and is not treated as one that ran out of time."""

from dataclasses import replace

from gp_xl.analysis.solve import solve
from gp_xl.model.results.plan import Status
from gp_xl.report.json_record import as_record
from gp_xl.report.verdict import all_is_well, verdict
from tests.helpers import problems, read

PLAN = (
    "Products\nProduct|Price|Max\nChair|5|10\nGoals\nGoal|Measure|Aim\nEarn|Profit|maximise\nSettings\nSetting|Value\n"
)


def test_the_verdict_says_how_near_the_best_it_is_and_stays_green():
    cut_short = replace(solve(read(PLAN + "Good enough|0.5%")), status=Status.FEASIBLE)
    enough = replace(cut_short, good_enough=True)
    assert verdict(enough) == "Within 0.5% of the best possible. Earn is 50, the best found."
    assert verdict(cut_short) == "Stopped early, not proven best. Earn is 50, the best found."
    assert (all_is_well(enough), as_record(enough)["good_enough"]) == (True, True)
    assert (all_is_well(cut_short), as_record(cut_short)["good_enough"]) == (False, False)


def test_a_whole_number_is_not_taken_for_a_share():
    (problem,) = problems(PLAN + "Good enough|1")
    assert problem.endswith("as a share up to 50%. Did you mean 1%?")


def test_a_short_order_is_not_blamed_on_the_clock():
    orders = "Orders\nProduct|Quantity|Price\nChair|4|1\n"
    solution = solve(read(orders + PLAN.replace("Max\nChair|5|10", "Cost\nChair|5|2") + "Good enough|0.5%"))
    (line,) = as_record(replace(solution, status=Status.FEASIBLE, good_enough=True))["orders"]
    assert line["waits_for"] == "There is room for it, but the search found no gain for the goals in that."
