"""Stock points and flows, on plants built from the model's own classes."""

from dataclasses import replace

import pytest

from gp_xl.analysis.solve import solve
from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.exhaustive import exhaustive
from gp_xl.model.basics.series import Series
from gp_xl.model.flows.keys import FlowKind, Key, State
from gp_xl.model.flows.network import LotRule, Network
from gp_xl.model.flows.plant_network import network_of
from gp_xl.model.problem.goals import Aim, Goal, Settings
from gp_xl.model.problem.measures import BUILT_IN_PROFIT, Kind, Measure, Term
from gp_xl.model.problem.plant import Material, Plant, Product
from gp_xl.model.problem.scenario import Model
from gp_xl.model.results.figures import Figures
from gp_xl.solver.clock import Clock
from gp_xl.solver.engines.highs import HighsEngine
from gp_xl.solver.goals import formulation
from gp_xl.solver.lp.linear import Linear
from gp_xl.solver.plant import useful
from gp_xl.solver.plant.registry import Columns, Registry
from gp_xl.solver.whole.lot_cuts import broken_cuts, span_cuts

PERIODS = ("W1", "W2", "W3")
MAKE_CHAIR = Key(FlowKind.MAKE, "Chair")
BUY_WOOD = Key(FlowKind.BUY, "Wood")
SELL_CHAIR = Key(FlowKind.SELL, "Chair")


def series(*values, cell=None):
    """One value for every period, or one for each."""
    return Series(values if len(values) > 1 else values * len(PERIODS), (cell,) * len(PERIODS))


def joinery(chair=None, wood=None):
    """A chair takes 2 wood at 1 each, and 10 a week sell at 20. Nothing limits what is made."""
    columns = {"price": series(20), "demand": series(10), "components": ("Wood",), "columns": {"Wood": series(2)}}
    plant = Plant(
        PERIODS,
        products={"Chair": Product("Chair", **columns | (chair or {}))},
        materials={"Wood": Material("Wood", **{"cost": series(1)} | (wood or {}))},
    )
    return Model("Plan", plant, {"Earn": Goal("Earn", BUILT_IN_PROFIT, Aim.MAXIMISE)}, settings=Settings())


def planned(model):
    solution = solve(model, explained=False)
    assert solution.status == "optimal", solution.notes
    return Figures.of(solution)


def with_flow(monkeypatch, like, party, **changes):
    """Every network gets one more flow: a copy of another, for this party."""

    def extended(plant):
        network = network_of(plant)
        flow = replace(network.flows[like], key=like._replace(party=party), **changes)
        return Network(plant, list(network.points.values()), [*network.flows.values(), flow], [])

    monkeypatch.setattr(formulation, "network_of", extended)
    return like._replace(party=party)


def total(figures, kind, name=""):
    return figures.value(Measure(((Term(kind, name), 1.0),)))


# One more record


def test_a_second_source_is_one_more_flow(monkeypatch):
    dearer = with_flow(monkeypatch, BUY_WOOD, "Timber Ltd", cost=series(3), most=Series())
    figures = planned(joinery(wood={"available": series(15)}))
    assert (figures.amounts[BUY_WOOD], figures.amounts[dearer]) == ([15, 15, 15], [5, 5, 5])
    assert figures.bought["Wood"] == [20, 20, 20]
    assert (total(figures, Kind.BOUGHT, "Wood"), total(figures, Kind.COST)) == (60, 45 + 45)


def test_a_second_source_has_its_own_lead_time_and_lot_rule(monkeypatch):
    lot = LotRule(batch=series(25), fixed_charge=series(4))
    far = with_flow(monkeypatch, BUY_WOOD, "Overseas", cost=series(0.25), lead_time=series(1), lot=lot)
    figures = planned(joinery(wood={"holding_cost": series(0.01)}))
    assert (figures.amounts[BUY_WOOD], figures.amounts[far]) == ([20, 0, 0], [50, 0, 0])
    assert figures.quantities.stock["Wood"] == [0, 30, 10]
    assert (figures.costs(0)["Materials"], figures.costs(0)["Ordering"]) == (20 + 12.5, 4)


def test_a_second_customer_is_one_more_flow(monkeypatch):
    order = with_flow(monkeypatch, SELL_CHAIR, "Acme", price=series(30), most=series(20, 0, 0), late_cost=series(1))
    figures = planned(joinery(chair={"max": series(12), "setup_cost": series(1)}))
    assert (figures.amounts[order], figures.amounts[SELL_CHAIR]) == ([12, 6, 2], [0, 6, 10])
    assert figures.backlog["Chair"] == [8, 2, 0]
    assert (total(figures, Kind.SHORTFALL), total(figures, Kind.REVENUE)) == (14, 20 * 30 + 16 * 20)


def test_the_largest_useful_lot_covers_every_customer(monkeypatch):
    with_flow(monkeypatch, SELL_CHAIR, "Acme", most=series(0, 0, 70))
    figures = planned(joinery(chair={"setup_cost": series(50), "holding_cost": series(0.01)}))
    assert figures.quantities.made["Chair"] == [100, 0, 0]


# Failing loudly


