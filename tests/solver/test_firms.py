"""Format 3's additions against an independent formulation, alone and mixed. GP_XL_SEEDS makes a longer run."""

import os
from collections import defaultdict

import pytest

from gp_xl.analysis.solve import solve
from gp_xl.report.json_record import as_record
from tests.helpers import read
from tests.random_firms import FEATURES, mixed_firm, period_name, random_firm, sheet
from tests.reference_firm import Reference

SEEDS = range(int(os.environ.get("GP_XL_SEEDS", 40)))


def levels_of(firm, solution):
    """As `Reference.levels` has them."""
    firsts = {goal["Priority"]: (n, goal) for n, goal in reversed(list(enumerate(firm.goals, 1)))}
    return [
        1000 * level.achievement if "Target" in goal else solution.goals[f"G{n}"].total("actual")
        for level, (_, (n, goal)) in zip(solution.levels, sorted(firsts.items()), strict=False)
    ]


def assert_orders_fit_the_plan(firm, plan):
    """Each line is there, in the list's order, and what the lines get is what is sold."""
    names = list(map(period_name, firm.periods))
    typed = [(o["Order"], o["Customer"], o["Product"], names[o["Period"]], o["Quantity"]) for o in firm.orders]
    assert [(o["order"], o["customer"], o["product"], o["due"], o["quantity"]) for o in plan["orders"]] == typed
    delivered, on_time, completed = defaultdict(float), defaultdict(float), defaultdict(float)
    for line, order in zip(firm.orders, plan["orders"], strict=True):
        product, got = order["product"], order["quantity"] - order["short"]
        assert -1e-6 <= order["on_time"] <= got + 1e-6 <= order["quantity"] + 2e-6
        assert (order["complete_in"] is None) == (order["short"] > 0)
        if order["complete_in"] is not None:
            assert names.index(order["complete_in"]) >= line["Period"]
            assert (order["complete_in"] == order["due"]) == (order["on_time"] == pytest.approx(got, abs=1e-6))
            completed[product, order["complete_in"]] += got
        if "Late cost" not in line and (product, "Late cost") not in firm.numbers:
            assert order["on_time"] == pytest.approx(got, abs=1e-6)
        delivered[product] += got
        on_time[product, order["due"]] += order["on_time"]
    for product, amount in delivered.items():
        sold = [plan["by_period"][name]["products"][product]["sold"] for name in names]
        assert amount <= sum(sold) + 1e-5 if firm.forecast else amount == pytest.approx(sum(sold), abs=1e-5)
        for t, name in enumerate(names):
            assert on_time[product, name] <= sold[t] + 1e-5
            assert sum(completed[product, each] for each in names[: t + 1]) <= sum(sold[: t + 1]) + 1e-5


def assert_agrees(firm):
    solution, expected = solve(read(sheet(firm)), explained=False), Reference(firm).levels()
    assert solution.status == ("infeasible" if expected is None else "optimal"), solution.notes
    assert levels_of(firm, solution) == pytest.approx(expected or [], rel=2e-4, abs=0.05)
    if expected is not None:
        assert_orders_fit_the_plan(firm, as_record(solution))


@pytest.mark.parametrize("feature", FEATURES)
@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 40])
def test_each_addition_alone(feature, seed):
    assert_agrees(random_firm(seed, [feature]))


@pytest.mark.parametrize("seed", SEEDS)
def test_additions_mixed(seed):
    assert_agrees(mixed_firm(seed))


def test_the_change_of_a_product_that_is_also_bought_in_is_of_what_is_made():
    firm = random_firm(0, ["agreed"])
    firm.offers.append(("Acme", "Tub", [0], None, None))
    firm.numbers["Tub from Acme", "Cost"] = [0.1] * len(firm.periods)
    firm.agreed = {("Tub", 0): 0, ("Resin", 0): 0}
    firm.goals = [{"Measure": "Profit - 2*Change(Tub)", "Aim": "maximise", "Priority": 1}]
    assert_agrees(firm)
