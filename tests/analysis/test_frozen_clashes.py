"""Frozen periods and safety stocks that cannot be kept. Every cure is typed in, and must give a plan."""

import pytest

from gp_xl.analysis.solve import solve
from tests.helpers import read, retyped

COLUMNS = ("Min", "Min stock", "Batch size", "Whole", "Low stock cost")


def plant(agreed="", frozen="W1", chair=None, stool=None, more=""):
    own = [column for column in COLUMNS if column in (chair or {}) | (stool or {})]
    text = "Facilities\nFacility|Capacity\nBench|20\nMaterials\nMaterial|Cost|Holding cost\nOak|1|0\n"
    text += "Products\n" + "|".join(["Product|Cost|Oak|Bench|Holding cost", *own]) + "\n"
    for name, cells in (("Chair", chair or {}), ("Stool", stool or {})):
        text += "|".join([f"{name}|7|1|1|0", *(str(cells.get(column, "")) for column in own)]) + "\n"
    text += "Demand\nProduct|W1|W2|W3\nChair|10|10|10\nStool|5|5|5\nGoals\nGoal|Measure|Aim\nServe|Shortfall|minimise\n"
    if agreed:
        text += f"Settings\nSetting|Value\nFrozen until|{frozen}\n{more}Agreed plan\nItem|Period|Make|Buy\n{agreed}\n"
    return text if agreed else text + more


def has_plan(text):
    return solve(read(text), explained=False).quantities is not None


def typed(text, edits):
    """An agreed amount with no cell goes in a new row, under the others."""
    for edit in edits:
        if edit.cell is None:
            item, _, _, figure, _, period = edit.label.split()
            text += f"{item}|{period}|{'|' * (figure == 'buy')}{edit.needed}\n"
    return retyped(text, {str(edit.cell): edit.needed for edit in edits if edit.cell})


def clash_of(text):
    """Having seen each of its cures give a plan."""
    clash = solve(read(text)).clash
    edits = [cure.as_edit for cure in clash.cures]
    groups = [[edit] for edit in edits] if clash.each_cures else [edits]
    for group in [*groups, *(way_out.edits for way_out in clash.ways_out if way_out.is_enough)]:
        assert has_plan(typed(text, group)), group
    return clash


def test_the_agreed_amount_that_gives_way_least_is_named_and_so_is_how_far_the_rest_can_stay_frozen():
    clash = clash_of(plant("Chair|W1|10\nStool|W1|8\nChair|W2|18\nStool|W2|6\nChair|W3|1", "W3"))
    assert clash.summary == (
        "The frozen periods cannot be kept. Making 18 of Chair in W2 and making 6 of Stool in W2 together need 24 of "
        "Bench, which has 20. The least change to the Agreed plan: make 14 of Chair in W2 (Plan!C25, now 18). "
        "Or move Frozen until back to W1."
    )


