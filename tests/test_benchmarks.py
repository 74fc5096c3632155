"""The benchmark's generators and peers, at a size that takes a moment. Nothing here is timed."""

import pytest

import gp_xl
from benchmarks import plain_pulp, plants, tenfold, weekly
from gp_xl.solver.engines import engine, highs
from tests.helpers import achievements


@pytest.mark.parametrize("large", [False, True], ids=["simplex", "interior point"])
def test_both_algorithms_agree_with_the_plain_script(tmp_path, monkeypatch, large):
    monkeypatch.setattr(engine, "LARGE", 1 if large else 10**9)
    path = plants.write_plant(tmp_path / "plant.xlsx", products=8, periods=6)
    plan = gp_xl.solve(gp_xl.load(path)).to_dict()
    model = plain_pulp.read(str(path))
    for peer in (
        plain_pulp.level_by_level(*plain_pulp.build(model), "highs", None),
        plain_pulp.lexicographic(*plain_pulp.build(model), None),
    ):
        assert achievements(plan) == pytest.approx(peer["levels"], rel=2e-3, abs=1e-6)
    assert plan["status"] == "optimal" and all(len(why["text"][0]) for why in plan["why"].values())


def test_the_transport_sheet_meets_every_demand(tmp_path):
    plan = gp_xl.solve(gp_xl.load(plants.write_transport(tmp_path / "a.xlsx", plants=4, depots=3))).to_dict()
    assert len(plan["products"]) == 12 and [limit["slack"] for limit in plan["limits"].values()][4:] == [0, 0, 0]


@pytest.mark.parametrize("families", [False, True])
def test_the_weekly_plant_earns_what_its_plain_script_does(tmp_path, families):
    plant = weekly.revised(weekly.made_up(2, 4, families=families))
    plan = gp_xl.solve(gp_xl.load(weekly.write_book(tmp_path / "weekly.xlsx", plant, {}))).to_dict()
    assert plan["goals"]["Earnings"]["actual"] == pytest.approx(weekly.plain(plant, 600), rel=1e-4)


@pytest.mark.parametrize("write", [tenfold.write_long_horizon, tenfold.write_wide_bom])
def test_the_plants_with_long_lists_have_a_plan(tmp_path, write):
    plan = gp_xl.solve(gp_xl.load(write(tmp_path / "plant.xlsx", 20))).to_dict()
    assert plan["status"] == "optimal" and plan["goals"]["Earnings"]["actual"] > 0


def test_the_dual_simplex_for_a_long_horizon_reaches_the_same_achievements(tmp_path, monkeypatch):
    monkeypatch.setattr(engine, "LARGE", 1)
    model = gp_xl.load(plants.write_plant(tmp_path / "plant.xlsx", products=4, periods=6))
    expected = achievements(gp_xl.solve(model).to_dict())
    monkeypatch.setattr(highs, "_LONG_HORIZON", 1)
    assert achievements(gp_xl.solve(model).to_dict()) == pytest.approx(expected, rel=1e-6, abs=1e-9)
