"""What a measure of goods may name: `Made(Paste)`, `Lateness(Acme)`, `Stock(Chair, Leeds)`."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from functools import cached_property

from gp_xl.model.basics.words import hint, key, listing, quote
from gp_xl.model.problem.measures import Kind, Term
from gp_xl.model.problem.plant import Plant
from gp_xl.reading.measure_parser import BadMeasure, Terms

MATERIAL, PRODUCT, BOUGHT_IN, FAMILY, COLUMN = "material", "product", "bought-in product", "family", "column"
CUSTOMER, SUPPLIER, SITE = "customer or order", "supplier", "site"
_OF_SALES = (PRODUCT, FAMILY, CUSTOMER, SITE)
_OF_ITEMS = (MATERIAL, PRODUCT, FAMILY)
#: What each measure may name. A name that two of these share is the earlier's.
SUBJECTS: Mapping[Kind, tuple[str, ...]] = {
    Kind.MADE: (PRODUCT, FAMILY, COLUMN, SITE),
    **dict.fromkeys((Kind.SOLD, Kind.REVENUE, Kind.SHORTFALL, Kind.BACKLOG, Kind.LATENESS), _OF_SALES),
    Kind.STOCK: (*_OF_ITEMS, COLUMN, SITE),
    Kind.WASTE: (*_OF_ITEMS, SITE),
    Kind.LOW_STOCK: (*_OF_ITEMS, SITE),
    Kind.USED: _OF_ITEMS,
    Kind.CHANGE: _OF_ITEMS,
    Kind.BOUGHT: (MATERIAL, BOUGHT_IN, SUPPLIER, SITE),
    Kind.SHIPPED: (SITE, *_OF_ITEMS),
}
#: The field of a term that each fills.
_FIELDS = {COLUMN: "column", CUSTOMER: "party", SUPPLIER: "party", SITE: "site"}


def by_key(names: Iterable[str]) -> dict[str, str]:
    """Names by what their spellings have in common."""
    return {key(name): name for name in names}


def listed(text: str) -> list[str]:
    """The names in a list with commas between, each of which may be in square brackets."""
    pieces = re.findall(r"\s*\[[^]]*\]\s*|[^,;]+", text) or [""]
    return [piece.strip().removeprefix("[").removesuffix("]") for piece in pieces]


class Subjects:
    """`columns` gives the names of the user's own columns, by each key that they go by."""

    def __init__(self, plant: Plant, columns: Mapping[str, str]) -> None:
        self._plant = plant
        self._columns = columns

    @cached_property
    def known(self) -> dict[str, Mapping[str, str]]:
        """The names of each kind of subject. Orders may be many, so this waits until a measure needs it."""
        plant = self._plant
        return {
            MATERIAL: by_key(plant.materials),
            PRODUCT: by_key(plant.products),
            BOUGHT_IN: by_key(name for name, product in plant.products.items() if product.is_supplied),
            FAMILY: by_key(self.families),
            COLUMN: self._columns,
            CUSTOMER: by_key(sorted(plant.orders.parties)),
            SUPPLIER: by_key(plant.suppliers),
            SITE: plant.geography.by_key,
        }

    @cached_property
    def families(self) -> dict[str, list[str]]:
        """Each family's products."""
        members: dict[str, list[str]] = {name: [] for name in self._plant.families}
        for product in self._plant.products.values():
            if product.family:
                members.setdefault(product.family, []).append(product.name)
        return members

    def terms(self, kind: Kind, text: str) -> Terms:
        """One term; or for a family, one for each of its products. Raises BadMeasure."""
        names = [text] if self._role(kind, text) else listed(text)
        chosen: dict[str, str] = {}
        members = [""]
        for name in names:
            role = self._role(kind, name)
            if role is None:
                raise BadMeasure(self._no_such(kind, name if self._role(kind, names[0]) else text))
            field = _FIELDS.get(role, "name")
            if field in chosen or {field, *chosen} >= {"name", "column"}:
                raise BadMeasure(f"{kind}() takes one {role} at a time. Add them up, as in {kind}(A) + {kind}(B).")
            chosen[field] = key(name) if field == "party" else self.known[role][key(name)]
            if field == "name":
                members = self.families[chosen[field]] if role == FAMILY else [chosen[field]]
        column, party, site = (chosen.get(field, "") for field in ("column", "party", "site"))
        if kind is Kind.MADE and column:
            return self._column_as_made(column, site)
        return {Term(kind, member, column=column, party=party, site=site): 1.0 for member in members}

    def _column_as_made(self, column: str, site: str) -> Terms:
        """`Made(Pallets)` says outright what `Pallets` means."""
        if site:
            raise BadMeasure(f"Made({column}) is for all sites together. Remove {quote(site)}.")
        return {Term(Kind.COLUMN, column): 1.0}

    def _role(self, kind: Kind, name: str) -> str | None:
        """The kind of subject that a name is, of those that a measure takes."""
        return next((role for role in SUBJECTS[kind] if key(name) in self.known[role]), None)

    def _no_such(self, kind: Kind, name: str) -> str:
        """It speaks only of the kinds of subject that this plan has."""
        first, *others = SUBJECTS[kind]
        roles = [first, *(role for role in others if role == PRODUCT or (self.known[role] and role != COLUMN))]
        names = [each for role in SUBJECTS[kind] for each in self.known[role].values()]
        what = listing([part for role in roles for part in role.split(" or ")], joiner="or")
        return f"There is no {what} called {quote(name)}{hint(name, names, f'Put the name of one inside {kind}().')}"
