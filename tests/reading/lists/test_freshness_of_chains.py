"""The stale line watches each column of Suppliers, Lanes, Sites and Families that the plan rests on."""

from gp_xl.report.freshness import CURRENT, STALE
from tests.helpers import solve_to_file
from tests.reading.lists.joinery import save
from tests.reading.lists.test_lanes import GRID, WITH_TIMBER, parts

SHEETS = WITH_TIMBER | {
    "products": "Products; Product|Bench|Timber|Family; Chair|1|1|Seats;",
    "Suppliers": "Supplier|Item|From quantity|Cost|Breaks|Site|Phone; Acme|Timber||3|all||x; Acme|Timber|50|2",
    "Orders": "Customer|Ship to|Product|Quantity; Inn|Hull|Chair|60; Inn|Bath|Chair|70",
    "Sites": "Site|Capacity; Leeds|90",
    "Families": "Family|Setup cost; Seats|5",
}
EDITS = [
    *(
        ("Suppliers", cell, typed)
        for cell, typed in {"A3": "'Bolt", "C3": 60, "E2": "'extra", "F2": "'York", "D9": 1}.items()
    ),
    *(("Lanes", cell, typed) for cell, typed in {"B2": 9, "C1": "'Ely", "A3": "'Leeds", "D1": "'Ely", "B4": 1}.items()),
    ("Orders", "B2", "'Bath"),
    ("Sites", "B2", 80),
    ("Families", "B2", 6),
]


def test_each_edit_that_bears_on_the_plan_shows(excel, tmp_path):
    book = excel(solve_to_file(save(tmp_path / "a.xlsx", **parts(GRID, **SHEETS))))

    def line_after(sheet, cell, typed):
        place = book.sheets[sheet].range(cell)
        old, place.value = place.raw_value, typed
        book.app.calculate()
        line = book.sheets["Plan plan"].range("A2").raw_value
        place.value = f"'{old}" if old and isinstance(old, str) else old or None
        return line

    assert [edit for edit in EDITS if line_after(*edit) != STALE] == []
    assert line_after("Suppliers", "G2", "'0113") == CURRENT
