"""A search that stops short of a proof does not change an Agreed plan for a gain that nobody asked for."""

from dataclasses import replace

import pytest

from gp_xl.analysis.solve import solve
from gp_xl.solver.goals.stake import Stake
from gp_xl.solver.levels import mip
from gp_xl.solver.lp.outcome import Stop
from gp_xl.solver.whole import step
from gp_xl.solver.whole.enough import GoodEnough
from gp_xl.solver.whole.first_plan import first_plan
from tests.helpers import read

PLANT = """
Products
Product|Price|Holding cost|Setup cost|Late cost|Whole
Chair|101|0.1|30|1|yes
Periods
Name|Field|W1|W2|W3
Chair|Demand|10|10|{last}
Agreed plan
Name|Field|W1|W2|W3
Chair|Make|{agreed}
Goals
Goal|Measure|Aim
Earn|Profit|maximise
Settings
Setting|Value
Good enough|{share}
"""
ONE_LOT, TWO_LOTS = [30, 0, 0], [20, 0, 10]


def made(share="2%", last=10, **settings):
    """One lot earns 2,997, and the two that are agreed 2,969."""
    model = read(PLANT.format(share=share, last=last, agreed="20|0|10"))
    solution = solve(replace(model, settings=replace(model.settings, **settings)), explained=False)
    return list(solution.quantities.made["Chair"]), solution


def ending_unproven(monkeypatch, stop):
    """Each level's search finds the best plan, but ends with its bound a little way off."""

    def search_step(engine, taken, *more):
        found = step.search_step(engine, taken, *more)
        if taken.stake is None:
            return found
        return replace(found, stop=stop, bound=found.value - 1e-4 * abs(found.value))

    monkeypatch.setattr(step, "MANY_CHOICES", 1)
    monkeypatch.setattr(mip, "search_step", search_step)


def test_an_agreed_plan_that_is_good_enough_stands_and_its_gap_is_its_own(monkeypatch):
    ending_unproven(monkeypatch, Stop.ENOUGH)
    amounts, solution = made()
    assert amounts == TWO_LOTS and solution.good_enough and 28 / 2969 <= solution.gap <= 0.02


def test_one_that_is_not_good_enough_is_changed(monkeypatch):
    ending_unproven(monkeypatch, Stop.ENOUGH)
    assert made("0.5%")[0] == ONE_LOT


def test_a_new_order_is_served_however_little_it_earns(monkeypatch):
    ending_unproven(monkeypatch, Stop.ENOUGH)
    assert sum(made("20%", last=11)[0]) == 31


def test_a_proof_outranks_the_agreed_plan():
    amounts, solution = made()
    assert amounts == ONE_LOT and solution.status == "optimal"


@pytest.mark.parametrize(("just_agreed", "expected"), [(True, TWO_LOTS), (False, ONE_LOT)])
def test_when_time_runs_out_only_a_plan_that_was_just_agreed_stands(monkeypatch, just_agreed, expected):
    ending_unproven(monkeypatch, Stop.TIME)
    amounts, solution = made("0%", just_agreed=just_agreed)
    assert amounts == expected and solution.status == "feasible" and not solution.good_enough


def test_a_search_waits_only_while_a_closer_bound_could_clear_the_agreed_plan():
    enough = GoodEnough(Stake("Cost"), 0.01, agreed=100.0)
    assert not enough.may_stop(99.5, 98.7)
    assert enough.may_stop(99.5, 99.1)
    assert enough.may_stop(98.0, 97.5)
    assert not enough.may_stop(98.0, 90.0)


def test_a_search_does_not_start_and_end_on_an_agreed_plan_that_leaves_a_new_order_out(monkeypatch):
    def lot_for_lot(engine, steps, clock, _):
        bounds = engine.bounds.copy()
        bounds.lower[[setup.column for setup in engine.arrays.setups]] = 1.0
        engine.restrict(bounds)
        return first_plan(engine, steps, clock, {})

    monkeypatch.setattr(step, "MANY_CHOICES", 1)
    monkeypatch.setattr(mip, "first_plan", lot_for_lot)
    text = PLANT.format(share="20%", last=11, agreed="30|0|0").replace("0.1|30|", "0.1|200|")
    assert sum(solve(read(text), explained=False).quantities.made["Chair"]) == 31
