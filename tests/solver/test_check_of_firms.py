"""The check finds a breach of each rule of the shop, the suppliers and the sites, in a plan with one amount changed."""

import pytest

from gp_xl.model.flows.keys import FlowKind, Key, State
from gp_xl.model.results.figures import Figures
from gp_xl.model.results.quantities import Quantities
from gp_xl.solver.clock import Clock
from gp_xl.solver.verdict.check import faults
from gp_xl.solver.verdict.judge import checked_solution
from gp_xl.solver.verdict.sizes import typical_sizes
from tests.helpers import read

FIRM = """
    Facilities
    Facility|Stage|Site|Capacity
    Saw 1|Saws|Leeds|60
    Saw 2|Saws|Leeds|60
    Saw 3|Saws|York|60
    Materials
    Material|Available|Disposal cost
    Timber|150
    Products
    Product|Price|Family|Max|Max stock|Min stock|Low stock cost|Trays
    Chair|30|Seats|70|20|||2
    Stool|20|Seats|||5|1
    Families
    Family|Setup cost|Setup time|Min run
    Seats|10|5|20
    BOM
    Product|Component|Quantity
    Chair|Timber|1
    Routing
    Product|Step|Facility|Time
    Chair|10|Saw 1|1
    Chair|10|Saw 2|1
    Chair|10|Saw 3|1
    Stool|10|Saw 1|1
    Suppliers
    Supplier|Item|From quantity|Cost|Available|Min order|Batch size|Lead time
    Acme|Timber||2|100|20|5
    Acme|Timber|50|1.5
    Slow|Timber||1|90|||1
    Sites
    Site|Capacity
    Leeds|80
    Lanes
    From|To|Item|Cost|Capacity|Lead time
    Leeds|Hull||1|65
    Leeds|Hull|Stool|1|25
    York|Hull||2||1
    Leeds|York||1
    Stock
    Item|Site|Quantity|Min stock|Max stock
    Chair|York|3|2|12
    Orders
    Order|Customer|Product|Period|Quantity|Price|Late cost
    S1|Hull|Chair|W1|30|40
    S2|Hull|Chair|W2|30||1
    S3|Shop|Stool|W2|10
    S4|Hull|Stool|W1|10
    Agreed plan
    Item|Period|Make|Buy
    Chair|W1|35
    Timber|W1||60
    Periods
    Name|Field|W1|W2
    Timber|Disposal cost||1
    Limits
    Limit|Measure|Rule|Value|Period
    Store|Stock(Trays)|at most|30|each
    Goals
    Goal|Measure|Aim|Target|Worst acceptable
    Earn|Profit|at least|5000|1000
    Settings
    Setting|Value
    Frozen until|W1
"""
MADE, STOOLS = Key(FlowKind.MAKE, "Chair", "Leeds"), Key(FlowKind.MAKE, "Stool", "Leeds")
ON_SAW_2 = Key(FlowKind.ROUTE, "Chair", "Leeds", "Chair on Saw 2")
ACME, SLOW = (Key(FlowKind.BUY, "Timber", "York", f"Timber from {name}") for name in ("Acme", "Slow"))
AT_LEEDS, AT_YORK, AT_HULL = (Key(State.STOCK, "Chair", site) for site in ("Leeds", "York", "Hull"))


def sent(item, source, to):
    return Key(FlowKind.SHIP, item, source, f"{item} to {to}")


def sold(pool):
    return Key(FlowKind.SELL, "Chair", "Hull", f"Chair (Hull, {pool})")


@pytest.fixture(scope="module")
def faults_with():
    solution, run = checked_solution(read(FIRM), Clock())

    def found(changes):
        assert changes.keys() <= solution.quantities.amounts.keys()
        quantities = Quantities(solution.quantities.network, {**solution.quantities.amounts, **changes})
        return "; ".join(faults(Figures(solution.model, quantities, solution.targets), typical_sizes(run)))

    return found


def test_the_plan_itself_has_no_fault(faults_with):
    assert faults_with({}) == ""


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({ON_SAW_2: [99, 0]}, "Chair at Leeds is not what its machines make"),
        ({ON_SAW_2: [-1, 0]}, "less than none is made of Chair on Saw 2"),
        ({ON_SAW_2: [99, 0]}, "the load on Saw 2 is not the work sent to it"),
        (
            {
                Key(State.LOAD, "Saw 3"): [0, 30],
                Key(FlowKind.MAKE, "Chair", "York"): [0, 30],
                Key(FlowKind.ROUTE, "Chair", "York", "Chair on Saw 3"): [0, 30],
            },
            "the load on Saw 3 is not the work sent to it",
        ),
        ({MADE: [35, 5], STOOLS: [15, 5]}, "Seats at Leeds is below its Min run"),
        ({Key(FlowKind.MAKE, "Chair", "York"): [40, 0]}, "Chair is outside its Min and Max"),
        ({MADE: [34, 25]}, "Chair changes in a frozen period"),
        ({SLOW: [61, 0]}, "Timber changes in a frozen period"),
        ({sold("at 40"): [20, 10]}, "the amount of Chair (Hull, at 40)"),
        ({sold("late cost 1"): [1, 29]}, "the amount of Chair (Hull, late cost 1)"),
        ({ACME: [0, 105]}, "more Timber from Acme is bought than is available"),
        ({ACME: [70, 0], SLOW: [85, 0]}, "more Timber is bought than is available"),
        ({ACME: [0, 15], ACME._replace(site="Leeds"): [60, 0]}, "Timber from Acme is below its Min run or Min order"),
        ({ACME: [0, 22]}, "Timber from Acme at York is not in whole batches"),
        ({SLOW: [0, 1]}, "Timber from Slow at York is started too late to arrive"),
        ({Key(FlowKind.WASTE, "Timber", "Leeds"): [1, 0]}, "the amount of Timber at Leeds thrown away is not allowed"),
        ({sent("Chair", "Leeds", "Hull"): [66, 0]}, "the lane Leeds to Hull is loaded past its Capacity"),
        ({sent("Stool", "Leeds", "Hull"): [26, 0]}, "the shipment of Stool to Hull from Leeds is outside its Capacity"),
        ({sent("Timber", "Leeds", "York"): [81, 0]}, "more leaves Leeds than its Capacity"),
        ({sent("Timber", "Leeds", "York"): [7, 0]}, "Timber at York does not balance"),
        ({sent("Chair", "York", "Hull"): [0, 1]}, "Chair to Hull from York is started too late to arrive"),
        ({Key(FlowKind.SERVE, "Stool", "York"): [0, -1]}, "less than none is served of Stool from York"),
        ({AT_HULL: [1, 0]}, "the stock of Chair at Hull is not allowed"),
        ({AT_YORK: [1, 3]}, "the stock of Chair at York is not allowed"),
        ({AT_YORK: [13, 3]}, "the stock of Chair at York is not allowed"),
        ({AT_LEEDS: [19, 0]}, "the stock of Chair is not allowed"),
        ({AT_LEEDS: [14, 0]}, "the limit Store"),
        ({sold("at 40"): [0, 0], sold("late cost 1"): [0, 0]}, "the limit Earn at its worst is broken"),
    ],
)
def test_a_changed_amount_is_found(faults_with, changes, fault):
    assert fault in faults_with(changes)


def test_stock_may_be_low_where_that_has_a_cost(faults_with):
    assert "the stock of Stool" not in faults_with({Key(State.STOCK, "Stool", "Leeds"): [0, 0]})
