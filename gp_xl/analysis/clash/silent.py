"""The cells that set no bound, such as Whole or Lead time, but have a part in a clash."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from gp_xl.analysis.clash.elastic import Elastic, OutOfTime
from gp_xl.analysis.clash.wording import demand
from gp_xl.model.address import Cell
from gp_xl.model.findings import Party
from gp_xl.model.goals import Slot
from gp_xl.model.inputs import edited, with_row
from gp_xl.solver.clock import Clock

#: The tries, each of which builds the programme again, times its entries.
_WORK = 40_000


def silent_parties(
    elastic: Elastic, targets: Mapping[Slot, float], clock: Clock, cells: list[Cell]
) -> tuple[list[Party], bool]:
    """Those without which these cells would not clash, and whether each was shown to be needed."""
    model, entries = elastic.model, len(elastic.engine.arrays.values)
    neutral = {
        entry.cell: (entry, entry.column.neutral)
        for entry in elastic.inputs.values()
        if entry.column is not None
        and entry.column.neutral is not None
        and entry.value not in (None, entry.column.neutral)
    }
    whole = {p.whole_cell: p.name for p in model.plant.products.values() if p.whole and p.whole_cell is not None}
    candidates = [Party(cell, name, "a whole number") for cell, name in whole.items()]
    candidates += [Party(cell, entry.label, demand(model, entry)) for cell, (entry, _) in neutral.items()]
    model, pending, parties = replace(model, feeding=frozenset()), [candidates] * bool(candidates), list[Party]()
    for _ in range(max(1, _WORK // max(entries, 1))):
        if not pending:
            break
        group = pending.pop()
        changed = edited(model, dict(neutral[party.cell] for party in group if party.cell in neutral))
        for party in (party for party in group if party.cell in whole):
            changed = with_row(changed, "products", whole[party.cell], whole=False)
        trial = Elastic(changed, targets, clock)
        trial.whole = trial.formulation.whole
        try:
            needless = trial.clashing([cell for cell in cells if cell in trial.gives]) is not None
        except OutOfTime:
            pending.append(group)
            break
        if needless:
            model = changed
        elif len(group) > 1:
            pending += [group[: len(group) // 2], group[len(group) // 2 :]]
        else:
            parties += group
    return parties + [party for group in pending for party in group], not pending
