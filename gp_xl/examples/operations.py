"""The examples of a workforce plan and of a blend. Their data is made up."""

from __future__ import annotations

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
