"""A pasted table is passed over when the plan already states the same thing, so that nothing counts twice."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from gp_xl.cells.grid import as_text
from gp_xl.cells.table import Frame, Tables
from gp_xl.model.columns import BILL, DEMAND, FACILITIES, LISTS, MATERIALS, PERIODS, PRODUCTS, RECIPES
from gp_xl.model.declarations import TableKind
from gp_xl.model.errors import Notes
from gp_xl.model.words import key
from gp_xl.reading.lists.entries import Pasted, firsts, read_pasted
from gp_xl.reading.lists.structure import subject_key
from gp_xl.reading.notices.format_1 import OldMeanings
from gp_xl.reading.recipes import Draft, read_drafts
from gp_xl.reading.tables.fields import Fields
from gp_xl.reading.tables.vocabulary import word


class ItemNames:
    """The materials and products by key, and what each product's recipes need or run on, from the rows as typed."""

    def __init__(self, tables: Tables, drafts: Iterable[Draft]) -> None:
        self.materials, self.products = (
            {key(name := tables[kind].text(row, kind.name)): name for row in tables[kind].rows[::-1]}
            if kind in tables
            else {}
            for kind in (MATERIALS, PRODUCTS)
        )
        self._taken: set[tuple[str, str]] = set()
        for draft in drafts:
            inputs = [line.item for role, lines in draft.lines.items() if role != "Makes" for line in lines]
            for line in draft.lines["Makes"]:
                self.products.setdefault(key(line.item), line.item)
                self._taken |= {(key(line.item), key(item)) for item in inputs}

    def find(self, name: str) -> str | None:
        return self.materials.get(key(name)) or self.products.get(key(name))

    def takes(self, product: str, item: str) -> bool:
        return (key(product), key(item)) in self._taken


def read_lists(
    sheet: str, frames: Mapping[TableKind, Frame], tables: Tables, old: OldMeanings, notes: Notes
) -> dict[TableKind, Pasted]:
    """Those that count."""
    lists = {}
    for kind in (kind for kind in LISTS if kind in frames and not old.only):
        if (pasted := read_pasted(frames[kind])) is None:
            continue
        if why := _stated_already(sheet, pasted, tables, old):
            notes.warn(pasted.table.frame.title, f"This {kind.title} table is passed over, because {why}.", True)
        else:
            lists[kind] = pasted
            notes.errors += pasted.notes.errors
            notes.warnings += pasted.notes.warnings
    return lists


def _stated_already(sheet: str, pasted: Pasted, tables: Tables, old: OldMeanings) -> str:
    kind, home, box = pasted.table.kind, pasted.table.grid.name, pasted.figures
    if box is not None and old.drawn.reach(home, box):
        return "the plan's input formulas already draw on it"
    names, named = (
        ItemNames(tables, read_drafts(tables.get(RECIPES), Fields((), Notes()), 1).values()),
        firsts(pasted.entries),
    )
    products, periods = tables.get(PRODUCTS), tables.get(PERIODS)
    if home != sheet and not named.keys() & names.products.keys():
        return "it names none of the plan's products"
    if kind is DEMAND:
        rows = (
            [r for r in periods.rows if PRODUCTS.headers.get(word(periods.text(r, "Field"))) == "Demand"]
            if periods
            else []
        )
        stated = [periods.text(row, "Name") for row in rows] if periods else []
        if products is not None and home != sheet:
            stated += [products.text(r, "Product") for r in products.rows if products.value(r, "Demand") is not None]
        return next((f"the plan already gives the Demand for {name}" for name in stated if key(name) in named), "")
    headed = {key(column.name) for column in products.others} if products else set()
    stages = tables[FACILITIES] if FACILITIES in tables and kind is not BILL else None
    stage_of = {key(stages.text(r, "Facility")): stages.text(r, "Stage") for r in stages.rows} if stages else {}
    for entry in (entry for entry in pasted.entries if entry.value is not None):
        subject = subject_key(entry, names.find)
        for each in (subject, key(stage_of.get(subject, ""))):
            if each in headed or names.takes(entry.product, each):
                return f"the plan already says what {entry.product} takes of {as_text(entry.subject)}"
    return ""
