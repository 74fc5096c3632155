"""Numbers on a Solver sheet that are very large.

A big M of 1E+15 or 1E+30 is a habit, and is solved, with a notice. What the solver would fail on is refused here, since
it could name no cell.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.errors import Notes
from gp_xl.model.basics.words import listing
from gp_xl.model.problem.goals import Goal, Limit
from gp_xl.reading.solver_sheet.algebra import Bend, Ratio, Straight
from gp_xl.reading.tables.fields import LARGEST, SMALLEST

#: From this size up, the product of a few numbers overflows.
_UNWORKABLE = 1e100
#: Beside a large coefficient, the solver loses one that is this many times smaller, however the model is scaled.
_WIDEST_SPREAD = 1e35

_FIX = "Use larger units, or a number just beyond what can really be reached."
_IN_FORMULA = f"This formula rests on a number that is too large to work with. {_FIX}"


def _is_huge(*numbers: float) -> bool:
    """One that has overflowed is too."""
    return not all(abs(number) < _UNWORKABLE for number in numbers)


def _is_too_wide(line: Straight) -> bool:
    """Whether a large coefficient drowns another. Those that are tiny in themselves are judged as specks."""
    sizes = [abs(by) for by in line.slopes.values() if abs(by) >= SMALLEST]
    return bool(sizes) and max(sizes) >= _WIDEST_SPREAD * max(min(sizes), 1.0)


def _varying(lines: Iterable[tuple[Cell, Straight | Ratio]], bends: Sequence[Bend]) -> Iterator[tuple[Cell, Straight]]:
    """Each part of the formulas that vary, and of the bends in them. A number by itself may stand for no limit."""
    pending = [(cell, list(line) if isinstance(line, Ratio) else [line]) for cell, line in lines]
    seen: set[int] = set()
    for cell, parts in pending:  # The list grows as bends are met.
        if any(part.slopes for part in parts):
            yield from ((cell, part) for part in parts)
        for number in sorted({atom for part in parts for atom in part.slopes if isinstance(atom, int)} - seen):
            seen.add(number)
            pending.append((bends[number].cell, list(bends[number].parts)))


def check_huge_formulas(lines: Iterable[tuple[Cell, Straight | Ratio]], bends: Sequence[Bend], notes: Notes) -> None:
    """An error for each that cannot be worked with, and one notice for all that are only very large."""
    large: dict[Cell, float] = {}
    for cell, part in _varying(lines, bends):
        numbers = [part.constant, *part.slopes.values()]
        if _is_huge(*numbers) or _is_too_wide(part):
            notes.error(cell, _IN_FORMULA)
        elif (size := max(map(abs, numbers))) >= LARGEST:
            large.setdefault(cell, size)
    if large:
        (first, size), *rest = large.items()
        also = f" The same goes for {listing([cell.a1 for cell, _ in rest], 4)}." if rest else ""
        lost = "beside which ordinary amounts can be lost to rounding, so a better plan could be missed"
        notes.warn(first, f"This formula rests on {size:.3G}, {lost}. {_FIX}{also}", prominent=True)


def refuse_huge_numbers(goals: Iterable[Goal], limits: Iterable[Limit], notes: Notes) -> None:
    """For the targets, and for each limit unless it is one that cannot bind."""
    for goal in goals:
        if _is_huge(goal.target.get(0)):
            notes.error(goal.cell, f"The value that this cell is to reach is too large to work with. {_FIX}")
    for limit in limits:
        room = limit.value.get(0) - limit.measure.constant
        binds = limit.rule.shuns_under if room > 0 else limit.rule.shuns_over
        if _is_huge(room) and (binds or limit.measure.bottom is not None):
            notes.error(limit.value.cell(0), f"This constraint's limit is too large to work with. {_FIX}")
