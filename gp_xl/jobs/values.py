"""What any measure comes to in a plan, for the API and the worksheet functions."""

from __future__ import annotations

from gp_xl.model.errors import InputError
from gp_xl.model.figures import Figures
from gp_xl.model.plan import Solution
from gp_xl.model.plant import Facility, Material, Product
from gp_xl.model.words import hint, key, quote, rounded, tidy
from gp_xl.reading.measure_names import PlantNames, by_key
from gp_xl.reading.measure_parser import BadMeasure, parse_measure


def measure_value(solution: Solution, text: str, period: str | None = None) -> float:
    model, plant = solution.model, solution.model.plant
    if solution.quantities is None:
        raise InputError(f"There is no plan ({solution.status}), so {quote(text)} has no value.")
    periods = {key(name): index for index, name in enumerate(plant.periods)}
    if period is not None and key(period) not in periods:
        raise InputError(
            f"{quote(period)} is not a period{hint(period, plant.periods, 'Leave it out for the horizon.')}"
        )
    rows: list[Product | Material | Facility] = [
        *plant.products.values(),
        *plant.materials.values(),
        *plant.facilities.values(),
    ]
    own = (column for row in rows for column in row.columns if column not in plant.products)
    names = PlantNames(plant, by_key(own), model.goals, model.accounts)
    try:
        measure = parse_measure(tidy(text), names)
    except BadMeasure as reason:
        raise InputError(str(reason)) from None
    found = Figures.of(solution).ratio(measure, None if period is None else periods[key(period)])
    if found is None:
        raise InputError(f"{quote(text)} has no value, because its bottom is 0.")
    return rounded(*found)
