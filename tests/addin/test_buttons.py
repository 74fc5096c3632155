"""The real macro functions, through real xlwings objects, on a live LibreOffice document."""

import datetime as dt
import re
import shutil
from pathlib import Path
from types import SimpleNamespace

import openpyxl
import pytest

import gp_xl
from gp_xl.addin import desktop, macros, self_test, udfs
from gp_xl.books.live import workbook as live
from gp_xl.books.live.helpers import excel_colour
from gp_xl.jobs import planning, worksheet_functions
from gp_xl.jobs.logbook import log_path
from gp_xl.model.basics.address import Box
from gp_xl.report.freshness import CURRENT, STALE
from tests.helpers import FIRM, WORKBOOKS, values, workbook


@pytest.fixture
def firm(excel, tmp_path):
    return excel(workbook(tmp_path / "firm.xlsx", FIRM))


@pytest.fixture
def example(excel, tmp_path):
    return lambda name: excel(Path(shutil.copy(WORKBOOKS / f"{name}.xlsx", tmp_path)))


def saved(book, tmp_path):
    book.app.impl.office("save_copy", str(tmp_path / "live.xlsx"))
    return tmp_path / "live.xlsx"


def is_at_rest(book):
    app = book.app
    return (app.screen_updating, app.enable_events, app.calculation, app.status_bar) == (True, True, "automatic", False)


def selected(book):
    return str(book.app.impl.selected)


@pytest.mark.parametrize(
    ("name", "sheet", "cell", "target"),
    [
        ("accounts", "Accounts 57", "D7", 54),
        ("toothpaste", "Cost first", "D12", 45000),
        ("starter", "My plant", "D8", 5),
        ("orders", "Bikes", "D16", 5),
    ],
)
def test_an_unsaved_edit_gives_the_cells_and_charts_of_the_file_path(example, tmp_path, name, sheet, cell, target):
    book = example(name)
    book.sheets[sheet].range(cell).value = target
    book.app.impl.select(sheet)
    macros.solve_sheet()
    assert book.app.impl.alerts == [] and is_at_rest(book) and selected(book) == f"{sheet} plan!A1"

    edited = openpyxl.load_workbook(tmp_path / f"{name}.xlsx")
    assert edited[sheet][cell].value not in (None, target)
    edited[sheet][cell] = target
    edited.save(tmp_path / "file.xlsx")
    gp_xl.solve_workbook(tmp_path / "file.xlsx", tmp_path / "file.xlsx", sheets=[sheet])
    copy = saved(book, tmp_path)
    for each in (sheet, *book.app.impl.tabs):
        in_file, in_office = (values(path, each) | {"A3": "the time"} for path in (tmp_path / "file.xlsx", copy))
        assert in_office == {at: pytest.approx(v) if isinstance(v, float) else v for at, v in in_file.items()}

    def reference(text):
        return Box.parse(text.rpartition("!")[2])

    file_charts = openpyxl.load_workbook(tmp_path / "file.xlsx")[f"{sheet} plan"]._charts
    assert [(c.title, *c.series[0][::-1]) for c in book.app.impl.drawn.values()] == [
        (c.title.tx.rich.p[0].r[0].t, reference(c.series[0].val.numRef.f), reference(c.series[0].cat.strRef.f))
        for c in file_charts
    ]
    assert len(book.sheets[f"{sheet} plan"].charts) == len(file_charts)
    report, live = (
        openpyxl.load_workbook(tmp_path / "file.xlsx")[f"{sheet} plan"],
        book.app.impl.finish[f"{sheet} plan"],
    )
    linked = {cell.coordinate: cell.hyperlink.location for row in report.iter_rows() for cell in row if cell.hyperlink}
    assert linked == dict(zip(live["links"].split("/")[::2], live["links"].split("/")[1::2], strict=False))
    assert live["breaks"].split() == [str(each.id + 1) for each in report.row_breaks.brk]
    tab = openpyxl.load_workbook(tmp_path / "file.xlsx")[f"{sheet} plan"].sheet_properties.tabColor
    assert book.app.impl.tabs[f"{sheet} plan"] == excel_colour(tab.rgb[2:])


