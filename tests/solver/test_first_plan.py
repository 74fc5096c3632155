"""A plan before any search, the searches that are spared, and Good enough."""

import random
from dataclasses import replace

import numpy as np
import pytest

import gp_xl
from benchmarks import lot_sizing, weekly
from gp_xl.analysis.solve import solve
from gp_xl.model.basics.series import BLANK, Series
from gp_xl.model.problem.goals import Aim
from gp_xl.solver.clock import PLAN_IN_HAND, Clock, Stopped
from gp_xl.solver.engines.highs import HighsEngine
from gp_xl.solver.goals.formulation import Formulation
from gp_xl.solver.levels import mip
from gp_xl.solver.levels.agreed_start import agreed_setups
from gp_xl.solver.lp.linear import Linear
from gp_xl.solver.whole import dive, step
from gp_xl.solver.whole.first_plan import first_plan
from gp_xl.solver.whole.lot_cuts import broken_cuts, span_cuts
from tests import random_workshops
from tests.helpers import read

WEEKS = "Periods\nName|Field|W1|W2|W3|W4|W5\n"
EARN = "Goals\nGoal|Measure|Aim|Target|Priority\nServe|Shortfall|at most|0|1\nEarn|Profit|maximise||2\n"
CHAIRS = (
    "Products\nProduct|Price|Line|Holding cost|Setup cost|Late cost\nA|9|1|1|150|2\nB|7|1|0.5|90|1\n"
    f"Facilities\nFacility|Capacity\nLine|400\n{WEEKS}A|Demand|20|60|10|80|40\nB|Demand|50|0|70|30|2\n"
)


def plant(tmp_path, products, weeks, families=False, **settings):
    model = gp_xl.load(weekly.write_book(tmp_path / "weekly.xlsx", weekly.made_up(products, weeks, 1, families), {}))
    return replace(model, settings=replace(model.settings, **settings))


def workshop(seed):
    features = random.Random(seed).sample(sorted(random_workshops.FEATURES), 4)
    return read(random_workshops.sheet(random_workshops.random_workshop(seed, ("setup cost", *features))))


def keeps_every_row(arrays, point):
    slack = 1e-6 * (1 + np.abs(point))
    whole = point[: arrays.width][arrays.whole]
    inside = np.all(point >= arrays.lower - slack) and np.all(point <= arrays.upper + slack)
    return inside and np.allclose(whole, np.round(whole))


@pytest.fixture
def searches(monkeypatch):
    """The title of each step that is searched."""
    titles = []

    def search_step(engine, taken, *more):
        titles.append(taken.title)
        return step.search_step(engine, taken, *more)

    monkeypatch.setattr(mip, "search_step", search_step)
    return titles


@pytest.mark.parametrize("families", [False, True])
def test_a_dive_serves_all_demand_and_earns_near_the_lp_bound(tmp_path, families):
    built = Formulation(plant(tmp_path, 16, 10, families), {}, Clock())
    point = first_plan(HighsEngine(built.arrays, Clock()), built.steps, Clock(), {})
    values = {slot.name: value for slot, value in built.measures.values(point).items()}
    assert keeps_every_row(built.arrays, point) and values["Service"] == pytest.approx(0, abs=1e-6)
    assert values["Earnings"] > 0.95 * weekly.plain(weekly.made_up(16, 10, 1, families), 600, whole=False)


@pytest.mark.parametrize("lots", ["whole", "batch_size", "min_run"])
def test_so_does_a_large_plants_dive_where_every_product_has_a_lot_rule(tmp_path, monkeypatch, lots):
    monkeypatch.setattr(dive, "_CROWD", 1)
    model = plant(tmp_path, 16, 10)
    rule = {"whole": True, "batch_size": Series.constant(10.0, None, 10), "min_run": Series.constant(60.0, None, 10)}
    products = {name: replace(each, **{lots: rule[lots]}) for name, each in model.plant.products.items()}
    built = Formulation(replace(model, plant=replace(model.plant, products=products)), {}, Clock())
    point = first_plan(HighsEngine(built.arrays, Clock()), built.steps, Clock(), {})
    values = {slot.name: value for slot, value in built.measures.values(point).items()}
    assert keeps_every_row(built.arrays, point) and values["Service"] == pytest.approx(0, abs=1e-6)
    assert values["Earnings"] > 0.93 * weekly.plain(weekly.made_up(16, 10, 1), 600, whole=False)


