"""Blends, averages and ratios."""

import pytest

import gp_xl
from tests.helpers import problems, read, retyped, solve_to_file, solved, texts, values, workbook
from tests.reading.test_nothing_ignored import BAKERY
from tests.solver.test_operations import plan_of, text

CAT_FOOD = text("cat-food")


def bakery(*goals, limit=""):
    limits = f"Limits\n    Limit|Measure|Rule|Value\n    {limit}\n    " * bool(limit)
    start = BAKERY.partition("Goals")[0] + limits
    return start + "\n    ".join(["Goals", "Goal|Measure|Aim|Target|Priority|Actual|Status", *goals])


@pytest.mark.parametrize("limit", ["Mix|Bread|at least|60% of Production", "Mix|Bread / (Bread + Cake)|at least|0.6"])
def test_a_share_is_exact_and_is_shown_as_a_share(limit):
    plan = solved(bakery("Earn|Profit|maximise", limit=limit))
    assert plan["goals"]["Earn"]["actual"] == pytest.approx(274.2857, abs=1e-4)
    assert plan["limits"]["Mix"] == {"actual": 0.6, "value": 0.6, "slack": 0}


@pytest.mark.parametrize("method", ["weighted", "balanced"])
@pytest.mark.parametrize("deviations", ["percent", "units"])
def test_a_ratio_with_its_own_priority_gets_the_nearest_value(method, deviations):
    sheet = bakery("Earn|Profit|at least|260|1", "Plain|Bread|at least|90% of Production|2")
    plan = solved(f"{sheet}\n    Settings\n    Setting|Value\n    Method|{method}\n    Deviations|{deviations}")
    assert plan["goals"]["Plain"]["actual"] == pytest.approx(0.8) and all(level["proven"] for level in plan["levels"])
    assert "10 percentage points under" in plan["verdict"]
    oven = next(each for each in plan["why"]["Plain"]["held_back_by"] if each["name"] == "Oven")
    again = plan_of(retyped(sheet, {"B8": 120 + oven["up_to"]}))
    assert again["goals"]["Plain"]["actual"] - 0.8 == pytest.approx(oven["up_to"] * oven["gain_per_unit"], rel=0.01)


def test_a_ratio_that_shares_a_priority_is_met_if_it_can_be_and_else_is_not_called_proven():
    plan = solved(bakery("Earn|Profit|at least|260|1", "Plain|Bread / Production|at least|0.75|1"))
    assert plan["levels"][0] == {"priority": 1, "achievement": 0, "proven": True, "gap": 0}
    plan = solved(bakery("Earn|Profit|at least|280|1", "Plain|Bread / Production|at least|0.95|1"))
    assert not plan["levels"][0]["proven"] and "was weighed as if" in plan["warnings"][0]


def test_a_ratio_keeps_a_value_where_no_goal_minds_and_is_blank_with_a_bottom_of_0(tmp_path):
    assert solved(bakery("Unit|Cost / Production|minimise").replace("Price", "Ask"))["goals"]["Unit"]["actual"] == 1
    path = workbook(
        tmp_path / "a.xlsx", bakery("Idle|Production|minimise||1", "Margin|Profit / Revenue|at least|0.5|2")
    )
    plan = gp_xl.solve_workbook(path, None)["Plan"].to_dict()
    assert plan["goals"]["Margin"]["actual"] is None and "the bottom is 0" in str(plan["warnings"])
    cells = values(solve_to_file(path), "Plan")
    assert cells["G13"] == "No ratio" and "F13" not in cells


def test_a_ratio_that_improves_without_end_says_so():
    assert solved(bakery("Lean|Bread / Cake|maximise"))["status"] == "unbounded"


@pytest.mark.parametrize(
    ("measure", "words"),
    [
        ("Bread / (Bread - Cake)", "can be below zero"),
        ("Bread / Cake + Cost", "must be the whole measure"),
        ("Bread / Cake / Cost", "must be the whole measure"),
        ("Rise(Bread / Cake)", "cannot take a ratio"),
        ("Oven(Bread)", "no May use lines make"),
    ],
)
def test_a_ratio_that_cannot_be_solved_is_refused_in_plain_words(measure, words):
    (problem,) = problems(bakery(f"Odd|{measure}|at least|1"))
    assert problem.startswith("Plan!B12: ") and words in problem


def test_a_share_can_be_swept_and_traded_off(tmp_path):
    model = gp_xl.load(
        workbook(tmp_path / "a.xlsx", bakery("Earn|Profit|maximise||1", "Plain|Bread|at least|90% of Production|2"))
    )
    assert gp_xl.sweep(model, {"Plain target": [0.4, 0.9]}).tables["sweep"]["Missed"].tolist()[1] == "Plain"
    curve = gp_xl.tradeoff(model).tables["curve"]
    assert curve["Earn"].iloc[[0, -1]].tolist() == [280, 200] and curve["Plain"].is_monotonic_increasing


def test_the_price_at_which_an_ingredient_comes_in_holds_when_it_is_typed():
    left_out = {each["ingredient"]: each["comes_in_at"] for each in solved(CAT_FOOD)["left_out"]}
    assert set(left_out) == {"Chicken", "Mutton", "Rice", "Wheat"}
    for row, name in enumerate(("Chicken", "Beef", "Mutton", "Rice", "Wheat"), 3):
        for factor, used in ((1, True), (1.01, False)) if left_out.get(name) else ():
            plan = plan_of(retyped(CAT_FOOD, {f"B{row}": left_out[name] * factor}))
            assert (plan["blends"]["Cat food"][name] > 0) == used


def test_the_report_shows_the_blend(tmp_path):
    lines = texts(solve_to_file(workbook(tmp_path / "a.xlsx", CAT_FOOD)))
    assert {"Blend: Cat food", "at least 8%", "Ingredient cost per unit"} <= set(lines)
    assert any(line.startswith("Chicken is left out. It would come in at") for line in lines)


def test_an_impossible_specification_is_explained():
    assert (
        "no ingredient has Protein above 20%" in solved(CAT_FOOD.replace("at least|0.08", "at least|0.25"))["verdict"]
    )


def test_a_blank_figure_counts_as_0_with_a_notice_but_a_blend_of_blends_needs_its_own():
    assert "Salt is blank for Gel" in str(read(CAT_FOOD.replace("|0|0|0|0", "|0|0|0")).warnings[0])
    nested = CAT_FOOD.replace("|May use|Gel", "|May use|Jelly\nSet|Makes|Jelly\n|May use|Gel")
    assert all("Jelly is itself a blend" in problem for problem in problems(nested))


def test_kinds_and_min_use_limit_the_ingredients():
    sheet = text("food-1").replace("Holding cost|Cost", "Holding cost|Cost|Min use")
    sheet = "\n".join(line + "|20" * ("|1000|5|" in line) for line in sheet.splitlines())
    plan = plan_of(sheet.replace("Veg line|", "Few|Kinds(VEG1, VEG2, OIL1, OIL2, OIL3)|at most|2|each\nVeg line|"))
    for month in plan["by_period"].values():
        used = [amount for amount in month["blends"]["Food"].values() if amount]
        assert len(used) <= 2 and min(used, default=20) >= 20 - 1e-6
    assert plan["goals"]["Result"]["actual"] < 107_842
