"""The order that is asked about, checked against the plant."""

from __future__ import annotations

import math
from typing import NamedTuple

from gp_xl.model.basics.errors import InputError
from gp_xl.model.basics.words import closest, exact, hint, key, listing, quote
from gp_xl.model.problem.geography import ANYWHERE
from gp_xl.model.problem.plant import Plant
from gp_xl.model.problem.scenario import Model

#: Beyond this, a solver cannot tell the order from no limit at all.
_LARGEST = 1e12


class Request(NamedTuple):
    """So much of a product, for a customer, by the end of a period if one is named."""

    product: str
    quantity: float
    by: int | None = None
    customer: str = ""
    #: Where it is wanted. Blank is any site.
    site: str = ""
    #: None is the product's own.
    price: float | None = None
    #: How the date and the customer were read, if that needs saying.
    remarks: tuple[str, ...] = ()


def request_for(model: Model, product: str, quantity: float, by: str | None, customer: str | None) -> Request:
    """From what was typed. Raises InputError, with the fix, for anything that the plan does not have."""
    if model.formula_sheet is not None:
        raise InputError("Promise needs a plan with a Products table, and this sheet is an Excel Solver model.")
    plant = model.plant
    name = _product_named(plant, product)
    if not 0 < quantity < _LARGEST:
        typed = exact(quantity) if math.isfinite(quantity) else str(quantity)
        raise InputError(f"The quantity is {typed}. Give a number above 0, and below a million million.")
    if plant.products[name].whole and quantity % 1:
        raise InputError(f"{name} is made in whole units, so give a whole quantity, not {exact(quantity)}.")
    who = (customer or "").strip()
    period = _period_named(model, by) if by and by.strip() else None
    site = _site_of(plant, who)
    remarks = [
        "" if by is None or period is None else _how_read(plant, by.strip(), period),
        _where_read(plant, who, site),
    ]
    if period is not None:
        period = min(period, len(plant.periods) - 1)
    return Request(
        name, float(quantity), period, who, site, _usual_price(plant, name, who), tuple(filter(None, remarks))
    )


def _site_of(plant: Plant, who: str) -> str:
    """The site or the lane's end of this name; or else where all this customer's orders are wanted."""
    sites = plant.geography.by_key
    if not (who and sites):
        return ANYWHERE
    if key(who) in sites:
        return sites[key(who)]
    own = sorted({line.site for line in plant.orders.lines if key(line.customer) == key(who)})
    if len(own) > 1:
        raise InputError(f"{who} has orders at several sites. Name one: {listing(list(filter(None, own)), 8, 'or')}.")
    near = closest(who, sites.values())
    if not own and near:
        raise InputError(f"No lane leads to {quote(who)}; did you mean {near}? For any site, leave the customer out.")
    return own[0] if own else ANYWHERE


def _where_read(plant: Plant, who: str, site: str) -> str:
    """What must be said of where the order is wanted, in a plant that has sites."""
    if not plant.lanes:
        return ""
    if site:
        return f"The order is wanted at {site}."
    why = f"No lane leads to {who}" if who else "No customer or site was named"
    return f"{why}, so any site may serve the order, with no freight and no time on the way."


def _how_read(plant: Plant, typed: str, period: int) -> str:
    """What must be said of a date that is no period's name."""
    if period == len(plant.periods):
        return f"{typed} is after the plan's last period, so the answer is for the end of {plant.periods[-1]}."
    if key(typed) == key(plant.periods[period]):
        return ""
    return f"{typed} is taken as the end of {plant.periods[period]}: the plan does not tell a period's days apart."


def _product_named(plant: Plant, typed: str) -> str:
    """A product's proper name."""
    names = {key(name): name for name in plant.products}
    if key(typed) in names:
        return names[key(typed)]
    choices = f"Choose {listing(list(plant.products), 8, 'or')}."
    if key(typed) in map(key, plant.materials):
        raise InputError(f"{quote(typed)} is a material, and only products are sold. {choices}")
    raise InputError(f"There is no product called {quote(typed)}{hint(typed, plant.products, choices)}")


def _period_named(model: Model, typed: str) -> int:
    """The period that goes by a name, or holds a date. Past the last, it is the number of periods."""
    periods = model.plant.periods
    for number, name in enumerate(periods):
        if key(name) == key(typed):
            return number
    found = model.period_of(typed.strip()) if model.period_of else None
    if found is not None and found < 0:
        raise InputError(f"{quote(typed)} is before the plan's first period, {periods[0]}. Give that or a later one.")
    if found is not None:
        return found
    if periods == ("",):
        raise InputError("This plan has one period, with no name or date. Leave out when it is wanted.")
    choices = f"Give one of {listing(periods, 6, 'or')}."
    raise InputError(f"{quote(typed)} is not a period of this plan{hint(typed, periods, choices)}")


def _usual_price(plant: Plant, product: str, customer: str) -> float | None:
    """For a product with no Price of its own: the average on its order lines, the customer's if there are any."""
    if plant.products[product].price.given:
        return None
    priced = [line for line in plant.orders.lines if line.product == product and line.price is not None]
    lines = [line for line in priced if customer and key(line.customer) == key(customer)] or priced
    quantity = sum(line.quantity for line in lines)
    if not quantity:
        return None
    return sum((line.price or 0.0) * line.quantity for line in lines) / quantity
