"""Promise on seeded plants: against a separate model, against the order typed in, and against its own advice."""

import os

import pytest

import gp_xl
from benchmarks import weekly
from gp_xl.analysis.promise import capable
from gp_xl.analysis.promise.as_planned import Dives
from gp_xl.analysis.promise.commitments import commitments
from gp_xl.analysis.promise.request import request_for
from gp_xl.analysis.promise.study import promise
from gp_xl.analysis.solve import solve
from gp_xl.model.results.deliveries import deliveries
from gp_xl.solver.clock import Clock
from gp_xl.solver.engines.highs import HighsEngine
from tests.helpers import read, retyped
from tests.reference_promise import Reference, Shop, row
from tests.solver.test_first_plan import keeps_every_row

SEEDS = range(int(os.environ.get("GP_XL_SEEDS", 12)))


def asked(shop, text, by=None):
    return promise(read(text), shop.wanted, shop.quantity, by, customer=shop.customer)


def most(study):
    return [each["most"] for each in study.tables["promise"].records()]


def typed_in(shop, served, offer):
    """The sheet with a line for each delivery that is offered, and limits that hold every line to its deliveries."""
    lines = limits = ""
    held = {f"SO{number}": delivery.parts for number, delivery in enumerate(served)}
    for number, (period, quantity) in enumerate(offer):
        lines += row(f"NEW{number}", shop.customer, shop.wanted, period, quantity, None, None, None, "Open")
        limits += row(f"New {number}", f"Sold(NEW{number})", "at least", quantity - 1e-7, period)
    for (order, parts), line in zip(held.items(), shop.lines, strict=True):
        product = next(each for each in shop.products if each.name == line.product)
        measure = "Shortfall" if line.late_cost is None and product.late_cost is None else "Backlog"
        for t in shop.periods[line.due :]:
            unmet = line.quantity - sum(amount for period, amount in parts if period <= t)
            limits += row(f"Keep {order} {t}", f"{measure}({order})", "at most", f"{unmet + 1e-7:.9f}", f"W{t + 1}")
    return shop.text(lines, limits)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_promise_is_the_most_that_can_be_kept_and_its_advice_is_true(seed):
    shop = Shop(seed)
    plan = solve(read(shop.text()), explained=False)
    by = f"W{seed % len(shop.periods) + 1}"
    study = asked(shop, shop.text(), by)
    assert study.has_plan == (plan.quantities is not None)
    if not study.has_plan:
        return

    served = deliveries(plan.quantities)
    reference = Reference(shop, [delivery.parts for delivery in served])
    assert most(study) == pytest.approx([reference.most(period) for period in shop.periods], abs=1e-4)

    offer = study.tables["deliveries"].rows
    assert sum(quantity for period, quantity in offer if period <= by) == pytest.approx(most(study)[int(by[1]) - 1])
    if offer:
        taken = solve(read(typed_in(shop, served, offer)), explained=False)
        (earn,) = study.tables["goals"].records()
        assert earn["now"] == pytest.approx(plan.goals["Earn"].shown("actual"))
        assert earn["with_it"] == pytest.approx(taken.goals["Earn"].shown("actual"), abs=1e-2)

    options = {}
    for step in study.tables["obstacles"].records():
        if not step["what"].startswith("Order"):
            options.setdefault((step["option"], step["most"]), {})[step["cell"]] = step["needed"]
    for (_, promised), cells in options.items():
        period = int(study.tables["obstacles"].title[-1]) - 1
        changed = retyped(shop.text(), {cell: None if new == "blank" else new for cell, new in cells.items()})
        assert most(asked(shop, changed))[period] == pytest.approx(promised, abs=1e-4)
        assert promised > most(study)[period]


@pytest.mark.parametrize("seed", SEEDS[:6])
def test_the_dives_and_the_order_of_a_hard_search_change_no_figure(seed, monkeypatch):
    shop = Shop(seed)
    plain = asked(shop, shop.text(), "W2")
    monkeypatch.setattr(capable, "is_hard", lambda engine: engine.arrays.whole.any())
    dived = asked(shop, shop.text(), "W2")
    assert dived.has_plan == plain.has_plan and (not plain.has_plan or most(dived) == pytest.approx(most(plain)))


def test_with_no_search_at_all_the_dives_promise_much_of_what_the_lp_allows(tmp_path):
    book = weekly.write_book(tmp_path / "weekly.xlsx", weekly.made_up(12, 8, 1), {"Good enough": 0.05})
    model = gp_xl.load(book)
    product = next(iter(model.plant.products))
    kept = commitments(model, solve(model, explained=False).quantities, product)
    built, delivered = capable.enquiry(kept, request_for(model, product, 5000, None, None), kept.orders, {}, Clock())
    engine, objective = HighsEngine(built.arrays, Clock()), {delivered[-1]: -1.0}
    point = Dives(built.rows, kept.plan, product).best_start(engine, objective, None, 1.0)
    assert keeps_every_row(built.arrays, point) and point[delivered[-1]] > -0.5 * engine.minimise(objective).value > 0
