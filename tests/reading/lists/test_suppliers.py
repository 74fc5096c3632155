"""Price lists, as planners type them and as Odoo exports them."""

import pytest

from gp_xl.analysis.solve import solve
from gp_xl.jobs.values import measure_value
from tests.reading.lists.joinery import load, refusal, settings

WEEKS = settings(Start="@2027-03-01", Period_length="week", Horizon=4)
PERIODS = WEEKS + "Periods; Name|Field|@2027-03-01|@2027-03-08|@2027-03-15|@2027-03-22;"
JOINERY = {
    "plan": WEEKS,
    "products": "Products; Product; Chair;",
    "materials": "Materials; Material; Timber;",
    "BOM": "Product|Component|Quantity; Chair|Timber|2",
    "Orders": "Product|Due date|Quantity; Chair|@2027-03-23|100",
}
IN_KG = "Materials; Material|Unit; Timber|kg;"
#: The labels of product.supplierinfo, up to Odoo 17.
ODOO = (
    "Vendor|Product Template|Vendor Product Name|Vendor Product Code|Start Date|End Date|Company|Quantity"
    "|Unit of Measure|Price|Discount (%)|Currency|Delivery Lead Time;"
)


def priced(text, **others):
    return load(**JOINERY | {"Suppliers": text} | others)


def refused(text, **others):
    return refusal(**JOINERY | {"Suppliers": text} | others)


def value(model, measure="Cost"):
    return pytest.approx(measure_value(solve(model, explained=False), measure))


def said(model):
    return " ".join(map(str, model.warnings))


def test_odoos_export_has_breaks_and_a_lead_time_in_days_on_every_row():
    rows = "Acme|[T1] Timber|Oak|A-1|||Ours|{}|Units|{}|0|GBP|10;"
    model = priced(ODOO + rows.format(0, 4) + rows.format(240, 3) + "Acme|Glue|||||Ours|1|Units|3|0|GBP|1")
    assert model.plant.offers["Timber from Acme"].lead_time.get(0) == 2 and not model.warnings
    assert (value(model, "Bought(Acme)"), value(model)) == (240, 720)
    (account,) = (each for each in model.lists if each.title == "Suppliers")
    assert (account.found.lines, account.used.lines) == (3, 2)


@pytest.mark.parametrize(
    ("text", "weeks"),
    [
        ("Vendor|Product Template|Unit Price|Lead Time; Acme|Timber|4|3", 1),
        ("Sequence|Vendor|Product|Quantity|Unit|Unit Price|Lead Time; 1|Acme|Timber|1|Units|4|10", 2),
        ("partner_id|product_tmpl_id|min_qty|price|delay; Acme|Timber|1|4|7", 1),
        ("Supplier|Item|Cost|Lead time; Acme|Timber|4|3", 3),
        ("Supplier|Item|Cost|Lead time; Acme|Timber|4|10 days", 2),
        ("Supplier|Item|Cost|Lead time (weeks); Acme|Timber|4|2", 2),
        ("Supplier|Item|From quantity|Cost|Lead time (days); Acme|Timber||4|3; Acme|Timber|9|3|5", 1),
    ],
)
def test_a_lead_time_comes_to_whole_periods(text, weeks):
    assert priced(text).plant.offers["Timber from Acme"].lead_time.values == (weeks,) * 4


def test_columns_may_say_that_odoos_header_is_in_periods():
    columns = "Sheet|List|Header|Means; Suppliers|Suppliers|Lead Time|Lead time"
    model = priced("Vendor|Product Template|Price|Lead Time; Acme|Timber|4|3", Columns=columns)
    assert model.plant.offers["Timber from Acme"].lead_time.get(0) == 3


def test_what_periods_gives_is_converted_too_and_the_rows_own_only_once():
    rows = "Timber from Acme|Lead time (days)|||7; Timber from Acme|Available (t)||1; Timber from Acme|Cost (£/t)|500"
    text = "Supplier|Item|Cost (£/t)|Available (t)|Lead time (days); Acme|Timber|2000|5|14"
    offer = priced(text, plan=PERIODS + rows, materials=IN_KG).plant.offers["Timber from Acme"]
    assert offer.lead_time.values == (2, 2, 1, 2)
    assert (offer.available.values, offer.cost.values) == ((5000, 1000, 5000, 5000), (0.5, 2, 2, 2))


def test_periods_may_name_the_first_price_by_its_from_quantity():
    model = priced("Supplier|Item|From quantity|Cost; Acme|Timber|10|4", plan=PERIODS + "Timber from Acme at 10|Cost|1")
    assert value(model) == 200


def test_a_lines_unit_scales_its_amounts_and_its_price():
    offers = priced("Supplier|Item|From quantity|Unit|Cost|Min order; Acme|Timber||Dozens|24|2; ||10|Dozens|12")
    first, second = offers.plant.offers.values()
    assert (first.cost.get(0), first.min_order.get(0), second.from_quantity.get(0)) == (2, 24, 120)


def test_each_price_holds_between_its_dates():
    rows = "Acme|Timber|4||@2027-03-09; Acme|Timber|5|@2027-03-10; Acme|Timber|1||@2026-12-31"
    offers = priced("Supplier|Item|Cost|Valid from|Valid to;" + rows).plant.offers.values()
    assert [each.cost.values for each in offers] == [(4, 4, None, None), (None, None, 5, 5)]


