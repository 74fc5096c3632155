"""The plant's rows, one behaviour at a time, on plants small enough to work out by hand."""

import math

import pytest

from gp_xl.analysis.solve import solve
from gp_xl.model.flows.keys import FlowKind, Key
from gp_xl.model.flows.plant_network import network_of
from gp_xl.model.problem.inputs import edited, inputs
from gp_xl.model.results.figures import Figures
from gp_xl.solver.clock import Clock
from gp_xl.solver.goals.formulation import Formulation
from gp_xl.solver.lp.programme import CLEAR, Name, Side
from gp_xl.solver.plant.useful import UsefulLots
from tests.helpers import problems, read

WEEKS = "Periods\nName|Field|W1|W2|W3\n"
RECIPES = "Recipes\nRecipe|Role|Item|Amount\n"


def sheet(plant, measure="Profit", aim="maximise"):
    return f"{plant}\nGoals\nGoal|Measure|Aim\nG|{measure}|{aim}"


def planned(*parts):
    solution = solve(read(sheet(*parts)), explained=False)
    assert solution.status == "optimal", solution.notes
    return Figures.of(solution)


def built(*parts, loose=False):
    return Formulation(read(sheet(*parts)), {}, Clock(), loose)


def rows_of(formulation, family):
    """Each row of a family, by its name: its entries by the columns' families, and its bounds."""
    programme = formulation.programme
    return {
        (name.subject, name.period): (
            {programme.column_names[column].family: by for column, by in programme.rows[row].items()},
            programme.row_lower[row],
            programme.row_upper[row],
        )
        for row, name in enumerate(programme.row_names)
        if name.family == family
    }


def big_m(formulation):
    return {name: -terms["any"] / CLEAR for name, (terms, _, _) in rows_of(formulation, "setup_link").items()}


def flow_columns(formulation):
    names = formulation.programme.column_names
    return {f"{name.family} {name.subject}" for name in names if name.family in tuple(FlowKind)}


# Sharing columns

CHAIN = (
    "Materials\nMaterial|Cost\nFlour|1\nProducts\nProduct|Price|Max|{}\nBread|9|12\nDough|||{}\n"
    + RECIPES
    + "Mix|Makes|Dough|4\n|Needs|Flour|3\nBake|Makes|Bread|2\n|Needs|Dough|1"
)


def test_a_chain_of_recipes_has_one_column():
    plant = CHAIN.format("Cost", "")
    assert flow_columns(built(plant)) == {"make Bread"}
    assert not rows_of(built(plant), "stock_balance") and not rows_of(built(plant), "recipe_output")
    figures = planned(plant)
    assert figures.quantities.runs == {"Mix": [1.5], "Bake": [6]}
    assert (figures.quantities.made["Dough"], figures.bought["Flour"]) == ([6], [4.5])


@pytest.mark.parametrize(
    ("header", "value", "dough"),
    [("Min", 5, 6), ("Batch size", 4, 4), ("Min run", 7, 0), ("Whole", "yes", 6), ("Opening stock", 2, 4)],
)
def test_an_intermediate_with_a_rule_of_its_own_keeps_its_column(header, value, dough):
    plant = CHAIN.format(header, value)
    assert flow_columns(built(plant)) == {"make Bread", "make Dough"}
    assert planned(plant).quantities.made["Dough"] == [dough]


def test_a_recipe_that_loses_some_runs_more():
    assert planned(CHAIN.format("Yield", "75%")).quantities.runs["Mix"] == [2]


def test_a_recipe_with_two_products_makes_both():
    plant = f"Products\nProduct|Price|Max\nA|1|6\nB|1\n{RECIPES}R|Makes|A|2\n|Makes|B|3"
    assert flow_columns(built(plant)) == {"run R", "make A", "make B"}
    assert planned(plant).quantities.made == {"A": [6], "B": [9]}


