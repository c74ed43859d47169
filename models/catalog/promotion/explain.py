"""The promotion model in words and as a picture."""

from contextlib import suppress

import numpy as np

from ...core.errors import InputError
from ...core.picture import Line, Picture
from ...core.presentation import Guide
from ...core.problem import values_of
from ...core.ratios import expm1_ratio
from ...core.result import Result
from ...core.terms.amounts import safety_stock
from ...core.terms.words import order_words, reorder_words
from ...core.values import Array, Values
from ...core.wording import Wording, percent
from .. import lot_size
from ..common import STOCK_AXIS, TIME_AXIS
from ..sales_tax import tax_equation
from .equations import base_demand, cycle_length

_MOST_CYCLES = 40

GUIDE = Guide(
    usual_name="EOQ with deterioration",
    worked=lot_size.worked(
        "order_quantity",
        lot_size.Symbols(order="q", order_cost="K", cycle="t", demand=r"r\rho", holding="h", decay=r"\alpha", unit_cost="c"),
        lambda plan: lot_size.Rates(plan.inputs["holding_cost"], plan.inputs["decay_rate"]),
    ),
    summary="You reorder a product that spoils. Large orders save on ordering, but more of each "
    "one spoils. Promotion lifts demand, so stock moves faster, but each extra lift costs more than "
    "the last. The model finds the order and the promotion that earn the most together.",
    assumptions=(
        "Demand is steady and known, and promotion multiplies it.",
        "The same share of the stock on hand spoils in every moment.",
        "An order arrives whole, just as the shelf empties.",
        "The cost of promotion grows with the square of the lift.",
    ),
    not_for=(
        "Goods that all expire on one date, or demand that swings widely: use a one-off order.",
        "A promotion that only pulls next week's sales forward, or takes them from your other products.",
    ),
    equations=(
        ("Stock φ falls by sales and spoilage", r"\frac{d\varphi}{dt} = -r\rho - \alpha\varphi,\qquad \varphi(0) = q"),
        ("Length t of a cycle, and units spoiled", r"t = \frac{1}{\alpha}\ln\Big(1 + \frac{\alpha q}{r\rho}\Big),\qquad L = q - r\rho t"),
        ("Promotion spend, times t if it is paid all the time", r"K_1(\rho - 1)^2\, r^{\alpha_1}"),
        ("Profit over time", r"\frac{P_s(q - L) - K - cq - hL/\alpha - \text{spend}}{t}"),
        ("Demand falls when the price rises", r"r \to r\,(P_s/P_\text{ref})^{-e}"),
        tax_equation("P_s"),
    ),
)  # fmt: skip


def sentence(result: Result, wording: Wording) -> str:
    lift = result.decisions["promotion"] - 1
    promote = f"promote enough to lift demand by {percent(lift)}" if lift > 1e-5 else "do not promote"
    when = reorder_words(result, wording, "every") + ("," if result.inputs["lead_time"] else "")
    return f"Order {order_words(result)} {when} and {promote}, for {wording.earning(result.profit)}."


def pictures(result: Result) -> tuple[Picture, ...]:
    v = values_of(result)
    horizon = 3 * result.outcomes["cycle_length"]
    lines = [Line("This plan", *_stock(v, horizon, result.outcomes["cycle_length"]), filled=True)]
    if result.decisions["promotion"] > 1:
        from . import MODEL  # which is made from this module

        with suppress(InputError):
            plain = values_of(MODEL.solve(**result.inputs, promotion=1))
            lines.append(Line("Best plan with no promotion", *_stock(plain, horizon), dashed=True))
    return (Picture("Stock over time", TIME_AXIS, STOCK_AXIS, tuple(lines)),)


def _stock(v: Values, horizon: float, until: float = np.inf) -> tuple[Array, Array]:
    """Stock that is left `until` a delivery comes is written off."""
    demand = base_demand(v) * v.promotion
    lasts = cycle_length(v.order_quantity, demand, v.decay_rate).item()
    cycle = min(lasts, until)
    age = np.linspace(0, min(cycle, horizon), 25)
    stock = demand * (lasts - age) * expm1_ratio(v.decay_rate * (lasts - age))
    starts = cycle * np.arange(min(np.ceil(horizon / cycle - 1e-9), _MOST_CYCLES))
    time = (starts[:, None] + age).ravel()
    shown = time <= horizon * (1 + 1e-9)
    return time[shown], np.tile(stock, len(starts))[shown] + safety_stock(v)
