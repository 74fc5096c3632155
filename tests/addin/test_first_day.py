"""What a real day in Excel brings: filters, Esc, a busy status bar, a selected chart, and Excel closing."""

import gc
import shutil
from pathlib import Path

import pytest

from gp_xl.addin import macros, session, udfs
from gp_xl.jobs import worksheet_functions
from tests.helpers import FIRM, WORKBOOKS, market_split, workbook
from tests.office import engine

DOWN = """
    |Make|Margin|Most
    Knife|1|2|4
    Board|2|3|5
    Spoon|3|1|6
    Total|=SUMPRODUCT(B2:B4,C2:C4)
"""
SETTINGS = {"adj": "Plan!$B$2:$B$4", "opt": "Plan!$B$5", "typ": 1, "num": 1, "lhs1": "Plan!$B$2:$B$4", "rel1": 1}
NAMES = {f"solver_{name}": text for name, text in (SETTINGS | {"rhs1": "Plan!$D$2:$D$4"}).items()}


@pytest.fixture
def firm(excel, tmp_path):
    return excel(workbook(tmp_path / "firm.xlsx", FIRM))


def report(book, sheet="Plan"):
    return [row[0] for row in book.sheets[f"{sheet} plan"].used_range.raw_value if row[0]]


def test_the_adapter_refuses_a_block_over_filtered_rows(firm, office):
    office("filter_out", "Plan", 8)
    with pytest.raises(RuntimeError, match="first value in every visible cell"):
        firm.sheets["Plan"].range("F8:F9").value = [[1], [2]]


def test_results_are_right_under_a_filter_on_the_sheet_and_on_the_old_report(firm, office):
    macros.solve_sheet()
    office("filter_out", "Plan", 3, 8)
    office("filter_out", "Plan plan", 8)
    firm.sheets["Plan"].range("D13").value = 40
    macros.solve_sheet()
    assert firm.app.impl.alerts == [] and office("filtered_out", "Plan", [1, 1, 20, 1]) == ["r3", "r8"]
    assert firm.sheets["Plan"].range("F8:F9").raw_value == ((0,), (20,))
    assert firm.sheets["Plan"].range("C3:D4").raw_value == ((5, 0.625), (20, 1)) and "Contribution" in report(firm)


@pytest.mark.parametrize(("total", "cells"), [("=SUMPRODUCT(B2:B4,C2:C4)", (4, 5, 6)), ("=B2*B3", (1, 2, 3))])
def test_trial_and_restored_values_are_right_under_a_filter(excel, office, tmp_path, total, cells):
    book = excel(workbook(tmp_path / "a.xlsx", DOWN.replace("=SUMPRODUCT(B2:B4,C2:C4)", total), names=NAMES))
    office("filter_out", "Plan", 3)
    macros.solve_sheet()
    assert tuple(value for (value,) in book.sheets["Plan"].range("B2:B4").raw_value) == cells
    assert not any("unexpected" in alert for alert in book.app.impl.alerts)


def escape_at(book, words):
    app = book.app.impl
    app.escaped = lambda: words in str(app.statuses[-1])


@pytest.fixture
def searching(excel, tmp_path):
    """A quick sheet, then one that would search for an hour."""
    return excel(workbook(tmp_path / "hard.xlsx", {"Plan": FIRM, "Hard": market_split(3600), "Never": FIRM}))


def test_esc_offers_the_plans_found_so_far(searching):
    escape_at(searching, "Hard: Priority 2 (")
    searching.app.impl.answers.append("yes")
    macros.solve_all()
    assert "Hard: Stopped early, not proven best." in searching.app.impl.alerts[0]
    assert [sheet.name for sheet in searching.sheets][3:] == ["Plan plan", "Hard plan"]
    assert any("stopped with Esc" in text for text in report(searching, "Hard")) and searching.app.status_bar is False


def test_a_plan_that_is_declined_after_esc_changes_nothing(searching, office):
    escape_at(searching, "Hard: Priority 2 (")
    searching.app.impl.answers.append("no")
    office.calls.clear()
    macros.solve_all()
    assert len(searching.sheets) == 3 and not office.calls["write"]