def test_recipes_that_feed_each_other_keep_one_column_between_them():
    plant = "Products\nProduct|Price|Max\nA|1|5\nX\nY\n" + RECIPES
    plant += "P|Makes|X|2\n|Needs|Y|1\nQ|Makes|Y|1\n|Needs|X|1"
    assert len(flow_columns(built(plant)) - {"make A"}) == 1
    assert planned(plant).quantities.made == {"A": [5], "X": [0], "Y": [0]}


def test_a_material_that_is_bought_as_needed_has_no_column_and_no_balance():
    formulation = built("Materials\nMaterial|Available\nWood|9\nProducts\nProduct|Wood|Price|Demand\nA|2|1|7")
    assert {name.family for name in formulation.programme.column_names} == {"make", "sell", "under", "over", "actual"}
    assert list(rows_of(formulation, "stock_balance")) == [("A", 0)]
    assert rows_of(formulation, "supply_limit") == {("Wood", 0): ({"make": 2}, -math.inf, 9)}


# Stock

PERISHABLE = "Products\nProduct|Price|Cost\nMilk|10|\nPeriods\nName|Field|W1|W2|W3|W4\n"


@pytest.mark.parametrize(
    ("lives", "most", "demand", "sold"),
    [
        ("1|1|1|1", "9|0|0|0", "2|2|2|2", [2, 2, 0, 0]),
        ("0|0|0|0", "9|0|9|0", "2|2|2|2", [2, 0, 2, 0]),
        # What lasts is sold in the first week, so the second's, which does not last, cannot serve the third.
        ("3|0|0|0", "5|5|0|0", "5|0|5|0", [5, 0, 0, 0]),
        ("0|3|0|0", "0|5|5|0", "0|5|0|5", [0, 5, 0, 0]),
        ("0|3|0|0", "0|8|5|0", "0|5|0|5", [0, 5, 0, 3]),
    ],
)
def test_nothing_is_sold_after_it_has_expired(lives, most, demand, sold):
    plant = f"{PERISHABLE}Milk|Shelf life|{lives}\nMilk|Max|{most}\nMilk|Demand|{demand}\nMilk|Price|13|12|11|10"
    assert planned(plant.replace("Milk|10|", "Milk||0")).quantities.sold["Milk"] == sold


def test_a_shelf_life_row_is_tagged_with_the_last_life_to_have_run_out():
    formulation = built(f"{PERISHABLE}Milk|Shelf life|1|1|1|1\nMilk|Demand|2|2|2|2")
    assert [tag.cell.a1 for tag in formulation.programme.tags if tag.cell.row == 6] == ["C6", "C6", "D6", "E6"]


def test_only_what_expires_is_thrown_away_however_much_a_goal_wants_waste():
    plant = "Products\nProduct|Opening stock|Shelf life|Max\nMilk|10|1|3\n" + WEEKS + "Milk|Demand|0|0|0"
    assert planned(plant, "Waste").quantities.waste["Milk"] == [0, 13, 3]


def test_what_has_not_expired_is_kept_beside_what_has():
    plant = f"Products\nProduct|Opening stock|Max\nMilk|10|3\n{WEEKS}Milk|Demand|0|0|0\nMilk|Shelf life|5|0|5"
    assert planned(plant, "Waste").quantities.waste["Milk"] == [0, 3, 0]


def test_min_stock_holds_in_every_period_and_final_stock_in_the_last():
    plant = "Products\nProduct|Cost|Holding cost|Min stock|Final stock\nA|1|1|2|5\n" + WEEKS + "A|Demand|0|0|0"
    assert planned(plant, "Cost", "minimise").quantities.stock["A"] == [2, 2, 5]


def test_a_min_is_waived_where_nothing_could_arrive_in_time():
    plant = "Products\nProduct|Cost|Min|Lead time\nA|1|4|1\n" + WEEKS + "A|Price|0|0|0"
    assert planned(plant, "Cost", "minimise").quantities.made["A"] == [4, 4, 0]


# Demand


