"""Each column is declared once, and the manual lists what is declared."""

import re

from gp_xl.model.basics.words import key
from gp_xl.model.format.columns import FACILITIES, GOALS, KINDS, MATERIALS, PRODUCTS, SETTING_ROWS
from gp_xl.model.problem.goals import Goal
from gp_xl.model.problem.plant import Facility, Material, Product
from gp_xl.reading.lists.vocabulary import MEANINGS
from tests.helpers import ROOT

PAGE = (ROOT / "docs" / "workbook-format.md").read_text("utf-8")


def test_the_manuals_table_of_columns_is_the_declarations():
    lines = PAGE.partition("| Table | Inputs | Results |\n|---|---|---|\n")[2].partition("\n\n")[0].splitlines()
    cells = [
        [cell.strip().removesuffix(", and a column for each period") for cell in line.split("|")[1:4]] for line in lines
    ]
    typed = [kind for kind in KINDS if not kind.pasted]
    assert cells == [[kind.title, ", ".join(kind.input_headers), ", ".join(kind.result_headers)] for kind in typed]
    assert [row.header for row in SETTING_ROWS if f"| {row.header} |" not in PAGE] == []


def test_the_manual_names_every_list_and_all_that_its_columns_may_mean():
    page = (ROOT / "docs" / "paste-from-erp.md").read_text("utf-8")
    words = [kind.title for kind in KINDS if kind.pasted] + [word for each in MEANINGS.values() for word in each]
    assert [word for word in words if word not in page] == []


def test_every_declared_number_has_its_field_in_the_model():
    for kind, row in ((FACILITIES, Facility), (PRODUCTS, Product), (MATERIALS, Material), (GOALS, Goal)):
        assert set(kind.numbers) == {name for name, field in row.__dataclass_fields__.items() if field.type == "Series"}


def test_no_spelling_stands_for_two_columns_of_a_table():
    for kind in KINDS:
        spellings = [key(word) for column in kind.columns for word in column.spellings]
        assert len(spellings) == len(set(spellings))


def test_a_column_is_spelt_out_only_where_it_is_declared_modelled_and_checked():
    sources = [path for path in (ROOT / "gp_xl").rglob("*.py") if "examples" not in path.parts]
    naming = {path.name for path in sources if re.search("min[ _]run", path.read_text("utf-8"), re.IGNORECASE)}
    modelled = {"columns.py", "plant.py", "shop.py", "making.py", "setups.py", "check.py"}
    # These know that it is an amount and has a unit, set it in place of a token run, and say where it has no effect.
    assert naming == modelled | {"residues.py", "conversions.py", "real_runs.py", "nonsense.py"}
