"""Lanes as lists and as grids, and the sites that other tables name."""

import pytest

import gp_xl
from tests.reading.lists.joinery import load, refusal, save, settings
from tests.reading.lists.test_suppliers import said, value

WORKS = "Facilities; Facility|Stage|Site|Capacity; Bench L|Bench|Leeds|100; Bench Y|Bench|York|100;"
FIRM = {
    "plan": "",
    "facilities": WORKS,
    "products": "Products; Product|Bench; Chair|1;",
    "materials": "",
    "Orders": "Order|Customer|Product|Quantity; S1|Hull|Chair|60; S2|Bath|Chair|70",
}
GRID = "From|Hull|Bath; Leeds|1|5; York|2|3"
ROWS = "From|To|Cost; Leeds|Hull|1; Leeds|Bath|5; York|Hull|2;"
WITH_TIMBER = {
    "products": "Products; Product|Bench|Timber; Chair|1|1;",
    "materials": "Materials; Material; Timber;",
}


def parts(lanes, **others):
    return {name: text for name, text in (FIRM | {"Lanes": lanes} | others).items() if text is not None}


def shipped(lanes, **others):
    return load(**parts(lanes, **others))


@pytest.mark.parametrize("on_its_own_sheet", [True, False])
@pytest.mark.parametrize(
    "text",
    [
        GRID,
        ROWS + "York|Bath|3",
        "|Hull|Bath; Leeds|1|5; York|2|3",
        "From \\ To|Hull|Bath|Total; Leeds|1|5|6; York|2|3|5; Total|3|8|11",
        "From|Hull|Bath; Leeds|1|-; York|n/a|3",
        "From|Hull|Bath|Notes; Leeds|1|x|by road; York||3",
        "From|Hull (£)|Bath (£); Leeds|£1|£5; York|£2|£3",
        "From|Leeds|York|Hull|Bath; Leeds|0|9|1|5; York|9|-|2|3",
        "From|To|Item|Cost; Leeds|Hull|All|1; York|Bath|Chair|3",
    ],
)
def test_each_layout_gives_the_same_freight(text, on_its_own_sheet):
    model = shipped(text) if on_its_own_sheet else shipped(None, plan=f"Lanes; {text}")
    assert value(model, "Freight") == 270 and not model.warnings


@pytest.mark.parametrize("above", ["Lanes;", "Freight per unit, 2027;;", "|To;"])
def test_a_grid_may_have_a_caption(above):
    assert value(shipped(above + GRID), "Freight") == 270


def test_a_grids_customers_may_be_numbers():
    orders = "Customer|Product|Quantity; 101|Chair|60; 102|Chair|70"
    assert value(shipped("From|101|102; Leeds|1|5; York|2|3", Orders=orders), "Freight") == 270


@pytest.mark.parametrize("header", ["Site", "Destination", "Ship to"])
def test_an_order_is_wanted_where_its_column_of_destinations_says(header):
    orders = f"Customer|{header}|Product|Quantity; Acme|Hull|Chair|60; Acme|Bath|Chair|70"
    assert value(shipped(GRID, Orders=orders), "Freight") == 270


def test_a_warehouse_beside_customers_that_lanes_lead_to_is_asked_about():
    orders = "Customer|Warehouse|Product|Quantity; Hull|Leeds|Chair|60; Bath|Leeds|Chair|70"
    assert 'B1: Is a line wanted at its "Warehouse", or at its "Customer"?' in refusal(**parts(GRID, Orders=orders))
    for means, freight in (("ignore", 270), ("Site", 0)):
        columns = f"Sheet|List|Header|Means; Orders|Orders|Warehouse|{means}"
        assert value(shipped(GRID, Orders=orders, Columns=columns), "Freight") == freight