def test_calls_into_excel_do_not_grow_with_the_rows(excel, office, tmp_path):
    counts = []
    for size in (42, 120):
        text = "Facilities\nFacility|Capacity|Load|Utilisation\n" + "".join(f"F{n}|{n + 1}\n" for n in range(size))
        text += "Products\nProduct|Price|Made\n" + "".join(f"P{n}|2\n" for n in range(size))
        text += "Recipes\nRecipe|Role|Item|Amount\n" + "".join(f"R{n}|Runs on|F{n}\n|Makes|P{n}\n" for n in range(size))
        text += "Goals\nGoal|Measure|Aim|Target|Tolerance|Actual|Status\n"
        text += "".join(f"G{n}|P{n}|at least|{n + 1 + 2 * (n % 2)}|1\n" for n in range(size))
        book = excel(workbook(tmp_path / f"{size}.xlsx", text))
        office.calls.clear()
        macros.solve_sheet()
        counts.append(office.calls.total())
        assert book.app.impl.alerts == [] and book.sheets["Plan"].range("C3").raw_value == 1
    assert counts[1] <= counts[0]


def test_pressing_solve_on_a_report_solves_its_sheet_and_replaces_the_report(firm):
    macros.solve_sheet()
    firm.sheets["Plan"].range("D17").value = 40
    assert firm.sheets["Plan plan"].range("A2").raw_value == STALE
    macros.solve_sheet()
    assert [sheet.name for sheet in firm.sheets] == ["Plan", "Plan plan"]
    texts = [cell for row in firm.sheets["Plan plan"].used_range.raw_value for cell in row]
    assert CURRENT in texts and "Met" in texts and "Why goals were missed" not in texts
    assert any(str(status).startswith("Goal Planner: ") for status in firm.app.impl.statuses)


def test_solve_all_shows_the_sheet_that_has_no_plan(excel, tmp_path):
    book = excel(workbook(tmp_path / "two.xlsx", {"Good": FIRM, "Bad": FIRM.replace("at most|28", "at least|99")}))
    macros.solve_all()
    assert selected(book) == "Bad plan!A1"
    assert (book.sheets["Good"].range("F8").raw_value, book.sheets["Bad"].range("I17").raw_value) == (12, "No plan")


def test_names_that_look_like_formulas_or_numbers_stay_text(excel, tmp_path):
    names = ["=1+1", "+A1", "-5", "@SUM(1)", "007"]

    def rename(book):
        for row, name in enumerate(names, 3):
            book["Plan"].cell(row, 1, name).data_type = "s"

    text = "Products\nProduct|Max\n" + "x|1\n" * 5 + "Goals\nGoal|Measure|Aim\nAll|Production|maximise"
    book = excel(workbook(tmp_path / "odd.xlsx", text, rename))
    macros.solve_sheet()
    assert set(names) <= {row[0] for row in book.sheets["Plan plan"].used_range.raw_value}


@pytest.mark.parametrize(
    ("cell", "typed", "words"),
    [("B4", "=1/0", "shows #DIV/0!"), ("B8", "'three", "not a number"), ("B17", "'Proft", "did you mean Profit?")],
)
def test_a_bad_cell_is_named_and_selected_and_nothing_is_written(firm, cell, typed, words):
    firm.sheets["Plan"].range(cell).value = typed
    macros.solve_sheet()
    (message,) = firm.app.impl.alerts
    assert f"Plan!{cell}" in message and words in message
    assert selected(firm) == f"Plan!{cell}" and is_at_rest(firm) and len(firm.sheets) == 1