def test_an_item_whose_prices_have_all_lapsed_is_not_bought_for_nothing():
    model = priced("Supplier|Item|Cost|Valid to; Acme|Timber|1|@2026-12-31")
    assert "Suppliers!B2: No price for Timber is valid in these periods" in said(model) and model.caveats
    assert value(model, "Shortfall") == 100


@pytest.mark.parametrize("row", ["Acme|||50", "Acme|Glue|1|50"])
def test_an_order_cost_counts_from_any_of_the_suppliers_rows(row):
    assert value(priced(f"Supplier|Item|Cost|Order cost; {row}; Acme|Timber|3")) == 650


def test_a_currency_may_stand_in_a_header_or_a_cell():
    assert value(priced("Supplier|Item|Price (£)|Order cost (£); Acme|Timber|£3.00|£20")) == 620
    assert "Money is not converted" in said(priced("Supplier|Item|Price; Acme|Timber|£3; Bolt|Timber|€2"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ODOO + "Acme|Timber|||||Ours|0|Units|4|10|GBP|3", 'K1: "Discount (%)" may change what "Price" means'),
        ("Vendor|Item|Price|Currency; Acme|Timber|4|GBP; Bolt|Timber|3|EUR", 'D1: "Currency" may change what'),
        ("Vendor|Item|Unit Price|Discounted Price; Acme|Timber|4|3.6", "Which is the Cost"),
        ("Vendor|Item|Price|Per; Acme|Timber|300|100", 'D1: Does "Per" bear on what is paid'),
        ("Supplier|Item|Price|Price 100+; Acme|Timber|3|2", 'D1: Does "Price 100+" bear on what is paid'),
        ("Supplier|Item|Price|Freight; Acme|Timber|3|2", 'D1: Does "Freight" bear on what is paid'),
        ("Supplier|Item|Price|Min order value; Acme|Timber|3|900", 'D1: Does "Min order value" bear on'),
        ("Supplier|Item|Price|Min order (£); Acme|Timber|3|900", 'D1: "Min order (£)" is a sum of money'),
        ("Supplier|Item|Price (per 100); Acme|Timber|300", 'C1: "Price (per 100)" is for 100, but Cost is for one'),
        ("Supplier|Item|Price (£ per dozen); Acme|Timber|30", "is for dozen, but Cost is for one unit"),
        ("Supplier|Item|Quantity|Cost; Acme|Timber|100|3", 'C1: Is "Quantity" the amount from which a price holds'),
        ("Supplier|Item|MOQ|Price; Acme|Timber|1|3; Acme|Timber|90|2", "head the column of their amounts From"),
        ("Supplier|Item|From quantity|Cost; Acme|Timber||3; Acme|Timber||2", "B3: Row 2 already has a price"),
        ("Supplier|Item|From|Cost|Available; Acme|Timber||3|5; ||9|2|6", "E3: E2 gives Timber from Acme another"),
        ("Supplier|Item|From|Cost|Breaks; Acme|Timber||3|all; ||9|2|extra", "E3: These prices have Breaks of both"),
        ("Supplier|Item|Cost|Available; Acme|Timber||5", "C2: Cost is blank"),
        ("Supplier|Item|Cost; Acme|Timbre|3", 'B2: "Timbre" is not in the plan; did you mean Timber?'),
        ("Supplier|Item|Cost|Valid to; Acme|Timber|3|soon", 'D2: "soon" is not a day'),
        ("Proveedor|Artículo|Precio; Acme|Timber|3", 'C1: No header says Cost. Is that "Precio"?'),
    ],
)
def test_what_is_in_doubt_stops_the_solve(text, message):
    assert message in refused(text)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("Bolt|Timbre|2", 'B3: "Timbre" is not in the plan, so its price is left out; did you mean Timber?'),
        ("Acme Ltd.|Timber|2", 'A3: "Acme Ltd." is taken to be another supplier than Acme Ltd'),
    ],
)
def test_a_likely_slip_is_named(row, message):
    assert message in said(priced(f"Supplier|Item|Cost; Acme Ltd|Timber|3; {row}"))


def test_suppliers_that_differ_by_a_letter_or_a_number_are_no_slips():
    rows = "; ".join(f"{name}|Timber|3" for name in ("Supplier A", "Supplier B", "Mill 1", "Mill 2"))
    assert not priced(f"Supplier|Item|Cost; {rows}").warnings


@pytest.mark.parametrize(
    "text",
    [
        "Supplier|Address|Phone; Acme|1 High St|0113 1",
        "Name|Town|Terms (days); Acme|Leeds|30",
        "Supplier|Item|Phone; Acme|Timber|1132345",
    ],
)
def test_a_sheet_of_addresses_changes_nothing(text):
    model = priced(text, materials="Materials; Material|Cost; Timber|4;")
    assert not model.plant.offers and not model.caveats and value(model) == 800


def test_columns_says_what_foreign_headers_mean():
    means = "Proveedor|Supplier; ||Artículo|Item; ||Precio|Cost; ||Desde|From quantity; ||Plazo|Lead time (days)"
    model = priced(
        "Proveedor|Artículo|Precio|Desde|Plazo; Acme|Timber|3|250|8",
        Columns=f"Sheet|List|Header|Means; Suppliers|Suppliers|{means}",
    )
    assert model.plant.offers["Timber from Acme"].lead_time.get(0) == 2 and value(model) == 750
