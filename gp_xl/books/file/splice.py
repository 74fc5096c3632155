"""Change some cells in a worksheet's XML, and leave every other byte as it is."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from html import escape
from typing import NamedTuple

from pyofficeeditor.excel._xstring import escape as escape_controls

from gp_xl.cells.grid import ErrorValue, Position
from gp_xl.model.address import Box, column_number, letters

Saved = str | float | bool | ErrorValue | None
_DATA = re.compile(rb"<((?:\w+:)?)sheetData(?:\s[^>]*?)?(/?)>")
_ATTRIBUTE = re.compile(r"""([\w:]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")


class Edit(NamedTuple):
    value: Saved
    #: Whether the value is the saved result of the formula that is there, which then stays.
    keeps_formula: bool = False
    restyle: Callable[[int], int] | None = None


def xml_text(text: str) -> str:
    return escape(text if text.isprintable() and "_x" not in text else escape_controls(text), quote=False)


def value_xml(value: Saved, formula: bool = False, prefix: str = "") -> tuple[str, str]:
    """A cell's type attribute and content. Text is stored as text, so a leading `=` means nothing."""
    if value is None:
        return "", ""
    if isinstance(value, str) and not formula:
        return "inlineStr", f'<{prefix}is><{prefix}t xml:space="preserve">{xml_text(value)}</{prefix}t></{prefix}is>'
    if isinstance(value, str | ErrorValue):
        kind, text = "str" if isinstance(value, str) else "e", xml_text(str(value))
    else:
        kind, text = ("b", str(int(value))) if isinstance(value, bool) else ("", repr(value).removesuffix(".0"))
    return kind, f"<{prefix}v>{text}</{prefix}v>"


def _attributes(tag: bytes) -> dict[str, str]:
    return {name: double or single for name, double, single in _ATTRIBUTE.findall(tag.decode())}


def _elements(xml: bytes, name: bytes, start: int, end: int) -> Iterator[tuple[int, int, int, int]]:
    """Where each element of this name starts, where its content starts and ends, and where it ends."""
    opening, closing = re.compile(b"<" + name + rb"(?:\s[^>]*?)?(/?)>"), b"</" + name + b">"
    while found := opening.search(xml, start, end):
        close = found.end() if found[1] else xml.index(closing, found.end())
        start = close if found[1] else close + len(closing)
        yield found.start(), found.end(), close, start


class _Splicer:
    def __init__(self, xml: bytes, prefix: bytes, head: int) -> None:
        self._xml, self._prefix = xml, prefix
        columns = (_attributes(xml[a:b]) for a, b, _, _ in _elements(xml, prefix + b"col", 0, head))
        self._column_styles = [(int(c["min"]), int(c["max"]), c["style"]) for c in columns if "style" in c]

    def rows(self, start: int, end: int, edits: dict[int, dict[int, Edit]]) -> bytes:
        xml, name, out, number = self._xml, self._prefix + b"row", [], 0
        waiting = sorted(edits, reverse=True)
        for first, inside, close, last in _elements(xml, name, start, end):
            if not waiting:
                break
            attributes = _attributes(xml[first:inside])
            number = int(attributes.get("r", number + 1))
            while waiting and waiting[-1] <= number:
                row = waiting.pop()
                out.append(xml[start:first])
                start = first
                if row < number:
                    out.append(self._new_row(row, edits[row]))
                    continue
                style = attributes.get("s") if attributes.get("customFormat") in ("1", "true") else None
                cells = self._cells(row, inside, close, edits[row], style)
                if cells != xml[inside:close]:
                    out.append(xml[first : inside - 1].removesuffix(b"/") + b">" + cells + b"</" + name + b">")
                    start = last
        return b"".join([*out, xml[start:end], *(self._new_row(row, edits[row]) for row in reversed(waiting))])

    def _new_row(self, row: int, edits: dict[int, Edit]) -> bytes:
        cells = self._cells(row, 0, 0, edits, None)
        return b'<%brow r="%d">%b</%brow>' % (self._prefix, row, cells, self._prefix) if cells else b""

    def _cells(self, row: int, start: int, end: int, edits: dict[int, Edit], row_style: str | None) -> bytes:
        xml, out, number = self._xml, [], 0
        waiting = sorted(edits, reverse=True)

        def new(column: int) -> bytes:
            if edits[column].value is None:
                return b""
            style = row_style or next((s for low, high, s in self._column_styles if low <= column <= high), None)
            return self._cell({"r": f"{letters(column)}{row}"} | ({"s": style} if style else {}), b"", edits[column])

        for first, inside, close, last in _elements(xml, self._prefix + b"c", start, end):
            attributes = _attributes(xml[first:inside])
            number = column_number(attributes["r"].rstrip("0123456789")) if "r" in attributes else number + 1
            out.append(xml[start:first])
            while waiting and waiting[-1] < number:
                out.append(new(waiting.pop()))
            edited = waiting and waiting[-1] == number and (edits[waiting.pop()].value is not None or close > inside)
            out.append(self._cell(attributes, xml[inside:close], edits[number]) if edited else xml[first:last])
            start = last
        return b"".join([*out, *map(new, reversed(waiting)), xml[start:end]])

    def _cell(self, attributes: dict[str, str], old: bytes, edit: Edit) -> bytes:
        prefix = self._prefix.decode()
        formula = b"".join(old[a:d] for a, _, _, d in _elements(old, self._prefix + b"f", 0, len(old)))
        kind, content = value_xml(edit.value, edit.keeps_formula, prefix)
        for name in ("t", "vm") if edit.keeps_formula else ("t", "vm", "cm"):
            attributes.pop(name, None)
        if edit.restyle is not None:
            attributes["s"] = str(edit.restyle(int(attributes.get("s", 0))))
        tag = "".join(f' {name}="{value}"' for name, value in (attributes | ({"t": kind} if kind else {})).items())
        return f"<{prefix}c{tag}>".encode() + formula * edit.keeps_formula + f"{content}</{prefix}c>".encode()


def splice(xml: bytes, edits: Mapping[Position, Edit]) -> bytes:
    data = _DATA.search(xml)
    if data is None:
        raise ValueError("a worksheet has no cells part")
    by_row: dict[int, dict[int, Edit]] = {}
    for (row, column), edit in edits.items():
        by_row.setdefault(row, {})[column] = edit
    prefix, closing = data[1], b"</%bsheetData>" % data[1]
    end = data.end() if data[2] else xml.rindex(closing)
    rows = _Splicer(xml, prefix, data.start()).rows(data.end(), end, by_row)
    head = _widened(
        xml[: data.end() - 1].removesuffix(b"/"), [place for place, e in edits.items() if e.value is not None]
    )
    return head + b">" + rows + closing * bool(data[2]) + xml[end:]


def _widened(head: bytes, places: list[Position]) -> bytes:
    """Some readers stop at the sheet's stated extent, so it must take in the new cells."""
    found = re.search(rb'dimension ref="([^"]+)"', head)
    box = Box.parse(found[1].decode()) if found else None
    if found is None or box is None or all(box.holds(*place) for place in places):
        return head
    return head[: found.start(1)] + Box.around([*places, box[:2], box[2:]]).a1.encode() + head[found.end(1) :]
