"""Reasons, clashes and studies with alternative machines, suppliers, lanes and sites. Advice is typed in."""

import pytest

import gp_xl
from gp_xl import InputError
from gp_xl.analysis.promise.study import promise
from gp_xl.analysis.solve import solve
from tests.analysis.test_frozen_clashes import clash_of
from tests.helpers import read, retyped, solved, workbook

SHOP = """Facilities
Facility|Stage|Capacity
Fast|Filling|50
Slow|Filling|400
Products
Product|Demand
Mint|100
Routing
Product|Step|Facility|Time|Cost
Mint|10|Fast|1|1
Mint|10|Slow|2|3
Limits
Limit|Measure|Rule|Value
Serve|Shortfall|at most|0
Goals
Goal|Measure|Aim|Target
Spend|Cost|at most|100
"""
SITES = """Facilities
Facility|Stage|Site|Capacity
N1|Making|North|20
N2|Making|North|20
S1|Making|South|100
Products
Product|Price|Making|Oak
Chair|30|1|1
Materials
Material
Oak
Suppliers
Supplier|Item|From quantity|Cost|Available|Order cost
Acme|Oak|0|4|500
Bolt|Oak|0|6.5||10
Bolt|Oak|50|6
Lanes
From|To|Cost|Capacity|Lead time
North|Shop|1
North|Inn|2
South|Shop|5|25
South|Inn|9
Orders
Customer|Product|Period|Quantity
Shop|Chair|W1|50
Inn|Chair|W1|10
Shop|Chair|W2|20
Goals
Goal|Measure|Aim|Target
Earn|Profit|maximise
"""
SERVE = "Limits\nLimit|Measure|Rule|Value\nServe|Shortfall|at most|0\n"


def test_the_faster_machine_is_a_reason_by_itself_and_gains_what_is_promised():
    found = solve(read(SHOP)).explanation
    (reason,) = [reason for reason in found.reasons["Spend"] if reason.kind == "capacity"]
    assert (reason.name, reason.rate, reason.reach) == ("Fast", 2, 50)
    assert solved(retyped(SHOP, {str(reason.cells[0]): 100.0}))["goals"]["Spend"]["over"] == 0
    assert [each.name for each in found.bottlenecks] == ["Fast"]
    assert found.overflows == {"Fast": "Fast, the faster machine for Mint, is full, so some is made on Slow"}


def test_bottlenecks_and_reasons_are_by_site_and_take_in_lanes():
    text = SITES.replace("W1|50", "W1|70").replace("Earn|Profit|maximise", "Serve|Shortfall|at most|0")
    found = solve(read(text)).explanation
    assert {each.name: each.periods for each in found.bottlenecks} == {"Making at North": (0,), "South to Shop": (0,)}
    helps = {reason.name: reason.machines for reason in found.reasons["Serve"] if reason.kind == "capacity"}
    assert helps == {"Making at North": ("N1", "N2"), "South to Shop": ()}


def test_what_is_short_is_told_by_site_by_lane_and_by_supplier():
    def short(text):
        return {shortage.name: shortage.amounts for shortage in clash_of(text + SERVE).shortages}

    assert short(SITES.replace("W1|50", "W1|70")) == {"Making at North": (5, 0)}
    assert short(SITES.replace("W1|50", "W1|70").replace("North|Shop|1", "North|Shop|1|5")) == {
        "South to Shop": (40, 0)
    }
    assert short(SITES.replace("4|500", "4|45").replace("6.5|", "6.5|5")) == {"Oak from Acme": (10, 0)}


def test_a_lane_that_is_too_small_is_named_as_one():
    text = SITES.replace("North|Shop|1\n", "") + SERVE
    assert "need 50 on the lane South to Shop, which has 25." in clash_of(text).summary


def test_a_sites_own_safety_stock_points_to_its_items_low_stock_cost():
    clash = solve(read(SITES + "Stock\nItem|Site|Quantity|Min stock\nChair|North|0|60\n")).clash
    assert "give Chair a Low stock cost" in clash.summary


def used(text, unused, price):
    """With none of its costs above a price."""
    plan = solve(read(retyped(text, {str(cell): lambda old: min(old, price) for cell in unused.cells})), None, False)
    flows = plan.quantities.network.flows
    names = {
        key: key.party if key.kind == "buy" else f"{key.site} to {flow.gives.site}"
        for key, flow in flows.items()
        if key.kind in ("buy", "ship")
    }
    return any(any(plan.quantities.amounts[key]) for key, name in names.items() if name == unused.name)


