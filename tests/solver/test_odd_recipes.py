"""Making what nothing needs is explained through recipes and levels of components, and the advice is typed in."""

import pytest

from gp_xl.analysis.solve import solve
from tests.helpers import read

DAIRY = """
Materials
Material|Cost|Opening stock|Holding cost|Final stock
Powder|4|1000|0.01|{final}
Products
{products}
Demand
Product|Jan|Feb
Yoghurt|60|60
{recipes}
Goals
Goal|Measure|Aim|Priority
Serve|Shortfall(Yoghurt)|minimise|1
Spend|Cost|minimise|2
"""
RECIPES = "Recipes\nRecipe|Role|Item|Amount\n"
PLANTS = {
    "recipe": ("Product|Shelf life\nYoghurt|0", f"{RECIPES}Vat|Needs|Powder|4\n|Makes|Yoghurt|2", 380, 760),
    "blend": ("Product|Shelf life\nYoghurt|0", f"{RECIPES}Vat|May use|Powder\n|Makes|Yoghurt|1", 880, 880),
    "yield": ("Product|Shelf life|Yield\nYoghurt|0|50%", f"{RECIPES}Vat|Needs|Powder|1\n|Makes|Yoghurt|1", 380, 760),
    "three levels": ("Product|Shelf life|Powder|Milk|Base\nMilk||2\nBase|||0.5\nYoghurt|0|||2", "", 380, 760),
    "a recipe under a component": (
        "Product|Shelf life|Milk\nMilk\nYoghurt|0|2",
        f"{RECIPES}Mix|Needs|Powder|1\n|Makes|Milk|8",
        "3,880",
        970,
    ),
    "with a by-product": (
        "Product|Shelf life\nYoghurt|0\nWhey|0",
        f"{RECIPES}Vat|Needs|Powder|2\n|Makes|Yoghurt|1\n|Makes|Whey|3",
        "1,140 of Whey and 380",
        760,
    ),
}
BUSY = """
Facilities
Facility|Capacity
Tank|100
Products
Product|Shelf life
Soft cheese|0
{whey}
Demand
Product|Jan|Feb
Soft cheese|40|40
Recipes
Recipe|Role|Item|Amount
Vat|Runs on|Tank|1
|Makes|Soft cheese|1
{makes}
Goals
Goal|Measure|Aim|Target|Priority
Serve|Shortfall|minimise||2
Busy|Utilisation|{busy}|1|3
"""


def planned(text):
    solution = solve(read(text), explained=False)
    return solution.quantities.made, " ".join(solution.notes)


@pytest.mark.parametrize(("products", "recipes", "surplus", "keep"), PLANTS.values(), ids=PLANTS)
def test_the_material_that_is_used_up_is_named_and_keeping_it_ends_the_surplus(products, recipes, surplus, keep):
    _, said = planned(DAIRY.format(products=products, recipes=recipes, final=""))
    assert f"makes {surplus} of Yoghurt that nothing needs, to use up Powder" in said
    assert f"give Powder a Final stock of {keep}." in said
    made, said = planned(DAIRY.format(products=products, recipes=recipes, final=keep))
    assert sum(made["Yoghurt"]) == pytest.approx(120) and "nothing needs" not in said


def test_a_surplus_that_a_components_batch_forces_is_not_put_down_to_the_material():
    products = "Product|Shelf life|Powder|Milk|Batch size\nMilk||1||500\nYoghurt|0||1"
    made, said = planned(DAIRY.format(products=products, recipes="", final=""))
    assert sum(made["Yoghurt"]) == 1000 and "nothing needs" not in said


def test_a_surplus_that_is_the_only_way_out_for_a_by_product_is_not_odd():
    products = "Product|Shelf life|Cost\nYoghurt\nWhey\nRicotta|0|1"
    recipes = f"{RECIPES}Vat|Makes|Yoghurt|1\n|Makes|Whey|3\nPan|Needs|Whey|1\n|Needs|Powder|0.1\n|Makes|Ricotta|1"
    made, said = planned(
        DAIRY.format(products=products, recipes=recipes, final="").replace(
            "Yoghurt|60|60", "Yoghurt|60|60\nRicotta|0|0"
        )
    )
    assert sum(made["Ricotta"]) == 360 and "nothing needs" not in said


@pytest.mark.parametrize(
    ("whey", "makes", "measure"), [("", "", "Waste"), ("Whey|0", "|Makes|Whey|9", "Waste(Soft cheese)")]
)
def test_running_a_recipe_to_bin_for_a_goal_is_explained_and_the_advice_works(whey, makes, measure):
    text = BUSY.format(whey=whey, makes=makes, busy="at least")
    _, said = planned(text)
    assert "throws away 120 of Soft cheese," in said and f"priority 1 to minimise {measure}," in said
    made, said = planned(f"{text}Bin|{measure}|minimise||1")
    assert made["Soft cheese"] == [40, 40] and "throws away" not in said


def test_a_by_product_that_is_thrown_away_as_it_must_be_is_not_odd():
    made, said = planned(BUSY.format(whey="Whey|0", makes="|Makes|Whey|9", busy="at most"))
    assert made["Whey"] == [360, 360] and "throws away" not in said
