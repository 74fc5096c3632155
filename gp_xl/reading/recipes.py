"""The Recipes table: first as it is typed, then with its names and units settled."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from gp_xl.cells.grid import ErrorValue
from gp_xl.cells.table import Table
from gp_xl.model.address import Cell
from gp_xl.model.plant import Line, Option, Place, Plant, Recipe, Work
from gp_xl.model.series import Series
from gp_xl.model.words import hint, key, quote
from gp_xl.reading.conversions import load_of
from gp_xl.reading.lists.entries import added_up
from gp_xl.reading.measure_names import two_places
from gp_xl.reading.tables.fields import Fields
from gp_xl.reading.tables.records import Record
from gp_xl.reading.tables.unit_words import Unit
from gp_xl.reading.tables.units import Thing
from gp_xl.reading.tables.vocabulary import ROLES

#: What a blank amount stands for: the sum of other lines, and its unit if they have one.
Total = tuple[float, Unit | None]


class TypedLine(NamedTuple):
    item: str
    amount: float | None
    item_cell: Cell
    cell: Cell


@dataclass
class Draft:
    """A recipe as typed, with its lines by role."""

    name: str
    cell: Cell
    lines: dict[str, list[TypedLine]] = field(default_factory=lambda: {role: [] for role in ROLES.values()})
    flawed: bool = False
    #: Its own numbers, and those of each May use line by its item's key. Periods may vary them.
    record: Record = field(init=False)
    options: dict[str, Record] = field(default_factory=dict)
    costs: list[tuple[float, Cell]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.record = Record(self.name, self.cell)


def read_drafts(table: Table | None, fields: Fields, periods: int) -> dict[str, Draft]:
    drafts: dict[str, Draft] = {}
    notes, draft = fields.notes, None
    if table is None:
        return drafts
    for row in table.rows:
        if name := table.text(row, "Recipe"):
            draft = drafts.setdefault(key(name), Draft(name, table.cell(row, "Recipe")))
        if draft is None:
            notes.error(table.cell(row, "Recipe"), "This line belongs to no recipe. Type the recipe's name.")
            draft = Draft("", table.cell(row, "Recipe"))
        if (cost := fields.in_row(table, row, "Cost")) is not None:
            draft.costs.append((cost, table.cell(row, "Cost")))
        if name and all(table.value(row, header) is None for header in ("Role", "Item", "Amount")):
            continue
        role, item = fields.keyword(table, row, "Role", ROLES), table.text(row, "Item")
        amount = fields.in_row(table, row, "Amount")
        if not item:
            notes.error(table.cell(row, "Item"), "Item is blank. Type what is needed, made or run on.")
        if role == "Needs" and table.value(row, "Amount") is None:
            notes.error(table.cell(row, "Amount"), "A Needs line must have an Amount. Type how much one run takes.")
        if role is None or not item or isinstance(table.value(row, "Item"), ErrorValue):
            draft.flawed = True
        else:
            draft.lines[role].append(TypedLine(item, amount, table.cell(row, "Item"), table.cell(row, "Amount")))
            _read_shares(table, row, draft, role, fields, periods)
    for draft in drafts.values():
        draft.record.numbers["Cost"] = Series.constant(*_cost(draft, fields), periods)
    return drafts


def _cost(draft: Draft, fields: Fields) -> tuple[float | None, Cell | None]:
    costs = [each for each in draft.costs if each[0]] or draft.costs[:1]
    if len(costs) > 1 and len({cost for cost, _ in costs}) == 1:
        message = f"{draft.name} has this Cost in {costs[0][1].a1} too. Type the whole cost of a run once."
        fields.notes.error(costs[1][1], message)
    elif len(costs) > 1:
        fields.notes.warn(costs[0][1], f"The Costs on the rows of {draft.name} are added up, as the cost of one run.")
    return added_up(costs, fields) if costs else (None, None)


def _read_shares(table: Table, row: int, draft: Draft, role: str, fields: Fields, periods: int) -> None:
    if role != "May use" and "Min share" not in table.columns and "Max share" not in table.columns:
        return
    item, cell = table.text(row, "Item"), table.cell(row, "Item")
    record = Record(f"{item} in {draft.name}", cell, row)
    for header in ("Min share", "Max share"):
        where = table.cell(row, header) if header in table.columns else None
        number = fields.number(table.value(row, header), where, table.kind.by_header[header]) if where else None
        record.numbers[header] = Series.constant(number.value if number else None, where, periods)
        if number is not None and role != "May use":
            fields.notes.error(where, f"{header} is for a May use line. Change the Role, or clear this.")
    if role == "May use":
        if table.value(row, "Amount") is not None:
            message = "The plan picks a May use line's amount. Clear this, and bound it with Min share and Max share."
            fields.notes.error(table.cell(row, "Amount"), message)
        if draft.options.setdefault(key(item), record) is not record:
            fields.notes.error(cell, f"{draft.name} may already use {item}. Remove one of the lines.")


class RecipeMaker:
    def __init__(
        self, items: Mapping[str, Record], layout: Plant, place: Callable[[str], list[Place]], fields: Fields
    ) -> None:
        self._items, self._layout, self._place = items, layout, place
        self._notes, self._units = fields.notes, fields.units

    def recipe(self, draft: Draft) -> Recipe:
        notes, lines = self._notes, draft.lines
        needs = [self._line(line, line.amount or 0.0) for line in lines["Needs"] if self._is_item(line)]
        needed = self._total(lines["Needs"]) if lines["Needs"] and not draft.options else (1.0, None)
        makes = [self._line(line, needed if line.amount is None else line.amount) for line in lines["Makes"]]
        if not draft.flawed and not makes:
            notes.error(draft.cell, f"{quote(draft.name)} makes nothing. Add a Makes line.")
        elif makes and not any(line.amount for line in makes) and not notes.errors:
            notes.error(makes[0].cell, f"{quote(draft.name)} makes an amount of 0. Type what one run makes.")
        made = self._sum([(line.amount, self._own(line.item)) for line in makes])
        runs_on = [work for line in lines["Runs on"] if (work := self._work(line, made)) is not None]
        return Recipe(draft.name, draft.cell, tuple(needs), tuple(makes), tuple(runs_on), draft.record["Cost"])

    def options(self, draft: Draft) -> Iterator[Option]:
        for line in filter(self._is_item, draft.lines["May use"]):
            record, item = draft.options[key(line.item)], self._items[key(line.item)].name
            own = [self._own(each.item) for each in (line, *draft.lines["Makes"][:1], draft.lines["May use"][0])]
            if own[0] and (other := next((unit for unit in own if unit and unit.name != own[0].name), None)):
                message = f"{item} is in {own[0].typed}, but its blend is in {other.typed}. Give them one unit."
                self._notes.error(line.item_cell, message)
            yield Option(record.name, draft.name, item, record.cell, **record.attributes())

    def _is_item(self, line: TypedLine) -> bool:
        if key(line.item) not in self._items:
            advice = hint(line.item, (record.name for record in self._items.values()), "Add it to Materials.")
            self._notes.error(line.item_cell, f"{quote(line.item)} is neither a listed material nor a product{advice}")
        return key(line.item) in self._items

    def _line(self, line: TypedLine, amount: float | Total) -> Line:
        name = self._items[key(line.item)].name
        return Line(name, self._converted(amount, line.cell, Thing("item", name)), line.cell)

    def _work(self, line: TypedLine, made: Total) -> Work | None:
        places = self._place(line.item)
        if len(places) == 1:
            amount = made if line.amount is None else line.amount
            return Work(places[0], self._converted(amount, line.cell, load_of(self._layout, places[0])), line.cell)
        advice = hint(line.item, [*self._layout.facilities, *self._layout.stages], "Add it to Facilities.")
        neither = f"{quote(line.item)} is neither a facility nor a stage{advice}"
        self._notes.error(line.item_cell, two_places(line.item) if places else neither)
        return None

    def _converted(self, amount: float | Total, cell: Cell, thing: Thing) -> float:
        """A typed amount in the thing's unit; or a total, if that is in a unit that converts to it."""
        if isinstance(amount, tuple):
            value, unit = amount
            return value * self._units.factor(cell, unit, thing, lenient=True) if unit else value
        return self._units.convert(Series.constant(amount, cell), thing, mixed=True).get(0)

    def _own(self, item: str) -> Unit | None:
        found = self._units.own.get(Thing("item", self._items[key(item)].name)) if key(item) in self._items else None
        return found[0] if found else None

    def _total(self, lines: Sequence[TypedLine]) -> Total:
        stated = (self._units.stated.get(line.cell) for line in lines)
        units = [
            (each.words.top if each else None) or self._own(line.item) for line, each in zip(lines, stated, strict=True)
        ]
        return self._sum([(line.amount or 0.0, unit) for line, unit in zip(lines, units, strict=True)])

    @staticmethod
    def _sum(amounts: Sequence[tuple[float, Unit | None]]) -> Total:
        """Amounts added up in the first one's unit, as far as they convert to it."""
        first = next((unit for _, unit in amounts if unit), None)

        def size(unit: Unit | None) -> float:
            alike = first and unit and first.quantity == unit.quantity
            return unit.size / first.size if alike and unit and unit.size and first and first.size else 1.0

        return sum(amount * size(unit) for amount, unit in amounts), first
