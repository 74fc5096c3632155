"""Each blend as a formulator wants it: amounts, shares, qualities against their bounds, and the cost per unit."""

from __future__ import annotations

from collections.abc import Sequence

from gp_xl.cells.page import PERCENT, Content, Linked, Page, number_format
from gp_xl.model.figures import Figures
from gp_xl.model.goals import Goal, Limit
from gp_xl.model.measures import Kind
from gp_xl.model.plan import Solution
from gp_xl.model.series import BLANK
from gp_xl.model.words import amount, rounded
from gp_xl.report.totals import blends as used_in


def blends(page: Page, solution: Solution, figures: Figures) -> None:
    plant = figures.plant
    spans = [plant.horizon, *(range(t, t + 1) for t in plant.horizon if len(plant.periods) > 1)]
    headers = ["In all", *plant.periods] if spans[1:] else ["Amount"]
    mixes = [used_in(figures, span) for span in spans]
    for name in mixes[0]:
        totals = [sum(mix[name].values()) for mix in mixes]
        amounts: list[list[Content]] = [[item, *(mix[name][item] for mix in mixes)] for item in mixes[0][name]]
        shares: list[list[Content]] = [
            [
                item,
                *(
                    rounded(mix[name][item] / total) if total else None
                    for mix, total in zip(mixes, totals, strict=True)
                ),
            ]
            for item in mixes[0][name]
        ]
        bounds = [_share_bounds(figures, name, item) for item in mixes[0][name]]
        amounts.append(["Total", *map(rounded, totals)])
        if spans[1:]:
            same = dict.fromkeys(range(2, len(spans) + 2), number_format(value for row in amounts for value in row))
            page.table(f"Blend: {name}", ["Ingredient", *headers], amounts, same, total=True)
            rows = [[*row, bound] for row, bound in zip(shares, bounds, strict=True)]
            page.table("", ["Share", *headers, *["Allowed"] * any(bounds)], rows, dict.fromkeys(same, PERCENT))
        else:
            rows = [[*row, share[1], bound] for row, share, bound in zip(amounts, shares, bounds, strict=False)]
            rows.append([*amounts[-1], 1.0 if totals[0] else None])
            page.table(
                f"Blend: {name}",
                ["Ingredient", "Amount", "Share", *["Allowed"] * any(bounds)],
                rows,
                {3: PERCENT},
                total=True,
            )
        _qualities(page, figures, name, spans, totals)
        page.text(_left_out(solution, name))


def _share_bounds(figures: Figures, product: str, item: str) -> str | None:
    option = next(option for option in figures.plant.blended(product) if option.item == item)
    return _bounds(option.min_share.values, option.max_share.values, True)


def _bounds(lows: Sequence[float | None], highs: Sequence[float | None], share: bool) -> str | None:
    if len(set(lows)) > 1 or len(set(highs)) > 1:
        return "by period"
    low, high = (amount(each[0], share) if each and each[0] is not None else "" for each in (lows, highs))
    return f"{low} to {high}" if low and high else f"at least {low}" if low else f"at most {high}" if high else None


def _qualities(page: Page, figures: Figures, product: str, spans: Sequence[range], totals: Sequence[float]) -> None:
    model, plant = figures.model, figures.plant
    rules: dict[str, list[Goal | Limit]] = {}
    every: list[Goal | Limit] = [*model.goals.values(), *model.limits.values()]
    for rule in every:
        for term in (term for term, _ in rule.measure.terms if term.kind is Kind.CONTENT and term.name == product):
            rules.setdefault(term.column, []).append(rule)

    def average(column: str, span: range, total: float) -> float | None:
        """Of a column of the user's own, or with none of the Cost."""
        items = [(plant.items[o.item], figures.quantities.blended[o.name]) for o in plant.blended(product)]
        series = [(item.columns.get(column, BLANK) if column else item.cost, used) for item, used in items]
        return rounded(sum(each.get(t) * used[t] for each, used in series for t in span) / total) if total else None

    rows: list[list[Content]] = []
    formats = []
    for column, each in rules.items():
        share, plain = (
            each[0].measure.is_share,
            [r for r in each if r.measure.is_average and r.measure.terms[0][1] == len(r.measure.terms) == 1],
        )
        aims = [(rule.aim, rule.target) if isinstance(rule, Goal) else (rule.rule, rule.value) for rule in plain]
        lows = [value for aim, series in aims if aim.shuns_under for value in series.values if value is not None]
        highs = [value for aim, series in aims if aim.shuns_over for value in series.values if value is not None]
        values = [average(column, span, total) for span, total in zip(spans, totals, strict=True)]
        rows.append([column, *values, _bounds(lows, highs, share)])
        formats.append(PERCENT if share else number_format(values))
    if any(plant.items[option.item].cost.given for option in plant.blended(product)):
        costs = [average("", span, total) for span, total in zip(spans, totals, strict=True)]
        rows.append(["Ingredient cost per unit", *costs])
        formats.append(model.labels.money.number(number_format(costs)))
    if rows:
        headers = ["Quality", *(["In all", *plant.periods] if spans[1:] else ["Blend"]), *["Allowed"] * bool(rules)]
        page.table("", headers, rows, None, (range(2, len(spans) + 2), formats))


def _left_out(solution: Solution, product: str) -> list[Linked]:
    plant, prices, lines = solution.model.plant, solution.explanation.entry_prices if solution.explanation else {}, []
    for option in (option for option in plant.blended(product) if option.name in prices):
        price = prices[option.name]
        when = (
            "even if it were free"
            if price is None
            else f"It would come in at a Cost of {solution.model.labels.money.of(price, in_full=True)}"
        )
        text = f"{option.item} is left out{', and would be ' if price is None else '. '}{when}."
        lines.append(Linked(text, plant.items[option.item].cost.cell(0)))
    return lines
