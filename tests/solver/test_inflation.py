"""Each fiction that can raise a measure has a plant here in which a goal would gain by it.

With that entry taken out of `RAISED_BY`, the plant must come out wrong. So no entry can go missing unnoticed, and none
can be added without a plant.
"""

import pytest

from gp_xl import InputError
from gp_xl.analysis.solve import solve
from gp_xl.model.problem.measures import Kind
from gp_xl.solver.plant import inflation
from gp_xl.solver.plant.inflation import RAISED_BY, Fiction
from tests.helpers import read

#: Only 10 can be sold, and 100 could be made and kept.
SURPLUS = """
Facilities
Facility|Capacity|Overtime|Noise
Line|50|50|2
Materials
Material|Cost|Weight
Wood|1|3
Products
Product|Line|Wood|Demand|Max stock|Min run
A|1|1|10|500|5
"""
#: The same, where all that is not sold goes off.
PERISHING = "Products\nProduct|Max|Demand|Shelf life|Min run\nA|100|10|0|5\n"
#: Only 10 can be used, and 100 could be bought and kept.
HOARD = "Materials\nMaterial|Cost|Available|Min order|Shelf life\nWood|1|100|5|{}\nProducts\nProduct|Wood|Max\nA|1|10\n"
#: Nothing is made, so there is no setup to pay for, to take time or to count.
IDLE = """
Facilities
Facility|Capacity|Overtime|Noise
Line|4|50|2
Products
Product|Line|Max|Setup cost|Setup time
A|1|9|30|8
Limits
Limit|Measure|Rule|Value
None|A|at most|0
"""
#: The load of 10 is within capacity.
SPARE_CAPACITY = (
    "Facilities\nFacility|Capacity|Overtime|Overtime cost\nLine|40|20|2\nProducts\nProduct|Line|Max\nA|1|10\n"
)
#: Within the one period, nothing expires.
FRESH = "Products\nProduct|Max|Demand|Shelf life\nA|100|10|3\n"
#: The more is made in the second week, the richer the average.
BLEND = """
Materials
Material|Protein|Available
Oats||100
Products
Product|Min|Demand|Max stock|Min run
Mix|25|10|500|5
Recipes
Recipe|Role|Item|Amount
Stir|Makes|Mix|1
|May use|Oats
Periods
Name|Field|W1|W2
Oats|Protein|4|9
"""

#: The stock is never below its least, and what is made is just what was agreed.
SAFE = "Products\nProduct|Max|Opening stock|Demand|Min stock|Low stock cost\nA|0|9|0|5|2\n"
AS_AGREED = "Products\nProduct|Min|Max\nA|10|10\nAgreed plan\nItem|Make\nA|10\n"
#: The same two, with a depot that all of it could go to.
DEPOT = "Sites\nSite|Capacity\nNorth\nDepot|500\nLanes\nFrom|To|Cost|Item|Fixed cost\nNorth|Depot|{}\n"
SHIP_SURPLUS = "Products\nProduct|Max|Demand|Max stock|Min run\nA|100|10|500|5\n" + DEPOT.format("1|A")
SHIP_HOARD = HOARD.format("") + DEPOT.format("1|Wood")
NO_SHIPMENT = "Products\nProduct|Max\nA|0\n" + DEPOT.format("1|A|30")

