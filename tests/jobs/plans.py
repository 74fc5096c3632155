"""A made-up joinery to agree and to roll, and ways to look at what comes of it."""

import openpyxl

import gp_xl
from tests.reading.lists.joinery import as_bytes, cells

GOALS = "Goals; Goal|Measure|Aim|Target|Priority|Period; Earn|Profit|maximise||1;"
BENCH = "Facilities; Facility|Capacity; Bench|20;"
CHAIRS = "Products; Product|Price|Holding cost|Late cost|Bench; Chair|50|1|3|1;"
WEEKS = "Settings; Setting|Value; Start|@2026-12-21; Period length|week; Horizon|3;"
ORDERS = """Order|Customer|Product|Due date|Quantity|Delivered;
    A1|Shop|Chair|@2026-12-22|15|5; A2|Hotel|Chair|@2026-12-23|18|0; A3|School|Chair|@2027-01-05|30|0"""
MONTHS = "Periods; Name|Field|Nov|Dec|Jan; Chair|Demand|25|10|30;"


def save(path, *tables, change=None, **sheets):
    """`tables` make up the sheet Plan. Another sheet's name has `_` for a space."""
    contents = {"Plan": cells(";".join(tables))} | {name.replace("_", " "): cells(t) for name, t in sheets.items()}
    path.write_bytes(as_bytes(contents))
    if change:
        edit(path, change)
    return path


def edit(path, change):
    book = openpyxl.load_workbook(path)
    change(book)
    book.save(path)


def table(path, sheet, header, formulas=False):
    """The rows under the first that starts with a header, down to an empty one, without their last blanks."""
    rows = [list(row) for row in openpyxl.load_workbook(path, data_only=not formulas)[sheet].values]
    for row in rows:
        while row and row[-1] is None:
            row.pop()
    under = [*rows[next(n for n, row in enumerate(rows) if row[:1] == [header]) + 1 :], []]
    return under[: under.index([])]


def plant(path, sheet="Plan"):
    return gp_xl.load(path, sheet).plant


def solved(path, sheet="Plan"):
    return gp_xl.solve(gp_xl.load(path, sheet))