def test_in_a_clash_each_demand_cell_stands_in_one_row_and_a_blank_in_none():
    plant = "Products\nProduct|Price\nA|1\nLimits\nLimit|Measure|Rule|Value\nAll|Shortfall|at most|0\n" + WEEKS
    formulation = built(plant + "A|Demand|4|no limit|6", loose=True)
    sold_or_not = {"sell": 1, "unmet": 1}
    assert rows_of(formulation, "demand_balance") == {("A", 0): (sold_or_not, 4, 4), ("A", 2): (sold_or_not, 6, 6)}
    assert rows_of(formulation, "limit") == {("All", None): ({"unmet": 1}, -math.inf, 0)}


def test_what_may_be_late_is_short_only_at_the_end():
    plant = "Products\nProduct|Max|Late cost\nA|4|1\n" + WEEKS + "A|Demand|9|0|7"
    figures = planned(plant, "Shortfall", "minimise")
    assert (figures.backlog["A"], figures.costs(1)["Late deliveries"]) == ([5, 1, 4], 1)
    assert planned(plant, "Backlog", "minimise").goal(figures.model.levels[1][0]).target == 4


# Facilities


def crew(headers, values, more=""):
    """Each unit takes 1 of the crew's time and earns 100."""
    return f"Facilities\nFacility|{headers}\nCrew|{values}\nProducts\nProduct|Price|Crew\nA|100|1\n{WEEKS}{more}"


def test_a_blank_count_is_one_to_hire_from():
    figures = planned(crew("Capacity each|Hire cost|Wage", "10|7|1", "A|Demand|10|30|30"))
    assert figures.count["Crew"] == [1, 3, 3] and [figures.costs(t)["Hiring"] for t in range(3)] == [0, 14, 0]


def test_a_change_of_count_that_is_typed_is_neither_a_hire_nor_a_layoff():
    figures = planned(crew("Capacity each|Hire cost|Wage", "10|7|1", "Crew|Count|2|1|4\nA|Demand|30|10|10"))
    assert figures.count["Crew"] == [3, 2, 5]


def test_without_a_layoff_cost_nobody_goes_and_without_a_hire_cost_nobody_comes():
    demand = "A|Demand|30|10|30"
    assert planned(crew("Count|Capacity each|Hire cost|Wage", "2|10|1|50", demand)).count["Crew"] == [3, 3, 3]
    assert planned(crew("Count|Capacity each|Layoff cost|Wage", "4|10|1|50", demand)).count["Crew"] == [3, 3, 3]


def test_nobody_is_hired_and_laid_off_at_once_to_raise_cost():
    figures = planned(crew("Capacity each|Hire cost|Layoff cost|Max count", "10|7|3|2", "A|Demand|0|0|0"), "Cost")
    assert figures.count["Crew"] == [2, 0, 2]


def test_each_services_due_cell_is_met_within_its_own_periods_by_those_who_are_there():
    figures = planned(crew("Capacity each|Services due", "10|2", "A|Demand|10|1|5"))
    assert figures.quantities.stops["Crew"] == [0, 1, 1]
    figures = planned(crew("Count|Capacity each", "2|10", "Crew|Services due|1||2\nA|Demand|20|20|20"))
    assert figures.quantities.stops["Crew"] == [1, 0, 2]
    assert list(rows_of(Formulation(figures.model, {}, Clock()), "services_due")) == [("Crew", 0), ("Crew", 2)]


def test_overtime_is_for_each_one_at_work():
    plant = crew("Count|Capacity each|Overtime", "3|10|2", "Crew|Services due|1||\nA|Demand|99|99|99")
    assert planned(plant).overtime["Crew"] == [4, 6, 6]


@pytest.mark.parametrize(
    ("headers", "values", "more", "made"),
    [
        ("Capacity each|Overtime cost", "10|1", "Crew|Count|1|0|1", [25, 0, 25]),
        ("Capacity each|Overtime cost", "10|1", "Crew|Services due||1|", [25, 0, 25]),
        ("Count|Capacity each|Overtime cost", "2|10|1", "Crew|Services due||1|", [25, 25, 25]),
        ("Count|Capacity each|Overtime cost|Layoff cost|Wage", "2|10|1|0|3000", "", [0, 0, 0]),
    ],
)
def test_overtime_with_no_limit_needs_someone_to_work_it(headers, values, more, made):
    assert planned(crew(headers, values, f"A|Max|25|25|25\n{more}")).quantities.made["A"] == made


