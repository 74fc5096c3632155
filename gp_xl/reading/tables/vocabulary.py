"""The words that cells may hold, and the everyday ones that mean the same."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import TypeVar

from gp_xl.model.basics.words import key, tidy
from gp_xl.model.format.columns import SETTING_ROWS
from gp_xl.model.problem.accounts import AccountType
from gp_xl.model.problem.goals import Aim

T = TypeVar("T")


def _meanings(table: dict[T, str]) -> dict[str, T]:
    """Turn each meaning's words, parted by `|`, into each word's meaning."""
    return {word: meaning for meaning, words in table.items() for word in words.split("|")}


_RELATIONS = {
    Aim.AT_LEAST: "at least|>=|=>|≥|⩾|≧|atleast|no less than|not less than",
    Aim.AT_MOST: "at most|<=|=<|≤|⩽|≦|atmost|no more than|not more than|up to",
    Aim.EXACTLY: "exactly|=|==|equal|equals|equal to|exact",
}
RULES = _meanings(_RELATIONS) | _meanings({Aim.AT_LEAST: "min|minimum", Aim.AT_MOST: "max|maximum"})
AIMS = _meanings(_RELATIONS) | _meanings(
    {Aim.MINIMISE: "minimise|minimize|min|minimum", Aim.MAXIMISE: "maximise|maximize|max|maximum"}
)
YES_NO = _meanings({True: "yes|y|true|1|x|on|✓|✔", False: "no|n|false|0|off"})
ROLES = _meanings(
    {
        "Needs": "needs|need|input|uses|consumes|requires|ingredient",
        "May use": "may use|can use|may-use|option|optional",
        "Makes": "makes|make|output|produces|yields",
        "Runs on": "runs on|run on|runs-on|runson|machine|facility",
    }
)
ACCOUNT_TYPES = _meanings(
    {
        AccountType.ASSET: "asset|assets",
        AccountType.LIABILITY: "liability|liabilities",
        AccountType.EQUITY: "equity|capital",
    }
)
METHODS = _meanings({"weighted": "weighted|weighted sum", "balanced": "balanced|min-max|minmax|minimax|chebyshev"})
DEVIATIONS = _meanings({"percent": "percent|percentage|per cent|%", "units": "units|unit|absolute"})
SETTING_NAMES = {key(spelling): row.header for row in SETTING_ROWS for spelling in row.spellings}
EACH = ("each", "every", "each period", "every period", "per period")
NO_LIMIT = ("no limit", "unlimited", "∞", "inf", "infinite", "infinity")

_BRACKETS = re.compile(r"(.*\S)\s*[(\[]([^()\[\]]*)[)\]]")


def split_unit(header: str) -> tuple[str, str]:
    """`Capacity (kg)` is `Capacity`, in `kg`."""
    text = tidy(header).rstrip(":*? ")
    found = _BRACKETS.fullmatch(text) if text.endswith((")", "]")) and len(text) < 200 else None
    return (found[1], found[2].strip()) if found else (text, "")


@lru_cache(maxsize=4096)
def word(header: str) -> str:
    """A title or a header as it is looked up."""
    return key(split_unit(header)[0].replace("_", " ")).rstrip(".")
