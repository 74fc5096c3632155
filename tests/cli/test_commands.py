"""The command line's contract."""

import json
import subprocess
import sys

import openpyxl
import pytest

import gp_xl
from gp_xl.cli.json_text import indented
from gp_xl.examples import EXAMPLES, STARTER
from gp_xl.jobs import console, planning
from gp_xl.jobs.logbook import log_path
from tests.helpers import FIRM, ROOT, WORKBOOKS, values, workbook
from tests.jobs.plans import BENCH, CHAIRS, GOALS, ORDERS, WEEKS, save


@pytest.fixture
def book(tmp_path):
    return workbook(tmp_path / "plan.xlsx", {"Good": FIRM, "Notes": "Hello", "Also good": FIRM})


def files(folder):
    return sorted(path.name for path in folder.iterdir())


def test_solve_writes_beside_the_input_and_prints_a_summary(run, book):
    before = book.read_bytes()
    status, out, err = run("solve", book)
    assert status == 0 and files(book.parent) == ["plan.solved.xlsx", "plan.xlsx"] and book.read_bytes() == before
    assert "held back by the limit Cash" in out and "Knife = 12" in out and "plan.solved.xlsx" in err


def test_json_is_all_that_is_printed_and_has_the_contracts_keys(run, book):
    status, out, _ = run("solve", book, "--json", "--no-write", "--sheet", "also GOOD")
    ((name, plan),) = json.loads(out)["sheets"].items()
    assert (status, name, files(book.parent)) == (0, "Also good", ["plan.xlsx"])
    assert {"status", "levels", "goals", "products", "facilities", "accounts", "conflict", "warnings"} <= set(plan)
    assert plan["levels"][0].items() >= {"priority": 1, "achievement": 0.2}.items()
    assert plan["goals"]["Contribution"].items() >= {"actual": 48, "target": 60, "under": 12, "over": 0}.items()
    assert plan["products"]["Knife"].items() >= {"made": 12, "sold": 12, "stock": 0}.items()
    assert plan["facilities"]["Machine"].items() >= {"load": 8, "utilisation": 1, "materials": {}}.items()


def test_a_sheet_with_no_plan_exits_1_and_the_others_are_still_solved(run, tmp_path):
    book = workbook(tmp_path / "a.xlsx", {"Bad": FIRM.replace("at most|28", "at least|99"), "Good": FIRM})
    status, _, err = run("solve", book, "--in-place")
    assert status == 1 and "Bad!D13" in err and values(book, "Good")["F8"] == 12


def test_bad_input_exits_2_with_every_problem_and_writes_nothing(run, tmp_path):
    book = workbook(
        tmp_path / "a.xlsx", {"One": FIRM.replace("|8", "|x"), "Good": FIRM, "Two": FIRM.replace("|Profit", "|Proft")}
    )
    status, out, err = run("solve", book, "--json")
    assert (status, out, files(tmp_path)) == (2, "", ["a.xlsx"])
    assert "One!B3" in err and "Two!B17" in err and "2 problems" in err and run("check", book)[0] == 2


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["solve", "--in-place", "--no-write"], "not allowed with"),
        (["solve", "--sheet", "Goood"], "did you mean Good?"),
        (["solve", "--sheet", "Notes"], "has no Goals table"),
        (["sweep", "--vary", "B3=1:2"], "Say which sheet"),
        (["sweep", "--vary", "B3"], "needs an input and its values"),
        (["tradeoff"], "needs two goals"),
        (["compare", "--sheet", "Good"], "needs two sheets"),
        (["estimate"], "Say which sheet"),
        (["new"], "already exists"),
    ],
)
def test_bad_usage_exits_2(run, book, arguments, words):
    status, _, err = run(arguments[0], book, *arguments[1:])
    assert status == 2 and words in err and files(book.parent) == ["plan.xlsx"]


def test_a_crash_is_logged_and_not_shown(run, book, monkeypatch):
    monkeypatch.setattr(planning, "solve", lambda *arguments: 1 / 0)
    status, _, err = run("solve", book)
    assert status == 3 and "Traceback" not in err and "ZeroDivisionError" in log_path().read_text()


def test_progress_goes_to_standard_error_once_a_solve_is_slow(run, book, monkeypatch):
    ticks = iter(range(0, 10**6, 5))
    monkeypatch.setattr(console, "time", type("Time", (), {"monotonic": staticmethod(lambda: next(ticks))}))
    _, out, err = run("solve", book, "--json")
    assert "Good: Priority 1" in err and json.loads(out)


@pytest.mark.parametrize("name", [STARTER, *EXAMPLES])
def test_new_gives_what_is_in_the_workbooks_folder(run, tmp_path, name):
    assert run("new", tmp_path / "a", "--example", name)[0] == 0
    kept, made = WORKBOOKS / f"{name}.xlsx", tmp_path / "a.xlsx"
    sheets = openpyxl.load_workbook(kept).sheetnames
    assert openpyxl.load_workbook(made).sheetnames == sheets and run("check", made)[::2] == (0, "")
    # Which of several equal plans comes out may differ between releases of HiGHS; the verdict may not.
    assert [values(made, sheet)["A1"] for sheet in sheets] == [values(kept, sheet)["A1"] for sheet in sheets]


def test_the_starter_has_drop_downs_hints_and_two_kinds_of_cell():
    sheet = openpyxl.load_workbook(WORKBOOKS / "starter.xlsx")["My plant"]
    guides = {guide.promptTitle: guide for guide in sheet.data_validations.dataValidation}
    assert "at least" in guides["Aim"].formula1 and guides["Measure"].prompt
    assert sheet["D8"].fill.fgColor != sheet["H8"].fill.fgColor


def test_the_same_input_gives_the_same_plan_and_scipy_stays_unloaded():
    script = (
        "import sys, pulp; before = set(sys.modules); from gp_xl.cli import main; main(sys.argv[1:]);"
        "print({'scipy.stats', 'pandas', 'xlwings'} & set(sys.modules) - before)"
    )
    command = [sys.executable, "-c", script, "solve", WORKBOOKS / "cutlery.xlsx", "--json", "--no-write"]
    first, second = (subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout for _ in range(2))
    assert first == second and '"optimal"' in first and first.endswith("set()\n")


def test_json_is_indented_as_python_would():
    value = {"a": [1, {"é\n": None, "b": []}, (2.5, "x")], "c": {}, "d": {"e": {"f": True, "g": 1e-9}}}
    assert indented(value) == json.dumps(value, indent=1)


@pytest.mark.parametrize("by", ["2026-12-28", "30 Dec 2026"])
def test_promise_takes_a_period_or_a_date_and_the_api_agrees(run, tmp_path, by):
    book = save(tmp_path / "plan.xlsx", GOALS, BENCH, CHAIRS, WEEKS, Orders=ORDERS)
    status, out, _ = run("promise", book, "--product", "chair", "--quantity", 9, "--by", by, "--json")
    study = json.loads(out)["sheets"]["Plan"]
    assert (status, files(tmp_path)) == (0, ["plan.promise.xlsx", "plan.xlsx"])
    assert [row["most"] for row in study["promise"]] == [0, 2, 2] and "2026-12-28" in study["headline"]
    assert gp_xl.promise(gp_xl.load(book), "Chair", 9, "2026-12-28").headline == study["headline"]