def test_a_minimised_shortfall_is_held_to_none_while_the_dive_is_for_profit(tmp_path, monkeypatch):
    dived = []
    monkeypatch.setattr(mip, "first_plan", lambda *given: dived.append(first_plan(*given)) or dived[-1])
    model = plant(tmp_path, 12, 10, good_enough=0.05)
    service = replace(model.goals["Service"], aim=Aim.MINIMISE, target=BLANK)
    model = replace(model, goals={**model.goals, "Service": service})
    solution = solve(model, explained=False)
    values = {slot.name: value for slot, value in Formulation(model, {}, Clock()).measures.values(dived[0]).items()}
    assert values["Service"] == pytest.approx(0, abs=1e-6) and solution.levels[0].proven
    assert values["Earnings"] > 0.95 * solution.goals["Earnings"].total("actual")


@pytest.mark.parametrize("crowd", [1, dive._CROWD])
@pytest.mark.parametrize("seed", range(25))
def test_a_dive_finds_a_plan_with_every_kind_of_whole_number(seed, crowd, monkeypatch):
    monkeypatch.setattr(dive, "_CROWD", crowd)
    built = Formulation(workshop(seed), {}, Clock())
    point = first_plan(HighsEngine(built.arrays, Clock()), built.steps, Clock(), {})
    has_plan = HighsEngine(built.arrays, Clock()).search({}, 600).found
    assert (point is not None and keeps_every_row(built.arrays, point)) == has_plan


@pytest.mark.parametrize("seed", range(12))
def test_the_heuristics_and_late_targets_change_no_achievement(seed, monkeypatch):
    plain = solve(workshop(seed), explained=False)
    monkeypatch.setattr(step, "MANY_CHOICES", 1)
    helped = solve(workshop(seed), explained=False)
    assert helped.status == plain.status and helped.targets == pytest.approx(plain.targets, rel=1e-6, abs=1e-6)
    expected = [level.achievement for level in plain.levels]
    assert [level.achievement for level in helped.levels] == pytest.approx(expected, rel=1e-5, abs=1e-6)


@pytest.mark.parametrize("goal", ["Profit|maximise", "Cost|minimise"])
def test_a_target_that_is_found_after_the_levels_gives_the_same_report(goal, monkeypatch):
    model = read(CHAIRS.replace("B|7|1|0.5|90|1", "B|1|1|0.5|400|0.1") + EARN.replace("Profit|maximise", goal))
    plain = solve(model)
    monkeypatch.setattr(step, "MANY_CHOICES", 1)
    late = solve(model)
    assert plain.levels[1].achievement > 0 and late.status == "optimal"
    assert late.levels[1].achievement == pytest.approx(plain.levels[1].achievement)
    assert late.targets == pytest.approx(plain.targets) and late.explanation.ties == plain.explanation.ties
    rates = [[reason.rate for reason in each.explanation.reasons["Earn"]] for each in (late, plain)]
    assert rates[0] == pytest.approx(rates[1])


def assert_no_plan_breaks_a_cut(model):
    """Plans of all shapes, from objectives that are drawn at random."""
    built = Formulation(model, {}, Clock())
    engine, chance = HighsEngine(built.arrays, Clock()), random.Random(0)
    engine.be_brief(1)
    bounded = np.flatnonzero(np.isfinite(built.arrays.lower[: built.arrays.width])).tolist()
    for _ in range(4):
        objective = {column: chance.random() ** 4 / engine.unit[column] for column in bounded}
        objective |= {column: -3 / engine.unit[column] for column in built.flow_totals("sell") if chance.random() < 0.7}
        found = engine.search(objective, 600)
        for series in built.arrays.lots if found.found else ():
            point = found.point.tolist()
            assert max(cut.at(point) for cut in [*span_cuts(series, 6), *broken_cuts(series, point), Linear()]) < 1e-3
    return built


@pytest.mark.parametrize("seed", range(25))
def test_no_plan_of_a_workshop_breaks_a_cut(seed):
    assert_no_plan_breaks_a_cut(workshop(seed))


def test_a_family_and_a_part_get_cuts_that_no_plan_breaks(tmp_path):
    built = assert_no_plan_breaks_a_cut(plant(tmp_path, 3, 5, families=True))
    flags = [built.programme.column_names[series.lots[-1].flag].subject for series in built.arrays.lots]
    assert sum("Family" in flag for flag in flags) == 3
    (part,) = (series for series, flag in zip(built.arrays.lots, flags, strict=True) if "Part" in flag)
    assert len(part.echelon.ahead[0].terms) == 4 and len(part.echelon.owed[0].terms) == 3


