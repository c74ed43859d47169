"""The markup model in words and as a picture."""

import numpy as np
import scipy

from ...core.picture import Line, Picture
from ...core.presentation import Guide
from ...core.ratios import expm1_ratio, log1p_ratio
from ...core.result import Result
from ...core.terms.words import order_words, reorder_words
from ...core.values import Array
from ...core.wording import Wording, number
from .. import lot_size
from ..common import STOCK_AXIS, TIME_AXIS

# Evenly spread quantiles in a fixed, shuffled order: the picture stays still while a slider moves.
_DELIVERIES = (np.array([3, 0, 5, 2, 4, 1]) + 0.5) / 6

GUIDE = Guide(
    usual_name="EOQ with pricing and random yield",
    worked=lot_size.worked(
        "order_quantity",
        lot_size.Symbols(order="Q", order_cost="A", cycle="E[T]", demand="R", holding="IC", decay=r"\theta", unit_cost="C", delivered="b"),
        lambda plan: lot_size.Rates(plan.inputs["holding_rate"] * plan.outcomes["unit_cost"], plan.inputs["decay_rate"], plan.inputs["yield_mean"]),
    ),
    summary="You set the price as a multiple of what a unit costs you, and reorder from a supplier whose "
    "deliveries vary. A higher markup earns more on each unit but sells fewer. A larger order is cheaper "
    "by the unit, but waits longer and spoils more. The model finds the markup and the order that earn "
    "the most together.",
    assumptions=(
        "Demand is steady, and each 1% on the price loses the same per cent of it.",
        "A delivery arrives just as the shelf empties. Its size is random, and you pay only for what arrives.",
        "The unit cost falls steadily with the size of the order, down to the deepest discount.",
        "The same share of the stock on hand spoils in every moment.",
    ),
    not_for=(
        "Prices far from any that you have tried, or that a rival would answer.",
        "Deliveries that come late rather than short.",
    ),
    equations=(
        ("Unit cost, and the price with sales tax at the rate τ", r"C = \max\big(h_1 - h_2 Q,\ h_1(1 - \text{deepest discount})\big),\qquad p = \alpha C\,(1 + \tau)"),
        ("Demand R falls when the price rises", r"R = R_0\,(p/P_\text{ref})^{-n}"),
        ("A delivery Y is gamma distributed", r"E[Y] = bQ,\qquad \operatorname{Var}[Y] = \sigma_0^2 + \sigma_1^2 Q^2"),
        ("It lasts for T, and is held for H unit-times", r"T = \frac{1}{\theta}\ln\Big(1 + \frac{\theta Y}{R}\Big),\qquad H = \frac{Y - RT}{\theta}"),
        ("Net profit over time", r"\alpha C R - \frac{C\,E[Y] + I\,C\,E[H] + A}{E[T]}"),
        ("Residual income", r"\text{net profit} - \tfrac{1}{2}\,b\,Q\,C\,I_e"),
    ),
)  # fmt: skip


def sentence(result: Result, wording: Wording) -> str:
    which = "which without tax is" if result.inputs["tax_rate"] else "which is"
    return (
        f"Sell at {wording.price(result.outcomes['price'])}, {which} {number(result.decisions['markup'])} "
        f"times the unit cost, and order {order_words(result)} {reorder_words(result, wording)}, "
        f"for {wording.earning(result.profit)}."
    )


def pictures(result: Result) -> tuple[Picture, ...]:
    mean = result.outcomes["expected_receipt"]
    variance = (result.outcomes["receipt_sd"] / mean) ** 2
    even = _stock(result, np.full(len(_DELIVERIES), mean))
    lines = [Line("This plan", *even, filled=True)]
    if variance > 1e-12:
        varied = mean * variance * scipy.special.gammaincinv(1 / variance, _DELIVERIES)
        lines = [
            Line("Deliveries that vary", *_stock(result, varied), filled=True),
            Line("If each were average", *even, dashed=True),
        ]
    return (Picture("Stock over six deliveries", TIME_AXIS, STOCK_AXIS, tuple(lines)),)


def _stock(result: Result, deliveries: Array) -> tuple[Array, Array]:
    demand, decay = result.outcomes["units_sold"], result.inputs["decay_rate"]
    cover = deliveries[:, None] / demand
    lasts = cover * log1p_ratio(decay * cover)
    cycles = np.minimum(
        lasts, result.outcomes["cycle_length"] if result.outcomes["units_expired"] else np.inf
    )
    age = cycles * np.linspace(0, 1, 25)
    left, time = lasts - age, np.maximum.accumulate((cycles.cumsum(axis=0) - cycles + age).ravel())
    return time, (demand * left * expm1_ratio(decay * left)).ravel() + result.outcomes["safety_stock"]
