"""What the models of a cut from the regular price share: its limits and steps, and the demand that answers it."""

from dataclasses import replace

import numpy as np

from ..core.declarations import Array, Input, Inputs, Mask, Rule, Values, WarningRule
from ..core.distributions import split
from ..core.ranges import REQUIRED, Range, Span
from ..core.units import SHARE
from . import common, price_response

UP_TO_ALL = Range(0, 1)
BELOW_ALL = Range(0, 1, open_high=True)
PRICING = replace(price_response.PRICING, advises=False)


def elasticity(default: float) -> Input:
    return replace(price_response.ELASTICITY, default=default, neutral=REQUIRED)


def reference_price(default: float) -> Input:
    return replace(price_response.REFERENCE_PRICE, default=default, advanced=True, used=lambda inputs: True)


def demand_spread(help: str) -> Input:
    return Input(
        "demand_spread", "Standard deviation of demand", SHARE, help,
        symbol="σ", group=common.DEMAND_GROUP, default=0.25, neutral=0, usual=Span(0, 1), fact=True,
    )  # fmt: skip


def max_discount(default: float) -> Input:
    return Input(
        "max_discount", "Deepest cut", SHARE, "The most that you would take off the price.",
        group=common.LIMITS_GROUP, default=default, neutral=default, valid=BELOW_ALL, usual=Span(0.05, 0.9),
    )  # fmt: skip


def discount_step(default: float) -> Input:
    return Input(
        "discount_step", "Cuts in steps of", SHARE, "Cuts come in multiples of this. At 0, any cut will do.",
        group=common.LIMITS_GROUP, default=default, neutral=default, valid=UP_TO_ALL, usual=Span(0, 0.25),
    )  # fmt: skip


def usual_rate(v: Values) -> Array:
    """What sells in a time unit at the regular price. An unset reference price is that price."""
    return v.demand_rate * np.where(np.isnan(v.reference_price), 1, price_response.demand_factor(v))


def price_lift(v: Values, discount: Array) -> Array:
    """What a discount multiplies demand by."""
    return (1 - discount) ** -v.price_elasticity


def expected_sales(demand: Array, stock: Array, spread: Array) -> tuple[Array, Array]:
    """Expected sales and the chance of running short, where gamma demand has the mean `demand`."""
    short, mean_below = split("gamma", np.where(demand > 0, stock / demand, np.inf), spread)
    return np.minimum(demand * mean_below + stock * short, stock), short


RULES = (
    *(rule for rule in price_response.RULES if "price" in rule.names),
    Rule(
        ("price_elasticity", "max_discount"),
        lambda v: price_lift(v, v.max_discount) > 1e100,
        "At a `price_elasticity` of {price_elasticity} and a `max_discount` of {max_discount}, demand "
        "explodes. Lower one of them: an elasticity is usually between 1 and 6.",
    ),
)


WIDE_UNCERTAINTY = WarningRule(
    "wild_doubt",
    ("demand_spread",),
    lambda v: v.demand_spread > 3,
    "`demand_spread` is over three times the demand itself. Check it: 25% is the share 0.25.",
    grave=True,
)


def last_step(decision: str) -> WarningRule:
    """A limit between two steps binds a plan that stops short of it."""

    def applies(v: Values) -> Mask:
        room = v.max_discount - getattr(v, decision)
        return (room > 1e-9 * v.max_discount) & (room < v.discount_step * (1 - 1e-9))

    text = "This is the last step within the limit `max_discount`. A higher limit may earn more."
    return WarningRule("last_step", ("max_discount", decision), applies, text)


def from_price_fit(fit: Inputs) -> Inputs:
    return {**price_response.from_fit(fit), "demand_rate": fit["demand"], "demand_spread": fit["spread"]}
