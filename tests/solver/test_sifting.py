"""Sifting, which only a very wide programme gets, is here forced on small ones."""

import re

import openpyxl
import pytest

import gp_xl
from benchmarks.distribution import PlainScript, write_network
from gp_xl.analysis.solve import solve
from gp_xl.report.plain_text import summary
from gp_xl.solver.clock import Clock
from gp_xl.solver.engines import engine, sifting
from gp_xl.solver.engines.highs_model import HighsModel
from tests.random_firms import random_firm
from tests.solver.test_firms import assert_agrees

SERVE = ["Serve", "Shortfall", "at most", 0, 1]
GOALS = {
    "cost after service": [SERVE, ["Spend", "Cost", "minimise", None, 2]],
    "a missed goal": [SERVE, ["Earn", "Profit", "at least", 1e9, 2]],
    "the cheapest lanes alone leave no plan": [
        *(["Spend", "Cost", "minimise"], [], ["Limits"], ["Limit", "Measure", "Rule", "Value"]),
        ["All", "Shortfall", "at most", 0],
    ],
}


def force_sifting(monkeypatch, few_changes=0.05):
    """Returns a list that gains the width of each model that HiGHS runs."""
    for name, value in {"_MANY": 1, "_MOST": 0.0, "_FEW_CHANGES": few_changes}.items():
        monkeypatch.setattr(sifting, name, value)
    monkeypatch.setattr(engine, "LARGE", 0)
    widths, run = [], HighsModel.run

    def counted(model, threads):
        widths.append(model.highs.getNumCol())
        return run(model, threads)

    monkeypatch.setattr(HighsModel, "run", counted)
    return widths


def network(tmp_path, goals=None):
    path = write_network(tmp_path / "network.xlsx", customers=12, products=2)
    if goals:
        book = openpyxl.load_workbook(path)
        del book["Plan"]
        sheet = book.create_sheet("Plan")
        for row in (["Goals"], ["Goal", "Measure", "Aim", "Target", "Priority"], *goals):
            sheet.append(row)
        book.save(path)
    return path


def plan_of(path):
    return solve(gp_xl.load(path), explained=False)


@pytest.mark.parametrize("few_changes", [0.0, 0.05, 10.0])
def test_the_optimum_is_the_plain_scripts_though_most_lanes_are_never_loaded(tmp_path, monkeypatch, few_changes):
    path = network(tmp_path)
    best = PlainScript(path).best_profit()
    widths = force_sifting(monkeypatch, few_changes)
    plan = plan_of(path)
    assert plan.status == "optimal"
    assert plan.goals["Earnings"].total("actual") == pytest.approx(best, rel=1e-9)
    columns_of_lanes = (3 + 12) * 10 * 2 * 12
    assert max(widths) < 0.8 * columns_of_lanes


@pytest.mark.parametrize("case", GOALS)
def test_goals_come_out_as_without_it(tmp_path, monkeypatch, case):
    path = network(tmp_path, GOALS[case])
    whole = plan_of(path)
    force_sifting(monkeypatch)
    sifted = plan_of(path)
    assert sifted.status == whole.status == "optimal"
    for name, goal in whole.goals.items():
        assert sifted.goals[name].total("actual") == pytest.approx(goal.total("actual"), rel=1e-9, abs=1e-6)


def test_a_missed_goal_has_the_same_reasons(tmp_path, monkeypatch):
    model = gp_xl.load(network(tmp_path, GOALS["a missed goal"]))
    monkeypatch.setattr("gp_xl.analysis.solve.unused_sources", lambda *_: ())
    whole = summary(solve(model))
    force_sifting(monkeypatch)
    reason = re.compile(r"It is held back by[^.]+")
    assert reason.search(summary(solve(model)))[0] == reason.search(whole)[0]


def test_a_plan_that_no_lanes_allow_is_infeasible(tmp_path, monkeypatch):
    limits = GOALS["the cheapest lanes alone leave no plan"]
    force_sifting(monkeypatch)
    assert plan_of(network(tmp_path, [*limits, ["Purse", "Cost", "at most", 100]])).status == "infeasible"


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("features", [["depot"], ["depot", "late"], ["depot", "lane terms", "site stock", "setups"]])
def test_random_firms_agree_with_the_separate_formulation(monkeypatch, features, seed):
    force_sifting(monkeypatch)
    assert_agrees(random_firm(seed, ["lanes", *features]))


@pytest.mark.parametrize("goals", [None, [["Earn", "Profit", "at least", 1e9]]])
def test_when_time_runs_out_the_plan_on_the_lanes_so_far_is_kept(tmp_path, monkeypatch, goals):
    path = network(tmp_path, goals)
    (best,) = plan_of(path).goals.values()
    widths = force_sifting(monkeypatch)
    monkeypatch.setattr(Clock, "left", property(lambda _: 0.0 if widths else 100.0))
    plan = plan_of(path)
    (goal,) = plan.goals.values()
    assert plan.status == "feasible"
    assert 0 < goal.total("actual") < best.total("actual")
