"""A shop's price plans as a table for the page, and as a report of one page."""

from typing import TYPE_CHECKING

from ..core.wording import MISSING, Wording, number, percent
from .tables import Cell, Row, Sections, template

if TYPE_CHECKING:
    from ..data import PricePlans

PLAN_NAMES = ("Today", "Hold", "Pass on", "Yours", "Best")
_MOST_LISTED = 8


def plan_rows(plans: "PricePlans", wording: Wording) -> Sections:
    """A cell for each of `PLAN_NAMES`."""
    s, money, a_time = plans.summary, wording.money, wording.fill("{a_time}")
    gains = [MISSING, MISSING, *(money(x, signed=True) for x in s["gain"][2:])]
    intervals = [
        f"{money(low, signed=True)} to {money(high, signed=True)}" if low < high else MISSING
        for low, high in zip(s["low"], s["high"], strict=True)
    ]
    intervals = [
        text.replace("−", "−\u2060") for text in intervals
    ]  # A line must not break after a minus sign.
    rows = [
        ("Units", map(number, s["units"]), a_time),
        ("Takings", map(money, s["takings"]), a_time),
        ("Margin", map(money, s["margin"]), a_time),
        ("Margin in per cent", (percent(x, digits=3) for x in s["margin_share"]), ""),
        ("Gain over holding", gains, ""),
        *[("95% interval of the gain", intervals, "")] * (set(intervals) != {MISSING}),
    ]
    return {
        "": [Row(label, tuple(map(Cell, texts)), words, label == "Margin") for label, texts, words in rows]
    }


def price_report(plans: "PricePlans", wording: Wording, name: str) -> str:
    """The text of an HTML page: the answer, the plans side by side, and the largest products whose price moves."""
    prices = {
        item: [plans.price_of(item, plan) for plan in ("today", "best")]
        for item in plans.moved[:_MOST_LISTED]
    }
    moves = [
        Row(
            plans.items[item],
            tuple(map(Cell, (wording.price(old), wording.price(new), percent(new / old - 1, signed=True)))),
        )
        for item, (old, new) in prices.items()
    ]
    return template("prices.html").render(
        name=name, plans=plans, sentence=plans.sentence(wording), names=PLAN_NAMES, rows=plan_rows(plans, wording), moves=moves
    )  # fmt: skip
