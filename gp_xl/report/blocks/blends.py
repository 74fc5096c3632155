"""Each blend as a formulator wants it: amounts, shares, qualities against their bounds, and the cost per unit."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import chain

from gp_xl.cells.page import PERCENT, Content, Linked, Page, number_format
from gp_xl.model.basics.series import BLANK, Series
from gp_xl.model.basics.words import amount, rounded
from gp_xl.model.flows.keys import FlowKind
from gp_xl.model.problem.goals import Goal, Limit
from gp_xl.model.problem.measures import Kind
from gp_xl.model.problem.plant import Item
from gp_xl.model.problem.scenario import Model
from gp_xl.model.results.figures import Figures
from gp_xl.model.results.plan import Solution
from gp_xl.report.blocks.layout import figure_formats
from gp_xl.report.totals import blends as used_in


def blends(page: Page, solution: Solution, figures: Figures) -> None:
    """With periods, each table has a column for the horizon and one for each period."""
    plant = figures.plant
    spans = [plant.horizon]
    if len(plant.periods) > 1:
        spans += [range(t, t + 1) for t in plant.horizon]
    mixes = [used_in(figures, span) for span in spans]
    for product in mixes[0]:
        blend = _Blend(figures, product, spans, [mix[product] for mix in mixes])
        if len(spans) > 1:
            blend.add_periods(page)
        else:
            blend.add_single(page)
        blend.add_qualities(page)
        page.text(_left_out(solution, product))


class _Blend:
    """The tables of one product. Each list of figures has one for each span."""

    def __init__(
        self, figures: Figures, product: str, spans: Sequence[range], mixes: Sequence[Mapping[str, float]]
    ) -> None:
        """Each mix is the amount of each ingredient in one span."""
        self._figures = figures
        self._product = product
        self._spans = spans
        self._options = figures.plant.blended(product)
        self._totals = [sum(mix.values()) for mix in mixes]
        self._amounts = {item: [mix[item] for mix in mixes] for item in mixes[0]}
        #: The bounds on each ingredient's share, from the first recipe that may use it.
        self._allowed: dict[str, str | None] = {}
        for option in self._options:
            self._allowed.setdefault(option.item, _bounds(option.min_share.values, option.max_share.values, True))

    def _per_unit(self, amounts: Sequence[float]) -> list[float | None]:
        """Amounts over the blend's own; None where none of it is made."""
        return [rounded(each / total) if total else None for each, total in zip(amounts, self._totals, strict=True)]

    def _with_allowed(self, headers: list[str]) -> list[str]:
        """The headers, and one for the bounds on shares if there are any."""
        return [*headers, "Allowed"] if any(self._allowed.values()) else headers

    def add_single(self, page: Page) -> None:
        """Amounts and shares side by side, for a plan with no periods."""
        rows: list[list[Content]] = []
        for item, amounts in self._amounts.items():
            rows.append([item, *amounts, *self._per_unit(amounts), self._allowed[item]])
        rows.append(["Total", *map(rounded, self._totals), *self._per_unit(self._totals)])
        headers = self._with_allowed(["Ingredient", "Amount", "Share"])
        page.table(f"Blend: {self._product}", headers, rows, {3: PERCENT}, total=True)

    def add_periods(self, page: Page) -> None:
        """A table of amounts, and under it one of shares."""
        spans = ["In all", *self._figures.plant.periods]
        headers = ["Ingredient", *spans]
        rows: list[list[Content]] = [[item, *amounts] for item, amounts in self._amounts.items()]
        rows.append(["Total", *map(rounded, self._totals)])
        number = number_format(chain(*rows))
        page.table(f"Blend: {self._product}", headers, rows, figure_formats(headers, number), total=True)
        rows = [[item, *self._per_unit(amounts), self._allowed[item]] for item, amounts in self._amounts.items()]
        page.table("", self._with_allowed(["Share", *spans]), rows, figure_formats(headers, PERCENT))

    def add_qualities(self, page: Page) -> None:
        """The average of each column that a goal or a limit is about, and of the ingredients' Cost."""
        model = self._figures.model
        items = [model.plant.items[option.item] for option in self._options]
        qualities = _rules_on(model, self._product)
        rows: list[list[Content]] = []
        formats = []
        for column, rules in qualities.items():
            is_share = rules[0].measure.is_share
            averages = self._averages([item.columns.get(column, BLANK) for item in items])
            rows.append([column, *averages, _quality_bounds(rules, is_share)])
            formats.append(PERCENT if is_share else number_format(averages))
        prices = [self._price(item) for item in items]
        if any(price.given for price in prices):
            costs = self._averages(prices)
            rows.append(["Ingredient cost per unit", *costs])
            formats.append(model.labels.money.number(number_format(costs)))
        if not rows:
            return
        headers = ["Quality", "In all", *model.plant.periods] if len(self._spans) > 1 else ["Quality", "Blend"]
        figure_columns = range(2, len(headers) + 1)
        if qualities:
            headers.append("Allowed")
        page.table("", headers, rows, row_formats=(figure_columns, formats))

    def _price(self, item: Item) -> Series:
        """Its Cost; or if it has suppliers, the average that the plan pays them."""
        bought = sum(self._figures.bought.get(item.name, ()))
        if not (item.is_supplied and bought):
            return item.cost
        spent = sum(chain(*map(self._figures.spend, self._figures.network.matching(FlowKind.BUY, item.name))))
        return Series.constant(spent / bought, None, len(self._figures.plant.periods))

    def _averages(self, figures: Sequence[Series]) -> list[float | None]:
        """sum of figure * amount, over sum of amount. There is a series of figures for each May use line."""
        amounts = (self._figures.quantities.blended[option.name] for option in self._options)
        lines = list(zip(figures, amounts, strict=True))
        return self._per_unit(
            [sum(figure.get(t) * used[t] for figure, used in lines for t in span) for span in self._spans]
        )