@pytest.mark.parametrize(
    ("text", "why", "least"),
    [
        (
            plant("Chair|W1|10\nStool|W1|", stool={"Min": 3}),
            "Making no Stool in W1 clashes with Stool min (at least 3).",
            "make 3 of Stool in W1 (Plan!C24, now 0). Or clear Frozen until.",
        ),
        (
            plant("Chair|W1|10\nChair|W2|10\nStool|W1|4", "W2", stool={"Min": 3}),
            "Making no Stool in W2 clashes with Stool min (at least 3).",
            "make 3 of Stool in W2 (in a new row). Or move Frozen until back to W1.",
        ),
        (
            plant("Chair|W1|10\nOak|W2||12"),
            "Making 10 of Chair in W1 and buying no Oak in W1 do not fit together.",
            "make no Chair in W1 (Plan!C23, now 10). Or clear Frozen until.",
        ),
        (
            plant("Chair|W1|11", chair={"Batch size": 4}),
            "Making 11 of Chair in W1 clashes with Chair batch size (in lots of 4).",
            "make 12 of Chair in W1 (Plan!C23, now 11).",
        ),
        (
            plant("Chair|W1|24", chair={"Batch size": 8}),
            "Making 24 of Chair in W1 needs 24 of Bench, which has 20.",
            "make 16 of Chair in W1 (Plan!C23, now 24).",
        ),
        (
            plant("Chair|W1|10.4", chair={"Whole": "yes"}),
            "Making 10.4 of Chair in W1 clashes with Chair (a whole number).",
            "make 10 of Chair in W1 (Plan!C23, now 10.4).",
        ),
        (
            plant("Chair|W1|25\nChair|W2|30", "W2"),
            "needs 30 of Bench, which has 20.",
            "make 20 of Chair in W1 (Plan!C23, now 25) and make 20 of Chair in W2 (Plan!C24, now 30).",
        ),
    ],
    ids=["blank", "no row", "no row to buy", "batches", "batches and capacity", "whole", "two at once"],
)
def test_each_way_in_which_a_frozen_amount_fails_is_told_with_its_least_change(text, why, least):
    assert f"{why} The least change to the Agreed plan: {least}" in clash_of(text).summary


def test_a_long_agreed_plan_is_told_in_groups():
    names = [f"P{number}" for number in range(15)]
    text = "Facilities\nFacility|Capacity\nBench|200\nProducts\nProduct|Price|Bench\n"
    text += "".join(f"{name}|1|1\n" for name in names) + "Periods\nName|Field|W1|W2\nP0|Price|1|1\n"
    text += "Goals\nGoal|Measure|Aim\nEarn|Profit|maximise\nSettings\nSetting|Value\nFrozen until|W1\n"
    text += "Agreed plan\nItem|Period|Make\n" + "".join(f"{name}|W1|{12 + 25 * (name == 'P9')}\n" for name in names)
    clash = clash_of(text)
    assert "Bench is short by 5 in W1. The least change to the Agreed plan: make 32 of P9 in W1" in clash.summary
    assert "The amounts agreed to make of 15 products in W1" in [group.label for group in clash.groups]


def test_a_safety_stock_that_cannot_be_kept_points_to_low_stock_cost():
    clash = clash_of(plant(chair={"Min stock": 30, "Low stock cost": ""}))
    assert clash.summary == (
        "Chair min stock needs 30 of Bench, which has 20. "
        "To get a plan, give Chair a Low stock cost, such as 7, so that stock may fall below Min stock."
    )
    ((edit,),) = [way_out.edits for way_out in clash.ways_out]
    assert (str(edit.cell), edit.now, edit.needed) == ("Plan!G9", None, 7)


def test_with_no_such_column_it_says_to_add_one():
    clash = solve(read(plant(chair={"Min stock": 15}, stool={"Min stock": 15}))).clash
    assert "give Chair and Stool a Low stock cost, such as 7, in a new column of Products" in clash.summary
    cured = {"Min stock": 15, "Low stock cost": 7}
    assert has_plan(plant(chair=cured, stool=cured))


def test_where_a_limit_leaves_no_money_for_it_the_cost_is_0():
    limit = "Limits\nLimit|Measure|Rule|Value\nBudget|Cost|at most|20\n"
    clash = clash_of(plant(chair={"Min stock": 10, "Low stock cost": ""}, more=limit))
    assert "give Chair a Low stock cost of 0" in clash.summary


def test_beside_another_clash_it_is_offered_only_in_place_of_lowering_min_stock():
    limits = "Limits\nLimit|Measure|Rule|Value\nSome|Made(Stool)|at least|9\nFew|Made(Stool)|at most|8\n"
    clash = clash_of(plant(chair={"Min stock": 30, "Low stock cost": ""}, more=limits).replace("Bench|20", "Bench|0.1"))
    assert not any(way_out.is_enough for way_out in clash.ways_out)
    assert "Low stock cost" not in clash.summary
