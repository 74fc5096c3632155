"""A sweep through what rounding leaves gives what typing it gives, and says so as typing does."""

import pytest

import gp_xl
from tests.helpers import retyped, workbook

RESIDUE = 2.3e-10
PLANT = """
    Products
    Product|Cost|Demand|Setup cost|Unit
    Chair|3|40|10|kg
    Stool|3|{}|500|kg
    Limits
    Limit|Measure|Rule|Value
    Serve|Shortfall|at most|0
    Goals
    Goal|Measure|Aim
    Spend|Cost|minimise
"""
ORDERS = """
    Products
    Product|Cost|Setup cost
    Chair|3|10
    Stool|3|500
    Limits
    Limit|Measure|Rule|Value
    Serve|Shortfall|at most|0
    Goals
    Goal|Measure|Aim
    Spend|Cost|minimise
    Demand
    Product|Period|Quantity
    Chair|Jan|40
    Stool|Jan|7.7
    Stool|Jan|0.1
"""


def swept(path, name, values):
    return gp_xl.sweep(gp_xl.load(path), {name: values})


@pytest.mark.parametrize("residue", [RESIDUE, -RESIDUE, 1e-200])
@pytest.mark.parametrize(
    ("demand", "sheet", "cell"), [("5", "Plan", "C4"), ("5 kg", "Plan", "C4"), ("=2*Rates!A1", "Rates", "A1")]
)
def test_a_swept_residue_forces_no_setup_and_is_told_of(tmp_path, residue, demand, sheet, cell):
    sheets = {"Plan": PLANT.format(demand), "Rates": "5"}
    study = swept(workbook(tmp_path / "a.xlsx", sheets), f"{sheet}!{cell}", [residue, 1])
    typed = gp_xl.load(workbook(tmp_path / "b.xlsx", sheets | {sheet: retyped(sheets[sheet], {cell: residue})}))
    plan = gp_xl.solve(typed).to_dict()
    with_residue, with_one = study.tables["sweep"]["Spend"]
    assert with_residue == plan["goals"]["Spend"]["actual"] == 130 and with_one > 630
    assert list(study.notes) == [warning for warning in plan["warnings"] if "taken as 0" in warning] != []


def test_a_total_of_several_lines_may_be_swept_to_a_residue(tmp_path):
    study = swept(workbook(tmp_path / "a.xlsx", ORDERS), "Stool demand in Jan", [0, RESIDUE, 0.1])
    assert study.tables["sweep"]["Spend"].tolist() == pytest.approx([130, 130, 630.3])


def test_a_sweep_of_plain_figures_has_no_such_note(tmp_path):
    assert not swept(workbook(tmp_path / "a.xlsx", PLANT.format(5)), "Stool demand", [0, 1]).notes
