"""Two models side by side: which inputs differ, and what that does to the plan."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from gp_xl.analysis.outline import KINDS, figures_of, outline
from gp_xl.analysis.solve import solve
from gp_xl.model.address import Cell
from gp_xl.model.declarations import spoken
from gp_xl.model.goals import Goal, Limit
from gp_xl.model.inputs import Row, declared, fields, tables
from gp_xl.model.measures import Measure
from gp_xl.model.plant import Facility, Product
from gp_xl.model.scenario import Model
from gp_xl.model.study import Entry, Plot, Rows, Study, distinct
from gp_xl.model.words import difference, key, listing, plural, rounded
from gp_xl.solver.clock import Progress

_ROW = ""


class _Fact(NamedTuple):
    label: str
    value: Entry
    cell: Cell | None
    #: What is compared, where that is not the value as shown.
    meaning: object = None


#: Facts by the row that they belong to, and then by field and period.
_Facts = dict[tuple[str, str], dict[tuple[str, str], _Fact]]


def _measure(label: str, measure: Measure) -> _Fact:
    terms = sorted((str(term.kind), key(term.name), key(term.column), rounded(by)) for term, by in measure.terms)
    return _Fact(
        label,
        measure.text,
        measure.cell,
        (terms, rounded(measure.constant), measure.bottom and _measure(label, measure.bottom).meaning),
    )


def _words(model: Model, row: Row) -> Iterator[tuple[str, _Fact]]:
    if isinstance(row, Facility):
        yield "stage", _Fact(f"{row.name} stage", row.stage, row.cell, key(row.stage or ""))
    if isinstance(row, Product):
        yield "whole", _Fact(f"{row.name} whole", "yes" if row.whole else "no", row.whole_cell)
    if isinstance(row, Goal | Limit):
        yield "measure", _measure(f"{row.name} measure", row.measure)
        yield "aim", _Fact(f"{row.name} aim", str(row.aim if isinstance(row, Goal) else row.rule), row.cell)
        when = model.plant.periods[row.when] if isinstance(row.when, int) else row.when
        yield "period", _Fact(f"{row.name} period", when, row.cell)
    if isinstance(row, Goal) and row.tolerance.given:
        yield (
            "kind",
            _Fact(f"{row.name} tolerance is", "a percentage" if any(row.tolerance_is_share) else None, row.cell),
        )


def _facts(model: Model) -> _Facts:
    facts: _Facts = {}

    def start(table: str, name: str, cell: Cell | None) -> dict[tuple[str, str], _Fact]:
        return facts.setdefault(
            (table, key(name)),
            {(_ROW, ""): _Fact(f"{name} (in {'Recipes' if table == 'options' else table.title()})", "present", cell)},
        )

    for table, rows in tables(model).items():
        for row in rows.values():
            own = start(table, row.name, row.cell)
            own |= {(field, ""): fact for field, fact in _words(model, row)}
            for field, series in fields(row):
                default = column.default if (column := declared(table, field)) else None
                for t, period in enumerate(model.plant.periods):
                    value, cell = default if series.at(t) is None else series.at(t), series.cell(t)
                    if value is not None:
                        own[key(field), period] = _Fact(f"{row.name} {spoken(field)}", rounded(value), cell)
    for recipe in model.plant.recipes.values():
        own = start("recipes", recipe.name, recipe.cell)
        lines = [("needs", *line) for line in recipe.needs] + [("makes", *line) for line in recipe.makes]
        for role, item, quantity, cell in lines + [("runs on", w.place.name, w.amount, w.cell) for w in recipe.runs_on]:
            earlier = own.get((f"{role} {key(item)}", ""))
            total = rounded(quantity + (float(earlier.value or 0) if earlier else 0.0))
            own[f"{role} {key(item)}", ""] = _Fact(f"{recipe.name} {role} {item}", total, cell)
    for account in model.accounts.values():
        own = start("accounts", account.name, account.cell)
        own["type", ""] = _Fact(f"{account.name} type", str(account.type), account.cell)
        own["opening", ""] = _Fact(f"{account.name} opening", account.opening, account.opening_cell)
    for entry in model.transactions:
        own = start("transactions", entry.name, entry.cell)
        nth = str(len(own))
        own["accounts" + nth, ""] = _Fact(f"{entry.name} accounts", f"{entry.debit} / {entry.credit}", entry.cell)
        own["amount" + nth, ""] = _measure(f"{entry.name} amount", entry.amount)
    settings = model.settings
    facts["settings", ""] = {
        (label, ""): _Fact(label, value, None)
        for label, value in (
            ("Periods", ", ".join(model.plant.periods) or None),
            ("Method", "balanced" if settings.balanced else "weighted"),
            ("Deviations", "percent" if settings.percent else "units"),
            ("Improve", "yes" if settings.improve else "no"),
            ("Time limit", settings.time_limit),
        )
    }
    return facts


def _changes(one: Model, other: Model) -> list[list[Entry]]:
    before, after = _facts(one), _facts(other)
    shared = {"", *(set(one.plant.periods) & set(other.plant.periods))}
    rows: list[list[Entry]] = []
    for row in before | after:
        old, new = before.get(row, {}), after.get(row, {})
        # One cell can stand for many periods: they are reported together.
        changed: dict[tuple[_Fact | None, ...], list[str]] = {}
        for field in (old | new) if old and new else [(_ROW, "")]:
            pair = old.get(field), new.get(field)
            meanings = [None if fact is None else fact.meaning or fact.value for fact in pair]
            if meanings[0] != meanings[1] and field[1] in shared:
                changed.setdefault(tuple(fact and fact._replace(meaning=None) for fact in pair), []).append(field[1])
        for pair_of, periods in changed.items():
            latest = next(fact for fact in reversed(pair_of) if fact is not None)
            when = f" in {listing(periods, 4)}" if periods != [""] and len(periods) < len(shared) - 1 else ""
            values = [fact.value if fact else None if old and new else "absent" for fact in pair_of]
            if values[0] == values[1]:
                values[1] = f"{values[1]} (its formula or inputs changed)"
            rows.append([latest.label + when, *values, str(latest.cell) if latest.cell else None])
    return rows


def compare(one: Model, other: Model, names: tuple[str, str], progress: Progress | None = None) -> Study:
    changes = _changes(one, other)
    solutions = [solve(model, progress, explained=False) for model in (one, other)]
    known = {(figure.kind, key(figure.name)): figure for figure in figures_of(one)}
    theirs = {(figure.kind, key(figure.name)): figure for figure in figures_of(other)}
    figures = list((theirs | known).values())
    figures.sort(key=lambda figure: KINDS.index(figure.kind))
    values = (
        outline(solutions[0], figures),
        outline(solutions[1], [theirs.get((f.kind, key(f.name)), f) for f in figures]),
    )
    effects: list[list[Entry]] = []
    shares, moved = set(), []
    for figure, old, new in zip(figures, *values, strict=True):
        change = None if old is None or new is None else rounded(new - old, 1e3 * max(abs(old), abs(new)))
        if figure.kind == "goal" or (change != 0 and old != new):
            shares |= {len(effects)} if figure.is_share else set()
            effects.append([figure.label, old, new, change])
            if figure.kind == "goal" and change:
                moved.append(
                    f"{figure.label} {'up' if change > 0 else 'down'} {difference(abs(change), figure.is_share)}"
                )
    made = [
        [f.name, old, new] for f, old, new in zip(figures, *values, strict=True) if f.kind == "product" and old != new
    ]
    headers = distinct(["Figure", *names, "Change"])
    found = {
        "inputs": Rows("Inputs that differ", ["Input", *headers[1:3], "Cell"], changes, mixed=True),
        "plan": Rows("What that does to the plan", headers, effects, share_rows=frozenset(shares), mixed=True),
        "products": Rows(
            "Products whose amounts differ",
            ["Product", *headers[1:3]],
            made,
            plots=[Plot("column", "Amounts made", 0, range(1, 3))],
        ),
    }
    lacking = [
        f"{name} has no plan ({s.status})" for name, s in zip(names, solutions, strict=True) if s.quantities is None
    ]
    result = listing(lacking or moved, 3) or ("the plan changes, but no goal does" if made else "no goal changes")
    headline = f"{plural(len(changes), 'input')} changed from {names[0]} to {names[1]}: {result}."
    if not changes:
        headline = f"{names[0]} and {names[1]} have the same inputs."
    notes = [
        f"{name}: {note}" for name, s in zip(names, solutions, strict=True) if s.status != "optimal" for note in s.notes
    ]
    return Study("compare", one.name, headline, found, notes, has_plan=not lacking)
