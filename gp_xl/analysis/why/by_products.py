"""By-products that have nowhere to go.

All that a recipe makes must be sold, used or kept, unless it has a Disposal cost or a Shelf life. So one output that
nobody takes stops the others, and one with little room or demand slows them. Often no cell holds the bound that does
it. It is found by typing in a Disposal cost of 0 and solving again.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import chain

from gp_xl.analysis.why.reoptimise import gains
from gp_xl.model.basics.errors import InputError, Problem
from gp_xl.model.basics.series import Series
from gp_xl.model.basics.words import listing
from gp_xl.model.problem.inputs import with_row
from gp_xl.model.problem.plant import Product
from gp_xl.model.problem.scenario import Model
from gp_xl.model.results.findings import DeadEnd
from gp_xl.model.results.plan import Solution, Status
from gp_xl.solver.clock import Stopped
from gp_xl.solver.levels.run import Run
from gp_xl.solver.verdict.judge import checked_solution

#: What a trial with whole numbers may take: pivots, and a share of the time left.
_TRIAL_PIVOTS = 20_000
_TRIAL_SHARE = 0.5
#: How many products are left out, one at a time, to find those that matter.
_MOST_TRIALS = 4
#: Of a goal's size, the least gain that is more than rounding.
_NOTICEABLE = 1e-6


def dead_end(run: Run, solution: Solution) -> DeadEnd | None:
    """The by-products that stop some recipe, or else that slow one, if a goal would gain by throwing them away."""
    found = _among(run, solution, _outputs_of_stopped_recipes(solution))
    # Against a plan that is not proven best, a trial could gain by luck.
    if found is None and solution.status is Status.OPTIMAL:
        found = _among(run, solution, _full_outputs_of_running_recipes(solution))
    return found


def _among(run: Run, solution: Solution, outputs: dict[str, Sequence[str]]) -> DeadEnd | None:
    """The fewest of these recipes' products whose throwing away helps."""
    names = list(dict.fromkeys(chain(*outputs.values())))
    waste = _waste_if_allowed(run, solution.model, names)
    # Those of which most is thrown away are kept to the last, so that a main product is not blamed.
    suspects = sorted((name for name in waste if waste[name]), key=waste.__getitem__)
    found = _tried(run, solution, outputs, suspects)
    for name in suspects[:_MOST_TRIALS]:
        if found is not None:
            found = _tried(run, solution, outputs, [other for other in found.shelf_lives if other != name]) or found
    return found


def _waste_if_allowed(run: Run, model: Model, names: Sequence[str]) -> dict[str, float]:
    """How much of each is thrown away if all may be. Nothing may then bound the plan; if so, one is left out."""
    choices = [names, *([other for other in names if other != name] for name in names[:_MOST_TRIALS])]
    for chosen in choices:
        trial = _throwing_away(run, model, chosen)
        if trial is not None and trial.quantities is not None:
            return {name: sum(trial.quantities.waste[name]) for name in chosen}
        if trial is not None and trial.status is not Status.UNBOUNDED:
            break
    return {}


def _tried(run: Run, solution: Solution, outputs: dict[str, Sequence[str]], names: Sequence[str]) -> DeadEnd | None:
    """None unless throwing away just these makes one of the recipes run more, and helps a goal."""
    model = solution.model
    lives = {name: _harmless_life(model, name) for name in model.plant.products if name in names}
    trial = _throwing_away(run, model, list(lives))
    if trial is None or trial.quantities is None:
        return None
    # What stops one recipe may slow another, and the reader must not be told that it has nowhere to go at all.
    makers = (recipe for recipe, made in joint_outputs(model).items() if lives.keys() & made)
    recipes = tuple(recipe for recipe in makers if _is_freed(solution, trial, recipe))
    helped = _goals_helped(solution, trial)
    if not (outputs.keys() & recipes and helped):
        return None
    only_slows = any(_runs(solution, recipe) for recipe in recipes)
    return DeadEnd(lives, recipes, helped, solution.status is trial.status is Status.OPTIMAL, only_slows)


def _runs(solution: Solution, recipe: str) -> float:
    """Over the horizon."""
    assert solution.quantities is not None
    return sum(solution.quantities.runs[recipe])


