"""What the names in a measure stand for."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from gp_xl.model.basics.words import hint, key, listing, quote
from gp_xl.model.problem.measures import BUILT_IN_PROFIT, Kind, Measure, Term
from gp_xl.model.problem.plant import Place, Plant
from gp_xl.reading.measure_parser import BadMeasure, Terms, parse_measure
from gp_xl.reading.measure_subjects import SUBJECTS, Subjects, listed
from gp_xl.reading.measure_subjects import by_key as by_key

_BARE = (Kind.COST, Kind.REVENUE, Kind.PRODUCTION, Kind.SHORTFALL, Kind.STOCK, Kind.UTILISATION)
_FUNCTIONS = {
    key(kind): kind
    for kind in Kind
    if kind not in (Kind.COLUMN, Kind.CONTENT, Kind.PIECE, Kind.COST, Kind.PRODUCTION, Kind.FREIGHT)
} | {"utilization": Kind.UTILISATION}
#: These give way to a product, a material or a column of the same name.
NEWER = (
    Kind.BACKLOG,
    Kind.WASTE,
    Kind.OVERTIME,
    Kind.HEADCOUNT,
    Kind.LATENESS,
    Kind.LOW_STOCK,
    Kind.CHANGE,
    Kind.SOLD,
    Kind.SHIPPED,
    Kind.FREIGHT,
)
_AT_PLACES = (Kind.LOAD, Kind.UTILISATION, Kind.OVERTIME, Kind.HEADCOUNT)
_DEEPEST_MOVE = 3
_BUILT_IN = "a built-in measure"


class _Meaning(NamedTuple):
    """One thing that a bare name may stand for, and what to call that in a message."""

    what: str
    terms: Terms


def find_place(plant: Plant, name: str) -> list[Place]:
    """The facility and the stage of this name. A stage of just its namesake is that facility."""
    places = [Place(each) for each in plant.facilities if key(each) == key(name)]
    namesakes = [place.name for place in places]
    for stage, members in plant.stages.items():
        if key(stage) == key(name) and members != namesakes:
            places.append(Place(stage, is_stage=True))
    return places


def two_places(name: str) -> str:
    """The message for a name that could mean either."""
    return f"{quote(name)} is both a facility and a stage. Rename one of them."


class PlantNames:
    """The `Names` of a planning sheet: its rows, its own columns and the built-in measures."""

    def __init__(
        self,
        plant: Plant,
        columns: Mapping[str, str],
        goals: Iterable[str],
        accounts: Iterable[str],
        mark: str | None = None,
    ) -> None:
        """`columns` gives the names of the user's own columns, by each key that they go by."""
        self._plant = plant
        self._columns = columns
        self._mark = mark
        #: How many calls of Rise and Fall are open.
        self._depth = 0
        self._products = by_key(plant.products)
        self._materials = by_key(plant.materials)
        self._subjects = Subjects(plant, columns)
        self._goals = by_key(goals)
        self._accounts = by_key(accounts)
        self._bare: dict[str, list[_Meaning]] = {}
        self._spelt = [*plant.products, *columns.values(), *_BARE, *NEWER, "Profit"]
        for name in plant.products:
            self._define(name, "a product", {Term(Kind.MADE, name): 1.0})
        for spelling, name in columns.items():
            self._define(spelling, "a column", {Term(Kind.COLUMN, name): 1.0})
        for kind in _BARE:
            self._define(kind, _BUILT_IN, {Term(kind): 1.0})
        self._define("utilization", _BUILT_IN, {Term(Kind.UTILISATION): 1.0})
        for kind in NEWER:
            if not self.knows(kind) and key(kind) not in self._materials:
                self._define(kind, _BUILT_IN, {Term(kind): 1.0})
        if "profit" not in columns:
            self._define("profit", _BUILT_IN, dict(BUILT_IN_PROFIT.terms))
        for family, members in self._subjects.families.items():
            if not self.knows(family):
                self._define(family, "a family", {Term(Kind.MADE, name): 1.0 for name in members})

    def _define(self, name: str, what: str, terms: Terms) -> None:
        """Give a bare name a meaning. One that has two is refused only when it is used."""
        self._bare.setdefault(key(name), []).append(_Meaning(what, terms))

    def knows(self, name: str) -> bool:
        """Whether a name has any meaning by itself."""
        return key(name) in self._bare

    def resolve(self, name: str) -> Terms:
        """A bare name's one meaning; raises BadMeasure."""
        meanings = self._bare.get(key(name), [])
        if len(meanings) > 1:
            fix = f"Write Made({name}) for the product, or rename it." if key(name) in self._products else "Rename one."
            raise BadMeasure(f"{quote(name)} is both {listing([meaning.what for meaning in meanings])}. {fix}")
        if not meanings:
            raise BadMeasure(f"{quote(name)} is not a measure{self._advice(name)}")
        return self._checked(meanings[0].terms)

    def _advice(self, name: str) -> str:
        """The end of the message for a name that has no meaning: what was probably meant."""
        if find_place(self._plant, name):
            return f"; did you mean Load({name})?"
        for names, function in ((self._materials, "Used"), (self._accounts, "Balance")):
            if key(name) in names:
                return f"; did you mean {function}({name})?"
        multiple = re.fullmatch(r"(?P<number>[0-9.]+) ?(?P<name>.+)", name)
        if multiple and self.knows(multiple["name"]):
            return f"; did you mean {multiple['number']}*{multiple['name']}?"
        if key(name) in ("price", "sales"):
            return "; did you mean Revenue?"
        return hint(name, self._spelt, "Use a product, a column of numbers, or a measure such as Cost or Profit.")

    def call(self, function: str, name: str) -> Terms:
        """What `function(name)` stands for: a built-in measure of something, or a column's average over a blend."""
        kind = _FUNCTIONS.get(key(function))
        is_column = key(function) in self._columns and not self.knows(f"{function} ({name})")
        if is_column and (kind is None or self._blend(name)):
            return self._quality(function, name)
        if kind is None:
            raise BadMeasure(self._no_function(function, name))
        if kind in (Kind.RISE, Kind.FALL):
            return {Term(kind, name, inner=self._moving(name)): 1.0}
        if kind is Kind.KINDS:
            return {Term(kind, name, inner=self._kinds(name)): 1.0}
        if kind in SUBJECTS:
            return self._subjects.terms(kind, name)
        term = self._at_place(kind, name) if kind in _AT_PLACES else self._of_row(kind, name)
        return self._checked({term: 1.0})

    def _quality(self, column: str, name: str) -> Terms:
        """The top of `Protein(Feed)`: each ingredient's figure times its amount."""
        product = self._blend(name)
        if product is None:
            raise BadMeasure(f"{column}({name}) is an average over a blend, but no May use lines make {quote(name)}.")
        return {Term(Kind.CONTENT, product, column=self._columns[key(column)]): 1.0}

    def _no_function(self, function: str, name: str) -> str:
        """The message for parentheses after something that cannot take them."""
        for whole in (f"{function} ({name})", f"{function}({name})"):
            if self.knows(whole):
                return f"Write [{whole}], in brackets, because the name has parentheses in it."
        if re.fullmatch(r"[0-9.,]+", function):
            return f"A sign is missing after {function}; did you mean {function}*({name})?"
        choices = list(dict.fromkeys([*_FUNCTIONS.values(), *self._columns.values()]))
        advice = hint(function, choices, f"Use {listing(choices, 12, 'or')}.")
        return f"{quote(function)} cannot take a name in parentheses{advice}"

    def _at_place(self, kind: Kind, name: str) -> Term:
        """A measure of a facility or a stage."""
        places = find_place(self._plant, name)
        if len(places) > 1:
            raise BadMeasure(two_places(name))
        if not places:
            known = by_key([*self._plant.facilities, *self._plant.stages])
            raise BadMeasure(_no_such("facility or stage", name, known, kind))
        return Term(kind, places[0].name, places[0].is_stage)

    def _of_row(self, kind: Kind, name: str) -> Term:
        """A measure of a goal or an account."""
        what, known = ("account", self._accounts) if kind is Kind.BALANCE else ("goal", self._goals)
        if key(name) not in known:
            raise BadMeasure(_no_such(what, name, known, kind))
        return Term(kind, known[key(name)])

    def _blend(self, name: str) -> str | None:
        """The product of this name, or of the recipe of this name, if a blend makes it."""
        plant = self._plant
        product = self._products.get(key(name))
        recipe = by_key(plant.blends).get(key(name))
        if product is None and recipe is not None and plant.recipes[recipe].makes:
            product = plant.recipes[recipe].makes[0].item
        return product if product is not None and plant.blended(product) else None

    def _moving(self, text: str) -> Measure:
        """The measure inside `Rise()` or `Fall()`."""
        if self._depth >= _DEEPEST_MOVE:
            raise BadMeasure(f"Rise and Fall can be nested only {_DEEPEST_MOVE} deep. Simplify this measure.")
        self._depth += 1
        try:
            measure = parse_measure(text, self, None, self._mark)
        finally:
            self._depth -= 1
        if measure.bottom is not None:
            raise BadMeasure("Rise and Fall cannot take a ratio. Set a limit on the ratio for each period instead.")
        return replace(measure, text="")

    def _kinds(self, text: str) -> Measure:
        """The list inside `Kinds()`, as the amounts of which it counts those above 0."""
        items = self._materials | self._products
        terms = {}
        sites = self._plant.geography.by_key
        for name in [text] if key(text) in items | sites else listed(text):
            if key(name) in sites and key(name) not in items:
                terms[Term(Kind.SHIPPED, site=sites[key(name)])] = 1.0
                continue
            if key(name) not in items:
                advice = hint(
                    name, (items | sites).values(), "List them with commas between, as in Kinds(Bread, Cake)."
                )
                raise BadMeasure(f"There is no material or product called {quote(name)}{advice}")
            kind = Kind.MADE if key(name) in self._products else Kind.USED
            terms[Term(kind, items[key(name)])] = 1.0
        return Measure(tuple(terms.items()))

    def _checked(self, terms: Terms) -> Terms:
        """A copy for the parser to add to. Raises BadMeasure for a utilisation that would divide by 0."""
        for term in terms:
            if term.kind is Kind.UTILISATION and not self._has_capacity(term.place):
                raise BadMeasure("Utilisation needs a facility with a Capacity above zero. Give one, or use Load().")
        return dict(terms)

    def _has_capacity(self, place: Place | None) -> bool:
        """Whether any facility there has some in any period."""
        plant = self._plant
        return any(plant.facilities[name].room(t) for name in plant.members(place) for t in plant.horizon)


def _no_such(what: str, name: str, known: Mapping[str, str], kind: Kind) -> str:
    """The message for a function of a name that is not among those that it takes."""
    advice = hint(name, known.values(), f"Put the name of one inside {kind}().")
    return f"There is no {what} called {quote(name)}{advice}"