def test_esc_before_any_plan_says_so(firm, monkeypatch):
    monkeypatch.setattr(session, "_PAUSE", 0)
    escape_at(firm, "Building the model")
    macros.solve_sheet()
    assert firm.app.impl.alerts == ["Stopped before any plan was found. Nothing was changed."]


@pytest.mark.parametrize(
    ("button", "answers", "words"),
    [
        ("sweep_inputs", ["Some target", "1;2", ""], "Sweep: point 1"),
        ("room_to_move", [], "Priority 2"),
        ("trade_offs", [None], "Priority 2"),
    ],
)
def test_esc_is_heard_inside_a_questions_own_solves(searching, monkeypatch, button, answers, words):
    monkeypatch.setattr(session, "_PAUSE", 0)
    searching.app.impl.select("Hard")
    searching.app.impl.answers += answers
    escape_at(searching, words)
    getattr(macros, button)()
    assert searching.app.impl.alerts == [] and len(searching.sheets) == 3


def test_esc_stops_a_function_and_the_cells_that_wait_behind_it(searching, monkeypatch):
    monkeypatch.setattr(worksheet_functions, "_solutions", worksheet_functions._Solutions())
    monkeypatch.setattr(worksheet_functions, "_LULL", 3600)
    cells = searching.sheets["Hard"].used_range
    searching.app.impl.escaped = lambda: True
    assert udfs.GP_STATUS(cells)[0][0].startswith("#GP Stopped with Esc")
    searching.app.impl.escaped = lambda: False
    assert udfs.GP_VALUE(cells, "Production")[0][0].startswith("#GP Stopped with Esc")


def test_a_status_bar_that_refuses_every_write_loses_nothing(firm, monkeypatch):
    monkeypatch.setattr(engine.App, "status_bar", property(None, lambda app, text: 1 / 0))
    macros.solve_sheet()
    assert firm.app.impl.alerts == [] and firm.sheets["Plan"].range("F8").raw_value == 12


def test_sweep_and_estimate_work_with_a_chart_selected(excel, tmp_path):
    book = excel(Path(shutil.copy(WORKBOOKS / "tea.xlsx", tmp_path)))
    book.app.impl.select("History", None)
    macros.estimate()
    book.app.impl.select("Tea", None)
    book.app.impl.answers += ["Store value", "400;500", ""]
    macros.sweep_inputs()
    assert book.app.impl.alerts == [] and [s.name for s in book.sheets][-2:] == ["History estimates", "Tea sweep"]


def test_an_input_that_follows_the_results_is_named_in_the_report(firm):
    firm.sheets["Plan"].range("D17").value = "=F17+60"
    macros.solve_sheet()
    assert any(text.startswith("Plan!D17: This input follows from the results") for text in report(firm))


def test_an_add_in_of_another_release_asks_to_be_installed_again(firm, monkeypatch):
    monkeypatch.setattr(engine.App, "run", lambda *call: 1 / 0)
    macros.solve_sheet()
    assert "run install.ps1 again" in firm.app.impl.alerts[0]


def live_objects():
    return [each for each in gc.get_objects() if isinstance(each, engine.Sheet | engine.Range)]


@pytest.mark.parametrize(
    ("name", "button", "answers"),
    [
        ("seasonal", "solve_sheet", []),
        ("solver", "solve_all", []),
        ("accounts", "sweep_inputs", ["D7", "45;46", ""]),
        ("accounts", "sweep_inputs", ["nonsense"]),
        ("toothpaste", "trade_offs", []),
        ("tea", "check", []),
    ],
)
def test_no_reference_to_excel_outlives_a_click(excel, tmp_path, name, button, answers):
    book = excel(Path(shutil.copy(WORKBOOKS / f"{name}.xlsx", tmp_path)))
    book.app.impl.answers += answers
    gc.collect()
    before = len(live_objects())
    getattr(macros, button)()
    assert len(live_objects()) == before


def test_no_reference_to_excel_outlives_a_function(firm):
    cells = firm.sheets["Plan"].range("A1:I17")
    worksheet_functions._solutions.recent.clear()
    gc.collect()
    before = len(live_objects())
    assert udfs.GP_VALUE(cells, "Profit") == [[48]] and len(live_objects()) == before
