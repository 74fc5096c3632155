"""The words for a faster machine that is full, and for a supplier or a lane that is not used."""

import pytest

from tests.analysis.test_shop_and_sites import SHOP, SITES
from tests.helpers import solve_to_file, solved, texts, workbook

FASTER = "Fast, the faster machine for Mint, is full, so some is made on Slow."


def report(tmp_path, text):
    return texts(solve_to_file(workbook(tmp_path / "book.xlsx", text)))


def test_a_missed_goal_and_the_bottlenecks_say_that_the_faster_machine_is_full(tmp_path):
    assert solved(SHOP)["why"]["Spend"]["text"][0].endswith(FASTER)
    assert FASTER in report(tmp_path, SHOP)


def test_each_supplier_and_lane_that_is_not_used_has_its_price(tmp_path):
    assert solved(SITES)["not_used"] == [
        {"kind": "supplier", "name": "Oak from Bolt", "cells": ["Plan!D15", "Plan!D16"], "comes_in_at": 3.874},
        {"kind": "lane", "name": "South to Inn", "cells": ["Plan!C22"], "comes_in_at": pytest.approx(6, abs=0.002)},
    ]
    lines = report(tmp_path, SITES)
    assert "Oak from Bolt is not used. It would be with no Cost above 3.874." in lines
    assert any(line.startswith("The lane South to Inn is not used. It would be at a Cost of ") for line in lines)


@pytest.mark.parametrize(("quick", "priced"), [(300, ["Oak from Bolt", "South to Inn"]), (1, [])])
def test_a_plan_that_is_not_quick_has_the_first_few_unless_it_is_slow(monkeypatch, quick, priced):
    monkeypatch.setattr("gp_xl.solver.levels.run._QUICK", quick)
    assert [source["name"] for source in solved(SITES)["not_used"]] == priced


def test_the_prices_share_one_ration_of_work(monkeypatch):
    monkeypatch.setattr("gp_xl.analysis.why.unused_sources._WORK", 1)
    assert solved(SITES)["not_used"] == []
