"""What a late or short order line waits for, in a sentence or two."""

from __future__ import annotations

import math
from itertools import groupby

from gp_xl.model.basics.words import listing, spans
from gp_xl.model.flows.keys import FlowKind, Key
from gp_xl.model.flows.network import Flow
from gp_xl.model.problem.plant import Place
from gp_xl.model.results.bars import Bar, Finding, merged
from gp_xl.model.results.deliveries import Delivery
from gp_xl.model.results.figures import Figures
from gp_xl.model.results.obstacles import Obstacles
from gp_xl.model.results.plan import Solution, Status
from gp_xl.report.blocks.layout import at_site

#: How many obstacles a line names.
_MOST_TOLD = 2
#: What can set one pool of orders above another, the most telling first.
_TRAITS = ("that pay more", "with a higher Late cost", "with a higher Priority", "that a goal or a limit names")
_Standing = tuple[float, ...]
_LOWEST = (-math.inf,) * len(_TRAITS)
_OVERDUE = "It was overdue when the plan began."
_WORDS = {
    Bar.FULL: "{name} is full{when}",
    Bar.TOO_FULL: "{name} has too little room left{when}",
    Bar.SUPPLY: "no more {name} is available{when}",
    Bar.MOST: "{name} is at its Max{when}",
    Bar.LANE: "the lane {name} is full{when}",
    Bar.DISPATCH: "{name} can ship no more{when}",
    Bar.FROZEN: "{name} is frozen{when}",
    Bar.LEAD_TIME: "the Lead time of {name} is too long{by}",
    Bar.NO_SOURCE: "nothing brings more {name}",
    Bar.STORE: "{name} is at its Max stock{when}",
    Bar.RESERVE: "the stock of {name} must be kept{when}",
    Bar.KEPT: "the stock of {name} is kept for later",
    Bar.OVERTIME: "overtime on {name}{when}",
    Bar.HIRING: "hiring for {name}{when}",
    Bar.OTHER_MACHINE: "a machine other than {name} (no room{when})",
    Bar.DEARER_SUPPLIER: "{name} at a higher price",
    Bar.SETUP: "a setup of {name}{when}",
    Bar.CHARGE: "the fixed charge of {name}{when}",
    Bar.LOT: "a whole lot of {name}{when}",
    Bar.AGREED: "more {name} than was agreed{when}",
    Bar.LOW_STOCK: "less than the Min stock of {name}{when}",
    Bar.BORROWED: "stock of {name} that is meant for later",
    Bar.AHEAD: "stock of {name} held{since}",
}


