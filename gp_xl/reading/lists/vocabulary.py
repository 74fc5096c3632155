"""What a header, a status or a unit is known to mean, from `words.toml`."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Iterator
from functools import cache, lru_cache
from importlib import resources
from typing import Any, NamedTuple

from gp_xl.model.basics.words import key, plain
from gp_xl.model.format.columns import LANES, SUPPLIERS
from gp_xl.model.format.declarations import Role, TableKind
from gp_xl.reading.tables.unit_words import currency, wording
from gp_xl.reading.tables.vocabulary import split_unit

PRODUCT, PERIOD, QUANTITY, OPEN, DELIVERED = "Product", "Period", "Quantity", "Open", "Delivered"
ORDER, CUSTOMER, STATUS, UNIT, YEAR, SITE = "Order", "Customer", "Status", "Unit", "Year", "Site"
DAY_OF_MONTH, DONE = "Day", "Done"
COMPONENT, PER, PER_UNIT, SCRAP, YIELD, LEVEL = "Component", "Per", "Per unit", "Scrap", "Yield", "Level"
FACILITY, TIME, RATE, SETUP, SETUP_UNIT = "Facility", "Time", "Rate", "Setup time", "Setup unit"
CANCELLED, ACTIVE, VERSION, VALID_FROM, VALID_TO = "Cancelled", "Active", "Version", "Valid from", "Valid to"
#: A second date, for the lines that lack the first; and a column of a grid.
ELSE_PERIOD, ACROSS, PAST_DUE = "Period if blank", "One period", "Past due"
IGNORE = "ignore"
#: What the Columns table may say of a status, a version, a customer or a location.
OPEN_LINE, CLOSED_LINE = "open", "closed"
#: The kinds of list that say what a product needs; and those whose lines are due in some period.
STRUCTURE_ROLES = ("bill", "routing")
DATED_ROLES = ("orders", "forecast", "receipts", "agreed")
#: What a header may say, but a column cannot mean.
NAME, PLACED, MONEY, MISPLACED, UNUSED = "Name", "Placed", "Money", "Misplaced", "unused"
PRICE, LATE_COST, PRIORITY, STEP, COST = "Price", "Late cost", "Priority", "Step", "Cost"
MAKE, BUY = "Make", "Buy"
LIFE_LEFT = "Life left"
SUPPLIER, BREAKS, FROM, TO, MIN_STOCK, MAX_STOCK = "Supplier", "Breaks", "From", "To", "Min stock", "Max stock"
#: The meanings of sums of money, whose headers may well name a currency.
_SUMS = (PRICE, LATE_COST, COST, "Order cost", "Fixed cost")
#: The meanings that a kind of list is known to have, but that no plan takes account of.
NOT_APPLIED: dict[Role, tuple[str, ...]] = {"forecast": (PRICE, LATE_COST, PRIORITY)}


def _numbers(kind: TableKind) -> list[str]:
    """The headers of a list's declared numbers."""
    return [column.header for column in kind.numbers.values()]


