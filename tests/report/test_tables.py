"""The report's tables as Excel displays them, against plans that were worked out by hand."""

import pytest

from tests.helpers import FIRM
from tests.report import plants
from tests.report.pages import Solved, lines


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    """Each plant is solved once."""
    names = ("JOINERY", "DAIRY", "CREW", "FEED", "FEED_BY_PERIOD", "SAWMILL", "BOOKS")
    return {name: Solved(tmp_path_factory.mktemp("plant"), getattr(plants, name)) for name in names}


TABLES = {
    "JOINERY": """
        Headline|Revenue|Cost|Profit|Made (pieces)|Demand met
        In all|£9,600.00|£2,080.00|£7,520.00|325|94.1%

        # What to make (pieces)
        Product|Jan|Feb|Mar|Total
        Chair|110|110|105|325
        Leg|440|440|420|1,300

        # What to buy (kg)
        Material|Jan|Feb|Mar|Total
        Timber|220|220|210|650

        # Crew, services and overtime (hours)
        Facility|Jan|Feb|Mar
        Bench: overtime|10|10|5

        # Goals
        Goal|Priority|Aim|Target|Actual|Missed by|Status|Better by|Worse by
        Earn|1|at least|£8,000|£7,520|£480|Missed||-6.0%
        Serve (pieces)|2|at most|0|20|20|Missed
        Busy in Mar (worst of 3, hours)|3|at least|100|105|0|Met|+5.0%

        # Capacity
        Load over capacity|Jan|Feb|Mar
        Bench|110%|110%|105%
        Saw|28%|28%|26%

        # Load against capacity (hours)
        The tightest|Jan|Feb|Mar
        Assembly: load|110|110|105
        Assembly: capacity|100|100|100
        Cutting: load|110|110|105
        Cutting: capacity|400|400|400

        # Demand and output (pieces)
        All with a demand|Jan|Feb|Mar
        Demand|60|180|100
        Made|110|110|105
        Sold|60|160|100

        # Demand not met (pieces)
        Product|Jan|Feb|Mar|Total
        Chair|–|20|–|20

        # Closing stock (pieces)
        Item|Jan|Feb|Mar
        Chair|50|–|5

        # Stock against its bounds
        The tightest|Jan|Feb|Mar
        All products: stock|50|–|5
        All products: Store|55|55|55
        Chair: stock|50|–|5
        Chair: most|60|60|60

        # Money
        Item|Amount
        Revenue|£9,600.00
        Materials|-£1,300.00
        Making|-£650.00
        Overtime|-£75.00
        Holding stock|-£55.00
        Revenue less cost|£7,520.00

        # Limits
        Limit|Rule|Value|Actual|Slack|State
        Store in Jan (pieces, tightest)|at most|55|50|5|Room left
        Wood (kg)|at most|700|650|50|Room left

        # Facilities (hours)
        Facility|Stage|Capacity|Load|Overtime|Spare|Utilisation
        Bench|Assembly|300|325|25|0|108.33%
        Saw|Cutting|1,200|325||875|27.08%

        # All products, in total (pieces)
        Product|Make|Sell|Use in others|Closing stock|Demand|Shortfall
        Chair|325|320||5|340|20
        Leg|1,300||1,300

        # All materials, in total (kg)
        Material|Buy|Available|Cost
        Timber|650|3,000|£1,300.00

        # Goals, period by period
        Goal|Priority|Aim|Target|Actual|Missed by|Status|Better by|Worse by
        Busy in Jan (hours)|3|at least|100|110|0|Met|+10.0%
        Busy in Feb (hours)|3|at least|100|110|0|Met|+10.0%
        Busy in Mar (hours)|3|at least|100|105|0|Met|+5.0%

        # Material fed to Assembly
        Material|Bench|Total
        Leg|1,300|1,300
        Total|1,300|1,300

        # Material fed to Cutting
        Material|Saw|Total
        Timber|650|650
        Total|650|650
    """,
    "SAWMILL": """
        Headline|Revenue|Cost|Profit|Made|Demand met
        In all|5,030.00|1,179.00|3,851.00|80|100.0%

        # What to make
        Product|Make|Sell|Use in others|Demand|Shortfall
        Table|50|50||50|0
        Chips|30|30
        Board|60||60

        # What to buy
        Material|Buy|Available|Cost
        Log|30|80|300.00
        Glue|6||1.50

        # What each facility makes
        Facility|Product|Recipe|Runs|Amount|Load
        Old saw|Board|Cut|5|10|5
        New saw|Board|Cut|25|50|25
        Bench|Table|Build|30|30|90

        # Goals
        Goal|Priority|Aim|Target|Actual|Missed by|Status|Better by|Worse by
        Earn|1|maximise|3,851|3,851|0|Met|0.0%

        # Recipes to run
        Recipe|Runs
        Cut|30
        Build|30
        Buy in|20

        # Capacity
        Load over capacity|Share
        New saw|100%
        Bench|100%
        Old saw|25%

        # Money
        Item|Amount
        Revenue|5,030.00
        Materials|-301.50
        Running recipes|-860.00
        Facilities|-17.50
        Revenue less cost|3,851.00

        # Facilities
        Facility|Stage|Capacity|Load|Spare|Utilisation
        Old saw|Sawing|20|5|15|25.00%
        New saw|Sawing|25|25|0|100.00%
        Bench||90|90|0|100.00%

        # Material fed to Sawing
        Material|Old saw|New saw|Total
        Log|5|25|30
        Total|5|25|30

        # Material fed to each facility
        Material|Bench|Total
        Board|60|60
        Glue|6|6
        Total|66|66
    """,
}
SOME_TABLES = {
    "DAIRY": """
        # What to buy, by the period of ordering
        Material|Jan|Feb|Mar|Total
        Milk|100|50|–|150

        # Late deliveries: owed at the period's end
        Product|Jan|Feb|Mar
        Cheese|–|20|–

        # Thrown away
        Item|Jan|Feb|Mar|Total
        Milk|30|40|5|75

        # Money
        Item|Amount
        Materials|75.00
        Making|580.00
        Late deliveries|20.00
        Total cost|675.00

        # All materials, in total
        Material|Buy|Use|Closing stock|Thrown away|Cost
        Milk|150|145|0|75|75.00
    """,
    "CREW": """
        Headline|Cost|Made|Demand met
        In all|17,600|200|100.0%

        # Crew, services and overtime
        Facility|Jan|Feb|Mar
        Crew: count|1|3|2
        Crew: hire|–|2|–
        Crew: lay off|–|–|1
        Lathe: stop for service|1|–|–

        # Capacity
        Load over capacity|Jan|Feb|Mar
        Crew|100%|83%|75%
        Lathe|73%|91%|55%
    """,
    "FEED": """
        # Blend: Feed
        Ingredient|Amount|Share|Allowed
        Maize|80|80.00%|50% to 90%
        Soya|20|20.00%|at least 10%
        Fish|0|0.00%|at most 25%
        Total|100|100.00%

        Quality|Blend|Allowed
        Protein|16.00%|at least 16%
        Fibre|30|at most 45
        Ingredient cost per unit|$2.60

        # Limits
        Limit|Rule|Value|Actual|Slack|State
        Rich|at least|16.00%|16.00%|0.00%|At the limit
        Smooth|at most|45|30|15|Room left
    """,
    "FEED_BY_PERIOD": """
        # Blend: Feed
        Ingredient|In all|Jan|Feb|Mar
        Maize|260|80|0|180
        Soya|140|20|0|120
        Fish|0|0|0|0
        Total|400|100|0|300

        Share|In all|Jan|Feb|Mar|Allowed
        Maize|65.00%|80.00%||60.00%|by period
        Soya|35.00%|20.00%||40.00%|at least 10%
        Fish|0.00%|0.00%||0.00%|at most 25%

        Quality|In all|Jan|Feb|Mar|Allowed
        Protein|20.50%|16.00%||22.00%|at least 16%
        Fibre|37.50|30.00||40.00|at most 45
        Ingredient cost per unit|$3.05|$2.60||$3.20
    """,
    "BOOKS": """
        # Account matrix (debits down, credits across)
        Debit|Capital|Cash|Total debits
        Capital||€33.00|€33.00
        Debtors|€90.00||€90.00
        Loan||€8.00|€8.00
        Total credits|€90.00|€41.00|€131.00

        # Balance sheet
        Assets|Opening|Jan|Feb
        Cash|€100.00|€84.50|€59.00
        Debtors|€5.00|€35.00|€95.00
        Total assets|€105.00|€119.50|€154.00

        Liabilities and equity|Opening|Jan|Feb
        Loan|€35.00|€31.00|€27.00
        Capital|€70.00|€88.50|€127.00
        Total liabilities and equity|€105.00|€119.50|€154.00
    """,
}