def test_overtime_is_never_more_than_the_load():
    formulation = built(crew("Capacity|Overtime", "10|2", "A|Demand|1|1|1"))
    assert rows_of(formulation, "overtime_within_load")["Crew", 0] == ({"overtime": 1, "load": -1}, -math.inf, 0)


def test_work_sent_to_one_facility_of_a_stage_cannot_go_to_another():
    plant = "Facilities\nFacility|Stage|Capacity\nOld|Cut|4\nNew|Cut|10\nProducts\nProduct|Price|Old|Cut\nA|9|1\nB|1||1"
    assert planned(plant).quantities.made == {"A": [4], "B": [10]}


def test_a_setup_time_falls_only_where_a_recipe_that_runs_takes_it():
    plant = "Facilities\nFacility|Capacity\nFast|10\nSlow|10\nProducts\nProduct|Price|Setup time|Demand\nA|9|4|5\n"
    plant += RECIPES + "One|Makes|A|1\n|Runs on|Fast|1\nTwo|Makes|A|1\n|Runs on|Slow|3"
    assert planned(plant, "Revenue - Load(Fast) - Load(Slow)").quantities.load == {"Fast": [9], "Slow": [0]}
    wanting_load = built(plant, "Load(Slow)")
    assert {subject for subject, _ in rows_of(wanting_load, "token_lot")} == {"make A", "runs One", "runs Two"}


TAGGED = """Facilities
Facility|Capacity|Count|Capacity each|Efficiency|Overtime|Overtime cost
Crew||3|10|0.8|2
Lone|||7
Oven|20||||5
Kiln|30
Materials
Material|Available|Opening stock|Min stock|Final stock|Max stock|Shelf life
Wood|40|6|1|3|50|5
Glue|8
Products
Product|Crew|Lone|Oven|Kiln|Wood|Glue|Min|Max|Demand|Opening stock|Late cost
A|1|1|1|1|1|1|2|30|9|4
B|1|1|1|1|1|1|||7||1
Periods
Name|Field|W1|W2
Wood|Arriving|2|3
A|Arriving||1"""


def test_each_tag_tells_how_far_its_bound_moves_with_its_cell():
    formulation = built(TAGGED)
    entries = inputs(formulation.model)
    cells = {tag.cell for tag in formulation.programme.tags}
    bounding = {cell for cell, entry in entries.items() if entry.value and entry.column and not entry.column.is_cost}
    assert cells == bounding
    for entry in (entries[cell] for cell in cells if entries[cell].field not in ("shelf_life", "count")):
        moved = formulation.programme.copy()
        moved.shift({entry.cell: 0.125})
        again = Formulation(edited(formulation.model, {entry: entry.value + 0.125}), {}, Clock())
        assert moved.arrays().lower == pytest.approx(again.arrays.lower), entry
        assert moved.arrays().upper == pytest.approx(again.arrays.upper), entry
    counts = {(tag.side, tag.by) for tag in formulation.programme.tags if entries[tag.cell].field == "count"}
    assert counts == {(Side.UPPER, 8)}


# Bounds for setups


OIL_BLEND = f"Products\nProduct|Demand\nA|10\n{RECIPES}R|Makes|A|1\n|May use|Oil"


def largest_lots(plant, product="A"):
    network = network_of(read(sheet(plant)).plant)
    flow = network.flows[Key(FlowKind.MAKE, product)]
    return [UsefulLots(network).largest(flow, period) for period in network.horizon]