def test_an_error_that_arrives_as_a_blank_is_still_an_error(firm, monkeypatch):
    firm.sheets["Plan"].range("B4").value = "=1/0"
    original = live.read_grid
    monkeypatch.setattr(live, "read_grid", lambda *a: original(*a).with_values({original(*a).cell(4, 2): None}))
    macros.solve_sheet()
    assert "Plan!B4: This cell shows an error" in firm.app.impl.alerts[0]


def test_currency_keeps_its_digits_and_dates_percents_and_merges_are_seen(excel, tmp_path):
    text = """
        Facilities
        Facility|Stage|Capacity
        A|Line|600000
        B||400000
        Products
        Product|Price|Line
        Pin|0.00004|1
        Periods
        Name|Field|x|x
        B|Capacity||0
        Goals
        Goal|Measure|Aim|Target|Tolerance|Actual|Status
        Sales|Revenue|at least|66|0.05
        Plain|Pin|at least|1700000|0.5
    """

    def dress(book):
        sheet = book["Plan"]
        sheet["B7"].number_format, sheet["E13"].number_format = '"$"#,##0.00', "0%"
        sheet["C9"], sheet["D9"] = dt.datetime(2027, 1, 1), dt.datetime(2027, 2, 1)
        sheet.merge_cells("B3:B4")

    book = excel(workbook(tmp_path / "dressed.xlsx", text, dress))
    book.app.impl.office("number_format", "Plan", [7, 2, 7, 2], "[$$-409]#,##0.00")
    assert book.sheets["Plan"].range("B7").raw_value == 0
    macros.solve_sheet()
    assert book.sheets["Plan"].range("F13:G14").raw_value == ((64, "Within tolerance"), (1600000, "Missed"))
    report = book.sheets["Plan plan"].used_range.raw_value
    assert report[1][0] == CURRENT and "Feb 2027" in {cell for row in report for cell in row}


def test_decimal_commas_are_read_and_no_rule_sent_to_excel_has_a_decimal_mark(excel, tmp_path):
    book = excel(workbook(tmp_path / "comma.xlsx", FIRM.replace("0.5", "0,5").replace("0.25", "0,25")))
    macros.solve_sheet()
    assert book.sheets["Plan"].range("F8:F9").raw_value == ((12,), (8,))
    rules = [spec["formula1"] for _, spec in book.app.impl.rules["Plan plan"]]
    assert rules and not any(re.search(r"\d[.,]\d", rule) for rule in rules)


def test_manual_calculation_is_calculated_first_and_left_manual(firm):
    sheet = firm.sheets["Plan"]
    sheet.range("K1").value, sheet.range("D13").value = 28, "=K1"
    firm.app.calculation = "manual"
    sheet.range("K1").value = 40
    macros.solve_sheet()
    assert sheet.range("F17").raw_value == 60 and firm.app.calculation == "manual"


@pytest.mark.parametrize(("target", "words"), [("Plan", "Unprotect Sheet"), ("", "Protect Workbook")])
def test_protection_is_explained_before_anything_is_written(firm, target, words):
    firm.app.impl.office("protected", target, True)
    macros.solve_sheet()
    assert words in firm.app.impl.alerts[0] and firm.sheets["Plan"].range("F8").raw_value is None


def test_no_workbook_and_no_model(excel, tmp_path):
    book = excel(workbook(tmp_path / "empty.xlsx", "Shopping\nMilk|2"))
    macros.solve_sheet()
    book.app.impl.books.clear()
    macros.solve_all()
    first, second = book.app.impl.alerts
    assert "has no Goals table" in first and "Protected View" in second


def test_a_crash_goes_to_the_log_and_excel_is_restored(firm, monkeypatch):
    monkeypatch.setattr(planning, "solve", lambda *arguments: 1 / 0)
    macros.solve_sheet()
    (message,) = firm.app.impl.alerts
    assert str(log_path()) in message and "Traceback" not in message and is_at_rest(firm)
    assert "ZeroDivisionError" in log_path().read_text()


