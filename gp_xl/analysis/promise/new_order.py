"""The model with the new order in it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from gp_xl.analysis.promise.commitments import MARK, Commitments, no_worse, numbers
from gp_xl.analysis.promise.request import Request
from gp_xl.model.basics.series import BLANK
from gp_xl.model.basics.words import key
from gp_xl.model.problem.geography import ANYWHERE
from gp_xl.model.problem.goals import Limit
from gp_xl.model.problem.orders import Sale
from gp_xl.model.problem.scenario import Model

#: The name of the new order's pool.
NEW = f"new{MARK}order"


def with_order(model: Model, request: Request, due: Sequence[float], limits: Mapping[str, Limit]) -> Model:
    """With one more pool, which wants these amounts, and with these limits too."""
    plant = model.plant
    product = plant.products[request.product]
    price = BLANK if request.price is None else numbers([request.price] * len(due))
    parties = frozenset(filter(None, (NEW, key(request.customer))))
    sale = Sale(NEW, product.name, product.cell, numbers(due), price, parties=parties, site=request.site)
    products = plant.products
    if product.name not in plant.sellable:
        products = {**products, product.name: replace(product, demand=sale.demand)}
    plant = replace(plant, products=products, sales={**plant.sales, NEW: sale})
    return replace(model, plant=plant, limits={**model.limits, **limits})


def own_forecasts(kept: Commitments, request: Request) -> list[Sale]:
    """The forecast of the product. As with any order, what is due in a period comes out of that period's."""
    sales = kept.model.plant.sales
    own = [sales[name] for name in kept.forecasts if sales[name].product == request.product]
    return [sale for sale in own if sale.site in (ANYWHERE, request.site)]


def as_taken(kept: Commitments, request: Request, due: Sequence[float]) -> Model:
    """As if the order had been typed in, with a line for each of these deliveries, and each must be on time."""
    plant = kept.model.plant
    sales = dict(plant.sales)
    left = list(due)
    for forecast in own_forecasts(kept, request):
        demand = list(forecast.demand.values)
        for period, wanted in enumerate(demand):
            if wanted:
                consumed = min(wanted, left[period])
                demand[period] = wanted - consumed
                left[period] -= consumed
        sales[forecast.name] = replace(forecast, demand=numbers(demand))
    model = with_order(replace(kept.model, plant=replace(plant, sales=sales)), request, due, kept.orders)
    return replace(model, limits={**model.limits, NEW: no_worse(model, model.plant.sales[NEW], due)})
