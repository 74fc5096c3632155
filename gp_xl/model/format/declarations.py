"""What can be said of a column and of a table. `columns` says it for each."""

from __future__ import annotations

import math
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from keyword import iskeyword
from typing import Literal

from gp_xl.model.basics.words import key

Role = Literal["orders", "forecast", "stock", "receipts", "bill", "routing", "agreed", "suppliers", "lanes"]


def field_of(header: str) -> str:
    """A header as an attribute: `Max stock` is `max_stock`, and `Yield` is `yield_`."""
    name = header.lower().replace(" ", "_")
    return f"{name}_" if iskeyword(name) else name


def spoken(field: str) -> str:
    """A field's name for a sentence."""
    return field.replace("_", " ").strip()


@dataclass(frozen=True)
class Column:
    header: str
    #: Other words for it, joined by `|`.
    synonyms: str = ""
    #: What a new workbook says when one of its cells is clicked.
    hint: str = ""
    _: KW_ONLY
    holds: Literal["number", "word", "result"] = "number"
    #: A word's choices, for a drop-down.
    choices: str = ""
    required: bool = False
    #: Whether it may be below zero.
    signed: bool = False
    #: For a whole number: the least that it may be, and what else to say if it is not one.
    whole_from: int | None = None
    advice: str = ""
    #: The most that it may be.
    most: float = math.inf
    #: Whether it is an upper bound, of which a blank or "no limit" means that there is none.
    ceiling: bool = False
    #: The number that means the same as a blank, if one does.
    default: float | None = None
    by_period: bool = True
    #: For converting units: whether it is an amount of its row's item or load, or so much for each unit of that.
    counts: Literal["amount", "rate"] | None = None
    #: Whether a gap in its Periods row, which means no limit, is likely to have been meant as 0.
    minds_gaps: bool = False
    #: What it asks of a plan, as a clash puts it.
    asks: str = "at most"
    #: The `kind` of a reason that names it, if that is not its field; None if no reason ever does.
    reason: str | None = ""

    #: The format that brought it. Before that, a column of this name was the user's own.
    since: int = 1
    #: The title of a table without which a column of this name is the user's own.
    needs: str = ""
    #: For a number that is no plain bound, but multiplies, divides or delays: the way in which it is eased (1 or -1).
    eases: int = 0
    #: For one that sets no bound at all: the number with which it has no effect.
    neutral: float | None = None
    #: Whether it is a fraction, shown as a percentage.
    is_share: bool = False
    #: Whether it counts periods.
    is_span: bool = False
    #: Whether it may be typed as a share of a measure: `40% of Production`.
    may_be_of: bool = False

    @property
    def field(self) -> str:
        """Its attribute in the model's classes."""
        return field_of(self.header)

    @property
    def is_cost(self) -> bool:
        """Whether it counts towards Cost."""
        return self.header.endswith(("Cost", " cost", "Wage"))

    @property
    def spellings(self) -> list[str]:
        """Its header and then its synonyms."""
        return [self.header, *filter(None, self.synonyms.split("|"))]


@dataclass(frozen=True, eq=False)
class TableKind:
    #: Its title and the synonyms, joined by `|`.
    titles: str
    #: The first holds each row's name.
    columns: tuple[Column, ...]
    #: Whether other columns of numbers define measures.
    open_ended: bool = False
    #: For a list or a grid of figures about items that are named elsewhere, often pasted in: what it gives the plan.
    role: Role | None = None
    #: Other names for a sheet that holds it, joined by `|`.
    sheets: str = ""
    #: The format that brought it, if that is the third or a later one.
    since: int = 1

    @property
    def pasted(self) -> bool:
        """Whether it is a list from another system, whose columns may have any names."""
        return self.role is not None

    @property
    def sheet_names(self) -> list[str]:
        """The names under which a sheet is taken for this table."""
        return [name for name in f"{self.titles}|{self.sheets}".split("|") if name]

    @property
    def title(self) -> str:
        """The proper one of its titles."""
        return self.titles.partition("|")[0]

    @property
    def name(self) -> str:
        """The header of the column that names its rows."""
        return self.columns[0].header

    @cached_property
    def by_header(self) -> dict[str, Column]:
        return {column.header: column for column in self.columns}

    @cached_property
    def headers(self) -> dict[str, str]:
        """Every spelling of a header, and its proper one."""
        name = Column(self.name, f"Name|{self.name} name|{self.title}")
        return {key(word): each.header for each in (*self.columns, NOTES, UNIT, name) for word in each.spellings}

    @cached_property
    def input_headers(self) -> tuple[str, ...]:
        """The columns that are read."""
        return tuple(column.header for column in self.columns if column.holds != "result")

    @cached_property
    def result_headers(self) -> tuple[str, ...]:
        """The columns that are written."""
        return tuple(column.header for column in self.columns if column.holds == "result")

    @cached_property
    def required(self) -> tuple[str, ...]:
        """The inputs, besides the name, that must have a column."""
        return tuple(column.header for column in self.columns if column.required)

    @cached_property
    def numbers(self) -> dict[str, Column]:
        """The columns of numbers, by field."""
        return {column.field: column for column in self.columns if column.holds == "number"}


NOTES = Column("Notes", "Note|Comment|Comments|Remarks|Description", holds="word")
UNIT = Column("Unit", "Units|UoM", holds="word")
