"""The figures that Periods gives to a list's lines. They come after the lines' own, which are converted by then."""

from __future__ import annotations

from typing import NamedTuple

from gp_xl.model.basics.series import BLANK, Series
from gp_xl.model.format.declarations import TableKind
from gp_xl.reading.lists.vocabulary import TIME
from gp_xl.reading.spans import convert_spans
from gp_xl.reading.tables.fields import Fields
from gp_xl.reading.tables.records import Record
from gp_xl.reading.tables.units import Thing


class _Watched(NamedTuple):
    """A record, and its numbers as they were."""

    kind: TableKind
    record: Record
    before: dict[str, Series]
    #: What its amounts are of; and what its rates are for, if that is another thing.
    thing: Thing | None
    per: Thing | None


class VariedFigures:
    """`watch` a record before Periods is laid over it, and `convert` afterwards."""

    def __init__(self, fields: Fields, length: str) -> None:
        self._fields, self._length = fields, length
        self._watched: list[_Watched] = []

    def watch(self, kind: TableKind, record: Record, thing: Thing | None, per: Thing | None = None) -> None:
        """A routing line's Time is so much of a load, `per` unit of its product."""
        self._watched.append(_Watched(kind, record, dict(record.numbers), thing, per))

    def convert(self) -> None:
        """Bring what Periods has added to its thing's unit, and its times to whole periods."""
        for each in self._watched:
            for header, series in each.record.numbers.items():
                if series is not each.before.get(header):
                    each.record.numbers[header] = self._converted(each, header, series)

    def _converted(self, watched: _Watched, header: str, series: Series) -> Series:
        """A figure with no cell is left as it is, so the record's own cells are hidden for a while."""
        old = set(watched.before.get(header, BLANK).cells)
        new = series._replace(cells=tuple(None if cell in old else cell for cell in series.cells))
        counts = watched.kind.by_header[header].counts
        if counts == "amount" or header == TIME:
            new = self._fields.units.convert(new, watched.thing, watched.per)
        elif counts == "rate":
            new = self._fields.units.convert(new, None, watched.per or watched.thing)
        timed = Record("", watched.record.cell, numbers={header: new})
        convert_spans(None, [timed], self._length, self._fields)
        return timed[header]._replace(cells=series.cells)