def _is_freed(solution: Solution, trial: Solution, recipe: str) -> bool:
    """Whether a recipe runs more in a trial. If it ran before, that must not be only to throw away all its products."""
    assert trial.quantities is not None
    before, waste = _runs(solution, recipe), trial.quantities.waste
    if _runs(trial, recipe) <= before * (1 + _NOTICEABLE):
        return False
    return not before or not all(any(waste.get(line.item, ())) for line in solution.model.plant.recipes[recipe].makes)


def dead_end_notice(model: Model, found: DeadEnd) -> Problem:
    """For the top of the report, since a goal that only maximises is never missed, and so gets no reasons."""
    cell, *others = (model.plant.products[name].cell for name in found.shelf_lives)
    message = f"{found.told}. Give {found.typing}, so that what is left over may be thrown away."
    message += f" That helps {listing(list(found.gains), 3)}. If it costs something to be rid of, type that instead."
    return Problem(message, cell, prominent=True, others=tuple(filter(None, others)))


def _outputs_of_stopped_recipes(solution: Solution) -> dict[str, Sequence[str]]:
    """For each recipe with several products that never runs: those of them that could be to blame."""
    return {name: items for name, items in joint_outputs(solution.model).items() if not _runs(solution, name)}


def _full_outputs_of_running_recipes(solution: Solution) -> dict[str, Sequence[str]]:
    """For each such recipe that does run: those of which, in some period, no more could be sold or kept."""
    running = {name: items for name, items in joint_outputs(solution.model).items() if _runs(solution, name)}
    return {name: [item for item in items if _is_ever_full(solution, item)] for name, items in running.items()}


def _is_ever_full(solution: Solution, name: str) -> bool:
    """Whether a product's store is full at some period's end, unless it sells without limit."""
    assert solution.quantities is not None
    plant = solution.model.plant
    product = plant.products[name]
    for period, stock in enumerate(solution.quantities.stock[name]):
        room = product.max_stock.get(period, math.inf) if product.stocked else 0.0
        sells_freely = name in plant.sellable and not product.demand.given
        if not sells_freely and stock >= room * (1 - _NOTICEABLE):
            return True
    return False


def joint_outputs(model: Model) -> dict[str, Sequence[str]]:
    """For each recipe with several products: those of them that cannot be thrown away."""
    plant = model.plant
    made = {name: list(dict.fromkeys(line.item for line in recipe.makes)) for name, recipe in plant.recipes.items()}
    return {
        name: [item for item in items if not _may_be_thrown_away(plant.products[item])]
        for name, items in made.items()
        if len(items) > 1
    }


def _may_be_thrown_away(product: Product) -> bool:
    """By either column."""
    return product.shelf_life.given or product.disposal_cost.given


def with_disposal(model: Model, names: Sequence[str]) -> Model:
    """The model in which these products may be thrown away for nothing."""
    free = Series.constant(0.0, None, len(model.plant.periods))
    for name in names:
        model = with_row(model, "products", name, disposal_cost=free)
    return model


def _harmless_life(model: Model, product: str) -> int:
    """A Shelf life that lets a product be kept for as long as it can be now: to the end, or not at all."""
    return len(model.plant.periods) if model.plant.products[product].stocked else 0


def _throwing_away(run: Run, model: Model, names: Sequence[str]) -> Solution | None:
    """The solution with a Disposal cost for these; None if there are none, or it cannot be sought."""
    clock = run.engine.clock
    if not (names and clock.left):
        return None
    own_clock = clock.rationed(_TRIAL_PIVOTS, _TRIAL_SHARE) if run.formulation.whole else clock.quiet()
    try:
        return checked_solution(with_disposal(model, names), own_clock)[0]
    except (InputError, Stopped):
        return None


def _goals_helped(solution: Solution, trial: Solution) -> dict[str, float]:
    """The goals that come nearer in a trial, and by how much."""
    model = solution.model
    actuals = {part.slot: part.actual for goal in trial.goals.values() for part in goal.parts if not part.blank}
    helped = {}
    for name, gain in gains(solution, list(solution.goals), model, actuals).items():
        size = sum(max(abs(part.target), abs(part.actual)) for part in trial.goals[name].parts)
        if gain > _NOTICEABLE * size:
            helped[name] = gain
    return helped
