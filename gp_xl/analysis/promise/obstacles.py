"""What stands in the way of sooner: which changes are tried, and how little of each will do."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from gp_xl.analysis.clash.cures import Cures
from gp_xl.analysis.promise.as_planned import upstream
from gp_xl.analysis.promise.commitments import Commitments
from gp_xl.analysis.promise.options import Option, Step
from gp_xl.analysis.promise.request import Request
from gp_xl.analysis.promise.stretch import Guess, Stretch, subject_of
from gp_xl.analysis.promise.trials import Change, Trials, with_frozen
from gp_xl.analysis.promise.waiting import if_orders_waited
from gp_xl.model.basics.words import listing
from gp_xl.model.problem.inputs import Input, inputs
from gp_xl.model.results.plan import Solution
from gp_xl.solver.clock import Clock
from gp_xl.solver.levels.run import Run

FROZEN = "the frozen periods"
#: The multiples of a guessed change that are tried, and the halvings that then bring it back.
_MULTIPLES = (1, 2, 4, 8, 16)
_HALVINGS = 3
_MOST_SUSPECTS = 20
#: The most options that ease one subject each.
_SHOWN = 5
#: The inputs that set no bound, but that a planner could get changed.
_RULES = ("lead_time", "batch_size", "setup_time")


class Obstacles:
    """For one period, by whose end no more than `now` can be delivered."""

    def __init__(
        self, base: Solution, run: Run, kept: Commitments, request: Request, period: int, now: float, clock: Clock
    ) -> None:
        self._base = base
        self._model = base.model
        self._network = run.formulation.rows.network
        self._kept = kept
        self._request = request
        self._period = period
        self._now = now
        self._clock = clock
        self._cures = Cures(base.model, clock)
        self._frozen = base.model.plant.frozen
        self.trials = Trials(base, run, kept, request, period, clock)
        #: The subjects that would help, if the plan did not spend what they bring on other orders.
        self.spoken_for: list[str] = []
        #: Those that should help, but whose trials were cut short.
        self.unconfirmed: list[str] = []

    def options(self) -> list[Option]:
        """Those that bring the most first. Holding up other orders comes last."""
        waiting = if_orders_waited(self._base, self._kept, self._request, self._period, self._now, self._clock)
        stretch = Stretch(self._kept, self._request, self._period, self._base.targets, self._clock)
        found = [*self._thawed(), *self._each_bound(stretch), *self._each_rule()]
        found.sort(key=lambda option: -option.most)
        found = found[:_SHOWN]
        best = found[0].most if found else self._now
        if best < self._request.quantity:
            self.trials.grant(2)
            for joint in self._together(stretch, best):
                found = [joint, *(option for option in found if option.obstacle != joint.obstacle)]
        return [*found, waiting] if waiting else found

    # What is tried

    def _thawed(self) -> Iterator[Option]:
        """Frozen until, moved no further than helps."""
        most = self.trials.most(Change({}, 0)) if self._frozen and self._model.plant.agreed else 0.0
        if self._is_more(most, self._now):
            keeping = range(min(self._frozen - 1, self._period), 0, -1)
            frozen = next(
                (count for count in keeping if not self._is_more(most, self.trials.most(Change({}, count)))), 0
            )
            yield self._option(Change({}, frozen), most)

    def _each_bound(self, stretch: Stretch) -> Iterator[Option]:
        """A capacity, a supply, a limit or the like, each by itself."""
        for number, subject in enumerate(stretch.suspects()):
            if number == _MOST_SUSPECTS:
                self.trials.cut_short = True
                return
            if not self.trials.may_try():
                return
            guess = stretch.guess([subject], self._now)
            if guess is None:
                continue
            confirmed = list(self._confirmed(guess, self._frozen, self._now))
            if confirmed:
                yield from confirmed
            elif self._helps_as_planned(guess):
                self.spoken_for.append(subject)
            elif self.trials.cut_short:
                self.unconfirmed.append(subject)

    def _helps_as_planned(self, guess: Guess) -> bool:
        """Whether it brings more while the other orders get no more than they do now."""
        change = Change({entry: self._scaled(entry, to, 1) for entry, to in guess.values.items()}, self._frozen)
        return self.trials.plans_again and self._is_more(self.trials.most(change, as_planned=True), self._now)

    def _each_rule(self) -> Iterator[Option]:
        """A Lead time, Batch size or Setup time of the product, or of something that goes into it."""
        items = upstream(self._network, self._request.product)
        subjects: dict[str, list[Input]] = {}
        for entry in inputs(self._model).values():
            if entry.field in _RULES and entry.acts_without_bound and self._bears_on(entry, items):
                subjects.setdefault(subject_of(self._model, entry), []).append(entry)
        for entries in subjects.values():
            change = Change(dict.fromkeys(entries, 0.0), self._frozen)
            most = self.trials.most(change)
            if not self._is_more(most, self._now):
                continue
            if entries[0].field == "lead_time":
                change = self._least_shortened(entries, most) or change
            yield self._option(change, most)

    def _bears_on(self, entry: Input, items: set[str]) -> bool:
        """Whether an input is about one of these items; and for a lane, whether it leads towards the order."""
        plant = self._model.plant
        if entry.table == "offers":
            return plant.offers[entry.name].item in items
        if entry.table == "families":
            return any(product.family == entry.name for name, product in plant.products.items() if name in items)
        if entry.table == "lanes":
            lane = plant.lanes[entry.name]
            leads_on = lane.destination in (*plant.geography.stores, *plant.geography.sources, self._request.site)
            return leads_on and (not lane.item or lane.item in items)
        return entry.name in items

    def _least_shortened(self, lead_times: list[Input], most: float) -> Change | None:
        """By the fewest periods that bring as much as having none at all."""
        longest = int(max(entry.value or 0.0 for entry in lead_times))
        for lead in range(min(longest - 1, self._period), 0, -1):
            change = Change({entry: float(lead) for entry in lead_times if (entry.value or 0.0) > lead}, self._frozen)
            if not self._is_more(most, self.trials.most(change)):
                return change
        return None

    def _together(self, stretch: Stretch, beyond: float) -> Iterator[Option]:
        """Several at once, where that brings more than any one. If need be, nothing is frozen either."""
        guess = stretch.guess(stretch.subjects, beyond)
        frozen = self._frozen
        if frozen and self._clock.left and (guess is None or guess.most < self._request.quantity):
            thawed = replace(self._kept, model=with_frozen(self._kept.model, 0))
            wider = Stretch(thawed, self._request, self._period, self._base.targets, self._clock)
            further = wider.guess(wider.subjects, guess.most if guess else beyond)
            if further is not None:
                guess, frozen = further, 0
        if guess is not None:
            yield from self._confirmed(guess, frozen, beyond)

    def _confirmed(self, guess: Guess, frozen: int, beyond: float) -> Iterator[Option]:
        """The guess, or as small a multiple of it as brings as much. Nothing unless that is more than `beyond`."""

        def times(multiple: float) -> Change:
            return Change({entry: self._scaled(entry, to, multiple) for entry, to in guess.values.items()}, frozen)

        most, enough = beyond, 0.0
        for multiple in _MULTIPLES:
            if multiple > 1 and times(multiple) == times(multiple / 2):
                break
            reached = self.trials.most(times(multiple))
            if self._is_more(reached, most):
                most, enough = reached, multiple
            if not self._is_more(guess.most, reached):
                break
        too_little = enough / 2
        for _ in range(_HALVINGS if enough > 1 else 0):
            middle = (too_little + enough) / 2
            reached = self.trials.most(times(middle))
            if self._is_more(most, reached):
                too_little = middle
            else:
                most, enough = reached, middle
        if enough:
            yield self._option(times(enough), most)

    def _scaled(self, entry: Input, guess: float, multiple: float) -> float:
        """So many times as far from what is there now, in few digits, and as far as its column allows."""
        now = entry.value or 0.0
        value = self._cures.safe(entry, now + multiple * (guess - now), 4)
        assert entry.column is not None
        return min(value if entry.column.signed else max(value, 0.0), entry.column.most)

    def _is_more(self, amount: float, other: float) -> bool:
        """By more than rounding."""
        return amount > other + 1e-6 * self._request.quantity

    def _option(self, change: Change, most: float) -> Option:
        """In the units that its cells are typed in."""
        plant = self._model.plant
        steps = []
        subjects = [subject_of(self._model, entry) for entry in change.values]
        if change.frozen != self._frozen:
            subjects.insert(0, FROZEN)
            needed = plant.periods[change.frozen - 1] if change.frozen else "blank"
            steps.append(Step("Frozen until", plant.periods[self._frozen - 1], needed, plant.frozen_cell))
        for entry, value in change.values.items():
            cure = self._cures.cure(entry, value)
            if cure.unit or cure.is_share:
                steps.append(Step(cure.label, cure.typed(cure.now), cure.shown, cure.cell))
            else:
                steps.append(Step(cure.label, cure.now, cure.needed, cure.cell))
        subjects = list(dict.fromkeys(subjects))
        return Option(listing(subjects, 3), steps, most, is_typed=True, is_joint=len(subjects) > 1)
