"""Every figure on a freshly written report and schedule is the plan's."""

from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.helpers import values
from tests.properties import examples
from tests.report import plants
from tests.report.expected import Expected
from tests.report.pages import Solved, bare

PLANTS = {
    "joinery": plants.JOINERY,
    "dairy": plants.DAIRY,
    "crew": plants.CREW,
    "feed": plants.FEED,
    "feed by period": plants.FEED_BY_PERIOD,
    "sawmill": plants.SAWMILL,
    "sawmill by period": plants.SAWMILL + "\n    Periods\n    Name|Field|Jan|Feb\n    Table|Demand|50|10",
    "bakery": plants.BAKERY,
    "network": plants.NETWORK,
    "shop": plants.SHOP,
    "books": plants.BOOKS,
    "catalogue": plants.catalogue(22),
    "catalogue by period": plants.catalogue(22, periods=2),
}
WORK = ("Facility", "Period", "Product", "Recipe")
KEYS = {"What to do differently": ("Item", "Period"), "What each facility makes": WORK}
SHEET_KEYS = {
    "orders": ("Order",),
    "work": WORK,
    "purchases": ("Supplier", "Order in", "Item", "Deliver to", "Arrives in"),
    "shipments": ("From", "Leaves in", "To", "Arrives in", "Item"),
    "sites": ("Site", "Period", "Item"),
}


def numbers(table, row):
    return {bare(header): cell.value for header, cell in zip(table.headers, row, strict=True) if is_number(cell)}


def is_number(cell):
    return isinstance(cell.value, int | float)


def check_feed_totals(table):
    """Returns the figures that are not totals."""
    *items, totals = (numbers(table, row) for row in table.rows)
    for row in items:
        assert row["Total"] == pytest.approx(sum(row.values()) - row["Total"])
    assert totals == pytest.approx({header: sum(row[header] for row in items) for header in totals})
    return [{header: value for header, value in row.items() if header != "Total"} for row in items]


def within_lists(labels):
    """`Routing: found`, and then `used` under it, as pairs."""
    title = ""
    for label in labels:
        if not label.startswith(" "):
            title, _, label = label.partition(": ")
        yield title, label.strip()


def keyed(table, headers):
    """The rows of a list, by what they have under those of these headers that it shows."""
    places = [table.headers.index(header) for header in headers if header in table.headers]
    keys = [tuple(filter(None, (row[place].value for place in places))) for row in table.rows]
    return [
        (key if len(headers) > 1 else key[0], numbers(table, row)) for key, row in zip(keys, table.rows, strict=True)
    ]


def shown_figures(table):
    """Each row's key, and its numbers by header."""
    if table.headers[:2] == ["Stage", "Facility"]:
        return [((row[1].value, row[2].value), numbers(table, row)) for row in table.rows]
    if table.name in KEYS:
        return keyed(table, KEYS[table.name])
    names = [bare(row[0].value) for row in table.rows]
    if table.name == "What was read from the lists":
        names = list(within_lists(names))
    if table.name.startswith("Material fed to"):
        return list(zip(names[:-1], check_feed_totals(table), strict=True))
    return [(name, numbers(table, row)) for name, row in zip(names, table.rows, strict=True)]


def check_report(solved, expected):
    assert solved.report.tables and not solved.report.strays
    for table in solved.report.tables:
        wanted = expected.of(table)
        assert table.rows, table.name
        for name, shown in shown_figures(table):
            assert shown, (table.name, name)
            should_be = {header: wanted[name][header] for header in shown}
            assert shown == pytest.approx(should_be, rel=1e-9, abs=1e-7), (table.name, name)


def check_schedule(solved, expected):
    """A figure may be left out of the schedule only if it is 0, or is one that the item does not have."""
    (table,) = solved.schedule.tables
    wanted = expected.schedule()
    shown = {(row[0].value, row[2].value): numbers(table, row) for row in table.rows}
    assert list(shown) == list(wanted)
    for key, figures in wanted.items():
        if "Owed" in shown[key]:
            del figures["Not met"]
        should_be = {header: value for header, value in figures.items() if value or header in shown[key]}
        assert shown[key] == pytest.approx(should_be, rel=1e-9, abs=1e-7), key


def check_lists(solved, expected):
    """Each has just the rows that it should, and has no sheet if it has none."""
    for suffix, headers in SHEET_KEYS.items():
        wanted = getattr(expected, suffix)()
        assert (suffix in solved.lists) == bool(wanted), suffix
        if wanted:
            (table,) = solved.page(suffix).tables
            shown = dict(keyed(table, headers))
            assert shown.keys() == wanted.keys() and len(shown) == len(table.rows)
            for key, figures in shown.items():
                should_be = {
                    name: value for name, value in wanted[key].items() if name in figures or (value and name != "Runs")
                }
                assert figures == pytest.approx(should_be, rel=1e-9, abs=1e-7), key


