"""Reasons and clashes."""

import pytest

import gp_xl
from gp_xl.analysis.solve import solve
from gp_xl.report.advice import WHOLE_NUMBERS, reason_caveats
from gp_xl.report.narrative import plant_remarks
from gp_xl.solver.engines import engine
from gp_xl.solver.levels.run import Run
from tests.helpers import FIRM, WORKBOOKS, read, retyped, solved


def model(name, sheet=None):
    return gp_xl.load(WORKBOOKS / f"{name}.xlsx", sheet)


def test_toothpaste_is_explained_in_the_plants_words():
    solution = solve(model("toothpaste", "Cost first"))
    (reason,) = solution.explanation.reasons["Busy plant"]
    assert (reason.kind, reason.name, reason.ends) == ("goal", "Low cost", True)
    assert reason.reach == pytest.approx(254416.21 - 247678.35, abs=0.01)
    assert plant_remarks(solution) == [
        "Bottleneck: Premixing is full, and sets the output.",
        "Nearly idle: PP1 (20.32%) and FM2 (0.18%).",
    ]


def test_a_rate_and_its_range():
    (reason,) = solved(FIRM)["why"]["Contribution"]["held_back_by"]
    assert [reason[key] for key in ("cells", "gain_per_unit", "up_to", "ends_there")] == [["Plan!D13"], 1, 12, True]


def test_two_bounds_that_bind_together_are_named_together():
    plan = solved("Products\nProduct|Max|Demand\nA|5|5\nGoals\nGoal|Measure|Aim|Target\nMore|A|at least|9")
    assert plan["why"]["More"]["text"] == [
        "More is 4 under target. It is held back by A max and A demand, all at once."
    ]


def test_with_whole_numbers_a_step_is_tried():
    plan = solved(FIRM.replace("|Made", "|Whole").replace("0.5|1", "0.5|1|yes").replace("0.25|1", "0.25|1|yes"))
    reason = plan["why"]["Contribution"]["held_back_by"][0]
    assert (reason["name"], reason["in_one_step"], reason["up_to"], reason["gain_per_unit"]) == ("Cash", True, 1, 1)


def test_a_large_plant_is_explained_by_steps_that_hold(monkeypatch):
    monkeypatch.setattr(engine, "LARGE", 1)
    (reason,) = solved(FIRM)["why"]["Contribution"]["held_back_by"]
    again = solved(FIRM.replace("|28", f"|{28 + reason['up_to']}"))
    assert reason["in_one_step"] and again["goals"]["Contribution"]["actual"] == pytest.approx(
        48 + reason["up_to"] * reason["gain_per_unit"]
    )


def test_a_clash_is_named_with_its_smallest_cure():
    plan = solved(
        FIRM.replace("Capacity", "Capacity (hours)").replace("Cash|Cost|at most|28", "Big order|Board|at least|25")
    )
    assert plan["verdict"] == "No plan: Big order needs 25 hours of Assembly, which has 20."
    assert plan["conflict"] == ["Plan!B4", "Plan!D13"]
    assert [(cure["cell"], cure["needed"]) for cure in plan["cures"]] == [("Plan!D13", 20), ("Plan!B4", 25)]


def test_whole_numbers_and_min_runs_take_part_in_a_clash():
    text = "Products\nProduct|Min|Max|Whole|Min run\nA|{}\nB||9|yes\nGoals\nGoal|Measure|Aim\nMore|A|maximise"
    assert solved(text.format("1.2|1.8|yes"))["conflict"] == ["Plan!B3", "Plan!C3", "Plan!D3"]
    assert solved(text.format("1|3|no|5"))["conflict"] == ["Plan!B3", "Plan!C3", "Plan!E3"]


def test_rates_that_are_not_confirmed_afresh_state_their_assumption(monkeypatch):
    text = FIRM.replace("|Made", "|Whole").replace("0.5|1", "0.5|1|yes").replace("|28", "|18")
    assert WHOLE_NUMBERS not in reason_caveats(solve(read(text)))[0]
    monkeypatch.setattr(Run, "is_quick", False)
    assert WHOLE_NUMBERS in reason_caveats(solve(read(text)))[0]


@pytest.mark.parametrize("is_quick", [True, False])
def test_a_full_machine_is_a_reason_though_whole_units_give_it_no_price(monkeypatch, is_quick):
    monkeypatch.setattr(Run, "is_quick", is_quick)
    text = (
        "Facilities\nFacility|Capacity\nBench|100\nProducts\nProduct|Whole|Bench|Late cost\nChair|yes|3|1\n"
        "Periods\nName|Field|W1|W2\nChair|Demand|40|10\nGoals\nGoal|Measure|Aim|Target\nOn time|Lateness|at most|0"
    )
    plan = solved(text)
    (reason,) = (each for each in plan["why"]["On time"]["held_back_by"] if each["kind"] == "capacity")
    again = solved(retyped(text, dict.fromkeys(reason["cells"], 100 + reason["up_to"])))
    gain = plan["goals"]["On time"]["actual"] - again["goals"]["On time"]["actual"]
    assert gain == pytest.approx(reason["gain_per_unit"] * reason["up_to"]) and gain >= 1
