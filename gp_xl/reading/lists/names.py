"""Find the plan's own name for an item or a facility, as a system writes it: `[CH-1] Chair`, `CH-1` or `00123`."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from gp_xl.cells.grid import Value, as_text
from gp_xl.cells.table import Table, TypedColumn
from gp_xl.model.basics.words import closest_with_its_digits, key
from gp_xl.reading.lists.vocabulary import NAME, read_header

_CODE = r"[^\s\[\]()]*\d[^\s\[\]()]*"
#: Ways to write a code with a name. A part after a name is a code only if it has a digit: `Chair (red)` is no `Chair`.
_PAIRS = tuple(
    re.compile(pattern)
    for pattern in (
        r"\[(?P<code>[^\]]+)\] ?(?P<name>.+)",
        rf"(?P<name>.+?) ?\[(?P<code>{_CODE})\]",
        rf"(?P<code>{_CODE})(?: - |: | \| | : )(?P<name>.+)",
        r"(?P<name>.+) \((?P<code>[a-z]*-?\d{3,}[\w-]*|[a-z]+-\d[\w-]*)\)",
    )
)


def code_and_name(text: str) -> tuple[str, str] | None:
    """The two parts of a key such as `[ch-1] chair`."""
    found = next(filter(None, (pair.fullmatch(text) for pair in _PAIRS)), None)
    return (found["code"], found["name"]) if found else None


def _unpadded(text: str) -> str:
    """Systems pad numbers with zeros, and Excel drops them."""
    return (text.lstrip("0") or "0") if text.isdecimal() else text


class Names:
    """The plan's names for its items, or for its facilities, with their other spellings."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self._exact: dict[str, str] = {}
        #: None for a spelling that two of them share.
        self._other: dict[str, str | None] = {}
        self._found: dict[Value, str | None] = {}
        for name in names:
            self.add(name)

    def __iter__(self) -> Iterator[str]:
        return iter(self._exact.values())

    def add(self, name: str) -> None:
        """Take a name of the plan's own."""
        self._exact.setdefault(key(name), name)
        self.add_spellings(name, name)

    def add_spellings(self, text: str, name: str) -> None:
        """Take a text as another way to write a name; and so its two parts, if it is a code with a name."""
        for spelling in (key(text), *(code_and_name(key(text)) or ())):
            self.add_spelling(spelling, name)

    def add_spelling(self, spelling: str, name: str) -> None:
        """Take one more way to write a name. One that two names share stands for neither."""
        text = _unpadded(key(spelling))
        self._other[text] = name if self._other.get(text, name) == name else None
        self._found.clear()

    def add_codes(self, table: Table) -> list[TypedColumn]:
        """Take a column such as Code or SKU of the plan's own table as other names for its rows. Returns those."""
        beside = [*table.others, *([table.columns["Notes"]] if "Notes" in table.columns else [])]
        columns = [column for column in beside if read_header(column.name, "stock").known.meaning == NAME]
        for column in columns:
            for row in table.rows:
                if (code := table.at(row, column.number)) is not None:
                    self.add_spelling(as_text(code), table.text(row, table.kind.name))
        return columns

    def find(self, value: Value) -> str | None:
        """The plan's name for what a cell names; None if it has none, or has two."""
        if value not in self._found:
            self._found[value] = self._search(key(as_text(value)))
        return self._found[value]

    def exactly(self, value: Value) -> str | None:
        """The name that differs from a cell's only in case and spacing."""
        return self._exact.get(key(as_text(value)))

    def _plain(self, text: str) -> str | None:
        """The name that has this very spelling."""
        return self._exact.get(text) or self._other.get(_unpadded(text))

    def _search(self, text: str) -> str | None:
        """Try the whole text, and then its parts."""
        if not text:
            return None
        if name := self._plain(text):
            return name
        if pair := code_and_name(text):
            found = {self._plain(part) for part in pair} - {None}
            if found:
                return found.pop() if len(found) == 1 else None
        if " : " in text:
            return self._plain(text.rpartition(" : ")[2])  # NetSuite puts an item's group before it.
        code, _, rest = text.partition(" ")
        # `F100 Chair` is the plan's F100. It is not its Chair, any more than `M6 Screw` is its Screw.
        return self._plain(code) if rest and re.fullmatch(r"[a-z]*-?\d{3,}[\w-]*", code) else None

    def slip_for(self, text: str, among: Iterable[str]) -> str | None:
        """The name of which this is a likely slip. One with other digits is another item."""
        _, name = code_and_name(key(text)) or ("", text)
        return closest_with_its_digits(name, among)


def shown_name(value: Value) -> str:
    """A name for an item that only a list knows: `Leg`, of `[S200] Leg`."""
    text = as_text(value)
    found = _PAIRS[0].fullmatch(text)
    return found["name"] if found else text
