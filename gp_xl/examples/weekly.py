"""The examples that are planned week by week from pasted lists. Their data is made up."""

from __future__ import annotations

import datetime as dt

from openpyxl import Workbook

from gp_xl.examples.draw import GOOD_ENOUGH, SETTING_FORMATS, Sheet, Typed
from gp_xl.examples.studies import GOALS, HOW

_START = dt.datetime(2027, 3, 1)


def _day(number: int) -> dt.datetime:
    """A day of the first month, or one before or after it."""
    return _START + dt.timedelta(days=number - 1)


def _pasted(book: Workbook, title: str, headers: str, rows: list[list[Typed]]) -> None:
    Sheet(book, title, f"{title}, as pasted", "Made-up data.", widths=(16, 16, 14)).table(title, headers, rows)


def _settings(sheet: Sheet, weeks: int) -> None:
    calendar: list[list[Typed]] = [["Start", _START], ["Period length", "week"], ["Horizon", weeks], ["Frozen until"]]
    sheet.table("Settings", "Setting|Value", [*calendar, GOOD_ENOUGH], formats=SETTING_FORMATS)


def orders(book: Workbook) -> None:
    notes = (
        "Made-up data. Orders, Stock, Purchase orders, BOM and Routing are lists, as pasted from another system.",
        HOW,
        "Each week, paste the first three again and change Start; or press Roll forward.",
    )
    sheet = Sheet(book, "Bikes", "Bicycle works: a new plan every week", *notes, widths=(20, 14, 14))
    _settings(sheet, weeks=5)
    goals: list[list[Typed]] = [
        ["On time", "Lateness", "at most", 0, 1],
        ["Earnings", "Profit", "maximise", None, 3],
    ]
    sheet.table("Goals", GOALS, goals, spare=1)
    products: list[list[Typed]] = [
        ["City bike", 420, "yes", 5, 4, 3, 25, 4],
        ["Cargo bike", 980, "yes", 2, 9, 7, 60, 6],
        ["Wheel", None, "yes", None, None, 0.5],
    ]
    sheet.table(
        "Products",
        "Product|Price (€)|Whole|Min stock|Low stock cost|Holding cost|Late cost|Setup time (hours)|Made|Sold",
        products,
    )
    materials: list[list[Typed]] = [
        ["Frame", 110, 0.8, 1, 25],
        ["Rim", 14, 0.1, None, 100],
        ["Cargo box", 160, 1.5, 1, None, 20],
    ]
    sheet.table(
        "Materials", "Material|Cost|Holding cost|Lead time|Batch size|Min order|Bought|Closing stock", materials
    )
    facilities: list[list[Typed]] = [["Wheel shop", 80, 30], ["Assembly", 150, 32, 16, 16]]
    sheet.table("Facilities", "Facility|Capacity (hours)|Cost|Overtime|Overtime cost|Load|Utilisation", facilities)
    _bike_lists(book)


def _bike_lists(book: Workbook) -> None:
    """One order is partly delivered, and the second week asks for more than there are hours to build."""
    city, cargo = "City bike", "Cargo bike"
    lines = (
        ("Spokes", city, 1, 12, 8), ("Velo Nord", city, 2, 30, 0), ("Parcel Co", cargo, 3, 8, 0),
        ("Spokes", city, 5, 15, 0), ("Velo Nord", city, 9, 60, 0), ("Parcel Co", cargo, 10, 20, 0),
        ("Town Hire", city, 12, 32, 0), ("Velo Nord", city, 16, 25, 0), ("Parcel Co", cargo, 18, 10, 0),
        ("Spokes", city, 19, 15, 0), ("Town Hire", city, 23, 28, 0), ("Parcel Co", cargo, 25, 9, 0),
        ("Velo Nord", city, 30, 45, 0), ("Parcel Co", cargo, 31, 10, 0),
    )  # fmt: skip
    rows: list[list[Typed]] = [
        [f"SO-{number}", customer, product, _day(day), quantity, delivered]
        for number, (customer, product, day, quantity, delivered) in enumerate(lines, 4101)
    ]
    _pasted(book, "Orders", "Order no|Customer|Product|Due date|Quantity|Delivered", rows)
    stock: list[list[Typed]] = [[city, 20], [cargo, 6], ["Wheel", 60], ["Frame", 70], ["Rim", 150], ["Cargo box", 15]]
    _pasted(book, "Stock", "Item|On hand", stock)
    _pasted(book, "Purchase orders", "Order no|Item|Due date|Quantity", [["PO-871", "Frame", _day(9), 50]])
    parts: list[list[Typed]] = [[bike, *part] for bike in (city, cargo) for part in (("Frame", 1), ("Wheel", 2))]
    _pasted(book, "BOM", "Product|Component|Quantity", [*parts, [cargo, "Cargo box", 1], ["Wheel", "Rim", 1]])
    times: list[list[Typed]] = [["Wheel", "Wheel shop", 0.5], [city, "Assembly", 2], [cargo, "Assembly", 3.5]]
    _pasted(book, "Routing", "Product|Facility|Time (hours)", times)