_MARKS = (STATUS, CANCELLED, ACTIVE, VERSION)
_DATED = (
    PRODUCT,
    PERIOD,
    QUANTITY,
    OPEN,
    DELIVERED,
    UNIT,
    YEAR,
    DAY_OF_MONTH,
    ELSE_PERIOD,
    ORDER,
    SITE,
    *_MARKS,
    ACROSS,
    PAST_DUE,
)
_DEMAND = (*_DATED, CUSTOMER, PRICE, LATE_COST, PRIORITY)
MEANINGS: dict[Role, tuple[str, ...]] = {
    "orders": _DEMAND,
    "forecast": _DEMAND,
    "receipts": _DATED,
    "agreed": (PRODUCT, PERIOD, MAKE, BUY, QUANTITY, UNIT, YEAR, ACROSS),
    "stock": (PRODUCT, QUANTITY, UNIT, SITE, LIFE_LEFT, MIN_STOCK, MAX_STOCK, *_MARKS),
    "suppliers": (PRODUCT, SUPPLIER, *_numbers(SUPPLIERS), BREAKS, SITE, UNIT, VALID_FROM, VALID_TO, *_MARKS),
    "lanes": (PRODUCT, FROM, TO, *_numbers(LANES), *_MARKS),
    "bill": (PRODUCT, COMPONENT, QUANTITY, PER, SCRAP, YIELD, LEVEL, UNIT, PER_UNIT, *_MARKS, VALID_FROM, VALID_TO),
    "routing": (PRODUCT, FACILITY, TIME, RATE, PER, SETUP, UNIT, SETUP_UNIT, STEP, COST, *_MARKS),
}
#: The parts of `words.toml` that speak of each kind of list, the widest first.
_SECTIONS: dict[Role, tuple[str, ...]] = {
    "orders": ("all", "dated", "demand", "orders"),
    "forecast": ("all", "dated", "demand", "forecast"),
    "receipts": ("all", "dated", "receipts"),
    "agreed": ("all", "dated", "agreed"),
    "suppliers": ("all", "suppliers"),
    "lanes": ("all", "lanes"),
    "stock": ("all", "stock"),
    "bill": ("all", "bill"),
    "routing": ("all", "routing"),
}
#: A header's rank: how surely it has its meaning.
FIRST, SECOND, LAST = 3, 2, 1

_ABBREVIATIONS = {
    **dict.fromkeys(("qty", "quantities", "quant"), "quantity"),
    **dict.fromkeys(("no", "nr", "nbr", "num", "#"), "number"),
    **{"desc": "description", "ref": "reference", "cust": "customer", "ord": "order", "dt": "date", "yr": "year"},
    **{"wk": "week", "hrs": "hours", "mins": "minutes", "secs": "seconds", "recd": "received", "amt": "amount"},
    **dict.fromkeys(("deliv", "del"), "delivery"),
}
#: A line's field, in an export that also has its order's or its bill's: `Order Lines/Product`, `Qty (Items)`.
_OF_A_LINE = re.compile(
    r"(?:[\w ]*(?:lines?|line_ids|items|operations|operation_ids|components))/(?P<after>.+)"
    r"|(?P<before>.+) \((?:[\w ]*items?|operations|[\w ]*lines?)\)",
    re.IGNORECASE,
)
_SUM_OF = re.compile(r"^sum of ", re.IGNORECASE)
_UNIT_AFTER = re.compile(r"(?P<name>.*?\w)(?: ?(?P<per>/.+| per .+)| (?:in )?(?P<unit>[^ ]+))", re.IGNORECASE)
_MONEY_WORDS = frozenset(
    "amount value val price cost costs revenue turnover sales net gross subtotal tax vat discount margin profit rate "  # noqa: SIM905
    "importe precio betrag wert preis montant prix valor".split()
)


class HeaderMeaning(NamedTuple):
    """A header's entry in `words.toml`. A header that is not known has an empty meaning."""

    meaning: str = ""
    rank: int = 0
    #: What stands in brackets after the meaning, such as `per parent`.
    option: str = ""


class Header(NamedTuple):
    """What a header says by itself."""

    known: HeaderMeaning
    #: Its words in lower case, and the unit that follows them.
    words: tuple[str, ...]
    unit: str
    #: Whether it is marked as a field of a line, and not of the line's order or bill.
    of_a_line: bool


@cache
def _data() -> dict[str, Any]:
    """All of `words.toml`, by system."""
    return tomllib.loads(resources.files(__package__).joinpath("words.toml").read_text(encoding="utf-8"))


