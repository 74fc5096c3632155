"""The Agreed plan as somewhere for a search to start."""

from __future__ import annotations

from gp_xl.solver.plant.rows import PlantRows


def agreed_setups(rows: PlantRows) -> dict[int, float]:
    """By binary, 1 where the Agreed plan makes or buys any and 0 where it does not.

    The amounts are left to the LP, since demand has moved since they were agreed.
    """
    network = rows.network
    values = {}
    for key, amounts in network.agreed.items():
        flows = network.agreed_flows(key)
        for period in rows.horizon:
            amount = amounts.at(period)
            # Where several flows share an amount, it does not say which of them runs.
            if amount is None or (amount and len(flows) > 1):
                continue
            for flow in flows:
                if (flow.key, period) in rows.flags:
                    values[rows.flags[flow.key, period]] = float(amount > 0)
    return values
