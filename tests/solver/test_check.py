"""The check finds each kind of fault, given a sound plan with one amount changed."""

import pytest

from gp_xl.model.flows.keys import FlowKind, Key, State
from gp_xl.model.results.figures import Figures
from gp_xl.model.results.quantities import Quantities
from gp_xl.solver.clock import Clock
from gp_xl.solver.verdict.check import faults
from gp_xl.solver.verdict.judge import checked_solution
from gp_xl.solver.verdict.sizes import typical_sizes
from tests.helpers import read

DAIRY = """
    Facilities
    Facility|Stage|Capacity|Count|Capacity each|Hire cost|Max count|Services due|Overtime
    Vat 1|Vats|50
    Vat 2|Vats|50
    Crew|||2|20|5|3|1|4
    Materials
    Material|Cost|Available|Min order|Min use|Batch size
    Milk|1|90|10||5
    Cream|2|30||2
    Products
    Product|Price|Crew|Max|Whole|Min run|Shelf life|Max stock|Min stock|Lead time|Late cost
    Cheese|30|1|12|yes|4|1|8|1
    Butter|20|1|9||||||1|1
    Recipes
    Recipe|Role|Item|Amount|Min share|Max share
    Set|Makes|Cheese|1
    |May use|Milk|||0.8
    |May use|Cream||0.1
    |Runs on|Vats|2
    Periods
    Name|Field|W1|W2
    Cheese|Demand|10|10
    Butter|Demand|3|3
    Limits
    Limit|Measure|Rule|Value
    Budget|Cost|at most|500
    Goals
    Goal|Measure|Aim
    Earn|Profit|maximise
"""


@pytest.fixture(scope="module")
def faults_with():
    solution, run = checked_solution(read(DAIRY), Clock())

    def found(changes):
        amounts = {key: changes.get(key, series) for key, series in solution.quantities.amounts.items()}
        figures = Figures(solution.model, Quantities(solution.quantities.network, amounts), solution.targets)
        return faults(figures, typical_sizes(run))

    return found


def test_the_plan_itself_has_no_fault(faults_with):
    assert faults_with({}) == []


@pytest.mark.parametrize(
    ("kind", "name", "amounts", "fault"),
    [
        (FlowKind.MAKE, "Cheese", [13, 10], "Cheese is outside its Min and Max"),
        (FlowKind.MAKE, "Cheese", [10.5, 10], "Cheese is not whole"),
        (FlowKind.MAKE, "Cheese", [3, 10], "Cheese is below its Min run or Min order"),
        (FlowKind.MAKE, "Butter", [6, 1], "Butter is started too late to arrive"),
        (FlowKind.RECIPE, "Set", [5, 5], "Cheese is not what its recipes make"),
        (FlowKind.RECIPE, "Set", [-1, 5], "Set runs backwards"),
        (FlowKind.BLEND, "Milk in Set", [1, 1], "Set is not the sum of its ingredients"),
        (FlowKind.BLEND, "Milk in Set", [12, 12], "Milk in Set is outside its shares"),
        (FlowKind.BLEND, "Cream in Set", [0.5, 0.5], "Cream in Set is outside its shares"),
        (FlowKind.BLEND, "Cream in Set", [0.5, 0.5], "Cream is below its Min use"),
        (FlowKind.BLEND, "Cream in Set", [31, 2], "more Cream is bought than is available"),
        (FlowKind.BUY, "Milk", [95, 0], "more Milk is bought than is available"),
        (FlowKind.BUY, "Milk", [5, 0], "Milk is below its Min run or Min order"),
        (FlowKind.BUY, "Milk", [22, 0], "Milk is not in whole batches"),
        (FlowKind.BUY, "Milk", [90, 0], "Milk does not balance"),
        (FlowKind.SELL, "Cheese", [11, 10], "the amount of Cheese sold is not allowed"),
        (FlowKind.SELL, "Cheese", [-1, 10], "the amount of Cheese sold is not allowed"),
        (FlowKind.SELL, "Butter", [1, 5.5], "the amount of Butter sold is not allowed"),
        (FlowKind.SELL, "Cheese", [1, 1], "Cheese is kept past its Shelf life"),
        (FlowKind.WASTE, "Cheese", [-1, 0], "the amount of Cheese thrown away is not allowed"),
        (State.STOCK, "Cheese", [9, 1], "the stock of Cheese is not allowed"),
        (State.STOCK, "Cheese", [1, 0.5], "the stock of Cheese is not allowed"),
        (State.STOCK, "Butter", [1, 0], "the stock of Butter is not allowed"),
        (State.LOAD, "Crew", [49, 49], "Crew is loaded past its capacity"),
        (State.LOAD, "Crew", [23, 23], "the load on Crew is not the work sent to it"),
        (State.LOAD, "Vat 1", [45, 45], "the load on Vats is not the work sent to it"),
        (State.COUNT, "Crew", [4, 4], "the Count of Crew is not allowed"),
        (State.COUNT, "Crew", [2, 1], "the Count of Crew changes when it may not"),
        (State.STOPS, "Crew", [0, 0], "Crew does not get the services that are due"),
        (State.COUNT, "Crew", [200, 200], "the limit Budget is broken"),
    ],
)
def test_a_changed_amount_is_found(faults_with, kind, name, amounts, fault):
    assert fault in faults_with({Key(kind, name): amounts})
