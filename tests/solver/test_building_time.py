"""The time limit and Esc hold while the programme is being built, which can take an LP for each of many bounds."""

from types import SimpleNamespace

import pytest

from gp_xl.analysis.solve import solve
from gp_xl.solver import clock
from gp_xl.solver.engines.highs_model import HighsModel
from gp_xl.solver.levels import lexicographic, mip
from gp_xl.solver.levels.ratios import refuse_negative_bottoms
from gp_xl.solver.whole import step
from tests.helpers import read

WEEKS = 60
#: Nothing limits the overtime, and the goal would gain by inflating it. So each week's bound is sought by an LP.
OPEN_OVERTIME = f"""
    Facilities
    Facility|Capacity|Overtime cost
    Line|68|1.5
    Products
    Product|Price|Cost|Line|Holding cost
    Good|30|2|1|0.1
    Periods
    Name|Field|{"|".join(f"W{week}" for week in range(WEEKS))}
    Good|Demand{"|50" * WEEKS}
    Goals
    Goal|Measure|Aim|Target
    Spend|Cost|exactly|9000
    Settings
    Setting|Value
    Time limit|50
"""
#: Only two limits together bound the lots, which propagation cannot see. So each lot's bound is sought by an LP.
SETUPS = f"""
    Products
    Product|Price|Setup cost
    Left|30|5
    Right|30|5
    Periods
    Name|Field|{"|".join(f"W{week}" for week in range(WEEKS))}
    Left|Cost{"|2" * WEEKS}
    Limits
    Limit|Measure|Rule|Value|Period
    One|2*Left - Right|at most|10|each
    Other|2*Right - Left|at most|10|each
    Goals
    Goal|Measure|Aim|Target
    Earn|Profit|at least|9000
    Settings
    Setting|Value
    Time limit|5
"""


@pytest.fixture
def runs(monkeypatch):
    """Each run of HiGHS so far. By the clock, each takes a second and nothing else takes any time."""
    done = []
    real = HighsModel.run

    def run(model, threads):
        done.append(threads)
        return real(model, threads)

    monkeypatch.setattr(HighsModel, "run", run)
    monkeypatch.setattr(clock, "time", SimpleNamespace(monotonic=lambda: float(len(done))))
    return done


def test_no_bound_is_sought_after_the_time_limit(runs):
    solution = solve(read(SETUPS))
    assert len(runs) == 5 and "within the time limit of 5 s" in solution.notes[0]


def test_the_bounds_for_overtime_leave_time_for_a_plan(runs):
    solution = solve(read(OPEN_OVERTIME), explained=False)
    assert solution.status == "optimal" and solution.levels[0].achievement == pytest.approx(0, abs=1e-9)


def test_a_cost_that_has_no_figure_below_zero_needs_no_solve_to_be_a_bottom(runs):
    refuse_negative_bottoms(read(OPEN_OVERTIME.replace("Spend|Cost|", "Spend|Revenue / Cost|")), clock.Clock())
    assert not runs


@pytest.mark.parametrize("text", [OPEN_OVERTIME, SETUPS], ids=["overtime", "setups"])
def test_no_bound_is_sought_after_esc(runs, text):
    def progress(_):
        if len(runs) >= 2:
            raise clock.Stopped

    with pytest.raises(clock.Stopped) as stop:
        solve(read(text), progress)
    assert len(runs) == 2 and [solution.status for solution in stop.value.solutions] == ["no plan"]


RATIO = """
    Products
    Product|Price|Cost|Whole
    Chair|5|2|{whole}
    Goals
    Goal|Measure|Aim
    Return|Revenue / Cost|maximise
    Settings
    Setting|Value
    Time limit|{seconds}
"""


@pytest.mark.parametrize("seconds", range(1, 9))
def test_a_ratio_that_is_cut_short_is_not_said_to_have_no_best_value(runs, seconds):
    assert solve(read(RATIO.format(whole="no", seconds=seconds)), explained=False).status != "unbounded"


def test_with_a_spare_plan_in_hand_nothing_is_made_exact_after_the_time_limit(monkeypatch):
    graces = []

    def lexicographic_lp(engine, steps, grace):
        graces.append(grace)
        return lexicographic.lexicographic_lp(engine, steps, grace=grace)

    monkeypatch.setattr(step, "MANY_CHOICES", 1)
    monkeypatch.setattr(mip, "_GRACE", 7200)
    monkeypatch.setattr(mip, "lexicographic_lp", lexicographic_lp)
    solve(
        read(RATIO.format(whole="yes", seconds=3600).replace("Whole", "Whole|Max").replace("yes", "yes|9")),
        explained=False,
    )
    assert graces[0] <= 3600 < graces[-1]