def blocks(text):
    return "\n".join(lines(text)).split("\n\n")


def shown(report):
    return ["\n".join([f"# {table.title}", *table.shown()]).removeprefix("# \n") for table in report.tables]


@pytest.mark.parametrize("plant", TABLES)
def test_the_report_has_just_these_tables(solved, plant):
    assert shown(solved[plant].report) == blocks(TABLES[plant])


@pytest.mark.parametrize("plant", SOME_TABLES)
def test_the_report_has_these_tables_among_others(solved, plant):
    wanted = blocks(SOME_TABLES[plant])
    first_lines = {block.partition("\n")[0] for block in wanted}
    assert [block for block in shown(solved[plant].report) if block.partition("\n")[0] in first_lines] == wanted


def test_the_schedule_leaves_blank_what_an_item_cannot_have(solved):
    assert solved["JOINERY"].schedule.texts[0] == "Plan: what to make and buy in each period"
    assert solved["JOINERY"].schedule.tables[0].shown()[:7] == lines("""
        Period|No.|Item|Type|Unit|Make|Buy|Demand|Sell|Not met|Use|Closing stock
        Jan|1|Leg|Intermediate|pieces|440|||||440
        Jan|1|Chair|Product|pieces|110||60|60|0||50
        Jan|1|Timber|Material|kg||220||||220
        Feb|2|Leg|Intermediate|pieces|440|||||440
        Feb|2|Chair|Product|pieces|110||180|160|20||0
        Feb|2|Timber|Material|kg||220||||220
    """)
    assert solved["DAIRY"].schedule.tables[0].shown()[:5] == lines("""
        Period|No.|Item|Type|Make|Buy|Demand|Sell|Owed|Use|Thrown away|Closing stock
        Jan|1|Cheese|Product|40||40|40|0
        Jan|1|Milk|Material||100||||40|30|0
        Feb|2|Cheese|Product|60||80|60|20
        Feb|2|Milk|Material||50||||60|40|0
    """)
    assert "Demand not met" not in solved["DAIRY"].report