def words_of(text: str) -> tuple[str, ...]:
    """A header's words in lower case, with abbreviations written out: `OrderQty` is `order`, `quantity`."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", plain(text)).casefold()
    return tuple(_ABBREVIATIONS.get(each, each) for each in re.findall(r"[^\W_]+|[#%]", spaced) if each != "of")


def _spellings(text: str) -> Iterator[str]:
    """The words run together, so that `DUEDATE` is `Due date`; then in any order, unless one is `per`."""
    words = words_of(text)
    yield "".join(words)
    if "per" not in words:
        yield " ".join(sorted(words))


@cache
def _headers(role: Role) -> dict[str, list[HeaderMeaning]]:
    """For each spelling, what it means in the narrowest section that has it."""
    headers: dict[str, list[HeaderMeaning]] = {}
    for section in _SECTIONS[role]:
        found: dict[str, list[HeaderMeaning]] = {}
        for text, known in _entries(section):
            for spelling in set(_spellings(text)):
                found.setdefault(spelling, []).append(known)
        headers |= found
    return headers


def _entries(section: str) -> Iterator[tuple[str, HeaderMeaning]]:
    """Each header that any system has in one section of `words.toml`."""
    for system in _data().values():
        table = system.get(section, {})
        for rank, entries in ((FIRST, table), (SECOND, table.get("second", {})), (LAST, table.get("last", {}))):
            for means, texts in entries.items():
                if isinstance(texts, list):
                    meaning, option = split_unit(means)
                    yield from ((text, HeaderMeaning(meaning, rank, option)) for text in texts)


def _look_up(text: str, role: Role, numeric: bool) -> HeaderMeaning | None:
    """A header with two meanings, such as `Units` or `Machine`, has the one that fits its values."""
    for spelling in _spellings(text):
        if meanings := _headers(role).get(spelling):
            return max(meanings, key=lambda known: (known.meaning in (QUANTITY, TIME)) == numeric)
    return None


@lru_cache(maxsize=4096)
def read_header(typed: str, role: Role, numeric: bool = False) -> Header:
    """What a header says in this kind of list. `numeric` is whether figures stand under it."""
    line = _OF_A_LINE.fullmatch(typed)
    text = _SUM_OF.sub("", (line["after"] or line["before"]) if line else typed)
    name, unit = split_unit(text)
    known = _look_up(typed, role, numeric) or _look_up(text, role, numeric)
    if known is not None:
        unit = "%" if "%" in text else ""
    elif unit and (currency(unit) or _MONEY_WORDS & set(words_of(unit)) - {"net", "gross"}):
        known = _look_up(name, role, numeric)
        if known is None or known.meaning not in _SUMS:
            known = HeaderMeaning(MONEY, FIRST)
    else:
        known = _look_up(name, role, numeric)
    if known is None:
        known, unit = _with_unit_after(name, role, numeric) or (_by_its_words(name), unit)
    if role == "routing" and not unit:
        known, unit = _with_time_in_its_name(known, name)
    return Header(known, words_of(name), unit, line is not None)


def _with_time_in_its_name(known: HeaderMeaning, name: str) -> tuple[HeaderMeaning, str]:
    """`Run minutes`, `Std hrs` or `PPH`."""
    if code_for(name) != name:
        return known, name
    unit = next((each for each in words_of(name) if each in ("hours", "minutes", "seconds")), "")
    is_only_time = (
        unit and not known.meaning and not {"labour", "labor", "setup", "wait", "queue"} & set(words_of(name))
    )
    return HeaderMeaning(TIME, LAST) if is_only_time else known, unit


def _with_unit_after(text: str, role: Role, numeric: bool) -> tuple[HeaderMeaning, str] | None:
    """`Qty kg`, `Scrap %`, `Qty per 100`, `Minutes per piece` or `Pcs/hr`; or a unit by itself, as `Tonnes`."""
    found = _UNIT_AFTER.fullmatch(re.sub(r" ?%", " %", text))
    name, after = (found["name"], found["per"] or found["unit"]) if found else (text, "")
    per = found["per"].strip("/ ").removeprefix("per ") if found and found["per"] else ""
    if role == "routing" and per and (wording(name).top or count_of(name)):
        return HeaderMeaning(RATE if is_time(per) else TIME, FIRST), text
    if role == "routing" and is_time(per) and not _by_its_words(name).meaning:
        return HeaderMeaning(RATE, FIRST), after.strip()
    if role != "routing" and (count_of(text) or wording(text).top) and not is_time(text) and not text[:1].isdigit():
        return HeaderMeaning(QUANTITY, SECOND), text
    is_unit = bool(found and found["per"]) or after == "%" or wording(after).top or count_of(after)
    known = _look_up(name, role, numeric) if is_unit else None
    if known is None or known.meaning not in (QUANTITY, OPEN, DELIVERED, TIME, RATE, SETUP, SCRAP, YIELD):
        return None
    if after == "%" and known.meaning not in (SCRAP, YIELD):
        return HeaderMeaning(UNUSED, FIRST), after
    return known, after.strip()


def _by_its_words(name: str) -> HeaderMeaning:
    """A header that is not known as a whole may still be plainly one of money."""
    words = set(words_of(name))
    if currency(name) or (words & _MONEY_WORDS and not words & {"quantity", "units", "date", "order", "time"}):
        return HeaderMeaning(MONEY, FIRST)
    if words & {"amount", "value", "price", "cost"}:
        return HeaderMeaning(MONEY, FIRST)
    return HeaderMeaning()


@cache
def _statuses(role: Role) -> dict[str, str]:
    """The state that each known status word stands for. A kind of list's own words outrank the common ones."""
    found: dict[str, str] = {}
    for section in (None, role):
        for system in _data().values():
            table = system.get("status", {})
            for state, words in (table.get(section, {}) if section else table).items():
                if isinstance(words, list):
                    found |= dict.fromkeys(map(_status_key, words), state)
    return found


