"""Answers about a scenario in words, so that the page and the report say the same."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

from ..analysis.changes import break_even
from ..analysis.plans import PlanComparison
from ..catalog import MODELS
from ..core.declarations import PROFIT
from ..core.result import Result
from ..core.wording import Wording, number, percent
from .scenario import Scenario
from .today import price_change

_VERDICTS = {
    "too close to call": "is too close to call",
    "pays": "very likely pays",
    "does not pay": "very likely does not pay",
}


class Answer(NamedTuple):
    headline: str
    detail: str = ""
    caution: str = ""


def paragraph(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def joined(parts: Iterable[str]) -> str:
    *others, last = parts
    return f"{', '.join(others)} and {last}" if others else last


def reason(scenario: Scenario, error: str) -> str:
    """A model's refusal of a value that an analysis tried, which nobody typed and so needs no exact digits."""
    text = MODELS[scenario.model].in_words(error)
    return re.sub(r"\d+\.\d{5,}", lambda tried: number(float(tried[0]), 5), text)


def compared(wording: Wording, profit: float, other: float) -> str:
    """Such as "$12 a week more than"."""
    if math.isclose(profit, other, rel_tol=1e-7):
        return "the same as"
    return f"{wording.amount(abs(profit - other), PROFIT.unit)} {'more' if profit > other else 'less'} than"


def holding(scenario: Scenario, names: Iterable[str]) -> str:
    decisions = MODELS[scenario.model].decisions
    labels = [f"“{decisions[name].label}”" for name in names if name in decisions]
    return f"{joined(labels)} {'stays' if len(labels) == 1 else 'stay'} held." if labels else ""


def beyond_observed(scenario: Scenario, price: float) -> str:
    seen = scenario.estimate and scenario.estimate.price_range
    if not seen or seen[0] * (1 - 1e-9) <= price <= seen[1] * (1 + 1e-9):
        return ""
    low, high, asked = map(scenario.wording.money, (*seen, price))
    return f"{asked} lies outside the prices observed, {low} to {high}, so demand at it is a guess."


def price_test(scenario: Scenario, before: Result, after: Result) -> Answer:
    """What the fit says of the change of price, if it can say, and what the change needs in order to pay."""
    change, sold = price_change(before, after), before.value("units_sold")
    if not change:
        return Answer("")
    guess = beyond_observed(scenario, after.value("price"))
    if "unit_cost" not in MODELS[scenario.model].quantities or not sold > 0:
        return Answer("", "", guess)
    # After a markdown, the average price paid is below the regular one.
    price, cost = before.value("revenue") / sold, before.value("unit_cost")
    if price <= cost:
        return Answer("", "Today's price leaves no margin over the unit cost.", guess)
    test, size = break_even(price, cost, change, estimate=scenario.estimate), percent(abs(change))
    article = "An" if size.startswith("8") or size.rstrip("%").partition(".")[0] in ("11", "18") else "A"
    move = f"{size} {'cut' if change < 0 else 'rise'}"
    if math.isinf(test.units):
        needs = f"{article} {move} leaves no margin over the unit cost, so no extra sales can make it pay."
        return Answer("", needs, guess)
    if change < 0:
        needs = f"{article} {move} needs {percent(test.units)} more units to pay, before stock costs"
    else:
        needs = f"{article} {move} pays if it loses under {percent(-test.units)} of units, before stock costs"
    needs += f": an elasticity {'above' if change < 0 else 'below'} {number(test.elasticity)}."
    if not (test.interval and test.verdict):
        return Answer("", needs, guess)
    low, high = test.interval
    needs += f" Your sales put it at {number((low + high) / 2)}, and anywhere from {number(low)} to {number(high)}."
    # The fit cannot vouch for a price that it has never seen.
    sure = not guess or test.verdict == "too close to call"
    promotion = MODELS[scenario.model].promotion
    if promotion and before.outcomes[promotion.spend] != after.outcomes[promotion.spend]:
        move += ", taken alone,"
    return Answer(f"The {move} {_VERDICTS[test.verdict]}." if sure else "", needs, guess)


def plan_answer(scenario: Scenario, found: PlanComparison) -> Answer:
    """What the best plan gains over the user's own, and why."""
    model, wording, current, best = MODELS[scenario.model], scenario.wording, found.current, found.best
    gap = wording.amount(abs(found.gain), PROFIT.unit)
    share = f" ({percent(found.gain / current.profit, signed=True)})" if current.profit > 0 else ""
    repriced = current.inputs.get("price") != best.inputs.get("price")
    if repriced:
        new, old = (wording.money(plan.inputs["price"]) for plan in (best, current))
        earns = compared(wording, best.profit, current.profit)
        headline = f"At {new}, the best plan earns {earns} yours at {old}{share}."
    elif found.gain > 0:
        headline = f"The best plan earns {gap} more than yours{share}."
    elif found.gain == 0:
        headline = "Your plan earns as much as the best."
    else:
        headline = f"Your plan earns {gap} more, but is not allowed here."
    lines = sorted(found.differences.items(), key=lambda line: -abs(line[1]))[:3]
    causes = [
        f"{model.breakdown[name].label.lower()} {wording.money(x, signed=True)}"
        for name, x in lines
        if found.gain and abs(x) > 1e-3 * abs(found.gain)
    ]
    left_open = [
        f"“{each.label}” at {wording.amount(current.decisions[name], each.unit)}"
        for name, each in model.decisions.items()
        if name not in scenario.current
    ]
    differing = [name for name, x in scenario.held.items() if current.decisions[name] != x]
    detail = paragraph(
        f"Yours makes {wording.earning(current.profit)}.",
        f"What changes most: {joined(causes)}." if causes else "",
        f"What you left open is filled in: {joined(left_open)}." if left_open else "",
    )
    caution = paragraph(
        *(note.text for note in current.notes if note.code == "beyond_limit"),
        f"In the best plan, {holding(scenario, differing)}"
        if differing and found.gain < 0 and not repriced
        else "",
    )
    return Answer(headline, detail, caution)
