"""Agree, Promise and Roll forward on the open workbook: the questions and the messages around each."""

from __future__ import annotations

from gp_xl.addin.session import Cancelled, Session, bullets
from gp_xl.analysis.promise import study as promising
from gp_xl.books.live.helpers import run_helper
from gp_xl.cells.table import Reading
from gp_xl.jobs import files
from gp_xl.jobs.agreeing.agree import agree as copy_schedule
from gp_xl.jobs.editing.sheet import PlanSheet
from gp_xl.jobs.editing.shown import is_solved
from gp_xl.model.basics.errors import InputError, Problem
from gp_xl.model.basics.words import listing, quote
from gp_xl.model.results.study import Study
from gp_xl.reading.catalogue import Catalogue
from gp_xl.reading.tables import numbers


def _require_solved(session: Session, sheet: str, button: str) -> None:
    """Both buttons go by the plan that the planner has seen."""
    if not is_solved(session.book, sheet):
        Catalogue(session.book).read([sheet])  # If it is no plan at all, that is the thing to say.
        raise InputError(
            f"{quote(sheet)} has no report that is up to date. Press Solve sheet, look at the plan, and then {button}."
        )


def _tell(session: Session, headline: str, *notes: str) -> None:
    session.tell("\n\n".join(filter(None, [headline, bullets([Problem(note) for note in notes])])))


def agree(session: Session, sheet: str) -> None:
    """Undo cannot bring back an earlier Agreed plan, so replacing one is asked about."""
    _require_solved(session, sheet, "Agree")
    plan = PlanSheet.read(session.book, sheet, session.progress)
    question = "Replace the Agreed plan with the schedule as it now stands? This has no Undo."
    if plan.model.plant.agreed and not session.agrees(question):
        raise Cancelled
    agreed = copy_schedule(session.book, plan, session.progress)
    session.book.show(agreed.cell)
    _tell(session, agreed.headline, *agreed.notes)


def roll(session: Session, sheet: str) -> None:
    """The next plan opens as a new workbook, so that saving it cannot replace this one."""
    _require_solved(session, sheet, "Roll forward")
    with session.saved_copy() as original:
        copy = files.beside(original, "next")
        study = files.roll_file(original, copy, sheet, session.progress).study
    opens = "It opens as a new workbook, and this one is unchanged. Its sheet that ends in rolled lists what changed."
    _tell(session, f"{study.headline} {opens}", *study.notes)
    run_helper(session.app, "OpenAsNew", str(copy))


def promise(session: Session, reading: Reading) -> Study:
    """What the plan has no use for is not asked: a period if it has one, a customer if it names none."""
    plant = reading.model.plant
    products = [name for name in plant.products if name in plant.sellable]
    product = session.ask(f"Which product? There is {listing(products)}.", next(iter(products), ""))
    typed = session.ask(f"How many {product}?")
    try:
        quantity = numbers.parse(typed, numbers.decimal_mark([typed]))
    except numbers.NotANumber as reason:
        raise InputError(str(reason)) from None
    if quantity.unit or quantity.percent:
        raise InputError(f"Type the quantity as a plain number, in the product's own unit, and not as {quote(typed)}.")
    ask = session.book.helpers.ask
    when = f"By when? Give a date or a period, up to {plant.periods[-1]}. Leave this empty for as soon as can be."
    by = ask(when).strip() if len(plant.periods) > 1 else ""
    has_customers = any(line.customer or line.site for line in plant.orders.lines)
    customer = ask("For which customer? This may be left empty.").strip() if has_customers else ""
    return promising.promise(reading.model, product, quantity.value, by or None, session.progress, customer or None)