def depots(book: Workbook) -> None:
    note = "Made-up data. Two works buy from three suppliers, and ship to a depot or straight to a customer."
    sheet = Sheet(book, "Paint", "Paint maker: where to buy, make and ship", note, HOW, widths=(20, 14, 14))
    _settings(sheet, weeks=4)
    goals: list[list[Typed]] = [["On time", "Lateness", "at most", 0, 1], ["Spending", "Cost", "minimise", None, 2]]
    sheet.table("Goals", GOALS, goals, spare=1)
    products: list[list[Typed]] = [["Primer", "drums", 0.6, 8], ["Gloss", "drums", 0.8, 10]]
    sheet.table("Products", "Product|Unit|Holding cost (€)|Late cost|Made|Sold", products)
    sheet.table("Materials", "Material|Unit|Holding cost|Bought", [["Resin", "kg", 0.02], ["Pigment", "kg", 0.05]])
    mixers: list[list[Typed]] = [["Leeds mixer", "Mixing", "Leeds", 45, 45], ["Derby mixer", "Mixing", "Derby", 30, 55]]
    sheet.table("Facilities", "Facility|Stage|Site|Capacity (hours)|Cost|Load|Utilisation", mixers)
    sheet.table("Sites", "Site|Capacity", [["Reading depot", 150]])
    offers: list[list[Typed]] = [
        ["Polychem", "Resin", None, 2.4, 1, 80],
        ["Polychem", "Resin", 3000, 2.1],
        ["Local Trade", "Resin", None, 2.9],
        ["Tintco", "Pigment", None, 6],
    ]
    sheet.table("Suppliers", "Supplier|Item|From quantity|Cost|Lead time|Order cost", offers)
    lanes: list[list[Typed]] = [
        ["Leeds", "Reading depot", 3, 1], ["Derby", "Reading depot", 2, 1], ["Leeds", "North Stores", 2],
        ["Derby", "North Stores", 4], ["Reading depot", "South Stores", 1.5], ["Derby", "South Stores", 9],
    ]  # fmt: skip
    sheet.table("Lanes", "From|To|Cost|Lead time", lanes)
    _paint_lists(book)


def _paint_lists(book: Workbook) -> None:
    wanted = {
        ("North Stores", "Primer"): (60, 70, 50, 80),
        ("North Stores", "Gloss"): (30, 40, 45, 30),
        ("South Stores", "Primer"): (40, 55, 70, 60),
        ("South Stores", "Gloss"): (35, 30, 60, 45),
    }
    lines = [(*who, _day(4 + 7 * week), amounts[week]) for week in range(4) for who, amounts in wanted.items()]
    rows: list[list[Typed]] = [[f"SO-{number}", *line, 0] for number, line in enumerate(lines, 701)]
    _pasted(book, "Orders", "Order no|Customer|Product|Due date|Quantity|Delivered", rows)
    stock: list[list[Typed]] = [
        ["Primer", "Reading depot", 45], ["Gloss", "Reading depot", 20],
        ["Resin", "Leeds", 1700], ["Resin", "Derby", 700],
    ]  # fmt: skip
    _pasted(book, "Stock", "Item|Site|On hand", stock)
    parts: list[list[Typed]] = [
        ["Primer", "Resin", 10], ["Primer", "Pigment", 1], ["Gloss", "Resin", 20], ["Gloss", "Pigment", 3],
    ]  # fmt: skip
    _pasted(book, "BOM", "Product|Component|Quantity", parts)
    _pasted(book, "Routing", "Product|Facility|Time (hours)", [["Primer", "Mixing", 0.25], ["Gloss", "Mixing", 0.5]])