def _rules_on(model: Model, product: str) -> dict[str, list[Goal | Limit]]:
    """The goals and limits on each quality of a blend, by its column."""
    every: list[Goal | Limit] = [*model.goals.values(), *model.limits.values()]
    rules: dict[str, list[Goal | Limit]] = {}
    for rule in every:
        for term, _ in rule.measure.terms:
            if term.kind is Kind.CONTENT and term.name == product:
                rules.setdefault(term.column, []).append(rule)
    return rules


def _quality_bounds(rules: Sequence[Goal | Limit], is_share: bool) -> str | None:
    """What the rules that are on the average alone allow it to be."""
    lows: list[float] = []
    highs: list[float] = []
    for rule in rules:
        if not rule.measure.is_average or [by for _, by in rule.measure.terms] != [1]:
            continue
        aim, series = (rule.aim, rule.target) if isinstance(rule, Goal) else (rule.rule, rule.value)
        values = [value for value in series.values if value is not None]
        if aim.shuns_under:
            lows += values
        if aim.shuns_over:
            highs += values
    return _bounds(lows, highs, is_share)


def _bounds(lows: Sequence[float | None], highs: Sequence[float | None], is_share: bool) -> str | None:
    """Such as `8% to 10%`, from the lower and upper bounds in each period; None if there are none."""
    if len(set(lows)) > 1 or len(set(highs)) > 1:
        return "by period"
    low = next(iter(lows), None)
    high = next(iter(highs), None)
    if low is None:
        return None if high is None else f"at most {amount(high, is_share)}"
    if high is None:
        return f"at least {amount(low, is_share)}"
    return f"{amount(low, is_share)} to {amount(high, is_share)}"


def _left_out(solution: Solution, product: str) -> list[Linked]:
    """A line for each ingredient that the blend does without, linked to its Cost."""
    if solution.explanation is None:
        return []
    model = solution.model
    prices = solution.explanation.entry_prices
    lines = []
    for option in model.plant.blended(product):
        if option.name not in prices:
            continue
        price = prices[option.name]
        if price is None:
            text = f"{option.item} is left out, and would be even if it were free."
        else:
            cost = model.labels.money.of(price, in_full=True)
            text = f"{option.item} is left out. It would come in at a Cost of {cost}."
        lines.append(Linked(text, model.plant.items[option.item].cost.cell(0)))
    return lines
