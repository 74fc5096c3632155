"""The inputs in which two models differ."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.words import exact, key, listing, rounded
from gp_xl.model.problem.goals import Goal, Limit
from gp_xl.model.problem.inputs import Row, declared, field_in_words, fields, tables
from gp_xl.model.problem.measures import Measure
from gp_xl.model.problem.plant import Facility, Product, Recipe
from gp_xl.model.problem.scenario import Model
from gp_xl.model.results.study import Entry


class _Fact(NamedTuple):
    """One thing that a model says, as it is shown."""

    label: str
    value: Entry
    cell: Cell | None


class _Stated(NamedTuple):
    """A fact, and what is compared if that is not its value as shown."""

    fact: _Fact
    meaning: object = None


class _Field(NamedTuple):
    """What a fact is about, within its row."""

    name: str
    period: str = ""


#: The fact that a row is there at all.
_PRESENCE = _Field("")
_TITLES = {"options": "Recipes", "sales": "Orders", "agreed": "Agreed plan"}
_RowFacts = dict[_Field, _Stated]


def _plain(label: str, value: Entry, cell: Cell | None) -> _Stated:
    """A fact that means what it shows."""
    return _Stated(_Fact(label, value, cell), value)


def _meaning(measure: Measure | None) -> object:
    """What two ways to write one measure have in common."""
    if measure is None:
        return None
    terms = sorted(
        (str(term.kind), key(term.name), key(term.column), term.party, key(term.site), rounded(by))
        for term, by in measure.terms
    )
    return terms, rounded(measure.constant), _meaning(measure.bottom)


def _measure(label: str, measure: Measure) -> _Stated:
    """A measure, shown as typed."""
    return _Stated(_Fact(label, measure.text, measure.cell), _meaning(measure))


def _words(model: Model, row: Row) -> _RowFacts:
    """A row's cells that hold no numbers."""
    facts = {}
    if isinstance(row, Facility):
        facts["stage"] = _Stated(_Fact(f"{row.name} stage", row.stage, row.cell), key(row.stage or ""))
    if isinstance(row, Product):
        facts["whole"] = _plain(f"{row.name} whole", "yes" if row.whole else "no", row.whole_cell)
    if isinstance(row, Goal | Limit):
        when = model.plant.periods[row.when] if isinstance(row.when, int) else row.when
        facts["measure"] = _measure(f"{row.name} measure", row.measure)
        facts["aim"] = _plain(f"{row.name} aim", str(row.aim if isinstance(row, Goal) else row.rule), row.cell)
        facts["period"] = _plain(f"{row.name} period", when, row.cell)
    if isinstance(row, Goal) and row.tolerance.given:
        kind = "a percentage" if any(row.tolerance_is_share) else None
        facts["kind"] = _plain(f"{row.name} tolerance is", kind, row.cell)
    return {_Field(name): stated for name, stated in facts.items()}


def _numbers(model: Model, table: str, row: Row) -> _RowFacts:
    """A row's numbers in each period. A blank is the number that means the same, if one does."""
    facts = {}
    for name, series in fields(row):
        column = declared(table, name)
        default = column.default if column else None
        for number, period in enumerate(model.plant.periods):
            value = default if series.at(number) is None else series.at(number)
            if value is not None:
                label = f"{row.name} {field_in_words(table, name)}"
                facts[_Field(key(name), period)] = _plain(label, rounded(value), series.cell(number))
    return facts


def _recipe_lines(recipe: Recipe) -> _RowFacts:
    """Its Needs, Makes and Runs on lines. Two for one item are added up."""
    lines = [("needs", line.item, line.amount, line.cell) for line in recipe.needs]
    lines += [("makes", line.item, line.amount, line.cell) for line in recipe.makes]
    lines += [("runs on", line.place.name, line.amount, line.cell) for line in recipe.runs_on]
    totals: dict[_Field, float] = {}
    facts = {}
    for role, item, amount, cell in lines:
        field = _Field(f"{role} {key(item)}")
        totals[field] = rounded(totals.get(field, 0.0) + amount)
        facts[field] = _plain(f"{recipe.name} {role} {item}", totals[field], cell)
    return facts


