"""The tables of the workbook format, and the one declaration of each of their columns.

The reader, the starter's hints, sweeps, reasons and clashes all follow from what is said here.
"""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from gp_xl.model.basics.words import key
from gp_xl.model.format.declarations import Column, TableKind


def _word(header: str, synonyms: str = "", hint: str = "", choices: str = "", required: bool = False) -> Column:
    return Column(header, synonyms, hint, holds="word", choices=choices, required=required)


def _result(header: str, synonyms: str = "") -> Column:
    return Column(header, synonyms, holds="result")


def _cost(more: str = "") -> Column:
    hint = "Per unit: of load for a facility, made for a product, used for a material."
    return Column("Cost", f"Costs|Unit cost|Cost per unit|{more}", hint, signed=True, counts="rate")


_new = partial(Column, since=2)
_amount = partial(Column, since=2, counts="amount")
_span = partial(Column, since=2, whole_from=0, advice="it counts periods", is_span=True)
_headcount = partial(Column, since=2, whole_from=0, advice="it counts machines or people")
_share = partial(Column, since=2, most=1.0, is_share=True)
_OPENING = Column(
    "Opening stock",
    "Opening inventory|Initial stock|Initial inventory|Starting stock|Starting inventory",
    "What is in stock at the start.",
    signed=True,
    by_period=False,
    counts="amount",
    asks="starts at",
)
_MAX_STOCK = Column(
    "Max stock",
    "Maximum stock|Max inventory|Maximum inventory",
    "The most at a period's end.",
    ceiling=True,
    counts="amount",
)
_HOLDING = Column(
    "Holding cost", "Holding costs|Carrying cost", "Per unit in stock at a period's end.", signed=True, counts="rate"
)
#: What products and materials have alike.
_SUPPLY = (
    _amount(
        "Min stock",
        "Safety stock|Minimum stock|Min inventory|Buffer stock",
        "The least at every period's end.",
        asks="at least",
    ),
    _amount("Final stock", "Final inventory|Target stock", "The least at the end of the last period.", asks="at least"),
    _amount(
        "Batch size",
        "Lot size|Order multiple|Pack size",
        "A period's amount is a whole multiple of this.",
        asks="in lots of",
        eases=-1,
        neutral=0,
    ),
    _span(
        "Lead time",
        "Leadtime|Lead-time",
        "Whole periods from starting or ordering to having it.",
        asks="takes",
        eases=-1,
        neutral=0,
    ),
    _amount(
        "Arriving", "On order|Scheduled receipts", "In Periods: what is already on order and paid for.", asks="brings"
    ),
    _span(
        "Shelf life",
        "Shelf-life",
        "What is left this many periods after it arrives is thrown away.",
        eases=1,
        ceiling=True,
    ),
    Column(
        "Low stock cost",
        "Safety stock penalty",
        "Lets stock fall below Min stock, at this cost per unit missing at a period's end.",
        counts="rate",
        since=3,
    ),
    Column(
        "Disposal cost", "Waste cost", "Lets any amount be thrown away, at this cost per unit.", counts="rate", since=3
    ),
)
_MEASURE = _word(
    "Measure",
    "Measures|Metric|Expression",
    "Profit, Cost, Production, Shortfall, Utilisation, a product, Load(facility), Used(material), or sums.",
    required=True,
)
_PERIOD = _word("Period", "When", "Blank for the whole horizon, a period's name, or each.")