def test_profit_is_not_searched_again_to_break_ties(searches):
    assert solve(read(CHAIRS + EARN), explained=False).status == "optimal"
    assert searches[0] == "Finding the best Earn" and not {"Improving the plan", "Breaking ties by profit"} & {
        *searches
    }


def test_profit_that_is_met_is_still_pushed_further():
    best = solve(read(CHAIRS + EARN), explained=False).goals["Earn"].total("actual")
    modest = solve(read(CHAIRS + EARN.replace("maximise|", "at least|10")), explained=False)
    assert modest.goals["Earn"].total("actual") == pytest.approx(best)


def test_good_enough_stops_within_its_share_and_says_so(tmp_path):
    solution = solve(plant(tmp_path, 12, 10, good_enough=0.04, time_limit=3600), explained=False)
    assert solution.status == "feasible" and solution.good_enough and 0 < solution.gap <= 0.04
    assert solution.notes[0].startswith("The search stopped once each goal was within 4% of its best possible")
    assert solution.goals["Service"].status == "Met" and solution.goals["Earnings"].status != "Met"


def test_good_enough_ends_a_small_search_alike_each_time_and_its_gap_is_true(tmp_path, monkeypatch):
    monkeypatch.setattr(step, "_NODES_FOR_A_PROOF", 0)
    first, again = (solve(plant(tmp_path, 3, 5, good_enough=0.05), explained=False) for _ in range(2))
    best = solve(plant(tmp_path, 3, 5), explained=False).goals["Earnings"].total("actual")
    assert first.good_enough and first.quantities.made == again.quantities.made
    assert best <= first.goals["Earnings"].total("actual") * (1 + first.gap) <= best * 1.05


def test_good_enough_leaves_an_easy_proof_alone():
    solution = solve(read(f"{CHAIRS}{EARN}Settings\nSetting|Value\nGood enough|20%"), explained=False)
    assert solution.status == "optimal" and not solution.good_enough


def test_esc_keeps_a_plan_as_soon_as_the_progress_line_says_so(tmp_path):
    heard = []

    def stop_at_a_plan(doing):
        heard.append(doing)
        if doing.endswith(PLAN_IN_HAND):
            raise Stopped

    with pytest.raises(Stopped) as stop:
        solve(plant(tmp_path, 12, 10, time_limit=3600), stop_at_a_plan)
    (solution,) = stop.value.solutions
    assert heard[0] == "Building the model" and solution.goals["Service"].status == "Met"
    assert solution.goals["Earnings"].status == "Best found" and not solution.levels[1].proven


def test_a_hard_ratio_that_is_stopped_has_a_spare_plan(monkeypatch):
    def stop_at_the_ratio(doing):
        if doing.startswith("Finding the best"):
            raise Stopped

    monkeypatch.setattr(step, "MANY_CHOICES", 1)
    with pytest.raises(Stopped) as stop:
        solve(read(CHAIRS + EARN.replace("Profit|", "Revenue / (Cost + 1)|")), stop_at_the_ratio)
    (solution,) = stop.value.solutions
    assert [goal.status for goal in solution.goals.values()] == ["Met", "Best found"]


def test_a_full_machine_gets_a_first_plan_from_the_cuts(tmp_path):
    instance = lot_sizing.read(lot_sizing.write_made_up(tmp_path / "lots.txt", 11))
    built = Formulation(gp_xl.load(lot_sizing.write_book(tmp_path / "lots.xlsx", instance, 3600)), {}, Clock())
    point = first_plan(HighsEngine(built.arrays, Clock()), built.steps, Clock(), {})
    assert keeps_every_row(built.arrays, point)


def test_a_dive_starts_from_the_setups_of_the_agreed_plan():
    best = solve(read(CHAIRS + EARN), explained=False)
    rows = "".join(f"{name}|Make|{'|'.join(map(str, made))}\n" for name, made in best.quantities.made.items())
    built = Formulation(read(f"{CHAIRS}{EARN}Agreed plan\nName|Field|W1|W2|W3|W4|W5\n{rows}"), {}, Clock())

    def earned(agreed):
        point = first_plan(HighsEngine(built.arrays, Clock()), built.steps, Clock(), agreed)
        return built.measures.values(point)[built.model.levels[2][0]]

    assert earned({}) + 1 < earned(agreed_setups(built.rows)) == pytest.approx(best.goals["Earn"].total("actual"))
