"""Sentences that several questions share."""

import math
from collections.abc import Iterable

import streamlit as st

from models import Result, analysis
from models.core.declarations import PROFIT
from models.core.wording import number, percent

from ...bench import Bench
from ...text import plain


def say(headline: str, *rest: str) -> None:
    st.markdown(f"**{plain(headline)}** {plain(' '.join(filter(None, rest)))}")


def warn(*texts: str) -> None:
    if any(texts):
        st.warning(plain(" ".join(filter(None, texts))))


def amount(bench: Bench, money: float) -> str:
    return bench.wording.amount(money, PROFIT.unit)


def compared(bench: Bench, profit: float, other: float) -> str:
    """Such as "$12 a week more than"."""
    if math.isclose(profit, other, rel_tol=1e-7):
        return "the same as"
    return f"{amount(bench, abs(profit - other))} {'more' if profit > other else 'less'} than"


def joined(parts: Iterable[str]) -> str:
    *others, last = parts
    return f"{', '.join(others)} and {last}" if others else last


def holding(bench: Bench, names: Iterable[str]) -> str:
    labels = [f"“{bench.model.decisions[name].label}”" for name in names if name in bench.model.decisions]
    return f"{joined(labels)} {'stays' if len(labels) == 1 else 'stay'} held." if labels else ""


def observed(bench: Bench) -> tuple[float, float] | None:
    return bench.scenario.estimate.price_range if bench.scenario.estimate else None


def beyond_observed(bench: Bench, price: float) -> str:
    seen = observed(bench)
    if not seen or seen[0] * (1 - 1e-9) <= price <= seen[1] * (1 + 1e-9):
        return ""
    low, high, asked = map(bench.wording.money, (*seen, price))
    return f"{asked} lies outside the prices observed, {low} to {high}, so demand at it is a guess."


def price_test(bench: Bench, today: Result, change: float) -> tuple[str, str]:
    """What the fit says of a change from today's price, if there is one, and what the change needs to pay."""
    if abs(change) < 5e-4 or "unit_cost" not in bench.model.quantities or not today.value("units_sold") > 0:
        return "", ""
    # After a markdown, the average price paid is below the regular one.
    price, cost = today.value("revenue") / today.value("units_sold"), today.value("unit_cost")
    if price <= cost:
        return "", "Today's price leaves no margin over the unit cost."
    test = analysis.break_even(price, cost, change, estimate=bench.scenario.estimate)
    size = percent(abs(change))
    article = "An" if size.startswith("8") or size.rstrip("%").partition(".")[0] in ("11", "18") else "A"
    move = f"{size} {'cut' if change < 0 else 'rise'}"
    if math.isinf(test.units):
        return "", f"{article} {move} leaves no margin over the unit cost, so no extra sales can make it pay."
    if change < 0:
        needs = f"{article} {move} needs {percent(test.units)} more units to pay, before stock costs"
    else:
        needs = f"{article} {move} pays if it loses under {percent(-test.units)} of units, before stock costs"
    needs += f": an elasticity {'above' if change < 0 else 'below'} {number(test.elasticity)}."
    if not test.interval:
        return "", needs
    low, high = test.interval
    needs += f" Your sales put it at {number((low + high) / 2)}, and anywhere from {number(low)} to {number(high)}."
    verdicts = {"too close to call": "is too close to call", "pays": "very likely pays"}
    return f"The {move} {verdicts.get(test.verdict or '', 'very likely does not pay')}.", needs