def test_a_table_that_lacks_a_kind_fails_at_once():
    with pytest.raises(NotImplementedError, match="an entry for sell, waste"):
        exhaustive(FlowKind, dict.fromkeys([FlowKind.MAKE, FlowKind.RECIPE, FlowKind.BLEND, FlowKind.BUY]))


def test_two_flows_cannot_share_a_key(monkeypatch):
    with_flow(monkeypatch, BUY_WOOD, party="")
    with pytest.raises(ValueError, match="have one key"):
        solve(joinery())


def test_a_cost_with_no_heading_is_not_left_out_in_silence(monkeypatch):
    with_flow(monkeypatch, SELL_CHAIR, "Acme", cost=series(1))
    with pytest.raises(KeyError, match="sell"):
        solve(joinery())


def test_the_bound_on_useful_lots_switches_itself_off_beside_a_flow_that_it_does_not_know(monkeypatch):
    model = joinery(chair={"setup_cost": series(5), "max": series(500), "holding_cost": series(1)})
    assert formulation.Formulation(model, {}, Clock()).trimmed
    monkeypatch.setattr(useful, "_UNDERSTOOD", (FlowKind.MAKE, FlowKind.BUY))
    assert not formulation.Formulation(model, {}, Clock()).trimmed


def test_the_registry_gives_no_columns_that_are_not_the_amount_itself():
    registry = Registry()
    registry.enter(MAKE_CHAIR, Columns([0, 1], multiplier=2.0))
    registry.enter(BUY_WOOD, [Linear({0: 3.0}, 1.0), Linear()])
    assert (registry.read(MAKE_CHAIR, [5, 7]), registry.read(BUY_WOOD, [5, 7])) == ([10, 14], [16, 0])
    for key, error in ((MAKE_CHAIR, TypeError), (BUY_WOOD, TypeError), (Key(State.STOCK, "Wood"), KeyError)):
        with pytest.raises(error):
            registry.columns(key)
    with pytest.raises(ValueError, match="entered already"):
        registry.enter(MAKE_CHAIR, Columns([2, 3]))


# An opening stock below zero


def test_a_deficit_is_made_good_before_anything_is_sold():
    figures = planned(joinery(chair={"opening_stock": series(-8), "max": series(12)}))
    assert (figures.quantities.made["Chair"], figures.quantities.sold["Chair"]) == ([12, 10, 10], [4, 10, 10])


def test_what_is_arriving_counts_towards_a_deficit():
    chair = {"opening_stock": series(-8), "arriving": series(5, 0, 0), "holding_cost": series(1)}
    assert planned(joinery(chair)).quantities.made["Chair"] == [13, 10, 10]


def test_one_lot_can_cover_a_deficit_and_all_demand():
    chair = {"opening_stock": series(-45), "setup_cost": series(50), "holding_cost": series(0.01)}
    figures = planned(joinery(chair, wood={"min_order": series(5), "holding_cost": series(0.1)}))
    assert (figures.quantities.made["Chair"], figures.bought["Wood"]) == ([75, 0, 0], [150, 0, 0])


def test_one_order_can_cover_a_materials_deficit_and_all_use():
    wood = {"opening_stock": series(-100), "min_order": series(5), "cost": series(1, 2, 2)}
    figures = planned(joinery(wood=wood))
    assert (figures.bought["Wood"], figures.quantities.stock["Wood"]) == ([160, 0, 0], [40, 20, 0])


def test_a_materials_deficit_does_not_shrink_the_bound_on_what_it_goes_into():
    chair = {"setup_cost": series(50), "holding_cost": series(0.01)}
    assert planned(joinery(chair, wood={"opening_stock": series(-100)})).quantities.made["Chair"] == [30, 0, 0]


def test_what_makes_good_a_deficit_does_not_stand_in_for_fresh_stock():
    chair = {"opening_stock": series(-25), "shelf_life": series(1), "cost": series(0, 5, 9)}
    figures = planned(joinery(chair))
    assert (figures.quantities.made["Chair"], figures.quantities.waste["Chair"]) == ([45, 10, 0], [0, 0, 0])


def test_the_lot_cuts_leave_room_for_a_deficit():
    model = joinery(chair={"opening_stock": series(-45), "setup_cost": series(15), "holding_cost": series(1)})
    built = formulation.Formulation(model, {}, Clock())
    objective = built.optimum_step(model.levels[1][0]).objective
    best = HighsEngine(built.arrays, Clock()).search(objective, 60).point
    (lots,) = built.arrays.lots
    assert lots.echelon.needs == pytest.approx([55, 10, 10])
    assert max(cut.at(best) for cut in span_cuts(lots, 3)) < 1e-6 and not list(broken_cuts(lots, best))


def test_a_deficit_that_cannot_be_made_good_is_named_with_its_cure():
    opening, most = Cell("Plan", 3, 2), Cell("Plan", 3, 3)
    solution = solve(joinery(chair={"opening_stock": series(-20, cell=opening), "max": series(12, cell=most)}))
    assert solution.status == "infeasible"
    assert {cure.cell: cure.needed for cure in solution.clash.cures} == {opening: -12, most: 20}