class Waiting:
    """Lines of one pool that wait through the same periods wait for the same thing, which is worked out once."""

    def __init__(self, solution: Solution, figures: Figures) -> None:
        self._solution = solution
        self._figures = figures
        self._obstacles = Obstacles(figures)
        self._sales = {(sale.key.name, sale.key.party): sale for sale in figures.network.matching(FlowKind.SELL)}
        self._findings: dict[tuple[Key, int], Finding] = {}
        self._sentences: dict[tuple[Key, int, int], str] = {}
        self._texts: dict[tuple[str, str, int, int | None], str] = {}
        self._served: dict[tuple[str, int], _Standing] = {}
        self._limits = _limits_reached(solution)

    def of(self, delivery: Delivery) -> str:
        """Of a line that is late or short."""
        order = delivery.order
        asked = (order.product, order.sale, order.period, delivery.complete_in)
        if asked not in self._texts:
            self._texts[asked] = self._text(self._sales[order.product, order.sale], order.period, delivery.complete_in)
        return self._texts[asked]

    def _text(self, sale: Flow, due: int, complete: int | None) -> str:
        """It waits from its due period until the one before it is complete; but demand that is lost, only in that."""
        if complete == due:
            return _OVERDUE
        last = due
        if sale.may_be_late:
            last = self._figures.plant.horizon[-1] if complete is None else complete - 1
        asked = (sale.takes[0].point, due, last)
        if asked not in self._sentences:
            self._sentences[asked] = self._in_the_way(*asked)
        return f"{self._sentences[asked]} {self._rivals(sale, range(due, last + 1))}".strip()

    def _in_the_way(self, point: Key, due: int, last: int) -> str:
        """What closes the way for as long as it is closed; and what it would take once it is open."""
        closed: list[Finding] = []
        for period in range(due, last + 1):
            if (point, period) not in self._findings:
                self._findings[point, period] = self._obstacles.to_more(point, period)
            finding = self._findings[point, period]
            if finding.is_open:
                return f"{self._closed(closed)} {self._open(finding, period, bool(closed))}".strip()
            closed.append(finding)
        return self._closed(closed)

    def _closed(self, findings: list[Finding]) -> str:
        """Such as `Bench is full in W1 and W2.` A name keeps its own capitals."""
        if not findings:
            return ""
        told = self._told(merged(False, findings))
        if not told:
            return "Nothing can bring more of it."
        text = "; ".join(told[:_MOST_TOLD]) + ("; and more." if told[_MOST_TOLD:] else ".")
        return text[0].upper() + text[1:] if text.startswith(("no more ", "nothing ", "the ")) else text

    def _open(self, finding: Finding, period: int, is_later: bool) -> str:
        """Nothing in the plant stops it, so a goal or a limit does."""
        told = self._told(finding)[:_MOST_TOLD]
        if self._solution.good_enough:
            choice = "the search found no gain for the goals in that"
        elif self._solution.status is not Status.OPTIMAL:
            choice = "the search stopped early"
        elif self._limits:
            choice = f"the goals or the limit {listing(self._limits, 2, 'or')} hold it back"
        else:
            choice = "that serves the goals no better"
        when = f" in {self._figures.plant.periods[period]}" if is_later else ""
        if told:
            return f"More could be had{when} with {' and '.join(told)}, but {choice}."
        return f"There is room for it{when}, but {choice}."

    def _told(self, finding: Finding) -> list[str]:
        """The obstacles in words: the most telling kind first, and of a kind the latest."""
        ranked = sorted(finding.obstacles.items(), key=lambda each: (each[0].bar.value, -each[1]))
        told: list[str] = []
        for (bar, bits), alike in groupby(ranked, lambda each: (each[0].bar, each[1])):
            names = list(dict.fromkeys(self._name(obstacle.subject) for obstacle, _ in alike))
            if bar is Bar.FULL and len(names) > 1:
                told.append(self._words("{name} are full{when}", listing(names, 3), bits))
            else:
                told += [self._words(_WORDS[bar], name, bits) for name in names]
            if len(told) > _MOST_TOLD:
                break
        return told

    def _words(self, words: str, name: str, bits: int) -> str:
        """With the periods, if the plan has several."""
        periods = self._figures.plant.periods
        chosen = [name for period, name in enumerate(periods) if bits >> period & 1]
        times = {"when": f" in {spans(chosen, periods)}", "by": f" for {chosen[-1]}", "since": f" from {chosen[0]}"}
        if len(periods) == 1:
            times = dict.fromkeys(times, "")
        return words.format(name=name, **times)

    def _name(self, subject: Place | Key) -> str:
        """A shipment goes by its lane, and a purchase by its item and supplier wherever it is delivered."""
        if isinstance(subject, Place):
            return at_site(subject.name, subject.site)
        if subject.kind is FlowKind.SHIP:
            destination = self._figures.network.flows[subject].gives
            assert destination is not None
            return f"{subject.site} to {destination.site}"
        if subject.kind is FlowKind.LANE:
            return subject.name
        return subject.party or subject.name if subject.kind is FlowKind.BUY else subject.subject

    def _rivals(self, sale: Flow, span: range) -> str:
        """Who gets the product while this line waits, if anything sets them above it."""
        own = [_standing(sale, period) for period in span]
        served = [self._best_served(sale.key.name, period) for period in span]
        for trait, words in enumerate(_TRAITS):
            if any(best[trait] > mine[trait] for best, mine in zip(served, own, strict=True)):
                return f"Orders {words} get some first."
        return ""

    def _best_served(self, product: str, period: int) -> _Standing:
        """The highest of each trait, among the pools that get any of a product in a period."""
        if (product, period) not in self._served:
            sales = self._figures.network.matching(FlowKind.SELL, product)
            served = [_standing(sale, period) for sale in sales if self._figures.amounts[sale.key][period] > 0]
            self._served[product, period] = tuple(map(max, zip(_LOWEST, *served, strict=True))) if served else _LOWEST
        return self._served[product, period]


def _standing(sale: Flow, period: int) -> _Standing:
    """A figure for each of the traits: the higher, the more it is favoured."""
    priority = -math.inf if sale.priority is None else -sale.priority
    return sale.price.get(period), sale.late_cost.get(period), priority, float(bool(sale.parties))


def _limits_reached(solution: Solution) -> list[str]:
    """Those with no slack in some period. Through stock, one period's can hold back any other."""
    results = {name: solution.tightest(name) for name in solution.limits}
    return [name for name, result in results.items() if result.slack <= 0 and not result.blank]
