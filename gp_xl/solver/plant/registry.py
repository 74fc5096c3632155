"""Where each keyed amount stands in the programme."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from gp_xl.model.flows.keys import Key
from gp_xl.model.flows.network import Rates
from gp_xl.solver.lp.linear import Linear


class Columns(NamedTuple):
    """An amount that is a column in each period, times a number. Several amounts may share their columns."""

    columns: Sequence[int]
    multiplier: float = 1.0


class Registry:
    """Maps a key and a period to a column and a multiplier. A key that was never entered raises KeyError.

    An amount that is no single column, such as what is bought as needed, is entered as a sum for each period.
    """

    def __init__(self) -> None:
        self._entries: dict[Key, Columns | list[Linear]] = {}

    def __contains__(self, key: Key) -> bool:
        return key in self._entries

    def enter(self, key: Key, entry: Columns | list[Linear]) -> None:
        """Say once and for all what a key stands for."""
        if key in self._entries:
            raise ValueError(f"{key} has been entered already.")
        self._entries[key] = entry

    def shared(self, key: Key) -> Columns:
        """An amount's columns and its multiplier."""
        entry = self._entries[key]
        if not isinstance(entry, Columns):
            raise TypeError(f"{key} is a sum, and has no columns.")
        return entry

    def columns(self, key: Key) -> Sequence[int]:
        """By period, the columns that are the amount itself."""
        columns, multiplier = self.shared(key)
        if multiplier != 1:
            raise TypeError(f"{key} is a multiple of another amount, and has no columns of its own.")
        return columns

    def add(self, total: Linear, key: Key, period: int, by: float = 1.0) -> None:
        """Add so many times an amount in one period to a total."""
        entry = self._entries[key]
        if isinstance(entry, Columns):
            total.put(entry.columns[period], by * entry.multiplier)
        else:
            total.include(entry[period], by)

    def add_each(self, totals: Sequence[Linear], key: Key, rates: Rates) -> None:
        """Add rate times amount to each period's total."""
        entry = self._entries[key]
        if isinstance(entry, Columns):
            # This is the inner loop of building a large plant, so `put` is written out.
            columns, multiplier = entry
            for total, column, rate in zip(totals, columns, rates, strict=True):
                terms = total.terms
                if multiplier == 1 and rate and column not in terms:
                    terms[column] = rate  # A million terms can then share a few numbers.
                elif rate:
                    terms[column] = terms.get(column, 0.0) + rate * multiplier
        else:
            for total, amount, rate in zip(totals, entry, rates, strict=True):
                total.include(amount, rate)

    def add_all(self, total: Linear, key: Key) -> None:
        """Add an amount in every period to one total."""
        entry = self._entries[key]
        if isinstance(entry, Columns):
            total.add(dict.fromkeys(entry.columns, entry.multiplier))
        else:
            for amount in entry:
                total.include(amount)

    def largest_term(self, key: Key, period: int, sizes: Sequence[float]) -> float:
        """Of an amount in one period, if each column had its size."""
        entry = self._entries[key]
        if isinstance(entry, Columns):
            return entry.multiplier * sizes[entry.columns[period]]
        return max((by * sizes[column] for column, by in entry[period].terms.items()), default=0.0)

    def amount(self, key: Key, period: int) -> Linear:
        """An amount in one period, as a new expression."""
        total = Linear()
        self.add(total, key, period)
        return total

    def read(self, key: Key, values: Sequence[float]) -> list[float]:
        """An amount in each period, given the columns' values."""
        entry = self._entries[key]
        if isinstance(entry, Columns):
            amounts = [values[column] for column in entry.columns]
            return amounts if entry.multiplier == 1 else [amount * entry.multiplier for amount in amounts]
        return [total.constant + sum(by * values[column] for column, by in total.terms.items()) for total in entry]
