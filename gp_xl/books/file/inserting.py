"""Insert rows in a file as Excel does, so that formulas, names, charts and drop-downs all follow."""

from __future__ import annotations

from pyofficeeditor import OpcPackage, PyOfficeEditorError

from gp_xl.books.file.sheet_reader import numbered
from gp_xl.books.file.workbook import FileBook
from gp_xl.editor.rows import insert_rows
from gp_xl.model.basics.address import Cell
from gp_xl.model.basics.errors import InputError
from gp_xl.model.basics.words import plural


def with_rows_inserted(book: FileBook, before: Cell, count: int) -> FileBook:
    """A copy with so many empty rows above a cell. They look like the row above them."""
    package = OpcPackage.from_bytes(book.to_bytes())
    package.write(book.package.part_of(before.sheet), numbered(book.package.xml_of(before.sheet)))
    try:
        insert_rows(package, before.sheet, before.row, count)
    except (PyOfficeEditorError, ValueError):
        raise InputError(f"The table above needs {plural(count, 'more row')}. Insert them here.", before) from None
    copy = FileBook(package.to_bytes(), book.name)
    copy.package.drop_calculation_order()
    return copy
