"""What is written, and that nothing else is touched."""

import io
import re
import zipfile

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.styles import Font

import gp_xl
from tests.helpers import FIRM, ROOT, WORKBOOKS, macro_workbook, parts, repack, solve_to_file, texts, values, workbook

SHEET = "xl/worksheets/sheet1.xml"
INDEX = {"[Content_Types].xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml"}


def test_everything_that_is_not_ours_keeps_its_bytes(tmp_path):
    path = macro_workbook(tmp_path / "rich.xlsm")
    before, after = parts(path), parts(solve_to_file(path))
    assert {name for name in before if after[name] != before[name]} == INDEX | {SHEET}
    assert any("vbaProject" in name for name in before) and any("media" in name for name in before)

    results = rb'<c r="(?:[CD][34]|F[89]|[EF]13|[F-I]17)"(?:[^>]*/>|.*?</c>)|<dimension[^>]*>'
    assert re.sub(results, b"", after[SHEET]) == re.sub(results, b"", before[SHEET])


def test_formulas_that_follow_the_results_are_brought_up_to_date_and_no_others(tmp_path):
    def add(book):
        book["Plan"]["K1"], book["Plan"]["F9"] = "=F8*B8", "=B9"
        book["Sums"]["A1"], book["Sums"]["A2"] = "=Plan!K1+1", '=IF(Made>5,"many","few")'
        book["Sums"]["A3"], book["Sums"]["A4"] = "=SUM(Plan!C:C)", '=INDIRECT("Plan!F8")'
        book["Apart"]["A1"] = "=Plan!B8*2"
        book.defined_names["Made"] = openpyxl.workbook.defined_name.DefinedName("Made", attr_text="Plan!$F$8")

    path = workbook(tmp_path / "a.xlsx", {"Plan": FIRM, "Sums": "", "Apart": ""}, add)
    out = solve_to_file(path)
    assert values(out, "Sums") == {"A1": 37, "A2": "many", "A3": 31, "A4": 12}
    assert parts(out)["xl/worksheets/sheet3.xml"] == parts(path)["xl/worksheets/sheet3.xml"]
    assert openpyxl.load_workbook(out)["Plan"]["F9"].value == "=B9" and any(
        "holds a formula" in text for text in texts(out)
    )


def test_a_formula_on_the_report_and_an_input_that_follows_the_results(tmp_path):
    out = solve_to_file(workbook(tmp_path / "a.xlsx", {"Plan": FIRM, "Mine": ""}))
    gp_xl.solve_workbook(out, out)
    book = openpyxl.load_workbook(out)
    actual = next(cell.coordinate for row in book["Plan plan"].iter_rows() for cell in row if cell.value == 48)
    book["Mine"]["A1"], book["Plan"]["D13"], book["Plan"]["D17"] = f"='Plan plan'!{actual}", 40, "=F17+12"
    book.save(out)
    plan = gp_xl.solve_workbook(out, out)["Plan"].to_dict()
    assert values(out, "Mine") == {"A1": 60} and "Plan!D17: This input follows from the results" in plan["warnings"][0]


def test_solving_again_replaces_the_old_results_completely(tmp_path):
    out = solve_to_file(workbook(tmp_path / "a.xlsx", FIRM))
    book = openpyxl.load_workbook(out)
    for column in "ABCDE":
        book["Plan"][f"{column}9"] = None
    book.save(out)
    for _ in range(2):
        gp_xl.solve_workbook(out, out)
    assert "F9" not in values(out, "Plan") and "Board" not in texts(out)
    assert openpyxl.load_workbook(out).sheetnames == ["Plan", "Plan plan"]


def test_solving_again_leaves_no_old_chart_behind(tmp_path):
    out = tmp_path / "a.xlsx"
    gp_xl.solve_workbook(WORKBOOKS / "seasonal.xlsx", out)
    drawn = sum(len(sheet._charts) for sheet in openpyxl.load_workbook(out))
    assert sum(name.startswith("xl/charts/chart") for name in parts(out)) == drawn > 0


def test_a_sheet_that_is_not_ours_is_never_written_over(tmp_path):
    def add_chart_sheet(book):
        chart = BarChart()
        chart.add_data(Reference(book["Plan"], 2, 3, 2, 4))
        book.create_chartsheet("Plan plan 2").add_chart(chart)

    out = solve_to_file(workbook(tmp_path / "a.xlsx", {"Plan": FIRM, "plan PLAN": "My own notes"}, add_chart_sheet))
    gp_xl.solve_workbook(out, out)
    assert openpyxl.load_workbook(out).sheetnames == ["Plan", "plan PLAN", "Plan plan 2", "Plan plan 3"]
    assert values(out, "plan PLAN") == {"A1": "My own notes"} and any(
        "left alone" in t for t in texts(out, "Plan plan 3")
    )