@pytest.mark.parametrize(
    ("headers", "values", "lots"),
    [
        ("Cost", "1", [60.5, 50.5, 30.5]),
        ("Late cost", "1", [60.5, 60.5, 60.5]),
        ("Min stock|Final stock", "3|5", [65.5, 55.5, 35.5]),
        ("Min run", "40", [60.5, 50.5, 40]),
        ("Min", "55", [60.5, 55, 55]),
        ("Whole", "yes", [61, 51, 31]),
        ("Batch size", "25", [75, 75, 50]),
        ("Batch size", "0.5", [60.5, 50.5, 30.5]),
        ("Whole|Batch size", "yes|4", [64, 52, 32]),
        ("Whole|Batch size", "yes|2.5", [math.inf] * 3),
    ],
)
def test_the_largest_useful_lot_covers_later_demand_in_a_size_that_is_allowed(headers, values, lots):
    assert largest_lots(f"Products\nProduct|{headers}\nA|{values}\n{WEEKS}A|Demand|10|20|30.5") == lots


@pytest.mark.parametrize(
    ("plant", "lot"),
    [
        ("Products\nProduct|Price\nA|1", math.inf),
        ("Products\nProduct|A|Demand\nA\nB|3|10", 30),
        ("Products\nProduct|A|Demand\nA||4\nB|3|10\nC|2|5", 44),
        ("Products\nProduct|A|Demand|Yield\nA\nB|3|10|50%", 60),
        # B's lots can be larger than its demand: by its smallest lot, and by one more batch or unit.
        ("Products\nProduct|A|Demand|Min run|Batch size\nA\nB|3|10|5|2", 3 * (10 + 6 + 2)),
        ("Products\nProduct|A|Demand|Whole\nA\nB|3|10|yes", 33),
        (f"Products\nProduct|Demand\nA\nB|10\n{RECIPES}R|Makes|B|4\n|Needs|A|2", 5),
        (f"Products\nProduct|Demand\nA\nB|10\n{RECIPES}R|Makes|B|4\n|May use|A", 10),
        # More can be made just to use up what is there anyway.
        ("Materials\nMaterial|Opening stock\nWood|8\nProducts\nProduct|Wood|Demand\nA|2|10", 14),
        ("Materials\nMaterial|Opening stock\nWood|8\nGlue|3\nProducts\nProduct|Wood|Glue|Demand\nA|2|1|10", 17),
        (f"Products\nProduct|Demand\nA\nB|10\n{RECIPES}R|Makes|B|1\n|Makes|B|3\n|Needs|A|2", 5),
        ("Materials\nMaterial|Min use|Min order\nWood|6|4\nProducts\nProduct|Wood|Demand\nA|2|10", 15),
        ("Materials\nMaterial|Opening stock\nWood|8\nProducts\nProduct|Wood|B|Demand\nB|2\nA||4|10", 11),
        (
            f"Materials\nMaterial|Opening stock\nOil|8\n{OIL_BLEND}",
            math.inf,
        ),
        (f"Materials\nMaterial|Cost\nOil|8\n{OIL_BLEND}", 10),
        (f"Products\nProduct|Demand\nA|10\nB|5\n{RECIPES}R|Makes|A|1\n|Makes|B|1", math.inf),
        (f"Products\nProduct|Demand\nA|10\nB\n{RECIPES}R|Makes|A|2\n|Needs|B|1\nS|Makes|B|1\n|Needs|A|1", math.inf),
    ],
)
def test_the_largest_useful_lot_follows_what_goes_into_what(plant, lot):
    assert largest_lots(plant) == [lot]


def test_rates_and_yields_that_vary_count_at_their_worst():
    plant = f"Products\nProduct|Demand\nA\nB|10\n{WEEKS}B|A|1|3|2\nB|Yield|1|0.8|0.5"
    assert largest_lots(plant) == [180, 120, 60]
    plant = f"Materials\nMaterial|Opening stock\nWood|8\nProducts\nProduct|Demand\nA|0\n{WEEKS}A|Wood|4|2|0"
    assert largest_lots(plant) == [4, 4, 4]


