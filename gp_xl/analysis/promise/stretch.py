"""Which of the plant's bounds hold the new order back, and how far each would have to give. These are only guesses."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import NamedTuple

from gp_xl.analysis.clash.elastic import Elastic, OutOfTime
from gp_xl.analysis.promise.capable import best, enquiry, tidy_amount
from gp_xl.analysis.promise.commitments import Commitments
from gp_xl.analysis.promise.request import Request
from gp_xl.analysis.stations import place_name, stage_of
from gp_xl.model.basics.address import Cell
from gp_xl.model.format.declarations import spoken
from gp_xl.model.problem.goals import Slot
from gp_xl.model.problem.inputs import Input
from gp_xl.model.problem.scenario import Model
from gp_xl.solver.clock import Clock
from gp_xl.solver.whole.step import is_hard

#: What is there already, or is eased in some other way, is no advice.
_FACTS = ("opening_stock", "arriving", "efficiency")
#: The pivots for one guess with whole numbers.
_PIVOTS = 20_000
#: With no more bounds than this, even those that have no price are tried.
_FEW = 20


class Guess(NamedTuple):
    """Numbers for some cells, and what should then be deliverable."""

    values: dict[Input, float]
    most: float


def subject_of(model: Model, entry: Input) -> str:
    """What a manager would ease in one go, such as `Baking capacity`, whichever its machines and periods."""
    if entry.table == "facilities":
        place = stage_of(model.plant, entry.name)
        where = place_name(model.plant, place).removeprefix(place.name)
        return f"{place.name} {spoken(entry.field)}{where}"
    return entry._replace(period="").label


class Stretch:
    """The enquiry for one period, with every bound that a cell sets able to give way."""

    def __init__(
        self, kept: Commitments, request: Request, period: int, targets: Mapping[Slot, float], clock: Clock
    ) -> None:
        asked = enquiry(kept, request, kept.orders, targets, clock, loose=True, margin=True)
        self._elastic = elastic = Elastic(asked.formulation.model, targets, clock, asked.formulation)
        elastic.whole = asked.formulation.whole and not is_hard(elastic.engine)
        self._delivered = asked.delivered[period]
        self._quantity = request.quantity
        self._clock = clock
        #: The cells that could be eased, by their subject.
        self.subjects: dict[str, list[Cell]] = {}
        for cell in elastic.gives:
            entry = elastic.inputs[cell]
            is_lever = entry.column is not None and entry.column.reason is not None
            if is_lever and entry.field not in _FACTS and entry.table != "agreed":
                self.subjects.setdefault(subject_of(kept.model, entry), []).append(cell)

    def suspects(self) -> list[str]:
        """The subjects that have a price, the dearest first; and with whole numbers in a small plant, all."""
        elastic = self._elastic
        elastic.engine.clock = self._clock
        elastic.engine.restrict(elastic.holding(elastic.gives))
        outcome = elastic.engine.minimise({self._delivered: -1.0})
        if not outcome.found:
            return []
        worth = dict.fromkeys(self.subjects, 0.0)
        for subject, cells in self.subjects.items():
            for cell in cells:
                price = min(float(outcome.prices[column]) for column in elastic.gives[cell].values())
                worth[subject] -= min(price, 0.0) * (abs(elastic.inputs[cell].value or 0.0) or 1.0)
        ranked = sorted(worth, key=lambda subject: -worth[subject])
        if elastic.whole and len(ranked) <= _FEW:
            return ranked
        return [subject for subject in ranked if worth[subject]]

    def guess(self, subjects: Collection[str], beyond: float) -> Guess | None:
        """The least change in these that brings the most. None unless that is more than `beyond`."""
        elastic = self._elastic
        cells = [cell for subject in subjects for cell in self.subjects[subject]]
        held = elastic.gives.keys() - set(cells)
        elastic.engine.clock = self._clock.rationed(_PIVOTS)
        elastic.engine.restrict(elastic.holding(held))
        objective = {self._delivered: -1.0}
        outcome = best(elastic.engine, objective) if elastic.whole else elastic.engine.minimise(objective)
        self._clock.insist()
        if not outcome.found:
            return None
        most = float(outcome.point[self._delivered])
        if most <= beyond + 1e-5 * self._quantity:
            return None
        elastic.engine.clock = self._clock.rationed(_PIVOTS)
        with suppress(OutOfTime):
            least = elastic.strain(held, cells, floors={self._delivered: most})
            values = elastic.changes(least, cells) if least.found else {}
            if values:
                return Guess(values, tidy_amount(most, self._quantity))
        return None
