"""Plans with known answers, in the words that plants use. docs/methods.md credits the published ones.

The workshops and the two bakeries are made up; their answers come from a separate PuLP model.
"""

import re
from pathlib import Path

import pytest

from gp_xl.analysis.solve import solve
from gp_xl.jobs.values import measure_value
from gp_xl.report.json_record import as_record
from tests.helpers import ROOT, achievements, read, retyped, solved


def text(name):
    return (Path(__file__).parent / "sheets" / f"{name}.txt").read_text("utf-8")


def plan_of(sheet):
    return as_record(solve(read(sheet), explained=False))


@pytest.mark.parametrize(
    ("name", "best"),
    [
        ("sailco", 78_450),
        ("wagner-whitin", 864),
        ("red-tomato", 422_660),
        ("trigeiro", 8_375.8),
        ("lists", 360),
        ("material-columns", 360),
        ("cat-food", 0.52),
        ("food-1", 107_842.59),
        ("chips", 10.0508),
    ],
)
def test_the_known_best_is_found(name, best):
    plan = plan_of(text(name))
    (goal,) = plan["goals"].values()
    assert (plan["status"], plan["warnings"]) == ("optimal", [])
    assert goal["actual"] == pytest.approx(best, abs=0.01 if best > 100 else 1e-4)


@pytest.mark.parametrize(
    ("name", "levels"),
    [
        ("workshop", [2.251505, 0.462226]),
        ("workshop-2", [2.551504, 0.666019]),
        ("blending-workshop", [0.777213, 0.302504]),
    ],
)
def test_everything_at_once(name, levels):
    assert achievements(plan_of(text(name))) == pytest.approx(levels, abs=2e-6)


def test_the_json_has_the_crew_the_backlog_the_purchases_and_the_blend():
    crew = [each["facilities"]["Crew"] for each in plan_of(text("red-tomato"))["by_period"].values()]
    assert all(each["load"] <= 160 * each["count"] + each["overtime"] + 1e-6 for each in crew) and crew[0]["count"] < 80
    food = plan_of(text("food-1"))
    assert all(
        oil["stock"] == 500 and oil["bought"] == pytest.approx(oil["used"]) for oil in food["materials"].values()
    )
    assert sum(food["blends"]["Food"].values()) == pytest.approx(food["products"]["Food"]["made"])


def how_to():
    """Each answer on the page: its tables as a sheet, and the figures that it promises."""
    page = (ROOT / "docs" / "how-to.md").read_text("utf-8")
    intro, *sections = page.split("\n## ")

    def tables(part):
        found = re.findall(r"\*\*(.+)\*\*\n\n(\|.+)\n\|[-|]+\n((?:\|.+\n)+)", part)
        rows = {title: [header, *body.splitlines()] for title, header, body in found}
        return {
            title: "\n".join("|".join(map(str.strip, row.split("|")[1:-1])) for row in each)
            for title, each in rows.items()
        }

    for section in sections:
        sheet = "\n".join(f"{title}\n{rows}" for title, rows in (tables(intro) | tables(section)).items())
        yield pytest.param(sheet, re.findall(r"`([^`]+)` is ([\d,]+(?:\.\d+)?)", section), id=section.partition("?")[0])


@pytest.mark.parametrize(("sheet", "figures"), list(how_to()))
def test_each_answer_of_the_how_to_page(sheet, figures):
    solution = solve(read(sheet), explained=False)
    assert figures and not solution.model.warnings
    for measure, value in figures:
        assert measure_value(solution, measure) == pytest.approx(float(value.replace(",", "")), abs=0.005), measure


INFLATABLE = """
    Facilities
    Facility|Count|Capacity each|Overtime|Overtime cost|Hire cost|Layoff cost|Max count
    Crew|1|10|5|2|7|3|2
    Products
    Product|Max|Shelf life|Opening stock|Crew|Setup time
    A|4|1|9|1|1
    Demand
    Product|Jan|Feb
    A|2|2
    Limits
    Limit|Measure|Rule|Value|Period
    Stay|Headcount(Crew)|at least|1|each
    Serve|Shortfall|at most|0
    Goals
    Goal|Measure|Aim
    Most|{}|maximise
"""


@pytest.mark.parametrize(
    ("measure", "most"),
    [
        ("Overtime(Crew)", 0),
        ("Cost", 10),
        ("Waste", 9),
        ("Rise(A)", 4),
        ("Rise(A) + Fall(A)", 4),
        ("Kinds(A)", 2),
        ("Load(Crew)", 10),
    ],
)
def test_no_measure_can_be_inflated(measure, most):
    plan = plan_of(INFLATABLE.format(measure))
    assert (plan["status"], plan["goals"]["Most"]["actual"]) == ("optimal", pytest.approx(most))


def test_setup_time_falls_only_where_the_product_is_made():
    plan = plan_of("""
        Facilities
        Facility|Capacity|Cost
        Old|50|2
        New|50|1
        Products
        Product|Min|Setup time
        A|10|5
        Recipes
        Recipe|Role|Item|Amount
        One|Makes|A|1
        |Runs on|Old|1
        Two|Makes|A|1
        |Runs on|New|1
        Goals
        Goal|Measure|Aim
        Cheap|Cost|minimise
    """)
    assert {name: each["load"] for name, each in plan["facilities"].items()} == {"Old": 0, "New": 15}


SHORT = """
    Facilities
    Facility|Count|Capacity each|Services due
    Press|2|20|1
    Products
    Product|Press|Yield|Lead time|Setup time|Holding cost
    A|1|0.8|1|2|1
    Demand
    Product|Jan|Feb|Mar
    A|{}
    {}
    Goals
    Goal|Measure|Aim|Target
    Serve|Shortfall|at most|0
"""


def test_the_new_numbers_are_named_as_reasons():
    kinds = {each["kind"] for each in solved(SHORT.format("9|40|40", ""))["why"]["Serve"]["held_back_by"]}
    assert kinds >= {"count", "capacity_each", "yield", "lead_time"}


@pytest.mark.parametrize(
    ("demand", "cures"), [("9|0|0", {"A lead time": 0}), ("0|32|32", {"Press count": 3, "A setup time": 0})]
)
def test_the_new_numbers_are_named_in_a_clash_and_cure_it(demand, cures):
    sheet = SHORT.format(demand, "Limits\n    Limit|Measure|Rule|Value\n    All|Shortfall|at most|0")
    plan = solved(sheet)
    assert {cure["input"]: cure["needed"] for cure in plan["cures"]}.items() >= cures.items()
    for cure in plan["cures"]:
        assert cure["cell"] in plan["conflict"]
        assert plan_of(retyped(sheet, {cure["cell"]: cure["needed"]}))["status"] == "optimal"
