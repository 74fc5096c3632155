"""Advice is a result too: every cure and every rate is typed in, and the sheet is solved again."""

import os
import random

import pytest

import gp_xl
from gp_xl.analysis.solve import solve
from gp_xl.report.json_record import as_record
from tests.helpers import read, retyped, solved, workbook
from tests.random_plants import random_plant, sheet

SEEDS = range(int(os.environ.get("GP_XL_SEEDS", 40)))

SERVICE = """
    Products
    Product|Price|Demand|Oven|Lathe
    Bread|3|100|1
    Bowl|5|1000||1
    Facilities
    Facility|Capacity
    Oven|60
    Lathe|2000
    Limits
    Limit|Measure|Rule|Value
    Service|Shortfall|at most|10
    Goals
    Goal|Measure|Aim
    Earn|Profit|maximise
"""


def cures(plan):
    return {cure["input"]: cure["needed"] for cure in plan["cures"]}


def test_a_limit_on_shortfall_is_cured_by_less_demand_and_not_by_more():
    assert cures(solved(SERVICE)) == {"Oven capacity": 90, "Service": 40, "Bread demand": 70}


def test_a_capacity_is_also_the_divisor_of_utilisation():
    text = (
        SERVICE.replace("Demand", "Min")
        .replace("|100|", "|54|")
        .replace("Shortfall|at most|10", "Utilisation(Oven)|at most|0.8")
    )
    assert cures(solved(text)) == {"Oven capacity": 67.5, "Service": 0.9, "Bread min": 48}


def test_a_cure_is_rounded_to_the_safe_side_or_given_in_full():
    text = (
        "Products\nProduct|Min|Max\nA|1|1\nLimits\nLimit|Measure|Rule|Value\nL|A/3|{}\nGoals\nGoal|Measure|Aim\nG|A|max"
    )
    assert cures(solved(text.format("at most|0.2")))["L"] == 0.3334
    assert cures(solved(text.format("exactly|0.2")))["L"] == pytest.approx(1 / 3, rel=3e-7)


def test_a_cure_and_a_rate_are_in_the_unit_that_the_cell_is_typed_in():
    text = SERVICE.replace("Facility|Capacity", "Facility|Capacity (hours)").replace("Oven|60", "Oven|3600 min")
    assert cures(solved(text))["Oven capacity"] == 5400
    text = text.replace("|10\n", "|100\n").replace("maximise", "at least|9000").replace("|Aim", "|Aim|Target")
    oven = next(each for each in solved(text)["why"]["Earn"]["held_back_by"] if each["name"] == "Oven")
    assert (oven["gain_per_unit"], oven["up_to"]) == pytest.approx((3 / 60, 2400))


def test_a_cure_allows_for_the_formulas_that_follow_from_its_cell(tmp_path):
    text = SERVICE.replace("Bread|3|100", "Bread|3|=B7*1.5").replace("Lathe|2000", "Lathe|1000")
    (plan,) = gp_xl.solve_workbook(workbook(tmp_path / "a.xlsx", text), None).values()
    assert cures(plan.to_dict())["Oven capacity"] == 20


def test_an_own_optimum_is_found_again_with_whole_numbers():
    plan = solved("""
        Products
        Product|Price|Whole|Oven|Max
        Bread|3||1
        Cake|1||1
        Tin|1|yes||1
        Facilities
        Facility|Capacity
        Oven|100
        Goals
        Goal|Measure|Aim|Target|Priority|Tolerance
        Loaves|Bread|maximise||1|10
        Cakes|Cake|at least|50|2
    """)
    assert [reason["name"] for reason in plan["why"]["Cakes"]["held_back_by"]] == ["Loaves"]


def test_a_goal_to_maximise_is_raised_and_not_brought_nearer():
    text = SERVICE.replace("|10\n", "|100\n").replace("|Aim", "|Aim|Priority") + "    Rest|Load(Oven)|minimise|1"
    advice = " ".join(solved(text.replace("maximise", "maximise|2"))["why"]["Earn"]["text"])
    assert "raise" in advice and "nearer" not in advice


def awkward_sheet(seed, tight):
    """A random plant with whole numbers or setups, and limits on Shortfall and Utilisation."""
    chance = random.Random(seed)
    plant = random_plant(seed, setups=seed % 4 == 3)
    lines = sheet(plant)
    at = lines.index(["Products"]) + 1
    lines[at] = [*lines[at], "Whole"]
    for row in lines[at + 1 : at + 4]:
        row.append("yes" if seed % 2 and chance.random() < 0.6 else None)
    limits = [
        ["Service", "Shortfall", "at most", chance.randint(0, 10) if tight else 70 * len(plant.periods)],
        [
            "Busy",
            chance.choice(["Utilisation", "Utilisation(F0)"]),
            "at least",
            chance.uniform(0.6, 1) if tight else 0.1,
        ],
        ["Calm", "Utilisation(Mix)", "at most", chance.uniform(0.05, 0.4) if tight else chance.uniform(0.5, 1)],
    ]
    at = lines.index(["Limits"]) + 2
    return lines[:at] + chance.sample(limits, 2) + lines[at:]


def plan_of(lines):
    return as_record(solve(read(lines), explained=False))


def test_every_cure_gives_a_plan():
    tried = 0
    for seed in SEEDS[: len(SEEDS) // 2]:
        lines = awkward_sheet(seed, tight=True)
        if (plan := solved(lines))["status"] == "infeasible":
            assert plan["cures"], seed
            for group in [[cure] for cure in plan["cures"]] if plan["each_cure_is_enough"] else [plan["cures"]]:
                tried += 1
                changes = {cure["cell"]: cure["needed"] for cure in group}
                assert plan_of(retyped(lines, changes))["status"] == "optimal", (seed, group)
    assert tried > len(SEEDS) // 2


def standing(solution, name):
    """What a reason promises to raise: the measure of a goal with no target, or else the miss taken away."""
    goal, total = solution.model.goals[name], solution.goals[name]
    if goal.aim.own_target:
        return total.total("actual") * (1 if goal.aim == "maximise" else -1)
    return -total.total("excess")


def assert_rates_hold(lines, label):
    """Returns how many were tried."""
    solution, tried = solve(read(lines)), 0
    for name, why in as_record(solution).get("why", {}).items():
        for reason in (reason for reason in why["held_back_by"] if reason["kind"] != "goal"):
            for step in [reason["up_to"]] if reason["in_one_step"] else [reason["up_to"], reason["up_to"] / 2]:
                changes = dict.fromkeys(reason["cells"], lambda old, by=reason["direction"] * step: (old or 0) + by)
                gain = standing(solve(read(retyped(lines, changes)), explained=False), name) - standing(solution, name)
                assert gain == pytest.approx(step * reason["gain_per_unit"], rel=0.01), (label, name, reason)
                tried += 1
    return tried


def test_every_rate_holds():
    seeds = SEEDS[: len(SEEDS) // 2]
    assert sum(assert_rates_hold(awkward_sheet(seed, tight=False), seed) for seed in seeds) > len(seeds)
