"""The starter template, and the examples whose data is made up."""

from __future__ import annotations

from openpyxl import Workbook
from openpyxl.workbook.defined_name import DefinedName

from gp_xl.examples.draw import GOOD_ENOUGH, SETTING_FORMATS, Sheet, Typed
from gp_xl.examples.studies import GOALS, HOW, LIMITS
from gp_xl.model.basics.address import quoted
from gp_xl.model.format.columns import FACILITIES, MATERIALS, PRODUCTS, RECIPES


def starter(book: Workbook) -> None:
    sheet = Sheet(
        book,
        "My plant",
        "My production plan",
        "The rows here are made up: type over them. Click a yellow cell for a hint, and insert rows as you need them.",
        HOW,
        "Only Goals, and Products or Recipes, are needed. The Guide sheet lists more columns.",
        widths=(20, 18, 14),
    )
    goals: list[list[Typed]] = [
        ["Serve customers", "Shortfall", "at most", 20, 1],
        ["Earnings", "Profit", "maximise", None, 2],
    ]
    sheet.table("Goals", GOALS.replace("Weight", "Weight|Tolerance"), goals, 3)
    sheet.table("Limits", LIMITS, [["Budget", "Cost", "at most", 9000]], 2)
    products: list[list[Typed]] = [["Table", 120, 10, 50, None, None, "yes"], ["Chair", 45, 5, 160, None, None, "yes"]]
    sheet.table("Products", "Product|Price|Cost|Demand|Min|Max|Whole|Made|Sold", products, 3)
    facilities: list[list[Typed]] = [["Bench 1", "Joinery", 160, 12], ["Bench 2", "Joinery", 120, 15]]
    sheet.table("Facilities", "Facility|Stage|Capacity|Cost|Load|Utilisation", facilities, 3)
    sheet.table("Materials", "Material|Cost|Available|Used", [["Timber", 4, 800]], 3)
    lines: list[list[Typed]] = []
    for product, hours, timber in (("Table", 3, 8), ("Chair", 1, 2.5)):
        lines += [
            [f"Build {product.lower()}", "Runs on", "Joinery", hours],
            [None, "Needs", "Timber", timber],
            [None, "Makes", product, 1],
        ]
    sheet.table("Recipes", "Recipe|Role|Item|Amount", lines, 4)
    settings: list[list[Typed]] = [
        ["Method", "weighted"],
        ["Deviations", "percent"],
        ["Improve", "yes"],
        ["Time limit", 300],
        GOOD_ENOUGH,
    ]
    sheet.table("Settings", "Setting|Value", settings, formats=SETTING_FORMATS)
    _guide(book)


def _guide(book: Workbook) -> None:
    note = "Type any of these as a new header beside a table's own. All are optional, and most can vary in Periods."
    sheet = Sheet(book, "Guide", "More columns, when you need them", note, widths=(22, 92))
    sections = {
        f"For a {kind.name.lower()}": [
            (column.header, column.hint) for column in kind.columns if column.hint and column.holds == "number"
        ]
        for kind in (PRODUCTS, MATERIALS, FACILITIES, RECIPES)
    }
    sections["More tables, here or on a sheet of their name"] = [
        ("Demand, or Orders", "Product and a column for each period; or a list of Product, Period and Quantity."),
        ("Stock, Receipts", "Lists of Item and Quantity, and for Receipts a Period. Paste any list as it is exported."),
        ("BOM", "A list of Product, Component and Quantity: what one unit needs."),
        ("Routing", "A list of Product, Facility and Time: the capacity that one unit takes."),
        ("Periods", "Name, Field and a column for each period: any number that varies."),
    ]
    for title, rows in sections.items():
        sheet.title(title)
        for header, hint in rows:
            sheet.put(sheet.row, 1, header, "result", left=True)
            sheet.put(sheet.row, 2, hint, "result", left=True)
            sheet.row += 1
        sheet.row += 1


