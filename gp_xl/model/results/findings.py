"""Answers to "why?": what holds a goal back, and why there is no plan."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.words import amount, exact, listing, rounded


@dataclass(frozen=True)
class Reason:
    """An input that holds a goal back, and what easing it was found to bring."""

    #: `capacity`, `material`, `limit` or `goal`, or the field of a product.
    kind: str
    name: str
    label: str
    #: Several, for an input given by period that is eased in several periods at once.
    cells: tuple[Cell, ...]
    #: 1 if the input has to rise, -1 if it has to fall.
    direction: int
    #: How much nearer the goal comes for each unit of the input.
    rate: float
    #: The change in the input up to which the rate was confirmed.
    reach: float
    #: Whether the rate is known to change there. If not, it holds at least that far.
    ends: bool = False
    #: The gain was measured for the one step `reach`, and need not come evenly, unit by unit.
    stepwise: bool = False
    is_share: bool = False
    #: Whether whole numbers were chosen again, and not left as the plan has them.
    chosen_afresh: bool = False
    #: What is typed after the number in its cells.
    unit: str = ""
    #: The periods in which it is eased, in words; and for a stage, the machines on each of which it is.
    when: str = ""
    machines: tuple[str, ...] = ()


@dataclass(frozen=True)
class Bottleneck:
    """A stage at one site, a facility by itself, a lane or a depot, with no capacity to spare."""

    name: str
    periods: tuple[int, ...]
    sets_output: bool = False


@dataclass(frozen=True)
class Rate:
    """What one more on a constraint's right side adds to the objective, and how far down and up that holds."""

    rate: float
    down: float
    up: float


@dataclass(frozen=True)
class DeadEnd:
    """By-products with nowhere to go, which stop or slow the recipes that make them."""

    #: By product: a Shelf life that lets it be thrown away, just as the Disposal cost of 0 that was tried does.
    shelf_lives: Mapping[str, int]
    recipes: tuple[str, ...]
    #: How much nearer that brought each goal that it helped; and whether both plans were proven best.
    gains: Mapping[str, float]
    proven: bool
    #: Whether some of the recipes do run, as far as there is room or demand for these.
    only_slows: bool = False

    @property
    def told(self) -> str:
        """Such as `Whey has nowhere to go, which stops the recipe Vat`."""
        has = "has" if len(self.shelf_lives) == 1 else "have"
        recipes = f"recipe{'s' * (len(self.recipes) > 1)} {listing(self.recipes, 5)}"
        lack = "too little room or demand, which holds back" if self.only_slows else "nowhere to go, which stops"
        return f"{listing(list(self.shelf_lives), 5)} {has} {lack} the {recipes}"

    @property
    def typing(self) -> str:
        """Such as `Whey a Disposal cost of 0`. Every product is named, as all of it has to be typed."""
        return f"{listing(list(self.shelf_lives), len(self.shelf_lives))} a Disposal cost of 0"


@dataclass(frozen=True)
class Unused:
    """A supplier's item, or a lane, that the plan does without."""

    #: `supplier` or `lane`.
    kind: str
    name: str
    #: Its Cost cells, of which there are several with price breaks or a Cost by period.
    cells: tuple[Cell, ...]
    #: The highest price found to bring it in, when no cell is above it; None if even 0 does not.
    price: float | None


@dataclass(frozen=True)
class Explanation:
    """All that was found out about a plan by solving again."""

    #: For each missed goal, what holds it back, the largest first.
    reasons: Mapping[str, tuple[Reason, ...]] = field(default_factory=dict)
    #: For a missed goal that no single input helps: the inputs that do when eased together.
    together: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    bottlenecks: tuple[Bottleneck, ...] = ()
    #: Nearly idle facilities and their utilisation.
    idle: Mapping[str, float] = field(default_factory=dict)
    #: Whether every input at its bound was tried, not just the most promising.
    complete: bool = True
    #: Whether another plan does as well on every goal; None if that was not established.
    ties: bool | None = None
    #: On a Solver sheet, by binding constraint.
    rates: Mapping[str, Rate] = field(default_factory=dict)
    #: By May use line that is left out: the highest price found to bring it in; None if even 0 does not.
    entry_prices: Mapping[str, float | None] = field(default_factory=dict)
    dead_end: DeadEnd | None = None
    unused: tuple[Unused, ...] = ()
    #: By machine that is full, and is the better of several for some step: where its work goes instead, in words.
    overflows: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Party:
    """One of the cells that clash."""

    cell: Cell
    label: str
    #: What the cell asks, such as `at least 25`.
    demand: str


@dataclass(frozen=True)
class Edit:
    """What is to be typed. None is a blank; and with no cell, a row or a column has to be added for it."""

    cell: Cell | None
    label: str
    now: float | str | None
    needed: float | str | None


@dataclass(frozen=True)
class WayOut:
    """A cure that is more than a new number in one cell. It was tried, and gave a plan."""

    kind: str
    #: What to do, as a clause such as `clear Frozen until`.
    told: str
    edits: tuple[Edit, ...]
    #: False if it only stands in for some of the cures that are needed together.
    is_enough: bool = True


@dataclass(frozen=True)
class Cure:
    """A number that was tried in a cell, and gave a plan. It is in the unit that the cell is typed in."""

    cell: Cell
    label: str
    now: float
    needed: float
    #: What is typed after the number in the cell.
    unit: str = ""
    is_share: bool = False
    #: Whether it goes in a new row of the Agreed plan. Its cell is then only where the item is named.
    is_new_row: bool = False

    @property
    def as_edit(self) -> Edit:
        """With no cell, if it has none yet."""
        return Edit(None if self.is_new_row else self.cell, self.label, self.now, self.needed)

    @property
    def shown(self) -> str:
        """The number that is needed, as it is to be typed."""
        return self.typed(self.needed)

    def typed(self, value: float) -> str:
        """With every digit, so that typing it in does cure the clash."""
        return exact(value, self.is_share) + (f" {self.unit}" if self.unit else "")


@dataclass(frozen=True)
class Shortage:
    """How much more of a stage, facility or material a plan would take, by period."""

    name: str
    amounts: tuple[float, ...]
    unit: str
    when: str
    #: Whether whole numbers kept it from being proven the least that will do.
    rough: bool

    @property
    def total(self) -> float:
        """Over all periods."""
        return rounded(sum(self.amounts))

    @property
    def told(self) -> str:
        """Such as `Baking is short by 100 hours in Feb to Apr`."""
        about = "about " if self.rough else ""
        by = f"{about}{amount(self.total)} {self.unit}".strip()
        when = f" in {self.when}" if self.when else ""
        return f"{self.name} is short by {by}{when}"


@dataclass(frozen=True)
class Clash:
    """Cells that cannot all hold, though any smaller set of them can."""

    parties: tuple[Party, ...]
    cures: tuple[Cure, ...]
    #: Whether each cure is enough alone. If not, all of them are needed.
    each_cures: bool
    summary: str
    #: False if there were too many cells, or too little time, to pare the set down one by one.
    minimal: bool = True
    #: Where the parties are many: one for each kind, with its first cell.
    groups: tuple[Party, ...] = ()
    shortages: tuple[Shortage, ...] = ()
    ways_out: tuple[WayOut, ...] = ()