SETUPS = "Materials\nMaterial|Min order|Available\nWood|5|500\nProducts\nProduct|Wood|Setup cost|Holding cost|Max\n"
SETUPS += f"A|2|9|1|200\n{WEEKS}A|Demand|10|20|30"


def test_each_m_is_the_largest_useful_amount_unless_a_surplus_could_pay():
    # A lot of A covers later demand, and the 7.5 that three smallest orders of wood would make.
    made = {("make A", 0): 67.5, ("make A", 1): 57.5, ("make A", 2): 37.5}
    bought = {("buy Wood", 0): 325, ("buy Wood", 1): 190, ("buy Wood", 2): 75}
    assert big_m(built(SETUPS)) == pytest.approx(made | bought)
    assert big_m(built(SETUPS, "Bought(Wood)")) == pytest.approx(dict.fromkeys(made, 200) | dict.fromkeys(bought, 500))


def test_an_order_that_has_no_available_is_bounded_by_the_most_that_can_be_used():
    formulation = built("Materials\nMaterial|Min order\nWood|5\nProducts\nProduct|Wood|Max\nA|1|10\nB|2|4")
    assert [subject for subject, _ in rows_of(formulation, "definition")] == ["use Wood", "actual G"]
    assert big_m(formulation) == {("buy Wood", 0): pytest.approx(18)}


def test_a_useful_amount_of_a_folded_intermediate_is_scaled_to_the_column_that_it_shares():
    plant = f"Facilities\nFacility|Fixed cost\nOven|5\nProducts\nProduct|Price|Demand\nBread|9|12\nDough\n{RECIPES}"
    plant += "Mix|Makes|Dough|1\nBake|Makes|Bread|2\n|Needs|Dough|1\n|Runs on|Oven|1"
    assert big_m(built(plant)) == {("load Oven", 0): pytest.approx(6)}


def test_in_a_clash_no_m_rests_on_a_bound_that_may_be_let_go():
    capped = SETUPS.replace("|200", "|20")
    assert big_m(built(capped))["make A", 0] == pytest.approx(20)
    loose = big_m(built(capped, loose=True))
    assert loose["make A", 0] == pytest.approx(67.5) and loose["buy Wood", 0] >= 500 * 1e4
    selling = capped + "\nLimits\nLimit|Measure|Rule|Value\nSell|Revenue|at least|900"
    assert big_m(built(selling, loose=True))["make A", 0] >= 500 * 1e4


@pytest.mark.parametrize(("most", "least"), [(10, 1e-4), (1e4, 1e-3), (1e7, 0.1), (0, 1)])
def test_a_setup_that_could_pay_for_nothing_needs_a_token_amount(most, least):
    plant = f"Products\nProduct|Setup cost|Max\nA|9|{most}"
    assert rows_of(built(plant, "Cost"), "token_lot") == {
        ("make A", 0): ({"make": 1, "any": pytest.approx(-least)}, 0, math.inf)
    }
    assert not rows_of(built(plant, "Cost", "minimise"), "token_lot")


@pytest.mark.parametrize(
    ("plant", "measure", "asked", "bound"),
    [
        ("Products\nProduct|Setup cost\nA|9", "A", "Setup cost or Min run", "a Max"),
        ("Facilities\nFacility|Cost\nL|1\nProducts\nProduct|L|Setup time\nA|1|9", "A", "Setup time", "a Max"),
        ("Products\nProduct|Price\nA|9", "Kinds(A)", "place in Kinds", "a Max"),
        ("Materials\nMaterial|Cost\nA|9\nProducts\nProduct|A\nB|1", "Kinds(A)", "place in Kinds", "an Available"),
        ("Materials\nMaterial|Min order\nA|9\nProducts\nProduct|A\nB|1", "B", "Min order", "an Available"),
        ("Materials\nMaterial|Min use\nA|9\nProducts\nProduct|A\nB|1", "B", "Min use", "an Available"),
        ("Facilities\nFacility|Fixed cost\nA|9\nProducts\nProduct|A\nB|1", "B", "Fixed cost", "a Capacity"),
        (
            "Facilities\nFacility|Fixed cost|Capacity|Overtime cost\nA|9|5|1\nProducts\nProduct|A\nB|1",
            "B",
            "Fixed cost",
            "a Max count and an Overtime",
        ),
        (
            "Facilities\nFacility|Capacity each|Layoff cost|Overtime cost\nA|9|5|1\nProducts\nProduct|A\nB|1",
            "B",
            "overtime",
            "an Overtime",
        ),
    ],
)
def test_a_choice_whose_amount_nothing_bounds_says_what_to_type(plant, measure, asked, bound):
    (problem,) = problems(sheet(plant, measure))
    assert problem.endswith(f": Nothing limits A, and its {asked} needs a limit. Give it {bound}.")


