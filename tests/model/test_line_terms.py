"""A customer's figures are the same whether or not a limit names it, and so takes its lines out of their pool."""

import pytest

from gp_xl.analysis.solve import solve
from gp_xl.jobs.values import measure_value
from tests.helpers import read

SHOP = """
    Products
    Product|Price|Max|Late cost
    Chair|10|30|1
    Stool|4|5
    Orders
    Order|Customer|Product|Period|Quantity
    S1|Hotel|Chair|Jan|20
    S2|Shop|Chair|Jan|25
    S3|Shop|Chair|Feb|35
    S4|Shop|Stool|Jan|8
    Goals
    Goal|Measure|Aim
    Earn|Profit|maximise
"""
NAMED = """
    Limits
    Limit|Measure|Rule|Value
    Any|Sold(Shop)|at least|0
"""


@pytest.mark.parametrize("limits", ["", NAMED], ids=["pooled", "named"])
@pytest.mark.parametrize(
    ("measure", "period", "value"),
    [
        ("Sold(Shop)", None, 45),
        ("Sold(Shop)", "Jan", 15),
        ("Revenue(Shop)", None, 420),
        ("Shortfall(Shop)", None, 23),
        ("Shortfall(Shop)", "Jan", 3),
        ("Backlog(Shop)", None, 20),
        ("Lateness(Shop)", None, 35),
        ("Lateness(S2)", None, 15),
        ("Lateness(Hotel)", None, 0),
    ],
)
def test_a_customers_or_an_orders_figure(limits, measure, period, value):
    assert measure_value(solve(read(SHOP + limits), explained=False), measure, period) == pytest.approx(value)
