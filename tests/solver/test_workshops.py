"""Format 2's additions against an independent formulation, alone and mixed. GP_XL_SEEDS makes a longer run."""

import itertools
import os
import random

import pytest

from gp_xl.analysis.solve import solve, solve_keeping_run
from gp_xl.solver.clock import Clock
from tests.analysis.test_advice import assert_rates_hold
from tests.helpers import read, retyped, solved
from tests.random_workshops import FEATURES, random_workshop, sheet
from tests.reference_workshop import Workshop

SEEDS = range(int(os.environ.get("GP_XL_SEEDS", 40)))


def mixed(seed, most=6):
    chance = random.Random(seed)
    return random_workshop(seed, sorted(chance.sample(sorted(FEATURES), chance.randint(2, most))))


def assert_agrees(shop):
    solution, expected = solve(read(sheet(shop)), explained=False), Workshop(shop).levels()
    assert solution.status == ("infeasible" if expected is None else "optimal"), solution.notes
    assert [level.achievement for level in solution.levels] == pytest.approx(expected or [], rel=1e-3, abs=1e-3)


@pytest.mark.parametrize("feature", FEATURES)
@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 20])
def test_each_addition_alone(feature, seed):
    assert_agrees(random_workshop(seed, [feature]))


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 2])
def test_additions_mixed(seed):
    assert_agrees(mixed(seed))


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 4])
def test_the_most_that_is_worth_making_rules_out_no_better_plan(seed):
    others = random.Random(seed).sample(["batch", "min order", "shelf life", "late", "min stock", "kept", "yield"], 3)
    assert_agrees(random_workshop(seed, ["no capacity", "setup cost", *others]))


def test_rates_hold():
    seeds = SEEDS[: len(SEEDS) // 10]
    shops = (random_workshop(seed, random.Random(seed).sample(sorted(set(FEATURES) - {"blend"}), 2)) for seed in seeds)
    assert sum(assert_rates_hold(sheet(shop), seed) for seed, shop in enumerate(shops)) > len(seeds)


def test_cures_give_a_plan():
    tried = 0
    for seed in SEEDS[: len(SEEDS) // 5]:
        lines = sheet(mixed(seed, 3))
        lines.insert(lines.index(["Limits"]) + 2, ["Serve all", "Shortfall", "at most", 0])
        if (plan := solved(lines))["status"] == "infeasible":
            for group in [[cure] for cure in plan["cures"]] if plan["each_cure_is_enough"] else [plan["cures"]]:
                changes = {
                    cure["cell"]: lambda old, new=cure["needed"]: f"{new} of Production" if " of " in str(old) else new
                    for cure in group
                }
                assert solve(read(retyped(lines, changes)), explained=False).status == "optimal", (seed, group)
                tried += 1
    assert tried


@pytest.mark.parametrize("seed", SEEDS)
def test_a_ratio_goal_gets_the_nearest_ratio_that_brute_force_finds(seed):
    chance = random.Random(seed)
    tops, bottoms, hours = ([chance.randint(low, 9) for _ in "ABC"] for low in (-3, 1, 1))
    fixed, room, least = chance.choice([0, 5]), chance.randint(12, 30), chance.randint(1, 3)
    aim = chance.choice(["at least", "at most", "exactly", "minimise", "maximise"])
    target = None if aim.endswith("ise") else round(chance.uniform(0.1, 2), 2)
    lines = [["Facilities"], ["Facility", "Capacity"], ["Oven", room], ["Products"]]
    lines += [["Product", "Top", "Bottom", "Oven", "Max", "Whole"]]
    lines += [[*row, 4, "yes"] for row in zip("ABC", tops, bottoms, hours, strict=True)]
    lines += [["Goals"], ["Goal", "Measure", "Aim", "Target", "Priority"], ["Some", "A + B", "at least", least, 1]]
    lines += [["Ratio", f"Top / (Bottom + {fixed})", aim, target, 2], ["Many", "Production", "maximise", None, 3]]

    def dot(figures, amounts):
        return sum(a * b for a, b in zip(figures, amounts, strict=True))

    def miss(ratio):
        signed = ratio - (target or 0)
        return {"at least": max(-signed, 0), "at most": max(signed, 0), "minimise": ratio, "maximise": -ratio}.get(
            aim, abs(signed)
        )

    plans = [each for each in itertools.product(range(5), repeat=3) if dot(hours, each) <= room and any(each[:2])]
    short, off, many = min(
        (max(least - a - b, 0), round(miss(dot(tops, (a, b, c)) / (dot(bottoms, (a, b, c)) + fixed)), 9), -a - b - c)
        for a, b, c in plans
    )
    goals = solve(read(lines), explained=False).goals
    found = (goals["Some"].total("under"), miss(goals["Ratio"].total("actual")), -goals["Many"].total("actual"))
    assert found == pytest.approx((short, off, many), abs=1e-7)


def test_a_trial_that_is_far_harder_than_the_plan_is_given_up():
    lines = sheet(mixed(157, 3))
    lines.insert(lines.index(["Limits"]) + 2, ["Serve all", "Shortfall", "at most", 0])
    solution, run = solve_keeping_run(read(lines), clock := Clock(300), explained=True)
    assert run.is_quick and any(solution.explanation.reasons.values()) and clock.left
