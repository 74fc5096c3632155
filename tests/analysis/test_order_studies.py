"""The what-if studies on order lines' own cells, their pools, Low stock cost, the Agreed plan and Frozen until."""

import pytest

import gp_xl
from gp_xl import InputError
from gp_xl.analysis.solve import solve
from tests.helpers import read, retyped, workbook

WEEK = """
Facilities
Facility|Capacity
Bench|20
Products
Product|Price|Holding cost|Late cost|Bench|Min stock|Low stock cost
Chair|50|1|3|1|4|0.5
Stool|20|0|2|1
Orders
Order|Customer|Product|Period|Quantity|Price|Late cost
A1|Shop|Chair|W1|12|45|
A2|Hotel|Chair|W1|10||9
A3|Hotel|Stool|W1|6|30|
A3|Hotel|Chair|W2|5|40|
Forecast
Product|W1|W2|W3
Chair|0|8|0
Agreed plan
Item|Period|Make
Chair|W1|14
Stool|W1|6
Chair|W2|20
Settings
Setting|Value
Frozen until|W1
Goals
Goal|Measure|Aim|Priority
Earn|Profit|maximise|1
Prompt|Lateness|minimise|2
"""


@pytest.fixture
def model(tmp_path):
    return gp_xl.load(workbook(tmp_path / "week.xlsx", WEEK))


def earned(changes):
    return solve(read(retyped(WEEK, changes)), explained=False).goals["Earn"].shown("actual")


@pytest.mark.parametrize(
    ("name", "label", "values", "cell", "typed"),
    [
        ("A1 price", "Order A1 (Chair) price", [1, 90], "F10", None),
        ("F10", "Order A1 (Chair) price", [1, 90], "F10", None),
        ("order a1 late cost", "Order A1 (Chair) late cost", [1, 30], "G10", None),
        ("A3 Stool quantity", "Order A3 (Stool) quantity", [2, 9], "E12", None),
        ("Chair (at 45) demand in W1", "Chair (at 45) demand in W1", [3, 15], "E10", None),
        ("Chair demand in W1", "Chair demand in W1", [15, 30], "E10", [5, 20]),
        ("Chair demand in W2", "Chair demand in W2", [6, 12], "C16", None),
        ("Chair low stock cost", "Chair low stock cost", [0, 9], "G6", None),
        ("Chair agreed to make in W1", "Chair agreed to make in W1", [5, 13], "C19", None),
        ("Frozen until", "Periods frozen", [0, 2], "B24", [None, "W2"]),
        ("B24", "Periods frozen", [0, 2], "B24", [None, "W2"]),
    ],
)
def test_a_sweep_gives_what_typing_each_value_in_gives(model, name, label, values, cell, typed):
    table = gp_xl.sweep(model, {name: values}).tables["sweep"]
    expected = [earned({cell: value}) for value in typed or values]
    assert (table.index.name, table["Earn"].tolist()) == (label, pytest.approx(expected))
    assert expected[0] != expected[1]


def test_a_sweep_shows_how_the_orders_and_the_agreed_plan_fare(model):
    table = gp_xl.sweep(model, {"Frozen until": [2]}).tables["sweep"]
    figures = ["Order lines late", "Order lines short", "Change from the Agreed plan", "Stock below Min stock"]
    assert table.loc[2, figures].tolist() == [1, 0, 0, 4]


@pytest.mark.parametrize(
    ("name", "values", "message"),
    [("A3 price", [1], "could be Plan!F12 or Plan!F13"), ("Frozen until", [0.5], "such as 0:3:1")],
)
def test_what_cannot_be_swept_is_refused_with_the_fix(model, name, values, message):
    with pytest.raises(InputError, match=message):
        gp_xl.sweep(model, {name: values})


def differing(changes, text=WEEK):
    table = gp_xl.compare(read(WEEK), read(retyped(text, changes))).tables["inputs"]
    return table.reset_index().astype(object).where(lambda cells: cells.notna(), None).to_numpy().tolist()


@pytest.mark.parametrize(
    ("cell", "value", "row"),
    [
        ("F10", 47.0, ["Order A1 (Chair) price", 45, 47]),
        ("G11", None, ["Order A2 (Chair) late cost", 9, None]),
        ("E12", 7.0, ["Order A3 (Stool) quantity", 6, 7]),
        ("C16", 9.0, ["Chair demand in W2", 8, 9]),
        ("G6", 2.0, ["Chair low stock cost", 0.5, 2]),
        ("C19", 13.0, ["Chair agreed to make in W1", 14, 13]),
        ("B24", "W2", ["Frozen until", "W1", "W2"]),
    ],
)
def test_one_changed_cell_is_one_difference(cell, value, row):
    assert differing({cell: value}) == [[*row, f"Plan!{cell}"]]


def test_an_order_that_outgrows_its_forecast_changes_the_demand_too():
    assert [row[:3] for row in differing({"E13": 11.0})] == [
        ["Chair demand in W2", 8, 11],
        ["Order A3 (Chair) quantity", 5, 11],
    ]


def test_lines_that_come_go_or_move_are_named_and_pools_never_are():
    other = WEEK.replace("A2|Hotel|Chair|W1|10||9", "A7|Inn|Chair|W1|1").replace("Lateness|", "Lateness(Shop)|")
    assert [row[:3] for row in differing({"D10": "W3"}, other)] == [
        ["Prompt measure", "Lateness", "Lateness(Shop)"],
        ["Order A1 (Chair) due", "W1", "W3"],
        ["Order A2 (Chair)", "present", "absent"],
        ["Order A7 (Chair)", "absent", "present"],
    ]


def test_room_to_move_leaves_the_frozen_amounts_alone():
    def stools(frozen):
        text = WEEK.replace("Frozen until|W1", f"Frozen until|{frozen}").replace("Chair|W2|20", "Chair|W3|0")
        return (
            gp_xl.ranges(read(text.replace("Stool|W1|6\n", "Stool|W1|6\nStool|W2|0\n"))).tables["ranges"].loc["Stool"]
        )

    assert stools("W1")["Most"] > 6
    assert stools("W3").tolist() == [6, 6, 6]


def test_a_trade_off_weighs_a_lines_own_price_against_the_agreed_plan():
    text = WEEK.replace("Frozen until|W1", "Improve|yes").replace("Prompt|Lateness", "Steady|Change")
    curve = gp_xl.tradeoff(read(text)).tables["curve"]
    assert curve["Earn"].iloc[[0, -1]].tolist() == pytest.approx([earned({"B24": None}), earned({"B24": "W2"})])
    assert curve["Steady"].iloc[-1] == 0
