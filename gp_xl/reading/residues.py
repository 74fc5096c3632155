"""What counts as nothing.

A subtraction in Excel can leave 2.3e-10 where 0 is meant. Taken at its word, that wrecks the solver's scaling, forces a
setup or a whole batch, and as a Target outweighs every other goal. A vitamin's amounts can be as small, and are meant.
So a figure is a residue only if it is tiny in itself, and also beside the figures that are in the same unit.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from statistics import median_low
from typing import Any, TypeVar

from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.errors import Notes
from gp_xl.model.basics.series import Series
from gp_xl.model.basics.words import listing
from gp_xl.model.problem.inputs import Row, fields
from gp_xl.model.problem.measures import Kind, Measure, Term
from gp_xl.model.problem.plant import Facility, Line, Plant, Product, Recipe, Work
from gp_xl.model.problem.scenario import Model

R = TypeVar("R", bound=Row)
L = TypeVar("L", Line, Work)

#: No figure from this size up is a residue. It is what rounding leaves of amounts in the hundreds of millions.
TINY = 1e-7
#: A tiny figure is a residue if it is below this share of what is usual for its own item.
_SHARE = 1e-8
#: Other rows may be in other units, so only this share of what is usual for them is trusted.
_STRANGERS = 1e-3

_STOCKS = ("opening_stock", "arriving", "min_stock", "final_stock")
_AMOUNTS = (*_STOCKS, "demand", "batch_size", "min", "min_run", "min_order", "min_use", "from_quantity")
#: These are often just a large number that stands for "no limit".
_CEILINGS = ("max", "max_stock", "available")
_HOURS = ("capacity", "capacity_each", "overtime")
_UNIT_MONEY = ("price", "cost", "holding_cost", "late_cost", "low_stock_cost", "disposal_cost", "overtime_cost")
_LUMP_SUMS = ("setup_cost", "order_cost", "fixed_cost", "wage", "hire_cost", "layoff_cost")
#: The fields that have no unit, so that 1 is usual.
_PURE = ("scrap", "min_share", "max_share", "count")
_FLOWS = (Kind.MADE, Kind.PRODUCTION, Kind.SOLD, Kind.USED, Kind.BOUGHT, Kind.WASTE, Kind.SHIPPED)
_OF_ITEMS = (*_FLOWS, Kind.SHORTFALL, Kind.STOCK, Kind.BACKLOG, Kind.LATENESS, Kind.LOW_STOCK, Kind.CHANGE)


def is_residue(value: float, usual: float) -> bool:
    """Whether a figure is tiny in itself, and beside what is usual for its kind."""
    return 0 < abs(value) < min(TINY, _SHARE * usual)


def _usual(values: Iterable[float | None]) -> float:
    """The middle size of those that are not tiny; 0 if there is none."""
    sizes = [abs(value) for value in values if value and TINY <= abs(value) < math.inf]
    return median_low(sizes) if sizes else 0.0


def _least(sizes: Iterable[float]) -> float:
    """Of the sizes that are known, the one that takes the fewest figures for residues; 0 if none is."""
    return min(filter(None, sizes), default=0.0)


def _figures(rows: Iterable[Row], names: Iterable[str]) -> Iterator[float | None]:
    """All that these rows have in some fields."""
    return (value for row in rows for name, series in fields(row) if name in names for value in series.values)


def _has_tiny(values: Iterable[float | None]) -> bool:
    """Whether any is small enough to be in doubt."""
    return any(value and abs(value) < TINY for value in values)


class _Sizes:
    """What is usual in a plant. Nothing is worked out until a tiny figure has been met."""

    def __init__(self, plant: Plant, amounts: Mapping[str, float] | None = None) -> None:
        """`amounts` are the usual amounts of some items, where something else than the plant tells them."""
        self._plant = plant
        self._rows: list[Row] = [*plant.facilities.values(), *plant.items.values(), *plant.recipes.values()]
        self._amounts = dict(amounts or {})
        self._overall: dict[tuple[str, ...], float] = {}

    def overall(self, names: tuple[str, ...]) -> float:
        """What is usual in some fields, over all rows."""
        if names not in self._overall:
            self._overall[names] = _usual(_figures(self._rows, names))
        return self._overall[names]

    @cached_property
    def _takers(self) -> dict[str, list[tuple[str, float]]]:
        """By item: each product that it goes into, and the most that one unit takes."""
        takers = defaultdict(list)
        for product in self._plant.products.values():
            for item in product.components:
                takers[item].append((product.name, max(filter(None, product.columns[item].values), default=0.0)))
        for recipe in self._plant.recipes.values():
            for made in (line for line in recipe.makes if line.amount):
                for line in recipe.needs:
                    takers[line.item].append((made.item, line.amount / made.amount))
        return takers

    def amount(self, name: str) -> float:
        """An item's usual amount: by its own figures and by what is needed of it, or failing those by the plant's."""
        if name not in self._amounts:
            item = self._plant.items[name]
            own = self._amounts[name] = _usual(_figures([item], _AMOUNTS))  # In a circle, that is the answer.
            needed = [rate * self.amount(taker) for taker, rate in self._takers.get(name, ())]
            self._amounts[name] = _least([own, *needed]) or self._guessed_amount(item)
        return self._amounts[name]

    def _guessed_amount(self, item: Row) -> float:
        """As much as the other items, but less of one that is dearer, and no more than its ceilings."""
        others = self.overall(_AMOUNTS) or self.overall((*_CEILINGS, *_HOURS))
        dearness = _usual(_figures([item], ("price", "cost"))) / (self.overall(("price", "cost")) or 1.0)
        return _least([others / max(dearness, 1.0), _usual(_figures([item], _CEILINGS))])

    def of_field(self, row: Row, name: str, series: Series) -> float:
        """What is usual for the figures in one field of a row; 0 if there is no telling."""
        if name in _PURE:
            return 1.0
        if name in (*_AMOUNTS, *_CEILINGS) and not isinstance(row, Facility):
            item = getattr(row, "item", row.name)
            return self.amount(item) if item in self._plant.items else self.overall(_AMOUNTS)
        if name in _HOURS:
            return _usual(_figures([row], _HOURS)) or self._hours
        if name.endswith(("setup_time", " setup time")):
            return _usual(series.values) or self._hours
        if name in _LUMP_SUMS:
            return _usual(series.values) or self.money
        kin = _UNIT_MONEY if name in _UNIT_MONEY else (name,)
        return _usual(_figures([row], kin)) or _STRANGERS * self.overall(kin)

    @cached_property
    def _hours(self) -> float:
        """A usual capacity; or with none given, the usual load that one product brings."""
        products = self._plant.products.values()
        loads = [self._total(product, (place,)) for product in products for place in product.places]
        return _least([self.overall(_HOURS), _usual(loads)])

    @cached_property
    def money(self) -> float:
        """What the usual amount of an item is worth."""
        return _usual(self._total(item, ("price", "cost")) for item in self._plant.items.values())

    def _total(self, item: Row, names: tuple[str, ...]) -> float:
        """What some figures for one unit come to, for an item's usual amount."""
        return _usual(_figures([item], names)) * self.amount(item.name)

    def of_measure(self, measure: Measure) -> float:
        """What is usual for a measure: that of its smallest term, or 0 if there is no telling for one of them."""
        top = min((abs(by) * self._of_term(term) for term, by in measure.terms), default=abs(measure.constant))
        if measure.bottom is None:
            return top
        bottom = max(self.of_measure(measure.bottom), abs(measure.bottom.constant))
        return top / bottom if bottom else 0.0

    def _of_term(self, term: Term) -> float:
        """The same for one term."""
        items = self._plant.items
        if term.kind in _OF_ITEMS:
            return self.amount(term.name) if term.name in items else _least(map(self.amount, self._plant.products))
        if term.kind in (Kind.COST, Kind.REVENUE, Kind.BALANCE, Kind.FREIGHT):
            return self.money
        if term.kind in (Kind.LOAD, Kind.OVERTIME):
            return self._hours
        if term.kind in (Kind.UTILISATION, Kind.HEADCOUNT, Kind.KINDS):
            return 1.0
        if term.kind is Kind.COLUMN:
            return _least(self._total(item, (term.name,)) for item in items.values())
        return self.of_measure(term.inner) if term.inner else 0.0


