"""The cures that are more than one new number, on the report, in the terminal and in the JSON."""

from gp_xl.analysis.solve import solve
from gp_xl.report.plain_text import summary
from tests.analysis.test_frozen_clashes import plant
from tests.helpers import read, solve_to_file, solved, texts, workbook

TEXT = plant("Stool|W1|4\nChair|W2|9", chair={"Min stock": 8, "Low stock cost": ""})


def test_the_json_has_each_with_what_to_type():
    plan = solved(TEXT)
    assert {"cell": None, "input": "Chair agreed to make in W1", "now": 0, "needed": 8} in plan["cures"]
    assert {cure["kind"]: cure["changes"] for cure in plan["other_cures"]} == {
        "frozen until": [{"cell": "Plan!B20", "input": "Frozen until", "now": "W1", "needed": None}],
        "low stock cost": [{"cell": "Plan!G9", "input": "Chair low stock cost", "now": None, "needed": 7}],
    }


def test_the_report_and_the_terminal_list_them_under_the_cures(tmp_path):
    lines = [
        "Chair agreed to make in W1 (in a new row of the Agreed plan): from 0 to 8.",
        "Or clear Frozen until (Plan!B20).",
        "Or give Chair a Low stock cost, such as 7, so that stock may fall below Min stock (Plan!G9).",
    ]
    report = "\n".join(texts(solve_to_file(workbook(tmp_path / "book.xlsx", TEXT)), "Plan plan"))
    for shown in (report, summary(solve(read(TEXT)))):
        assert [line for line in lines if line not in shown] == []
