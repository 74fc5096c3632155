"""The figures by which plans are set side by side."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from gp_xl.model.basics.words import key, rounded
from gp_xl.model.problem.measures import Kind, Measure, Term
from gp_xl.model.problem.scenario import Model
from gp_xl.model.results.figures import Figures
from gp_xl.model.results.plan import Solution
from gp_xl.model.results.study import Study

KINDS = ("goal", "product", "service", "material", "supplier", "site", "count", "account", "facility")
_LATE, _SHORT = "Order lines late", "Order lines short"
_CHANGE, _LOW = "Change from the Agreed plan", "Stock below Min stock"


class Figure(NamedTuple):
    """One number about a plan, and what to call it."""

    #: One of `KINDS`.
    kind: str
    name: str
    label: str
    is_share: bool = False


def figures_of(model: Model) -> list[Figure]:
    """Those that are worth showing for this model, in the order of `KINDS`."""
    plant = model.plant
    blended = {option.item for option in plant.options.values()}
    verb = "" if model.formula_sheet else " made"
    figures = [Figure("goal", name, name, goal.measure.is_share) for name, goal in model.goals.items()]
    figures += [Figure("product", name, name + verb) for name in plant.products if name in plant.sellable]
    figures += [Figure("service", label, label) for label in _service(model)]
    for name, material in plant.materials.items():
        if material.bought_ahead or name in blended:
            figures.append(Figure("material", name, f"{name} bought"))
    figures += [Figure("supplier", name, f"Bought from {name}") for name in plant.suppliers]
    if plant.lanes:
        figures.append(Figure("site", "", "Freight"))
        senders = [site for site in plant.geography.stores if site in plant.geography.sources]
        figures += [Figure("site", site, f"Shipped from {site}") for site in senders]
    facilities = plant.facilities.items()
    figures += [Figure("count", name, f"{name} count") for name, facility in facilities if facility.flexible]
    figures += [Figure("account", name, f"{name} closing") for name in model.accounts]
    for name, facility in facilities:
        if facility.limited:
            figures.append(Figure("facility", name, f"{name} utilisation", is_share=True))
    return figures


def _service(model: Model) -> list[str]:
    """How well the orders, the Agreed plan and the safety stocks are kept, of those that the model has."""
    plant = model.plant
    labels = [_LATE, _SHORT] if plant.orders.has_firm_lines else []
    if any(row.make.given for row in plant.agreed.values()):
        labels.append(_CHANGE)
    if any(item.low_stock_cost.given and item.min_stock.given for item in plant.items.values()):
        labels.append(_LOW)
    return labels


def _served(figures: Figures, label: str) -> float:
    """One of those."""
    if label == _LATE:
        return float(sum(delivery.is_late for delivery in figures.deliveries))
    if label == _SHORT:
        return float(sum(delivery.short > 0 for delivery in figures.deliveries))
    return _total(figures, Term(Kind.CHANGE if label == _CHANGE else Kind.LOW_STOCK))


def _total(figures: Figures, term: Term) -> float:
    """Over the horizon."""
    return figures.value(Measure(((term, 1.0),)), None)


def outline(solution: Solution, wanted: list[Figure]) -> list[float | None]:
    """The value of each figure in a solution, or None where it has no plan or no such figure."""
    if solution.quantities is None:
        return [None] * len(wanted)
    figures = Figures.of(solution)
    return [_value(solution, figures, figure) for figure in wanted]


def _value(solution: Solution, figures: Figures, figure: Figure) -> float | None:
    """One figure, which may be of another model."""
    name, plant = figure.name, figures.plant
    match figure.kind:
        case "goal" if name in solution.goals:
            return solution.goals[name].shown("actual")
        case "product" if name in plant.products:
            return rounded(sum(figures.quantities.made[name]))
        case "service" if name in _service(solution.model):
            return _served(figures, name)
        case "material" if name in plant.materials:
            return rounded(sum(figures.bought[name]))
        case "supplier" if name in plant.suppliers:
            return _total(figures, Term(Kind.BOUGHT, party=key(name)))
        case "site" if plant.lanes:
            return _total(figures, Term(Kind.SHIPPED, site=name) if name else Term(Kind.FREIGHT))
        case "count" if name in plant.facilities:
            return figures.count[name][-1]
        case "account" if name in solution.model.accounts:
            return figures.balances(name)[-1]
        case "facility" if name in plant.facilities:
            return figures.utilisation(name)
    return None


def share_places(figures: Sequence[Figure], first: int = 0) -> frozenset[int]:
    """The rows or columns that hold percentages, if these figures stand in those from `first` on."""
    return frozenset(place for place, figure in enumerate(figures, first) if figure.is_share)


def no_plan(kind: str, solution: Solution) -> Study:
    """The study of a model that has no plan to study."""
    return Study(kind, solution.model.name, f"No plan: {solution.notes[0]}", {}, has_plan=False)
