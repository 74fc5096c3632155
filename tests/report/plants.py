"""Made-up plants for the report's tests, small enough to plan by hand. Each has only one best plan."""

# The bench makes at most 110 a month, with overtime. February wants 180, so January makes 50 ahead and 20 are lost.
# March makes its 100 and the final stock of 5. A chair takes 4 legs, and a leg 0.5 kg of timber and 0.25 hours of saw.
JOINERY = """
    Facilities
    Facility|Stage|Capacity (hours)|Overtime|Overtime cost|Load|Utilisation
    Bench|Assembly|100|10|3
    Saw|Cutting|400

    Products
    Product|Unit|Price (£)|Cost|Holding cost|Max stock|Final stock|Bench|Saw|Leg|Timber|Made|Sold|Closing stock
    Leg|pieces|||||||0.25||0.5
    Chair|pieces|30|2|1|60|5|1||4

    Materials
    Material|Unit|Cost|Available|Used|Bought
    Timber|kg|2|1000

    Periods
    Name|Field|Jan|Feb|Mar
    Chair|Demand|60|180|100

    Limits
    Limit|Measure|Rule|Value|Period|Actual|Slack
    Store|Stock|at most|55|each
    Wood|Bought(Timber)|at most|700

    Goals
    Goal|Measure|Aim|Target|Priority|Period|Actual|Under|Over|Status
    Earn|Profit|at least|8000|1
    Serve|Shortfall|at most|0|2
    Busy|Load(Saw)|at least|100|3|each
"""

# Milk comes a month after it is ordered, in lots of 50. The 70 in stock can be used only in January.
# The vat makes 60 a month, so of February's 80 cheeses, 20 are a month late.
DAIRY = """
    Facilities
    Facility|Capacity
    Vat|60

    Products
    Product|Cost|Late cost|Vat|Milk
    Cheese|4|1|1|1

    Materials
    Material|Cost|Opening stock|Lead time|Batch size|Shelf life|Holding cost|Bought|Closing stock
    Milk|0.5|70|1|50|0|0.1

    Periods
    Name|Field|Jan|Feb|Mar
    Cheese|Demand|40|80|25

    Goals
    Goal|Measure|Aim|Priority
    Serve|Shortfall|minimise|1
    Early|Backlog|minimise|2
    Spend|Cost|minimise|3
"""

# One person makes 40 a month, so the crew is 1, 3 and 2. One lathe of the two must stop, and only January can spare it.
CREW = """
    Facilities
    Facility|Count|Capacity each|Wage|Hire cost|Layoff cost|Services due
    Crew|1|160|2500|800|1000
    Lathe|2|55||||1

    Products
    Product|Crew|Lathe
    Chair|4|1

    Periods
    Name|Field|Jan|Feb|Mar
    Chair|Demand|40|100|60

    Goals
    Goal|Measure|Aim|Priority
    Serve|Shortfall|minimise|1
    Spend|Cost|minimise|2
"""

# 16% protein takes one part of soya in five. Fish is worth 2 + (0.7 - 0.1) / (0.4 - 0.1) * (5 - 2) = 8.
FEED = """
    Products
    Product|Demand
    Feed|100

    Materials
    Material|Cost ($)|Protein|Fibre
    Maize|2|0.1|20
    Soya|5|0.4|70
    Fish|20|0.7|0

    Recipes
    Recipe|Role|Item|Min share|Max share
    Mix|Makes|Feed
    |May use|Maize|0.5|0.9
    |May use|Soya|0.1
    |May use|Fish||0.25

    Limits
    Limit|Measure|Rule|Value
    Rich|Protein(Feed)|at least|0.16
    Smooth|Fibre(Feed)|at most|45

    Goals
    Goal|Measure|Aim|Priority
    Serve|Shortfall|minimise|1
    Spend|Cost|minimise|2
"""
FEED_BY_PERIOD = (
    FEED
    + """
    Periods
    Name|Field|Jan|Feb|Mar
    Feed|Demand|100|0|300
    Maize in Mix|Max share|0.9|0.9|0.6
"""
)

# Cutting gives 2 boards and 1 of chips. The bench builds 30 tables at 2 each, and the other 20 are bought in at 40.
SAWMILL = """
    Facilities
    Facility|Stage|Capacity|Cost
    Old saw|Sawing|20|1
    New saw|Sawing|25|0.5
    Bench||90

    Products
    Product|Price|Demand
    Table|100|50
    Chips|1

    Materials
    Material|Cost|Available
    Log|10|80
    Glue|0.25

    Recipes
    Recipe|Role|Item|Amount|Cost
    Cut|Needs|Log|1
    |Makes|Board|2
    |Makes|Chips|1
    |Runs on|Sawing|1
    Build|Needs|Board|2|2
    |Needs|Glue|0.2
    |Makes|Table|1
    |Runs on|Bench|3
    Buy in|Makes|Table|1|40

    Goals
    Goal|Measure|Aim
    Earn|Profit|maximise
"""

