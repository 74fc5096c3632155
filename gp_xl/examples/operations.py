"""The examples of a workforce plan, of pasted lists and of a blend. Their data is made up."""

from __future__ import annotations

import datetime as dt

from openpyxl import Workbook

from gp_xl.examples.draw import Sheet, Typed
from gp_xl.examples.studies import GOALS, HOW, LIMITS


def workforce(book: Workbook) -> None:
    note = "Made-up data: a heater factory that meets its winter peak with stock, overtime, hiring or late delivery."
    sheet = Sheet(book, "Workforce", "Heater factory: how many people, and when", note, HOW, widths=(20, 22, 14))
    goals: list[list[Typed]] = [
        ["Deliver it all", "Shortfall", "at most", 0, 1],
        ["Few layoffs", "Fall(Headcount(Assembly))", "at most", 4, 2],
        ["Budget", "Cost", "at most", 830_000, 3],
    ]
    sheet.table("Goals", GOALS, goals)
    facilities: list[list[Typed]] = [
        ["Assembly", 20, 150, 2700, 10, 27, 900, 1200, 30],
        ["Test rig", 3, 320, *[None] * 6, 2],
    ]
    sheet.table(
        "Facilities",
        "Facility|Count|Capacity each (hours)|Wage (€)|Overtime (hours)|Overtime cost|Hire cost|Layoff cost|Max count|"
        "Services due|Load",
        facilities,
    )
    products: list[list[Typed]] = [["Heater", 38, 300, 200, 3, 12, 2, 0.4], ["Boiler", 115, 60, 40, 8, 30, 6, 1.2]]
    sheet.table(
        "Products",
        "Product|Cost|Opening stock|Final stock|Holding cost|Late cost|Assembly (hours)|Test rig (hours)|Made",
        products,
    )
    demand: list[list[Typed]] = [["Heater", 700, 950, 1500, 2000, 1700, 900], ["Boiler", 120, 160, 240, 280, 220, 130]]
    sheet.table("Demand", "Product|Sep|Oct|Nov|Dec|Jan|Feb", demand)


def orders(book: Workbook) -> None:
    note = "Made-up data. The sheets Orders, BOM and Routing are lists, as they would be pasted from another system."
    sheet = Sheet(book, "Bikes", "Bicycle works: from orders to purchases", note, HOW, widths=(20, 14, 14))
    goals: list[list[Typed]] = [
        ["Fill the orders", "Shortfall", "at most", 0, 1],
        ["Earnings", "Profit", "maximise", None, 2],
    ]
    sheet.table("Goals", GOALS, goals)
    products: list[list[Typed]] = [
        ["City bike", 420, 20, 5, 3, 25, None, 4],
        ["Cargo bike", 980, 6, 2, 7, 60, None, 6],
        ["Wheel", None, 60, None, 0.5, None, 0.96],
    ]
    sheet.table(
        "Products",
        "Product|Price (€)|Opening stock|Min stock|Holding cost|Late cost|Yield|Setup time (hours)|Made|Sold",
        products,
        formats={"Yield": "0%"},
    )
    materials: list[list[Typed]] = [
        ["Frame", 110, 70, 0.8, 1, 25],
        ["Rim", 14, 150, 0.1, None, 100],
        ["Cargo box", 160, 15, 1.5, 1, None, 20],
    ]
    sheet.table(
        "Materials",
        "Material|Cost|Opening stock|Holding cost|Lead time|Batch size|Min order|Bought|Closing stock",
        materials,
    )
    facilities: list[list[Typed]] = [["Wheel shop", 75, 30], ["Assembly", 160, 32, 24, 16]]
    sheet.table("Facilities", "Facility|Capacity (hours)|Cost|Overtime|Overtime cost|Load|Utilisation", facilities)
    weeks = [dt.datetime(2027, 3, 1) + dt.timedelta(weeks=n) for n in range(5)]
    sheet.table("Periods", ["Name", "Field", *weeks], [["Frame", "Arriving", None, 50]])

    def pasted(title: str, headers: str, rows: list[list[Typed]]) -> None:
        Sheet(book, title, f"{title}, as pasted", "Made-up data.", widths=(16, 16, 14)).table(title, headers, rows)

    lines = (
        ("City bike", 2, 30), ("Cargo bike", 3, 8), ("City bike", 5, 15), ("City bike", 9, 40), ("Cargo bike", 10, 12),
        ("City bike", 12, 22), ("City bike", 16, 35), ("Cargo bike", 18, 20), ("City bike", 19, 30),
        ("City bike", 23, 28), ("Cargo bike", 25, 9), ("City bike", 30, 45), ("Cargo bike", 31, 10),
    )  # fmt: skip
    pasted(
        "Orders",
        "Order no|Product|Due date|Quantity",
        [[f"SO-{n}", product, dt.datetime(2027, 3, day), count] for n, (product, day, count) in enumerate(lines, 4101)],
    )
    parts: list[list[Typed]] = [
        [bike, *part] for bike in ("City bike", "Cargo bike") for part in (("Frame", 1), ("Wheel", 2))
    ]
    pasted("BOM", "Product|Component|Quantity", [*parts, ["Cargo bike", "Cargo box", 1], ["Wheel", "Rim", 1]])
    times: list[list[Typed]] = [
        ["Wheel", "Wheel shop", 0.5],
        ["City bike", "Assembly", 2],
        ["Cargo bike", "Assembly", 3.5],
    ]
    pasted("Routing", "Product|Facility|Time (hours)", times)


