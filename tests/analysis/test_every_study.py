"""Every study on every example and on seeded plants, and the trade-offs that are easy to get wrong."""

from dataclasses import replace

import pytest

import gp_xl
from gp_xl.analysis.solve import solve
from gp_xl.books.file.workbook import FileBook
from gp_xl.examples import EXAMPLES, STARTER
from gp_xl.model.problem.inputs import inputs
from gp_xl.reading.catalogue import Catalogue
from tests import random_plants, random_workshops
from tests.helpers import WORKBOOKS, read

FEED = """Goals
Goal|Measure|Aim|Target|Priority
Earn|Profit|maximise||1
Quality|Protein(Feed)|at least|0.3|2
Products
Product|Price|Max
Feed|4|100
Materials
Material|Cost|Protein
Maize|2|0.1
Soya|5|0.4
Recipes
Recipe|Role|Item
Mix|Makes|Feed
|May use|Maize
|May use|Soya"""
CHAIRS = """Goals
Goal|Measure|Aim|Target|Priority
Serve|Shortfall|at most|0|1
Earn|Profit|maximise||2
Demand
Product|Jan|Feb|Mar
Chair|40|100|60
Products
Product|Price|Timber
Chair|10|1
Materials
Material|Cost|Min order
Timber|4|50"""


def within(model, seconds, **settings):
    return replace(model, settings=replace(model.settings, time_limit=seconds, **settings))


def points(study):
    return study.tables["curve"].iloc[:, :2].to_numpy()


def test_a_lot_that_only_its_use_bounds_is_no_bar_to_a_trade_off():
    assert points(gp_xl.tradeoff(read(CHAIRS))).tolist() == [[0, 1200]]
    dear = read(CHAIRS.replace("Timber|4|50", "Timber|12|50"))
    assert points(gp_xl.tradeoff(dear)).tolist() == [[0, -400], [200, 0]]


@pytest.mark.parametrize("pair", [("Earn", "Quality"), ("Quality", "Earn")])
def test_a_ratio_is_traded_as_far_as_it_is_worth_making_any(pair):
    study = gp_xl.tradeoff(read(FEED), pair)
    curve = study.tables["curve"].sort_values("Quality")
    assert curve["Quality"].tolist() == pytest.approx([0.1 + 0.02 * step for step in range(11)])
    assert curve["Earn"].tolist() == pytest.approx([200 - 20 * step for step in range(11)], abs=1e-6)
    assert study.tables["payoff"].to_numpy().ravel() == pytest.approx([200, 0.1, 0, 0.3], abs=1e-6)
    assert study.headline.startswith(f"As {pair[0]} goes from ")


def test_a_ratio_conflicts_with_a_goal_that_is_best_with_nothing_made():
    study = gp_xl.tradeoff(read(FEED.replace("Feed|4|", "Feed|1|")))
    assert study.headline.startswith("As Earn goes from 0 to -") and study.headline.endswith("from no value to 40%.")


def test_a_ratio_that_never_has_a_value_is_not_said_to_agree():
    study = gp_xl.tradeoff(read(FEED.replace("Feed|4|100", "Feed|4|0")))
    assert study.headline == "Quality divides by 0 in every plan, so there is nothing to trade."


def check_trade_offs(model, plan):
    """No goal does better in the plan, or anywhere in the study, than in its own row of the payoff table."""
    study = gp_xl.tradeoff(model)
    payoff = study.tables["payoff"]
    assert list(payoff.index) == list(payoff.columns) and len(study.tables["orders"].columns) >= 2
    if any("time limit" in note.lower() for note in study.notes):
        return
    for name, goal in model.goals.items():
        is_plain = goal.when != "each" and not all(goal.unwanted(0)) and goal.measure.bottom is None
        if is_plain and (goal.aim.own_target or plan.goals[name].missed):
            sign = 1 if goal.aim.shuns_under else -1
            best = sign * payoff.loc[name, name]
            assert best >= sign * plan.goals[name].total("actual") - 1e-4 * max(abs(best), 1)
    if len(model.goals) == 2 and "do not conflict" in study.headline:
        for name, goal in model.goals.items():
            if goal.aim.own_target and goal.when != "each":
                assert payoff[name].iloc[0] == pytest.approx(payoff[name].iloc[1], rel=1e-4, abs=1e-6)
    for column in points(study).T:
        steps = column[1:] - column[:-1]
        assert not ((steps > 1e-6).any() and (steps < -1e-6).any())


def check_every_study(model):
    plan = solve(model, explained=False)
    if plan.quantities is None:
        assert gp_xl.ranges(model).headline.startswith("No plan")
        return
    if len(model.goals) > 1:
        check_trade_offs(model, plan)
    for least, planned, most in gp_xl.ranges(model).tables["ranges"].dropna().to_numpy():
        assert least == "no limit" or least <= planned + 1e-6 * max(planned, 1)
        assert most == "no limit" or most >= planned - 1e-6 * max(planned, 1)
    model = within(model, 0.5)  # These two answer with or without a plan.
    assert gp_xl.compare(model, model).tables["inputs"].empty
    entry = next((entry for entry in inputs(model).values() if entry.value), None)
    if entry is not None and model.reread is not None:
        assert len(gp_xl.sweep(model, {str(entry.cell): [entry.value]}).tables["sweep"]) == 1


@pytest.mark.parametrize("name", [STARTER, *EXAMPLES])
def test_every_study_answers_on_every_example(name):
    for reading in Catalogue(FileBook.open(WORKBOOKS / f"{name}.xlsx")).read():
        check_every_study(within(reading.model, 3600, good_enough=0.05))


@pytest.mark.parametrize("seed", range(12))
def test_every_study_answers_on_seeded_plants(seed):
    plant = random_plants.random_plant(seed, setups=seed % 3 == 1, quoting=seed % 3 == 2)
    check_every_study(read(random_plants.sheet(plant)))


@pytest.mark.parametrize("feature", ["min order", "batch", "setup cost", "shelf life", "late", "hiring", "blend"])
def test_every_study_answers_on_seeded_workshops_that_only_demand_bounds(feature):
    check_every_study(read(random_workshops.sheet(random_workshops.random_workshop(1, (feature, "no capacity")))))