def test_each_chart_reads_its_own_rows(solved):
    assert solved["JOINERY"].report.charts() == {
        "Each goal against its target (0% is on target)": {
            "Better by": [None, None, 0.05],
            "Worse by": [-0.06, None, None],
        },
        "Assembly: load against capacity (hours)": {
            "Assembly: load": [110, 110, 105],
            "Assembly: capacity": [100, 100, 100],
        },
        "Cutting: load against capacity (hours)": {
            "Cutting: load": [110, 110, 105],
            "Cutting: capacity": [400, 400, 400],
        },
        "Demand against what is made": {"Demand": [60, 180, 100], "Made": [110, 110, 105]},
        "All products: stock": {"All products: stock": [50, 0, 5], "All products: Store": [55, 55, 55]},
        "Chair: stock (pieces)": {"Chair: stock": [50, 0, 5], "Chair: most": [60, 60, 60]},
    }
    assert solved["SAWMILL"].report.charts() == {"Load as a share of capacity": {"Share": [1, 1, 0.25]}}


def test_loads_are_columns_and_stocks_are_lines_over_the_periods(solved):
    assert [(kind, labels) for kind, labels, _ in solved["JOINERY"].report.chart_looks()[1:]] == [
        *[("col", ["Jan", "Feb", "Mar"])] * 2,
        *[("line", ["Jan", "Feb", "Mar"])] * 3,
    ]
    assert solved["SAWMILL"].report.chart_looks() == [("bar", ["New saw", "Bench", "Old saw"], "0%")]
    assert solved["JOINERY"].report.chart_looks()[0][::2] == ("bar", "+0%;-0%;0%")


