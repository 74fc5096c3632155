"""Parse a measure such as `Profit - 0.1*Over(Spending)`. The text is never run as code."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, field, replace
from typing import Protocol

from gp_xl.model.address import Cell
from gp_xl.model.measures import Kind, Measure, Term
from gp_xl.model.words import plain, quote, tidy
from gp_xl.reading.tables import numbers

LONGEST = 20_000
DEEPEST = 50

_BARE = re.compile(r"(?:'(?:[^']|'')*'!|[^-+*/()\[\]])+")
_BRACKETED = re.compile(r"\[((?:[^\]]|\]\])*)\]")
_NUMBER = re.compile(r"(?:[0-9][0-9.,]*|[.,][0-9]+)(?:[eE][-+]?[0-9]{1,3})? ?%?(?= *(?:[-+*/)]|$))")
_SIGNS = str.maketrans("×∙÷", "**/")

_WHOLE = "A ratio must be the whole measure, as in (A + B) / C. Put parentheses round its top, or use two goals."
Terms = dict[Term, float]


class BadMeasure(ValueError):
    """The message says why, and what to type."""


class Names(Protocol):
    def knows(self, name: str) -> bool: ...

    def resolve(self, name: str) -> Terms:
        """What a name stands for; raises BadMeasure."""

    def call(self, function: str, name: str) -> Terms:
        """What `function(name)` stands for; raises BadMeasure."""


@dataclass
class _Sum:
    terms: Terms = field(default_factory=dict)
    constant: float = 0.0
    #: Numbers in it that are also names, and have not turned out to multiply anything.
    doubtful: list[str] = field(default_factory=list)
    bottom: Measure | None = None

    def times(self, by: float) -> _Sum:
        return _Sum(
            {term: value * by for term, value in self.terms.items()}, self.constant * by, self.doubtful, self.bottom
        )

    @property
    def varies(self) -> bool:
        return bool(self.terms or self.bottom)

    def over(self, bottom: Measure | None) -> _Sum:
        """The same as a ratio with this bottom, which only a plain number or such a ratio can be."""
        if self.bottom is not None and bottom is not None and replace(self.bottom, text=bottom.text) == bottom:
            return self
        if self.varies and (self.bottom or bottom):
            raise BadMeasure(_WHOLE)
        if bottom is None:
            return self
        return _Sum(dict(bottom.terms), bottom.constant, self.doubtful, bottom).times(self.constant)


def parse_measure(text: str, names: Names, cell: Cell | None = None, mark: str | None = None) -> Measure:
    """`mark` is the sheet's decimal mark, if its numbers show one."""
    if len(text) > LONGEST:
        raise BadMeasure(f"This measure is longer than {LONGEST:,} characters. Put its numbers in a column instead.")
    if names.knows(text):
        total = _Sum(names.resolve(text))
    else:
        total = _Parser(plain(text).translate(_SIGNS).strip().removeprefix("="), names, mark).parse()
    if total.doubtful:
        name = total.doubtful[0]
        raise BadMeasure(
            f"{name} could be a number or a name. Write [{name}] for the name, or {name}.0 for the number."
        )
    if not all(math.isfinite(value) and abs(value) < 1e15 for value in (total.constant, *total.terms.values())):
        raise BadMeasure("A number in this measure is too large to work with. Use larger units.")
    return Measure(
        tuple((term, by) for term, by in total.terms.items() if by), total.constant, tidy(text), cell, total.bottom
    )