def test_check_counts_the_tables_and_lists_warnings(firm):
    firm.sheets["Plan"].range("A5").value = "Agreed with the foreman last week."
    macros.check()
    assert "2 products, 2 facilities" in firm.app.impl.alerts[0] and selected(firm) == "Plan!A5"


@pytest.mark.parametrize(
    ("name", "sheet", "button", "answers", "page", "words"),
    [
        ("toothpaste", "Cost first", "trade_offs", [], "trade-offs", "247,678.35 to 266,367.63"),
        ("cutlery", "Conflict 57", "trade_offs", [None], "trade-offs", "Contribution"),
        ("cutlery", "Target 45", "room_to_move", [], "ranges", "Knife and Board"),
        ("cutlery", "Interest 57", "sweep_inputs", ["D7", "45:60", ""], "sweep", "4 of 16 points"),
        ("toothpaste", "Cost first", "compare", ["no", None], "compare", "2 inputs changed"),
        ("tea", "Tea", "compare", ["yes", str(WORKBOOKS / "tea.xlsx")], "compare", "the same inputs"),
        ("tea", "History", "estimate", [], "estimates", "safe to plan on"),
    ],
)
def test_each_question_writes_its_sheet(example, name, sheet, button, answers, page, words):
    book = example(name)
    book.app.impl.select(sheet)
    book.app.impl.answers += answers
    getattr(macros, button)()
    assert [alert for alert in book.app.impl.alerts if "?" not in alert] == []
    assert words in book.sheets[f"{sheet} {page}"].range("A1").raw_value and is_at_rest(book)


def test_a_sweep_through_formulas_leaves_the_users_cells_as_they_were(firm):
    sheet = firm.sheets["Plan"]
    sheet.range("K1").value, sheet.range("D13").value = "=14*2", "=K1"
    firm.app.impl.answers += ["K1", "28; 40", ""]
    macros.sweep_inputs()
    assert "1 of 2 points" in firm.sheets["Plan sweep"].range("A1").raw_value
    assert sheet.range("K1").formula == "=14*2"


def test_cancelling_a_question_does_nothing(firm):
    firm.app.impl.answers.append("")
    macros.sweep_inputs()
    assert firm.app.impl.alerts == [] and len(firm.sheets) == 1 and is_at_rest(firm)


@pytest.mark.parametrize(("answer", "expected"), [("yes", "draft_mail"), ("no", "reveal")])
def test_share_offers_a_copy_with_the_unsaved_edits(firm, monkeypatch, answer, expected):
    offered = {}
    for name in ("draft_mail", "reveal"):
        monkeypatch.setattr(desktop, name, lambda path, name=name: offered.setdefault(name, path))
    macros.solve_sheet()
    firm.sheets["Plan"].range("D17").value = 55
    firm.app.impl.answers.append(answer)
    macros.share()
    assert list(offered) == [expected] and values(offered[expected], "Plan")["D17"] == 55
    assert "Plan plan is out of date" in firm.app.impl.alerts[0]


def test_new_plan_and_help(firm, monkeypatch):
    pages = []
    monkeypatch.setattr(macros.webbrowser, "open", pages.append)
    macros.new_plan("tea")
    macros.show_help()
    assert gp_xl.load(firm.app.impl.opened[0]).name == "Tea" and pages[0].endswith("help.html")


@pytest.mark.parametrize("system", ["Windows", "macOS"])
@pytest.mark.parametrize(("name", "knives"), [(self_test.BOOK, 12), ("mine.xlsx", None)])
def test_the_doctor_solves_only_its_own_workbook(excel, tmp_path, monkeypatch, system, name, knives):
    book = excel(workbook(tmp_path / name, FIRM))
    monkeypatch.setattr(macros, "desktop", SimpleNamespace(system=lambda: system))
    monkeypatch.setattr(macros, "xlwings", SimpleNamespace(apps=[book.app]))
    macros.self_test()
    assert book.sheets["Plan"].range("F8").raw_value == knives
    assert ("is not open" in self_test.outcome_path().read_text()) == (knives is None)


