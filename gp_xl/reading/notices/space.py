"""A limit on a column such as Pallet spaces counts what is made, which is seldom what was meant."""

from __future__ import annotations

import re

from gp_xl.model.basics.errors import Notes
from gp_xl.model.basics.words import key
from gp_xl.model.problem.goals import Aim, Goal, Limit
from gp_xl.model.problem.measures import Kind
from gp_xl.model.problem.scenario import Model

_OF_SPACE = re.compile(
    r"\b(spaces?|pallets?|storage|stores?|warehouse|shelf|shelves|racks?|racking|bins?|slots?|bays?|floor|footprint"
    r"|volume|cube|cubic|m2|m3|sq ?(m|ft)|square|silos?|tanks?|freezer|room)\b"
)


def doubt_limits_on_space(model: Model, notes: Notes) -> None:
    """Only where an item with a figure in the column may be kept. `Made(Pallets)` says that the other is meant."""
    rules: list[Goal | Limit] = [limit for limit in model.limits.values() if limit.rule is Aim.AT_MOST]
    rules += [goal for goal in model.goals.values() if goal.aim is Aim.AT_MOST]
    kept = [item for item in model.plant.items.values() if item.stocked]
    for rule in rules:
        for column in (term.name for term, by in rule.measure.terms if term.kind is Kind.COLUMN and by > 0):
            is_outright = "made(" in key(rule.measure.text).replace(" ", "")
            if is_outright or not _OF_SPACE.search(key(column)):
                continue
            if any(any(item.columns[column].values) for item in kept if column in item.columns):
                when = ", with each under Period" if rule.when is None and len(model.plant.periods) > 1 else ""
                message = (
                    f"{column} counts what is made or used, not what is in store. For the room that stock takes, type "
                    f"Stock({column}){when}. If what is made is meant, type Made({column})."
                )
                notes.caution(rule.measure.cell, message, f"{column} does not count stock")
