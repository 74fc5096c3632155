"""A pasted table is passed over when the plan already states the same thing, so that nothing counts twice."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import replace

from gp_xl.cells.table import Table, Tables
from gp_xl.model.basics.errors import Notes
from gp_xl.model.basics.words import key
from gp_xl.model.format.columns import FACILITIES, MATERIALS, PERIODS, PRODUCTS, RECIPES, SITES
from gp_xl.reading.recipes import Draft, read_drafts
from gp_xl.reading.tables.fields import Fields
from gp_xl.reading.tables.vocabulary import word

DRAWN_ON = "the plan's input formulas already draw on it"
NAMES_NONE = "it names none of the plan's products"
NAMES_NO_SITE = "it names none of the plan's sites"
PASSED_OVER = "a list is passed over"


def _names_in(table: Table | None) -> dict[str, str]:
    """A table's names by key. They are read from the bottom up, so that of two spellings the first is kept."""
    if table is None:
        return {}
    names = [table.text(row, table.kind.name) for row in reversed(table.rows)]
    return {key(name): name for name in names}


class ItemNames:
    """The materials and products by key, and what each product's recipes need or run on, from the rows as typed."""

    def __init__(self, tables: Tables, drafts: Iterable[Draft]) -> None:
        self.materials = _names_in(tables.get(MATERIALS))
        self.products = _names_in(tables.get(PRODUCTS))
        self._taken: set[tuple[str, str]] = set()
        for draft in drafts:
            inputs = [line.item for role, lines in draft.lines.items() if role != "Makes" for line in lines]
            for line in draft.lines["Makes"]:
                self.products.setdefault(key(line.item), line.item)
                self._taken |= {(key(line.item), key(item)) for item in inputs}

    def find(self, name: str) -> str | None:
        """A material's or a product's name, as its own table spells it."""
        return self.materials.get(key(name)) or self.products.get(key(name))

    def takes(self, product: str, item: str) -> bool:
        """Whether some recipe of a product needs this item, or runs on it."""
        return (key(product), key(item)) in self._taken


def stores_in(tables: Tables) -> list[str]:
    """The sites that Facilities and Sites name, each as it is first spelt."""
    sites: dict[str, str] = {}
    for table in (tables[kind] for kind in (FACILITIES, SITES) if kind in tables):
        for site in filter(None, (table.text(row, "Site") for row in table.rows)):
            sites.setdefault(key(site), site)
    return list(sites.values())


def stages_in(tables: Tables) -> dict[str, str]:
    """Each facility's Stage, as typed."""
    table = tables.get(FACILITIES)
    return {table.text(row, "Facility"): table.text(row, "Stage") for row in table.rows} if table else {}


def item_names(tables: Tables) -> ItemNames:
    """The names, read ahead of the tables themselves. Faults in Recipes are reported later, and not here."""
    recipes = tables.get(RECIPES)
    if recipes is not None:  # Their figures take the longest to read, and name nothing.
        naming = {header: column for header, column in recipes.columns.items() if header in ("Recipe", "Role", "Item")}
        recipes = replace(recipes, columns=naming)
    return ItemNames(tables, read_drafts(recipes, Fields((), Notes()), 1).values())


def figure_stated(header: str, named: Collection[str], tables: Tables, in_rows: bool = True) -> str:
    """Why a list of Demand, Opening stock or Arriving is passed over, given the keys of the items that it names.

    Without `in_rows`, only Periods counts, and not the items' own rows.
    """
    stated = []
    if (periods := tables.get(PERIODS)) is not None:
        rows = [row for row in periods.rows if PRODUCTS.headers.get(word(periods.text(row, "Field"))) == header]
        stated += [periods.text(row, "Name") for row in rows]
    for table in (tables[kind] for kind in (PRODUCTS, MATERIALS) if kind in tables and in_rows):
        stated += [table.text(row, table.kind.name) for row in table.rows if table.value(row, header) is not None]
    return next((f"the plan already gives the {header} for {name}" for name in stated if key(name) in named), "")


def needs_stated(pairs: Iterable[tuple[str, str]], names: ItemNames, tables: Tables, by_stage: bool) -> str:
    """Why a bill or a routing is passed over, given each product and what it takes. A routing is `by_stage` too."""
    headed = {key(column.name) for column in tables[PRODUCTS].others} if PRODUCTS in tables else set()
    stages = {key(name): stage for name, stage in stages_in(tables).items()} if by_stage else {}
    for product, subject in pairs:
        for each in (key(subject), key(stages.get(key(subject), ""))):
            if each in headed or names.takes(product, each):
                return f"the plan already says what {product} takes of {subject}"
    return ""