def seasonal(book: Workbook) -> None:
    note = "Made-up data: a drinks plant with a summer peak, maintenance on each line, and a setup for each product."
    sheet = Sheet(book, "Year", "Drinks plant: twelve months", note, HOW, widths=(20, 14, 14))
    goals: list[list[Typed]] = [
        ["Serve customers", "Shortfall", "at most", 0, 1],
        ["Earnings", "Profit", "at least", 195000, 2],
        ["Small warehouse", "Stock", "at most", 500, 3, None, "each"],
    ]
    sheet.table("Goals", GOALS.replace("Weight", "Weight|Period"), goals)
    products: list[list[Typed]] = [
        ["Lemonade", 22, 100, 900, 0.4, 450, 200],
        ["Cola", 20, 150, 900, 0.4, 450, 200],
        ["Ginger beer", 28, 50, 400, 0.5, 600, 150],
    ]
    sheet.table(
        "Products",
        "Product|Price (€)|Opening stock (cases)|Max stock|Holding cost|Setup cost|Min run|Made|Sold|Closing stock",
        products,
    )
    facilities: list[list[Typed]] = [
        ["Syrup room", None, 220, 4],
        ["Line 1", "Bottling", 190, 14],
        ["Line 2", "Bottling", 130, 18],
    ]
    sheet.table("Facilities", "Facility|Stage|Capacity (hours)|Cost|Load|Utilisation", facilities)
    sheet.table(
        "Materials",
        "Material|Cost|Available|Unit|Used",
        [["Sugar", 0.9, None, "kg"], ["Bottles", 0.12, None], ["Ginger", 3.5, 260, "kg"]],
    )
    lines: list[list[Typed]] = [
        ["Boil syrup", "Runs on", "Syrup room", 2],
        [None, "Needs", "Sugar", 65],
        [None, "Makes", "Syrup", 100],
    ]
    for product, hours, syrup, extra in (("Lemonade", 0.2, 4, 0), ("Cola", 0.18, 5, 0), ("Ginger beer", 0.25, 4, 0.6)):
        lines += [
            [f"Bottle {product.lower()}", "Runs on", "Bottling", hours],
            [None, "Needs", "Syrup", syrup],
            [None, "Needs", "Bottles", 24],
        ]
        lines += [[None, "Needs", "Ginger", extra]] if extra else []
        lines += [[None, "Makes", product, 1]]
    sheet.table("Recipes", "Recipe|Role|Item|Amount", lines)
    periods: list[list[Typed]] = [
        ["Lemonade", "Demand", 300, 320, 400, 520, 700, 900, 1000, 950, 650, 420, 320, 380],
        ["Cola", "Demand", 500, 500, 540, 580, 650, 750, 800, 780, 620, 540, 520, 700],
        ["Ginger beer", "Demand", 120, 100, 100, 110, 140, 180, 200, 190, 150, 160, 260, 420],
        ["Line 1", "Capacity", None, 95],
        ["Line 2", "Capacity", *[None] * 9, 0],
    ]
    sheet.table("Periods", "Name|Field|Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec", periods)
    sheet.table("Settings", "Setting|Value", [GOOD_ENOUGH], formats=SETTING_FORMATS)


def solver(book: Workbook) -> None:
    _bakery(book, "Bakery", "as it was built for Excel Solver", "Solve sheet works on it unchanged.")
    sheet = _bakery(
        book, "Bakery with goals", "the same formulas, with goals", "The Goals table replaces Solver's objective."
    )
    goals: list[list[Typed]] = [
        ["Keep the bread order", "B8", "at least", 300, 1],
        ["Earnings", "E10", "at least", 1500, 2],
        ["Spare oven time", "E14", "at most", 2200, 3],
    ]
    sheet.table("Goals", GOALS, goals)


def _bakery(book: Workbook, name: str, title: str, note: str) -> Sheet:
    sheet = Sheet(
        book, name, f"Bakery: {title}", "Made-up data, with its model in Data > Solver.", note, HOW, widths=(22, 13)
    )
    sheet.title("What to bake")
    rows: list[tuple[str, list[float], float | None]] = [
        ("Trays", [0, 0, 0], None),
        ("Most that sells", [500, 260, 150], None),
        ("Profit", [1.6, 2.4, 4.1], None),
        ("Flour (kg)", [0.8, 0.5, 0.4], 520),
        ("Oven (minutes)", [3, 4, 7], 2400),
        ("Labour (minutes)", [2, 5, 9], 2700),
    ]
    for row, headers in (
        (7, ["", "Bread", "Buns", "Cake", "Total"]),
        (12, ["Each tray takes", "Bread", "Buns", "Cake", "Used", "", "Available"]),
    ):
        for column, header in enumerate(headers, 1):
            sheet.put(row, column, header or None, "header", left=column == 1)
    for row, (label, values, available) in zip((8, 9, 10, 13, 14, 15), rows, strict=True):
        sheet.put(row, 1, label, "result", left=True)
        for column, value in enumerate(values, 2):
            sheet.put(row, column, value, "result" if row == 8 else "input")
        sheet.put(
            row,
            5,
            f"=SUM(B{row}:D{row})" if row < 10 else f"=SUMPRODUCT(B{row}:D{row},$B$8:$D$8)",
            "result",
            "#,##0.00",
        )
        if available is not None:
            sheet.put(row, 6, "<=", "result")
            sheet.put(row, 7, available, "input")
    at = f"{quoted(name)}!"
    names = {"adj": at + "$B$8:$D$8", "opt": at + "$E$10", "typ": 1, "val": 0, "neg": 1, "eng": 2, "ver": 3, "num": 3}
    constraints = [
        ("$E$13:$E$15", 1, at + "$G$13:$G$15"),
        ("$B$8:$D$8", 1, at + "$B$9:$D$9"),
        ("$B$8:$D$8", 4, '"integer"'),
    ]
    for number, (left, relation, right) in enumerate(constraints, 1):
        names |= {f"lhs{number}": at + left, f"rel{number}": relation, f"rhs{number}": right}
    for ending, text in names.items():
        sheet.cells.defined_names.add(DefinedName(f"solver_{ending}", hidden=True, attr_text=str(text)))
    sheet.row = 17
    return sheet
