"""The sentence for each kind of finding. Whether a finding is true is tested in tests/analysis/."""

from dataclasses import replace

import pytest

from gp_xl.analysis.solve import solve
from gp_xl.model.basics.address import Cell
from gp_xl.model.results.findings import Explanation, Reason
from gp_xl.model.results.plan import Status
from gp_xl.report.advice import WHOLE_NUMBERS, reason_caveats, why_missed
from tests.helpers import read
from tests.report.plants import JOINERY

# Chairs made are 110, 110 and 105, and those in stock 50, 0 and 5.
MORE_GOALS = """
    Lean|Stock|at most|1|4
    Quiet|Load(Saw)|at most|300|4
    Plenty|Chair|at least|400|4
    Level|Chair|exactly|108|4|each
    Cheap|Cost|minimise||4
    Ahead|Stock|maximise||4
"""
CELL = Cell("Plan", 3, 3)


@pytest.fixture(scope="module")
def solution():
    return solve(read(JOINERY.rstrip() + MORE_GOALS))


def reason(kind, name, **changes):
    return replace(Reason(kind, name, "", (CELL,), direction=1, rate=2.0, reach=5.0, ends=True), **changes)


def told(solution, goal, *reasons):
    return why_missed(replace(solution, explanation=Explanation(reasons={goal: reasons})), goal)


@pytest.mark.parametrize(
    ("finding", "words"),
    [
        (reason("capacity", "Bench"), "5 more hours on Bench"),
        (reason("capacity", "Bench", when="every period"), "5 more hours a month on Bench"),
        (reason("capacity", "Bench", when="Jan", reach=1.0), "1 more hour in Jan on Bench"),
        (reason("capacity", "Bench", unit="minutes"), "5 more minutes on Bench"),
        (reason("capacity_each", "Bench"), "5 more hours for each one on Bench"),
        (reason("capacity", "Assembly", machines=("Bench",)), "5 more hours on Bench"),
        (reason("capacity", "All", machines=("Bench", "Saw")), "5 more hours on each of Bench and Saw"),
        (reason("capacity", "All", machines=tuple("ABC")), "5 more capacity on each of A, B and C"),
        (reason("capacity", "All", machines=tuple("ABCD")), "5 more capacity on each of the 4 machines of All"),
        (reason("material", "Timber", when="Feb"), "5 more kg of Timber in Feb"),
        (reason("material", "Nails"), "5 more Nails"),
        (reason("goal", "Earn"), "Giving up £5 on Earn"),
        (reason("goal", "Busy"), "Giving up 5 hours a period on Busy"),
        (reason("limit", "Wood"), "Raising the limit Wood by 5 kg"),
        (reason("limit", "Store", when="every period"), "Raising the limit Store by 5 pieces in every period"),
        (reason("final_stock", "Chair", direction=-1), "Lowering the final stock of Chair by 5 pieces"),
        (reason("max", "Chair", when="every period"), "Raising the max of Chair by 5 pieces"),
        (
            reason("max", "Chair", when="every period", cells=(CELL, CELL)),
            "Raising the max of Chair by 5 pieces in every period",
        ),
        (reason("overtime", "Bench", when="Mar"), "Raising the overtime of Bench by 5 hours in Mar"),
        (reason("shelf_life", "Timber"), "Raising the shelf life of Timber by 5 months"),
        (reason("lead_time", "Timber", direction=-1, reach=1.0), "Lowering the lead time of Timber by 1 month"),
        (reason("setup_time", "Chair", direction=-1), "Lowering the setup time of Chair by 5"),
        (reason("yield", "Chair", is_share=True, reach=0.05), "Raising the yield of Chair by 5 percentage points"),
    ],
)
def test_a_change_is_put_in_its_inputs_own_words_and_unit(solution, finding, words):
    _, advice = told(solution, "Earn", finding)
    assert advice.partition(" would ")[0] == words


