"""Alternatives, families and room in the store: the two traps, their advice typed in, and older workbooks."""

import pytest

import gp_xl
from tests.helpers import read, solved
from tests.reading.lists.joinery import FACILITIES, load, refusal, save
from tests.reading.lists.test_older_workbooks import REPORT
from tests.reading.lists.test_suppliers import said, value

SAWS = {
    "plan": "",
    "materials": "",
    "facilities": "Facilities; Facility|Stage|Capacity (hours); Saw 1|Saws|100; Saw 2|Saws|50;",
    "products": "Products; Product|Demand|Cost; Chair|200|1;",
}
STORE = """
    Products
    Product|Price|Holding cost|Pallet spaces
    Chair|10|0.1|1
    Periods
    Name|Field|Jan|Feb|Mar
    Chair|Demand|0|0|300
    Chair|Max|100|100|100
    Limits
    Limit|Measure|Rule|Value|Period
    Store|{}|at most|100|each
    Goals
    Goal|Measure|Aim
    Earn|Profit|maximise
"""


def test_lines_that_look_like_alternatives_are_all_charged_and_the_advice_says_what_to_type():
    model = load(**SAWS, Routing="Product|Facility|Time; Chair|Saw 1|1; Chair|Saw 2|1")
    assert "type the same number for these lines in a Step column; if not, different numbers" in said(model)
    assert model.caveats and value(model, "Chair") == 50


@pytest.mark.parametrize(("second", "made"), [(10, 150), (20, 50)])
def test_either_advice_about_steps_ends_the_notice(second, made):
    model = load(**SAWS, Routing=f"Product|Step|Facility|Time; Chair|10|Saw 1|1; Chair|{second}|Saw 2|1")
    assert not model.warnings and value(model, "Chair") == made


def test_products_columns_for_two_machines_of_a_stage_are_told_of_and_the_advice_works():
    model = load(**SAWS | {"products": "Products; Product|Demand|Cost|Saw 1|Saw 2; Chair|200|1|1|1;"})
    assert "as if it needed them all. If any one will do, type one column called Saws" in said(model)
    mended = load(**SAWS | {"products": "Products; Product|Demand|Cost|Saws; Chair|200|1|1;"})
    assert (value(model, "Chair"), value(mended, "Chair"), mended.warnings) == (50, 150, ())


def test_one_step_on_facilities_with_no_stage_is_told_of():
    model = load(
        **SAWS | {"facilities": FACILITIES}, Routing="Product|Step|Facility|Time; Chair|1|Saw|1; Chair|1|Bench|1"
    )
    assert "If any one will do, give them one Stage in Facilities" in said(model)


@pytest.mark.parametrize(("other", "spent"), [("", 600), ("Chair|10|Saw 2|1", 700)])
@pytest.mark.parametrize("cost", ["", 1])
def test_periods_may_name_any_routing_line(other, spent, cost):
    periods = "Periods; Name|Field|Jan|Feb; Chair on Saw 1|Time (minutes)||120; Chair on Saw 1|Cost|3|3"
    model = load(
        **SAWS | {"plan": periods}, Routing=f"Product|Step|Facility|Time|Cost; Chair|10|Saw 1|1|{cost};{other}"
    )
    assert value(model, "Cost") == spent


def test_a_limit_on_a_column_of_space_says_what_to_type():
    model = read(STORE.format("Pallet spaces"))
    assert "For the room that stock takes, type Stock(Pallet spaces)" in said(model) and model.caveats


@pytest.mark.parametrize(("measure", "sold"), [("Stock(Pallet spaces)", 200), ("Made(Pallet spaces)", 300)])
def test_either_advice_about_space_ends_the_notice(measure, sold):
    plan = solved(STORE.format(measure))
    assert (plan["products"]["Chair"]["sold"], plan["warnings"]) == (sold, [])


def families(products, listed):
    return {"plan": f"Families; Family|Setup cost; {listed}|50", "materials": "", "products": products}


def test_a_familys_min_run_is_converted_if_its_products_share_a_unit():
    plan = "Families; Family|Min run (t); Paste|0.1"
    products = "Products; Product|Family|Demand|Unit|Holding cost; Mint|Paste|10|kg|1; Herbal|Paste|10|{}|1;"
    assert load(plan=plan, products=products.format("kg")).plant.families["Paste"].min_run.get(0) == 100
    assert "Give them all one Unit" in said(load(plan=plan, products=products.format("litre")))


@pytest.mark.parametrize("header", ["Cost (per hour)", "Cost (£/100)"])
def test_a_routing_cost_that_is_not_for_one_unit_is_asked_about(header):
    routing = f"Product|Facility|Time|{header}; Chair|Saw 1|2|30"
    assert f'D1: "{header}" is not for one unit that is made' in refusal(**SAWS, Routing=routing)


def test_a_misspelt_family_stops_the_solve():
    products = "Products; Product|Family|Demand; Chair|Seat|1; Stool|Saet|1;"
    assert '"Saet" is not in Families; did you mean Seat?' in refusal(**families(products, "Seat"))


def test_a_family_with_no_product_is_told_of():
    model = load(**families("Products; Product|Family|Demand; Chair|Desk|1;", "Seat"))
    assert "No product is in Seat" in said(model) and model.caveats


@pytest.mark.parametrize("report", [{}, REPORT])
def test_labels_headed_family_or_site_get_no_notice_without_their_tables(report):
    products = "Products; Product|Family|Demand|Bench|Cost; Chair|Seats|5|1|1;"
    facilities = "Facilities; Facility|Site|Size|Capacity; Bench|Leeds|large|9;"
    assert not load(plan="", materials="", products=products, facilities=facilities, **report).warnings


@pytest.mark.parametrize("header", ["Family", "Freight", "Shipped", "Change", "Lateness", "Low stock", "Disposal cost"])
def test_an_own_column_with_a_newer_name_keeps_its_meaning(header):
    products = f"Products; Product|Demand|{header}; Chair|5|3;"
    model = load(plan=f"Limits; Limit|Measure|Rule|Value; Cap|{header}|at most|6", products=products, **REPORT)
    assert value(model, "Chair") == 2


def test_a_sheet_of_lanes_that_format_2_ignored_does_not_stop_its_plan(tmp_path):
    routing = "Product|Facility|Time; Chair|Saw 1|1"
    path = save(tmp_path / "a.xlsx", **SAWS, Routing=routing, Lanes="From|To|Cost; Leeds|York|3", **REPORT)
    plan = gp_xl.solve_workbook(path)["Plan"]
    assert plan.value("Chair") == 100 and any("read as format 2" in each for each in plan.to_dict()["warnings"])
