"""Every kind of file that gp_xl writes, through Microsoft's Open XML validator: `run.py test -m validator`."""

import json
import subprocess

import pytest

from gp_xl.examples import EXAMPLES, STARTER
from tests.helpers import FIRM, WORKBOOKS, macro_workbook, workbook

pytestmark = pytest.mark.validator


def faults(path):
    found = json.loads(subprocess.run(["ooxml-validator", path], capture_output=True).stdout)
    return {(error["path"], error["xPath"], error["description"]) for error in found["errors"]}


def test_the_validator_finds_what_openpyxl_gets_wrong(tmp_path):
    assert {path for path, _, _ in faults(workbook(tmp_path / "a.xlsx", FIRM))} == {"/xl/styles.xml"}


@pytest.mark.parametrize("name", [STARTER, *EXAMPLES])
def test_a_new_workbook_and_its_twin_in_the_repository(run, tmp_path, name):
    assert run("new", tmp_path / "a.xlsx", "--example", name)[0] == 0
    assert faults(tmp_path / "a.xlsx") == faults(WORKBOOKS / f"{name}.xlsx") == set()


@pytest.mark.parametrize(
    ("command", "name", "more"),
    [
        ("solve", STARTER, []),
        ("solve", "seasonal", []),
        ("solve", "solver", []),
        ("tradeoff", "toothpaste", []),
        ("ranges", "tea", []),
        ("sweep", "accounts", ["--vary", "D7=55:57:1", "--vary", "Knife price=3;4"]),
        ("compare", "cutlery", ["--sheet", "Three goals", "--sheet", "Conflict 57"]),
        ("estimate", "tea", []),
        ("share", "tea", []),
        ("agree", "depots", []),
        ("roll", "depots", []),
    ],
)
def test_what_each_command_saves(run, tmp_path, command, name, more):
    assert run(command, WORKBOOKS / f"{name}.xlsx", *more, "--out", tmp_path / "out.xlsx")[0] == 0
    assert faults(tmp_path / "out.xlsx") == set()


@pytest.mark.parametrize(
    ("command", "make"),
    [
        ("solve", lambda folder: workbook(folder / "a.xlsx", FIRM.replace("at most|28", "at least|99"))),
        ("solve", lambda folder: macro_workbook(folder / "a.xlsm")),
        ("share", lambda folder: workbook(folder / "a.xlsx", {"Plan": FIRM, "Mine": "=GP_PLAN(Plan!A1:I17)"})),
        ("match", lambda folder: workbook(folder / "a.xlsx", {"Plan": FIRM, "Orders": "Ref|When|How many\nA|Jan|2"})),
    ],
    ids=["no plan", "macros", "functions", "matched columns"],
)
def test_a_users_workbook_gains_no_fault(run, tmp_path, command, make):
    out = (path := make(tmp_path)).with_stem("out")
    assert run(command, path, "--out", out)[0] < 2 and faults(out) <= faults(path)


def test_the_add_in(run, tmp_path):
    assert run("addin", "build", "--out", tmp_path / "a.xlam")[0] == 0 and faults(tmp_path / "a.xlam") == set()