def blend(book: Workbook) -> None:
    note = "Made-up data: the plan picks the proportions of a poultry feed, to meet its specification."
    sheet = Sheet(
        book, "Feed", "Feed mill: the cheapest mix that meets the specification", note, HOW, widths=(20, 26, 14)
    )
    goals: list[list[Typed]] = [
        ["Local grain", "Used(Barley) / Production", "at least", 0.3, 1],
        ["Cost per tonne", "Cost / Production", "minimise", None, 2],
    ]
    sheet.table("Goals", GOALS, goals, formats={"Local grain": "0.0%"})
    limits: list[list[Typed]] = [
        ["Enough protein", "Protein(Layer feed)", "at least", 0.17],
        ["Not too much fibre", "Fibre(Layer feed)", "at most", 0.045],
        ["Enough calcium", "Calcium(Layer feed)", "at least", 0.035],
    ]
    sheet.table("Limits", LIMITS, limits, formats={str(row[0]): "0.0%" for row in limits})
    sheet.table("Products", "Product|Unit|Min|Max|Made", [["Layer feed", "tonnes", 200, 200]])
    materials: list[list[Typed]] = [
        ["Maize", 215, None, 0.085, 0.022, 0.0002],
        ["Barley", 205, 80, 0.11, 0.05, 0.0006],
        ["Soya meal", 430, None, 0.46, 0.06, 0.003],
        ["Sunflower meal", 270, 40, 0.3, 0.22, 0.004],
        ["Fish meal", 1150, None, 0.65, 0, 0.05],
        ["Limestone", 60, None, 0, 0, 0.38],
    ]
    shares = dict.fromkeys(("Protein", "Fibre", "Calcium", "Min share", "Max share"), "0.0%")
    sheet.table(
        "Materials",
        "Material|Cost (€ per tonne)|Available (tonnes)|Protein|Fibre|Calcium|Used",
        materials,
        formats=shares,
    )
    lines: list[list[Typed]] = [["Mix feed", "Makes", "Layer feed"]]
    bounds: dict[str, list[Typed]] = {"Maize": [0.3], "Fish meal": [None, 0.05], "Limestone": [None, 0.1]}
    lines += [[None, "May use", row[0], None, *bounds.get(str(row[0]), ())] for row in materials]
    sheet.table("Recipes", "Recipe|Role|Item|Amount|Min share|Max share", lines, formats=shares)