class _Parser:
    def __init__(self, text: str, names: Names, mark: str | None) -> None:
        self._text, self._names, self._mark = text, names, mark
        self._at = 0

    def parse(self) -> _Sum:
        total = self._sum(0)
        if self._peek() == ")":
            raise BadMeasure("This measure has a ) with no ( before it. Remove it, or add the (.")
        if self._peek():
            raise BadMeasure(f"A sign is missing before {quote(self._text[self._at :])}. Add +, -, * or /.")
        return total

    def _peek(self) -> str:
        while self._text[self._at : self._at + 1].isspace():
            self._at += 1
        return self._text[self._at : self._at + 1]

    def _take(self) -> str:
        sign = self._peek()
        self._at += 1
        return sign

    def _sum(self, depth: int) -> _Sum:
        if depth > DEEPEST:
            raise BadMeasure(f"This measure has more than {DEEPEST} levels of parentheses. Simplify it.")
        total = self._product(depth)
        while self._peek() in ("+", "-"):
            sign = -1.0 if self._take() == "-" else 1.0
            part = self._product(depth)
            bottom = total.bottom or part.bottom
            total, part = total.over(bottom), part.over(bottom)
            for term, by in part.terms.items():
                total.terms[term] = total.terms.get(term, 0.0) + sign * by
            total.constant += sign * part.constant
            total.doubtful += part.doubtful
        return total

    def _product(self, depth: int) -> _Sum:
        left = self._factor(depth)
        while self._peek() in ("*", "/"):
            sign, start, right = self._take(), self._at, self._factor(depth)
            if right.varies and sign == "/":
                if left.bottom or right.bottom:
                    raise BadMeasure(_WHOLE)
                text = self._text[start : self._at].strip()
                bottom = Measure(tuple((term, by) for term, by in right.terms.items() if by), right.constant, text)
                left = _Sum(left.terms, left.constant, left.doubtful + right.doubtful, bottom)
                continue
            if right.varies and left.varies:
                raise BadMeasure("A measure can be multiplied only by numbers. Use a goal for each part instead.")
            if sign == "/" and not right.constant:
                raise BadMeasure("This measure divides by zero. Change the number after the /.")
            if right.varies:
                left = right.times(left.constant)
            else:
                left = left.times(1 / right.constant if sign == "/" else right.constant)
                left.doubtful = left.doubtful + ([] if left.varies else right.doubtful)
        return left

    def _factor(self, depth: int) -> _Sum:
        sign = 1.0
        while self._peek() in ("+", "-"):
            sign *= -1.0 if self._take() == "-" else 1.0
        return self._atom(depth).times(sign)

    def _atom(self, depth: int) -> _Sum:
        first = self._peek()
        if first == "(":
            self._take()
            inner = self._sum(depth + 1)
            if self._take() != ")":
                raise BadMeasure(
                    "This measure has a ( that is not closed, or a sign is missing. Check its parentheses."
                )
            return inner
        if first == "[":
            return _Sum(self._names.resolve(self._bracketed()))
        if found := _NUMBER.match(self._text, self._at):
            self._at = found.end()
            return self._number(found[0].strip())
        if not (found := _BARE.match(self._text, self._at)):
            where = f"before {quote(self._text[self._at :])}" if first else "at the end"
            raise BadMeasure(f"A name or a number is missing {where}. Put a name that has signs in it in [brackets].")
        start, self._at = found.span()
        name = found[0].strip()
        if self._peek() == "(":
            terms = self._names.call(name, self._argument())
            blend = [Term(Kind.CONTENT, term.name) for term in terms if term.kind is Kind.CONTENT]
            return _Sum(terms, bottom=Measure(((blend[0], 1.0),), text=blend[0].name) if blend else None)
        if self._peek() in ("+", "-", "*", "/"):
            more = _BARE.match(self._text, self._at + 1)
            for end in (self._at + 1, more.end() if more else self._at + 1):
                if self._names.knows(whole := self._text[start:end].strip()):
                    raise BadMeasure(f"{quote(whole)} could be one name or a sum. Write [{whole}] for the name.")
        return _Sum(self._names.resolve(name))

    def _number(self, text: str) -> _Sum:
        # In a measure a point is a decimal point, unless the sheet's numbers use a comma.
        mark = ("." if self._mark != "," else None) if "," not in text else self._mark
        try:
            value = numbers.parse(text, mark).value
        except numbers.NotANumber as reason:
            if self._names.knows(text):
                return _Sum(self._names.resolve(text))
            raise BadMeasure(str(reason)) from None
        return _Sum(constant=value, doubtful=[text] if self._names.knows(text) else [])

    def _bracketed(self) -> str:
        found = _BRACKETED.match(self._text, self._at)
        if not found:
            raise BadMeasure("This measure has a [ that is not closed. Add the ].")
        self._at = found.end()
        return found[1].replace("]]", "]")

    def _argument(self) -> str:
        """A function takes one name, so everything up to its closing parenthesis is that name."""
        self._take()
        start = self._at
        if self._peek() == "[":
            name = self._bracketed()
            if self._take() == ")":
                return name
        depth = 1
        for end in range(start, len(self._text)):
            depth += {"(": 1, ")": -1}.get(self._text[end], 0)
            if not depth:
                self._at = end + 1
                return self._text[start:end].strip()
        raise BadMeasure("This measure has a ( that is not closed after its name. Add the ).")