FACILITIES = TableKind(
    "Facilities|Machines|Resources|Equipment|Work centres|Work centers",
    (
        _word("Facility", "Machine|Resource|Equipment|Work centre|Work center"),
        _word(
            "Stage",
            "Step|Department|Process",
            "Facilities of one stage are alternatives: its work is split among them.",
        ),
        Column(
            "Capacity",
            "Capacities|Max capacity|Available|Max",
            "The most load it can take in a period.",
            ceiling=True,
            counts="amount",
            minds_gaps=True,
        ),
        _cost(),
        Column("Fixed cost", "Fixed costs", "For each period in which it has any load."),
        _headcount(
            "Count", "Number of machines|Workers", "Like machines or people. Blank is 1.", default=1, asks="is", eases=1
        ),
        _amount(
            "Capacity each",
            "Capacity per machine|Capacity per worker|Hours each",
            "In place of Capacity: for each one, in a period.",
            eases=1,
        ),
        _share(
            "Efficiency", "OEE", "The share of Capacity each that can be used.", default=1, asks="is", eases=1, most=2.0
        ),
        _amount(
            "Overtime",
            "Max overtime|Overtime limit",
            "Load allowed beyond capacity, for each one.",
            ceiling=True,
            eases=1,
        ),
        _new("Overtime cost", "Overtime premium", "Per unit of load beyond capacity, on top of Cost.", counts="rate"),
        _new("Wage", "Wages|Salary", "For each one, each period, busy or not."),
        _new("Hire cost", "Hiring cost", "Lets the plan raise Count, at this cost for each."),
        _new(
            "Layoff cost",
            "Lay-off cost|Firing cost|Redundancy cost",
            "Lets the plan lower Count, at this cost for each.",
        ),
        _headcount("Max count", "Maximum count|Max workers", "The most that Count may rise to.", ceiling=True),
        _new(
            "Services due",
            "Services",
            "This many times, one stops for a period. The plan picks when.",
            whole_from=0,
            advice="it counts stops",
            asks="is",
            eases=-1,
        ),
        Column("Site", "Plant|Location", "With Lanes: where it is.", holds="word", since=3, needs="Lanes"),
        _result("Load"),
        _result("Utilisation", "Utilization"),
    ),
    open_ended=True,
)
PRODUCTS = TableKind(
    "Products",
    (
        _word("Product", "Item|SKU"),
        Column(
            "Min", "Minimum", "The least to make in a period. Blank is 0.", default=0, asks="at least", counts="amount"
        ),
        Column("Max", "Maximum", "The most to make in a period. Blank is no limit.", ceiling=True, counts="amount"),
        _word(
            "Whole",
            "Integer|Whole number|Whole numbers|Whole units",
            "Yes if it can be made only in whole units.",
            "yes,no",
        ),
        Column(
            "Price", "Selling price|Sales price|Sale price|Unit price", "Per unit sold.", signed=True, counts="rate"
        ),
        _cost("Variable cost"),
        Column(
            "Demand",
            "Max sales",
            "The most that can be sold in a period. Blank is no limit.",
            ceiling=True,
            counts="amount",
            minds_gaps=True,
        ),
        replace(_OPENING, reason=None),
        _MAX_STOCK,
        _HOLDING,
        Column(
            "Setup cost", "Set-up cost|Set up cost|Setup costs|Changeover cost", "For each period in which any is made."
        ),
        Column(
            "Min run",
            "Minimum run|Min batch|Minimum batch",
            "In a period, make none or at least this.",
            asks="none, or at least",
            counts="amount",
        ),
        *_SUPPLY,
        _share("Yield", "", "The good share of what is started.", default=1, asks="is", eases=1, neutral=1),
        _share(
            "Scrap",
            "Scrap rate",
            "In place of Yield: the share that is lost.",
            default=0,
            asks="is",
            eases=-1,
            neutral=0,
        ),
        _new(
            "Setup time",
            "Set-up time|Changeover time",
            "Load, in each period in which any is made.",
            asks="takes",
            eases=-1,
            neutral=0,
        ),
        _new(
            "Late cost",
            "Backlog cost|Backorder cost",
            "Lets demand be met late, at this cost per unit and period.",
            counts="rate",
        ),
        Column(
            "Family", "Product family", "With Families: whose setup it shares.", holds="word", since=3, needs="Families"
        ),
        _result("Made"),
        _result("Sold"),
        _result("Closing stock", "Closing inventory"),
    ),
    open_ended=True,
)
MATERIALS = TableKind(
    "Materials|Ingredients|Raw materials",
    (
        _word("Material", "Ingredient|Raw material|Item"),
        _cost("Price|Unit price"),
        Column(
            "Available",
            "Availability|Supply|Max",
            "The most that can be bought in a period. Blank is no limit.",
            ceiling=True,
            reason="material",
            counts="amount",
            minds_gaps=True,
        ),
        *(replace(column, since=2) for column in (_OPENING, _MAX_STOCK, _HOLDING)),
        *_SUPPLY,
        _amount("Min order", "Minimum order|MOQ", "In a period, buy none or at least this.", asks="none, or at least"),
        _amount("Min use", "Minimum use", "In a period, use none or at least this.", asks="none, or at least"),
        _result("Used"),
        _new("Bought", holds="result"),
        _new("Closing stock", "Closing inventory", holds="result"),
    ),
    open_ended=True,
)
RECIPES = TableKind(
    "Recipes|Bill of materials|Bills of materials",
    (
        _word("Recipe", "", "Name it on its first line; a blank continues the recipe above."),
        _word(
            "Role",
            "Type",
            "Needs or May use a material or product, Makes a product, or Runs on a facility or stage.",
            "Needs,May use,Makes,Runs on",
            required=True,
        ),
        _word("Item", "Ingredient|Material", required=True),
        Column("Amount", "Quantity|Qty"),
        _new("Cost", "Cost per run", "Per run, on any of the recipe's rows.", signed=True),
        _share(
            "Min share",
            "Minimum share",
            "The least of the blend that a May use line may be.",
            asks="at least",
            eases=-1,
        ),
        _share("Max share", "Maximum share", "The most of the blend that a May use line may be.", eases=1),
    ),
)
GOALS = TableKind(
    "Goals|Objectives",
    (
        _word("Goal", "Objective"),
        _MEASURE,
        _word(
            "Aim",
            "Direction|Sense|Rule",
            "Minimise and maximise take no target.",
            "at least,at most,exactly,minimise,maximise",
            required=True,
        ),
        Column("Target", "Target value|Value", signed=True, may_be_of=True),
        Column(
            "Priority",
            "Rank|Level",
            "1 is served first, and gives up nothing for 2.",
            whole_from=1,
            advice="1 is served first",
            default=1,
        ),
        Column("Weight", "Weighting", "Among goals of one priority, how much a miss matters. Blank is 1.", default=1),
        Column("Under weight", "Underweight|Under-weight|Weight under"),
        Column("Over weight", "Overweight|Over-weight|Weight over"),
        Column("Tolerance", "", "A miss this small costs nothing: an amount, or a percentage such as 5%.", default=0),
        Column(
            "Worst acceptable",
            "Worst|Worst case",
            "It is never passed, and a miss counts as a share of the way from Target to it.",
            signed=True,
            since=3,
        ),
        _PERIOD,
        *map(_result, ("Actual", "Under", "Over", "Status")),
    ),
)
LIMITS = TableKind(
    "Limits|Constraints",
    (
        _word("Limit", "Constraint"),
        _MEASURE,
        _word("Rule", "Direction|Sense|Aim", "A limit is never broken.", "at least,at most,exactly", required=True),
        Column("Value", "Amount|Target", signed=True, reason="limit", may_be_of=True),
        _PERIOD,
        _result("Actual"),
        _result("Slack"),
    ),
)
PERIODS = TableKind("Periods", (_word("Name"), _word("Field", required=True)))
_PRODUCT = _word("Product", "SKU|Item|Parent|Article")
_DUE = _word("Period", "Date|Due date|Due|Delivery date|Month|Week|Quarter|When")
_QUANTITY = Column("Quantity", "Qty|Amount|Demand|Forecast|Ordered|Order quantity|Volume")
_ITEM = _word("Item", "Product|Material")
# A list's headers here are the few by which format 2 knew it. reading/lists/words.toml has all that are known now.
DEMAND = TableKind("Demand", (_PRODUCT, _DUE, _QUANTITY), role="forecast")
FORECAST = replace(DEMAND, titles="Forecast", sheets="Forecasts|Sales forecast|Demand forecast")
ORDERS = TableKind(
    "Orders|Sales orders|Open orders|Customer orders",
    (_PRODUCT, _DUE, _QUANTITY),
    role="orders",
    sheets="Order book|Order lines|Sales order|Sales lines|Sales order lines|Open sales orders|sale.order|VA05",
)
STOCK = TableKind(
    "Stock|Inventory",
    (_ITEM, Column("Quantity")),
    role="stock",
    sheets="Stocks|On hand|Stock on hand|Stock balance|Buffers|stock.quant|MB52",
)
RECEIPTS = TableKind("Receipts|Scheduled receipts", (_ITEM, _DUE, Column("Quantity")), role="receipts")
PURCHASE_ORDERS = replace(
    RECEIPTS,
    titles="Purchase orders",
    sheets="Purchase order|Open purchase orders|Open POs|POs|Purchase lines|purchase.order|ME2M",
)
WORK_ORDERS = replace(
    RECEIPTS, titles="Work orders|Production orders|Manufacturing orders", sheets="Work order|mrp.production"
)
BILL = TableKind(
    "Bill of materials|Bills of materials|BOM",
    (
        _PRODUCT,
        _word("Component", "Material|Ingredient|Part|Child"),
        Column("Quantity", "Qty|Amount|Quantity per|Qty per|Usage"),
    ),
    role="bill",
    sheets="BOMs|Bill of material|Production BOM|Operation materials|mrp.bom",
)
ROUTING = TableKind(
    "Routing|Routings",
    (
        _PRODUCT,
        _word("Facility", "Machine|Resource|Stage|Work centre|Work center"),
        Column("Time", "Run time|Time per unit|Load|Hours|Minutes|Seconds"),
    ),
    role="routing",
    sheets="Routing lines",
)
AGREED = TableKind(
    "Agreed plan|Agreed schedule",
    (
        _ITEM,
        _DUE,
        *(Column(header, asks="frozen at", counts="amount", reason="agreed") for header in ("Make", "Buy")),
    ),
    role="agreed",
    since=3,
)
#: A Routing line that has alternatives or a Cost. Periods names it as `Chair on Line 1`.
ROUTES = TableKind("Routing", (_word("Line"), Column("Time", "Run time"), _cost()))


