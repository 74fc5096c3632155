"""The public API."""

import re

import pytest

import gp_xl
from tests.helpers import FIRM, ROOT, WORKBOOKS, workbook


def test_the_plan_as_data_frames():
    plan = gp_xl.solve(gp_xl.load(WORKBOOKS / "toothpaste.xlsx", "Cost first"))
    assert plan.status == "optimal" and plan.goals.loc["Busy plant", "status"] == "missed"
    assert plan.facilities.loc["PM1", "load"] == 9600 and plan.products.loc["Premix", "made"] == 48000
    assert plan.table("feed").loc[("PM1", "Water"), "amount"] == 5200 and plan.value("Used(Water)/2") == 13000
    assert plan.table("reasons").loc["Busy plant", "input"] == "Low cost" and len(plan.table("levels")) == 2
    with pytest.raises(gp_xl.InputError, match="Say which sheet"):
        gp_xl.load(WORKBOOKS / "toothpaste.xlsx")


def test_periods_and_accounts_in_the_api(tmp_path):
    text = FIRM + "Periods\n    Name|Field|Jan|Feb\n    Assembly|Capacity|0"
    plan = gp_xl.solve(gp_xl.load(workbook(tmp_path / "a.xlsx", text)))
    assert plan.table("schedule").loc["Knife", "made"].tolist() == [0, 12] and plan.value("Profit", "feb") == 48
    assert gp_xl.solve(gp_xl.load(WORKBOOKS / "accounts.xlsx")).table("accounts").loc["Cash", "closing"] == 12


def test_the_documented_api_is_the_public_one_and_its_example_runs(monkeypatch, tmp_path):
    page = (ROOT / "docs" / "python.md").read_text("utf-8")
    assert [name for name in gp_xl.__all__ if f"`{name}" not in page] == []
    monkeypatch.chdir(ROOT)
    scope = {}
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], scope)
    assert scope["plan"].status == "optimal"
