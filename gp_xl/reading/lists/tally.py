"""Count a list's lines as they are used or left out, and add up those that are about the same thing."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import Generic, NamedTuple, TypeVar

from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.words import rounded
from gp_xl.model.problem.reconciliation import Count, LeftOut, Reconciliation
from gp_xl.model.problem.scenario import Typed
from gp_xl.reading.lists.layout import Layout
from gp_xl.reading.lists.vocabulary import ACROSS, COST, IGNORE, PRODUCT, QUANTITY
from gp_xl.reading.tables.units import Units

Key = TypeVar("Key", bound=Hashable)


class Tally:
    """What is found is counted apart from what becomes of it, so that a line which is lost shows."""

    def __init__(self) -> None:
        self._found_lines = self._used_lines = 0
        self._found = self._used = 0.0
        self._left: dict[str, LeftOut] = {}

    def count(self, quantity: float) -> None:
        """Count a line as found."""
        self._found_lines += 1
        self._found += quantity

    def use(self, quantity: float, lines: int = 1) -> None:
        """Count a line as used. With no `lines`, it is a part of a line."""
        self._used_lines += lines
        self._used += quantity

    def leave(self, reason: str, quantity: float, cell: Cell, lines: int = 1) -> None:
        """With no `lines`, it is a part of a line."""
        before = self._left.get(reason) or LeftOut(reason, Count(), cell)
        self._left[reason] = before._replace(part=Count(before.part.lines + lines, before.part.quantity + quantity))

    def left_out(self, reason: str) -> LeftOut | None:
        """What has been left out for this reason, if anything."""
        return self._left.get(reason)

    def leave_all(self, reason: str, cell: Cell) -> None:
        """Count all that was found as left out for one reason."""
        self._used_lines, self._used = 0, 0.0
        self._left = {reason: LeftOut(reason, Count(self._found_lines, self._found), cell)}

    def reconciliation(self, layout: Layout, other_rows: int) -> Reconciliation:
        """The counts, and what each header was taken for. `other_rows` is how many rows were no lines."""

        def tidy(lines: int, quantity: float) -> Count:
            """A count, without the rounding errors of its additions."""
            return Count(lines, rounded(quantity, abs(self._found)))

        meanings = {each.typed: layout.means(each) for each in layout.profiles if each.typed}
        if layout.is_structure or layout.role == "lanes" or not layout.one(PRODUCT):
            across = COST if layout.role == "lanes" else QUANTITY
            meanings = {header: across if means == ACROSS else means for header, means in meanings.items()}
        return Reconciliation(
            layout.frame.kind.title,
            layout.frame.title,
            tidy(self._found_lines, self._found),
            tidy(self._used_lines, self._used),
            tuple(each._replace(part=tidy(*each.part)) for each in self._left.values()),
            {header: means for header, means in meanings.items() if means not in (IGNORE, *layout.not_applied)},
            tuple(header for header, means in meanings.items() if means in (IGNORE, *layout.not_applied)),
            other_rows,
        )


class Addend(NamedTuple):
    """A cell's share of a sum: the number in it, and what 1 in it comes to."""

    cell: Cell | None
    typed: float
    scale: float


class Sums(Generic[Key]):
    """Each sum keeps its largest part, in whose cell any advice about the sum is to be typed."""

    def __init__(self) -> None:
        self._totals: dict[Key, float] = {}
        self._largest: dict[Key, tuple[float, Addend]] = {}

    def __iter__(self) -> Iterator[Key]:
        return iter(self._totals)

    def __contains__(self, key: Key) -> bool:
        return key in self._totals

    def total(self, key: Key) -> float:
        """A sum so far; 0 if nothing has been added to it."""
        return self._totals.get(key, 0.0)

    def add(self, key: Key, amount: float, part: Addend) -> None:
        """Add an amount, which comes from the cell of `part`."""
        self._totals[key] = self._totals.get(key, 0.0) + amount
        largest, _ = self._largest.get(key, (None, None))
        if largest is None or amount > largest:
            self._largest[key] = (amount, part)

    def settle(self, key: Key, units: Units) -> tuple[float, Cell | None]:
        """A sum and its cell. How that cell's number bears on the sum is noted in `units`."""
        largest, (cell, typed, scale) = self._largest[key]
        total = rounded(self._totals[key], abs(largest))
        rest = rounded(total - typed * scale, abs(total))
        if cell is not None and (rest or scale != 1 or cell in units.typed):
            units.typed[cell] = units.typed.get(cell, Typed())._replace(scale=scale, rest=rest)
        return total, cell