def _settings(model: Model) -> _RowFacts:
    """The periods and the settings."""
    settings = model.settings
    values: dict[str, Entry] = {
        "Periods": ", ".join(model.plant.periods) or None,
        "Frozen until": model.plant.periods[model.plant.frozen - 1] if model.plant.frozen else None,
        "Method": settings.method,
        "Deviations": "percent" if settings.percent else "units",
        "Improve": "yes" if settings.improve else "no",
        "Time limit": settings.time_limit,
        "Good enough": exact(settings.good_enough, percent=True),
        "Solver": settings.solver,
    }
    cells = {"Frozen until": model.plant.frozen_cell}
    return {_Field(label): _plain(label, value, cells.get(label)) for label, value in values.items()}


def _facts(model: Model) -> dict[tuple[str, str], _RowFacts]:
    """All that a model says, by table and row."""
    facts: dict[tuple[str, str], _RowFacts] = {}

    def row_of(table: str, name: str, cell: Cell | None) -> _RowFacts:
        title = _TITLES.get(table) or table.title()
        return facts.setdefault((table, key(name)), {_PRESENCE: _plain(f"{name} (in {title})", "present", cell)})

    for table, rows in tables(model).items():
        for row in rows.values():
            row_of(table, row.name, row.cell).update(_words(model, row) | _numbers(model, table, row))
    for recipe in model.plant.recipes.values():
        row_of("recipes", recipe.name, recipe.cell).update(_recipe_lines(recipe))
    for account in model.accounts.values():
        own = row_of("accounts", account.name, account.cell)
        own[_Field("type")] = _plain(f"{account.name} type", str(account.type), account.cell)
        own[_Field("opening")] = _plain(f"{account.name} opening", account.opening, account.opening_cell)
    for entry in model.transactions:
        own = row_of("transactions", entry.name, entry.cell)
        nth = len(own)  # Several transactions may have one name.
        own[_Field(f"accounts {nth}")] = _plain(f"{entry.name} accounts", f"{entry.debit} / {entry.credit}", entry.cell)
        own[_Field(f"amount {nth}")] = _measure(f"{entry.name} amount", entry.amount)
    facts["settings", ""] = _settings(model)
    return facts


def differences(one: Model, other: Model) -> list[list[Entry]]:
    """For each input that differs: its label, its two values, and its cell. Only periods that both have count."""
    before = _facts(one)
    after = _facts(other)
    periods = set(one.plant.periods) & set(other.plant.periods) - {""}
    rows: list[list[Entry]] = []
    for row in before | after:
        if row in before and row in after:
            rows += _changed(before[row], after[row], periods)
        elif row in before:
            gone = before[row][_PRESENCE].fact
            rows.append([gone.label, "present", "absent", _address(gone)])
        else:
            added = after[row][_PRESENCE].fact
            rows.append([added.label, "absent", "present", _address(added)])
    return rows


def _changed(old: _RowFacts, new: _RowFacts, shared: set[str]) -> Iterator[list[Entry]]:
    """Within a row that both models have. One cell can stand for many periods, which are reported together."""
    changed: dict[tuple[_Fact | None, _Fact | None], list[str]] = {}
    for field in old | new:
        was, now = old.get(field), new.get(field)
        differs = (was.meaning if was else None) != (now.meaning if now else None)
        if differs and (not field.period or field.period in shared):
            changed.setdefault((was.fact if was else None, now.fact if now else None), []).append(field.period)
    for (first, second), periods in changed.items():
        latest = second or first
        assert latest is not None
        when = f" in {listing(periods, 4)}" if periods != [""] and len(periods) < len(shared) else ""
        first_value = first.value if first else None
        second_value = second.value if second else None
        if first_value == second_value:
            second_value = f"{second_value} (its formula or inputs changed)"
        yield [latest.label + when, first_value, second_value, _address(latest)]


def _address(fact: _Fact) -> str | None:
    """Its cell, as text."""
    return str(fact.cell) if fact.cell else None
