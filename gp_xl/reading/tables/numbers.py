"""Numbers typed as text: `1,234.5`, `1.234,5`, `1 234,5`, `8%`, `$3.00`, `(72.54)`, `9600 kg`."""

from __future__ import annotations

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from gp_xl.model.words import plain, quote
from gp_xl.reading.tables.unit_words import wording

_CODES = r"USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NGN|LKR|ZAR|SEK|NOK|DKK|PLN|Rs\.?|kr\.?"
_MONEY = rf"(?:[A-Z]{{0,2}}[$€£¥₹₦₩₽₺₱]|{_CODES})"
#: Letters and currency signs, with a digit only as the power in m2 or m3.
_UNIT = r"(?:/ ?)?(?:[^\W\d_]|[$€£¥₹°])(?:[^\W\d_]|(?<=m)[23]|[$€£¥₹°/. ])*"
_SHAPE = re.compile(
    rf"(?P<sign>[-+]?) ?(?:{_MONEY} ?)?(?P<open>\(?)(?P<late_sign>[-+]?) ?(?:{_MONEY} ?)?"
    r"(?P<digits>[0-9][0-9.,' ]*(?<! )|[.,][0-9]+)(?P<power>[eE][-+]?[0-9]{1,3})?"
    rf" ?(?P<percent>%?) ?(?P<unit>{_UNIT})? ?(?P<close>\)?)(?P<end_sign>-?)"
)


class NotANumber(ValueError):
    """The message says why, and what to type."""


def is_number(text: str) -> bool:
    """Whether it is typed as one, even if it would be refused."""
    return len(text) < 60 and bool(_SHAPE.fullmatch(plain(text).strip()))


def share_of(text: str) -> tuple[str, str] | None:
    """The two parts of `40% of Production`."""
    found = re.fullmatch(
        r"([0-9][0-9.,]*(?:[eE][-+]?[0-9]+)? ?(?:%|per ?cent)?) +of +(\S.*)", plain(text).strip(), re.I
    )
    return (found[1], found[2]) if found else None


class Number(NamedTuple):
    value: float
    percent: bool = False
    unit: str = ""


def _readings(digits: str) -> dict[str, float]:
    """What the digits come to with a decimal point and with a decimal comma, where they make sense."""
    readings = {}
    for mark, other in (".,", ",."):
        whole, _, fraction = digits.partition(mark)
        group = f"[{other}' ]"
        grouped = rf"[1-9][0-9]{{0,2}}({group})[0-9]{{3}}(\1[0-9]{{3}})*|[1-9][0-9]?(,[0-9]{{2}})+,[0-9]{{3}}"
        if re.fullmatch(rf"[0-9]*|{grouped}", whole) and re.fullmatch("[0-9]*", fraction) and (whole or fraction):
            readings[mark] = float(f"{re.sub(group, '', whole) or 0}.{fraction or 0}")
    return readings


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The decimal mark that a sheet's unambiguous numbers agree on, if they do."""
    marks = set()
    for text in texts:
        if len(text) < 60 and (found := _SHAPE.fullmatch(plain(text).strip())):
            readings = _readings(found["digits"])
            if len(readings) == 1:
                marks |= set(readings)
    return marks.pop() if len(marks) == 1 else None


def parse(text: str, mark: str | None) -> Number:
    # Superscripts and fractions are digits once normalised, and `10²` must not become 102.
    odd = re.search(r"[0-9][²³¹⁰-⁹₀-₉¼-¾⅐-⅞]", text)
    found = _SHAPE.fullmatch(plain(text).strip()) if len(text) < 60 and not odd else None
    readings = _readings(found["digits"]) if found else {}
    if not found or not readings or bool(found["open"]) != bool(found["close"]):
        raise NotANumber(f"{quote(text)} is not a number. Type a plain number, such as 1250 or 0.5.")
    signs = [sign for sign in (found["sign"], found["open"], found["late_sign"], found["end_sign"]) if sign]
    unit = (found["unit"] or "").strip()
    percent = bool(found["percent"]) or unit.lower() in ("percent", "per cent", "pct")
    if len(signs) > 1 or (unit and (found["percent"] or not (percent or wording(unit).harmless))):
        raise NotANumber(f"{quote(text)} could be read in more than one way. Type the number in full, by itself.")
    if len(set(readings.values())) > 1 and mark is None:
        small, large = sorted(readings.values())
        raise NotANumber(
            f"{quote(text)} is text that could mean {small:.15g} or {large:.15g}. Retype it as a number, "
            "with no thousands separator."
        )
    value = readings[mark] if mark in readings and mark is not None else next(iter(readings.values()))
    power = int((found["power"] or "e0")[1:]) - 2 * percent
    value = float(Decimal(repr(value)).scaleb(power))
    return Number(-value if signs and signs[0] != "+" else value, percent, "" if percent else unit)