def test_long_and_odd_sheet_names_each_keep_their_own_report(tmp_path):
    names = ["A very long scenario name, no 1", "A very long scenario name, no 2", 'Bob\'s "<&>" 茶!', "=1+1"]
    path = workbook(tmp_path / "a.xlsx", dict.fromkeys(names, FIRM))
    gp_xl.solve_workbook(path, path)
    first = openpyxl.load_workbook(path).sheetnames
    gp_xl.solve_workbook(path, path, sheets=names[1:2])
    assert openpyxl.load_workbook(path).sheetnames == first and max(map(len, first)) == 31
    assert [values(path, report)["A3"].partition("from sheet ")[2] for report in first[4:]] == [
        f'"{name}".' for name in names
    ]


def test_names_that_look_like_formulas_stay_text(tmp_path):
    def rename(book):
        for cell, name in (("A8", "=cmd|'/c calc'!A1"), ("A9", "@SUM(1)"), ("A17", "+_x0041_")):
            book["Plan"][cell], book["Plan"][cell].data_type = name.replace("_x", "_x005F_x"), "s"

    out = solve_to_file(workbook(tmp_path / "a.xlsx", FIRM, rename))
    cells = [cell for row in openpyxl.load_workbook(out)["Plan plan"].iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if str(cell.value).startswith(("=cmd", "@SUM", "+_x"))} == {"s"}
    assert not any("cmd" in cell.value for cell in cells if cell.data_type == "f")


def test_a_table_shared_by_scenarios_takes_the_results_of_one_at_a_time(tmp_path):
    own = FIRM[FIRM.index("    Products") : FIRM.index("    Limits")]
    path = workbook(tmp_path / "a.xlsx", {"One": FIRM.replace(own, ""), "Two": FIRM.replace(own, ""), "Products": own})
    assert values(solve_to_file(path, sheets=["Two"]), "Products")["F3"] == 12
    assert "F3" not in values(solve_to_file(path), "Products")


def prefixed(xml):
    return re.sub(rb"<(/?)(?![?\w]*:|\?)", rb"<\1x:", xml).replace(b' xmlns="', b' xmlns:x="')


def unnumbered(xml):
    """Rows and cells without their addresses, which is allowed where none is skipped."""
    for row in range(1, 18):
        xml = (
            xml
            if b'<row r="%d"' % row in xml
            else xml.replace(b'<row r="%d"' % (row + 1), b'<row/><row r="%d"' % (row + 1))
        )
    return re.sub(rb' r="[A-Z]?\d+"', b"", xml)


@pytest.mark.parametrize(
    "changes",
    [
        dict.fromkeys((SHEET, "xl/workbook.xml", "xl/styles.xml"), prefixed),
        {SHEET: unnumbered},
        {SHEET: lambda xml: xml.replace(b"><", b">\n  <").replace(b'"', b"'")},
        {SHEET: lambda xml: xml.decode().encode("utf-16")},
    ],
    ids=["prefixes", "no addresses", "indented", "utf-16"],
)
def test_xml_as_other_programs_write_it(tmp_path, changes):
    path = repack(workbook(tmp_path / "a.xlsx", FIRM.replace("|28", "|=B4+8")), changes)
    out = solve_to_file(path)
    assert values(out, "Plan")["F8"] == 12 and texts(out)[0].startswith("The goal is missed")


def test_a_zip64_package(tmp_path):
    contents, stream = parts(workbook(tmp_path / "a.xlsx", FIRM)), io.BytesIO()
    with pytest.MonkeyPatch.context() as patch, zipfile.ZipFile(stream, "w") as archive:
        patch.setattr(zipfile, "ZIP64_LIMIT", 10)
        for name, data in contents.items():
            with archive.open(name, "w", force_zip64=True) as part:
                part.write(data)
    (tmp_path / "a.xlsx").write_bytes(stream.getvalue())
    assert values(solve_to_file(tmp_path / "a.xlsx"), "Plan")["F8"] == 12


def test_a_sheet_formatted_to_the_last_row_is_read_and_keeps_its_formatting(tmp_path):
    tail = b"".join(b'<row r="%d"><c r="A%d" s="1"/></row>' % (row, row) for row in range(18, 1_048_577))
    path = workbook(
        tmp_path / "a.xlsx",
        FIRM.replace("|28", "|=B4+8"),
        lambda book: setattr(book["Plan"]["A1"], "font", Font(b=True)),
    )
    repack(path, {SHEET: lambda xml: xml.replace(b"</sheetData>", tail + b"</sheetData>")})
    assert tail in parts(solve_to_file(path))[SHEET]


def test_a_workbook_saved_by_the_first_format_still_opens_whole(tmp_path):
    """tests/formats holds one solved workbook for each released format. They are never rebuilt."""
    for path in (ROOT / "tests" / "formats").glob("*.xlsx"):
        before = openpyxl.load_workbook(path).sheetnames
        (plan,) = gp_xl.solve_workbook(path, tmp_path / "out.xlsx").values()
        assert (
            plan.products["made"].tolist() == [2, 18]
            and openpyxl.load_workbook(tmp_path / "out.xlsx").sheetnames[: len(before)] == before
        )
    assert (ROOT / "tests" / "formats" / f"format-{gp_xl.version.FORMAT}.xlsx").exists()