def _status_key(text: str) -> str:
    """A status without its case and its punctuation."""
    return " ".join(re.findall(r"[^\W_]+", key(text)))


def may_close_a_line(status: str, role: Role) -> bool:
    """Whether a word is known as a status, and not as one that is surely open."""
    return _statuses(role).get(_status_key(status), OPEN_LINE) != OPEN_LINE


def state_of(status: str, role: Role) -> str | None:
    """`open`, or why a line with this status does not count. None if the word is not known."""
    known = _statuses(role)
    state = known.get(_status_key(status)) or known.get(_status_key(re.sub(r"^\d+\W+", "", status)))
    if state is None and re.fullmatch(r"[A-Z]{3,4}( +[A-Z]{2,4})+", status):
        # SAP gives all of an order's statuses at once: REL PRT TECO.
        states = {known.get(code.lower()) for code in status.split()} - {None}
        return min(states, key=lambda each: (each == OPEN_LINE, each), default=None)
    return None if state == "doubtful" else state


@cache
def _units(part: str) -> dict[str, str]:
    """One table of units in `words.toml`, by spelling."""
    return {spelling: name for name, spellings in _data()["units"][part].items() for spelling in spellings}


def is_time(unit: str) -> bool:
    """Whether it is a unit of time, such as `hrs`."""
    top = wording(unit).top
    return top is not None and top.quantity == "time"


def code_for(unit: str) -> str:
    """A unit in words, if it is a system's code such as `TO` or `PPH`."""
    return _units("codes").get(key(unit), unit)


@lru_cache(maxsize=1024)
def count_of(unit: str) -> float | None:
    """How many items a unit is: `each`, `dozen`, `100 pcs` or `Box of 6`. None if it is no count."""
    text, counts = key(unit).rstrip("."), _units("counts")
    for form in (text, text.removesuffix("s")):
        if form in counts:
            return float(counts[form])
    pack = re.fullmatch(r"[a-z]+ (?:of |x ?)(\d+)|(\d+)[- ]?(?:pack|pk)", text)
    if pack:
        return float(pack[1] or pack[2]) or None
    many = re.fullmatch(r"([1-9][\d,]*) ?([a-z]*)", text)
    if many is None:
        return None
    number, counted = many.groups()
    each = count_of(counted) if counted else 1.0
    return float(number.replace(",", "")) * each if each else None
