"""The report's books of account: the debit-by-credit matrix, and the balance sheets."""

from __future__ import annotations

from collections import defaultdict

from gp_xl.cells.page import Content, Page
from gp_xl.model.accounts import AccountType
from gp_xl.model.figures import Figures
from gp_xl.model.words import rounded


def matrix(figures: Figures) -> dict[tuple[str, str], float]:
    """What was posted over the horizon, by the accounts debited and credited."""
    posted: dict[tuple[str, str], float] = defaultdict(float)
    for transaction, amounts in zip(figures.model.transactions, figures.postings, strict=True):
        posted[transaction.debit, transaction.credit] += sum(amounts)
    return {pair: rounded(total) for pair, total in posted.items()}


def books(page: Page, figures: Figures) -> None:
    accounts, periods = figures.model.accounts, figures.plant.periods
    money = figures.model.labels.money.number("#,##0.00")
    if posted := matrix(figures):
        debits = [name for name in accounts if any(name == debit for debit, _ in posted)]
        credits = [name for name in accounts if any(name == credit for _, credit in posted)]

        def total(debit: str | None, credit: str | None) -> float:
            return rounded(sum(value for (d, c), value in posted.items() if debit in (d, None) and credit in (c, None)))

        rows: list[list[Content]] = [[d, *(posted.get((d, c)) for c in credits), total(d, None)] for d in debits]
        rows.append(["Total credits", *(total(None, c) for c in credits), total(None, None)])
        formats = dict.fromkeys(range(2, len(credits) + 3), money)
        title = "Account matrix (debits down, credits across)"
        page.table(title, ["Debit", *credits, "Total debits"], rows, formats, total=True)
    for title, assets in (("Assets", True), ("Liabilities and equity", False)):
        side = [account for account in accounts.values() if (account.type is AccountType.ASSET) == assets]
        if side:
            side.sort(key=lambda account: account.type is AccountType.EQUITY)
            table = [[account.opening, *figures.balances(account.name)] for account in side]
            table.append([rounded(sum(column), max(map(abs, column))) for column in zip(*table, strict=True)])
            names = [*(account.name for account in side), f"Total {title.lower()}"]
            headers = [title, "Opening", *(periods if len(periods) > 1 else ["Projected"])]
            rows = [[name, *row] for name, row in zip(names, table, strict=True)]
            formats = dict.fromkeys(range(2, len(headers) + 1), money)
            page.table("Balance sheet" if assets else "", headers, rows, formats, total=True)
