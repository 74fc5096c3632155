"""The page Every week, step by step, by the buttons on a live LibreOffice document."""

import datetime as dt
import re
import shutil
from functools import partial
from pathlib import Path

import pytest

import gp_xl
from gp_xl.addin import macros
from gp_xl.analysis.solve import solve
from gp_xl.report.freshness import CURRENT
from tests.helpers import ROOT, WORKBOOKS, values
from tests.jobs.plans import BENCH, CHAIRS, GOALS, MONTHS, ORDERS, WEEKS, save, table

PAGE = (ROOT / "docs" / "every-week.md").read_text("utf-8")
BUTTONS = {"Solve sheet": macros.solve_sheet, "Agree": macros.agree, "Roll forward": macros.roll_forward}
BUTTONS["Promise"] = macros.promise


class Planner:
    """Notes each button, to hold the page to the same ones in the same order."""

    def __init__(self, excel, path):
        self.excel, self.folder, self.pressed = excel, path.parent, []
        self.open(path)

    def open(self, path):
        self.book = self.excel(path)
        self.app = self.book.app.impl

    def press(self, button, *answers, sheet="Bikes"):
        """Returns the last message, if there was any."""
        self.pressed.append(button)
        self.app.select(sheet)
        self.app.answers[:], self.app.alerts[:] = answers, []
        BUTTONS[button]()
        assert not self.app.answers
        return "".join(self.app.alerts[-1:])

    def paste(self, sheet, rows):
        self.book.sheets[sheet].clear()
        self.book.sheets[sheet].range(f"A1:{'ABCDEF'[len(rows[0]) - 1]}{len(rows)}").value = rows

    def saved(self):
        path = self.folder / f"saved {len(self.pressed)}.xlsx"
        self.app.office("save_copy", str(path))
        return path

    def plan(self):
        return gp_xl.solve(gp_xl.load(self.saved()))


def exports(path, plan):
    """What an ERP would say a week on, had all gone to plan; and one new order."""
    week = plan.to_dict()["by_period"]["2027-03-01"]
    lines = table(path, "Orders", "Order no")
    orders = [[*line[:5], line[4] if line[3] < dt.datetime(2027, 3, 8) else 0] for line in lines]
    orders.append(["SO-4115", "Spokes", "City bike", dt.datetime(2027, 3, 24), 10, 0])
    stock = [[name, row["stock"]] for kind in ("products", "materials") for name, row in week[kind].items()]
    bought = [
        ["PO-9", name, dt.datetime(2027, 3, 8), week["materials"][name]["bought"]] for name in ("Frame", "Cargo box")
    ]
    return {
        "Orders": [["Order no", "Customer", "Product", "Due date", "Quantity", "Delivered"], *orders],
        "Stock": [["Item", "On hand"], *stock],
        "Purchase orders": [
            ["Order no", "Item", "Due date", "Quantity"],
            *table(path, "Purchase orders", "Order no"),
            *bought,
        ],
    }