def test_a_lane_for_any_item_is_converted_if_they_all_have_one_unit():
    text = "From|To|Cost (£/t)|Capacity (t); Leeds|Hull|100|1; York|Bath|50|1"
    lane = shipped(text, products="Products; Product|Bench|Unit; Chair|1|kg;").plant.lanes["Leeds to Hull"]
    assert (lane.cost.get(0), lane.capacity.get(0)) == (0.1, 1000)


def test_a_sites_capacity_and_its_stock_bounds_are_converted():
    stock = "Item|Site|Quantity|Min stock (t); Chair|Leeds|5|0.01"
    products = "Products; Product|Bench|Unit; Chair|1|kg;"
    plant = shipped(GRID, products=products, Sites="Site|Capacity (t); Leeds|0.05", Stock=stock).plant
    assert (plant.sites["Leeds"].capacity.get(0), plant.holdings["Chair at Leeds"].min_stock.get(0)) == (50, 10)


def test_transit_days_come_to_whole_periods():
    weeks = settings(Start="@2027-03-01", Period_length="week", Horizon=2)
    periods = "Periods; Name|Field|@2027-03-01|@2027-03-08; Leeds to Hull|Lead time (days)||3"
    orders = "Customer|Product|Due date|Quantity; Hull|Chair|@2027-03-09|60"
    model = shipped("From|To|Cost|Transit days; Leeds|Hull|1|8", plan=weeks + periods, Orders=orders)
    assert model.plant.lanes["Leeds to Hull"].lead_time.values == (2, 1)


@pytest.mark.parametrize(
    ("lanes", "others", "message"),
    [
        (
            "From|Hull|Bath; Leeds|1|5; Yrok|2|3",
            {},
            'B3: Nothing is made, kept or received at "Yrok"; did you mean York',
        ),
        ("From|Hul|Bath; Leeds|1|5", {}, 'No lane leads to "Hull"; did you mean Hul?'),
        ("From|Hull|Bath; Bench L|1|5", {}, "which is a facility. Type its Site, Leeds."),
        (ROWS + "Acme|Leeds|1", {"Suppliers": "Supplier|Item|Cost; Acme|Chair|3"}, "which is a supplier"),
        ("From|Hull|Bath|Supply; Leeds|1|5|100", {}, 'D1: "Supply" is no site'),
        ("To|Leeds|York; Hull|1|2; Bath|5|3", {}, "A1: A grid has From down and To across"),
        ("From|Hull|Ely|Bath; Leeds|1|ask|5; York|2|tbc|3", {}, 'C2: "ask" is not a number'),
        (ROWS + "York|Hull|1", {}, "B5: This lane is already in B4"),
        ("From|To|Item|Cost; Leeds|Hull|Chiar|2", {}, 'C2: "Chiar" is not in the plan; did you mean Chair?'),
        ("From|To|Cost|Min load; Leeds|Hull|2|80", {}, 'D1: Does "Min load" bear on the plan'),
        (GRID, {"Stock": "Item|Site|Quantity; Chair|Leed|5"}, 'B2: "Leed" is no site; did you mean Leeds?'),
        (GRID, {"Stock": "Item|Site|Quantity; Chair|Hull|5"}, "B2: No stock is kept at Hull"),
        (GRID, {"Stock": "Item|Quantity; Chair|5"}, "does not say at which site"),
        (GRID, {"facilities": WORKS + "Bench 3|Bench||9;"}, "With Lanes, Bench 3 needs a Site"),
    ],
)
def test_what_cannot_be_meant_stops_the_solve(lanes, others, message):
    assert message in refusal(**parts(lanes, **others))


