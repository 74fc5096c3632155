"""The search among many setups: its inequalities, its heuristics, and the gap that it tells."""

import math
import re

import pytest

import gp_xl
from benchmarks import lot_sizing
from gp_xl.analysis.solve import solve
from gp_xl.solver.clock import Clock, Stopped
from gp_xl.solver.engines.highs import HighsEngine
from gp_xl.solver.goals.formulation import Formulation
from gp_xl.solver.goals.stake import Stake, level_stake
from gp_xl.solver.levels.optimise import own_optima
from gp_xl.solver.whole import step
from gp_xl.solver.whole.core import core_of
from gp_xl.solver.whole.layout import Layout
from gp_xl.solver.whole.neighbourhoods import BestPlan, Neighbourhoods
from gp_xl.solver.whole.relaxation import Relaxation
from tests.helpers import read


def lots(tmp_path, seed, count, periods, seconds=60):
    instance = lot_sizing.read(lot_sizing.write_made_up(tmp_path / "lots.txt", seed, count, periods))
    return instance, gp_xl.load(lot_sizing.write_book(tmp_path / "lots.xlsx", instance, seconds))


def engine_for(model):
    formulation = Formulation(model, {}, Clock())
    return HighsEngine(formulation.arrays, Clock()), formulation.optimum_step(own_optima(model)[0]).objective


def binding_cuts(engine, objective):
    lp = Relaxation(core_of(engine, objective), Clock())
    return lp.tighten(engine.arrays.lots, lp.solve())


@pytest.mark.parametrize(
    "more",
    ["Late cost|2", "Lead time|1", "Opening stock|70", "Min stock|15", "Min run|90", "Yield|80%", "Shelf life|2"],
)
def test_the_inequalities_rule_out_no_best_plan(more):
    header, value = more.split("|")
    engine, objective = engine_for(
        read(
            f"Products\nProduct|Price|Line|Holding cost|Setup cost|{header}\nA|9|1|1|150|{value}\nB|7|1|0.5|90\n"
            "Facilities\nFacility|Capacity\nLine|400\n"
            "Periods\nName|Field|W1|W2|W3|W4|W5\nA|Demand|20|60|10|80|40\nB|Demand|50|0|70|30|20\n"
            "Goals\nGoal|Measure|Aim\nG|Profit|maximise"
        )
    )
    cuts, relaxed = binding_cuts(engine, objective)
    best = engine.search(objective, 60).value
    assert engine.minimise(objective).value + 1 < relaxed.value <= best + 1e-6
    assert engine.twin(Clock(), cuts).search(objective, 60).value == pytest.approx(best)


@pytest.mark.parametrize("hasty", [False, True])
def test_the_small_searches_come_near_the_optimum_by_themselves(tmp_path, hasty):
    instance, model = lots(tmp_path, 1, 5, 8)
    engine, objective = engine_for(model)
    cuts, relaxed = binding_cuts(engine, objective)
    core = core_of(engine, objective)
    found = BestPlan(core)
    layout = Layout(engine.arrays, core)
    local = Neighbourhoods(core, core.with_cuts(cuts), layout, found, lambda: math.inf, Clock(600), hasty)
    assert list(local.searches(relaxed))
    best = lot_sizing.plain(instance, 600)
    assert best * (1 - 2e-4) <= found.plan.value <= best * 1.01


def test_the_search_on_two_cores_proves_the_textbook_models_optimum(tmp_path, monkeypatch):
    monkeypatch.setattr(step, "MANY_CHOICES", 1)
    instance, model = lots(tmp_path, 2, 4, 7)
    plan = gp_xl.solve(model).to_dict()
    assert plan["status"] == "optimal"
    assert plan["goals"]["Low cost"]["actual"] == pytest.approx(lot_sizing.plain(instance, 600), rel=1e-4)


def test_a_search_that_is_stopped_has_told_its_gap_and_reports_it(tmp_path):
    def stop_at_a_gap(doing):
        if "Low cost could be at most" in doing:
            raise Stopped

    with pytest.raises(Stopped) as stop:
        solve(lots(tmp_path, 1, 10, 20, 600)[1], stop_at_a_gap)
    (solution,) = stop.value.solutions
    told = re.search(r"Low cost could be at most ([\d.]+)% lower\.", " ".join(solution.notes))
    assert solution.quantities is not None and 0 < float(told[1]) <= 100 * solution.gap * 1.1


def test_a_gap_is_told_in_the_goals_own_terms_and_rounded_up():
    model = read(
        "Products\nProduct|Price|Max\nA|1|9\nGoals\nGoal|Measure|Aim|Target|Priority|Weight\n"
        "Earnings|Profit|at least|1000|1|2\nFew|A|at most|3|2\nMany|A|at least|5|2"
    )
    # Misses of 200 and 190.5, weighed twice, as shares of 1,000.
    assert level_stake(model, model.levels[1], 1000).says(0.4, 0.381) == "Earnings could be at most 1.2% higher"
    assert level_stake(model, model.levels[2], 3).says(4, -1) == "The miss on Few and Many could be at most 100% lower"
    assert Stake("Cost").says(0, -250) == "Cost could be at most 250 lower"
    assert Stake("Cost").says(5, -math.inf) == Stake("Cost").says(math.inf, 5) == ""
