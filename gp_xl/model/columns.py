"""The tables of the workbook format, and the one declaration of each of their columns.

The reader, the starter's hints, sweeps, reasons and clashes all follow from what is said here.
"""

from __future__ import annotations

import math
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Literal

from gp_xl.model.words import key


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

    @property
    def field(self) -> str:
        """Its attribute in the model's classes."""
        return self.header.lower().replace(" ", "_")

    @property
    def is_cost(self) -> bool:
        return self.header.endswith(("Cost", " cost"))

    @property
    def spellings(self) -> list[str]:
        return [self.header, *filter(None, self.synonyms.split("|"))]


@dataclass(frozen=True, eq=False)
class TableKind:
    #: Its title and the synonyms, joined by `|`.
    titles: str
    #: The first holds each row's name.
    columns: tuple[Column, ...]
    #: Whether other columns of numbers define measures.
    open_ended: bool = False

    @property
    def title(self) -> str:
        return self.titles.partition("|")[0]

    @property
    def name(self) -> str:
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
        return tuple(column.header for column in self.columns if column.holds != "result")

    @cached_property
    def result_headers(self) -> tuple[str, ...]:
        return tuple(column.header for column in self.columns if column.holds == "result")

    @cached_property
    def required(self) -> tuple[str, ...]:
        """The inputs, besides the name, that must have a column."""
        return tuple(column.header for column in self.columns if column.required)

    @cached_property
    def numbers(self) -> dict[str, Column]:
        """The columns of numbers, by field."""
        return {column.field: column for column in self.columns if column.holds == "number"}


def _word(header: str, synonyms: str = "", hint: str = "", choices: str = "", required: bool = False) -> Column:
    return Column(header, synonyms, hint, holds="word", choices=choices, required=required)


def _result(header: str, synonyms: str = "") -> Column:
    return Column(header, synonyms, holds="result")


def _cost(more: str = "") -> Column:
    hint = "Per unit: of load for a facility, made for a product, used for a material."
    return Column("Cost", f"Costs|Unit cost|Cost per unit|{more}", hint, signed=True, counts="rate")


NOTES = _word("Notes", "Note|Comment|Comments|Remarks|Description")
UNIT = _word("Unit", "Units|UoM")
_MEASURE = _word(
    "Measure",
    "Measures|Metric|Expression",
    "Profit, Cost, Production, Shortfall, Utilisation, a product, Load(facility), Used(material), or sums.",
    required=True,
)
_PERIOD = _word("Period", "When", "Blank for the whole horizon, a period's name, or each.")