def check_work(record, expected):
    """The tasks add up to each facility's load, to what is made at each stage, and to what is fed."""
    inputs = expected.inputs
    loads, counts, fed = Counter(), Counter(), Counter()
    for task, figures in zip(record["work"], expected.work().values(), strict=True):
        facility, period = task["facility"], task["period"] or None
        loads[facility, period] += figures["Load"]
        stage = inputs.get("Facilities", facility, "Stage") or facility
        counts[stage, period, task["product"], task["recipe"]] += figures["Runs"]
        for item, each in inputs.needs(task["product"], task["recipe"]).items():
            fed[facility, item] += each * figures["Runs"]
    for period, figures in expected.periods.items():
        for name, facility in figures["facilities"].items():
            assert loads[name, period] == pytest.approx(facility["load"], abs=1e-7)
    for (_, period, product, recipe), count in counts.items():
        figures = expected.periods[period]
        assert count == pytest.approx(
            figures["recipes"][recipe]["runs"] if recipe else figures["products"][product]["made"]
        )
    for name, facility in record["facilities"].items():
        assert facility["materials"] == pytest.approx({item: fed[name, item] for item in facility["materials"]})


def check(folder, text):
    solved = Solved(folder, text)
    expected = Expected(solved.plan, text)
    check_report(solved, expected)
    check_work(solved.record, expected)
    if "by_period" in solved.record:
        check_schedule(solved, expected)
        check_lists(solved, expected)


@pytest.mark.parametrize("name", PLANTS)
def test_every_figure_is_the_plans(tmp_path, name):
    check(tmp_path, PLANTS[name])


def blank_or(low, high):
    return st.sampled_from(["", *map(str, range(low, high + 1))])


@st.composite
def random_plants(draw):
    """Every such plant has a plan, as it is free to make nothing."""
    periods = ["Jan", "Feb", "Mar"][: draw(st.integers(2, 3))]
    products = ["Ant", "Bee"][: draw(st.integers(1, 2))]
    text = ["Facilities", "Facility|Capacity|Overtime|Overtime cost|Cost"]
    text += [f"Press|{draw(st.integers(1, 40))}|{draw(st.integers(0, 5))}|2|{draw(blank_or(1, 2))}"]
    text += ["Products", "Product|Price|Cost|Holding cost|Opening stock|Shelf life|Late cost|Press|Wax"]
    for name in products:
        optional = "|".join(draw(blank_or(1, 3)) for _ in range(5))
        text += [f"{name}|{draw(st.integers(10, 30))}|{optional}|{draw(st.integers(1, 3))}|0.5"]
    text += ["Materials", "Material|Cost|Available|Holding cost|Lead time"]
    text += [f"Wax|1|{draw(blank_or(2, 12))}|{draw(blank_or(0, 1))}|{draw(blank_or(0, 1))}"]
    text += ["Periods", "Name|Field|" + "|".join(periods)]
    text += [f"{name}|Demand|" + "|".join(str(draw(st.integers(3, 30))) for _ in periods) for name in products]
    text += ["Goals", "Goal|Measure|Aim|Target|Priority|Period", "Earn|Profit|maximise||1"]
    text += [f"Busy|Load(Press)|at least|{draw(st.integers(1, 20))}|2|each"]
    return "\n".join(text)


@examples(12)
@given(text=random_plants())
def test_every_figure_of_a_random_plant_is_the_plans(tmp_path_factory, text):
    check(tmp_path_factory.mktemp("plant"), text)


def test_the_result_cells_have_the_totals_and_the_last_periods_stock(tmp_path):
    cells = values(Solved(tmp_path, plants.JOINERY).path, "Plan")

    def row(number, columns):
        return [cells.get(f"{column}{number}") for column in columns]

    assert row(3, "FG") == pytest.approx([325, 325 / 300])
    assert [row(8, "LMN"), row(9, "LMN")] == [[1300, 0, 0], [325, 320, 5]]
    assert row(13, "EF") == [650, 650]
    assert [row(21, "FG"), row(22, "FG")] == [[50, 5], [650, 50]]
    assert [row(26, "GHIJ"), row(27, "GHIJ")] == [[7520, 480, 0, "Missed"], [20, 0, 20, "Missed"]]
    assert row(28, "GHIJ") == [325, 0, 25, "Met"]


def test_the_json_has_totals_of_flows_and_the_last_periods_levels(tmp_path):
    dairy = Solved(tmp_path, plants.DAIRY).record
    assert dairy["products"]["Cheese"] == {"made": 145, "sold": 145, "stock": 0, "backlog": 0, "waste": 0}
    assert dairy["by_period"]["Feb"]["products"]["Cheese"]["backlog"] == 20
    assert dairy["materials"]["Milk"] == {"used": 145, "bought": 150, "stock": 0, "waste": 75}
    crew = Solved(tmp_path, plants.CREW).record["facilities"]
    assert (crew["Crew"]["count"], crew["Crew"]["services"], crew["Lathe"]["services"]) == (2, 0, 1)
    assert Solved(tmp_path, plants.BOOKS).record["accounts"]["Cash"] == {"closing": 59}
