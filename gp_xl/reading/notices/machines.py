"""Products columns for two machines of one stage are both charged, though they look like a choice."""

from __future__ import annotations

from collections import defaultdict

from gp_xl.model.basics.errors import Notes
from gp_xl.model.basics.words import listing
from gp_xl.model.problem.plant import Plant, Product


def doubt_machine_columns(plant: Plant, notes: Notes) -> None:
    """Once, for the first such product. Routing's lines have a notice of their own."""
    for product in plant.products.values():
        for stage, machines in _machines_by_stage(plant, product).items():
            if len(machines) > 1:
                told = f"Each {product.name} is charged at {listing(machines, 4)}, as if it needed them all."
                fix = f"If any one will do, type one column called {stage}; or list them in Routing, with one Step."
                notes.warn(product.cell, f"{told} {fix}", prominent=True)
                return


def _machines_by_stage(plant: Plant, product: Product) -> dict[str, list[str]]:
    """Those under which the product's own row has a figure."""
    machines = defaultdict(list)
    for header, place in product.places.items():
        stage = None if place.is_stage else plant.facilities[place.name].stage
        time = product.columns[header]
        if stage and time.get(0) and product.cell and not product.cell.in_another_row(time.cell(0)):
            machines[stage].append(place.name)
    return machines
