"""What the names in a measure stand for."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping

from gp_xl.model.measures import BUILT_IN_PROFIT, Kind, Term
from gp_xl.model.plant import Place, Plant
from gp_xl.model.words import hint, key, listing, quote
from gp_xl.reading.measure_parser import BadMeasure, Terms

_BARE = (Kind.COST, Kind.REVENUE, Kind.PRODUCTION, Kind.SHORTFALL, Kind.STOCK, Kind.UTILISATION)
_FUNCTIONS = {key(kind): kind for kind in Kind if kind not in (Kind.COLUMN, Kind.COST, Kind.REVENUE, Kind.PRODUCTION)}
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
    def __init__(self, plant: Plant, columns: Mapping[str, str], goals: Iterable[str], accounts: Iterable[str]) -> None:
        """`columns` gives the names of the user's own columns, by each key that they go by."""
        self._plant = plant
        self._products, self._materials = by_key(plant.products), by_key(plant.materials)
        self._goals, self._accounts = by_key(goals), by_key(accounts)
        self._bare: dict[str, list[tuple[str, Terms]]] = {}
        self._spelt = [*plant.products, *columns.values(), *_BARE, "Profit"]
        for name in plant.products:
            self._define(name, "a product", {Term(Kind.MADE, name): 1.0})
        for spelling, name in columns.items():
            self._define(spelling, "a column", {Term(Kind.COLUMN, name): 1.0})
        for kind in _BARE:
            self._define(kind, "a built-in measure", {Term(kind): 1.0})
        self._define("utilization", "a built-in measure", {Term(Kind.UTILISATION): 1.0})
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
        if kind is None:
            if self.knows(whole := f"{function} ({name})") or self.knows(whole := f"{function}({name})"):
                raise BadMeasure(f"Write [{whole}], in brackets, because the name has parentheses in it.")
            if re.fullmatch(r"[0-9.,]+", function):
                raise BadMeasure(f"A sign is missing after {function}; did you mean {function}*({name})?")
            choices = list(dict.fromkeys(_FUNCTIONS.values()))
            advice = hint(function, choices, f"Use {listing(choices, 12, 'or')}.")
            raise BadMeasure(f"{quote(function)} cannot take a name in parentheses{advice}")
        if kind in (Kind.LOAD, Kind.UTILISATION):
            places = find_place(self._plant, name)
            if len(places) > 1:
                raise BadMeasure(two_places(name))
            if places:
                return self._checked({Term(kind, *places[0]): 1.0})
        names, what = {
            Kind.LOAD: (by_key([*self._plant.facilities, *self._plant.stages]), "facility or stage"),
            Kind.UTILISATION: (by_key([*self._plant.facilities, *self._plant.stages]), "facility or stage"),
            Kind.USED: (self._materials | self._products, "material or product"),
            Kind.UNDER: (self._goals, "goal"),
            Kind.OVER: (self._goals, "goal"),
            Kind.BALANCE: (self._accounts, "account"),
        }.get(kind, (self._products, "product"))
        if key(name) not in names:
            advice = hint(name, names.values(), f"Put the name of one inside {kind}().")
            raise BadMeasure(f"There is no {what} called {quote(name)}{advice}")
        return self._checked({Term(kind, names[key(name)]): 1.0})

    def _checked(self, terms: Terms) -> Terms:
        plant = self._plant
        for term in terms:
            if term.kind is Kind.UTILISATION and not any(
                any(plant.facilities[name].capacity.values) for name in plant.members(term.place)
            ):
                raise BadMeasure("Utilisation needs a facility with a Capacity above zero. Give one, or use Load().")
        return dict(terms)
