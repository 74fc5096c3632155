"""What the names in a measure stand for."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

from gp_xl.model.measures import BUILT_IN_PROFIT, Kind, Measure, Term
from gp_xl.model.plant import Place, Plant
from gp_xl.model.words import hint, key, listing, quote
from gp_xl.reading.measure_parser import BadMeasure, Terms, parse_measure

_BARE = (Kind.COST, Kind.REVENUE, Kind.PRODUCTION, Kind.SHORTFALL, Kind.STOCK, Kind.UTILISATION)
_FUNCTIONS = {
    key(kind): kind
    for kind in Kind
    if kind not in (Kind.COLUMN, Kind.CONTENT, Kind.PIECE, Kind.COST, Kind.REVENUE, Kind.PRODUCTION)
}
#: These give way to a product, a material or a column of the same name.
NEWER = (Kind.BACKLOG, Kind.WASTE, Kind.OVERTIME, Kind.HEADCOUNT)
_AT_PLACES = (Kind.LOAD, Kind.UTILISATION, Kind.OVERTIME, Kind.HEADCOUNT)
_DEEPEST_MOVE = 3
_FUNCTIONS["utilization"] = Kind.UTILISATION


def by_key(names: Iterable[str]) -> dict[str, str]:
    return {key(name): name for name in names}


def find_place(plant: Plant, name: str) -> list[Place]:
    """The facility and the stage of this name. A stage of just its namesake is that facility."""
    places = [Place(each) for each in plant.facilities if key(each) == key(name)]
    stages = [stage for stage in plant.stages if key(stage) == key(name)]
    return places + [Place(stage, True) for stage in stages if plant.stages[stage] != [p.name for p in places]]


def two_places(name: str) -> str:
    return f"{quote(name)} is both a facility and a stage. Rename one of them."


class PlantNames:
    def __init__(
        self,
        plant: Plant,
        columns: Mapping[str, str],
        goals: Iterable[str],
        accounts: Iterable[str],
        mark: str | None = None,
    ) -> None:
        """`columns` gives the names of the user's own columns, by each key that they go by."""
        self._plant, self._columns, self._mark, self._depth = plant, columns, mark, 0
        self._products, self._materials = by_key(plant.products), by_key(plant.materials)
        self._goals, self._accounts = by_key(goals), by_key(accounts)
        self._bare: dict[str, list[tuple[str, Terms]]] = {}
        self._spelt = [*plant.products, *columns.values(), *_BARE, *NEWER, "Profit"]
        for name in plant.products:
            self._define(name, "a product", {Term(Kind.MADE, name): 1.0})
        for spelling, name in columns.items():
            self._define(spelling, "a column", {Term(Kind.COLUMN, name): 1.0})
        for kind in _BARE:
            self._define(kind, "a built-in measure", {Term(kind): 1.0})
        self._define("utilization", "a built-in measure", {Term(Kind.UTILISATION): 1.0})
        for kind in (kind for kind in NEWER if not self.knows(kind) and key(kind) not in self._materials):
            self._define(kind, "a built-in measure", {Term(kind): 1.0})
        if "profit" not in columns:
            self._define("profit", "a built-in measure", dict(BUILT_IN_PROFIT.terms))

    def _define(self, name: str, what: str, terms: Terms) -> None:
        self._bare.setdefault(key(name), []).append((what, terms))

    def knows(self, name: str) -> bool:
        return key(name) in self._bare

    def resolve(self, name: str) -> Terms:
        meanings = self._bare.get(key(name), [])
        if len(meanings) > 1:
            fix = f"Write Made({name}) for the product, or rename it." if key(name) in self._products else "Rename one."
            raise BadMeasure(f"{quote(name)} is both {listing([what for what, _ in meanings])}. {fix}")
        if not meanings:
            raise BadMeasure(f"{quote(name)} is not a measure{self._advice(name)}")
        return self._checked(meanings[0][1])

    def _advice(self, name: str) -> str:
        if find_place(self._plant, name):
            return f"; did you mean Load({name})?"
        for names, function in ((self._materials, "Used"), (self._accounts, "Balance")):
            if key(name) in names:
                return f"; did you mean {function}({name})?"
        if (found := re.fullmatch(r"([0-9.]+) ?(.+)", name)) and self.knows(found[2]):
            return f"; did you mean {found[1]}*{found[2]}?"
        if key(name) in ("price", "sales"):
            return "; did you mean Revenue?"
        return hint(name, self._spelt, "Use a product, a column of numbers, or a measure such as Cost or Profit.")

    def call(self, function: str, name: str) -> Terms:
        kind = _FUNCTIONS.get(key(function))
        if (
            key(function) in self._columns
            and (kind is None or self._blend(name))
            and not self.knows(f"{function} ({name})")
        ):
            if (product := self._blend(name)) is None:
                raise BadMeasure(
                    f"{function}({name}) is an average over a blend, but no May use lines make {quote(name)}."
                )
            return {Term(Kind.CONTENT, product, column=self._columns[key(function)]): 1.0}
        if kind in (Kind.RISE, Kind.FALL):
            return {Term(kind, name, inner=self._moving(name)): 1.0}
        if kind is Kind.KINDS:
            return {Term(kind, name, inner=self._kinds(name)): 1.0}
        if kind is None:
            if self.knows(whole := f"{function} ({name})") or self.knows(whole := f"{function}({name})"):
                raise BadMeasure(f"Write [{whole}], in brackets, because the name has parentheses in it.")
            if re.fullmatch(r"[0-9.,]+", function):
                raise BadMeasure(f"A sign is missing after {function}; did you mean {function}*({name})?")
            choices = list(dict.fromkeys([*_FUNCTIONS.values(), *self._columns.values()]))
            advice = hint(function, choices, f"Use {listing(choices, 12, 'or')}.")
            raise BadMeasure(f"{quote(function)} cannot take a name in parentheses{advice}")
        if kind in _AT_PLACES:
            places = find_place(self._plant, name)
            if len(places) > 1:
                raise BadMeasure(two_places(name))
            if places:
                return self._checked({Term(kind, *places[0]): 1.0})
        names, what = {
            **dict.fromkeys(_AT_PLACES, (by_key([*self._plant.facilities, *self._plant.stages]), "facility or stage")),
            **dict.fromkeys(
                (Kind.USED, Kind.STOCK, Kind.WASTE), (self._materials | self._products, "material or product")
            ),
            Kind.BOUGHT: (self._materials, "material"),
            Kind.UNDER: (self._goals, "goal"),
            Kind.OVER: (self._goals, "goal"),
            Kind.BALANCE: (self._accounts, "account"),
        }.get(kind, (self._products, "product"))
        if key(name) not in names:
            advice = hint(name, names.values(), f"Put the name of one inside {kind}().")
            raise BadMeasure(f"There is no {what} called {quote(name)}{advice}")
        return self._checked({Term(kind, names[key(name)]): 1.0})

    def _blend(self, name: str) -> str | None:
        """The product of this name, or of the recipe of this name, if a blend makes it."""
        plant = self._plant
        made = [
            line.item for recipe in plant.blends if key(recipe) == key(name) for line in plant.recipes[recipe].makes
        ]
        product = self._products.get(key(name)) or next(iter(made), None)
        return product if product is not None and plant.blended(product) else None

    def _moving(self, text: str) -> Measure:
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
        items, terms = self._materials | self._products, {}
        pieces = [text] if key(text) in items else re.findall(r"\s*\[[^]]*\]\s*|[^,;]+", text)
        for name in (piece.strip().removeprefix("[").removesuffix("]") for piece in pieces or [""]):
            if key(name) not in items:
                advice = hint(name, items.values(), "List them with commas between, as in Kinds(Bread, Cake).")
                raise BadMeasure(f"There is no material or product called {quote(name)}{advice}")
            terms[Term(Kind.MADE if key(name) in self._products else Kind.USED, items[key(name)])] = 1.0
        return Measure(tuple(terms.items()))

    def _checked(self, terms: Terms) -> Terms:
        plant = self._plant
        for term in terms:
            if term.kind is Kind.UTILISATION and not any(
                plant.facilities[name].room(t) for name in plant.members(term.place) for t in plant.horizon
            ):
                raise BadMeasure("Utilisation needs a facility with a Capacity above zero. Give one, or use Load().")
        return dict(terms)