class _Sweep:
    """Puts 0 for residues, and remembers their cells."""

    def __init__(self, sizes: _Sizes) -> None:
        self._sizes = sizes
        self._found: dict[Cell | None, float] = {}

    def _number(self, value: float, cell: Cell | None, usual: float) -> float:
        """0 for a residue, and any other number as it is."""
        if is_residue(value, usual):
            self._found.setdefault(cell, value)
            return 0.0
        return value

    def _series(self, series: Series, usual: float) -> Series:
        """The same for each period."""
        values = (value and self._number(value, cell, usual) for value, cell in zip(*series, strict=True))
        return Series(tuple(values), series.cells)

    def rows(self, rows: Mapping[str, R]) -> dict[str, R]:
        """One of the plant's tables."""
        return {name: self._row(row) for name, row in rows.items()}

    def _row(self, row: R) -> R:
        """Its declared fields, its own columns, and a product's routing or a recipe's lines."""

        def clean(name: str, series: Series) -> Series:
            return self._series(series, self._sizes.of_field(row, name, series)) if _has_tiny(series.values) else series

        changes: dict[str, Any] = {}
        if any(_has_tiny(series.values) for _, series in fields(row)):
            changes = {name: clean(name, value) for name, value in vars(row).items() if isinstance(value, Series)}
            if columns := getattr(row, "columns", None):
                changes["columns"] = {name: clean(name, series) for name, series in columns.items()}
            if isinstance(row, Product):
                changes["routing_setups"] = {at: clean("setup_time", time) for at, time in row.routing_setups.items()}
                changes["components"] = tuple(name for name in row.components if any(changes["columns"][name].values))
        if isinstance(row, Recipe):
            changes |= {"needs": self._lines(row.needs, row), "runs_on": self._lines(row.runs_on, row)}
        return replace(row, **changes) if changes else row

    def _lines(self, lines: tuple[L, ...], recipe: Recipe) -> tuple[L, ...]:
        """A recipe's lines are each in another unit, and have only one another to go by."""
        usual = _STRANGERS * _usual(line.amount for line in (*recipe.needs, *recipe.makes))
        return tuple(line._replace(amount=self._number(line.amount, line.cell, usual)) for line in lines)

    def aimed_at(self, series: Series, measure: Measure) -> Series:
        """A goal's targets or a limit's values."""
        if not _has_tiny(series.values):
            return series
        return self._series(series, _usual(series.values) or self._sizes.of_measure(measure))

    def tell(self, notes: Notes) -> None:
        """One warning for them all."""
        if not self._found:
            return
        (first, value), *rest = self._found.items()
        others = [str(cell) for cell, _ in rest if cell is not None]
        also = f" So are the figures in {listing(others, 4)}." if others else ""
        notes.warn(first, f"{taken_as_zero(value)}{also}")


