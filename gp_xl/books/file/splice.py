"""Change some cells in a worksheet's XML, and leave every other byte as it is."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Callable, Collection, Iterator, Mapping
from html import escape
from typing import NamedTuple

from gp_xl.books.file.package import TRUE
from gp_xl.cells.grid import ErrorValue, Position
from gp_xl.editor.text import escape_controls
from gp_xl.model.basics.address import Box, column_number, letters

Saved = str | float | bool | ErrorValue | None
_DATA = re.compile(rb"<(?P<prefix>(?:\w+:)?)sheetData(?:\s[^>]*?)?(?P<empty>/?)>")
_ATTRIBUTE = re.compile(r"""([\w:]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")


class Edit(NamedTuple):
    """What to put in a cell. None clears it."""

    value: Saved
    #: Whether the value is the saved result of the formula that is there, which then stays.
    keeps_formula: bool = False
    #: Gives the cell's new style from its old one.
    restyle: Callable[[int], int] | None = None
    #: Whether a cell that is blank, and stays so, is restyled all the same.
    even_if_blank: bool = False
    #: A formula to put in the cell, of which the value is the saved result.
    formula: str = ""


def xml_text(text: str) -> str:
    """Any text as the content of an element, from which Excel reads the same text back."""
    return escape(text if text.isprintable() and "_x" not in text else escape_controls(text), quote=False)


def value_xml(value: Saved, formula: bool = False, prefix: str = "") -> tuple[str, str]:
    """A cell's type attribute and content. Text is stored as text, so a leading `=` means nothing."""
    if value is None:
        return "", ""
    if isinstance(value, str) and not formula:
        return "inlineStr", f'<{prefix}is><{prefix}t xml:space="preserve">{xml_text(value)}</{prefix}t></{prefix}is>'
    kind, text = _typed_text(value)
    return kind, f"<{prefix}v>{text}</{prefix}v>"


def _typed_text(value: str | float | bool | ErrorValue) -> tuple[str, str]:
    """A cell's type attribute, and the text of its `v` element."""
    if isinstance(value, str):
        return "str", xml_text(value)
    if isinstance(value, ErrorValue):
        return "e", xml_text(value.code)
    if isinstance(value, bool):
        return "b", str(int(value))
    return "", repr(value).removesuffix(".0")


def _attributes(tag: bytes) -> dict[str, str]:
    """A start tag's attributes, still escaped, in either kind of quotes."""
    return {name: double or single for name, double, single in _ATTRIBUTE.findall(tag.decode())}


class _Span(NamedTuple):
    """Where an element lies in some XML, and where its content does."""

    start: int
    content_start: int
    content_end: int
    end: int


def _elements(xml: bytes, name: bytes, start: int, end: int) -> Iterator[_Span]:
    """Each element of this name between two offsets. None may lie inside another."""
    opening = re.compile(b"<" + name + rb"(?:\s[^>]*?)?(?P<empty>/?)>")
    closing = b"</" + name + b">"
    while found := opening.search(xml, start, end):
        if found["empty"]:
            content_end = start = found.end()
        else:
            content_end = xml.index(closing, found.end())
            start = content_end + len(closing)
        yield _Span(found.start(), found.end(), content_end, start)


def _left_open(head: bytes) -> bytes:
    """XML that ends in a start tag, from XML that ends in that or in an empty element."""
    return head.removesuffix(b">").removesuffix(b"/") + b">"


class _Splicer:
    """Rewrites the rows and cells that have edits, and copies the rest."""

    def __init__(self, xml: bytes, prefix: bytes, data_start: int) -> None:
        """`prefix` is that of the sheet's elements, and `data_start` where its `sheetData` starts."""
        self._xml = xml
        self._prefix = prefix
        self._column_styles: list[tuple[range, str]] = []
        for span in _elements(xml, prefix + b"col", 0, data_start):
            attributes = self._attributes_of(span)
            if "style" in attributes:
                columns = range(int(attributes["min"]), int(attributes["max"]) + 1)
                self._column_styles.append((columns, attributes["style"]))

    def _attributes_of(self, span: _Span) -> dict[str, str]:
        """The attributes of an element of the sheet."""
        return _attributes(self._xml[span.start : span.content_start])

    def rows(self, start: int, end: int, edits: dict[int, dict[int, Edit]]) -> bytes:
        """The rows between two offsets, edited. `edits` is by row and column, and may call for new rows."""
        pieces = []
        waiting = deque(sorted(edits))
        copied = start
        row = 0
        for span in _elements(self._xml, self._prefix + b"row", start, end):
            if not waiting:
                break
            attributes = self._attributes_of(span)
            row = int(attributes.get("r", row + 1))
            if waiting[0] > row:
                continue
            pieces.append(self._xml[copied : span.start])
            copied = span.start
            while waiting and waiting[0] < row:
                missing = waiting.popleft()
                pieces.append(self._new_row(missing, edits[missing]))
            if waiting and waiting[0] == row:
                pieces.append(self._edited_row(row, span, attributes, edits[waiting.popleft()]))
                copied = span.end
        pieces.append(self._xml[copied:end])
        pieces += [self._new_row(missing, edits[missing]) for missing in waiting]
        return b"".join(pieces)

    def _edited_row(self, row: int, span: _Span, attributes: dict[str, str], edits: dict[int, Edit]) -> bytes:
        """A row that is there. It keeps its bytes if the edits come to nothing."""
        style = attributes.get("s") if attributes.get("customFormat") in TRUE else None
        cells = self._cells(row, span.content_start, span.content_end, edits, style)
        if cells == self._xml[span.content_start : span.content_end]:
            return self._xml[span.start : span.end]
        return _left_open(self._xml[span.start : span.content_start]) + cells + b"</%brow>" % self._prefix

    def _new_row(self, row: int, edits: dict[int, Edit]) -> bytes:
        """Nothing, if the edits only clear cells."""
        cells = self._cells(row, 0, 0, edits, None)
        return b'<%brow r="%d">%b</%brow>' % (self._prefix, row, cells, self._prefix) if cells else b""

    def _cells(self, row: int, start: int, end: int, edits: dict[int, Edit], row_style: str | None) -> bytes:
        """The cells between two offsets, edited. `edits` is by column, and may call for new cells."""
        pieces = []
        waiting = deque(sorted(edits))
        copied = start
        column = 0
        for span in _elements(self._xml, self._prefix + b"c", start, end):
            attributes = self._attributes_of(span)
            column = column_number(attributes["r"].rstrip("0123456789")) if "r" in attributes else column + 1
            pieces.append(self._xml[copied : span.start])
            copied = span.start
            while waiting and waiting[0] < column:
                missing = waiting.popleft()
                pieces.append(self._new_cell(row, missing, edits[missing], row_style))
            if waiting and waiting[0] == column:
                edit = edits[waiting.popleft()]
                content = self._xml[span.content_start : span.content_end]
                if edit.value is not None or content or edit.even_if_blank:
                    pieces.append(self._cell(attributes, content, edit))
                    copied = span.end
            pieces.append(self._xml[copied : span.end])
            copied = span.end
        pieces += [self._new_cell(row, missing, edits[missing], row_style) for missing in waiting]
        pieces.append(self._xml[copied:end])
        return b"".join(pieces)

    def _new_cell(self, row: int, column: int, edit: Edit, row_style: str | None) -> bytes:
        """It takes the look that the empty place had, from its row or else its column."""
        if edit.value is None and not edit.even_if_blank:
            return b""
        attributes = {"r": f"{letters(column)}{row}"}
        style = row_style or next((style for columns, style in self._column_styles if column in columns), None)
        if style:
            attributes["s"] = style
        return self._cell(attributes, b"", edit)

    def _cell(self, attributes: dict[str, str], old_content: bytes, edit: Edit) -> bytes:
        """A cell with its new value. `t` and `vm` describe the old value, and `cm` the old formula."""
        prefix = self._prefix.decode()
        attributes.pop("t", None)
        attributes.pop("vm", None)
        formula = b""
        if edit.keeps_formula:
            spans = _elements(old_content, self._prefix + b"f", 0, len(old_content))
            formula = b"".join(old_content[span.start : span.end] for span in spans)
        elif edit.formula:
            formula = f"<{prefix}f>{xml_text(edit.formula)}</{prefix}f>".encode()
        else:
            attributes.pop("cm", None)
        if edit.restyle is not None:
            attributes["s"] = str(edit.restyle(int(attributes.get("s", 0))))
        kind, content = value_xml(edit.value, edit.keeps_formula or bool(edit.formula), prefix)
        if kind:
            attributes["t"] = kind
        tag = "".join(f' {name}="{value}"' for name, value in attributes.items())
        return f"<{prefix}c{tag}>".encode() + formula + f"{content}</{prefix}c>".encode()


def splice(xml: bytes, edits: Mapping[Position, Edit]) -> bytes:
    """A worksheet's XML with these edits made."""
    data = _DATA.search(xml)
    if data is None:
        raise ValueError("a worksheet has no cells part")
    by_row: dict[int, dict[int, Edit]] = {}
    for (row, column), edit in edits.items():
        by_row.setdefault(row, {})[column] = edit
    closing = b"</%bsheetData>" % data["prefix"]
    if data["empty"]:
        end = data.end()
        tail = closing + xml[end:]
    else:
        end = xml.rindex(closing)
        tail = xml[end:]
    rows = _Splicer(xml, data["prefix"], data.start()).rows(data.end(), end, by_row)
    filled = [place for place, edit in edits.items() if edit.value is not None]
    return _widened(_left_open(xml[: data.end()]), filled) + rows + tail


def styles_at(xml: bytes, places: Collection[Position]) -> dict[Position, int]:
    """The styles of those of a few cells that a worksheet's XML has."""
    addresses = {f"{letters(column)}{row}": (row, column) for row, column in places}
    tags = re.findall(rb"""<(?:\w+:)?c\s[^>]*?\br=["'](?:%b)["'][^>]*>""" % "|".join(addresses).encode(), xml)
    return {addresses[each["r"]]: int(each.get("s", 0)) for each in map(_attributes, tags) if each["r"] in addresses}


def _widened(head: bytes, places: list[Position]) -> bytes:
    """Some readers stop at the sheet's stated extent, so it must take in the new cells."""
    found = re.search(rb'dimension ref="([^"]+)"', head)
    if found is None:
        return head
    box = Box.parse(found[1].decode())
    if box is None or all(box.holds(*place) for place in places):
        return head
    wider = Box.around([*places, (box.top, box.left), (box.bottom, box.right)])
    return head[: found.start(1)] + wider.a1.encode() + head[found.end(1) :]