def test_each_link_in_the_contents_leads_to_its_heading(solved):
    def headings(report):
        links = {word: to.partition("!")[2] for word, to in report.links().items() if to.startswith("'Plan plan'")}
        return {word: report.sheet[address].value for word, address in links.items()}

    assert headings(solved["JOINERY"].report) == {
        "Make": "What to make (pieces)",
        "Buy": "What to buy (kg)",
        "Crew": "Crew, services and overtime (hours)",
        "Goals": "Goals",
        "Why": "Why goals were missed",
        "Capacity": "Capacity",
        "Demand": "Demand and output (pieces)",
        "Stock": "Closing stock (pieces)",
        "Money": "Money",
        "Limits": "Limits",
        "Notes": "Notes",
        "Detail": "Facilities (hours)",
    }
    assert headings(solved["FEED"].report).items() >= {"Buy": "What to buy", "Blends": "Blend: Feed"}.items()
    assert headings(solved["BOOKS"].report)["Accounts"].startswith("Account matrix")


def fill(cell):
    return cell.fill.fgColor.rgb[2:] if cell.fill.fill_type else None


def test_what_is_full_or_missed_is_coloured(solved):
    heat = solved["CREW"].report["Capacity"]
    assert [[fill(cell) for cell in row] for row in heat.rows] == [
        [None, "F4B183", "FDEEE3", "FDEEE3"],
        [None, "FDEEE3", "F8CBAD", "F2F7FC"],
    ]
    assert [fill(row[-1]) for row in solved["SAWMILL"].report["Facilities"].rows] == [None, "FFF2CC", "FFF2CC"]
    assert [fill(row[-1]) for row in solved["FEED"].report["Limits"].rows] == ["FFF2CC", None]
    assert [fill(row[6]) for row in solved["JOINERY"].report["Goals"].rows] == ["FCE4E4", "FCE4E4", "E2F0D9"]
    assert [fill(solved[name].report.sheet["A1"]) for name in ("SAWMILL", "JOINERY")] == ["E2F0D9", "FFF2CC"]


@pytest.mark.parametrize(
    ("plant", "table"),
    [
        ("JOINERY", "Money"),
        ("JOINERY", "Material fed to Cutting"),
        ("FEED", "Blend: Feed"),
        ("FEED_BY_PERIOD", "Blend: Feed"),
        ("BOOKS", "Account matrix"),
        ("BOOKS", "Balance sheet"),
    ],
)
def test_only_a_tables_total_is_bold(solved, plant, table):
    *others, total = solved[plant].report[table].rows
    assert total[1].font.b and not any(row[1].font.b for row in others)


def test_an_ingredient_that_is_left_out_is_given_its_price_and_a_link_to_it(solved, tmp_path):
    report = solved["FEED"].report
    assert "Fish is left out. It would come in at a Cost of $8." in report.texts and "Go to B9" in report.links()
    useless = Solved(tmp_path, plants.FEED.replace("Fish|20|0.7", "Fish|20|0").replace("Soya|5|", "Soya|50|"))
    assert "Fish is left out, and would be even if it were free." in useless.report.texts