def taken_as_zero(value: float) -> str:
    """The warning for a residue."""
    return f"{value:.2g} looks like what rounding leaves, and is taken as 0. If it is meant, use smaller units."


def plant_without_residues(plant: Plant, notes: Notes) -> Plant:
    """The plant with 0 for each residue, and a warning that names their cells."""
    sweep = _Sweep(_Sizes(plant))
    swept = replace(
        plant,
        facilities=sweep.rows(plant.facilities),
        products=sweep.rows(plant.products),
        materials=sweep.rows(plant.materials),
        recipes=sweep.rows(plant.recipes),
        options=sweep.rows(plant.options),
        routes=sweep.rows(plant.routes),
        families=sweep.rows(plant.families),
        suppliers=sweep.rows(plant.suppliers),
        offers=sweep.rows(plant.offers),
        lanes=sweep.rows(plant.lanes),
        sites=sweep.rows(plant.sites),
        holdings=sweep.rows(plant.holdings),
    )
    sweep.tell(notes)
    return swept


def _variable_sizes(model: Model) -> dict[str, float]:
    """A Solver sheet has only its constraints to tell how large each variable cell can be."""
    reaches = defaultdict(list)
    for limit in model.limits.values():
        room = _usual([limit.value.get(0) - limit.measure.constant])
        for term, by in limit.measure.terms:
            if term.kind is Kind.MADE and room and by and limit.measure.bottom is None:
                reaches[term.name].append(room / abs(by))
    return {name: min(found) for name, found in reaches.items()}


def rules_without_residues(model: Model, notes: Notes) -> Model:
    """The same for the targets and the limits, which must be in the model's own units by now."""
    sweep = _Sweep(_Sizes(model.plant, _variable_sizes(model) if model.formula_sheet else None))
    goals = {name: replace(g, target=sweep.aimed_at(g.target, g.measure)) for name, g in model.goals.items()}
    limits = {name: replace(m, value=sweep.aimed_at(m.value, m.measure)) for name, m in model.limits.items()}
    sweep.tell(notes)
    return replace(model, goals=goals, limits=limits)
