"""Accounts and Transactions."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from gp_xl.cells.grid import ErrorValue, Value
from gp_xl.cells.table import Table
from gp_xl.model.accounts import Account, AccountType, Transaction
from gp_xl.model.measures import Measure
from gp_xl.model.words import amount, hint, key, quote
from gp_xl.reading.goals import MeasureReader
from gp_xl.reading.measure_names import by_key
from gp_xl.reading.tables import numbers
from gp_xl.reading.tables.fields import Fields, any_number
from gp_xl.reading.tables.records import read_records
from gp_xl.reading.tables.vocabulary import ACCOUNT_TYPES


def read_accounts(table: Table | None, fields: Fields) -> dict[str, Account]:
    if table is None:
        return {}
    errors = len(fields.notes.errors)
    accounts = {}
    for record in read_records(table, fields, 1).values():
        kind = fields.keyword(table, record.row, "Type", ACCOUNT_TYPES) or AccountType.ASSET
        opening = record["Opening"]
        accounts[record.name] = Account(record.name, kind, opening.get(0), record.cell, opening.cell(0))
    assets = sum(account.opening for account in accounts.values() if account.type is AccountType.ASSET)
    claims = sum(account.opening for account in accounts.values() if account.type is not AccountType.ASSET)
    size = sum(abs(account.opening) for account in accounts.values())
    if abs(assets - claims) > 1e-13 * size and len(fields.notes.errors) == errors:
        fields.notes.error(
            table.header_cell(table.columns["Opening"]),
            f"The openings do not balance: assets are {amount(assets)}, liabilities and equity {amount(claims)}. "
            f"Find the missing {amount(abs(assets - claims))}.",
        )
    return accounts


def read_transactions(
    table: Table | None,
    accounts: Mapping[str, Account],
    fields: Fields,
    measure: MeasureReader,
    is_name: Callable[[str], bool],
) -> tuple[Transaction, ...]:
    if table is None:
        return ()
    names, transactions = by_key(accounts), []
    for row in table.rows:
        sides = []
        for header in ("Debit", "Credit"):
            typed, cell = table.text(row, header), table.cell(row, header)
            if key(typed) in names:
                sides.append(names[key(typed)])
            elif not typed:
                fields.notes.error(cell, f"{header} is blank. Type the name of an account.")
            elif not isinstance(table.value(row, header), ErrorValue):
                fields.notes.error(
                    cell, f"{quote(typed)} is not an account{hint(typed, accounts, 'Add it to Accounts.')}"
                )
        cell, value = table.cell(row, "Amount"), table.value(row, "Amount")
        if _is_plain_number(value, fields.mark, is_name):
            number = fields.number(value, cell, any_number("The amount"))
            posted = Measure((), number.value if number else 0.0, table.text(row, "Amount"), cell)
        else:
            posted = measure(value, cell, "Amount")
        if len(sides) == 2:
            if sides[0] == sides[1]:
                fields.notes.error(table.cell(row, "Credit"), "Debit and Credit are the same account. Change one.")
            name = table.text(row, "Transaction")
            transactions.append(Transaction(name, sides[0], sides[1], posted, table.cell(row, "Transaction")))
    return tuple(transactions)


def _is_plain_number(value: Value, mark: str | None, is_name: Callable[[str], bool]) -> bool:
    """Whether an Amount is `$30` or `(2.5)`, and not a measure such as `2 Knife` with its sign left out."""
    if not isinstance(value, str):
        return value is not None
    try:
        unit = numbers.parse(value, mark or ".").unit
    except numbers.NotANumber:
        return False
    return not is_name(value) and (not unit or len(unit) == 1 or unit.isupper()) and not is_name(unit)