@pytest.mark.parametrize("periods", [1, 2])
def test_a_long_table_is_cut_to_its_largest_rows_and_given_whole_at_the_end(tmp_path, periods):
    report = Solved(tmp_path, plants.catalogue(21, periods)).report

    def numbers(table):
        return [int(row[0].value.split()[1]) for row in report[table].rows]

    titles = ["What to make: the 12 largest of 21", "What to buy: the 12 largest of 21"]
    assert report.headings[:3] == [*titles, "Goals: the 12 furthest off, of 21"]
    for table in ("What to make", "What to buy", "Goals"):
        assert numbers(table) == list(range(21, 9, -1))
    for table in ("All products, in total", "All materials, in total", "All goals", "Facilities"):
        assert numbers(table) == list(range(1, 22))
    busiest = 12 if periods == 1 else 20
    assert (report["Capacity"].headers[0], len(report["Capacity"].rows)) == (f"The {busiest} busiest", busiest)
    assert report["Material fed to each facility"].headers == ["Stage", "Facility", "Material", "Amount"]


def test_a_table_of_twenty_rows_is_not_cut(tmp_path):
    report = Solved(tmp_path, plants.catalogue(20)).report
    assert len(report["What to make"].rows) == len(report["What to buy"].rows) == 20
    assert "All products, in total" not in report and "All materials, in total" not in report


def test_rows_in_different_units_each_have_their_own_and_are_not_added_up(tmp_path):
    text = """
        Products
        Product|Unit|Price
        Milk|litres|1
        Butter|kg|4
        Periods
        Name|Field|Jan|Feb
        Milk|Demand|120.4|80.2
        Butter|Demand|60|70
        Goals
        Goal|Measure|Aim
        Earn|Revenue|maximise
    """
    report = Solved(tmp_path, text).report
    assert report["What to make"].shown()[1:] == ["Milk (litres)|120|80|201", "Butter (kg)|60|70|130"]
    assert report["Headline"].headers == ["Headline", "Revenue", "Profit", "Demand met"]
    assert "Demand and output" not in report


def test_small_amounts_across_periods_keep_their_decimals(tmp_path):
    report = Solved(tmp_path, plants.BOOKS.replace("Demand|10|20", "Demand|10.25|20")).report
    assert report["What to make"].shown()[1] == "Knife|10.25|20.00|30.25"


def test_a_small_plant_gets_no_table_or_chart_that_would_say_nothing(tmp_path):
    report = Solved(tmp_path, FIRM).report
    names = ["Headline", "What to make", "Goals", "Money", "Limits", "Facilities"]
    assert [table.name for table in report.tables] == names and not report.charts()


def test_a_facility_with_no_capacity_has_a_load_and_no_share(tmp_path):
    report = Solved(tmp_path, plants.JOINERY.replace("Saw|Cutting|400", "Saw|Cutting")).report
    assert report["Facilities"].shown()[-1] == "Saw|Cutting||325"
    assert [row[0].value for row in report["Capacity"].rows] == ["Bench"]


def test_a_ratio_with_a_bottom_of_0_is_blank_and_not_0(tmp_path):
    text = """
        Products
        Product|Max
        A|5
        B|0
        Limits
        Limit|Measure|Rule|Value
        Mix|B / B|at most|2
        Goals
        Goal|Measure|Aim|Target|Priority
        Most|A|maximise||1
        Share|2*B / B|at least|3|2
    """
    report = Solved(tmp_path, text).report
    assert [cell.value for cell in report["Goals"].rows[1][3:]] == [3, None, None, "No ratio", None, None]
    assert [cell.value for cell in report["Limits"].rows[0][2:]] == [2, None, None, "No ratio"]


def test_facilities_that_are_all_as_full_as_each_other_get_no_chart(tmp_path):
    text = FIRM.replace("Assembly|20", "Assembly|20\n    Store|{}").replace("Assembly|Made", "Assembly|Store")
    text = text.replace("0.5|1", "0.5|1|1").replace("0.25|1", "0.25|1|1")
    assert not Solved(tmp_path, text.format(20)).report.charts()
    assert Solved(tmp_path, text.format(40)).report.charts() == {"Load as a share of capacity": {"Share": [1, 1, 0.5]}}
