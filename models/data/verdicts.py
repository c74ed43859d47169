"""What a price fit says once the unit cost is known, before any cost of stock."""

import math

from ..core.estimate import Estimate
from ..core.wording import Wording, number, percent
from .fit import Fit


def break_even_elasticity(price: float, cost: float, cut: float) -> float:
    """The elasticity above which cutting the price by this share pays. Infinite if it never can."""
    margin = (1 - cut) * price - cost
    return math.log((price - cost) / margin) / -math.log1p(-cut) if margin > 0 else math.inf


def cut_verdict(fit: Fit, cost: float, cut: float, wording: Wording) -> tuple[str, str]:
    """A verdict and its reason, for a fit that has an elasticity."""
    price, (low, high) = fit.figures["price"], fit.intervals["elasticity"]
    needed, what = (
        break_even_elasticity(price, cost, cut),
        f"A {percent(cut)} cut from {wording.money(price)}",
    )
    if math.isinf(needed):
        return "It cannot pay.", f"{what} leaves nothing over the cost of {wording.money(cost)}."
    reason = (
        f"{what} pays if the elasticity is above {number(needed)}, before stock costs. "
        f"Your sales put it between {number(low)} and {number(high)}."
    )
    if (1 - cut) * price < fit.figures["min_price"]:
        lowest = wording.money(fit.figures["min_price"])
        return "These rows cannot tell.", f"{reason} But you have never sold below {lowest}."
    if low <= needed <= high:
        return "Too close to call.", reason
    if fit.doubts:
        return "The fit is too doubtful to tell.", reason
    return "It is likely to pay." if needed < low else "It is unlikely to pay.", reason


def break_even_spend(estimate: Estimate, cost: float) -> float:
    """The margin that today's level of promotion adds in a period: the most that it is worth."""
    values = estimate.values
    return float((values.get("promotion", 1) - 1) * values["demand"] * (values["price"] - cost))
