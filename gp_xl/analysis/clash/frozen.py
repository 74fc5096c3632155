"""When the frozen periods cannot be kept: what gives way least, how far they can stay frozen, and the words for it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from gp_xl.analysis.clash.cures import Cures
from gp_xl.analysis.clash.missing_rows import is_missing
from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.words import exact, listing, rounded
from gp_xl.model.problem.inputs import Input
from gp_xl.model.problem.scenario import Model, Typed
from gp_xl.model.results.findings import Cure, Edit, WayOut
from gp_xl.solver.clock import Clock

AGREED_PLAN = "agreed plan"
FROZEN_UNTIL = "frozen until"
_DOING = {"make": "making", "buy": "buying"}


def thawed(model: Model, clock: Clock) -> WayOut | None:
    """The latest Frozen until that gives a plan. Any earlier one does too, so it is found by halves."""

    def gives_plan(periods: int) -> bool:
        return Cures(replace(model, plant=replace(model.plant, frozen=periods)), clock).gives_plan({})

    plant = model.plant
    if not gives_plan(0):
        return None
    works, fails = 0, plant.frozen
    while fails - works > 1:
        middle = (works + fails) // 2
        if gives_plan(middle):
            works = middle
        else:
            fails = middle
    needed = plant.periods[works - 1] if works else None
    told = f"move Frozen until back to {needed}" if works else "clear Frozen until"
    return WayOut(
        FROZEN_UNTIL, told, (Edit(plant.frozen_cell, "Frozen until", plant.periods[plant.frozen - 1], needed),)
    )


def agreed_together(cures: Sequence[Cure], entries: Mapping[Cell, Input]) -> WayOut:
    """Changes to several agreed amounts, which give a plan when all are made."""
    told = listing([changing(cure, entries[cure.cell]) for cure in cures], len(cures))
    return WayOut(AGREED_PLAN, told, tuple(cure.as_edit for cure in cures))


def doing(model: Model, entry: Input) -> str:
    """Such as `making 15 of Chair in W1`, or `buying no Oak in W2`."""
    typed = model.typed.get(entry.cell, Typed())
    number = f"{exact(rounded((entry.value or 0.0) / typed.scale))} {typed.unit}".strip()
    return f"{_DOING[entry.field]} {f'{number} of' if entry.value else 'no'} {entry.name}{_when(entry)}"


def changing(cure: Cure, entry: Input) -> str:
    """Such as `make 12 of Chair in W1 (Plan!C17, now 15)`."""
    where = "in a new row" if is_missing(cure.cell) else f"{cure.cell}, now {cure.typed(cure.now)}"
    return f"{entry.field} {f'{cure.shown} of' if cure.needed else 'no'} {entry.name}{_when(entry)} ({where})"


def _when(entry: Input) -> str:
    """Nothing, for a cell that stands for several periods."""
    return f" in {entry.period}" if entry.period else ""