def _as_in(table: TableKind, *headers: str) -> list[Column]:
    """Columns that mean what they do in another table."""
    return [replace(table.by_header[header], since=1) for header in headers]


FAMILIES = TableKind(
    "Families|Product families",
    (_word("Family", "Product family"), *_as_in(PRODUCTS, "Setup cost", "Setup time", "Min run")),
    since=3,
)
SUPPLIERS = TableKind(
    "Suppliers|Vendors",
    (
        _ITEM,
        _word("Supplier"),
        Column("Cost", "Price", counts="rate"),
        Column("From quantity", counts="amount", asks="from"),
        *_as_in(MATERIALS, "Available", "Min order", "Batch size", "Lead time"),
        Column("Order cost", "Ordering cost"),
    ),
    role="suppliers",
    sheets="Supplier prices|Vendor prices|Vendor pricelist|Vendor pricelists|Vendor price list|product.supplierinfo",
    since=3,
)
_THROUGHPUT = (
    Column("Capacity", "Max", "The most that leaves in a period.", ceiling=True, counts="amount", minds_gaps=True),
    Column("Fixed cost", "Fixed costs", "For each period in which anything leaves."),
)
LANES = TableKind(
    "Lanes|Shipping lanes",
    (
        _word("From"),
        _word("To"),
        Column("Cost", "Freight", counts="rate"),
        *_as_in(MATERIALS, "Lead time"),
        *_THROUGHPUT,
    ),
    role="lanes",
    sheets="Freight rates|Freight grid",
    since=3,
)
SITES = TableKind("Sites|Depots", (_word("Site", "Depot|Warehouse|Location"), *_THROUGHPUT), since=3)
#: What the lists say of an item at a site. Periods names it as `Chair at Leeds`.
HOLDINGS = TableKind("Stock", (_ITEM, *_as_in(PRODUCTS, "Opening stock", "Arriving", "Min stock", "Max stock")))
COLUMNS = TableKind(
    "Columns", (_word("Sheet"), _word("List"), _word("Header", required=True), _word("Means", "Meaning", required=True))
)
ACCOUNTS = TableKind(
    "Accounts",
    (
        _word("Account"),
        _word("Type", "Kind", choices="Asset,Liability,Equity", required=True),
        Column("Opening", "Opening balance", signed=True),
        _result("Closing", "Closing balance"),
    ),
)
TRANSACTIONS = TableKind(
    "Transactions|Postings",
    (
        _word("Transaction", "Posting"),
        _word("Debit", "Dr", required=True),
        _word("Credit", "Cr", required=True),
        _word("Amount", "Value", required=True),
    ),
)
SETTINGS = TableKind("Settings|Options", (_word("Setting", "Option"), _word("Value", required=True)))
#: The rows of Settings, which are declared as columns are.
SETTING_ROWS = (
    _word(
        "Method",
        "",
        "Weighted adds up a priority's misses; balanced makes the worst as small as it can. Or type 30% balanced.",
        "weighted,balanced",
    ),
    _word(
        "Deviations",
        "Deviation",
        "Percent compares misses as shares of their targets; units compares them as they are.",
        "percent,units",
    ),
    _word("Improve", "", "Yes goes on to beat the targets where that costs no goal anything.", "yes,no"),
    Column("Time limit", "Timeout", "Seconds for the whole solve."),
    _share("Good enough", "Gap|MIP gap", "Stop once each goal is within this share of its best possible, such as 1%."),
    _word("Start", "Start date|First period", "The first period, or a date in it."),
    _word("Period length", "", "How long each period is.", "day,week,month,quarter"),
    Column("Horizon", "Planning horizon", "How many periods to plan.", whole_from=1, advice="it counts periods"),
    _word("Frozen until", "Frozen|Freeze until", "The last period in which the Agreed plan cannot change."),
    _word("Other products", "", "What to do with lines for products that the plan does not have.", "ask,leave out"),
    _word("Solver", "", "Blank is HiGHS. Or another that is installed, such as CBC, SCIP, Gurobi or CPLEX."),
)

LISTS = (
    BILL,
    ROUTING,
    DEMAND,
    FORECAST,
    ORDERS,
    STOCK,
    RECEIPTS,
    PURCHASE_ORDERS,
    WORK_ORDERS,
    AGREED,
    SUPPLIERS,
    LANES,
)
_TYPED = (FACILITIES, PRODUCTS, MATERIALS, RECIPES, GOALS, LIMITS, PERIODS, FAMILIES, SITES)
KINDS = (*_TYPED, *LISTS, ACCOUNTS, TRANSACTIONS, SETTINGS, COLUMNS)
#: A title that two kinds share is the earlier one's, unless its headers say otherwise.
TITLES = {key(title): kind for kind in reversed(KINDS) for title in kind.titles.split("|")}
#: The kind of table that a sheet is named after.
SHEET_NAMES = {key(name): kind for kind in KINDS for name in kind.sheet_names} | TITLES