def test_three_weeks_as_the_page_has_them(excel, tmp_path, monkeypatch):
    for module in ("analysis.solve", "jobs.planning", "jobs.rolling.roll", "jobs.agreeing.agree"):
        monkeypatch.setattr(f"gp_xl.{module}.solve", partial(solve, explained=False))  # The reasons take the longest.
    planner = Planner(excel, Path(shutil.copy(WORKBOOKS / "orders.xlsx", tmp_path)))
    assert planner.press("Solve sheet") == ""
    planner.press("Promise", "City bike", "40", "2027-03-17", "")
    assert "40 City bike" in values(planner.saved(), "Bikes promise")["A1"]
    assert planner.press("Agree").startswith("Agreed: 6 items, 2027-03-01 to 2027-03-29.")
    first, path = planner.plan(), planner.saved()
    assert first.value("Change") == 0 and values(path, "Bikes plan")["A2"] == CURRENT
    assert not (first.table("schedule")["made"] % 1).any()
    assert [values(path, "Bikes")[cell] for cell in ("A8", "A11", "A17")] == ["Start", "Frozen until", "Earnings"]
    planner.app.run("'GoalPlanner.xlam'!GoalPlannerSetFormula", ["", "Bikes", "B11", re.search("`(=.*?)`", PAGE)[1]])
    planner.book.sheets["Bikes"].range("A18:E18").value = [["Steady", "Change", "minimise", None, 2]]

    for sheet, rows in exports(path, first).items():
        planner.paste(sheet, rows)
    planner.book.sheets["Bikes"].range("B8").value = dt.datetime(2027, 3, 8)
    assert planner.press("Solve sheet", sheet="Orders") == ""
    second = planner.plan()
    assert second.value("Change", "2027-03-08") == 0 and second.value("Change(City bike)") == 10
    assert any("do differently" in str(text) for text in values(planner.saved(), "Bikes plan").values())
    assert "2027-03-08 to 2027-04-05" in planner.press("Agree", "yes")
    assert len(table(planner.saved(), "Agreed plan", "Item")) == 6 * 5
    second, before, sheets = planner.plan(), values(planner.saved(), "Stock"), planner.book.sheet_names

    assert planner.press("Roll forward").startswith("Rolled forward to 2027-03-15")
    assert values(planner.saved(), "Stock") == before
    planner.open(Path(planner.app.opened[0]))
    planner.book.sheets["Orders"].range("A17:F17").value = [
        ["SO-4116", "Spokes", "City bike", dt.datetime(2027, 4, 14), 5, 0]
    ]
    assert planner.press("Solve sheet") == "" and "2027-03-15 to 2027-04-12" in planner.press("Agree", "yes")
    third = planner.plan()
    assert gp_xl.load(planner.saved()).plant.frozen == 1 and third.value("Change") == third.value("Lateness") == 0
    assert third.value("Production") == second.value("Production") - second.value("Production", "2027-03-08") + 5

    assert re.findall(r"[Pp]ress \*\*(.*?)\*\*", PAGE) == planner.pressed
    assert set(re.findall(r"`(Bikes \w+)`", PAGE)) <= {*sheets, *planner.book.sheet_names}


@pytest.fixture
def planner(excel, tmp_path):
    return Planner(excel, save(tmp_path / "plan.xlsx", GOALS, BENCH, CHAIRS, WEEKS, Orders=ORDERS))


@pytest.mark.parametrize("button", ["Agree", "Roll forward"])
def test_a_plan_that_is_not_solved_as_it_stands_is_neither_agreed_nor_rolled(planner, button):
    assert "Press Solve sheet" in planner.press(button, sheet="Plan")
    planner.press("Solve sheet", sheet="Plan")
    planner.book.sheets["Orders"].range("E2").value = 16
    assert "Press Solve sheet" in planner.press(button, sheet="Plan plan")
    assert "Agreed plan" not in planner.book.sheet_names and not planner.app.opened


def test_an_agreed_plan_is_replaced_only_after_a_yes_and_never_on_a_protected_sheet(excel, tmp_path):
    def protect(book):
        book["Agreed plan"].protection.sheet = True

    for change, answer, words in ((None, "no", "Replace the Agreed plan"), (protect, "yes", "is protected")):
        old = "Item|Period|Make; Chair|Nov|1"
        planner = Planner(
            excel, save(tmp_path / f"{answer}.xlsx", GOALS, BENCH, CHAIRS, MONTHS, change=change, Agreed_plan=old)
        )
        planner.press("Solve sheet", sheet="Plan")
        assert words in planner.press("Agree", answer, sheet="Plan")
        assert table(planner.saved(), "Agreed plan", "Item") == [["Chair", "Nov", 1]]


def test_among_several_plans_the_agreed_plan_goes_under_the_one_in_front(excel, tmp_path):
    own = ";".join((GOALS, BENCH, CHAIRS, WEEKS))
    planner = Planner(excel, save(tmp_path / "plan.xlsx", own, Other=own, Orders=ORDERS))
    planner.press("Solve sheet", sheet="Other")
    planner.press("Agree", sheet="Other plan")
    assert planner.app.selected.sheet == "Other"
    assert table(planner.saved(), "Other", "Item")[2] == ["Chair", "2027-01-04", 20]


@pytest.mark.parametrize(
    ("answers", "words"),
    [
        ((None, "lots"), "is not a number"),
        ((None, "5 kg"), "a plain number"),
        (("Chiar", "5", "", ""), "did you mean Chair?"),
        ((None, "5", "2026-06-01", ""), "before the plan's first period"),
    ],
)
def test_a_promise_that_is_mistyped_gets_a_message_and_no_sheet(planner, answers, words):
    assert words in planner.press("Promise", *answers, sheet="Plan")
    assert "Plan promise" not in planner.book.sheet_names
