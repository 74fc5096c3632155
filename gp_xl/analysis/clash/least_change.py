"""Which cells to try as cures for a clash, and how little each must change."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from contextlib import suppress
from typing import NamedTuple

from gp_xl.analysis.clash.cures import Cures
from gp_xl.analysis.clash.elastic import Elastic, OutOfTime
from gp_xl.analysis.clash.wording import MANY
from gp_xl.model.basics.address import Cell
from gp_xl.model.problem.inputs import Input
from gp_xl.model.problem.measures import Kind
from gp_xl.model.results.findings import Cure
from gp_xl.solver.lp.outcome import Stop

#: The most cells that are each tried as a cure by itself.
_MOST_TRIED = 12
#: The same where many cells clash, which few can cure.
_FEW_TRIED = 3
#: The share that is added to a change which is not proven to be the least.
_MARGIN = 0.1


class Remedy(NamedTuple):
    """Some cures, and whether each is enough alone. If not, all are needed."""

    cures: list[Cure]
    each_cures: bool


def share_changed(cure: Cure) -> float:
    """How large a cure is, beside the number that is there."""
    return abs(cure.needed - cure.now) / (abs(cure.now) or 1e-9)


class LeastChange:
    """Finding a change has a ration of pivots, and confirming one has another, so that none is found in vain."""

    def __init__(self, elastic: Elastic, pivots: float) -> None:
        self._elastic = elastic
        self._pivots = pivots
        self._finding = elastic.engine.clock.rationed(pivots)
        self._confirming = elastic.engine.clock.rationed(pivots)
        self._cures = Cures(elastic.model, self._confirming)
        elastic.engine.clock = self._finding

    def remedy(self, cells: Sequence[Cell]) -> Remedy:
        """What each cell would have to be for a plan; if none is enough alone, the least that several must change."""
        cures = self._each_alone(cells)
        if cures:
            cures.sort(key=share_changed)
            return Remedy(cures, each_cures=True)
        cures = self._together()
        return Remedy(cures, each_cures=len(cures) == 1)

    def within(self, free: Collection[Cell]) -> list[Cure]:
        """The least that these cells must change together, with all others as they are; nothing if they cannot."""
        self._renew_rations()
        return self._least(self._elastic.gives.keys() - set(free), free) or []

    def _renew_rations(self) -> None:
        """For a part of the work that what went before must not crowd out."""
        self._finding.ration = self._pivots
        self._confirming.ration = self._pivots

    def _each_alone(self, cells: Sequence[Cell]) -> list[Cure]:
        """The cures of one cell each. Limits are tried first; and products last, where the tries are dear."""
        elastic, large = self._elastic, self._elastic.engine.large
        factors = [] if large else self._factors(cells)[:_MOST_TRIED]
        many = len(cells) > 2 * MANY

        def turn(cell: Cell) -> int:
            table = elastic.inputs[cell].table
            if table == "limits":
                return 0
            return 2 if table == "products" and (many or elastic.whole) else 1

        cures: list[Cure] = []
        for number, cell in enumerate(sorted(cells, key=turn)[: _FEW_TRIED if many else _MOST_TRIED]):
            if number == 1:  # The first is a limit, if one clashes, and must not crowd out the plant's own cure.
                self._renew_rations()
            if cures and many and large:
                break
            if cell in elastic.gives and elastic.inputs[cell] not in factors:
                cures += self._alone(cell)
        if not (cures and many):
            cures += [cure for entry in factors for cure in self._cures.sought(entry)]
        return cures

    def _alone(self, cell: Cell) -> list[Cure]:
        """One cell's cure. If the change that should do is not confirmed, a small plant tries others."""
        found = self._least(self._elastic.gives.keys() - {cell}, [cell])
        if found is None:
            return []
        if not found and not self._elastic.engine.large:
            return self._cures.sought(self._elastic.inputs[cell])
        return found

    def _together(self) -> list[Cure]:
        """Loosening a number that also multiplies or feeds others would mislead, so first those stay as they are."""
        everything = set(self._elastic.gives)
        tangled = {entry.cell for entry in self._factors(sorted(everything))} | self._elastic.model.feeding
        self._renew_rations()
        for held in dict.fromkeys((frozenset(tangled & everything), frozenset())):
            cures = self._least(held, sorted(everything - held))
            if cures:
                return cures
        return []

    def _least(self, held: Collection[Cell], free: Collection[Cell]) -> list[Cure] | None:
        """None if the free cells cannot end the clash; empty if the change that should do so does not."""
        elastic = self._elastic
        with suppress(OutOfTime):
            outcome = elastic.strain(held, free)
            guesses = elastic.changes(outcome, free) if outcome.found else {}
            if not guesses:
                return None
            wholes = outcome.point[: elastic.engine.arrays.width][elastic.engine.arrays.whole]
            if outcome.stop is not Stop.OPTIMAL:
                # Where the least change was hard to find, so would a plan be with no more than that.
                ample = {entry: guess + _MARGIN * (guess - (entry.value or 0.0)) for entry, guess in guesses.items()}
                cures = self._cures.confirmed(ample, wholes)
                if cures:
                    return cures
            return self._cures.confirmed(guesses, wholes)
        return None

    def _factors(self, cells: Collection[Cell]) -> list[Input]:
        """The inputs that multiply or divide in these cells' rules: they, and the capacities under a Utilisation."""
        model = self._elastic.model
        own = [self._elastic.inputs[cell] for cell in cells]
        limits = [model.limits[entry.name] for entry in own if entry.table == "limits"]
        terms = [term for limit in limits for term, _ in limit.measure.terms if term.kind is Kind.UTILISATION]
        facilities = {name for term in terms for name in model.plant.members(term.place)}
        divisors = [
            entry
            for entry in self._elastic.inputs.values()
            if entry.field in ("capacity", "capacity_each") and entry.name in facilities and entry.value
        ]
        return list(dict.fromkeys([*(entry for entry in own if entry.multiplies(model)), *divisors]))
