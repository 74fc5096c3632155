"""The ingredients' figures behind each average over a blend."""

from __future__ import annotations

from dataclasses import replace

from gp_xl.model.errors import Notes
from gp_xl.model.measures import Kind, Measure
from gp_xl.model.scenario import Model
from gp_xl.model.series import BLANK
from gp_xl.model.specification import out_of_reach
from gp_xl.model.words import listing


def checked_averages(model: Model, notes: Notes) -> Model:
    """The model, with each average of fractions marked to read as a percentage."""
    plant = model.plant

    def checked(measure: Measure) -> Measure:
        fractions = measure.is_average
        for term in (term for term, _ in measure.terms if term.kind is Kind.CONTENT and term.column):
            figures = {o.item: plant.items[o.item].columns.get(term.column, BLANK) for o in plant.blended(term.name)}
            blank = [item for item, series in figures.items() if not series.given or None in series.values]
            for item in (item for item in blank if item in plant.products and plant.blended(item)):
                message = f"{item} is itself a blend, so its {term.column} is not known in advance."
                notes.error(plant.items[item].cell, f"{message} Type it in a {term.column} column of Products.")
            if blank:
                notes.warn(
                    measure.cell, f"{term.column} is blank for {listing(blank)}, and counts as 0 in {term.name}."
                )
            fractions = fractions and all(0 <= (value or 0) <= 1 for each in figures.values() for value in each.values)
        return replace(measure, percent=True) if fractions and all(by == 1 for _, by in measure.terms) else measure

    model = replace(
        model,
        goals={name: replace(goal, measure=checked(goal.measure)) for name, goal in model.goals.items()},
        limits={name: replace(limit, measure=checked(limit.measure)) for name, limit in model.limits.items()},
    )
    for limit in model.limits.values():
        if why := out_of_reach(model, limit):
            notes.warn(limit.cell, f"No blend can keep {limit.name}: {why}.", prominent=True)
    return model