FACILITIES = TableKind(
    "Facilities|Machines|Resources|Equipment|Work centres|Work centers",
    (
        _word("Facility", "Machine|Resource|Equipment|Work centre|Work center"),
        _word(
            "Stage",
            "Step|Department|Process",
            "Facilities of one stage are alternatives: its work is split among them.",
        ),
        Column(
            "Capacity",
            "Capacities|Max capacity|Available|Max",
            "The most load it can take in a period.",
            ceiling=True,
            counts="amount",
            minds_gaps=True,
        ),
        _cost(),
        Column("Fixed cost", "Fixed costs"),
        _result("Load"),
        _result("Utilisation", "Utilization"),
    ),
    open_ended=True,
)
PRODUCTS = TableKind(
    "Products",
    (
        _word("Product", "Item|SKU"),
        Column(
            "Min", "Minimum", "The least to make in a period. Blank is 0.", default=0, asks="at least", counts="amount"
        ),
        Column("Max", "Maximum", "The most to make in a period. Blank is no limit.", ceiling=True, counts="amount"),
        _word(
            "Whole",
            "Integer|Whole number|Whole numbers|Whole units",
            "Yes if it can be made only in whole units.",
            "yes,no",
        ),
        Column(
            "Price", "Selling price|Sales price|Sale price|Unit price", "Per unit sold.", signed=True, counts="rate"
        ),
        _cost("Variable cost"),
        Column(
            "Demand",
            "Max sales",
            "The most that can be sold in a period. Blank is no limit.",
            ceiling=True,
            counts="amount",
            minds_gaps=True,
        ),
        Column(
            "Opening stock",
            "Opening inventory|Initial stock|Initial inventory|Starting stock|Starting inventory",
            by_period=False,
            counts="amount",
            asks="starts at",
            reason=None,
        ),
        Column("Max stock", "Maximum stock|Max inventory|Maximum inventory", ceiling=True, counts="amount"),
        Column("Holding cost", "Holding costs|Carrying cost", signed=True, counts="rate"),
        Column("Setup cost", "Set-up cost|Set up cost|Setup costs|Changeover cost"),
        Column("Min run", "Minimum run|Min batch|Minimum batch", asks="none, or at least", counts="amount"),
        _result("Made"),
        _result("Sold"),
        _result("Closing stock", "Closing inventory"),
    ),
    open_ended=True,
)
MATERIALS = TableKind(
    "Materials|Ingredients|Raw materials",
    (
        _word("Material", "Ingredient|Raw material|Item"),
        _cost("Price|Unit price"),
        Column(
            "Available",
            "Availability|Supply|Max",
            "The most that can be bought in a period. Blank is no limit.",
            ceiling=True,
            reason="material",
            counts="amount",
            minds_gaps=True,
        ),
        _result("Used"),
    ),
    open_ended=True,
)
RECIPES = TableKind(
    "Recipes|Bill of materials|Bills of materials",
    (
        _word("Recipe", "", "Name it on its first line; a blank continues the recipe above."),
        _word(
            "Role",
            "Type",
            "Needs a material or product, Makes a product, or Runs on a facility or stage.",
            "Needs,Makes,Runs on",
            required=True,
        ),
        _word("Item", "Ingredient|Material", required=True),
        Column("Amount", "Quantity|Qty"),
    ),
)
GOALS = TableKind(
    "Goals|Objectives",
    (
        _word("Goal", "Objective"),
        _MEASURE,
        _word(
            "Aim",
            "Direction|Sense|Rule",
            "Minimise and maximise take no target.",
            "at least,at most,exactly,minimise,maximise",
            required=True,
        ),
        Column("Target", "Target value|Value", signed=True),
        Column(
            "Priority",
            "Rank|Level",
            "1 is served first, and gives up nothing for 2.",
            whole_from=1,
            advice="1 is served first",
            default=1,
        ),
        Column("Weight", "Weighting", "Among goals of one priority, how much a miss matters. Blank is 1.", default=1),
        Column("Under weight", "Underweight|Under-weight|Weight under"),
        Column("Over weight", "Overweight|Over-weight|Weight over"),
        Column("Tolerance", "", "A miss this small costs nothing: an amount, or a percentage such as 5%.", default=0),
        _PERIOD,
        *map(_result, ("Actual", "Under", "Over", "Status")),
    ),
)
LIMITS = TableKind(
    "Limits|Constraints",
    (
        _word("Limit", "Constraint"),
        _MEASURE,
        _word("Rule", "Direction|Sense|Aim", "A limit is never broken.", "at least,at most,exactly", required=True),
        Column("Value", "Amount|Target", signed=True, reason="limit"),
        _PERIOD,
        _result("Actual"),
        _result("Slack"),
    ),
)
PERIODS = TableKind("Periods", (_word("Name"), _word("Field", required=True)))
ACCOUNTS = TableKind(
    "Accounts",
    (
        _word("Account"),
        _word("Type", "Kind", choices="Asset,Liability,Equity", required=True),
        Column("Opening", "Opening balance", signed=True),
        _result("Closing", "Closing balance"),
    ),
)
TRANSACTIONS = TableKind(
    "Transactions|Postings",
    (
        _word("Transaction", "Posting"),
        _word("Debit", "Dr", required=True),
        _word("Credit", "Cr", required=True),
        _word("Amount", "Value", required=True),
    ),
)
SETTINGS = TableKind("Settings|Options", (_word("Setting", "Option"), _word("Value", required=True)))
#: The rows of Settings, which are declared as columns are.
SETTING_ROWS = (
    _word(
        "Method",
        "",
        "Weighted adds up a priority's misses; balanced makes the worst as small as it can.",
        "weighted,balanced",
    ),
    _word(
        "Deviations",
        "Deviation",
        "Percent compares misses as shares of their targets; units compares them as they are.",
        "percent,units",
    ),
    _word("Improve", "", "Yes goes on to beat the targets where that costs no goal anything.", "yes,no"),
    Column("Time limit", "Timeout", "Seconds for the whole solve."),
)

KINDS = (FACILITIES, PRODUCTS, MATERIALS, RECIPES, GOALS, LIMITS, PERIODS, ACCOUNTS, TRANSACTIONS, SETTINGS)
TITLES = {key(title): kind for kind in KINDS for title in kind.titles.split("|")}