#: By entry: a plant, a measure of that kind, and the most that it can truly be.
CASES = {
    (Kind.COST, Fiction.COST): (IDLE.replace("|30|8", "|30|"), "Cost", 0),
    (Kind.COST, Fiction.OVERTIME): (SPARE_CAPACITY, "Cost", 0),
    (Kind.COST, Fiction.HOARD): (HOARD.format(""), "Cost", 100),
    (Kind.COST, Fiction.SETUP_TIME): (
        IDLE.replace("Noise", "Cost").replace("Setup cost", "Price"),
        "Cost",
        0,
    ),
    (Kind.COST, Fiction.SURPLUS): (SURPLUS, "Cost", 100),
    (Kind.LOAD, Fiction.SETUP_TIME): (IDLE, "Load(Line)", 0),
    (Kind.LOAD, Fiction.SURPLUS): (SURPLUS, "Load(Line)", 100),
    (Kind.UTILISATION, Fiction.SETUP_TIME): (IDLE, "Utilisation", 0),
    (Kind.UTILISATION, Fiction.SURPLUS): (SURPLUS, "Utilisation", 2),
    (Kind.OVERTIME, Fiction.OVERTIME): (SPARE_CAPACITY, "Overtime(Line)", 0),
    (Kind.OVERTIME, Fiction.SETUP_TIME): (IDLE, "Overtime(Line)", 0),
    (Kind.OVERTIME, Fiction.SURPLUS): (SURPLUS, "Overtime(Line)", 50),
    (Kind.WASTE, Fiction.WASTE): (FRESH, "Waste", 0),
    (Kind.WASTE, Fiction.SURPLUS): (PERISHING, "Waste", 100),
    (Kind.WASTE, Fiction.HOARD): (HOARD.format(0), "Waste", 100),
    (Kind.STOCK, Fiction.SURPLUS): (SURPLUS, "Stock", 100),
    (Kind.STOCK, Fiction.HOARD): (HOARD.format(""), "Stock(Wood)", 100),
    (Kind.BOUGHT, Fiction.SURPLUS): (SURPLUS, "Bought(Wood)", 100),
    (Kind.BOUGHT, Fiction.HOARD): (HOARD.format(""), "Bought(Wood)", 100),
    (Kind.KINDS, Fiction.KINDS): (IDLE, "Kinds(A)", 0),
    (Kind.KINDS, Fiction.SURPLUS): ("Products\nProduct|Max|Demand|Max stock\nB|9|0|50\n", "Kinds(B)", 1),
    (Kind.COST, Fiction.LOW_STOCK): (SAFE, "Cost", 0),
    (Kind.LOW_STOCK, Fiction.LOW_STOCK): (SAFE, "Low stock", 0),
    (Kind.CHANGE, Fiction.CHANGE): (AS_AGREED, "Change", 0),
    (Kind.CHANGE, Fiction.SURPLUS): (SURPLUS + "Agreed plan\nItem|Make\nA|10\n", "Change", 90),
    (Kind.CHANGE, Fiction.HOARD): (HOARD.format("") + "Agreed plan\nItem|Buy\nWood|10\n", "Change(Wood)", 90),
    (Kind.SHIPPED, Fiction.SURPLUS): (SHIP_SURPLUS, "Shipped", 100),
    (Kind.SHIPPED, Fiction.HOARD): (SHIP_HOARD, "Shipped", 100),
    (Kind.FREIGHT, Fiction.SURPLUS): (SHIP_SURPLUS, "Freight", 100),
    (Kind.FREIGHT, Fiction.HOARD): (SHIP_HOARD, "Freight", 100),
    (Kind.FREIGHT, Fiction.COST): (NO_SHIPMENT, "Freight", 0),
    (Kind.MADE, Fiction.SURPLUS): (SURPLUS, "A", 100),
    (Kind.PRODUCTION, Fiction.SURPLUS): (SURPLUS, "Production", 100),
    (Kind.USED, Fiction.SURPLUS): (SURPLUS, "Used(Wood)", 100),
    (Kind.CONTENT, Fiction.SURPLUS): (BLEND, "Protein(Mix)", (25 * 4 + 100 * 9) / 125),
}


def best(plant, measure, aim="maximise", more=""):
    """A goal's own optimum; None if no plan is shown."""
    try:
        solution = solve(
            read(f"{plant}Goals\nGoal|Measure|Aim|Target|Priority\nG|{measure}|{aim}\n{more}"), None, False
        )
    except InputError:
        return None
    if solution.status != "optimal":
        return None
    return solution.goals["G"].total("target"), solution.goals["G"].total("actual")


def test_every_entry_has_a_plant():
    assert {(kind, fiction) for kind, fictions in RAISED_BY.items() for fiction in fictions} == set(CASES)


@pytest.mark.parametrize(("kind", "fiction"), CASES, ids=lambda value: value.name)
def test_the_plan_is_right_with_an_entry_and_wrong_without_it(monkeypatch, kind, fiction):
    plant, measure, most = CASES[kind, fiction]
    right = pytest.approx((most, most), abs=1e-6)
    assert best(plant, measure) == right
    monkeypatch.setitem(inflation.RAISED_BY, kind, tuple(other for other in RAISED_BY[kind] if other is not fiction))
    assert best(plant, measure) != right


BOOKS = """Accounts
Account|Type
Spent|Asset
Owed|Liability
Transactions
Transaction|Debit|Credit|Amount
Buy|Spent|Owed|Cost
"""


@pytest.mark.parametrize(
    ("plant", "measure", "aim", "value"),
    [
        (SURPLUS, "Weight", "maximise", 300),
        (SURPLUS, "Noise", "maximise", 200),
        (IDLE, "Noise", "maximise", 0),
        (SURPLUS.replace("Wood|1|3", "Wood|1|-3"), "Weight", "minimise", -300),
        (SURPLUS, "-A", "minimise", -100),
        (SURPLUS.replace("Wood|1|3", "Wood|-1|3"), "Cost", "minimise", -100),
        (HOARD.format("").replace("Wood|1|", "Wood|-1|"), "Cost", "minimise", -100),
        (SURPLUS + BOOKS, "Balance(Spent)", "maximise", 100),
        (SURPLUS + BOOKS.replace("Spent|Owed|Cost", "Owed|Spent|Cost"), "Balance(Spent)", "minimise", -100),
        (SURPLUS, "20 / (A + 100)", "minimise", 0.1),
        (SURPLUS + "Periods\nName|Field|W1|W2\nA|Price|0|0\n", "Rise(A)", "maximise", 100),
        (SURPLUS + "Limits\nLimit|Measure|Rule|Value\nBusy|Load(Line)|at least|80\n", "Cost", "minimise", 80),
    ],
)
def test_a_fiction_is_followed_through_own_columns_signs_accounts_ratios_and_limits(plant, measure, aim, value):
    assert best(plant, measure, aim) == pytest.approx((value, value), abs=1e-6)


def test_a_goal_that_another_quotes_may_be_pushed_either_way():
    assert best(SURPLUS, "Over(Few)", more="Few|A|at most|30|2") == pytest.approx((70, 70))
    assert best(SURPLUS, "Under(Few)", more="Few|-A|at least|-30|2") == pytest.approx((70, 70))