@pytest.mark.parametrize(
    ("lanes", "others", "message"),
    [
        (ROWS + "York|Baht|3", {}, 'B5: Nothing is wanted or kept at "Baht"; did you mean Bath?'),
        (GRID, {"Orders": FIRM["Orders"] + "; S3|Bathh|Chair|1"}, 'No lane leads to "Bathh"; did you mean Bath?'),
        (ROWS + "York|Derby|1; Derby|Bath|1", {"Sites": "Site; Derbi"}, 'to or from "Derbi"; did you mean Derby?'),
        (GRID, {"Sites": "Site|Capacity; Derby|5"}, 'A2: No lane leads to or from "Derby". Add one to Lanes.'),
        (GRID, {"facilities": WORKS + "Bench 3|Bench|Leed|9;"}, 'to or from "Leed"; did you mean Leeds?'),
        (GRID.replace("Hull", "Hull Docks"), {}, "with no freight. Nothing is wanted at Hull Docks. If that is"),
        (GRID, {"Orders": "Product|Quantity; Chair|5"}, "No demand is wanted at Bath or Hull"),
        (GRID, {"Forecast": "Site|Product|Quantity; Hull|Chair|200"}, 'a forecast\'s "Site" does not count'),
        ("From|To|Cost (per pallet); Leeds|Hull|90; York|Bath|50", {}, "C2: This counts in pallet"),
        (GRID, {"Sites": "Site|Capacity (pallets); Leeds|5"}, "Sites!B2: This counts in pallets"),
        ("From|To|Item|Cost; Leeds|Hull|Sofas|2", {}, "C2: Every lane is for an item that the plan does not have"),
    ],
)
def test_a_likely_slip_makes_the_verdict_amber(lanes, others, message):
    model = shipped(lanes, **others)
    assert message in said(model) and model.caveats


def test_an_order_that_is_collected_at_a_site_settles_that_doubt():
    orders = "Order|Customer|Site|Product|Quantity; S1|Walk-in|Leeds|Chair|60; S2|Bath||Chair|70"
    assert not shipped(GRID, Orders=orders).caveats


def test_a_customer_with_no_order_this_week_is_no_slip():
    assert not shipped(ROWS + "York|Ely|3").warnings


@pytest.mark.parametrize("cost", ["", "-"])
def test_a_listed_lane_with_no_cost_is_said_to_be_free(cost):
    assert "B5: There is no Cost for York to Bath, so shipping there is free" in said(
        shipped(f"{ROWS}York|Bath|{cost}")
    )


def test_check_names_the_orders_that_no_lane_reaches(run, tmp_path):
    lanes = "From|To|Item|Cost; Leeds|Hull||2; York|Bath|Stool|5"
    path = save(tmp_path / "a.xlsx", **parts(lanes, products="Products; Product|Bench; Chair|1; Stool|1;"))
    assert "No lane brings Chair to Bath, so 1 line (S2) cannot be served" in "".join(run("check", path)[1:])


def test_match_guesses_at_foreign_headers_and_the_plan_then_solves(run, tmp_path):
    lanes, suppliers = "Origen|Destino|Coste; Leeds|Hull|1; York|Bath|3", "Proveedor|Artículo|Precio; Acme|Timber|2"
    given = parts(lanes, **WITH_TIMBER, Suppliers=suppliers)
    assert 'Lanes!B1: No header says To. Is that "Destino"?' in refusal(**given)
    path = save(tmp_path / "a.xlsx", **given)
    assert run("match", path, "--in-place")[0] == 0
    assert gp_xl.solve_workbook(path)["Plan"].value("Cost") == 270 + 2 * 130


def test_what_a_supplier_has_is_for_all_the_sites_that_it_prices():
    suppliers = "Supplier|Item|Site|Cost|Available; Acme|Timber|Leeds|1|50; Acme|Timber|York|2|{}"
    for again in ("", 50):
        assert value(shipped(GRID, **WITH_TIMBER, Suppliers=suppliers.format(again)), "Bought(Acme)") == 50
    assert "for all its sites together" in refusal(**parts(GRID, **WITH_TIMBER, Suppliers=suppliers.format(30)))


def test_a_term_that_is_typed_for_one_site_holds_for_the_others():
    suppliers = "Supplier|Item|Site|Cost|Batch size; Acme|Timber|Leeds|1|100; Acme|Timber|York|1"
    assert value(shipped(GRID, **WITH_TIMBER, Suppliers=suppliers), "Bought(Acme)") == 200
