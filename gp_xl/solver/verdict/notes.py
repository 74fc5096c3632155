"""What the reader should know of how a plan was found, or of why there is none."""

from __future__ import annotations

from collections.abc import Iterator

from gp_xl.model.basics.words import amount, listing
from gp_xl.model.results.plan import Level, Solution, Status
from gp_xl.solver.engines.highs_model import OUT_OF_SCALE
from gp_xl.solver.goals.formulation import EFFICIENCY, Step
from gp_xl.solver.goals.stake import own_stake
from gp_xl.solver.levels.run import Run
from gp_xl.solver.levels.unbounded import unbounded_products
from gp_xl.solver.lp.outcome import Stop
from gp_xl.solver.verdict.oddities import oddity_notes
from gp_xl.solver.verdict.promises import floating_reach, roughly_weighed

#: The most levels whose gaps are put into words.
_MOST_GAPS = 6


def without_plan(run: Run) -> Solution:
    """The status and the reason of a run that found no plan."""
    model = run.formulation.model
    stop = run.descent.last.stop
    if run.endless is not None:
        return _unbounded(run)
    if stop is Stop.INFEASIBLE:
        return Solution(model, Status.INFEASIBLE, notes=("The limits and capacities cannot all be kept.",))
    if stop is Stop.TIME:
        limit = amount(model.settings.time_limit)
        note = f"No plan was found within the time limit of {limit} s. Raise it in Settings."
    else:
        note = f"The solver lost too much accuracy to find a plan. {OUT_OF_SCALE}"
    return Solution(model, Status.NO_PLAN, notes=(note,))


def _unbounded(run: Run) -> Solution:
    """For a goal that has no best value."""
    assert run.endless is not None
    model = run.formulation.model
    products = []
    if run.endless in run.formulation.measures.bottoms:
        cause = "it keeps improving as its bottom nears 0 or grows without end"
        fix = "Add a Min, a Max or a limit"
    else:
        products = unbounded_products(run)
        cause = f"nothing limits {listing(products) or 'its measure'}"
        fix = "Add a constraint" if model.formula_sheet else "Add a Max, a Demand, a capacity or a limit"
    note = f"{model.label(run.endless)} has no best value, because {cause}. {fix}."
    return Solution(model, Status.UNBOUNDED, notes=(note,), endless=tuple(products))


def skipped(title: str) -> str:
    """For a tie-break that has no end."""
    if title == EFFICIENCY:
        return "The Improve step was skipped, because a goal could be beaten without end."
    return "Ties were not broken by Profit, because it could rise without end."


def plan_notes(run: Run, solution: Solution, stops: set[Stop]) -> Iterator[str]:
    """`stops` are the ways in which steps ended short of a proof."""
    if stops:
        yield _cut_short(run, solution, stops)
        yield from _gap_note(run, solution)
    for title, outcome in run.descent.outcomes.items():
        if outcome.stop is Stop.UNBOUNDED:
            yield skipped(title)
    if stops <= {Stop.ENOUGH}:
        yield from oddity_notes(run, solution)
    yield from _shared_ratio_notes(run, solution)
    yield from _blank_ratio_note(solution)
    yield from _zero_target_note(run, solution)


def _cut_short(run: Run, solution: Solution, stops: set[Stop]) -> str:
    """Why the search ended, and which levels are proven all the same."""
    if solution.good_enough:
        share = amount(solution.model.settings.good_enough, percent=True)
        cause = f"The search stopped once each goal was within {share} of its best possible, as Good enough allows"
    elif not stops <= {Stop.TIME, Stop.ENOUGH}:
        cause = "The solver lost accuracy before the end"
    elif run.engine.clock.stopped:
        cause = "The search was stopped with Esc"
    else:
        cause = f"The time limit of {amount(solution.model.settings.time_limit)} s was reached"
    sentences = [f"{cause}. This plan keeps every limit, but a better one may exist."]
    proven = [str(level.priority) for level in solution.levels if level.proven]
    unproven = [str(level.priority) for level in solution.levels if not level.proven]
    if proven:
        sentences.append(f"Proven best: priority {listing(proven)}.")
    sentences.append(f"Not proven: priority {listing(unproven)}." if unproven else "Improve did not finish.")
    return " ".join(sentences)


def _gap_note(run: Run, solution: Solution) -> Iterator[str]:
    """How much better each level could be, with the levels above it as this plan has them."""
    levels = zip(run.formulation.levels, solution.levels, strict=True)
    gaps = [_gap_in_words(run, solution, step, level) for step, level in levels]
    sentences = [f"{words}." for words in gaps if words][:_MOST_GAPS]
    if not sentences:
        return
    if len(solution.levels) > 1:
        sentences.append("Each figure takes the earlier priorities as they are.")
    yield " ".join(sentences)


def _gap_in_words(run: Run, solution: Solution, step: Step, level: Level) -> str:
    """Nothing for a level that is proven, or has no bound. A goal that floats also has its own optimum's bound."""
    slot = solution.model.levels[level.priority][0]
    bound = run.descent.outcome(step).bound
    if step.stake is None or level.proven or slot in run.bands:
        return ""
    if slot not in run.formulation.objectives.floating:
        return step.stake.says(level.achievement, bound)
    result = next(part for part in solution.goals[slot.name].parts if part.slot == slot)
    return own_stake(solution.model, slot).says(*floating_reach(run, step, result))


def _shared_ratio_notes(run: Run, solution: Solution) -> Iterator[str]:
    """For each level in which a ratio had to be weighed against other goals."""
    model = solution.model
    for level in solution.levels:
        rough = roughly_weighed(run, model.levels[level.priority], level.achievement)
        if rough:
            bottoms = listing([f"{amount(run.bands[slot].bottom)} for {model.label(slot)}" for slot in rough], 3)
            yield (
                f"Priority {level.priority} is not proven best, because a ratio shares it. Its miss was weighed as if "
                f"its bottom stayed at {bottoms}. For the truly nearest ratio, give it a priority to itself."
            )


def _blank_ratio_note(solution: Solution) -> Iterator[str]:
    """For the ratios that have no value."""
    results = [part for goal in solution.goals.values() for part in goal.parts]
    blank = [solution.model.label(part.slot) for part in results if part.blank]
    blank += [name for name, parts in solution.limits.items() if all(part.blank for part in parts)]
    if blank:
        yield f"There is no ratio to show for {listing(blank)}, because the bottom is 0."


def _zero_target_note(run: Run, solution: Solution) -> Iterator[str]:
    """For the targets of which no share can be taken, where that could matter."""
    floating = run.formulation.objectives.floating
    names = [
        name
        for name, goal in solution.goals.items()
        if any(part.target == 0 and (part.miss > 0 or part.slot not in floating) for part in goal.parts)
        and not solution.model.goals[name].worst_acceptable.given
    ]
    if names and solution.model.settings.percent:
        yield f"A target of 0 has no percentage, so a miss counts in units for {listing(names)}."
