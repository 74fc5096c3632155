"""A promise in a planner's words."""

from __future__ import annotations

import math
from collections.abc import Sequence

from gp_xl.analysis.promise.capable import Most
from gp_xl.analysis.promise.commitments import Commitments
from gp_xl.analysis.promise.obstacles import Obstacles
from gp_xl.analysis.promise.options import Option
from gp_xl.analysis.promise.request import Request
from gp_xl.model.basics.words import exact, last_digit, listing, rounded
from gp_xl.model.problem.scenario import Model
from gp_xl.model.results.plan import Solution, Status
from gp_xl.model.results.study import Rows


def safe(amount: float) -> str:
    """Rounded down, as a promise must be: to two decimals, or to three digits if it is below 1."""
    step = last_digit(amount, 3) if 0 < amount < 1 else 0.01
    return exact(rounded(math.floor(round(amount / step, 6)) * step))


def of_product(model: Model, request: Request, amount: float) -> str:
    """Such as `500 Chair` or `2.5 tonnes of Paste`."""
    number = exact(amount) if amount == request.quantity else safe(amount)
    unit = model.labels.items.get(request.product)
    return f"{number} {unit} of {request.product}" if unit else f"{number} {request.product}"


def by_end(model: Model, period: int) -> str:
    """Nothing, in a plan whose one period has no name."""
    name = model.plant.periods[period]
    return f" by the end of {name}" if name else ""


def headline(
    model: Model,
    request: Request,
    most: Sequence[Most],
    displaced: Rows,
    options: Sequence[Option],
    others: Sequence[str],
) -> str:
    """Yes or no, how much by when, what is in the way, and whose place it takes."""
    sentences = _answer(model, request, most)
    if options or others:
        is_yes = most[-1 if request.by is None else request.by].amount == request.quantity
        sentences.append(f"In the way{' of sooner' if is_yes else ''}: {_in_the_way(options, others)}.")
    if displaced.rows:
        names = listing([str(row[0]) for row in displaced.rows], 3)
        sentences.append(f"It takes the place of some {names} that the plan sells, but that is not on order.")
    return " ".join(sentences)


def _in_the_way(options: Sequence[Option], others: Sequence[str]) -> str:
    """`others` have no option. What helps only together is named where nothing in the plant helps alone."""
    alone = [option for option in options if not option.is_joint]
    typed = [option.obstacle for option in alone if option.is_typed]
    orders = [option.obstacle for option in alone if not option.is_typed]
    if typed or len(alone) == len(options):
        return listing(list(dict.fromkeys([*typed, *others, *orders])), 4)
    return ", and ".join([f"{options[0].obstacle} together", *orders])


def _answer(model: Model, request: Request, most: Sequence[Most]) -> list[str]:
    """For the period that was asked about, and then for the first by which all of it can be done."""
    everything = of_product(model, request, request.quantity)
    soonest = next((period for period, each in enumerate(most) if each.amount == request.quantity), None)
    asked = len(most) - 1 if request.by is None else request.by
    if soonest is not None and request.by is None:
        return [f"Yes: all {everything} can be delivered{by_end(model, soonest)}."]
    if soonest is not None and soonest <= asked:
        sooner = f", and even{by_end(model, soonest)}" if soonest < asked else ""
        return [f"Yes: all {everything} can be delivered{by_end(model, asked)}{sooner}."]
    amount = most[asked].amount
    if most[asked].proven:
        part = f"only {safe(amount)}" if amount else "none"
        sentences = [f"No: {part} of the {everything} can be delivered{by_end(model, asked)}."]
    elif amount:
        sentences = [f"At least {safe(amount)} of the {everything} can be delivered{by_end(model, asked)}."]
    else:
        sentences = [f"No way to deliver any of the {everything}{by_end(model, asked)} was found in the time."]
    if soonest is not None:
        sentences.append(f"All of it can be{by_end(model, soonest)}.")
    elif most[-1].amount > amount:
        first = next(period for period, each in enumerate(most) if each.amount >= most[-1].amount)
        bound = "The most in this plan is" if most[-1].proven else "The most that was found is"
        sentences.append(f"{bound} {safe(most[-1].amount)},{by_end(model, first)}.")
    return sentences


def notes(
    base: Solution, taken: Solution | None, request: Request, most: Sequence[Most], kept: Commitments
) -> list[str]:
    """What was held, what was assumed, and how far the figures can be trusted."""
    model = base.model
    plant = model.plant
    held = "every limit and frozen period is kept" if plant.frozen and plant.agreed else "every limit is kept"
    if plant.orders.has_firm_lines:
        found = [f"No order line is later or shorter than in the plan, and {held}. Goals may give way."]
    elif kept.orders:
        found = [
            "This plan has no Orders, so its Demand is taken as promised, and the new order comes on top. "
            f"None of that Demand is later or shorter than in the plan, and {held}. Goals may give way."
        ]
    else:
        found = [f"This plan has no Orders or Demand to keep, so any sale or goal may give way; {held}."]
    if len(most) > 1:
        found.append(
            "Each period's figure is the most by then, in one delivery or several. "
            "Taking the most by one period can leave less for a later one."
        )
    if kept.forecasts:
        found.append(
            "Forecast that is not on order may give way, and the new order counts towards its own product's. "
            "Keeping forecast is the most if none of it may."
        )
    found[:0] = request.remarks
    if request.price is not None:
        price = model.labels.money.of(request.price)
        found.append(f"{request.product} has no Price, so the order is valued at {price}, the average on its orders.")
    if not all(each.proven for each in most):
        found.append("The Time limit was reached. Read each figure that is not proven as “at least”.")
    if taken is not None and taken.quantities is None:
        found.append(f"What it does to the goals could not be worked out. {taken.notes[0]}")
    elif taken is not None and Status.FEASIBLE in (base.status, taken.status):
        found.append("The plans with and without the order are not both proven best, so the goals' changes are rough.")
    return found


def nothing_shown_in_the_way(model: Model, period: int) -> str:
    """Any change might seem to help, by giving the search more luck."""
    return (
        f"All of it may be possible{by_end(model, period)}, so nothing is named as in the way. Try a longer Time limit."
    )


def of_options(options: Sequence[Option], obstacles: Obstacles) -> list[str]:
    """How to read what stands in the way."""
    found = []
    if any(option.is_typed for option in options):
        found.append("Each option was tried by itself, with all its rows together. Most is what it brought.")
    if any(option.is_typed for option in options) and not obstacles.trials.plans_again:
        found.append(
            "Planning again for each option would be slow, so the other orders were kept as this plan has them. "
            "A new plan may give some of the gain to orders that are now late or short."
        )
    if obstacles.spoken_for:
        found.append(
            f"Easing {listing(obstacles.spoken_for, 4, 'or')} would help only if the gain were kept for this order. "
            "The plan would give it to orders that are now late or short."
        )
    if obstacles.unconfirmed:
        subjects = listing(obstacles.unconfirmed, 4, "or")
        found.append(f"Easing {subjects} should help, but no figure for it was confirmed. Change it, and ask again.")
    if obstacles.trials.cut_short:
        found.append("Not every input that may be in the way was tried.")
    elif not (options or obstacles.spoken_for):
        found.append("No change to a capacity, supply, limit, lead time or order was found that brings more by then.")
    return found
