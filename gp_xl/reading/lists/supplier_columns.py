"""What the columns of a price list mean."""

from __future__ import annotations

import re

from gp_xl.reading.lists.choosing import KnownNames, choose, choose_names
from gp_xl.reading.lists.layout import Layout
from gp_xl.reading.lists.order_lines import ask_about_prices
from gp_xl.reading.lists.row_figures import settle_figures, suppose
from gp_xl.reading.lists.vocabulary import BREAKS, COST, IGNORE, MONEY, NAME, PRODUCT, SUPPLIER

FROM_QUANTITY = "From quantity"
_ODOO = re.compile(r"product (template|variant)|vendor product (name|code)", re.IGNORECASE)
#: Headers of other prices, of what comes on top of one, and of the amounts that one is for.
_OF_PRICES = re.compile(
    r"\d ?(\+|-|\u2013|to ) ?\d*|[<>\u2265] ?\d|\b(freight|carriage|shipping|duty|surcharge|min(imum)?)\b|^(per|to)$",
    re.IGNORECASE,
)
_OF_CONTACTS = re.compile(r"phone|\btel|fax|mobile|zip|post|account|terms|rating", re.IGNORECASE)


def settle_suppliers(layout: Layout, known: KnownNames) -> None:
    """The supplier comes first, as its name could be any."""
    choose(layout, SUPPLIER)
    choose_names(layout, PRODUCT, known.items, (NAME,))
    choose(layout, BREAKS)
    settle_figures(layout)
    if not has_no_prices(layout, known) and not _is_a_grid(layout):
        suppose(layout, SUPPLIER, layout.free(lambda each: not (each.says or each.is_numeric)))
        suppose(layout, COST, layout.free(lambda each: each.is_numeric and each.says in ("", MONEY)))
    ask_about_prices(layout, COST)
    _ask_about_other_prices(layout)
    if not _is_odoos(layout):
        _ask_about_quantity(layout)
    elif (lead := layout.one("Lead time")) and lead not in layout.answered and not lead.header.unit:
        layout.give(lead, "Lead time", "days")


def _is_a_grid(layout: Layout) -> bool:
    """Whether it has nothing but items and figures, and so no column that could name a supplier."""
    return layout.one(SUPPLIER) is None and not layout.free(lambda each: not each.is_numeric)


def _is_odoos(layout: Layout) -> bool:
    """Odoo heads its days just Lead Time, and its From quantity just Quantity."""
    headers = {profile.typed.lower() for profile in layout.profiles}
    return {"vendor", "quantity"} <= headers or any(map(_ODOO.fullmatch, headers))


def _ask_about_other_prices(layout: Layout) -> None:
    """Such as `Price 100+`, `Freight` or `Per`, which would change what is paid."""
    price = layout.one(COST)
    for profile in layout.free(lambda each: each.is_numeric and each.says in ("", MONEY) and any(each.values)):
        if price is not None and _OF_PRICES.search(profile.typed) and set(profile.values) != {1.0}:
            layout.ask(profile, f"Does {profile.quoted} bear on what is paid, beside {price.quoted}?", IGNORE)


def _ask_about_quantity(layout: Layout) -> None:
    """With one price for each item, a bare Quantity is as likely to be all that a supplier has."""
    amount = layout.one(FROM_QUANTITY)
    if amount is None or amount in layout.answered or amount.header.words != ("quantity",):
        return
    if not {0.0, 1.0} & set(amount.values) and any(amount.values):
        doubt = f"Is {amount.quoted} the amount from which a price holds, or the most that is available?"
        layout.ask(amount, doubt, FROM_QUANTITY)


def has_no_prices(layout: Layout, known: KnownNames) -> bool:
    """Whether it only says who the suppliers are: no column is a Cost, and none could be one for an item of ours."""
    if layout.role != "suppliers" or layout.one(COST):
        return False
    figures = layout.free(lambda each: each.is_numeric and not _OF_CONTACTS.search(each.typed))
    return not (figures and any(profile.naming(known.items) for profile in layout.profiles))