# 10 and then 20 knives are sold on credit at 3, and made for 1 in cash. 4 of the loan is paid back each period.
BOOKS = """
    Products
    Product|Price (€)|Cost
    Knife|3|1

    Periods
    Name|Field|Jan|Feb
    Knife|Demand|10|20

    Accounts
    Account|Type|Opening|Closing
    Capital|Equity|70
    Cash|Asset|100
    Debtors|Asset|5
    Loan|Liability|35

    Transactions
    Transaction|Debit|Credit|Amount
    Sales|Debtors|Capital|Revenue
    Making|Capital|Cash|Cost
    Rent|Capital|Cash|1.5
    Repayment|Loan|Cash|4

    Goals
    Goal|Measure|Aim
    Earn|Profit|maximise
"""


def catalogue(products, periods=1):
    """Product n has a demand of 10n, a line and a material to itself, and a goal that wants n² more than sells."""
    numbers = range(1, products + 1)
    text = ["Facilities", "Facility|Capacity", *(f"Line {n}|{10 * products}" for n in numbers)]
    text += ["Products", "Product|Price|Demand", *(f"Item {n}|5|{10 * n}" for n in numbers)]
    text += ["Materials", "Material|Cost", *(f"Part {n}|1" for n in numbers)]
    text += ["BOM", "Product|Component|Quantity", *(f"Item {n}|Part {n}|2" for n in numbers)]
    text += ["Routing", "Product|Facility|Time", *(f"Item {n}|Line {n}|1" for n in numbers)]
    text += ["Goals", "Goal|Measure|Aim|Target"]
    text += [f"Goal {n}|Sold(Item {n})|at least|{10 * n * periods + n * n}" for n in numbers]
    if periods > 1:
        text += ["Periods", "Name|Field|" + "|".join(f"P{t + 1}" for t in range(periods)), "Item 1|Price|5"]
    return "\n".join(text)


# The ovens bake 50 a week, and W1 is frozen at 20 loaves and 10 buns. So A1 has 10 of its loaves a week late.
# Flour comes a week after it is ordered. W3 wants 70, and W2 has room for only 10 of them: the rest of A5 is short.
BAKERY = """
    Facilities
    Facility|Stage|Capacity (hours)|Cost
    Old oven|Baking|20|0.2
    New oven|Baking|30|0.1

    Products
    Product|Price (£)|Holding cost|Late cost|Min stock|Low stock cost|Baking|Flour
    Loaf|10|0.1|1|5|0.01|1|0.5
    Bun|6|0.2||||1|0.25

    Materials
    Material|Unit|Cost|Opening stock|Lead time|Holding cost
    Flour|kg|2|12.5|1|0.01

    Orders
    Order|Customer|Product|Period|Quantity|Price
    A1|Cafe|Loaf|W1|30
    A2|Cafe|Bun|W1|10
    A3|Hotel|Bun|W2|30
    A4|Hotel|Loaf|W3|40
    A5|School|Bun|W3|25|5
    A6|Inn|Bun|W3|5

    Agreed plan
    Item|Period|Make
    Loaf|W1|20
    Bun|W1|10
    Loaf|W2|0
    Bun|W2|35
    Loaf|W3|60
    Bun|W3|0

    Settings
    Setting|Value
    Frozen until|W1

    Goals
    Goal|Measure|Aim
    Earn|Profit|maximise
"""


# Leeds makes 40 a month, and York the 10 more that Feb wants. Shop is served through the Depot, which ships 25 a month,
# and is a month from Leeds: so Shop's Jan order is lost. Acme's 100 at 1 cost less than the 90 that are needed at 2.
NETWORK = """
    Facilities
    Facility|Stage|Capacity|Site|Cost
    Big press|Pressing|40|Leeds|0.1
    Small press|Pressing|20|York|3

    Products
    Product|Price (£)|Holding cost|Pressing|Tin
    Lid|20|1|1|1
    Hinge|5|1

    Materials
    Material|Holding cost
    Tin|0.01

    Suppliers
    Supplier|Item|From quantity|Cost|Order cost
    Acme|Tin|0|2|7
    Acme|Tin|100|1
    Dear|Tin|0|9
    Forge|Hinge|0|2

    Sites
    Site|Capacity
    Depot|25

    Lanes
    From|To|Cost|Lead time
    Leeds|Depot|0.5|1
    Leeds|Inn|1
    York|Inn|2
    Depot|Shop|0.25

    Orders
    Order|Customer|Product|Period|Quantity
    A1|Shop|Lid|Jan|5
    A2|Inn|Lid|Jan|10
    A3|Shop|Lid|Feb|30
    A4|Inn|Lid|Feb|55
    A5|Inn|Hinge|Feb|8

    Goals
    Goal|Measure|Aim
    Earn|Profit|maximise
"""

# The fast saw cuts 20 chairs, and the slow one 10 more.
SHOP = """
    Facilities
    Facility|Stage|Capacity
    Fast saw|Sawing|10
    Slow saw|Sawing|20

    Products
    Product|Price|Oak
    Chair|10|2

    Materials
    Material|Cost
    Oak|1

    Routing
    Product|Step|Facility|Time
    Chair|10|Fast saw|0.5
    Chair|10|Slow saw|2

    Settings
    Setting|Value
    Method|30% balanced

    Goals
    Goal|Measure|Aim|Target|Worst acceptable
    Output|Chair|at least|40|20
    Spend|Cost|at most|100
"""
