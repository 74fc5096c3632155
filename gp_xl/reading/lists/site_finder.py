"""The site that a line of a list is about. In a plan with no Lanes there is only one, whatever the lists say."""

from __future__ import annotations

from collections.abc import Collection

from gp_xl.model.basics.words import listing
from gp_xl.reading.lists.layout import Layout
from gp_xl.reading.lists.name_finder import NameFinder
from gp_xl.reading.lists.names import Names
from gp_xl.reading.lists.profile import ListRow
from gp_xl.reading.lists.vocabulary import SITE


class SiteFinder:
    """`names` are all the sites, or None with no Lanes. Only the `stores` may keep stock."""

    def __init__(self, names: Names | None, stores: Collection[str]) -> None:
        self._names = names
        self._stores = stores
        self._finders: dict[Layout, tuple[NameFinder, list[int]]] = {}
        self._asked: set[tuple[Layout, object]] = set()

    def site(self, layout: Layout, row: ListRow) -> str:
        """Empty if the line names none. Of several columns, such as a plant and a bin, the first that is a site."""
        if self._names is None:
            return ""
        if layout not in self._finders:
            self._finders[layout] = (
                NameFinder(self._names, layout.questions),
                [each.number for each in layout.all(SITE)],
            )
        finder, columns = self._finders[layout]
        filled = [column for column in columns if column in row.cells]
        found = next(filter(None, (finder.find(row.cells[column]) for column in filled)), "")
        if filled and not found and self._is_new(layout, row.cells[filled[0]]):
            cell = layout.frame.grid.cell(row.number, filled[0])
            finder.ask(row.cells[filled[0]], cell, "is no site", list(self._names), "Add it to Sites or to Lanes.")
        return found

    def store(self, layout: Layout, row: ListRow) -> str:
        """The same, for goods that are there or will be delivered there."""
        site = self.site(layout, row)
        if site and site not in self._stores and self._is_new(layout, site):
            message = f"No stock is kept at {site}. Add it to Sites, or use {listing(list(self._stores), 4, 'or')}."
            layout.questions.notes.error(layout.frame.grid.cell(row.number, layout.number(SITE)), message)
        return site

    def _is_new(self, layout: Layout, value: object) -> bool:
        """One message for each word of a list is enough."""
        is_new = (layout, value) not in self._asked
        self._asked.add((layout, value))
        return is_new
