"""With nothing else changed, the rolled plan is as good as the rest of the old one, and Agree changes nothing."""

import os
import random
from functools import partial

import pytest

from gp_xl import InputError
from gp_xl.analysis.solve import solve
from gp_xl.books.file.workbook import FileBook
from gp_xl.jobs.agreeing.agree import agree
from gp_xl.jobs.editing.sheet import PlanSheet
from gp_xl.jobs.planning import write_plans
from gp_xl.jobs.rolling.roll import roll
from gp_xl.jobs.values import measure_value
from gp_xl.reading.catalogue import Catalogue
from tests.jobs.random_weeks import random_sites, random_weeks
from tests.random_workshops import FEATURES, random_workshop, sheet
from tests.reading.lists.joinery import as_bytes

SEEDS = range(max(8, int(os.environ.get("GP_XL_SEEDS", 0))))
#: What a note says where the rolled plan is allowed something that the old one was not.
LOOSER = ("No rise or fall", "lets the plan keep stock")
#: And where it may be allowed less.
TIGHTER = ("cannot be parted", "keeps only for")


@pytest.fixture(autouse=True)
def unexplained(monkeypatch):
    """Finding why goals are missed would take most of the time, and changes no plan."""
    for module in ("rolling.roll", "agreeing.agree"):
        monkeypatch.setattr(f"gp_xl.jobs.{module}.solve", partial(solve, explained=False))


def workshop(seed):
    chance = random.Random(seed)
    features = [*chance.sample(["lead time", "shelf life", "late", "hiring", "services", "arriving"], 3)]
    features += chance.sample(sorted(set(FEATURES) - {*features, "no capacity"}), 2)
    shop = random_workshop(seed, tuple(features))
    shop.share = None
    return {"Plan": sheet(shop)}


def solved_book(sheets):
    book = FileBook(as_bytes(sheets), "plan.xlsx")
    reading = Catalogue(book).read_one("Plan")
    (solution,), _ = write_plans(book, [reading], [solve(reading.model, explained=False)])
    return book, solution


def misses(solution):
    """By priority. A target is less what the first period did for it, so the same miss is as good a plan."""
    return [goal.total("miss") for goal in solution.goals.values()]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("plan", [workshop, random_weeks, random_sites])
def test_each_rolled_plan_is_as_good_as_the_rest_of_the_one_before_and_no_better(plan, seed):
    book, old = solved_book(plan(seed))
    if old.quantities is None:
        with pytest.raises(InputError, match="has no plan"):
            roll(book)
    while old.quantities is not None and len(old.model.plant.periods) > 1:
        rolled = roll(book)
        new, notes = rolled.solution, " ".join(rolled.study.notes)
        assert new.model.plant.periods == old.model.plant.periods[1:]
        if any(words in notes for words in TIGHTER):
            return
        assert new.quantities is not None
        pairs = zip(misses(new), misses(old), strict=True)
        gains = [before - after for after, before in pairs if after != pytest.approx(before, rel=1e-6, abs=1e-4)]
        assert not gains or (gains[0] > 0 and any(words in notes for words in LOOSER))
        book, old = rolled.book, new


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("plan", [workshop, random_weeks, random_sites])
def test_what_is_agreed_is_the_plan_and_can_all_be_frozen(plan, seed):
    sheets = plan(seed)
    book, old = solved_book(sheets)
    if old.quantities is None:
        with pytest.raises(InputError, match="has no plan"):
            agree(book, PlanSheet.read(book, None))
        return
    agreed = agree(book, PlanSheet.read(book, None))
    assert agreed.notes == () and measure_value(agreed.solution, "Change") == pytest.approx(0, abs=1e-6)

    row = ["Frozen until", old.model.plant.periods[-1]]
    settings = [["Settings"], ["Setting", "Value"], row]
    sheets["Plan"] = settings + (sheets["Plan"][2:] if plan is not workshop else sheets["Plan"])
    sheets["Agreed plan"] = [[each.get(n) for n in range(1, 5)] for each in book.grid("Agreed plan").rows.values()]
    _, frozen = solved_book(sheets)
    assert frozen.model.plant.frozen == len(old.model.plant.periods)
    assert misses(frozen) == pytest.approx(misses(old), rel=1e-6, abs=1e-4)
