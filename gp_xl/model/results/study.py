"""Tables of plain values: what a plan, or a question about one, comes to."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

Entry = str | float | int | bool | None
News = Literal["good", "fair", "bad"]


class Plot(NamedTuple):
    """A chart of some neighbouring columns against another. Columns count from 0."""

    kind: Literal["bar", "column", "scatter"]
    title: str
    x: int
    y: range
    y_title: str = ""


@dataclass(frozen=True)
class Rows:
    """One table, and how it is best shown."""

    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[Entry]]
    #: The columns, and the rows, whose numbers read best as percentages.
    share_columns: frozenset[int] = frozenset()
    share_rows: frozenset[int] = frozenset()
    #: Whether each row is in a unit of its own.
    mixed: bool = False
    #: Columns whose numbers need so many decimals, and columns whose words are good, fair or bad news.
    decimals: Mapping[int, int] = field(default_factory=dict)
    news: Mapping[int, Mapping[str, News]] = field(default_factory=dict)
    plots: Sequence[Plot] = ()
    #: How a sheet breaks it up, if it is wide: each part's title and columns.
    parts: Sequence[tuple[str, Sequence[int]]] = ()
    #: Whether its headers are keys, such as `with_it`, which a reader sees as `With it`.
    keyed: bool = False

    def broken_up(self) -> list[Rows]:
        """Its parts as tables of their own; or itself, if it has none."""
        if self.keyed:
            captions = [header.replace("_", " ").capitalize() for header in self.headers]
            return replace(self, headers=captions, keyed=False).broken_up()
        return [self._part(title, list(columns)) for title, columns in self.parts] or [self]

    def _part(self, title: str, columns: list[int]) -> Rows:
        """Some of its columns, with their formats and plots."""
        place = {column: number for number, column in enumerate(columns)}
        return replace(
            self,
            title=title,
            headers=[self.headers[column] for column in columns],
            rows=[[row[column] for column in columns] for row in self.rows],
            share_columns=frozenset(place[column] for column in self.share_columns if column in place),
            decimals={place[column]: each for column, each in self.decimals.items() if column in place},
            news={place[column]: each for column, each in self.news.items() if column in place},
            plots=[
                plot._replace(x=place[plot.x], y=range(place[plot.y[0]], place[plot.y[-1]] + 1))
                for plot in self.plots
                if plot.y[0] in place
            ],
            parts=(),
        )

    def is_share(self, row: int, column: int) -> bool:
        """Whether an entry reads best as a percentage."""
        return column in self.share_columns or row in self.share_rows

    def records(self) -> list[dict[str, Entry]]:
        """Each row by header, for the JSON."""
        return [dict(zip(self.headers, row, strict=True)) for row in self.rows]


@dataclass(frozen=True)
class Study:
    """The answer to a what-if question."""

    #: The last word of its sheet's name.
    kind: str
    sheet: str
    headline: str
    tables: dict[str, Rows]
    notes: Sequence[str] = ()
    #: False if the model has no plan to study.
    has_plan: bool = True

    @property
    def shown(self) -> list[Rows]:
        """The tables as a reader sees them: wide ones broken up, and empty ones left out."""
        return [part for table in self.tables.values() for part in table.broken_up() if part.rows]


def distinct(headers: Sequence[str]) -> list[str]:
    """The headers, numbered where users' names would make two alike."""
    seen: dict[str, int] = {}
    for number, header in enumerate(headers):
        seen.setdefault(header, number)
    return [header if seen[header] == number else f"{header} ({number + 1})" for number, header in enumerate(headers)]
