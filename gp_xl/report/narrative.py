"""A solution in the plant's own words, for the report, the terminal and the JSON alike."""

from __future__ import annotations

from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.words import listing, plural
from gp_xl.model.problem.scenario import Model
from gp_xl.model.results.constraint_words import constraint_cure
from gp_xl.model.results.findings import Bottleneck, Clash, Cure, Party, Unused
from gp_xl.model.results.plan import GoalResult, Solution, Status


def goal_lines(solution: Solution) -> list[tuple[str, GoalResult]]:
    """One result for each goal, in order of priority. A sum over periods could hide a miss, so the worst stands in."""
    model = solution.model
    lines = []
    for goal in sorted(solution.goals.values(), key=lambda goal: min(model.priorities(goal.name))):
        label = model.label(goal.worst.slot)
        if len(goal.parts) > 1:
            label += f" (worst of {len(goal.parts)})"
        lines.append((label, goal.worst))
    return lines


def contents(model: Model) -> str:
    """What was read, for a check without a solve."""
    plant = model.plant
    counts = {
        "variable cell" if model.formula_sheet else "product": len(plant.products),
        "facility": len(plant.facilities),
        "material": len(plant.materials),
        "recipe": len(plant.recipes),
        "family": len(plant.families),
        "supplier": len({offer.supplier for offer in plant.offers.values()}),
        "lane": len(plant.geography.lanes) if plant.lanes else 0,
        "period": 0 if plant.periods == ("",) else len(plant.periods),
        "account": len(model.accounts),
        "limit": len(model.limits),
        "goal": len(model.goals),
    }
    return (
        f"{model.name} is ready to solve: {listing([plural(n, noun) for noun, n in counts.items() if n], len(counts))}."
    )


def method(model: Model) -> str:
    """The settings that were in force."""
    settings = model.settings
    deviations = f"in {'percent' if settings.percent else 'units'}"
    scaled = [goal.worst_acceptable.given for goal in model.goals.values()]
    if any(scaled):
        of_the_way = "as a share of the way to Worst acceptable"
        deviations = of_the_way if all(scaled) else f"{of_the_way} or else {deviations}"
    return (
        f"Method: {plural(len(model.levels), 'priority level')}, {settings.method}, "
        f"deviations {deviations}, Improve {'on' if settings.improve else 'off'}. "
        f"Solver: {settings.solver}."
    )


def plant_remarks(solution: Solution, most: int = 12) -> list[str]:
    """The facilities that are full, and those that are nearly idle."""
    found = solution.explanation
    if found is None:
        return []
    lines = [f"Bottleneck: {each.name} is full, and sets the output." for each in found.bottlenecks if each.sets_output]
    longest_first = sorted(found.bottlenecks, key=lambda each: -len(each.periods))
    full = [_with_periods(each, solution.model.plant.periods) for each in longest_first if not each.sets_output]
    if full:
        noun = "Bottlenecks" if len(full) > 1 else "Bottleneck"
        lines.append(f"{noun}, with nothing to spare: {listing(full, most)}.")
    lines += [f"{text}." for text in list(found.overflows.values())[: most // 4]]
    if found.idle:
        lines.append(f"Nearly idle: {listing([f'{name} ({share:.2%})' for name, share in found.idle.items()], most)}.")
    return lines


def _with_periods(bottleneck: Bottleneck, periods: tuple[str, ...]) -> str:
    """Its name, and when it is full unless that is always."""
    if len(bottleneck.periods) == len(periods):
        return bottleneck.name
    return f"{bottleneck.name} (in {listing([periods[t] for t in bottleneck.periods], 4)})"


def remarks(solution: Solution) -> list[str]:
    """What there is to know about how the plan was found."""
    found = solution.explanation
    # Unless the plan is proven best, the first note stands at the top of the report.
    lines = list(solution.notes if solution.status is Status.OPTIMAL else solution.notes[1:])
    if found is not None and found.ties is not None:
        tie = "Other plans serve every priority equally well; Room to move shows how far each amount can go."
        lines.append(tie if found.ties else "No plan with other amounts serves the priorities equally well.")
    return lines


def unused_source(model: Model, unused: Unused) -> str:
    """Such as `Oak from Bolt is not used. It would be at a Cost of 3.79.`"""
    name = f"The lane {unused.name}" if unused.kind == "lane" else unused.name
    if unused.price is None:
        return f"{name} is not used, and would not be even at a Cost of 0."
    price = model.labels.money.of(unused.price, in_full=True)
    return f"{name} is not used. It would be {'with no Cost above' if unused.cells[1:] else 'at a Cost of'} {price}."


def parties(clash: Clash) -> list[tuple[str, Party]]:
    """A line for each input of a clash, or for each group of like inputs by its first cell."""
    alone = set(clash.parties)
    lines = []
    for party in clash.groups or clash.parties:
        where = str(party.cell) if party in alone else f"from {party.cell}"
        lines.append((f"{party.label}: {party.demand} ({where})", party))
    return lines


def cures(model: Model, clash: Clash) -> list[str]:
    """The changes that give a plan, under a line that says whether one is enough."""
    lead = (
        "Any one of these changes gives a plan:"
        if clash.each_cures
        else "No single change is enough. Make all of these:"
    )
    changes = [f"{cure.label} ({_where(cure)}): {_change(model, cure)}." for cure in clash.cures]
    return [lead, *changes] if changes else []


def ways_out(clash: Clash) -> list[tuple[str, Cell | None]]:
    """A line for each cure that is more than a new number, and the first of its cells."""
    lines: list[tuple[str, Cell | None]] = []
    for way_out in clash.ways_out:
        cell = next((edit.cell for edit in way_out.edits if edit.cell), None)
        where = f" ({cell})" if cell and len(way_out.edits) == 1 else ""
        lines.append((f"{'Or' if clash.cures or lines else 'To get a plan,'} {way_out.told}{where}.", cell))
    return lines


def _where(cure: Cure) -> str:
    """Its cell, if it has one."""
    return "in a new row of the Agreed plan" if cure.is_new_row else str(cure.cell)


def _change(model: Model, cure: Cure) -> str:
    """What to change, and where if it is not in the cure's cell."""
    constraint = constraint_cure(model, cure)
    return f"in Data > Solver, {constraint}" if constraint else f"from {cure.typed(cure.now)} to {cure.shown}"