def test_a_solver_sheet_is_solved_with_the_offices_own_formulas(example):
    book = example("solver")
    sheet = book.sheets["Bakery"]
    sheet.range("B8:D8").value = [1, 2, 3]
    macros.solve_sheet()
    assert book.app.impl.alerts == [] and sheet.range("E10").raw_value == pytest.approx(1390.8)

    sheet.range("B8:D8").value, sheet.range("E13").value = [1, 2, 3], "=B8*C8"
    macros.solve_sheet()
    assert "Bakery!E13" in book.app.impl.alerts[0] and sheet.range("B8:D8").raw_value == ((1, 2, 3),)


def test_fifty_function_cells_cost_one_solve_and_write_nothing(firm, office, monkeypatch):
    solves, original = [], worksheet_functions.solve
    monkeypatch.setattr(worksheet_functions, "solve", lambda model, tell: solves.append(model) or original(model, tell))
    worksheet_functions._solutions.recent.clear()
    model = firm.sheets["Plan"].range("A1:I17")
    office.calls.clear()
    assert [udfs.GP_VALUE(model, f"Profit + {n}") for n in range(50)] == [[[48 + n]] for n in range(50)]
    assert udfs.GP_STATUS(model) == [["optimal"]] and udfs.GP_DEVIATION(model, "contribution") == [[-12]]
    assert udfs.GP_PLAN(model)[:2] == [["Product", "Made", "Sold", "Stock"], ["Knife", 12, 12, 0]]
    assert len(solves) == 1 and not office.calls["write"]

    firm.sheets["Plan"].range("D13").value = 40
    assert udfs.GP_VALUE(model, "Profit") == [[60]] and len(solves) == 2
    assert udfs.GP_STATUS(5.0) == [["#GP The first argument must be a range of cells."]]


def test_a_function_solves_again_when_only_a_merge_or_a_format_has_changed(excel, office, tmp_path):
    text = """
        Facilities
        Facility|Stage|Capacity
        A|Line|6
        B||4
        Products
        Product|Price|Line
        Pin|1|1
        Goals
        Goal|Measure|Aim|Target|Tolerance
        Sales|Revenue|at least|12|0.5
    """
    cells = excel(workbook(tmp_path / "a.xlsx", text)).sheets["Plan"].range("A1:E10")
    assert udfs.GP_DEVIATION(cells, "Sales") == [[-6]]
    office("merge", "Plan", [3, 2, 4, 2])
    assert udfs.GP_DEVIATION(cells, "Sales") == [[-2]] and "missed" in udfs.GP_PLAN(cells, "goals")[1]
    office("number_format", "Plan", [10, 5, 10, 5], "0%")
    assert "within tolerance" in udfs.GP_PLAN(cells, "goals")[1]


@pytest.mark.parametrize(("cell", "typed"), [("B8", "'three"), ("B4", "=1/0"), ("C13", "'at least")])
def test_a_function_gives_no_number_for_a_model_with_no_plan(firm, cell, typed):
    cells = firm.sheets["Plan"].range("A1:I17")
    firm.sheets["Plan"].range("D13").value = 99
    assert udfs.GP_DEVIATION(cells, "Contribution") == [[0]]
    firm.sheets["Plan"].range(cell).value = typed
    for [[shown]] in (udfs.GP_DEVIATION(cells, "Contribution"), udfs.GP_VALUE(cells, "Profit"), udfs.GP_PLAN(cells)):
        assert shown.startswith("#GP ")


def test_the_estimate_function_spills_its_table(example):
    table = udfs.GP_ESTIMATE(example("tea").sheets["History"].range("A4:F28"))
    assert [row[2] for row in table] == pytest.approx(["Mean", 33.41, 47.5, 30.29, 48.33, -72.54])
