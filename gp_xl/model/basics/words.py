"""Names as people type them, and numbers as people read them."""

from __future__ import annotations

import difflib
import math
import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import groupby

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad\u202a\u202b\u202c"))
_PLAIN = str.maketrans("‘’‚‛′“”„‟″−‐‑‒–—―", "'''''\"\"\"\"\"-------")


def tidy(text: str) -> str:
    """A name as it is shown: as typed, less its outer spaces and anything invisible."""
    if text.isascii() and text.isprintable():
        return text.strip()
    return re.sub(r"\s", " ", unicodedata.normalize("NFC", text.translate(_INVISIBLE))).strip()


def plain(text: str) -> str:
    """Typographic quotes, dashes, spaces and full-width forms as their keyboard equivalents."""
    return unicodedata.normalize("NFKC", text.translate(_INVISIBLE).translate(_PLAIN)).translate(_PLAIN)


@lru_cache(maxsize=65_536)
def key(text: str) -> str:
    """What two spellings of one name have in common."""
    return " ".join((text if text.isascii() else plain(text)).casefold().split())


def closest(typed: str, names: Iterable[str]) -> str | None:
    """The name of which this is a slip of the fingers. One that only sounds alike may well mean the opposite."""
    by_key, text = {key(name): name for name in names}, key(typed)[:100]
    found = difflib.get_close_matches(text, list(by_key), n=10, cutoff=0.6)
    return next((by_key[name] for name in found if _is_slip(text, name)), None)


def closest_with_its_digits(typed: str, names: Iterable[str]) -> str | None:
    """The same, where a name with other digits is another thing, as Line 2 is beside Line 1."""
    digits = re.findall(r"\d+", typed)
    return closest(typed, (name for name in names if re.findall(r"\d+", name) == digits))


def _is_slip(typed: str, name: str) -> bool:
    """Whether two names differ only in punctuation, or word for word by a misspelling."""
    mine, theirs = (re.findall(r"[^\W_]+", text) for text in (typed, name))
    if "".join(mine) == "".join(theirs):
        return True
    return len(mine) == len(theirs) and all(map(_is_misspelt, mine, theirs))


def _is_misspelt(typed: str, word: str) -> bool:
    """Letters swapped, changed or dropped; but `min` is no slip for `max`."""
    if sorted(typed) == sorted(word) or (typed.isdigit() and word.isdigit()):
        return True
    if typed[0] != word[0] or {typed[:3], word[:3]} == {"min", "max"}:
        return word[1:] == typed or word == typed[1:]
    one_letter = len(typed) == len(word) > 2 and sum(map(str.__ne__, typed, word)) == 1
    return one_letter or difflib.SequenceMatcher(None, typed, word).ratio() >= 0.8


def hint(typed: str, names: Iterable[str], otherwise: str) -> str:
    """The end of a message about an unknown name: the likely slip, or else what to do."""
    near = closest(typed, names)
    return f"; did you mean {near}?" if near else f". {otherwise}"


def quote(text: object) -> str:
    """The user's text for a message, cut short if it is long."""
    shown = tidy(str(text))
    return f'"{shown[:57]}..."' if len(shown) > 60 else f'"{shown}"'


def listing(items: Sequence[str], most: int = 8, joiner: str = "and") -> str:
    """`A, B and C`, or `A, B and 7 more`."""
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1} more"]
    return f"{', '.join(items[:-1])} {joiner} {items[-1]}" if len(items) > 1 else "".join(items)


def spans(chosen: Collection[str], periods: Sequence[str]) -> str:
    """`Jan, Feb and May to Dec`."""
    if len(chosen) == len(periods):
        return "every period"
    runs = [list(run) for is_chosen, run in groupby(periods, set(chosen).__contains__) if is_chosen]
    return listing([name for run in runs for name in (run if len(run) < 3 else [f"{run[0]} to {run[-1]}"])], 12)


def amount(value: float, percent: bool = False) -> str:
    """A number for a sentence: `247,678.35`, `12.75`, `0.000123`, `43.85%`."""
    if percent:
        return amount(value * 100) + "%"
    if value == 0 or not math.isfinite(value):
        return "0" if value == 0 else "no limit"
    decimals = 2 if abs(value) >= 1 else 2 - math.floor(math.log10(abs(value)))
    return f"{value:,.{decimals}f}".rstrip("0").rstrip(".")


def exact(value: float, percent: bool = False) -> str:
    """The same with all its digits: `0.3333332`."""
    if percent:
        return exact(value * 100) + "%"
    # Adding 0.0 turns -0.0 into 0.0.
    digits = Decimal(f"{value + 0.0:.15g}")
    return f"{digits:,f}"


def difference(value: float, share: bool) -> str:
    """A change in a measure, for a sentence."""
    return f"{amount(value * 100)} percentage points" if share else amount(value)


def plural(count: int, noun: str) -> str:
    """`1 facility`, `2 facilities`."""
    if count == 1:
        return f"1 {noun}"
    return f"{count:,} {re.sub('y$', 'ie', noun)}s"


def rounded(value: float, scale: float = 0.0) -> float:
    """Drop solver dust: keep twelve digits of the value, or of `scale` if that is larger."""
    if not value or (not scale and -1e12 < value < 1e12 and not value % 1):
        return value + 0.0
    if not math.isfinite(size := max(abs(value), scale)):
        return value + 0.0
    return round(value, 11 - math.floor(math.log10(size))) + 0.0


def last_digit(value: float, digits: int) -> float:
    """What one is worth in the last of so many significant digits of a positive number."""
    return 10.0 ** (math.floor(math.log10(value)) - digits + 1)


def rounded_up(value: float, digits: int, places: int = 9) -> float:
    """To so many significant digits. What lies more than `places` beyond the last of them is noise."""
    step = last_digit(value, digits)
    return math.ceil(round(value / step, places)) * step


def common_step(numbers: Iterable[float]) -> float:
    """The largest number of which all these are whole multiples; 0 unless they have at most six decimals."""
    scaled = [number * 1e6 for number in numbers]
    whole = all(abs(each) < 1e15 and abs(each - round(each)) < 1e-4 and (round(each) or not each) for each in scaled)
    return math.gcd(*map(round, scaled)) / 1e6 if whole else 0.0
