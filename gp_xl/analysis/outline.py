"""The figures by which plans are set side by side."""

from __future__ import annotations

from typing import NamedTuple

from gp_xl.model.figures import Figures
from gp_xl.model.plan import Solution
from gp_xl.model.scenario import Model
from gp_xl.model.study import Study
from gp_xl.model.words import rounded

KINDS = ("goal", "product", "material", "count", "account", "facility")


class Figure(NamedTuple):
    #: One of `KINDS`.
    kind: str
    name: str
    label: str
    is_share: bool = False


def figures_of(model: Model) -> list[Figure]:
    plant = model.plant
    blended = {option.item for option in plant.options.values()}
    verb = "" if model.formula_sheet else " made"
    return [
        *(Figure("goal", name, name, goal.measure.is_share) for name, goal in model.goals.items()),
        *(Figure("product", name, name + verb) for name in plant.products if name in plant.sellable),
        *(
            Figure("material", name, f"{name} bought")
            for name, m in plant.materials.items()
            if m.bought_ahead or name in blended
        ),
        *(Figure("count", name, f"{name} count") for name, facility in plant.facilities.items() if facility.flexible),
        *(Figure("account", name, f"{name} closing") for name in model.accounts),
        *(Figure("facility", f.name, f"{f.name} utilisation", True) for f in plant.facilities.values() if f.limited),
    ]


def outline(solution: Solution, wanted: list[Figure]) -> list[float | None]:
    """The value of each figure in a solution, or None where it has no plan or no such figure."""
    if solution.quantities is None:
        return [None] * len(wanted)
    figures, model = Figures.of(solution), solution.model

    def value(figure: Figure) -> float | None:
        kind, name = figure.kind, figure.name
        if kind == "goal" and name in solution.goals:
            return solution.goals[name].shown("actual")
        if kind == "product" and name in model.plant.products:
            return rounded(sum(figures.quantities.made[name]))
        if kind == "material" and name in model.plant.materials:
            return rounded(sum(figures.bought[name]))
        if kind == "count" and name in model.plant.facilities:
            return figures.count[name][-1]
        if kind == "account" and name in model.accounts:
            return figures.balances(name)[-1]
        return figures.utilisation(name) if kind == "facility" and name in model.plant.facilities else None

    return list(map(value, wanted))


def no_plan(kind: str, solution: Solution) -> Study:
    return Study(kind, solution.model.name, f"No plan: {solution.notes[0]}", {}, has_plan=False)
