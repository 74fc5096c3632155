"""Very large and very small coefficients on a Solver sheet: solved where that can be done, and never in silence."""

import pytest

from gp_xl.model.basics.errors import InputError
from tests.reading.test_solver_formulas import earning
from tests.reading.test_solver_sheet import LIMITS, SHEET, book, plan_of


def warning_at(plan, cell):
    (warning,) = (text for text in plan["warnings"] if text.startswith(f"Plan!{cell}: "))
    return warning


@pytest.mark.parametrize("big", ["1E+15", "1E+20", "1E+30"])
@pytest.mark.parametrize(
    ("text", "cell"),
    [(earning("=2*B2-{}*C2"), "D3"), (SHEET.replace("0.25", "={}"), "D4")],
    ids=["penalty", "ban"],
)
def test_a_big_m_that_rules_out_boards_is_solved_with_a_notice(tmp_path, text, cell, big):
    plan = plan_of(book(tmp_path, LIMITS, text=text.format(big)))
    assert plan["objective"] == 32 and f"rests on {big}" in warning_at(plan, cell)


def test_a_limit_and_a_target_may_be_very_large(tmp_path):
    assert plan_of(book(tmp_path, ("Plan!$B$2", 3, "1E+20"), typ=3, val=4e20))["objective"] == pytest.approx(4e20)


@pytest.mark.parametrize("formula", ["=2*B2-1E+50*C2", "=1E+300*(B2+C2)", "=1E+300*N(B2)"])
def test_one_that_drowns_the_rest_or_would_overflow_is_refused(tmp_path, formula):
    with pytest.raises(InputError, match=r"Plan!D3: .* too large to work with"):
        plan_of(book(tmp_path, LIMITS, text=earning(formula)))


@pytest.mark.parametrize("speck", ["5.5E-17", "1E-200"])
def test_a_speck_beside_an_ordinary_coefficient_is_nothing_and_is_named(tmp_path, speck):
    plan = plan_of(book(tmp_path, LIMITS, text=earning(f"={speck}*B2+3*C2")))
    assert plan["objective"] == 42
    assert f"multiplies B2 by {speck.lower()}, which is taken as 0" in warning_at(plan, "D3")


def test_a_constraint_in_very_large_units_still_binds(tmp_path):
    text = SHEET.replace("0.5|0.25", "5e-19|2.5e-19").replace("<=|8", "<=|4e-18")
    plan = plan_of(book(tmp_path, LIMITS, text=text))
    assert plan["objective"] == pytest.approx(128 / 3) and "taken as meant" in warning_at(plan, "D4")


def test_an_objective_in_very_large_units_is_maximised(tmp_path):
    plan = plan_of(book(tmp_path, LIMITS, text=earning("=1E-20*(2*B2+3*C2)")))
    assert plan["objective"] * 1e20 == pytest.approx(48)


def test_a_speck_counts_where_its_variable_cell_can_be_large_enough(tmp_path):
    limits = ("Plan!$B$2", 1, "1E+17"), ("Plan!$C$2", 1, "5")
    assert plan_of(book(tmp_path, *limits, text=earning("=1E-16*B2+C2")))["objective"] == pytest.approx(15)


@pytest.mark.parametrize(
    ("text", "more", "cell"), [(SHEET, [("Plan!$B$2", 3, "1E+20")], "B2"), (earning("=B2+1E+20"), [], "D3")]
)
def test_a_number_that_the_solver_then_refuses_is_named_by_its_cell(tmp_path, text, more, cell):
    with pytest.raises(InputError, match=rf"Plan!{cell}: 1E\+20 is too large to work with"):
        plan_of(book(tmp_path, LIMITS, *more, text=text))
