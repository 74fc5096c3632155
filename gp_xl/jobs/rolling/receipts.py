"""What was due in the first period has come, and what that period ordered, started or sent is now on its way."""

from __future__ import annotations

from collections import defaultdict

from gp_xl.jobs.rolling.by_period import set_in_period
from gp_xl.jobs.rolling.carried import Carried
from gp_xl.jobs.rolling.draft import Draft
from gp_xl.jobs.rolling.lines import add_line, keep_meaning_of_blanks, name_site, settle
from gp_xl.model.basics.words import listing
from gp_xl.model.flows.keys import FlowKind, Key
from gp_xl.model.format.columns import PURCHASE_ORDERS, RECEIPTS, WORK_ORDERS
from gp_xl.model.format.declarations import TableKind

#: Each goes in the list that an ERP's export would have it in, so that the next paste replaces it.
_LISTS: dict[str, tuple[TableKind, ...]] = {
    FlowKind.BUY: (PURCHASE_ORDERS, RECEIPTS, WORK_ORDERS),
    FlowKind.MAKE: (WORK_ORDERS, RECEIPTS, PURCHASE_ORDERS),
}
_ANY_OTHER = (RECEIPTS, PURCHASE_ORDERS, WORK_ORDERS)


def carry_receipts(draft: Draft, carried: Carried) -> None:
    """An item whose Arriving is typed in the plan's own tables stays there, since a list would be passed over."""
    plan = draft.plan
    lists = plan.lists("receipts")
    coming = dict.fromkeys(each.point.name for each in carried.on_the_way)
    for placing in lists:
        for line in (placed.line for placed in placing.placed if placed.period == 0):
            settle(draft, placing.lines.layout, line, line.amount, 0.0, f"{line.item} received")
        for line in (placed.line for placed in placing.placed if placed.period > 0 and placed.line.item in coming):
            name_site(draft, placing.lines.layout, line, plan.home_of(line.item))
        keep_meaning_of_blanks(draft, placing.lines)
    listed = {name for placing in lists for name in placing.lines.named}
    typed: dict[tuple[Key, int], float] = defaultdict(float)
    for flow, point, period, amount in carried.on_the_way:
        if point.name not in listed and plan.states(point.name, "Arriving"):
            typed[point, period] += amount
        else:
            kinds = _LISTS.get(flow.key.kind, _ANY_OTHER)
            if RECEIPTS in plan.frames and kinds[0] not in plan.frames:
                kinds = _ANY_OTHER
            what = f"{point.subject} arriving in {plan.calendar.names[period]}"
            add_line(draft, kinds, point.name, period, amount, point.site, what)
    for (point, period), amount in typed.items():
        name = point.name if point.site == plan.home_of(point.name) else point.subject
        set_in_period(draft, name, "Arriving", period, carried.network.points[point].arriving.get(period) + amount)
    if unkept := listing([name for name in coming if not plan.model.plant.items[name].stocked]):
        draft.notes.append(f"What is on its way lets the plan keep stock of {unkept}. For none, type a Max stock of 0.")