@pytest.mark.parametrize(
    "goals",
    ["Earn|Profit|maximise", "Send|Freight + 3*Bought(Acme) + Cost - Revenue|minimise"],
    ids=["profit", "other"],
)
def test_an_unused_supplier_or_lane_is_used_at_its_price_and_not_just_above_it(goals):
    text = SITES.replace("Earn|Profit|maximise", goals)
    unused = solve(read(text)).explanation.unused
    assert [each.kind for each in unused] == ["supplier", "lane"]
    for each in unused:
        assert used(text, each, each.price)
        assert not used(text, each, each.price + 0.0011)


def test_a_lane_that_would_not_be_used_even_if_it_were_free_has_no_price():
    text = SITES.replace("South|Inn|9", "South|Inn|9||1")
    assert {each.name: each.price for each in solve(read(text)).explanation.unused}["South to Inn"] is None


def most(study):
    return [row["most"] for row in study.tables["promise"].records()]


def test_a_promise_is_for_the_customers_own_lanes():
    model = read(SITES)
    assert most(promise(model, "Chair", 500, customer="shop")) == [15, 60]
    assert most(promise(model, "Chair", 500, customer="Inn")) == [80, 200]
    anywhere = promise(model, "Chair", 500, customer="Walk-in")
    assert most(anywhere) == [80, 200]
    assert anywhere.notes[0].startswith("No lane leads to Walk-in, so any site may serve the order")
    with pytest.raises(InputError, match="did you mean Shop"):
        promise(model, "Chair", 5, customer="Shpo")


def test_a_promise_names_the_lane_that_is_in_the_way_and_counts_its_freight():
    text = SITES.replace("South|Shop|5|25", "South|Shop|5|25|1").replace("W1|50", "W1|40")
    study = promise(read(text), "Chair", 10, "W1", customer="Shop")
    assert most(study) == [0, 10]
    steps = {row["what"]: row for row in study.tables["obstacles"].records()}
    lead = steps["South to Shop lead time"]
    assert most(promise(read(retyped(text, {lead["cell"]: lead["needed"]})), "Chair", 10, customer="Shop"))[0] == 10
    assert "Making capacity at North" in study.headline
    assert study.tables["goals"].records()[0]["change"] == 10 * (30 - 4 - 1)


def test_a_promise_takes_either_machine():
    assert most(promise(read(SHOP), "Mint", 999)) == [50 + 400 / 2 - 100]


def test_a_sweep_shows_a_supplier_and_a_lane_coming_in(tmp_path):
    model = gp_xl.load(workbook(tmp_path / "sites.xlsx", SITES))
    table = gp_xl.sweep(model, {"Oak from Bolt cost": [1, 6.5]}).tables["sweep"]
    assert table["Bought from Bolt"].tolist()[1] == 0 < table["Bought from Bolt"].tolist()[0]
    table = gp_xl.sweep(model, {"South to Shop capacity": [0, 25]}).tables["sweep"]
    assert table[["Shipped from South", "Freight"]].to_numpy().tolist() == [[10, 150], [20, 170]]
    model = gp_xl.load(workbook(tmp_path / "shop.xlsx", SHOP))
    assert gp_xl.sweep(model, {"Mint on Fast time": [0.5, 1]}).tables["sweep"]["Spend"].tolist() == [100, 200]


@pytest.mark.parametrize(
    ("text", "cell", "label"),
    [
        (SITES, "D14", "Oak from Acme cost"),
        (SITES, "D16", "Oak from Bolt at 50 cost"),
        (SITES, "D21", "South to Shop capacity"),
        (SHOP, "D10", "Mint on Fast time"),
    ],
    ids=["price", "break", "lane", "rate"],
)
def test_one_changed_cell_is_one_difference(text, cell, label):
    table = gp_xl.compare(read(text), read(retyped(text, {cell: lambda old: old / 2}))).tables["inputs"]
    assert list(zip(table.index, table["Cell"], strict=True)) == [(label, f"Plan!{cell}")]


def test_freight_is_traded_against_sales_and_ties_are_ranged():
    curve = gp_xl.tradeoff(read(SITES + "Send|Freight|minimise\n")).tables["curve"]
    assert (curve["Send"].iloc[0], curve["Send"].iloc[-1]) == (170, 0)
    assert gp_xl.ranges(read(SITES)).tables["ranges"].loc["Chair"].tolist() == [80, 80, 80]