@pytest.mark.parametrize(
    ("goal", "effect"),
    [
        ("Earn", "raise profit by £10. Each hour raises it by £2."),
        ("Plenty", "raise Plenty by 10 pieces. Each hour raises it by 2 pieces."),
        ("Serve", "cut the shortfall by 10 pieces. Each hour cuts it by 2 pieces."),
        ("Lean", "cut the excess stock by 10 pieces. Each hour cuts it by 2 pieces."),
        ("Quiet", "cut the excess on Quiet by 10 hours. Each hour cuts it by 2 hours."),
        ("Level", "bring Level nearer its target by 10 pieces. Each hour brings 2 pieces."),
        ("Cheap", "lower Cheap by £10. Each hour lowers it by £2."),
        ("Ahead", "raise Ahead by 10 pieces. Each hour raises it by 2 pieces."),
    ],
)
def test_the_effect_is_put_by_the_way_in_which_the_goal_is_missed(solution, goal, effect):
    _, advice = told(solution, goal, reason("capacity", "Bench"))
    assert advice.partition(" would ")[2] == effect


@pytest.mark.parametrize(
    ("changes", "advice"),
    [
        ({"reach": 1.2389}, "1.23 more Nails would raise profit by £2.46. Each one raises it by £2."),
        ({"reach": 0.49999999}, "0.5 more Nails would raise profit by £1."),
        ({"reach": 1.0, "rate": 12.387}, "1 more Nails would raise profit by £12.40."),
        ({"reach": 1.0, "rate": 1234.56}, "1 more Nails would raise profit by £1,235."),
        ({"reach": 1.2389, "stepwise": True}, "1.2389 more Nails would raise profit by £2.48."),
        ({"ends": False}, "5 more Nails would raise profit by £10. Each one raises it by £2, and more may help too."),
    ],
)
def test_a_reach_is_rounded_down_and_a_rate_is_given_only_where_it_holds(solution, changes, advice):
    assert told(solution, "Earn", reason("material", "Nails", **changes))[1] == advice


def test_the_rate_of_a_share_is_for_a_point(solution):
    _, advice = told(solution, "Earn", reason("yield", "Chair", is_share=True, reach=0.05, rate=300.0))
    assert advice.endswith("would raise profit by £15. Each point raises it by £3.")


def test_the_first_sentence_names_each_holder_once(solution):
    names = [("capacity", "Bench"), ("capacity", "Bench"), ("material", "Timber"), ("goal", "Busy"), ("limit", "Wood")]
    lead, *advice = told(solution, "Earn", *(reason(*each) for each in names))
    assert len(advice) == 5 and lead == (
        "Earn is £480 under target. It is held back by the capacity of Bench, the supply of Timber, the goal Busy and "
        "the limit Wood."
    )


@pytest.mark.parametrize(
    ("changes", "ending"),
    [
        ({"explanation": Explanation(together={"Earn": ("A", "B")})}, "It is held back by A and B, all at once."),
        ({"explanation": Explanation(together={"Earn": ("A",)})}, "It is held back by A."),
        ({"explanation": None}, "Its cause was not found among the inputs that there was time to try."),
        ({"status": Status.FEASIBLE}, "Its cause was not found among the inputs that there was time to try."),
        ({"whole_numbers": True}, "Whole units or setups keep it there: no small change to one input helps."),
        ({}, "No small change to any one capacity, limit or goal would help."),
    ],
)
def test_with_no_advice_it_says_why_there_is_none(solution, changes, ending):
    unexplained = replace(solution, explanation=Explanation(), whole_numbers=False)
    assert why_missed(replace(unexplained, **changes), "Earn") == [f"Earn is £480 under target. {ending}"]


def test_a_goal_with_no_weight_is_said_to_have_none():
    text = "Products\nProduct|Max\nA|5\nGoals\nGoal|Measure|Aim|Target|Weight\nG|A|at least|9|0\nH|A|exactly|3|1"
    solution = replace(solve(read(text)), explanation=Explanation())
    assert why_missed(solution, "G") == ["G is 6 under target. Its weight is 0, so nothing is given up for it."]


def test_the_fine_print_has_only_what_applies(solution):
    def caveats(whole_numbers=False, complete=True, afresh=False):
        found = Explanation(reasons={"Earn": (reason("max", "Chair", chosen_afresh=afresh),)}, complete=complete)
        return reason_caveats(replace(solution, explanation=found, whole_numbers=whole_numbers))

    first = "Each figure comes from changing that one input and solving again."
    assert caveats() == caveats(whole_numbers=True, afresh=True) == [first]
    assert caveats(whole_numbers=True) == [f"{first} {WHOLE_NUMBERS}"]
    assert caveats(complete=False) == [f"{first} Only the most promising inputs were tried, so others may help too."]
    assert reason_caveats(replace(solution, explanation=Explanation(complete=False))) == []
