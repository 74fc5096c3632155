"""The site that a line of a list is about. In a plan with no Lanes there is only one, whatever the lists say."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from gp_xl.model.basics.words import key, listing
from gp_xl.reading.lists.layout import Layout
from gp_xl.reading.lists.name_finder import NameFinder
from gp_xl.reading.lists.names import Names
from gp_xl.reading.lists.profile import ListRow
from gp_xl.reading.lists.vocabulary import CUSTOMER, IGNORE, SITE


class SiteFinder:
    """`names` are all the sites, or None with no Lanes. Only the `stores` may keep stock."""

    def __init__(self, names: Names | None, stores: Collection[str]) -> None:
        self._names = names
        self._stores = stores
        self._finders: dict[Layout, tuple[NameFinder, list[int]]] = {}
        self._asked: set[tuple[Layout, object]] = set()

    def settle_destinations(self, layout: Layout) -> None:
        """In a list of demand, a column such as Ship to may name where lanes lead, and a Warehouse where they begin."""
        if self._names is None:
            return
        ends = Names(name for name in self._names if name not in self._stores)
        named = [each for each in (*layout.all(SITE), *layout.all(CUSTOMER)[:1]) if each.naming(ends)]
        others = layout.free(lambda each: not each.is_numeric and each.naming(ends) >= 0.5)
        sources = [each for each in layout.all(SITE) if not each.naming(ends)]
        doubted = [each for each in sources if each not in layout.answered and key(each.typed) != key(SITE)]
        if doubted and (named or others):
            where = (named or others)[0].quoted
            layout.ask(doubted[0], f"Is a line wanted at its {doubted[0].quoted}, or at its {where}?", IGNORE)
        if others and not named and len(sources) == len(doubted):
            layout.give(others[0], SITE)

    def doubt_forecasts(self, lists: Sequence[Layout]) -> None:
        """Beside Orders, the rest of a forecast is one line for each product, wherever its own lines were for."""
        if self._names is None or not any(layout.role == "orders" for layout in lists):
            return
        for layout in (each for each in lists if each.role == "forecast"):
            for profile in [each for each in layout.all(SITE, CUSTOMER) if each.naming(self._names)][:1]:
                message = f"Beside Orders, a forecast's {profile.quoted} does not count: any site may serve the rest"
                fix = "To ship it, add what is not yet ordered to Orders."
                layout.questions.notes.caution(
                    profile.cell, f"{message} of it, with no freight. {fix}", "a forecast is not by site"
                )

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