def test_every_unbounded_choice_is_named_at_once():
    found = problems(sheet("Products\nProduct|Setup cost\nA|9\nB|9", "Production"))
    assert [problem.partition(":")[0] for problem in found] == ["Plan!A3", "Plan!A4"]


def test_each_side_of_a_rise_is_bounded_by_how_far_it_can_go():
    formulation = built(f"Products\nProduct|Price\nA|1\n{WEEKS}A|Min|1|2|0\nA|Max|5|9|0", "Rise(A)")
    rows = {
        name: (terms["is_down"] / CLEAR, upper / CLEAR)
        for name, (terms, _, upper) in rows_of(formulation, "one_side").items()
    }
    assert rows == {
        ("down change A", 1): pytest.approx((-3, 0)),
        ("up change A", 1): pytest.approx((8, 8)),
        ("down change A", 2): pytest.approx((-9, 0)),
        ("up change A", 2): (0, 0),
    }


def test_a_side_that_cannot_be_reached_has_an_m_of_exactly_zero():
    plant = "Facilities\nFacility|Overtime cost|Capacity each|Wage|Hire cost|Layoff cost|Max count\n"
    plant += f"Crew|3|48|46|82|57|6\nProducts\nProduct|Late cost\nA|0.6\n{WEEKS}A|Demand|10|0|54\n"
    plant += "Goals\nGoal|Measure|Aim|Target\nG|Cost|exactly|600"
    rows = rows_of(Formulation(read(plant), {}, Clock()), "one_side")
    assert [rows["up excess_load Crew", period][0]["is_down"] for period in range(3)] == [0, 0, 0]
    assert solve(read(plant), explained=False).goals["G"].status == "Met"


# What the search is told


def test_lots_are_given_by_the_period_in_which_they_arrive():
    plant = "Products\nProduct|Setup cost|Holding cost|Lead time|Max|Shelf life\nA|9|1|1|50\nB|9|1||50|1\nC|9|||50\n"
    formulation = built(f"{plant}{WEEKS}A|Demand|10|20|30\nA|Arriving|0|0|4")
    names = formulation.programme.column_names
    (series,) = formulation.arrays.lots  # What goes off, and what cannot be kept, have no cuts.
    assert [lot and names[lot.column] for lot in series.lots] == [None, Name("make", "A", 0), Name("make", "A", 1)]
    assert [lot and names[lot.flag].period for lot in series.lots] == [None, 0, 1]
    assert series.echelon.needs == pytest.approx([0, 20, 26], abs=1e-9)
    assert [drawn and [names[column] for column in drawn.terms] for drawn in series.drawn] == [
        None,
        [Name("sell", "A", 1)],
        [Name("sell", "A", 2)],
    ]
    assert series.drawn[2].constant == -4
    assert [flag.is_dear for flag in formulation.arrays.setups] == [True] * 9


def test_two_lots_that_arrive_together_do_not_stand_for_what_leaves():
    plant = f"Products\nProduct|Setup cost|Holding cost|Max\nA|9|1|50\n{WEEKS}A|Demand|10|20|30\nA|Lead time|1|0|0"
    (series,) = built(plant).arrays.lots
    assert [drawn is not None for drawn in series.drawn] == [False, False, True]
